#include "analysis/prospect.h"

#include <math.h>
#include <string.h>

#include "simulate/sampler.h"

enum { FEWEST_STEPS = 40, MOST_STEPS = 1500, MOST_STEPS_TO_END = 20000, SEED = 1 };
/* Paths last for so many times 1 / discount, or so many time constants of the slowest motion. */
enum { SPANS = 5, DECAYS = 10 };
static const double STEP_SHARE = 0.25; /* of the fastest motion's time constant */

/* Any regime may be the fastest, and a rare switch the slowest motion. */
static void survey_rates(Flow *flow, const double *x, double *fastest, double *slowest) {
    const Model *model = flow->at.model;
    double jacobian[MAX_DIMS * MAX_DIMS];
    for (int r = 0; model->regimes > 1 && r < model->regimes; r++) {
        double hazard = 0, decay = 0;
        flow->regime[0] = r;
        *fastest = fmax(*fastest, flow_jacobian(flow, 0, x, jacobian));
        euler_stable_step(model->states, jacobian, &decay);
        for (int to = 0; to < model->regimes; to++)
            hazard += flow->at.rate[model_switch_channel(model, to)][0];
        *fastest = fmax(*fastest, hazard);
        *slowest = fmin(fmin(*slowest, decay), hazard > 0 || r == 0 ? hazard : INFINITY);
    }
}

static void lay_out_steps(Prospect *prospect, const Orbit *orbit) {
    const Model *model = prospect->flow.at.model;
    const double period = prospect->flow.policy.rules->step;
    const bool ends = model_has_end(model);
    double fastest = orbit->fastest, slowest = orbit->slowest;
    survey_rates(&prospect->flow, model->initial, &fastest, &slowest);
    if (!orbit->fault && orbit->settles)
        survey_rates(&prospect->flow, orbit->steady_state, &fastest, &slowest);
    /* A jump in a table looks like a very fast motion, but noise takes the state far from it. */
    const bool may_jump = model->diffuses && prospect->flow.policy.rules->ops->tabulated && !ends;
    if (may_jump)
        slowest = fmin(slowest, model->pace);
    const double horizon =
        ends ? model->end_time : fmin(SPANS / model->discount, DECAYS / fmax(slowest, 1e-300));
    if (may_jump)
        fastest =
            fmin(fastest, fmax(model->pace + model->stiffness, STEP_SHARE * MOST_STEPS / horizon));
    const double tau = fmin(STEP_SHARE / fastest, horizon / FEWEST_STEPS);
    prospect->tau = period > 0 ? period * fmax(1, floor(tau / period)) : tau;
    const double wanted = ceil(horizon / prospect->tau - 1e-6);
    prospect->steps = (int)clamp(wanted, ends ? 1 : 4, ends ? MOST_STEPS_TO_END : MOST_STEPS);
    prospect->cut_short = wanted > prospect->steps;
}

double prospect_span(const Prospect *prospect, int player) {
    const Model *model = prospect->flow.at.model;
    return !model_has_end(model) && model->discount == 0
               ? prospect->steps * prospect->tau
               : flow_annuity(&prospect->flow, player, model->end_time);
}

void prospect_init(Prospect *prospect, const Model *model, const Rules *rules, const Orbit *orbit,
                   const Monitor *monitor, Pool *pool) {
    *prospect = (Prospect){.monitor = monitor};
    flow_init(&prospect->flow, model, rules, pool);
    appraiser_init(&prospect->appraiser, model, rules, pool);
    if (!pool->failed)
        lay_out_steps(prospect, orbit);
}

bool prospect_refine(Prospect *prospect) {
    const double period = prospect->flow.policy.rules->step, before = prospect->tau;
    if (before < 1.5 * period)
        return false;
    prospect->tau = period > 0 ? period * floor(before / period / 2 + 0.25) : before / 2;
    prospect->steps = (int)ceil(prospect->steps * before / prospect->tau - 1e-6);
    return true;
}

static double tilt_shape(const Prospect *prospect, const Tilt *tilt, int lane) {
    const Flow *flow = &prospect->flow;
    const Model *model = flow->at.model;
    const double scale = model->control_scale[tilt->control];
    const int k = tilt->index;
    switch (tilt->kind) {
    case TILT_RULE:
        return flow->rule[tilt->control][lane];
    case TILT_REGIME:
        return flow->regime[lane] == k ? scale : 0;
    case TILT_EARLY:
        return scale * (2 * exp(-3 * flow->time[lane] / (prospect->steps * prospect->tau)) - 1);
    case TILT_STATE:
        return scale * tanh((flow->at.x[k][lane] - model->initial[k]) / model->state_scale[k]);
    default:
        return scale;
    }
}

static bool meets_wall(const Batch *at, int k, int lane, double tau) {
    const Model *model = at->model;
    const double rate = at->rate[k][lane], x = at->x[k][lane] + tau * rate;
    return rate < 0 ? model->wall_below[k] && x <= model->box.lower[k]
                    : rate > 0 && model->wall_above[k] && x >= model->box.upper[k];
}

