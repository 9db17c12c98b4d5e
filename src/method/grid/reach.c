#include "method/grid/reach.h"

#include "approx/lattice.h"
#include "method/grid/appraise.h"
#include "method/guided.h"
#include "method/layout.h"
#include "method/method.h"
#include "simulate/orbit.h"

enum { MAX_ROUNDS = 16, ROUNDS_BEFORE_ENDLESS = 3 };
/* That the search for a box may take, beside a usable answer and without: see method/work.h. */
static const double OPTIONAL_SEARCH_WORK = 3, NEEDED_SEARCH_WORK = 10;
/* A box that spans more than this factor is laid out by the logarithm. */
static const double WIDE_SPAN = 30;
/* A path that ends within this share of a face has felt it. */
static const double NEAR_FACE = 0.08;
/* An endless face is far enough when what lies beyond is discounted to this share of welfare. */
static const double NEGLIGIBLE_TAIL = 1e-4;

/* By the number of states: a smaller exposure is not worth the accuracy that a wider box costs. */
static const double HARMLESS[MAX_LATTICE_DIMS] = {1e-4, 2e-3, 1e-2};

int coarsest_cells(const Model *model) {
    static const int coarsest[MAX_LATTICE_DIMS] = {100, 12, 6};
    return coarsest[model->states - 1] / (model->states == 3 && model->players > 1 ? 2 : 1);
}

static void note_path(const Tracing *tracing, const Box *box, Faces *felt) {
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
        faces_mark(felt, k, false,
                   !box->endless_below[k] && x < fmin(start, box_along(box, k, NEAR_FACE)));
        faces_mark(felt, k, true,
                   box->endless_above[k] ? tail > NEGLIGIBLE_TAIL
                                         : x > fmax(start, box_along(box, k, 1 - NEAR_FACE)));
    }
}

static double note_exposure(const Inquiry *inquiry, const Rules *rules, Faces *felt) {
    const int states = rules->model->states;
    Rules *exposure = appraise_exposure(rules, inquiry->monitor);
    if (!exposure)
        return NAN;
    Pool pool = {0};
    Policy policy;
    policy_init(&policy, exposure, &pool);
    double worst = pool.failed ? NAN : 0;
    for (int p = 0; !pool.failed && p <= inquiry->point_count; p++) {
        Lanes x[MAX_DIMS], share;
        double sum = 0;
        lanes_load(states, inquiry_start(inquiry, p), 1, 1, x);
        for (int j = 0; p == 1 && j < LANES; j++) {
            policy.time[j] = inquiry->time;
            policy.regime[j] = inquiry->regime;
        }
        for (int face = 0; face < 2 * states; face++) {
            policy_value(&policy, face, 1, x, share);
            sum += fabs(share[0]);
            faces_mark(felt, face / 2, face % 2, fabs(share[0]) > HARMLESS[states - 1]);
        }
        worst = worse(worst, sum);
    }
    pool_finish(&pool);
    rules_destroy(exposure);
    return worst;
}

Faces reach_faces_leaking(const Rules *rules) {
    const Box *box = &rules->space->box;
    const Faces all =
        rules->model->players > 1 && !rules->model->ops->expand ? faces_leaking(rules) : (Faces){0};
    Faces leaks = {0};
    for (int k = 0; k < box->dims; k++) {
        faces_mark(&leaks, k, false, all.lower[k] && !box->endless_below[k]);
        faces_mark(&leaks, k, true, all.upper[k] && !box->endless_above[k]);
    }
    return leaks;
}

Faces reach_faces_felt(const Inquiry *inquiry, const Rules *rules, double *exposure) {
    const Model *model = inquiry->model;
    const Box *box = &rules->space->box;
    Faces felt = reach_faces_leaking(rules);
    Tracing tracing;
    const bool allocated = tracing_start(&tracing, model, rules, inquiry->monitor);
    for (int i = 0; allocated && i <= inquiry->point_count; i++) {
        if (i > 0) {
            flow_set_moment(&tracing.flow, inquiry->time, inquiry->regime);
            orbit_trace(&tracing.orbit, &tracing.flow, inquiry_start(inquiry, i), false,
                        inquiry->monitor);
        }
        note_path(&tracing, box, &felt);
    }
    pool_finish(&tracing.pool);
    bool exposed = model_has_chance(model);
    for (int k = 0; k < model->states; k++)
        exposed |= model_at_moving_floor(model, k, box->lower[k]);
    *exposure = exposed ? note_exposure(inquiry, rules, &felt) : 0;
    return felt;
}

