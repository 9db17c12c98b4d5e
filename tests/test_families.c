/* Seeded games with known answers, as drawn and as retyped. bench/claims.c takes many more, and
 * repeats any one that fails here. */
#include "support/families.h"

enum { SEEDS = 3 };

typedef struct {
    int bold, poor;
} Faults;

/* No box can be placed for wealth without a floor, nor for a floor that moves with time. */
static bool has_no_box(const KnownGame *known) {
    return strcmp(known->family, "CARA saving") == 0 ||
           (strcmp(known->family, "labour income") == 0 &&
            game_has_end(make_game(known->yaml, "")));
}

static void judge(int family, int seed, Typing typing, Faults *faults) {
    KnownGame known;
    known_game_typed(family, (uint64_t)seed, typing, &known);
    if (has_no_box(&known))
        return;
    Solution *solution = known_game_solve(&known);
    const bool bold =
                   solution && !claims_hold(solution->errors, known_game_errors(&known, solution)),
               poor = !solution || solution->trust < TRUST_GOOD;
    if (bold || poor)
        print_error("%s: bench_claims '%s' %d 1 %s\n", bold ? "too bold" : "not good", known.family,
                    seed, TYPING_NAMES[typing]);
    faults->bold += bold;
    faults->poor += poor;
    solution_release(solution);
}

static void assert_faultless(Faults faults) {
    assert_int_equal(faults.bold, 0);
    assert_int_equal(faults.poor, 0);
}

TEST(mixed_games_get_good_answers_and_true_claims) {
    Faults faults = {0};
    for (int family = FAMILIES; family < ALL_FAMILIES; family++)
        for (int seed = 0; seed < SEEDS; seed++)
            judge(family, seed, TYPING_SEEDED, &faults);
    assert_faultless(faults);
}

/* Their first guess risks more than a bad draw leaves, or their wall lies beyond the domain. */
TEST(a_portfolio_is_chosen_in_discrete_time) {
    enum { LABOUR_INCOME = FAMILIES + 2 };
    static const int seeds[] = {5005, 5020, 5060};
    Faults faults = {0};
    assert_string_equal(family_name(LABOUR_INCOME), "labour income");
    for (int i = 0; i < COUNT_OF(seeds); i++)
        judge(LABOUR_INCOME, seeds[i], TYPING_SEEDED, &faults);
    assert_faultless(faults);
}

/* Those in continuous time, which are the quicker. */
TEST(games_without_a_box_claim_nothing_false) {
    int judged = 0;
    for (int family = FAMILIES; family < ALL_FAMILIES; family++) {
        for (int seed = 0; seed < 2 * SEEDS; seed++) {
            KnownGame known;
            known_game(family, (uint64_t)seed, &known);
            Solution *solution = has_no_box(&known) && !strstr(known.yaml, "next:")
                                     ? known_game_solve(&known)
                                     : NULL;
            judged += solution != NULL;
            assert_true(!solution || solution->trust == TRUST_NONE ||
                        claims_hold(solution->errors, known_game_errors(&known, solution)));
            solution_release(solution);
        }
    }
    assert_true(judged > 0);
}

/* Each typing must give the known answer within its claim, so any two agree within theirs. That
 * also catches two that are wrong alike. Each takes a seed of its own, to meet more games. */
static void assert_invariant(Typing typing) {
    Faults faults = {0};
    for (int family = 0; family < ALL_FAMILIES; family++)
        judge(family, SEEDS + (int)typing, typing, &faults);
    assert_faultless(faults);
}

TEST(units_do_not_change_the_answer) {
    assert_invariant(TYPING_UNITS);
}

TEST(the_origin_does_not_change_the_answer) {
    assert_invariant(TYPING_ORIGIN);
}

TEST(an_idle_state_does_not_change_the_answer) {
    assert_invariant(TYPING_IDLE_STATE);
}

TEST(a_wide_box_does_not_change_the_answer) {
    assert_invariant(TYPING_WIDE);
}

TEST(a_narrow_box_does_not_change_the_answer) {
    assert_invariant(TYPING_NARROW);
}

TEST(a_box_from_zero_does_not_change_the_answer) {
    assert_invariant(TYPING_FROM_ZERO);
}

/* The solver refuses a point outside the box, which would be the family's fault. */
TEST(every_typing_reads_and_holds_its_points) {
    for (int family = 0; family < ALL_FAMILIES; family++) {
        for (int typing = 0; typing < TYPING_COUNT; typing++) {
            KnownGame known;
            known_game_typed(family, (uint64_t)typing, (Typing)typing, &known);
            const Game *game = make_game(known.yaml, "");
            assert_int_equal(game->states, known.states);
            for (int e = 0; e < KNOWN_POINTS * known.states; e++) {
                const int k = e % known.states;
                assert_true(known.at[e] > game->formulas.state_min[k]);
                assert_true(known.at[e] < game->formulas.state_max[k]);
                assert_true(e != k || game_initial(game, k) == known.at[e]);
            }
        }
    }
}

TEST(a_missing_figure_is_infinitely_wrong) {
    KnownGame known;
    known_game(0, 0, &known);
    Solution *solution = known_game_solve(&known);
    require(solution);
    assert_true(claims_hold(solution->errors, known_game_errors(&known, solution)));
    solution->steady_state[0] = solution->points[1].control[0] = solution->points[2].value[1] = NAN;
    const Errors errors = known_game_errors(&known, solution);
    assert_true(isinf(errors.steady_state) && isinf(errors.control) && isinf(errors.welfare));
    assert_false(claims_hold(solution->errors, errors));
    solution_release(solution);
}

RUN_TESTS(CASE(every_typing_reads_and_holds_its_points), CASE(a_missing_figure_is_infinitely_wrong),
          CASE(mixed_games_get_good_answers_and_true_claims),
          CASE(a_portfolio_is_chosen_in_discrete_time),
          CASE(games_without_a_box_claim_nothing_false), CASE(units_do_not_change_the_answer),
          CASE(the_origin_does_not_change_the_answer),
          CASE(an_idle_state_does_not_change_the_answer),
          CASE(a_wide_box_does_not_change_the_answer),
          CASE(a_narrow_box_does_not_change_the_answer),
          CASE(a_box_from_zero_does_not_change_the_answer))
