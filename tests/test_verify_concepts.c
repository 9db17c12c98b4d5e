/* Each concept is verified by its own definition: its own play passes, and another's fails. */
#include "analysis/departure.h"
#include "analysis/verify.h"
#include "support/cases.h"

static const Monitor ALONE = {.threads = 1};

#define DUOPOLY(state, rest)                                                                       \
    "leader: A\nmodel:\n  constants: {d: 0.1, e: 0.08}\n"                                          \
    "  states: {S: {min: 0, max: 8, rate: a + b - 0.5 * S" state "}}\n"                            \
    "  players: [{name: A, controls: {a: {}}, payoff: (4 - a - b) * a - d * S^2 / 2},\n"           \
    "            {name: B, controls: {b: {}}, payoff: (4 - a - b) * b - e * S^2 / 2}]\n" rest      \
    "parameters: {discount: 0.1}\nsimulation: {initial: 1}"

static const char MARKET[] = DUOPOLY("", "");
static const char NOISY[] = DUOPOLY(", noise: 0.1 * a + 0.1 * b", "");
static const char SHOCKED[] =
    DUOPOLY(" + 0.3 * z * b", "  shocks: {z: {distribution: uniform, min: -1, max: 1}}\n");
/* Without harm from the stock, this is the duopoly of the textbooks at every instant. */
#define STATIC "model.constants.d=0 model.constants.e=0 "

/* One's move matters to the other only through the stock. */
static const char LAKE[] =
    "leader: A\nmodel:\n  states: {x: {min: 0, max: 5, rate: a + b - 0.5 * x}}\n"
    "  players: [{name: A, controls: {a: {}}, payoff: a * (1 - a / 2) - 0.4 * x^2},\n"
    "            {name: B, controls: {b: {}}, payoff: b * (1 - b / 2) - 0.4 * x^2}]\n"
    "parameters: {discount: 0.1}\nsimulation: {initial: 1}";

static const char THREE_FIRMS[] =
    "leader: B\nmodel:\n  states: {S: {min: 0, max: 9, rate: a + b + c - 0.5 * S}}\n"
    "  players: [{name: A, controls: {a: {}}, payoff: (4 - a - b - c) * a - 0.02 * S^2},\n"
    "            {name: B, controls: {b: {}}, payoff: (4 - a - b - c) * b - 0.03 * S^2},\n"
    "            {name: C, controls: {c: {}}, payoff: (4 - a - b - c) * c - 0.01 * S^2}]\n"
    "parameters: {discount: [0.1, 0.05, 0.3]}\nsimulation: {initial: 1}";

static Solution *solve_as(const char *source, const char *concept, const char *sets) {
    char all[200];
    text_format(all, sizeof all, "%s concept=%s", sets, concept);
    return solve(source, all);
}

static Verification verify(const Solution *solution) {
    Verification checks;
    Error error;
    require(verify_solution(solution, &ALONE, &checks, &error));
    return checks;
}

static void assert_passes(const Solution *solution, const char *manner) {
    const Verification checks = verify(solution);
    assert_contains(checks.verdict, "passed");
    assert_contains(checks.verdict, manner);
    for (int i = 0; i < solution->game.players; i++)
        assert_close(checks.gain[i], 0, 1e-5);
}

/* Judges the play of `impostor` as if it were the solution's. */
static Verification verify_with(const Solution *solution, const Solution *impostor) {
    Solution *forged = malloc(sizeof *forged);
    require(forged);
    memcpy(forged, solution, sizeof *forged);
    Rules rules = *impostor->attempt.rules;
    rules.model = solution->deciders;
    forged->attempt.rules = &rules;
    const Verification checks = verify(forged);
    free(forged);
    return checks;
}

/* In welfare, for an endless game. */
static double gain_of(const Verification *checks, const Solution *solution, int player) {
    const Model *model = solution->deciders;
    return checks->gain[player] * model->payoff_scale[player] / model->discounts[player];
}

static DepartureResult *depart(Solution *solution, Departure departure) {
    Error error;
    DepartureResult *result = departure_follow(solution, departure, &ALONE, &error);
    require(result);
    assert_string_equal(result->attempt.message, "");
    return result;
}

typedef struct {
    const char *source, *sets;
} Variant;

static void assert_only_the_leader_gains(const Solution *solution, const Solution *nash,
                                         const char *manner) {
    const Verification checks = verify_with(solution, nash);
    assert_contains(checks.verdict, "failed");
    assert_contains(checks.verdict, manner);
    for (int i = 0; i < solution->game.players; i++)
        assert_true(i == solution->model->leader ? checks.gain[i] > GAIN_THRESHOLD
                                                 : checks.gain[i] < 1e-5);
}

