/* The flow shop's kernels for one width of vector. shop.c defines the macros each time. */

#define NAMED(name) FOR_TARGET(name##_whole)
#define TIME uint16_t
#define SUM int32_t
#define INDEX int16_t
#define LATER(a, b) MAXIMUM(Times, epu16, a, b)
#include "shop_moves.h"

#define NAMED(name) FOR_TARGET(name##_real)
#define TIME double
#define SUM double
#define INDEX int64_t
#define LATER(a, b) MAXIMUM(Times, pd, a, b)
#include "shop_moves.h"

TARGET static void FOR_TARGET(append_each)(const float *times, int n, int m, const float *free_at,
                                           const float *weights, float *ends, float *starts) {
    typedef float Floats VECTOR(BYTES);
    enum { LANES = sizeof(Floats) / sizeof(float) };
    const Floats zero = {0};
    for (int job = 0; job < n; job += 2 * LANES) { /* two vectors, whose latencies overlap */
        Floats ready[2] = {zero, zero}, sum[2] = {zero, zero}, time;
        for (int k = 0; k < m; k++) {
            const Floats machine = free_at[k] - zero;
            for (int half = 0; half < 2; half++) {
                const Floats start = MAXIMUM(Floats, ps, ready[half], machine);
                memcpy(&time, times + (size_t)k * n + job + half * LANES, sizeof time);
                sum[half] += weights[k] * start;
                ready[half] = start + time;
            }
        }
        memcpy(ends + job, ready, sizeof ready);
        memcpy(starts + job, sum, sizeof sum);
    }
}

#undef FOR_TARGET
#undef TARGET
#undef BYTES
#undef MAXIMUM
