"""Algorithms that model an expensive function, and evaluate what the models find promising."""

__all__: list[str] = []
