"""The inner loops of Bayesian optimisation: covariances and expected hypervolume improvement."""

import numpy as np

from libc.math cimport sqrt
from libc.stdint cimport uint8_t

from moarchive._core.elementary cimport exp_of_moderate
from moarchive._core.interrupts cimport check_interrupt
from moarchive._core.volume.kernels cimport cut, exclusive_volume, is_below

cdef enum:
    EXACT_EFFORT = 100


def squared_distances(
    const double[:, ::1] rows,
    const double[:, ::1] columns,
    const double[::1] weights,
    const uint8_t[::1] is_unordered,
):
    """The (k, n) weighted squared distances from (k, n_var) to (n_var, n) positions.

    Two values of an unordered variable are 1 apart unless they are equal.
    """
    cdef Py_ssize_t i, j, k, n = columns.shape[1]
    result = np.zeros((rows.shape[0], n))
    cdef double[:, ::1] squares = result
    cdef double own, weight, gap
    with nogil:
        for i in range(rows.shape[0]):
            for j in range(rows.shape[1]):
                own, weight = rows[i, j], weights[j]
                if is_unordered[j]:
                    for k in range(n):
                        squares[i, k] += weight if columns[j, k] != own else 0
                else:
                    for k in range(n):
                        gap = columns[j, k] - own
                        squares[i, k] += weight * gap * gap
    return result


def weight_gradient(
    const double[:, ::1] columns, const double[:, ::1] factors, const uint8_t[::1] is_unordered
):
    """The gradient by the weights of the sum of `factors` times `squared_distances`.

    The distances are those among the (n_var, n) positions. Only the lower triangle counts.
    """
    cdef Py_ssize_t i, j, k, n = columns.shape[1]
    result = np.zeros((columns.shape[0], n))  # a sum for each column, so that the loops vectorise
    cdef double[:, ::1] sums = result
    cdef double own, gap, factor
    with nogil:
        for i in range(n):
            for j in range(columns.shape[0]):
                own = columns[j, i]
                if is_unordered[j]:
                    for k in range(i):
                        factor = factors[i, k]
                        sums[j, k] += factor if columns[j, k] != own else 0
                else:
                    for k in range(i):
                        gap = columns[j, k] - own
                        sums[j, k] += factors[i, k] * gap * gap
    return result.sum(axis=1)


def matern(double[:, ::1] squares):
    """Turn squared distances into Matérn 5/2 correlations. Returns the derivatives by them."""
    cdef Py_ssize_t i, n = squares.shape[0] * squares.shape[1]
    result = np.sqrt(squares)  # which numpy vectorises, and the C compiler does not
    if n == 0:
        return result
    cdef double[:, ::1] table = result
    cdef double* values = &squares[0, 0]
    cdef double* slopes = &table[0, 0]
    cdef double root, decay
    with nogil:
        for i in range(n):
            slopes[i] = min(sqrt(5.0) * slopes[i], 100.0)  # denormal numbers are slow
        for i in range(n):
            root = slopes[i]
            decay = exp_of_moderate(-root)
            values[i] = (1 + root + root * root * (1 / 3.0)) * decay
            slopes[i] = (-5 / 6.0) * (1 + root) * decay
    return result


def expected_improvements(
    const double[:, ::1] front,
    const double[:, :, ::1] outcomes,
    const double[::1] chances,
    const double[::1] ref,
    const double[:, ::1] rays,
):
    """The hypervolume that each candidate is expected to add to a front.

    Objective j of candidate c is `outcomes[c, j, k]` with probability `chances[k]`, independently
    of the others. The outcomes rise with k.

    The expectation is the integral, over what the front leaves undominated, of the product of the
    distribution functions. Stretching each axis by the integral of its distribution function makes
    that a plain volume, so one exclusive volume gives the mean over all combinations of outcomes.
    Where that would be slow, the volume is estimated along `rays`: see `sampled_volume`.
    """
    cdef Py_ssize_t c, i, j, kept, n = front.shape[0]
    cdef int n_obj = ref.shape[0]
    result = np.zeros(outcomes.shape[0])
    cdef double[::1] gains = result, origin = np.zeros(n_obj), corner = np.empty(n_obj)
    cdef double[::1] least = np.empty(n_obj), limit = np.empty(n_obj)
    cdef double[:, ::1] stretched = np.empty((n + 1, n_obj)), reaches = np.empty((2, rays.shape[1]))
    with nogil:
        for c in range(outcomes.shape[0]):
            check_interrupt((n + 10) * n_obj)
            for j in range(n_obj):
                least[j], limit[j] = outcomes[c, j, 0], ref[j]
            if not narrow(front, &least[0], &limit[0]):
                continue
            kept = 0
            for i in range(n):
                if is_below(&front[i, 0], &limit[0], n_obj):
                    for j in range(n_obj):
                        stretched[kept, j] = shortfall(front[i, j], &outcomes[c, j, 0], chances)
                    kept += 1
            for j in range(n_obj):
                corner[j] = shortfall(limit[j], &outcomes[c, j, 0], chances)
            if n_obj <= 4 or kept * (n_obj - 4) ** 2 <= EXACT_EFFORT:
                gains[c] = exclusive_volume(
                    &origin[0], &stretched[0, 0], kept, n_obj, &corner[0], -1
                )
            else:
                gains[c] = sampled_volume(stretched[:kept], corner, rays, reaches)
    return result


cdef double sampled_volume(
    const double[:, ::1] points,
    const double[::1] corner,
    const double[:, ::1] rays,
    double[:, ::1] reaches,
) noexcept nogil:
    """An estimate of what the points leave undominated of the box from the origin to `corner`.

    `rays` has a column for each ray: the reciprocals of where it leaves the unit cube. The two rows
    of `reaches` are space for how far each ray gets before one point, and any point, dominates it.
    """
    cdef Py_ssize_t i, j, k, n_rays = rays.shape[1], n_obj = corner.shape[0]
    cdef double share, total = 0
    reaches[1, :] = 1
    for i in range(points.shape[0]):
        reaches[0, :] = 0
        for j in range(n_obj):
            share = points[i, j] / corner[j]
            for k in range(n_rays):
                reaches[0, k] = max(share * rays[j, k], reaches[0, k])
        for k in range(n_rays):
            reaches[1, k] = min(reaches[0, k], reaches[1, k])
    for k in range(n_rays):
        share = 1
        for j in range(n_obj):
            share *= reaches[1, k] * corner[j]
        total += share
    return total / n_rays


cdef inline bint narrow(
    const double[:, ::1] front, const double* point, double* limit
) noexcept nogil:
    """Lower `limit` to a box around all that the point alone dominates. Is there any such part?"""
    cdef Py_ssize_t i
    for i in range(front.shape[0]):
        if cut(&front[i, 0], front.shape[1], point, limit) == 0:
            return False
    return is_below(point, limit, front.shape[1])


cdef inline double shortfall(
    double level, const double* outcomes, const double[::1] chances
) noexcept nogil:
    """By how much the outcome is expected to be below a level, counting 0 where it is above."""
    cdef Py_ssize_t k
    cdef double total = 0
    for k in range(chances.shape[0]):
        total += chances[k] * max(level - outcomes[k], 0.0)
    return total
