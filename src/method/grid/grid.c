/* `grid`: Newton's method on the finite-difference equations of one lattice. */

#include <string.h>

#include "method/grid/appraise.h"
#include "method/grid/mesh.h"
#include "method/grid/reach.h"
#include "method/grid/sources.h"
#include "method/objection.h"
#include "method/start.h"
#include "numeric/factors.h"
#include "numeric/gmres.h"

enum { RESTART = 50, MOST_PRODUCTS = 400, MOST_STEPS = 120, MOST_DELICATE_STEPS = 25 };
/* What the rest of a product costs at one unknown, in operations of the factors. */
enum { PRODUCT_WORK = 60 };
/* No lattice's own error comes near this, so it is the usual tolerance. A solve that stalls below
 * it has met the round-off of its search for controls. */
#define NEEDLESS_RESIDUAL 1e-6
/* Operations of the factors in a unit of work. */
static const double OPERATIONS = 1.5e9;

typedef struct {
    const Plan *plan;
    Attempt *attempt;
    Mesh mesh;
    Gmres gmres;
    Factors *factors;
    bool factored;
    double shift, *direction, *solution;
    size_t size;
    long products;
    Pool pool;
} Solver;

static void relate_to_anchor(const Mesh *mesh, double *vector) {
    const int n = mesh->model->players;
    for (int i = 0; i < n; i++) {
        const double anchored = vector[mesh->anchor * n + i];
        for (size_t j = 0; j < mesh->sites; j++)
            vector[j * n + i] -= anchored;
    }
}

static void precondition(Solver *solver, const double *in) {
    for (size_t e = 0; e < solver->size; e++)
        solver->direction[e] = in[e] * solver->mesh.scale[e];
    factors_solve(solver->factors, solver->direction);
    relate_to_anchor(&solver->mesh, solver->direction);
}

static bool product(void *context, const double *in, double *out) {
    Solver *solver = context;
    solver->products++;
    precondition(solver, in);
    block_matrix_multiply(&solver->mesh.jacobian, solver->shift, solver->direction, out);
    relate_to_anchor(&solver->mesh, out);
    for (size_t e = 0; e < solver->size; e++)
        out[e] /= solver->mesh.scale[e];
    return !monitor_cancelled(solver->mesh.monitor);
}

/* Sets `direction` to minus the Newton step, and returns whether it is worth taking. */
static bool find_direction(Solver *solver, double shift, double reduction) {
    solver->shift = shift;
    double reached = INFINITY;
    /* Where factoring costs as much as dozens of products, the last factors get a chance. */
    if (solver->factored && solver->mesh.scheme == viscous_scheme && solver->mesh.model->states > 1)
        reached =
            gmres_solve(&solver->gmres, product, solver, solver->mesh.residual, reduction,
                        min_int(RESTART, solver->plan->cells * solver->mesh.model->states / 8),
                        solver->solution);
    if (!(reached < 3 * reduction)) {
        solver->factored =
            !monitor_cancelled(solver->mesh.monitor) && factors_update(solver->factors, shift);
        if (!solver->factored)
            return false;
        reached = gmres_solve(&solver->gmres, product, solver, solver->mesh.residual, reduction,
                              MOST_PRODUCTS, solver->solution);
    }
    precondition(solver, solver->solution);

    return reached < 0.5;
}

static double move(Solver *solver, double length) {
    Mesh *mesh = &solver->mesh;
    const int n = mesh->model->players;
    for (int i = 0; i < n; i++)
        for (size_t j = 0; j < mesh->sites; j++)
            mesh->values[i * mesh->sites + j] -= length * solver->direction[j * n + i];
    return mesh_evaluate(mesh);
}

/* One implicit step of dV/dt = residual, shortened if it makes matters worse. */
static bool continuation_step(Solver *solver, double *dt) {
    const double norm = solver->mesh.norm, pace = solver->mesh.model->pace;
    if (find_direction(solver, 1 / *dt, 2e-2)) {
        double length = 1, reached = move(solver, 1);
        for (; !(reached < 1.3 * norm) && length > 0.3; length /= 2)
            reached = move(solver, -length / 2);
        if (reached < 1.3 * norm) {
            *dt = length < 1 ? fmin(*dt, 30 / pace) * length
                             : fmin(*dt * clamp(1.5 * norm / reached, 1, 5), 1e9 / pace);
            return true;
        }
        move(solver, -length);
    }
    *dt = fmin(*dt / 5, 2 / pace);
    return *dt * pace > 1e-4 && isfinite(solver->mesh.norm);
}

