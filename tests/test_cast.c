/* Leaders, weights and a discount for each player: in files, and in the model. */
#include "game/regions.h"
#include "game/write.h"
#include "support/cases.h"

static const char PAIR[] =
    "model:\n  states: {x: {rate: u + v - x}}\n  players:\n"
    "    - {name: Maker, controls: {u: {}}, payoff: -u^2 - x^2, discount: 0.2}\n"
    "    - {name: Shop, controls: {v: {}}, payoff: -v^2 - x^2}\n"
    "leader: shop\nweights: [3, 1]\nparameters: {discount: 0.05}";

static Game *saved_and_opened(const Game *game) {
    Error error;
    char *text = game_to_yaml(game, &error);
    require(text);
    Game *opened = make_game(text, "");
    free(text);
    return opened;
}

TEST(they_survive_saving) {
    const Game *game = saved_and_opened(make_game(PAIR, ""));
    assert_int_equal(game_leader(game), 1);
    assert_close(game_weight(game, 0), 0.75, 0);
    assert_close(game->setting[SETTING_DISCOUNT][0], 0.2, 0);
    assert_close(game->setting[SETTING_DISCOUNT][1], 0.05, 0);
    assert_true(
        game_bargains(saved_and_opened(make_game(PAIR, "concept=cooperative weights=bargaining"))));
}

static void assert_refused(const char *sets, const char *cause) {
    Error error;
    const Game *game = try_game(PAIR, sets, &error);
    assert_true(!game || !solve_game(game, &(Request){0}, &(Monitor){0}, &error));
    assert_contains(error.message, cause);
}

TEST(mistakes_are_named) {
    assert_refused("leader=Makr", "did you mean 'Maker'");
    assert_refused("leader=3", "from 1 to 2");
    assert_refused("weights=[1,2,3]", "for each player");
    assert_refused("weights=[1,bargaining]", "the whole list");
    assert_refused("weights=equal", "the word bargaining");
    assert_refused("concept=cooperative", "unequal patience");
    assert_refused("discount.Shop=0", "only some players discount");
}

TEST(they_follow_their_players_through_edits) {
    Error error;
    Game *game = make_game("middle", "discount=[0.1,0.2,0.3] leader=3");
    require(regions_remove(game, 0, &error) && regions_add(game, &error));
    assert_int_equal(game_leader(game), 1);
    for (int i = 0; i < 3; i++)
        assert_close(game->setting[SETTING_DISCOUNT][i], i ? 0.3 : 0.2, 0);
    require(regions_remove(game, 1, &error));
    assert_true(isnan(game_setting(game, SETTING_LEADER)));
}

TEST(a_planner_weighs_the_players) {
    solution_release(meet_course_case("G3", "", 1e-8));
    solution_release(meet_course_case("G3", "method=newton", 1e-6));
    const char *sets = "concept=cooperative weights=[0.55,0.45] initial=0.1";
    const double at[] = {0.1, 0.2};
    assert_close(
        solution_distance(
            solve_at(make_game("commons", sets), at),
            solve_at(make_game(CHEBNASH_SOURCE "/tests/data/pollution-as-formulas.yaml", sets),
                     at)),
        0, 1e-6);
}

RUN_TESTS(CASE(they_survive_saving), CASE(mistakes_are_named),
          CASE(they_follow_their_players_through_edits), CASE(a_planner_weighs_the_players))
