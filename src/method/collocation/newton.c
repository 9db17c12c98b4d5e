#include "method/collocation/newton.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "method/collocation/solver.h"
#include "method/start.h"
#include "method/work.h"

/* Steps that a rung may take without gaining ground. An unstable game needs many, as
 * its values must first grow large; on a small grid they are cheap. */
enum { PLAIN_PATIENCE = 4, CONTINUATION_PATIENCE = 15, LONG_PATIENCE = 70, SMALL_SYSTEM = 100 };
static const double FEWEST_TRANSFERRED_PAIRS = 1e6; /* of an old node and a new one */

static bool same_grid(const Space *a, const Space *b) {
    return a && a->ops == b->ops && a->nodes == b->nodes && a->box.dims == b->box.dims &&
           memcmp(a->node, b->node, a->nodes * (size_t)a->box.dims * sizeof(double)) == 0;
}

/* Evaluating one grid's values at another's nodes costs the product of their sizes. On one box the
 * smaller basis is part of the larger, in the same order, so the series can be cut or padded. */
static bool transfer_series(const Rules *from, Collocation *system) {
    const Space *old = from->space, *space = system->space;
    if (!old || old->ops != space->ops || !box_equal(&old->box, &space->box) ||
        (double)old->nodes * (double)space->nodes < FEWEST_TRANSFERRED_PAIRS)
        return false;
    const bool pads = old->nodes < space->nodes;
    const Space *small = pads ? old : space, *large = pads ? space : old;
    const int players = system->model->players;
    memset(system->coefficients, 0, (size_t)players * space->nodes * sizeof(double));
    size_t matched = 0;
    for (size_t j = 0; j < large->nodes && matched < small->nodes; j++) {
        int wanted[MAX_DIMS], index[MAX_DIMS];
        small->ops->indices(small, matched, wanted);
        large->ops->indices(large, j, index);
        if (memcmp(wanted, index, (size_t)space->box.dims * sizeof(int)) != 0)
            continue;
        for (int i = 0; i < players; i++)
            player_part(system, system->coefficients, i)[pads ? j : matched] =
                from->coefficients[(size_t)i * old->coefficients + (pads ? matched : j)];
        matched++;
    }
    return matched == small->nodes;
}

void newton_prepare(Newton *newton, double damping) {
    Collocation *system = &newton->system;
    const Space *space = system->space;
    system->damping = damping * system->model->pace;
    for (size_t j = 0; system->damping > 0 && j < space->nodes; j++) {
        int index[MAX_DIMS];
        space->ops->indices(space, j, index);
        system->mode_weight[j] = 0;
        for (int k = 0; k < space->box.dims; k++)
            system->mode_weight[j] += mode_damping(index[k], space->size[k]);
    }
    collocation_reset_controls(system);
    system->norm = INFINITY;
}

static void start(Newton *newton, const Rung *rung) {
    Collocation *system = &newton->system;
    const Space *space = system->space;
    const double *series = NULL;
    const bool like = rung->start == START_RULES && model_is_plain(system->model) &&
                      model_is_plain(rung->rules->model);
    if (like && same_grid(rung->rules->space, space))
        series = rung->rules->coefficients;
    else if (like && transfer_series(rung->rules, system))
        series = system->coefficients;
    else
        start_values(system->model, space, rung, newton->monitor, newton->values);
    for (int i = 0; i < system->model->players; i++) {
        double *values = player_part(system, newton->values, i);
        if (series)
            space->ops->synthesise(space, player_part(system, series, i), values,
                                   system->workspace[0].stage.scratch);
        /* A large constant would only add round-off. */
        kernels()->combine(system->span, 1, values, -values[space->nodes / 2], system->ones,
                           values);
    }
    newton_prepare(newton, rung->damping);
}

/* The stages need only be a little more precise than the residual turns out to be. */
double newton_evaluate(Newton *newton, double expected) {
    enum { MOST_CATCH_UPS = 50 };
    Collocation *system = &newton->system;
    const double finest = fmax(0.01 * newton->plan->tolerance, 1e-14);
    for (int round = 0; round < MOST_CATCH_UPS; round++) {
        collocation_residual(system, newton->values, clamp(3e-3 * expected, finest, 1e-3),
                             newton->residual);
        expected = system->norm;
        if (!(system->lag > fmax(0.3 * system->norm, finest) && isfinite(system->norm)))
            break;
    }
    return system->norm;
}

