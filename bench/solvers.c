/* Time and memory of each method. */
#include "support/linear_games.h"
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
    target_solve("newton, 2 players, step 0.001", make_game("paper-2", ON_UNIT_BOX), 21, 1);
    target_solve("newton, 3 players, step 0.001", make_game("paper-3", ON_UNIT_BOX), 21, 5);
    const double stepped = solve_seconds(make_game("paper-4", ON_UNIT_BOX), 21);
    target_time("newton, 4 players, step 0.001", stepped, 2, 50);
    target_solve("newton, 4 players, step 0", four_players(7), 21, 12);
    target_solve("newton, chain of 6, step 0", make_chain(6, false, ON_UNIT_BOX), 1, 2000);
    target_at_most("newton, 4 players, degree 14 over 7: time a node and product",
                   seconds_per_node_product(14, 5) / seconds_per_node_product(7, 21), 2, "x");
    const double iterated = solve_seconds(make_game("paper-4", "degree=7 stock_max=1"), 1);
    report_figure("value-iteration, 4 players, step 0.001", iterated, "s");
    target_at_least("value-iteration over newton, 4 players", iterated / stepped, 200, "x");
}

static void measure_many_states(void) {
    const double ring = solve_seconds(make_chain(64, true, ""), 5);
    target_time("exact, ring of 64", ring, 2, 300);
    target_at_most("exact, 20 states and 4 players over ring of 64",
                   solve_seconds(make_linear_ring(20, 4, ""), 5) / ring, 1, "x");
    target_solve("sparse, chain of 12, level 2", make_chain(12, false, "reaction=0.5 level=2"), 5,
                 200);
    target_solve("sparse, chain of 12, level 3", make_chain(12, false, "reaction=0.5 level=3"), 5,
                 10000);
    target_solve("sparse, chain of 20, level 2", make_chain(20, false, "reaction=0.5 level=2"), 5,
                 2000);
}

static void measure_formulas(void) {
    static const char *const presets[] = {"sticky-prices", "fish-war", "duopoly", "dockner-long",
                                          "advertising"};
    for (int i = 0; i < COUNT_OF(presets); i++)
        target_solve(presets[i], make_game(presets[i], ""), 21, 50);
    const char *typed = CHEBNASH_SOURCE "/tests/data/pollution-as-formulas.yaml";
    target_at_most("formulas over built-in, 2 players, step 0",
                   solve_seconds(make_game(typed, "method=newton degree=7"), 9) /
                       solve_seconds(make_game("commons", ON_UNIT_BOX), 9),
                   5, "x");
    target_at_most("formulas over built-in, 2 players, step 0.001",
                   solve_seconds(make_game(typed, "method=newton degree=7 step=0.001"), 9) /
                       solve_seconds(make_game("paper-2", ON_UNIT_BOX), 9),
                   3, "x");
}

int main(void) {
    measure_memory();
    report_figure("the unit, 1 thread", 1e3 * unit_seconds(1), "ms");
    report_figure("the unit, 2 threads", 1e3 * unit_seconds(2), "ms");
    measure_formulas();
    measure_many_states();
    measure_newton();
    return targets_status();
}
