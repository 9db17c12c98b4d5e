/* The point of each preset with a leader, unequal patience or a treaty. */
#include "coalition/coalitions.h"
#include "support/games.h"

/* Values are linear in goodwill, with slopes m = 1.2 and r = 0.8: each margin over discount plus
 * decay. The retailer advertises r / (1 - share), and a leader's best share is (2m - r) / (2m + r).
 */
TEST(a_maker_who_leads_pays_half_and_both_gain) {
    const Solution *led = solve("subsidy", ""), *level = solve("subsidy", "concept=feedback");
    assert_close(led->steady_control[0], 0.5, 1e-6);
    assert_close(led->steady_control[1], 1.6, 1e-6);
    assert_close(level->steady_control[0], 0, 1e-6);
    assert_close(level->steady_control[1], 0.8, 1e-6);
    assert_close(led->welfare[0], 14, 1e-5);
    assert_close(level->welfare[0], 10.8, 1e-5);
    assert_close(led->welfare[1], 7.2, 1e-5);
    assert_close(level->welfare[1], 4, 1e-5);
}

/* Each one's marginal cost of debt, and so its effort against it, is a debt + b. These follow the
 * Riccati equations back from a distant end. */
TEST(an_impatient_treasury_leaves_the_debt_to_the_bank) {
    const double interest = 0.03, wish = 0.05, burden = 0.02, discount[] = {0.2, 0.04};
    double a[2] = {0}, b[2] = {0}, slope = 0, drift = 0;
    for (int step = 0; step < 10000; step++) {
        slope = interest - a[0] - a[1];
        drift = wish - b[0] - b[1];
        for (int i = 0; i < 2; i++) {
            b[i] += 0.1 * (a[i] * drift + b[i] * (a[i] + slope - discount[i]));
            a[i] += 0.1 * (burden + a[i] * (a[i] + 2 * slope - discount[i]));
        }
    }
    const double debt = -drift / slope;
    const Solution *unequal = solve("debt", ""), *equal = solve("debt", "discount=0.04");
    assert_close(unequal->steady_state[0], debt, 1e-9);
    assert_close(unequal->steady_control[0], wish - a[0] * debt - b[0], 1e-9);
    assert_close(unequal->steady_control[1], a[1] * debt + b[1], 1e-9);
    assert_true(unequal->steady_control[1] > 4 * (wish - unequal->steady_control[0]));
    assert_close(equal->steady_control[1], wish - equal->steady_control[0], 1e-9);
    assert_true(unequal->welfare[1] < equal->welfare[1]);
}

TEST(only_a_pair_of_the_five_holds_together) {
    Error error;
    Coalitions *all =
        coalitions_create(make_game("small-treaty", ""), &(Monitor){.threads = 2}, &error);
    require(all);
    const Coalition *grand = &all->coalition[all->everyone];
    assert_int_equal(all->stable, 1);
    assert_int_equal(all->undecided, 0);
    assert_int_equal(all->ranked[0], 3);
    assert_int_equal(grand->sustainable, FINDING_NO);
    assert_true(grand->total.value > 2 * all->coalition[1].total.value);
    assert_int_equal(grand->leavers, all->everyone - 1);
    coalitions_destroy(all);
}

RUN_TESTS(CASE(a_maker_who_leads_pays_half_and_both_gain),
          CASE(an_impatient_treasury_leaves_the_debt_to_the_bank),
          CASE(only_a_pair_of_the_five_holds_together))
