/* Collocation with an end, noise, shocks and regimes, against closed forms. */
#include "support/cases.h"

static const Solution *solve_when(const char *source, const char *sets, double x, double time,
                                  int regime) {
    static Solution *last;
    Error error;
    solution_release(last);
    last = solve_game(
        make_game(source, sets),
        &(Request){(double[]){x, x}, 1, .skip_path = true, .time = time, .regime = regime},
        &(Monitor){.threads = 1}, &error);
    require(last);
    assert_string_equal(last->attempt.message, "");
    return last;
}

/* To the tolerance, and to three times the claim. */
static void check_point(const Solution *solution, double control, double value, double tolerance) {
    assert_close(solution->points->control[0] / control, 1,
                 fmin(tolerance, fmax(1e-7, 3 * solution->errors.control)));
    assert_close(solution->points->value[0] / value, 1,
                 fmin(tolerance, fmax(1e-7, 3 * solution->errors.welfare)));
    assert_true(solution->error < 10 * tolerance);
}

TEST(the_course_games_are_met) {
    static const char *const names[] = {"C1", "C2", "C5", "D1", "D3", "D5", "E1", "E3"};
    for (int i = 0; i < 2 * COUNT_OF(names); i++)
        solution_release(meet_course_case(names[i / 2], i % 2 ? "method=newton" : "", 1e-5));
}

/* With V = log(x) / m + constant, each takes m x. */
static const char FISHERY[] = "model:\n  states: {x: {min: 0.5, max: 4, rate: x * (1.5 - 0.5 * "
                              "log(x)) - c - d, noise: 0.3 * x}}\n"
                              "  players: [{controls: {c: {min: 0}}, payoff: log(c)}, {controls: "
                              "{d: {min: 0}}, payoff: log(d)}]\n"
                              "parameters: {discount: 0.1}";

TEST(a_nonlinear_game_with_proportional_noise) {
    const double level = (log(0.6) + (1.5 - 1.2 - 0.045) / 0.6) / 0.1;
    check_point(solve_when(FISHERY, "", 2.5, 0, 0), 0.6 * 2.5, log(2.5) / 0.6 + level, 1e-5);
    /* A planner takes half as much for each, and each is told its own value. */
    const double shared = (log(0.3) + (1.5 - 0.6 - 0.045) / 0.6) / 0.1;
    check_point(solve_when(FISHERY, "concept=cooperative", 2.5, 0, 0), 0.3 * 2.5,
                log(2.5) / 0.6 + shared, 1e-5);
    /* In z = x - 1 nothing is a plain logarithm, and the claim must allow for that. */
    const Solution *shifted = solve_when(
        FISHERY, "model.states.x.rate=(x+1)*(1.5-0.5*log(x+1))-c-d model.states.x.noise=0.3*(x+1)",
        1.5, 0, 0);
    assert_close(shifted->points->value[0] / (log(2.5) / 0.6 + level), 1,
                 fmin(1e-3, fmax(1e-7, shifted->errors.welfare)));
}

TEST(noise_near_zero_and_a_distant_end_give_the_plain_game) {
    const Solution *plain =
        solve_at(make_game("nonlinear-decay", "discount=0.3"), (double[]){0.1, 0.1});
    const double control = plain->points->control[0], value = plain->points->value[0];
    check_point(solve_when("nonlinear-decay", "discount=0.3 volatility=1e-5", 0.1, 0, 0), control,
                value, 1e-6);
    assert_close(
        solve_when("nonlinear-decay", "discount=0.3 end_time=60", 0.1, 0, 0)->points->value[0],
        value, 1e-5);
}

/* V = a(t) log(x) + b(t), with a' = -exp(-t) and a(2) = 1; each eats exp(-t) x / a. */
TEST(time_may_enter_the_formulas) {
    const char *game =
        "model:\n  states: {x: {min: 0, max: 10, rate: -c}}\n"
        "  players: [{controls: {c: {min: 0}}, payoff: exp(-t) * log(c), terminal: log(x)}]\n"
        "parameters: {discount: 0, end_time: 2}\nsimulation: {initial: 5}";
    const Solution *solution = solve_when(game, "", 3, 0.5, 0);
    const double opening = 2 - exp(-2), a = 1 + exp(-0.5) - exp(-2);
    assert_close(solution->points->control[0], exp(-0.5) * 3 / a, 1e-6);
    assert_close(solution->end_state[0], 5 / opening, 1e-5);
}

/* With k periods left and terminal log(x), each of two fleets takes x / (2 + s_k), s_k = a delta (1
 * + s_(k-1)). */
