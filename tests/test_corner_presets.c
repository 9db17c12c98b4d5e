/* The point of each preset with a jump, a kink or a stock that runs out. The figures are closed
 * forms, except the lake's, which come from the stable manifolds of its two saddles. */
#include "analysis/verify.h"
#include "report/rests.h"
#include "support/driver.h"

static const double TOLERANCE = 2e-3;

static Verification verified(const Solution *solution) {
    Verification verification;
    Error error;
    require(verify_solution(solution, &(Monitor){.threads = 1}, &verification, &error));
    return verification;
}

static double control_at(const char *preset, double x) {
    return solve_at(make_game(preset, ""), &x)->points[0].control[0];
}

TEST(the_lake_tips_at_a_point_that_is_no_steady_state) {
    const Solution *solution = solve("shallow-lake", "");
    const Rests *rests = &solution->rests;
    assert_int_equal(rests->count, 2);
    assert_true(rests->rest[0].stable && rests->rest[1].stable && rests->rest[0].reached);
    assert_close(rests->rest[0].state[0], 0.45301029, TOLERANCE);
    assert_close(rests->rest[1].state[0], 1.43696147, TOLERANCE);
    assert_int_equal(rests->thresholds, 1);
    assert_true(rests->threshold[0].jumps);
    assert_close(rests->threshold[0].state, 0.81835890, TOLERANCE);
    assert_true(verified(solution).passed);
    char text[MESSAGE_SIZE];
    describe_rests(solution, text, sizeof text);
    assert_contains(text, "The basins meet at 0.8");
    assert_contains(text, "where the rule jumps");
    assert_close(solve("shallow-lake", "initial=0.85")->steady_state[0], 1.43696147, TOLERANCE);
}

TEST(the_cake_goes_twice_as_fast_without_agreement) {
    const Solution *solution = solve_at(make_game("cake", ""), (double[]){4});
    assert_close(solution->points[0].control[0], 0.05 * 4, 1e-5);
    assert_close(solution->welfare[0], (log(0.05 * 8) - 2) / 0.05, 1e-4);
    assert_int_equal(solution->rests.count, 1);
    assert_close(solution->rests.rest[0].state[0], 0, 0);
    assert_true(verified(solution).passed);
    const Solution *plan = solve_at(make_game("cake", "concept=cooperative"), (double[]){4});
    assert_close(plan->points[0].control[0], 0.05 * 4 / 2, 1e-5);
    assert_true(verified(solve("cake", "method=grid")).passed);
}

TEST(eating_more_of_the_cake_loses) {
    driver_open("cake");
    assert_contains(driver_press("7>"), "scales its rule by 1.10");
    assert_contains(driver_press(""), "loses");
}

TEST(the_fishery_is_all_or_nothing) {
    const Solution *solution = solve_at(make_game("fishery", ""), (double[]){0.45});
    assert_close(solution->points[0].control[0], 0, 1e-9);
    assert_close(control_at("fishery", 0.9), 1, 1e-9);
    assert_close(solution->steady_state[0], 0.56761750, TOLERANCE);
    assert_close(solution->steady_control[0], 0.43238250, TOLERANCE);
    assert_int_equal(solution->rests.count, 2); /* an empty sea stays empty */
    assert_false(solution->rests.rest[0].stable);
    assert_int_equal(solution->rests.thresholds, 0);
    assert_true(verified(solution).passed);
}

TEST(the_asset_is_spared_when_small_and_shared_as_by_cournot_when_large) {
    assert_close(control_at("productive-asset", 0.05), 0, 1e-9);
    assert_close(control_at("productive-asset", 0.3), 0.15125, TOLERANCE);
    assert_close(control_at("productive-asset", 0.8), 1.0 / 3, TOLERANCE);
    const Solution *solution = solve("productive-asset", "");
    assert_close(solution->steady_state[0], 5.0 / 17, TOLERANCE);
    assert_true(verified(solution).passed);
}

TEST(spending_against_a_borrowing_limit_is_no_gain) {
    const Solution *solution =
        solve("{model: {states: {w: {min: 0, max: 5, rate: 0.02 * w + 1 - c, wall: min}},"
              " players: [{controls: {c: {min: 0}}, payoff: log(c)}]},"
              " parameters: {discount: 0.1}, simulation: {initial: 2}}",
              "");
    assert_close(solution->steady_control[0], 1, TOLERANCE);
    assert_true(verified(solution).gain[0] < 1e-5);
}

RUN_TESTS(CASE(the_lake_tips_at_a_point_that_is_no_steady_state),
          CASE(the_cake_goes_twice_as_fast_without_agreement), CASE(eating_more_of_the_cake_loses),
          CASE(the_fishery_is_all_or_nothing),
          CASE(the_asset_is_spared_when_small_and_shared_as_by_cournot_when_large),
          CASE(spending_against_a_borrowing_limit_is_no_gain))
