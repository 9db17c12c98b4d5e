/* Helper threads that share loops with the one thread that owns them. The owner can do every task
 * itself, so it never waits for a helper to arrive, only for one to finish what it has taken. */
#pragma once

#include <stdbool.h>

#include "base/parallel.h"

typedef struct Team Team;

/* Starts no thread yet. NULL when out of memory. */
Team *team_create(void);
void team_destroy(Team *team);
/* For the child of a fork, where the helpers do not exist. */
void team_abandon(Team *team);

/* As parallel_for, on at most MAX_THREADS, and on fewer if no more can start. */
void team_run(Team *team, int count, int threads, ParallelTask *task, void *context);
/* Whether this thread is within a task of some team, and so must not start a loop of its own. */
bool team_in_task(void);