TEST(a_discrete_end_is_backward_induction) {
    const char *game =
        "model:\n  states: {x: {min: 0.05, max: 1, rate: (x - c - d)^0.6 - x}}\n  players:\n"
        "    - {controls: {c: {min: 0}}, payoff: log(c), terminal: log(x)}\n    - {controls: {d: "
        "{min: 0}}, payoff: log(d), terminal: log(x)}\n"
        "parameters: {discount: 0.1, end_time: 5}\nsolver: {step: 1}";
    double s = 0;
    for (int time = 4; time >= 0; time--) {
        s = 0.6 * 0.9 * (1 + s);
        assert_close(solve_when(game, "", 0.5, time, 0)->points->control[0], 0.5 / (2 + s), 1e-7);
    }
}

/* Brock and Mirman, with productivity z: c = (1 - s) output, and V is linear in log(k) and z. */
TEST(shocks_are_averaged_over) {
    const char *game = "model:\n  shocks: {e: {distribution: normal, mu: 0.01, sigma: 0.05}, f: "
                       "{distribution: lognormal, mu: -0.1, sigma: 0.1}}\n"
                       "  states:\n    k: {min: 0.1, max: 0.4, rate: f * (exp(z) * k^0.36 - c) - "
                       "k}\n    z: {min: -0.3, max: 0.3, rate: -0.5 * z + e}\n"
                       "  players: [{controls: {c: {min: 0}}, payoff: log(c)}]\nparameters: "
                       "{discount: 0.05}\nsolver: {step: 1}";
    const double s = 0.36 * 0.95, a = 0.36 / (1 - s), b = 1 / (1 - s) / (1 - 0.475);
    const double level = (log(1 - s) + 0.95 * (a * (log(s) - 0.1) + b * 0.01)) / 0.05;
    check_point(solve_when(game, "", 0.2, 0, 0), (1 - s) * exp(0.2) * pow(0.2, 0.36),
                a * log(0.2) + 0.2 * b + level, 1e-6);
}

/* Chosen so that V = -x^2 before the switch, and -2 x^2 - 1 after it: u = -x, and then -2 x. */
TEST(a_hazard_may_depend_on_the_state) {
    const char *game = "model:\n  constants: {late: 0}\n  states: {x: {min: -1, max: 2, rate: u}}\n"
                       "  players: [{controls: {u: {}}, payoff: '-u^2 + (1 - late) * (0.3 * x^2 * "
                       "(x^2 + 1) - 1.1 * x^2) - late * (4.2 * x^2 + 0.1)'}]\n"
                       "  regimes: {before: {switch: {after: 0.3 * x^2}}, after: {constants: "
                       "{late: 1}}}\nparameters: {discount: 0.1}";
    check_point(solve_when(game, "", 1.5, 0, 0), -1.5, -2.25, 1e-6);
    check_point(solve_when(game, "", 1.5, 0, 1), -3, -5.5, 1e-6);
}

TEST(the_box_makes_room_for_noise) {
    const Solution *calm = solve("nonlinear-decay", ""),
                   *noisy = solve("nonlinear-decay", "volatility=0.5 method=newton");
    assert_true(noisy->plan.box.upper[0] > 1.5 * calm->plan.box.upper[0]);
    /* No wider box can be solved, since emissions stop there, so nothing is claimed. */
    assert_int_equal(noisy->trust, TRUST_NONE);
    assert_true(isinf(noisy->by_source.largest[SOURCE_BOX]));
    assert_contains(noisy->advice, "the error from the box is unknown");
    assert_true(solve("nonlinear-decay", "volatility=0.5")->trust >= TRUST_ROUGH);
}

TEST(the_sweeps_refuse_by_name) {
    Error error;
    assert_null(
        solve_game(make_game("paper-2", "volatility=0.1"), &(Request){0}, &(Monitor){0}, &error));
    assert_contains(error.message, "value-iteration cannot take noise");
    assert_null(
        solve_game(make_game("paper-2", "end_time=1"), &(Request){0}, &(Monitor){0}, &error));
    assert_contains(error.message, "cannot take an end_time");
}

RUN_TESTS(CASE(the_course_games_are_met), CASE(a_nonlinear_game_with_proportional_noise),
          CASE(noise_near_zero_and_a_distant_end_give_the_plain_game),
          CASE(time_may_enter_the_formulas), CASE(a_discrete_end_is_backward_induction),
          CASE(shocks_are_averaged_over), CASE(a_hazard_may_depend_on_the_state),
          CASE(the_box_makes_room_for_noise), CASE(the_sweeps_refuse_by_name))
