/* Coalitions: their values, stability and the Shapley value, as a command and as a view. */
#include <jansson.h>

#include "coalition/coalitions.h"
#include "support/driver.h"
#include "support/process.h"

static Coalitions *coalitions_of(const Game *game, int threads) {
    Error error;
    Coalitions *all = coalitions_create(game, &(Monitor){.threads = threads}, &error);
    require(all && !all->failed);
    return all;
}

static double number_at(const json_t *object, const char *key, size_t index) {
    const json_t *number = json_array_get(json_object_get(object, key), index);
    require(json_is_number(number));
    return json_number_value(number);
}

TEST(the_course_game_has_its_worths_and_shapley_value) {
    enter_scratch_folder();
    shell("jq '.[] | select(.name | startswith(\"G5\"))' '%s' > case.json",
          CHEBNASH_SOURCE "/tests/data/course.json");
    json_t *extra = json_loads(shell("jq .extra case.json")->out, 0, NULL);
    json_t *found =
        json_loads(shell("jq .game case.json | chebnash coalitions - --format json")->out, 0, NULL);
    require(extra && found);
    for (size_t i = 0; i < 3; i++) {
        assert_close(number_at(found, "shapley", i), number_at(extra, "shapley", i), 1e-9);
        assert_close(number_at(found, "free_rider_value", i),
                     number_at(extra, "free_rider_value", i), 1e-9);
    }
    assert_close(number_at(found, "transfers", 0), 3.7012261276218554 - 0.3959039292214236, 1e-9);
    assert_true(json_is_false(json_object_get(found, "grand_coalition_can_be_made_stable")));
    for (size_t n = 0; n < 7; n++) {
        const json_t *own = json_array_get(json_object_get(found, "coalitions"), n);
        const json_t *theirs = json_array_get(json_object_get(extra, "coalitions"), n);
        assert_true(
            json_equal(json_object_get(own, "members"), json_object_get(theirs, "members")));
        assert_close(json_number_value(json_object_get(own, "worth")),
                     json_number_value(json_object_get(theirs, "worth")), 1e-9);
    }
    json_decref(extra);
    json_decref(found);
}

static void check_against_owners(const char *parameters, double tolerance) {
    static const char map[] = "regions: [W, C, E]\nborders: [[W, C], [C, E, 0.5]]\nparameters: "
                              "{damage: [1, 0.7, 0.8], decay: 1";
    char text[512];
    text_format(text, sizeof text, "players: [A, B, D]\nowners: [1, 2, 3]\n%s%s}", map, parameters);
    Coalitions *all = coalitions_of(make_game(text, ""), 2);
    for (int out = 0; out < 3; out++) {
        text_format(text, sizeof text, "players: [In, Out]\nowners: [%d, %d, %d]\n%s%s}",
                    1 + (out == 0), 1 + (out == 1), 1 + (out == 2), map, parameters);
        const Solution *merged = solve(text, "");
        const Coalition *pair = &all->coalition[7U ^ 1U << out];
        assert_close(pair->worth.value, merged->welfare[0], tolerance);
        assert_close(pair->value[out].value, merged->welfare[1], tolerance);
    }
    coalitions_destroy(all);
}

TEST(a_coalition_is_as_regions_under_one_owner) {
    check_against_owners("", 1e-9);
    check_against_owners(", end_time: 3", 1e-7);
    check_against_owners(", volatility: 0.02", 1e-7);
    check_against_owners(", reaction: 0.3", 1e-4);
}

static void check_symmetry(Game *game, int solves) {
    Coalitions *all = coalitions_of(game, 2);
    assert_int_equal(all->solves, solves);
    for (Members members = 1; members <= all->everyone; members++) {
        game->coalition = members;
        const Solution *direct = solve_at(game, NULL);
        for (int i = 0; i < game->players; i++)
            assert_close(all->coalition[members].value[i].value, direct->welfare[i], 1e-9);
    }
    coalitions_destroy(all);
}

TEST(symmetry_saves_solves_and_changes_no_value) {
    check_symmetry(make_chain(6, true, "decay=2"), 12); /* 13 bracelets, two of them plain Nash */
    check_symmetry(make_chain(4, false, "decay=2"), 8);
    check_symmetry(make_chain(4, false, "decay=2 initial=[0.1,0,0,0]"), 12);
    check_symmetry(make_game("players: 3\nwind: [[1, 2, 0.2], [2, 3, 0.2], [3, 1, 0.2]]", ""), 3);
    check_symmetry(make_game("players: 3\nwind: [[1, 2, 0.2], [2, 3, 0.2]]", ""), 5);
}

static Game *three_firms(const char *states, const char *payoff_of_third) {
    char text[1024];
    text_format(text, sizeof text,
                "model:\n  constants: {k: 0.1, m: 0.1}\n  states: {%s}\n  players:\n"
                "    - {name: A, controls: {a: {}}, payoff: a - a^2 - k * x^2}\n"
                "    - {name: B, controls: {b: {}}, payoff: b - x^2 * m - b^2}\n"
                "    - {name: C, controls: {c: {}}, payoff: %s}\n"
                "parameters: {discount: 0.1}\nsimulation: {initial: 0.5}",
                states, payoff_of_third);
    return make_game(text, "");
}

