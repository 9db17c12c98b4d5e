/* The screen shows the quick answer first, and sharpens it while nothing else is asked for. */
#include <poll.h>

#include "support/driver.h"

/* Presses the keys, and stops at the moment when a sharpening has started. */
static void press_until_sharpening(App *app, const char *keys) {
    for (driver_type(keys); app->jobs.busy && !jobs_sharpening(&app->jobs); app_advance(app))
        poll(&(struct pollfd){worker_descriptor(app->jobs.worker), POLLIN, 0}, 1, 1000);
    require(jobs_sharpening(&app->jobs));
}

static App *open_with_quick_answer(void) {
    App *app = driver_open("shallow-lake");
    driver_press("l");
    press_until_sharpening(app, "s");
    return app;
}

TEST(the_quick_answer_is_shown_and_then_replaced) {
    App *app = open_with_quick_answer();
    const char *screen = driver_screen(80, 24);
    assert_contains(screen, "sharpening, rough");
    assert_contains(screen, "at rest");
    assert_true(jobs_solution(&app->jobs)->provisional);
    app_press(app, 'p');
    assert_contains(driver_press(""), "converged");
    const Solution *sharp = jobs_solution(&app->jobs);
    assert_false(sharp->provisional);
    assert_ptr_equal(app->deck.pinned, sharp);
    assert_close(sharp->steady_state[0], solve_at(app_game(app), NULL)->steady_state[0], 0);
}

TEST(escape_keeps_the_quick_answer) {
    App *app = open_with_quick_answer();
    const Solution *quick = jobs_solution(&app->jobs);
    assert_contains(driver_press(ESCAPE), "converged");
    assert_ptr_equal(jobs_solution(&app->jobs), quick);
}

TEST(an_edit_cancels_the_sharpening) {
    App *app = open_with_quick_answer();
    const Solution *quick = jobs_solution(&app->jobs);
    assert_contains(driver_press("+"), "stale");
    assert_ptr_equal(jobs_solution(&app->jobs), quick);
}

TEST(a_comparison_goes_first_and_is_sharpened_too) {
    App *app = open_with_quick_answer();
    press_until_sharpening(app, "4");
    assert_int_equal(app->jobs.running, JOB_COMPARE);
    assert_contains(driver_screen(80, 24), "total");
    driver_press("");
    const Comparison *comparison = jobs_result(&app->jobs, JOB_COMPARE)->comparison;
    assert_false(comparison->solution[CONCEPT_FEEDBACK]->provisional);
    assert_false(jobs_solution(&app->jobs)->provisional);
}

TEST(verify_judges_the_sharp_answer) {
    App *app = open_with_quick_answer();
    assert_contains(driver_press("v"), "Verify passed");
    assert_false(jobs_solution(&app->jobs)->provisional);
    assert_true(jobs_fresh(&app->jobs, JOB_VERIFY));
}

RUN_TESTS(CASE(the_quick_answer_is_shown_and_then_replaced), CASE(escape_keeps_the_quick_answer),
          CASE(an_edit_cancels_the_sharpening), CASE(a_comparison_goes_first_and_is_sharpened_too),
          CASE(verify_judges_the_sharp_answer))
