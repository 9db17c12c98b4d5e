/* The one loop that uses threads. */
#pragma once

/* `thread` is below the thread count, and picks the task's scratch space. */
typedef void ParallelTask(void *context, int index, int thread);

/* Runs task(context, 0..count-1) in any order. Tasks must write to separate places, and
 * not wait for each other: the caller, who is thread 0, may be left to run them all. */
void parallel_for(int count, int threads, ParallelTask *task, void *context);

int parallel_default_threads(void);