TEST(players_with_like_formulas_are_interchangeable) {
    static const char alike[] = "x: {min: -5, max: 5, rate: a + b - x + c}";
    check_symmetry(three_firms(alike, "c - c^2 - 0.1 * x^2"), 3);
    check_symmetry(three_firms(alike, "c - c^2 - 0.2 * x^2"), 4);
    check_symmetry(three_firms(alike, "c - c^2 - 0.1 * x^2 + 0.1 * a"), 5);
    check_symmetry(three_firms("x: {min: -5, max: 5, rate: a - b + c - x}", "c - c^2 - 0.1 * x^2"),
                   4);
    static const char own[] =
        "model:\n  states:\n"
        "    x: {min: -5, max: 5, rate: a - x}\n    y: {min: -5, max: 5, rate: b - y}\n"
        "    z: {min: -5, max: 5, rate: c - z}\n  players:\n"
        "    - {name: A, controls: {a: {}}, payoff: x * (1 - x - y - z) - a^2}\n"
        "    - {name: B, controls: {b: {}}, payoff: y * (1 - x - y - z) - b^2}\n"
        "    - {name: C, controls: {c: {}}, payoff: z * (1 - x - y - z) - c^2}\n"
        "parameters: {discount: 0.1}";
    check_symmetry(make_game(own, "initial=0.1"), 3);
    check_symmetry(make_game(own, "initial=[0.1,0.2,0.1]"), 4);
}

TEST(threads_change_nothing) {
    const Game *game = make_game("small-treaty", "");
    Coalitions *one = coalitions_of(game, 1), *four = coalitions_of(game, 4);
    assert_memory_equal(one->shapley, four->shapley, sizeof one->shapley);
    for (Members members = 1; members <= one->everyone; members++)
        assert_memory_equal(one->coalition[members].value, four->coalition[members].value,
                            sizeof one->coalition->value);
    coalitions_destroy(one);
    coalitions_destroy(four);
}

TEST(players_who_do_not_touch_are_indifferent) {
    Coalitions *all = coalitions_of(
        make_game("players: 3\nborders: []\nparameters: {damage: [1, 0.5, 0.3]}", ""), 1);
    assert_int_equal(all->stable, 7);
    assert_int_equal(all->shapley_holds, FINDING_YES);
    for (int i = 0; i < 3; i++)
        assert_close(all->transfer[i].value, 0, 0);
    coalitions_destroy(all);
}

TEST(a_conclusion_within_the_errors_is_withheld) {
    Coalitions *all = coalitions_of(make_game("middle", ""), 1);
    assert_int_equal(all->coalition[3].external, FINDING_YES);
    all->coalition[7].value[2].margin = 0.02; /* East loses 0.011 by joining the other two */
    coalitions_conclude(all);
    assert_int_equal(all->coalition[3].external, FINDING_UNDECIDED);
    assert_int_equal(all->coalition[7].internal, FINDING_NO);
    assert_int_equal(all->coalition[7].sustainable, FINDING_NO);
    all->coalition[7].value[2].margin = 1;
    coalitions_conclude(all);
    assert_int_equal(all->coalition[7].sustainable, FINDING_UNDECIDED);
    assert_close(all->shapley[0].margin, 1.0 / 3, 1e-12);
    coalitions_destroy(all);
}

TEST(the_command_has_every_format_and_refuses_by_name) {
    enter_scratch_folder();
    assert_run(shell("chebnash coalitions treaty"), 0, "Transfers can keep both in", "");
    assert_run(shell("chebnash coalitions middle --format csv"), 0, "\nWest+East,2,0.33", "");
    assert_run(shell("chebnash coalitions middle --format svg"), 0, "</svg>", "");
    assert_run(shell("chebnash coalitions middle --set concept=open-loop"), 0, "",
               "open-loop is not used");
    assert_run(shell("echo 'players: 13' | chebnash coalitions -"), 2, "", "at most 12 players");
    assert_run(shell("echo 'players: 1' | chebnash coalitions -"), 2, "", "two players or more");
    assert_run(shell("chebnash coalitions treaty --set 'discount=[0.1,0.2]'"), 2, "", "patience");
    assert_run(shell("chebnash coalitions treaty --at 0,0"), 2, "", "does not apply");
    const Run *failed = shell("chebnash coalitions paper-2 --set max_iterations=2 --format json");
    assert_run(failed, 1, "\"grand_coalition_can_be_made_stable\": null", "2 of 2 solves failed");
}

TEST(the_view_leads_with_the_conclusion) {
    enter_scratch_folder();
    driver_open("small-treaty");
    const char *screen = driver_press("8");
    assert_contains(screen, "[8 Coalitions]");
    assert_contains(screen, "One coalition is stable");
    assert_contains(screen, "No transfers can keep all 5 in");
    assert_contains(driver_press("m"), "nobody would leave or join");
    assert_contains(driver_press("."), "Not stable");
    assert_contains(driver_press(">>>>"), "31 of 31");
    assert_contains(driver_press("m"), "Total welfare");
    driver_close();
}

TEST(the_view_can_be_cancelled) {
    enter_scratch_folder();
    write_text("many.yaml",
               "players: 12\nparameters: {damage: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}");
    const App *app = driver_open("many.yaml");
    driver_type("8");
    assert_true(jobs_running(&app->jobs, JOB_COALITIONS));
    assert_contains(driver_press(ESCAPE), "cancelled");
    assert_null(jobs_result(&app->jobs, JOB_COALITIONS)->coalitions);
    driver_close();
}

RUN_TESTS(CASE(the_course_game_has_its_worths_and_shapley_value),
          CASE(a_coalition_is_as_regions_under_one_owner),
          CASE(symmetry_saves_solves_and_changes_no_value),
          CASE(players_with_like_formulas_are_interchangeable), CASE(threads_change_nothing),
          CASE(players_who_do_not_touch_are_indifferent),
          CASE(a_conclusion_within_the_errors_is_withheld),
          CASE(the_command_has_every_format_and_refuses_by_name),
          CASE(the_view_leads_with_the_conclusion), CASE(the_view_can_be_cancelled))
