#include "solve/appraise.h"

#include <math.h>
#include <string.h>

/* Of welfare that is integrated along a path. */
static const double INTEGRATION_ERROR = 3e-7;

static int decider_of(const Solution *solution, int player) {
    return solution->deciders == solution->model ? player : 0;
}

/* The relative error that a residual may hide, fitted to games whose answer is known; see
 * tests/test_accuracy.c. Across a kink the equations barely pin the steady state down. With many
 * states, the largest residual sits in a corner that paths soon leave, and counts for less. */
static double error_behind(const Solution *solution, const Residuals *residuals) {
    const double r = residuals->worst, factor = clamp(18.0 / solution->game.states - 0.5, 1, 6);
    const double error = residuals->binds ? fmin(25 * r, 0.45 * sqrt(r)) : fmin(factor * r, 0.09);
    return fmax(fmax(error, r), 1e-15);
}

static void take_off_grid(Solution *solution, const Residuals *off_grid) {
    for (int i = 0; i < solution->game.players; i++)
        solution->off_grid[i] = off_grid->largest[decider_of(solution, i)];
    solution->error = fmax(error_behind(solution, off_grid), solution->attempt.error);
    solution->kinked = off_grid->binds;
}

static void report_fault(Solution *solution, const Orbit *orbit, const Monitor *monitor) {
    const Game *game = &solution->game;
    Attempt *attempt = &solution->attempt;
    const NumberText time = number_fit(orbit->time[orbit->count - 1], 5);
    const char *name = game->state_name[min_int(orbit->culprit, game->states - 1)];
    switch (orbit->fault) {
    case ORBIT_SOUND:
        break;
    case ORBIT_CANCELLED:
        attempt_cancelled(attempt, monitor);
        break;
    case ORBIT_LEFT_BOX:
        attempt_end(attempt, OUTCOME_LEFT_BOX, "the path of %s leaves the box at t = %s; %s", name,
                    time.text, solution->model->remedies->left_box);
        break;
    case ORBIT_NEGATIVE:
        attempt_end(
            attempt, OUTCOME_BOUND_BINDS,
            "the exact solution does not hold: it would have %s emit a negative amount from "
            "t = %s; use method auto or newton",
            name, time.text);
        break;
    case ORBIT_OVERSHOOT:
        attempt_end(attempt, OUTCOME_UNSTABLE_STEP,
                    "the step is unstable: it carries the stock of %s below zero at t = %s; use a "
                    "smaller solver.step",
                    name, time.text);
        break;
    case ORBIT_UNDEFINED:
        attempt_end(attempt, OUTCOME_NO_MAXIMUM,
                    "a payoff has no maximum on the path at t = %s; bound the controls, or use a "
                    "smaller solver.step",
                    time.text);
        break;
    }
}

/* Value iteration never saw a control beyond its range, so rules that go there are not its answer.
 */
static void check_control_range(Solution *solution, const Orbit *orbit) {
    const Plan *plan = &solution->plan;
    const int controls = solution->game.controls;
    for (int e = 0; plan->method->sweeps && e < orbit->count * controls; e++) {
        const int c = e % controls;
        const double slack = 1e-6 * solution->model->control_scale[c];
        if (orbit->control[e] > plan->control_max[c] + slack ||
            orbit->control[e] < plan->control_min[c] - slack) {
            attempt_end(&solution->attempt, OUTCOME_LEFT_BOX,
                        "the path leaves the box of controls: %s wants %s; %s",
                        game_control_name(&solution->game, c),
                        number_fit(orbit->control[e], 6).text,
                        solution->model->remedies->control_out_of_range);
            return;
        }
    }
}

