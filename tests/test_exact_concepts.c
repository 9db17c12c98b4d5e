/* Coalitions, unequal patience and a leader in linear-quadratic games, against backward induction
 * written out here. */
#include "method/method.h"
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

TEST(unequal_patience_meets_the_course) {
    Solution *solution = meet_course_case("A5", "", 1e-9);
    assert_int_equal(solution->trust, TRUST_EXACT);
    solution_release(solution);
}

RUN_TESTS(CASE(unequal_patience_meets_the_course),
          CASE(a_coalition_plays_as_one_player_with_the_sum_of_the_payoffs),
          CASE(a_coalition_of_regions_plays_as_their_one_owner))
