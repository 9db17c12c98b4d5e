#include "method/grid/chain.h"

#include <string.h>

/* In standard deviations. */
static const double FURTHEST_SHOCK = 5;

static int values_of(const Model *model, const Shock *shock, int cells) {
    if (!shock_has_density(shock))
        return max_int(shock->count, 1);
    const double more = model_smooth_shocks(model) == 1 ? 0.4 * sqrt(cells) : log2(cells) / 2;
    return 1 + 2 * (3 + (int)more);
}

double chain_outcome_count(const Model *model, int cells) {
    double count = 1;
    for (int s = 0; s < model->shocks; s++)
        count *= values_of(model, &model->shock[s], cells);
    return count;
}

/* Values have kinks, so even spacing serves better than a Gauss rule. Returns a relative weight. */
static double place_shock(const Shock *shock, int index, int count, double *value) {
    if (shock->kind == SHOCK_DISCRETE) {
        *value = shock->value[index];
        return shock->probability[index];
    }
    const double place = count > 1 ? 2.0 * index / (count - 1) - 1 : 0, z = FURTHEST_SHOCK * place;
    if (shock->kind == SHOCK_UNIFORM) { /* Simpson's rule */
        *value = shock->location + shock->spread * place;
        return index == 0 || index == count - 1 ? 1 : 2 + 2 * (index % 2);
    }
    *value = shock_at(shock, z);
    return exp(-z * z / 2);
}

void chain_init(Chain *chain, const Model *model, const Space *space, double step, Pool *pool) {
    const int cells = space->size[0] - 1, count = (int)chain_outcome_count(model, cells);
    double *value = pool_doubles(pool, (size_t)count * (size_t)model->shocks),
           *weight = pool_doubles(pool, (size_t)count), total = 0;
    *chain = (Chain){model, space, step, {count, value, weight}, model->discount};
    if (pool->failed)
        return;
    for (int q = 0; q < count; q++) {
        weight[q] = 1;
        for (int s = 0, rest = q; s < model->shocks; s++) {
            const int size = values_of(model, &model->shock[s], cells);
            weight[q] *=
                place_shock(&model->shock[s], rest % size, size, &value[q * model->shocks + s]);
            rest /= size;
        }
        total += weight[q];
    }
    for (int q = 0; q < count; q++)
        weight[q] /= total;
}

int chain_row_width(const Model *model, double step, int cells) {
    if (step == 0)
        return 2 * model->states + model->regimes;
    return 1 + model->regimes * (int)fmin(ldexp(chain_outcome_count(model, cells), model->states),
                                          pow(cells + 1, model->states));
}

int chain_periods(const Model *model, double step, int cells) {
    return step > 0 ? (int)lround(fmin(model->end_time / step, 1e9))
                    : max_int(2, model->states == 1 ? cells / 2 : 2 * cells);
}

/* Rules change fastest near the end, and may be singular there. */
double chain_time(const Chain *chain, int period) {
    const double share =
        (double)period / chain_periods(chain->model, chain->step, chain->space->size[0] - 1);
    return chain->model->end_time * (1 - (chain->step > 0 ? share : share * share));
}

bool chain_has_wall(const Chain *chain, int axis, bool upper) {
    const Model *model = chain->model;
    const Box *box = &chain->space->box;
    return upper ? model->wall_above[axis] && box->upper[axis] == model->box.upper[axis]
                 : model->wall_below[axis] && box->lower[axis] == model->box.lower[axis];
}

void chain_bend(const Chain *chain, int node, int axis, double weight[2]) {
    const Space *space = chain->space;
    const int stride = lattice_stride(space, axis), index = lattice_index(space, node, axis);
    const double *x = space->node + axis * space->nodes + node;
    const double below = index > 0 ? x[0] - x[-stride] : 0,
                 above = index + 1 < space->size[axis] ? x[stride] - x[0] : 0;
    const bool stops = (below == 0 || above == 0) && !chain_has_wall(chain, axis, above == 0);
    weight[0] = stops || below == 0 ? 0 : 2 / (below * (below + above));
    weight[1] = stops || above == 0 ? 0 : 2 / (above * (below + above));
}

int chain_batches(const Chain *chain) {
    return chain->model->regimes * (((int)chain->space->nodes + LANES - 1) / LANES);
}

