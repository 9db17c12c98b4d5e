/* The accuracy on show, and verification. */
#include "analysis/verify.h"
#include "support/families.h"

static const double POINT[] = {0.05, 0.2, 0.1, 0.15};

/* Each error is relative to its quantity's scale, as the manual defines it. */
static double true_error(const Solution *found, const Solution *truth) {
    const Model *model = truth->model;
    double error = 0;
    for (int r = 0; r < model->states; r++) {
        error = worse(error, fabs(found->steady_state[r] / truth->steady_state[r] - 1));
        error = worse(error, fabs(found->points->control[r] - truth->points->control[r]) /
                                 model->control_scale[r]);
        error = worse(error, fabs(found->welfare[r] - truth->welfare[r]) * model->discount /
                                 model->payoff_scale[r]);
    }
    return error;
}

static void check_claim(const Game *game, const Solution *truth) {
    const Solution *found = solve_at(game, POINT);
    const int digits = solution_digits(found);
    assert_true(digits <= MAX_DIGITS);
    if (digits > 0)
        assert_close(true_error(found, truth), 0, pow(10, -digits));
    assert_true(digits >= FEWEST_GOOD_DIGITS || strstr(found->warning[0], "the answer"));
}

TEST(claims_are_not_optimistic_where_the_exact_answer_is_known) {
    static const char *const settings[] = {
        "method=newton",
        "method=newton degree=8 stock_max=1",
        "method=newton degree=4 stock_max=1",
        "method=newton degree=8 stock_max=5",
        "method=sparse level=3 stock_max=1",
        "method=newton degree=12 stock_max=0.8",
        "method=value-iteration degree=4 tolerance=1e-3",
        "method=spline degree=4 stock_max=1",
        "method=value-iteration degree=4 stop=paper tolerance=1e-6"};
    for (int players = 2; players <= 3; players++) {
        for (int i = 0; i < COUNT_OF(settings); i++) {
            Game *game = make_chain(players, false, settings[i]);
            game_set_all(game, SETTING_STEP, 0.01);
            /* Too small to matter, but the solver now has no exact answer to consult. */
            game_set_all(game, SETTING_REACTION, 1e-14);
            check_claim(game, solve_at(make_chain(players, false, "step=0.01"), POINT));
        }
    }
}

TEST(claims_are_not_optimistic_on_smooth_games) {
    for (int coarseness = 2; coarseness <= 6; coarseness++) {
        Game *tensor = make_chain(2, false, "reaction=1.5"),
             *sparse = make_chain(4, false, "reaction=0.5 method=sparse");
        game_set_all(tensor, SETTING_DEGREE, coarseness);
        check_claim(tensor, solve_at(make_chain(2, false, "reaction=1.5 degree=16"), POINT));
        game_set_all(sparse, SETTING_LEVEL, coarseness);
        if (coarseness <= 4)
            check_claim(sparse, solve_at(make_chain(4, false, "reaction=0.5 degree=8"), POINT));
    }
}

/* bench/claims.c does the same on many more. */
TEST(claims_hold_on_games_with_closed_forms) {
    for (int family = 0; family < FAMILIES; family++) {
        for (uint64_t seed = 0; seed < 6; seed++) {
            KnownGame known;
            known_game(family, seed, &known);
            Solution *solution = known_game_solve(&known);
            require(solution);
            assert_true(claims_hold(solution->errors, known_game_errors(&known, solution)));
            assert_int_equal(solution->trust, TRUST_GOOD);
            solution_release(solution);
        }
    }
}

/* Their stocks are typed with a shift, and the characteristics rest far below the typed box. */
TEST(a_box_is_widened_towards_a_shifted_end) {
    static const int games[][2] = {{4, 1083}, {2, 1027}};
    for (int i = 0; i < COUNT_OF(games); i++) {
        KnownGame known;
        known_game(games[i][0], (uint64_t)games[i][1], &known);
        Solution *solution = known_game_solve(&known);
        require(solution);
        assert_int_equal(solution->trust, TRUST_GOOD);
        assert_true(claims_hold(solution->errors, known_game_errors(&known, solution)));
        solution_release(solution);
    }
}

/* Wealth has no floor, so characteristics leave every box, and each box has its own solution. */
TEST(a_box_that_leaks_has_an_unknown_error) {
    const Solution *solution =
        solve("model:\n  states: {x: {min: 0.5, max: 15, rate: 0.13 * x + 1.3 - c - d}}\n"
              "  players: [{controls: {c: {}}, payoff: -exp(-1.3 * c)}, {controls: {d: {}}, "
              "payoff: -exp(-1.3 * d)}]",
              "discount=0.056 initial=7.5");
    assert_int_equal(solution->trust, TRUST_NONE);
    assert_true(isinf(solution->by_source.largest[SOURCE_BOX]));
    assert_contains(solution->advice, "the error from the box is unknown");
}

