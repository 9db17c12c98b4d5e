#include "method/open_loop/conditions.h"

#include <math.h>
#include <string.h>

#include "numeric/dense.h"

int conditions_size(const Model *model, bool led) {
    const int n = model->states, players = model->players;
    return n + players * (n + 1) + model->controls +
           (led ? (players - 1) * n + model->controls : 0);
}

static int promises_of(const Conditions *c, int follower) {
    return c->model->states * (1 + follower - (follower > c->leader));
}

static int costates_of(const Conditions *c, int player) {
    return c->costates + player * c->model->states;
}

static double patience(const Conditions *c, int player) {
    return 1 - c->step * c->model->discounts[player];
}

static void set_scales(Conditions *c) {
    const Model *model = c->model;
    const int n = model->states;
    for (int e = 0; e < c->costates; e++)
        c->scale[e] = model->state_scale[e % n];
    for (int i = 0; i < model->players; i++) {
        for (int k = 0; k < n; k++)
            c->scale[costates_of(c, i) + k] =
                model->payoff_scale[i] / model->pace / model->state_scale[k];
        c->scale[c->values + i] =
            model->payoff_scale[i] / fmax(model->discounts[i], 1 / model->end_time);
    }
    for (int e = 0; e < c->wishes; e++)
        c->row_scale[e] = c->scale[e] * model->pace;
    for (int e = c->wishes; e < c->size; e++) {
        const int u = (e - c->wishes) % model->controls;
        c->scale[e] = model->control_scale[u];
        c->row_scale[e] = model->payoff_scale[model->owner[u]] / c->scale[e];
    }
}

void conditions_init(Conditions *c, const Model *model, double step, const Rules *given,
                     Pool *pool) {
    const int n = model->states, leader = given ? -1 : model->leader;
    const size_t size = (size_t)conditions_size(model, leader >= 0),
                 rows = (size_t)n + (size_t)model->players,
                 columns = (size_t)n + (size_t)model->controls;
    *c = (Conditions){.model = model,
                      .step = step,
                      .leader = leader,
                      .given = given,
                      .costates = leader >= 0 ? n * model->players : n,
                      .size = (int)size,
                      .scale = pool_doubles(pool, size),
                      .row_scale = pool_doubles(pool, size),
                      .margins = pool_lanes(pool, rows * (size_t)n),
                      .slope = pool_doubles(pool, rows * columns),
                      .bend = pool_doubles(pool, columns),
                      .moved = pool_doubles(pool, size),
                      .nudged = pool_doubles(pool, size)};
    c->values = c->costates + n * model->players;
    c->wishes = c->values + model->players;
    c->sways = c->wishes + model->controls;
    batch_init(&c->at, model, pool);
    c->at.count = 1;
    if (given)
        policy_init(&c->policy, given, pool);
    if (!pool->failed)
        set_scales(c);
}

void conditions_load(Conditions *c, double time, const double *point) {
    Batch *at = &c->at;
    batch_time(at)[0] = time;
    for (int k = 0; k < c->model->states; k++)
        at->x[k][0] = point[k];
    batch_bounds(at);
    for (int u = 0; u < c->model->controls; u++) {
        const double wish = point[c->wishes + u];
        at->u[u][0] = c->unbounded ? wish : clamp(wish, at->lower[u][0], at->upper[u][0]);
    }
}

static void slopes_from_expansion(Conditions *c) {
    const Model *model = c->model;
    const int n = model->states, width = n + model->controls;
    const LinearQuadratic *game = &c->expansion;
    double x[MAX_DIMS];
    lanes_store(n, c->at.x, 1, x, 1);
    model->ops->expand(model, x, &c->expansion);
    for (int r = 0; r < n; r++) {
        memcpy(c->slope + r * width, game->drift + r * n, (size_t)n * sizeof(double));
        c->slope[(n + model->owner[r]) * width + r] = -game->cost1[r] - 2 * game->cost2[r] * x[r];
    }
}

