#include "support/cases.h"

static double number_at(const json_t *object, const char *key, int index) {
    return json_number_value(json_array_get(json_object_get(object, key), (size_t)index));
}

static Game *game_of(const json_t *entry, const char *sets) {
    char *text = json_dumps(json_object_get(entry, "game"), 0);
    Game *game = make_game(text, sets);
    free(text);
    return game;
}

/* The solution's one point is number `asked` of these. */
static void check_point(const json_t *points, int asked, const Solution *solution, bool values,
                        double tolerance) {
    const char *key = values ? "value" : "control";
    const int count = (int)json_array_size(json_object_get(json_array_get(points, 0), key));
    for (int i = 0; i < count; i++) {
        double size = 0;
        for (int p = 0; p < (int)json_array_size(points); p++)
            size = fmax(size, fabs(number_at(json_array_get(points, p), key, i)));
        assert_close((values ? solution->points->value : solution->points->control)[i],
                     number_at(json_array_get(points, asked), key, i), tolerance * size);
    }
}

static double within(double tolerance, double claim) {
    return fmin(tolerance, fmax(3 * claim, 1e-7));
}

static Solution *solve_at_point(const Game *game, const json_t *point) {
    const char *regime = json_string_value(json_object_get(point, "mode"));
    double at[MAX_DIMS];
    Request request = {at, 1, .time = json_number_value(json_object_get(point, "time"))};
    Error error;
    for (int k = 0; k < game->states; k++)
        at[k] = number_at(point, "state", k);
    require(!regime || name_find(game->formulas.regime_name, game->formulas.regimes, "regime",
                                 regime, &request.regime, &error));
    Solution *solution = solve_game(game, &request, &(Monitor){.threads = 1}, &error);
    require(solution_converged(solution));
    return solution;
}

Solution *meet_course_case(const char *name, const char *sets, double tolerance) {

    json_t *cases = json_load_file(CHEBNASH_SOURCE "/tests/data/course.json", 0, NULL);
    const json_t *entry = NULL;
    for (size_t i = 0; i < json_array_size(cases); i++)
        if (strncmp(json_string_value(json_object_get(json_array_get(cases, i), "name")), name,
                    strlen(name)) == 0)
            entry = json_array_get(cases, i);
    require(entry);
    const Game *game = game_of(entry, sets);
    const json_t *points = json_object_get(entry, "points"),
                 *rest = json_object_get(entry, "steady_state");
    Solution *solution = NULL;
    for (int p = 0; p < (int)json_array_size(points); p++) {
        solution_release(solution);
        solution = solve_at_point(game, json_array_get(points, p));
        check_point(points, p, solution, false, within(tolerance, solution->errors.control));
        check_point(points, p, solution, true, within(tolerance, solution->errors.welfare));
    }
    require(solution);
    for (int k = 0; json_is_object(rest) && k < game->states; k++)
        assert_close(solution->steady_state[k], number_at(rest, "state", k),
                     within(tolerance, solution->errors.steady_state) * solution->size.state[k]);
    for (int c = 0; json_is_object(rest) && c < game->controls; c++)
        assert_close(solution->steady_control[c], number_at(rest, "control", c),
                     tolerance * solution->size.control[c]);
    json_decref(cases);
    return solution;
}

CornerResult solve_corner_case(int index, const char *sets) {
    static const char *const keys[] = {"steady_stock", "steady_emission", "emission_at_zero",
                                       "welfare"};
    json_t *cases = json_load_file(CHEBNASH_SOURCE "/tests/data/corners.json", 0, NULL);
    const json_t *entry = json_array_get(cases, (size_t)index);
    const Solution *solution = solve_at(game_of(entry, sets), (double[]){0, 0});
    const double *found[] = {solution->steady_state, solution->steady_control,
                             solution->points->control, solution->welfare};
    CornerResult result = {0, solution->error,
                           json_number_value(json_object_get(entry, "uncertainty"))};
    for (int e = 0; e < 2 * COUNT_OF(keys); e++)
        result.error =
            worse(result.error, fabs(found[e / 2][e % 2] - number_at(entry, keys[e / 2], e % 2)) /
                                    number_at(entry, "scale", e / 2));
    json_decref(cases);
    return result;
}
