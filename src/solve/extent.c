#include "solve/extent.h"

#include <math.h>

#include "simulate/orbit.h"

bool enlarge_leaky_faces(const Guide *guide, const Rules *rules, Box *box) {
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
        for (int j = 0; model_has_end(model) && j < LANES;
             j++) /* restraint fades towards the end */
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

void make_room_for_noise(const Guide *guide, const Model *model, Box *box) {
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

/* At a sample of points on the box's faces. */
static bool drifts_inward(const Rules *rules) {
    const Box *box = &rules->space->box;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, rules->model, rules, &pool);
    bool inward = !pool.failed;
    if (inward) {
        box_sample(box, 0, flow.at.x);
        for (int j = 0; j < LANES; j++)
            flow.at.x[j / 2 % box->dims][j] = (j % 2 ? box->upper : box->lower)[j / 2 % box->dims];
        flow_evaluate(&flow);
    }
    for (int j = 0; inward && j < LANES; j++)
        inward = (j % 2 ? -1 : 1) * flow.at.rate[j / 2 % box->dims][j] > 0;
    pool_finish(&pool);
    return inward;
}

bool path_stays_inside(const Rules *rules, const Monitor *monitor) {
    if (!model_has_end(rules->model) && drifts_inward(rules))
        return true;
    Tracing tracing;
    const bool inside =
        tracing_start(&tracing, rules->model, rules, monitor) && !tracing.orbit.fault;
    pool_finish(&tracing.pool);
    return inside;
}

bool range_around(const Rules *rules, Plan *plan) {
    const Model *model = rules->model;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, model, rules, &pool);
    const bool allocated = !pool.failed;
    if (allocated) {
        box_sample(&plan->box, 0, flow.at.x);
        flow_evaluate(&flow);
    }
    for (int c = 0; allocated && c < model->controls; c++) {
        double least = INFINITY, most = -INFINITY;
        for (int j = 0; j < LANES; j++) {
            least = fmin(least, flow.at.u[c][j]);
            most = fmax(most, flow.at.u[c][j]);
        }
        const double margin = fmax(most - least, 0.1 * model->control_scale[c]);
        plan->control_min[c] = model->has_min[c] ? -INFINITY : least - margin;
        plan->control_max[c] = model->has_max[c] ? INFINITY : most + margin;
    }
    pool_finish(&pool);
    return allocated;
}
