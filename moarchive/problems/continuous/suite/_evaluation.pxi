"""Runs a test problem's formula over rows. The formulas are in one file for each family."""

FAMILIES = (
    "wfg", "uf", "zdt", "dtlz", "idtlz", "maf", "bt", "conv", "dent", "ssw", "lin", "rud", "re",
)
cdef Formula[13] FORMULAS = [wfg, uf, zdt, dtlz, idtlz, maf, bt, conv, dent, ssw, lin, rud, re]


def evaluate(
    str family,
    Py_ssize_t number,
    Py_ssize_t n_obj,
    const double[::1] constants,
    const double[:, ::1] solutions,
):
    """The objectives of each row. The caller ensures that the sizes suit the problem."""
    cdef Formula formula = FORMULAS[FAMILIES.index(family)]
    cdef Instance problem = Instance(number, solutions.shape[1], n_obj, &constants[0], NULL)
    cdef Py_ssize_t row
    points = np.empty((solutions.shape[0], n_obj))
    cdef double[:, ::1] out = points
    resize(&problem.scratch, problem.n_var, sizeof(double))
    try:
        with nogil:
            for row in range(solutions.shape[0]):
                formula(&problem, &solutions[row, 0], &out[row, 0])
                check_interrupt(10 * problem.n_var)
    finally:
        free(problem.scratch)
    return points
