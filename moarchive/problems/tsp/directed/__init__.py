"""The search for a circuit: a tour with one-way costs, a depot, or forbidden and fixed edges."""

__all__: list[str] = []
