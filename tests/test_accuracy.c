/* The accuracy on show, and verification. */
#include "analysis/verify.h"
#include "support/games.h"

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
    assert_true(digits >= FEWEST_GOOD_DIGITS || strstr(found->warning[0], "accuracy is poor"));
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

RUN_TESTS(CASE(claims_are_not_optimistic_where_the_exact_answer_is_known),
          CASE(claims_are_not_optimistic_on_smooth_games),
          CASE(nobody_gains_by_leaving_an_exact_solution),
          CASE(the_gain_found_is_the_gain_there_is),
          CASE(the_papers_stopping_rule_fails_verification),
          CASE(a_kink_shows_in_the_degree_sensitivity))
