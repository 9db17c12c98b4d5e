/* Time and memory of each method. */
#include "base/clock.h"
#include "support/linear_games.h"
#include "support/process.h"
#include "targets.h"

#define ON_UNIT_BOX "method=newton degree=7 stock_max=1 "

static Game *four_players(int degree) {
    Game *game = make_game("paper-4", ON_UNIT_BOX "step=0");
    game_set_all(game, SETTING_DEGREE, degree);
    return game;
}

static void measure_memory(void) {
    target_at_most("newton, chain of 6: memory", peak_megabytes(make_chain(6, false, ON_UNIT_BOX)),
                   600, "MB");
    target_at_most("sparse, chain of 12, level 3: memory",
                   peak_megabytes(make_chain(12, false, "reaction=0.5 level=3")), 1000, "MB");
    const double idle = peak_megabytes(make_game("commons", ""));
    const double small = (peak_megabytes(four_players(7)) - idle) / pow(8, 4),
                 large = (peak_megabytes(four_players(14)) - idle) / pow(15, 4);
    target_at_most("newton, 4 players, degree 14 over 7: memory a node", large / small, 2, "x");
}

static double seconds_per_node_product(int degree, int repeats) {
    const Game *game = four_players(degree);
    const Solution *solution = attempt_solve(game, NULL, 2);
    return solve_seconds(game, repeats) / solution->plan.nodes / (double)solution->attempt.products;
}

static void measure_newton(void) {
    target_at_most("newton, 2 players, step 0.001",
                   1e3 * solve_seconds(make_game("paper-2", ON_UNIT_BOX), 51), 1, "ms");
    target_at_most("newton, 3 players, step 0.001",
                   1e3 * solve_seconds(make_game("paper-3", ON_UNIT_BOX), 51), 5, "ms");
    const double stepped = solve_seconds(make_game("paper-4", ON_UNIT_BOX), 21);
    target_at_most("newton, 4 players, step 0.001", 1e3 * stepped, 50, "ms");
    target_at_most("newton, 4 players, step 0", 1e3 * solve_seconds(four_players(7), 51), 12, "ms");
    target_at_most("newton, chain of 6, step 0",
                   solve_seconds(make_chain(6, false, ON_UNIT_BOX), 3), 2, "s");
    target_at_most("newton, 4 players, degree 14 over 7: time a node and product",
                   seconds_per_node_product(14, 5) / seconds_per_node_product(7, 51), 2, "x");
    const double iterated = solve_seconds(make_game("paper-4", "degree=7 stock_max=1"), 1);
    report_figure("value-iteration, 4 players, step 0.001", iterated, "s");
    target_at_least("value-iteration over newton, 4 players", iterated / stepped, 200, "x");
}

static void measure_others(void) {
    target_at_most("exact, ring of 64", solve_seconds(make_chain(64, true, ""), 5), 0.3, "s");
    target_at_most("exact, 20 states and 4 players over ring of 64",
                   solve_seconds(make_linear_ring(20, 4, ""), 5) /
                       solve_seconds(make_chain(64, true, ""), 5),
                   1, "x");
    target_at_most("sparse, chain of 12, level 2",
                   solve_seconds(make_chain(12, false, "reaction=0.5 level=2"), 5), 0.2, "s");
    target_at_most("sparse, chain of 12, level 3",
                   solve_seconds(make_chain(12, false, "reaction=0.5 level=3"), 5), 10, "s");
    target_at_most("sparse, chain of 20, level 2",
                   solve_seconds(make_chain(20, false, "reaction=0.5 level=2"), 5), 2, "s");
    static const char *const presets[] = {"sticky-prices", "fish-war", "duopoly", "dockner-long",
                                          "advertising"};
    for (int i = 0; i < COUNT_OF(presets); i++)
        target_at_most(presets[i], 1e3 * solve_seconds(make_game(presets[i], ""), 21), 50, "ms");
    const char *typed = CHEBNASH_SOURCE "/tests/data/pollution-as-formulas.yaml";
    target_at_most("formulas over built-in, 2 players, step 0",
                   solve_seconds(make_game(typed, "method=newton degree=7"), 51) /
                       solve_seconds(make_game("commons", ON_UNIT_BOX), 51),
                   5, "x");
    target_at_most("formulas over built-in, 2 players, step 0.001",
                   solve_seconds(make_game(typed, "method=newton degree=7 step=0.001"), 51) /
                       solve_seconds(make_game("paper-2", ON_UNIT_BOX), 51),
                   5, "x");
}

static double command_seconds(const char *arguments, int repeats) {
    double seconds[32];
    for (int i = 0; i < repeats; i++) {
        const double start = clock_seconds();
        require(shell("exec chebnash %s", arguments)->status == 0);
        seconds[i] = clock_seconds() - start;
    }
    return median(seconds, repeats);
}

int main(void) {
    enter_scratch_folder();
    measure_memory();
    target_at_most("solve paper-2 with auto, whole process",
                   1e3 * command_seconds("solve paper-2 --set solver.method=auto", 21), 20, "ms");
    target_at_most("sweep of 200, 3 players, all exact",
                   command_seconds("sweep middle --vary decay=0.3:1:200", 5), 1, "s");
    target_at_most("sweep of 200, 3 players, most with a kink",
                   command_seconds("sweep middle --vary damage.1=0.5:5:200", 5), 1, "s");
    measure_newton();
    measure_others();
    return targets_status();
}
