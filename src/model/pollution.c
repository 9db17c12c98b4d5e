/* The pollution game. docs/method.md has the equations. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "approx/kernels.h"
#include "model/create.h"

typedef struct {
    Model model;
    double linear[MAX_DIMS * MAX_DIMS]; /* transport, exchange and decay */
    double inflow[MAX_DIMS];            /* from the outside */
    double weight[MAX_DIMS];            /* of the payoff: the area, times any planner's weight */
    const double *benefit, *damage, *decay, *factor, *area, *reaction, *exponent, *volatility,
        *terminal_damage;
} Pollution;

/* |p|^gamma: a step may carry a node slightly below zero. */
static double damage_power(double stock, double exponent) {
    return exponent == 2 ? stock * stock : pow(fabs(stock), exponent);
}

static void add_noise(const Pollution *game, int count, const Lanes *x, Lanes *rate) {
    const Model *model = &game->model;
    for (int r = 0, shock = model->states + ROW_SHOCKS; r < model->states; r++) {
        const double volatility = game->volatility[r];
        for (int j = 0; model->diffuses && j < count; j++)
            rate[model_noise_channel(model, r)][j] =
                0.5 * (volatility * x[r][j]) * (volatility * x[r][j]);
        for (int j = 0; !model->diffuses && volatility > 0 && j < count; j++)
            rate[r][j] += volatility / sqrt(model->step) * x[r][j] * x[shock][j];
        shock += volatility > 0;
    }
}

static void terminal(const Model *model, int count, const Lanes *x, Lanes *payoff, Lanes *scratch) {
    const Pollution *game = (const Pollution *)model;
    (void)scratch;
    memset(payoff, 0, (size_t)model->players * sizeof(Lanes));
    for (int r = 0; r < model->states; r++)
        for (int j = 0; j < count; j++)
            payoff[model->owner[r]][j] -=
                game->weight[r] * game->terminal_damage[r] * x[r][j] * x[r][j] / 2;
}

static void evaluate(const Model *model, int count, const Lanes *x, const Lanes *u, Lanes *rate,
                     Lanes *payoff, Lanes *scratch) {
    const Pollution *game = (const Pollution *)model;
    const int n = model->states;
    (void)scratch;
    kernels()->matmul((size_t)n, LANES, (size_t)n, game->linear, x[0], rate[0]);
    memset(payoff, 0, (size_t)model->players * sizeof(Lanes));
    for (int r = 0; r < n; r++) {
        const double *restrict stock = x[r], *restrict emission = u[r];
        double *restrict change = rate[r], *restrict total = payoff[model->owner[r]];
        const double inflow = game->inflow[r], reaction = game->reaction[r],
                     factor = game->factor[r];
        const double weight = game->weight[r], benefit = game->benefit[r],
                     exponent = game->exponent[r];
        const double cost = game->damage[r] / exponent;
        for (int j = 0; j < count; j++)
            change[j] += inflow - reaction * stock[j] * stock[j] + factor * emission[j];
        for (int j = 0; j < count; j++)
            total[j] += weight * (emission[j] * (benefit - emission[j] / 2) -
                                  cost * damage_power(stock[j], exponent));
    }
    if (model_has_chance(model))
        add_noise(game, count, x, rate);
}

static void bounds(const Model *model, int count, const Lanes *x, Lanes *lower, Lanes *upper,
                   Lanes *scratch) {
    (void)x;
    (void)scratch;
    for (int r = 0; r < model->controls; r++) {
        for (int j = 0; j < count; j++) {
            lower[r][j] = 0;
            upper[r][j] = INFINITY;
        }
    }
}

static void margins(const Model *model, int count, const Lanes *x, const Lanes *u,
                    Lanes *rate_slope, Lanes *payoff_slope, Lanes *scratch) {
    const Pollution *game = (const Pollution *)model;
    (void)x;
    (void)scratch;
    for (int r = 0; r < model->controls; r++) {
        const double factor = game->factor[r], weight = game->weight[r], benefit = game->benefit[r];
        double *slope = payoff_slope[model->owner[r] * model->controls + r];
        for (int j = 0; j < count; j++) {
            rate_slope[r][j] = factor;
            slope[j] = weight * (benefit - u[r][j]);
        }
    }
}

