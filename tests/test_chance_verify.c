/* Verification, departures, comparisons and sweeps of games with an end or with chance. */
#include "analysis/compare.h"
#include "analysis/departure.h"
#include "analysis/draws.h"
#include "analysis/prospect.h"
#include "analysis/sweep.h"
#include "analysis/verify.h"
#include "model/create.h"
#include "support/cases.h"

static const Monitor ALONE = {.threads = 1};

#define LAKE(state, player, rest)                                                                  \
    "model:\n  constants: {s: 0.4, m: 2, h: 0.2, d: 0.2}\n"                                        \
    "  states: {x: {min: 0, max: 5, rate: a + b - 0.5 * x" state "}}\n"                            \
    "  players: [{controls: {a: {}}, payoff: a * (1 - a / 2) - d * x^2 / 2" player "}, "           \
    "{controls: {b: {}}, payoff: b * (1 - b / 2) - 0.1 * x^2 / 2}]\n" rest                         \
    "\nsimulation: {initial: 1}"

#define ENDLESS "parameters: {discount: 0.1}"
#define ENDING "parameters: {discount: 0, end_time: 2}"

static const char DEADLINE[] = LAKE("", ", terminal: -m * x^2 / 2", ENDING);
static const char NOISY[] = LAKE(", noise: s * x", "", ENDLESS);
static const char NOISY_DEADLINE[] =
    LAKE(" + 0.1 * t, noise: s", ", terminal: -m * x^2 / 2", ENDING);
static const char TIPPING[] =
    LAKE("", "", "  regimes: {calm: {switch: {tipped: h}}, tipped: {constants: {d: 2}}}\n" ENDLESS);
static const char SHOCKED[] =
    LAKE(" + s * e * x", "",
         "  shocks: {e: {distribution: uniform, min: -1, max: 1}}\n" ENDLESS "\nsolver: {step: 1}");
static const char CAKE[] =
    "model:\n  states: {x: {min: 0, max: 10, rate: -c}}\n"
    "  players: [{controls: {c: {min: 0}}, payoff: exp(-t) * log(c), terminal: log(x)}]\n" ENDING
    "\nsimulation: {initial: 5}";

static Verification verify(const Solution *solution) {
    Verification checks;
    Error error;
    require(verify_solution(solution, &ALONE, &checks, &error));
    return checks;
}

static void assert_passes(const Solution *solution) {
    const Verification checks = verify(solution);
    assert_int_equal(checks.passed, solution->trust != TRUST_NONE);
    assert_int_equal(strstr(checks.verdict, "standard error") != NULL,
                     model_has_chance(solution->model));
    for (int i = 0; i < solution->game.players; i++)
        assert_close(checks.gain[i] + checks.gain_error[i], 0, 1e-5);
}

/* The rules take the place of the solution's own, in its game. */
static Verification verify_with(const Solution *solution, Rules rules) {
    Solution *forged = malloc(sizeof *forged);
    require(forged);
    memcpy(forged, solution, sizeof *forged);
    rules.model = solution->deciders;
    forged->attempt.rules = &rules;
    const Verification checks = verify(forged);
    free(forged);
    return checks;
}

TEST(the_course_games_pass) {
    static const char *const names[] = {"C1", "C2", "C5", "D1", "D3", "D5", "E1", "E3"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Solution *solution = meet_course_case(names[i], "", 1e-5);
        assert_passes(solution);
        solution_release(solution);
    }
}

TEST(right_solutions_pass_alone_and_together) {
    const char *const games[] = {DEADLINE, NOISY, NOISY_DEADLINE, TIPPING, SHOCKED, CAKE};
    for (int i = 0; i < 2 * COUNT_OF(games); i++)
        assert_passes(solve(games[i / 2], i % 2 ? "concept=cooperative" : ""));
    for (int i = 0; i < COUNT_OF(games); i++)
        assert_passes(solve(games[i], "method=newton"));
    assert_passes(solve(DEADLINE, "step=0.5"));
    assert_passes(solve(NOISY_DEADLINE, "step=0.5"));
}

