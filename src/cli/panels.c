#include "cli/panels.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

/* The words of a heading that name its chart. Those in a row stand for each other. */
static const char *const KEYWORDS[][2] = {
    {"stock", "state"}, {"emission", "control"}, {"welfare", "welfare"}, {"leaving", "leaving"}};

static const struct {
    const char *name;
    PortraitKind kind;
} PORTRAITS[] = {{"rule", PORTRAIT_RULE_LINE},
                 {"value", PORTRAIT_VALUE_LINE},
                 {"phase", PORTRAIT_PHASE},
                 {"rule-map", PORTRAIT_RULE_MAP},
                 {"value-map", PORTRAIT_VALUE_MAP}};

static int find_keyword(const char *word) {
    for (int k = 0; k < COUNT_OF(KEYWORDS); k++)
        if (text_same_word(word, KEYWORDS[k][0]) || text_same_word(word, KEYWORDS[k][1]))
            return k;
    return -1;
}

/* The first keyword in its heading, or "". */
static void read_keyword(const Chart *chart, char out[LABEL_SIZE]) {
    for (const char *at = chart->title; *at; at += strspn(at, " ,:")) {
        const size_t length = strcspn(at, " ,:");
        text_format(out, LABEL_SIZE, "%.*s", (int)length, at);
        out[0] = (char)tolower((unsigned char)out[0]);
        if (find_keyword(out) >= 0)
            return;
        at += length;
    }
    out[0] = '\0';
}

/* Its keyword if no other chart has that, and else its number. */
static void name_panel(const Figure *figure, int panel, char out[LABEL_SIZE]) {
    read_keyword(&figure->panel[panel], out);
    for (int p = 0; p < figure->panels; p++) {
        char other[LABEL_SIZE];
        read_keyword(&figure->panel[p], other);
        if (!*out || (p != panel && strcmp(out, other) == 0))
            text_format(out, LABEL_SIZE, "%d", panel + 1);
    }
}

bool panel_keep(Figure *figure, const char *name, const char *others, Error *error) {
    char list[MESSAGE_SIZE] = "";
    for (int p = 0; p < figure->panels; p++) {
        char own[LABEL_SIZE];
        name_panel(figure, p, own);
        const int keyword = find_keyword(own);
        if ((name[0] == '1' + p && !name[1]) || (keyword >= 0 && keyword == find_keyword(name))) {
            memmove(figure->panel, figure->panel + p, sizeof(Chart));
            figure->panels = 1;
            return true;
        }
        text_append(list, sizeof list, "%s%s", p ? ", " : "", own);
        if (keyword < 0)
            text_append(list, sizeof list, " (%.60s)", figure->panel[p].title);
    }
    if (others && *others)
        text_append(list, sizeof list, ", %s", others);
    return FAIL_INPUT(error, "unknown --panel '%.40s'; here the panels are %s", name, list);
}

static int find_portrait(const char *name) {
    char word[32];
    text_format(word, sizeof word, "%.*s", (int)strcspn(name, "."), name);
    for (int i = 0; i < COUNT_OF(PORTRAITS); i++)
        if (text_same_word(word, PORTRAITS[i].name))
            return i;
    return -1;
}

bool panel_is_portrait(const char *name) {
    return name && find_portrait(name) >= 0;
}

void panel_list_portraits(const Solution *solution, char *out, size_t size) {
    out[0] = '\0';
    for (int i = 0; i < COUNT_OF(PORTRAITS); i++)
        if (!portrait_obstacle(solution, PORTRAITS[i].kind))
            text_append(out, size, "%s%s", *out ? ", " : "", PORTRAITS[i].name);
}

/* A control by its own name, or the first of a player's. */
static bool find_focus(const Game *game, const char *name, int *focus, Error *error) {
    int player = 0;
    for (*focus = 0; *focus < game->controls; ++*focus)
        if (strcmp(name, game_control_name(game, *focus)) == 0)
            return true;
    if (!name_find(game->player_name, game->players, "player", name, &player, error))
        return false;
    *focus = 0;
    while (*focus + 1 < game->controls && game->owner[*focus] != player)
        ++*focus;
    return true;
}

bool panel_draw_portrait(Figure *figure, const Solution *solution, const char *name, Error *error) {
    const Game *game = &solution->game;
    const char *whose = strchr(name, '.');
    Portrait portrait = {.kind = PORTRAITS[find_portrait(name)].kind,
                         .time = solution->point_time,
                         .regime = solution->point_regime};
    const char *obstacle = portrait_obstacle(solution, portrait.kind);
    if (obstacle) {
        char list[MESSAGE_SIZE];
        panel_list_portraits(solution, list, sizeof list);
        return FAIL_INPUT(error, "--panel %.40s: %s Here the panels are state, control, %s", name,
                          obstacle, list);
    }
    if (whose && !find_focus(game, whose + 1, &portrait.focus, error)) {
        error_locate(error, "--panel %.40s", name);
        return false;
    }
    portrait.across = quantity_focus(game, QUANTITY_STATE, portrait.focus);
    portrait.up = (portrait.across + 1) % game->states;
    figure_portrait(figure, solution, portrait);
    return true;
}
