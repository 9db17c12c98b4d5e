#include "approx/kernels.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

extern const Kernels kernels_plain, kernels_avx2, kernels_avx512;

int kernels_available(const Kernels *sets[3]) {
    int count = 0;
    sets[count++] = &kernels_plain;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        sets[count++] = &kernels_avx2;
    if (count == 2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        sets[count++] = &kernels_avx512;
#endif
    return count;
}

static const Kernels *choose(void) {
    const Kernels *sets[3];
    const int count = kernels_available(sets);
    const char *wanted = getenv("CHEBNASH_KERNELS");
    for (int i = 0; wanted && i < count; i++)
        if (strcmp(wanted, sets[i]->name) == 0)
            return sets[i];
    return sets[count - 1];
}

const Kernels *kernels(void) {
    static const Kernels *_Atomic chosen;
    const Kernels *set = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (!set) {
        set = choose();
        atomic_store_explicit(&chosen, set, memory_order_relaxed);
    }
    return set;
}
