#include "solve/solve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/parallel.h"
#include "model/create.h"
#include "solve/appraise.h"

static bool check_states(const Solution *solution, Error *error) {
    const Model *model = solution->model;
    const bool boxed = method_has_grid(solution->plan.method);
    bool sound = model->ops->admits(model, "simulation.initial", model->initial, boxed, error);
    for (int i = 0; sound && i < solution->point_count; i++)
        sound = model->ops->admits(model, "a point asked about", solution->points[i].state, boxed,
                                   error);
    return sound;
}

/* The discrete game itself makes no sense if transport and decay overshoot at every step. */
static bool check_step(Solution *solution) {
    const Model *model = solution->model;
    const double step = solution->plan.step;
    if (!model->ops->expand || step == 0)
        return true;
    LinearQuadratic game;
    double fastest = 0, slowest = 0;
    model->ops->expand(model, model->state_scale, &game);
    for (int r = 0; r < model->states; r++)
        fastest = fmax(fastest, -game.drift[r * (model->states + 1)]);
    const double limit =
        step * fastest <= 1 ? INFINITY : euler_stable_step(model->states, game.drift, &slowest);
    if (step < limit)
        return true;
    attempt_end(&solution->attempt, OUTCOME_UNSTABLE_STEP,
                "the step %s is unstable for borders and decay this strong; set solver.step below "
                "%s, and well below for a smooth path",
                number_fit(step, 8).text, number_fit(limit, 6).text);
    return false;
}

static void find_rules(const Solution *solution, const Request *request, const Monitor *monitor,
                       Trial *trial) {
    const Model *model = solution->model;
    if (!method_has_grid(trial->plan.method)) {
        trial->plan.method->run(
            &(Problem){model, solution->deciders, model->initial, .monitor = monitor}, &trial->plan,
            &trial->attempt);
        return;
    }
    double reach[MAX_DIMS];
    for (int k = 0; k < model->states; k++) {
        reach[k] = model->initial[k];
        for (int i = 0; i < solution->point_count; i++)
            reach[k] = fmax(reach[k], solution->points[i].state[k]);
    }
    search_grids(&(GridProblem){solution->deciders, reach,
                                request->warm ? &request->warm->attempt : NULL, monitor},
                 trial);
}

/* Solves again while the path shows the tolerances to have been too loose. */
static void run_method(Solution *solution, const Request *request, const Monitor *monitor) {
    enum { MAX_RESCALINGS = 4 };
    const Plan first = solution->plan;
    bool again = true;
    for (int round = 0; again; round++) {
        const double start = clock_seconds();
        rules_destroy(solution->attempt.rules);
        solution->attempt = (Attempt){0};
        if (!check_step(solution))
            return;
        Trial trial = {.plan = first};
        find_rules(solution, request, monitor, &trial);
        solution->plan = trial.plan;
        solution->attempt = trial.attempt;
        solution->seconds += clock_seconds() - start;
        again = !trial.attempt.outcome &&
                appraise(solution, &trial, (Appraisal){!request->skip_path, round < MAX_RESCALINGS},
                         monitor);
    }
}

static bool run_methods(Solution *solution, const Request *request, const Monitor *monitor,
                        Error *error) {
    if (!check_states(solution, error))
        return false;
    run_method(solution, request, monitor);
    const Outcome outcome = solution->attempt.outcome;
    if ((outcome == OUTCOME_BOUND_BINDS || outcome == OUTCOME_DIVERGED) &&
        plan_may_fall_back(&solution->plan)) {
        if (!plan_fall_back(solution->deciders, &solution->plan, error) ||
            !check_states(solution, error))
            return false;
        run_method(solution, request, monitor);
    }
    appraise_conclude(solution);
    return solution->attempt.outcome != OUTCOME_NO_MEMORY || fail_memory(error);
}

static bool set_up(Solution *solution, const Request *request, Error *error) {
    const Game *game = &solution->game;
    solution->path_asked =
        (PathSettings){game_setting(game, SETTING_HORIZON), game_setting(game, SETTING_PATH_STEP)};
    if (!plan_make(game, &solution->plan, error) || !path_check(solution->path_asked, error))
        return false;
    solution->deciders = solution->model = model_create(game, false, error);
    if (solution->model && game_concept(game)->has_planner)
        solution->deciders = model_create(game, true, error);
    solution->point_count = request->point_count;
    solution->points = pool_take(&solution->pool, (size_t)request->point_count, sizeof(Point));
    if (!solution->points)
        return fail_memory(error);
    for (int i = 0; i < request->point_count; i++)
        memcpy(solution->points[i].state, request->points + i * game->states,
               (size_t)game->states * sizeof(double));
    return solution->deciders != NULL;
}

Solution *solve_game(const Game *game, const Request *request, const Monitor *monitor,
                     Error *error) {
    Solution *solution = calloc(1, sizeof *solution);
    if (!solution) {
        fail_memory(error);
        return NULL;
    }
    solution->references = 1;
    solution->game = *game;
    Monitor resolved = *monitor;
    resolved.threads = monitor->threads > 0 ? monitor->threads : parallel_default_threads();
    const double start = clock_seconds();
    const bool ready = set_up(solution, request, error);
    solution->seconds = clock_seconds() - start;
    if (ready && run_methods(solution, request, &resolved, error))
        return solution;
    solution_release(solution);
    return NULL;
}
