#include "method/iteration/control_table.h"

#include <math.h>
#include <string.h>

#include "approx/chebyshev.h"
#include "approx/kernels.h"
#include "approx/transform.h"

static void add_control(ControlPolynomial *polynomial, const Plan *plan, int control) {
    polynomial->control[polynomial->count] = control;
    polynomial->size[polynomial->count++] = plan->control_degree[control] + 1;
}

static void reserve(ControlTable *table, ControlPolynomial *polynomial, size_t *used) {
    polynomial->terms = grid_product(polynomial->size, 0, polynomial->count);
    polynomial->offset = *used;
    *used += polynomial->terms;
    table->largest = polynomial->terms > table->largest ? polynomial->terms : table->largest;
}

/* Returns the Lanes of data in a chunk. */
static size_t lay_out_polynomials(ControlTable *table, const Plan *plan) {
    const Model *model = table->model;
    size_t used = 0;
    for (int e = 0; e < model->influences; e++)
        add_control(&table->next[model->influence[e].state], plan, model->influence[e].control);
    for (int k = 0; k < model->states; k++)
        reserve(table, &table->next[k], &used);
    for (int c = 0; table->has_payoffs && c < model->controls; c++) {
        add_control(&table->payoff[c], plan, c);
        reserve(table, &table->payoff[c], &used);
    }
    return used;
}

/* Blocks hold whole chunks while there are enough to go round. */
static size_t block_boundary(size_t nodes, int blocks, int block) {
    const size_t chunks = (nodes + LANES - 1) / LANES;
    if ((size_t)blocks > chunks)
        return nodes * (size_t)block / (size_t)blocks;
    return block == blocks ? nodes : chunks * (size_t)block / (size_t)blocks * LANES;
}

static void lay_out_chunks(ControlTable *table, size_t nodes, size_t data, Pool *pool) {
    const size_t states = (size_t)table->model->states, controls = (size_t)table->model->controls;
    const size_t full = (nodes + LANES - 1) / LANES, each = states + 3 * controls + data;
    const size_t chunks = full > (size_t)table->blocks ? full : (size_t)table->blocks;
    table->block_start = pool_take(pool, (size_t)table->blocks + 1, sizeof(int));
    table->chunk = pool_take(pool, chunks, sizeof(Chunk));
    Lanes *memory = pool_lanes(pool, chunks * each);
    for (int b = 0, count = 0; !pool->failed && b < table->blocks; b++) {
        const size_t end = block_boundary(nodes, table->blocks, b + 1);
        for (size_t first = block_boundary(nodes, table->blocks, b); first < end; first += LANES) {
            Lanes *lower = memory + states;
            table->chunk[count++] = (Chunk){first,
                                            (int)(end - first < LANES ? end - first : LANES),
                                            memory,
                                            lower,
                                            lower + controls,
                                            lower + 2 * controls,
                                            lower + 3 * controls};
            memory += each;
        }
        table->block_start[b + 1] = count;
    }
}

/* Evaluates the model at one control node of a polynomial, its other controls at `rest`. */
static void visit_node(const ControlPolynomial *polynomial, const Chunk *chunk, size_t term,
                       const Lanes *rest, Batch *batch) {
    memcpy(batch->u, rest, (size_t)batch->model->controls * sizeof(Lanes));
    for (int a = polynomial->count - 1; a >= 0; term /= (size_t)polynomial->size[a--]) {
        const int c = polynomial->control[a], n = polynomial->size[a];
        const double t = chebyshev_node(n, (int)(term % (size_t)n));
        for (int j = 0; j < LANES; j++)
            batch->u[c][j] = chunk_control(chunk, c, j, t);
    }
    batch_evaluate(batch);
}

static void sample_next_state(const ControlTable *table, const Chunk *chunk, int k, double step,
                              Batch *batch, Attempt *attempt) {
    const ControlPolynomial *polynomial = &table->next[k];
    const Model *model = table->model;
    for (size_t term = 0; term < polynomial->terms; term++) {
        visit_node(polynomial, chunk, term, chunk->lower, batch);
        kernels()->combine(LANES, 1, chunk->x[k], step, batch->rate[k],
                           chunk->data[polynomial->offset + term]);
        Error error;
        for (int j = 0; model->ops->defined && j < chunk->count; j++) {
            if (!batch_finite(batch, j) &&
                !model->ops->defined(model, j, batch->x, batch->u, batch->scratch, &error)) {
                attempt_end(
                    attempt, OUTCOME_DIVERGED,
                    "%s; or use method auto, since this one tries each control's whole range",
                    error.message);
                return;
            }
        }
    }
}

static void sample_payoff(const ControlTable *table, const Chunk *chunk, int c, double step,
                          Batch *batch) {
    const ControlPolynomial *polynomial = &table->payoff[c];
    const int *owner = table->model->owner;
    bool first = true;
    for (int other = 0; other < c; other++)
        first &= owner[other] != owner[c];
    Lanes *values = chunk->data + polynomial->offset;
    /* Backwards: the last node has every control at its lower end, and gives the common part. */
    Lanes common = {0};
    for (size_t term = polynomial->terms; term-- > 0;) {
        visit_node(polynomial, chunk, term, chunk->lower, batch);
        if (!first && term == polynomial->terms - 1)
            memcpy(common, batch->payoff[owner[c]], sizeof common);
        kernels()->combine(LANES, step, batch->payoff[owner[c]], -step, common, values[term]);
    }
}

