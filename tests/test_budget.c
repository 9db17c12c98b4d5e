/* Each source of error is measured, named and tightened. The figures are closed forms. */
#include "method/collocation/sources.h"
#include "support/process.h"

static void check_figures(const Solution *solution, double control, double value) {
    assert_true(solution->trust >= TRUST_GOOD);
    assert_close(solution->points->control[0] / control, 1,
                 fmax(3 * solution->errors.control, 1e-8));
    assert_close(solution->points->value[0] / value, 1, fmax(3 * solution->errors.welfare, 1e-8));
}

static const Solution *solve_from(const char *game, const char *sets, double x) {
    char all[200];
    text_format(all, sizeof all, "paths=8 initial=%.17g %s", x, sets);
    return solve_at(make_game(game, all), &x);
}

/* With utility c^-2 / -2 and returns R, the share 1 - (0.9 E R^-2)^(1/3) is consumed. */
TEST(several_shocks_get_a_quadrature_of_their_own) {
    static const char game[] =
        "model:\n  shocks: {a: {distribution: lognormal, mu: 0, sigma: 0.2},\n"
        "    b: {distribution: lognormal, mu: 0, sigma: 0.2}, d: {distribution: lognormal, mu: 0, "
        "sigma: 0.1}}\n"
        "  states: {x: {min: 0.5, max: 4, next: 1.1 * a * b * d * (x - c)}}\n"
        "  players: [{controls: [c], payoff: c^(-2) / (-2)}]\nparameters: {discount_factor: 0.9}";
    const double share = 1 - cbrt(0.9 * exp(2 * 0.09) / 1.21);
    const Solution *solution = solve_from(game, "", 1);
    check_figures(solution, share, -0.5 / pow(share, 3));
    assert_true(solution->by_source.largest[SOURCE_QUADRATURE] > 0);
    assert_true(isnan(solution->by_source.largest[SOURCE_TIME_STEP]));
}

/* V = A log(k) + B, and the shock's mean logarithm is 0.3 sqrt(2 / pi). */
TEST(a_corner_in_a_shock_is_integrated_across) {
    static const char game[] =
        "model:\n  shocks: {s: {distribution: normal, mu: 0, sigma: 0.3}}\n"
        "  states: {k: {min: 0.05, max: 3, next: (k - c)^0.3 * exp(abs(s))}}\n"
        "  players: [{controls: [c], payoff: log(c)}]\nparameters: {discount_factor: 0.9}";
    const double mean = 0.3 * sqrt(2 / M_PI);
    check_figures(solve_from(game, "", 1), 0.73,
                  (log(0.73) + 0.9 / 0.73 * (0.3 * log(0.27) + mean)) / 0.1);
}

/* In sqrt(x) the game is linear, with the slopes 1/7 in the slump and 73/70 in the boom. */
TEST(a_face_that_only_a_later_regime_reaches_is_felt) {
    static const char game[] =
        "model:\n  constants: {m: 0.5}\n  states: {x: {min: 3, max: 5, rate: 2 * sqrt(x) * u - 0.4 "
        "* x}}\n"
        "  players: [{controls: {u: {min: 0}}, payoff: m * sqrt(x) - 0.5 * u - u^2 / 2}]\n"
        "  regimes: {boom: {switch: {slump: 0.15}}, slump: {constants: {m: 0.05}}}\n"
        "parameters: {discount: 0.15}";
    const double slope = 73.0 / 70, control = slope - 0.5,
                 value = 2 * slope + control * control / 0.6;
    check_figures(solve_from(game, "", 4), control, value);
    const Solution *lattice = solve_from(game, "method=grid", 4);
    assert_close(lattice->points->value[0] / value, 1, 3 * lattice->errors.welfare);
}

/* Much of the welfare comes from rare paths with a tiny stock, and no lattice holds them. */
TEST(a_slow_spender_is_solved_or_owned_up_to) {
    static const char game[] =
        "model:\n  states: {x: {min: 1, max: 10, rate: 0.05 * x - c, noise: 0.2 * x}}\n"
        "  players: [{controls: {c: {min: 0}}, payoff: c^(-2) / (-2)}]\nparameters: {discount: "
        "0.05}";
    check_figures(solve_from(game, "", 5), 0.05, -20000);
    const Solution *lattice = solve_from(game, "method=grid", 5);
    assert_true(lattice->trust == TRUST_NONE ||
                fabs(lattice->welfare[0] / 20000 + 1) <= 3 * lattice->errors.welfare);
}

