/* `exact` on games of formulas, against closed forms and independent Riccati solutions. */
#include "analysis/verify.h"
#include "game/polynomial.h"
#include "game/write.h"
#include "support/linear_games.h"

#define ALONE(states, control, payoff)                                                             \
    "model:\n  states: {" states "}\n  players: [{controls: {u: {" control "}}, payoff: '" payoff  \
    "'}]\n"
#define REGULATOR ALONE("x: {rate: u}", "", "-(x^2 + u^2)")
#define BOUNDED(box) ALONE("x: {" box "rate: u}", "min: -1, max: 2", "-(x^2 + u^2)")

static bool verifies(const Solution *solution) {
    Verification verification;
    Error error;
    require(verify_solution(solution, &(Monitor){.threads = 1}, &verification, &error));
    return verification.passed;
}

static Solution *solve_exactly(const char *source, const char *sets, const double *at) {
    Solution *solution = solve_at(make_game(source, sets), at);
    assert_string_equal(solution->plan.method->name, "exact");
    assert_true(solution_digits(solution) >= 6);
    assert_true(verifies(solution));
    return solution;
}

static void check_refused(const Game *game, const char *part) {
    Error error;
    assert_null(solve_game(game, &(Request){0}, &(Monitor){.threads = 1}, &error));
    assert_contains(error.message, part);
}

static void check_fails(const char *source, const char *sets, const char *part) {
    const Solution *solution = attempt_solve(make_game(source, sets), NULL, 1);
    assert_false(solution_converged(solution));
    assert_contains(solution->attempt.message, part);
}

TEST(the_form_is_recognised_however_it_is_typed) {
    static const struct {
        const char *payoff;
        bool quadratic;
    } cases[] = {{"-(x - 2 * u)^2 / exp(1)", true},
                 {"(1 - x) * (x + u) * sqrt(2)", true},
                 {"0 * x^3 - u^(1 + 1)", true},
                 {"-u^2 * x", false},
                 {"-u^2 / x", false},
                 {"-abs(u)^2", false},
                 {"2^x - u^2", false},
                 {"-u^2.5", false}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        text_format(text, sizeof text, ALONE("x: {rate: u}", "", "%s"), cases[i].payoff);
        assert_int_equal(formulas_shape(make_game(text, "")).linear_quadratic, cases[i].quadratic);
    }
    assert_false(
        formulas_shape(make_game(ALONE("x: {rate: u * x}", "", "-u^2"), "")).linear_quadratic);
}

TEST(a_duopoly_with_unequal_costs) {
    const Solution *solution = solve_exactly(
        "model:\n  states: {K1: {rate: I1 - 0.2 * K1}, K2: {rate: I2 - 0.2 * K2}}\n  players:\n"
        "  - {controls: {I1: {}}, payoff: (10 - K1 - K2) * K1 - I1 - 2 * I1^2}\n"
        "  - {controls: {I2: {}}, payoff: (10 - K1 - K2) * K2 - 2 * I2 - 3 * I2^2}\n",
        "discount=0.05", (double[]){4, 2});
    assert_close(solution->points->control[0], 0.595189536091894, 1e-9);
    assert_close(solution->points->control[1], 0.8748837440062274, 1e-9);
    assert_close(solution->points->value[0], 220.4449957036677, 1e-7);
    assert_close(solution->points->value[1], 161.33256171955026, 1e-7);
    assert_close(solution->steady_state[1], 3.004411900995209, 1e-9);
}

TEST(robust_control_is_a_zero_sum_game) {
#define LOSS "(x^2 + x * y + y^2 + z^2 + u^2 + 0.4 * u * x - g^2 * w^2)"
    const char *game =
        "model:\n  constants: {g: 3}\n"
        "  states: {x: {rate: y}, y: {rate: -x - 0.5 * y + z + w}, z: {rate: -z + u}}\n  players:\n"
        "  - {controls: {u: {}}, payoff: -" LOSS "}\n  - {controls: {w: {}}, payoff: " LOSS "}\n";
    const Solution *solution =
        solve_exactly(game, "discount=0.05 initial=1", (double[]){-0.5, 1, 0.5});
    assert_close(solution->points->control[0], -1.1082710268316864, 1e-9);
    assert_close(solution->points->control[1], 0.20247107031155148, 1e-9);
    assert_close(solution->points->value[1], 2.5827544026555285, 1e-9);
    check_fails(game, "g=0.5", "do not settle");
    check_fails(game, "concept=cooperative", "the sum of the payoffs has no maximum");
}

TEST(debts_are_repaid) {
    const Solution *solution =
        solve_exactly(ALONE("a: {min: -5, max: 5, rate: a / 9 + 1 - u}", "", "-(u - 2)^2"),
                      "discount=0.1 solver.step=1 initial=3", (double[]){18});
    assert_close(solution->points->control[0], 3, 1e-10);
    assert_close(solution->welfare[0], -40.0 / 9, 1e-10);
    assert_close(solution->steady_state[0], 3, 1e-9);
}

