/* What follows from the values: stability, the Shapley value and its transfers. */
#include <stdlib.h>

#include "coalition/coalitions.h"

/* Shares of a value's size: what round-off may add to its margin, and a margin so small that a
 * difference within it is a tie. */
static const double ROUND_OFF = 1e-11, NEGLIGIBLE = 1e-7;

static Amount plus(Amount sum, double factor, Amount term) {
    return (Amount){sum.value + factor * term.value, sum.margin + fabs(factor) * term.margin};
}

/* A player who is indifferent stays where it is, so a tie counts as yes. */
static Finding is_not_negative(Amount amount, double size) {
    if (fabs(amount.value) > amount.margin + ROUND_OFF * size)
        return amount.value > 0 ? FINDING_YES : FINDING_NO;
    return isfinite(amount.value) && amount.margin <= NEGLIGIBLE * size ? FINDING_YES
                                                                        : FINDING_UNDECIDED;
}

static void judge(const Coalitions *all, Coalition *coalition) {
    const Members members = coalition->members;
    const bool alone = member_count(members) == 1;
    double size = 0;
    coalition->worth = coalition->total = coalition->surplus = (Amount){0};
    coalition->leavers = coalition->joiners = 0;
    coalition->internal = coalition->external = FINDING_YES;
    for (int i = 0; i < all->game.players; i++) {
        const bool inside = is_member(members, i);
        coalition->total = plus(coalition->total, 1, coalition->value[i]);
        if (inside)
            coalition->worth = plus(coalition->worth, 1, coalition->value[i]);
        if (inside && alone) /* it has nothing to leave */
            continue;
        const Amount edge = plus(coalition->value[i], -1, value_after_switch(all, members, i));
        const Finding stays = is_not_negative(edge, coalition->size[i]);
        Finding *finding = inside ? &coalition->internal : &coalition->external;
        Members *movers = inside ? &coalition->leavers : &coalition->joiners;
        *finding = finding_both(*finding, stays);
        *movers |= (Members)(stays == FINDING_NO) << i;
        if (inside) {
            coalition->surplus = plus(coalition->surplus, 1, edge);
            size += coalition->size[i];
        }
    }
    coalition->sustainable = coalition->internal == FINDING_YES
                                 ? FINDING_YES
                                 : is_not_negative(coalition->surplus, size);
}

/* The chance that, in a random order of the players, just these others come before one of them. */
static double order_weight(int players, int others) {
    double weight = 1.0 / players;
    for (int k = 1; k <= others; k++)
        weight *= (double)k / (players - k);
    return weight;
}

static void share_out(Coalitions *all) {
    const Coalition *grand = &all->coalition[all->everyone];
    all->shapley_holds = grand->sustainable == FINDING_NO ? FINDING_NO : FINDING_YES;
    double size = 0;
    for (int i = 0; i < all->game.players; i++)
        size += grand->size[i];
    for (int i = 0; i < all->game.players; i++) {
        Amount share = {0};
        for (Members before = 0; before < all->everyone; before++) {
            if (is_member(before, i))
                continue;
            const double weight = order_weight(all->game.players, member_count(before));
            share = plus(share, weight, all->coalition[before | 1U << i].worth);
            share = plus(share, -weight, all->coalition[before].worth);
        }
        all->shapley[i] = share;
        all->transfer[i] = plus(share, -1, grand->value[i]);
        if (fabs(all->transfer[i].value) < ROUND_OFF * size)
            all->transfer[i].value = 0;
        const Amount edge = plus(share, -1, value_after_switch(all, all->everyone, i));
        all->shapley_holds = finding_both(all->shapley_holds, is_not_negative(edge, size));
    }
}

/* Totals are rounded, so that round-off does not shuffle those that are alike. */
static double rounded_total(const Coalition *coalition) {
    return isfinite(coalition->total.value) ? (float)coalition->total.value : -INFINITY;
}

static int by_rank(const void *left, const void *right, void *context) {
    const Coalition *coalition = context;
    const Coalition *a = &coalition[*(const Members *)left],
                    *b = &coalition[*(const Members *)right];
    if (coalition_stable(a) != coalition_stable(b))
        return (int)coalition_stable(b) - (int)coalition_stable(a);
    if (member_count(a->members) != member_count(b->members))
        return member_count(b->members) - member_count(a->members);
    if (rounded_total(a) != rounded_total(b))
        return rounded_total(a) > rounded_total(b) ? -1 : 1;
    return (int)a->members - (int)b->members;
}

void coalitions_conclude(Coalitions *all) {
    all->stable = all->undecided = 0;
    for (Members members = 1; members <= all->everyone; members++) {
        Coalition *coalition = &all->coalition[members];
        coalition->members = all->ranked[members - 1] = members;
        judge(all, coalition);
        all->stable += coalition_stable(coalition) == FINDING_YES;
        all->undecided += coalition_stable(coalition) == FINDING_UNDECIDED;
    }
    share_out(all);
    qsort_r(all->ranked, all->everyone, sizeof(Members), by_rank, all->coalition);
}
