#include "base/pool.h"

#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/cgroup.h"

enum { ALIGNMENT = 64, HUGE_PAGE = 2 * 1024 * 1024, ARENA_BYTES = 4 * HUGE_PAGE };

/* Page faults can be half the time of a short solve, so a pool that has grown this large goes on
 * in arenas of huge pages. AddressSanitizer needs every allocation to itself. */
#ifdef CHEBNASH_SANITIZED
static const size_t SMALL_POOL_BYTES = SIZE_MAX;
static const bool USES_RESERVE = false;
#else
static const size_t SMALL_POOL_BYTES = 1000000;
static const bool USES_RESERVE = true;
#endif

struct PoolBlock {
    struct PoolBlock *next;
    void *mapping; /* NULL if the memory follows this header */
    size_t mapped;
    bool reserved;
    atomic_bool released;    /* of a reserved block, */
    struct PoolBlock *below; /* and its neighbour in the reserve */
};

/* Small pools share a stack of huge pages, so that a process's first solve faults in two pages and
 * not hundreds. Nobody waits for it: when it is busy or full, the heap serves. */
enum { RESERVE_BYTES = 2 * HUGE_PAGE };
static struct {
    atomic_bool busy;
    struct PoolBlock *top;
    size_t used, dirty;
    char *start;
    char memory[RESERVE_BYTES + HUGE_PAGE];
} reserve;

static char *align_up(char *address, size_t alignment) {
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

static void prefer_huge_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    madvise(start, bytes, MADV_HUGEPAGE);
#else
    (void)start;
    (void)bytes;
#endif
}

static struct PoolBlock *take_from_reserve(size_t bytes) {
    if (!USES_RESERVE || atomic_exchange(&reserve.busy, true))
        return NULL;
    if (!reserve.start) {
        reserve.start = align_up(reserve.memory, HUGE_PAGE);
        prefer_huge_pages(reserve.start, RESERVE_BYTES);
    }
    for (; reserve.top && reserve.top->released; reserve.top = reserve.top->below)
        reserve.used = (size_t)((char *)reserve.top - reserve.start);
    struct PoolBlock *block = NULL;
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes <= RESERVE_BYTES - reserve.used) {
        const size_t dirty = reserve.dirty - reserve.used;
        block = memset(reserve.start + reserve.used, 0, bytes < dirty ? bytes : dirty);
        block->reserved = true;
        block->below = reserve.top;
        reserve.top = block;
        reserve.used += bytes;
        reserve.dirty += bytes > dirty ? bytes - dirty : 0;
    }
    atomic_store_explicit(&reserve.busy, false, memory_order_release);
    return block;
}

static char *add_block(Pool *pool, size_t bytes) {
    bytes += sizeof(struct PoolBlock) + ALIGNMENT;
    struct PoolBlock *block = take_from_reserve(bytes);
    if (!block)
        block = calloc(1, bytes);
    if (!block)
        return NULL;
    block->next = pool->blocks;
    pool->blocks = block;
    return align_up((char *)(block + 1), ALIGNMENT);
}

/* Pages that are never touched cost nothing. */
static char *add_arena(Pool *pool, size_t bytes) {
    if (!add_block(pool, 0))
        return NULL;
    void *mapping =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    pool->blocks->mapping = mapping;
    pool->blocks->mapped = bytes + HUGE_PAGE;
    prefer_huge_pages(mapping, bytes + HUGE_PAGE);
    return align_up(mapping, HUGE_PAGE);
}

static char *take_from_arena(Pool *pool, size_t bytes) {
    /* The extra line keeps arrays of equal size from competing for the same cache sets. */
    bytes = (bytes / ALIGNMENT + 2) * ALIGNMENT;
    if (bytes > pool->spare_bytes) {
        const size_t size = bytes > ARENA_BYTES ? bytes : ARENA_BYTES;
        pool->spare = add_arena(pool, size);
        pool->spare_bytes = pool->spare ? size : 0;
    }
    char *start = pool->spare;
    if (start) {
        pool->spare += bytes;
        pool->spare_bytes -= bytes;
    }
    return start;
}

void *pool_take(Pool *pool, size_t count, size_t size) {
    void *memory = NULL;
    if (count <= SIZE_MAX / 2 / size) {
        pool->total += count * size;
        memory = pool->total <= SMALL_POOL_BYTES ? add_block(pool, count * size)
                                                 : take_from_arena(pool, count * size);
    }
    pool->failed |= !memory;
    return memory;
}

void pool_finish(Pool *pool) {
    while (pool->blocks) {
        struct PoolBlock *block = pool->blocks;
        pool->blocks = block->next;
        if (block->mapping)
            munmap(block->mapping, block->mapped);
        if (block->reserved)
            atomic_store_explicit(&block->released, true, memory_order_release);
        else
            free(block);
    }
    *pool = (Pool){0};
}

static double process_limit(int resource) {
    struct rlimit limit;
    const bool capped = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return capped ? (double)limit.rlim_cur : INFINITY;
}

double memory_budget(void) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double process = fmin(process_limit(RLIMIT_AS), process_limit(RLIMIT_DATA));
    return 0.75 * fmin(fmin(physical, cgroup_memory_limit("")), process);
}