/* Whether a state at `end` stays there, so that a logarithmic axis may leave that out. */
static bool is_apart(const Model *model, const Box *box, int axis, double end) {
    Pool pool = {0};
    Batch at;
    batch_init(&at, model, &pool);
    bool apart = !pool.failed;
    if (apart) {
        box_sample(box, 0, at.x);
        for (int j = 0; j < LANES; j++) {
            at.x[axis][j] = end;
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

/* A state that grows for ever is laid out by its logarithm, from its domain's end or else from 0.
 * `least` is the least value that is asked about. */
static void open_above(const Model *model, int axis, int rounds, double least, Box *box) {
    const double end = isfinite(box->end_below[axis]) ? box->end_below[axis] : 0;
    if (model->wall_above[axis] || isfinite(box->end_above[axis]) || box->lower[axis] < end ||
        !(least > end))
        return;
    if (box->lower[axis] == end && model_has_chance(model) && !is_apart(model, box, axis, end))
        return;
    box->end_below[axis] = end;
    box->lower[axis] = box->lower[axis] > end ? box->lower[axis] : end + (least - end) / 10;
    box->endless_above[axis] = box->logarithmic[axis] && rounds >= 2 * ROUNDS_BEFORE_ENDLESS;
    box->logarithmic[axis] = true;
}

/* A face that is felt again and again is no face at all. Returns whether the box changed. */
static bool open_faces(const Inquiry *inquiry, const Faces *felt, int rounds[][2], Box *box) {
    const double depth = 1e-7; /* far enough to stand for the end */
    const Model *model = inquiry->model;
    const Box asked = inquiry_span(inquiry);
    bool changed = false;
    for (int k = 0; k < box->dims; k++) {
        const double end = box->end_below[k];
        rounds[k][0] += felt->lower[k];
        rounds[k][1] += felt->upper[k];
        const bool free_below =
            isfinite(end) && (!model->wall_below[k] || model->box.lower[k] <= end);
        if (box->logarithmic[k] && free_below && felt->lower[k] &&
            rounds[k][0] >= ROUNDS_BEFORE_ENDLESS) {
            box->lower[k] = fmin(box->lower[k], end + depth * (asked.lower[k] - end));
            box->endless_below[k] = changed = true;
        }
        if (rounds[k][1] >= ROUNDS_BEFORE_ENDLESS)
            open_above(model, k, rounds[k][1], asked.lower[k], box);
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

/* From other rules if they are given, and then from each kind of start. */
static void solve_near(const Inquiry *inquiry, const Attempt *near, Trial *trial) {
    bool mapped = false;
    for (int k = 0; k < trial->plan.box.dims; k++)
        mapped |= trial->plan.box.logarithmic[k];
    Ladder ladder = {0};
    ladder_add_warm(&ladder, inquiry->deciders, near);
    ladder.rung[ladder.count++] = (Rung){mapped ? START_EVEN : START_ZERO, NULL, true, 0};
    ladder.rung[ladder.count++] = (Rung){mapped ? START_ZERO : START_EVEN, NULL, true, 0};
    ladder.rung[ladder.count++] = (Rung){START_STILL, NULL, true, 0};
    trial_run(inquiry, &ladder, trial);
}

/* One decision maker who would not cross a typed face loses nothing by a wall there, and the cells
 * are better spent inside. */
static void draw_in(const Inquiry *inquiry, const Box *typed, Trial *trial) {
    const Model *model = inquiry->deciders;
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
    solve_near(inquiry, &trial->attempt, &tight);
    bool serves = !tight.attempt.outcome;
    if (serves && !model_is_plain(model)) {
        double exposure = 0;
        const Faces felt = reach_faces_felt(inquiry, tight.attempt.rules, &exposure);
        for (int k = 0; k < model->states; k++)
            serves &= !(felt.lower[k] && box->lower[k] > trial->plan.box.lower[k]) &&
                      !(felt.upper[k] && box->upper[k] < trial->plan.box.upper[k]);
    }
    trial_choose(trial, &tight, serves);
}

/* A first guess knows nothing of chance, nor of the rush before an end. */
static void make_room(const Inquiry *inquiry, Trial *trial) {
    enum { MOST_WIDENINGS = 4 };
    for (int round = 0; round < MOST_WIDENINGS && !trial->attempt.outcome; round++) {
        double exposure = 0;
        const Faces felt = reach_faces_felt(inquiry, trial->attempt.rules, &exposure);
        Trial wider = {trial->plan};
        if (!layout_widen(inquiry->deciders, &felt, 0.5, &wider.plan.box))
            break;
        solve_near(inquiry, &trial->attempt, &wider);
        trial_choose(trial, &wider, !worth_retrying(&wider.attempt));
        if (wider.attempt.outcome)
            break;
    }
}

static void search_box(const Inquiry *inquiry, Trial *trial) {
    const Model *model = inquiry->deciders;
    Plan plan = trial->plan;
    const Faces all = faces_all(model->states);
    int rounds[MAX_LATTICE_DIMS][2] = {{0}};
    plan.box = model->box;
    layout_from_ends(inquiry, WIDE_SPAN, &plan.box);
    const Box typed = plan.box;
    /* One decision maker may have a better basin just outside, which no path would reveal. */
    for (int round = 0; model->players == 1 && round < (model->states == 1 ? 2 : 1); round++)
        layout_widen(model, &all, 0.5, &plan.box);
    trial->attempt.outcome = OUTCOME_DIVERGED;
    const double allowed = inquiry->has_usable ? OPTIONAL_SEARCH_WORK : NEEDED_SEARCH_WORK,
                 limit = inquiry->effort->work + allowed;
    for (int round = 0, failures = 0;
         round < MAX_ROUNDS && failures < 3 && inquiry->effort->work < limit; round++) {
        Trial next = {.plan = plan};
        next.plan.most_work = allowed;
        solve_near(inquiry, NULL, &next);
        const bool failed = worth_retrying(&next.attempt);
        trial_choose(trial, &next, !failed || trial->attempt.outcome);
        if (next.attempt.outcome && !failed)
            return;
        failures += failed;
        double exposure = 0;
        Faces felt = failed ? all : reach_faces_felt(inquiry, next.attempt.rules, &exposure);
        const bool opened = open_faces(inquiry, &felt, rounds, &plan.box);
        for (int k = 0; k < model->states; k++)
            felt.lower[k] &= !plan.box.endless_below[k];
        if (!layout_widen(model, &felt, 0.5, &plan.box) && !opened)
            break;
        if (model_has_chance(model))
            layout_from_ends(inquiry, WIDE_SPAN, &plan.box);
    }
    trial->plan.most_work = 0;
    if (model->players == 1 && !trial->attempt.outcome)
        draw_in(inquiry, &typed, trial);
}

void reach_resume(const Inquiry *inquiry, const Trial *from, Trial *trial) {
    Ladder ladder = {0};
    ladder_add_warm(&ladder, inquiry->deciders, &from->attempt);
    trial_run(inquiry, &ladder, trial);
}

/* Cells that were asked for are reached by doubling, each lattice starting from the last. */
void reach_begin(const Inquiry *inquiry, Trial *trial) {
    const Model *model = inquiry->deciders;
    const int wanted = trial->plan.cells;
    int below = isnan(trial->plan.asked.cells)
                    ? 0
                    : max_int(0, (int)log2((double)wanted / coarsest_cells(model)));
    trial->plan.cells = (int)lround(ldexp(wanted, -below));
    plan_fits(model, &trial->plan);
    (model->ops->expand ? guided_begin : search_box)(inquiry, trial);
    if (model->ops->expand && !model_is_plain(model))
        make_room(inquiry, trial);
    while (below-- > 0 && !trial->attempt.outcome) {
        Trial finer = {trial->plan};
        finer.plan.cells = (int)lround(ldexp(wanted, -below));
        plan_fits(model, &finer.plan);
        reach_resume(inquiry, trial, &finer);
        trial_choose(trial, &finer, true);
    }
}
