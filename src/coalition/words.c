#include "coalition/words.h"

#include <string.h>

#include "base/text.h"

enum { WIDEST_NAMES = 36 };

bool members_label(const Game *game, Members members, int width, char out[MEMBERS_LABEL_SIZE]) {
    char everyone[MEMBERS_LABEL_SIZE + 8] = "";
    for (int i = 0; i < game->players; i++)
        text_append(everyone, sizeof everyone, "%s%s", i ? "+" : "", game->player_name[i]);
    const bool named = text_width(everyone) <= width && strlen(everyone) < MEMBERS_LABEL_SIZE;
    char label[MEMBERS_LABEL_SIZE] = "";
    for (int i = 0; i < game->players; i++)
        if (is_member(members, i))
            text_append(label, sizeof label, "%s%s", *label ? "+" : "",
                        named ? game->player_name[i] : number_exact(i + 1).text);
    text_sanitise(out, MEMBERS_LABEL_SIZE, label);
    return named;
}

NumberText amount_text(Amount amount) {
    return isfinite(amount.value + amount.margin) ? number_known(amount.value, amount.margin)
                                                  : (NumberText){"?"};
}

const char *finding_word(Finding finding) {
    return finding == FINDING_YES ? "yes" : finding == FINDING_NO ? "no" : "?";
}

/* "West, Centre and East", or "players 1, 2 and 5" where that would be long. */
static void append_players(const Game *game, Members members, char *out) {
    int width = 0, left = member_count(members);
    for (int i = 0; i < game->players; i++)
        width += is_member(members, i) ? text_width(game->player_name[i]) : 0;
    const bool named = width <= WIDEST_NAMES || left == 1;
    text_append(out, SUMMARY_SIZE, "%s", named ? "" : "players ");
    for (int i = 0; i < game->players; i++) {
        if (!is_member(members, i))
            continue;
        left--;
        text_append(out, SUMMARY_SIZE, "%s%s",
                    named ? game->player_name[i] : number_exact(i + 1).text,
                    left > 1 ? ", "
                    : left   ? " and "
                             : "");
    }
}

static NumberText everyone(const Coalitions *all) {
    NumberText out = {"both"};
    if (all->game.players > 2)
        text_format(out.text, sizeof out.text, "all %d", all->game.players);
    return out;
}

/* Of the gain in total welfare from no coalition to that of all. */
static void append_share_of_gain(const Coalitions *all, Members members, char *out) {
    const Amount nash = all->coalition[1].total, own = all->coalition[members].total,
                 grand = all->coalition[all->everyone].total;
    const double gain = grand.value - nash.value;
    const double doubt = 2 * nash.margin + own.margin + grand.margin + 1e-9 * fabs(nash.value);
    const double percent = 100 * (own.value - nash.value) / gain;
    if (members == all->everyone || !(doubt < 0.005 * gain))
        return;
    if (percent <= -0.5)
        text_append(out, SUMMARY_SIZE, " It lowers total welfare.");
    else
        text_append(out, SUMMARY_SIZE, " It wins %s%.0f%% of the gain from full cooperation.",
                    percent < 1 ? "under " : "", fmax(percent, 1));
}

void describe_stability(const Coalitions *all, char *out) {
    const Members best = all->ranked[0];
    const int size = member_count(best);
    int treaties = 0; /* a player alone is none */
    for (int n = 0; n < all->stable; n++)
        treaties += member_count(all->ranked[n]) > 1;
    if (!treaties) {
        text_format(out, SUMMARY_SIZE,
                    "Without transfers, no coalition of two or more is %sstable.",
                    all->undecided ? "known to be " : "");
    } else if (best == all->everyone) {
        text_format(out, SUMMARY_SIZE, "The coalition of %s is stable.", everyone(all).text);
    } else {
        if (treaties > 1)
            text_format(out, SUMMARY_SIZE,
                        "%d coalitions are stable, with up to %d members of %d, such as ", treaties,
                        size, all->game.players);
        else
            text_format(out, SUMMARY_SIZE, "One coalition is stable, with %d members of %d: ", size,
                        all->game.players);
        append_players(&all->game, best, out);
        text_append(out, SUMMARY_SIZE, ".");
        append_share_of_gain(all, best, out);
    }
    if (all->undecided)
        text_append(out, SUMMARY_SIZE, " %s leave %d of %u undecided.",
                    all->failed ? "Failed solves" : "The errors", all->undecided, all->everyone);
}

