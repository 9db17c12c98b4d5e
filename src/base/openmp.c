#include "base/openmp.h"

#include "base/limits.h"

#ifdef _OPENMP
#include <omp.h>

int openmp_default_threads(void) {
    return omp_get_max_threads();
}

int openmp_thread_limit(void) {
    return omp_get_active_level() < omp_get_max_active_levels() ? omp_get_thread_limit() : 1;
}

bool openmp_processors(cpu_set_t *processors) {
    CPU_ZERO(processors);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            return false;
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < count; i++)
            CPU_SET(ids[i], processors);
    }
    return omp_get_proc_bind() != omp_proc_bind_false && CPU_COUNT(processors) > 0;
}

#else

int openmp_default_threads(void) {
    return 1;
}

int openmp_thread_limit(void) {
    return MAX_THREADS;
}

bool openmp_processors(cpu_set_t *processors) {
    CPU_ZERO(processors);
    return false;
}

#endif