TEST(mertons_problem_is_the_same_on_any_box) {
    static const char *const boxes[] = {"min: 1, max: 10", "min: 0, max: 10", "min: 0.1, max: 1000",
                                        "min: 4.9, max: 5.1"};
    const double share = (0.1 + 2 * (0.02 + 0.04 * 0.04 / (6 * 0.0625))) / 3;
    for (int i = 0; i < COUNT_OF(boxes); i++) {
        char game[400];
        text_format(
            game, sizeof game,
            "model:\n  states: {x: {%s, rate: 0.02 * x + 0.04 * p * x - c, noise: 0.25 * p * x}}\n"
            "  players: [{controls: {c: {min: 0}, p: {}}, payoff: c^(-2) / (-2)}]\nparameters: "
            "{discount: 0.1}",
            boxes[i]);
        check_figures(solve_from(game, "", 5), 5 * share, -0.5 / (25 * pow(share, 3)));
    }
}

/* The share 1 - sqrt(0.95 / R) is consumed, so the bound is slack. */
TEST(a_slack_bound_changes_nothing) {
    static const double returns[] = {1.03, 1.08};
    for (int i = 0; i < COUNT_OF(returns); i++) {
        char game[300];
        text_format(game, sizeof game,
                    "model:\n  states: {w: {min: 0, max: 100, next: %g * (w - c)}}\n"
                    "  players: [{controls: {c: {min: 0, max: w}}, payoff: -1 / c}]\nparameters: "
                    "{discount_factor: 0.95}",
                    returns[i]);
        const double share = 1 - sqrt(0.95 / returns[i]);
        const Solution *smooth = solve_from(game, "", 10),
                       *lattice = solve_from(game, "method=grid", 10);
        check_figures(smooth, 10 * share, -0.1 / (share * share));
        assert_true(smooth->error < 1e-7);
        assert_close(lattice->points->control[0] / (10 * share), 1, 3 * lattice->errors.control);
    }
}

/* With utility -1 / c, consumption falls at half the discount. */
TEST(a_cake_runs_out_at_the_end) {
    static const char game[] = "model:\n  states: {x: {min: 0.5, max: 2, rate: -c}}\n"
                               "  players: [{controls: {c: {min: 0}}, payoff: -1 / c}]\n"
                               "parameters: {discount: 0.05, end_time: 5}";
    const double first = 0.025 / -expm1(-0.125);
    const Solution *solution = solve_from(game, "", 1);
    check_figures(solution, first, -1 / (first * first));
    assert_close(solution->end_state[0], 0, 1e-6);
    assert_true(solution->by_source.largest[SOURCE_TIME_STEP] > 0);
}

#define HOUSEHOLD(box, wage)                                                                       \
    "model:\n  states: {x: {" box ", max: 12, rate: 0.05 * x + " wage " - c}}\n"                   \
    "  players: [{controls: {c: {min: 0.5}}, payoff: 4 * (c - 0.5)^0.25, terminal: 4 * x^0.25}]\n" \
    "parameters: {discount: 0.15, end_time: 10}"

/* Wealth and the wage's present value, less subsistence, are spread over an annuity. */
static double household_spending(double wage, double x) {
    const double rate = (0.15 - 0.25 * 0.05) / 0.75,
                 annuity = exp(-10 * rate) - expm1(-10 * rate) / rate;
    return 0.5 + (x - (wage - 0.5) * expm1(-0.5) / 0.05) / annuity;
}

/* For ever it would have to keep 6, but not for ten years. */
TEST(an_end_lifts_the_natural_limit_of_borrowing) {
    const Solution *solution = solve_from(HOUSEHOLD("min: 0.2", "0.2"), "", 10);
    assert_true(solution->trust >= TRUST_ROUGH);
    assert_close(solution->points->control[0] / household_spending(0.2, 10), 1,
                 3 * solution->errors.control);
}

/* It would borrow against its wage, which no box below the terminal payoff's end can show. */
TEST(a_floor_that_binds_too_early_is_owned_up_to) {
    const Solution *free = solve_from(HOUSEHOLD("min: 0.2", "1.5"), "", 0.5),
                   *walled = solve_from(HOUSEHOLD("min: 0, wall: min", "1.5"), "", 0.5);
    assert_close(free->points->control[0] / household_spending(1.5, 0.5), 1, free->errors.control);
    assert_contains(free->advice, "the box limits it");
    assert_contains(free->warning[0], "x is held at 0");
    assert_true(walled->trust >= TRUST_ROUGH);
}

TEST(a_wild_second_answer_does_not_vouch_for_the_first) {
    const Trial poor = {.off_grid.worst = 0.9}, wild = {.off_grid.worst = INFINITY};
    assert_true(SERIES_SOURCE.ratio(&poor, &wild) > 0.5);
}

