#include "analysis/frontier.h"

#include <stdlib.h>

/* Steps in the logarithm of the weights' ratio. */
static const double FIRST_STEP = 0.1, LONGEST_STEP = 1;

typedef struct {
    Game *game;
    Monitor monitor;
    Error *error;
    bool starved;
    Rating worst;
    double floor[2], reach[2]; /* of each player's welfare: where to stop, and its range on show */
} Tracer;

const char *frontier_obstacle(const Comparison *comparison) {
    if (comparison->listed[0]->game.players != 2)
        return "the frontier is drawn for two players";
    return comparison->conclusive ? NULL : "the frontier needs feedback Nash and a planner";
}

/* For the weights in the tracer's game. */
static bool find_welfare(Tracer *tracer, double welfare[2]) {
    Solution *plan = solve_game(tracer->game, &(Request){.skip_path = true, .quick = true},
                                &tracer->monitor, tracer->error);
    tracer->starved |= !plan && tracer->error->kind != ERROR_INPUT;
    const bool found = plan && rating_of(plan).trust != TRUST_NONE;
    for (int i = 0; i < 2; i++)
        welfare[i] = found ? plan->welfare[i] : NAN;
    tracer->worst = found ? rating_worse(tracer->worst, rating_of(plan)) : tracer->worst;
    solution_release(plan);
    return found;
}

/* Myopic play lies so far inside that it would hide the rest. */
static void frame(Tracer *tracer, const Comparison *comparison) {
    for (int i = 0; i < 2; i++) {
        double low = INFINITY, high = -INFINITY;
        for (int n = 0; n < comparison->count; n++) {
            const Solution *solution = comparison->listed[n];
            low = solution_concept(solution)->looks_ahead ? fmin(low, solution->welfare[i]) : low;
            high = fmax(high, solution->welfare[i]);
        }
        tracer->reach[i] = 2 * fmax(high - low, 1e-6 * comparison->listed[0]->size.value[i]);
        tracer->floor[i] = low - 0.15 * tracer->reach[i];
    }
}

/* Fills the frontier's places from the middle outwards, and returns how many. */
static int walk(Tracer *tracer, Frontier *frontier, int direction) {
    const int loser = direction > 0, most = FRONTIER_SIDE;
    double step = FIRST_STEP;
    int at = FRONTIER_SIDE, count = 0;
    for (int tries = 0; tries < most && frontier->welfare[loser][at] > tracer->floor[loser];
         tries++) {
        const double odds =
            frontier->weight[at] / (1 - frontier->weight[at]) * exp(direction * step);
        double welfare[2], moved = 0;
        tracer->game->setting[SETTING_WEIGHTS][0] = odds;
        tracer->game->setting[SETTING_WEIGHTS][1] = 1;
        if (!find_welfare(tracer, welfare))
            break;
        for (int i = 0; i < 2; i++)
            moved = fmax(moved, fabs(welfare[i] - frontier->welfare[i][at]) / tracer->reach[i]);
        step = fmin(step * clamp(0.12 / moved, 0.02, 2), LONGEST_STEP);
        if (moved > 0.3)
            continue;
        at += direction;
        count++;
        frontier->weight[at] = odds / (1 + odds);
        for (int i = 0; i < 2; i++)
            frontier->welfare[i][at] = welfare[i];
    }
    return count;
}

bool frontier_trace(const Comparison *comparison, const Monitor *monitor, Frontier *frontier,
                    Error *error) {
    *frontier = (Frontier){.bargain = {NAN, NAN}, .worst = UNRATED};
    if (frontier_obstacle(comparison))
        return true;
    const Solution *plan = comparison->solution[CONCEPT_COOPERATIVE];
    Tracer tracer = {game_clone(&plan->game), monitor_silent(monitor), error,
                     .worst = rating_of(plan)};
    if (!tracer.game)
        return fail_memory(error);
    game_set_all(tracer.game, SETTING_STEP, plan->plan.step);
    game_set_all(tracer.game, SETTING_METHOD, METHOD_AUTO); /* a sweep would take minutes */
    monitor_report(monitor, (Progress){.activity = "tracing the frontier", .total = 1});
    frame(&tracer, comparison);
    frontier->weight[FRONTIER_SIDE] = game_weight(&plan->game, 0);
    for (int i = 0; i < 2; i++)
        frontier->welfare[i][FRONTIER_SIDE] = plan->welfare[i];
    const int below = walk(&tracer, frontier, -1), first = FRONTIER_SIDE - below;
    frontier->count = below + 1 + walk(&tracer, frontier, 1);
    for (int n = 0; n < frontier->count; n++) {
        frontier->weight[n] = frontier->weight[first + n];
        for (int i = 0; i < 2; i++)
            frontier->welfare[i][n] = frontier->welfare[i][first + n];
    }
    game_set_all(tracer.game, SETTING_WEIGHTS, SETTING_WORD);
    find_welfare(&tracer, frontier->bargain);
    frontier->worst = tracer.worst;
    free(tracer.game);
    return !tracer.starved || fail_memory(error);
}
