/* With figures F0, F1 and F2 on lattices that double, and errors of first order, 2 F2 - F1 is a
 * better estimate than F2, and its distance from 2 F1 - F0 tells how much. Where the errors do not
 * behave so, F2 stands, and is judged by its distance from the other two. */
#include "solve/extrapolate.h"

#include "approx/lattice.h"
#include "base/text.h"
#include "solve/exposure.h"

/* Extrapolation is never believed to leave less than this share of the error, since two estimates
 * can agree by chance. */
static const double LEAST_SHARE = 0.12;
static const double FINEST_CLAIM = 1e-6;
/* Under chance or with an end, where a switch falls between two nodes shows in one decision maker's
 * figures, which then converge unevenly; and the search for controls has an error of its own. */
static const double UNEVEN_MARGIN = 2.5, FINEST_SEARCH = 3e-5;

/* Of the finest figure, and of the extrapolated one. */
typedef struct {
    double plain, extrapolated;
} Spread;

typedef struct {
    Spread steady_state, control, welfare;
} Spreads;

static void widen(Spread *spread, double coarse, double middle, double fine, double size) {
    const double last = (fine - middle) / size, earlier = (middle - coarse) / size;
    const double plain = isnan(last + earlier) ? 1 : fmax(fabs(last), fabs(earlier) / 2);
    spread->plain = fmax(spread->plain, plain);
    spread->extrapolated =
        fmax(spread->extrapolated,
             isnan(last + earlier) ? 1 : fmax(fabs(2 * last - earlier), LEAST_SHARE * plain));
}

/* A jump comes at slightly different times on each lattice, so the mean along the path counts. */
static void compare_paths(const Answer *rungs, int controls, const Point *size, Spread *spread) {
    enum { SAMPLES = 64 };
    const Orbit *fine = &rungs[2].orbit;
    Spread mean[MAX_DIMS] = {{0}};
    int cursor[RUNGS] = {0};
    const double end = fine->endless && !fine->settles ? 0 : fine->time[fine->count - 1];
    for (int s = 0; s < SAMPLES; s++) {
        const double share = (s + 0.5) / SAMPLES, time = share * share * end;
        double u[RUNGS][MAX_DIMS];
        for (int r = 0; r < RUNGS; r++)
            orbit_sample(&rungs[r].orbit, rungs[r].orbit.control, controls, time, &cursor[r], u[r]);
        for (int c = 0; c < controls; c++) {
            Spread here = {0};
            widen(&here, u[0][c], u[1][c], u[2][c], size->control[c]);
            mean[c].plain += here.plain / SAMPLES;
            mean[c].extrapolated += here.extrapolated / SAMPLES;
        }
    }
    for (int c = 0; c < controls; c++)
        *spread = (Spread){fmax(spread->plain, mean[c].plain),
                           fmax(spread->extrapolated, mean[c].extrapolated)};
}

/* Whether a steady state, or the state at the end, is among the figures. */
static bool has_rest(const Answer *answer) {
    const Model *model = answer->flow.at.model;
    return !model_has_chance(model) && (answer->orbit.settles || model_has_end(model));
}

static double rest_of(const Answer *answer, bool control, int index) {
    return !has_rest(answer)
               ? NAN
               : (control ? answer->orbit.steady_control : answer->orbit.steady_state)[index];
}

static void compare_rests(const Answer *rungs, const Model *model, const Point *size,
                          Spreads *spreads) {
    const Rules *rules = rungs[2].trial.attempt.rules;
    for (int k = 0; k < model->states; k++) {
        const double rest = rest_of(&rungs[2], false, k);
        widen(&spreads->steady_state, rest_of(&rungs[0], false, k), rest_of(&rungs[1], false, k),
              rest, size->state[k]);
        /* One decision maker comes to rest on a node, which can be the same one on every lattice.
         */
        const double part_of_cell = lattice_spacing(rules->space, k) *
                                    box_stretch(&rules->space->box, k, rest) / 3 / size->state[k];
        if (rules->model->players == 1 && rest != model->box.lower[k] &&
            rest != model->box.upper[k])
            widen(&spreads->steady_state, 0, 0, part_of_cell, 1);
    }
    for (int c = 0; !model_has_end(model) && c < model->controls; c++)
        widen(&spreads->control, rest_of(&rungs[0], true, c), rest_of(&rungs[1], true, c),
              rest_of(&rungs[2], true, c), size->control[c]);
}

