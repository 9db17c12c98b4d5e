/* Saving from a joint account under constant absolute risk aversion a, with a normal income.
 * Wealth has no floor but that debts may not outgrow the interest, and drifts without a rest.
 * Each value is -exp(k - b x), and each player consumes slope x + level. */
#include "support/families/mixed.h"

typedef struct {
    Features f;
    double aversion, interest, sigma, income[REGIMES];
} Account;

enum { B, K };
enum { SLOPE, LEVEL };

/* The first-order condition is exp(-a c) = sharers V'. */
static Ansatz continuous(const void *game, int regime, const double *own, const double *other) {
    const Account *g = game;
    const int n = g->f.players;
    const double a = g->aversion, b = own[B], weight = sharers(&g->f) * b;
    const double slope = b / a, level = -(own[K] + log(weight)) / a;
    return (Ansatz){{[B] = b * (g->interest - n * slope),
                     [K] = weight / a - g->f.discount - b * (g->income[regime] - n * level) +
                           pow(b * g->sigma, 2) / 2 +
                           g->f.hazard[regime] * expm1(other[K] - own[K])},
                    {[SLOPE] = slope, [LEVEL] = level}};
}

/* Savings s are worth -exp(k - b s) to each. */
static Ansatz discrete(const void *game, int regime, const double *own, const double *other) {
    const Account *g = game;
    const double a = g->aversion, b = own[B] * (1 + g->interest), weight = sharers(&g->f) * b;
    const double k = own[K] + log1p(-g->f.discount) - own[B] * g->income[regime] +
                     pow(own[B] * g->sigma, 2) / 2 +
                     log1p(g->f.hazard[regime] * expm1(other[K] - own[K]));
    const double slope = b / (a + g->f.players * b),
                 level = -(k + log(weight)) / (a + g->f.players * b);
    return (Ansatz){{[B] = a * slope, [K] = log(1 / a + 1 / weight) - a * level},
                    {[SLOPE] = slope, [LEVEL] = level}};
}

static void evaluate(const void *game, const Ansatz *ansatz, double x, double *control,
                     double *value) {
    const Account *g = game;
    for (int i = 0; i < g->f.players; i++) {
        control[i] = ansatz->rule[SLOPE] * x + ansatz->rule[LEVEL];
        value[i] = -exp(ansatz->value[K] - ansatz->value[B] * x);
    }
}

void cara_saving(Draw *d) {
    Account g = {draw_features(d, 3, TIME_EITHER)};
    const Features *f = &g.f;
    g.aversion = draw(d, 0.5, 2);
    /* Wealth drifts by (sharers interest / players - discount) / b. Unless those two are close, the
     * players run up debts of many incomes a year. */
    g.f.discount = draw(d, 0.04, 0.1);
    g.interest = number_round(f->discount * f->players / sharers(f) * draw(d, 0.7, 1.3), 3);
    g.sigma = f->noisy ? draw(d, 0.1, 0.8) : 0;
    g.income[0] = draw(d, 1, 3);
    g.income[1] = number_round(g.income[0] * draw(d, 0.4, 0.8), 3);
    const double bequest = draw(d, 0.5, 5),
                 b = number_round(g.aversion / f->players * draw(d, 0.1, 0.5), 3);

    char calm[64], storm[64], shocks[96], motion[128], noise[32];
    text_format(calm, sizeof calm, "income: %g", g.income[0]);
    text_format(storm, sizeof storm, "income: %g", g.income[1]);
    text_format(shocks, sizeof shocks, "w: {distribution: normal, mu: 0, sigma: %g}", g.sigma);
    write_constants(d, f, calm, storm, shocks);
    if (f->discrete)
        text_format(motion, sizeof motion, "%g * (x - %s) + income%s", 1 + g.interest,
                    total(f->players), f->noisy ? " + w" : "");
    else
        text_format(motion, sizeof motion, "%g * x + income - %s", g.interest, total(f->players));
    text_format(noise, sizeof noise, "%g", g.sigma);
    const double low = draw(d, 0.5, 3), high = low + draw(d, 4, 15);
    d->domain = (Domain){-INFINITY, INFINITY, -INFINITY};
    write_state(d, f, low, high, motion, noise);
    for (int i = 1; i <= f->players; i++) {
        char control[16], payoff[64], terminal[64];
        text_format(control, sizeof control, "c%d: {}", i);
        text_format(payoff, sizeof payoff, "-exp(-%g * c%d) / %g", g.aversion, i, g.aversion);
        text_format(terminal, sizeof terminal, "-%g * exp(-%g * x)", bequest, b);
        write_player(d, f, control, payoff, terminal, f->discount);
    }
    const ClosedForm form = {
        f->discrete ? discrete : continuous, evaluate, {[B] = b, [K] = log(bequest)}};
    finish_mixed(d, f, &form, &g);
}
