/* Advice on a missing maximum fits the game at hand. */
#include "model/create.h"
#include "support/games.h"

#define GAME(controls, payoff)                                                                     \
    "model: {states: {x: {min: 0, max: 1, rate: u + v - x}}, players: [{name: A, controls: "       \
    "{" controls "}, payoff: '" payoff "'}]}"
#define FREE "u: {}, v: {}"
#define BOUNDED "u: {min: 0, max: 1}, v: {min: -1, max: 1}"

static const char *advised(const char *source, const char *sets) {
    static Attempt attempt;
    Error error;
    Model *model = model_create(make_game(source, sets), false, &error);
    require(model);
    attempt_without_maximum(&attempt, model, (Lanes[]){{0.5}});
    model_destroy(model);
    assert_int_equal(attempt.outcome, OUTCOME_NO_MAXIMUM);
    assert_contains(attempt.message, "at x = 0.5; ");
    return strchr(attempt.message, ';') + 2;
}

static const char *refused(const char *source, const char *sets) {
    const Solution *solution = attempt_solve(make_game(source, sets), NULL, 1);
    assert_false(solution_converged(solution));
    return solution->attempt.message;
}

TEST(only_missing_bounds_are_advised) {
    assert_string_equal(advised(GAME("u: {min: 0}, v: {min: 0, max: 1}", "log(u) + v"), ""),
                        "give u a max");
    assert_string_equal(advised(GAME("u: {max: 1}, v: {}", "v - u"), ""),
                        "give u a min, v a min and a max");
    assert_lacks(advised(GAME(BOUNDED, "u - v^2"), ""), "give");
}

TEST(concavity_is_advised_only_where_it_is_lacking) {
    assert_string_equal(advised(GAME(BOUNDED, "v^2 - u^2"), ""),
                        "make the payoff of A concave in v");
    assert_string_equal(advised(GAME(BOUNDED, "3 * u * v - u^2 - v^2"), ""),
                        "make the payoff of A concave in u and v");
    assert_lacks(advised(GAME(BOUNDED, "1e6 + 2 * u * v - u^2 - v^2"), ""), "concave");
    assert_lacks(advised(GAME(FREE, "u + x^2 - exp(v)"), ""), "concave");
}

TEST(a_terminal_payoff_is_advised_only_where_there_is_none) {
    assert_contains(advised(GAME(FREE, "u - v^2"), "end_time=1"), "terminal");
    assert_lacks(advised(GAME(FREE, "u - v^2"), ""), "terminal");
    assert_lacks(advised(GAME(FREE, "u - v^2', terminal: 'x - 0.5"), "end_time=1"), "terminal");
}

TEST(the_exact_method_advises_likewise) {
    assert_string_equal(
        refused(GAME(FREE, "u - v^2 - x^2"), ""),
        "the payoff of A has no maximum in u; give u a min and a max, v a min and a max");
    assert_string_equal(refused(GAME(BOUNDED, "u - v^2 - x^2"), "method=exact"),
                        "the payoff of A has no interior maximum in u, which affine rules need; "
                        "use a method with a grid");
}

TEST(open_loop_advises_likewise) {
    assert_string_equal(refused(GAME("u: {min: 0}, v: {min: -1, max: 1}", "log(u) - v^2"),
                                "concept=open-loop end_time=1"),
                        "no open-loop path to the end was found; give u a max, or add a terminal "
                        "payoff, or use concept feedback");
    assert_contains(refused(GAME(FREE, "u^2 - v^2 - x"), "concept=open-loop end_time=1"),
                    "make the payoff of A concave in u");
}

RUN_TESTS(CASE(only_missing_bounds_are_advised),
          CASE(concavity_is_advised_only_where_it_is_lacking),
          CASE(a_terminal_payoff_is_advised_only_where_there_is_none),
          CASE(the_exact_method_advises_likewise), CASE(open_loop_advises_likewise))
