"""Tours through cities that are given by coordinates, with no matrix of costs."""

__all__: list[str] = []