void conditions_measure_slopes(Conditions *c) {
    const Model *model = c->model;
    Batch *at = &c->at;
    const int n = model->states, m = model->controls, width = n + m;
    batch_margins(at);
    for (int e = 0; e < model->influences; e++)
        c->slope[model->influence[e].state * width + n + model->influence[e].control] =
            at->rate_slope[e][0];
    for (int i = 0; i < model->players; i++)
        for (int u = 0; u < m; u++)
            c->slope[(n + i) * width + n + u] = at->payoff_slope[i * m + u][0];
    if (!model->ops->state_margins) {
        slopes_from_expansion(c);
        return;
    }
    model->ops->state_margins(model, 1, at->x, at->u, c->margins, at->scratch);
    for (int row = 0; row < n + model->players; row++)
        for (int k = 0; k < n; k++)
            c->slope[row * width + k] = c->margins[row * n + k][0];
}

/* Of a player's H, in a state or, counting on, a control. */
static double margin(const Conditions *c, const double *point, int player, int column) {
    const int n = c->model->states, width = n + c->model->controls;
    const double *costate = point + costates_of(c, player);
    double sum = 0;
    for (int k = 0; k < n; k++)
        sum += costate[k] * c->slope[k * width + column];
    return c->slope[(n + player) * width + column] + patience(c, player) * sum;
}

static double multiplier(const Conditions *c, const double *point, int follower, int column) {
    const int u = column - c->model->states;
    return u < 0                            ? point[promises_of(c, follower) + column]
           : c->model->owner[u] == follower ? point[c->sways + u]
                                            : 0;
}

/* A central difference of fourth order. */
static const struct {
    double offset, weight;
} STENCIL[] = {{-2, 1.0 / 12}, {-1, -8.0 / 12}, {1, 8.0 / 12}, {2, -1.0 / 12}};

static double *input(Conditions *c, int column) {
    return column < c->model->states ? c->at.x[column] : c->at.u[column - c->model->states];
}

/* Adds to `bend` the derivative of a follower's gradient in the direction of its multipliers. */
static void add_follower(Conditions *c, const double *point, int follower) {
    const Model *model = c->model;
    const int n = model->states, width = n + model->controls;
    double base[2 * MAX_DIMS] = {0}, along[2 * MAX_DIMS] = {0}, length = 0;
    for (int j = 0; j < width; j++) {
        base[j] = *input(c, j);
        along[j] = multiplier(c, point, follower, j);
        const double scale = c->scale[j < n ? j : c->wishes + j - n];
        length = fmax(length, fabs(along[j]) /
                                  (fabs(base[j]) + (model->quadratic_values ? 1 : 0.01) * scale));
    }
    if (!(length > 1e-200))
        return;
    const double reach = (model->quadratic_values ? 0.5 : 1e-3) / length;
    for (int s = 0; s < COUNT_OF(STENCIL); s++) {
        for (int j = 0; j < width; j++)
            *input(c, j) = base[j] + STENCIL[s].offset * reach * along[j];
        conditions_measure_slopes(c);
        for (int j = 0; j < width; j++)
            c->bend[j] += STENCIL[s].weight / reach * margin(c, point, follower, j);
    }
    for (int j = 0; j < width; j++)
        *input(c, j) = base[j];
}

static void move_promises(const Conditions *c, const double *point, int follower, double *out) {
    const Model *model = c->model;
    const int n = model->states, width = n + model->controls, first = promises_of(c, follower);
    const double gap = model->discounts[c->leader] - model->discounts[follower];
    for (int k = 0; k < n; k++) {
        double sum = 0;
        for (int j = 0; j < width; j++)
            sum += c->slope[k * width + j] * multiplier(c, point, follower, j);
        out[first + k] =
            (gap * point[first + k] + patience(c, follower) * sum) / patience(c, c->leader);
    }
}

static double stiffness(const Conditions *c, int entry) {
    return c->row_scale[entry] / c->scale[entry];
}

