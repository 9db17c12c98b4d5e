/* `players`, `regions` and `owners`. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/read.h"

static bool read_names(const Node *node, const char *what, const char *stem, Name *names,
                       int *count, Error *error) {
    double number = node->count;
    if (node->kind != NODE_LIST && !number_parse(node->text, &number, error))
        return FAIL_AT(node, error, "%s needs a count or a list of names; write 3 or [West, East]",
                       what);
    if (number < 1 || number > MAX_DIMS || number != floor(number))
        return FAIL_AT(node, error, "there cannot be %s %s; the limits are 1 and %d",
                       number_fit(number, 12).text, what, MAX_DIMS);
    *count = (int)number;
    int i = 0;
    EACH_CHILD(item, node) {
        if (!node_expect_name(item, "a name", "West", error))
            return false;
        if (!name_assign(names, i, i, item->text, error))
            return BLAME(item, error);
        i++;
    }
    for (; i < *count; i++)
        text_format(names[i], NAME_SIZE, "%s %d", stem, i + 1);
    return true;
}

static bool read_owners(Game *game, const Node *owners, Error *error) {
    if (owners->count != game->states)
        return FAIL_AT(owners, error,
                       "owners is a list of %d, but its length must be %d; give one player for "
                       "each region",
                       owners->count, game->states);
    bool owns[MAX_DIMS] = {false};
    int r = 0;
    EACH_CHILD(item, owners) {
        if (!name_find(game->player_name, game->players, "player", item->text, &game->owner[r],
                       error))
            return BLAME(item, error);
        owns[game->owner[r++]] = true;
    }
    for (int i = 0; i < game->players; i++)
        if (!owns[i])
            return FAIL_AT(owners, error, "%s owns no region; give it one, or remove the player",
                           game->player_name[i]);
    return true;
}

bool read_players(Game *game, const Node *const *top, Error *error) {
    const Node *owners = top[KEY_OWNERS];
    const Node *regions = top[KEY_REGIONS];
    if (!read_names(top[KEY_PLAYERS], "players", "Player", game->player_name, &game->players,
                    error))
        return false;
    if (owners && !node_expect(owners, NODE_LIST, "owners", "[1, 1, 2]", error))
        return false;
    if (owners && !regions)
        return FAIL_AT(owners, error, "owners needs the regions; add 'regions: %d'", owners->count);
    game->states = game->players;
    if (!regions)
        memcpy(game->state_name, game->player_name, sizeof game->state_name);
    else if (!read_names(regions, "regions", "Region", game->state_name, &game->states, error))
        return false;
    game->controls = game->states;
    game_set_all(game, SETTING_INITIAL, 0);
    if (owners)
        return read_owners(game, owners, error);
    if (regions && game->states != game->players)
        return FAIL_AT(regions, error,
                       "there are %d regions for %d players; add 'owners', with a player for each",
                       game->states, game->players);
    for (int r = 0; r < game->states; r++)
        game->owner[r] = r;
    return true;
}
