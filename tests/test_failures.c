/* Each way of failing is named, with a remedy, and leaves no figures. */
#include "support/games.h"

static void check_failure(const char *source, const char *sets, Outcome outcome,
                          const char *remedy) {
    const Solution *solution = attempt_solve(make_game(source, sets), NULL, 1);
    assert_string_equal(outcome_name(solution->attempt.outcome), outcome_name(outcome));
    assert_contains(solution->attempt.message, remedy);
    assert_true(isnan(solution->welfare[0]) && isnan(solution->steady_state[0]));
    assert_int_equal(solution->path.count, 0);
}

static void check_refusal(const Game *game, const char *cause) {
    Error error;
    require(!solve_game(game, &(Request){0}, &(Monitor){0}, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, cause);
}

TEST(iteration_caps) {
    check_failure("paper-2", "max_iterations=10", OUTCOME_ITERATION_CAP,
                  "raise solver.max_iterations");
    check_failure("stops-emitting", "method=newton max_iterations=2", OUTCOME_ITERATION_CAP,
                  "max_iterations");
    check_failure("commons", "max_iterations=2", OUTCOME_ITERATION_CAP, "max_iterations");
}

TEST(divergence) {
    check_failure("paper-2", "step=0.01 stock_max=0.02 degree=12", OUTCOME_DIVERGED,
                  "use method auto");
}

TEST(paths_that_leave_the_box) {
    check_failure("commons", "method=newton stock_max=0.25", OUTCOME_LEFT_BOX,
                  "raise solver.stock_max");
    check_failure("paper-2", "step=0.01 degree=4 emission_max=0.2", OUTCOME_LEFT_BOX,
                  "raise solver.emission_max");
    check_failure("sticky-prices", "model.states.p.max=4", OUTCOME_LEFT_BOX, "widen");
}

TEST(unstable_steps) {
    check_failure("paper-2", "step=1", OUTCOME_UNSTABLE_STEP, "set solver.step below");
    check_failure("commons", "borders=100 step=0.02", OUTCOME_UNSTABLE_STEP,
                  "set solver.step below");
    check_failure("commons", "simulation.step=1.5", OUTCOME_UNSTABLE_STEP,
                  "set simulation.step below");
}

TEST(a_clipped_affine_rule_never_passes_for_exact) {
    check_failure("stops-emitting", "method=exact", OUTCOME_BOUND_BINDS, "use method auto");
    check_failure("commons", "method=exact initial=2", OUTCOME_BOUND_BINDS, "West");
    assert_string_equal(solve_at(make_game("commons", ""), (double[]){2, 2})->method, "newton");
}

TEST(payoffs_without_a_maximum) {
    static const char *const payoffs[] = {"u^2 - x", "u - x^2 / 100",
                                          "-u^2 - v^2 + 3 * u * v - x^2"};
    for (int i = 0; i < COUNT_OF(payoffs); i++) {
        char text[256];
        text_format(text, sizeof text,
                    "model:\n  states: {x: {min: 0, max: 1, rate: 0.5 - x}}\n"
                    "  players: [{controls: {u: {}, v: {min: -1, max: 1}}, payoff: %s}]",
                    payoffs[i]);
        check_failure(text, "", OUTCOME_NO_MAXIMUM, "no maximum");
    }
}

TEST(contradictory_settings) {
    check_refusal(make_game("paper-2", "step=0"), "needs a positive step");
    check_refusal(make_game("commons", "step=2 discount=0.5"), "make the step less than 2");
    check_refusal(make_game("nonlinear-decay", "method=exact"), "nonlinear");
    check_refusal(make_game("fish-war", "method=exact"), "does not apply");
    check_refusal(make_game("fish-war", "concept=open-loop"), "does not apply");
    check_refusal(make_game("paper-2", "stock_max=1 initial=2"), "outside the box");
    check_refusal(make_game("commons", "initial=-1"), "from 0");
    check_refusal(make_game("commons", "horizon=1e6 simulation.step=1e-6"), "limit");
    check_refusal(make_game("fish-war", "model.states.x.min=-1"), "x = -1");
    check_refusal(make_game("advertising", "model.states.x.max=2"),
                  "the rate of x, 'r * (a1 * sqrt(1 - x)");
}

TEST(grids_that_cannot_fit) {
    check_refusal(make_chain(12, false, "method=newton degree=7"), "would fit");
    check_refusal(make_chain(64, false, "method=value-iteration"), "method sparse at level");
}

TEST(cancellation) {
    static const char *const games[] = {"paper-3", "commons", "stops-emitting", "map-12",
                                        "fish-war"};
    atomic_bool cancel = true;
    for (int i = 0; i < COUNT_OF(games); i++) {
        Error error;
        Solution *solution = solve_game(make_game(games[i], ""), &(Request){0},
                                        &(Monitor){.cancel = &cancel}, &error);
        require(solution);
        assert_int_equal(solution->attempt.outcome, OUTCOME_CANCELLED);
        solution_release(solution);
    }
}

TEST(a_stock_that_grows_for_ever_has_no_steady_state) {
    const Solution *solution = solve("commons", "decay=0 damage=0");
    assert_false(solution->settles);
    assert_close(solution->welfare[0], 0.125 / 0.01, 1e-9);
    assert_contains(solution->warning[0], "no steady state");
}

RUN_TESTS(CASE(iteration_caps), CASE(divergence), CASE(paths_that_leave_the_box),
          CASE(unstable_steps), CASE(a_clipped_affine_rule_never_passes_for_exact),
          CASE(payoffs_without_a_maximum), CASE(contradictory_settings),
          CASE(grids_that_cannot_fit), CASE(cancellation),
          CASE(a_stock_that_grows_for_ever_has_no_steady_state))
