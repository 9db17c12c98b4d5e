#include "solve/conclude.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "method/figures.h"
#include "solve/commitment.h"
#include "solve/ledger.h"
#include "solve/warnings.h"

static int decider_of(const Solution *solution, int player) {
    return solution->deciders->decider[player];
}

/* Rules without a grid still need a box to be checked and drawn on. */
static void frame_path(const Model *model, const Orbit *orbit, Box *box) {
    *box = model->box;
    for (int k = 0; k < model->states; k++) {
        double least = model->initial[k], most = least;
        orbit_cover(orbit, model->states, k, &least, &most);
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
    memcpy(solution->welfare, answer->start->point.value, sizeof solution->welfare);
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
        solution->points[i] = answer->start[i + 1].point;
    solution->kinked = answer->kinked;
    solution->errors = ledger_errors(answer);
    solution->error = errors_largest(solution->errors);
    solution->size = answer->size;
    solution->trust = trust_of(solution->error);
}

/* The last word on each source, and the figures that it leads to. */
static void close_ledger(Solution *solution, Answer *answer, const Inquiry *inquiry) {
    const Plan *plan = &answer->trial.plan;
    Entry *grid = &answer->ledger[SOURCE_GRID], *steps = &answer->ledger[SOURCE_TIME_STEP];
    Answer *other = grid->tighter ? grid->tighter : grid->looser[0];
    solution->sensitivity.change =
        grid->standing == STANDING_UNKNOWN ? NAN : fmax(grid->direct, answer->trial.attempt.error);
    if (other) {
        const Errors distance = figures_distance(answer, other);
        solution->sensitivity.change =
            answer_has_rest(answer) ? distance.steady_state : distance.welfare;
        solution->sensitivity.welfare = distance.welfare;
        text_format(solution->sensitivity.grid, sizeof solution->sensitivity.grid, "%s %d",
                    plan->method->fineness->key, plan_fineness(&other->trial.plan, 0));
    }
    const double integration = answer_integration_error(answer, inquiry);
    steps->errors.welfare = fmax(steps->errors.welfare, integration);
    steps->standing = integration > 0 && !steps->standing ? STANDING_EXHAUSTED : steps->standing;
    for (const ErrorSource *const *source = plan->method->sources; *source; source++)
        if ((*source)->conclude)
            (*source)->conclude(answer, &answer->ledger[(*source)->kind], inquiry);
    solution->by_source = ledger_by_source(answer);
}

/* It is the error of the long run's means alone, which carry their own margins. */
static void note_sampling(Solution *solution) {
    const LongRun *run = &solution->distribution;
    double error = 0;
    for (int k = 0; run->known && k < solution->model->states; k++)
        error = fmax(error, run->mean_error[k] / fmax(solution->size.state[k], fabs(run->mean[k])));
    for (int c = 0; run->known && c < solution->model->controls; c++)
        error = fmax(error, run->control_mean_error[c] /
                                fmax(solution->size.control[c], fabs(run->control_mean[c])));
    solution->by_source.largest[SOURCE_SAMPLING] = error > 0 ? error : NAN;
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

void solution_conclude(Solution *solution, const Budget *budget, Answer *answer, bool with_path) {
    const Monitor *monitor = budget->inquiry.monitor;
    Attempt *attempt = &solution->attempt;
    if (!answer->trial.attempt.outcome)
        close_ledger(solution, answer, &budget->inquiry);
    solution->plan = answer->trial.plan;
    *attempt = answer->trial.attempt;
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
    note_sampling(solution);
    warn_of_answer(solution, budget, answer, &doubts);
    solution->provisional = budget->quick && solution->trust < TRUST_GOOD &&
                            method_has_grid(solution->plan.method) &&
                            !source_grid_fixed_by(solution->deciders, &solution->plan);
}