static Spreads measure(const Answer *rungs, const Model *model) {
    Spreads spreads = {0};
    Point size, among_points;
    answer_sizes(&rungs[2], model, &size, &among_points);
    if (has_rest(&rungs[2]))
        compare_rests(rungs, model, &size, &spreads);
    compare_paths(rungs, model->controls, &size, &spreads.control);
    for (int t = 0; t < rungs[2].trails; t++) {
        const Point *p[] = {&rungs[0].trail[t].point, &rungs[1].trail[t].point,
                            &rungs[2].trail[t].point},
                    *scale = t ? &among_points : &size;
        for (int c = 0; !*rungs[2].trail[t].fault && c < model->controls; c++)
            widen(&spreads.control, p[0]->control[c], p[1]->control[c], p[2]->control[c],
                  scale->control[c]);
        for (int i = 0; !*rungs[2].trail[t].fault && i < model->players; i++)
            widen(&spreads.welfare, p[0]->value[i], p[1]->value[i], p[2]->value[i],
                  scale->value[i]);
    }
    return spreads;
}

/* The noise of several players' scheme is of first order by construction. */
static bool extrapolates(const Answer *rungs, const Spreads *spreads) {
    const double plain =
        spreads->steady_state.plain + spreads->control.plain + spreads->welfare.plain;
    const double extrapolated = spreads->steady_state.extrapolated + spreads->control.extrapolated +
                                spreads->welfare.extrapolated;
    return extrapolated < (rungs[2].trial.attempt.rules->model->players > 1 ? 2 : 1) * plain &&
           plain < 1;
}

static Errors errors_of(const Answer *rungs, const Spreads *spreads) {
    const Model *model = rungs[2].trial.attempt.rules->model;
    Errors errors =
        extrapolates(rungs, spreads)
            ? (Errors){spreads->steady_state.extrapolated, spreads->control.extrapolated,
                       spreads->welfare.extrapolated}
            : (Errors){spreads->steady_state.plain, spreads->control.plain, spreads->welfare.plain};
    if (model->players == 1 && !model_is_plain(model))
        errors = (Errors){errors.steady_state,
                          fmax(fmin(UNEVEN_MARGIN * errors.control, 1), FINEST_SEARCH),
                          fmin(UNEVEN_MARGIN * errors.welfare, 1)};
    return (Errors){has_rest(&rungs[2]) ? fmax(errors.steady_state, FINEST_CLAIM) : NAN,
                    fmax(errors.control, FINEST_CLAIM), fmax(errors.welfare, 10 * FINEST_CLAIM)};
}

Errors rungs_errors(const Answer rungs[RUNGS], const Inquiry *inquiry) {
    const Spreads spreads = measure(rungs, inquiry->model);
    return errors_of(rungs, &spreads);
}

static void push_on(int count, const double *coarse, double *fine) {
    for (int i = 0; i < count; i++)
        fine[i] += fine[i] - coarse[i];
}