/* With several players the solution can be unstable in pseudo-time, so near it only long steps will
 * do. Nodes that change sides of a bound can raise the residual for a while. */
static bool newton_step(Solver *solver, double *dt) {
    const double norm = solver->mesh.norm;
    if (!find_direction(solver, 1 / *dt, 1e-2))
        return false;
    double reached = move(solver, 1);
    for (double length = 1; !(reached < (length == 1 ? 1.5 : 1) * norm) && length > 0.1;
         length /= 2)
        reached = move(solver, -length / 2);
    *dt *= 10;
    return isfinite(reached);
}

static bool policy_step(Solver *solver, double *dt) {
    (void)dt;
    solver->mesh.keeps_controls = false;
    return find_direction(solver, 0, 1e-3) && isfinite(move(solver, 1));
}

static double worst_residual(const Solver *solver) {
    const Mesh *mesh = &solver->mesh;
    double worst = 0;
    for (int i = 0; i < mesh->model->players; i++)
        worst = worse(worst, solver->attempt->residual[i] = mesh->largest[i]);
    monitor_report(mesh->monitor,
                   (Progress){solver->plan->method->name, solver->attempt->iterations,
                              mesh->model->players, solver->attempt->residual, 0, 0});
    return mesh->keeps_controls ? INFINITY : worst;
}

static double work_so_far(const Solver *solver) {
    return solver->mesh.work + (factors_work(solver->factors) +
                                (double)solver->products * PRODUCT_WORK * (double)solver->size) /
                                   OPERATIONS;
}

/* The reply to a leader who looks a step ahead turns on the values' second derivatives, with either
 * sign. Without an end such equations settle soon or not at all. */
static bool is_delicate(const Mesh *mesh) {
    return mesh->patch->stage.led && mesh->step > 0 && !model_has_end(mesh->model);
}

static bool is_overworked(const Solver *solver) {
    if (is_delicate(&solver->mesh) && solver->attempt->iterations > MOST_DELICATE_STEPS)
        return true;
    return solver->plan->most_work > 0 && work_so_far(solver) > solver->plan->most_work;
}

typedef struct {
    bool (*step)(Solver *solver, double *dt);
    double first_dt; /* over the model's pace */
    int patience;    /* steps without gaining ground */
} Stepper;

static const Stepper CONTINUATION = {continuation_step, 0.2, 50}, NEWTON = {newton_step, 300, 5},
                     POLICY = {policy_step, 0, 60};

static bool iterate(Solver *solver, const Stepper *stepper, double tolerance) {
    Mesh *mesh = &solver->mesh;
    Attempt *attempt = solver->attempt;
    const Plan *plan = solver->plan;
    double best = INFINITY, dt = stepper->first_dt / mesh->model->pace;
    if (attempt->outcome || (is_delicate(mesh) && is_overworked(solver)) ||
        !isfinite(mesh_evaluate(mesh)))
        return false;
    for (int steps = 0, best_at = 0; !(worst_residual(solver) <= fmax(tolerance, plan->tolerance));
         steps++) {
        if (plan->max_iterations && attempt->iterations >= plan->max_iterations) {
            attempt_capped(attempt, mesh->model->players);
            return false;
        }
        if (mesh->norm < 0.7 * best) {
            best = mesh->norm;
            best_at = steps;
        }
        if (steps - best_at > 1 && worst_residual(solver) <= NEEDLESS_RESIDUAL)
            break;
        attempt->iterations++;
        if (steps == MOST_STEPS || steps - best_at > stepper->patience || is_overworked(solver) ||
            !stepper->step(solver, &dt))
            return false;
    }
    return true;
}

static void start_controls(Solver *solver, const Rung *rung) {
    Mesh *mesh = &solver->mesh;
    const Model *model = mesh->model;
    Batch *at = &mesh->patch->stage.at;
    Policy policy;
    if (rung->start == START_RULES)
        policy_init(&policy, rung->rules, &solver->pool);
    for (int b = 0; b < chain_batches(&mesh->chain) && !solver->pool.failed; b++) {
        const int first = chain_load(&mesh->chain, b, mesh->time, mesh->controls, at);
        if (rung->start == START_RULES) {
            memcpy(policy.regime, batch_regime(at), sizeof(Lanes));
            policy_controls(&policy, at->count, NULL, at->x, at->u);
        } else {
            batch_guess_on(at, &mesh->space->box);
            if (mesh->step > 0 || mesh->scheme == upwind_scheme)
                batch_hold_still(at);
        }
        lanes_store(model->controls, at->u, at->count, mesh->controls + first, mesh->sites);
    }
}

