#include "analysis/verify.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/baseline.h"
#include "analysis/deviation.h"
#include "analysis/rating.h"
#include "base/parallel.h"
#include "base/text.h"
#include "solve/solve.h"

static bool measure_gains(const Solution *solution, const Monitor *monitor, Verification *out) {
    Baseline baseline;
    const bool measured =
        baseline_init(&baseline, solution, monitor) &&
        deviation_gains(baseline.rules, &baseline.undisturbed.orbit, monitor, out->gain);
    for (int i = 1; solution->deciders != solution->model && i < solution->game.players; i++)
        out->gain[i] = out->gain[0];
    baseline_finish(&baseline);
    return measured;
}

/* The same game and box on a grid `change` degrees finer, or as many levels over two. */
static bool regrid(const Solution *solution, int change, Game *game, Verification *out) {
    const Plan *plan = &solution->plan;
    *game = solution->game;
    game_set_all(game, SETTING_METHOD, method_id(plan->method));
    game_set_all(game, SETTING_LEVEL, plan->level + (change > 0 ? 1 : -1));
    bool valid = true;
    for (int k = 0; k < game->states; k++) {
        game->setting[SETTING_DEGREE][k] = plan->degree[k] + change;
        game->setting[SETTING_STOCK_MAX][k] = plan->box.upper[k];
        valid &= plan->degree[k] + change >= 2 && plan->degree[k] + change <= MAX_DEGREE;
    }
    const SettingId varied = (SettingId)(plan->method->fineness - SETTINGS);
    text_format(out->compared_with, sizeof out->compared_with, "%s %.0f", SETTINGS[varied].key,
                game_setting(game, varied));
    Error ignored;
    return varied == SETTING_LEVEL ? setting_check(varied, game_setting(game, varied), &ignored)
                                   : valid;
}

static double distance(const Solution *a, const Solution *b) {
    double largest = 0;
    for (int k = 0; a->settles && k < a->game.states; k++) {
        const double size = fmax(fabs(a->steady_state[k]), 0.1 * a->model->state_scale[k]);
        largest = worse(largest, fabs(a->steady_state[k] - b->steady_state[k]) / size);
    }
    for (int i = 0; !a->settles && i < a->game.players; i++)
        largest = worse(largest, fabs(a->welfare[i] - b->welfare[i]) / a->size.value[i]);
    return largest;
}

static bool measure_sensitivity(const Solution *solution, const Monitor *monitor,
                                Verification *out) {
    const Rules *rules = solution->attempt.rules;
    out->sensitivity = rules->ops->follows_time ? solution->error : 0;
    if (!rules->space)
        return true;
    Game *game = game_clone(&solution->game);
    /* Finer if that is cheap, else coarser. */
    const bool cheap = solution->plan.nodes < solution->plan.method->cheap_nodes;
    const int changes[] = {cheap ? 2 : -1, cheap ? -1 : 1};
    out->sensitivity = NAN;
    for (int i = 0; game && i < COUNT_OF(changes) && isnan(out->sensitivity); i++) {
        Error ignored;
        Solution *other = regrid(solution, changes[i], game, out)
                              ? solve_game(game, &(Request){.skip_path = true}, monitor, &ignored)
                              : NULL;
        if (solution_converged(other))
            out->sensitivity = distance(solution, other);
        solution_release(other);
    }
    const bool allocated = game != NULL;
    free(game);
    return allocated;
}

static const char *remedy(const Solution *solution) {
    const Plan *plan = &solution->plan;
    if (!game_concept(&solution->game)->looks_ahead)
        return "myopic play is not an equilibrium";
    if (plan->method->sweeps && plan->stop == STOP_PAPER)
        return "use stop: residual";
    if (*solution->advice)
        return solution->advice;
    return plan->method->fineness == &SETTINGS[SETTING_LEVEL]
               ? "try another level, or a tighter box"
               : "try another degree, a tighter box or a lower tolerance";
}

/* Writes the first check that fails, with its remedy, and returns whether there is one. */
static bool find_fault(const Solution *solution, const Verification *checks, int best, char *out,
                       size_t size) {
    const bool planned = solution->deciders != solution->model;
    out[0] = '\0';
    if (isnan(checks->gain[best]))
        text_format(out, size,
                    "the game is too stiff to follow a deviation; weaken the strongest border");
    else if (checks->gain[best] >= GAIN_THRESHOLD)
        text_format(out, size, "%s gains %s by deviating, over the limit of 0.001; %s",
                    planned ? "the planner" : solution->game.player_name[best],
                    number_fit(checks->gain[best], 6).text, remedy(solution));
    else if (isnan(checks->sensitivity))
        text_format(out, size, "no other degree gave an answer to compare with; try a tighter box");
    else if (checks->sensitivity >= SENSITIVITY_THRESHOLD)
        text_format(out, size, "%s moves the steady state by %.0f%%, over the limit of 10%%; %s",
                    checks->compared_with, 100 * checks->sensitivity,
                    *solution->advice ? solution->advice : "raise the degree, or tighten the box");
    return *out;
}

static void judge(const Solution *solution, Verification *out) {
    int best = 0;
    for (int i = 1; i < solution->game.players; i++)
        best = out->gain[i] <= out->gain[best] ? best : i;
    char fault[MESSAGE_SIZE], verdict[MESSAGE_SIZE];
    const bool faulty = find_fault(solution, out, best, fault, sizeof fault),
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
                    number_fit(out->gain[best], 6).text, rough ? "but" : "and",
                    rating_in_words(rating_of(solution)).text, rough ? "; " : "",
                    rough ? remedy(solution) : "");
    text_sanitise(out->verdict, sizeof out->verdict, verdict);
}

bool verify_solution(const Solution *solution, const Monitor *monitor, Verification *out,
                     Error *error) {
    Monitor resolved = *monitor;
    resolved.threads = monitor->threads > 0 ? monitor->threads : parallel_default_threads();
    const Monitor silent = monitor_silent(&resolved);
    *out = (Verification){0};
    monitor_report(monitor, (Progress){.activity = "verifying", .total = solution->game.players});
    if (!measure_gains(solution, &resolved, out) || !measure_sensitivity(solution, &silent, out))
        return fail_memory(error);
    out->cancelled = monitor_cancelled(monitor);
    if (!out->cancelled)
        judge(solution, out);
    return true;
}
