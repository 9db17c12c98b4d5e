#include "solve/reach.h"

#include "solve/exposure.h"
#include "solve/trial.h"

enum { MAX_ROUNDS = 16, ROUNDS_BEFORE_ENDLESS = 3 };
/* A box that spans more than this factor is laid out by the logarithm. */
static const double WIDE_SPAN = 30;
/* A path that ends within this share of a face has felt it. */
static const double NEAR_FACE = 0.08;
/* An endless face is far enough when what lies beyond is discounted to this share of the welfare.
 */
static const double NEGLIGIBLE_TAIL = 1e-4;

static void note_faces(const Tracing *tracing, const Box *box, Leaks *felt) {
    const Orbit *orbit = &tracing->orbit;
    const Model *model = tracing->flow.at.model;
    const int n = model->states;
    double tail = 0;
    for (int i = 0; model->discount > 0 && orbit->endless && i < model->players; i++)
        tail = fmax(tail, flow_discount(&tracing->flow, i, orbit->time[orbit->count - 1]) *
                              fabs(tracing->flow.at.payoff[i][0]) /
                              (model->discounts[i] * fabs(orbit->welfare[i]) +
                               1e-3 * model->payoff_scale[i]));
    for (int e = 0; e < orbit->count * n; e++) {
        const int k = e % n;
        const double x = orbit->state[e], start = orbit->state[k];
        felt->lower[k] |= !box->endless_below[k] && x < fmin(start, box_along(box, k, NEAR_FACE));
        felt->upper[k] |= box->endless_above[k] ? tail > NEGLIGIBLE_TAIL
                                                : x > fmax(start, box_along(box, k, 1 - NEAR_FACE));
    }
}

static Leaks faces_felt(const Inquiry *inquiry, const Rules *rules) {
    const Model *model = inquiry->model;
    const Box *box = &rules->space->box;
    Leaks felt =
        rules->model->players > 1 && !model->ops->expand ? faces_leaking(rules) : (Leaks){0};
    for (int k = 0; k < model->states; k++) {
        felt.lower[k] &= !box->endless_below[k];
        felt.upper[k] &= !box->endless_above[k];
    }
    Tracing tracing;
    const bool allocated = tracing_start(&tracing, model, rules, inquiry->grid.monitor);
    for (int i = -1; allocated && i < inquiry->point_count; i++) {
        if (i >= 0)
            orbit_trace(&tracing.orbit, &tracing.flow, inquiry->points[i].state, false,
                        inquiry->grid.monitor);
        note_faces(&tracing, box, &felt);
    }
    pool_finish(&tracing.pool);
    exposure_of(inquiry, rules, &felt);
    return felt;
}

/* Whether a stock at 0 stays there, so that a logarithmic axis may leave 0 out. */
static bool zero_is_apart(const Model *model, const Box *box, int axis) {
    Pool pool = {0};
    Batch at;
    batch_init(&at, model, &pool);
    bool apart = !pool.failed;
    if (apart) {
        box_sample(box, 0, at.x);
        for (int j = 0; j < LANES; j++) {
            at.x[axis][j] = 0;
            batch_regime(&at)[j] = j % model->regimes;
        }
        batch_guess_on(&at, box);
    }
    for (int j = 0; apart && j < LANES; j++)
        apart = at.rate[axis][j] == 0 &&
                !(model->diffuses && at.rate[model_noise_channel(model, axis)][j] > 0);
    pool_finish(&pool);
    return apart;
}

/* A face that is felt again and again is no face at all. Returns whether the box changed. */
static bool open_faces(const Inquiry *inquiry, const Leaks *felt, int rounds[][2], Box *box) {
    const Model *model = inquiry->model;
    const double *least = inquiry->grid.least;
    bool changed = false;
    for (int k = 0; k < box->dims; k++) {
        rounds[k][0] += felt->lower[k];
        rounds[k][1] += felt->upper[k];
        const bool free_below = !model->wall_below[k] || model->box.lower[k] == 0;
        if (box->logarithmic[k] && free_below && felt->lower[k] &&
            rounds[k][0] >= ROUNDS_BEFORE_ENDLESS) {
            faces_open_below(k, least, box);
            changed = true;
        }
        if (model->wall_above[k] || rounds[k][1] < ROUNDS_BEFORE_ENDLESS || box->lower[k] < 0 ||
            !(least[k] > 0))
            continue;
        if (box->lower[k] == 0 && model_has_chance(model) && !zero_is_apart(model, box, k))
            continue;
        box->lower[k] = box->lower[k] > 0 ? box->lower[k] : least[k] / 10;
        box->endless_above[k] = box->logarithmic[k] && rounds[k][1] >= 2 * ROUNDS_BEFORE_ENDLESS;
        box->logarithmic[k] = true;
    }
    return changed;
}

