/* Coalitions, unequal patience and a leader in linear-quadratic games, against backward induction
 * written out here. */
#include "method/exact/coupled.h"
#include "method/method.h"
#include "model/create.h"
#include "support/cases.h"

static const double POINT[MAX_DIMS] = {0.3, 0.1, 0.2};

static const Solution *exactly(const Game *game) {
    const Solution *solution = solve_at(game, POINT);
    assert_string_equal(solution->plan.method->name, "exact");
    for (int i = 0; i < game->players; i++)
        assert_close(solution->off_grid[i], 0, 1e-9);
    return solution;
}

#define STOCK(noise) "model:\n  states: {x: {rate: a + b + c - 0.5 * x" noise "}}\n  players:\n"
#define PAYOFF_A "a * (2 - a - 0.3 * b) - 0.2 * x^2"
#define PAYOFF_B "b * (1 - b + 0.2 * c) - 0.1 * x^2"
#define PAYOFF_C "c * (3 - 2 * c - 0.4 * a) - 0.3 * x^2 + 0.1 * x * b"
#define PLAYER(controls, payoff) "  - {controls: {" controls "}, payoff: " payoff "}\n"
#define THREE(noise)                                                                               \
    STOCK(noise) PLAYER("a: {}", PAYOFF_A) PLAYER("b: {}", PAYOFF_B) PLAYER("c: {}", PAYOFF_C)
#define MERGED(noise)                                                                              \
    STOCK(noise) PLAYER("a: {}", PAYOFF_A) PLAYER("b: {}, c: {}", PAYOFF_B " + " PAYOFF_C)

/* The second and third players act as one in `apart`, and are one in `merged`. */
static void check_coalition(Game *apart, const Game *merged) {
    apart->coalition = 6;
    const Solution *a = exactly(apart), *b = exactly(merged);
    for (int c = 0; c < 3; c++)
        assert_close(a->points->control[c], b->points->control[c], 1e-9);
    assert_close(a->points->value[0], b->points->value[0], 1e-8);
    assert_close(a->points->value[1] + a->points->value[2], b->points->value[1], 1e-8);
}

static const char *const TIMINGS[] = {"discount=0.1", "discount=0.1 step=0.25",
                                      "discount=0.1 end_time=2",
                                      "discount=0.1 end_time=2 step=0.25"};

TEST(a_coalition_plays_as_one_player_with_the_sum_of_the_payoffs) {
    for (int t = 0; t < COUNT_OF(TIMINGS); t++) {
        check_coalition(make_game(THREE(""), TIMINGS[t]), make_game(MERGED(""), TIMINGS[t]));
        check_coalition(make_game(THREE(", noise: 0.2 * x"), TIMINGS[t]),
                        make_game(MERGED(", noise: 0.2 * x"), TIMINGS[t]));
    }
}

TEST(a_coalition_of_regions_plays_as_their_one_owner) {
    for (int t = 0; t < COUNT_OF(TIMINGS); t++) {
        Game *merged = make_chain(3, false, TIMINGS[t]);
        merged->owner[2] = 1;
        merged->players = 2;
        check_coalition(make_chain(3, false, TIMINGS[t]), merged);
    }
}

TEST(the_course_games_are_exact) {
    static const char *const names[] = {"A5", "F1"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Solution *solution = meet_course_case(names[i], "", 1e-9);
        assert_int_equal(solution->trust, TRUST_EXACT);
        solution_release(solution);
    }
}

/* Backward induction over one state, by nested searches that know no first-order condition. The
 * three players of THREE, of whom the first leads. */
typedef struct {
    double step, discount[3], volatility;
    double value[3][3]; /* [player][power of x] */
    double x, u[3];
} Induction;

static double objective(const Induction *game, int player) {
    const double x = game->x, a = game->u[0], b = game->u[1], c = game->u[2];
    const double payoff[] = {a * (2 - a - 0.3 * b) - 0.2 * x * x,
                             b * (1 - b + 0.2 * c) - 0.1 * x * x,
                             c * (3 - 2 * c - 0.4 * a) - 0.3 * x * x + 0.1 * x * b};
    const double next = x + game->step * (a + b + c - 0.5 * x), *value = game->value[player];
    const double square = next * next + game->step * pow(game->volatility * x, 2);
    return game->step * payoff[player] + (1 - game->discount[player] * game->step) *
                                             (value[0] + value[1] * next + value[2] * square);
}

/* Of the parabola through the heights at -1, 0 and 1. */
static double summit(const double *height) {
    return (height[0] - height[2]) / (2 * (height[0] + height[2] - 2 * height[1]));
}

static void follow(Induction *game) {
    for (int turn = 0; turn < 50; turn++) {
        const int player = 1 + turn % 2;
        double height[3];
        for (int j = 0; j < 3; j++) {
            game->u[player] = j - 1;
            height[j] = objective(game, player);
        }
        game->u[player] = summit(height);
    }
}

