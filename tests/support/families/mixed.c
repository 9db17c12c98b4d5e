#include "support/families/mixed.h"

/* With an end, a rule may meet its bound on the way, where Runge-Kutta is only of second order. */
enum { STEPS_TO_END = 20000 };
/* Without one, any stable step rests at the same coefficients. They may flicker in the last bit, so
 * there is a limit, by which a mode that decays at the rate 0.005 has fallen by e^-50. */
enum { MOST_STEPS = 200000 };
static const double RESTING_STEP = 0.05;

Features draw_features(Draw *d, int most_players, Timing timing) {
    Features f = {.players = 1 + (int)random_between(&d->seed, 0, most_players)};
    f.cooperative = draw_chance(d, 0.3) && f.players > 1;
    f.discrete = timing == TIME_EITHER ? draw_chance(d, 0.5) : timing == TIME_DISCRETE;
    f.noisy = draw_chance(d, 0.65);
    f.switches = draw_chance(d, 0.35);
    for (int regime = 0; f.switches && regime < REGIMES; regime++)
        f.hazard[regime] = draw(d, 0.05, 0.5);
    f.end = draw_chance(d, 0.4) ? round(draw(d, 3, 20)) : 0;
    f.discount = draw(d, 0.06, 0.2);
    return f;
}

int sharers(const Features *f) {
    return f->cooperative ? f->players : 1;
}

bool is_stationary(const Features *f) {
    return !(f->noisy || f->switches || f->end > 0);
}

typedef struct {
    Ansatz in[REGIMES];
} ByRegime;

static ByRegime apply(const ClosedForm *form, const void *game, const ByRegime *now) {
    ByRegime result;
    for (int r = 0; r < REGIMES; r++)
        result.in[r] = form->bellman(game, r, now->in[r].value, now->in[1 - r].value);
    return result;
}

static ByRegime moved(ByRegime from, double step, const ByRegime *rate) {
    for (int r = 0; r < REGIMES; r++)
        for (int i = 0; i < COEFFICIENTS; i++)
            from.in[r].value[i] += step * rate->in[r].value[i];
    return from;
}

static ByRegime runge_kutta(const ClosedForm *form, const void *game, const ByRegime *now,
                            double step) {
    static const double reach[] = {0, 0.5, 0.5, 1}, weight[] = {1, 2, 2, 1};
    ByRegime rate = {0}, sum = {0};
    for (int i = 0; i < COUNT_OF(reach); i++) {
        const ByRegime probe = moved(*now, reach[i] * step, &rate);
        rate = apply(form, game, &probe);
        sum = moved(sum, weight[i], &rate);
    }
    return moved(*now, step / 6, &sum);
}

static bool at_rest(const ByRegime *before, const ByRegime *after) {
    for (int r = 0; r < REGIMES; r++)
        for (int i = 0; i < COEFFICIENTS; i++)
            if (before->in[r].value[i] != after->in[r].value[i])
                return false;
    return true;
}

Ansatz ansatz_at(const Features *f, const ClosedForm *form, const void *game, double time,
                 int regime) {
    const bool ends = f->end > 0;
    const int to_end = f->discrete ? (int)(f->end - time) : STEPS_TO_END;
    const double step = ends ? (f->end - time) / to_end : RESTING_STEP;
    ByRegime now = {0};
    for (int r = 0; r < REGIMES; r++)
        memcpy(now.in[r].value, form->terminal, sizeof form->terminal);
    for (int n = 0; n < (ends ? to_end : MOST_STEPS); n++) {
        const ByRegime later = now;
        now = f->discrete ? apply(form, game, &later) : runge_kutta(form, game, &later, step);
        if (at_rest(&later, &now))
            break;
    }
    if (!f->discrete)
        memcpy(now.in[regime].rule, apply(form, game, &now).in[regime].rule, sizeof now.in->rule);
    return now.in[regime];
}

void write_constants(Draw *d, const Features *f, const char *constants, const char *storm,
                     const char *shocks) {
    KnownGame *game = d->game;
    text_format(game->yaml, sizeof game->yaml, "model:\n  constants: {%s}\n", constants);
    if (f->switches)
        text_append(game->yaml, sizeof game->yaml,
                    "  regimes:\n    calm: {switch: {storm: %g}}\n"
                    "    storm: {constants: {%s}, switch: {calm: %g}}\n",
                    f->hazard[0], storm, f->hazard[1]);
    if (f->noisy && f->discrete)
        text_append(game->yaml, sizeof game->yaml, "  shocks: {%s}\n", shocks);
}

void write_state(Draw *d, const Features *f, double low, double high, const char *motion,
                 const char *noise) {
    KnownGame *game = d->game;
    low = number_round(low, 3);
    high = number_round(high, 3);
    text_append(game->yaml, sizeof game->yaml, "  states:\n    x: {min: %g, max: %g, %s: '%s'", low,
                high, f->discrete ? "next" : "rate", motion);
    if (f->noisy && !f->discrete)
        text_append(game->yaml, sizeof game->yaml, ", noise: '%s'", noise);
    text_append(game->yaml, sizeof game->yaml, "}\n  players:\n");
    draw_points(d, 0, low, high);
    game->steady_state[0] = NAN;
}

void write_player(Draw *d, const Features *f, const char *controls, const char *payoff,
                  const char *terminal, double discount) {
    KnownGame *game = d->game;
    text_append(game->yaml, sizeof game->yaml, "    - {controls: {%s}, payoff: '%s', discount: %g",
                controls, payoff, discount);
    if (f->end > 0)
        text_append(game->yaml, sizeof game->yaml, ", terminal: '%s'", terminal);
    text_append(game->yaml, sizeof game->yaml, "}\n");
}

void finish_mixed(Draw *d, const Features *f, const ClosedForm *form, const void *game) {
    KnownGame *known = d->game;
    if (f->cooperative)
        text_append(known->yaml, sizeof known->yaml, "concept: cooperative\n");
    if (f->end > 0)
        text_append(known->yaml, sizeof known->yaml, "parameters: {end_time: %g}\n", f->end);
    text_append(known->yaml, sizeof known->yaml, "simulation: {initial: %.17g}\n", known->at[0]);

    known->time = draw_chance(d, 0.5) ? floor(f->end / 2) : 0;
    known->regime = draw_chance(d, 0.5) && f->switches;
    const Ansatz start = ansatz_at(f, form, game, 0, 0),
                 asked = ansatz_at(f, form, game, known->time, known->regime);
    double unused[KNOWN_CONTROLS];
    form->evaluate(game, &start, known->at[0], unused, known->welfare);
    for (int p = 0; p < KNOWN_POINTS; p++)
        form->evaluate(game, &asked, known->at[p], known->control[p], known->value[p]);
}