static void respond(const Model *model, int count, const Lanes *slope, Lanes *u) {
    const Pollution *game = (const Pollution *)model;
    for (int r = 0; r < model->controls; r++) {
        const double *own = slope[model->owner[r] * model->channels + r];
        const double benefit = game->benefit[r], weight = game->factor[r] / game->weight[r];
        for (int j = 0; j < count; j++) {
            const double wanted = benefit + weight * own[j];
            u[r][j] = wanted < 0 ? 0 : wanted;
        }
    }
}

static void expand(const Model *model, const double *x, LinearQuadratic *out) {
    const Pollution *game = (const Pollution *)model;
    const int n = model->states;
    memcpy(out->drift, game->linear, (size_t)(n * n) * sizeof(double));
    for (int r = 0; r < n; r++) {
        const double p = fmax(x[r], 0), gamma = game->exponent[r];
        const double bend = game->weight[r] * game->damage[r] * pow(p, gamma - 2);
        out->drift[r * n + r] -= 2 * game->reaction[r] * p;
        out->offset[r] = game->inflow[r] + game->reaction[r] * p * p;
        out->gain[r] = game->factor[r];
        out->weight[r] = game->weight[r];
        out->target[r] = game->benefit[r];
        out->cost2[r] = bend * (gamma - 1) / 2;
        out->cost1[r] = bend * (2 - gamma) * p;
        out->cost0[r] = bend * (1 / gamma + (gamma - 3) / 2) * p * p;
    }
}

static void read_form(const Model *model, FormRequest request, ChanceForm *out) {
    const Pollution *game = (const Pollution *)model;
    const int n = model->states, width = out->mean.width;
    if (!chance_form_reserve(out, n))
        return;
    for (int r = 0, u = n + 1; r < n; r++, u++) {
        double *motion = out->mean.motion + r * width;
        double *payoff = out->mean.payoff + model->owner[r] * width * width;
        const double half = game->weight[r] / 2;
        payoff[r * width + r] =
            -half * (request.terminal ? game->terminal_damage : game->damage)[r];
        if (request.terminal)
            continue;
        payoff[u * width + u] = -half;
        payoff[u * width + n] = payoff[n * width + u] = half * game->benefit[r];
        memcpy(motion, game->linear + r * n, (size_t)n * sizeof(double));
        motion[n] = game->inflow[r];
        motion[u] = game->factor[r];
        if (game->volatility[r] > 0)
            chance_form_add(out, r, r)[r] = game->volatility[r];
    }
}

static bool admits(const Model *model, const char *what, const double *x, bool boxed,
                   Error *error) {
    for (int r = 0; r < model->states; r++) {
        if (!(x[r] >= 0 && x[r] <= 1e12))
            return FAIL_INPUT(error, "%s gives %s a stock of %s; give one from 0 to 1e12", what,
                              model->state_name[r], number_fit(x[r], 9).text);
        if (boxed && x[r] > model->box.upper[r])
            return FAIL_INPUT(error,
                              "%s gives %s a stock of %s, outside the box; raise solver.stock_max, "
                              "or set it to auto",
                              what, model->state_name[r], number_fit(x[r], 9).text);
    }
    return true;
}

static const Remedies POLLUTION_REMEDIES = {
    .left_box = "raise solver.stock_max, or set it to auto",
    .control_out_of_range = "raise solver.emission_max, or set it to auto",
    .deviation_left_box = "raise solver.stock_max",
    .diverged = "a smaller solver.stock_max or solver.step",
    .not_linear_quadratic = "needs a linear-quadratic game, with reaction 0 and damage_exponent 2, "
                            "and this one is nonlinear; use method auto",
};

static const ModelOps POLLUTION_OPS = {.evaluate = evaluate,
                                       .bounds = bounds,
                                       .margins = margins,
                                       .terminal = terminal,
                                       .admits = admits,
                                       .respond = respond,
                                       .expand = expand,
                                       .read_form = read_form};

