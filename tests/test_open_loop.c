/* Open-loop play in games of formulas, with an end, and with a leader. */
#include "method/open_loop/open_loop.h"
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

TEST(what_defeats_it_is_named) {
    assert_contains(attempt_solve(make_game("cake", "concept=open-loop"), NULL, 1)->attempt.message,
                    "no steady state");
    assert_contains(solve("fish-war", "concept=open-loop")->warning[0], "continuum");
    Error error;
    assert_null(solve_game(make_game("noisy", "concept=open-loop-stackelberg"), &(Request){0},
                           &(Monitor){.threads = 1}, &error));
    assert_contains(error.message, "noise");
}

TEST(a_nonlinear_leader_loses_by_any_small_change_that_the_followers_answer) {
    const Solution *solution = solve("advertising", "concept=open-loop-stackelberg");
    const Model *model = solution->model;
    const Rules *plan = solution->attempt.rules;
    double welfare[3];
    for (int side = 0; side < 3; side++) {
        Rules *changed = rules_schedule(model, 0, plan->knots);
        require(changed);
        for (int k = 0; k < plan->knots; k++) {
            changed->time[k] = plan->time[k];
            changed->control[2 * k] =
                plan->control[2 * k] + 0.01 * (side - 1) * exp(-plan->time[k]);
        }
        Attempt answer = {0};
        open_loop_respond(model, changed, model->initial, &(Monitor){.threads = 1}, &answer);
        require(!answer.outcome);
        welfare[side] = answer.rules->worth[0];
        rules_destroy(answer.rules);
        rules_destroy(changed);
    }
    assert_close(welfare[1], solution->welfare[0], 1e-7);
    assert_true(welfare[0] < welfare[1] && welfare[2] < welfare[1]);
    assert_true(fabs(welfare[2] - welfare[0]) < 0.02 * (welfare[1] - welfare[0]));
}

RUN_TESTS(CASE(the_course_games_are_met),
          CASE(a_nonlinear_game_with_unequal_discounts_meets_its_closed_form),
          CASE(an_end_wears_the_costates_down),
          CASE(a_bound_holds_until_the_costate_falls_below_it), CASE(what_defeats_it_is_named),
          CASE(a_nonlinear_leader_loses_by_any_small_change_that_the_followers_answer))
