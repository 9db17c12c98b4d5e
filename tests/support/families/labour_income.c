/* A household with a wage, whose members each need a subsistence s and have the utility
 * need (c - s)^(1 - gamma) / (1 - gamma). In a noisy game the last also holds p >= 0 in a risky
 * asset. With h the present value of the wage less subsistence, and z = x + h, each value is
 * K z^(1 - gamma) / (1 - gamma), and c - s and p are multiples of z. So wealth ends at -h, which
 * has either sign and, with an end, moves. */
#include "support/families/mixed.h"

typedef struct {
    Features f;
    double gamma, interest, wage, subsistence, sigma, need[REGIMES], premium[REGIMES];
} Household;

enum { K, H };
enum { SPENT, RISKED };

/* In discrete time they spend before interest is paid. */
static double surplus(const Household *g) {
    return g->wage - g->f.players * g->subsistence * (g->f.discrete ? 1 + g->interest : 1);
}

static Ansatz continuous(const void *game, int regime, const double *own, const double *other) {
    const Household *g = game;
    const double gamma = g->gamma, premium = g->premium[regime];
    const double spent = pow(sharers(&g->f) * own[K] / g->need[regime], -1 / gamma),
                 risked = g->f.noisy ? fmax(premium, 0) / (gamma * g->sigma * g->sigma) : 0;
    const double growth = g->interest - g->f.players * spent + risked * premium / 2;
    return (Ansatz){{[K] = g->need[regime] * pow(spent, 1 - gamma) +
                           ((1 - gamma) * growth - g->f.discount) * own[K] +
                           g->f.hazard[regime] * (other[K] - own[K]),
                     [H] = surplus(g) - g->interest * own[H]},
                    {[SPENT] = spent, [RISKED] = risked}};
}

/* The excess return is `up` or `down` at even odds. A share `held` of savings is risked, and
 * savings s are then worth `worth` s^(1 - gamma) / (1 - gamma) to each. */
static Ansatz discrete(const void *game, int regime, const double *own, const double *other) {
    const Household *g = game;
    const double gamma = g->gamma, safe = 1 + g->interest;
    const double up = g->premium[regime] + g->sigma, down = g->premium[regime] - g->sigma;
    const double odds = pow(-up / down, 1 / gamma),
                 held = g->f.noisy ? fmax(safe * (odds - 1) / (up - odds * down), 0) : 0;
    const double worth =
        (1 - g->f.discount) * (own[K] + g->f.hazard[regime] * (other[K] - own[K])) *
        (pow(safe + held * up, 1 - gamma) + pow(safe + held * down, 1 - gamma)) / 2;
    const double ratio = pow(sharers(&g->f) * worth / g->need[regime], -1 / gamma),
                 saved = 1 / (1 + g->f.players * ratio);
    return (Ansatz){
        {[K] = g->need[regime] * pow(ratio * saved, 1 - gamma) + worth * pow(saved, 1 - gamma),
         [H] = (surplus(g) + own[H]) / safe},
        {[SPENT] = ratio * saved, [RISKED] = held * saved}};
}

static void evaluate(const void *game, const Ansatz *ansatz, double x, double *control,
                     double *value) {
    const Household *g = game;
    const double z = x + ansatz->value[H];
    for (int i = 0; i < g->f.players; i++) {
        control[i] = g->subsistence + ansatz->rule[SPENT] * z;
        value[i] = ansatz->value[K] * pow(z, 1 - g->gamma) / (1 - g->gamma);
    }
    control[g->f.players] = ansatz->rule[RISKED] * z;
}

/* A gamma below 1 is kept above 2 / 3, or three players would have no equilibrium. */
static Household draw_household(Draw *d) {
    Household g = {draw_features(d, 3, TIME_EITHER), .need = {1}};
    g.gamma = draw_chance(d, 0.3) ? draw(d, 0.75, 0.9) : draw(d, 1.5, 4);
    g.interest = draw(d, 0.03, 0.06);
    g.wage = draw(d, 0.2, 1);
    g.subsistence = number_round(g.wage / g.f.players * draw(d, 0.4, 1.6), 3);
    g.sigma = draw(d, 0.15, 0.3);
    g.need[1] = draw(d, 1.2, 2);
    g.premium[0] = draw(d, 0.02, 0.05);
    g.premium[1] = number_round(random_between(&d->seed, -0.02, 0.02), 2);
    return g;
}

static void write_wealth(Draw *d, const Household *g, double low, double high) {
    const Features *f = &g->f;
    char calm[64], storm[64], shocks[96], motion[128], noise[32];
    text_format(calm, sizeof calm, "need: %g", g->need[0]);
    text_format(storm, sizeof storm, "need: %g", g->need[1]);
    if (f->discrete)
        text_format(motion, sizeof motion, "%g * (x - %s) + %g", 1 + g->interest, total(f->players),
                    g->wage);
    else
        text_format(motion, sizeof motion, "%g * x + %g - %s", g->interest, g->wage,
                    total(f->players));
    if (f->noisy) {
        text_append(calm, sizeof calm, ", premium: %g", g->premium[0]);
        text_append(storm, sizeof storm, ", premium: %g", g->premium[1]);
        text_append(motion, sizeof motion, " + p * %s", f->discrete ? "(premium + w)" : "premium");
    }
    text_format(shocks, sizeof shocks, "w: {values: [%g, %g], probabilities: [0.5, 0.5]}",
                -g->sigma, g->sigma);
    text_format(noise, sizeof noise, "%g * p", g->sigma);
    write_constants(d, f, calm, storm, shocks);
    write_state(d, f, low, high, motion, noise);
}

void labour_income(Draw *d) {
    const Household g = draw_household(d);
    const Features *f = &g.f;
    const double bequest = draw(d, 1, 10);
    const ClosedForm form = {f->discrete ? discrete : continuous, evaluate, {[K] = bequest}};
    /* At an end wealth must be positive, though it may be negative before. */
    const double edge =
        f->end > 0 ? -ansatz_at(f, &form, &g, 0, 0).value[H] : -surplus(&g) / g.interest;
    d->domain =
        f->end > 0 ? (Domain){fmax(edge, 0), INFINITY, -INFINITY} : (Domain){edge, INFINITY, edge};
    const double low = fmax(edge, 0) + draw(d, 0.5, 3), high = low + draw(d, 4, 20);
    write_wealth(d, &g, low, high);
    for (int i = 1; i <= f->players; i++) {
        char control[64], payoff[96], terminal[96];
        text_format(control, sizeof control, "c%d: {min: %g}%s", i, g.subsistence,
                    f->noisy && i == f->players ? ", p: {min: 0}" : "");
        text_format(payoff, sizeof payoff, "need * (c%d - %g)^(1 - %g) / (1 - %g)", i,
                    g.subsistence, g.gamma, g.gamma);
        text_format(terminal, sizeof terminal, "%g * x^(1 - %g) / (1 - %g)", bequest, g.gamma,
                    g.gamma);
        write_player(d, f, control, payoff, terminal, f->discount);
    }
    finish_mixed(d, f, &form, &g);
}