static void assemble_transport(Pollution *pollution, const Game *game, int r) {
    const int n = game->states;
    const double area = pollution->area[r], exchange = game->setting[SETTING_EXCHANGE][r];
    double *row = pollution->linear + r * n;
    for (int s = 0; s < n; s++) {
        row[s] += (game->border[r][s] + game->wind[s][r]) / area;
        row[r] -= (game->border[r][s] + game->wind[r][s]) / area;
    }
    row[r] -= exchange / area + game->setting[SETTING_DECAY][r];
    pollution->inflow[r] = exchange * game->setting[SETTING_OUTSIDE_STOCK][r] / area;
}

/* The square root of the damage's curvature: how fast a region that was alone would steer. */
static double steering_rate(const Pollution *game, int r, double stock) {
    const double gamma = game->exponent[r];
    return game->factor[r] * sqrt(game->damage[r] * (gamma - 1) * pow(stock, gamma - 2));
}

/* The stock at which removal and restraint together use up what the region would like to emit. */
static double typical_stock(const Pollution *game, int r) {
    const double decay = game->decay[r];
    double low = 1e-12, high = 1e12;
    for (int i = 0; i < 16; i++) {
        const double p = sqrt(low * high);
        const double rate =
            game->model.discount + hypot(decay + game->reaction[r] * p, steering_rate(game, r, p));
        *(rate * p < game->factor[r] * game->benefit[r] + game->inflow[r] ? &low : &high) = p;
    }
    return low > 1e-11 ? low : game->benefit[r];
}

void pollution_outline(const Game *game, Model *model) {
    model->ops = &POLLUTION_OPS;
    model->remedies = &POLLUTION_REMEDIES;
    model->control_name = game->state_name;
    model->holds_stocks = model->linear_quadratic = true;
    for (int r = 0; r < game->states; r++) {
        model->linear_quadratic &= game->setting[SETTING_REACTION][r] == 0 &&
                                   game->setting[SETTING_DAMAGE_EXPONENT][r] == 2;
        model->box.upper[r] = game->setting[SETTING_STOCK_MAX][r];
        model->has_min[r] = true;
        if (game->setting[SETTING_VOLATILITY][r] > 0)
            model_add_noise(model);
        model->control_limit[r] = game->setting[SETTING_EMISSION_MAX][r];
    }
    model->quadratic_values = model->linear_quadratic;
}

Model *pollution_create(const Game *game, const Model *outline, Error *error) {
    Pollution *pollution = calloc(1, sizeof *pollution);
    if (!pollution) {
        fail_memory(error);
        return NULL;
    }
    Model *model = &pollution->model;
    *model = *outline;
    model->all_influences = model->influences = game->states;
    model->pace = fmax(model->discount, 1 / model->end_time);
    pollution->benefit = game->setting[SETTING_BENEFIT];
    pollution->damage = game->setting[SETTING_DAMAGE];
    pollution->volatility = game->setting[SETTING_VOLATILITY];
    pollution->terminal_damage = game->setting[SETTING_TERMINAL_DAMAGE];
    pollution->decay = game->setting[SETTING_DECAY];
    pollution->factor = game->setting[SETTING_EMISSION_FACTOR];
    pollution->area = game->setting[SETTING_AREA];
    pollution->reaction = game->setting[SETTING_REACTION];
    pollution->exponent = game->setting[SETTING_DAMAGE_EXPONENT];
    for (int r = 0; r < game->states; r++) {
        const double benefit = pollution->benefit[r];
        assemble_transport(pollution, game, r);
        model->influence[r] = (Influence){r, r};
        pollution->weight[r] = pollution->area[r] * model->stake[game->owner[r]];
        model->curvature[r] = pollution->weight[r];
        model->payoff_scale[model->owner[r]] += pollution->weight[r] * benefit * benefit / 2;
        model->control_scale[r] = benefit;
        model->state_scale[r] = typical_stock(pollution, r);
        model->stiffness =
            fmax(model->stiffness, 2 * pollution->reaction[r] * model->state_scale[r]);
        model->pace = fmax(model->pace, steering_rate(pollution, r, model->state_scale[r]));
    }
    return model;
}
