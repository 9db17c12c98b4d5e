/* Linear-quadratic games with an end, noise, shocks and regimes, against closed forms and
 * collocation. */
#include "method/method.h"
#include "support/cases.h"

/* Every state of the point is x. The last two solutions stay alive. */
static const Solution *attempt_when(const Game *game, double x, double time, int regime) {
    static Solution *ring[2];
    static int turn;
    double point[MAX_DIMS];
    Error error;
    for (int k = 0; k < MAX_DIMS; k++)
        point[k] = x;
    turn = !turn;
    solution_release(ring[turn]);
    ring[turn] =
        solve_game(game, &(Request){point, 1, .skip_path = true, .time = time, .regime = regime},
                   &(Monitor){.threads = 1}, &error);
    assert_string_equal(ring[turn] ? "" : error.message, "");
    require(ring[turn]);
    return ring[turn];
}

static const Solution *exactly(const char *source, const char *sets, double x, double time,
                               int regime) {
    const Solution *solution = attempt_when(make_game(source, sets), x, time, regime);
    assert_string_equal(solution->attempt.message, "");
    assert_string_equal(solution->plan.method->name, "exact");
    assert_int_equal(solution->trust, TRUST_EXACT);
    assert_close(solution->off_grid[0], 0, 1e-9);
    return solution;
}

static void check_point(const Solution *solution, double control, double value) {
    assert_close(solution->points->control[0], control, 1e-10 * (1 + fabs(control)));
    assert_close(solution->points->value[0], value, 1e-10 * (1 + fabs(value)));
}

static void check_alike(const Solution *a, const Solution *b, double tolerance) {
    for (int i = 0; i < a->game.players; i++) {
        assert_close(a->points->control[i], b->points->control[i], tolerance);
        assert_close(a->points->value[i], b->points->value[i],
                     tolerance * (1 + fabs(b->points->value[i])));
    }
}

static const char *refusal(const char *source, const char *sets) {
    return attempt_when(make_game(source, sets), 1, 0, 0)->attempt.message;
}

#define ALONE(state, player, rest)                                                                 \
    "model:\n  states: {x: {" state "}}\n  players: [{controls: {u: {}}, " player "}]\n" rest

TEST(the_course_games_are_exact) {
    static const char *const names[] = {"C1", "C2", "C5", "D1", "E1"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Solution *solution = meet_course_case(names[i], "", 1e-9);
        assert_int_equal(solution->trust, TRUST_EXACT);
        assert_int_equal(solution->warnings, 0);
        solution_release(solution);
    }
}

TEST(an_end_gives_the_hyperbolic_tangent_at_every_time) {
    const char *game = ALONE("rate: u, noise: 0.5", "payoff: -x^2 - u^2",
                             "parameters: {discount: 0, end_time: 3}");
    for (int i = 0; i <= 7; i++) {
        const double left = 3 - 3 * i / 7.0;
        check_point(exactly(game, "", 2, 3 - left, 0), -2 * tanh(left),
                    -4 * tanh(left) - 0.25 * log(cosh(left)));
    }
}

/* V = -p x^2, where 1 / p = 1 + the integral of exp(-t) over what is left. */
TEST(coefficients_may_depend_on_time) {
    const char *game = ALONE("rate: u", "payoff: -exp(t) * u^2, terminal: -x^2",
                             "parameters: {discount: 0, end_time: 2}");
    const double p = 1 / (1 + exp(-0.7) - exp(-2));
    check_point(exactly(game, "", 3, 0.7, 0), -3 * p * exp(-0.7), -9 * p);
    /* With k periods left, 1 / p = 1 + the sum of exp(-t). */
    const double q = 1 / (1 + exp(-1));
    check_point(exactly(game, "step=1", 3, 1, 0), -3 * q * exp(-1), -9 * q);
    check_point(exactly(game, "step=1", 3, 0, 0), -3 / (2 + exp(-1)), -9 / (2 + exp(-1)));
}

