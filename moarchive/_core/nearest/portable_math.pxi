"""Elementary functions of arrays, alike on every machine. numpy's depend on CPU and version."""

# A number to twice the usual precision.
cdef struct Precise:
    double rounded
    double rest


def power(const double[::1] bases, double exponent):
    """For bases of at least 0."""
    return np.array([elementary.pow(base, exponent) for base in bases])


def exponentials(const double[::1] values):
    return np.array([elementary.exp(value) for value in values])


def logarithms(const double[::1] values):
    """For values above 0."""
    return np.array([elementary.log(value) for value in values])


def sines(const double[::1] angles):
    """For angles from -π to π. The sines are correctly rounded, as a problem's optimum needs."""
    return np.array([product(Precise(x, 0), taylor_series(x, 1)).rounded for x in angles])


def cosines(const double[::1] angles):
    """For angles from -π to π."""
    return np.array([taylor_series(x, 0).rounded for x in angles])


cdef Precise taylor_series(double x, int odd) noexcept:
    """That of cos(x), or if `odd` that of sin(x) / x, by Horner's rule."""
    cdef Precise square = product(Precise(x, 0), Precise(x, 0)), total = Precise(1, 0), term
    cdef double divisor
    cdef int k
    for k in range(22, 0, -1):
        divisor = (2 * k + odd) * (2 * k + odd - 1)
        term = product(square, total)
        total = difference(divisor, term)
        total = product(total, Precise(1 / divisor, fma(-1 / divisor, divisor, 1) / divisor))
    return total


cdef inline Precise product(Precise a, Precise b) noexcept:
    cdef double head = a.rounded * b.rounded
    cdef double tail = fma(a.rounded, b.rounded, -head) + (a.rounded * b.rest + a.rest * b.rounded)
    return Precise(head + tail, tail - ((head + tail) - head))


cdef inline Precise difference(double whole, Precise b) noexcept:
    """A small whole number less b."""
    cdef double head = whole - b.rounded
    return Precise(head, ((whole - head) - b.rounded) - b.rest)
