#include "method/exact/stationary.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "method/exact/march.h"
#include "method/exact/stage_game.h"

/* An error below this is that of the arithmetic, and the answer counts as exact. */
static const double ROUND_OFF = 1e-10;

/* A payoff at rest counts as 0 below this share of its terms. */
static const double VANISHING = 1e-13, VANISHING_IF_DISCOUNTED = 2e-15;

/* The game ends with each player paying `penalty` typical values for the square of the state. */
static MarchEnd march_from(March *march, double penalty, const Monitor *monitor, Attempt *attempt) {
    const Model *model = march->coupled.model;
    memset(march->values, 0, march->coupled.size * sizeof(double));
    for (int i = 0; i < model->players; i++)
        for (int k = 0; k < model->states; k++)
            march->values[i * march->coupled.square + k * (model->states + 2)] =
                -penalty * model->payoff_scale[i] / model->pace / pow(model->state_scale[k], 2);
    return march_back(march, monitor, attempt);
}

/* The limit of ever longer games, unless that lets the state explode, as a debt that is never
 * repaid does. A penalty at the end rules that out, and leaves no trace in the limit. */
static MarchEnd find_equilibrium(March *march, const Monitor *monitor, Attempt *attempt) {
    static const double penalties[] = {1e-3, 1, 1e3};
    const MarchEnd plain = march_from(march, 0, monitor, attempt);
    if (plain == MARCH_SETTLED || plain == MARCH_ENDED)
        return plain;
    bool steerable = false;
    for (int i = 0; i < COUNT_OF(penalties); i++) {
        const MarchEnd end = march_from(march, penalties[i], monitor, attempt);
        if (end == MARCH_SETTLED || end == MARCH_ENDED)
            return end;
        steerable |= end == MARCH_UNSETTLED && march->decay.least > 0;
    }
    if (steerable && plain == MARCH_EXPLOSIVE)
        return MARCH_UNSETTLED;
    /* What explodes, then, is a state that nobody can steer and nobody minds. */
    return plain == MARCH_UNSETTLED ? plain : march_from(march, 0, monitor, attempt);
}

static void refuse_unsettled(const Model *model, Attempt *attempt) {
    const bool grid_may_help =
        controls_have_bounds(model) || (model->players > 1 && model_has_box(model) &&
                                        model->discount > 0 && model->states <= MAX_GRID_STATES);
    attempt_end(attempt, grid_may_help ? OUTCOME_DIVERGED : OUTCOME_NO_MAXIMUM,
                "the values do not settle as the horizon lengthens, so a payoff has no maximum or "
                "no finite sum; check the payoffs' signs and that the controls can steady every "
                "state that grows, or raise parameters.discount");
}

/* Sets w = (x, 1, u) where the path from the origin comes to rest. False if it runs away. */
static bool find_rest(const Coupled *coupled, double *w) {
    enum { ROUNDS = 8 };
    const int n = coupled->order - 1, order = coupled->order;
    const Decay decay = decay_of(n, order, coupled->closed, 0, coupled->step,
                                 form_rate_noise(coupled->model, coupled->gain));
    /* The shift leaves alone what the motion conserves. */
    const double shift = 1e-3 * (isfinite(decay.slowest) ? decay.slowest : coupled->model->pace);
    double matrix[MAX_DIMS * MAX_DIMS], inverse[MAX_DIMS * MAX_DIMS], rate[MAX_DIMS],
        move[MAX_DIMS];
    for (int r = 0; r < n; r++)
        for (int s = 0; s < n; s++)
            matrix[r * n + s] = (r == s) * shift - coupled->closed[r * order + s];
    if (!linear_invert(n, matrix, inverse))
        return false;
    memset(w, 0, (size_t)n * sizeof(double));
    w[n] = 1;
    for (int round = 0; round < ROUNDS; round++) {
        linear_multiply(n, 1, order, coupled->closed, w, rate);
        linear_multiply(n, 1, n, inverse, rate, move);
        kernels()->combine((size_t)n, 1, w, 1, move, w);
    }
    linear_multiply(coupled->model->controls, 1, order, coupled->gain, w, w + order);
    return kernels()->dot((size_t)n, move, move) <= 1e-18 * kernels()->dot((size_t)order, w, w);
}

