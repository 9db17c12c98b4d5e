#include "base/parallel.h"

#ifdef _OPENMP
#include <omp.h>
#endif

#include "base/limits.h"

void parallel_for(int count, int threads, ParallelTask *task, void *context) {
#ifdef _OPENMP
    if (threads > 1 && count > 1) {
#pragma omp parallel for num_threads(threads) schedule(static)
        for (int index = 0; index < count; index++)
            task(context, index, omp_get_thread_num());
        return;
    }
#endif
    (void)threads;
    for (int index = 0; index < count; index++)
        task(context, index, 0);
}

int parallel_default_threads(void) {
#ifdef _OPENMP
    /* The loops here are short: more threads than this only spin. */
    return min_int(omp_get_max_threads(), 16);
#else
    return 1;
#endif
}
