"""Angles between places on a sphere, with the same bits on every machine.

Each function takes two sets of places, a row of latitudes above a row of longitudes, and gives the
angle in radians from each place of the first set to each of the second. If they are `paired`, it
gives one column: the angle from each place of the first set to its counterpart in the second.
"""

cdef enum:
    N_TERMS = 24  # of the arcsine's series, which is full precision up to ½

cdef double DEGREE = M_PI / 180
cdef double terms[N_TERMS]
terms[0] = 1
for k in range(1, N_TERMS):
    terms[k] = terms[k - 1] * (2 * k - 1) ** 2 / (2 * k * (2 * k + 1))


def haversine_angles(const double[:, :] a not None, const double[:, :] b not None, bint paired=0):
    """From degrees. Differences are taken in degrees, where those of near places are exact."""
    result = np.empty((a.shape[1], 1 if paired else b.shape[1]))
    cdef double[:, ::1] angles = result
    cdef double[::1] radii = np.empty(b.shape[1]), longitudes = np.empty(b.shape[1])
    cdef double radius, longitude, north, east
    cdef Py_ssize_t i, j, column
    with nogil:
        for j in range(b.shape[1]):
            radii[j], longitudes[j] = radius_of_parallel(b[0, j]), wrapped(b[1, j])
        for i in range(a.shape[1]):
            radius, longitude = radius_of_parallel(a[0, i]), wrapped(a[1, i])
            for column in range(angles.shape[1]):
                j = i if paired else column
                north = sine_near_zero((a[0, i] - b[0, j]) * (DEGREE / 2))
                east = sine_near_zero(degrees_apart(longitude, longitudes[j]) * (DEGREE / 2))
                angles[i, column] = angle_of(north * north + radius * radii[j] * (east * east))
    return result


def tsplib_angles(const double[:, :] a not None, const double[:, :] b not None, bint paired=0):
    """From radians, by the formula of TSPLIB's GEO."""
    result = np.empty((a.shape[1], 1 if paired else b.shape[1]))
    cdef double[:, ::1] angles = result
    cdef double east, cosine
    cdef Py_ssize_t i, j, column
    with nogil:
        for i in range(a.shape[1]):
            for column in range(angles.shape[1]):
                j = i if paired else column
                east = cos(a[1, i] - b[1, j])
                cosine = (1 + east) * cos(a[0, i] - b[0, j]) - (1 - east) * cos(a[0, i] + b[0, j])
                angles[i, column] = angle_of((1 - cosine / 2) / 2)
    return result


cdef inline double radius_of_parallel(double latitude) noexcept nogil:
    return sine_near_zero((90 - fabs(latitude)) * DEGREE)


cdef inline double wrapped(double longitude) noexcept nogil:
    """Exactly the same meridian, from -180 to 180."""
    longitude = fmod(longitude, 360)
    return longitude - 360 if longitude > 180 else longitude + 360 * (longitude < -180)


cdef inline double degrees_apart(double a, double b) noexcept nogil:
    return fabs(a - b) if fabs(a - b) <= 180 else (180 - fabs(a)) + (180 - fabs(b))


cdef inline double angle_of(double haversine) noexcept nogil:
    """The angle whose half has that squared sine."""
    haversine = max(0.0, min(haversine, 1.0))
    if haversine <= 0.25:
        return 2 * small_arcsine(sqrt(haversine))
    if haversine >= 0.75:
        return M_PI - 2 * small_arcsine(sqrt(1 - haversine))
    return M_PI / 2 + small_arcsine(2 * haversine - 1)


cdef inline double small_arcsine(double x) noexcept nogil:
    """For x from -½ to ½. Even and odd terms are summed apart, which takes half as long."""
    cdef double square = x * x, fourth = square * square, even = 0, odd = 0
    cdef int k
    for k in range(N_TERMS - 2, -1, -2):
        even, odd = even * fourth + terms[k], odd * fourth + terms[k + 1]
    return x * (even + square * odd)
