"""A user's function of named variables, and the trials that are made of it."""

__all__: list[str] = []