static const char FISH_WAR[] =
    "model:\n  states: {x: {min: 0.01566, max: 0.2475, rate: (x - c1 - c2)^0.78 - x}}\n"
    "  players:\n    - {controls: {c1: {min: 0.01 * x, max: 0.49 * x}}, payoff: log(c1)}\n"
    "    - {controls: {c2: {min: 0.01 * x, max: 0.49 * x}}, payoff: log(c2)}\n"
    "parameters: {discount: 0.026}\nsolver: {step: 1}\nsimulation: {initial: 0.1935}";

/* Each fleet takes 0.6 x. The equations fix that only on a box that reaches from 0.2 to 2.2. */
static const char FISHERY[] =
    "model:\n  states: {x: {min: 0.4, max: 1, rate: x * (1 - 0.5 * log(x)) - c1 - c2}}\n"
    "  players: [{controls: {c1: {min: 0}}, payoff: log(c1)}, {controls: {c2: {min: 0}}, payoff: "
    "log(c2)}]\n"
    "parameters: {discount: 0.1}";

TEST(a_tiny_residual_is_no_proof) {
    static const char *const settings[] = {"", "degree=6", "degree=12", "degree=26", "degree=38"};
    const double s = 0.78 * 0.974, rest[] = {pow(s / (2 - s), 0.78 / 0.22), exp(-0.4)};
    for (int i = 0; i < 2 * COUNT_OF(settings); i++) {
        const Solution *solution =
            attempt_solve(make_game(i % 2 ? FISHERY : FISH_WAR, settings[i / 2]), NULL, 1);
        require(i > 1 || solution->error < 1e-8);
        if (solution_converged(solution))
            assert_close(solution->steady_state[0] / rest[i % 2], 1,
                         fmax(1e-8, solution->errors.steady_state));
    }
}

/* With V = -x^2 - x^4 / 2, the rule is -x - x^3. */
TEST(a_small_discount_does_not_spoil_welfare) {
    const Solution *solution = solve("model:\n  states: {x: {min: -3, max: 3, rate: u}}\n"
                                     "  players: [{controls: {u: {}}, payoff: -u^2 - (x + x^3)^2}]",
                                     "discount=1e-8 initial=1");
    assert_close(solution->welfare[0], -1.5, 1e-6);
}

TEST(a_constant_that_nothing_uses_is_pointed_out) {
    const Solution *solution = solve("model:\n  constants: {rho: 0.05}\n  states: {k: {min: 1, "
                                     "max: 5, rate: 0.5 * k^0.3 - 0.05 * k - c}}\n"
                                     "  players: [{controls: {c: {min: 0}}, payoff: -1 / c}]",
                                     "");
    assert_close(solution->steady_state[0], pow(0.15 / 0.06, 1 / 0.7), 1e-7);
    assert_contains(solution->warning[0], "0.01");
    assert_contains(solution->warning[solution->warnings - 1], "rho");
}

TEST(auto_refines_while_that_helps) {
    const Solution *ramsey =
        solve("model:\n  states: {k: {min: 0.05, max: 40, rate: k^0.3 - 0.05 * k - c}}\n"
              "  players: [{controls: {c: {min: 0}}, payoff: -1 / c}]",
              "discount=0.05");
    assert_true(solution_digits(ramsey) >= 7);
    assert_close(ramsey->steady_state[0], pow(3, 1 / 0.7), 1e-7);
}

TEST(digits_can_be_demanded) {
    const Solution *quick = solve_at(make_chain(8, false, "reaction=2 tolerance=1e-3"), NULL);
    const Solution *fine =
        solve_at(make_chain(3, false, "reaction=2 tolerance=1e-3 digits=8"), NULL);
    assert_true(solution_digits(quick) < 8);
    assert_true(solution_meets_demand(fine) && !*fine->advice);
    assert_close(fine->steady_state[0],
                 solve_at(make_chain(3, false, "reaction=2 degree=16"), NULL)->steady_state[0],
                 1e-8);
    const Solution *held = solve("nonlinear-decay", "degree=3 digits=8");
    assert_false(solution_meets_demand(held));
    assert_contains(held->advice, "solver.degree");
}

