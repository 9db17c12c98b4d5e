#include "method/grid/extrapolate.h"

#include "method/figures.h"

/* Extrapolation is never believed to leave less than this share of the error, since two estimates
 * can agree by chance. */
static const double LEAST_SHARE = 0.12;

static double total(Errors errors) {
    return errors.steady_state + errors.control + errors.welfare;
}

/* Returns whether extrapolating pays. The noise of several players' scheme is of first order by
 * construction. */
static bool extrapolation_errors(Answer *answer, Answer *const looser[2], Errors *errors) {
    Answer *const all[] = {answer, looser[0], looser[1]};
    const Errors plain = errors_raised(figures_distance(answer, looser[0]),
                                       figures_combine(3, all, (const double[]){0, 0.5, -0.5}));
    const Errors extrapolated = errors_raised(figures_combine(3, all, (const double[]){2, -3, 1}),
                                              errors_scaled(plain, LEAST_SHARE));
    const bool pays = total(plain) < 1 &&
                      total(extrapolated) <
                          (answer->trial.attempt.rules->model->players > 1 ? 2 : 1) * total(plain);
    *errors = pays ? extrapolated : plain;
    return pays;
}

bool extrapolation_estimate(Answer *answer, Entry *entry) {
    if (entry->looser[1])
        extrapolation_errors(answer, entry->looser, &entry->errors);
    return entry->looser[1];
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

static void push_figures(const Answer *coarse, Answer *fine, const Inquiry *inquiry) {
    Batch *at = &fine->flow.at;
    const Model *model = at->model;
    Orbit *orbit = &fine->orbit;
    for (int t = 0; t < fine->starts; t++) {
        Point *point = &fine->start[t].point;
        const Point *other = &coarse->start[t].point;
        batch_regime(at)[0] = t ? inquiry->regime : 0;
        push_on_within(at, other->state, other->control, point->state, point->control,
                       t ? inquiry->time : 0);
        push_on(model->players, other->value, point->value);
    }
    batch_regime(at)[0] = 0;
    if (answer_has_rest(fine))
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

/* At a singular end the last controls tend to no limit that the grids agree on. */
static void drop_unsure_end(Answer *answer, Entry *entry) {
    for (int c = 0; c < answer->flow.at.model->controls; c++) {
        const double middle = entry->looser[0]->orbit.steady_control[c],
                     last = answer->orbit.steady_control[c] - middle,
                     earlier = middle - entry->looser[1]->orbit.steady_control[c];
        const double error = fmin(fmax(fabs(last), fabs(earlier) / 2), fabs(2 * last - earlier)) /
                             answer->size.control[c];
        if (error <= 10 * errors_largest(entry->errors))
            entry->errors.control = fmax(entry->errors.control, error);
        else
            answer->orbit.steady_control[c] = NAN;
    }
}

void extrapolate(Answer *answer, Entry *entry, const Inquiry *inquiry) {
    Errors errors;
    if (!entry->looser[1])
        return;
    const bool pays = extrapolation_errors(answer, entry->looser, &errors);
    if (model_has_end(inquiry->model) && answer_has_rest(answer))
        drop_unsure_end(answer, entry);
    if (pays)
        push_figures(entry->looser[0], answer, inquiry);
}