int chain_load(const Chain *chain, int batch, double time, const double *controls, Batch *at) {
    const Model *model = chain->model;
    const size_t nodes = chain->space->nodes;
    const int each = chain_batches(chain) / model->regimes, regime = batch / each,
              node = batch % each * LANES, first = regime * (int)nodes + node;
    at->count = min_int(LANES, (int)nodes - node);
    lanes_load(model->states, chain->space->node + node, nodes, at->count, at->x);
    lanes_load(model->controls, controls + first, nodes * (size_t)model->regimes, at->count, at->u);
    for (int j = 0; j < LANES; j++) {
        batch_time(at)[j] = time;
        batch_regime(at)[j] = regime;
    }
    return first;
}

double chain_draw(const Chain *chain, int outcome, Batch *at) {
    const int shocks = chain->model->shocks;
    lanes_load(shocks, chain->outcomes.value + outcome * shocks, 1, 1, (Lanes *)batch_shock(at, 0));
    batch_evaluate(at);

    return chain->outcomes.weight[outcome];
}

double chain_switch(const Chain *chain, const Batch *at, int lane, int regime) {
    const Model *model = chain->model;
    if (regime != (int)batch_regime(at)[lane])
        return chain->step * at->rate[model_switch_channel(model, regime)][lane];
    double stays = 1;
    for (int r = 0; r < model->regimes; r++)
        stays -= r == regime ? 0 : chain->step * at->rate[model_switch_channel(model, r)][lane];
    return stays;
}

static void add_move(BlockMatrix *generator, int from, int to, double intensity) {
    if (intensity == 0 || from == to)
        return;
    *block_matrix_at(generator, from, to) += intensity;
    *block_matrix_at(generator, from, from) -= intensity;
}

static void write_motion(const Chain *chain, const Batch *at, int lane, int site,
                         BlockMatrix *generator) {
    const Model *model = chain->model;
    const Space *space = chain->space;
    const int nodes = (int)space->nodes, node = site % nodes;
    for (int k = 0; k < model->states; k++) {
        const int stride = lattice_stride(space, k), index = lattice_index(space, node, k);
        const double drift = at->rate[k][lane] / lattice_spacing(space, k) /
                             box_stretch(&space->box, k, at->x[k][lane]),
                     noise = model->diffuses ? at->rate[model_noise_channel(model, k)][lane] : 0;
        double bend[2];
        chain_bend(chain, node, k, bend);
        if (index > 0)
            add_move(generator, site, site - stride, noise * bend[0] + fmax(-drift, 0));
        if (index + 1 < space->size[k])
            add_move(generator, site, site + stride, noise * bend[1] + fmax(drift, 0));
    }
    for (int r = 0; model->regimes > 1 && r < model->regimes; r++)
        add_move(generator, site, r * nodes + node, at->rate[model_switch_channel(model, r)][lane]);
}

static void write_step(const Chain *chain, const Batch *at, int lane, int site, double probability,
                       BlockMatrix *generator) {
    const Model *model = chain->model;
    const Box *box = &chain->space->box;
    double next[MAX_LATTICE_DIMS];
    Stencil stencil;
    for (int k = 0; k < model->states; k++)
        next[k] =
            clamp(at->x[k][lane] + chain->step * at->rate[k][lane], box->lower[k], box->upper[k]);
    lattice_stencil(chain->space, next, false, &stencil);
    for (int r = 0; r < model->regimes; r++) {
        const double intensity = probability * chain_switch(chain, at, lane, r) *
                                 (1 - chain->discount * chain->step) / chain->step;
        for (int m = 0; m < stencil.count; m++)
            add_move(generator, site, r * (int)chain->space->nodes + stencil.node[m],
                     intensity * stencil.weight[m]);
    }
}

void chain_write_rows(const Chain *chain, Batch *at, int first, BlockMatrix *generator) {
    const int players = chain->model->players;
    Lanes mean[MAX_DIMS];
    memset(mean, 0, (size_t)players * sizeof(Lanes));
    for (int site = first; site < first + at->count; site++) {
        block_matrix_clear_row(generator, site);
        *block_matrix_at(generator, site, site) = -chain->discount;
    }
    for (int q = 0; q < chain->outcomes.count; q++) {
        const double probability = chain_draw(chain, q, at);
        for (int j = 0; j < at->count; j++) {
            if (chain->step > 0)
                write_step(chain, at, j, first + j, probability, generator);
            else
                write_motion(chain, at, j, first + j, generator);
            for (int i = 0; i < players; i++)
                mean[i][j] += probability * at->payoff[i][j];
        }
    }
    batch_reset_shocks(at);
    memcpy(at->payoff, mean, (size_t)players * sizeof(Lanes));
}
