/* Games without an end or chance, whose states are positive stocks. */
#include "support/families/draw.h"

static int draw_players(Draw *d) {
    return 2 + draw_chance(d, 0.3);
}

/* Adds a state with a box of any width around its rest, and places the points in it. */
static void add_state(Draw *d, const char *name, double rest, const char *rate) {
    KnownGame *game = d->game;
    const int k = strstr(game->yaml, "states:") ? 1 : 0;
    const double low = number_round(rest / draw(d, 1.2, k ? 5 : 15), 3),
                 high = number_round(rest * draw(d, 1.2, 5), 3);
    text_append(game->yaml, sizeof game->yaml, "%s    %s: {min: %g, max: %g, rate: '%s'}\n",
                k ? "" : "model:\n  states:\n", name, low, high, rate);
    game->steady_state[k] = rest;
    draw_points(d, k, low, high);
}

/* Players c1, c2 and so on, whose payoff is `before`, the own control, then `after`. */
static void add_consumers(Draw *d, int players, const char *bounds, const char *before,
                          const char *after) {
    for (int i = 1; i <= players; i++) {
        char control[96], payoff[96];
        text_format(control, sizeof control, "c%d: {%s}", i, bounds);
        text_format(payoff, sizeof payoff, "%sc%d%s", before, i, after);
        add_player(d, control, payoff);
    }
}

static void finish(Draw *d, double discount, double step) {
    KnownGame *game = d->game;
    text_append(game->yaml, sizeof game->yaml,
                "parameters: {discount: %g}\nsolver: {step: %g}\nsimulation: {initial: [", discount,
                step);
    for (int k = 0; k < game->states; k++)
        text_append(game->yaml, sizeof game->yaml, "%s%.17g", k ? ", " : "", game->at[k]);
    text_append(game->yaml, sizeof game->yaml, "]}\n");
}

static void set_symmetric(KnownGame *game, int point, double control, double value) {
    for (int i = 0; i < 3; i++) {
        game->control[point][i] = control;
        game->value[point][i] = value;
    }
}

/* Levhari and Mirman: x' = (x - catch)^a, and V = log(x) / (1 - a delta) + constant. */
static void fish_war(Draw *d) {
    const int n = draw_players(d);
    const double a = draw(d, 0.3, 0.85), rho = draw(d, 0.02, 0.2), s = a * (1 - rho);
    const double share = (1 - s) / (n - (n - 1) * s), left = 1 - n * share;
    char rate[96], bounds[64];
    text_format(rate, sizeof rate, "(x - %s)^%g - x", total(n), a);
    text_format(bounds, sizeof bounds, "min: 0.01 * x, max: %g * x", n == 2 ? 0.49 : 0.33);
    add_state(d, "x", pow(left, a / (1 - a)), rate);
    add_consumers(d, n, bounds, "log(", ")");
    finish(d, rho, 1);
    for (int p = 0; p < KNOWN_POINTS; p++)
        set_symmetric(d->game, p, share * d->game->at[p],
                      log(d->game->at[p]) / (1 - s) + (log(share) + s / (1 - s) * log(left)) / rho);
}

/* With output x^a and marginal utility c^-a, each consumes m x, and V' = (m x)^-a. */
static void share_output(Draw *d, int n) {
    const double a = n == 1 ? draw(d, 0.25, 0.7) : draw(d, 1.1 - 1.0 / n, 0.9);
    const double rho = draw(d, 0.02, 0.2), wear = draw(d, 0.02, 0.2), gain = draw(d, 0.5, 2);
    const double m = (rho + wear * (1 - a)) / (1 - n * (1 - a));
    char rate[96], power[64];
    text_format(rate, sizeof rate, "%g * x^%g - %g * x - %s", gain, a, wear, total(n));
    text_format(power, sizeof power, "^(1 - %g) / (1 - %g)", a, a);
    add_state(d, "x", pow(gain / (wear + n * m), 1 / (1 - a)), rate);
    add_consumers(d, n, "min: 0", "", power);
    finish(d, rho, 0);
    for (int p = 0; p < KNOWN_POINTS; p++)
        set_symmetric(d->game, p, m * d->game->at[p],
                      pow(m, -a) * (pow(d->game->at[p], 1 - a) / (1 - a) + gain / rho));
}

static void ramsey(Draw *d) {
    share_output(d, 1);
}

static void common_capital(Draw *d) {
    share_output(d, draw_players(d));
}