static void start(Solver *solver, const Rung *rung) {
    Mesh *mesh = &solver->mesh;
    start_values(mesh->model, mesh->space, rung, mesh->monitor, mesh->values);
    for (int i = 0; i < mesh->model->players; i++) {
        double *values = mesh->values + i * mesh->sites;
        const double level = values[mesh->anchor]; /* it would only add round-off */
        for (size_t j = 0; j < mesh->sites; j++)
            values[j] -= level;
    }
    start_controls(solver, rung);
    /* Without values to choose by, policy iteration begins with those of the first controls. */
    mesh->keeps_controls = mesh->scheme == upwind_scheme && rung->start != START_RULES;
}

static bool settle(Solver *solver, const Rung *rung, double viscosity) {
    const double roughly = 1e-2;
    solver->mesh.viscosity = viscosity;
    start(solver, rung);
    if (rung->start == START_RULES && !rung->continuation)
        return iterate(solver, &NEWTON, 0);
    return iterate(solver, &CONTINUATION, roughly) &&
           (iterate(solver, &NEWTON, 0) || iterate(solver, &CONTINUATION, 0));
}

/* If the noise cannot be had at once, it is halved in stages. A start from the last lattice is
 * already near the solution with twice as much. */
static bool climb_rung(Solver *solver, const Rung *rung) {
    static const double stages[] = {1.6, 1.3, 1.1, 1};
    if (solver->mesh.scheme == upwind_scheme) {
        start(solver, rung);
        return iterate(solver, &POLICY, 0);
    }
    if (settle(solver, rung, 1))
        return true;
    bool sound = settle(solver, rung, 2);
    for (int s = 0; sound && s < COUNT_OF(stages); s++) {
        solver->mesh.viscosity = stages[s];
        sound = iterate(solver, &NEWTON, stages[s] > 1 ? 1e-4 : 0);
    }
    return sound;
}

/* With a step, the values of one period follow from those of the next. The search for controls is
 * repeated until it gains nothing more. */
static bool induce(Solver *solver, double *before) {
    enum { MOST_PASSES = 40 };
    Mesh *mesh = &solver->mesh;
    const int n = mesh->model->players;
    /* Controls that are searched in turn are only as close as the root of the last gain. */
    const double enough = solver->plan->tolerance * (mesh->model->controls > 1 ? 1e-3 : 1);
    double change = INFINITY;
    for (int pass = 0; pass < MOST_PASSES && change > enough; pass++) {
        if (is_overworked(solver) || !isfinite(mesh_evaluate(mesh)))
            return false;
        change = pass == 0 && n == 1 ? INFINITY : 0;
        for (size_t e = 0; e < solver->size; e++) {
            const double residual = mesh->residual[e] * mesh->scale[e] + mesh->at_anchor[e % n];
            if (n == 1)
                change = fmax(change, fabs(residual - before[e]) / mesh->scale[e]);
            before[e] = residual;
        }
    }
    solver->attempt->iterations++;
    for (size_t e = 0; e < solver->size; e++)
        mesh->values[e % n * mesh->sites + e / n] += mesh->step * before[e];
    return change <= fmax(solver->plan->tolerance, NEEDLESS_RESIDUAL);
}

/* A payoff such as log(c) has no maximum under flat values, so these add what the controls earn. */
static void start_from_later(Mesh *mesh, double span) {
    Batch *at = &mesh->patch->stage.at;
    for (int b = 0; b < chain_batches(&mesh->chain); b++) {
        const int first = chain_load(&mesh->chain, b, mesh->time, mesh->controls, at);
        batch_evaluate(at);
        for (int i = 0; i < mesh->model->players; i++)
            for (size_t j = 0, e = i * mesh->sites + first; j < (size_t)at->count; j++, e++)
                mesh->values[e] = mesh->later[e] + span * at->payoff[i][j];
    }
}

/* Without a step, the values are those of an endless game that is tied to the later ones. */
static bool step_implicitly(Solver *solver, double span, double *first_controls) {
    Mesh *mesh = &solver->mesh;
    const size_t table = mesh->sites * (size_t)mesh->model->controls * sizeof(double);
    mesh->inertia = 1 / span;
    memcpy(first_controls, mesh->controls, table);
    if (!iterate(solver, mesh->scheme == upwind_scheme ? &POLICY : &NEWTON, 0)) {
        memcpy(mesh->controls, first_controls, table);
        start_from_later(mesh, span);
        if (mesh->scheme == upwind_scheme || !iterate(solver, &CONTINUATION, 0))
            return false;
    }
    for (size_t e = 0; e < solver->size; e++)
        mesh->values[e] += mesh->at_anchor[e / mesh->sites] /
                           (mesh->model->discounts[e / mesh->sites] + mesh->inertia);
    return true;
}

