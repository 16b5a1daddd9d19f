"""Crossover and mutation of bits, choices and orders, with the conventions of _operators.pxi."""

ctypedef fused gene_t:
    uint8_t
    int32_t


cdef inline (Py_ssize_t, Py_ssize_t) draw_two(uint64_t* state, Py_ssize_t n) noexcept nogil:
    """Two different numbers below n, which is at least 2. The smaller comes first."""
    cdef Py_ssize_t first = random_below(state, n), second = random_below(state, n - 1)
    second += second >= first
    return min(first, second), max(first, second)


def gene_crossover(
    const gene_t[:, ::1] solutions, const Py_ssize_t[:, ::1] parents, double rate,
    double uniform_share, uint64_t seed,
):
    """A pair that crosses exchanges a random half of its genes, or those between two cuts."""
    check_parents(parents, 2, solutions.shape[0])
    cdef Py_ssize_t i, j, first, end, n = solutions.shape[1]
    children = np.asarray(solutions).take(np.asarray(parents).ravel(), 0)
    cdef gene_t[:, ::1] out = children
    cdef gene_t* pair
    cdef gene_t difference
    cdef uint64_t word = 0
    with nogil:
        for i in range(parents.shape[0]):
            check_row(i, n)
            pair = &out[2 * i, 0]
            if random_unit(&seed) >= rate:
                continue
            if random_unit(&seed) < uniform_share:
                for j in range(n):
                    word = word >> 1 if j & 63 else random_bits(&seed)
                    difference = (pair[j] ^ pair[n + j]) * (word & 1)
                    pair[j], pair[n + j] = pair[j] ^ difference, pair[n + j] ^ difference
            else:
                first, end = draw_two(&seed, n + 1)
                for j in range(first, end):
                    pair[j], pair[n + j] = pair[n + j], pair[j]
    return children


