/* Allocations that are freed together. Make several, then check `failed` once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/limits.h"

typedef struct {
    struct PoolBlock *blocks;
    char *spare; /* the unused end of the newest arena */
    size_t spare_bytes, total;
    bool failed;
} Pool;

/* Zeroed and aligned to a cache line; NULL, and `failed` set, when memory runs out. */
void *pool_take(Pool *pool, size_t count, size_t size);
void pool_finish(Pool *pool);

static inline double *pool_doubles(Pool *pool, size_t count) {
    return pool_take(pool, count, sizeof(double));
}

static inline Lanes *pool_lanes(Pool *pool, size_t count) {
    return pool_take(pool, count, sizeof(Lanes));
}

/* Bytes that a solve may plan to use: the least of the machine's, the cgroup's and the process's
 * limits. */
double memory_budget(void);