TEST(a_small_discount_or_none_keeps_the_level) {
    const char *tracker = ALONE("x: {rate: u}", "", "-((x - 30.1)^2 + u^2)");
    assert_close(solve_exactly(tracker, "discount=1e-8 initial=31.1", NULL)->welfare[0], -1 + 5e-9,
                 1e-10);
    assert_close(solve_exactly(tracker, "discount=0 initial=31.1", NULL)->welfare[0], -1, 1e-10);
    assert_close(solve_exactly(REGULATOR, "discount=0 initial=1 solver.step=1", NULL)->welfare[0],
                 -(1 + sqrt(5)) / 2, 1e-12);
    const Solution *solution =
        solve_exactly(ALONE("x: {min: -1, max: 1, rate: v}, v: {min: -1, max: 1, rate: u}", "",
                            "-(x^2 + v^2 + u^2)"),
                      "discount=0", (double[]){0.9, 0.9});
    assert_close(solution->points->control[0], -0.9 * (1 + sqrt(3)), 1e-12);
    check_fails(ALONE("x: {rate: u + 1}", "", "-(x^2 + u^2)"), "discount=0", "tends to -1");
    Error error;
    assert_null(try_game("commons", "discount=0", &error));
    assert_contains(error.message, "in an endless pollution game");
}

/* Each has the value -p (x - y)^2, where 1 = 3 p^2 in equilibrium and 1 = 4 p^2 under a planner. */
TEST(players_can_meet_anywhere) {
    const char *game = "model:\n  states: {x: {rate: u}, y: {rate: v}}\n  players:\n"
                       "  - {controls: {u: {}}, payoff: -(x - y)^2 - u^2}\n"
                       "  - {controls: {v: {}}, payoff: -(x - y)^2 - v^2}\n";
    const Solution *solution = solve_exactly(game, "discount=0 initial=[3,1]", NULL);
    assert_close(solution->welfare[0], -4 / sqrt(3), 1e-10);
    assert_close(solution->steady_state[0], 2, 1e-8);
    solution = solve_exactly(game, "discount=0 initial=[3,1] concept=cooperative", NULL);
    assert_close(solution->welfare[1], -2, 1e-10);
}

/* The gap obeys e'' = u - v. For k = 1 - 1 / 4 its value at rest is -sqrt(2) k^(-1/4) e^2. */
TEST(a_chase_leaves_position_and_speed_free) {
    const Solution *solution = solve_exactly(
        "model:\n  states: {x: {rate: p}, p: {rate: u}, y: {rate: q}, q: {rate: v}}\n  players:\n"
        "  - {controls: {u: {}}, payoff: -(x - y)^2 - u^2 + 4 * v^2}\n"
        "  - {controls: {v: {}}, payoff: (x - y)^2 + u^2 - 4 * v^2}\n",
        "discount=0 initial=[3,1,2,1]", NULL);
    assert_close(solution->welfare[1], sqrt(2) * pow(0.75, -0.25), 1e-8);
    assert_false(solution->settles);
}

/* The pursuer is 14 times as quick as the evader, so they meet at (14 - 3) / 13. */
TEST(a_chase_ends_where_the_players_meet) {
    const char *chase =
        "model:\n  states: {x: {rate: p}, p: {rate: u}, y: {rate: q}, q: {rate: v}}\n  players:\n"
        "  - {controls: {u: {}}, payoff: -(0.3 * (x - y)^2 + u^2 - 14 * v^2)}\n"
        "  - {controls: {v: {}}, payoff: 0.3 * (x - y)^2 + u^2 - 14 * v^2}\n";
    const Solution *solution = solve(chase, "discount=0.002 initial=[3,0,1,0]");
    /* Round-off may hide the meeting, but must not move it to the origin. */
    assert_false(fabs(solution->steady_state[0] - 11.0 / 13) > 1e-4);
    assert_close(
        solve_at(make_game(chase, "discount=0.05 initial=[3,0,1,0]"), NULL)->steady_state[0],
        11.0 / 13, 1e-6);
}

TEST(a_trend_has_no_steady_state) {
    assert_false(
        solve_exactly(ALONE("x: {rate: u}, t: {rate: 1}", "", "-(x - t)^2 - u^2"), "", NULL)
            ->settles);
}

TEST(a_costly_state_that_grows_out_of_reach_is_refused) {
    check_fails(ALONE("x: {rate: 1e4 * u}, y: {rate: 0.2 * y}", "", "-(x^2 + y^2 + u^2)"),
                "discount=0.05", "do not settle");
}

/* Two nearly equal unstable rates a and b, and one control: the cheapest way to steady them mirrors
 * both, and x's gain is -2 a (a + b) / (a - b). */
