/* Leaders, unequal patience and coalitions on grids. */
#include "bellman/leader.h"
#include "support/cases.h"

#define FISH(shocks, factor, more)                                                                 \
    "{parameters: {discount: 0.1}, solver: {step: 1}, simulation: {initial: [0.2]}, model: "       \
    "{" shocks "states: {x: {min: 0.05, max: 0.5, rate: '" factor "^0.6 - x'}}, players: ["        \
    "{controls: {a: {min: 0, max: x}}, payoff: log(a)},"                                           \
    "{controls: {b: {min: 0, max: x}}, payoff: log(b)}" more "]}}"

/* A market whose output feeds a stock that only the leader minds. */
#define MARKET(controls, output, revenue, follower)                                                \
    "{concept: stackelberg, leader: 1, parameters: {discount: 0.1}, simulation: {initial: [1]}, "  \
    "model: {states: {x: {min: 0, max: 4, rate: " output " + q - x}}, players: ["                  \
    "{controls: {" controls "}, payoff: " revenue " - 0.1 * x^2}, " follower "]}}"

static const char DEBT[] =
    "{parameters: {discount: 0.1}, simulation: {initial: [1]}, model: {"
    "states: {D: {min: -3, max: 3, rate: f + g + m - 0.3 * D, noise: 0.1}}, players: ["
    "{controls: {f: {}}, payoff: -(f - 0.1)^2 - 0.3 * D^2},"
    "{controls: {g: {}}, payoff: -(g - 0.2 * m)^2 - 0.1 * D^2},"
    "{controls: {m: {}}, payoff: -(m - 0.5 * f)^2 - 0.2 * D^2, discount: 0.25}]}}";

static const double AT[] = {0.2, 0.3, 0.1};

static void assert_agree(const Solution *found, const Solution *exact, double tolerance) {
    for (int c = 0; c < exact->model->controls; c++)
        assert_close(found->points[0].control[c], exact->points[0].control[c], tolerance);
    for (int i = 0; i < exact->model->players; i++)
        assert_close(found->welfare[i], exact->welfare[i],
                     tolerance * (1 + fabs(exact->welfare[i])));
}

static Solution *solve_by(const char *source, const char *sets, const char *method,
                          unsigned coalition) {
    char all[200];
    text_format(all, sizeof all, "%s method=%s paths=4", sets, method);
    Game *game = make_game(source, all);
    game->coalition = coalition;
    return solve_at(game, AT);
}

TEST(the_course_is_met_on_a_grid) {
    solution_release(meet_course_case("A5", "method=newton", 1e-8));
    solution_release(meet_course_case("F1", "method=newton", 1e-8));
    solution_release(meet_course_case("F2", "", 1e-8));
    solution_release(meet_course_case("A5", "method=grid", 1e-5));
    solution_release(meet_course_case("F1", "method=grid", 1e-5));
    solution_release(meet_course_case("F2", "method=grid", 1e-5));
    solution_release(meet_course_case("F2", "method=sparse", 1e-7));
}

/* Alone, a fleet would leave the share 0.6 delta of the fish. */
TEST(the_more_patient_fleet_takes_less) {
    const double p = 0.6 * 0.9, q = 0.6 * 0.75, total = p + q - p * q;
    const Point *point =
        solve_at(make_game(FISH("", "(x - a - b)", ""), "discount=[0.1,0.25]"), AT)->points;
    assert_close(point->control[0], AT[0] * q * (1 - p) / total, 1e-8);
    assert_close(point->control[1], AT[0] * p * (1 - q) / total, 1e-8);
}

TEST(a_leading_fleet_fishes_as_if_alone) {
    static const char *const games[] = {
        FISH("", "(x - a - b)", ""),
        FISH("shocks: {z: {values: [0.9, 1.1], probabilities: [0.5, 0.5]}}, ", "z * (x - a - b)",
             "")};
    const double p = 0.6 * 0.9, q = 0.6 * 0.75;
    for (int g = 0; g < COUNT_OF(games); g++) {
        const Point *point =
            solve_at(
                make_game(games[g], "concept=stackelberg leader=1 discount=[0.1,0.25] paths=4"), AT)
                ->points;
        assert_close(point->control[0], AT[0] * (1 - p), 1e-7);
        assert_close(point->control[1], AT[0] * p * (1 - q), 1e-7);
    }
}

TEST(a_leader_may_just_keep_a_follower_out) {
    const Solution *limit = solve_by(MARKET("a: {min: 0}", "a", "(4 - a - q) * a",
                                            "{controls: {q: {min: 0}}, payoff: (2.3 - a - q) * q}"),
                                     "degree=2", "newton", 0);
    assert_close(limit->points[0].control[0], 2.3, 1e-9);
    assert_close(limit->points[0].control[1], 0, 1e-9);
    assert_close(limit->welfare[0],
                 1.7 * 2.3 / 0.1 - 0.1 * (2.3 * 2.3 / 0.1 - 2 * 2.3 * 1.3 / 1.1 + 1.3 * 1.3 / 2.1),
                 1e-6);

    /* With two plants it moves along the kink, to equal marginal costs. */
    const Solution *ridge =
        solve_by(MARKET("a: {min: 0}, b: {min: 0}", "a + b",
                        "(5 - a - b - q) * (a + b) - 0.3 * a^2 - 0.6 * b^2",
                        "{controls: {q: {min: 0}}, payoff: (2.3 - a - b - q) * q}"),
                 "cells=20", "grid", 0);
    assert_close(ridge->points[0].control[0], 2.3 * 2 / 3, 1e-7);
    assert_close(ridge->points[0].control[1], 2.3 / 3, 1e-7);
}

