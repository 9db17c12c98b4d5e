#include "rules/attempt.h"

#include <math.h>
#include <stdarg.h>

#include "base/number.h"
#include "base/text.h"

void attempt_end(Attempt *attempt, Outcome outcome, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_message(attempt->message, sizeof attempt->message, format, arguments);
    va_end(arguments);
    attempt->outcome = outcome;
}

bool attempt_cancelled(Attempt *attempt, const Monitor *monitor) {
    if (!monitor_cancelled(monitor))
        return false;
    attempt_end(attempt, OUTCOME_CANCELLED, "the solve was cancelled");
    return true;
}

bool attempt_starved(Attempt *attempt, bool out_of_memory) {
    if (out_of_memory)
        attempt->outcome = OUTCOME_NO_MEMORY;
    return out_of_memory;
}

void attempt_capped(Attempt *attempt, int players) {
    double worst = 0;
    for (int i = 0; i < players; i++)
        worst = worse(worst, attempt->residual[i]);
    attempt_end(attempt, OUTCOME_ITERATION_CAP,
                "not converged: reached the cap of %ld iterations with a residual of %s; raise "
                "solver.max_iterations",
                attempt->iterations, number_fit(worst, 6).text);
}

PayoffName payoff_name(const Model *model, int player) {
    PayoffName out;
    int members = 0, party = 0;
    for (int i = 0; i < model->parties; i++) {
        members += model->decider[i] == player;
        party = model->decider[i] == player ? i : party;
    }
    if (members == 1)
        text_format(out.text, sizeof out.text, "the payoff of %s", model->party_name[party]);
    else
        text_format(out.text, sizeof out.text, "the sum of the %spayoffs",
                    model->players > 1 ? "coalition's " : "");
    return out;
}

/* Whether the owner's payoff bends upwards, by more than round-off, along some line in the controls
 * c and d, which may be the same. Lane 0 is the centre, and lanes 2 j - 1 and 2 j lie opposite. */
static bool bends_upwards(Batch *at, int c, int d) {
    enum { LINES = (LANES - 1) / 2 };
    const Model *model = at->model;
    const double *payoff = at->payoff[model->owner[c]];
    for (int e = 0; e < model->controls; e++) {
        double *u = at->u[e];
        const double room =
            fmin(model->control_scale[e], fmin(u[0] - at->lower[e][0], at->upper[e][0] - u[0]));
        for (int j = 1; j <= LINES; j++) {
            const double angle = M_PI * j / LINES, move = room / 2 *
                                                          (e == c   ? cos(angle)
                                                           : e == d ? sin(angle)
                                                                    : 0);
            u[2 * j - 1] = u[0] - move;
            u[2 * j] = u[0] + move;
        }
    }
    batch_evaluate(at);
    for (int j = 1; j <= LINES; j++)
        if (payoff[2 * j - 1] - 2 * payoff[0] + payoff[2 * j] >
            1e-9 * (fabs(payoff[0]) + model->payoff_scale[model->owner[c]]))
            return true;
    return false;
}

static void add_choice(Advice *advice) {
    text_append(advice->text, sizeof advice->text, "%s", *advice->text ? ", or " : "");
}

static bool advise_concavity(Batch *at, int player, Advice *advice) {
    const Model *model = at->model;
    for (int c = 0; c < model->controls; c++) {
        for (int d = c; d >= 0 && (player < 0 || model->owner[c] == player); d--) {
            if (model->owner[d] != model->owner[c] || !bends_upwards(at, c, d))
                continue;
            text_format(advice->text, sizeof advice->text, "make %s concave in %s%s%s",
                        payoff_name(model, model->owner[c]).text,
                        d < c ? model->control_name[d] : "", d < c ? " and " : "",
                        model->control_name[c]);
            return true;
        }
    }
    return false;
}

/* A model that can `respond` has a maximum in closed form, and takes no bounds from its user. */
static bool advise_bounds(const Model *model, int player, Advice *advice) {
    enum { MOST_NAMED = 3 };
    int open = 0;
    for (int c = 0; c < model->controls && !model->ops->respond; c++) {
        if ((player >= 0 && model->owner[c] != player) || (model->has_min[c] && model->has_max[c]))
            continue;
        if (open == 0)
            add_choice(advice);
        if (open++ < MOST_NAMED)
            text_append(advice->text, sizeof advice->text, "%s %s %s", open > 1 ? "," : "give",
                        model->control_name[c],
                        model->has_min[c]   ? "a max"
                        : model->has_max[c] ? "a min"
                                            : "a min and a max");
    }
    if (open > MOST_NAMED)
        text_append(advice->text, sizeof advice->text, " and so on");
    return open > 0;
}

static bool ends_worthless(Batch *at) {
    const Model *model = at->model;
    if (!model_has_end(model))
        return false;
    for (int k = 0; k < model->states; k++)
        for (int j = 0; j < LANES; j++)
            at->x[k][j] += model->state_scale[k] * j / LANES;
    batch_terminal(at);
    for (int e = 0; e < model->players * LANES; e++)
        if (at->payoff[e / LANES][e % LANES] != 0)
            return false;
    return true;
}

Advice advice_for_maximum(const Model *model, int player, const double *x, const char *last) {
    Advice advice = {""};
    Pool pool = {0};
    Batch at;
    batch_init(&at, model, &pool);
    if (!pool.failed) {
        lanes_load(model->states, x, 1, 1, at.x);
        batch_guess(&at);
    }
    const bool concave = !pool.failed && !advise_concavity(&at, player, &advice);
    /* What is worth nothing at the end is used up ever faster, unless a bound stops that. */
    if (advise_bounds(model, player, &advice) && concave && ends_worthless(&at))
        text_append(advice.text, sizeof advice.text, ", or add a terminal payoff");
    if (last) {
        add_choice(&advice);
        text_append(advice.text, sizeof advice.text, "%s", last);
    }
    if (!*advice.text)
        text_format(advice.text, sizeof advice.text,
                    "check that the formulas are finite and smooth in the controls there");
    pool_finish(&pool);
    return advice;
}

void attempt_without_maximum(Attempt *attempt, const Model *model, const Lanes *x) {
    char point[256];
    double state[MAX_DIMS];
    model_describe_point(model, 0, x, NULL, point, sizeof point);
    lanes_store(model->states, x, 1, state, 1);
    attempt_end(attempt, OUTCOME_NO_MAXIMUM, "no maximum of a payoff was found at %s; %s", point,
                advice_for_maximum(model, -1, state, NULL).text);
}
