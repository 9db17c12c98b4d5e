/* Each is a linear equation, source + L v = 0, on the chain of the rules' own table. */
#include "method/grid/appraise.h"

#include <string.h>

#include "method/grid/chain.h"
#include "numeric/factors.h"
#include "numeric/gmres.h"
#include "rules/history.h"

enum { RESTART = 60, MOST_PRODUCTS = 3000 };

typedef struct {
    const Rules *rules;
    Rules *found;
    const Monitor *monitor;
    bool of_faces; /* else of payoffs */
    Chain chain;
    Batch at;
    size_t sites;
    BlockMatrix generator;
    Factors *factors;
    Gmres gmres;
    double shift, *source, *right, *solution, *spare;
} Appraisal;

static bool product(void *context, const double *in, double *out) {
    Appraisal *job = context;
    memcpy(job->spare, in, job->sites * sizeof(double));
    factors_solve(job->factors, job->spare);
    block_matrix_multiply(&job->generator, job->shift, job->spare, out);
    return !monitor_cancelled(job->monitor);
}

/* A face does no harm where the state only moves away from it. */
static bool is_exposed(const Appraisal *job, int lane, int node, int axis, bool upper) {
    const Model *model = job->chain.model;
    const Space *space = job->chain.space;
    if (!upper && model_at_moving_floor(model, axis, job->at.x[axis][lane]))
        return true;
    /* Several players who take steps through chance are not held at walls. */
    const bool holds = job->chain.step == 0 || model->players == 1;
    if (lattice_index(space, node, axis) != (upper ? space->size[axis] - 1 : 0) ||
        (holds && chain_has_wall(&job->chain, axis, upper)) ||
        (!upper && space->box.endless_below[axis] && model_has_end(model)))
        return false;
    const double x = job->at.x[axis][lane], inward = (upper ? -1 : 1) * job->at.rate[axis][lane];
    if (x == (upper ? space->box.end_above : space->box.end_below)[axis] && inward >= 0)
        return false;
    /* A state that stands still on a face is being held there. */
    const double still =
        1e-4 * model->pace * box_length(&space->box, axis, x, box_width(&space->box, axis));
    return job->chain.step > 0 || inward < (x == 0 && !upper ? 0 : still) ||
           (model->diffuses && job->at.rate[model_noise_channel(model, axis)][lane] > 0);
}

/* One more than how far the values at a site are from those at the start, relative to their size.
 */
static double stake(const Appraisal *job, int site) {
    const Rules *rules = job->rules;
    const Model *model = rules->model;
    Stencil start;
    double most = 0;
    lattice_stencil(rules->space, model->initial, false, &start);
    for (int i = 0; i < model->players; i++) {
        const double *values = rules->coefficients + i * job->sites,
                     here = stencil_sum(&start, start.weight, values);
        most = fmax(most, fabs(values[site] - here) /
                              (fabs(here + rules->level[i]) +
                               model->payoff_scale[i] / (model->discounts[i] + model->pace)));
    }
    return 1 + most;
}

/* A site on an exposed face holds the chain, and its value tends to the stake at once. */
static void write_faces(Appraisal *job, int lane, int site) {
    const Chain *chain = &job->chain;
    const double haste = chain->step > 0 ? 1 / chain->step : 1e3 * chain->model->pace;
    for (int face = 0; face < job->found->valued; face++) {
        const bool exposed =
            is_exposed(job, lane, site % (int)chain->space->nodes, face / 2, face % 2);
        job->source[face * job->sites + site] = exposed ? haste * stake(job, site) : 0;
        if (!exposed)
            continue;
        block_matrix_clear_row(&job->generator, site);
        *block_matrix_at(&job->generator, site, site) = -haste;
    }
}

static void write_equations(Appraisal *job, double time, const double *controls) {
    Batch *at = &job->at;
    for (int b = 0; b < chain_batches(&job->chain); b++) {
        const int first = chain_load(&job->chain, b, time, controls, at);
        chain_write_rows(&job->chain, at, first, &job->generator);
        if (!job->of_faces)
            lanes_store(at->model->players, at->payoff, at->count, job->source + first, job->sites);
        for (int j = 0; job->of_faces && j < at->count; j++)
            write_faces(job, j, first + j);
    }
}

