/* A game as the solvers see it: rates, payoffs, bounds and their derivatives, over a batch of
 * points. A model is read-only once made: threads share it, each with its own scratch Lanes. */
#pragma once

#include <stdint.h>

#include "approx/space.h"
#include "base/error.h"
#include "base/number.h"
#include "model/shock.h"

enum { MAX_INFLUENCES = MAX_DIMS * (2 * MAX_DIMS + MAX_REGIMES) };

/* The rate of `state`, or of a further channel, depends on `control`. */
typedef struct {
    int control, state;
} Influence;

/* A game in which control r moves state r alone:
 *     rate   = drift x + offset + gain .* u
 *     payoff = sum over owned r of  weight u (target - u / 2) - (cost0 + cost1 x + cost2 x^2) */
typedef struct {
    double drift[MAX_DIMS * MAX_DIMS]; /* states x states */
    double offset[MAX_DIMS], gain[MAX_DIMS], weight[MAX_DIMS], target[MAX_DIMS];
    double cost0[MAX_DIMS], cost1[MAX_DIMS], cost2[MAX_DIMS];
} LinearQuadratic;

/* Any linear-quadratic game, in w = (x, 1, u): rate = motion w, and a player's payoff is
 * w' payoff w for a symmetric matrix. */
typedef struct {
    int width;      /* of w */
    double *motion; /* states x width */
    double *payoff; /* width x width, for each player in turn */
} QuadraticForm;

/* One state's share of a source of chance. Different sources are independent. */
typedef struct {
    int source, state;
} Loading;

/* The same at one time and in one regime, averaged over the shocks. Per unit of time, a source of
 * unit variance moves the state of each of its loadings by that one's row times w. */
typedef struct {
    QuadraticForm mean;
    int loadings;
    Loading *loading; /* in order of their sources */
    double *row;      /* loadings x width */
    double hazard[MAX_REGIMES];
    Pool pool;
} ChanceForm;

typedef struct {
    double time;
    int regime;
    bool terminal;  /* only the payoffs, and those of the end */
    int quadrature; /* the order for shocks that do not enter linearly */
} FormRequest;

/* What a user can do about each kind of trouble, in the terms of this kind of game. */
typedef struct {
    const char *left_box, *control_out_of_range, *deviation_left_box, *diverged;
    const char *not_linear_quadratic; /* why not, and what to do instead */
} Remedies;

typedef struct Model Model;

typedef struct {
    void (*evaluate)(const Model *model, int count, const Lanes *x, const Lanes *u, Lanes *rate,
                     Lanes *payoff, Lanes *scratch);
    void (*bounds)(const Model *model, int count, const Lanes *x, Lanes *lower, Lanes *upper,
                   Lanes *scratch);
    /* Derivatives in the controls: rate_slope[influence], payoff_slope[player * controls + c].
     * Entries that are always zero may be left untouched. */
    void (*margins)(const Model *model, int count, const Lanes *x, const Lanes *u,
                    Lanes *rate_slope, Lanes *payoff_slope, Lanes *scratch);

    /* Of formulas, under a concept that commits. Derivatives in the states: slope[row * states +
     * k], for a row for each rate and then each payoff; without `u`, for each payoff at the end. */
    void (*state_margins)(const Model *model, int count, const Lanes *x, const Lanes *u,
                          Lanes *slope, Lanes *scratch);

    /* What each player is paid at the end. */
    void (*terminal)(const Model *model, int count, const Lanes *x, Lanes *payoff, Lanes *scratch);

    /* False, with the remedy, if a path cannot start at x. `boxed`: the rules will need a box. */
    bool (*admits)(const Model *model, const char *what, const double *x, bool boxed, Error *error);

    /* These two exist where the controls enter as in LinearQuadratic. */

    /* The controls that maximise payoff + slope . rate, for slope[player * channels + k]. */
    void (*respond)(const Model *model, int count, const Lanes *slope, Lanes *u);
    /* The game to second order about a state. */
    void (*expand)(const Model *model, const double *x, LinearQuadratic *out);

    /* Optional. False, naming the formula and the point, if one is undefined in the given lane. */
    bool (*defined)(const Model *model, int lane, const Lanes *x, const Lanes *u, Lanes *scratch,
                    Error *error);

    /* Needs `quadratic_values`. Use chance_form_read. */
    void (*read_form)(const Model *model, FormRequest request, ChanceForm *out);
} ModelOps;

