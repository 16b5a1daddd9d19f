"""The limits of a run."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from moarchive._core.validation import as_count, as_real


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The first limit reached ends the run; None is no limit."""

    seconds: float | None = None
    evaluations: int | None = None
    iterations: int | None = None

    def __post_init__(self) -> None:
        if self.seconds is not None and as_real(self.seconds, "seconds") <= 0:
            raise ValueError(f"seconds must be above 0, not {self.seconds}")
        for name in ("evaluations", "iterations"):
            limit = getattr(self, name)
            if isinstance(limit, float) and limit.is_integer():  # people write 1e6
                limit = int(limit)
            if limit is not None:
                object.__setattr__(self, name, as_count(limit, name))

    def __bool__(self) -> bool:
        return self != Budget()

    @property
    def _is_seconds_only(self) -> bool:
        """Whether only the clock ends the run, which then need not repeat for a seed."""
        return self.seconds is not None and self == Budget(seconds=self.seconds)

    def used(self, seconds: float, evaluations: int, iterations: int) -> float:
        """The share, from 0 to 1, of the limit that is nearest to being reached."""
        share = max(
            seconds / (self.seconds or inf),
            evaluations / (self.evaluations or inf),
            iterations / (self.iterations or inf),
        )
        return float(share) if share < 1 else 1.0
