#include "coalition/data.h"

#include "base/text.h"
#include "coalition/words.h"
#include "report/csv.h"

enum { MOST_COALITIONS = 1 << MAX_COALITION_PLAYERS };

/* By size, and within a size as a dictionary would have them. */
static int list_in_order(const Coalitions *all, Members *order) {
    const int players = all->game.players;
    int count = 0;
    for (int size = 1; size <= players; size++) {
        for (Members mirrored = all->everyone; mirrored; mirrored--) {
            if (member_count(mirrored) != size)
                continue;
            Members members = 0;
            for (int i = 0; i < players; i++)
                members |= (Members)is_member(mirrored, players - 1 - i) << i;
            order[count++] = members;
        }
    }
    return count;
}

/* A conclusion drawn from a solve with no trust is withheld. */
static double if_trusted(Amount amount) {
    return isfinite(amount.margin) ? amount.value : NAN;
}

static json_t *json_finding(Finding finding) {
    return finding == FINDING_UNDECIDED ? json_null() : json_boolean(finding == FINDING_YES);
}

static json_t *json_members(const Game *game, Members members, bool named) {
    json_t *array = json_array();
    for (int i = 0; i < game->players; i++)
        if (is_member(members, i))
            array = json_appended(array,
                                  named ? json_string(game->player_name[i]) : json_integer(i + 1));
    return array;
}

static json_t *json_amounts(const Game *game, const Amount *amounts, bool margins) {
    json_t *array = json_array();
    for (int i = 0; i < game->players; i++)
        array =
            json_appended(array, json_finite(margins ? amounts[i].margin : if_trusted(amounts[i])));
    return array;
}

static json_t *json_coalition(const Game *game, const Coalition *coalition) {
    return json_pack("{so so so so so so so so so ss ss so}", "members",
                     json_members(game, coalition->members, false), "names",
                     json_members(game, coalition->members, true), "worth",
                     json_finite(if_trusted(coalition->worth)), "value",
                     json_amounts(game, coalition->value, false), "internally_stable",
                     json_finding(coalition->internal), "externally_stable",
                     json_finding(coalition->external), "can_be_made_stable",
                     json_finding(coalition->sustainable), "would_leave",
                     json_members(game, coalition->leavers, false), "would_join",
                     json_members(game, coalition->joiners, false), "status", coalition->status,
                     "trust", trust_name(coalition->rating.trust), "estimated_error",
                     json_finite(coalition->rating.error));
}

json_t *json_coalitions(const Coalitions *all) {
    const Game *game = &all->game;
    Members order[MOST_COALITIONS];
    Amount free_rider[MAX_COALITION_PLAYERS] = {0};
    json_t *coalitions = json_array(), *warnings = json_array();
    for (int n = 0, count = list_in_order(all, order); n < count; n++)
        coalitions = json_appended(coalitions, json_coalition(game, &all->coalition[order[n]]));
    for (int i = 0; i < game->players; i++)
        free_rider[i] = value_after_switch(all, all->everyone, i);
    for (int w = 0; w < all->warnings; w++)
        warnings = json_appended(warnings, json_string(all->warning[w]));
    json_t *object =
        json_pack("{si sb ss? ss so ss so so}", "version", JSON_VERSION, "converged", !all->failed,
                  "message", all->failed ? all->first_failure : NULL, "title", game->title,
                  "players", json_members(game, all->everyone, true), "trust",
                  trust_name(all->failed ? TRUST_NONE : all->worst.trust), "estimated_error",
                  json_finite(all->failed ? NAN : all->worst.error), "warnings", warnings);
    return json_merged(
        object,
        json_pack("{so so so so so so so}", "shapley", json_amounts(game, all->shapley, false),
                  "shapley_error", json_amounts(game, all->shapley, true), "transfers",
                  json_amounts(game, all->transfer, false), "free_rider_value",
                  json_amounts(game, free_rider, false), "grand_coalition_can_be_made_stable",
                  json_finding(all->coalition[all->everyone].sustainable), "shapley_is_stable",
                  json_finding(all->shapley_holds), "coalitions", coalitions));
}

static void put_headings(FILE *out, const Game *game) {
    static const char *const leads[] = {"value", "shapley", "transfer"};
    fputs("members,size,worth,internally_stable,externally_stable,can_be_made_stable", out);
    for (int n = 0; n < COUNT_OF(leads); n++) {
        for (int i = 0; i < game->players; i++) {
            char heading[LABEL_SIZE];
            text_format(heading, sizeof heading, "%s %s", leads[n], game->player_name[i]);
            fputc(',', out);
            csv_text(out, heading);
        }
    }
    fputs(",status,trust,estimated_error\n", out);
}

/* Empty fields if `amounts` is NULL. */
static void put_amounts(FILE *out, const Amount *amounts, int count) {
    for (int i = 0; i < count; i++) {
        fputc(',', out);
        csv_number(out, amounts ? if_trusted(amounts[i]) : NAN);
    }
}

static void put_row(FILE *out, const Coalitions *all, const Coalition *coalition) {
    static const char *const words[] = {
        [FINDING_NO] = "false", [FINDING_UNDECIDED] = "", [FINDING_YES] = "true"};
    const int players = all->game.players;
    const bool grand = coalition->members == all->everyone;
    char label[MEMBERS_LABEL_SIZE];
    members_label(&all->game, coalition->members, MEMBERS_LABEL_SIZE, label);
    csv_text(out, label);
    fprintf(out, ",%d", member_count(coalition->members));
    put_amounts(out, &coalition->worth, 1);
    fprintf(out, ",%s,%s,%s", words[coalition->internal], words[coalition->external],
            words[coalition->sustainable]);
    put_amounts(out, coalition->value, players);
    put_amounts(out, grand ? all->shapley : NULL, players);
    put_amounts(out, grand ? all->transfer : NULL, players);
    fprintf(out, ",%s,%s,", coalition->status, trust_name(coalition->rating.trust));
    csv_number(out, coalition->rating.error);
    fputc('\n', out);
}

void csv_coalitions(FILE *out, const Coalitions *all) {
    Members order[MOST_COALITIONS];
    put_headings(out, &all->game);
    for (int n = 0, count = list_in_order(all, order); n < count; n++)
        put_row(out, all, &all->coalition[order[n]]);
}
