/* What OpenMP's settings ask of our threads. Its runtime starts none: see docs/architecture.md. */
#pragma once

#include <sched.h>
#include <stdbool.h>

/* OMP_NUM_THREADS, or the processors that the process may use; 1 in a build without OpenMP. */
int openmp_default_threads(void);
/* The most that a loop may use here: OMP_THREAD_LIMIT, or 1 within a host's parallel region. */
int openmp_thread_limit(void);
/* OMP_PROC_BIND pins the first thread to one place, and new threads would inherit that. Gives the
 * processors of all the places; false if threads are not bound. */
bool openmp_processors(cpu_set_t *processors);
