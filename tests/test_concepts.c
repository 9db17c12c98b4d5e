/* Solution concepts, comparisons, departures and sweeps; and the point that each preset makes. */
#include "analysis/compare.h"
#include "analysis/departure.h"
#include "analysis/sweep.h"
#include "game/presets.h"
#include "support/games.h"

static const Comparison *compare(const char *source, const char *sets) {
    static Comparison *last;
    Error error;
    comparison_destroy(last);
    last =
        comparison_create(make_game(source, sets), &(Request){0}, &(Monitor){.threads = 1}, &error);
    require(last);
    return last;
}

static double stock(const Comparison *comparison, ConceptId concept) {
    return comparison->solution[concept]->steady_state[0];
}

TEST(commons_cooperation_cuts_the_stock) {
    const Comparison *comparison = compare("commons", "");
    const double planned = 0.5 / (0.5 + 1 / 0.51); /* A = c p + phi p / (rho + c) */
    assert_close(stock(comparison, CONCEPT_COOPERATIVE), planned, 1e-10);
    assert_close(stock(comparison, CONCEPT_OPEN_LOOP), 0.5 / (0.5 + (1 / 0.51 + 1 / 2.51) / 2),
                 1e-10);
    assert_close(stock(comparison, CONCEPT_MYOPIC), 1, 1e-10);
    assert_close(planned / stock(comparison, CONCEPT_FEEDBACK), 0.6, 0.01);
    assert_close(comparison->tax[0], planned / 0.51, 1e-10); /* the present value of the damage */
    assert_true(comparison->gain[0] > 0 && !comparison_loses(comparison, 1));
}

TEST(the_other_lessons_make_their_points) {
    const Solution *solution = solve("middle", "");
    assert_true(solution->steady_control[1] > solution->steady_control[0] + 0.05);
    const Comparison *comparison = compare("commitment", "");
    assert_true(stock(comparison, CONCEPT_FEEDBACK) > stock(comparison, CONCEPT_OPEN_LOOP) + 0.05);
    comparison = compare("treaty", "");
    assert_true(comparison->loss > 0 && comparison_loses(comparison, 0) &&
                !comparison_loses(comparison, 1));
    comparison = compare("crowd", "");
    assert_true(stock(comparison, CONCEPT_FEEDBACK) > solve("commons", "")->steady_state[0] + 0.1);
    assert_close(stock(comparison, CONCEPT_COOPERATIVE),
                 solve("commons", "concept=cooperative")->steady_state[0], 1e-10);
    assert_true(solve("impatience", "")->steady_state[0] >
                solve("impatience", "discount=0.1")->steady_state[0] + 0.1);
}

TEST(the_other_presets_do_as_they_say) {
    const Solution *s = solve("open-border", "");
    assert_true(s->steady_control[0] > s->steady_control[1] &&
                s->steady_state[0] < s->steady_state[1]);
    s = solve("unequal", "");
    assert_true(s->steady_control[0] > s->steady_control[1] && s->welfare[0] > s->welfare[1]);
    s = solve("downwind", "");
    assert_true(s->steady_state[0] < s->steady_state[1] && s->steady_state[1] < s->steady_state[2]);
    assert_true(s->welfare[0] > s->welfare[1] && s->steady_control[2] < s->steady_control[0]);
    s = solve("coalition", "");
    assert_true(s->steady_control[2] > fmax(s->steady_control[0], s->steady_control[1]) &&
                s->welfare[1] > s->welfare[0] / 2);
    assert_true(solve("nonlinear-decay", "")->steady_control[0] >
                solve("commons", "")->steady_control[0]);
    s = solve("map-12", "level=2");
    assert_true(s->steady_control[5] > s->steady_control[1] &&
                s->steady_control[1] > s->steady_control[0]);
    for (int i = 0; i < PRESET_COUNT; i++)
        assert_true(strlen(make_game(PRESETS[i].name, "")->description) > 40);
}

TEST(unreliable_solutions_support_no_conclusions) {
    const Comparison *comparison = compare("commons", "initial=100 degree=10");
    assert_int_equal(solution_digits(comparison->solution[CONCEPT_FEEDBACK]), 0);
    assert_true(isnan(comparison->loss) && isnan(comparison->tax[0]) &&
                !comparison_loses(comparison, 0));
}

