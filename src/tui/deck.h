/* The views together: their states, the one on show, and what they share. */
#pragma once

#include "tui/form/editor.h"
#include "tui/view/list.h"

typedef struct {
    const View *current;
    void *state[MAX_VIEWS];
    Solution *pinned;
    bool zoomed, isolated;
    double moment; /* the time cursor as a share of the path, or negative */
    int screen_height;
    Picture picture; /* of the view on show, built again when `stale` */
    bool stale;
    Caption caption;

    const Editor *editor;
    Controls controls;
} Deck;

/* On a zeroed deck, which shares the editor's jobs, dialog and message. */
bool deck_init(Deck *deck, const Editor *editor, Error *error);
void deck_finish(Deck *deck);
/* After another game has been opened. */
void deck_restart(Deck *deck);
void deck_notify(Deck *deck, Change change);

void deck_choose(Deck *deck, int index);
/* The index of the view that shows a solve's progress. */
int deck_progress_view(void);
/* Offers a key to the views, and returns whether one took it. */
bool deck_press(Deck *deck, int key);

Scene deck_scene(const Deck *deck);
void *deck_state(const Deck *deck, const View *view);
/* The current view, unless a slow solve has put its progress in that place. */
const View *deck_shown(const Deck *deck);
Picture *deck_picture(Deck *deck);
/* What the current view needs the worker to do. */
Job deck_job(const Deck *deck);
