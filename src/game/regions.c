#include "game/regions.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

const char *const GEOGRAPHY_NAMES[] = {"chain", "ring", "star", "grid", "complete graph"};

static void joined_name(const Game *game, int player, Name out) {
    out[0] = '\0';
    for (int r = 0; r < game->states; r++)
        if (game->owner[r] == player)
            text_append(out, NAME_SIZE, "%s%s", *out ? "+" : "", game->state_name[r]);
}

/* Before an edit: which players are named after their regions, as "West" or "West+Centre". */
static void find_derived_names(const Game *game, bool *derived) {
    for (int i = 0; i < game->players; i++) {
        Name joined;
        joined_name(game, i, joined);
        derived[i] = strcmp(joined, game->player_name[i]) == 0;
    }
}

static void assign_unique(Name *names, int count, int index, const char *wanted) {
    Error ignored;
    Name name;
    text_format(name, sizeof name, "%s", wanted);
    for (int number = index + 1; !name_assign(names, count, index, name, &ignored); number++)
        text_format(name, sizeof name, "Player %d", number);
}

/* Each player keeps its own settings; a new one takes those of the last. */
static void carry_settings(Game *game, int before, const int *original, const int *renumbered) {
    for (int id = 0; id < SETTING_COUNT; id++) {
        double old[MAX_DIMS];
        memcpy(old, game->setting[id], sizeof old);
        for (int i = 0; SETTINGS[id].shape == SHAPE_PER_PLAYER && i < game->players; i++)
            game->setting[id][i] = old[min_int(original[i], before - 1)];
        if (SETTINGS[id].names_player && !isnan(old[0])) {
            const int player = renumbered[(int)old[0] - 1];
            game_set_all(game, id, player < 0 ? NAN : player + 1.0);
        }
    }
}

/* After an edit: drops players without a region, orders the rest by their first region, and
 * brings derived names up to date. `owner` may hold one player beyond the last. */
static void tidy_players(Game *game, const bool *derived) {
    Name old_name[MAX_DIMS + 1] = {""};
    int renumbered[MAX_DIMS + 1], original[MAX_DIMS];
    memcpy(old_name, game->player_name, sizeof game->player_name);
    memset(game->player_name, 0, sizeof game->player_name);
    for (int i = 0; i <= MAX_DIMS; i++)
        renumbered[i] = -1;
    const int before = game->players;
    game->players = 0;
    for (int r = 0; r < game->states; r++) {
        if (renumbered[game->owner[r]] < 0) {
            original[game->players] = game->owner[r];
            renumbered[game->owner[r]] = game->players++;
        }
        game->owner[r] = renumbered[game->owner[r]];
    }
    carry_settings(game, before, original, renumbered);
    for (int i = 0; i < game->players; i++) {
        if (derived[original[i]])
            joined_name(game, i, old_name[original[i]]);
        assign_unique(game->player_name, i, i, old_name[original[i]]);
    }
}

bool regions_add(Game *game, Error *error) {
    const int added = game->states;
    if (added == MAX_DIMS)
        return FAIL_INPUT(error, "%d regions is the limit; remove one first", MAX_DIMS);
    bool derived[MAX_DIMS + 1] = {false};
    find_derived_names(game, derived);
    assign_unique(game->state_name, added, added, "");
    for (int id = 0; id < SETTING_COUNT; id++)
        if (SETTINGS[id].shape != SHAPE_PER_PLAYER)
            game->setting[id][added] = game->setting[id][added - 1];
    game->border[added][added - 1] = game->border[added - 1][added] = 1;
    game->owner[added] = game->players;
    derived[game->players] = true;
    game->controls = ++game->states;
    tidy_players(game, derived);
    return true;
}

/* Closes the gap at `index`, and zeroes the last of `count` items. */
static void remove_item(void *items, size_t size, int count, int index) {
    char *at = (char *)items + (size_t)index * size;
    const size_t after = (size_t)(count - 1 - index) * size;
    memmove(at, at + size, after);
    memset(at + after, 0, size);
}

bool regions_remove(Game *game, int region, Error *error) {
    const int count = game->states;
    if (count == 1)
        return FAIL_INPUT(error, "a game needs one region; add another first");
    bool derived[MAX_DIMS + 1] = {false};
    find_derived_names(game, derived);
    for (int r = 0; r < count; r++) {
        remove_item(game->border[r], sizeof(double), count, region);
        remove_item(game->wind[r], sizeof(double), count, region);
    }
    remove_item(game->border, sizeof game->border[0], count, region);
    remove_item(game->wind, sizeof game->wind[0], count, region);
    remove_item(game->state_name, NAME_SIZE, count, region);
    remove_item(game->owner, sizeof(int), count, region);
    for (int id = 0; id < SETTING_COUNT; id++)
        if (SETTINGS[id].shape != SHAPE_ONE && SETTINGS[id].shape != SHAPE_PER_PLAYER)
            remove_item(game->setting[id], sizeof(double), count, region);
    game->controls = --game->states;
    tidy_players(game, derived);
    return true;
}

bool regions_rename(Game *game, int region, const char *name, Error *error) {
    bool derived[MAX_DIMS + 1] = {false};
    find_derived_names(game, derived);
    if (!name_assign(game->state_name, game->states, region, name, error))
        return false;
    tidy_players(game, derived);
    return true;
}

/* The first region of a player other than `region` itself, or -1. */
static int home_region(const Game *game, int player, int region) {
    for (int r = 0; r < game->states; r++)
        if (r != region && game->owner[r] == player)
            return r;
    return -1;
}

bool regions_cycle_owner(Game *game, int region, Error *error) {
    if (game->states == 1)
        return FAIL_INPUT(error, "a coalition needs two regions; add one first");
    bool derived[MAX_DIMS + 1] = {false};
    find_derived_names(game, derived);
    /* Players are visited by their home regions, an order that the move itself cannot change. */
    int next = home_region(game, game->owner[region], region) + 1;
    while (next < game->states && home_region(game, game->owner[next], region) != next)
        next++;
    derived[game->players] = true;
    game->owner[region] = next < game->states ? game->owner[next] : game->players;
    tidy_players(game, derived);
    return true;
}

int regions_grid_columns(int regions) {
    return (int)ceil(sqrt(regions));
}

/* For r < s. */
static bool neighbours(Geography geography, int count, int r, int s) {
    const int columns = regions_grid_columns(count);
    switch (geography) {
    case GEOGRAPHY_CHAIN:
        return s == r + 1;
    case GEOGRAPHY_RING:
        return s == r + 1 || (r == 0 && s == count - 1);
    case GEOGRAPHY_STAR:
        return r == 0;
    case GEOGRAPHY_GRID:
        return s == r + columns || (s == r + 1 && s % columns != 0);
    default:
        return true;
    }
}

void regions_set_geography(Game *game, Geography geography) {
    for (int r = 0; r < game->states; r++)
        for (int s = r + 1; s < game->states; s++)
            game->border[r][s] = game->border[s][r] = neighbours(geography, game->states, r, s);
}

bool regions_match_geography(const Game *game, Geography geography) {
    for (int r = 0; r < game->states; r++)
        for (int s = r + 1; s < game->states; s++)
            if ((game->border[r][s] != 0) != neighbours(geography, game->states, r, s))
                return false;
    return true;
}
