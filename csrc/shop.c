/* Compiles the flow shop's kernels for each width of vector, and chooses among them.
 *
 * They are written with the vector types of GCC and Clang. Other compilers get a single lane.
 */
#include "shop.h"

#include <stddef.h>
#include <string.h>

#include "boxes_simd.h"

#ifdef __GNUC__
#define VECTOR(bytes) __attribute__((vector_size(bytes)))
#define SELECT(type, mask, a, b) \
    ((type)(((__typeof__(mask))(a) & (mask)) | ((__typeof__(mask))(b) & ~(mask))))
#define CONVERT(type, a) __builtin_convertvector(a, type)
#else
#define VECTOR(bytes)
#define SELECT(type, mask, a, b) ((type)((mask) ? (a) : (b)))
#define CONVERT(type, a) ((type)(a))
#endif

static inline int lesser(int a, int b) { return a < b ? a : b; }
static inline int greater(int a, int b) { return a > b ? a : b; }

/* What the lanes do at a position of the order. */
enum step {
    SHARED,   /* all take the same job */
    INSERTED, /* one takes the moved job, those before it lag by a job, and those after do not */
    SWAPPED,  /* one takes the moved job, and the others the same job */
    VACATED   /* at the moved job's own position, each takes the job that it is swapped with */
};

#define FOR_TARGET(name) name##_portable
#define TARGET
#define BYTES 16
#define MAXIMUM(type, suffix, a, b) SELECT(type, (a) > (b), a, b)
#include "shop_kernels.h"

#if defined(BOX_X86) && defined(__GNUC__)
#define SHOP_X86 1
typedef __m256i shop_256epu16;
typedef __m256 shop_256ps;
typedef __m256d shop_256pd;
typedef __m512i shop_512epu16;
typedef __m512 shop_512ps;
typedef __m512d shop_512pd;

#define FOR_TARGET(name) name##_avx2
#define TARGET BOX_TARGET("avx2")
#define BYTES 32
#define MAXIMUM(type, suffix, a, b) \
    ((type)_mm256_max_##suffix((shop_256##suffix)(a), (shop_256##suffix)(b)))
#include "shop_kernels.h"

#define FOR_TARGET(name) name##_avx512
#define TARGET BOX_TARGET("avx512f,avx512bw")
#define BYTES 64
#define MAXIMUM(type, suffix, a, b) \
    ((type)_mm512_max_##suffix((shop_512##suffix)(a), (shop_512##suffix)(b)))
#include "shop_kernels.h"
#endif

#define KERNELS(target) {#target, moves_whole_##target, moves_real_##target, append_each_##target}

const shop_kernels *shop_supported_kernels(int rank) {
    static const shop_kernels portable = KERNELS(portable);
#ifdef SHOP_X86
    static const shop_kernels avx2 = KERNELS(avx2), avx512 = KERNELS(avx512);
    if (__builtin_cpu_supports("avx512bw") && rank-- == 0) return &avx512;
    if (__builtin_cpu_supports("avx2") && rank-- == 0) return &avx2;
#endif
    return rank == 0 ? &portable : NULL;
}
