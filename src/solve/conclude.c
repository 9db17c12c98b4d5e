#include "solve/conclude.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/notices.h"
#include "simulate/long_run.h"
#include "solve/commitment.h"

static int decider_of(const Solution *solution, int player) {
    return solution->deciders->decider[player];
}

/* Rules without a grid still need a box to be checked and drawn on. */
static void frame_path(const Model *model, const Orbit *orbit, Box *box) {
    *box = model->box;
    for (int k = 0; k < model->states; k++) {
        double least = model->initial[k], most = least;
        for (int s = 0; s < orbit->count; s++) {
            least = fmin(least, orbit->state[s * model->states + k]);
            most = fmax(most, orbit->state[s * model->states + k]);
        }
        const double margin = most > least ? (most - least) / 4 : model->state_scale[k] / 2;
        const double rest = orbit->settles ? orbit->steady_state[k] : 0;
        const double top =
            model->holds_stocks ? 1.5 * fmax(rest, model->state_scale[k]) : most + margin;
        box->lower[k] = fmin(given_or(box->lower[k], least - margin), model->initial[k]);
        box->upper[k] = fmax(given_or(box->upper[k], top), model->initial[k]);
    }
}

static void take_residuals(Solution *solution, const Answer *answer, const Monitor *monitor) {
    const Rules *rules = solution->attempt.rules;
    Residuals off_grid = answer->trial.off_grid;
    if (!rules->space)
        frame_path(solution->model, &answer->orbit, &solution->plan.box);
    const bool valued = rules->valued && !rules->ops->follows_time;
    if (!rules->space && valued)
        attempt_starved(
            &solution->attempt,
            !residuals_off_grid(solution->model, rules, &solution->plan.box, monitor, &off_grid));
    for (int i = 0; i < solution->model->players; i++)
        solution->off_grid[i] = valued ? off_grid.largest[min_int(i, rules->valued - 1)] : NAN;
}

static void take_rests(Solution *solution, const Orbit *orbit) {
    const Rules *rules = solution->attempt.rules;
    solution->window = rests_window(solution->model,
                                    rules->space ? &rules->space->box : &solution->plan.box, orbit);
    attempt_starved(&solution->attempt, !rests_find(solution->model, rules, &solution->window,
                                                    orbit, &solution->rests));
}

static void take_figures(Solution *solution, const Answer *answer) {
    const Orbit *orbit = &answer->orbit;
    memcpy(solution->welfare, answer->trail->point.value, sizeof solution->welfare);
    const Model *model = solution->model;
    if (model_has_end(model) && !model_has_chance(model)) {
        memcpy(solution->end_state, orbit->steady_state, sizeof orbit->steady_state);
        memcpy(solution->end_control, orbit->steady_control, sizeof orbit->steady_control);
    }
    solution->settles = orbit->settles && model_is_plain(model);
    if (solution->settles) {
        memcpy(solution->steady_state, orbit->steady_state, sizeof orbit->steady_state);
        memcpy(solution->steady_control, orbit->steady_control, sizeof orbit->steady_control);
    }
    for (int i = 0; i < solution->point_count; i++)
        solution->points[i] = answer->trail[i + 1].point;
    solution->kinked = answer->kinked;
    solution->errors = answer->errors;
    solution->error = errors_largest(answer->errors);
    solution->sensitivity = answer->sensitivity;
    solution->size = answer->size;
    solution->trust = trust_of(solution->error);
}

static void blank(double *values) {
    for (int i = 0; i < MAX_DIMS; i++)
        values[i] = NAN;
}

static void blank_figures(Solution *solution) {
    solution->error = NAN;
    solution->errors = (Errors){NAN, NAN, NAN};
    blank(solution->steady_state);
    blank(solution->steady_control);
    blank(solution->end_state);
    blank(solution->end_control);
    blank(solution->welfare);
    for (int i = 0; i < solution->point_count; i++) {
        blank(solution->points[i].control);
        blank(solution->points[i].value);
    }
}

static bool stopped_early(const Plan *plan) {
    return plan->stop == STOP_PAPER && plan->method->sweeps;
}

