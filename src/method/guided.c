#include "method/guided.h"

#include <math.h>

#include "method/answer.h"

/* Up to so many states, a grid can be fine enough to follow a kink from nothing. */
enum { FEW_STATES = 3, MAX_ENLARGEMENTS = 5 };

/* Moves out each automatic face through which the drift points, since the equations lack a boundary
 * condition there. Returns whether any moved. */
static bool enlarge_leaky_faces(const Guide *guide, const Rules *rules, Box *box) {
    const Model *model = rules->model;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, model, rules, &pool);
    bool enlarged = false;
    const Box old = *box;
    for (int k = 0; !pool.failed && k < model->states; k++) {
        if (!isnan(model->box.upper[k]))
            continue;
        box_sample(&old, 0, flow.at.x);
        /* Restraint fades towards the end. */
        for (int j = 0; model_has_end(model) && j < LANES; j++)
            flow.time[j] = j < LANES / 2 ? 0.9 * model->end_time : 0;
        for (int s = 0; s < model->states; s++)
            flow.at.x[s][0] = old.upper[s];
        lanes_load(1, &old.upper[k], 0, 1, &flow.at.x[k]);
        flow_evaluate(&flow);
        const double margin = fmax(old.upper[k] - guide->rest[k], 1e-3 * old.upper[k]);
        for (int j = 0; j < LANES; j++)
            if (flow.at.rate[k][j] > 0.05 * model->pace * margin)
                box->upper[k] =
                    old.upper[k] + clamp(4 * margin, 0.02 * old.upper[k], 0.5 * old.upper[k]);
        enlarged |= box->upper[k] > old.upper[k];
    }
    pool_finish(&pool);
    if (enlarged)
        guide_close_box(guide, model, box);
    return enlarged;
}

/* The variance of a state's change per unit of time, at the points of a batch. */
static double noise_variance(Batch *at, int state) {
    const Model *model = at->model;
    batch_evaluate(at);
    if (model->diffuses)
        return 2 * at->rate[model_noise_channel(model, state)][0];
    const double calm = at->rate[state][0];
    for (int s = 0; s < model->shocks; s++)
        batch_shock(at, s)[0] += model->shock[s].spread;
    batch_evaluate(at);
    batch_reset_shocks(at);
    return pow(at->rate[state][0] - calm, 2) * model->step;
}

/* Raises the automatic faces to where noise seldom carries the stocks. */
static void make_room_for_noise(const Guide *guide, const Model *model, Box *box) {
    const double deviations = 3, widest = 4;
    Pool pool = {0};
    Batch at;
    batch_init(&at, model, &pool);
    at.count = 1;
    if (!pool.failed)
        lanes_load(model->states, guide->rest, 1, 1, at.x);
    for (int k = 0; !pool.failed && k < model->states; k++) {
        /* That of a stock's logarithm, which reverts to its mean at about the model's pace. */
        const double spread = sqrt(noise_variance(&at, k) / (2 * model->pace)) / guide->rest[k];
        if (isnan(model->box.upper[k]) && spread > 0)
            box->upper[k] =
                fmax(box->upper[k], guide->rest[k] * fmin(exp(deviations * spread), widest));
    }
    pool_finish(&pool);
    guide_close_box(guide, model, box);
}

static void place(const Inquiry *inquiry, const Guide *guide, Plan *plan) {
    const Model *model = inquiry->deciders;
    plan->box = guide_box(guide, model, inquiry_span(inquiry).upper);
    if (model_has_chance(model))
        make_room_for_noise(guide, model, &plan->box);
    for (int c = 0; c < model->controls; c++)
        plan->control_max[c] = given_or(model->control_limit[c], 1.5 * model->control_scale[c]);
}

static void solve_near(const Inquiry *inquiry, const Guide *guide, const Attempt *near,
                       Trial *trial) {
    const Model *model = inquiry->deciders;
    Ladder ladder = {0};
    if (near && (near->damping == 0 || guide->kinked))
        ladder_add_warm(&ladder, model, near);
    ladder.count = min_int(ladder.count, 1); /* the guess is a better second start */
    if (guide->rules && (!guide->kinked || (guide->active.found && model->states > FEW_STATES)))
        ladder.rung[ladder.count++] = (Rung){START_RULES, guide->rules, false, 0};
    ladder_add_damped(&ladder, 0);
    trial_run(inquiry, &ladder, trial);
}

static void follow_guide(const Inquiry *inquiry, const Guide *guide, Trial *trial) {
    const Model *model = inquiry->deciders;
    solve_near(inquiry, guide, inquiry->warm, trial);
    Trial next = {trial->plan};
    const bool may_coarsen =
        !next.plan.method->follows_kinks && !source_grid_fixed_by(model, &next.plan);
    while (may_coarsen && worth_retrying(&trial->attempt) && plan_rescale(model, &next.plan, -1)) {
        solve_near(inquiry, guide, NULL, &next);
        trial_choose(trial, &next, true);
    }
    for (int round = 0; round < MAX_ENLARGEMENTS && !trial->attempt.outcome &&
                        enlarge_leaky_faces(guide, trial->attempt.rules, &next.plan.box);
         round++) {
        solve_near(inquiry, guide, &trial->attempt, &next);
        trial_choose(trial, &next, !worth_retrying(&next.attempt));
        if (worth_retrying(&next.attempt))
            break;
    }
}

void guided_begin(const Inquiry *inquiry, Trial *trial) {
    Guide guide = {0};
    guide_make(&guide, inquiry->deciders, trial->plan.step, inquiry->monitor, &trial->attempt);
    place(inquiry, &guide, &trial->plan);
    if (!trial->attempt.outcome)
        follow_guide(inquiry, &guide, trial);
    trial->active = guide.active;
    guide_finish(&guide);
}

/* Where every region emits at rest, the active set is exact for the equilibrium that `exact` finds.
 * A sparse grid has few nodes off its axes, so it and its second solves may all miss a kink, unless
 * that lies so near the steady state as to move it by more than SEEN. */
void guided_review(const Answer *answer, Errors *errors) {
    static const double SEEN = 0.02;
    const Trial *trial = &answer->trial;
    const Orbit *orbit = &answer->orbit;
    const ActiveRest *active = &trial->active;
    const Model *model = trial->attempt.rules->model;
    const double doubt = active_rest_doubt(active, model);
    if (active->found && orbit->settles) {
        double distance = 0;
        for (int k = 0; k < model->states; k++)
            distance = fmax(distance, fabs(active->state[k] - orbit->steady_state[k]) /
                                          answer->size.state[k]);
        errors->steady_state = clamp(errors->steady_state, distance - (active->silent ? doubt : 0),
                                     1.5 * distance + doubt);
    }
    if (active->sought && answer->kinked && trial->plan.method->kink_caveat)
        *errors = errors_raised(*errors, errors_all(fmin(doubt, SEEN)));
}
