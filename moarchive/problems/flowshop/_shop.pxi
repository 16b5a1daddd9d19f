"""An instance as the kernels read it. csrc/shop.h describes the C."""


cdef extern from "shop.h" nogil:
    enum:
        BLOCK "SHOP_BLOCK"
        VECTOR_BYTES "SHOP_VECTOR_BYTES"
        MAKESPAN "SHOP_MAKESPAN"
        FLOWTIME "SHOP_FLOWTIME"
        TARDINESS "SHOP_TARDINESS"
        OBJECTIVES "SHOP_OBJECTIVES"
        INSERT "SHOP_INSERT"
        SWAP "SHOP_SWAP"

    ctypedef struct State "shop_state":
        int n, m, has_due, known
        const void* rows
        double unit, overdue
        int32_t* order
        void* heads
        double* head_sums
        void* columns
        int32_t* column_jobs
        void* lanes
        double weights[OBJECTIVES]
        double values[OBJECTIVES][BLOCK]
        double costs[BLOCK]

    ctypedef uint32_t (*EvaluateMoves "shop_moves")(
        State*, int, int, int, int, double
    ) noexcept nogil

    ctypedef struct Kernels "shop_kernels":
        const char* name
        EvaluateMoves whole_moves, real_moves
        void (*append_each)(
            const float*, int, int, const float*, const float*, float*, float*
        ) noexcept nogil

    const Kernels* supported_kernels "shop_supported_kernels"(int rank)


BLOCK_SIZE = BLOCK  # moves that are evaluated at once


def instruction_sets():
    """The names of the kernels that this processor can run, the fastest first."""
    names = []
    while supported_kernels(len(names)) != NULL:
        names.append(supported_kernels(len(names)).name.decode())
    return names


@cython.final
cdef class Shop:
    """The data of an instance, which all threads share.

    rows: for each job, its processing times and then its due date.
    objectives: the problem's, as indices of makespan, flow time and tardiness.
    whole: None, or the same rows as `WholeTimes`, on which moves are evaluated faster.
    rank: which of the `instruction_sets` to use.
    """

    cdef const double[:, ::1] rows
    cdef const unsigned short[:, ::1] whole_rows
    cdef int n, m, n_obj
    cdef int objectives[OBJECTIVES]
    cdef const Kernels* kernels
    cdef EvaluateMoves evaluate_moves
    cdef State blank  # what every table's state starts as

    def __cinit__(self, const double[:, ::1] rows not None, objectives, whole=None, int rank=0):
        self.rows, self.n, self.m = rows, rows.shape[0], rows.shape[1] - 1
        self.n_obj, self.kernels = len(objectives), supported_kernels(rank)
        if self.kernels == NULL:
            raise ValueError(f"this processor has no instruction set of rank {rank}")
        for k in range(self.n_obj):
            self.objectives[k] = objectives[k]
        self.blank.n, self.blank.m, self.blank.has_due = self.n, self.m, TARDINESS in objectives
        if whole is None:
            self.evaluate_moves = self.kernels.real_moves
            self.blank.rows, self.blank.unit = &rows[0, 0], 1
        else:
            self.evaluate_moves = self.kernels.whole_moves
            self.whole_rows, self.blank.unit, self.blank.overdue = whole
            self.blank.rows = &self.whole_rows[0, 0]

    def measure_all(self, const int32_t[:, ::1] orders not None):
        """The objectives of each order."""
        result = np.empty((orders.shape[0], self.n_obj))
        cdef double[:, ::1] points = result
        cdef double[::1] free_at = np.empty(self.m)
        cdef Py_ssize_t i
        with nogil:
            for i in range(orders.shape[0]):
                self.measure(&orders[i, 0], &free_at[0], &points[i, 0])
        return result

    def starts(self, const int32_t[::1] order not None):
        """When each job starts on each machine."""
        result = np.empty((self.n, self.m))
        cdef double[:, ::1] starts = result
        cdef double[::1] free_at = np.zeros(self.m)
        cdef double end
        cdef int position, job, k
        for position in range(self.n):
            job, end = order[position], 0
            for k in range(self.m):
                starts[job, k] = max(end, free_at[k])
                end = starts[job, k] + self.rows[job, k]
                free_at[k] = end
        return result

    cdef void measure(self, const int32_t* order, double* free_at, double* point) noexcept nogil:
        """Write an order's objectives. `free_at` is room for a time on each machine."""
        cdef double values[OBJECTIVES]
        cdef double end = 0, flowtime = 0, tardiness = 0
        cdef const double* row
        cdef int position, k, m = self.m
        memset(free_at, 0, m * sizeof(double))
        for position in range(self.n):
            row, end = &self.rows[order[position], 0], 0
            for k in range(m):
                end = max(end, free_at[k]) + row[k]
                free_at[k] = end
            flowtime += end
            tardiness += max(end, row[m]) - row[m]
        values[MAKESPAN], values[FLOWTIME], values[TARDINESS] = end, flowtime, tardiness
        for k in range(self.n_obj):
            point[k] = values[self.objectives[k]]
