#include "model/poles.h"

#include <math.h>

typedef struct {
    const Graph *graph;
    const Model *model;
    int payoff, length, *order;
    Lanes *x, *u, *value;
} Probe;

/* What makes the term infinite by vanishing, without its powers; else -1. */
static int denominator_of(const Graph *graph, const Term *term) {
    const Term *right = &graph->term[term->operation >= OP_ADD ? term->right : 0];
    int below = -1;
    if (term->operation == OP_DIVIDE)
        below = term->right;
    else if (term->operation == OP_POWER && right->operation == OP_NUMBER && right->number < 0 &&
             right->number == floor(right->number))
        below = term->left;
    while (below >= 0) {
        const Term *inner = &graph->term[below];
        if (inner->operation != OP_POWER &&
            !(inner->operation == OP_MULTIPLY && inner->left == inner->right))
            break;
        below = inner->left;
    }
    return below;
}

static void try_three(Probe *probe, int control, double first, double second, double third) {
    const double tried[] = {first, second, third};
    for (int j = 0; j < COUNT_OF(tried); j++)
        for (int c = 0; c < probe->model->controls; c++)
            probe->u[c][j] = c == control ? tried[j] : 0.3;
    graph_evaluate(probe->graph, probe->order, probe->length, COUNT_OF(tried), probe->x, probe->u,
                   probe->value);
}

/* Whether the control is free to take the denominator through 0, and the payoff plunges before. */
static bool plunges(Probe *probe, int below, int control) {
    const double *a = probe->value[below], *payoff = probe->value[probe->payoff];
    try_three(probe, control, 1, 2, 3);
    const double slope = a[1] - a[0];
    if (!(fabs(a[2] - a[1] - slope) < 1e-9 * fabs(slope)) ||
        (slope > 0 ? probe->model->has_min : probe->model->has_max)[control])
        return false;
    const double pole = 1 - a[0] / slope, near = copysign(1e-7 * (1 + fabs(pole)), slope);
    try_three(probe, control, pole + near, pole + 2 * near, pole + 4 * near);
    return payoff[1] - payoff[0] > 1.5 * (payoff[2] - payoff[1]) &&
           payoff[2] - payoff[1] > 1e-6 * fabs(payoff[2]);
}

bool poles_fence(Graph *graph, const Model *model, const int *owner, int player, int *payoff) {
    const size_t terms = (size_t)graph->count;
    Pool pool = {0};
    Probe probe = {
        graph,
        model,
        *payoff,
        .order = pool_take(&pool, terms, sizeof(int)),
        .x = pool_lanes(&pool, (size_t)model->states + ROW_SHOCKS + (size_t)model->shocks),
        .u = pool_lanes(&pool, (size_t)model->controls),
        .value = pool_lanes(&pool, terms)};
    const bool allocated = !pool.failed;
    if (allocated) {
        probe.length = graph_schedule(graph, payoff, 1, probe.order);
        lanes_load(model->states, model->initial, 1, 1, probe.x);
        for (int s = 0; s < model->shocks; s++) {
            const double mean = shock_mean(&model->shock[s]);
            lanes_load(1, &mean, 0, 1, probe.x + model->states + ROW_SHOCKS + s);
        }
    }
    for (int i = 0; i < probe.length; i++) {
        const int below = denominator_of(graph, &graph->term[probe.order[i]]);
        bool fenced = false;
        for (int c = 0; below >= 0 && !fenced && c < model->controls; c++)
            fenced = owner[c] == player && (graph->term[below].controls >> c & 1) &&
                     plunges(&probe, below, c);
        if (fenced)
            *payoff = graph_apply(graph, OP_ADD, *payoff,
                                  graph_apply(graph, OP_MULTIPLY, graph_number(graph, 0),
                                              graph_apply(graph, OP_SQRT, below, 0)));
    }
    pool_finish(&pool);
    return allocated;
}
