#include "method/iteration/bellman_sweep.h"

#include <string.h>

#include "approx/chebyshev.h"
#include "approx/kernels.h"

enum { MAX_POINTS = MAX_DEGREE + 1 };

void bellman_sweep_init(BellmanSweep *sweep, const ControlTable *table, const Rules *rules,
                        Pool *pool) {
    const Model *model = table->model;
    *sweep = (BellmanSweep){
        .table = table,
        .space = rules->space,
        .step = rules->step,
        .delta = bellman_delta(model, rules->step),
        .coefficients = rules->coefficients,
        .updated = pool_doubles(pool, (size_t)model->players * rules->space->nodes),
    };
    for (int c = 0; c < model->controls; c++) {
        int moved = 0;
        for (int e = 0; e < model->influences; e++)
            if (model->influence[e].control == c)
                sweep->moved_state[c] = moved++ ? -1 : model->influence[e].state;
        if (moved == 1)
            sweep->arranged[c] = pool_doubles(pool, rules->space->coefficients);
        const int n = table->synthesis[c].rows;
        if (axis_map_init(&sweep->analysis[c], n, n, pool)) {
            chebyshev_analysis_matrix(n, sweep->analysis[c].matrix);
            axis_map_complete(&sweep->analysis[c], sweep->delta);
        }
    }
}

void sweep_workspace_init(SweepWorkspace *workspace, const BellmanSweep *sweep, Pool *pool) {
    const Model *model = sweep->table->model;
    const size_t states = (size_t)model->states, controls = (size_t)model->controls;
    *workspace = (SweepWorkspace){
        .next = pool_lanes(pool, states),
        .own_next = pool_lanes(pool, 2 * states),
        .t = pool_lanes(pool, controls),
        .chosen = pool_lanes(pool, controls),
        .position = pool_lanes(pool, states * MAX_POINTS),
        .values = pool_lanes(pool, MAX_POINTS),
        .objective = pool_lanes(pool, MAX_POINTS),
        .polynomial_scratch = pool_lanes(pool, 2 * sweep->table->largest + MAX_POINTS),
        .space_scratch = pool_doubles(pool, sweep->space->scratch),
    };
    batch_init(&workspace->batch, model, pool);
}

void bellman_sweep_interpolate(const BellmanSweep *sweep, int player, const double *values,
                               SweepWorkspace *workspace) {
    const Model *model = sweep->table->model;
    const Space *space = sweep->space;
    double *coefficients = sweep->coefficients + (size_t)player * space->coefficients;
    space->ops->fit(space, values, coefficients, workspace->space_scratch);
    for (int c = 0; c < model->controls; c++)
        if (model->owner[c] == player && sweep->arranged[c])
            space->ops->arrange(space, coefficients, sweep->moved_state[c], sweep->arranged[c]);
}

/* Step 1: where a state goes at each node of control c. */
static void move_state(const BellmanSweep *sweep, const Chunk *chunk, int k, int c,
                       SweepWorkspace *w, Lanes *position) {
    const AxisMap *map = &sweep->table->synthesis[c];
    const Lanes *series =
        control_polynomial_restrict(&sweep->table->next[k], chunk, w->t, c, w->polynomial_scratch);
    kernels()->matmul((size_t)map->rows, LANES, (size_t)map->rows, map->matrix, series[0],
                      position[0]);
}

/* Step 2: the owner's value there. */
static void look_ahead(const BellmanSweep *sweep, const Chunk *chunk, int c, SweepWorkspace *w) {
    const Model *model = sweep->table->model;
    const Space *space = sweep->space;
    const int points = sweep->analysis[c].rows;
    if (sweep->arranged[c]) {
        move_state(sweep, chunk, sweep->moved_state[c], c, w, w->position);
        space->ops->evaluate_lines(space, sweep->arranged[c], sweep->moved_state[c], chunk->count,
                                   w->own_next, points, w->position, w->values, w->space_scratch);
        return;
    }
    Lanes *x = w->own_next + model->states;
    memcpy(x, w->own_next, (size_t)model->states * sizeof(Lanes));
    for (int p = 0; p < points; p++) {
        for (int e = 0; e < model->influences; e++) {
            const int k = model->influence[e].state;
            if (model->influence[e].control != c)
                continue;
            if (p == 0)
                move_state(sweep, chunk, k, c, w, w->position + k * MAX_POINTS);
            memcpy(x[k], w->position[k * MAX_POINTS + p], sizeof(Lanes));
        }
        space->ops->evaluate(space,
                             sweep->coefficients + (size_t)model->owner[c] * space->coefficients,
                             LANES, x, w->values[p], NULL, w->space_scratch);
    }
}

