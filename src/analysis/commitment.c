#include "analysis/commitment.h"

#include <math.h>
#include <string.h>

#include "analysis/deviator.h"

enum { MAX_ROUNDS = 80, WAVES = 5, PROBE_TRIES = 3, FURTHEST = 16 /* in probes */ };
static const double PROBE = 0.05; /* in control sizes */
/* What a follower may have left to gain. The leader's welfare is off by about its square root. */
static const double SETTLED = 1e-12, ACCEPTABLE = 1e-9;
static const double NEGLIGIBLE = 1e-7; /* a gain of the leader's that is not worth a try */

typedef struct {
    const Study *study;
    const Model *model;
    Deviator *player, *leader;
    double *kept; /* each player's offsets in turn, under the leader's best path so far */
    Pool pool;
} Cast;

/* Returns false when out of memory; finish the pool either way. */
static bool cast_init(Cast *cast, const Study *study) {
    const Model *model = study->rules->model;
    *cast = (Cast){study, model};
    cast->player = pool_take(&cast->pool, (size_t)model->players, sizeof(Deviator));
    cast->kept =
        pool_doubles(&cast->pool, (size_t)(study->free_steps + 1) * (size_t)model->controls);
    if (!cast->player)
        return false;
    cast->leader = &cast->player[model->leader];
    for (int i = 0; i < model->players; i++) {
        deviator_init(&cast->player[i], study, study->rules, i, &cast->pool);
        cast->player[i].company = cast->player;
    }
    return !cast->pool.failed;
}

static void copy_offsets(Cast *cast, bool keep) {
    double *kept = cast->kept;
    for (int i = 0; i < cast->model->players; i++) {
        const Deviator *player = &cast->player[i];
        memcpy(keep ? kept : player->offset, keep ? player->offset : kept,
               player->unknowns * sizeof(double));
        kept += player->unknowns;
    }
}

static double welfare_of(Deviator *player) {
    return deviator_simulate(player, player->offset);
}

/* A follower hardly sees the times that a more patient leader still cares about, so it plans again
 * from later starts. Returns the most it gained, in so far as the leader cares; NaN if undefined.
 */
static double improve(const Cast *cast, Deviator *follower) {
    const Study *study = cast->study;
    double most = 0, next_start = 1;
    for (int step = 0; step < study->free_steps; step++) {
        const double care = flow_discount(&follower->flow, cast->model->leader, study->time[step]);
        const double sight =
            flow_discount(&follower->flow, follower->player, study->time[step]) / care;
        if (sight > next_start || care < 1e-6)
            continue;
        next_start = sight / 100;
        follower->first_step = step;
        const double start = welfare_of(follower);
        most = worse(most, care * care * (deviator_climb(follower, start) - start) /
                               deviator_unit(follower));
    }
    follower->first_step = 0;
    return most;
}

/* The leader's welfare once the followers have responded; minus infinity if they never settle. */
static double respond(Cast *cast) {
    double most = INFINITY;
    for (int round = 0; round < MAX_ROUNDS && most > SETTLED && (round == 0 || isfinite(most));
         round++) {
        most = 0;
        for (int i = 0; i < cast->model->players; i++)
            if (i != cast->model->leader)
                most = worse(most, improve(cast, &cast->player[i]));
    }
    return most <= ACCEPTABLE ? welfare_of(cast->leader) : -INFINITY;
}

/* Cosines in the share of the discounted time that has passed, which are orthogonal; and after
 * them, a change that dies away as the state's first motion does. */
static double shape_at(const Cast *cast, int shape, int step) {
    const Study *study = cast->study;
    const Flow *flow = &cast->leader->flow;
    const int leader = cast->model->leader;
    if (step == study->free_steps && !study->permanent)
        return 0;
    if (shape == WAVES)
        return exp(-study->time[step] * study->orbit->fastest / 2);
    return cos(acos(-1) * shape * flow_annuity(flow, leader, study->time[step]) /
               flow_annuity(flow, leader, study->time[study->free_steps]));
}

static double welfare_with(Cast *cast, int own, int shape, double weight) {
    Deviator *leader = cast->leader;
    copy_offsets(cast, false);
    for (int step = 0; step <= cast->study->free_steps; step++)
        leader->offset[step * leader->owned + own] +=
            weight * shape_at(cast, shape, step) *
            deviator_control_size(leader, step, leader->control[own]);
    return respond(cast);
}

/* Fits a parabola in the weight of one shape, and returns the new welfare, or NaN if the followers
 * had no answer to any probe. */
static double tune(Cast *cast, int own, int shape, double welfare) {
    double probe = 4 * PROBE, up = -INFINITY, down = -INFINITY;
    for (int tries = 0; tries < PROBE_TRIES && !isfinite(up + down); tries++) {
        probe /= 4;
        up = welfare_with(cast, own, shape, probe) - welfare;
        down = welfare_with(cast, own, shape, -probe) - welfare;
    }
    if (!isfinite(fmax(up, down)))
        return NAN;
    const double slope = (up - down) / 2, bend = fmax(-(up + down), fabs(slope) / FURTHEST);
    const double weights[] = {probe * slope / bend, up > down ? probe : -probe};
    const double promises[] = {slope * slope / bend / 2, fmax(up, down)};
    for (int i = 0; i < COUNT_OF(weights); i++) {
        if (!(promises[i] > NEGLIGIBLE * deviator_unit(cast->leader)))
            continue;
        const double reached = welfare_with(cast, own, shape, weights[i]);
        if (reached > welfare + (i == 0 ? fmax(promises[1], 0) : 0)) {
            copy_offsets(cast, true);
            return reached;
        }
    }
    return welfare;
}

