#include "base/pool.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { ALIGNMENT = 64 };

struct PoolBlock {
    struct PoolBlock *next;
};

void *pool_take(Pool *pool, size_t count, size_t size) {
    const size_t header = sizeof(struct PoolBlock) + ALIGNMENT;
    /* calloc leaves large blocks untouched, so unused workspace costs nothing. */
    struct PoolBlock *block =
        count > (SIZE_MAX - header) / size ? NULL : calloc(1, header + count * size);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->next = pool->blocks;
    pool->blocks = block;
    char *start = (char *)(block + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT;
}

void pool_finish(Pool *pool) {
    /* The pool may itself live in one of its blocks. */
    struct PoolBlock *block = pool->blocks;
    *pool = (Pool){0};
    while (block) {
        struct PoolBlock *next = block->next;
        free(block);
        block = next;
    }
}

static double container_limit(void) {
    char line[32] = "";
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "r");
    if (!file)
        return INFINITY;
    const double bytes = fgets(line, sizeof line, file) ? (double)strtoull(line, NULL, 10) : 0;
    fclose(file);
    return bytes > 0 ? bytes : INFINITY;
}

static double process_limit(int resource) {
    struct rlimit limit;
    const bool capped = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return capped ? (double)limit.rlim_cur : INFINITY;
}

double memory_budget(void) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double process = fmin(process_limit(RLIMIT_AS), process_limit(RLIMIT_DATA));
    return 0.75 * fmin(fmin(physical, container_limit()), process);
}