static void append_movers(const Coalitions *all, Members movers, const char *step, char *out) {
    if (movers == all->everyone)
        text_append(out, SUMMARY_SIZE, "each");
    else
        append_players(&all->game, movers, out);
    text_append(out, SUMMARY_SIZE, " would %s.", step);
}

void describe_grand_coalition(const Coalitions *all, char *out) {
    const Coalition *grand = &all->coalition[all->everyone];
    const NumberText gap = amount_text((Amount){fabs(grand->surplus.value), grand->surplus.margin});
    if (grand->internal == FINDING_YES) {
        text_format(out, SUMMARY_SIZE, "It needs no transfers.");
    } else if (grand->sustainable == FINDING_NO) {
        text_format(
            out, SUMMARY_SIZE,
            "No transfers can keep %s in: together they are %s short of what each gets by leaving.",
            everyone(all).text, gap.text);
        return;
    } else if (grand->sustainable == FINDING_YES) {
        text_format(out, SUMMARY_SIZE, "Transfers can keep %s in, with %s to spare.",
                    everyone(all).text, gap.text);
    } else {
        text_format(out, SUMMARY_SIZE, "It is not known whether transfers can keep %s in.",
                    everyone(all).text);
        return;
    }
    text_append(out, SUMMARY_SIZE, " %s",
                all->shapley_holds == FINDING_YES ? "Nobody would leave under Shapley's transfers."
                : all->shapley_holds == FINDING_NO
                    ? "Under Shapley's transfers, some would leave."
                    : "The errors hide whether Shapley's transfers would hold.");
}

void describe_doubts(const Coalitions *all, char *out) {
    *out = '\0';
    if (all->failed)
        text_format(out, SUMMARY_SIZE, "%d of %d solves failed, the first %s", all->failed,
                    all->solves, all->first_failure);
    else if (all->worst.trust != TRUST_EXACT)
        text_format(out, SUMMARY_SIZE, "the worst solve is rated %s",
                    rating_in_words(all->worst).text);
}

static void append_values(const Coalitions *all, const Coalition *coalition, Members shown,
                          const char *lead, char *out) {
    for (int i = 0; i < all->game.players; i++) {
        if (!is_member(shown, i))
            continue;
        text_append(out, SUMMARY_SIZE, "%s%s = %s", lead, all->game.player_name[i],
                    amount_text(coalition->value[i]).text);
        lead = ", ";
    }
}

void describe_coalition(const Coalitions *all, Members members, char *out) {
    const Coalition *coalition = &all->coalition[members];
    const Finding stable = coalition_stable(coalition);
    text_format(out, SUMMARY_SIZE, "%s",
                stable == FINDING_YES  ? "Stable: nobody would leave or join."
                : stable == FINDING_NO ? "Not stable:"
                                       : "The errors hide whether it is stable.");
    if (coalition->leavers) {
        text_append(out, SUMMARY_SIZE, " ");
        append_movers(all, coalition->leavers, "leave", out);
    }
    if (coalition->joiners) {
        text_append(out, SUMMARY_SIZE, coalition->leavers ? " Also " : " ");
        append_movers(all, coalition->joiners, "join", out);
    }
    append_values(all, coalition, members, "\nIn: ", out);
    append_values(all, coalition, all->everyone & ~members, "\nOut: ", out);
}
