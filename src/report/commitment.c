#include "report/commitment.h"

#include <math.h>

#include "base/text.h"
#include "report/json.h"

static int course_count(const Solution *solution) {
    return solution_converged(solution) ? solution->attempt.rules->courses : 0;
}

static const char *choice_rule(const Solution *solution) {
    return solution->model->leader >= 0 ? "greatest welfare of the leader"
                                        : "greatest total welfare";
}

void describe_courses(const Solution *solution, char *out, size_t size) {
    const int count = course_count(solution);
    out[0] = '\0';
    if (count < 2)
        return;
    const Course *course = solution->attempt.rules->course;
    text_format(out, size,
                "%d paths from here meet the first-order conditions. Shown is that with the %s; "
                "the %s to %s = ",
                count, choice_rule(solution), count > 2 ? "others lead" : "other leads",
                solution->game.state_name[0]);
    for (int i = 1; i < count; i++)
        text_append(out, size, "%s%s", number_fit(course[i].rest[0], 6).text,
                    i + 1 < count ? ", " : ".");
}

void table_courses(Table *table, const Solution *solution) {
    const Game *game = &solution->game;
    const int count = course_count(solution);
    if (count < 2)
        return;
    const Course *course = solution->attempt.rules->course;
    TableRow *row = table_add_row(table, "open-loop paths");
    for (int i = 0; i < count; i++)
        row_add(row, i ? "other" : "taken");
    for (int k = 0; k < game->states; k++) {
        row = table_add_row(table, "%s at %s", game->state_name[k],
                            model_has_end(solution->model) ? "the end" : "rest");
        for (int i = 0; i < count; i++)
            row_add_number(row, course[i].rest[k], course[i].error * solution->size.state[k]);
    }
    for (int c = 0; c < game->controls; c++) {
        row = table_add_row(table, "%s at first", game_control_name(game, c));
        for (int i = 0; i < count; i++)
            row_add_number(row, course[i].control[c], course[i].error * solution->size.control[c]);
    }
    for (int p = 0; p < game->players; p++) {
        row = table_add_row(table, "welfare of %s", game->player_name[p]);
        for (int i = 0; i < count; i++)
            row_add_number(row, course[i].welfare[p], course[i].error * solution->size.value[p]);
    }
}

void describe_restart(const Solution *solution, double time, char *out, size_t size) {
    out[0] = '\0';
    if (solution->restarts < 2)
        return;
    const Restart *shown = solution->restart + (isnan(time) ? 1 : 0);
    for (const Restart *other = shown; other < solution->restart + solution->restarts; other++)
        if (isnan(time) ? other->gain > shown->gain || isnan(shown->gain)
                        : fabs(other->time - time) < fabs(shown->time - time))
            shown = other;
    const char *name = solution->game.player_name[game_leader(&solution->game)];
    const NumberText when = number_fit(shown->time, 6);
    if (isnan(shown->gain))
        text_format(out, size, "No fresh plan for %s was found at t = %s.", name, when.text);
    else if (shown->gain > shown->error)
        text_format(out, size,
                    "%s would gain %s by starting afresh at t = %s, so the plan needs commitment.",
                    name, number_known(shown->gain, shown->error).text, when.text);
    else
        text_format(out, size, "%s would gain nothing measurable by starting afresh at t = %s.",
                    name, when.text);
}

void table_restarts(Table *table, const Solution *solution) {
    enum { SHOWN = 5 };
    const int later = solution->restarts - 1, count = min_int(SHOWN, later);
    if (count < 1)
        return;
    TableRow *time = table_add_row(table, "starting afresh at t ="),
             *gain = table_add_row(table, "gain of %s",
                                   solution->game.player_name[game_leader(&solution->game)]);
    for (int i = 1; i <= count; i++) {
        const Restart *restart = &solution->restart[max_int(i, later * i * i / (count * count))];
        row_add(time, number_fit(restart->time, 6).text);
        row_add_change(gain, restart->gain, restart->error);
    }
}

static json_t *listed(const double *values, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++)
        array = json_appended(array, json_finite(values[i]));
    return array;
}

json_t *json_commitment(const Solution *solution) {
    const Game *game = &solution->game;
    json_t *paths = json_array(), *restarts = json_array();
    for (int i = 0; i < course_count(solution); i++) {
        const Course *course = &solution->attempt.rules->course[i];
        paths =
            json_appended(paths, json_pack("{sb so so so so}", "taken", i == 0, "final_state",
                                           listed(course->rest, game->states), "initial_control",
                                           listed(course->control, game->controls), "welfare",
                                           listed(course->welfare, game->players),
                                           "estimated_error", json_finite(course->error)));
    }
    for (const Restart *restart = solution->restart;
         solution_converged(solution) && restart < solution->restart + solution->restarts;
         restart++)
        restarts = json_appended(restarts, json_pack("{sf so so}", "time", restart->time, "gain",
                                                     json_finite(restart->gain), "gain_error",
                                                     json_finite(restart->error)));
    return json_pack("{so ss? so}", "open_loop_paths", paths, "open_loop_choice",
                     course_count(solution) > 1 ? choice_rule(solution) : NULL,
                     "time_inconsistency", restarts);
}
