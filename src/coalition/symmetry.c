#include "coalition/symmetry.h"

#include "coalition/twins.h"

/* Missing a symmetry costs only time, so a search that goes on this long is given up. */
enum { MOST_TRIES = 100000 };

typedef struct {
    const Game *game;
    int region[MAX_COALITION_PLAYERS]; /* of each player */
    Relabelling found;
    int tries;
} Search;

static bool same_settings(const Search *search, int i, int j) {
    for (int id = 0; id < SETTING_COUNT; id++) {
        if (game_setting_length(search->game, id) < 2)
            continue;
        const bool by_player = SETTINGS[id].shape == SHAPE_PER_PLAYER;
        const double a = search->game->setting[id][by_player ? i : search->region[i]];
        const double b = search->game->setting[id][by_player ? j : search->region[j]];
        if (a != b && !(isnan(a) && isnan(b)))
            return false;
    }
    return true;
}

/* Whether `player` can go to `image`, given where those before it have gone. */
static bool fits(const Search *search, int player, int image) {
    const Game *game = search->game;
    const int from = search->region[player], to = search->region[image];
    for (int other = 0; other < player; other++) {
        const int a = search->region[other], b = search->region[search->found.image[other]];
        if (b == to || game->border[from][a] != game->border[to][b] ||
            game->wind[from][a] != game->wind[to][b] || game->wind[a][from] != game->wind[b][to])
            return false;
    }
    return same_settings(search, player, image);
}

/* Tries the images from `first` to `last` for this player, and any for those after it. */
static bool extend(Search *search, int player, int first, int last) {
    const int players = search->game->players;
    if (player == players)
        return true;
    for (int image = first; image <= last && search->tries++ < MOST_TRIES; image++) {
        search->found.image[player] = image;
        if (fits(search, player, image) && extend(search, player + 1, 0, players - 1))
            return true;
    }
    return false;
}

static void find_exchanges(const Game *game, Symmetries *symmetries) {
    int twin[MAX_COALITION_PLAYERS];
    twins_find(game, twin);
    for (int j = 0; j < game->players; j++) {
        if (twin[j] == j)
            continue;
        int *image = symmetries->generator[symmetries->count++].image;
        for (int i = 0; i < game->players; i++)
            image[i] = i == j ? twin[j] : i == twin[j] ? j : i;
    }
}

/* For each i < j, one that fixes the players before i and takes i to j: these generate the group.
 */
void symmetries_find(const Game *game, Symmetries *symmetries) {
    Search search = {.game = game};
    symmetries->count = 0;
    if (game->has_formulas)
        find_exchanges(game, symmetries);
    if (game->has_formulas || game->states != game->players)
        return;
    for (int r = 0; r < game->states; r++)
        search.region[game->owner[r]] = r;
    for (int i = 0; i < game->players; i++) {
        for (int j = i + 1; j < game->players; j++) {
            search.tries = 0;
            if (extend(&search, i, j, j))
                symmetries->generator[symmetries->count++] = search.found;
        }
        search.found.image[i] = i;
    }
}

Members members_relabelled(Members members, const Relabelling *relabelling) {
    Members image = 0;
    for (int i = 0; members >> i; i++)
        image |= (Members)is_member(members, i) << relabelling->image[i];
    return image;
}
