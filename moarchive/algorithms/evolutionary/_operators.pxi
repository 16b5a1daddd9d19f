"""Crossover and mutation, for a whole generation in one call.

Each row of `parents` names the rows of `solutions` that mate. A crossover of two writes two
children, one after the other. Mutations work in place. The solutions must be valid.
"""

cdef enum:
    CHUNK = 64  # variables that are crossed together, with one bit of a random word each

cdef double SAME = 1e-14  # SBX leaves alone values that are closer than this share of their range


cdef int check_parents(
    const Py_ssize_t[:, ::1] parents, Py_ssize_t n_parents, Py_ssize_t n_solutions
) except -1:
    cdef Py_ssize_t i, j
    if parents.shape[1] != n_parents:
        raise ValueError(f"parents must have {n_parents} columns, not {parents.shape[1]}")
    for i in range(parents.shape[0]):
        for j in range(n_parents):
            if not 0 <= parents[i, j] < n_solutions:
                raise ValueError(f"parents names a missing solution in row {i}")
    return 0


cdef inline int check_row(Py_ssize_t row, Py_ssize_t width) except -1 nogil:
    """Check for an interrupt in a loop over rows, once for every few rows."""
    return check_interrupt(20 * width) if row & 3 == 3 else 0


cdef inline double clip(double value, double low, double high) noexcept nogil:
    return min(max(value, low), high)


cdef inline double power(double base, double exponent) noexcept nogil:
    """Distribution indices are nearly always small integers, for which squaring beats `pow`."""
    if exponent > 1024 or exponent != <int>exponent:
        return pow(base, exponent)
    cdef int bits = <int>exponent
    cdef double result = 1
    if base < 1e-3 and bits >= 6:
        return 0  # it is only ever added to about 1, and subnormal products are slow
    while bits > 1:
        result = result * base if bits & 1 else result
        base *= base
        bits >>= 1
    return result * base


def differential(
    const double[:, ::1] solutions, const Py_ssize_t[:, ::1] parents, const double[::1] lower,
    const double[::1] upper, double scale, double rate, bint clips, uint64_t seed,
):
    """DE/rand/1/bin, from a target, a base and the two ends of a difference."""
    check_parents(parents, 4, solutions.shape[0])
    cdef Py_ssize_t i, j, forced, n = solutions.shape[1]
    children = np.empty((parents.shape[0], n))
    cdef double[:, ::1] out = children
    cdef double value
    with nogil:
        for i in range(parents.shape[0]):
            check_row(i, solutions.shape[1])
            memcpy(&out[i, 0], &solutions[parents[i, 0], 0], n * sizeof(double))
            forced = random_below(&seed, n)
            for j in range(0 if rate else forced, n if rate else forced + 1):
                if rate == 1 or j == forced or random_unit(&seed) < rate:
                    value = solutions[parents[i, 1], j] + scale * (
                        solutions[parents[i, 2], j] - solutions[parents[i, 3], j]
                    )
                    if clips or lower[j] <= value <= upper[j]:
                        out[i, j] = clip(value, lower[j], upper[j])
    return children