static double work_so_far(const Newton *newton) {
    const Collocation *system = &newton->system;
    double work =
        work_of_newton(system->model, newton->plan, system->evaluations, newton->products);
    for (int t = 0; !newton->pool.failed && t < system->threads; t++)
        work += system->workspace[t].stage.at.work;
    return work;
}

bool newton_is_overworked(const Newton *newton) {
    return newton->plan->most_work > 0 && work_so_far(newton) > newton->plan->most_work;
}

static void move(Newton *newton, double length) {
    kernels()->combine(newton->size, 1, newton->values, -length, newton->system.direction,
                       newton->values);
}

double newton_excess(const Newton *newton) {
    const Collocation *system = &newton->system;
    double worst = 0;
    for (int i = 0; i < system->model->players; i++)
        worst =
            worse(worst, system->largest[i] / fmax(newton->plan->tolerance, system->round_off[i]));
    return worst;
}

/* Sets system.direction to minus the Newton step; returns GMRES's reduction. */
static double find_direction(Newton *newton, double shift, double reduction) {
    collocation_linearise(&newton->system, shift);
    /* With the tolerance in reach, go just as far as that and save a step. */
    const double needed = 0.25 / newton_excess(newton);
    const double reached =
        gmres_solve(&newton->gmres, collocation_product, &newton->system, newton->residual,
                    needed > reduction / 30 ? fmin(needed, 0.1) : reduction,
                    (shift > 0 ? 1 : 3) * newton->gmres.restart, newton->solution);
    newton->products += newton->system.products;
    newton->system.products = 0;
    collocation_precondition(&newton->system, newton->solution);
    return reached;
}

bool newton_step(Newton *newton) {
    const double norm = newton->system.norm;
    if (!(find_direction(newton, 0, 1e-2) < 0.9))
        return false;
    move(newton, 1);
    for (int halvings = 0; halvings < 5; halvings++) {
        const double length = ldexp(1, -halvings);
        if (newton_evaluate(newton, norm) < (1 - 0.1 * length) * norm)
            return true;
        move(newton, -length / 2);
    }
    return false;
}

/* One implicit step of dV/dt = residual: value iteration with a time step that can grow. */
static bool continuation_step(Newton *newton, double *dt) {
    const double norm = newton->system.norm, pace = newton->system.model->pace;
    const double reached = find_direction(newton, 1 / *dt, 5e-2);
    if (reached < 0.5) {
        move(newton, 1);
        const double ratio = norm / newton_evaluate(newton, norm);
        if (ratio >= 1 / 1.3) {
            *dt = fmin(*dt * clamp(1.3 * ratio, 0.7, 3), 1e9 / pace);
            return true;
        }
        move(newton, -1);
        newton_evaluate(newton, norm);
    }
    *dt /= 3;
    return *dt * pace > 1e-5 && isfinite(newton->system.norm);
}

static void report(const Newton *newton, const Rung *rung) {
    const int players = newton->system.model->players;
    const char *activity = rung->damping > 0    ? "damping"
                           : rung->continuation ? "continuation"
                                                : newton->plan->method->name;
    memcpy(newton->attempt->residual, newton->system.largest, (size_t)players * sizeof(double));
    monitor_report(newton->monitor, (Progress){activity, newton->attempt->iterations, players,
                                               newton->attempt->residual, 0, 0});
}

static bool climb_rung(Newton *newton, const Rung *rung) {
    Attempt *attempt = newton->attempt;
    const bool small = newton->size <= SMALL_SYSTEM && !newton->system.model->holds_stocks;
    const int patience = !rung->continuation ? PLAIN_PATIENCE
                         : small             ? LONG_PATIENCE
                                             : CONTINUATION_PATIENCE;
    double dt = 0.2 / newton->system.model->pace, best = INFINITY;
    start(newton, rung);
    newton->started = isfinite(newton_evaluate(newton, INFINITY));
    if (!newton->started)
        return false;
    for (int steps = 0, best_at = 0;; steps++) {
        report(newton, rung);
        if (newton_excess(newton) <= 1)
            return true;
        const long cap = newton->plan->max_iterations;
        if (cap && attempt->iterations >= cap) {
            attempt_capped(attempt, newton->system.model->players);
            return false;
        }
        if (newton->system.norm < 0.8 * best) {
            best = newton->system.norm;
            best_at = steps;
        }
        if (steps == 10 * patience || steps - best_at > patience || newton_is_overworked(newton) ||
            monitor_cancelled(newton->monitor))
            return false;
        attempt->iterations++;
        if (!(rung->continuation ? continuation_step(newton, &dt) : newton_step(newton)))
            return false;
    }
}