struct Model {
    /* The outline, which is all that planning needs. */
    const ModelOps *ops;
    const Remedies *remedies;
    int states, controls, players;
    int parties; /* the game's own players, for whom a planner or a coalition may stand */
    const Name *state_name, *control_name, *party_name;
    int owner[MAX_DIMS];
    int decider[MAX_DIMS];  /* the player who stands for each party */
    double stake[MAX_DIMS]; /* the weight of each party's payoff in that player's; 1 on average */
    int leader;             /* the player who moves first, or -1 */
    uint64_t
        heeds[MAX_DIMS]; /* in formulas, a bit for each control that this one's margins mention */
    double discounts[MAX_DIMS]; /* by player */
    double discount;            /* the least of them, which sets how far ahead anything matters */
    double initial[MAX_DIMS];
    bool linear_quadratic;
    bool quadratic_values; /* linear-quadratic at each time, in each regime and given the shocks */
    bool uses_time, bends_shocks; /* the latter: their means and variances do not say all */

    /* An end, and chance. The rows of `x` go on past the states, with the time, the regime's number
     * and each shock. The rows of `rate`, the channels, go on with half of each state's variance
     * per unit of time if it `diffuses`, and then with the hazard of a switch to each of several
     * regimes. With a step, noise is no channel but one more normal shock for each noisy state. */
    double end_time; /* INFINITY if there is none */
    double step;     /* that the shocks were scaled for */
    int regimes;     /* at least 1; the first is the initial one */
    const Name *regime_name;
    int shocks, channels;
    Shock shock[MAX_DIMS + MAX_SHOCKS];
    bool diffuses;

    Box box; /* NaN for an upper face left to the solver, and for a state without a range */
    bool wall_below[MAX_DIMS], wall_above[MAX_DIMS]; /* the players may not drive it through */
    bool has_min[MAX_DIMS], has_max[MAX_DIMS];
    /* A control is essential if its payoff is singular at a least value, as that of consumption is
     * at 0. That value is its idle one; any other control's is 0. */
    bool essential[MAX_DIMS];
    double idle[MAX_DIMS];
    double power[MAX_DIMS]; /* of the payoffs in a state's distance from its one end; 0 for log */
    /* The lower end binds only when the game ends. Before that, the true floor lies elsewhere. */
    bool floor_moves[MAX_DIMS];
    double control_limit[MAX_DIMS]; /* of any search over a control without a max, or NaN */
    bool holds_stocks;              /* the states cannot be negative, and do not oscillate */
    bool scales_from_box;           /* so model_focus can improve them */
    QuadraticForm form; /* of a linear-quadratic game without `expand`; else its width is 0 */
    int influences;     /* on the states */
    int all_influences; /* those, then the ones on further channels */
    Influence influence[MAX_INFLUENCES];
    double curvature[MAX_DIMS]; /* with `respond`: minus the payoff's second derivative */
    /* Typical sizes, which make tolerances and first guesses independent of units. */
    double payoff_scale[MAX_DIMS], control_scale[MAX_DIMS], state_scale[MAX_DIMS];
    double pace;      /* how fast the players steer the state, per unit of time */
    double stiffness; /* a rate that the dynamics will reach, though they may not show it yet */
    size_t scratch;
    int value_terms, margin_terms; /* that formulas take to evaluate; else 0 */
    Pool pool;
};

/* A search for controls stops short of a floor, so being close to it counts. */
static inline bool model_at_moving_floor(const Model *model, int state, double x) {
    return model->floor_moves[state] &&
           x - model->box.end_below[state] < 1e-3 * model->state_scale[state];
}