/* If a storm lasted, wealth would fall for ever; but in all regimes c has the slope r. */
TEST(a_point_under_chance_needs_no_calm_path) {
    static const char game[] =
        "model:\n  constants: {y: 2.64}\n"
        "  states: {x: {min: 2, max: 4, rate: 0.0623 * x + y - c, noise: 0.326}}\n"
        "  players: [{controls: [c], payoff: -exp(-0.889 * c)}]\n"
        "  regimes: {calm: {switch: {storm: 0.404}}, storm: {constants: {y: 2.01}, switch: {calm: "
        "0.172}}}\nparameters: {discount: 0.0879}";
    Error error;
    const Request request = {
        .points = (const double[]){2.5, 3.5}, .point_count = 2, .regime = 1, .skip_path = true};
    Solution *solution =
        solve_game(make_game(game, "method=grid initial=3"), &request, &(Monitor){0}, &error);
    require(solution);
    assert_close(solution->points[1].control[0] - solution->points[0].control[0], 0.0623, 1e-3);
    solution_release(solution);
}

/* The interest is consumed, and V = -10 exp(-x / 10) at all times. */
TEST(a_box_that_is_far_too_wide_is_narrowed) {
    static const char game[] =
        "model:\n  states: {x: {min: -170, max: 180, rate: 0.1 * x - c}}\n"
        "  players: [{controls: {c: {}}, payoff: -exp(-c), terminal: -10 * exp(-0.1 * x)}]\n"
        "parameters: {discount: 0.1, end_time: 2}";
    check_figures(solve_from(game, "", 3), 0.3, -10 * exp(-0.3));
}

TEST(the_advice_names_the_source_that_limits) {
    assert_contains(solve("nonlinear-decay", "degree=2")->advice,
                    "the grid limits it: raise solver.degree");
    const Solution *loose = solve("nonlinear-decay", "tolerance=0.1");
    assert_contains(loose->advice, "the tolerance limits it: lower solver.tolerance");
    assert_close(loose->by_source.largest[SOURCE_TOLERANCE], loose->error, 0);
}

TEST(more_digits_are_advised_only_where_they_help) {
    const Solution *rough = solve("map-12", "");
    assert_contains(rough->advice, "set solver.digits to 3");
    assert_true(solution_meets_demand(solve("map-12", "digits=3")));
    assert_lacks(solve("stops-emitting", "")->advice, "solver.digits");
}

TEST(auto_is_never_advised_under_auto) {
    Error error;
    const Game *game = make_game("middle", "reaction=1 volatility=0.1 step=0.1 cells=12");
    assert_null(solve_game(game, &(Request){0}, &(Monitor){0}, &error));
    assert_contains(error.message, "at most 2 shocks");
    assert_lacks(error.message, "auto");
}

TEST(welfare_is_judged_against_its_own_size) {
    const Solution *solution = solve("map-12", "level=2");
    assert_close(solution->size.value[0], solution->welfare[0], 0);
}

TEST(json_has_each_source_and_the_typed_tolerance) {
    enter_scratch_folder();
    assert_run(shell("chebnash solve shallow-lake --set tolerance=1e-9 --format json | jq -c "
                     "'[.settings.tolerance == 1e-9, (.errors_by_source | keys), "
                     "(.errors_by_source | [.[]] | max) == .estimated_error]'"),
               0, "[true,[\"box\",\"grid\",\"time_step\",\"tolerance\"],true]", "");
    assert_true(solve("shallow-lake", "tolerance=1e-9")->residual[0] <= 1e-9);
}

RUN_TESTS(CASE(several_shocks_get_a_quadrature_of_their_own),
          CASE(a_corner_in_a_shock_is_integrated_across),
          CASE(a_face_that_only_a_later_regime_reaches_is_felt),
          CASE(a_slow_spender_is_solved_or_owned_up_to),
          CASE(mertons_problem_is_the_same_on_any_box), CASE(a_slack_bound_changes_nothing),
          CASE(a_cake_runs_out_at_the_end), CASE(an_end_lifts_the_natural_limit_of_borrowing),
          CASE(a_floor_that_binds_too_early_is_owned_up_to),
          CASE(a_wild_second_answer_does_not_vouch_for_the_first),
          CASE(a_point_under_chance_needs_no_calm_path),
          CASE(a_box_that_is_far_too_wide_is_narrowed),
          CASE(the_advice_names_the_source_that_limits),
          CASE(more_digits_are_advised_only_where_they_help),
          CASE(auto_is_never_advised_under_auto), CASE(welfare_is_judged_against_its_own_size),
          CASE(json_has_each_source_and_the_typed_tolerance))
