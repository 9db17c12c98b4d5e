#include "analysis/verify.h"

#include <math.h>

#include "analysis/baseline.h"
#include "analysis/deviation.h"
#include "analysis/gamble.h"
#include "analysis/rating.h"
#include "base/parallel.h"
#include "base/text.h"

/* Welfare under the rules is off by as much as they are, so the whole answer's accuracy counts.
 * Even an exact one claims no more digits than round-off leaves. */
static Yield claim_of(const Solution *solution) {
    double error = fmax(solution->error, pow(10, -MAX_DIGITS));
    /* Figures are extrapolated from several tables, and the rules are only the finest of those. */
    if (solution->attempt.rules->ops->tabulated)
        error += USUAL_TAIL * solution->sensitivity.welfare;
    Yield claim = {0};
    for (int i = 0; i < solution->game.players; i++) {
        claim.welfare[i] = solution->welfare[i];
        claim.error[i] = error * solution->size.value[i];
    }
    return claim;
}

static bool measure(const Solution *solution, const Monitor *monitor, Deviation *found,
                    Yield *simulated) {
    const Yield claim = claim_of(solution);
    Baseline baseline;
    const bool measured =
        baseline_init(&baseline, solution, monitor) &&
        welfare_simulate(&baseline.undisturbed, &claim, monitor, simulated) &&
        (model_has_chance(solution->model)
             ? gambles_find(baseline.rules, &baseline.undisturbed.orbit, GAIN_THRESHOLD, monitor,
                            found)
             : deviations_find(baseline.rules, &baseline.undisturbed.orbit, monitor, found));
    for (int i = solution->game.players - 1; i > 0; i--) /* nobody is numbered before its decider */
        found[i] = found[solution->deciders->decider[i]];
    baseline_finish(&baseline);
    return measured;
}