static double quadratic_at(int width, const double *matrix, const double *w) {
    double sum = 0;
    for (int r = 0; r < width; r++)
        sum += w[r] * kernels()->dot((size_t)width, matrix + r * width, w);
    return sum;
}

static bool payoff_vanishes(const Model *model, int player, const double *w, double tolerance) {
    const int width = model->form.width;
    const double *payoff = model->form.payoff + player * width * width;
    double blur = 0, terms = 0; /* round-off in one entry of w spreads to the others */
    for (int r = 0; r < width; r++)
        blur = fmax(blur, r == model->states ? 0 : 1e-3 * fabs(w[r]));
    for (int r = 0; r < width; r++)
        for (int s = 0; s < width; s++)
            terms += fabs(payoff[r * width + s]) * (fabs(w[r]) + (r != model->states) * blur) *
                     (fabs(w[s]) + (s != model->states) * blur);
    return fabs(quadratic_at(width, payoff, w)) <= tolerance * terms;
}

/* The level is a flow over the discount, which magnifies its round-off. But where a payoff
 * vanishes at rest, so does the value, and that fixes the level without dividing. */
static void set_levels(March *march, Attempt *attempt) {
    const Coupled *coupled = &march->coupled;
    const Model *model = coupled->model;
    const bool discounted = model->discount > 0;
    double w[2 * MAX_DIMS + 1] = {0};
    const bool rests = find_rest(coupled, w);
    for (int i = 0; i < model->players && !attempt->outcome; i++) {
        double *values = march->values + i * coupled->square, *level = values + coupled->square - 1;
        if ((rests || !discounted) &&
            payoff_vanishes(model, i, w, discounted ? VANISHING_IF_DISCOUNTED : VANISHING))
            *level = -quadratic_at(coupled->order, values, w);
        else if (discounted)
            *level = coupled->residual[(i + 1) * coupled->square - 1] / model->discounts[i];
        else
            attempt_end(
                attempt, OUTCOME_NO_MAXIMUM,
                "with a discount of 0 each payoff must vanish at rest, but that of %s tends "
                "to %s; set parameters.discount above 0",
                model->party_name[i],
                number_fit(coupled->residual[(i + 1) * coupled->square - 1], 8).text);
    }
}

void stationary_solve(const Model *model, long max_iterations, const Monitor *monitor, Rules *rules,
                      Attempt *attempt) {
    const Model *deciders = rules->model;
    Pool pool = {0};
    March choice, valuation, *last = &choice;
    march_init(&choice, deciders, rules->step, rules->gain, false, rules->quadratic, &pool);
    choice.max_iterations = max_iterations;
    if (model_has_planner(deciders))
        march_init(last = &valuation, model, rules->step, rules->gain, true, rules->quadratic,
                   &pool);
    MarchEnd end = attempt_starved(attempt, pool.failed)
                       ? MARCH_ENDED
                       : find_equilibrium(&choice, monitor, attempt);
    if (end <= MARCH_EXPLOSIVE && last != &choice)
        end = march_from(last, 0, monitor, attempt);
    if (end == MARCH_NO_STAGE)
        stage_game_refuse(deciders, choice.coupled.stage.unbounded, attempt);
    else if (end == MARCH_UNSETTLED)
        refuse_unsettled(deciders, attempt);
    else if (end != MARCH_ENDED)
        set_levels(last, attempt);
    const double error = fmax(choice.error, last->error);
    attempt->error = error < ROUND_OFF ? 0 : error;
    pool_finish(&pool);
}
