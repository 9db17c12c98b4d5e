/* Sweeps of two numbers and of lists: their figures, their order, and how they are shown. */
#include "report/sweep_tables.h"
#include "support/driver.h"
#include "support/process.h"

/* The stock's only cost is a x^2 / 2, so the value is -p x^2 / 2 with p^2 + (r + 2 d) p = a. */
static const char REGULATOR[] = "version: 1\n"
                                "model:\n"
                                "  constants: {a: 1, d: 0.5}\n"
                                "  states:\n"
                                "    x: {rate: u - d*x, min: -2, max: 2}\n"
                                "  players:\n"
                                "    - {name: One, controls: {u: {}}, payoff: -(a*x^2 + u^2)/2}\n"
                                "parameters: {discount: 0.1}\n"
                                "simulation: {initial: 1}\n";

static Sweep *run(const Game *game, const char *first, const char *second, int threads,
                  SweepObserver *observe, void *context) {
    SweepRange range, range_2 = {0};
    Error error;
    require(sweep_range_parse(game, first, &range, &error));
    require(!second || sweep_range_parse(game, second, &range_2, &error));
    Sweep *sweep = sweep_run_pair(game, &range, &range_2, &(Request){0}, &(Monitor){threads},
                                  observe, context, &error);
    require(sweep);
    return sweep;
}

TEST(each_pair_has_its_closed_form_and_the_second_runs_fastest) {
    static const double listed[] = {2, 0.25, 1};
    Sweep *sweep = run(make_game(REGULATOR, ""), "model.constants.a=1:4:4",
                       "model.constants.d=2,0.25,1", 2, NULL, NULL);
    assert_int_equal(sweep->done, 12);
    for (int i = 0; i < 12; i++) {
        const int a = 1 + i / 3;
        const double d = listed[i % 3], b = 0.1 + 2 * d;
        assert_close(sweep->value[i], a, 0);
        assert_close(sweep->value_2[i], d, 0);
        assert_close(sweep->welfare[i], -(sqrt(b * b + 4 * a) - b) / 4, 1e-8);
    }
    sweep_destroy(sweep);
}

TEST(one_regions_number_is_not_overwritten_by_that_of_all) {
    const double expected = solve("commons", "damage=2 damage.West=3")->welfare[0];
    Sweep *sweep = run(make_game("commons", ""), "damage.West=3,4", "damage=2,1", 1, NULL, NULL);
    assert_close(sweep->welfare[0], expected, 1e-10);
    sweep_destroy(sweep);
}

TEST(results_do_not_depend_on_threads_or_direction) {
    static const char *const sweeps[] = {"commons --vary decay=-1:1:9 --vary damage=-1,1,2",
                                         "shallow-lake --vary discount=0.03:0.1:4"};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(sweeps); i++) {
        char *alone =
            strdup(shell("chebnash sweep %s --format csv --threads 1 2>&1", sweeps[i])->out);
        require(alone);
        assert_contains(alone, "converged");
        assert_string_equal(
            shell("chebnash sweep %s --format csv --threads 3 2>&1", sweeps[i])->out, alone);
        free(alone);
    }
    Sweep *up = run(make_game("fish-war", ""), "discount=0.05,0.1", NULL, 1, NULL, NULL),
          *down = run(make_game("fish-war", ""), "discount=0.1,0.05", NULL, 1, NULL, NULL);
    assert_close(up->welfare[1], down->welfare[0], 0);
    sweep_destroy(up);
    sweep_destroy(down);
}

static bool keep_early(void *context, const Sweep *sweep, int index, const Solution *solution,
                       const char *message) {
    (void)index, (void)solution, (void)message;
    if (sweep->done == (sweep_is_pair(sweep) ? 9 : 3))
        *(Sweep **)context = sweep_snapshot(sweep);
    return true;
}