TEST(a_weak_hold_on_the_states_is_enough) {
    const Solution *solution = solve_at(
        make_game(ALONE("x: {rate: 1.001 * x + u}, y: {rate: y + u}", "", "-u^2"), "discount=0"),
        (double[]){1, 0});
    assert_close(solution->points->control[0] / (-2 * 1.001 * 2.001 / 1e-3), 1, 1e-6);
}

TEST(stiff_rates_keep_the_slow_state) {
    const Solution *solution =
        solve_exactly(ALONE("f: {rate: 1e7 * (x - f)}, x: {rate: u}", "", "-((x - 5)^2 + u^2)"),
                      "discount=1.5", NULL);
    assert_close(solution->welfare[0], -12.5, 1e-9);
    assert_close(solution->steady_state[0], 5, 1e-9);
}

/* The value is -p x^2, where p^2 = 0.01 + (2 - 3) p, so x grows at the rate 1 - p. */
TEST(a_state_may_grow_for_ever) {
    const Solution *solution = solve_exactly(ALONE("x: {rate: x + u}", "", "-(0.01 * x^2 + u^2)"),
                                             "discount=3 initial=1", NULL);
    assert_close(solution->welfare[0], (1 - sqrt(1.04)) / 2, 1e-13);
    assert_false(solution->settles);
}

TEST(a_control_may_be_free_in_discrete_time) {
    const Solution *solution = solve_exactly(ALONE("x: {rate: u}", "", "-x^2"),
                                             "discount=0.1 solver.step=1 initial=2", (double[]){3});
    assert_close(solution->points->control[0], -3, 1e-12);
    assert_close(solution->welfare[0], -4, 1e-12);
}

TEST(verify_finds_a_wrong_rule_without_discounting) {
    Solution *solution = solve_exactly(REGULATOR, "discount=0 initial=1", NULL);
    solution->attempt.rules->gain[0] = -1.5;
    assert_false(verifies(solution));
}

TEST(a_bound_that_binds_calls_for_a_grid) {
    solve_exactly(BOUNDED(""), "initial=-1.5", NULL);
    check_fails(BOUNDED(""), "initial=-3 method=exact", "does not hold");
    check_refused(make_game(BOUNDED(""), "initial=1.5"), "needs a box");
    check_refused(make_game(BOUNDED("min: -2, max: 2, "), "initial=1.5 discount=0"),
                  "positive discount");
    assert_true(method_has_grid(solve(BOUNDED("min: -2, max: 2, "), "initial=1.5")->plan.method));
    check_refused(make_game(REGULATOR, "method=newton"), "method newton needs a box");
    check_refused(make_game(ALONE("x: {rate: u}", "", "-x^4 - u^2"), ""), "not linear-quadratic");
    check_refused(make_linear_ring(8, 2, "method=spline"), "limit of 6 states");
}

/* By symmetry a planner keeps all states equal, so one state tells the answer. */
TEST(sixty_four_states_and_controls) {
    const Solution *ring = solve_at(make_linear_ring(64, 4, "concept=cooperative"), NULL);
    const Solution *one =
        solve(ALONE("x: {rate: 1 + 0.3 * x + u}", "", "-0.64 * x^2 - u^2 + 0.1 * u * x"),
              "discount=0.05 initial=1");
    assert_close(ring->steady_control[63], one->steady_control[0], 1e-10);
    assert_close(ring->welfare[3], 16 * one->welfare[0], 1e-8);
    assert_true(verifies(solve_at(make_linear_ring(8, 4, ""), NULL)));
}

TEST(an_absent_box_is_saved_as_absent) {
    Error error;
    char *text = game_to_yaml(make_game(REGULATOR, ""), &error);
    require(text);
    assert_contains(text, "x: {rate: u}");
    assert_close(game_initial(make_game(text, ""), 0), 0, 0);
    free(text);
}

RUN_TESTS(CASE(the_form_is_recognised_however_it_is_typed), CASE(a_duopoly_with_unequal_costs),
          CASE(robust_control_is_a_zero_sum_game), CASE(debts_are_repaid),
          CASE(a_small_discount_or_none_keeps_the_level), CASE(players_can_meet_anywhere),
          CASE(a_chase_leaves_position_and_speed_free), CASE(a_chase_ends_where_the_players_meet),
          CASE(a_trend_has_no_steady_state),
          CASE(a_costly_state_that_grows_out_of_reach_is_refused),
          CASE(a_weak_hold_on_the_states_is_enough), CASE(stiff_rates_keep_the_slow_state),
          CASE(a_state_may_grow_for_ever), CASE(a_control_may_be_free_in_discrete_time),
          CASE(verify_finds_a_wrong_rule_without_discounting),
          CASE(a_bound_that_binds_calls_for_a_grid), CASE(sixty_four_states_and_controls),
          CASE(an_absent_box_is_saved_as_absent))