static void evaluate_point(Solution *solution, Flow *flow, Orbit *orbit, Point *point,
                           const Monitor *monitor) {
    const Model *model = solution->model;
    const Rules *rules = flow->policy.rules;
    orbit_trace(orbit, flow, point->state, false, monitor);
    report_fault(solution, orbit, monitor);
    if (!solution->attempt.outcome)
        check_control_range(solution, orbit);
    if (solution->attempt.outcome)
        return;
    memcpy(point->control, orbit->control, (size_t)model->controls * sizeof(double));
    memcpy(point->value, orbit->welfare, sizeof point->value);
    lanes_load(model->states, point->state, 1, 1, flow->at.x);
    for (int i = 0; rules_have_values(rules) && i < model->players; i++) {
        Lanes value;
        policy_value(&flow->policy, i, 1, flow->at.x, value);
        point->value[i] = value[0];
    }
    if (!rules_have_values(rules))
        solution->error =
            fmax(solution->error, orbit->count > ORBIT_ACCURATE_STEPS ? 1e-3 : INTEGRATION_ERROR);
    Residuals along;
    if (!rules->space ||
        attempt_starved(&solution->attempt,
                        !residuals_along(rules, orbit->state, orbit->count, monitor, &along)))
        return;
    solution->error = fmax(solution->error, error_behind(solution, &along));
    solution->kinked |= along.binds;
}

/* A schedule holds from one state only, so each other state needs its own. */
static void evaluate_scheduled_point(Solution *solution, Orbit *orbit, Point *point,
                                     const Monitor *monitor) {
    Attempt attempt = {0};
    Pool pool = {0};
    Flow flow;
    solution->plan.method->run(
        &(Problem){solution->model, solution->deciders, point->state, .monitor = monitor},
        &solution->plan, &attempt);
    if (!attempt.outcome)
        flow_init(&flow, solution->model, attempt.rules, &pool);
    if (attempt.outcome || attempt_starved(&attempt, pool.failed))
        attempt_end(&solution->attempt, attempt.outcome, "%s", attempt.message);
    else
        evaluate_point(solution, &flow, orbit, point, monitor);
    solution->error = fmax(solution->error, attempt.error);
    pool_finish(&pool);
    rules_destroy(attempt.rules);
}

/* Rules without a grid still need a box to be checked and drawn on. */
static void measure_gridless(Solution *solution, const Orbit *orbit, const Monitor *monitor) {
    const Model *model = solution->model;
    const Rules *rules = solution->attempt.rules;
    Box *box = &solution->plan.box;
    *box = (Box){.dims = model->states};
    for (int k = 0; k < model->states; k++) {
        const double given = model->box.upper[k];
        const double rest = orbit->settles ? orbit->steady_state[k] : 0;
        box->upper[k] =
            fmax(isnan(given) ? 1.5 * fmax(rest, model->state_scale[k]) : given, model->initial[k]);
    }
    Residuals off_grid = {0};
    if (rules->valued)
        attempt_starved(&solution->attempt,
                        !residuals_off_grid(model, rules, box, monitor, &off_grid));
    for (int i = 0; i < model->players; i++)
        solution->off_grid[i] = rules->valued ? off_grid.largest[i] : NAN;
}

/* A path that starts at rest has no size of its own. */
static bool focus_on_path(const Solution *solution, const Orbit *orbit) {
    if (orbit->count == 1)
        return false;
    if (solution->deciders != solution->model)
        model_focus(solution->model, orbit->count, orbit->state, orbit->control);
    return model_focus(solution->deciders, orbit->count, orbit->state, orbit->control);
}

