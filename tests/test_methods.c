/* The methods against each other, and against what must hold in any game. */
#include "support/games.h"

static const double POINT[] = {0.1, 0.3, 0.2, 0.15};

static double distance_between(const char *source, const char *common, const char *first,
                               const char *second) {
    char sets[2][256];
    text_format(sets[0], sizeof sets[0], "%s %s", common, first);
    text_format(sets[1], sizeof sets[1], "%s %s", common, second);
    const Solution *one = solve_at(make_game(source, sets[0]), POINT);
    return solution_distance(one, solve_at(make_game(source, sets[1]), POINT));
}

TEST(newton_and_value_iteration_solve_the_same_equations) {
    static const char *const settings[] = {
        "step=0.001 degree=7 stock_max=1", "step=0.01 degree=[5,8] stock_max=1",
        "step=0.3 degree=6 stock_max=1", "step=0.05 degree=6 reaction=0.5"};
    for (int i = 0; i < COUNT_OF(settings); i++)
        assert_close(
            distance_between("paper-2", settings[i], "method=newton", "method=value-iteration"), 0,
            1e-7);
    assert_close(distance_between("paper-3", "step=0.01 degree=5 stock_max=1", "method=newton", ""),
                 0, 1e-7);
}

TEST(value_iteration_handles_every_kind_of_pollution_game) {
    static const char *const games[] = {"unequal", "open-border", "downwind", "coalition"};
    for (int i = 0; i < COUNT_OF(games); i++)
        assert_close(distance_between(games[i], "step=0.02", "method=exact",
                                      "method=value-iteration degree=3"),
                     0, 1e-6);
    assert_close(distance_between("unequal", "step=0.02 concept=cooperative decay=1.5",
                                  "method=exact",
                                  "method=value-iteration degree=[3,4] control_degree=[2,5]"),
                 0, 1e-6);
}

TEST(symmetric_players_coincide) {
    static const char *const settings[] = {"method=exact", "method=newton",
                                           "method=spline degree=3 step=0.01",
                                           "degree=4 step=0.01 stock_max=1", "method=sparse"};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        const Solution *solution = solve("paper-4", settings[i]);
        const Path *path = &solution->path;
        assert_close(solution->welfare[2], solution->welfare[3], 1e-10);
        for (int j = 0; j < path->count; j++)
            assert_close(path->control[2 * path->count + j], path->control[3 * path->count + j],
                         1e-10);
    }
}

TEST(threads_and_blocks_change_nothing) {
    static const char *const settings[] = {"method=newton degree=7 stock_max=1 step=0",
                                           "degree=3 step=0.05 stock_max=1",
                                           "method=spline degree=3 step=0.05"};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        const Game *game = make_game("paper-4", settings[i]);
        const Solution *serial = solve_at(game, POINT);
        assert_close(solution_distance(serial, attempt_solve(game, POINT, 3)), 0, 0);
    }
    assert_close(distance_between("paper-2", "degree=6 step=0.05", "blocks=1", "blocks=49"), 0, 0);
}

/* Alone, V = -a p^2 / 2 - b p - c, with a^2 + (rho + 2 decay) a = damage. */
TEST(one_player_meets_the_closed_form) {
    static const char *const methods[] = {"method=exact", "method=newton", "method=sparse",
                                          "concept=open-loop"};
    const double a = (sqrt(1.01 * 1.01 + 4) - 1.01) / 2, b = 0.5 * a / (0.51 + a);
    for (int i = 0; i < COUNT_OF(methods); i++) {
        const Solution *solution = solve("players: 1", methods[i]);
        assert_close(solution->steady_state[0], (0.5 - b) / (0.5 + a), 1e-10);
        assert_close(solution->welfare[0], pow(0.5 - b, 2) / 2 / 0.01, 1e-8);
    }
}

TEST(paths_are_forward_euler) {
    const Path *path = &solve("commons", "simulation.step=0.1 horizon=2 initial=[0.3,0]")->path;
    assert_int_equal(path->count, 21);
    for (int i = 0; i + 1 < path->count; i++) {
        const double own = path->state[i], other = path->state[path->count + i];
        assert_close(path->state[i + 1], own + 0.1 * (other - 1.5 * own + path->control[i]), 1e-15);
    }
}

TEST(scale_does_not_matter) {
    static const char *const settings[] = {"benefit=0.001", "benefit=1000", "damage=0.01",
                                           "damage=50",     "borders=0",    "borders=100",
                                           "discount=1e-4", "discount=1",   "decay=0"};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        char sets[64];
        text_format(sets, sizeof sets, "%s method=newton", settings[i]);
        const Solution *exact = solve("commons", settings[i]);
        assert_string_equal(exact->plan.method->name, "exact");
        assert_close(solve("commons", sets)->steady_state[0] / exact->steady_state[0], 1, 1e-5);
        Error error;
        Solution *quick = solve_game(make_game("middle", settings[i]), &(Request){.quick = true},
                                     &(Monitor){0}, &error);
        require(solution_converged(quick));
        assert_true(quick->settles);
        solution_release(quick);
    }
    const double ordinary = solve("stops-emitting", "")->steady_state[0];
    assert_close(solve("stops-emitting", "benefit=1000")->steady_state[0] / 2000, ordinary, 1e-4);
    const Solution *apart = solve("players: 2", "benefit=[0.001,1000] method=newton");
    assert_close(apart->steady_state[1] / apart->steady_state[0], 1e6, 1e-2);
}