/* Extrapolates a state and its controls, within their bounds. */
static void push_on_within(Batch *at, const double *coarse_x, const double *coarse_u, double *x,
                           double *u, double time) {
    const Model *model = at->model;
    batch_time(at)[0] = time;
    push_on(model->states, coarse_x, x);
    push_on(model->controls, coarse_u, u);
    for (int k = 0; k < model->states; k++)
        x[k] = clamp(x[k],
                     model->wall_below[k] || model->holds_stocks ? model->box.lower[k] : -INFINITY,
                     model->wall_above[k] ? model->box.upper[k] : INFINITY);
    at->count = 1;
    lanes_load(model->states, x, 1, 1, at->x);
    batch_bounds(at);
    for (int c = 0; c < model->controls; c++)
        u[c] = isnan(u[c]) ? NAN : clamp(u[c], at->lower[c][0], at->upper[c][0]);
}

static void extrapolate(const Answer *coarse, Answer *fine, const Inquiry *inquiry) {
    Batch *at = &fine->flow.at;
    const Model *model = at->model;
    Orbit *orbit = &fine->orbit;
    for (int t = 0; t < fine->trails; t++) {
        Point *point = &fine->trail[t].point;
        const Point *other = &coarse->trail[t].point;
        batch_regime(at)[0] = t ? inquiry->regime : 0;
        push_on_within(at, other->state, other->control, point->state, point->control,
                       t ? inquiry->time : 0);
        push_on(model->players, other->value, point->value);
    }
    batch_regime(at)[0] = 0;
    if (has_rest(fine))
        push_on_within(at, coarse->orbit.steady_state, coarse->orbit.steady_control,
                       orbit->steady_state, orbit->steady_control,
                       orbit->time[orbit->count - 1] - fine->trial.plan.step);
    for (int s = 0, cursor = 0; s < orbit->count; s++) {
        double x[MAX_DIMS], u[MAX_DIMS];
        if (orbit->endless && orbit->time[s] > coarse->orbit.time[coarse->orbit.count - 1])
            break;
        orbit_sample(&coarse->orbit, coarse->orbit.state, model->states, orbit->time[s], &cursor,
                     x);
        orbit_sample(&coarse->orbit, coarse->orbit.control, model->controls, orbit->time[s],
                     &cursor, u);
        push_on_within(at, x, u, orbit->state + s * model->states,
                       orbit->control + s * model->controls, orbit->time[s]);
    }
}

/* At a singular end the last controls tend to no limit that the lattices agree on. */
static void drop_unsure_end(Answer *rungs, const Model *model) {
    Answer *fine = &rungs[2];
    for (int c = 0; model_has_end(model) && has_rest(fine) && c < model->controls; c++) {
        Spread spread = {0};
        widen(&spread, rest_of(&rungs[0], true, c), rest_of(&rungs[1], true, c),
              rest_of(fine, true, c), fine->size.control[c]);
        const double error = fmin(spread.plain, spread.extrapolated);
        if (error > 10 * errors_largest(fine->errors))
            fine->orbit.steady_control[c] = NAN;
        else
            fine->errors.control = fmax(fine->errors.control, error);
    }
}

void rungs_conclude(Answer *rungs, int count, const Inquiry *inquiry) {
    Answer *fine = &rungs[count - 1];

    answer_sizes(fine, inquiry->model, &fine->size, &fine->among_points);
    fine->errors = (Errors){has_rest(fine) ? 1 : NAN, 1, 1};
    fine->sensitivity.change = NAN;
    if (count < RUNGS)
        return;
    const Spreads spreads = measure(rungs, inquiry->model);
    const double exposure = exposure_of(inquiry, rungs[1].trial.attempt.rules, NULL);
    fine->errors = errors_of(rungs, &spreads);
    fine->errors.control = fmax(fine->errors.control, exposure);
    fine->errors.welfare = fmax(fine->errors.welfare, exposure);
    drop_unsure_end(rungs, inquiry->model);
    fine->sensitivity.change = (has_rest(fine) ? spreads.steady_state : spreads.welfare).plain;
    text_format(fine->sensitivity.grid, sizeof fine->sensitivity.grid, "%d cells",
                rungs[1].trial.plan.cells);
    if (extrapolates(rungs, &spreads))
        extrapolate(&rungs[1], fine, inquiry);
}
