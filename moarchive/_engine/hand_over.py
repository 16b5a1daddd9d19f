"""Passing a front's solutions to a bounded archive, in a fair order and within the time left."""

from __future__ import annotations

import copy
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from moarchive._core.search.kernels import Front, now
from moarchive._core.time_limit import RunOver, time_limit
from moarchive._core.validation import Indices
from moarchive._engine.archive_link import ArchiveLink
from moarchive._engine.encoding import Solutions
from moarchive.archives import BoundedArchive

SECONDS_TO_OFFER = 2e-6  # one solution, until the policy has been timed
SECONDS_A_BATCH = 0.005
LARGEST_BATCH = 4096
LARGEST_TRIAL = 32_768
GROWTH_BETWEEN_TRIALS = 4


class HandOver:
    """Offers the archive each member of one front, once. The solutions are the payloads."""

    def __init__(
        self,
        link: ArchiveLink,
        front: Front,
        seed: int,
        rewritten: Callable[[Solutions], Solutions],
    ) -> None:
        assert isinstance(link.archive, BoundedArchive)
        self._link, self._archive, self._front = link, link.archive, front
        self._rewritten = rewritten
        self._rng = np.random.default_rng([seed, 1])  # apart from the search's numbers
        self._offered = front.accepted
        self._seconds_each = SECONDS_TO_OFFER
        self._next_trial = self._archive.capacity

    @property
    def waiting(self) -> int:
        """At most how many members have yet to be offered."""
        return min(len(self._front), self._front.accepted - self._offered)

    def seconds_needed(self, more: int) -> float:
        """About how long `offer_new` would take, with `more` solutions waiting."""
        return (self.waiting + more) * self._seconds_each

    def offer_new(self, until: float) -> int:
        """Offer the new members, and leave the front with just what the archive has kept.

        Returns how many there was no time to offer before the moment `until`.
        """
        if not self.waiting:
            return 0
        handles = self._in_fair_order(self._front.members(since=self._offered))
        missed = len(handles) - self._feed(self._archive, handles, until)
        self._mirror_archive()
        self._offered = self._front.accepted
        return missed

    def time_policy(self, seconds: float) -> None:
        """Try the policy on a copy of the archive, if the front has grown much since last time."""
        if self.waiting <= self._next_trial:
            return
        self._next_trial = GROWTH_BETWEEN_TRIALS * self.waiting
        members = self._front.members()
        sample = np.random.default_rng(0).choice(members, min(len(members), LARGEST_TRIAL), False)
        # A user's policy may not be one that can be copied. If it raises, it will do so again.
        with suppress(Exception):
            twin, started = copy.deepcopy(self._archive), now()
            count = self._feed(twin, sample, started + seconds)
            self._seconds_each = (now() - started) / max(count, 1)

    def _in_fair_order(self, handles: Indices) -> Indices:
        """The best in each objective, then the others at random.

        A front's own order runs along it, or from early finds to late ones, and policies favour
        one end of a stream. A random stream that is cut short is also a fair sample.
        """
        if not len(handles):
            return handles
        handles = self._rng.permutation(handles)
        ends = np.unique(self._front.points(handles).argmin(axis=0))
        return np.concatenate([handles[ends], np.delete(handles, ends)])

    def _mirror_archive(self) -> None:
        front, points = self._front, self._link.points()
        kept, handles = set(map(tuple, points.tolist())), front.members()
        handles = handles[np.isin(front.points(handles)[:, 0], points[:, 0])]
        handles = handles[[tuple(point) in kept for point in front.points(handles).tolist()]]
        if len(handles) < len(front):
            front.coarsen(front.tree.spawn(), handles)
        if len(front) < len(points):  # a newcomer displaced a member here, but not there
            front.extend(points, self._archive.payloads)

    def _feed(self, archive: BoundedArchive, handles: Indices, until: float) -> int:
        """Offer batches until that moment, at least one; return how many solutions they held."""
        done, step = 0, archive.n_obj
        with suppress(RunOver), time_limit(lambda: now() > until):
            while done < len(handles):
                started = now()
                room = archive.capacity - len(archive)  # a policy has little to do until it is full
                batch = handles[done : done + min(room + step, LARGEST_BATCH)]
                rows = self._rewritten(self._front.solutions(batch))
                # A view as a payload would keep its whole batch in memory.
                solutions = list(rows) if rows.dtype.hasobject else [row.copy() for row in rows]
                self._link.extend(self._front.points(batch), solutions, archive)
                done += len(batch)
                if now() >= until:
                    break
                quick = now() - started < SECONDS_A_BATCH
                step = min(2 * step, LARGEST_BATCH) if quick else max(step // 2, 1)
        return done
