/* Where the product of the gains g is largest on the frontier, w_i g_i is the same for all players.
 * Broyden's method solves that in the logarithms of the weights, the last of which stays as it is.
 */
#include "solve/bargain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "approx/linear.h"
#include "base/clock.h"
#include "base/text.h"

enum { MOST_STEPS = 40, MOST_HALVINGS = 5, MOST_SLOPES = 6 };
static const double LONGEST_STEP = 0.5, SETTLED = 1e-11, ROUND_OFF = 1e-9;

typedef struct {
    double log_weight[MAX_DIMS];
    double imbalance[MAX_DIMS]; /* each weighted gain less their mean */
    double worst, mean_gain;
    double noise;  /* in an imbalance, from the solves' own errors */
    double error;  /* the largest of those, as a share */
    Point figures; /* at rest, with the welfare; each over its size */
} Offer;

typedef struct {
    Game *game;
    const Solution *threat;
    Request request;
    Monitor monitor;
    Error *error;
    bool failed;
    int free;                          /* weights */
    double slope[MAX_DIMS * MAX_DIMS]; /* of the imbalances in the logarithms */
    double leverage;                   /* the most that a figure moves with one logarithm */
} Talks;

static void set_weights(Game *game, const double *log_weight) {
    double sum = 0;
    for (int i = 0; i < game->players; i++)
        sum += exp(log_weight[i]);
    for (int i = 0; i < game->players; i++)
        game->setting[SETTING_WEIGHTS][i] = exp(log_weight[i]) / sum;
}

static void read_offer(const Talks *talks, const Solution *plan, Offer *offer) {
    const Game *game = talks->game;
    const Solution *threat = talks->threat;
    offer->mean_gain = offer->worst = offer->noise = 0;
    offer->error = plan->errors.welfare;
    for (int i = 0; i < game->players; i++) {
        const double weight = game_weight(game, i);
        offer->imbalance[i] = weight * (plan->welfare[i] - threat->welfare[i]);
        offer->mean_gain += offer->imbalance[i] / game->players;
        offer->noise =
            fmax(offer->noise, weight * (plan->errors.welfare * plan->size.value[i] +
                                         threat->errors.welfare * threat->size.value[i]));
        offer->figures.value[i] = plan->welfare[i] / threat->size.value[i];
    }
    for (int i = 0; i < game->players; i++) {
        offer->imbalance[i] -= offer->mean_gain;
        offer->worst = worse(offer->worst, fabs(offer->imbalance[i]));
    }
    for (int c = 0; c < game->controls; c++)
        offer->figures.control[c] = plan->steady_control[c] / plan->size.control[c];
}

/* Its `worst` is infinite if the planner's problem could not be solved. */
static void make_offer(Talks *talks, Offer *offer) {
    set_weights(talks->game, offer->log_weight);
    Solution *plan = talks->failed
                         ? NULL
                         : solve_game(talks->game, &talks->request, &talks->monitor, talks->error);
    talks->failed = !plan;
    offer->worst = INFINITY;
    if (plan && solution_converged(plan) && plan->trust != TRUST_NONE)
        read_offer(talks, plan, offer);
    solution_release(plan);
}

static bool measure_slope(Talks *talks, const Offer *at) {
    const double nudge = clamp(sqrt(at->error), 1e-5, 0.03);
    const int n = talks->free;
    talks->leverage = 1;
    for (int j = 0; j < n; j++) {
        Offer near = *at;
        near.log_weight[j] += nudge;
        make_offer(talks, &near);
        if (!isfinite(near.worst))
            return false;
        for (int i = 0; i < n; i++)
            talks->slope[i * n + j] = (near.imbalance[i] - at->imbalance[i]) / nudge;
        for (int i = 0; i <= n; i++)
            talks->leverage =
                fmax(talks->leverage, fabs(near.figures.value[i] - at->figures.value[i]) / nudge);
        for (int c = 0; c < talks->game->controls; c++)
            talks->leverage = fmax(talks->leverage,
                                   fabs(near.figures.control[c] - at->figures.control[c]) / nudge);
    }
    return true;
}

static void update_slope(Talks *talks, const Offer *from, const Offer *to) {
    const int n = talks->free;
    double move[MAX_DIMS] = {0}, square = 0;
    for (int j = 0; j < n; j++) {
        move[j] = to->log_weight[j] - from->log_weight[j];
        square += move[j] * move[j];
    }
    for (int i = 0; i < n; i++) {
        double surprise = to->imbalance[i] - from->imbalance[i];
        for (int j = 0; j < n; j++)
            surprise -= talks->slope[i * n + j] * move[j];
        for (int j = 0; j < n; j++)
            talks->slope[i * n + j] += surprise * move[j] / square;
    }
}

