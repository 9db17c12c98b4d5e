/* Warnings about a discount left to its default, and about constants that nothing uses. */
#include "game/notices.h"
#include "game/write.h"
#include "support/games.h"

#define MODEL(constants)                                                                           \
    "model:\n  constants: {" constants                                                             \
    "}\n  states: {k: {min: 1, max: 5, rate: '5e-1 * k^a - c'}}\n"                                 \
    "  players: [{controls: {c: {min: low}}, payoff: '-1 / c'}]\n"
#define PLAIN MODEL("a: 0.3, low: 0")

static Notices notices_of(const Game *game) {
    Notices notices;
    game_notices(game, &notices);
    return notices;
}

static const Game *reopened(const Game *game) {
    Error error;
    char *text = game_to_yaml(game, &error);
    require(text);
    game = make_game(text, "");
    free(text);
    return game;
}

TEST(a_default_discount_is_named_until_one_is_chosen) {
    const Notices notices = notices_of(reopened(make_game(PLAIN, "")));
    assert_int_equal(notices.count, 1);
    assert_contains(notices.text[0], "default of 0.01 is used; set parameters.discount");
    assert_int_equal(notices_of(reopened(make_game(PLAIN, "discount=0.01"))).count, 0);
    assert_int_equal(notices_of(reopened(make_game(PLAIN "parameters: {rho: 0.01}", ""))).count, 0);
    assert_int_equal(notices_of(make_game("players: 2", "")).count, 0);
}

TEST(unused_constants_are_named) {
    Notices notices = notices_of(make_game(MODEL("a: 0.3, low: 0, e: 1, lo: 2"), "discount=0.1"));
    assert_int_equal(notices.count, 1);
    assert_contains(notices.text[0], "the constants e, lo; use or remove them");
    notices = notices_of(make_game(MODEL("a: 0.3, low: 0, rho: 0.05"), ""));
    assert_int_equal(notices.count, 2);
    assert_contains(notices.text[1], "rho looks like a discount rate");
    notices = notices_of(make_game(MODEL("a: 0.3, low: 0, beta: 0.95"), ""));
    assert_contains(notices.text[1], "write 'discount_factor: beta'");
    notices = notices_of(make_game(MODEL("a: 0.3, low: 0, beta: 0.95"), "discount=0.05"));
    assert_lacks(notices.text[0], "looks like");
}

TEST(notation_that_is_easily_misread_is_named) {
    assert_contains(notices_of(make_game(PLAIN, "discount=0.99 solver.step=1")).text[0],
                    "'discount_factor: 0.99'");
    assert_int_equal(notices_of(make_game(PLAIN, "discount_factor=0.3")).count, 0);
    assert_int_equal(
        notices_of(make_game(MODEL("a: b, b: 0.3, low: 0, r: 0.1"), "discount=r")).count, 0);
    assert_contains(notices_of(make_game(MODEL("a: e / 9, low: 0"), "discount=0.1")).text[0],
                    "declares no e");
    assert_contains(
        notices_of(make_game("model: {states: {x: {rate: u}}, players: [{controls: [u], cost: u^2, "
                             "terminal: x^2}]}\nparameters: {discount: 0, end_time: 1}",
                             ""))
            .text[0],
        "write -(x^2)");
}

RUN_TESTS(CASE(notation_that_is_easily_misread_is_named),
          CASE(a_default_discount_is_named_until_one_is_chosen), CASE(unused_constants_are_named))
