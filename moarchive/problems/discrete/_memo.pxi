"""Remembering the values of recent rows, so that a Python function is spared most repeats."""

cdef enum:
    REMEMBERED_VALUES = 1 << 18
    # A search that finds nothing new must still spend its evaluations in reasonable time.
    HITS_FOR_A_MISS = 7
    MOST_HITS_IN_A_ROW = 4096


@cython.final
cdef class Memo:
    """A direct-mapped cache. The rows of a block are looked up, and then all stored and recalled.

    Both go in order, so the hits are the same however a block is cut up.
    """

    cdef uint64_t[::1] hashes
    cdef double[:, ::1] values
    cdef int32_t[::1] slots  # of the block's rows
    cdef uint8_t[::1] is_new
    cdef int hits_left

    def __cinit__(self, int n_values, int largest_block):
        self.hashes = np.zeros(max(REMEMBERED_VALUES // n_values, 1), np.uint64)
        self.values = np.empty((len(self.hashes), n_values))
        self.slots = np.empty(largest_block, np.int32)
        self.is_new = np.empty(largest_block, np.uint8)

    cdef inline bint look_up(self, int row, const char* solution, size_t n_bytes) noexcept:
        """Whether its values will be known. If not, they must be stored."""
        cdef uint64_t key = hash_of(solution, n_bytes)
        cdef int slot = <int>((key >> 32) * <uint64_t>self.hashes.shape[0] >> 32)
        cdef bint is_hit = self.hashes[slot] == key and self.hits_left > 0
        self.hits_left += -1 if is_hit else HITS_FOR_A_MISS
        self.hits_left = min(self.hits_left, MOST_HITS_IN_A_ROW)
        self.slots[row], self.is_new[row], self.hashes[slot] = slot, not is_hit, key
        return is_hit

    cdef inline void store(self, int row, const double* values) noexcept:
        memcpy(&self.values[self.slots[row], 0], values, self.values.shape[1] * sizeof(double))

    cdef inline void recall(self, int row, double* values) noexcept:
        memcpy(values, &self.values[self.slots[row], 0], self.values.shape[1] * sizeof(double))

    cdef void forget(self) noexcept:
        memset(&self.hashes[0], 0, self.hashes.shape[0] * sizeof(uint64_t))


cdef inline uint64_t hash_of(const char* row, size_t n_bytes) noexcept nogil:
    """It is never 0, which marks an empty slot."""
    cdef uint64_t word, total = 0, salt = 0
    cdef size_t start
    for start in range(0, n_bytes, 8):
        word, salt = 0, salt + 0x9E3779B97F4A7C15ULL
        if start + 8 <= n_bytes:
            memcpy(&word, row + start, 8)
        else:
            memcpy(&word, row + start, n_bytes - start)
        total += mix(word + salt)
    return total | 1
