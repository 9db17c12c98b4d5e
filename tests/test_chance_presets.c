/* The point of each preset with an end, noise or regimes. */
#include "support/games.h"

/* The controls and values at one state, time and regime. */
static Point point_of(const char *preset, const char *sets, const double *x, double time,
                      int regime) {
    Error error;
    const Request request = {
        .points = x, .point_count = 1, .skip_path = true, .time = time, .regime = regime};
    Solution *solution =
        solve_game(make_game(preset, sets), &request, &(Monitor){.threads = 1}, &error);
    require(solution_converged(solution));
    assert_true(solution->trust >= TRUST_GOOD);

    const Point point = solution->points[0];
    solution_release(solution);
    return point;
}

TEST(countries_cut_back_only_as_the_deadline_nears) {
    const double x[] = {0.3, 0.3};
    const Point endless = point_of("deadline", "end_time=none terminal_damage=0", x, 0, 0);
    assert_close(point_of("deadline", "", x, 0, 0).control[0], endless.control[0], 1e-3);
    /* At the end the marginal benefit, A - u, equals the marginal fine. */
    const Point last = point_of("deadline", "", x, 10, 0);
    assert_close(last.control[0], 0.5 - 0.7 * 0.3, 1e-3);
    assert_true(last.control[0] < endless.control[0] - 0.05);
}

TEST(the_more_shaken_country_cuts_back) {
    const double x[] = {0.25, 0.25};
    const Point noisy = point_of("noisy", "", x, 0, 0),
                calm = point_of("noisy", "volatility=0", x, 0, 0);
    assert_true(noisy.control[0] < calm.control[0] - 0.002);
    assert_true(noisy.value[0] < calm.value[0]);
}

TEST(a_climate_that_may_tip_is_treated_with_more_care) {
    const double x[] = {1};
    const Point safe = point_of("tipping", "", x, 0, 0), tipped = point_of("tipping", "", x, 0, 1),
                riskless = point_of("tipping", "risk=0", x, 0, 0);
    assert_true(safe.control[0] < riskless.control[0] - 0.02);
    /* Once it has tipped, the loss is a constant, which changes no choice. */
    assert_close(tipped.control[0], riskless.control[0], 1e-5);
    assert_close(tipped.value[0], riskless.value[0] - 0.2 / 0.05, 1e-5);
}

TEST(racing_firms_spend_more_than_a_joint_venture) {
    const double k[] = {0.2};
    assert_true(point_of("patent-race", "", k, 0, 0).control[0] >
                1.5 * point_of("patent-race", "concept=cooperative", k, 0, 0).control[0]);
    const Point won = point_of("patent-race", "", k, 0, 1);
    assert_close(won.value[0], 0.2 / 0.05, 1e-6);
    assert_close(won.value[1], 0, 1e-6);
    assert_close(won.control[0], 0, 1e-6);
}

/* The hare's value is p x^2 / 2, where 1 / p = 1 / stake + (1 / hound - 1 / hare) (2 - t). */
TEST(the_hound_narrows_the_gap_at_a_constant_speed) {
    for (int t = 0; t < 2; t++) {
        const double x = 1 - 0.4 * t, p = 1 / (0.25 + 0.5 * (2 - t));
        const Point point = point_of("pursuit", "", &x, t, 0);
        assert_close(point.control[0], 0.8, 1e-4);
        assert_close(point.control[1], 0.4, 1e-4);
        assert_close(point.value[1], p * x * x / 2, 1e-4);
    }
    assert_close(solve("pursuit", "")->end_state[0], 0.2, 1e-4);
}

RUN_TESTS(CASE(countries_cut_back_only_as_the_deadline_nears),
          CASE(the_more_shaken_country_cuts_back),
          CASE(a_climate_that_may_tip_is_treated_with_more_care),
          CASE(racing_firms_spend_more_than_a_joint_venture),
          CASE(the_hound_narrows_the_gap_at_a_constant_speed))