static bool points_inward(Flow *flow, const Box *box, int axis, double face, double inward) {
    flow->at.count = LANES;
    box_sample(box, 0, flow->at.x);
    lanes_load(1, &face, 0, 1, &flow->at.x[axis]);
    flow_evaluate(flow);
    for (int j = 0; j < LANES; j++)
        if (!(inward * flow->at.rate[axis][j] > 0))
            return false;
    return true;
}

/* One decision maker who would not cross a typed face loses nothing by a wall there, and the cells
 * are better spent inside. */
static void draw_in(const Inquiry *inquiry, const Search *search, const Box *typed, Trial *trial) {
    const Model *model = search->problem->model;
    Trial tight = {.plan = trial->plan};
    Box *box = &tight.plan.box;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, model, trial->attempt.rules, &pool);
    for (int k = 0; !pool.failed && k < model->states; k++) {
        if (box->endless_below[k] || box->endless_above[k])
            continue;
        if (typed->lower[k] > box->lower[k] && points_inward(&flow, box, k, typed->lower[k], 1))
            box->lower[k] = typed->lower[k];
        if (points_inward(&flow, box, k, typed->upper[k], -1))
            box->upper[k] = typed->upper[k];
    }
    pool_finish(&pool);
    Search again = *search;
    trial_run(&again, &trial->attempt, &tight);
    bool serves = !tight.attempt.outcome;
    if (serves && !model_is_plain(model)) {
        const Leaks felt = faces_felt(inquiry, tight.attempt.rules);
        for (int k = 0; k < model->states; k++)
            serves &= !(felt.lower[k] && box->lower[k] > trial->plan.box.lower[k]) &&
                      !(felt.upper[k] && box->upper[k] < trial->plan.box.upper[k]);
    }
    rules_destroy(serves ? trial->attempt.rules : tight.attempt.rules);
    if (serves)
        *trial = tight;
}

/* A first guess knows nothing of chance, nor of the rush before an end. */
static void make_room(const Inquiry *inquiry, Trial *trial) {
    enum { MOST_WIDENINGS = 4 };
    Search search = {&inquiry->grid, 1, {{START_ZERO, NULL, true, 0}}};
    for (int round = 0; round < MOST_WIDENINGS && !trial->attempt.outcome; round++) {
        const Leaks felt = faces_felt(inquiry, trial->attempt.rules);
        Plan plan = trial->plan;
        if (!faces_widen(inquiry->grid.model, &felt, &plan.box) ||
            !trial_challenge(&search, trial, &plan, true))
            break;
    }
}

void reach_settle(const Inquiry *inquiry, Trial *trial) {
    const Model *model = inquiry->grid.model;
    if (model->ops->expand) { /* whose first guess places the box */
        search_grids(&inquiry->grid, trial);
        if (!model_is_plain(model))
            make_room(inquiry, trial);
        return;
    }
    Search search = {
        &inquiry->grid,
        3,
        {{START_EVEN, NULL, true, 0}, {START_ZERO, NULL, true, 0}, {START_STILL, NULL, true, 0}}};
    Plan plan = trial->plan;
    const Leaks all = faces_all(model->states);
    int rounds[MAX_LATTICE_DIMS][2] = {{0}};
    plan.box = model->box;
    if (!faces_stretch(model, WIDE_SPAN, inquiry->grid.least,
                       &plan.box)) { /* then ignoring the future is the first start */
        search.rung[0].start = START_ZERO;
        search.rung[1].start = START_EVEN;
    }
    const Box typed = plan.box;
    /* One decision maker may have a better basin just outside, which no path would reveal. */
    for (int round = 0; model->players == 1 && round < (model->states == 1 ? 2 : 1); round++)
        faces_widen(model, &all, &plan.box);
    trial->attempt.outcome = OUTCOME_DIVERGED;
    for (int round = 0, failures = 0; round < MAX_ROUNDS && failures < 3; round++) {
        Trial next = {.plan = plan};
        trial_run(&search, NULL, &next);

        const bool failed = worth_retrying(&next.attempt), kept = !failed || trial->attempt.outcome;
        rules_destroy(kept ? trial->attempt.rules : next.attempt.rules);
        if (kept)
            *trial = next;
        if (next.attempt.outcome && !failed)
            return;
        failures += failed;
        Leaks felt = failed ? all : faces_felt(inquiry, next.attempt.rules);
        const bool opened = open_faces(inquiry, &felt, rounds, &plan.box);
        for (int k = 0; k < model->states; k++)
            felt.lower[k] &= !plan.box.endless_below[k];
        if (!faces_widen(model, &felt, &plan.box) && !opened)
            break;
        for (int k = 0; model_has_chance(model) && k < model->states; k++)
            plan.box.logarithmic[k] |=
                plan.box.lower[k] > 0 && plan.box.upper[k] > WIDE_SPAN * plan.box.lower[k];
    }
    if (model->players == 1 && !trial->attempt.outcome)
        draw_in(inquiry, &search, &typed, trial);
}