/* Against a full follower the best output is 1.5, for 2.25. Pushing it below its capacity of 1
 * takes more than 1.6, and the best of that is 2.2, for 2.42. */
TEST(a_leader_finds_the_higher_of_two_peaks) {
    const Solution *found =
        solve_by("{concept: stackelberg, leader: 1, parameters: {discount: 0.1}, model: {states: "
                 "{x: {min: 0, max: 4, rate: a + q - x}}, players: ["
                 "{controls: {a: {min: 0}}, payoff: (4 - a - q) * a}, {controls: {q: {min: 0, max: "
                 "1}}, payoff: (3.6 - a - q) * q}]}}",
                 "", "newton", 0);
    assert_close(found->points[0].control[0], 2.2, 1e-8);
    assert_close(found->points[0].control[1], 0.7, 1e-8);
}

TEST(grids_agree_with_the_exact_method) {
    static const struct {
        const char *source, *sets, *method;
        unsigned coalition;
        double tolerance;
    } cases[] = {
        {DEBT, "concept=stackelberg leader=1", "newton", 0, 1e-6},
        {DEBT, "concept=stackelberg leader=3 end_time=2 degree=3", "newton", 0, 1e-5},
        {DEBT, "concept=stackelberg leader=1 step=0.5 degree=3", "newton", 0, 1e-6},
        {DEBT, "concept=stackelberg leader=1 cells=100", "grid", 0, 2e-3},
        {DEBT, "step=0.5 cells=60", "grid", 0, 2e-3},
        {DEBT, "", "newton", 3, 1e-6},
        {DEBT, "step=0.5 end_time=2", "newton", 3, 1e-6},
        {DEBT, "cells=200", "grid", 3, 5e-3},
        {"paper-2", "concept=stackelberg leader=1 step=0.3 discount=[0.1,0.2]", "newton", 0, 1e-6},
        {"paper-2", "step=0.02 discount=[0.1,0.2]", "newton", 0, 1e-6},
        {"paper-3", "", "newton", 5, 1e-6},
    };
    for (int g = 0; g < COUNT_OF(cases); g++) {
        assert_agree(solve_by(cases[g].source, cases[g].sets, cases[g].method, cases[g].coalition),
                     solve_by(cases[g].source, cases[g].sets, "exact", cases[g].coalition),
                     cases[g].tolerance);
    }
}

/* Two fleets that merge catch together what the third does alone. */
TEST(a_coalition_of_fleets_splits_one_catch) {
    const Solution *found =
        solve_by(FISH("", "(x - a - b - c)", ", {controls: {c: {min: 0, max: x}}, payoff: log(c)}"),
                 "", "auto", 5);
    const double share = 1 / (2 + 0.54 / 0.46);
    assert_close(found->points[0].control[0], AT[0] * share / 2, 1e-8);
    assert_close(found->points[0].control[1], AT[0] * share, 1e-8);
    assert_close(found->welfare[1] - found->welfare[2], log(2) / 0.1, 1e-5);
}

TEST(moving_first_matters_only_where_controls_meet) {
    const Model *model =
        solve("paper-2", "concept=stackelberg leader=1 method=newton step=0")->deciders;
    assert_false(model_leader_matters(model, 0));
    assert_true(model_leader_matters(model, 0.1));
    assert_false(model_leader_matters(solve("paper-2", "method=auto")->deciders, 0.1));
}

static bool leader_matters_in(const char *source) {
    return model_leader_matters(solve(source, "")->deciders, 0);
}

TEST(a_follower_of_formulas_answers_only_what_its_margins_mention) {
    assert_false(leader_matters_in(MARKET("p: {min: 0}", "p", "log(p) - p * q",
                                          "{controls: {q: {min: 0}}, payoff: log(q) - q - p^2}")));
    assert_true(
        leader_matters_in(MARKET("p: {min: 0}", "p", "log(p) - p",
                                 "{controls: {q: {min: 0}}, payoff: log(q) - q * (1 + p)}")));
    assert_true(
        leader_matters_in(MARKET("p: {min: 0}", "p + 0.1 * p * q", "log(p) - p",
                                 "{controls: {q: {min: 0}}, payoff: log(q) - q - 0.1 * x^2}")));
}

RUN_TESTS(CASE(a_follower_of_formulas_answers_only_what_its_margins_mention),
          CASE(the_course_is_met_on_a_grid), CASE(the_more_patient_fleet_takes_less),
          CASE(a_leading_fleet_fishes_as_if_alone), CASE(a_leader_may_just_keep_a_follower_out),
          CASE(a_leader_finds_the_higher_of_two_peaks), CASE(grids_agree_with_the_exact_method),
          CASE(a_coalition_of_fleets_splits_one_catch),
          CASE(moving_first_matters_only_where_controls_meet))
