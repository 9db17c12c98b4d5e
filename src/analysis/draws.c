/* Free draws are too noisy to show a small gain. For a symmetric variable of variance v,
 *     f(0) + v (f(r) + f(-r) - 2 f(0)) / (2 r^2)
 * has the mean of f if r is drawn from the variable's density times r^2 / v. That is importance
 * sampling, so it holds for every f, and for a cubic it has no noise at all. */
#include "analysis/draws.h"

#include <math.h>
#include <string.h>

enum { MOST_PAIRS = 4 };
_Static_assert(2 * MOST_PAIRS + 1 <= MAX_SHOCK_VALUES, "a Marginal holds every pair");

/* Of one shock alone. The first value is the same in every draw. */
typedef struct {
    Lanes value[MAX_SHOCK_VALUES], weight[MAX_SHOCK_VALUES];
} Marginal;

/* Crossing a shock with the others is dear, and buys nothing where all is quadratic in it. Either
 * way the mean is true. */
static bool is_crossed(const Model *model, int s) {
    const bool quadratic =
        model->quadratic_values && !model->bends_shocks && model->shock[s].kind == SHOCK_NORMAL;
    return s < MAX_SHOCKS && !quadratic;
}

static int size_of(const Model *model, int s) {
    if (model->shock[s].kind == SHOCK_DISCRETE)
        return model->shock[s].count;
    return 1 + 2 * (is_crossed(model, s) ? max_int(1, MOST_PAIRS / model->shocks) : 1);
}

void draws_init(Draws *draws, const Model *model, Pool *pool) {
    int count = 1;
    for (int s = 0; s < model->shocks; s++)
        count = is_crossed(model, s) ? count * size_of(model, s) : count + size_of(model, s);
    *draws = (Draws){model, count, pool_lanes(pool, (size_t)count * (size_t)model->shocks),
                     pool_lanes(pool, (size_t)count)};
}

/* A discrete shock takes all its values. */
static void draw_marginal(const Shock *shock, int size, Draw draw, Marginal *out) {
    if (shock->kind == SHOCK_DISCRETE) {
        lanes_load(size, shock->value, 1, 1, out->value);
        lanes_load(size, shock->probability, 1, 1, out->weight);
        return;
    }
    const bool uniform = shock->kind == SHOCK_UNIFORM;
    const int pairs = size / 2;
    lanes_load(1, (double[]){shock_at(shock, 0)}, 0, 1, out->value);
    lanes_load(1, (double[]){1}, 0, 1, out->weight);
    for (int pair = 0; pair < pairs; pair++) {
        for (int j = 0; j < LANES; j++) {
            /* For a normal variable, r^2 is chi-squared with three degrees of freedom. */
            const double share = (pair + draw_uniform(draw, j, 2 * pair + 1)) / pairs;
            const double r =
                uniform ? cbrt(share)
                        : sqrt(pow(draw_normal(draw, j, 2 * pair + 2), 2) - 2 * log(share));
            const double weight = (uniform ? 1.0 / 3 : 1) / (2 * r * r * pairs);
            for (int side = -1, i = 2 * pair + 1; side <= 1; side += 2, i++) {
                out->value[i][j] = uniform ? shock->location + shock->spread * side * r
                                           : shock_at(shock, side * r);
                out->weight[i][j] = weight;
                out->weight[0][j] -= weight;
            }
        }
    }
}

/* Each of the first `count` outcomes meets each value of the shock. */
static void cross(Draws *draws, int count, int s, int size, const Marginal *marginal) {
    const int shocks = draws->model->shocks;
    for (int o = count * size - 1; o >= 0; o--) {
        memmove(draws->value + o * shocks, draws->value + o % count * shocks,
                (size_t)s * sizeof(Lanes));
        memcpy(draws->value[o * shocks + s], marginal->value[o / count], sizeof(Lanes));
        for (int j = 0; j < LANES; j++)
            draws->weight[o][j] = draws->weight[o % count][j] * marginal->weight[o / count][j];
    }
}

/* Those outcomes hold the shock at its first value. New ones add what letting it vary changes, at
 * one free draw of the earlier shocks, so that many shocks cost only their sum. */
static void append(Draws *draws, int count, int s, int size, const Marginal *marginal,
                   const Lanes *earlier) {
    const int shocks = draws->model->shocks;
    for (int o = 0; o < count + size; o++)
        memcpy(draws->value[o * shocks + s], marginal->value[max_int(o - count, 0)], sizeof(Lanes));
    for (int i = 0; i < size; i++) {
        memcpy(draws->value + (count + i) * shocks, earlier, (size_t)s * sizeof(Lanes));
        for (int j = 0; j < LANES; j++)
            draws->weight[count + i][j] = marginal->weight[i][j] - (i == 0);
    }
}

void draws_renew(Draws *draws, Draw draw) {
    const Model *model = draws->model;
    Lanes earlier[MAX_DIMS + MAX_SHOCKS];
    Marginal marginal;
    lanes_load(1, (double[]){1}, 0, 1, draws->weight);
    for (int s = 0, count = 1; s < model->shocks; s++) {
        const int size = size_of(model, s);
        draw.seed++;
        draw_marginal(&model->shock[s], size, draw, &marginal);
        for (int j = 0; s + 1 < model->shocks && j < LANES; j++)
            earlier[s][j] = shock_at(&model->shock[s], draw_normal(draw, j, 0));
        if (is_crossed(model, s)) {
            cross(draws, count, s, size, &marginal);
            count *= size;
        } else {
            append(draws, count, s, size, &marginal, earlier);
            count += size;
        }
    }
}