/* V = -p x^2, with 0.1 p = 1 + 0.25 p - p^2, and then 0.1 p = 1 - p^2 / (1 + 0.25 p). */
TEST(noise_may_grow_with_the_state_or_the_control) {
    const char *game =
        ALONE("rate: u, noise: 0.5 * x", "payoff: -x^2 - u^2", "parameters: {discount: 0.1}");
    double p = (0.15 + sqrt(0.15 * 0.15 + 4)) / 2;
    check_point(exactly(game, "", 2, 0, 0), -2 * p, -4 * p);
    p = (0.15 + sqrt(0.15 * 0.15 + 4 * 1.025)) / 2.05;
    check_point(exactly(game, "model.states.x.noise=0.5*u", 2, 0, 0), -2 * p / (1 + 0.25 * p),
                -4 * p);
}

/* Brainard: x' = x + b u, where only the first two moments of b matter. */
TEST(a_shock_may_multiply_the_control) {
    static const char *const games[] = {
        ALONE("rate: b * u", "payoff: -x^2 - u^2",
              "  shocks: {b: {distribution: lognormal, mu: 0, sigma: 0.5}}"),
        ALONE("rate: exp(e) * u", "payoff: -x^2 - u^2",
              "  shocks: {e: {distribution: normal, mu: 0, sigma: 0.5}}")};
    const double mean = exp(0.125), square = exp(0.5);
    double p = 0;
    for (int i = 0; i < 400; i++)
        p = 1 + 0.9 * p - pow(0.9 * p * mean, 2) / (1 + 0.9 * p * square);
    for (int i = 0; i < COUNT_OF(games); i++) {
        const Solution *solution =
            attempt_when(make_game(games[i], "step=1 discount=0.1"), 2, 0, 0);
        check_point(solution, -1.8 * p * mean / (1 + 0.9 * p * square), -4 * p);
        assert_true(solution->error <= i * 1e-8);
    }
}

/* Hall: with delta (1 + r) = 1, one consumes the interest and the mean income. */
TEST(a_debt_is_repaid_under_shocks_too) {
    const char *game = ALONE("rate: 0.25 * x + y - u", "payoff: -(u - 5)^2",
                             "  shocks: {y: {distribution: uniform, min: 0, max: 2}}");
    assert_close(exactly(game, "step=1 discount=0.2", 2, 0, 0)->points->control[0], 1.5, 1e-10);
}

static const char MIXED[] =
    "model:\n  constants: {k: 0.5, d: 1}\n"
    "  states: {x: {min: -3, max: 4, rate: u + v - k * x, noise: 0.2 + 0.1 * x}}\n  players:\n"
    "    - {controls: {u: {}}, payoff: u - u^2 - d * x^2 + 0.2 * u * v}\n"
    "    - {controls: {v: {}}, payoff: -v^2 - (x - 1)^2 / 2}\n"
    "  regimes: {calm: {switch: {storm: 0.3}}, storm: {constants: {k: 0.2}, switch: {calm: 0.4, "
    "ruin: 0.1}},"
    " ruin: {constants: {d: 2}}}\nparameters: {discount: 0.1}\nsimulation: {initial: 1}";

TEST(every_combination_agrees_with_collocation) {
    for (int i = 0; i < 8; i++) {
        char sets[256];
        const double time = i & 1 ? 0.5 : 0;
        text_format(sets, sizeof sets, "%s step=%s concept=%s",
                    i & 1
                        ? "end_time=1.5 model.players.1.terminal=-d*x^2 model.players.2.terminal=x"
                        : "discount=0.1",
                    i & 2 ? "0.5" : "0", i & 4 ? "cooperative" : "feedback");
        const Solution *exact = exactly(MIXED, sets, 1.5, time, i % 3);
        text_append(sets, sizeof sets, " method=newton degree=4");
        check_alike(exact, attempt_when(make_game(MIXED, sets), 1.5, time, i % 3), 1e-5);
    }
}

TEST(faint_noise_and_a_distant_end_give_the_plain_pollution_game) {
    static const char *const plays[] = {"concept=feedback", "concept=cooperative", "concept=myopic",
                                        "step=0.25"};
    for (int i = 0; i < 2 * COUNT_OF(plays); i++) {
        char sets[128];
        text_format(sets, sizeof sets, "discount=0.3 %s", plays[i / 2]);
        const Solution *plain = attempt_when(make_chain(3, false, sets), 0.1, 0, 0);
        text_append(sets, sizeof sets, i % 2 ? " end_time=100" : " volatility=1e-6");
        const Solution *other = attempt_when(make_chain(3, false, sets), 0.1, 0, 0);
        assert_int_equal(other->trust, TRUST_EXACT);
        check_alike(plain, other, 1e-9);
    }
}