bool appraise(Solution *solution, const Trial *trial, Appraisal appraisal, const Monitor *monitor) {
    Attempt *attempt = &solution->attempt;
    Pool pool = {0};
    Flow flow;
    Orbit orbit;
    Point start;
    solution->error = attempt->error;
    if (attempt->rules->space)
        take_off_grid(solution, &trial->off_grid);
    flow_init(&flow, solution->model, attempt->rules, &pool);
    orbit_init(&orbit, solution->model, &pool);
    attempt_starved(attempt, pool.failed);
    for (int i = 0; i < solution->point_count && !attempt->outcome; i++) {
        if (attempt->rules->ops->follows_time)
            evaluate_scheduled_point(solution, &orbit, &solution->points[i], monitor);
        else
            evaluate_point(solution, &flow, &orbit, &solution->points[i], monitor);
    }
    memcpy(start.state, solution->model->initial, sizeof start.state);
    if (!attempt->outcome)
        evaluate_point(solution, &flow, &orbit, &start, monitor);
    if (!attempt->outcome) {
        memcpy(solution->welfare, start.value, sizeof start.value);
        memcpy(solution->steady_state, orbit.steady_state, sizeof orbit.steady_state);
        memcpy(solution->steady_control, orbit.steady_control, sizeof orbit.steady_control);
        solution->settles = orbit.settles;
        for (int k = 0; trial->has_exact_rest && k < solution->game.states; k++)
            solution->error =
                fmax(solution->error,
                     2 * fabs(orbit.steady_state[k] - trial->exact_rest[k]) /
                         fmax(trial->exact_rest[k], 1e-3 * solution->model->state_scale[k]));
        if (!attempt->rules->space)
            measure_gridless(solution, &orbit, monitor);
    }
    const bool rescaled = !attempt->outcome && appraisal.may_rescale &&
                          solution->model->scales_from_box && focus_on_path(solution, &orbit);
    if (!attempt->outcome && appraisal.with_path && !rescaled)
        path_simulate(&solution->path, solution->path_asked, &flow, &orbit, monitor,
                      &solution->pool, attempt);
    if (!attempt->outcome)
        attempt_cancelled(attempt, monitor);
    pool_finish(&pool);
    return rescaled && !attempt->outcome;
}

static void blank(double *values) {
    for (int i = 0; i < MAX_DIMS; i++)
        values[i] = NAN;
}

static void warn_of_accuracy(Solution *solution) {
    const Plan *plan = &solution->plan;
    const bool stopped_early = plan->stop == STOP_PAPER && plan->method->sweeps;
    if (solution_digits(solution) < FEWEST_GOOD_DIGITS)
        solution_warn(solution, "accuracy is poor (%s); %s", solution_accuracy(solution).text,
                      stopped_early ? "the paper's stopping rule stops early, so use stop: residual"
                      : plan->tolerance > 1e-4 ? "lower solver.tolerance"
                                               : solution->model->remedies->inaccurate);
    if (plan->method->kink_caveat && solution->kinked)
        solution_warn(solution, "%s", plan->method->kink_caveat);
    if (solution->attempt.damping > 0)
        solution_warn(solution,
                      "high modes were damped (nu = %g), which changes the equations slightly",
                      solution->attempt.damping);
    double worst = 0;
    for (int i = 0; i < solution->game.players; i++)
        worst = fmax(worst, solution->residual[i]);
    if (solution->attempt.rules->space && !stopped_early && worst > plan->tolerance)
        solution_warn(solution, "round-off held the residual at %s, above the tolerance",
                      number_fit(worst, 6).text);
}

void appraise_conclude(Solution *solution) {
    const Game *game = &solution->game;
    for (int i = 0; i < game->players; i++) {
        const bool measured = solution->attempt.iterations > 0 || !solution->attempt.outcome;
        solution->residual[i] =
            measured ? solution->attempt.residual[decider_of(solution, i)] : NAN;
    }
    if (solution->attempt.outcome || !solution->settles) {
        solution->settles = false;
        blank(solution->steady_state);
        blank(solution->steady_control);
    }
    if (solution->attempt.outcome) {
        solution->error = NAN;
        solution->errors = (Errors){NAN, NAN, NAN};
        blank(solution->off_grid);
        blank(solution->welfare);
        for (int i = 0; i < solution->point_count; i++) {
            blank(solution->points[i].control);
            blank(solution->points[i].value);
        }
        return;
    }
    const double error = solution->error;
    solution->errors = (Errors){solution->settles ? error : NAN, error, error};
    solution->trust = trust_of(error);
    for (int k = 0; k < game->states; k++)
        solution->size.state[k] = fabs(solution->steady_state[k]);
    memcpy(solution->size.control, solution->model->control_scale, sizeof solution->size.control);
    for (int i = 0; i < game->players; i++)
        solution->size.value[i] = solution->model->payoff_scale[i] / solution->model->discount;
    warn_of_accuracy(solution);
    if (!solution->settles)
        solution_warn(solution, "the path does not come to rest, so there is no steady state");
    if (plan_overrules(&solution->plan))
        solution_warn(solution, "method %s does not apply to concept %s, which needs no grid",
                      solution->plan.asked.method->name, game_concept(game)->name);
}
