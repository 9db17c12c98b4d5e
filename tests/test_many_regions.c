/* Four regions and more, of which some stop emitting; and the work spent on sharpening. */
#include "method/exact/guide.h"
#include "support/games.h"

/* Four regions in a chain. The second is silent at rest. */
static const char *const NEAR_KINK = "damage=[1,4,1,2.2]";

static Solution *solve_as(const Game *game, bool quick, int threads) {
    Error error;
    Solution *solution = solve_game(game, &(Request){.skip_path = true, .quick = quick},
                                    &(Monitor){.threads = threads}, &error);
    require(solution_converged(solution));
    return solution;
}

static Game *ring_with_victims(int regions, const char *sets) {
    Game *game = make_chain(regions, true, sets);
    for (int r = 1; r < regions; r += 4)
        game->setting[SETTING_DAMAGE][r] = 8;
    return game;
}

static ActiveRest active_rest(const Solution *solution) {
    Guide guide;
    Attempt attempt = {0};
    guide_make(&guide, solution->deciders, solution->plan.step, &(Monitor){.threads = 1}, &attempt);
    guide_finish(&guide);
    return guide.active;
}

static void assert_steady_state_within_claim(const Solution *solution, const double *truth,
                                             int period) {
    for (int r = 0; r < solution->game.states; r++)
        assert_close(solution->steady_state[r] / truth[r % period], 1,
                     solution->errors.steady_state);
}

/* The figures are from policy iteration with SciPy's Lyapunov solver, the victims held at 0. */
TEST(regions_that_clearly_stop_give_a_known_steady_state) {
    static const struct {
        int regions;
        double stock[4];
    } rings[] = {{4, {0.3842919, 0.3074335, 0.3842919, 0.4047199}},
                 {8, {0.3976740, 0.3181392, 0.3976740, 0.4188494}},
                 {24, {0.3980130, 0.3184104, 0.3980130, 0.4192078}}};
    for (int i = 0; i < COUNT_OF(rings); i++) {
        Solution *solution = solve_as(ring_with_victims(rings[i].regions, ""), true, 2);
        assert_true(solution->errors.steady_state < 0.01);
        assert_steady_state_within_claim(solution, rings[i].stock, 4);
        assert_true(solution->steady_control[1] == 0);
        solution_release(solution);
    }
}

TEST(a_sparse_grid_that_misses_the_kink_claims_no_exactness) {
    Solution *solution = solve_as(ring_with_victims(8, "level=2"), true, 1);
    assert_true(solution->errors.steady_state > 1e-6 && solution->errors.welfare > 1e-6);
    solution_release(solution);
}

TEST(an_inconsistent_active_set_vouches_for_nothing) {
    Solution *solution = solve_as(make_chain(4, false, "damage=[1,30,4,1] degree=4"), true, 1);
    const ActiveRest active = active_rest(solution);
    assert_true(active.sought && !active.found && active.silent_clearance < 0);
    assert_true(isinf(active_rest_doubt(&active, solution->deciders)));
    solution_release(solution);
}

/* At rest the planner's costates solve a linear system, and with no borders each region is alone:
 * u = A - phi p / (rho + c), with p = u / c. */
TEST(the_active_set_is_exact_for_a_planner) {
    const Solution *solution =
        solve("players: 2\nborders: []\n", "concept=cooperative damage=[1,3] method=newton");
    const ActiveRest active = active_rest(solution);
    assert_true(active_rest_doubt(&active, solution->deciders) == 0);
    assert_close(active.state[1], 0.5 / (0.5 + 3 / 0.51), 1e-9);
}

TEST(a_full_solve_sharpens_the_quick_answer_and_repeats) {
    const Game *game = make_chain(4, false, NEAR_KINK);
    Solution *quick = solve_as(game, true, 1), *sharp = solve_as(game, false, 1);
    Solution *again = solve_as(game, false, 2);
    assert_true(quick->provisional && !sharp->provisional);
    assert_true(sharp->plan.degree[0] > quick->plan.degree[0]);
    assert_true(sharp->error < quick->error && sharp->errors.steady_state < 0.01);
    assert_steady_state_within_claim(quick, sharp->steady_state, 4);
    assert_memory_equal(sharp->steady_state, again->steady_state, 4 * sizeof(double));
    solution_release(quick);
    solution_release(sharp);
    solution_release(again);
}

TEST(a_given_degree_is_kept) {
    assert_int_equal(solve("crowd", "damage=[1,1,1,4] degree=4")->plan.degree[0], 4);
}

RUN_TESTS(CASE(regions_that_clearly_stop_give_a_known_steady_state),
          CASE(a_sparse_grid_that_misses_the_kink_claims_no_exactness),
          CASE(an_inconsistent_active_set_vouches_for_nothing),
          CASE(the_active_set_is_exact_for_a_planner),
          CASE(a_full_solve_sharpens_the_quick_answer_and_repeats), CASE(a_given_degree_is_kept))