/* Additive noise changes no rule. */
TEST(a_stiff_game_settles_in_few_steps) {
    const char *game =
        "model:\n  states: {x: {rate: 2000 * (y - x)}, y: {rate: u + v - 0.01 * y}}\n"
        "  players: [{controls: {u: {}}, payoff: -100 * u^2 - (x - 1)^2}, "
        "{controls: {v: {}}, payoff: -100 * v^2 - x^2}]\nparameters: {discount: 0.01}";
    const double control = attempt_when(make_game(game, ""), 2, 0, 0)->points->control[0];
    const Solution *noisy = exactly(game, "model.states.x.noise=0.1", 2, 0, 0);
    assert_close(noisy->points->control[0], control, 1e-10);
    assert_true(noisy->attempt.iterations < 5000);
}

TEST(a_little_noise_leaves_the_pollution_game_exact) {
    const Solution *exact = attempt_when(make_chain(2, false, "volatility=0.05"), 0.1, 0, 0);
    assert_int_equal(exact->trust, TRUST_EXACT);
    assert_int_equal(exact->warnings, 0);
}

TEST(a_large_game_says_that_it_keeps_no_later_values) {
    const Solution *solution =
        attempt_when(make_chain(26, true, "volatility=0.02 end_time=0.2"), 0.1, 0.1, 0);
    assert_int_equal(solution->trust, TRUST_EXACT);
    assert_true(isfinite(solution->welfare[0]) && solution->points->control[0] > 0);
    assert_contains(solution->warning[0], "values at time 0 only");
}

/* At rest u is normal about 0, so its bound of 0.5 is some way off. */
TEST(chance_may_take_a_rule_past_its_bound) {
    const char *game = "model:\n  states: {x: {min: -3, max: 3, rate: u, noise: 0.2}}\n"
                       "  players: [{controls: {u: {max: 0.5}}, payoff: -x^2 - u^2}]\n"
                       "parameters: {discount: 0.001}\nsimulation: {initial: 0}";
    const Solution *solution = attempt_when(make_game(game, ""), 0, 0, 0);
    assert_close(solution->error / (erfc(2.5) / 2), 1, 0.05);
    assert_contains(solution->warning[0], "ignore the bounds of u");
    solution = attempt_when(make_game(game, "model.states.x.noise=0.5 discount=0.1"), 0, 0, 0);
    assert_string_not_equal(solution->plan.method->name, "exact");
    solution = exactly(ALONE("min: 0, max: 2, rate: u, noise: 1", "payoff: -(x - 1)^2 - u^2", ""),
                       "discount=0.1", 1, 0, 0);
    assert_contains(solution->warning[0], "without the wall of x");
}

TEST(games_without_an_equilibrium_say_why) {
    /* V = tan(time left) x^2 */
    const char *escaping =
        ALONE("rate: u", "payoff: x^2 - u^2", "parameters: {discount: 0, end_time: 1.5}");
    check_point(exactly(escaping, "", 1, 0, 0), tan(1.5), tan(1.5));
    assert_contains(refusal(escaping, "end_time=2"), "infinite with more than 1.5708 left");
    assert_contains(refusal(escaping, "end_time=4 step=1"), "no equilibrium for so long a game");
    const char *wild = ALONE("rate: x + u, noise: 2 * u", "payoff: -x^2 - u^2", "");
    assert_contains(refusal(wild, ""), "weaken the noise");
    assert_contains(refusal(wild, "model.states.x.noise=1 discount=0"),
                    "parameters.discount above 0");
}

RUN_TESTS(CASE(the_course_games_are_exact), CASE(an_end_gives_the_hyperbolic_tangent_at_every_time),
          CASE(coefficients_may_depend_on_time), CASE(noise_may_grow_with_the_state_or_the_control),
          CASE(a_shock_may_multiply_the_control), CASE(a_debt_is_repaid_under_shocks_too),
          CASE(every_combination_agrees_with_collocation),
          CASE(faint_noise_and_a_distant_end_give_the_plain_pollution_game),
          CASE(a_stiff_game_settles_in_few_steps),
          CASE(a_little_noise_leaves_the_pollution_game_exact),
          CASE(a_large_game_says_that_it_keeps_no_later_values),
          CASE(chance_may_take_a_rule_past_its_bound), CASE(games_without_an_equilibrium_say_why))
