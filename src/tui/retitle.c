#include "tui/retitle.h"

#include <string.h>

static bool same_names(const Name *a, const Name *b, int count) {
    for (int i = 0; i < count; i++)
        if (strcmp(a[i], b[i]) != 0)
            return false;
    return true;
}

static bool same_texts(const FormulaText *a, const FormulaText *b, int count) {
    for (int i = 0; i < count; i++)
        if (strcmp(a[i], b[i]) != 0)
            return false;
    return true;
}

static bool same_map(const Game *a, const Game *b) {
    for (int i = 0; i < a->states; i++)
        for (int j = 0; j < a->states; j++)
            if ((a->border[i][j] > 0) != (b->border[i][j] > 0) ||
                (a->wind[i][j] > 0) != (b->wind[i][j] > 0))
                return false;
    return true;
}

static bool same_formulas(const Game *a, const Game *b) {
    const Formulas *f = &a->formulas, *g = &b->formulas;
    /* A new name rewrites the formulas, and leaves their meaning. */
    const bool renamed = !same_names(a->state_name, b->state_name, a->states) ||
                         !same_names(f->control_name, g->control_name, a->controls) ||
                         !same_names(f->definition_name, g->definition_name,
                                     min_int(f->definitions, g->definitions)) ||
                         !same_names(f->shock_name, g->shock_name, f->shocks) ||
                         (f->constants == g->constants &&
                          !same_names(f->constant_name, g->constant_name, f->constants));
    return f->shocks == g->shocks && f->regimes == g->regimes &&
           (renamed ||
            (same_texts(f->rate, g->rate, a->states) &&
             same_texts(f->payoff, g->payoff, a->players) &&
             same_texts(f->definition, g->definition, min_int(f->definitions, g->definitions))));
}

static bool same_structure(const Game *a, const Game *b) {
    return a->has_formulas == b->has_formulas && a->states == b->states &&
           a->players == b->players && a->controls == b->controls &&
           memcmp(a->owner, b->owner, (size_t)a->controls * sizeof *a->owner) == 0 &&
           (a->has_formulas ? same_formulas(a, b) : same_map(a, b));
}

void retitle_after_edit(App *app) {
    const History *history = &app->editor.history;
    const Game *game = app_game(app);
    const bool titled = *game->title && strcmp(game->title, app->files.preset_title) == 0;
    const bool described =
        *game->description && strcmp(game->description, app->files.preset_description) == 0;
    if (!(titled || described) || history->current == 0 ||
        same_structure(&history->revision[history->current - 1]->game, game))
        return;
    Game *draft = editor_draft(&app->editor);
    if (titled)
        draft->title[0] = '\0';
    if (described)
        draft->description[0] = '\0';
    editor_commit(&app->editor, true, true);
}