static const char *remedy(const Solution *solution) {
    const Plan *plan = &solution->plan;
    if (!game_concept(&solution->game)->looks_ahead)
        return "myopic play is not an equilibrium";
    if (plan->method->sweeps && plan->stop == STOP_PAPER)
        return "use stop: residual";
    if (solution_concept(solution)->commits && solution->game.has_formulas &&
        solution->trust != TRUST_NONE && solution->trust != TRUST_ROUGH)
        return "these paths meet the first-order conditions, but an open-loop equilibrium need not "
               "exist; try another start, or concept feedback";
    if (*solution->advice)
        return solution->advice;
    if (!method_has_grid(plan->method))
        return solution_concept(solution)->commits ? "try concept feedback" : "try method newton";
    if (plan->method->follows_kinks)
        return "try more cells, or another box";
    return plan->method->fineness == &SETTINGS[SETTING_LEVEL]
               ? "try another level or box"
               : "try another degree or box, or a lower tolerance";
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

static const char *decider_name(const Solution *solution, int player) {
    if (solution_concept(solution)->has_planner && solution->deciders != solution->model)
        return "the planner";
    return solution->game.coalition >> player & 1 ? "the coalition"
                                                  : solution->game.player_name[player];
}

const char *verify_reaction(const Solution *solution, bool leads) {
    if (solution_concept(solution)->commits)
        return leads ? "the followers' paths respond" : "the others keep to their paths";
    if (!leads)
        return "the others keep to their rules";
    return solution->plan.step > 0 ? "the followers respond in each period"
                                   : "the followers respond at each instant";
}

typedef struct {
    char text[128];
} Manner;

/* What kind of deviation was tried, unless it was the plain one: a player's, or for -1 anyone's. */
static Manner manner_of(const Solution *solution, int player) {
    const Model *model = solution->deciders;
    Manner out = {""};
    if (solution_concept(solution)->has_planner &&
        !game_setting_uniform(&solution->game, SETTING_WEIGHTS))
        text_format(out.text, sizeof out.text, " in the weighted sum of welfare");
    else if (model->leader >= 0 && player < 0)
        text_format(out.text, sizeof out.text, " (if it leads, %s; if not, %s)",
                    verify_reaction(solution, true), verify_reaction(solution, false));
    else if (model->leader >= 0 || (solution_concept(solution)->commits && model->players > 1))
        text_format(
            out.text, sizeof out.text, " while %s",
            verify_reaction(solution, player >= 0 && model->decider[player] == model->leader));
    return out;
}

/* The first player whose claimed welfare is not borne out, or -1. */
static int find_misled(const Solution *solution, const Verification *checks) {
    const Yield claim = claim_of(solution);
    for (int i = 0; i < solution->game.players; i++)
        if (isnan(checks->simulated.welfare[i]) || yields_differ(&claim, &checks->simulated, i))
            return i;
    return -1;
}

static void describe_misled(const Solution *solution, const Yield *simulated, int player, char *out,
                            size_t size) {
    const char *name = solution->game.player_name[player];
    const double found = simulated->welfare[player], claimed = solution->welfare[player];
    const double allowed = simulated->error[player] + claim_of(solution).error[player];
    if (isnan(found))
        text_format(out, size,
                    "the welfare of %s is unchecked, as the game is too stiff to simulate or is "
                    "undefined where the rules lead",
                    name);
    else
        text_format(out, size,
                    "the simulated welfare of %s is %s %s the %s claimed, and the errors of both "
                    "allow only %s; do not rely on the stated accuracy",
                    name, number_fit(number_round(fabs(found - claimed), 3), 8).text,
                    found > claimed ? "above" : "below", number_fit(claimed, 12).text,
                    number_fit(number_round(allowed, 3), 8).text);
}

/* Writes the first check that fails, with its remedy, and returns whether there is one. */
static bool find_fault(const Solution *solution, const Verification *checks, const Deviation *found,
                       int best, char *out, size_t size) {
    const int misled = find_misled(solution, checks);
    out[0] = '\0';
    if (found[best].unanswered)
        text_format(out, size,
                    "the followers' response to a deviation of %s could not be found, so its lead "
                    "is unchecked; try a single follower, or a near parameters.end_time",
                    decider_name(solution, best));
    else if (isnan(checks->gain[best]) && checks->sampled)
        text_format(out, size,
                    "sample paths could not be followed, as the game is too stiff or is undefined "
                    "where they go; keep the formulas defined wherever chance leads, or slow the "
                    "fastest rate");
    else if (isnan(checks->gain[best]))
        text_format(out, size, "the game is too stiff to follow a deviation; %s",
                    solution->game.has_formulas ? "slow its fastest rate"
                                                : "weaken the strongest border");
    else if (checks->gain[best] >= GAIN_THRESHOLD)
        text_format(out, size, "%s gains %s by deviating%s%s, over the limit of 0.001; %s",
                    decider_name(solution, best), gain_in_words(checks, best).text,
                    !found[best].detour              ? ""
                    : model_has_end(solution->model) ? " towards another end state"
                                                     : " towards another steady state",
                    manner_of(solution, best).text,
                    found[best].detour ? detour_remedy(solution, &found[best]) : remedy(solution));
    else if (misled >= 0)
        describe_misled(solution, &checks->simulated, misled, out, size);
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
                    "passed: the most that %s gains by deviating is %s%s, %s the answer is %s%s%s",
                    solution->deciders != solution->model && solution_concept(solution)->has_planner
                        ? "the planner"
                        : "a player",
                    gain_in_words(out, best).text, manner_of(solution, -1).text,
                    rough ? "but" : "and", rating_in_words(rating_of(solution)).text,
                    rough ? "; " : "", rough ? remedy(solution) : "");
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
    if (!measure(solution, &resolved, found, &out->simulated))
        return fail_memory(error);
    for (int i = 0; i < solution->game.players; i++) {
        out->gain[i] = found[i].unanswered ? NAN : found[i].gain;
        out->gain_error[i] = found[i].error;
    }
    out->cancelled = monitor_cancelled(monitor);
    if (!out->cancelled)
        judge(solution, found, out);
    return true;
}
