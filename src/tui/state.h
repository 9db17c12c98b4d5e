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
    char destined[PATH_MAX]; /* the file that a new game is meant for, or "" */
    bool wants_regions;      /* as the kind of that game */
    bool unborn;             /* `path` is yet to be written */
    char preset_title[TITLE_SIZE], preset_description[DESCRIPTION_SIZE]; /* "" for other games */
    char *typed; /* the text as the user's editor left it, until it is saved; or NULL */
    bool typed_lacks_comments; /* that the file has */
    char lent[PATH_MAX];       /* the file for that editor, until its text is taken back */
    bool lending;              /* the loop is to run that editor now */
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
