#include "base/team.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/limits.h"
#include "base/openmp.h"
#include "base/patience.h"
#include "base/pool.h"

enum { CACHE_LINE = 64, STACK_BYTES = 4 << 20 };

/* In seconds. A few times what it costs to sleep and be woken, and far less than a time slice. */
static const double SPIN = 200e-6;
/* In seconds. About a time slice, after which the scheduler may have found another core. */
static const double STEP_ASIDE = 2e-3;
/* Seconds until we try again to start a thread that could not start. */
static const double RETRY = 1;
/* Stacks count against an address-space limit, and must leave the solve its room. */
static const double STACKS_IN_BUDGET = 0.125;

/* The gate is one word, so that a helper joins a loop or misses it whole. From the low end: the
 * helpers inside, the threads admitted (0 once closed), whether the owner sleeps, the loop. */
static const uint64_t ONE_INSIDE = 1, ONE_ADMITTED = 1 << 12, FIELD = (1 << 12) - 1,
                      OWNER_ASLEEP = 1 << 24, ONE_LOOP = 1 << 25;

/* Each thread starts on the same run of tasks in every loop, whose data its cache still holds. */
typedef struct {
    _Alignas(CACHE_LINE) atomic_uint next;
    unsigned end;
} Share;

typedef struct {
    Team *team;
    int number;
    pthread_t thread;
    sem_t wake;
    atomic_bool parked;
} Helper;

struct Team {
    _Alignas(CACHE_LINE) _Atomic uint64_t gate;
    ParallelTask *task; /* these three change only while no helper is inside */
    void *context;
    int threads;
    atomic_int owner_core;
    _Atomic double closed_at;
    atomic_bool stopping;
    _Alignas(CACHE_LINE) sem_t emptied;
    int size; /* with the owner, who is number 0 */
    double retry_at;
    Share share[MAX_THREADS];
    Helper helper[MAX_THREADS];
};

static _Thread_local bool in_task;

static int inside(uint64_t gate) {
    return (int)(gate / ONE_INSIDE & FIELD);
}

static int admitted(uint64_t gate) {
    return (int)(gate / ONE_ADMITTED & FIELD);
}

static void relax(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
}

static void await_post(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR)
        continue;
}

/* Its own share first, then what the others have not reached. */
static void take_tasks(Team *team, int number) {
    const int threads = team->threads;
    ParallelTask *task = team->task;
    void *context = team->context;
    in_task = true;
    for (int i = 0; i < threads; i++) {
        Share *share = &team->share[(number + i) % threads];
        while (atomic_load_explicit(&share->next, memory_order_relaxed) < share->end) {
            const unsigned index = atomic_fetch_add_explicit(&share->next, 1, memory_order_relaxed);
            if (index < share->end)
                task(context, (int)index, number);
        }
    }
    in_task = false;
}

bool team_in_task(void) {
    return in_task;
}

/* What only a helper's own thread touches. */
typedef struct {
    Helper *helper;
    uint64_t last_loop;
    Patience patience;
    double ran;      /* processor time, when it was last judged */
    double off_core; /* the clock less processor time, when it last woke or was judged */
} Shift;

static double processor_seconds(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

static void note_waking(Shift *shift) {
    shift->off_core = clock_seconds() - processor_seconds();
}

static bool is_invited(const Shift *shift, uint64_t gate) {
    return shift->helper->number < admitted(gate) && gate / ONE_LOOP != shift->last_loop;
}

static void park(Shift *shift) {
    Helper *helper = shift->helper;
    helper->parked = true;
    /* A loop that opened just now may have missed the flag. Whoever clears it settles the post. */
    if (!is_invited(shift, helper->team->gate) || !atomic_exchange(&helper->parked, false))
        await_post(&helper->wake);
    note_waking(shift);
}

/* Unlike parking, this is not ended by a new loop, only by the end of the team. */
static void rest(Shift *shift, double seconds) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    const long long nanoseconds = until.tv_nsec + (long long)(1e9 * seconds);
    until.tv_sec += (time_t)(nanoseconds / 1000000000);
    until.tv_nsec = (long)(nanoseconds % 1000000000);
    sem_timedwait(&shift->helper->wake, &until);
    note_waking(shift);
}

/* False when the team ends. */
static bool enter_next_loop(Shift *shift) {
    Team *team = shift->helper->team;
    uint64_t passed_over = 0;
    double deadline = clock_seconds() + SPIN;
    while (!team->stopping) {
        uint64_t gate = team->gate;
        if (!is_invited(shift, gate)) {
            relax();
            if (clock_seconds() > deadline) {
                park(shift);
                deadline = clock_seconds() + SPIN;
            }
        } else if (gate / ONE_LOOP != passed_over && sched_getcpu() == team->owner_core) {
            /* Here it could only take the owner's turn, unless the loop proves a long one. */
            passed_over = gate / ONE_LOOP;
            rest(shift, STEP_ASIDE);
        } else if (atomic_compare_exchange_weak(&team->gate, &gate, gate + ONE_INSIDE)) {
            shift->last_loop = gate / ONE_LOOP;
            return true;
        }
    }
    return false;
}