static void lead(Induction *game, double x) {
    double height[3];
    game->x = x;
    for (int j = 0; j < 3; j++) {
        game->u[0] = j - 1;
        follow(game);
        height[j] = objective(game, 0);
    }
    game->u[0] = summit(height);
    follow(game);
}

static void go_back(Induction *game) {
    double height[3][3];
    for (int j = 0; j < 3; j++) {
        lead(game, j - 1);
        for (int i = 0; i < 3; i++)
            height[i][j] = objective(game, i);
    }
    for (int i = 0; i < 3; i++) {
        game->value[i][0] = height[i][1];
        game->value[i][1] = (height[i][2] - height[i][0]) / 2;
        game->value[i][2] = (height[i][2] + height[i][0]) / 2 - height[i][1];
    }
}

static void check_induction(const char *source, const char *end, double volatility, int periods) {
    char sets[160];
    text_format(sets, sizeof sets,
                "concept=stackelberg leader=1 step=0.5 discount=[0.3,0.1,0.2] %s", end);
    const Solution *solution = exactly(make_game(source, sets));
    Induction game = {0.5, {0.3, 0.1, 0.2}, volatility};
    for (int period = 1; period < periods; period++)
        go_back(&game);
    lead(&game, POINT[0]);
    for (int i = 0; i < 3; i++) {
        assert_close(solution->points->control[i], game.u[i], 1e-9);
        assert_close(solution->points->value[i], objective(&game, i), 1e-9);
    }
}

TEST(a_leader_in_discrete_time_matches_backward_induction) {
    check_induction(THREE(""), "", 0, 700);
    check_induction(THREE(""), "end_time=3", 0, 6);
    check_induction(THREE(", noise: 0.2 * x"), "", 0.2, 700);
    check_induction(THREE(", noise: 0.2 * x"), "end_time=3", 0.2, 6);
}

/* Three regions in a chain, of whom the first and the last may have one owner. */
#define REGION(u, x) u " * (0.5 - " u " / 2) - " x "^2 / 2"
#define CHAIN_STATES                                                                               \
    "model:\n  states:\n    x: {rate: a - 1.5 * x + y}\n    y: {rate: b - 2.5 * y + x + z}\n    "  \
    "z: {rate: c - 1.5 * z + y}\n  players:\n"
#define CHAIN                                                                                      \
    CHAIN_STATES PLAYER("a: {}", REGION("a", "x")) PLAYER("b: {}", REGION("b", "y"))               \
        PLAYER("c: {}", REGION("c", "z"))

static Game *regions(const char *sets) {
    char all[200];
    text_format(all, sizeof all, "benefit=0.5 damage=1 decay=0.5 %s", sets);
    return make_chain(3, false, all);
}

static double gap(const Solution *a, const Solution *b) {
    double largest = 0;
    for (int i = 0; i < 3; i++)
        largest = worse(largest, fabs(a->points->control[i] - b->points->control[i]) +
                                     fabs(a->points->value[i] - b->points->value[i]));
    return largest;
}

#define LED "concept=stackelberg leader=1 "
#define UNEQUAL "discount=[0.2,0.05,0.2] "

/* The three forms of the equations share no code for the rule's value. With the coalition, the
 * leader has two controls. */
TEST(regions_formulas_and_a_long_game_agree) {
    static const char *const cases[] = {UNEQUAL, UNEQUAL "step=0.25", LED UNEQUAL,
                                        LED UNEQUAL "step=0.25"};
    for (int i = 0; i < 2 * COUNT_OF(cases); i++) {
        char sets[160];
        text_format(sets, sizeof sets, "%s end_time=500 method=exact", cases[i / 2]);
        Game *games[] = {regions(cases[i / 2]), make_game(CHAIN, cases[i / 2]), regions(sets)};
        for (int g = 0; g < COUNT_OF(games); g++)
            games[g]->coalition = i % 2 ? 5 : 0;
        const Solution *pollution = exactly(games[0]);
        assert_close(gap(pollution, exactly(games[1])), 0, 1e-9);
        assert_close(gap(pollution, exactly(games[2])), 0, 1e-8);
    }
}

TEST(to_lead_the_regions_matters_only_with_a_step) {
    assert_close(gap(exactly(regions(LED)), exactly(regions(""))), 0, 1e-12);
    const Solution *led = exactly(regions(LED "step=0.25")), *nash = exactly(regions("step=0.25"));
    assert_true(led->points->control[0] > nash->points->control[0] + 1e-5);
}

#define PAIR(leader, follower)                                                                     \
    "model:\n  states: {x: {rate: q - x}}\n  players:\n" PLAYER("w: {}", leader)                   \
        PLAYER("q: {}", follower)

