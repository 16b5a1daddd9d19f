"""Tours through cities that are given by coordinates, with no matrix of costs."""