TEST(a_leader_passes_and_nash_play_fails_as_one) {
    static const Variant variants[] = {{MARKET, ""},
                                       {MARKET, "solver.step=1"},
                                       {MARKET, "end_time=3"},
                                       {MARKET, "solver.step=1 end_time=4"},
                                       {LAKE, "solver.step=1"},
                                       {THREE_FIRMS, ""},
                                       {THREE_FIRMS, "solver.step=0.5"},
                                       {NOISY, ""},
                                       {SHOCKED, "solver.step=1"}};
    for (const Variant *v = variants; v < variants + COUNT_OF(variants); v++) {
        const Solution *solution = solve_as(v->source, "stackelberg", v->sets);
        assert_passes(solution, "the followers respond");
        assert_only_the_leader_gains(solution, solve_as(v->source, "feedback", v->sets),
                                     "while the followers respond");
    }
}

/* Left alone, this state would run away from any plan. */
static const char DEBT[] =
    "leader: A\nmodel:\n  states: {x: {min: -3, max: 3, rate: 0.3 * x + 0.2 - a - b}}\n"
    "  players: [{name: A, controls: {a: {}}, payoff: -a^2 - x^2},\n"
    "            {name: B, controls: {b: {}}, payoff: -b^2 - 2 * x^2}]\n"
    "parameters: {discount: 0.1}\nsimulation: {initial: 2}";

static const Variant COMMITTED[] = {{LAKE, ""},
                                    {LAKE, "end_time=5"},
                                    {LAKE, "solver.step=1"},
                                    {LAKE, "solver.step=1 end_time=6"},
                                    {DEBT, ""}};

TEST(open_loop_paths_pass_and_feedback_paths_fail_as_such) {
    for (const Variant *v = COMMITTED; v < COMMITTED + COUNT_OF(COMMITTED); v++) {
        const Solution *solution = solve_as(v->source, "open-loop", v->sets);
        assert_passes(solution, "keep to their paths");
        const Verification checks = verify_with(solution, solve_as(v->source, "feedback", v->sets));
        assert_true(checks.gain[0] > 1e-4);
    }
}

TEST(a_committed_leader_gains_what_its_lead_is_worth_over_nash_paths) {
    for (const Variant *v = COMMITTED; v < COMMITTED + COUNT_OF(COMMITTED); v++) {
        const Solution *solution = solve_as(v->source, "open-loop-stackelberg", v->sets),
                       *nash = solve_as(v->source, "open-loop", v->sets);
        assert_passes(solution, "the followers' paths respond");
        const Verification checks = verify_with(solution, nash);
        const double worth = solution->welfare[0] - nash->welfare[0];
        assert_close(checks.gain[1], 0, 1e-5);
        assert_true(checks.gain[0] > 1e-4);
        if (!model_has_end(solution->model))
            assert_close(gain_of(&checks, solution, 0), 0.8 * worth, 0.21 * worth);
    }
    const Solution *solution = solve_as(THREE_FIRMS, "open-loop-stackelberg", "");
    assert_passes(solution, "paths respond");
    assert_only_the_leader_gains(solution, solve_as(THREE_FIRMS, "open-loop", ""), "paths respond");
}

/* Against a fixed chase, the hare's welfare is convex in a steady speed: -2 f^2 + 2 (gap + 2 f)^2.
 */
TEST(paths_that_are_stationary_but_not_best_fail) {
    Solution *solution = solve("pursuit", ""); /* in a zero-sum game, these paths are stationary */
    game_set_all(&solution->game, SETTING_CONCEPT, CONCEPT_OPEN_LOOP);
    assert_contains(verify(solution).verdict, "failed: Hare gains");
    assert_passes(solve_as("pursuit", "open-loop", "model.constants.stake=0.5"), "their paths");
}

TEST(an_impatient_follower_responds_for_as_long_as_the_leader_cares) {
    DepartureResult *result =
        depart(solve_as(MARKET, "open-loop-stackelberg", STATIC "discount=[0.02,0.8]"),
               (Departure){0, 1.2});
    assert_close(result->welfare[0], 2.4 * 0.8 / 0.02, 1e-2);
    departure_destroy(result);
}

TEST(a_leader_fails_as_a_nash_player) {
    const Verification checks =
        verify_with(solve_as(MARKET, "feedback", ""), solve_as(MARKET, "stackelberg", ""));
    assert_contains(checks.verdict, "failed: A gains");
    assert_close(checks.gain[1], 0, 1e-8);
}

static const char *const LEADS[] = {"stackelberg", "open-loop-stackelberg"};

TEST(the_lead_is_worth_what_the_textbooks_say) {
    for (int i = 0; i < COUNT_OF(LEADS); i++) {
        const Solution *solution = solve_as(MARKET, LEADS[i], STATIC);
        const Verification checks = verify_with(solution, solve_as(MARKET, "feedback", STATIC));
        assert_close(gain_of(&checks, solution, 0), (2 - 16.0 / 9) / 0.1, 0.02);
    }
}

