"""The paths that the greedy construction joins into a tour."""


@cython.final
cdef class Fragments:
    """At first each city is a path of its own. `links` has its neighbours, filled up with -1."""

    cdef readonly object links
    cdef readonly int count
    cdef city_t[:, ::1] linked
    cdef city_t[::1] other_end  # for a city that ends a path

    def __cinit__(self, int n):
        self.linked = self.links = np.full((n, 2), NO_CITY, np.int32)
        self.other_end = np.arange(n, dtype=np.int32)
        self.count = n

    def join(self, const city_t[:] origins, const city_t[:] destinations):
        """Add each edge in turn, if it joins the ends of two paths."""
        cdef city_t a, b, far_a, far_b
        cdef Py_ssize_t i
        with nogil:
            for i in range(origins.shape[0]):
                a, b = origins[i], destinations[i]
                far_a, far_b = self.other_end[a], self.other_end[b]
                if self.linked[a, 1] == NO_CITY and self.linked[b, 1] == NO_CITY and far_a != b:
                    self.linked[a, <int>(self.linked[a, 0] != NO_CITY)] = b
                    self.linked[b, <int>(self.linked[b, 0] != NO_CITY)] = a
                    self.other_end[far_a], self.other_end[far_b] = far_b, far_a
                    self.count -= 1

    def ends(self):
        """The cities that can take another edge."""
        return np.flatnonzero(self.links[:, 1] == NO_CITY).astype(np.int32)

    def chained(self, const city_t[::1] order):
        """All the paths, each from whichever of its ends comes first in an order of the cities."""
        result = np.empty(self.linked.shape[0], np.int32)
        cdef city_t[::1] tour = result
        cdef uint8_t[::1] is_taken = np.zeros(self.linked.shape[0], np.uint8)
        cdef city_t city, last
        cdef int size = 0, i
        with nogil:
            for i in range(order.shape[0]):
                city, last = order[i], NO_CITY
                if is_taken[city] or self.linked[city, 1] != NO_CITY:
                    continue
                while city != NO_CITY:
                    tour[size], is_taken[city] = city, True
                    size += 1
                    city, last = self.linked[city, <int>(self.linked[city, 0] == last)], city
        return result
