/* Each approximation of the simulation is made twice as coarse in turn, and the changes add up to
 * its error. */
#include "analysis/welfare.h"

#include <float.h>
#include <math.h>

#include "analysis/prospect.h"
#include "base/parallel.h"

typedef enum {
    AS_IS,
    LONGER_STEPS,
    SHORTER_HORIZON,
    WIDER_IN_STATE,
    WIDER_IN_TIME,
    VARIANTS
} Variant;

/* Halving an approximation of first order takes off as much error as it leaves, but only in the
 * limit. One of lower order leaves more, so the change counts twice. */
static double error_from(double fine, double coarse) {
    return 2 * fabs(fine - coarse);
}

bool yields_differ(const Yield *a, const Yield *b, int player) {
    return fabs(a->welfare[player] - b->welfare[player]) > a->error[player] + b->error[player];
}

/* Without chance. */

enum { PARTS = 4 }; /* of each step of the orbit */

typedef struct {
    const Orbit *orbit;
    const Monitor *monitor;
    Flow flow;
    Appraiser appraiser;
} Retracing;

/* Of the orbit only the times are used. Leaves the state at the sample `last`. */
static void integrate(Retracing *self, int last, int parts, Yield *out) {
    const Orbit *orbit = self->orbit;
    Flow *flow = &self->flow;
    const Model *model = flow->at.model;
    /* What strides over several periods leave out, which shorter ones would not show. */
    const double truncation = flow->direct ? 0 : pow(flow->policy.rules->step * orbit->fastest, 3);
    Lanes reward[MAX_DIMS];
    sampler_start(flow, 1, 0, 0, model->initial);
    for (int s = 0; s < last && !monitor_cancelled(self->monitor); s++) {
        const double tau = (orbit->time[s + 1] - orbit->time[s]) / parts;
        for (int part = 0; part < parts; part++) {
            flow->time[0] = orbit->time[s] + part * tau;
            flow_evaluate(flow);
            flow_advance(flow, &tau, reward);
            for (int i = 0; i < model->players; i++) {
                const double earned = flow_discount(flow, i, flow->time[0]) * reward[i][0];
                out->welfare[i] += earned;
                out->error[i] += truncation * fabs(earned);
            }
        }
    }
}

/* In every lane, as the appraiser wants. */
static void stand_at(Retracing *self, int sample, const double *x) {
    sampler_start(&self->flow, LANES, self->orbit->time[sample], 0, x);
    flow_evaluate(&self->flow);
}

/* All that follows the sample `first` of an endless game, by Dynkin's formula: along any samples up
 * to `last` that were too stiff to integrate, and then at the last rate for ever. */
static void add_tail(Retracing *self, int first, int last, Yield *out) {
    const Orbit *orbit = self->orbit;
    const Flow *flow = &self->flow;
    const Model *model = flow->at.model;
    double weight[MAX_DIMS] = {0}, before[MAX_DIMS] = {0};
    Lanes part;
    for (int i = 0; i < model->players; i++) {
        appraiser_value(&self->appraiser, flow, i, part);
        out->welfare[i] += flow_discount(flow, i, orbit->time[first]) * part[0];
    }
    for (int s = first; s <= last; s++) {
        if (s > first)
            stand_at(self, s, orbit->state + s * model->states);
        for (int i = 0; i < model->players; i++) {
            advantage_rate(&self->appraiser, flow, i, part);
            out->error[i] += weight[i] * fabs(part[0] - before[i]);
            weight[i] = flow_discount(flow, i, orbit->time[s]) *
                        (s < last ? flow_annuity(flow, i, orbit->time[s + 1] - orbit->time[s])
                                  : flow_perpetuity(flow, i));
            out->welfare[i] += weight[i] * part[0];
            before[i] = part[0];
            /* A table's rate changes within a cell, and the state may not be quite at rest. */
            if (s == last && flow->policy.rules->ops->tabulated)
                out->error[i] += fabs(weight[i] * part[0]);
        }
    }
}

static Yield retrace(Retracing *self, int last, int parts) {
    Flow *flow = &self->flow;
    const Model *model = flow->at.model;
    const int reached = model_has_end(model) ? last : min_int(last, ORBIT_ACCURATE_STEPS);
    Yield out = {0};
    double x[MAX_DIMS];
    integrate(self, reached, flow->direct ? 1 : parts, &out);
    lanes_store(model->states, flow->at.x, 1, x, 1);
    stand_at(self, reached, x);
    if (!model_has_end(model)) {
        add_tail(self, reached, last, &out);
        return out;
    }
    batch_terminal(&flow->at);
    for (int i = 0; i < model->players; i++)
        out.welfare[i] += flow_discount(flow, i, model->end_time) * flow->at.payoff[i][0];
    return out;
}

static void follow_path(const Tracing *undisturbed, const Monitor *monitor, Yield *found,
                        Pool *pool) {
    const Orbit *orbit = &undisturbed->orbit;
    const Model *model = undisturbed->flow.at.model;
    Retracing self = {orbit, monitor};
    flow_init(&self.flow, model, undisturbed->flow.policy.rules, pool);
    appraiser_init(&self.appraiser, model, undisturbed->flow.policy.rules, pool);
    if (pool->failed)
        return;
    self.flow.direct = orbit->direct;
    const int last = orbit->count - 1;
    int halfway = last;
    while (!model_has_end(model) && orbit->time[halfway] > orbit->time[last] / 2)
        halfway--;
    *found = retrace(&self, last, PARTS);
    const Yield longer = orbit->direct ? *found : retrace(&self, last, PARTS / 2),
                shorter = halfway == last ? longer : retrace(&self, halfway, PARTS / 2);
    for (int i = 0; i < model->players; i++)
        found->error[i] += error_from(found->welfare[i], longer.welfare[i]) +
                           error_from(longer.welfare[i], shorter.welfare[i]);
}

