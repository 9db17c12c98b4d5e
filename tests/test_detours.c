/* Verification against deviations into another basin. The best welfare of the shallow lake comes
 * from the stable manifolds of its two saddles. */
#include "analysis/verify.h"
#include "support/games.h"

static const char LAKE[] =
    "{model: {states: {x: {min: 0, max: 3, rate: 'a - 0.65 * x + x^2 / (1 + x^2)'}},"
    " players: [{controls: {a: {min: 0}}, payoff: 'log(a) - 0.5 * x^2'}]},"
    " parameters: {discount: 0.03}}";

static Verification verified(const Solution *solution) {
    Verification verification;
    Error error;
    require(verify_solution(solution, &(Monitor){.threads = 1}, &verification, &error));
    return verification;
}

TEST(a_polynomial_that_misses_the_clear_lake_fails) {
    const double best = -75.33988994;
    const Solution *solution = solve(LAKE, "method=newton degree=16 initial=0.7");
    const Verification verification = verified(solution);
    assert_false(verification.passed);
    assert_contains(verification.verdict, "towards another steady state");
    const double unit = solution->model->payoff_scale[0] / 0.03;
    assert_close(solution->welfare[0] + verification.gain[0] * unit, best, 0.02);
}

TEST(a_sole_decision_maker_may_leave_the_box) {
    const Verification verification =
        verified(solve(LAKE, "method=newton degree=16 model.states.x.max=1 initial=0.95"));
    assert_false(verification.passed);
    assert_contains(verification.verdict, "beyond the box");
}

TEST(a_narrow_box_that_holds_the_best_path_passes) {
    const Solution *solution =
        solve(LAKE, "method=newton degree=16 model.states.x.max=0.7 initial=0.2");
    assert_close(solution->welfare[0], -71.36043505, 1e-3);
    assert_true(verified(solution).gain[0] < 1e-5);
}

RUN_TESTS(CASE(a_polynomial_that_misses_the_clear_lake_fails),
          CASE(a_sole_decision_maker_may_leave_the_box),
          CASE(a_narrow_box_that_holds_the_best_path_passes))
