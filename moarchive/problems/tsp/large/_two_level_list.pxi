"""A tour in which reversing a path takes about √n steps (Fredman et al. 1995).

The tour is cut into segments. A segment is reversed by a flag, which exchanges the meaning of its
cities' two links, so a long path is reversed a segment at a time.
"""

cdef enum:
    BACKWARD = 0
    FORWARD = 1
    OUTSIDE = -1  # the segment of a city that is not in the tour


cdef struct Node:
    city_t links[2]  # towards the lower and the higher rank
    int32_t rank     # consecutive within a segment
    int32_t segment


cdef struct Segment:
    city_t ends[2]   # with the lowest and the highest rank
    int32_t place    # in the tour's `order`
    int32_t reversed


cdef struct Tour:
    Node* nodes
    Segment* segments
    int32_t* order  # of the segments
    int n_segments


cdef int load_tour(Tour* tour, Arena* arena, const city_t* cities, int size, int n) except -1 nogil:
    """A cycle through `size` of the n cities, which must be at least three."""
    cdef int count = min(<int>(1.5 * sqrt(size)) + 1, size), low, high, s, i
    allocate(arena, &tour.nodes, n, sizeof(Node))
    allocate(arena, &tour.segments, count, sizeof(Segment))
    allocate(arena, &tour.order, count, sizeof(int32_t))
    tour.n_segments = count
    for i in range(n):
        tour.nodes[i].segment = OUTSIDE
    cdef Node* node
    for s in range(count):
        low, high = <int64_t>s * size // count, <int64_t>(s + 1) * size // count
        tour.segments[s].ends[0], tour.segments[s].ends[1] = cities[low], cities[high - 1]
        tour.segments[s].place, tour.segments[s].reversed, tour.order[s] = s, False, s
        for i in range(low, high):
            node = &tour.nodes[cities[i]]
            node.links[0], node.links[1] = cities[(i + size - 1) % size], cities[(i + 1) % size]
            node.rank, node.segment = i, s
    return 0


cdef inline Segment* segment_of(const Tour* tour, city_t city) noexcept nogil:
    return &tour.segments[tour.nodes[city].segment]


cdef inline city_t beside(const Tour* tour, city_t city, int way) noexcept nogil:
    return tour.nodes[city].links[way ^ segment_of(tour, city).reversed]


cdef inline int64_t position(const Tour* tour, city_t city) noexcept nogil:
    """A number that rises along the tour, but for one step."""
    cdef const Segment* segment = segment_of(tour, city)
    return (<int64_t>segment.place << 32) + (1 - 2 * segment.reversed) * tour.nodes[city].rank


cdef inline bint is_between(const Tour* tour, city_t a, city_t b, city_t c, int way) noexcept nogil:
    """Whether b is on the path that goes this way from a to c, ends included."""
    cdef int64_t origin = position(tour, a if way == FORWARD else c)
    cdef int64_t end = position(tour, c if way == FORWARD else a)
    return <uint64_t>(position(tour, b) - origin) <= <uint64_t>(end - origin)


cdef void reverse_path(Tour* tour, city_t a, city_t b, city_t c, city_t d) noexcept nogil:
    """Turn a b … c d into a c … b d, whichever way the tour runs. It may then run the other way."""
    if b == c or a == d:
        return
    if beside(tour, a, FORWARD) != b:
        a, b, c, d = d, c, b, a
    if _reverse_if_short(tour, a, b, c, d):
        return
    _split(tour, a, b)
    if _reverse_if_short(tour, a, b, c, d):  # otherwise the second split cannot undo the first
        return
    _split(tour, c, d)
    cdef int count = tour.n_segments
    cdef int length = (segment_of(tour, c).place - segment_of(tour, b).place + count) % count + 1
    if 2 * length > count:
        a, b, c, d, length = c, d, a, b, count - length
    _reverse_segments(tour, segment_of(tour, b).place, segment_of(tour, c).place, length)
    _link(tour, a, c)
    _link(tour, b, d)


cdef inline void _link(Tour* tour, city_t a, city_t b) noexcept nogil:
    tour.nodes[a].links[FORWARD ^ segment_of(tour, a).reversed] = b
    tour.nodes[b].links[BACKWARD ^ segment_of(tour, b).reversed] = a


cdef inline bint _reverse_if_short(
    Tour* tour, city_t a, city_t b, city_t c, city_t d
) noexcept nogil:
    """Reverse the path from b to c, or else the one from d to a, if it lies within a segment."""
    if not _is_within_segment(tour, b, c):
        if not _is_within_segment(tour, d, a):
            return False
        a, b, c, d = c, d, a, b
    cdef Segment* segment = segment_of(tour, b)
    cdef int way = FORWARD ^ segment.reversed, ranks = tour.nodes[b].rank + tour.nodes[c].rank
    cdef city_t city = b
    cdef Node* node
    while city != d:
        node = &tour.nodes[city]
        city = node.links[way]
        node.links[0], node.links[1], node.rank = node.links[1], node.links[0], ranks - node.rank
    if segment.ends[1 - way] == b:
        segment.ends[1 - way] = c
    if segment.ends[way] == c:
        segment.ends[way] = b
    _link(tour, a, c)
    _link(tour, b, d)
    return True


cdef inline bint _is_within_segment(const Tour* tour, city_t first, city_t last) noexcept nogil:
    if tour.nodes[first].segment != tour.nodes[last].segment:
        return False
    return position(tour, first) <= position(tour, last)


cdef void _split(Tour* tour, city_t a, city_t b) noexcept nogil:
    """Make a segment end between a and the next city, b: its shorter part joins a neighbour."""
    if tour.nodes[a].segment != tour.nodes[b].segment:
        return
    cdef Segment* source = segment_of(tour, a)
    cdef int32_t low = tour.nodes[source.ends[0]].rank, high = tour.nodes[source.ends[1]].rank
    cdef int side = tour.nodes[a].rank - low > high - tour.nodes[b].rank  # the end that leaves
    cdef city_t kept = a if side ^ source.reversed == FORWARD else b
    cdef city_t city = source.ends[side], last = tour.nodes[city].links[side]
    cdef int32_t number = tour.nodes[last].segment, rank = tour.nodes[last].rank
    cdef Segment* target = &tour.segments[number]
    cdef int turns = source.reversed ^ target.reversed, end = 1 - side ^ turns
    cdef Node* node
    while city != kept:
        node, last = &tour.nodes[city], city
        city = node.links[1 - side]
        rank += 2 * end - 1
        node.rank, node.segment = rank, number
        if turns:
            node.links[0], node.links[1] = node.links[1], node.links[0]
    source.ends[side], target.ends[end] = kept, last


cdef void _reverse_segments(Tour* tour, int low, int high, int count) noexcept nogil:
    """Reverse the `count` segments from place `low` to place `high`, going round the end."""
    cdef int32_t first, last
    cdef int _
    for _ in range(count // 2):
        first, last = tour.order[low], tour.order[high]
        tour.order[low], tour.order[high] = last, first
        tour.segments[last].place, tour.segments[first].place = low, high
        tour.segments[first].reversed ^= 1
        tour.segments[last].reversed ^= 1
        low = low + 1 if low + 1 < tour.n_segments else 0
        high = high - 1 if high else tour.n_segments - 1
    if count % 2:
        tour.segments[tour.order[low]].reversed ^= 1
