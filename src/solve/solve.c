#include "solve/solve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/parallel.h"
#include "method/exact/riccati.h"
#include "method/open_loop/open_loop.h"
#include "solve/appraise.h"
#include "solve/grid_solve.h"

static bool check_state(const Game *game, const Plan *plan, const char *what, const double *x,
                        Error *error) {
    for (int k = 0; k < game->states; k++) {
        const char *name = game->state_name[k];
        const Formulas *formulas = &game->formulas;
        if (game->has_formulas &&
            !(x[k] >= formulas->state_min[k] && x[k] <= formulas->state_max[k]))
            return FAIL_INPUT(error,
                              "%s puts %s at %s, outside its box; move it inside, or widen the "
                              "state's min and max",
                              what, name, number_fit(x[k], 9).text);
        if (!game->has_formulas && !(x[k] >= 0 && x[k] <= 1e12))
            return FAIL_INPUT(error, "%s gives %s a stock of %s; give one from 0 to 1e12", what,
                              name, number_fit(x[k], 9).text);
        if (plan->method != METHOD_EXACT && x[k] > game->setting[SETTING_STOCK_MAX][k])
            return FAIL_INPUT(error,
                              "%s gives %s a stock of %s, outside the box; raise solver.stock_max, "
                              "or set it to auto",
                              what, name, number_fit(x[k], 9).text);
    }
    return true;
}

static bool check_states(const Solution *solution, const double *initial, Error *error) {
    bool sound =
        check_state(&solution->game, &solution->plan, "simulation.initial", initial, error);
    for (int i = 0; sound && i < solution->point_count; i++)
        sound = check_state(&solution->game, &solution->plan, "a point asked about",
                            solution->points[i].state, error);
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

static void find_affine_rules(Solution *solution, const Monitor *monitor) {
    const Model *model = solution->model;
    const Concept *concept = game_concept(&solution->game);
    Attempt *attempt = &solution->attempt;
    Rules *rules = rules_affine(solution->deciders, solution->plan.step, model->linear_quadratic);
    attempt->rules = rules;
    if (!rules) {
        attempt_starved(attempt, true);
        return;
    }
    LinearQuadratic game;
    model->ops->expand(model, model->state_scale, &game);
    RiccatiProblem problem = {solution->deciders, &game, rules->step, NULL,
                              solution->plan.max_iterations};
    for (int r = 0; !concept->looks_ahead && r < model->states; r++)
        rules->gain[r * (model->states + 1) + model->states] = game.target[r];
    if (concept->commits)
        open_loop_gain(model, &game, rules->step, monitor, rules->gain, attempt);
    else if (concept->looks_ahead)
        riccati_solve(&problem, monitor, rules->gain, rules->quadratic, attempt);
    problem.model = model;
    if ((concept->has_planner || !concept_is_recursive(concept)) && rules->quadratic &&
        !attempt->outcome)
        riccati_values(&problem, rules->gain, rules->quadratic, attempt);
}

static void find_grid_rules(Solution *solution, const Request *request, const double *initial,
                            const Monitor *monitor) {
    double reach[MAX_DIMS];
    for (int k = 0; k < solution->game.states; k++) {
        reach[k] = initial[k];
        for (int i = 0; i < solution->point_count; i++)
            reach[k] = fmax(reach[k], solution->points[i].state[k]);
    }
    const GridProblem problem = {solution->deciders, reach,
                                 request->warm ? &request->warm->attempt : NULL, monitor};
    Residuals off_grid;
    grid_solve(&problem, &solution->plan, &solution->attempt, &off_grid);
    if (!solution->attempt.outcome)
        appraise_off_grid(solution, &off_grid);
}

static void run_method(Solution *solution, const Request *request, bool affine,
                       const double *initial, const Monitor *monitor) {
    const double start = clock_seconds();
    const bool scheduled = !affine && game_concept(&solution->game)->commits;
    rules_destroy(solution->attempt.rules);
    solution->attempt = (Attempt){0};
    solution->method = scheduled ? "boundary-value" : METHOD_NAMES[solution->plan.method];
    solution->error = 0;
    if (!check_step(solution))
        return;
    if (affine)
        find_affine_rules(solution, monitor);
    else if (scheduled)
        open_loop_schedule(solution->model, solution->plan.step, initial, monitor, &solution->error,
                           &solution->attempt);
    else
        find_grid_rules(solution, request, initial, monitor);
    solution->seconds += clock_seconds() - start;
    if (!solution->attempt.outcome)
        appraise(solution, initial, !request->skip_path, monitor);
}

static bool run_methods(Solution *solution, const Request *request, const Monitor *monitor,
                        Error *error) {
    const Game *game = &solution->game;
    const Concept *concept = game_concept(game);
    double initial[MAX_DIMS] = {0};
    for (int k = 0; k < game->states; k++)
        initial[k] = game_initial(game, k);
    if (!check_states(solution, initial, error))
        return false;
    const bool affine = !concept->looks_ahead || (solution->plan.method == METHOD_EXACT &&
                                                  solution->model->linear_quadratic);
    const Plan first = solution->plan;
    run_method(solution, request, affine, initial, monitor);
    for (int round = 1; solution->rescaled && !solution->attempt.outcome; round++) {
        solution->scales_fixed = round == 4;
        solution->plan = first;
        run_method(solution, request, affine, initial, monitor);
    }
    const Outcome outcome = solution->attempt.outcome;
    if (affine && concept->looks_ahead && game_method(game) != METHOD_EXACT &&
        (outcome == OUTCOME_BOUND_BINDS || outcome == OUTCOME_DIVERGED)) {
        if (!concept->commits && !(plan_make_grid(game, &solution->plan, error) &&
                                   check_states(solution, initial, error)))
            return false;
        run_method(solution, request, false, initial, monitor);
    }
    appraise_conclude(solution);
    return solution->attempt.outcome != OUTCOME_NO_MEMORY || fail_memory(error);
}

static bool set_up(Solution *solution, const Request *request, Error *error) {
    const Game *game = &solution->game;
    if (!plan_make(game, &solution->plan, error) || !path_check(game, error))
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