TEST(every_concept_respects_the_bound) {
    const Comparison *comparison = compare("stops-emitting", "initial=0.6");
    for (int n = 0; n < comparison->count; n++) {
        const Path *path = &comparison->listed[n]->path;
        assert_true(path->count > 0);
        for (int i = 0; i < 2 * path->count; i++)
            assert_true(path->control[i] >= 0);
    }
    /* With Park silent, Town alone sets u = A - phi p R, R being an entry of (rho - K + c)^-1. */
    const double per_stock = 1.5 - 1 / 1.5, resolvent = 1.51 / (1.51 * 1.51 - 1);
    assert_close(stock(comparison, CONCEPT_OPEN_LOOP), 0.5 / (per_stock + resolvent), 1e-8);
}

TEST(the_boundary_problem_agrees_with_the_exact_open_loop_rule) {
    static const char *const steps[][2] = {
        {"concept=open-loop", "concept=open-loop reaction=1e-12"},
        {"concept=open-loop step=0.1", "concept=open-loop step=0.1 reaction=1e-12"}};
    const double point[] = {0.3, 0, 0.1};
    for (int i = 0; i < COUNT_OF(steps); i++) {
        const Solution *exact = solve_at(make_game("downwind", steps[i][0]), point);
        const Solution *stepped = solve_at(make_game("downwind", steps[i][1]), point);
        assert_string_equal(stepped->plan.method->name, "boundary-value");
        assert_close(solution_distance(exact, stepped), 0, 1e-4);
        assert_close(stepped->steady_state[2], exact->steady_state[2], 1e-8);
    }
}

TEST(integrated_welfare_includes_the_tail) {
    static const char *const settings[][2] = {
        {"concept=myopic", "concept=myopic reaction=1e-13"},
        {"concept=myopic step=0.001", "concept=myopic step=0.001 reaction=1e-13"},
        {"concept=cooperative decay=1", "concept=cooperative decay=1 method=newton"}};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        const Solution *exact = solve("unequal", settings[i][0]);
        assert_close(solve("unequal", settings[i][1])->welfare[1], exact->welfare[1], 1e-6);
    }
}

TEST(a_deviator_loses_and_the_other_responds) {
    Solution *solution = solve("commons", "");
    for (int sign = -1; sign <= 1; sign += 2) {
        Error error;
        DepartureResult *result =
            departure_follow(solution, (Departure){0, 1, sign * 0.1}, &(Monitor){0}, &error);
        require(result);
        /* At an equilibrium, a shift of s costs s^2 / 2 for ever. */
        assert_close(result->change[0], -0.05 * 0.05 / 2 / 0.01, 1e-6);
        assert_true(sign * result->change[1] < 0);
        assert_true(sign * (result->path.control[2 * result->path.count - 1] -
                            solution->steady_control[1]) <
                    0);
        departure_destroy(result);
    }
}

TEST(a_sweep_marks_a_failed_point_and_goes_on) {
    const Game *game = make_game("commons", "method=exact");
    SweepRange range;
    Error error;
    require(sweep_range_parse(game, "damage.East=5:1:5", &range, &error));
    Sweep *sweep = sweep_run(game, &range, &(Request){0}, &(Monitor){0}, NULL, NULL, &error);
    require(sweep);
    assert_string_equal(sweep->status[0], "bound-binds");
    assert_true(isnan(sweep->state[0]) && sweep->failed > 0 && sweep->done == 5);
    assert_close(sweep->state[4], 0.340364620463, 1e-10);
    sweep_destroy(sweep);
}

RUN_TESTS(CASE(commons_cooperation_cuts_the_stock), CASE(the_other_lessons_make_their_points),
          CASE(the_other_presets_do_as_they_say), CASE(unreliable_solutions_support_no_conclusions),
          CASE(every_concept_respects_the_bound),
          CASE(the_boundary_problem_agrees_with_the_exact_open_loop_rule),
          CASE(integrated_welfare_includes_the_tail), CASE(a_deviator_loses_and_the_other_responds),
          CASE(a_sweep_marks_a_failed_point_and_goes_on))
