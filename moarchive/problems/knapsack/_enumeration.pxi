"""Offering the front every selection of a small loss, by meeting in the middle.

The items of least reduced cost are the *inner* ones, and the sets of their flips go in a table that
is sorted by the load that they add. The sets of flips of the other, *outer* items are made in order
of cost. For each, a binary search finds the few inner sets that nearly fill the knapsack.
"""

PAIRS_A_SET = 64  # how many pairs are looked at, at most, for each set of a list
cdef double PRUNING_STEP = 0.85  # the table is pruned when the loss left has fallen to this share


# An inner set, as the scan reads it. Its load is that of the capacity with the highest price.
cdef struct Entry:
    double load
    double cost
    Py_ssize_t node


@cython.final
cdef class Enumeration:
    """One search around the base of a ranking, with two lists of up to `size` sets.

    Each set that is made, and each pair that is looked at, counts as an evaluation.
    """

    cdef Arena arena
    cdef Ranking ranking
    cdef Front front
    cdef Meter meter
    cdef int size, k, width
    cdef int64_t most_pairs
    cdef int lead           # the capacity with the highest price
    cdef int n_inner_items
    cdef Node* inner
    cdef Node* outer
    cdef int n_outer, n_entries
    cdef double* inner_changes  # a row for each inner set
    cdef Entry* table
    cdef Entry* spare
    cdef double* start      # the ranking's origin after the flips of an outer set
    cdef double* point
    cdef uint8_t* built

    def __cinit__(self, Ranking ranking not None, Front front not None, Meter meter, int size):
        self.ranking, self.front, self.meter, self.size = ranking, front, meter, max(size, 1)
        self.most_pairs = PAIRS_A_SET * self.size
        self.k, self.width = ranking.free.k, ranking.free.width
        if front.row_bytes != <size_t>ranking.free.items.n:
            raise ValueError("the front holds another problem's solutions")
        allocate(&self.arena, &self.inner, self.size, sizeof(Node))
        allocate(&self.arena, &self.outer, self.size, sizeof(Node))
        allocate(&self.arena, &self.inner_changes, self.size, self.width * sizeof(double))
        allocate(&self.arena, &self.table, self.size, sizeof(Entry))
        allocate(&self.arena, &self.spare, self.size, sizeof(Entry))
        allocate(&self.arena, &self.start, self.width, sizeof(double))
        allocate(&self.arena, &self.point, self.width - self.k, sizeof(double))
        allocate(&self.arena, &self.built, front.row_bytes, sizeof(uint8_t))

    def __dealloc__(self):
        free_arena(&self.arena)

    def run(self, double target, double incumbent):
        """Search down to the weighted sum `target`, or as far as the lists reach. Call it once.

        However short they are, it looks for a sum above `incumbent`. Returns a level: every
        selection whose sum is at least that is now covered by the front. It is -inf if all are.
        """
        cdef double bound = self.ranking.bound, rounding = self.ranking.rounding
        cdef double wanted = bound - target + 3 * rounding, reach, allowance
        with nogil:
            self._split()
            reach = min(self._list_outer(wanted), wanted)
            allowance = min(max(reach, bound - incumbent), wanted)
            self._list_inner(allowance)
            reach = min(self._join(allowance), reach)
        return bound - reach + 2 * rounding

    cdef void _split(self) noexcept nogil:
        """Make as many items inner as the table has room for. Copies of an item add few sets."""
        cdef int64_t sets = 1, sets_before_copies = 1
        cdef int k
        while self.n_inner_items < self.ranking.free.n:
            if not self.ranking.repeats[self.n_inner_items]:
                sets_before_copies = sets
            sets += sets_before_copies
            if sets > self.size:
                break
            self.n_inner_items += 1
        for k in range(self.k):
            if self.ranking.prices[k] > self.ranking.prices[self.lead]:
                self.lead = k

    cdef double _list_outer(self, double allowance) except -1 nogil:
        """List the cheapest sets within the allowance. Returns the cost of the first left out.

        A set leads to two others: with the next item added, and with that in place of its last.
        """
        cdef Heap heap = Heap(NULL, 0)
        cdef Node node
        cdef int rank
        allocate(&self.arena, &heap.nodes, self.size + 1, sizeof(Node))
        self.outer[0], self.n_outer = Node(0, 0, -1), 1
        self._queue(&heap, 0, self.n_inner_items, allowance)
        while heap.size and self.n_outer < self.size and not self.meter.count_one():
            node = self.outer[self.n_outer] = pop(&heap)
            rank = node.item + 1
            self._queue(&heap, self.n_outer, rank, allowance)
            while rank < self.ranking.free.n and self.ranking.repeats[rank]:
                rank += 1
            self._queue(&heap, node.parent, rank, allowance)
            self.n_outer += 1
        return heap.nodes[0].cost if heap.size else INFINITY

    cdef inline void _queue(self, Heap* heap, int parent, int rank, double most) noexcept nogil:
        cdef double cost
        if rank < self.ranking.free.n:
            cost = self.outer[parent].cost + self.ranking.cost(rank)
            if cost <= most:
                push(heap, Node(cost, parent, rank))

    cdef int _list_inner(self, double allowance) except -1 nogil:
        cdef int rank, before
        self.inner[0], self.table[0], self.n_entries = Node(0, 0, -1), Entry(0, 0, 0), 1
        memset(self.inner_changes, 0, self.width * sizeof(double))
        for rank in range(self.n_inner_items):
            before = self.n_entries
            if self.ranking.cost(rank) > allowance:
                break
            self._merge(rank, allowance)
            self.meter.note_work(before)
            if self.meter.count(self.n_entries - before):
                break
        return 0

    cdef void _merge(self, int rank, double allowance) noexcept nogil:
        """Add the item to each set that can afford it, and keep the table sorted."""
        cdef const double* change = self.ranking.change(rank)
        cdef double cost = self.ranking.cost(rank)
        cdef int i, j, old = 0, count = 0, end = self.n_entries
        cdef double* changes
        cdef Entry entry
        for i in range(end):
            entry = self.table[i]
            if entry.cost + cost > allowance:
                continue
            if self.ranking.repeats[rank] and self.inner[entry.node].item != rank - 1:
                continue
            self.inner[self.n_entries] = Node(entry.cost + cost, <int32_t>entry.node, rank)
            changes = self.inner_changes + <Py_ssize_t>self.n_entries * self.width
            for j in range(self.width):
                changes[j] = self.inner_changes[entry.node * self.width + j] + change[j]
            while old < end and self.table[old].load <= changes[self.lead]:
                self.spare[count] = self.table[old]
                old, count = old + 1, count + 1
            self.spare[count] = Entry(changes[self.lead], entry.cost + cost, self.n_entries)
            self.n_entries, count = self.n_entries + 1, count + 1
        memcpy(self.spare + count, self.table + old, (end - old) * sizeof(Entry))
        self.table, self.spare = self.spare, self.table

    cdef double _join(self, double allowance) except -1 nogil:
        """Pair the outer sets with the inner. Returns the cost of the first that is not done."""
        cdef int64_t end = self.meter.evaluations + self.most_pairs
        cdef double left, pruned_at = allowance
        cdef int i
        for i in range(self.n_outer):
            left = allowance - self.outer[i].cost
            if left < PRUNING_STEP * pruned_at:
                self._prune(left)
                pruned_at = left
            self.meter.note_work(4)
            if self.meter.must_stop() or self.meter.evaluations > end or not self._scan(i, left):
                return self.outer[i].cost
        return INFINITY

    cdef void _prune(self, double allowance) noexcept nogil:
        cdef int i, count = 0
        for i in range(self.n_entries):
            self.table[count] = self.table[i]
            count += self.table[i].cost <= allowance
        self.n_entries = count

    cdef int _scan(self, int outer, double left) except -1 nogil:
        """Offer the pairs of one outer set that lose at most `left` more. 0 if it must stop."""
        cdef double price = self.ranking.prices[self.lead], room, slack_price
        cdef const Entry* entry
        cdef int j, node = outer
        for j in range(self.width):
            self.start[j] = self.ranking.origin[j]
        while node:
            for j in range(self.width):
                self.start[j] += self.ranking.change(self.outer[node].item)[j]
            node = self.outer[node].parent
        room = -self.start[self.lead]
        entry = self._after_last_within(room)
        while entry != self.table:
            entry -= 1
            slack_price = price * (room - entry.load)
            if slack_price > left:
                break
            if self.meter.count_one():
                return 0
            if entry.cost + slack_price <= left and self._is_wanted(entry, left):
                self._offer(outer, <int>entry.node)
        return 1

    cdef inline const Entry* _after_last_within(self, double room) noexcept nogil:
        cdef const Entry* first = self.table
        cdef int half, count = self.n_entries
        while count > 1:
            half = count >> 1
            first += half * (first[half].load <= room)
            count -= half
        return first + (first.load <= room)

    cdef inline bint _is_wanted(self, const Entry* entry, double left) noexcept nogil:
        """Does the pair fit, lose little enough, and have a `point` that the front would take?"""
        cdef const double* changes = self.inner_changes + entry.node * self.width
        cdef double excess, most = 0, loss = entry.cost
        cdef int j
        for j in range(self.k):
            excess = self.start[j] + changes[j]
            most, loss = max(most, excess), loss - self.ranking.prices[j] * excess
        if most > 0 or loss > left:
            return False
        for j in range(self.k, self.width):
            self.point[j - self.k] = self.start[j] + changes[j]
        return not self.front.covers(self.point)

    cdef int _offer(self, int outer, int inner) except -1 nogil:
        """The loads so far were rounded in the pair's favour, so it is checked exactly."""
        memcpy(self.built, self.ranking.base, self.front.row_bytes)
        self._flip(self.outer, outer)
        self._flip(self.inner, inner)
        self.meter.note_work(self.front.row_bytes // 8)
        if not self.ranking.free.sums_are_exact:
            self.ranking.free.items.measure(self.built, self.point)
            if self.front.covers(self.point):
                return 0
        if self.ranking.free.items.fits(self.built):
            self.front.insert(self.point, self.built)
        return 0

    cdef inline void _flip(self, const Node* sets, int node) noexcept nogil:
        while node:
            self.built[self.ranking.index(sets[node].item)] ^= 1
            node = sets[node].parent
