/* A fish war in which x' = growth (x - catch)^power, and a shock enters one of those two through
 * min or max. Fleets differ in patience, and some have a quota. Each value is
 * level + slope log(x), and each fleet takes a share of the stock. */
#include "support/families/mixed.h"

typedef struct {
    Features f;
    double growth[REGIMES], power[REGIMES], discount[KNOWN_PLAYERS], quota[KNOWN_PLAYERS];
    double mean_log_growth, mean_power; /* what the shock adds to each */
} Fishery;

enum { LEVEL = 0, SLOPE = KNOWN_PLAYERS }; /* plus the fleet */

/* A fleet to which the logarithm of what is left is worth `stake` takes left / stake, or its quota.
 * Holding one to its quota leaves more for the rest, so no quota that binds is ever released. */
static double share_out(const Fishery *g, const double *stake, double *share) {
    double left = 0;
    for (int pass = 0; pass <= g->f.players; pass++) {
        double unclaimed = 1, parts = 1;
        for (int i = 0; i < g->f.players; i++) {
            if (left / stake[i] > g->quota[i])
                unclaimed -= g->quota[i];
            else
                parts += 1 / stake[i];
        }
        left = unclaimed / parts;
    }
    for (int i = 0; i < g->f.players; i++)
        share[i] = fmin(left / stake[i], g->quota[i]);
    return left;
}

static Ansatz bellman(const void *game, int regime, const double *own, const double *other) {
    const Fishery *g = game;
    const double power = g->power[regime] + g->mean_power;
    double later[COEFFICIENTS], stake[KNOWN_PLAYERS] = {0};
    for (int k = 0; k < COEFFICIENTS; k++)
        later[k] = (1 - g->discount[k % KNOWN_PLAYERS]) *
                   (own[k] + g->f.hazard[regime] * (other[k] - own[k]));
    for (int i = 0; i < g->f.players; i++)
        for (int j = 0; j < g->f.players; j++)
            stake[i] += i == j || g->f.cooperative ? power * later[SLOPE + j] : 0;
    Ansatz ansatz = {0};
    const double left = share_out(g, stake, ansatz.rule),
                 log_next = log(g->growth[regime]) + g->mean_log_growth + power * log(left);
    for (int i = 0; i < g->f.players; i++) {
        ansatz.value[LEVEL + i] =
            log(ansatz.rule[i]) + later[LEVEL + i] + later[SLOPE + i] * log_next;
        ansatz.value[SLOPE + i] = 1 + power * later[SLOPE + i];
    }
    return ansatz;
}

static void evaluate(const void *game, const Ansatz *ansatz, double x, double *control,
                     double *value) {
    const Fishery *g = game;
    for (int i = 0; i < g->f.players; i++) {
        control[i] = ansatz->rule[i] * x;
        value[i] = ansatz->value[LEVEL + i] + ansatz->value[SLOPE + i] * log(x);
    }
}

/* The mean of max(w, 0), for a normal w. */
static double mean_positive_part(double mu, double sigma) {
    const double z = mu / sigma;
    return mu * erfc(-z / sqrt(2)) / 2 + sigma * exp(-z * z / 2) / sqrt(2 * M_PI);
}

static void draw_shock(Draw *d, Fishery *g, char *shock, char *motion, size_t size) {
    const char *caught = total(g->f.players);
    const double kind = random_between(&d->seed, 0, 3), spread = draw(d, 0.08, 0.25),
                 corner = number_round(spread * random_between(&d->seed, -0.6, 0.9), 2);
    if (!g->f.noisy) {
        text_format(motion, size, "growth * (x - %s)^power", caught);
    } else if (kind < 1) {
        text_format(shock, size, "w: {distribution: normal, mu: 0, sigma: %g}", spread);
        text_format(motion, size, "growth * exp(min(w, %g)) * (x - %s)^power", corner, caught);
        g->mean_log_growth = -mean_positive_part(-corner, spread);
    } else if (kind < 2) {
        const double least = number_round(exp(-corner), 3);
        text_format(shock, size, "w: {distribution: lognormal, mu: 0, sigma: %g}", spread);
        text_format(motion, size, "growth * max(w, %g) * (x - %s)^power", least, caught);
        g->mean_log_growth = mean_positive_part(log(least), spread);
    } else {
        text_format(shock, size, "w: {distribution: uniform, min: %g, max: %g}", -spread, spread);
        text_format(motion, size, "growth * (x - %s)^(power + min(w, %g))", caught, corner);
        g->mean_power = -pow(spread - corner, 2) / (4 * spread);
    }
}

/* Where the stock would rest in the first regime, if the shock always had its mean effect. */
static double typical_stock(const Fishery *g, const ClosedForm *form) {
    const Ansatz start = ansatz_at(&g->f, form, g, 0, 0);
    const double power = g->power[0] + g->mean_power;
    double left = 1;
    for (int i = 0; i < g->f.players; i++)
        left -= start.rule[i];
    return exp((log(g->growth[0]) + g->mean_log_growth + power * log(left)) / (1 - power));
}

void censored_fishery(Draw *d) {
    Fishery g = {draw_features(d, KNOWN_PLAYERS, TIME_DISCRETE)};
    const Features *f = &g.f;
    ClosedForm form = {bellman, evaluate};
    g.growth[0] = draw(d, 1, 4);
    g.growth[1] = number_round(g.growth[0] * draw(d, 0.5, 0.9), 3);
    for (int regime = 0; regime < REGIMES; regime++)
        g.power[regime] = draw(d, 0.35, 0.7);
    for (int i = 0; i < f->players; i++) {
        g.discount[i] = f->cooperative ? f->discount : draw(d, 0.04, 0.2);
        g.quota[i] =
            draw_chance(d, 0.4) ? number_round(draw(d, 0.3, 0.95) / f->players, 2) : INFINITY;
        form.terminal[SLOPE + i] = draw(d, 0.5, 3);
    }

    char calm[64], storm[64], shock[128] = "", motion[sizeof shock];
    text_format(calm, sizeof calm, "growth: %g, power: %g", g.growth[0], g.power[0]);
    text_format(storm, sizeof storm, "growth: %g, power: %g", g.growth[1], g.power[1]);
    draw_shock(d, &g, shock, motion, sizeof shock);
    write_constants(d, f, calm, storm, shock);
    const double typical = typical_stock(&g, &form), low = typical / draw(d, 1.5, 6),
                 high = typical * draw(d, 1.5, 4);
    d->domain = (Domain){0, INFINITY, 0};
    write_state(d, f, low, high, motion, "");
    for (int i = 0; i < f->players; i++) {
        char control[64], payoff[16], terminal[32];
        text_format(control, sizeof control, "c%d: {min: 0", i + 1);
        if (isfinite(g.quota[i]))
            text_append(control, sizeof control, ", max: %g * x", g.quota[i]);
        text_append(control, sizeof control, "}");
        text_format(payoff, sizeof payoff, "log(c%d)", i + 1);
        text_format(terminal, sizeof terminal, "%g * log(x)", form.terminal[SLOPE + i]);
        write_player(d, f, control, payoff, terminal, g.discount[i]);
    }
    finish_mixed(d, f, &form, &g);
    d->game->steady_state[0] = is_stationary(f) ? typical : NAN;
}
