/* A solve is matrix products, scalar code and passes over memory, and so is the unit. Changing any
 * of this changes every target. */
#include "reference.h"

#include <pthread.h>
#include <sys/mman.h>

#include "base/clock.h"
#include "support/games.h"

enum { ROUNDS = 7, UNITS_A_ROUND = 10 };
/* Of a round, products take half, and the scalar steps and the passes a quarter each. */
enum { PRODUCTS = 1000, SCALAR_STEPS = 250000, PASSES = 6 };
enum { SIDE = 64, ROWS = 4, SWEPT = 1 << 21 };

typedef struct {
    double a[SIDE][SIDE], b[SIDE][SIDE], c[SIDE][SIDE], swept[SWEPT];
} Work;

/* c += a b, by blocks of ROWS rows and two vectors, which stay in registers. */
#define DEFINE_PRODUCT(name, lanes)                                                                \
    static void name(Work *work) {                                                                 \
        typedef double Vector __attribute__((vector_size(8 * (lanes)), may_alias));                \
        for (int i = 0; i < SIDE; i += ROWS)                                                       \
            for (int j = 0; j < SIDE; j += 2 * (lanes)) {                                          \
                Vector sum[ROWS][2] = {0};                                                         \
                for (int k = 0; k < SIDE; k++)                                                     \
                    for (int r = 0; r < ROWS; r++)                                                 \
                        for (int v = 0; v < 2; v++)                                                \
                            sum[r][v] += work->a[i + r][k] * ((Vector *)&work->b[k][j])[v];        \
                for (int r = 0; r < ROWS; r++)                                                     \
                    for (int v = 0; v < 2; v++)                                                    \
                        ((Vector *)&work->c[i + r][j])[v] += sum[r][v];                            \
            }                                                                                      \
    }

DEFINE_PRODUCT(product_plain, 2)
#ifdef __x86_64__
__attribute__((target("avx2"))) DEFINE_PRODUCT(product_avx2, 4) __attribute__((target("avx512f")))
DEFINE_PRODUCT(product_avx512, 8)
#endif

    static void product(Work *work) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f"))
        product_avx512(work);
    else if (__builtin_cpu_supports("avx2"))
        product_avx2(work);
    else
#endif
        product_plain(work);
}

static double scalar_steps(double x) {
    for (int i = 0; i < SCALAR_STEPS; i++)
        x = sqrt(x + i) / (1 + x);
    return x;
}

static void *run_round(void *context) {
    Work *work = context;
    for (int i = 0; i < PRODUCTS; i++)
        product(work);
    const double shift = scalar_steps(work->c[0][0]);
    for (int pass = 0; pass < PASSES; pass++) {
        for (int i = 0; i < SWEPT; i++)
            work->swept[i] += shift;
        __asm__ volatile("" ::: "memory"); /* or the passes could be merged */
    }
    return NULL;
}

/* Mapped, to leave the allocator and the resident memory as they were. */
static Work *work_create(void) {
    Work *work =
        mmap(NULL, sizeof *work, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(work != MAP_FAILED);
    for (int i = 0; i < SIDE; i++)
        for (int j = 0; j < SIDE; j++)
            work->a[i][j] = work->b[i][j] = 1.0 / (1 + i + j);
    return work;
}

/* The best round, so that a disturbance never makes a target easier. */
double unit_seconds(int threads) {
    Work *own = work_create(), *other = work_create();
    double best = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        pthread_t helper;
        const double start = clock_seconds();
        if (threads > 1)
            require(pthread_create(&helper, NULL, run_round, other) == 0);
        run_round(own);
        if (threads > 1)
            pthread_join(helper, NULL);
        best = fmin(best, clock_seconds() - start);
    }
    munmap(own, sizeof *own);
    munmap(other, sizeof *other);
    return best / UNITS_A_ROUND;
}
