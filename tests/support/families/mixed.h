/* Families that mix an end, chance, regimes and cooperation by seed. Each has values of a known
 * shape, whose few coefficients are followed back in time to round-off. Without an end they are
 * followed until they rest, so the equilibrium is the limit of those with one. */
#pragma once

#include "support/families/draw.h"

enum { REGIMES = 2, COEFFICIENTS = 2 * KNOWN_PLAYERS };

typedef struct {
    int players;
    bool cooperative, discrete;
    bool noisy;             /* by noise, or in discrete time by shocks */
    bool switches;          /* between two regimes */
    double hazard[REGIMES]; /* of leaving each; 0 unless it switches */
    double end;             /* 0 for none */
    double discount;
} Features;

/* The coefficients of the values and the rules, in one regime at one time. */
typedef struct {
    double value[COEFFICIENTS], rule[KNOWN_CONTROLS];
} Ansatz;

/* In both functions, `game` is the family's own parameters. */
typedef struct {
    /* From the coefficients of the values in this regime and the other: the rules, with the rates
     * at which the coefficients grow with the time left. In discrete time, from the next period's
     * coefficients: this period's, with its rules. */
    Ansatz (*bellman)(const void *game, int regime, const double *own, const double *other);
    void (*evaluate)(const void *game, const Ansatz *ansatz, double x, double *control,
                     double *value);
    double terminal[COEFFICIENTS];
} ClosedForm;

typedef enum { TIME_CONTINUOUS, TIME_DISCRETE, TIME_EITHER } Timing;

Features draw_features(Draw *d, int most_players, Timing timing);
/* How many players' payoffs each decision weighs. */
int sharers(const Features *f);
/* Whether the game has neither an end nor chance. */
bool is_stationary(const Features *f);

Ansatz ansatz_at(const Features *f, const ClosedForm *form, const void *game, double time,
                 int regime);

/* These write the text, in this order. `constants` are those of the first regime; `noise` and
 * `shocks` count only if the game is noisy, and `terminal` only if it has an end. */
void write_constants(Draw *d, const Features *f, const char *constants, const char *storm,
                     const char *shocks);
void write_state(Draw *d, const Features *f, double low, double high, const char *motion,
                 const char *noise);
void write_player(Draw *d, const Features *f, const char *controls, const char *payoff,
                  const char *terminal, double discount);
/* Also draws when and in which regime the points are meant, and works out the answer. */
void finish_mixed(Draw *d, const Features *f, const ClosedForm *form, const void *game);

void cara_saving(Draw *d);
void advertising(Draw *d);
void labour_income(Draw *d);
void censored_fishery(Draw *d);