/* Takes the values back by `span`, which is infinite without an end, to `time`. */
static bool step_back(Appraisal *job, double span, double time, const double *controls) {
    const bool implicit = job->chain.step == 0 || isinf(span);
    const Model *model = job->chain.model;
    job->shift = 1 / span;
    for (int i = 0; i < job->found->valued; i++) {
        const double discount = job->of_faces ? model->discount : model->discounts[i];
        if (i == 0 || discount != job->chain.discount) {
            job->chain.discount = discount;
            write_equations(job, time, controls);
            if (implicit && !factors_update(job->factors, job->shift))
                return false;
        }
        double *values = job->found->coefficients + i * job->sites, largest = 0;
        block_matrix_multiply(&job->generator, 0, values, job->right);
        for (size_t s = 0; s < job->sites; s++)
            largest = worse(largest, fabs(job->right[s] += job->source[i * job->sites + s]));
        if (largest == 0)
            continue;
        if (implicit) {
            if (!(gmres_solve(&job->gmres, product, job, job->right, 1e-9, MOST_PRODUCTS,
                              job->solution) < 1e-7))
                return false;
            factors_solve(job->factors, job->solution);
        }
        for (size_t s = 0; s < job->sites; s++)
            values[s] += implicit ? -job->solution[s] : span * job->right[s];
    }
    return true;
}

static bool march(Appraisal *job) {
    const Chain *chain = &job->chain;
    const Rules *rules = job->rules;
    Batch *at = &job->at;
    for (int b = 0; !job->of_faces && b < chain_batches(chain); b++) {
        const int first = chain_load(chain, b, chain->model->end_time, rules->control, at);
        batch_terminal(at);
        lanes_store(at->model->players, at->payoff, at->count, job->found->coefficients + first,
                    job->sites);
    }
    bool sound = rules_add_knot(job->found, chain->model->end_time);
    for (int period = 1; sound && period < rules->moments; period++) {
        const double time = chain_time(chain, period);

        sound = step_back(job, chain_time(chain, period - 1) - time, time,
                          history_table(rules, period)) &&
                rules_add_knot(job->found, time) && !monitor_cancelled(job->monitor);
    }
    return sound;
}

static Rules *appraise(const Rules *rules, const Model *model, bool of_faces,
                       const Monitor *monitor) {
    const int cells = rules->space->size[0] - 1;
    Rules *found =
        rules_value(model, rules->step, lattice_create(&rules->space->box, cells, false), 1);
    if (!found)
        return NULL;
    Pool pool = {0};
    Appraisal job = {rules, found, monitor, of_faces,
                     .sites = rules->space->nodes * (size_t)model->regimes};
    if (of_faces) {
        found->valued = 2 * model->states;
        found->coefficients = pool_doubles(&found->pool, job.sites * (size_t)found->valued);
    }
    chain_init(&job.chain, model, rules->space, rules->step, &pool);
    batch_init(&job.at, model, &pool);
    block_matrix_init(&job.generator, (int)job.sites, 1, chain_row_width(model, rules->step, cells),
                      &pool);
    gmres_init(&job.gmres, job.sites, 1, RESTART, 1, &pool);
    job.source = pool_doubles(&pool, job.sites * (size_t)found->valued);
    job.right = pool_doubles(&pool, job.sites);
    job.solution = pool_doubles(&pool, job.sites);
    job.spare = pool_doubles(&pool, job.sites);
    if (!pool.failed && !found->pool.failed)
        job.factors = factors_create(&job.generator, false);

    const bool sound =
        job.factors &&
        (rules->moments ? march(&job) : step_back(&job, INFINITY, 0, rules->control));
    factors_destroy(job.factors);
    pool_finish(&pool);
    if (!sound)
        rules_destroy(found);
    return sound ? found : NULL;
}

void appraise_players(const Problem *problem, Plan *plan, Attempt *attempt) {
    (void)plan;
    attempt->rules->valuation = appraise(attempt->rules, problem->model, false, problem->monitor);
    if (!attempt->rules->valuation && !attempt_cancelled(attempt, problem->monitor))
        attempt_end(
            attempt, OUTCOME_DIVERGED,
            "each player's share of the welfare could not be found; try fewer solver.cells");
}

Rules *appraise_exposure(const Rules *rules, const Monitor *monitor) {
    return appraise(rules, rules->model, true, monitor);
}