static void lead(Conditions *c, const double *point, double *out) {
    const Model *model = c->model;
    const int n = model->states;
    for (int j = 0; j < n + model->controls; j++)
        c->bend[j] = 0;
    for (int i = 0; i < model->players; i++)
        if (i != c->leader)
            move_promises(c, point, i, out);
    for (int u = 0; u < model->controls; u++)
        out[c->sways + u] = margin(c, point, c->leader, n + u);
    for (int i = 0; i < model->players; i++)
        if (i != c->leader)
            add_follower(c, point, i);
    for (int k = 0; k < n; k++)
        out[costates_of(c, c->leader) + k] -= c->bend[k];
    for (int u = 0; u < model->controls; u++) {
        const int sway = c->sways + u;
        const bool own = model->owner[u] == c->leader,
                   swayed = !own && point[c->wishes + u] == c->at.u[u][0];
        out[c->wishes + u] += own ? c->bend[n + u] : 0;
        out[sway] = swayed ? out[sway] + c->bend[n + u] : -stiffness(c, sway) * point[sway];
    }
}

/* A player who does not choose needs no costates: these can only stay at 0. */
static void hold_leader(Conditions *c, double time, const double *point, double *out) {
    const Model *model = c->model;
    Lanes given[MAX_DIMS];
    policy_controls(&c->policy, 1, &time, NULL, given);
    for (int u = 0, e = c->wishes; u < model->controls; u++, e++)
        if (model->owner[u] == model->leader)
            out[e] = stiffness(c, e) * (given[u][0] - point[e]);
    for (int k = 0, e = costates_of(c, model->leader); k < model->states; k++, e++)
        out[e] = point[e] * model->pace / (1 + c->step * model->pace);
}

void conditions_evaluate(Conditions *c, double time, const double *point, double *out) {
    const Model *model = c->model;
    const int n = model->states;
    conditions_load(c, time, point);
    batch_evaluate(&c->at);
    conditions_measure_slopes(c);
    for (int k = 0; k < n; k++)
        out[k] = c->at.rate[k][0];
    for (int i = 0; i < model->players; i++) {
        for (int k = 0, e = costates_of(c, i); k < n; k++, e++)
            out[e] = model->discounts[i] * point[e] - margin(c, point, i, k);
        out[c->values + i] = model->discounts[i] * point[c->values + i] - c->at.payoff[i][0];
    }
    for (int u = 0, e = c->wishes; u < model->controls; u++, e++)
        out[e] =
            margin(c, point, model->owner[u], n + u) - stiffness(c, e) * (point[e] - c->at.u[u][0]);
    if (c->leader >= 0)
        lead(c, point, out);
    if (c->given)
        hold_leader(c, time, point, out);
}

void conditions_linearise(Conditions *c, double time, const double *point, double *out,
                          double *jacobian) {
    const int size = c->size;
    conditions_evaluate(c, time, point, out);
    memcpy(c->moved, point, (size_t)size * sizeof(double));
    for (int j = 0; j < size; j++) {
        const double nudge = c->unbounded ? fabs(point[j]) + c->scale[j]
                                          : 3e-7 * (fabs(point[j]) + 0.1 * c->scale[j]);
        c->moved[j] += nudge;
        conditions_evaluate(c, time, c->moved, c->nudged);
        c->moved[j] = point[j];
        for (int r = 0; r < size; r++)
            jacobian[r * size + j] = (c->nudged[r] - out[r]) / nudge;
    }
}

/* Into `margins`. A model without state_margins is quadratic at the end. */
static void measure_ending(Conditions *c) {
    const Model *model = c->model;
    Batch *at = &c->at;
    if (model->ops->state_margins) {
        model->ops->state_margins(model, 1, at->x, NULL, c->margins, at->scratch);
        return;
    }
    for (int k = 0, n = model->states; k < n; k++) {
        const double x = at->x[k][0];
        for (int side = -1; side <= 1; side += 2) {
            at->x[k][0] = x + side * c->scale[k];
            batch_terminal(at);
            for (int i = 0; i < model->players; i++)
                c->margins[i * n + k][0] = (side > 0 ? c->margins[i * n + k][0] : 0) +
                                           side * at->payoff[i][0] / (2 * c->scale[k]);
        }
        at->x[k][0] = x;
    }
}