/* The steady emission is tiny here, so the kink lies just beyond the steady state. */
TEST(a_trace_of_reaction_changes_next_to_nothing) {
    const Solution *exact = solve("commons", "damage=1000");
    assert_close(solve("commons", "damage=1000 reaction=1e-6")->steady_state[0] /
                     exact->steady_state[0],
                 1, 1e-6);
}

TEST(sixty_four_players_solve_exactly) {
    const Solution *solution = solve_at(make_chain(64, true, ""), NULL);
    assert_close(solution->steady_state[63], solution->steady_state[0], 1e-10);
    assert_close(solution->steady_state[0], 0.461441650758,
                 1e-4); /* a ring of 12 is nearly as long */
    assert_close(solution->off_grid[0], 0, 1e-11);
}

TEST(transport_conserves_pollution) {
    const Solution *solution = solve(
        "downwind", "decay=0 emission_factor=0 area=[1,2,0.5] initial=[1,0.2,0] wind.3.1=0.1");
    const Path *path = &solution->path;
    for (int i = 0; i < path->count; i++)
        assert_close(path->state[i] + 2 * path->state[path->count + i] +
                         0.5 * path->state[2 * path->count + i],
                     1.4, 1e-12);
    assert_true(solution->steady_state[2] > 0.3);
}

TEST(smooth_errors_fall_geometrically) {
    static const char *const games[] = {"reaction=0.5", "damage_exponent=3 decay=0.7"};
    for (int g = 0; g < COUNT_OF(games); g++) {
        char common[96], degree[16];
        text_format(common, sizeof common, "%s stock_max=0.6 tolerance=1e-13", games[g]);
        double before = INFINITY;
        for (int n = 2; n <= 8; n += 2) {
            text_format(degree, sizeof degree, "degree=%d", n);
            const double error = distance_between("commons", common, degree, "degree=18");
            assert_true(error < before / 8);
            before = error;
        }
    }
}

TEST(sparse_agrees_with_newton_and_auto_takes_it) {
    const Solution *tensor = solve_at(make_chain(4, false, "reaction=0.5 method=newton"), POINT);
    assert_close(solution_distance(
                     tensor, solve_at(make_chain(4, false, "reaction=0.5 method=sparse"), POINT)),
                 0, 1e-5);
    assert_string_equal(solve_at(make_chain(8, false, "reaction=0.5"), NULL)->plan.method->name,
                        "sparse");
    const Solution *kinked = solve("middle", "method=sparse damage=[1,1,5]");
    assert_true(solution_digits(kinked) <= 2);
    assert_contains(kinked->warning[kinked->warnings - 1 - (kinked->attempt.damping > 0)],
                    "sparse grid is less accurate");
}

TEST(a_warm_start_saves_iterations) {
    const Solution *before = solve("stops-emitting", "degree=10");
    const Game *next = make_game("stops-emitting", "degree=10 damage=[1,5.1]");
    Error error;
    Solution *warm = solve_game(next, &(Request){.warm = before}, &(Monitor){0}, &error);
    const Solution *cold = solve_at(next, NULL);
    require(solution_converged(warm));
    assert_true(2 * warm->attempt.iterations < cold->attempt.iterations);
    assert_close(solution_distance(warm, cold), 0, 1e-7);
    solution_release(warm);
}

TEST(each_word_names_its_method) {
    for (int id = METHOD_AUTO + 1; id < METHOD_COUNT; id++) {
        assert_string_equal(method_by_id(id)->name, METHOD_NAMES[id]);
        assert_int_equal(method_id(method_by_id(id)), id);
    }
}

RUN_TESTS(CASE(each_word_names_its_method),
          CASE(newton_and_value_iteration_solve_the_same_equations),
          CASE(value_iteration_handles_every_kind_of_pollution_game),
          CASE(symmetric_players_coincide), CASE(threads_and_blocks_change_nothing),
          CASE(one_player_meets_the_closed_form), CASE(paths_are_forward_euler),
          CASE(scale_does_not_matter), CASE(a_trace_of_reaction_changes_next_to_nothing),
          CASE(sixty_four_players_solve_exactly), CASE(transport_conserves_pollution),
          CASE(smooth_errors_fall_geometrically), CASE(sparse_agrees_with_newton_and_auto_takes_it),
          CASE(a_warm_start_saves_iterations))