TEST(one_bad_point_does_not_fail_the_rest) {
    const Game *game = make_game(
        "model:\n  states: {x: {min: -1, max: 1, rate: v}, v: {min: -1, max: 1, rate: u}}\n"
        "  players: [{controls: {u: {}}, payoff: -(x^2 + v^2 + u^2)}]",
        "method=newton degree=2 discount=1e-8");
    Error error;
    Solution *solution =
        solve_game(game, &(Request){(double[]){0.9, 0.9, 0.5, 0}, 2}, &(Monitor){0}, &error);
    require(solution_converged(solution));
    assert_true(isnan(solution->points[0].control[0]));
    assert_contains(solution->warning[0], "x = 0.9, v = 0.9");
    assert_close(solution->points[1].control[0], -0.5, 1e-6);
    solution_release(solution);
}

static Verification verify(const char *source, const char *sets) {
    Verification verification;
    Error error;
    require(verify_solution(solve(source, sets), &(Monitor){.threads = 1}, &verification, &error));
    return verification;
}

TEST(nobody_gains_by_leaving_an_exact_solution) {
    static const char *const cases[][2] = {
        {"commons", ""},
        {"middle", "step=0.001"},
        {"middle", "step=0.2"},
        {"downwind", "discount=1"},
        {"coalition", "initial=0.4"},
        {"commons", "borders=100"},
        {"commons", "borders=1e4"},
        {"commons", "decay=0"},
        {"commons", "benefit=1000"},
        {"commons", "discount=1e-4"},
        {"treaty", "concept=cooperative"},
        {"middle", "concept=open-loop"},
        {"commons", "concept=open-loop discount=1 step=0.1"},
        {"nonlinear-decay", ""},
        {"nonlinear-decay", "concept=open-loop"},
        {"fish-war", ""},
        {"duopoly", ""},
        {"sticky-prices", "concept=cooperative model.states.p.max=9"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Verification verification = verify(cases[i][0], cases[i][1]);
        assert_true(verification.passed);
        assert_close(fmax(verification.gain[0], verification.gain[1]), 0, 1e-7);
    }
}

/* Alone, a myopic player's best deviation is simply the optimal rule. */
TEST(the_gain_found_is_the_gain_there_is) {
    static const char *const settings[] = {"", "discount=0.5", "step=0.1", "damage=3 initial=0.1"};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        char myopic[64];
        text_format(myopic, sizeof myopic, "concept=myopic %s", settings[i]);
        const Solution *best = solve("players: 1", settings[i]);
        const double gain = (best->welfare[0] - solve("players: 1", myopic)->welfare[0]) *
                            best->model->discount / 0.125;
        assert_close(verify("players: 1", myopic).gain[0] / gain, 1, 0.02);
    }
}

TEST(the_papers_stopping_rule_fails_verification) {
    const Solution *solution =
        solve_at(make_game("paper-2", "stop=paper tolerance=1e-4"), (double[]){0, 0});
    assert_true(solution->points->control[0] > 0.4); /* the answer is 0.328 */
    assert_string_equal(solution_accuracy(solution).text, "no reliable digits");
    const Verification verification = verify("paper-2", "stop=paper tolerance=1e-4");
    assert_false(verification.passed);
    assert_true(verification.gain[0] > 10 * GAIN_THRESHOLD);
}

TEST(a_kink_shows_in_the_degree_sensitivity) {
    const Verification kinked = verify("stops-emitting", "");
    assert_true(kinked.passed && kinked.sensitivity > 1e-4);
    assert_close(verify("nonlinear-decay", "").sensitivity, 0, 1e-8);
}

RUN_TESTS(CASE(claims_hold_on_games_with_closed_forms),
          CASE(a_box_is_widened_towards_a_shifted_end), CASE(a_box_that_leaks_has_an_unknown_error),
          CASE(a_tiny_residual_is_no_proof), CASE(a_small_discount_does_not_spoil_welfare),
          CASE(a_constant_that_nothing_uses_is_pointed_out), CASE(auto_refines_while_that_helps),
          CASE(digits_can_be_demanded), CASE(one_bad_point_does_not_fail_the_rest),
          CASE(claims_are_not_optimistic_where_the_exact_answer_is_known),
          CASE(claims_are_not_optimistic_on_smooth_games),
          CASE(nobody_gains_by_leaving_an_exact_solution),
          CASE(the_gain_found_is_the_gain_there_is),
          CASE(the_papers_stopping_rule_fails_verification),
          CASE(a_kink_shows_in_the_degree_sensitivity))
