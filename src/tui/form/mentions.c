#include "tui/form/mentions.h"

#include <string.h>

#include "base/text.h"
#include "game/formula.h"

/* Returns false to end the walk. `size` is the room that the text has. */
typedef bool Visit(char *text, size_t size, const void *context);

static bool visit_list(const void *list, int count, size_t size, Visit *visit,
                       const void *context) {
    for (int i = 0; i < count; i++)
        if (!visit((char *)list + (size_t)i * size, size, context))
            return false;
    return true;
}

static bool each_formula(const Game *game, Visit *visit, const void *context) {
#define VISIT(list, count) visit_list(list, count, sizeof *(list), visit, context)
    const Formulas *f = &game->formulas;
    bool going = VISIT(f->rate, game->states) && VISIT(f->noise, game->states) &&
                 VISIT(f->state_min_text, game->states) && VISIT(f->state_max_text, game->states) &&
                 VISIT(f->payoff, game->players) && VISIT(f->terminal, game->players) &&
                 VISIT(f->control_min, game->controls) && VISIT(f->control_max, game->controls) &&
                 VISIT(f->definition, f->definitions) && VISIT(f->constant_text, f->constants);
    for (int s = 0; going && s < f->shocks; s++)
        going = VISIT(f->shock[s].parameter, 2);
    for (int r = 0; going && r < f->regimes; r++)
        going = VISIT(f->regime[r].hazard, f->regimes) &&
                VISIT(f->regime[r].constant_text, f->constants);
#undef VISIT
    /* Before there is a player, the first place holds the discount that players will get. */
    for (int id = 0; going && id < SETTING_COUNT; id++)
        if (game_setting_formula(game, id, 0))
            going =
                visit_list(game_setting_formula(game, id, 0),
                           max_int(game_setting_length(game, id), 1), VALUE_SIZE, visit, context);
    return going;
}

static bool is_free_of(char *text, size_t size, const void *name) {
    (void)size;
    return !formula_mentions(text, name);
}

bool mentions_exist(const Game *game, const char *name) {
    return !each_formula(game, is_free_of, name);
}

typedef struct {
    const char *from, *to;
    Error *error;
} Renaming;

/* In a well-formed formula, whatever is not a number runs up to an operator. */
static size_t token_length(const char *text) {
    double number = 0;
    const int digits = strchr("+-", *text) ? 0 : number_scan(text, &number);
    return (size_t)max_int(1, digits ? digits : (int)strcspn(text, " \t\r\n+-*/^(),"));
}

/* A name before a bracket is a function's. */
static bool rename_in(char *text, size_t size, const void *context) {
    const Renaming *renaming = context;
    char renamed[FORMULA_SIZE + NAME_SIZE] = "";
    for (const char *at = text, *end = NULL; *at && strlen(renamed) < size; at = end) {
        const size_t length = token_length(at);
        end = at + length;
        if (length == strlen(renaming->from) && strncmp(at, renaming->from, length) == 0 &&
            end[strspn(end, " ")] != '(')
            text_append(renamed, sizeof renamed, "%s", renaming->to);
        else
            text_append(renamed, sizeof renamed, "%.*s", (int)length, at);
    }
    if (strlen(renamed) >= size)
        return FAIL_INPUT(renaming->error,
                          "a formula would pass its limit of %zu bytes; choose a shorter name",
                          size - 1);
    text_format(text, size, "%s", renamed);
    return true;
}

bool mentions_rename(Game *game, const char *from, const char *to, Error *error) {
    return each_formula(game, rename_in, &(Renaming){from, to, error});
}
