/* Open-loop play in games of formulas, with an end, and with a leader. */
#include "method/open_loop/open_loop.h"
#include "report/commitment.h"
#include "support/cases.h"

TEST(the_course_games_are_met) {
    const char *const names[] = {"F3", "G1", "H3"};
    for (int i = 0; i < COUNT_OF(names); i++)
        solution_release(meet_course_case(names[i], "", 1e-7));
}

/* y = log x moves as y' = u + v - y, so each costate of y is constant: 1 / (discount + 1) times the
 * player's taste. The controls equal the costates. */
static const char *const GOMPERTZ =
    "concept: open-loop\n"
    "model:\n"
    "  states: {x: {min: 0.2, max: 9, rate: x * (u + v - log(x))}}\n"
    "  players:\n"
    "    - {name: A, controls: {u: {min: 0}}, payoff: log(x) - u^2 / 2}\n"
    "    - {name: B, controls: {v: {min: 0, max: 5}}, payoff: 2 * log(x) - v^2 / 2}\n"
    "parameters: {discount: [0.1, 0.25]}\n"
    "simulation: {initial: [0.5]}\n";

TEST(a_nonlinear_game_with_unequal_discounts_meets_its_closed_form) {
    const Solution *solution = solve(GOMPERTZ, "");
    const double u = 1 / 1.1, v = 2 / 1.25, rest = u + v, gap = log(0.5) - rest;
    assert_close(solution->steady_state[0], exp(rest), 1e-7);
    assert_close(solution->path.control[0], u, 1e-7);
    assert_close(solution->welfare[0], (rest - u * u / 2) / 0.1 + gap / 1.1, 1e-7);
    assert_close(solution->welfare[1], (2 * rest - v * v / 2) / 0.25 + 2 * gap / 1.25, 1e-7);
    const int middle = solution->path.count / 4;
    assert_close(solution->path.state[middle], exp(rest + gap * exp(-solution->path.time[middle])),
                 1e-6);
}

TEST(an_end_wears_the_costates_down) {
    const double x = 2;
    const Solution *solution = attempt_solve(make_game(GOMPERTZ, "end_time=3"), &x, 1);
    require(solution_converged(solution));
    assert_close(solution->points->control[0], -expm1(-1.1 * 3) / 1.1, 1e-7);
    assert_close(solution->end_control[1], 0, 1e-6);
    Error error;
    Solution *later = solve_game(make_game(GOMPERTZ, "end_time=3"),
                                 &(Request){.points = &x, .point_count = 1, .time = 2},
                                 &(Monitor){.threads = 1}, &error);
    require(solution_converged(later));
    assert_close(later->points->control[1], -2 * expm1(-1.25) / 1.25, 1e-7);
    solution_release(later);
}

/* The costate is 1 - exp(t - 2), and the control is that or 0.5. */
TEST(a_bound_holds_until_the_costate_falls_below_it) {
    const Solution *solution =
        solve("concept: open-loop\n"
              "model:\n"
              "  states: {x: {rate: u - x}}\n"
              "  players: [{name: A, controls: {u: {max: 0.5}}, payoff: x - u^2 / 2}]\n"
              "parameters: {discount: 0, end_time: 2}\n"
              "simulation: {initial: [0]}\n",
              "");
    const double released = 2 - log(2), capped = 0.375 * released - 0.25 + 0.5 * exp(-2),
                 loose = (log(2) - 0.625) / 2;
    assert_close(solution->welfare[0], capped + loose, 1e-7);
    assert_true(solution->error < 1e-4);
}

/* The value is tan(end) x^2, and unbounded once the end passes pi / 2. */
TEST(a_stationary_path_that_is_no_maximum_is_refused) {
    const char *const game = "concept: open-loop\n"
                             "model:\n"
                             "  states: {x: {rate: u}}\n"
                             "  players: [{name: A, controls: {u: {}}, payoff: x^2 - u^2}]\n"
                             "parameters: {discount: 0, end_time: 1.5}\n"
                             "simulation: {initial: [1]}\n";
    assert_close(solve(game, "")->welfare[0], tan(1.5), 1e-7);
    assert_int_equal(attempt_solve(make_game(game, "end_time=1.65"), NULL, 1)->attempt.outcome,
                     OUTCOME_NO_MAXIMUM);
}

