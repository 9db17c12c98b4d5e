/* The player sets its rule aside and holds its controls at each of many levels. Each level that
 * beats its neighbours, and leads somewhere else than the rules do, starts a climb. A sole decision
 * maker needs nobody's rule, and so may leave the box. */
#include "analysis/detour.h"

#include <math.h>

enum { MAX_DETOURS = 3, CLIMBS_EACH = 2, CHECKING_SUBSTEPS = 4 };

static const double FURTHEST_LEVEL = 8, NEAREST_LEVEL = 1.0 / 32; /* in control scales */
static const double ELSEWHERE = 0.05;                             /* in state scales */
/* What the state may still travel after the last step, discounted, in state scales. Any more, and
 * the last payoff could not stand for the rest: a debt might be growing for ever. */
static const double UNFINISHED = 1e-4;

typedef struct {
    Lanes *level; /* by own control */
    Lanes welfare;
    bool elsewhere[LANES];
} Scan;

/* Evenly between two bounds or none, and geometrically away from a single one. */
static double level_at(double share, double lower, double upper, double scale) {
    const double away = scale * NEAREST_LEVEL * pow(FURTHEST_LEVEL / NEAREST_LEVEL, share);
    if (upper - lower <= FURTHEST_LEVEL * scale)
        return lower + share * (upper - lower);
    if (fabs(lower) <= FURTHEST_LEVEL * scale)
        return lower + away;
    if (fabs(upper) <= FURTHEST_LEVEL * scale)
        return upper - away;
    return clamp(FURTHEST_LEVEL * scale * pow(2 * share - 1, 3), lower, upper);
}

/* These two judge a flow that was evaluated after the last step. */

static bool has_finished(const Deviator *deviator, int lane) {
    const Study *study = deviator->study;
    const Flow *flow = &deviator->flow;
    const double weight =
        deviator->span * flow_discount(flow, deviator->player, study->time[study->steps]);
    for (int k = 0; !model_has_end(deviator->model) && k < deviator->model->states; k++)
        if (!(weight * fabs(flow->at.rate[k][lane]) <=
              UNFINISHED * deviator->model->state_scale[k]))
            return false;
    return true;
}

static bool ends_elsewhere(const Deviator *deviator, int lane) {
    const Orbit *orbit = deviator->study->orbit;
    const int n = deviator->model->states;
    for (int k = 0; k < n; k++)
        if (fabs(deviator->flow.at.x[k][lane] - orbit->state[(orbit->count - 1) * n + k]) >
            ELSEWHERE * deviator->model->state_scale[k])
            return true;
    return false;
}

static void spread_levels(Deviator *deviator, Scan *scan) {
    const Model *model = deviator->model;
    Flow *flow = &deviator->flow;
    flow->at.count = LANES;
    lanes_load(model->states, deviator->study->orbit->state, 1, 1, flow->at.x);
    batch_bounds(&flow->at);
    for (int own = 0; own < deviator->owned; own++)
        for (int j = 0, c = deviator->control[own]; j < LANES; j++)
            flow->offset[c][j] = scan->level[own][j] =
                level_at(j / (LANES - 1.0), flow->at.lower[c][j], flow->at.upper[c][j],
                         model->control_scale[c]);
}

static void scan_levels(Deviator *deviator, Scan *scan) {
    const Study *study = deviator->study;
    Flow *flow = &deviator->flow;
    const bool ends = model_has_end(deviator->model);
    spread_levels(deviator, scan);
    for (int step = 0; step <= study->steps && !monitor_cancelled(study->monitor); step++) {
        const double discount = flow_discount(flow, deviator->player, study->time[step]);
        Lanes tau;
        for (int j = 0; j < LANES; j++) {
            flow->time[j] = study->time[step];
            tau[j] = study->tau[min_int(step, study->steps - 1)];
            if (isfinite(scan->welfare[j]) && deviator_may_be_at(deviator, j))
                continue;
            scan->welfare[j] = -INFINITY; /* and the lane waits where it can do no harm */
            for (int k = 0; k < deviator->model->states; k++)
                flow->at.x[k][j] = study->orbit->state[k];
        }
        flow_evaluate(flow);
        if (step < study->steps)
            flow_advance(flow, tau, deviator->reward);
        else if (ends)
            deviator_collect_terminal(deviator);
        for (int j = 0; j < LANES; j++)
            scan->welfare[j] +=
                discount * (step < study->steps || ends
                                ? deviator->reward[deviator->player][j]
                                : flow->at.payoff[deviator->player][j] * deviator->span);
    }
    for (int j = 0; j < LANES; j++) {
        scan->elsewhere[j] = ends_elsewhere(deviator, j);
        if (!isfinite(scan->welfare[j]) || !has_finished(deviator, j))
            scan->welfare[j] = -INFINITY;
    }
}