/* A wall stops the state but not the payoff, so a lane that would meet one keeps to the rules. */
static void spare_walls(Flow *flow, double tau) {
    Batch *at = &flow->at;
    const int n = at->model->states;
    bool spared = false;
    for (int e = 0; e < n * LANES; e++) {
        const int j = e % LANES;
        if (!meets_wall(at, e / LANES, j, tau))
            continue;
        spared = true;
        for (int c = 0; c < at->model->controls; c++)
            at->u[c][j] = clamp(flow->rule[c][j], at->lower[c][j], at->upper[c][j]);
    }
    if (spared)
        batch_evaluate(at);
    for (int e = 0; spared && e < n * LANES; e++)
        if (meets_wall(at, e / LANES, e % LANES, 0))
            at->rate[e / LANES][e % LANES] = 0;
}

static void play(Prospect *prospect, const Tilts *tilts, Draw draw, double tau) {
    Batch *at = &prospect->flow.at;
    sampler_evaluate(&prospect->flow, draw, tau);
    for (const Tilt *tilt = tilts->tilt; tilt < tilts->tilt + tilts->count; tilt++)
        for (int j = 0; tilt->weight != 0 && j < LANES; j++)
            at->u[tilt->control][j] += tilt->weight * tilt_shape(prospect, tilt, j);
    for (int c = 0; c < at->model->controls; c++)
        for (int j = 0; j < LANES; j++)
            at->u[c][j] = clamp(at->u[c][j], at->lower[c][j], at->upper[c][j]);
    if (prospect->flow.response)
        response_apply(prospect->flow.response, at, prospect->flow.rule);
    batch_evaluate(at);
    spare_walls(&prospect->flow, tau);
}

/* A step of Euler's can cross a face that the true path cannot, such as that of sqrt(1 - x).
 * Returns whether any lane was brought back. */
static bool recall_strays(Flow *flow) {
    Batch *at = &flow->at;
    const Space *space = flow->policy.rules->space;
    bool recalled = false;
    for (int j = 0; space && j < LANES; j++) {
        if (batch_finite(at, j))
            continue;
        for (int k = 0; k < at->model->states; k++) {
            const double x = at->x[k][j];
            at->x[k][j] =
                clamp(x, box_along(&space->box, k, 1e-3), box_along(&space->box, k, 1 - 1e-3));
            recalled |= isfinite(x) && at->x[k][j] != x;
        }
    }
    flow->policy.warm = recalled ? 0 : flow->policy.warm;
    return recalled;
}

/* In an endless game, the mean over the last quarter of the steps stands for all later time. */
static double weight_of_step(const Prospect *prospect, int player, int step, double tau) {
    const Flow *flow = &prospect->flow;
    const Model *model = flow->at.model;
    const int quarter = prospect->steps / 4;
    const double own = flow_discount(flow, player, flow->time[0]) * flow_annuity(flow, player, tau);
    if (model_has_end(model) || step < prospect->steps - quarter)
        return own;
    return own + flow_discount(flow, player, prospect->steps * tau) *
                     flow_perpetuity(flow, player) / quarter;
}

static void add_lanes(double *total, double weight, const double *part) {
    for (int j = 0; j < LANES; j++)
        total[j] += weight * part[j];
}

void prospect_sample(Prospect *prospect, const Tilts *tilts, int batch, int first, int players,
                     Lanes *welfare) {
    Flow *flow = &prospect->flow;
    const Model *model = flow->at.model;
    Lanes part;
    memset(welfare, 0, (size_t)players * sizeof(Lanes));
    sampler_start(flow, LANES, 0, 0, model->initial);
    for (int step = 0; step < prospect->steps && !monitor_cancelled(prospect->monitor); step++) {
        const Draw draw = {SEED, (long)batch * LANES, step};
        const double tau = fmin(prospect->tau, model->end_time - flow->time[0]);
        if (tau < 1e-5 * prospect->tau)
            break;
        play(prospect, tilts, draw, tau);
        if (recall_strays(flow))
            play(prospect, tilts, draw, tau);
        draws_renew(&prospect->appraiser.draws, draw);
        for (int i = 0; i < players; i++) {
            advantage_rate(&prospect->appraiser, flow, first + i, part);
            add_lanes(welfare[i], weight_of_step(prospect, first + i, step, tau), part);
        }
        sampler_move(flow, draw, tau);
    }
    for (int i = 0; model_has_end(model) && i < players; i++) {
        advantage_at_end(&prospect->appraiser, flow, first + i, part);
        add_lanes(welfare[i], flow_discount(flow, first + i, model->end_time), part);
    }
}

void tally_add(Tally *tally, const double *after, const double *before) {
    for (int j = 0; j < LANES; j++) {
        const double change = after[j] - before[j], surprise = change - tally->mean;
        tally->mean += surprise / ++tally->count;
        tally->squares += surprise * (change - tally->mean);
    }
}

double tally_error(const Tally *tally) {
    return sqrt(tally->squares / (tally->count - 1) / tally->count);
}