TEST(what_defeats_it_is_named) {
    assert_contains(attempt_solve(make_game("cake", "concept=open-loop"), NULL, 1)->attempt.message,
                    "no steady state");
    assert_contains(solve("fish-war", "concept=open-loop")->warning[0], "continuum");
    Error error;
    assert_null(solve_game(make_game("noisy", "concept=open-loop-stackelberg"), &(Request){0},
                           &(Monitor){.threads = 1}, &error));
    assert_contains(error.message, "noise");
}

static const char *const LAKE =
    "concept: open-loop\n"
    "model:\n"
    "  states: {x: {min: 0, max: 3, rate: a + b - 0.6 * x + x^2 / (1 + x^2)}}\n"
    "  players:\n"
    "    - {name: A, controls: {a: {min: 0}}, payoff: log(a) - x^2}\n"
    "    - {name: B, controls: {b: {min: 0}}, payoff: log(b) - x^2}\n"
    "parameters: {discount: 0.03}\n"
    "simulation: {initial: [1]}\n";

/* The course has both paths from 0.614 to 1.245. */
TEST(the_lake_lists_both_saddle_paths_where_both_exist) {
    const Solution *both = solve(LAKE, "initial=1.24");
    const Course *course = both->attempt.rules->course;
    assert_int_equal(both->attempt.rules->courses, 2);
    assert_close(course[0].rest[0], 0.3931886792700368, 1e-8);
    assert_close(course[1].rest[0], 1.5837558617290521, 1e-8);
    assert_true(course[0].welfare[0] > course[1].welfare[0]);
    char text[MESSAGE_SIZE];
    describe_courses(both, text, sizeof text);
    assert_contains(text, "greatest total welfare; the other leads to x = 1.58");
    assert_int_equal(solve(LAKE, "initial=0.6")->attempt.rules->courses, 1);
}

TEST(the_leader_keeps_to_the_course_path_and_would_rather_start_afresh) {
    Solution *course = meet_course_case("F3", "", 1e-9);
    assert_string_equal(course->plan.method->name, "exact");
    const Rules *plan = course->attempt.rules;
    double x = 0, u[2], kept[2];
    schedule_sample(plan, plan->state, 1, 3, &x);
    schedule_sample(plan, plan->control, 2, 3, u);
    assert_close(x, 4.471554159179095, 1e-8);
    assert_close(u[0], 2.068956997845714, 1e-8);
    assert_close(u[1], 0.6394578471172732, 1e-8);

    /* A fresh plan is worth a quadratic in the state, of which the course gives three points. */
    const Solution *solution = solve_at(&course->game, NULL);
    const Restart *restart = &solution->restart[solution->restarts / 4];
    schedule_sample(plan, plan->state, 1, restart->time, &x);
    schedule_sample(plan, plan->worth, 2, restart->time, kept);
    const double fresh = 15.387166195744705 * (x - 3) * (x - 5) / 8 -
                         14.504472379845039 * (x - 1) * (x - 5) / 4 +
                         13.280175169947418 * (x - 1) * (x - 3) / 8;
    assert_close(restart->gain, fresh - kept[0], 1e-7);
    assert_true(restart->gain > 100 * restart->error);
    solution_release(course);
}

/* The first player's welfare when it shifts its first control, less and less, and the rest answer.
 */
static double welfare_after_shift(const Solution *solution, double shift) {
    const Model *model = solution->model;
    const Rules *plan = solution->attempt.rules;
    Rules *changed = rules_schedule(model, plan->step, plan->knots);
    require(changed);
    for (int k = 0; k < plan->knots; k++) {
        changed->time[k] = plan->time[k];
        changed->control[model->controls * k] =
            plan->control[model->controls * k] + shift * exp(-plan->time[k] / 2);
    }
    Attempt answer = {0};
    open_loop_respond(model, changed, model->initial, &(Monitor){.threads = 1}, &answer);
    require(!answer.outcome);
    const double welfare = answer.rules->worth[0];
    rules_destroy(answer.rules);
    rules_destroy(changed);
    return welfare;
}