/* How many shocks have a density. */
static inline int model_smooth_shocks(const Model *model) {
    int count = 0;
    for (int s = 0; s < model->shocks; s++)
        count += shock_has_density(&model->shock[s]);
    return count;
}

static inline bool model_has_end(const Model *model) {
    return isfinite(model->end_time);
}

static inline bool model_has_chance(const Model *model) {
    return model->diffuses || model->shocks > 0 || model->regimes > 1;
}

static inline bool model_shares_discount(const Model *model) {
    for (int i = 0; i < model->players; i++)
        if (model->discounts[i] != model->discount)
            return false;
    return true;
}

/* Endless and deterministic. */
static inline bool model_is_plain(const Model *model) {
    return !model_has_end(model) && !model_has_chance(model);
}

static inline int model_noise_channel(const Model *model, int state) {
    return model->states + state;
}

static inline int model_switch_channel(const Model *model, int regime) {
    return model->channels - model->regimes + regime;
}

void model_destroy(Model *model);

/* Every quantity of a model at `count` points. */
typedef struct {
    const Model *model;
    int count;
    Lanes *x, *u, *lower, *upper, *rate, *payoff, *rate_slope, *payoff_slope, *scratch;
    double work; /* of its evaluations so far, as in method/work.h */
} Batch;

enum { ROW_TIME, ROW_REGIME, ROW_SHOCKS }; /* of `x`, counted from the end of the states */

static inline double *batch_time(const Batch *batch) {
    return batch->x[batch->model->states + ROW_TIME];
}

static inline double *batch_regime(const Batch *batch) {
    return batch->x[batch->model->states + ROW_REGIME];
}

static inline double *batch_shock(const Batch *batch, int shock) {
    return batch->x[batch->model->states + ROW_SHOCKS + shock];
}

/* At time 0, in the first regime, with each shock at its mean. */
void batch_init(Batch *batch, const Model *model, Pool *pool);
void batch_reset_shocks(Batch *batch);
/* Sets `payoff` to what is paid at the end. */
void batch_terminal(Batch *batch);
void batch_evaluate(Batch *batch);
void batch_bounds(Batch *batch);
void batch_margins(Batch *batch);
bool batch_finite(const Batch *batch, int lane);
/* Sets the bounds, and controls inside them at which the model is defined, if it finds any. */
void batch_guess(Batch *batch);
/* The same, with controls in proportion to the states of logarithmic axes. */
void batch_guess_on(Batch *batch, const Box *box);
/* Moves the controls, within their bounds, to those that come nearest to holding the state still.
 */
void batch_hold_still(Batch *batch);

/* With `scales_from_box`, the typical sizes come from a box that may be far wider than the
 * path. This narrows them to a path of `count` samples, [sample * states + k]. Returns whether one
 * changed that a solve depends on. Only while no thread shares the model. */
bool model_focus(Model *model, int count, const double *states, const double *controls);

/* Replaces what `form`, at first zeroed, holds. False when out of memory. Finish its pool. */
bool chance_form_read(const Model *model, FormRequest request, ChanceForm *form);
/* For `read_form`: room for so many loadings, and then the zeroed row of one more. */
bool chance_form_reserve(ChanceForm *form, int loadings);
double *chance_form_add(ChanceForm *form, int source, int state);

/* The rates, as states x (states + 1), in (x, 1) under the rule u = gain (x, 1). Needs `form`. */
void form_close_loop(const Model *model, const double *gain, double *closed);

/* How far round-off in a solved rule may move those rates from 0. */
double form_rate_noise(const Model *model, const double *gain);

/* Whether every state has a range, be it one whose upper face is left to the solver. */
bool model_has_box(const Model *model);

static inline bool model_has_planner(const Model *model) {
    return model->players != model->parties;
}

/* "x = 0.1, y = 2", with the controls too unless `u` is NULL. */
void model_describe_point(const Model *model, int lane, const Lanes *x, const Lanes *u, char *out,
                          size_t size);

/* Measures the typical sizes of a model of formulas, and checks that it is defined on its box. */
bool model_survey(Model *model, Error *error);