static void add_follower_at_end(Conditions *c, const double *point, int follower, double *costate) {
    const int n = c->model->states;
    const double *promise = point + promises_of(c, follower);
    double length = 0;
    for (int k = 0; k < n; k++)
        length = fmax(length, fabs(promise[k]) / (fabs(point[k]) + 0.01 * c->scale[k]));
    for (int s = 0; length > 1e-200 && s < COUNT_OF(STENCIL); s++) {
        const double reach = 1e-3 / length;
        for (int k = 0; k < n; k++)
            c->at.x[k][0] = point[k] + STENCIL[s].offset * reach * promise[k];
        measure_ending(c);
        for (int k = 0; k < n; k++)
            costate[k] += STENCIL[s].weight / reach * c->margins[follower * n + k][0];
    }
}

void conditions_at_end(Conditions *c, const double *point, double *out) {
    const Model *model = c->model;
    batch_time(&c->at)[0] = model->end_time;
    for (int k = 0; k < model->states; k++)
        c->at.x[k][0] = point[k];
    batch_terminal(&c->at);
    for (int i = 0; i < model->players; i++)
        out[c->values + i] = c->at.payoff[i][0];
    measure_ending(c);
    for (int e = 0; e < model->players * model->states; e++)
        out[c->costates + e] =
            c->given && e / model->states == model->leader ? 0 : c->margins[e][0];
    for (int i = 0; c->leader >= 0 && i < model->players; i++)
        if (i != c->leader)
            add_follower_at_end(c, point, i, out + costates_of(c, c->leader));
}

void conditions_guess(Conditions *c, double time, const double *x, double *point) {
    const Model *model = c->model;
    memset(point, 0, (size_t)c->size * sizeof(double));
    batch_time(&c->at)[0] = time;
    for (int k = 0; k < model->states; k++)
        c->at.x[k][0] = point[k] = x[k];
    batch_guess(&c->at);
    batch_hold_still(&c->at);
    conditions_measure_slopes(c);
    for (int u = 0, n = model->states; u < model->controls; u++) {
        /* The least change of its owner's costates that would justify the control. */
        const int owner = model->owner[u], width = n + model->controls;
        double *costate = point + costates_of(c, owner), norm = 0;
        const double miss = margin(c, point, owner, n + u) / patience(c, owner);
        for (int k = 0; k < n; k++)
            norm += pow(c->slope[k * width + n + u], 2);
        for (int k = 0; norm > 0 && k < n; k++)
            costate[k] -= miss * c->slope[k * width + n + u] / norm;
        point[c->wishes + u] = c->at.u[u][0];
    }
}

/* The leader's curvature allows for the followers' answer: it has the sign of the inverse's entry.
 */
static double led_curvature(Conditions *c, const double *jacobian, int control) {
    const int count = c->size - c->wishes;
    Pool pool = {0};
    double *block = pool_doubles(&pool, (size_t)count * (size_t)count), unit[2 * MAX_DIMS] = {0};
    for (int e = 0; block && e < count * count; e++)
        block[e] = jacobian[(c->wishes + e / count) * c->size + c->wishes + e % count];
    unit[control] = 1;
    const bool solved = block && dense_solve(count, block, 1, unit);
    pool_finish(&pool);
    return solved ? unit[control] : NAN;
}

int conditions_find_minimiser(Conditions *c, double time, const double *point, double *jacobian) {
    conditions_linearise(c, time, point, jacobian + c->size * c->size, jacobian);
    for (int u = 0; u < c->model->controls; u++) {
        const int owner = c->model->owner[u];
        if (!((owner == c->leader ? led_curvature(c, jacobian, u)
                                  : jacobian[(c->wishes + u) * (c->size + 1)]) < 0))
            return owner;
    }
    return -1;
}