/* Returns the seconds for which it kept the owner waiting, if that was long enough to sleep. */
static double leave_loop(Team *team) {
    const uint64_t gate = atomic_fetch_sub(&team->gate, ONE_INSIDE);
    if (!(gate & OWNER_ASLEEP))
        return 0;
    const double delay = clock_seconds() - team->closed_at;
    if (inside(gate) == 1)
        sem_post(&team->emptied);
    return delay;
}

/* A long task is no fault: only the part of the delay spent without a core counts. */
static void answer_for(Shift *shift, double delay) {
    const double ran = processor_seconds(), off_core = clock_seconds() - ran;
    const double harm = fmax(0, fmin(delay, off_core - shift->off_core));
    const double seconds = patience_rest(&shift->patience, ran - shift->ran, harm);
    shift->ran = ran;
    shift->off_core = off_core;
    if (seconds > 0)
        rest(shift, seconds);
}

static void *help(void *argument) {
    Shift shift = {.helper = argument};
    Team *team = shift.helper->team;
    cpu_set_t processors;
    if (openmp_processors(&processors))
        sched_setaffinity(0, sizeof processors, &processors);
    note_waking(&shift);
    while (enter_next_loop(&shift)) {
        take_tasks(team, shift.helper->number);
        const double delay = leave_loop(team);
        if (delay > 0)
            answer_for(&shift, delay);
    }
    return NULL;
}

/* Signals are for the host's own threads, except those that a fault in a task raises. */
static bool start_thread(Helper *helper) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    sigset_t blocked, previous;
    sigfillset(&blocked);
    for (int i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_sigmask(SIG_BLOCK, &blocked, &previous);
    const bool started = pthread_create(&helper->thread, &attributes, help, helper) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

static void grow(Team *team, int size) {
    if (team->size >= size || clock_seconds() < team->retry_at)
        return;
    const double room = STACKS_IN_BUDGET * memory_budget() / STACK_BYTES;
    for (; team->size < size && team->size <= room; team->size++) {
        Helper *helper = &team->helper[team->size];
        *helper = (Helper){.team = team, .number = team->size};
        sem_init(&helper->wake, 0, 0);
        if (!start_thread(helper)) {
            sem_destroy(&helper->wake);
            break;
        }
    }
    if (team->size < size)
        team->retry_at = clock_seconds() + RETRY;
}

static void open_loop(Team *team) {
    atomic_store_explicit(&team->owner_core, sched_getcpu(), memory_order_relaxed);
    team->gate = (team->gate / ONE_LOOP + 1) * ONE_LOOP + (uint64_t)team->threads * ONE_ADMITTED;
    for (int number = 1; number < team->threads; number++) {
        Helper *helper = &team->helper[number];
        if (helper->parked && atomic_exchange(&helper->parked, false))
            sem_post(&helper->wake);
    }
}

static void close_loop(Team *team) {
    if (!inside(atomic_fetch_and(&team->gate, ~(FIELD * ONE_ADMITTED))))
        return;
    const double closed_at = clock_seconds();
    while (inside(team->gate) && clock_seconds() < closed_at + SPIN)
        relax();
    if (!inside(team->gate))
        return;
    team->closed_at = closed_at;
    if (inside(atomic_fetch_or(&team->gate, OWNER_ASLEEP)))
        await_post(&team->emptied);
}

void team_run(Team *team, int count, int threads, ParallelTask *task, void *context) {
    grow(team, threads);
    team->task = task;
    team->context = context;
    team->threads = threads = min_int(threads, team->size);
    /* Rounded up, so that the owner, who starts first, gets the odd task. */
    unsigned start = 0;
    for (int number = 0; number < threads; number++) {
        Share *share = &team->share[number];
        atomic_store_explicit(&share->next, start, memory_order_relaxed);
        start = share->end = (unsigned)(((int64_t)count * (number + 1) + threads - 1) / threads);
    }
    open_loop(team);
    take_tasks(team, 0);
    close_loop(team);
}

Team *team_create(void) {
    Team *team = aligned_alloc(_Alignof(Team), sizeof *team);
    if (!team)
        return NULL;
    memset(team, 0, sizeof *team);
    team->size = 1;
    sem_init(&team->emptied, 0, 0);
    return team;
}

void team_destroy(Team *team) {
    team->stopping = true;
    for (int number = 1; number < team->size; number++)
        sem_post(&team->helper[number].wake);
    for (int number = 1; number < team->size; number++) {
        pthread_join(team->helper[number].thread, NULL);
        sem_destroy(&team->helper[number].wake);
    }
    sem_destroy(&team->emptied);
    free(team);
}

void team_abandon(Team *team) {
    free(team);
}
