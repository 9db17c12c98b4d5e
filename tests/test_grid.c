/* `grid`, walls, and the boxes that people type. */
#include "approx/lattice.h"
#include "game/write.h"
#include "support/cases.h"

TEST(a_lattice_holds_quadratics_up_to_its_faces) {
    const Box box = {2, {-1, 0}, {1, 3}};
    Space *space = lattice_create(&box, 5, true);
    require(space);
    double values[36];
    for (int j = 0; j < 36; j++)
        values[j] = pow(space->node[j], 2) + 2 * space->node[j] * space->node[36 + j] -
                    pow(space->node[36 + j], 2);
    Lanes x[2], value, slope[2];
    box_sample(&box, 0, x);
    x[0][0] = -1;
    x[1][0] = 3;
    space->ops->evaluate(space, values, LANES, x, value, slope, NULL);
    for (int j = 0; j < LANES; j++) {
        assert_close(value[j], x[0][j] * x[0][j] + 2 * x[0][j] * x[1][j] - x[1][j] * x[1][j],
                     1e-13);
        assert_close(slope[1][j], 2 * x[0][j] - 2 * x[1][j], 1e-13);
    }
    space_destroy(space);
}

TEST(the_course_games_with_corners_are_met) {
    static const char *const names[] = {"B1", "B3", "B5", "H1", "H2"};
    for (int i = 0; i < 2 * COUNT_OF(names); i++) {
        Solution *solution = meet_course_case(names[i / 2], i % 2 ? "method=grid" : "", 2e-3);
        assert_int_equal(solution->trust, TRUST_GOOD);
        solution_release(solution);
    }
}

TEST(a_smooth_game_stays_with_polynomials) {
    Solution *solution = meet_course_case("A2", "", 1e-7);
    assert_string_equal(solution->plan.method->name, "newton");
    solution_release(solution);
    assert_string_equal(solve("nonlinear-decay", "")->plan.method->name, "newton");
}

/* bench/grid.c takes them all, at default settings. */
TEST(players_who_stop_emitting_meet_the_limit_of_vanishing_noise) {
    static const int quick[] = {0, 3, 5, 10};
    for (int i = 0; i < COUNT_OF(quick); i++) {
        const CornerResult result = solve_corner_case(quick[i], "cells=48");
        assert_close(result.error, 0, 3 * result.claim + 2 * result.uncertainty);
        assert_close(result.claim, 0, 0.01);
    }
}

TEST(the_grid_meets_exact_answers_in_every_dimension_and_kind_of_time) {
    static const char *const settings[] = {"", "step=0.3", "concept=cooperative",
                                           "concept=cooperative step=0.3"};
    static const char *const cells[] = {"cells=200", "cells=24", "cells=12"};
    for (int e = 0; e < 3 * COUNT_OF(settings); e++) {
        char sets[64];
        text_format(sets, sizeof sets, "%s %s", settings[e / 3], cells[e % 3]);
        const Solution *exact = solve_at(make_chain(1 + e % 3, false, settings[e / 3]), NULL);
        Game *game = make_chain(1 + e % 3, false, sets);
        game_set_all(game, SETTING_METHOD, METHOD_GRID);
        if (e == 5) /* three states with a step take seconds */
            continue;
        const Solution *found = solve_at(game, NULL);
        const bool planned =
            found->deciders->players == 1; /* upwind differences miss even quadratics */
        assert_close(found->steady_state[0] / exact->steady_state[0], 1,
                     planned ? found->errors.steady_state * 3 : 1e-5);
        assert_close(found->welfare[0], exact->welfare[0],
                     3 * found->errors.welfare * found->size.value[0]);
        assert_true(found->error < 0.1);
    }
}

static const Solution *solve_stock(const char *state, const char *players, const char *sets) {
    char text[512];
    text_format(text, sizeof text,
                "model:\n  states: {x: {%s}}\n  players: [%s]\nparameters: {discount: 0.05}", state,
                players);
    const Game *game = make_game(text, sets);
    return solve_at(game, game->setting[SETTING_INITIAL]);
}

#define EATER(c, payoff) "{controls: {" c ": {min: 0}}, payoff: " payoff "}"

/* With marginal utility c^-s and growth r, n players each take (rho + (s - 1) r) / (1 + n (s - 1)).
 */
TEST(a_stock_may_run_down_or_grow_for_ever) {
    static const struct {
        const char *state, *players, *sets;
        double share;
    } cases[] = {
        {"min: 0, max: 10, rate: -c", EATER("c", "-1 / c"), "initial=8", 0.025},
        {"min: 0, max: 10, rate: -c", EATER("c", "-1 / c"), "initial=8 method=grid", 0.025},
        {"min: 0, max: 10, rate: -c - d", EATER("c", "c^0.4") "," EATER("d", "d^0.4"), "initial=8",
         0.25},
        {"min: 0, max: 1, rate: -c", EATER("c", "log(c)"), "initial=1 step=1", 0.05},
        {"min: 0, max: 1, rate: -c", EATER("c", "log(c)"), "initial=1 step=1 method=grid", 0.05},
        {"min: 0.5, max: 10, rate: 0.15 * x - c", EATER("c", "-1 / c"), "initial=1", 0.1},
        {"min: 0.5, max: 10, rate: 0.15 * x - c", EATER("c", "-1 / c"), "initial=1 method=grid",
         0.1},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Solution *solution = solve_stock(cases[i].state, cases[i].players, cases[i].sets);
        const bool grows = strstr(cases[i].state, "0.15");
        assert_close(solution->points->control[0] / solution->points->state[0], cases[i].share,
                     1e-3 * cases[i].share);
        assert_true(grows ? !solution->settles && strstr(solution->warning[0], "grows for ever")
                          : solution->steady_state[0] == 0);
    }
}

