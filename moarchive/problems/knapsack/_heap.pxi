"""A binary heap of sets of items, the cheapest first."""


# The set that has `item` beyond those of the set `parent`, in an array that starts with the empty
# set. Items go by their rank.
cdef struct Node:
    double cost
    int32_t parent, item


cdef struct Heap:
    Node* nodes
    Py_ssize_t size


cdef inline bint is_before(const Node* a, const Node* b) noexcept nogil:
    """Ties go to the older parent, so that sets of one cost come in order of size."""
    if a.cost != b.cost:
        return a.cost < b.cost
    return a.parent < b.parent or (a.parent == b.parent and a.item < b.item)


cdef inline void sift_up(Heap* heap, Py_ssize_t place, Node node) noexcept nogil:
    while place > 0 and is_before(&node, &heap.nodes[(place - 1) >> 1]):
        heap.nodes[place] = heap.nodes[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap.nodes[place] = node


cdef inline void push(Heap* heap, Node node) noexcept nogil:
    heap.size += 1
    sift_up(heap, heap.size - 1, node)


cdef inline Node pop(Heap* heap) noexcept nogil:
    """The gap sinks to the bottom before it is filled, which halves the comparisons."""
    cdef Node least = heap.nodes[0]
    cdef Py_ssize_t gap = 0, child = 1
    heap.size -= 1
    while child < heap.size:
        child += is_before(&heap.nodes[child + 1], &heap.nodes[child])
        heap.nodes[gap] = heap.nodes[child]
        gap, child = child, 2 * child + 1
    sift_up(heap, gap, heap.nodes[heap.size])
    return least
