"""The greedy repair of a genetic algorithm's offspring."""


def repair_greedily(
    Items items not None, uint8_t[:, ::1] rows, const int32_t[:, ::1] orders,
    const uint8_t[::1] is_harmless, uint64_t seed,
):
    """Each row keeps those of its items that fit, and then takes the harmless others that do.

    It goes through the items in one of the `orders`, drawn at random.
    """
    if not rows.shape[1] == orders.shape[1] == is_harmless.shape[0] == items.n:
        raise ValueError("the solutions do not fit this problem")
    cdef int64_t[::1] room = np.empty(items.n_limits, np.int64)
    cdef const int32_t* order
    cdef uint8_t* chosen
    cdef Py_ssize_t row, i
    with nogil:
        for row in range(rows.shape[0]):
            chosen, order = &rows[row, 0], &orders[random_below(&seed, orders.shape[0]), 0]
            memcpy(&room[0], &items.limits[0], items.n_limits * sizeof(int64_t))
            for i in range(items.n):
                if chosen[order[i]]:
                    chosen[order[i]] = items.take(order[i], &room[0])
            for i in range(items.n):
                if is_harmless[order[i]] and not chosen[order[i]]:
                    chosen[order[i]] = items.take(order[i], &room[0])