TEST(growth_needs_only_a_box_from_zero_and_a_min) {
    const Solution *solution =
        solve_stock("min: 0, max: 1, rate: x^0.36 - c - x", EATER("c", "log(c)"),
                    "initial=0.5 step=1 discount=0.01");
    assert_close(solution->points->control[0], (1 - 0.36 * 0.99) * pow(0.5, 0.36), 1e-8);
    assert_close(solution->steady_state[0], 0.199482, 1e-6);
}

/* Hotelling: the margin 1 - q grows at the discount rate, and the stock ends at T = 20. */
TEST(a_stock_from_zero_is_not_driven_below_it) {
    char sets[64];
    text_format(sets, sizeof sets, "initial=%.15g", 20 * exp(-1));
    const Solution *mine =
        solve_stock("min: 0, max: 10, rate: -c", EATER("c", "c - c^2 / 2"), sets);
    assert_close(mine->points->control[0], 1 - exp(-1), 3e-4);
    assert_close(mine->steady_state[0], 0, 0);
    assert_false(
        solve_stock("min: 0, max: 10, rate: -c, wall: none", EATER("c", "c - c^2 / 2"), sets)
            ->settles);
}

/* An impatient consumer borrows to the limit, and then lives on income less interest. */
TEST(a_wall_can_stand_anywhere_and_is_saved) {
    const Solution *debtor = solve_stock("min: -1, max: 5, rate: 0.02 * x + 1 - c, wall: min",
                                         EATER("c", "log(c)"), "initial=2");
    assert_close(debtor->steady_state[0], -1, 0);
    assert_close(debtor->steady_control[0], 0.98, 1e-4);
    Error error;
    char *saved = game_to_yaml(&debtor->game, &error);
    assert_int_equal(make_game(saved, "")->formulas.wall[0], WALL_MIN);
    assert_null(try_game(saved, "model.states.x.wall=up", &error));
    assert_contains(error.message, "min, max, both or none");
    free(saved);
}

TEST(a_narrow_box_does_not_decide_the_answer) {
    const Solution *lake =
        solve_stock("min: 0, max: 1, rate: c - 0.65 * x + x^2 / (1 + x^2)",
                    EATER("c", "log(c) - 0.5 * x^2"), "initial=0.95 discount=0.03");
    assert_close(lake->points->control[0], 0.217852, 2e-4);
    assert_close(lake->steady_state[0], 1.436961, 2e-3);
    assert_contains(lake->warning[0], "solved on a wider one");
    const Solution *ramsey = solve_stock("min: 1, max: 2, rate: x^0.3 - 0.05 * x - c",
                                         EATER("c", "log(c)"), "initial=1");
    assert_close(ramsey->steady_state[0], pow(3, 1 / 0.7), 1e-6);
}

TEST(threads_change_nothing_on_a_lattice) {
    const Game *game = make_game("stops-emitting", "cells=32");
    const Solution *serial = solve_at(game, (double[]){0.1, 0.1});
    assert_string_equal(serial->plan.method->name, "grid");
    assert_close(solution_distance(serial, attempt_solve(game, (double[]){0.1, 0.1}, 3)), 0, 0);
}

static void cancel_after_reports(void *context, const Progress *progress) {
    if (progress->players == 2 && strcmp(progress->activity, "grid") == 0 &&
        progress->iteration > 3)
        *(atomic_bool *)context = true;
}

TEST(the_grid_reports_its_residuals_and_can_be_cancelled) {
    atomic_bool cancel = false;
    Error error;
    Solution *solution = solve_game(make_game("stops-emitting", ""), &(Request){0},
                                    &(Monitor){1, &cancel, cancel_after_reports, &cancel}, &error);
    require(solution);
    assert_int_equal(solution->attempt.outcome, OUTCOME_CANCELLED);
    solution_release(solution);
    assert_null(
        solve_game(make_chain(4, false, "method=grid"), &(Request){0}, &(Monitor){0}, &error));
    assert_contains(error.message, "at most 3 states");
}

RUN_TESTS(CASE(a_lattice_holds_quadratics_up_to_its_faces),
          CASE(the_course_games_with_corners_are_met), CASE(a_smooth_game_stays_with_polynomials),
          CASE(players_who_stop_emitting_meet_the_limit_of_vanishing_noise),
          CASE(the_grid_meets_exact_answers_in_every_dimension_and_kind_of_time),
          CASE(a_stock_may_run_down_or_grow_for_ever),
          CASE(growth_needs_only_a_box_from_zero_and_a_min),
          CASE(a_stock_from_zero_is_not_driven_below_it),
          CASE(a_wall_can_stand_anywhere_and_is_saved),
          CASE(a_narrow_box_does_not_decide_the_answer), CASE(threads_change_nothing_on_a_lattice),
          CASE(the_grid_reports_its_residuals_and_can_be_cancelled))