static void keep_solution(Newton *newton, Rules *rules, const Rung *rung) {
    const Collocation *system = &newton->system;
    const Space *space = system->space;
    Attempt *attempt = newton->attempt;
    for (int i = 0; i < system->model->players; i++) {
        for (size_t own = 0; own < system->span; own += space->nodes)
            space->ops->fit(space, player_part(system, newton->values, i) + own,
                            player_part(system, system->coefficients, i) + own,
                            system->workspace[0].stage.scratch);
        rules->level[i] = rules->moments ? 0 : system->mean[i] / system->model->discounts[i];
        attempt->residual[i] = system->largest[i];
    }
    attempt->damping = rung->damping;
    attempt->continuation = rung->continuation && !rules->moments;
}

static void explain_failure(const Newton *newton, long unsolved) {
    const Model *model = newton->system.model;
    const Space *space = newton->system.space;
    if (unsolved < 0 || model->ops->respond) {
        attempt_end(newton->attempt, OUTCOME_DIVERGED,
                    "Newton's method diverged, even with damping; try another solver.%s, or %s",
                    newton->plan->method->fineness->key, model->remedies->diverged);
        return;
    }
    Lanes *x = newton->system.workspace[0].stage.at.x;
    lanes_load(model->states, space->node + unsolved, space->nodes, 1, x);
    attempt_without_maximum(newton->attempt, model, x);
}

static void climb_ladder(Newton *newton, Rules *rules, const Rung *rungs, int count) {
    Attempt *attempt = newton->attempt;
    long unsolved = -1;
    for (int r = 0; r < count; r++) {
        const bool ends = model_has_end(rules->model); /* and so has only one start */
        if ((ends && r > 0 && rungs[r].damping == rungs[r - 1].damping) ||
            newton_is_overworked(newton))
            continue;
        if (ends ? newton_march_back(newton, rules, rungs[r].damping)
                 : climb_rung(newton, &rungs[r])) {
            keep_solution(newton, rules, &rungs[r]);
            return;
        }
        if (attempt_cancelled(attempt, newton->monitor) || attempt->outcome)
            return;
        unsolved =
            newton->started ? -1 : newton->system.unsolved; /* later, the iteration is to blame */
    }
    explain_failure(newton, unsolved);
}

int newton_restart(double unknowns) {
    return (int)clamp(3e7 / unknowns, 20, 120);
}

static void solve_for(Rules *rules, const Rules *given, const Problem *problem, const Plan *plan,
                      Attempt *attempt) {
    if (attempt_starved(attempt, !rules) || !rules)
        return;
    const Model *model = rules->model;
    const size_t span = (size_t)model->regimes * rules->space->nodes;
    Newton newton = {.plan = plan, .monitor = problem->monitor, .attempt = attempt};
    newton.size = (size_t)model->players * span;
    newton.values = pool_doubles(&newton.pool, newton.size);
    newton.residual = pool_doubles(&newton.pool, newton.size);
    newton.solution = pool_doubles(&newton.pool, newton.size);
    collocation_init(&newton.system, rules, given, problem->monitor, &newton.pool);
    newton.system.tolerance = plan->tolerance;
    gmres_init(&newton.gmres, span, model->players, newton_restart((double)newton.size),
               newton.system.threads, &newton.pool);
    if (!attempt_starved(attempt, newton.pool.failed))
        climb_ladder(&newton, rules, problem->rungs, problem->rung_count);
    attempt->products += newton.products;
    attempt->work += work_so_far(&newton);
    pool_finish(&newton.pool);
}

void newton_solve(const Problem *problem, Plan *plan, Attempt *attempt) {
    attempt->rules =
        rules_value(problem->deciders, plan->step, plan->method->space(plan), plan->quadrature);
    solve_for(attempt->rules, NULL, problem, plan, attempt);
}

void newton_value_players(const Problem *problem, Plan *plan, Attempt *attempt) {
    const Rung rungs[] = {{START_ZERO, NULL, false, attempt->damping},
                          {START_ZERO, NULL, true, attempt->damping}};
    Rules *rules = attempt->rules;
    Attempt own = {0};
    rules->valuation =
        rules_value(problem->model, plan->step, plan->method->space(plan), plan->quadrature);
    solve_for(
        rules->valuation, rules,
        &(Problem){.rungs = rungs, .rung_count = COUNT_OF(rungs), .monitor = problem->monitor},
        plan, &own);
    if (own.outcome)
        attempt_end(attempt, own.outcome, "%s", own.message);
}
