/* The games of data/reference.json, whose answers come from outside this program. */
#include <jansson.h>

#include "support/games.h"

static void check_numbers(const json_t *object, const char *key, const double *actual,
                          double tolerance) {
    const json_t *expected = json_object_get(object, key);
    for (size_t i = 0; i < json_array_size(expected); i++)
        assert_close(actual[i], json_number_value(json_array_get(expected, i)), tolerance);
}

/* A linear-quadratic game's first guess is already its answer, so Newton's method is run again on
 * the same grid from nothing. */
static void check_from_nothing(const json_t *points, const Solution *solution, double tolerance) {
    static const Rung FROM_ZERO = {START_ZERO, NULL, true, 0};
    Plan plan = solution->plan;
    Attempt attempt = {0};
    plan.tolerance = 1e-12;
    plan.method->run(&(Problem){.deciders = solution->deciders,
                                .rungs = &FROM_ZERO,
                                .rung_count = 1,
                                .monitor = &(Monitor){.threads = 1}},
                     &plan, &attempt);
    require(attempt.outcome == OUTCOME_CONVERGED);
    assert_true(attempt.iterations >= 3);
    Tracing tracing;
    require(tracing_start(&tracing, solution->model, attempt.rules, &(Monitor){0}));
    for (int i = 0; i < solution->point_count; i++) {
        double control[MAX_DIMS];
        flow_evaluate_at(&tracing.flow, 0, solution->points[i].state);
        lanes_store(solution->model->controls, tracing.flow.at.u, 1, control, 1);
        check_numbers(json_array_get(points, i), "control", control, tolerance);
    }
    for (int k = 0; k < solution->model->states; k++)
        assert_close(tracing.orbit.steady_state[k], solution->steady_state[k], tolerance);
    pool_finish(&tracing.pool);
    rules_destroy(attempt.rules);
}

static void check_case(const json_t *reference, const char *sets, const char *method,
                       double tolerance) {
    char *text = json_dumps(json_object_get(reference, "game"), 0);
    const Game *game = make_game(text, sets);
    free(text);
    const json_t *points = json_object_get(reference, "points");
    double at[2 * MAX_DIMS];
    const int count = (int)json_array_size(points);
    for (int e = 0; e < count * game->states; e++)
        at[e] = json_number_value(json_array_get(
            json_object_get(json_array_get(points, e / game->states), "state"), e % game->states));
    Error error;
    Solution *solution = solve_game(game, &(Request){at, count}, &(Monitor){.threads = 1}, &error);
    require(solution_converged(solution));
    assert_string_equal(solution->plan.method->name, method);
    check_numbers(json_object_get(reference, "steady_state"), "state", solution->steady_state,
                  tolerance);
    check_numbers(json_object_get(reference, "steady_state"), "control", solution->steady_control,
                  tolerance);
    for (int i = 0; i < count; i++) {
        check_numbers(json_array_get(points, i), "control", solution->points[i].control, tolerance);
        check_numbers(json_array_get(points, i), "value", solution->points[i].value, tolerance);
    }
    if (solution->plan.method->fineness && !solution->plan.method->sweeps &&
        solution->model->ops->expand && solution->model->linear_quadratic && !solution->kinked)
        check_from_nothing(points, solution, tolerance);
    solution_release(solution);
}

/* Every case whose name contains `part`, to `tolerance` or, if that is 0, to the case's own. */
static int meet(const char *part, const char *sets, const char *method, double tolerance) {
    json_t *cases = json_load_file(CHEBNASH_SOURCE "/tests/data/reference.json", 0, NULL);
    int met = 0;
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const json_t *reference = json_array_get(cases, i);
        if (!strstr(json_string_value(json_object_get(reference, "name")), part))
            continue;
        check_case(reference, sets, method,
                   tolerance > 0 ? tolerance
                                 : json_number_value(json_object_get(reference, "tolerance")));
        met++;
    }
    json_decref(cases);
    assert_true(met > 0);
    return met;
}

static const char *const LINEAR[] = {"unequal players", "open border", "cooperative",
                                     "wind and areas", "subregions"};

TEST(exact_meets_the_linear_quadratic_cases) {
    assert_int_equal(meet("paper", "method=exact", "exact", 0), 9);
    meet("ring of 12", "", "exact", 0);
    meet("open loop", "", "exact", 0);
    for (int i = 0; i < COUNT_OF(LINEAR); i++)
        meet(LINEAR[i], "", "exact", 0);
}

TEST(newton_meets_them_too) {
    meet("paper", "method=newton", "newton", 0);
    for (int i = 0; i < COUNT_OF(LINEAR); i++)
        meet(LINEAR[i], "method=newton", "newton", 0);
    meet("ring of 12", "method=sparse level=2", "sparse", 0);
}

TEST(value_iteration_meets_the_cases_with_a_step) {
    assert_int_equal(meet("step 0.01", "method=value-iteration", "value-iteration", 1e-6), 3);
    assert_int_equal(meet("step 0.001", "method=value-iteration degree=3", "value-iteration", 1e-6),
                     3);
}

TEST(splines_meet_the_cases_with_step_one_hundredth) {
    meet("2 players, step 0.01", "method=spline", "spline", 1e-6);
    meet("3 players, step 0.01", "method=spline", "spline", 1e-6);
}

TEST(auto_meets_the_nonlinear_cases) {
    meet("one player stops emitting", "", "grid", 0);
    meet("reaction", "", "newton", 0);
    meet("cubic damage", "", "newton", 0);
}

TEST(formulas_meet_their_cases) {
    meet("sticky prices", "", "exact", 0);
    meet("sticky prices", "method=newton", "newton", 0);
    meet("fish war", "", "newton", 0);
    meet("duopoly", "", "exact", 0);
    meet("duopoly", "method=newton", "newton", 0);
    meet("fish war", "method=value-iteration", "value-iteration", 0);
    meet("duopoly", "method=value-iteration degree=3 control_degree=4", "value-iteration", 0);
}

RUN_TESTS(CASE(exact_meets_the_linear_quadratic_cases), CASE(newton_meets_them_too),
          CASE(value_iteration_meets_the_cases_with_a_step),
          CASE(splines_meet_the_cases_with_step_one_hundredth),
          CASE(auto_meets_the_nonlinear_cases), CASE(formulas_meet_their_cases))
