"""Beam search, which builds many orders side by side from the first job to the last."""


# A partial schedule with one more job.
cdef struct Child:
    float rank
    int32_t parent, position  # the job's, among those that the parent has left


# The partial schedules of one length.
cdef struct Beam:
    int size
    int32_t* orders  # (width, n): the scheduled jobs, and then the others
    float* free_at   # (width, m), counted from when the first machine falls free
    double* clocks   # when that is
    double* costs    # the sum of the jobs' ends, and of their earliness if that counts
    double* idle     # the weighted sum of the machines' idle times


@cython.final
cdef class BeamSearch(Moves):
    """Keeps the partial schedules with the least flow time and idle time.

    A machine's idle time counts once for each job still to come, since it may delay them all.
    """

    cdef const float[:, ::1] times  # (m, n) and padded to whole blocks, in units of a usual time
    cdef const float[::1] due, machine_weights
    cdef double earliness, extra_jobs
    cdef int width, n_children
    cdef Beam beams[2]
    cdef Child* children  # room for twice the width
    cdef float bar        # a child must rank below it to be kept
    cdef float* ends
    cdef float* starts

    def run(
        self, const float[:, ::1] times not None, const float[::1] due not None, start, *,
        int kept, int width, const float[::1] machine_weights not None, double extra_jobs,
        double earliness,
    ):
        """Complete the first `kept` jobs of `start`, and offer the front the orders that result.

        Idle time counts by `machine_weights`, and as if `extra_jobs` more were to come. The time by
        which a job ends before it is due counts by `earliness`. Returns the least value of each
        objective, which is infinite if the meter stopped the search.
        """
        result = np.full(self.n_obj, np.inf)
        cdef double[::1] least = result
        self.times, self.due, self.machine_weights = times, due, machine_weights
        self.width, self.earliness, self.extra_jobs = width, earliness, extra_jobs
        self.allocate_beam(&self.beams[0])
        self.allocate_beam(&self.beams[1])
        self.children = <Child*>self.allocate(2 * width, sizeof(Child))
        self.ends = <float*>self.allocate(times.shape[1], sizeof(float))
        self.starts = <float*>self.allocate(times.shape[1], sizeof(float))
        self.start_from(start)
        with nogil:
            if self.complete(kept):
                self.offer_beam(&self.beams[self.shop.n % 2], &least[0])
        return result

    cdef int allocate_beam(self, Beam* beam) except -1:
        beam.orders = <int32_t*>self.allocate(self.width, self.row_bytes)
        beam.free_at = <float*>self.allocate(self.width, self.shop.m * sizeof(float))
        beam.clocks = <double*>self.allocate(self.width, sizeof(double))
        beam.costs = <double*>self.allocate(self.width, sizeof(double))
        beam.idle = <double*>self.allocate(self.width, sizeof(double))
        return 0

    cdef int complete(self, int kept) except -1 nogil:
        """Returns 0 if the meter stops it."""
        cdef int depth, parent
        self.beams[0].size = 1
        memcpy(self.beams[0].orders, self.current, self.row_bytes)
        for depth in range(self.shop.n):
            self.n_children, self.bar = 0, INFINITY
            for parent in range(self.beams[depth % 2].size):
                if self.meter.count_one():  # its children have as many operations as a schedule
                    return 0
                self.note_schedule()
                if depth < kept:
                    self.children[0], self.n_children = Child(0, 0, depth), 1
                else:
                    self.expand(depth, parent)
            self.prune()
            self.advance(depth)
        return 1

    cdef int offer_beam(self, const Beam* beam, double* least) except -1 nogil:
        cdef Py_ssize_t i, k
        for i in range(beam.size):
            self.offer(beam.orders + i * self.shop.n)
            for k in range(self.n_obj):
                least[k] = min(least[k], self.measured[k])
            if self.meter.must_stop():
                break
        return 0

    cdef void expand(self, int depth, int parent) noexcept nogil:
        """Note those children of a partial schedule that may be among the best."""
        cdef Beam* beam = &self.beams[depth % 2]
        cdef int position, job, k, n = self.shop.n, m = self.shop.m
        cdef const int32_t* order = beam.orders + <Py_ssize_t>parent * n
        cdef const float* free_at = beam.free_at + <Py_ssize_t>parent * m
        # Ranks are counted from the first parent's, since they have only single precision.
        cdef double idle = beam.idle[parent] - beam.idle[0]
        cdef float clock = beam.clocks[parent], earliness = self.earliness
        cdef float delayed = n - depth - 1 + self.extra_jobs, base, rank
        self.shop.kernels.append_each(
            &self.times[0, 0], self.times.shape[1], m, free_at, &self.machine_weights[0],
            self.ends, self.starts,
        )
        for k in range(m):
            idle -= self.machine_weights[k] * free_at[k]
        base = beam.costs[parent] - beam.costs[0] + clock - beam.clocks[0] + delayed * idle
        for position in range(depth, n):
            job = order[position]
            rank = base + self.ends[job] + delayed * self.starts[job]
            if earliness:
                rank += earliness * max(self.due[job] - clock - self.ends[job], 0)
            if rank < self.bar:
                self.children[self.n_children] = Child(rank, parent, position)
                self.n_children += 1
                if self.n_children == 2 * self.width:
                    self.prune()

    cdef void prune(self) noexcept nogil:
        if self.n_children > self.width:
            select_least(self.children, self.n_children, self.width - 1)
            self.n_children, self.bar = self.width, self.children[self.width - 1].rank

    cdef void advance(self, int depth) noexcept nogil:
        """Make the children the next beam."""
        cdef Beam* old = &self.beams[depth % 2]
        cdef Beam* new = &self.beams[1 - depth % 2]
        cdef Py_ssize_t i, parent, n = self.shop.n, m = self.shop.m
        cdef int job, k
        cdef float start, end, first
        cdef double idle, clock
        new.size = self.n_children
        for i in range(new.size):
            parent = self.children[i].parent
            memcpy(new.orders + i * n, old.orders + parent * n, self.row_bytes)
            rearrange(new.orders + i * n, Move(SWAP, self.children[i].position, depth))
            job, clock = new.orders[i * n + depth], old.clocks[parent]
            end, first, idle = 0, self.times[0, job], old.idle[parent]
            for k in range(m):
                start = max(end, old.free_at[parent * m + k])
                idle += self.machine_weights[k] * (start - old.free_at[parent * m + k])
                end = start + self.times[k, job]
                new.free_at[i * m + k] = end - first
            new.idle[i] = idle
            new.clocks[i] = clock + first
            new.costs[i] = old.costs[parent] + clock + end
            new.costs[i] += self.earliness * max(self.due[job] - clock - end, 0)


cdef void select_least(Child* children, int count, int nth) noexcept nogil:
    """Hoare's selection: put the child of this rank in its place, and the better ones before it."""
    cdef int low = 0, high = count - 1, i, j
    cdef float pivot
    while low < high:
        pivot, i, j = children[nth].rank, low, high
        while i <= j:
            while children[i].rank < pivot:
                i += 1
            while pivot < children[j].rank:
                j -= 1
            if i <= j:
                children[i], children[j] = children[j], children[i]
                i, j = i + 1, j - 1
        if j < nth:
            low = i
        if nth < i:
            high = j