def simulated_binary(
    const double[:, ::1] solutions, const Py_ssize_t[:, ::1] parents, const double[::1] lower,
    const double[::1] upper, double rate, double index, uint64_t seed,
):
    """Bounded SBX. In a pair that crosses, each variable does with probability 1/2."""
    check_parents(parents, 2, solutions.shape[0])
    cdef Py_ssize_t i, j, k, side, n = solutions.shape[1]
    children = np.empty((2 * parents.shape[0], n))
    cdef double[:, ::1] out = children
    with nogil:
        for i in range(parents.shape[0]):
            check_row(i, solutions.shape[1])
            for side in range(2):
                memcpy(&out[2 * i + side, 0], &solutions[parents[i, side], 0], n * sizeof(double))
            if random_unit(&seed) < rate:
                for k in range((n + CHUNK - 1) // CHUNK):
                    j = k * CHUNK
                    cross_chunk(
                        &out[2 * i, j], &out[2 * i + 1, j], &lower[j], &upper[j],
                        min(n - j, <Py_ssize_t>CHUNK), index, &seed,
                    )
    return children


cdef inline void cross_chunk(
    double* first, double* second, const double* lower, const double* upper, int n, double index,
    uint64_t* state,
) noexcept nogil:
    cdef int[CHUNK] crossing
    cdef double[CHUNK] spreads
    cdef int j, k, count = 0
    cdef uint64_t random_word = random_bits(state)
    cdef double half, middle, step
    for j in range(n):  # listed first, since a branch on a random bit cannot be predicted
        crossing[count] = j
        count += (random_word >> j) & (fabs(first[j] - second[j]) > SAME * (upper[j] - lower[j]))
    draw_spreads(spreads, count, index, state)
    for k in range(count):
        j = crossing[k]
        half = (second[j] - first[j]) / 2
        middle, step = first[j] + half, half * spreads[k]
        first[j] = redraw_if_outside(middle - step, middle, half, lower[j], upper[j], index, state)
        second[j] = redraw_if_outside(middle + step, middle, half, lower[j], upper[j], index, state)


cdef void draw_spreads(
    double* spreads, Py_ssize_t count, double index, uint64_t* state
) noexcept nogil:
    """SBX's spread factors, whose logarithms are Laplacian. A negative one swaps the children."""
    cdef Py_ssize_t k
    cdef double[2] exponents = [1 / (index + 1), -1 / (index + 1)]
    cdef double[2] signs = [1, -1]
    cdef uint64_t widens = random_bits(state), swaps = random_bits(state)
    cdef double[CHUNK] powers
    for k in range(count):  # separate loops, so that the two costly ones vectorise
        spreads[k], powers[k] = 1 - random_unit(state), exponents[(widens >> k) & 1]
    for k in range(count):
        spreads[k] = log_of_normal(spreads[k]) * powers[k]
    for k in range(count):
        spreads[k] = exp_of_moderate(spreads[k])
    for k in range(count):
        spreads[k] *= signs[(swaps >> k) & 1]


cdef inline double redraw_if_outside(
    double value, double middle, double half, double low, double high, double index,
    uint64_t* state,
) noexcept nogil:
    """If a child's value is out of bounds, redraw it from the truncated distribution."""
    if low <= value <= high:
        return value
    cdef double room = (low if value < low else high) - middle
    cdef double nearness = min(fabs(half / room), 1.0)  # the middle may round onto the bound
    cdef double mass = random_unit(state) * (2 - power(nearness, index + 1))
    cdef double spread = pow(mass if mass <= 1 else 1 / (2 - mass), 1 / (index + 1))
    return clip(middle + copysign(half * spread, room), low, high)


def mutate_polynomially(
    double[:, ::1] children, const double[::1] lower, const double[::1] upper, double rate,
    double index, uint64_t seed,
):
    """Bounded polynomial mutation. Geometric jumps pass over the variables that stay."""
    cdef Py_ssize_t i = 0, j = -1, n = children.shape[1]
    cdef double jump, size = children.shape[0] * n
    cdef double decay = log1p(-rate) if rate < 1 else -INFINITY
    with nogil:
        while rate:
            jump = log_of_normal(1 - random_unit(&seed)) / decay
            j += 1 + <Py_ssize_t>min(jump, size)
            i, j = i + j // n, j % n
            if j & 1023 == 1023:  # about one mutation in 1024, in long rows
                check_interrupt(50_000)
            if i >= children.shape[0]:
                break
            if lower[j] < upper[j]:
                children[i, j] = mutant(
                    children[i, j], lower[j], upper[j], random_unit(&seed), index
                )


cdef inline double mutant(
    double value, double low, double high, double draw, double index
) noexcept nogil:
    cdef double width = high - low
    cdef double[2] gaps = [high - value, value - low]  # a table, to avoid a branch
    cdef double behind = gaps[draw >= 0.5] / width, mass = 1 - fabs(1 - 2 * draw)
    cdef double step = 1 - pow(mass + (1 - mass) * power(behind, index + 1), 1 / (index + 1))
    return clip(value + copysign(width * step, draw - 0.5), low, high)


def order_crossover(
    const int32_t[:, ::1] solutions, const Py_ssize_t[:, ::1] parents, double rate, uint64_t seed
):
    """Each child keeps a segment of one parent, and fills the rest in the other's order."""
    check_parents(parents, 2, solutions.shape[0])
    cdef Py_ssize_t i, j, side, first, last, place, n = solutions.shape[1]
    children = np.empty((2 * parents.shape[0], n), dtype=np.int32)
    cdef int32_t[:, ::1] out = children
    cdef uint8_t[::1] kept = np.empty(n, dtype=np.uint8)
    cdef int32_t item
    with nogil:
        for i in range(parents.shape[0]):
            check_row(i, solutions.shape[1])
            first, last = 0, n - 1
            if random_unit(&seed) < rate:
                first, last = random_below(&seed, n), random_below(&seed, n)
                first, last = min(first, last), max(first, last)
            for side in range(2):
                memset(&kept[0], 0, n)
                for j in range(first, last + 1):
                    item = out[2 * i + side, j] = solutions[parents[i, side], j]
                    kept[item] = True
                place = last
                for j in range(last + 1, last + 1 + n):
                    item = solutions[parents[i, 1 - side], j if j < n else j - n]
                    if not kept[item]:
                        place = place + 1 if place + 1 < n else 0
                        out[2 * i + side, place] = item
    return children


def mutate_by_reversal(int32_t[:, ::1] children, double rate, uint64_t seed):
    """With probability `rate`, reverse a segment of two or more items."""
    cdef Py_ssize_t i, first, last, n = children.shape[1]
    with nogil:
        for i in range(children.shape[0]):
            if n > 1 and random_unit(&seed) < rate:
                first, last = draw_two(&seed, n)
                reverse(&children[i, 0], first, last)


cdef inline void reverse(int32_t* items, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    while first < last:
        items[first], items[last] = items[last], items[first]
        first, last = first + 1, last - 1


def subset_crossover(
    const int32_t[:, ::1] solutions, const Py_ssize_t[:, ::1] parents, double rate, uint64_t seed
):
    """Both children get what the parents share, and the rest is split between them at random."""
    check_parents(parents, 2, solutions.shape[0])
    cdef Py_ssize_t i, side, m = solutions.shape[1]
    children = np.empty((2 * parents.shape[0], m), dtype=np.int32)
    cdef int32_t[:, ::1] out = children
    cdef int32_t[::1] merged = np.empty(2 * m, dtype=np.int32)
    with nogil:
        for i in range(parents.shape[0]):
            check_row(i, solutions.shape[1])
            for side in range(2):
                memcpy(&out[2 * i + side, 0], &solutions[parents[i, side], 0], m * sizeof(int32_t))
            if random_unit(&seed) < rate:
                redistribute(&out[2 * i, 0], m, &merged[0], &seed)
    return children


cdef void redistribute(
    int32_t* pair, Py_ssize_t m, int32_t* merged, uint64_t* state
) noexcept nogil:
    """Redistribute the items of two adjacent subsets. Both are sorted before and after."""
    cdef Py_ssize_t k, side, a = 0, b = m, n_free = 2 * m
    for k in range(2 * m):
        side = a == m or (b < 2 * m and pair[b] < pair[a])
        merged[k] = pair[b if side else a]
        a, b = a + 1 - side, b + side
        n_free -= 2 * (k > 0 and merged[k] == merged[k - 1])
    cdef Py_ssize_t owed = n_free // 2  # to the second
    k, a, b = 0, 0, m
    while k < 2 * m:
        if k + 1 < 2 * m and merged[k] == merged[k + 1]:
            pair[a] = pair[b] = merged[k]
            k, a, b = k + 2, a + 1, b + 1
        else:
            side = random_below(state, n_free) < owed
            pair[b if side else a] = merged[k]
            k, a, b = k + 1, a + 1 - side, b + side
            n_free, owed = n_free - 1, owed - side


def mutate_by_exchange(int32_t[:, ::1] children, int n, double rate, uint64_t seed):
    """With probability `rate`, exchange a member for one of the n items that is outside."""
    cdef Py_ssize_t i, j, m = children.shape[1]
    cdef int32_t item
    with nogil:
        for i in range(children.shape[0]):
            if m < n and random_unit(&seed) < rate:
                item = random_below(&seed, n - m)
                for j in range(m):
                    item += children[i, j] <= item
                j = random_below(&seed, m)
                while j > 0 and children[i, j - 1] > item:
                    children[i, j] = children[i, j - 1]
                    j -= 1
                while j + 1 < m and children[i, j + 1] < item:
                    children[i, j] = children[i, j + 1]
                    j += 1
                children[i, j] = item
