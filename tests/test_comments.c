/* Saving keeps a file's comments where only values have changed. */
#include "game/comments.h"
#include "game/regions.h"
#include "game/target.h"
#include "game/write.h"
#include "support/games.h"

static const char MAP[] = "# Café lesson\nplayers: [Zürich, Bern, Sion] # three\nborders:\n  - [2, "
                          "3] # a pass\n  - [Zürich, Bern]\n"
                          "parameters:\n  # harm\n  phi: 2 # guessed\n  decay: [0.5, 0.4, 0.3] # "
                          "measured\nsimulation: {}\n# the end\n";

static char saved[4096];

/* Returns whether the comments were kept. The text must read back as the game either way. */
static bool save(const char *original, const Game *game) {
    Error error;
    bool kept = false;
    char *text = game_to_yaml_like(game, original, &kept, &error),
         *wanted = game_to_yaml(game, &error);
    require(text && wanted);
    text_format(saved, sizeof saved, "%s", text);
    char *got = game_to_yaml(make_game(saved, ""), &error);
    assert_string_equal(got, wanted);
    free(text), free(wanted), free(got);
    return kept;
}

TEST(an_unchanged_game_keeps_its_text) {
    assert_true(save(MAP, make_game(MAP, "")));
    assert_string_equal(saved, MAP);
}

TEST(values_change_in_place) {
    assert_true(save(
        MAP,
        make_game(MAP, "damage.2=3 decay.3=1e-9 benefit=0.7 degree=7 seed=2 paths=9 title=a,b")));
    assert_contains(saved, "  # harm\n  phi: [2, 3, 2] # guessed\n  decay: [0.5, 0.4, 1.0e-9] # "
                           "measured\n  benefit: 0.7\n");
    assert_contains(saved, "simulation: {paths: 9, seed: 2}\n");
    assert_contains(saved, "\nsolver: {degree: 7}\n# the end\n");
    assert_contains(saved, "# Café lesson\n");
}

TEST(a_border_changes_in_place) {
    const char *original =
        "players: [A, B, C]\nborders:\n  - [A, B] # river\n  - [B, C, 2] # hills\n";
    assert_true(save(original, make_game(original, "borders.1.2=0.5 borders.2.3=3")));
    assert_contains(saved, "  - [A, B, 0.5] # river\n  - [B, C, 3] # hills\n");
    const char *unordered = "# map\nplayers: 3\nborders: [[2, 3], [1, 2]]\n";
    assert_true(save(unordered, make_game(unordered, "borders.1.2=0.5")));
}

TEST(formulas_change_in_place) {
    const char *original = "model:\r\n  constants: {a: 1} # size\r\n  states:\r\n    x: {rate: u - "
                           "x} # stock\r\n  players:\r\n"
                           "    - controls: {u: {}}\r\n      payoff: -u^2 - a * x^2 # loss\r\n";
    assert_true(save(
        original,
        make_game(
            original,
            "a=2 discount=0.1 model.players.1.payoff=min(-u^2,0)-a*x^2 model.states.x.noise=0.1")));
    assert_contains(saved, "{a: 2} # size\r\n");
    assert_contains(saved, "x: {rate: u - x, noise: 0.1} # stock\r\n");
    assert_contains(saved,
                    "payoff: \"min(-u^2,0)-a*x^2\" # loss\r\nparameters: {discount: 0.1}\r\n");
}

TEST(where_they_cannot_stay_the_game_is_still_right) {
    const char *shared = "# alias\nplayers: 2\nparameters: {damage: &same 2, decay: *same}\n";
    assert_true(save(shared, make_game(shared, "decay=1")));
    assert_false(save(shared, make_game(shared, "damage=1")));
    Error error;
    Game *game = make_game(MAP, "");
    require(regions_remove(game, 0, &error));
    assert_false(save(MAP, game));
}

RUN_TESTS(CASE(an_unchanged_game_keeps_its_text), CASE(values_change_in_place),
          CASE(a_border_changes_in_place), CASE(formulas_change_in_place),
          CASE(where_they_cannot_stay_the_game_is_still_right))
