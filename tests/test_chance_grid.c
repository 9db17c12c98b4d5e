/* `grid` with noise, shocks, regimes and an end, against closed forms and collocation. */
#include "support/cases.h"

static const Solution *solve_when(const char *source, const char *sets, double x, double time,
                                  int regime) {
    static Solution *last[2];
    static int turn;
    Error error;
    solution_release(last[turn ^= 1]);
    last[turn] = NULL;
    last[turn] = solve_game(
        make_game(source, sets),
        &(Request){(double[]){x, x}, 1, .skip_path = true, .time = time, .regime = regime},
        &(Monitor){.threads = 1}, &error);
    require(last[turn]);
    assert_string_equal(last[turn]->attempt.message, "");
    return last[turn];
}

/* Within the claim, which must itself be within the tolerance. */
static void check_point(const Solution *found, double control, double value, double tolerance) {
    assert_string_equal(found->plan.method->name, "grid");
    assert_close(found->points->control[0], control,
                 found->errors.control * fmax(fabs(control), found->size.control[0]));
    assert_close(found->points->value[0], value,
                 found->errors.welfare * fmax(fabs(value), found->size.value[0]));
    assert_close(found->error, 0, tolerance);
}

static void check_against_newton(const char *game, const char *sets, double x, double time,
                                 int regime, int cells, double tolerance) {
    char both[200];
    text_format(both, sizeof both, "%s method=newton", sets);
    const Point *smooth = solve_when(game, both, x, time, regime)->points;
    text_format(both, sizeof both, "%s method=grid cells=%d", sets, cells);
    check_point(solve_when(game, both, x, time, regime), smooth->control[0], smooth->value[0],
                tolerance);
}

/* With V = log(x) / m + constant, each takes m x, and a planner half of that for each. */
static const char FISHERY[] = "model:\n  states: {x: {min: 0.5, max: 4, rate: x * (1.5 - 0.5 * "
                              "log(x)) - c - d, noise: 0.3 * x}}\n"
                              "  players: [{controls: {c: {min: 0}}, payoff: log(c)}, {controls: "
                              "{d: {min: 0}}, payoff: log(d)}]\n"
                              "parameters: {discount: 0.1}\nsolver: {method: grid}";

TEST(noise_carries_two_players_beyond_the_typed_box) {
    check_point(solve_when(FISHERY, "", 2.5, 0, 0), 1.5,
                log(2.5) / 0.6 + (log(0.6) + (1.5 - 1.2 - 0.045) / 0.6) / 0.1, 5e-3);
}

TEST(a_planner_tells_each_player_its_value) {
    check_point(solve_when(FISHERY, "concept=cooperative", 2.5, 0, 0), 0.75,
                log(2.5) / 0.6 + (log(0.3) + (1.5 - 0.6 - 0.045) / 0.6) / 0.1, 5e-3);
}

/* Brock and Mirman: c = (1 - s) output. */
TEST(growth_with_shocks_on_a_box_from_zero) {
    const char *game = "model:\n  shocks: {f: {distribution: lognormal, mu: -0.1, sigma: 0.2}}\n"
                       "  states: {y: {min: 0, max: 2, rate: f * (y - c)^0.36 - y}}\n"
                       "  players: [{controls: {c: {min: 0, max: y}}, payoff: log(c)}]\n"
                       "parameters: {discount: 0.05}\nsolver: {method: grid, step: 1}";
    const double s = 0.36 * 0.95, a = 1 / (1 - s);
    check_point(solve_when(game, "", 0.7, 0, 0), (1 - s) * 0.7,
                a * log(0.7) + (log(1 - s) + 0.95 * a * (0.36 * log(s) - 0.1)) / 0.05, 5e-3);
}

/* Chosen so that V = -x^2 before the switch, and -2 x^2 - 1 after it. */
TEST(a_hazard_may_depend_on_the_state) {
    const char *game = "model:\n  constants: {late: 0}\n  states: {x: {min: -1, max: 2, rate: u}}\n"
                       "  players: [{controls: {u: {}}, payoff: '-u^2 + (1 - late) * (0.3 * x^2 * "
                       "(x^2 + 1) - 1.1 * x^2) - late * (4.2 * x^2 + 0.1)'}]\n"
                       "  regimes: {before: {switch: {after: 0.3 * x^2}}, after: {constants: "
                       "{late: 1}}}\nparameters: {discount: 0.1}\nsolver: {method: grid}";
    check_point(solve_when(game, "", 1.5, 0, 0), -1.5, -2.25, 1e-2);
    check_point(solve_when(game, "", 1.5, 0, 1), -3, -5.5, 1e-2);
}

static const char RIVALS[] =
    "model:\n  constants: {d: 1}\n  states: {x: {min: -2, max: 3, rate: u + v - x, noise: 0.3}}\n"
    "  players: [{controls: {u: {}}, payoff: u - u^2 / 2 - d * x^2, terminal: -x^2},"
    " {controls: {v: {}}, payoff: v - v^2 / 2 - x^2 / 2}]\n"
    "  regimes: {calm: {switch: {storm: 0.2 + 0.1 * u^2}}, storm: {constants: {d: 2}, switch: "
    "{calm: 0.5}}}\n"
    "parameters: {discount: 0.2, end_time: 2}";

TEST(noise_regimes_and_an_end_combine) {
    check_against_newton(RIVALS, "", 1, 0.5, 1, 100, 1e-2);
    check_against_newton(RIVALS, "concept=cooperative", 1, 0.5, 0, 160, 0.2);
}

TEST(a_planner_takes_steps_through_chance_to_an_end) {
    check_against_newton(RIVALS, "concept=cooperative step=0.5 end_time=1", 1, 0.5, 1, 100, 0.1);
}