static void place_chunk(const Chunk *chunk, const Space *space, const Plan *plan, Batch *batch) {
    const Model *model = batch->model;
    lanes_load(model->states, space->node + chunk->first, space->nodes, chunk->count, chunk->x);
    memcpy(batch->x, chunk->x, (size_t)model->states * sizeof(Lanes));
    batch_bounds(batch);
    for (int c = 0; c < model->controls; c++) {
        for (int j = 0; j < LANES; j++) {
            chunk->lower[c][j] =
                clamp(plan->control_min[c], batch->lower[c][j], batch->upper[c][j]);
            chunk->upper[c][j] =
                clamp(plan->control_max[c], batch->lower[c][j], batch->upper[c][j]);
        }
    }
}

static void fill_polynomial(const ControlTable *table, const ControlPolynomial *polynomial,
                            double step, const Monitor *monitor, Batch *batch, Attempt *attempt) {
    const bool is_state = polynomial >= table->next && polynomial < table->next + MAX_DIMS;
    Transform *transform =
        polynomial->count ? transform_create(polynomial->count, polynomial->size, LANES) : NULL;
    attempt_starved(attempt, polynomial->count && !transform);
    for (int i = 0; i < table->block_start[table->blocks] && !attempt->outcome; i++) {
        const Chunk *chunk = &table->chunk[i];
        memcpy(batch->x, chunk->x, (size_t)table->model->states * sizeof(Lanes));
        if (is_state)
            sample_next_state(table, chunk, (int)(polynomial - table->next), step, batch, attempt);
        else
            sample_payoff(table, chunk, polynomial->control[0], step, batch);
        if (transform)
            transform_apply(transform, chunk->data[polynomial->offset]);
        attempt_cancelled(attempt, monitor);
    }
    transform_destroy(transform);
}

void control_table_build(ControlTable *table, const Model *model, const Space *space,
                         const Plan *plan, const Monitor *monitor, Pool *pool, Attempt *attempt) {
    *table =
        (ControlTable){.model = model, .has_payoffs = model->ops->respond, .blocks = plan->blocks};
    lay_out_chunks(table, space->nodes, lay_out_polynomials(table, plan), pool);
    Batch batch;
    batch_init(&batch, model, pool);
    for (int c = 0; c < model->controls; c++) {
        const int n = plan->control_degree[c] + 1;
        if (axis_map_init(&table->synthesis[c], n, n, pool))
            chebyshev_synthesis_matrix(n, table->synthesis[c].matrix);
    }
    if (attempt_starved(attempt, pool->failed))
        return;
    for (int i = 0; i < table->block_start[table->blocks] && !monitor_cancelled(monitor); i++)
        place_chunk(&table->chunk[i], space, plan, &batch);
    for (int k = 0; k < model->states; k++)
        fill_polynomial(table, &table->next[k], plan->step, monitor, &batch, attempt);
    for (int c = 0; table->has_payoffs && c < model->controls; c++)
        fill_polynomial(table, &table->payoff[c], plan->step, monitor, &batch, attempt);
}

const Lanes *control_polynomial_restrict(const ControlPolynomial *polynomial, const Chunk *chunk,
                                         const Lanes *t, int kept, Lanes *scratch) {
    const Kernels *kernel = kernels();
    const Lanes *in = chunk->data + polynomial->offset;
    Lanes *basis = scratch, *out = scratch + MAX_DEGREE + 1, *spare = out + polynomial->terms;
    size_t inner = 1; /* the kept control's terms, once its axis has been passed */
    for (int a = polynomial->count - 1; a >= 0; a--) {
        const int n = polynomial->size[a];
        if (polynomial->control[a] == kept) {
            inner = (size_t)n;
            continue;
        }
        const size_t rows = grid_product(polynomial->size, 0, a);
        kernel->chebyshev_basis(n, 0, 1, t[polynomial->control[a]], basis, NULL);
        if (inner == 1) {
            kernel->reduce(rows, n, in, basis, out);
        } else {
            memset(out, 0, rows * inner * sizeof(Lanes));
            for (size_t e = 0; e < rows * (size_t)n * inner; e++)
                kernel->multiply_add(LANES, in[e], basis[e / inner % (size_t)n],
                                     out[e / inner / (size_t)n * inner + e % inner]);
        }
        in = out;
        out = spare;
        spare = (Lanes *)in;
    }
    return in;
}

void control_polynomial_at(const ControlPolynomial *polynomial, const Chunk *chunk, const Lanes *t,
                           double *value, Lanes *scratch) {
    const int first = polynomial->control[0];
    const Lanes *series = control_polynomial_restrict(polynomial, chunk, t, first, scratch);
    kernels()->series(max_int(polynomial->size[0], 1), series, 0, 1, 1, t + first, (Lanes *)value);
}
