"""Moves of any size: cycles of edges that alternately leave a tour and enter it."""

# The edge from b to a leaves, and one from b to the `a` of the swap numbered `next` enters.
cdef struct Swap:
    city_t a, b, next

cdef struct Move:
    Swap* swaps
    int size


cdef inline void append_move(Move* move, Move other) noexcept nogil:
    """Extend a move by another that removes different edges."""
    cdef int i
    for i in range(other.size):
        move.swaps[move.size + i] = other.swaps[i]
        move.swaps[move.size + i].next += move.size
    move.size += other.size


cdef inline void add_change(const Costs* costs, Move move, double* point) noexcept nogil:
    """Add what the move does to each objective."""
    cdef const double* leaving
    cdef const double* entering
    cdef Swap swap
    cdef int i, k
    for i in range(move.size):
        swap = move.swaps[i]
        leaving = edge(costs, swap.b, swap.a)
        entering = edge(costs, swap.b, move.swaps[swap.next].a)
        for k in range(costs.n_obj):
            point[k] += entering[k] - leaving[k]
