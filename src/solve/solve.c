#include "solve/solve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/parallel.h"
#include "base/text.h"
#include "bellman/leader.h"
#include "method/objection.h"
#include "model/create.h"

#include "solve/bargain.h"
#include "solve/conclude.h"
#include "solve/estimate.h"
#include "solve/ladder.h"
#include "solve/leaks.h"
#include "solve/rivals.h"

/* Discounted probabilities of passing a bound: one that can be ignored, and one that calls for a
 * grid. */
static const double NEGLIGIBLE_RISK = 1e-5, SERIOUS_RISK = 1e-3;

static bool check_states(const Solution *solution, Error *error) {
    const Model *model = solution->model;
    const bool boxed = method_has_grid(solution->plan.method);
    bool sound = model->ops->admits(model, "simulation.initial", model->initial, boxed, error);
    for (int i = 0; sound && i < solution->point_count; i++) {
        char what[48];
        text_format(what, sizeof what, "point %d of those asked about", i + 1);
        sound = model->ops->admits(model, what, solution->points[i].state, boxed, error);
    }
    return sound;
}

/* The discrete game itself makes no sense if transport and decay overshoot at every step. */
static bool check_step(const Solution *solution, Attempt *attempt) {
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
    attempt_end(attempt, OUTCOME_UNSTABLE_STEP,
                "the step %s is unstable for borders and decay this strong; set solver.step below "
                "%s, and well below for a smooth path",
                number_fit(step, 8).text, number_fit(limit, 6).text);
    return false;
}

static void find_rules(Solution *solution, const Inquiry *inquiry, Trial *trial) {
    const Model *model = solution->model;
    const double start = clock_seconds();
    if (!check_step(solution, &trial->attempt))
        return;
    if (method_has_grid(trial->plan.method))
        search_grids(&inquiry->grid, trial);
    else
        trial->plan.method->run(
            &(Problem){model, solution->deciders, model->initial, .monitor = inquiry->grid.monitor},
            &trial->plan, &trial->attempt);
    solution->seconds += clock_seconds() - start;
}

/* Returns whether tolerances have tightened. A path that starts at rest has no size of its own. */
static bool focus_on_path(const Solution *solution, const Answer *answer) {
    const Orbit *orbit = &answer->orbit;
    if (!solution->model->scales_from_box || orbit->count == 1)
        return false;
    /* Chance, or an end, can take exact rules far from the one path. */
    if (!model_is_plain(solution->model) && !method_has_grid(answer->trial.plan.method))
        return false;
    if (solution->deciders != solution->model)
        model_focus(solution->model, orbit->count, orbit->state, orbit->control);
    return model_focus(solution->deciders, orbit->count, orbit->state, orbit->control) &&
           method_has_grid(answer->trial.plan.method);
}

/* The path without chance has kept within the bounds, but others may not. */
static void allow_for_chance(const Solution *solution, const Inquiry *inquiry, Answer *answer) {
    Attempt *attempt = &answer->trial.attempt;
    if (attempt->outcome || !attempt->rules->ops->ignores_bounds ||
        !model_has_chance(solution->model))
        return;
    for (int t = 0; t < answer->trails; t++)
        if (!*answer->trail[t].fault)
            attempt_starved(attempt,
                            !exposure_measure(attempt->rules, answer->trail[t].point.state,
                                              t ? inquiry->time : 0, t ? inquiry->regime : 0,
                                              inquiry->grid.monitor, &answer->exposure));
    const double risk = answer->exposure.control.weight;
    if (risk > SERIOUS_RISK && plan_may_fall_back(&solution->plan) &&
        !grid_objection(solution->deciders, &solution->plan) &&
        solution->model->states <= MAX_GRID_STATES)
        attempt_end(attempt, OUTCOME_BOUND_BINDS, "chance takes the exact rules past a bound");
    if (risk > NEGLIGIBLE_RISK) {
        answer->errors.control = fmax(answer->errors.control, risk);
        answer->errors.welfare = fmax(answer->errors.welfare, risk);
    }
}

