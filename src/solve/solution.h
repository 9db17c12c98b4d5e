/* A solved game, and everything that is reported about it. Read-only once returned, and shared
 * between threads by counting references. */
#pragma once

#include "method/answer.h"
#include "simulate/distribution.h"
#include "simulate/path.h"
#include "simulate/rests.h"
#include "solve/planner.h"
#include "solve/verdict.h"

enum { MAX_WARNINGS = 8, MAX_RESTARTS = 41 };

/* What a leader who committed at time 0 would gain by a new plan at a later time, discounted to
 * that time. NaN where no new plan was found. */
typedef struct {
    double time, gain, error;
} Restart;

typedef struct {
    atomic_int references;
    Game game;
    Model *model;    /* with the game's own players */
    Model *deciders; /* the same, or the planner's */
    Plan plan;
    Attempt attempt;
    double seconds; /* of the solve with its set-up, without simulating */

    /* The rest is NaN or empty unless the solve converged. Arrays are by the game's own players. */
    double residual[MAX_DIMS], off_grid[MAX_DIMS], welfare[MAX_DIMS];
    Errors errors;
    double error; /* the largest of them */
    Point size;   /* what they are relative to: a figure is known to its error times its size */
    ErrorsBySource by_source;
    Sensitivity sensitivity;
    Trust trust;
    bool provisional; /* it was asked for quickly, and a full solve would go on to sharpen it */
    char
        advice[MESSAGE_SIZE]; /* the next step, as a clause; "" if the answer is as good as asked */
    bool kinked;              /* some control meets a bound inside the box */
    bool settles;
    double steady_state[MAX_DIMS], steady_control[MAX_DIMS];
    Box window; /* to draw and search on; the box that was solved on may be far wider */
    Rests rests;
    int restarts;
    Restart restart[MAX_RESTARTS];
    LongRun distribution;
    PathSettings path_asked;
    Path path;
    double end_state[MAX_DIMS],
        end_control[MAX_DIMS]; /* of a game with an end and no chance, which never `settles` */
    double point_time;
    int point_regime, point_count;
    Point *points; /* controls and values are NaN at one that failed, and a warning says why */

    int warnings;
    char warning[MAX_WARNINGS][MESSAGE_SIZE];
    Pool pool;
} Solution;

Solution *solution_retain(Solution *solution);
void solution_release(Solution *solution);

static inline bool solution_converged(const Solution *solution) {
    return solution && solution->attempt.outcome == OUTCOME_CONVERGED;
}

static inline const Concept *solution_concept(const Solution *solution) {
    return game_concept(&solution->game);
}

/* The path, showing the sample of that number if chance has a say; the pool holds that sample. Out
 * of memory, it shows the first. */
Path solution_path_with_sample(const Solution *solution, int number, Pool *pool);

/* Counts a further error from that source in the verdict. */
void solution_add_error(Solution *solution, SourceKind source, Errors errors);
void solution_warn(Solution *solution, const char *format, ...) PRINTF_LIKE(2, 3);
/* "converged", "diverged", "left-box" and so on. */
const char *outcome_name(Outcome outcome);

static inline int solution_digits(const Solution *solution) {
    return error_digits(solution->error);
}

/* Whether it converged, and reached `solver.digits` if that was given. */
static inline bool solution_meets_demand(const Solution *solution) {
    return solution_converged(solution) &&
           !(solution_digits(solution) < solution->plan.asked.digits);
}

static inline NumberText solution_accuracy(const Solution *solution) {
    return digits_in_words(solution_digits(solution));
}