static bool start_from_end(Solver *solver) {
    Mesh *mesh = &solver->mesh;
    Batch *at = &mesh->patch->stage.at;
    mesh->time = chain_time(&mesh->chain, 1);
    start_controls(solver, &(Rung){START_ZERO});
    for (int b = 0; b < chain_batches(&mesh->chain); b++) {
        const int first = chain_load(&mesh->chain, b, mesh->model->end_time, mesh->controls, at);
        batch_terminal(at);
        lanes_store(mesh->model->players, at->payoff, at->count, mesh->values + first, mesh->sites);
    }
    for (size_t e = 0; e < solver->size; e++)
        if (!isfinite(mesh->values[e]))
            attempt_end(solver->attempt, OUTCOME_DIVERGED,
                        "a terminal payoff is undefined in part of the box; give the states a min "
                        "and a max within which it is defined, and wall: both");
    mesh->keeps_controls = mesh->scheme == upwind_scheme && mesh->step == 0;
    mesh->viscosity = mesh->step == 0; /* backward induction has no solutions to choose among */
    return !solver->attempt->outcome;
}

static bool march(Solver *solver) {
    Mesh *mesh = &solver->mesh;
    Rules *rules = solver->attempt->rules;
    const Plan *plan = solver->plan;
    double *later = pool_doubles(&solver->pool, solver->size),
           *spare = pool_doubles(&solver->pool,
                                 solver->size + mesh->sites * (size_t)mesh->model->controls);
    if (attempt_starved(solver->attempt, solver->pool.failed) || !start_from_end(solver))
        return false;
    mesh->later = later;
    for (int period = 1; period <= chain_periods(mesh->model, mesh->step, plan->cells); period++) {
        mesh->time = chain_time(&mesh->chain, period);
        memcpy(later, mesh->values, solver->size * sizeof(double));
        if (!(mesh->step > 0
                  ? induce(solver, spare)
                  : step_implicitly(solver, chain_time(&mesh->chain, period - 1) - mesh->time,
                                    spare)))
            return false;
        rules->coefficients = later; /* the end gets the last controls that are chosen */
        const bool ended = period > 1 || rules_add_knot(rules, mesh->model->end_time);
        rules->coefficients = mesh->values;
        if (attempt_starved(solver->attempt, !ended || !rules_add_knot(rules, mesh->time)))
            return false;
    }
    return true;
}

static void explain_failure(const Solver *solver) {
    const Mesh *mesh = &solver->mesh;
    const Model *model = mesh->model;
    Batch *at = &mesh->patch->stage.at;
    int node = mesh->unsolved;
    for (size_t e = 0; node < 0 && e < mesh->sites * (size_t)model->controls; e++)
        if (!(fabs(mesh->controls[e]) < 1e12 * model->control_scale[e / mesh->sites]))
            node = (int)(e % mesh->space->nodes);
    if (node < 0 && is_delicate(mesh)) {
        attempt_end(solver->attempt, OUTCOME_DIVERGED,
                    "the grid's equations could not be solved for a leader in discrete time%s",
                    solver->plan->asked.method ? "; use method newton"
                                               : "; try a smaller solver.step");
        return;
    }
    if (node < 0) {
        attempt_end(solver->attempt, OUTCOME_DIVERGED,
                    "the grid's equations could not be solved; try other solver.cells, or %s",
                    model->remedies->diverged);
        return;
    }
    lanes_load(model->states, mesh->space->node + node % (int)mesh->space->nodes,
               mesh->space->nodes, 1, at->x);
    attempt_without_maximum(solver->attempt, model, at->x);
}

