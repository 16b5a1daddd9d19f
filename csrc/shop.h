/* Evaluates many orders of a flow shop at once, one in each SIMD lane.
 *
 * The orders are the neighbours that move one job to a block of consecutive places. They share the
 * head of the schedule, which is kept between calls, and they take the other jobs in nearly the
 * same order, so one load of a processing time serves all lanes. All processors get the same bits.
 */
#ifndef MOARCHIVE_SHOP_H
#define MOARCHIVE_SHOP_H

#include <stdint.h>

enum { SHOP_BLOCK = 32, SHOP_VECTOR_BYTES = 64 };
enum { SHOP_MAKESPAN, SHOP_FLOWTIME, SHOP_TARDINESS, SHOP_OBJECTIVES };
enum { SHOP_INSERT, SHOP_SWAP };

/* An instance and a current order. A time is a uint16_t or a double, as the kernel that is called
 * says. The caller owns the memory, and zeroes it at first. */
typedef struct {
    int n, m;          /* jobs and machines */
    int has_due;       /* whether the tardiness is wanted */
    const void *rows;  /* (n, m + 1) times: each job's processing times, and then its due date */
    double unit;       /* what a time of 1 stands for */
    double overdue;    /* tardiness that every order has, and that `rows` leaves out */
    int32_t *order;

    /* Row p is the state before position p. The caller lowers `known` when it changes `order`. */
    int known;          /* the last row that is up to date */
    void *heads;        /* (n + 1, m) times at which the machines fall free */
    double *head_sums;  /* (n + 1, 2) flow time and tardiness */

    void *columns;         /* (m + 1, n + SHOP_BLOCK) times: `rows` by position, for swaps */
    int32_t *column_jobs;  /* (n) one more than the job that each column holds */
    void *lanes;           /* room for m + 1 vectors of SHOP_VECTOR_BYTES */

    double weights[SHOP_OBJECTIVES];
    double values[SHOP_OBJECTIVES][SHOP_BLOCK]; /* the objectives for each place of the block */
    double costs[SHOP_BLOCK];                   /* their weighted sums */
} shop_state;

/* Fills `values` and `costs` for the job at `position`, inserted at or swapped with each of `count`
 * places from `first` on. Returns a bit for each place that costs at most `limit`. */
typedef uint32_t (*shop_moves)(shop_state *shop, int kind, int position, int first, int count,
                               double limit);

typedef struct {
    const char *name;
    shop_moves whole_moves; /* uint16_t: no schedule may outlast 65,535, and n is below 2^15 */
    shop_moves real_moves;  /* double */

    /* Appends each job in turn to a schedule whose machines fall free at `free_at`. Writes when the
     * job ends, and the weighted sum of its starts. `times` is (m, n), and n is whole blocks. */
    void (*append_each)(const float *times, int n, int m, const float *free_at,
                        const float *weights, float *ends, float *starts);
} shop_kernels;

/* The kernels that this processor can run, the fastest at rank 0; NULL past the last. */
const shop_kernels *shop_supported_kernels(int rank);

#endif