static void advise(Solution *solution) {
    const Plan *plan = &solution->plan;
    char *advice = solution->advice;
    if (solution_digits(solution) >= given_or(plan->asked.digits, GOOD_DIGITS))
        return;
    if (stopped_early(plan))
        text_format(advice, MESSAGE_SIZE,
                    "the paper's stopping rule stops early, so use stop: residual");
    else if (plan->tolerance > 0.01 * solution->error)
        text_format(advice, MESSAGE_SIZE, "lower solver.tolerance");
    else if (method_has_grid(plan->method) && !plan_is_automatic(solution->deciders, plan))
        text_format(advice, MESSAGE_SIZE, "raise solver.%s, or set it to auto",
                    plan->method->fineness->key);
    else if (plan->method->sweeps)
        text_format(advice, MESSAGE_SIZE, "use method auto");
    else if (isnan(plan->asked.digits) && method_has_grid(plan->method))
        text_format(advice, MESSAGE_SIZE, "set solver.digits to %d to refine further",
                    max_int(solution_digits(solution) + 1, GOOD_DIGITS));
    else
        text_format(advice, MESSAGE_SIZE,
                    "no finer grid helped, so rely on these figures only that far");
}

static void warn_of_accuracy(Solution *solution) {
    const Plan *plan = &solution->plan;
    if (solution_digits(solution) < FEWEST_GOOD_DIGITS)
        solution_warn(solution, "the answer %s; %s",
                      solution->trust == TRUST_NONE ? "cannot be trusted" : "is rough",

                      *solution->advice ? solution->advice : "ask for more digits");
    if (plan->method->kink_caveat && solution->kinked)
        solution_warn(solution, "%s", plan->method->kink_caveat);
    if (solution->attempt.damping > 0)
        solution_warn(solution,
                      "high modes were damped (nu = %g), which changes the equations slightly",
                      solution->attempt.damping);
    double worst = 0;
    for (int i = 0; i < solution->game.players; i++)
        worst = fmax(worst, solution->residual[i]);
    if (solution->attempt.rules->space && !stopped_early(plan) && worst > plan->tolerance)
        solution_warn(solution, "round-off held the residual at %s, above the tolerance",
                      number_fit(worst, 6).text);
}

static void warn_of_box(Solution *solution, const Orbit *orbit) {
    const Model *model = solution->model;
    for (int k = 0; model->scales_from_box && solution->attempt.rules->space && k < model->states;
         k++) {
        double low = INFINITY, high = -INFINITY;
        for (int s = 0; s < orbit->count; s++) {
            low = fmin(low, orbit->state[s * model->states + k]);
            high = fmax(high, orbit->state[s * model->states + k]);
        }
        const double slack = 1e-3 * box_width(&model->box, k);
        const bool above = high > model->box.upper[k] + slack;
        if (above && orbit->endless)
            solution_warn(solution, "%s grows for ever, so the game was solved on a far wider box",
                          model->state_name[k]);
        else if (above || low < model->box.lower[k] - slack)
            solution_warn(solution,
                          "the path of %s leaves its box and reaches %s, so the game was solved on "
                          "a wider one; if it cannot go there, give the state wall: %s",
                          model->state_name[k],
                          number_fit(number_round(above ? high : low, 3), 8).text,
                          above ? "max" : "min");
    }
}

static void warn_of_game(Solution *solution) {
    Notices notices;
    game_notices(&solution->game, &notices);
    for (int i = 0; i < notices.count; i++)
        solution_warn(solution, "%s", notices.text[i]);
}

static void warn_of_points(Solution *solution, const Answer *answer) {
    enum { MOST_NAMED = 3 };
    int failed = 0;
    for (const Trail *trail = answer->trail + 1; trail < answer->trail + answer->trails; trail++) {
        if (!*trail->fault || failed++ >= MOST_NAMED)
            continue;
        char point[256];
        Lanes x[MAX_DIMS];
        lanes_load(solution->model->states, trail->point.state, 1, 1, x);
        model_describe_point(solution->model, 0, x, NULL, point, sizeof point);
        solution_warn(solution, "no figures for the point %s: %s", point, trail->fault);
    }
    if (failed > MOST_NAMED)
        solution_warn(solution, "no figures for %d more of the points", failed - MOST_NAMED);
}