static void warn_of_chance(Solution *solution, const Exposure *exposure) {
    const Model *model = solution->model;
    if (exposure->control.weight > NEGLIGIBLE_RISK)
        solution_warn(solution,
                      "these rules ignore the bounds of %s, which chance makes it pass with a "
                      "probability of about %s, "
                      "so they are not exact; method newton keeps to them",
                      model->control_name[exposure->control.culprit],
                      number_fit(number_round(exposure->control.probability, 1), 8).text);
    if (exposure->wall.weight > NEGLIGIBLE_RISK)
        solution_warn(
            solution,
            "these rules are exact only for a game without the wall of %s, which chance takes it "
            "through "
            "with a probability of about %s; if it may go there, give the state wall: none",
            model->state_name[exposure->wall.culprit],
            number_fit(number_round(exposure->wall.probability, 1), 8).text);
}

static void warn_of_lost_values(Solution *solution) {
    if (solution->point_count && solution->point_time > 0 && solution->attempt.rules->gain &&
        isfinite(solution->points->control[0]) && isnan(solution->points->value[0]))
        solution_warn(solution, "a game so large keeps its values at time 0 only; for those of a "
                                "later time, shorten parameters.end_time by as much");
}

static void warn_of_idle_leader(Solution *solution) {
    const Concept *concept = solution_concept(solution);
    if (concept->has_leader && !concept->commits &&
        !model_leader_matters(solution->deciders, solution->plan.step))
        solution_warn(solution,
                      "this is feedback Nash: no follower's best reply depends on the leader's "
                      "control at the same moment, so moving first changes nothing");
}

static void run_method(Solution *solution, const Inquiry *inquiry, Answer *answer) {
    enum { MAX_RESCALINGS = 4 };
    if (solution->plan.method->follows_kinks) {
        answer_finish(answer);
        *answer = (Answer){.trial.plan = solution->plan};
        if (check_step(solution, &answer->trial.attempt))
            solution->seconds += ladder_climb(answer, inquiry, solution->plan);
        return;
    }
    for (int round = 0;; round++) {
        Trial trial = {.plan = solution->plan};
        find_rules(solution, inquiry, &trial);
        answer_finish(answer);
        answer_follow(answer, &trial, inquiry);
        if (answer->trial.attempt.outcome)
            return;
        if (round == MAX_RESCALINGS || !focus_on_path(solution, answer))
            break;
    }
    answer_estimate(answer, inquiry);
    allow_for_chance(solution, inquiry, answer);
}

static bool run_methods(Solution *solution, const Inquiry *inquiry, Answer *answer, Error *error) {
    if (!check_states(solution, error))
        return false;
    run_method(solution, inquiry, answer);
    const Outcome outcome = answer->trial.attempt.outcome;
    if ((outcome == OUTCOME_BOUND_BINDS || outcome == OUTCOME_DIVERGED) &&
        plan_may_fall_back(&solution->plan)) {
        if (!plan_fall_back(solution->deciders, &solution->plan, error) ||
            !check_states(solution, error))
            return false;
        run_method(solution, inquiry, answer);
    }
    solution->seconds += answer_improve(answer, inquiry);
    /* Polynomials that agree closely have found the smooth equilibrium, leak or no leak. */
    if (!answer->trial.attempt.outcome && answer->trial.leaks &&
        error_digits(errors_largest(answer->errors)) < GOOD_DIGITS)
        answer_allow_for_leaks(answer);
    answer_allow_for_box(answer);
    return true;
}