/* Gompertz growth: each takes (rho + b) x, and V = log(x) / (rho + b) + constant. */
static void gompertz_fishery(Draw *d) {
    const int n = draw_players(d);
    const double a = draw(d, 0.5, 2), b = draw(d, 0.2, 1), rho = draw(d, 0.02, 0.2), m = rho + b;
    char rate[96];
    text_format(rate, sizeof rate, "x * (%g - %g * log(x)) - %s", a, b, total(n));
    add_state(d, "x", exp((a - n * m) / b), rate);
    add_consumers(d, n, "min: 0", "log(", ")");
    finish(d, rho, 0);
    for (int p = 0; p < KNOWN_POINTS; p++)
        set_symmetric(d->game, p, m * d->game->at[p],
                      log(d->game->at[p]) / m + (log(m) + (a - n * m) / m) / rho);
}

/* Brock and Mirman: the saving rate is a delta. */
static void growth(Draw *d) {
    const double a = draw(d, 0.2, 0.6), rho = draw(d, 0.01, 0.2), gain = draw(d, 0.5, 5),
                 s = a * (1 - rho);
    char rate[96], bounds[96];
    text_format(rate, sizeof rate, "%g * x^%g - c1 - x", gain, a);
    text_format(bounds, sizeof bounds, "min: 0, max: 0.99 * %g * x^%g", gain, a);
    add_state(d, "x", pow(s * gain, 1 / (1 - a)), rate);
    add_consumers(d, 1, bounds, "log(", ")");
    finish(d, rho, 1);
    for (int p = 0; p < KNOWN_POINTS; p++)
        set_symmetric(d->game, p, (1 - s) * gain * pow(d->game->at[p], a),
                      a / (1 - s) * log(d->game->at[p]) +
                          (log((1 - s) * gain) + s / (1 - s) * log(s * gain)) / rho);
}

/* Dockner and Long's game in P = log(x): V = -(a P^2 / 2 + b P) + constant. */
static void logarithmic_pollution(Draw *d) {
    const double harm = draw(d, 0.2, 2), k = draw(d, 0.2, 1), rho = draw(d, 0.02, 0.2);
    const double a = (sqrt(pow(2 * k + rho, 2) + 12 * harm) - 2 * k - rho) / 6,
                 b = 2 * a / (rho + k + 3 * a);
    char rate[96], payoff[96];
    text_format(rate, sizeof rate, "x * (c1 + c2 - %g * log(x))", k);
    add_state(d, "x", exp(2 * (1 - b) / (k + 2 * a)), rate);
    for (int i = 1; i <= 2; i++) {
        text_format(payoff, sizeof payoff, "c%d - c%d^2 / 2 - %g * log(x)^2 / 2", i, i, harm);
        add_player(d, i == 1 ? "c1: {}" : "c2: {}", payoff);
    }
    finish(d, rho, 0);
    for (int p = 0; p < KNOWN_POINTS; p++) {
        const double stock = log(d->game->at[p]);
        set_symmetric(d->game, p, 1 - b - a * stock,
                      -(a * stock / 2 + b) * stock + (1 - b) * (1 - 3 * b) / 2 / rho);
    }
}

/* Two Gompertz stocks, one fleet on each, and y feeds x. Values are linear in the logarithms. */
static void two_species(Draw *d) {
    const double a = draw(d, 0.5, 2), b = draw(d, 0.3, 1), feed = draw(d, 0.05, 0.3),
                 rho = draw(d, 0.03, 0.2);
    const double m = rho + b, rest = (a - m) / b;
    char rate[96];
    d->game->states = 2;
    text_format(rate, sizeof rate, "x * (%g - %g * log(x) + %g * log(y)) - c1", a, b, feed);
    add_state(d, "x", exp(rest * (1 + feed / b)), rate);
    text_format(rate, sizeof rate, "y * (%g - %g * log(y)) - c2", a, b);
    add_state(d, "y", exp(rest), rate);
    add_consumers(d, 2, "min: 0", "log(", ")");
    finish(d, rho, 0);
    for (int p = 0; p < KNOWN_POINTS; p++) {
        const double *x = d->game->at + 2 * p, level = (log(m) + (a - m) / m) / rho;
        for (int i = 0; i < 2; i++) {
            d->game->control[p][i] = m * x[i];
            d->game->value[p][i] = log(x[i]) / m + level;
        }
        d->game->value[p][0] += feed / m / m * (log(x[1]) + (a - m) / rho);
    }
}

const Family PLAIN_FAMILIES[FAMILIES] = {{"fish war", fish_war},
                                         {"Ramsey", ramsey},
                                         {"Gompertz fishery", gompertz_fishery},
                                         {"growth", growth},
                                         {"common capital", common_capital},
                                         {"pollution in logarithms", logarithmic_pollution},
                                         {"two species", two_species}};