/* With anchors, each of several followers would need the others' corrections as paths. */
static bool is_out_of_reach(const Cast *cast) {
    return cast->model->players > 2 && cast->leader->flow.policy.rules->steering;
}

static Deviation challenge(Cast *cast) {
    if (is_out_of_reach(cast))
        return (Deviation){.unanswered = true};
    const double start = respond(cast);
    double welfare = start;
    int answered = 0;
    copy_offsets(cast, true);
    for (int e = 0; isfinite(start) && e < (WAVES + 1) * cast->leader->owned; e++) {
        const double reached =
            tune(cast, e % cast->leader->owned, e / cast->leader->owned, welfare);
        answered += !isnan(reached);
        welfare = fmax(welfare, reached);
    }
    return (Deviation){(welfare - start) / deviator_unit(cast->leader), .unanswered = !answered};
}

bool commitment_challenge(const Study *study, Deviation *best) {
    Cast cast;
    const bool allocated = cast_init(&cast, study);
    if (allocated)
        *best = challenge(&cast);
    pool_finish(&cast.pool);
    return allocated;
}

/* What the solved paths ask for at a time, and at the state in lane 0 of the leader's flow. */
static const Lanes *paths_at(Cast *cast, double time) {
    Flow *flow = &cast->leader->flow;
    policy_controls(&flow->policy, 1, &time, flow->at.x, flow->rule);
    return flow->rule;
}

/* An offset holds through its step, and so stands for the middle of it, unless that is a period. */
static double moment_of(const Study *study, int step) {
    return study->time[step] + (study->direct || step == study->steps ? 0 : study->tau[step] / 2);
}

static Rules *write_paths(Cast *cast) {
    const Study *study = cast->study;
    const Model *model = cast->model;
    const int knots = study->free_steps + !model_has_end(model);
    Rules *paths = rules_planned(model, study->rules->step, knots);
    if (paths)
        schedule_commit(paths);
    for (int step = 0; paths && step < knots; step++) {
        paths->time[step] = moment_of(study, step);
        for (int k = 0; k < model->states; k++) {
            const double *x = cast->leader->state + k * (study->steps + 1) + step;
            paths->state[step * model->states + k] = cast->leader->flow.at.x[k][0] =
                study->direct || step == study->steps ? x[0] : (x[0] + x[1]) / 2;
        }
        const Lanes *rule = paths_at(cast, paths->time[step]);
        for (const Deviator *whose = cast->player; whose < cast->player + model->players; whose++)
            for (int own = 0; own < whose->owned; own++)
                paths->control[step * model->controls + whose->control[own]] =
                    rule[whose->control[own]][0] + whose->offset[step * whose->owned + own];
    }
    return paths;
}

static Rules *revise(Cast *cast, double factor, double shift, double *change, Attempt *attempt) {
    const Model *model = cast->model;
    Deviator *leader = cast->leader;
    if (is_out_of_reach(cast)) {
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "the state does not return to rest by itself, so the response of several "
                    "followers to the leader cannot be followed; try a follower");
        return NULL;
    }
    const double before = respond(cast);
    for (int i = 0; i < model->players; i++)
        change[i] = -welfare_of(&cast->player[i]);
    for (int step = 0; step <= cast->study->free_steps; step++) {
        const Lanes *rule = paths_at(cast, moment_of(cast->study, step));
        for (int own = 0; own < leader->owned; own++)
            leader->offset[step * leader->owned + own] =
                (factor - 1) * rule[leader->control[own]][0] +
                shift * model->control_scale[leader->control[own]];
    }
    if (!isfinite(before + respond(cast))) {
        if (!attempt_cancelled(attempt, cast->study->monitor))
            attempt_end(
                attempt, OUTCOME_DIVERGED,
                "the followers' response to this path of the leader's was not found; deviate less");
        return NULL;
    }
    for (int i = 0; i < model->players; i++)
        change[i] += welfare_of(&cast->player[i]);
    Rules *paths = write_paths(cast);
    attempt_starved(attempt, !paths);
    return paths;
}

Rules *commitment_revise(const Study *study, double factor, double shift, double *change,
                         Attempt *attempt) {
    if (study->too_stiff) {
        attempt_end(attempt, OUTCOME_ITERATION_CAP,
                    "the followers' paths cannot be followed to their end, so their response to "
                    "the leader is unknown; raise parameters.discount, or set parameters.end_time");
        return NULL;
    }
    Cast cast;
    const bool allocated = cast_init(&cast, study);
    attempt_starved(attempt, !allocated);
    Rules *paths = allocated ? revise(&cast, factor, shift, change, attempt) : NULL;
    pool_finish(&cast.pool);
    return paths;
}