/* Under chance. */

typedef struct {
    Prospect prospect;
    Tally tally[MAX_DIMS];
} Run;

typedef struct {
    int runs, sampled, wanted; /* the last two count batches */
    Run run[VARIANTS];
} Survey;

/* False if the game needs no such approximation. */
static bool coarsen(Prospect *prospect, Variant variant) {
    const double period = prospect->flow.policy.rules->step;
    switch (variant) {
    case LONGER_STEPS:
        prospect->steps = (prospect->steps + 1) / 2;
        prospect->tau *= 2;
        return prospect->tau > 3 * period;
    case SHORTER_HORIZON:
        prospect->steps /= 2;
        return !model_has_end(prospect->flow.at.model);
    case WIDER_IN_STATE:
        prospect->appraiser.state_reach *= 2;
        return period == 0;
    case WIDER_IN_TIME:
        prospect->appraiser.time_reach *= 2;
        return period == 0 && model_has_end(prospect->flow.at.model);
    default:
        return true;
    }
}

static void extend_run(void *context, int index, int thread) {
    Survey *survey = context;
    Run *run = &survey->run[index];
    const int players = run->prospect.flow.at.model->players;
    (void)thread;
    for (int batch = survey->sampled; batch < survey->wanted; batch++) {
        Lanes welfare[MAX_DIMS];
        prospect_sample(&run->prospect, &(Tilts){0}, batch, 0, players, welfare);
        for (int i = 0; i < players; i++)
            tally_add(&run->tally[i], welfare[i], (Lanes){0});
    }
}

/* Returns whether more paths might change the verdict. */
static bool sum_up(Survey *survey, const Yield *claim, Yield *found) {
    Run *run = survey->run;
    Flow *flow = &run->prospect.flow;
    bool in_doubt = false;
    sampler_start(flow, LANES, 0, 0, flow->at.model->initial);
    for (int i = 0; i < flow->at.model->players; i++) {
        Lanes promised;
        appraiser_value(&run->prospect.appraiser, flow, i, promised);
        found->welfare[i] = promised[0] + run->tally[i].mean;
        found->error[i] = CLEAR_ERRORS * tally_error(&run->tally[i]);
        for (int r = 1; r < survey->runs; r++)
            found->error[i] += error_from(run->tally[i].mean, run[r].tally[i].mean);
        /* Paths that still recall their start say nothing of the rest, whatever their length. */
        if (run->prospect.cut_short)
            found->error[i] += fabs(run->tally[i].mean) *
                               flow_discount(flow, i, run->prospect.steps * run->prospect.tau);
        const double excess = fabs(found->welfare[i] - claim->welfare[i]) - claim->error[i];
        in_doubt |= excess > found->error[i] / 2 && excess < 2 * found->error[i];
    }
    return in_doubt;
}

static void sample_paths(const Tracing *undisturbed, const Yield *claim, const Monitor *monitor,
                         Yield *found, Pool *pool) {
    Survey *survey = pool_take(pool, 1, sizeof *survey);
    for (Variant variant = AS_IS; variant < VARIANTS && !pool->failed; variant++) {
        Prospect *prospect = &survey->run[survey->runs].prospect;
        prospect_init(prospect, undisturbed->flow.at.model, undisturbed->flow.policy.rules,
                      &undisturbed->orbit, monitor, pool);
        survey->runs += coarsen(prospect, variant);
    }
    if (pool->failed ||
        (survey->run->prospect.cut_short && model_has_end(undisturbed->flow.at.model)))
        return;
    for (survey->wanted = FEWEST_BATCHES; survey->wanted <= MOST_BATCHES; survey->wanted *= 2) {
        parallel_for(survey->runs, monitor->threads, extend_run, survey);
        survey->sampled = survey->wanted;
        if (!sum_up(survey, claim, found))
            break;
    }
}

bool welfare_simulate(const Tracing *undisturbed, const Yield *claim, const Monitor *monitor,
                      Yield *found) {
    const Flow *flow = &undisturbed->flow;
    const Orbit *orbit = &undisturbed->orbit;
    Pool pool = {0};
    for (int i = 0; i < MAX_DIMS; i++)
        found->welfare[i] = found->error[i] = NAN;
    if (model_has_chance(flow->at.model))
        sample_paths(undisturbed, claim, monitor, found, &pool);
    else if (!orbit->fault)
        follow_path(undisturbed, monitor, found, &pool);
    for (int i = 0; i < flow->at.model->players; i++) {
        /* Round-off in the fastest rates builds up for as long as the state moves. */
        found->error[i] += DBL_EPSILON * orbit->fastest *
                           flow_annuity(flow, i, orbit->time[orbit->count - 1]) *
                           fabs(found->welfare[i]);
        if (!isfinite(found->error[i]))
            found->welfare[i] = found->error[i] = NAN;
    }
    const bool allocated = !pool.failed;
    pool_finish(&pool);
    return allocated;
}
