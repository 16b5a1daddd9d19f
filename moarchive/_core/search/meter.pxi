"""How a kernel keeps to its share of a budget, and answers Ctrl-C, without holding the GIL."""


cdef extern from "clock.h" nogil:
    double mo_seconds()


cdef int64_t EVALUATIONS_BETWEEN_CHECKS = 2048
cdef double SECONDS_BETWEEN_POLLS = 0.05


def now():
    """Seconds on a monotonic clock."""
    return mo_seconds()


cdef class Deadline:
    """The moment at which all the tasks of a run must end."""

    def __cinit__(self, double time=INFINITY):
        self.time = time


cdef class Meter:
    """Counts the evaluations of one task. With no arguments it never runs out."""

    def __cinit__(self, Deadline deadline=None, allowance=None):
        self.deadline = Deadline() if deadline is None else deadline
        self.allowance = INT64_MAX if allowance is None else min(allowance, INT64_MAX)
        self.next_poll = mo_seconds() + SECONDS_BETWEEN_POLLS

    def grant(self, int64_t count):
        """Count up to so many evaluations, and return how many. It always looks at the clock."""
        if self.budget_spent():
            return 0
        count = min(count, self.allowance - self.evaluations)
        self.evaluations += count
        return count

    @property
    def left(self):
        """The evaluations that the allowance has left."""
        return self.allowance - self.evaluations

    def allow(self, int64_t count):
        """Change the allowance to so many more evaluations, even if the old one was spent."""
        self.allowance = self.evaluations + min(count, INT64_MAX - self.evaluations)
        self.stopped, self.next_check = False, self.evaluations

    cdef int budget_spent(self) except -1 nogil:
        cdef double time = mo_seconds()
        cdef int64_t left = self.allowance - self.evaluations
        if time >= self.next_poll:
            self.next_poll = time + SECONDS_BETWEEN_POLLS
            with gil:
                PyErr_CheckSignals()
                if self.on_poll is not None:
                    self.on_poll()
        self.stopped = self.stopped or left <= 0 or time >= self.deadline.time
        self.next_check = self.evaluations
        if not self.stopped:
            self.next_check += min(left, EVALUATIONS_BETWEEN_CHECKS)
        return self.stopped