/* Takes the best level that is left off the scan. Returns -1 if there is none. */
static int take_peak(Scan *scan) {
    int best = -1;
    for (int j = 0; j < LANES; j++) {
        const double *welfare = scan->welfare;
        const bool peak = isfinite(welfare[j]) && (j == 0 || welfare[j] > welfare[j - 1]) &&
                          (j == LANES - 1 || welfare[j] >= welfare[j + 1]);
        if (peak && scan->elsewhere[j] && (best < 0 || welfare[j] > welfare[best]))
            best = j;
    }
    if (best >= 0)
        scan->elsewhere[best] = false;
    return best;
}

/* The steps were laid out for the solved path. Shorter ones keep their error from passing as gain.
 */
static double checked_welfare(Deviator *deviator) {
    deviator->substeps = deviator->study->direct ? 1 : CHECKING_SUBSTEPS;
    const double welfare = deviator_simulate(deviator, deviator->offset);
    deviator->substeps = 1;
    return welfare;
}

static bool leaves_box(const Deviator *deviator) {
    const Space *space = deviator->study->rules->space;
    const int samples = deviator->study->steps + 1;
    for (int e = 0; space && !space->box.holds_beyond && e < deviator->model->states * samples; e++)
        if (deviator->state[e] < space->box.lower[e / samples] ||
            deviator->state[e] > space->box.upper[e / samples])
            return true;
    return false;
}

static double climb_from(Deviator *deviator, const Scan *scan, int lane) {
    for (size_t i = 0; i < deviator->unknowns; i++)
        deviator->offset[i] = scan->level[i % (size_t)deviator->owned][lane];
    double welfare = deviator_simulate(deviator, deviator->offset);
    for (int round = 0; round < CLIMBS_EACH; round++)
        welfare = deviator_climb(deviator, welfare);
    welfare = fmin(welfare, checked_welfare(deviator));
    return has_finished(deviator, 0) && ends_elsewhere(deviator, 0) ? welfare : -INFINITY;
}

static void try_peaks(Deviator *deviator, Deviator *loyal, Scan *scan, Deviation *best) {
    double baseline = NAN;
    scan_levels(deviator, scan);
    for (int tried = 0, lane = take_peak(scan); lane >= 0 && tried < MAX_DETOURS;
         tried++, lane = take_peak(scan)) {
        const double welfare = climb_from(deviator, scan, lane);
        if (isfinite(welfare) && isnan(baseline))
            baseline = checked_welfare(loyal);
        const double gain = (welfare - baseline) / deviator_unit(deviator);
        if (isfinite(gain) && gain > best->gain)
            *best = (Deviation){gain, true, leaves_box(deviator)};
    }
}

bool detours_try(const Study *study, int player, Deviation *best) {
    const Model *model = study->rules->model;
    const bool alone = model->players == 1;
    Rules *nobody = alone ? rules_schedule(model, study->rules->step, 1) : NULL;
    if (alone && !nobody)
        return false;
    Pool pool = {0};
    Deviator deviator, loyal;
    deviator_init(&loyal, study, study->rules, player, &pool);
    deviator_init(&deviator, study, alone ? nobody : study->rules, player, &pool);
    deviator.commits = true;
    for (int own = 0; own < deviator.owned; own++)
        deviator.flow.factor[deviator.control[own]] = 0;
    Scan scan = {.level = pool_lanes(&pool, (size_t)deviator.owned)};
    const bool allocated = !pool.failed;
    if (allocated)
        try_peaks(&deviator, &loyal, &scan, best);
    pool_finish(&pool);
    rules_destroy(nobody);
    return allocated;
}