/* Returns whether a better offer was found. */
static bool improve(Talks *talks, Offer *best) {
    double step[MAX_DIMS], longest = 0;
    memcpy(step, best->imbalance, sizeof step);
    if (!linear_solve(talks->free, talks->slope, 1, step))
        return false;
    for (int j = 0; j < talks->free; j++)
        longest = fmax(longest, fabs(step[j]));
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        Offer next = *best;
        for (int j = 0; j < talks->free; j++)
            next.log_weight[j] -= ldexp(fmin(1, LONGEST_STEP / longest), -halvings) * step[j];
        make_offer(talks, &next);
        if (next.worst < best->worst) {
            update_slope(talks, best, &next);
            *best = next;
            return true;
        }
    }
    return false;
}

/* Returns how far off the logarithms of the weights may be. */
static double negotiate(Talks *talks, Offer *best, const Monitor *monitor) {
    double inverse[MAX_DIMS * MAX_DIMS], doubt = 0;
    if (!measure_slope(talks, best))
        return INFINITY;
    for (int steps = 0, slopes = 1, since = 0;
         steps < MOST_STEPS &&
         best->worst > fmax(0.1 * best->noise, SETTLED * fabs(best->mean_gain));
         steps++) {
        monitor_report(monitor,
                       (Progress){.activity = "bargaining", .done = steps, .total = MOST_STEPS});
        if (improve(talks, best)) {
            since++;
            continue;
        }
        if (since == 0 || slopes++ == MOST_SLOPES || !measure_slope(talks, best))
            break;
        since = 0;
    }
    if (!linear_invert(talks->free, talks->slope, inverse))
        return INFINITY;
    for (int i = 0; i < talks->free; i++) {
        double sum = 0;
        for (int j = 0; j < talks->free; j++)
            sum += fabs(inverse[i * talks->free + j]) * (best->worst + best->noise);
        doubt = fmax(doubt, sum);
    }
    return doubt;
}

static void allow_for_weights(Solution *solution, double error) {
    if (error < ROUND_OFF || !solution_converged(solution))
        return;
    const Trust before = solution->trust;
    solution_add_error(solution, SOURCE_TOLERANCE, errors_all(fmin(error, 1)));
    if (solution->trust >= TRUST_GOOD || solution->trust == before)
        return;
    text_format(solution->advice, sizeof solution->advice, "ask for more digits, or give weights");
    solution_warn(solution, "the bargaining weights are %s; %s",
                  solution->trust == TRUST_NONE ? "unknown" : "rough", solution->advice);
}

static bool has_gains(const Talks *talks, const Offer *offer) {
    double size = 0;
    for (int i = 0; i < talks->game->players; i++)
        size += game_weight(talks->game, i) * talks->threat->size.value[i];
    return !isfinite(offer->worst) || offer->mean_gain > fmax(offer->noise, ROUND_OFF * size) ||
           FAIL_INPUT(talks->error,
                      "cooperating gains nothing that the errors do not hide, so there is nothing "
                      "to bargain over; give weights as numbers, or ask for more digits");
}

static Solution *agree(Talks *talks, const Request *request, const Monitor *monitor) {
    Offer best = {0};
    /* A start that does not depend on each player's units. */
    for (int i = 0; i < talks->game->players; i++)
        best.log_weight[i] = -log(talks->threat->model->payoff_scale[i]);
    make_offer(talks, &best);
    const double doubt = isfinite(best.worst) ? negotiate(talks, &best, monitor) : INFINITY;
    set_weights(talks->game, best.log_weight);
    if (talks->failed || (!monitor_cancelled(monitor) && !has_gains(talks, &best)))
        return NULL;
    Solution *solution = solve_game(talks->game, request, monitor, talks->error);
    if (solution)
        allow_for_weights(solution, doubt * fmax(talks->leverage, 1));
    return solution;
}

Solution *bargain_solve(const Game *game, const Request *request, const Monitor *monitor,
                        Error *error) {
    const double start = clock_seconds();
    Talks talks = {game_clone(game), .request = {.skip_path = true, .quick = request->quick},
                   monitor_silent(monitor), error, .free = game->players - 1};
    if (!talks.game) {
        fail_memory(error);
        return NULL;
    }
    game_set_all(talks.game, SETTING_WEIGHTS, 1);
    game_set_all(talks.game, SETTING_CONCEPT, talks.free ? CONCEPT_FEEDBACK : CONCEPT_COOPERATIVE);
    Solution *solution =
        solve_game(talks.game, talks.free ? &talks.request : request, monitor, error);
    game_set_all(talks.game, SETTING_CONCEPT, CONCEPT_COOPERATIVE);
    if (talks.free && solution_converged(solution)) {
        Solution *threat = solution;
        talks.threat = threat;
        solution = agree(&talks, request, monitor);
        solution_release(threat);
    } else if (talks.free && solution) {
        char cause[MESSAGE_SIZE];
        text_format(cause, sizeof cause, "%s", solution->attempt.message);
        attempt_end(&solution->attempt, solution->attempt.outcome,
                    "bargaining needs feedback Nash as its threat, but %s", cause);
        solution->game = *game;
    }
    if (solution)
        solution->seconds = clock_seconds() - start;
    free(talks.game);
    return solution;
}