static void take_chance(Solution *solution, Answer *answer, bool with_path, const Monitor *monitor,
                        LongRunDoubts *doubts) {
    enum { PATHS_UNDRAWN = 500 };
    Attempt *attempt = &solution->attempt;
    const int paths = (int)game_setting(&solution->game, SETTING_PATHS);
    const Sampling sampling = {with_path ? paths : min_int(paths, PATHS_UNDRAWN),
                               (uint64_t)game_setting(&solution->game, SETTING_SEED),
                               tempo_measure(&answer->flow, &answer->orbit)};
    if (with_path)
        ensemble_simulate(&solution->path, solution->path_asked, &sampling, &answer->flow,
                          &answer->orbit, monitor, &solution->pool, attempt);
    if (!attempt->outcome)
        attempt_starved(attempt, !long_run_find(&answer->flow, &answer->orbit, &sampling, monitor,
                                                &solution->distribution, doubts));
}

static void warn_of_chance(Solution *solution, const LongRunDoubts *doubts) {
    const double tolerated = 0.01;
    const Model *model = solution->model;
    const Stray drawn = solution->path.ensemble.stray;
    const Stray stray = drawn.share > tolerated ? drawn : doubts->stray;
    char who[64];
    text_format(who, sizeof who,
                drawn.share > tolerated ? "on %.0f%% of the sample paths"
                                        : "for %.0f%% of the time",
                100 * stray.share);
    switch (stray.share > tolerated ? stray.kind : STRAY_NONE) {
    case STRAY_BOX:
        solution_warn(solution,
                      "%s %s leaves the box that was solved on, where the rules are a guess; "
                      "widen the box",
                      who, model->state_name[stray.culprit]);
        break;
    case STRAY_WALL:
        solution_warn(solution,
                      "%s chance presses %s against a wall, which the rules do not allow for; "
                      "let the noise vanish there, or give the state wall: none",
                      who, model->state_name[stray.culprit]);
        break;
    case STRAY_BOUND:
        solution_warn(solution,
                      "%s %s is cut off at a bound, which the rules do not allow for; use a "
                      "method with a grid",
                      who, model->control_name[stray.culprit]);
        break;
    case STRAY_UNDEFINED:
        solution_warn(solution,
                      "%s the rules give no controls, and the state was held still; "
                      "keep the formulas defined wherever chance can take it",
                      who);
        break;
    case STRAY_NONE:
        break;
    }
    if (doubts->unsettled_at > 0)
        solution_warn(solution,
                      "the sample paths have not settled by t = %s, so no long run is given",
                      number_fit(number_round(doubts->unsettled_at, 2), 8).text);
}

void solution_conclude(Solution *solution, Answer *answer, bool with_path, const Monitor *monitor) {
    Attempt *attempt = &solution->attempt;
    solution->plan = answer->trial.plan;
    *attempt = answer->trial.attempt;
    answer->trial.attempt.rules = NULL;
    for (int i = 0; i < solution->game.players; i++)
        solution->residual[i] = attempt->iterations > 0 || !attempt->outcome
                                    ? attempt->residual[decider_of(solution, i)]
                                    : NAN;
    blank_figures(solution);
    warn_of_game(solution);
    if (!attempt->outcome)
        take_residuals(solution, answer, monitor);
    if (!attempt->outcome && model_is_plain(solution->model))
        take_rests(solution, &answer->orbit);
    LongRunDoubts doubts = {0};
    if (!attempt->outcome && model_has_chance(solution->model))
        take_chance(solution, answer, with_path, monitor, &doubts);
    else if (!attempt->outcome && with_path)
        path_simulate(&solution->path, solution->path_asked, &answer->flow, &answer->orbit, monitor,
                      &solution->pool, attempt);
    if (attempt->outcome || attempt_cancelled(attempt, monitor)) {
        blank(solution->off_grid);
        solution->distribution.known = false;
        solution->rests.count = solution->rests.thresholds = 0;
        return;
    }
    take_figures(solution, answer);
    if (attempt->rules->state)
        commitment_conclude(solution, monitor);
    warn_of_box(solution, &answer->orbit);
    advise(solution);
    warn_of_accuracy(solution);
    warn_of_chance(solution, &doubts);
    warn_of_points(solution, answer);
    if (attempt->rules->indeterminate)
        solution_warn(solution, "this is one of a continuum of open-loop equilibria, which share "
                                "the gains differently; do not read it as the only one");
    if (!solution->settles && !answer->orbit.endless && model_is_plain(solution->model))
        solution_warn(solution, "the path does not come to rest, so there is no steady state");
    if (plan_overrules(&solution->plan))
        solution_warn(solution, "method %s does not apply to concept %s, which needs no grid",
                      solution->plan.asked.method->name, solution_concept(solution)->name);
}