/* The follower gives up half of what the leader adds; the leader ignores what the follower adds. */
TEST(followers_respond_to_a_departing_leader) {
    for (int i = 0; i < COUNT_OF(LEADS); i++) {
        Solution *solution = solve_as(MARKET, LEADS[i], STATIC);
        DepartureResult *led = depart(solution, (Departure){0, 1.2}),
                        *followed = depart(solution, (Departure){1, 1.2});
        assert_close(led->welfare[0], 2.4 * 0.8 / 0.1, 1e-3);
        assert_close(led->welfare[1], 0.8 * 0.8 / 0.1, 1e-3);
        assert_close(led->path.control[led->path.count + 3], 0.8, 1e-3);
        assert_close(followed->welfare[0], 2 * 0.8 / 0.1, 1e-3);
        assert_close(followed->welfare[1], 1.2 * 0.8 / 0.1, 1e-3);
        departure_destroy(led);
        departure_destroy(followed);
    }
}

TEST(followers_respond_under_chance_too) {
    DepartureResult *result = depart(solve_as(NOISY, "stackelberg", STATIC), (Departure){0, 1.2});
    assert_close(result->welfare[1], 0.8 * 0.8 / 0.1, 1e-3);
    assert_close(result->path.control[result->path.count + 3], 0.8, 1e-6);
    departure_destroy(result);
}

TEST(each_player_discounts_at_its_own_rate) {
    Solution *solution = solve_as(MARKET, "feedback", STATIC "discount=[0.05,0.4]");
    DepartureResult *result = depart(solution, (Departure){0, 1.5});
    assert_close(result->welfare[0], 2 * (2.0 / 3) / 0.05, 1e-6);
    assert_close(result->welfare[1], 4.0 / 3 * (2.0 / 3) / 0.4, 1e-6);
    departure_destroy(result);
    const Solution *unequal = solve_as(LAKE, "feedback", "discount=[0.1,2]");
    assert_passes(unequal, "a player");
    assert_contains(verify_with(unequal, solve_as(LAKE, "feedback", "")).verdict,
                    "failed: B gains");
}

TEST(a_planner_is_held_to_its_weights) {
    const Solution *solution = solve_as(LAKE, "cooperative", "weights=[0.7,0.3]"),
                   *equal = solve_as(LAKE, "cooperative", "");
    assert_passes(solution, "weighted sum");
    const Verification checks = verify_with(solution, equal);
    assert_contains(checks.verdict, "failed: the planner gains");
    const double lost = 1.4 * (solution->welfare[0] - equal->welfare[0]) +
                        0.6 * (solution->welfare[1] - equal->welfare[1]);
    assert_close(gain_of(&checks, solution, 0), lost, 0.02 * lost);
}

TEST(a_coalition_deviates_as_one) {
    Game *game = make_chain(3, false, "");
    game->coalition = 3;
    const Solution *solution = solve_at(game, NULL);
    assert_passes(solution, "a player");
    const Verification checks = verify_with(solution, solve_at(make_chain(3, false, ""), NULL));
    assert_contains(checks.verdict, "failed: the coalition gains");
    assert_true(checks.gain[0] == checks.gain[1] && checks.gain[2] < checks.gain[0]);
}

/* The retailer's effort is in proportion to 1 / (1 - s), where s is the maker's subsidy. */
TEST(a_follower_responds_in_a_nonlinear_game) {
    Solution *solution = meet_course_case("F2", "", 1e-4);
    DepartureResult *result = depart(solution, (Departure){0, 1.5});
    const double subsidy = solution->path.control[0],
                 effort = solution->path.control[solution->path.count];
    assert_close(result->path.control[result->path.count],
                 effort * (1 - subsidy) / (1 - 1.5 * subsidy), 1e-6);
    assert_true(result->change[0] < 0 && result->change[1] > 0);
    departure_destroy(result);
    solution_release(solution);
}

TEST(the_course_games_pass) {
    static const struct {
        const char *name, *manner;
    } cases[] = {{"A5", "a player"},      {"F1", "at each instant"}, {"F2", "at each instant"},
                 {"F3", "paths respond"}, {"G1", "their paths"},     {"G3", "weighted sum"},
                 {"H3", "their paths"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Solution *solution = meet_course_case(cases[i].name, "", 1e-4);
        assert_passes(solution, cases[i].manner);
        solution_release(solution);
    }
}

RUN_TESTS(CASE(a_leader_passes_and_nash_play_fails_as_one),
          CASE(open_loop_paths_pass_and_feedback_paths_fail_as_such),
          CASE(a_committed_leader_gains_what_its_lead_is_worth_over_nash_paths),
          CASE(paths_that_are_stationary_but_not_best_fail),
          CASE(an_impatient_follower_responds_for_as_long_as_the_leader_cares),
          CASE(a_leader_fails_as_a_nash_player), CASE(the_lead_is_worth_what_the_textbooks_say),
          CASE(followers_respond_to_a_departing_leader), CASE(followers_respond_under_chance_too),
          CASE(each_player_discounts_at_its_own_rate), CASE(a_planner_is_held_to_its_weights),
          CASE(a_coalition_deviates_as_one), CASE(a_follower_responds_in_a_nonlinear_game),
          CASE(the_course_games_pass))
