#include "approx/transform.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/limits.h"

struct Transform {
    fftw_plan plan;
    int interleaved;
    size_t terms;
    double scale[]; /* REDFT00 is unnormalised */
};

/* Only FFTW's execute calls are thread-safe. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

static void lock_planner(void) {
    pthread_mutex_lock(&planner_lock);
}

static void unlock_planner(void) {
    pthread_mutex_unlock(&planner_lock);
}

/* On loading, because by our first plan the host may be in the middle of one. */
__attribute__((constructor)) static void guard_planner(void) {
#ifndef CHEBNASH_PRIVATE_FFTW
    fftw_make_planner_thread_safe();
#endif
    /* A child must not inherit a plan half made, or a lock that nobody will release. */
    pthread_atfork(lock_planner, unlock_planner, unlock_planner);
}

Transform *transform_create(int dims, const int *size, int interleaved) {
    size_t terms = 1;
    fftw_r2r_kind kinds[MAX_DIMS];
    for (int k = 0; k < dims; k++) {
        terms *= (size_t)size[k];
        kinds[k] = FFTW_REDFT00;
    }
    Transform *transform = malloc(sizeof *transform + terms * sizeof(double));
    if (!transform)
        return NULL;
    transform->interleaved = interleaved;
    transform->terms = terms;
    for (size_t term = 0; term < terms; term++) {
        transform->scale[term] = 1;
        size_t rest = term;
        for (int k = dims - 1; k >= 0; rest /= (size_t)size[k--]) {
            const int l = (int)(rest % (size_t)size[k]);
            transform->scale[term] *= (l == 0 || l == size[k] - 1 ? 0.5 : 1) / (size[k] - 1);
        }
    }
    /* FFTW_ESTIMATE never touches the array, and plans the same way in every run. */
    double *array = transform->scale;
    lock_planner();
    transform->plan =
        fftw_plan_many_r2r(dims, size, interleaved, array, NULL, interleaved, 1, array, NULL,
                           interleaved, 1, kinds, FFTW_ESTIMATE | FFTW_UNALIGNED);
    unlock_planner();
    if (transform->plan)
        return transform;
    free(transform);
    return NULL;
}

void transform_destroy(Transform *transform) {
    if (!transform)
        return;
    lock_planner();
    fftw_destroy_plan(transform->plan);
    unlock_planner();
    free(transform);
}

void transform_apply(const Transform *transform, double *data) {
    fftw_execute_r2r(transform->plan, data, data);
    for (size_t term = 0; term < transform->terms; term++)
        for (int j = 0; j < transform->interleaved; j++)
            *data++ *= transform->scale[term];
}
