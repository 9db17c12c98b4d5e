#include "base/parallel.h"

#include <pthread.h>

#include "base/limits.h"
#include "base/openmp.h"
#include "base/team.h"

/* The loops here are short: more threads than this only spin. */
enum { MOST_DEFAULT_THREADS = 16 };

/* Each calling thread has a team of its own, which ends with it. */
static pthread_key_t team_key;
static bool has_team_key;

static void end_team(void *team) {
    team_destroy(team);
}

static void forget_team_in_child(void) {
    team_abandon(pthread_getspecific(team_key));
    pthread_setspecific(team_key, NULL);
}

static void create_team_key(void) {
    has_team_key = pthread_key_create(&team_key, end_team) == 0 &&
                   pthread_atfork(NULL, NULL, forget_team_in_child) == 0;
}

static Team *own_team(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_team_key);
    if (!has_team_key)
        return NULL;
    Team *team = pthread_getspecific(team_key);
    if (!team && (team = team_create()) && pthread_setspecific(team_key, team) != 0) {
        team_destroy(team);
        return NULL;
    }
    return team;
}

void parallel_for(int count, int threads, ParallelTask *task, void *context) {
    threads = team_in_task() ? 1 : min_int(min_int(threads, count), MAX_THREADS);
    if (threads > 1)
        threads = min_int(threads, openmp_thread_limit());
    Team *team = threads > 1 ? own_team() : NULL;
    if (team) {
        team_run(team, count, threads, task, context);
        return;
    }
    for (int index = 0; index < count; index++)
        task(context, index, 0);
}

int parallel_default_threads(void) {
    return min_int(openmp_default_threads(), MOST_DEFAULT_THREADS);
}