/* The retailer buys q = (4 - w) / 2, so the maker charges 2. */
TEST(a_leader_need_be_concave_only_along_the_answers) {
    const Solution *solution =
        exactly(make_game(PAIR("w * q", "(4 - q - w) * q"), LED "discount=0.1"));
    assert_close(solution->points->control[0], 2, 1e-12);
    assert_close(solution->points->control[1], 1, 1e-12);
    assert_close(solution->points->value[0], 20, 1e-10);
}

TEST(a_leader_who_gains_without_limit_is_refused) {
    static const char *const games[] = {PAIR("3 * w * q - w^2", "-(q - w)^2"),
                                        PAIR("w + 0.3 * w * q - 0.1 * w^2", "-(3 * q - w)^2")};
    for (int i = 0; i < COUNT_OF(games); i++)
        assert_contains(attempt_solve(make_game(games[i], LED), NULL, 1)->attempt.message,
                        "no maximum in w once the followers answer");
}

#define QUANTITIES(bounds)                                                                         \
    "model:\n  states: {x: {rate: w + q - x}}\n  players:\n" PLAYER(                               \
        "w: {min: 0}", "(4 - w - q) * w") PLAYER("q: {" bounds "}", "(4 - w - q) * q")

/* The leader makes 2 from w = 2 and q = 1, or (4 - capacity)^2 / 4 against a follower at capacity.
 * That is more for a capacity below 4 - sqrt(8) = 1.1716. */
TEST(a_slack_bound_that_a_leader_would_exploit_is_noticed) {
    for (int t = 0; t < COUNT_OF(TIMINGS); t++) {
        char sets[160];
        text_format(sets, sizeof sets, LED "method=exact %s", TIMINGS[t]);
        assert_close(exactly(make_game(QUANTITIES("min: 0, max: 1.18"), sets))->points->control[0],
                     2, 1e-12);
        assert_contains(attempt_solve(make_game(QUANTITIES("min: 0, max: 1.16"), sets), NULL, 1)
                            ->attempt.message,
                        "the leader gains by driving q to a bound");
        /* This capacity falls so low only as x nears its rest, at 3. */
        assert_contains(attempt_solve(make_game(QUANTITIES("max: 1.3 - 0.07 * x"), sets), NULL, 1)
                            ->attempt.message,
                        "the leader gains by driving q to a bound");
    }
}

TEST(regimes_that_are_alike_change_nothing) {
    static const char *const cases[] = {LED UNEQUAL, LED UNEQUAL "step=0.25"};
    for (int i = 0; i < 2 * COUNT_OF(cases); i++) {
        Game *plain = make_game(THREE(""), cases[i / 2]);
        Game *switching = make_game(
            THREE("") "  regimes: {calm: {switch: {storm: 0.3}}, storm: {switch: {calm: 0.1}}}\n",
            cases[i / 2]);
        plain->coalition = switching->coalition = i % 2 ? 5 : 0;
        assert_close(gap(exactly(plain), exactly(switching)), 0, 1e-9);
    }
}

/* Newton's step must cancel the residual to first order. */
TEST(the_implicit_step_has_a_leaders_true_derivative) {
    Error error;
    Model *model =
        model_create(make_game(THREE(""), LED "step=1 discount=[0.3,0.1,0.2]"), false, &error);
    require(model);
    enum { SIZE = 12 };
    double gain[6], values[SIZE] = {-2, 1, 1, 0, -3, -1, -1, 0, -1, 2, 2, 0}, change[SIZE],
                    before[SIZE];
    const double nudge = 1e-7, shift = 0.5;
    Pool pool = {0};
    Coupled coupled;
    coupled_init(&coupled, model, 1, gain, false, &pool);
    require(coupled_evaluate(&coupled, values) && coupled_factor(&coupled, shift) &&
            coupled_solve(&coupled, change));
    memcpy(before, coupled.residual, sizeof before);
    for (int e = 0; e < SIZE; e++)
        values[e] += nudge * change[e];
    require(coupled_evaluate(&coupled, values));
    for (int e = 0; e < SIZE; e++)
        if (e % 4 != 3)
            assert_close(shift * change[e] - (coupled.residual[e] - before[e]) / nudge, before[e],
                         2e-3);
    pool_finish(&pool);
    model_destroy(model);
}

RUN_TESTS(CASE(the_course_games_are_exact),
          CASE(a_slack_bound_that_a_leader_would_exploit_is_noticed),
          CASE(regimes_that_are_alike_change_nothing),
          CASE(a_leader_in_discrete_time_matches_backward_induction),
          CASE(regions_formulas_and_a_long_game_agree),
          CASE(to_lead_the_regions_matters_only_with_a_step),
          CASE(a_leader_need_be_concave_only_along_the_answers),
          CASE(a_leader_who_gains_without_limit_is_refused),
          CASE(the_implicit_step_has_a_leaders_true_derivative),
          CASE(a_coalition_plays_as_one_player_with_the_sum_of_the_payoffs),
          CASE(a_coalition_of_regions_plays_as_their_one_owner))
