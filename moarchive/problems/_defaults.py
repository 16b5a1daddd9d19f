"""The evolutionary algorithm for a problem that has no better default."""

from __future__ import annotations

MOST_OBJECTIVES_FOR_SMS_EMOA = 3


def default_evolutionary(n_obj: int) -> str:
    """The name of the best in docs/benchmarks.md for so many objectives."""
    return "sms-emoa" if n_obj <= MOST_OBJECTIVES_FOR_SMS_EMOA else "nsga3"
