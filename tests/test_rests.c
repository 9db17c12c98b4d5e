/* Several steady states, and the thresholds between their basins. */
#include "support/games.h"
#include "support/process.h"

/* The control only costs, so the rule is 0 and the rest points are the roots of the drift. */
#define IDLE "players: [{controls: {u: {}}, payoff: '-u^2 - u^4'}]}, parameters: {discount: 0.1}"
#define WELL "x: {min: -2, max: 3, rate: 'u - (x + 1) * (x - 0.25) * (x - 2)'}"

static const char ONE_WELL[] = "{model: {states: {" WELL "}, " IDLE ", simulation: {initial: 1}}";

TEST(every_root_of_the_drift_is_found_over_one_state) {
    const Rests *rests = &solve(ONE_WELL, "")->rests;
    const double roots[] = {-1, 0.25, 2};
    assert_int_equal(rests->count, 3);
    for (int i = 0; i < 3; i++) {
        assert_close(rests->rest[i].state[0], roots[i], 1e-7);
        assert_close(rests->rest[i].control[0], 0, 1e-7);
        assert_int_equal(rests->rest[i].stable, i != 1);
        assert_int_equal(rests->rest[i].reached, i == 2);
    }
    assert_int_equal(rests->thresholds, 1);
    assert_close(rests->threshold[0].state, 0.25, 1e-7);
    assert_false(rests->threshold[0].jumps);
}

TEST(saddles_are_found_over_two_and_three_states) {
    static const char *const games[] = {
        "{model: {states: {" WELL ", y: {min: -2, max: 2, rate: 'x / 2 - y'}}, " IDLE
        ", simulation: {initial: 1}}",
        "{model: {states: {" WELL ", y: {min: -2, max: 2, rate: 'x / 2 - y'},"
        " z: {min: -3, max: 3, rate: 'y - z'}}, " IDLE ", simulation: {initial: 1}}"};
    const double roots[] = {-1, 0.25, 2};
    for (int g = 0; g < COUNT_OF(games); g++) {
        const Rests *rests = &solve(games[g], "method=newton degree=4")->rests;
        assert_int_equal(rests->count, 3);
        assert_int_equal(rests->thresholds, 0);
        for (int i = 0; i < 3; i++) {
            assert_close(rests->rest[i].state[0], roots[i], 1e-5);
            assert_close(rests->rest[i].state[g + 1], roots[i] / 2, 1e-5);
            assert_int_equal(rests->rest[i].stable, i != 1);
        }
    }
}

TEST(a_game_with_one_steady_state_lists_only_that) {
    static const char *const presets[] = {"paper-2", "nonlinear-decay", "fish-war", "advertising",
                                          "duopoly"};
    for (int i = 0; i < COUNT_OF(presets); i++) {
        const Solution *solution = solve(presets[i], "");
        assert_int_equal(solution->rests.count, 1);
        assert_int_equal(solution->rests.thresholds, 0);
        assert_true(solution->rests.rest[0].stable);
        assert_close(solution->rests.rest[0].state[0], solution->steady_state[0], 0);
    }
}

/* x' = k + x - x^3 has three roots while |k| < 0.385, and one beyond. */
#define FOLD                                                                                       \
    "echo '{model: {constants: {k: 0}, states: {x: {min: -2, max: 2, rate: u + k + x - x^3}},"     \
    " players: [{controls: {u: {}}, payoff: -u^2 - u^4}]}, parameters: {discount: 0.1},"           \
    " simulation: {initial: 0.5}}' | chebnash "
#define SWEEP "sweep - --vary model.constants.k=-0.6:0.6:3"

TEST(reports_give_every_branch) {
    enter_scratch_folder();
    assert_run(shell(FOLD "solve -"), 0, "unstable, a threshold", "");
    assert_run(shell(FOLD SWEEP " --format json | jq -c "
                                "'map([(.steady_states | map(.stable)), (.thresholds | length)])'"),
               0, "[[[true],0],[[true,false,true],1],[[true],0]]", "");
    assert_run(shell(FOLD SWEEP " --format csv | cut -d, -f12-"), 0,
               "stable 1 x,stable 1 u,stable 2 x,stable 2 u,unstable 1 x,unstable 1 u,"
               "threshold 1 x\n-1.22119",
               "");
    assert_run(shell(FOLD SWEEP), 0, "S also stable  U unstable", "");
}

RUN_TESTS(CASE(reports_give_every_branch), CASE(every_root_of_the_drift_is_found_over_one_state),
          CASE(saddles_are_found_over_two_and_three_states),
          CASE(a_game_with_one_steady_state_lists_only_that))