TEST(a_leader_loses_by_a_small_change_that_the_followers_answer) {
    static const char *const games[][2] = {
        {"advertising", ""},
        {"advertising", "step=0.25 end_time=3 discount=[0.3,0.05]"},
        {"downwind", "step=0.2 discount=[0.1,0.3,0.2]"},
        {"deadline", ""}};
    for (int i = 0; i < COUNT_OF(games); i++) {
        char sets[128];
        Error error;
        text_format(sets, sizeof sets, "concept=open-loop-stackelberg %s", games[i][1]);
        Solution *solution = solve_game(make_game(games[i][0], sets), &(Request){.skip_path = true},
                                        &(Monitor){.threads = 1}, &error);
        require(solution_converged(solution));
        const double less = welfare_after_shift(solution, -0.003),
                     more = welfare_after_shift(solution, 0.003), own = solution->welfare[0];
        assert_close(welfare_after_shift(solution, 0), own, 1e-7);
        assert_true(less < own && more < own);
        assert_true(fabs(more - less) < 0.02 * (own - less));
        solution_release(solution);
    }
}

TEST(the_exact_paths_agree_with_collocation_in_periods_too) {
    static const char *const sets[] = {"concept=open-loop discount=[0.1,0.3,0.2]",
                                       "concept=open-loop discount=[0.1,0.3,0.2] step=0.2",
                                       "concept=open-loop-stackelberg leader=2 step=0.01"};
    const double point[] = {0.3, 0, 0.1};
    for (int i = 0; i < COUNT_OF(sets); i++) {
        char bent[128];
        text_format(bent, sizeof bent, "%s reaction=1e-12", sets[i]);
        Error error;
        const Request request = {.points = point, .point_count = 1, .skip_path = true};
        Solution *exact = solve_game(make_game("downwind", sets[i]), &request,
                                     &(Monitor){.threads = 1}, &error),
                 *stepped = solve_game(make_game("downwind", bent), &request,
                                       &(Monitor){.threads = 1}, &error);
        require(solution_converged(exact) && solution_converged(stepped));
        assert_string_equal(exact->plan.method->name, "exact");
        assert_string_equal(stepped->plan.method->name, "boundary-value");
        assert_close(solution_distance(exact, stepped), 0, 1e-7);
        solution_release(exact);
        solution_release(stepped);
    }
}

/* The stock grows by itself, so the least error in a simulation of fixed controls would too. */
TEST(a_plan_holds_where_the_motion_is_unstable) {
    const Solution *solution =
        solve("concept: open-loop\n"
              "model:\n"
              "  states: {x: {min: -2, max: 2, rate: x + u}}\n"
              "  players: [{name: A, controls: {u: {}}, payoff: -x^4 / 4 - x^2 / 2 - u^2 / 2}]\n"
              "parameters: {discount: 0.1}\n"
              "simulation: {initial: [1]}\n",
              "");
    Game planner = solution->game;
    planner.setting[SETTING_CONCEPT][0] = CONCEPT_FEEDBACK;
    assert_true(solution->settles);
    assert_close(solution->path.state[solution->path.count - 1], 0, 0.01);
    assert_close(solution->welfare[0], solve_at(&planner, NULL)->welfare[0], 1e-5);
}

RUN_TESTS(CASE(the_course_games_are_met),
          CASE(a_nonlinear_game_with_unequal_discounts_meets_its_closed_form),
          CASE(an_end_wears_the_costates_down),
          CASE(a_bound_holds_until_the_costate_falls_below_it),
          CASE(a_stationary_path_that_is_no_maximum_is_refused), CASE(what_defeats_it_is_named),
          CASE(the_lake_lists_both_saddle_paths_where_both_exist),
          CASE(the_leader_keeps_to_the_course_path_and_would_rather_start_afresh),
          CASE(a_leader_loses_by_a_small_change_that_the_followers_answer),
          CASE(the_exact_paths_agree_with_collocation_in_periods_too),
          CASE(a_plan_holds_where_the_motion_is_unstable))