TEST(coarse_points_come_first_and_stand_in_for_the_rest) {
    Sweep *early = NULL;
    sweep_destroy(run(make_game("commons", ""), "decay=0.2:1:9", "damage=1:2:9", 1, keep_early,
                      (void *)&early));
    require(early);
    for (int i = 0; i < 81; i++)
        assert_int_equal(early->arrived[i], i / 9 % 4 == 0 && i % 9 % 4 == 0);
    assert_int_equal(sweep_stand_in(early, 3 * 9 + 7), 4 * 9 + 8);
    Figure figure = {0};
    figure_add_swept(&figure, early, (SweepLook){QUANTITY_STATE});
    assert_non_null(figure.panel[0].heat.value);
    assert_null(figure.panel[0].heat.marked);
    assert_int_equal(figure.panel[0].count, 0); /* nothing is marked as failed */
    figure_finish(&figure);
    sweep_destroy(early);

    early = NULL;
    Sweep *whole =
        run(make_game("commons", ""), "decay=0.2:1:9", NULL, 1, keep_early, (void *)&early);
    require(early);
    assert_int_equal(early->range.count, 3);
    assert_close(early->value[1], 0.6, 1e-15);
    assert_close(early->state[3 + 1], whole->state[9 + 4], 0);
    sweep_destroy(early);
    sweep_destroy(whole);
}

#define PAIR "chebnash sweep commons --vary decay=-1,1 --vary damage=1:2:2"

TEST(every_format_gives_both_numbers_and_marks_failures) {
    enter_scratch_folder();
    assert_run(
        shell(
            PAIR
            " --format json | jq -c '[.[] | [.varied, .varied_2, .converged]], .[0].varied_key_2'"),
        0, "[[-1,1,false],[-1,2,false],[1,1,true],[1,2,true]]\n\"parameters.damage\"", "2 failed");
    assert_run(shell(PAIR " --format csv"), 1, "parameters.decay,parameters.damage,stock West",
               "first at -1 and 1");
    assert_run(shell(PAIR " --format csv"), 1, "\n-1,2,,,,,,,bad-input", "2 failed");
    assert_run(shell(PAIR), 1, "X failed", "2 failed");
    assert_run(shell(PAIR " --format svg"), 1, "damage 2", "2 failed");
    assert_run(shell(PAIR " --format svg --panel emission"), 1, "Emission of West", "2 failed");
    assert_lacks(shell("chebnash sweep commons --vary decay=1,2 --format json")->out, "varied_2");
}

TEST(bad_ranges_are_refused) {
    enter_scratch_folder();
    assert_run(shell("chebnash sweep commons --vary decay=1,2 --vary parameters.decay=1:2:3"), 2,
               "", "varied already");
    assert_run(shell("chebnash sweep commons --vary borders.1.2=1,2 --vary borders.2.1=1,2"), 2, "",
               "varied already");
    assert_run(shell("chebnash sweep commons --vary decay=1,,2"), 2, "", "value 2 of the list");
    assert_run(shell("chebnash sweep commons --vary decay=1:2:999 --vary damage=1:2:999"), 2, "",
               "lower a count");
}

TEST(the_screen_takes_a_second_number_and_shows_the_pin) {
    driver_open("commons");
    assert_contains(driver_press("F"), "Choose the first with f");
    driver_go_to("decay");
    assert_contains(driver_press("f0.2:1:9\n"), "9 values");
    assert_contains(driver_press("F"), "swept already");
    driver_press("p");
    driver_go_to("damage");
    assert_contains(driver_press("+"), "pinned");
    assert_lacks(driver_press(""), "pinned level"); /* it has a curve of its own */
    assert_contains(driver_press("F0.5:2:8\n"), "72 values");
    assert_contains(driver_press(""), "pinned game");
    assert_contains(driver_press("hz"), "damage 0.5");
    driver_close();
}

RUN_TESTS(CASE(each_pair_has_its_closed_form_and_the_second_runs_fastest),
          CASE(one_regions_number_is_not_overwritten_by_that_of_all),
          CASE(results_do_not_depend_on_threads_or_direction),
          CASE(coarse_points_come_first_and_stand_in_for_the_rest),
          CASE(every_format_gives_both_numbers_and_marks_failures), CASE(bad_ranges_are_refused),
          CASE(the_screen_takes_a_second_number_and_shows_the_pin))