static bool answer_request(Solution *solution, const Request *request, const Monitor *monitor,
                           Error *error) {
    const Model *model = solution->model;
    double reach[MAX_DIMS], least[MAX_DIMS];
    for (int k = 0; k < model->states; k++) {
        least[k] = reach[k] = model->initial[k];
        for (int i = 0; i < solution->point_count; i++) {
            const double x = solution->points[i].state[k];
            reach[k] = fmax(reach[k], x);
            least[k] = x > 0 && !(least[k] > 0 && least[k] < x) ? x : least[k];
        }
    }
    const Inquiry inquiry = {
        model,
        {solution->deciders, reach, request->warm ? &request->warm->attempt : NULL, monitor, least},
        solution->points,
        solution->point_count,
        request->quick && isnan(solution->plan.asked.digits),
        request->time,
        request->regime};
    Answer answer = {0};
    const bool ran = run_methods(solution, &inquiry, &answer, error);
    if (ran)
        solution_conclude(solution, &answer, !request->skip_path, monitor);
    if (ran && solution_converged(solution)) {
        warn_of_chance(solution, &answer.exposure);
        warn_of_lost_values(solution);
        warn_of_idle_leader(solution);
    }
    solution->provisional =
        ran && inquiry.quick && solution_converged(solution) && solution->trust < TRUST_GOOD &&
        method_has_grid(solution->plan.method) && !solution->plan.method->sweeps &&
        plan_is_automatic(solution->deciders, &solution->plan);
    answer_finish(&answer);
    return ran && (solution->attempt.outcome != OUTCOME_NO_MEMORY || fail_memory(error));
}

static bool check_moment(const Solution *solution, Error *error) {
    const Model *model = solution->model;
    const double time = solution->point_time, step = solution->plan.step;
    if (time != 0 && !model_has_end(model))
        return FAIL_INPUT(error, "a game without an end is the same at every time; leave the time "
                                 "out, or set parameters.end_time");
    if (!(time >= 0 && time <= model->end_time - step * (1 - 1e-9)))
        return FAIL_INPUT(error, "nobody decides at time %s; give one from 0 to %s",
                          number_fit(time, 9).text, number_fit(model->end_time - step, 9).text);
    if (step > 0 && model_has_end(model) &&
        fabs(remainder(model->end_time, step)) + fabs(remainder(time, step)) > 1e-6 * step)
        return FAIL_INPUT(error,
                          "decisions fall every %s, so parameters.end_time and any time asked "
                          "about must be multiples of that",
                          number_fit(step, 9).text);
    return (solution->point_regime >= 0 && solution->point_regime < model->regimes) ||
           FAIL_INPUT(error, "there is no regime %d; give one from 1 to %d",
                      solution->point_regime + 1, model->regimes);
}

static bool set_up(Solution *solution, const Request *request, Error *error) {
    const Game *game = &solution->game;
    solution->path_asked =
        (PathSettings){game_setting(game, SETTING_HORIZON), game_setting(game, SETTING_PATH_STEP)};
    Plan plan;
    const bool planned = plan_make(game, &plan, error);
    solution->plan = plan;
    if (!planned || !path_check(solution->path_asked, error))
        return false;
    /* Each step back from an end is solved to the tolerance, which need not be as fine for that. */
    if (game_has_end(game) && method_has_grid(solution->plan.method) &&
        solution->plan.tolerance == SETTINGS[SETTING_TOLERANCE].fallback)
        solution->plan.tolerance = fmin(1e-7, pow(10, -solution->plan.asked.digits - 2));
    solution->deciders = solution->model = model_create(game, false, error);
    if (solution->model && game_merges_players(game))
        solution->deciders = model_create(game, true, error);
    solution->point_count = request->point_count;
    solution->point_time = request->time;
    solution->point_regime = request->regime;
    solution->points = pool_take(&solution->pool, (size_t)request->point_count, sizeof(Point));
    if (!solution->points)
        return fail_memory(error);
    for (int i = 0; i < request->point_count; i++)
        memcpy(solution->points[i].state, request->points + i * game->states,
               (size_t)game->states * sizeof(double));
    return solution->deciders && check_moment(solution, error);
}

Solution *solve_game(const Game *game, const Request *request, const Monitor *monitor,
                     Error *error) {
    if (game_bargains(game))
        return bargain_solve(game, request, monitor, error);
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
    if (ready && answer_request(solution, request, &resolved, error))
        return solution;
    solution_release(solution);
    return NULL;
}