static void run(const Problem *problem, Plan *plan, Attempt *attempt) {
    const Model *model = problem->deciders;
    Rules *rules = attempt->rules = rules_table(model, plan->step, plan->method->space(plan));
    if (attempt_starved(attempt, !rules) || !rules)
        return;

    Solver solver = {.plan = plan,
                     .attempt = attempt,
                     .size = rules->space->nodes * (size_t)model->players * (size_t)model->regimes};
    solver.direction = pool_doubles(&solver.pool, solver.size);
    solver.solution = pool_doubles(&solver.pool, solver.size);
    mesh_init(&solver.mesh, rules, problem->monitor, &solver.pool);
    gmres_init(&solver.gmres, solver.size, 1,
               model->states > 1 || plan->step > 0 || model->regimes > 1 ? RESTART : 5, 1,
               &solver.pool);
    bool solved = false;
    if (!solver.pool.failed)
        solver.factors =
            factors_create(&solver.mesh.jacobian, solver.mesh.scheme == viscous_scheme);
    if (model_has_end(model) && !attempt_starved(attempt, solver.pool.failed || !solver.factors))
        solved = march(&solver) && !attempt_cancelled(attempt, problem->monitor);
    for (int r = 0;
         !model_has_end(model) && r < problem->rung_count && !solved && !attempt->outcome &&
         !attempt_starved(attempt, solver.pool.failed || !solver.factors);
         r++) {
        /* Damping is for polynomials. */
        solved = problem->rungs[r].damping == 0 && climb_rung(&solver, &problem->rungs[r]);
        attempt_cancelled(attempt, problem->monitor);
    }
    if (!solved && !attempt->outcome && !attempt_cancelled(attempt, problem->monitor))
        explain_failure(&solver);
    for (int i = 0; !model_has_end(model) && i < model->players; i++)
        rules->level[i] = solver.mesh.at_anchor[i] / model->discounts[i];
    if (solver.factors)
        attempt->work += work_so_far(&solver);
    attempt->products += solver.products;
    factors_destroy(solver.factors);
    pool_finish(&solver.pool);
}

static const char *objection(const Model *model, const Plan *plan) {
    const char *common = grid_objection(model, plan);
    if (common)
        return common;
    if (model->states > MAX_LATTICE_DIMS)
        return "takes at most 3 states; use method auto";
    if (model_smooth_shocks(model) > MAX_SMOOTH_SHOCKS)
        return "takes at most 2 shocks with a density, and with a step each noisy state is one; "
               "give the others values and probabilities, or use method newton";
    return NULL;
}

/* `auto` comes to it only when polynomials do not settle, or when cells are given. */
static bool declines(const Model *model, const Plan *plan) {
    (void)model;
    return isnan(plan->asked.cells);
}

static void first_grid(const Model *model, Plan *plan) {
    plan->cells = (int)given_or(plan->asked.cells, coarsest_cells(model));
    plan->smooth = model->players > 1 || (plan->step > 0 && model_has_end(model));
}

/* Factors fill in with several players. */
static double work(const Model *model, const Plan *plan) {
    const int n = model->states;
    const double order = model->players > 1 ? n * (n + 1) / 2.0 + (n > 1 ? 0.6 : 0) : 1.2 * n;
    return 1e-8 * pow(plan->cells, order + (model_has_end(model) && plan->step == 0));
}

static bool is_last_resort(const Model *model, const Plan *plan) {
    return (plan->step > 0 && model_leader_matters(model, plan->step)) ||
           (model->states == MAX_LATTICE_DIMS && (model->players > 1 || model_has_end(model))) ||
           (model->states > 1 && plan->step > 0 && model->shocks > 1);
}

static void cost(const Model *model, Plan *plan) {
    const double players = model->players;
    plan->nodes = pow(plan->cells + 1, model->states);
    /* Entries of the complete factors in a row of blocks, with their indices, as measured. */
    const double fill =
        players == 1 || model->states == 1
            ? 0
            : (plan->step > 0 ? 3 : 1) *
                  (model->states == 2 ? 20 * log2(plan->cells) : 40.0 * plan->cells);
    const double history = model_has_end(model)
                               ? 2.0 * chain_periods(model, plan->step, plan->cells) *
                                     (2 * model->parties + model->controls)
                               : 0;
    plan->bytes =
        sizeof(double) * plan->nodes * model->regimes *
        ((2.5 * mesh_row_width(model, plan->step, plan->cells) + fill) * players * players +
         players * (RESTART + 7) + model->controls + model->states + 2 + history);
}

static Space *space(const Plan *plan) {
    return lattice_create(&plan->box, plan->cells, plan->smooth);
}

const Method GRID_METHOD = {
    .name = "grid",
    .serves = concept_is_recursive,
    .objection = objection,
    .declines = declines,
    .fineness = &SETTINGS[SETTING_CELLS],
    .first_grid = first_grid,
    .cost = cost,
    .space = space,
    .sources = LATTICE_SOURCES,
    .tolerance = NEEDLESS_RESIDUAL,
    .work = work,
    .begin = reach_begin,
    .resume = reach_resume,
    .follows_kinks = true,
    .is_last_resort = is_last_resort,
    .run = run,
    .value_players = appraise_players,
};
