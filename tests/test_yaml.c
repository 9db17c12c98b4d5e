/* A file means to us what it means to other readers of YAML. */
#include "game/write.h"
#include "support/games.h"

#define TWO_PLAYERS(u, v)                                                                          \
    "model:\n  states: {x: &box {min: 0, max: 2, rate: u + v}, z: *box}\n  players:\n"             \
    "  - {controls: {u: " u "}, payoff: -u^2}\n  - {controls: {v: " v "}, payoff: -v^2}\n"

static void assert_maxima(const Game *game, const char *first, const char *second) {
    assert_string_equal(game->formulas.control_max[0], first);
    assert_string_equal(game->formulas.control_max[1], second);
}

static void assert_saved_with(const Game *game, const char *part) {
    Error error;
    char *text = game_to_yaml(game, &error);
    require(text);
    assert_contains(text, part);
    free(text);
}

TEST(an_override_changes_one_use_of_an_anchor) {
    const char *shared = TWO_PLAYERS("&range {max: 1}", "*range");
    assert_maxima(make_game(shared, "model.players.1.controls.u.max=0.2"), "0.2", "1");
    assert_maxima(make_game(shared, "model.players.2.controls.v.max=0.2"), "1", "0.2");
    const Game *game = make_game(shared, "model.players.2.controls.v.min=0 model.states.x.max=3");
    assert_string_equal(game->formulas.control_min[0], "");
    assert_string_equal(game->formulas.control_min[1], "0");
    assert_close(game->formulas.state_max[0], 3, 0);
    assert_close(game->formulas.state_max[1], 2, 0);
    game = make_game("players: 2\nsolver: &both {step: 0.1}\nsimulation: *both", "solver.step=0.5");
    assert_close(game_setting(game, SETTING_STEP), 0.5, 0);
    assert_close(game_setting(game, SETTING_PATH_STEP), 0.1, 0);
}

TEST(every_spelling_of_null_is_nothing) {
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL", "!!null ''"};
    for (int i = 0; i < COUNT_OF(nulls); i++) {
        char text[512];
        text_format(text, sizeof text,
                    "title: %s\nsolver: %s\nmodel:\n  states: {x: {min: 0, max: 1, rate: u}}\n"
                    "  players:\n  - name: %s\n    payoff: -u^2\n    controls:\n      u:\n"
                    "        max: %s\n",
                    nulls[i], nulls[i], nulls[i], nulls[i]);
        const Game *game = make_game(text, "");
        assert_string_equal(game->title, "");
        assert_string_equal(game->player_name[0], "Player 1");
        assert_string_equal(game->formulas.control_max[0], "");
    }
    assert_string_equal(make_game("title: 'NULL'\nplayers: 2", "")->title, "NULL");
    assert_string_equal(make_game("title: !!str null\nplayers: 2", "")->title, "null");
    const Game *saved_bare = make_game("players: [Null, NULL]\nborders: [[Null, NULL]]", "");
    assert_string_equal(saved_bare->player_name[1], "NULL");
    assert_close(saved_bare->border[0][1], 1, 0);
}

TEST(merges_yield_to_own_keys_and_to_earlier_maps) {
    assert_maxima(make_game(TWO_PLAYERS("&r {max: 1}", "{<<: *r}"), ""), "1", "1");
    assert_maxima(make_game(TWO_PLAYERS("&r {max: 1}", "{<<: *r, max: 2}"), ""), "1", "2");
    assert_maxima(make_game(TWO_PLAYERS("&r {max: 1}", "{max: 2, <<: *r}"), ""), "1", "2");
    const char *chained = TWO_PLAYERS("&r {<<: {min: 0, max: 1}}", "{<<: [{max: 3}, *r]}");
    assert_maxima(make_game(chained, ""), "1", "3");
    const Game *game = make_game(chained, "model.players.1.controls.u.min=-1");
    assert_string_equal(game->formulas.control_min[0], "-1");
    assert_string_equal(game->formulas.control_min[1], "0");
    assert_int_equal(make_game("<<: {players: 3}", "")->players, 3);
}

TEST(a_bad_merge_is_refused_with_its_place) {
    Error error;
    require(!try_game("players: 2\nsolver: {<<: 3}", "", &error));
    assert_contains(error.message, "test.yaml:2:14: << needs keys with values");
    require(!try_game("players: 2\nsolver: {'<<': {step: 1}}", "", &error));
    assert_contains(error.message, "unknown key '<<'");
    static char many[8192] = "a: &a {b: 1, c: 1, d: 1}\n<<: [*a";
    for (int i = 0; i < 1000; i++)
        text_append(many, sizeof many, ", *a");
    text_append(many, sizeof many, "]");
    require(!try_game(many, "", &error));
    assert_contains(error.message, "limit of 4096 aliases and merged keys");
}

TEST(text_that_could_be_misread_is_saved_in_quotes) {
    static const char *const names[] = {
        "NO",   "y",   "Off",  "True",  "NULL", "~",          "<<",
        "=",    "010", "0o17", "0x1F",  "0b1",  "1_000",      "1:30",
        "-1",   "+.5", "1e3",  "-.INF", ".NaN", "2026-01-02", "2026-01-02T03:04:05Z",
        "a\\Lb"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        char text[128];
        text_format(text, sizeof text, "players: [\"%s\", Norway, 2nd]\n", names[i]);
        assert_saved_with(make_game(text, ""), text);
    }
}

TEST(numbers_are_saved_as_both_versions_read_them) {
    assert_saved_with(make_game("commons", "tolerance=1e-9"), "tolerance: 1.0e-9\n");
    assert_saved_with(make_game("commons", "decay=[2.5e-7,3]"), "decay: [2.5e-7, 3]\n");
    assert_saved_with(make_game("commons", "borders=1e-5"), "[West, East, 1.0e-5]");
    assert_saved_with(make_game("duopoly", "a=-1e20 b=1.5e300"), "a: -1.0e+20, b: 1.5e+300");
    const Game *game = make_game(TWO_PLAYERS("{min: -0.5, max: 010}", "{max: 2 * x}"), "");
    assert_saved_with(game, "u: {min: -0.5, max: \"010\"}");
    assert_saved_with(game, "v: {max: 2 * x}");
}

RUN_TESTS(CASE(an_override_changes_one_use_of_an_anchor), CASE(every_spelling_of_null_is_nothing),
          CASE(merges_yield_to_own_keys_and_to_earlier_maps),
          CASE(a_bad_merge_is_refused_with_its_place),
          CASE(text_that_could_be_misread_is_saved_in_quotes),
          CASE(numbers_are_saved_as_both_versions_read_them))