/* For payoffs that mix the controls, and so could not be tabulated. */
static void add_payoffs(const BellmanSweep *sweep, const Chunk *chunk, int c, SweepWorkspace *w) {
    const Model *model = sweep->table->model;
    const int points = sweep->analysis[c].rows;
    memcpy(w->batch.x, chunk->x, (size_t)model->states * sizeof(Lanes));
    for (int other = 0; other < model->controls; other++)
        for (int j = 0; j < LANES; j++)
            w->batch.u[other][j] = chunk_control(chunk, other, j, w->t[other][j]);
    for (int p = 0; p < points; p++) {
        const double t = sweep->table->synthesis[c].matrix[p * points + 1]; /* T_1 at node p */
        for (int j = 0; j < LANES; j++)
            w->batch.u[c][j] = chunk_control(chunk, c, j, t);
        batch_evaluate(&w->batch);
        kernels()->combine(LANES, 1, w->values[p], sweep->step / sweep->delta,
                           w->batch.payoff[model->owner[c]], w->values[p]);
    }
}

/* Step 3: maximises h G + delta V over one control. */
static void maximise_control(const BellmanSweep *sweep, const Chunk *chunk, int c,
                             SweepWorkspace *w, double *best) {
    const ControlTable *table = sweep->table;
    const Kernels *kernel = kernels();
    const size_t points = (size_t)sweep->analysis[c].rows;
    look_ahead(sweep, chunk, c, w);
    if (!table->has_payoffs)
        add_payoffs(sweep, chunk, c, w);
    kernel->matmul(points, LANES, points, sweep->analysis[c].matrix, w->values[0], w->objective[0]);
    if (table->has_payoffs)
        kernel->combine(points * LANES, 1, w->objective[0], 1, chunk->data[table->payoff[c].offset],
                        w->objective[0]);
    kernel->maximise((int)points, w->objective, w->t[c], best);
    memcpy(w->chosen[c], w->t[c], sizeof(Lanes));
}

/* A player with several controls takes them in turn, each in the light of those before. */
static void improve_player(const BellmanSweep *sweep, const Chunk *chunk, int player,
                           SweepWorkspace *w) {
    const ControlTable *table = sweep->table;
    const Model *model = table->model;
    Lanes best = {0}, earlier_payoffs = {0}, term;
    memcpy(w->t, chunk->t, (size_t)model->controls * sizeof(Lanes));
    memcpy(w->own_next, w->next, (size_t)model->states * sizeof(Lanes));
    for (int c = 0, previous = -1; c < model->controls; c++) {
        if (model->owner[c] != player)
            continue;
        for (int e = 0; previous >= 0 && e < model->influences; e++)
            if (model->influence[e].control == previous)
                control_polynomial_at(&table->next[model->influence[e].state], chunk, w->t,
                                      w->own_next[model->influence[e].state],
                                      w->polynomial_scratch);
        if (previous >= 0 && table->has_payoffs) {
            control_polynomial_at(&table->payoff[previous], chunk, w->t, term,
                                  w->polynomial_scratch);
            kernels()->combine(LANES, 1, earlier_payoffs, 1, term, earlier_payoffs);
        }
        maximise_control(sweep, chunk, c, w, best);
        previous = c;
    }
    kernels()->combine((size_t)chunk->count, 1, best, 1, earlier_payoffs,
                       sweep->updated + (size_t)player * sweep->space->nodes + chunk->first);
}

void bellman_sweep_chunk(const BellmanSweep *sweep, const Chunk *chunk, SweepWorkspace *w) {
    const Model *model = sweep->table->model;
    for (int k = 0; k < model->states; k++)
        control_polynomial_at(&sweep->table->next[k], chunk, chunk->t, w->next[k],
                              w->polynomial_scratch);
    for (int i = 0; i < model->players; i++)
        improve_player(sweep, chunk, i, w);
    /* Only now, so that every player has answered the same old controls. */
    memcpy(chunk->t, w->chosen, (size_t)model->controls * sizeof(Lanes));
}