def restore_sizes(uint8_t[:, ::1] children, Py_ssize_t least, Py_ssize_t most, uint64_t seed):
    """After a crossover, the larger of two siblings gives the smaller random items until both fit.

    Their sizes add up to those of their parents, so this always succeeds.
    """
    cdef Py_ssize_t i, j, small, large, owed, spare, n = children.shape[1]
    cdef uint8_t* giver
    cdef uint8_t* taker
    with nogil:
        for i in range(children.shape[0] // 2):
            check_row(i, n)
            giver, taker = &children[2 * i, 0], &children[2 * i + 1, 0]
            large, small = count_ones(giver, n), count_ones(taker, n)
            if large < small:
                giver, taker, large, small = taker, giver, small, large
            owed, spare = max(large - most, least - small), 0
            for j in range(n if owed > 0 else 0):
                spare += giver[j] > taker[j]
            for j in range(n if owed > 0 else 0):
                if giver[j] > taker[j]:
                    if random_below(&seed, spare) < owed:
                        giver[j], taker[j], owed = 0, 1, owed - 1
                    spare -= 1


cdef inline Py_ssize_t count_ones(const uint8_t* bits, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t j, count = 0
    for j in range(n):
        count += bits[j]
    return count


cdef inline Py_ssize_t next_mutation(
    Py_ssize_t gene, Py_ssize_t n, double decay, uint64_t* state
) noexcept nogil:
    """The next gene that mutates, or n or more if none does. `decay` is log(1 - rate)."""
    if decay == 0:
        return n
    return gene + 1 + <Py_ssize_t>min(log_of_normal(1 - random_unit(state)) / decay, <double>n)


def mutate_by_flips(
    uint8_t[:, ::1] children, Py_ssize_t least, Py_ssize_t most, double rate, uint64_t seed
):
    """Flip each bit with probability `rate`, and an opposite one too if the size demands it."""
    cdef Py_ssize_t i, j, other, size, n = children.shape[1]
    cdef double decay = log1p(-rate) if rate < 1 else -INFINITY
    cdef uint8_t* bits
    with nogil:
        for i in range(children.shape[0] if most > 0 and least < n else 0):
            check_row(i, n)
            bits = &children[i, 0]
            size, j = count_ones(bits, n), next_mutation(-1, n, decay, &seed)
            while j < n:
                if size == (least if bits[j] else most):
                    other = random_below(&seed, n)
                    while bits[other] == bits[j]:
                        other = random_below(&seed, n)
                    bits[other] ^= 1
                else:
                    size += -1 if bits[j] else 1
                bits[j] ^= 1
                j = next_mutation(j, n, decay, &seed)


def mutate_by_reset(int32_t[:, ::1] children, int choices, double rate, uint64_t seed):
    """With probability `rate`, give each gene any other of the choices."""
    cdef Py_ssize_t i, j, n = children.shape[1]
    cdef double decay = log1p(-rate) if rate < 1 else -INFINITY
    cdef int32_t choice
    with nogil:
        for i in range(children.shape[0] if choices > 1 else 0):
            check_row(i, n)
            j = next_mutation(-1, n, decay, &seed)
            while j < n:
                choice = random_below(&seed, choices - 1)
                children[i, j] = choice + (choice >= children[i, j])
                j = next_mutation(j, n, decay, &seed)


def permutation_crossover(
    const int32_t[:, ::1] solutions, const Py_ssize_t[:, ::1] parents, double rate, uint64_t seed
):
    """A pair that crosses exchanges random cycles, or the order of the items between two cuts."""
    check_parents(parents, 2, solutions.shape[0])
    cdef Py_ssize_t i, side, first, end, n = solutions.shape[1]
    children = np.asarray(solutions).take(np.asarray(parents).ravel(), 0)
    cdef int32_t[:, ::1] out = children
    cdef int32_t[::1] scratch = np.empty(n, dtype=np.int32)
    with nogil:
        for i in range(parents.shape[0]):
            check_row(i, n)
            if random_unit(&seed) >= rate:
                continue
            if random_bits(&seed) & 1:
                exchange_cycles(&out[2 * i, 0], &out[2 * i + 1, 0], n, &scratch[0], &seed)
                continue
            first, end = draw_two(&seed, n + 1)
            for side in range(2):
                reorder(
                    &out[2 * i + side, first], end - first, &solutions[parents[i, 1 - side], 0], n,
                    &scratch[0],
                )
    return children


cdef void exchange_cycles(
    int32_t* first, int32_t* second, Py_ssize_t n, int32_t* places, uint64_t* state
) noexcept nogil:
    """Every item ends at the position that it has in one of the two."""
    cdef Py_ssize_t start, j, following
    cdef bint exchanges
    for j in range(n):
        places[first[j]] = j  # or -1, once its cycle has been walked
    for start in range(n):
        j, exchanges = start, random_bits(state) & 1
        while places[second[j]] >= 0:
            following, places[second[j]] = places[second[j]], -1
            if exchanges:
                first[j], second[j] = second[j], first[j]
            j = following


cdef void reorder(
    int32_t* segment, Py_ssize_t length, const int32_t* model, Py_ssize_t n, int32_t* is_inside
) noexcept nogil:
    """Put the items of a segment in the order that they have in the model."""
    cdef Py_ssize_t j, place = 0
    memset(is_inside, 0, n * sizeof(int32_t))
    for j in range(length):
        is_inside[segment[j]] = True
    for j in range(n):
        if is_inside[model[j]]:
            segment[place], place = model[j], place + 1


def mutate_by_any_move(int32_t[:, ::1] children, double rate, uint64_t seed):
    """With probability `rate`, swap two items, move one elsewhere, or reverse a segment."""
    cdef Py_ssize_t i, first, last, n = children.shape[1]
    cdef int kind
    cdef int32_t item
    cdef int32_t* items
    with nogil:
        for i in range(children.shape[0] if n > 1 else 0):
            check_row(i, n)
            if random_unit(&seed) >= rate:
                continue
            items, kind = &children[i, 0], random_below(&seed, 6)
            first, last = draw_two(&seed, n)
            if kind == 0:
                item = items[first]
                memmove(items + first, items + first + 1, (last - first) * sizeof(int32_t))
                items[last] = item
            elif kind == 1:
                item = items[last]
                memmove(items + first + 1, items + first, (last - first) * sizeof(int32_t))
                items[first] = item
            elif kind < 4:
                items[first], items[last] = items[last], items[first]
            else:
                reverse(items, first, last)


def first_occurrences(const uint8_t[:, ::1] rows):
    """Whether each row of bytes differs from all those before it."""
    cdef Py_ssize_t i, slot, count = rows.shape[0], width = rows.shape[1]
    cdef Py_ssize_t mask = (4 << int(count).bit_length()) - 1
    cdef Py_ssize_t[::1] table = np.full(mask + 1, -1, np.intp)
    result = np.zeros(count, np.bool_)
    cdef uint8_t[::1] is_first = result.view(np.uint8)
    with nogil:
        for i in range(count):
            check_row(i, width)
            slot = hash_bytes(&rows[i, 0], width) & mask
            while table[slot] >= 0 and memcmp(&rows[table[slot], 0], &rows[i, 0], width):
                slot = (slot + 1) & mask
            if table[slot] < 0:
                table[slot], is_first[i] = i, True
    return result


cdef inline uint64_t hash_bytes(const uint8_t* row, Py_ssize_t width) noexcept nogil:
    cdef uint64_t word, total = 0
    cdef Py_ssize_t j
    for j in range(width // 8):
        memcpy(&word, row + 8 * j, 8)
        total += mix(word + j * 0x9E3779B97F4A7C15ULL)
    word = 0
    memcpy(&word, row + width - width % 8, width % 8)
    return mix(total + word)
