/* Sethi's advertising model, for a monopoly or two unequal firms. The first has the share x of the
 * market, and each wins customers as the square root of the share that it lacks. Each value is
 * level + slope x, and each effort a multiple of that root, which a cap may limit. A cartel
 * advertises only the brand that earns more. */
#include "support/families/mixed.h"

enum { FIRMS = 2 };

typedef struct {
    Features f;
    double churn, effect[FIRMS], cap[FIRMS], margin[REGIMES][FIRMS];
} Market;

enum { LEVEL = 0, SLOPE = FIRMS }; /* plus the firm */

/* The share moves at the rate gain (1 - x) - loss x. */
static double gain(const Market *g, const double *effort) {
    return g->effect[0] * effort[0] + (g->f.players - 1) * g->churn;
}

static double loss(const Market *g, const double *effort) {
    return g->effect[1] * effort[1] + g->churn;
}

/* Noise has no say, since the values are linear. */
static Ansatz bellman(const void *game, int regime, const double *own, const double *other) {
    const Market *g = game;
    Ansatz ansatz = {0};
    double *effort = ansatz.rule;
    for (int i = 0; i < g->f.players; i++) {
        const double slope = g->f.cooperative ? own[SLOPE] + own[SLOPE + 1] : own[SLOPE + i];
        effort[i] = clamp(g->effect[i] * (i ? -slope : slope) / 2, 0, g->cap[i]);
    }
    for (int i = 0; i < g->f.players; i++) {
        const double margin = g->margin[regime][i], cost = effort[i] * effort[i];
        ansatz.value[LEVEL + i] = (i ? margin : -cost) + gain(g, effort) * own[SLOPE + i];
        ansatz.value[SLOPE + i] =
            (i ? -1 : 1) * (margin + cost) - (gain(g, effort) + loss(g, effort)) * own[SLOPE + i];
    }
    for (int k = 0; k < 2 * FIRMS; k++)
        ansatz.value[k] += g->f.hazard[regime] * (other[k] - own[k]) - g->f.discount * own[k];
    return ansatz;
}

static void evaluate(const void *game, const Ansatz *ansatz, double x, double *control,
                     double *value) {
    const Market *g = game;
    for (int i = 0; i < g->f.players; i++) {
        control[i] = ansatz->rule[i] * sqrt(i ? x : 1 - x);
        value[i] = ansatz->value[LEVEL + i] + ansatz->value[SLOPE + i] * x;
    }
}

static void write_firm(Draw *d, const Market *g, int i, double goodwill) {
    const char *share = i ? "(1 - x)" : "x";
    char control[96], payoff[64], terminal[64];
    text_format(control, sizeof control, "c%d: {min: 0", i + 1);
    if (isfinite(g->cap[i]))
        text_append(control, sizeof control, ", max: %g * sqrt(%s)", g->cap[i], i ? "x" : "1 - x");
    text_append(control, sizeof control, "}");
    text_format(payoff, sizeof payoff, "m%d * %s - c%d^2", i + 1, share, i + 1);
    text_format(terminal, sizeof terminal, "%g * %s", goodwill, share);
    write_player(d, &g->f, control, payoff, terminal, g->f.discount);
}

void advertising(Draw *d) {
    Market g = {draw_features(d, 3, TIME_CONTINUOUS)};
    const Features *f = &g.f;
    g.f.players = min_int(f->players, FIRMS);
    g.churn = draw(d, 0.05, 0.4);
    for (int i = 0; i < f->players; i++) {
        g.effect[i] = draw(d, 0.3, 1.2);
        g.cap[i] = draw_chance(d, 0.4) ? draw(d, 0.2, 1.5) : INFINITY;
    }
    g.margin[0][0] = draw(d, 1, 4);
    g.margin[1][0] = number_round(g.margin[0][0] * draw(d, 0.3, 0.8), 3);
    g.margin[0][1] = g.margin[1][1] = number_round(g.margin[0][0] * draw(d, 0.3, 0.8), 3);

    char calm[64], storm[64], motion[128], noise[64];
    text_format(calm, sizeof calm, "m1: %g", g.margin[0][0]);
    text_format(storm, sizeof storm, "m1: %g", g.margin[1][0]);
    text_format(motion, sizeof motion, "%g * c1 * sqrt(1 - x) - %g * x", g.effect[0], g.churn);
    if (f->players == FIRMS) {
        text_append(calm, sizeof calm, ", m2: %g", g.margin[0][1]);
        text_append(motion, sizeof motion, " - %g * c2 * sqrt(x) + %g * (1 - x)", g.effect[1],
                    g.churn);
    }
    write_constants(d, f, calm, storm, "");
    text_format(noise, sizeof noise, "%g * sqrt(x * (1 - x))", draw(d, 0.05, 0.3));
    const double low = draw(d, 0.05, 0.3), high = 1 - draw(d, 0.05, 0.3);
    d->domain = (Domain){0, 1, 0};
    write_state(d, f, low, high, motion, noise);
    ClosedForm form = {bellman, evaluate};
    for (int i = 0; i < f->players; i++) {
        const double goodwill = draw(d, 0.3, 3);
        form.terminal[LEVEL + i] = i ? goodwill : 0;
        form.terminal[SLOPE + i] = i ? -goodwill : goodwill;
        write_firm(d, &g, i, goodwill);
    }
    finish_mixed(d, f, &form, &g);
    if (is_stationary(f)) {
        const Ansatz rest = ansatz_at(f, &form, &g, 0, 0);
        d->game->steady_state[0] =
            gain(&g, rest.rule) / (gain(&g, rest.rule) + loss(&g, rest.rule));
    }
}
