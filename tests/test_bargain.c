/* The Nash bargaining solution, and the frontier that it lies on. */
#include "analysis/frontier.h"
#include "support/cases.h"
#include "support/driver.h"

static const char TREATY[] =
    "model:\n  constants: {unit: 1}\n  states: {S: {min: 0, max: 4, rate: e1 + e2 - 0.5 * S}}\n  "
    "players:\n"
    "    - {controls: {e1: {}}, payoff: unit * (e1 * (1 - e1 / 2) - 0.1 * S^2 / 2)}\n"
    "    - {controls: {e2: {}}, payoff: e2 * (1.2 - e2 / 2) - 0.2 * S^2 / 2}\n"
    "parameters: {discount: 0.1}\nsimulation: {initial: 0.5}\nconcept: cooperative\nweights: "
    "bargaining";

TEST(the_course_game_is_met) {
    const Solution *solution = solve(TREATY, "");
    assert_close(game_weight(&solution->game, 0), 0.638622035573, 1e-9);
    assert_close(solution->welfare[1], 1.1208077559625045, 1e-8);
    assert_int_equal(solution->trust, TRUST_EXACT);
    solution_release(meet_course_case("G4", "weights=bargaining", 1e-8));
}

TEST(a_players_units_do_not_matter) {
    assert_close(solve(TREATY, "unit=5000")->welfare[1], 1.1208077559625045, 1e-8);
}

static double product_of_gains(const Solution *plan, const double *threat) {
    double product = 1;
    for (int i = 0; i < plan->game.players; i++)
        product *= fmax(plan->welfare[i] - threat[i], 0);
    return product;
}

TEST(no_other_weights_give_a_larger_product) {
    static const char *const games[][2] = {
        {"middle", "damage=[1,0.8,0.7]"},
        {"nonlinear-decay", "benefit=[0.5,0.6]"},
        {"commons", "end_time=4 volatility=0.05 damage=[1,0.6]"}};
    for (int g = 0; g < COUNT_OF(games); g++) {
        Game *game = make_game(games[g][0], games[g][1]);
        double threat[MAX_DIMS];
        memcpy(threat, solve_at(game, NULL)->welfare, sizeof threat);
        game_set_all(game, SETTING_CONCEPT, CONCEPT_COOPERATIVE);
        game_set_all(game, SETTING_WEIGHTS, SETTING_WORD);
        const Solution *agreed = solve_at(game, NULL);
        const double best = product_of_gains(agreed, threat);
        assert_true(best > 0 && agreed->trust >= TRUST_GOOD);
        *game = agreed->game;
        for (int e = 0; e < 2 * game->players; e++) {
            const double factor = e % 2 ? 1.003 : 1 / 1.003;
            game->setting[SETTING_WEIGHTS][e / 2] *= factor;
            assert_true(product_of_gains(solve_at(game, NULL), threat) < best);
            game->setting[SETTING_WEIGHTS][e / 2] /= factor;
        }
    }
}

TEST(strangers_have_nothing_to_bargain_over) {
    Error error;
    assert_null(solve_game(make_game("players: 2", "concept=cooperative weights=bargaining"),
                           &(Request){0}, &(Monitor){0}, &error));
    assert_contains(error.message, "nothing to bargain over");
}

/* A planner's point maximises its weighted sum among all the others, and among the concepts. */
TEST(the_frontier_bounds_every_concept) {
    Error error;
    Frontier frontier;
    Comparison *comparison =
        comparison_create(make_game(TREATY, "weights=1"), &(Request){0}, &(Monitor){0}, &error);
    require(comparison && frontier_trace(comparison, &(Monitor){0}, &frontier, &error));
    const double *nash = comparison->solution[CONCEPT_FEEDBACK]->welfare;
    require(frontier.count > 6);
    assert_true(frontier.welfare[0][0] < nash[0] &&
                frontier.welfare[1][frontier.count - 1] < nash[1]);
    assert_close(frontier.bargain[0], 2.7013245094055756, 1e-8);
    for (int n = 0; n < frontier.count; n++) {
        const double w = frontier.weight[n],
                     sum = w * frontier.welfare[0][n] + (1 - w) * frontier.welfare[1][n];
        assert_true(w * nash[0] + (1 - w) * nash[1] < sum);
        for (int m = 0; m < frontier.count; m++)
            assert_true(w * frontier.welfare[0][m] + (1 - w) * frontier.welfare[1][m] <=
                        sum + 1e-12);
    }
    comparison_destroy(comparison);
}

TEST(the_screen_draws_the_frontier) {
    driver_open("unequal");
    const char *screen = driver_press("4m");
    assert_contains(screen, "frontier  F feedback");
    assert_contains(screen, "B bargain");
}

TEST(an_idle_leader_is_told_why) {
    assert_contains(solve("commons", "concept=stackelberg")->warning[0], "this is feedback Nash");
    assert_int_equal(solve("commons", "concept=stackelberg step=0.5")->warnings, 0);
}

RUN_TESTS(CASE(the_screen_draws_the_frontier), CASE(an_idle_leader_is_told_why),
          CASE(the_course_game_is_met), CASE(a_players_units_do_not_matter),
          CASE(no_other_weights_give_a_larger_product),
          CASE(strangers_have_nothing_to_bargain_over), CASE(the_frontier_bounds_every_concept))