TEST(rules_solved_for_another_game_fail) {
    static const struct {
        const char *game, *right, *wrong;
    } cases[] = {
        {DEADLINE, "", "model.constants.m=1"},
        {DEADLINE, "step=0.5", "step=0.5 model.constants.m=1"},
        {NOISY_DEADLINE, "", "model.constants.m=1"},
        {NOISY, "model.constants.s=0.9", "model.constants.s=0.1"},
        {NOISY, "concept=cooperative model.constants.s=0.9",
         "concept=cooperative model.constants.s=0.1"},

        {TIPPING, "", "model.constants.h=0.02"},
        {TIPPING, "method=newton", "method=newton model.constants.h=0.02"},
        {TIPPING, "method=grid", "method=grid model.constants.h=0.02"},
        {SHOCKED, "model.constants.s=1.2", "model.constants.s=0.1"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Solution *right = solve(cases[i].game, cases[i].right);
        const Rules *wrong = solve(cases[i].game, cases[i].wrong)->attempt.rules;
        assert_contains(verify_with(right, *wrong).verdict, "over the limit of 0.001");
    }
}

/* The prize lies where no small change of the path leads. */
TEST(a_better_end_elsewhere_is_found) {
    const char *game =
        "model:\n  constants: {prize: 0}\n  states: {x: {min: -4, max: 3, rate: u}}\n"
        "  players: [{controls: {u: {}}, payoff: -u^2, terminal: -(x - 1)^2 + prize * exp(-2 * (x "
        "+ 2)^2)}]\n" ENDING "\nsimulation: {initial: 0.5}";
    Error error;
    Solution *modest = solve(game, "");
    Model *rich = model_create(make_game(game, "model.constants.prize=20"), false, &error),
          *own = modest->model;
    require(rich);
    assert_passes(modest);
    modest->model = modest->deciders = rich;
    const Verification checks = verify_with(modest, *modest->attempt.rules);
    modest->model = modest->deciders = own;
    model_destroy(rich);
    assert_contains(checks.verdict, "towards another end state");
}

/* Each emits 1, by rules that hold no values to lean on. */
TEST(myopic_play_fails) {
    const char *const games[] = {DEADLINE, NOISY, NOISY_DEADLINE, TIPPING, SHOCKED};
    for (int i = 0; i < COUNT_OF(games); i++) {
        const Solution *right = solve(games[i], "");
        Rules *myopic = rules_affine(right->deciders, right->plan.step, false);
        require(myopic);
        myopic->gain[1] = myopic->gain[3] = 1;
        assert_contains(verify_with(right, *myopic).verdict, "over the limit of 0.001");
        rules_destroy(myopic);
    }
}

static const RulesOps *honest;

static void overdo_first_control(Policy *policy, int count, const double *time, const Lanes *x,
                                 Lanes *u) {
    honest->controls(policy, count, time, x, u);
    for (int j = 0; j < count; j++)
        u[0][j] *= 1.1;
}

TEST(a_control_that_is_a_tenth_off_is_found) {
    static const char *const names[] = {"C1", "C2", "D1", "D3", "D5", "E1", "E3"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Solution *solution = meet_course_case(names[i], "", 1e-5);
        Rules rules = *solution->attempt.rules;
        honest = rules.ops;
        RulesOps ops = *honest;
        ops.controls = overdo_first_control;
        rules.ops = &ops;
        const Verification checks = verify_with(solution, rules);
        /* The race of E3 is soon over, and the mistake with it. */
        assert_true(checks.gain[0] > (strcmp(names[i], "E3") == 0 ? 0.4 : 1) * GAIN_THRESHOLD);
        assert_true(checks.gain_error[0] < checks.gain[0] / 4);
        solution_release(solution);
    }
}

/* Whatever the solver's quadrature would make of the kink, E exp(|z|) = 2 exp(1/2) Phi(1). */
TEST(drawn_shocks_have_their_true_means) {
    static const double values[] = {1, 4}, chances[] = {0.75, 0.25};
    static Model model = {.shock = {{SHOCK_NORMAL, 0, 1},
                                    {SHOCK_UNIFORM, 0, 1},
                                    {SHOCK_DISCRETE, 0, 0, 2, values, chances},
                                    {SHOCK_LOGNORMAL, 0, 0.3},
                                    {SHOCK_NORMAL, 0, 1},
                                    {SHOCK_NORMAL, 0, 1}}};
    const double kinked = exp(0.5) * erfc(-M_SQRT1_2),
                 means[] = {kinked,     M_E - 1, 0.75 * M_E + 0.25 * exp(4),
                            exp(0.045), kinked,  kinked};
    double expected = 1;
    for (model.shocks = 1; model.shocks <= COUNT_OF(means); model.shocks++) {
        Pool pool = {0};
        Draws draws;
        Tally tally = {0};
        model.quadratic_values = model.shocks == 3; /* a false promise must not bias it */
        draws_init(&draws, &model, &pool);
        require(!pool.failed);
        for (int step = 0; step < 500; step++) {
            Lanes mean = {0};
            draws_renew(&draws, (Draw){.step = step});
            for (int e = 0; e < draws.count * LANES; e++) {
                double product = draws.weight[e / LANES][e % LANES];
                for (int s = 0; s < model.shocks; s++) {
                    const double value = draws.value[e / LANES * model.shocks + s][e % LANES];
                    product *= model.shock[s].kind == SHOCK_LOGNORMAL ? value : exp(fabs(value));
                }
                mean[e % LANES] += product;
            }
            tally_add(&tally, mean, (Lanes){0});
        }
        expected *= means[model.shocks - 1];
        assert_close(tally.mean, expected, 4 * tally_error(&tally));
        assert_true(tally_error(&tally) < 0.02 * expected);
        pool_finish(&pool);
    }
}

TEST(a_standard_error_of_zero_is_a_number) {
    assert_true(number_round_up(0) == 0);
    assert_contains(verify(solve("noisy", "")).verdict, "(standard error 0)");
}

#define GROWTH(shock, factor)                                                                      \
    "model:\n  states: {k: {min: 0.05, max: 3, next: '(k - c)^0.3 * " factor "'}}\n" shock         \
    "  players: [{controls: [c], payoff: log(c)}]\n"                                               \
    "parameters: {discount_factor: 0.9}\nsimulation: {initial: 1, paths: 10}"
#define NORMAL "  shocks: {s: {distribution: normal, mu: 0, sigma: 0.3}}\n"

/* Brock and Mirman: c = 0.73 k whatever the factor, and welfare follows from its mean logarithm. */
static double growth_welfare(double mean_log) {
    return (log(0.73) + 0.9 * (0.3 * log(0.27) + mean_log) / 0.73) / 0.1;
}

static void assert_yields(const Solution *solution, double welfare, double most_error) {
    const Yield found = verify(solution).simulated;
    assert_close(found.welfare[0], welfare, found.error[0] + 1e-9);
    assert_true(found.error[0] < most_error);
}

/* Steering x from 1 at a cost of x^2 + u^2 loses P, where P^2 + rho P = 1 or P = tanh T; noise adds
 * P s^2 / rho. */
TEST(simulated_welfare_matches_closed_forms) {
#define STEERED(noise)                                                                             \
    "model: {states: {x: {rate: u" noise                                                           \
    "}}, players: [{controls: [u], payoff: -x^2 - u^2}]}\nsimulation: {initial: 1}"
    assert_yields(solve(STEERED(""), "discount=1.5"), -0.5, 1e-6);
    assert_yields(solve(STEERED(""), "discount=0 end_time=1"), -tanh(1), 1e-6);
    assert_yields(solve(STEERED(""), "discount=0 end_time=1 concept=open-loop"), -tanh(1), 1e-6);
    assert_yields(solve(STEERED(", noise: 0.6"), "discount=1.5"), -0.5 - 0.5 * 0.36 / 1.5, 1e-6);
    assert_yields(solve(GROWTH("", "1"), ""), growth_welfare(0), 1e-6);
    assert_yields(solve(GROWTH(NORMAL, "exp(s)"), ""), growth_welfare(0), 1e-6);
}

/* The rule is right for both games, so nobody gains, but its values are those of the other. */
TEST(values_that_miss_a_kink_in_a_shock_fail) {
    Error error;
    Solution *smooth = solve(GROWTH(NORMAL, "exp(s)"), "");
    Model *kinked = model_create(make_game(GROWTH(NORMAL, "exp(abs(s))"), ""), false, &error),
          *own = smooth->model;
    require(kinked);
    smooth->model = kinked;
    const Verification checks = verify(smooth);
    smooth->model = own;
    model_destroy(kinked);
    assert_close(checks.simulated.welfare[0], growth_welfare(0.3 * sqrt(2 / M_PI)),
                 checks.simulated.error[0]);
    assert_contains(checks.verdict, "failed: the simulated welfare of Player 1");
}

/* The path ends within a cell of the wall, where the table's rate does not last. Extraction runs
 * out at t = 20, and its value is 1000 (1 - 1/e)^2. */
TEST(a_right_claim_passes_when_a_stock_runs_out) {
    const Solution *solution =
        solve("model:\n  states: {x: {min: 0, max: 500, rate: -q}}\n"
              "  players: [{controls: {q: {min: 0}}, payoff: 10 * q - q^2 / 2}]",
              "discount=0.05 initial=73.57588823428847 digits=5");
    assert_close(solution->welfare[0] / (1000 * pow(1 - exp(-1), 2)), 1, 1e-5);
    assert_true(verify(solution).passed);
}

TEST(a_wrong_claim_of_welfare_fails) {
    static const char *const cases[][2] = {{DEADLINE, ""},
                                           {NOISY, ""},
                                           {NOISY_DEADLINE, ""},
                                           {TIPPING, "method=newton"},
                                           {SHOCKED, ""},
                                           {SHOCKED, "concept=cooperative"},
                                           {"commons", ""},
                                           {"commons", "step=0.01"},
                                           {"commons", "concept=open-loop"},
                                           {"nonlinear-decay", "concept=cooperative"},
                                           {"fish-war", ""}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Solution *solution = solve(cases[i][0], cases[i][1]);
        assert_true(verify(solution).passed);
        const Model *model = solution->model;
        const double size = model->holds_stocks ? model->payoff_scale[1] / model->discount
                                                : solution->size.value[1];
        solution->welfare[1] += (i % 2 ? 1e-3 : -1e-3) * size;
        const Verification checks = verify(solution);
        assert_false(checks.passed);
        assert_contains(checks.verdict, "the simulated welfare of");
        assert_contains(checks.verdict, solution->game.player_name[1]);
        solution->error = 2e-3 * size / solution->size.value[1]; /* which owns up to it */
        assert_true(verify(solution).passed);
    }
}

TEST(round_off_in_a_stiff_game_is_no_fault) {
    assert_true(verify(solve("middle", "borders=1e5")).passed);
}

/* Without the noise its path would rest on the jump. The welfare is known to six digits. */
TEST(paths_outlast_a_jump_in_the_rule) {
    const char *game = "model:\n  states: {s: {min: 0.01, max: 1.5, rate: (0.5 * (1 - s) - h) * s, "
                       "noise: s / 2}}\n"
                       "  players: [{controls: {h: {min: 0, max: 1}}, payoff: (s - 0.25) * h}]\n"
                       "parameters: {discount: 0.1}\nsimulation: {initial: 0.5}";
    assert_yields(solve(game, ""), 0.7402284, 1e-3);
}

/* The variance of this saver's welfare is infinite, so luck misleads the search for a gain. */
TEST(a_right_answer_with_heavy_tails_passes) {
    assert_true(verify(solve("model:\n  shocks: {w: {distribution: lognormal, mu: 0, sigma: 0.3}}\n"
                             "  states: {x: {min: 0.5, max: 4, next: 1.1 * w * (x - c)}}\n"
                             "  players: [{controls: [c], payoff: c^(-2) / (-2)}]\n"
                             "parameters: {discount_factor: 0.9}\nsimulation: {initial: 1}",
                             ""))
                    .passed);
}

/* A shift s in a control of this game costs s^2 / 2 for as long as it lasts, whatever the luck. */
TEST(a_departure_costs_what_it_should) {
    const char *const games[] = {DEADLINE, NOISY_DEADLINE, NOISY, TIPPING};
    for (int i = 0; i < COUNT_OF(games); i++) {
        Error error;
        Solution *solution = solve(games[i], "");
        DepartureResult *result =
            departure_follow(solution, (Departure){0, 1, 0.04}, &ALONE, &error);
        require(result);
        assert_string_equal(result->attempt.message, "");
        const double shift = 0.04 * solution->model->control_scale[0];
        const double cost = shift * shift / 2 * (model_has_end(solution->model) ? 2 : 10);
        assert_close(result->change[0] / cost, -1, 1e-3);
        assert_true(result->path.count > 1);
        departure_destroy(result);
    }
}

/* Additive noise leaves the rules of a linear-quadratic game, and what a shift does, as they were.
 */
TEST(an_expected_change_is_within_its_margin) {
    Error error;
    Solution *plain = solve(LAKE("", "", ENDLESS), ""),
             *noisy = solve(LAKE(", noise: s", "", ENDLESS), "");
    const double ratio = plain->model->control_scale[0] / noisy->model->control_scale[0];
    DepartureResult *exact = departure_follow(plain, (Departure){0, 1, 0.1}, &ALONE, &error),
                    *sampled =
                        departure_follow(noisy, (Departure){0, 1, 0.1 * ratio}, &ALONE, &error);
    require(exact && sampled);
    assert_close(sampled->change[1], exact->change[1], sampled->sampling_margin[1]);
    assert_true(sampled->sampling_margin[1] < 0.1 * fabs(exact->change[1]));
    /* Its medians move as the path without noise does. */
    const double moved =
        exact->path.state[exact->path.count - 1] - plain->path.state[plain->path.count - 1];
    assert_close(sampled->path.state[sampled->path.count - 1] -
                     noisy->path.state[noisy->path.count - 1],
                 moved, 0.2 * moved);
    departure_destroy(exact);
    departure_destroy(sampled);
}

TEST(a_comparison_leaves_out_what_does_not_apply) {
    static const char *const sets[] = {"discount=0.3 end_time=2", "discount=0.3 volatility=0.1"};
    for (int i = 0; i < COUNT_OF(sets); i++) {
        Error error;
        Comparison *comparison = comparison_create(make_game("nonlinear-decay", sets[i]),
                                                   &(Request){.skip_path = true}, &ALONE, &error);
        require(comparison);
        assert_int_equal(comparison->solution[CONCEPT_OPEN_LOOP] == NULL,
                         game_has_chance(make_game("nonlinear-decay", sets[i])));
        for (int n = 0; n < comparison->count; n++)
            assert_string_equal(comparison->listed[n]->attempt.message, "");
        assert_true(comparison->loss > 0);
        assert_true(isnan(comparison->tax[0]));
        comparison_destroy(comparison);
    }
}

static Sweep *sweep_of(const char *source, const char *text) {
    const Game *game = make_game(source, "");
    SweepRange range;
    Error error;
    require(sweep_range_parse(game, text, &range, &error));
    Sweep *sweep = sweep_run(game, &range, &(Request){0}, &ALONE, NULL, NULL, &error);
    require(sweep);
    assert_string_equal(sweep->first_failure, "");
    return sweep;
}

TEST(a_sweep_carries_the_end_state) {
    Sweep *sweep = sweep_of(CAKE, "end_time=1:3:3");
    assert_int_equal(sweep->heading, DESTINATION_END);
    for (int i = 0; i < 3; i++)
        assert_close(sweep->state[i], 5 / (2 - exp(-1 - i)), 1e-3);
    sweep_destroy(sweep);
}

TEST(a_sweep_carries_the_mean_under_chance) {
    const double rest = solve(LAKE("", "", ENDLESS), "")->steady_state[0];
    Sweep *sweep = sweep_of(LAKE(", noise: s", "", ENDLESS), "model.constants.s=0.1:0.5:2");
    assert_int_equal(sweep->heading, DESTINATION_MEAN);
    for (int i = 0; i < 2; i++)
        assert_close(sweep->state[i], rest, 1e-6 + 2 * sweep->state_margin[i]);
    sweep_destroy(sweep);
}

RUN_TESTS(CASE(the_course_games_pass), CASE(right_solutions_pass_alone_and_together),
          CASE(rules_solved_for_another_game_fail), CASE(a_better_end_elsewhere_is_found),
          CASE(myopic_play_fails), CASE(a_control_that_is_a_tenth_off_is_found),
          CASE(drawn_shocks_have_their_true_means), CASE(a_standard_error_of_zero_is_a_number),
          CASE(simulated_welfare_matches_closed_forms),
          CASE(values_that_miss_a_kink_in_a_shock_fail),
          CASE(a_right_claim_passes_when_a_stock_runs_out), CASE(a_wrong_claim_of_welfare_fails),
          CASE(round_off_in_a_stiff_game_is_no_fault), CASE(paths_outlast_a_jump_in_the_rule),
          CASE(a_right_answer_with_heavy_tails_passes), CASE(a_departure_costs_what_it_should),
          CASE(an_expected_change_is_within_its_margin),
          CASE(a_comparison_leaves_out_what_does_not_apply), CASE(a_sweep_carries_the_end_state),
          CASE(a_sweep_carries_the_mean_under_chance))
