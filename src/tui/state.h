/* All that the full-screen program holds. It is for the files that join the parts; no part sees it.
 */
#pragma once

#include <limits.h>

#include "tui/deck.h"
#include "tui/help.h"
#include "tui/picker.h"

typedef void Continuation(App *app);

typedef struct {
    char path[PATH_MAX];   /* "" until the game has a file */
    char name[NAME_SIZE];  /* to suggest file names from */
    char wanted[PATH_MAX]; /* of a save or export that waits for an answer */
    char recovered[PATH_MAX];
    long saved_id;
    Continuation *then; /* what to do once unsaved edits are dealt with */
} Files;

typedef enum { PAGE_GAME, PAGE_PICKER, PAGE_HELP } Page;

struct App {
    Editor editor;
    Jobs jobs;
    Deck deck;
    Files files;

    Page page;
    Picker picker;
    Help help;
    Dialog dialog; /* only over the game's page */
    Message message;

    bool playing; /* the loop moves the time cursor on at each frame */
    Style style;
    bool colour, mouse, quitting;
    int width, height, click_x, click_y;
};

static inline const Revision *app_revision(const App *app) {
    return history_now(&app->editor.history);
}

static inline const Game *app_game(const App *app) {
    return &app_revision(app)->game;
}

static inline bool app_unsaved(const App *app) {
    return app_revision(app)->id != app->files.saved_id;
}