TEST(two_regions_with_volatility) {
    check_against_newton("nonlinear-decay", "volatility=0.1 discount=0.3", 0.1, 0, 0, 48, 1e-3);
}

static const char CAKE[] = "model:\n  states: {x: {min: 0, max: 10, rate: -c}}\n"
                           "  players: [{controls: {c: {min: 0}}, payoff: log(c)}]\n"
                           "parameters: {discount: 0, end_time: 5}\nsimulation: {initial: 8}\n"
                           "solver: {method: grid}";

TEST(a_cake_is_eaten_evenly_up_to_the_end) {
    check_point(solve_when(CAKE, "", 6, 2, 0), 2, 3 * log(2), 0.1);
}

TEST(a_cake_is_eaten_evenly_in_periods) {
    check_point(solve_when(CAKE, "step=1", 6, 2, 0), 2, 3 * log(2), 0.02);
}

TEST(a_planner_shares_the_last_of_a_cake_evenly) {
    const Solution *found = solve_when("cake", "concept=cooperative end_time=2 step=1", 3.9, 0, 0);
    check_point(found, 1, 0.95 * log(0.95), 1e-3);
}

/* Reflected at 0, x is the size of a Brownian motion, whose discounted mean is known. */
TEST(a_wall_reflects_noise) {
    const char *game = "model:\n  states: {x: {min: 0, max: 2, rate: 0 * u, noise: 1, wall: min}}\n"
                       "  players: [{controls: {u: {}}, payoff: x - (u - 1)^2}]\n"
                       "parameters: {discount: 0.5}\nsolver: {method: grid}";
    check_point(solve_when(game, "", 0.5, 0, 0), 1, 1 + 2 * exp(-0.5), 5e-3);
}

/* Levhari and Mirman: each takes (1 - s) / (2 - s) of the stock, whatever the shock. */
TEST(a_fish_war_with_shocks) {
    const char *game = "model:\n  shocks: {f: {distribution: lognormal, mu: -0.1, sigma: 0.2}}\n"
                       "  states: {y: {min: 0, max: 2, rate: f * (y - c - d)^0.5 - y}}\n"
                       "  players: [{controls: {c: {min: 0}}, payoff: log(c)}, {controls: {d: "
                       "{min: 0}}, payoff: log(d)}]\n"
                       "parameters: {discount: 0.1}\nsolver: {method: grid, step: 1}";
    const double s = 0.5 * 0.9, a = 1 / (1 - s), share = (1 - s) / (2 - s);
    check_point(solve_when(game, "", 0.7, 0, 0), share * 0.7,
                a * log(0.7) + (log(share) + 0.9 * a * (0.5 * log(1 - 2 * share) - 0.1)) / 0.1,
                5e-3);
}

/* The figures are from a separate upwind code, extrapolated from 8,000 cells. */
TEST(auto_turns_to_the_grid_at_a_borrowing_limit) {
    const char *game =
        "model:\n  constants: {y: 0.1}\n  states: {a: {min: -0.15, max: 4, rate: y + 0.03 * a - c, "
        "wall: min}}\n"
        "  players: [{controls: {c: {min: 0}}, payoff: -1 / c}]\n"
        "  regimes: {low: {switch: {high: 1.2}}, high: {constants: {y: 0.2}, switch: {low: 1.2}}}\n"
        "parameters: {discount: 0.05}\nsimulation: {initial: 0}";
    check_point(solve_when(game, "", 0, 0, 0), 0.154134, -135.2054, 5e-3);
}

TEST(what_is_left_is_refused_by_name) {
    const char *game = "model:\n  shocks: {e: {distribution: normal, mu: 0, sigma: 1}, f: "
                       "{distribution: normal, mu: 0, sigma: 1}}\n"
                       "  states: {x: {min: -1, max: 1, rate: u + e + f - x, noise: 1}}\n"
                       "  players: [{controls: {u: {}}, payoff: -u^2 - x^4}]\n"
                       "parameters: {discount: 0.1}\nsolver: {method: grid, step: 1}";
    Error error;
    assert_null(solve_game(make_game(game, ""), &(Request){0}, &(Monitor){0}, &error));
    assert_contains(error.message, "at most 2 shocks with a density");
}

TEST(a_stock_that_is_used_up_at_the_end_needs_few_sample_steps) {
    const Solution *solution = solve(
        "model:\n  states: {x: {min: 0, max: 10, rate: -c, noise: 0.1 * x}}\n  players: "
        "[{controls: {c: {min: 0}}, payoff: log(c)}]\nparameters: {discount: 0.05, end_time: 5}",
        "paths=64");
    assert_true(solution->path.ensemble.steps < 2000);
    /* The owner eats x / a, where a is what an annuity until the end is worth. */
    assert_close(solution->path.control[0], 5 * 0.05 / -expm1(-0.25), 0.01);
}

RUN_TESTS(CASE(a_stock_that_is_used_up_at_the_end_needs_few_sample_steps),
          CASE(noise_carries_two_players_beyond_the_typed_box),
          CASE(a_planner_tells_each_player_its_value), CASE(growth_with_shocks_on_a_box_from_zero),
          CASE(a_hazard_may_depend_on_the_state), CASE(noise_regimes_and_an_end_combine),
          CASE(a_planner_takes_steps_through_chance_to_an_end), CASE(two_regions_with_volatility),
          CASE(a_cake_is_eaten_evenly_up_to_the_end), CASE(a_cake_is_eaten_evenly_in_periods),
          CASE(a_planner_shares_the_last_of_a_cake_evenly), CASE(a_wall_reflects_noise),
          CASE(a_fish_war_with_shocks), CASE(auto_turns_to_the_grid_at_a_borrowing_limit),
          CASE(what_is_left_is_refused_by_name))
