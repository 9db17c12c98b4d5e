#include "analysis/verify.h"

#include <math.h>

#include "analysis/baseline.h"
#include "analysis/deviation.h"
#include "analysis/gamble.h"
#include "analysis/rating.h"
#include "base/parallel.h"
#include "base/text.h"

/* A sampled gain must be so many standard errors below the limit. */
enum { SAFE_ERRORS = 2 };

static bool measure_gains(const Solution *solution, const Monitor *monitor, Deviation *found) {
    Baseline baseline;
    const bool measured =
        baseline_init(&baseline, solution, monitor) &&
        (model_has_chance(solution->model)
             ? gambles_find(baseline.rules, &baseline.undisturbed.orbit, GAIN_THRESHOLD, monitor,
                            found)
             : deviations_find(baseline.rules, &baseline.undisturbed.orbit, monitor, found));
    for (int i = 1; solution->deciders != solution->model && i < solution->game.players; i++)
        found[i] = found[0];
    baseline_finish(&baseline);
    return measured;
}

static const char *remedy(const Solution *solution) {
    const Plan *plan = &solution->plan;
    if (!game_concept(&solution->game)->looks_ahead)
        return "myopic play is not an equilibrium";
    if (plan->method->sweeps && plan->stop == STOP_PAPER)
        return "use stop: residual";
    if (*solution->advice)
        return solution->advice;
    if (!method_has_grid(plan->method) && !model_is_plain(solution->model))
        return "try method newton";
    if (plan->method->follows_kinks)
        return "try more cells, or a tighter box";
    return plan->method->fineness == &SETTINGS[SETTING_LEVEL]
               ? "try another level, or a tighter box"
               : "try another degree, a tighter box or a lower tolerance";
}

static const char *detour_remedy(const Solution *solution, const Deviation *deviation) {
    if (deviation->leaves_box)
        return "it goes beyond the box, so widen that";
    if (!method_has_grid(solution->plan.method))
        return remedy(solution);
    return solution->plan.asked.method || !plan_is_automatic(solution->deciders, &solution->plan)
               ? "leave the method and its grid to auto"
               : remedy(solution);
}

static double highest_gain(const Verification *checks, int player) {
    return checks->gain[player] + SAFE_ERRORS * checks->gain_error[player];
}

typedef struct {
    char text[64];
} GainText;

static GainText gain_in_words(const Verification *checks, int player) {
    GainText out;
    text_format(out.text, sizeof out.text, "%s", number_fit(checks->gain[player], 6).text);
    if (checks->sampled)
        text_append(out.text, sizeof out.text, " (standard error %s)",
                    number_fit(number_round_up(checks->gain_error[player]), 6).text);
    return out;
}

/* Writes the first check that fails, with its remedy, and returns whether there is one. */
static bool find_fault(const Solution *solution, const Verification *checks, const Deviation *found,
                       int best, char *out, size_t size) {
    const bool planned = solution->deciders != solution->model;
    out[0] = '\0';
    if (isnan(checks->gain[best]) && checks->sampled)
        text_format(out, size,
                    "sample paths could not be followed, as the game is too stiff or is undefined "
                    "where they go; lessen the noise, widen the box or slow the fastest rate");
    else if (isnan(checks->gain[best]))
        text_format(out, size, "the game is too stiff to follow a deviation; %s",
                    solution->game.has_formulas ? "slow its fastest rate"
                                                : "weaken the strongest border");
    else if (checks->gain[best] >= GAIN_THRESHOLD)
        text_format(out, size, "%s gains %s by deviating%s, over the limit of 0.001; %s",
                    planned ? "the planner" : solution->game.player_name[best],
                    gain_in_words(checks, best).text,
                    !found[best].detour              ? ""
                    : model_has_end(solution->model) ? " towards another end state"
                                                     : " towards another steady state",
                    found[best].detour ? detour_remedy(solution, &found[best]) : remedy(solution));
    else if (highest_gain(checks, best) >= GAIN_THRESHOLD)
        text_format(out, size,
                    "a gain of %s by deviating is too near the limit of 0.001 to tell; %s",
                    gain_in_words(checks, best).text, remedy(solution));
    else if (isnan(checks->sensitivity))
        text_format(out, size, "no other grid gave an answer to compare with; try a tighter box");
    else if (checks->sensitivity >= SENSITIVITY_THRESHOLD)
        text_format(out, size, "%s moves the %s by %.0f%%, over the limit of 10%%; %s",
                    checks->compared_with,
                    model_is_plain(solution->model) ? "steady state" : "answer",
                    100 * checks->sensitivity,
                    *solution->advice ? solution->advice : "refine the grid, or tighten the box");
    return *out;
}

static void judge(const Solution *solution, const Deviation *found, Verification *out) {
    int best = 0;
    for (int i = 1; i < solution->game.players; i++)
        best = isnan(out->gain[best]) || highest_gain(out, i) <= highest_gain(out, best) ? best : i;
    char fault[MESSAGE_SIZE], verdict[MESSAGE_SIZE];
    const bool faulty = find_fault(solution, out, found, best, fault, sizeof fault),
               rough = solution->trust == TRUST_ROUGH;
    out->passed = !faulty && solution->trust != TRUST_NONE;
    if (solution->trust == TRUST_NONE)
        text_format(verdict, sizeof verdict, "failed: trust is none, with no reliable digits%s%s",
                    faulty ? ", and " : "; ", faulty ? fault : remedy(solution));
    else if (faulty)
        text_format(verdict, sizeof verdict, "failed: %s", fault);
    else
        text_format(verdict, sizeof verdict,
                    "passed: the most that %s gains by deviating is %s, %s the answer is %s%s%s",
                    solution->deciders != solution->model ? "the planner" : "a player",
                    gain_in_words(out, best).text, rough ? "but" : "and",
                    rating_in_words(rating_of(solution)).text, rough ? "; " : "",
                    rough ? remedy(solution) : "");
    text_sanitise(out->verdict, sizeof out->verdict, verdict);
}

bool verify_solution(const Solution *solution, const Monitor *monitor, Verification *out,
                     Error *error) {
    Monitor resolved = *monitor;
    resolved.threads = monitor->threads > 0 ? monitor->threads : parallel_default_threads();
    *out = (Verification){.sampled = model_has_chance(solution->model),
                          .sensitivity = solution->sensitivity.change};
    text_format(out->compared_with, sizeof out->compared_with, "%s", solution->sensitivity.grid);
    monitor_report(monitor, (Progress){.activity = "verifying", .total = solution->game.players});
    Deviation found[MAX_DIMS] = {{0}};
    if (!measure_gains(solution, &resolved, found))
        return fail_memory(error);
    for (int i = 0; i < solution->game.players; i++) {
        out->gain[i] = found[i].gain;
        out->gain_error[i] = found[i].error;
    }
    out->cancelled = monitor_cancelled(monitor);
    if (!out->cancelled)
        judge(solution, found, out);
    return true;
}
