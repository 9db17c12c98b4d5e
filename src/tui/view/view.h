/* A view is one constant object, with a state that only it can see. It reads a Scene, and its keys
 * change nothing but that state and the Controls. */
#pragma once

#include <stdio.h>

#include "report/tables.h"
#include "tui/dialog.h"
#include "tui/form/rows.h"
#include "tui/jobs.h"

typedef struct View View;

typedef struct {
    const Game *game;
    const Jobs *jobs;
    const Solution *solution; /* the last, if it converged; it may be stale */
    const Solution *pinned;
    Emphasis emphasis;
    int sample;     /* of the solution's path, under the time cursor; or -1 */
    const Row *row; /* with `column`, the field under the form's cursor */
    int column;
    int screen_height;
    bool zoomed;
} Scene;

/* These outlive any dialog, so a view may keep them for its answer. */
typedef struct {
    Jobs *jobs;
    Dialog *dialog;
    Message *message;
    const View **current;
} Controls;

/* A figure, or why there is none. */
typedef struct {
    Figure figure;
    char obstacle[MESSAGE_SIZE];
} Picture;

/* What goes below a figure. */
typedef struct {
    Table table;
    bool tall; /* the table may take half of the height */
    char text[SUMMARY_SIZE];
} Caption;

typedef enum {
    CHANGE_OPENED, /* another game, or the first */
    CHANGE_EDITED,
    CHANGE_NUDGED,  /* an edit by + or - */
    CHANGE_OUTLOOK, /* another view, or other players on show */
} Change;

typedef enum {
    TIME_UNUSED,
    TIME_OPTIONAL, /* the time cursor may be put away */
    TIME_ALWAYS,   /* until it is moved, the cursor is at the end */
    TIME_WITH_END, /* optional in a game with an end, and otherwise unused */
} TimeUse;

typedef struct {
    int key;
    /* Returns false to leave the key its usual meaning. */
    bool (*run)(void *state, const Scene *scene, const Controls *controls, int argument);
    int argument;
    bool anywhere; /* it works from the other views too */
} ViewKey;

struct View {
    const char *name, *hints;
    const char *(*hints_for)(const Game *game); /* optional; NULL from it leaves `hints` */
    size_t state_size;                          /* the state starts as zeros */
    const ViewKey *keys;                        /* optional, up to one with no key */
    /* Optional. Called whether or not the view is on show. */
    void (*notice)(void *state, const Scene *scene, Change change);

    JobKind job; /* whose result it shows */
    bool eager;  /* choosing the view asks for its job, however slow */
    /* Optional. Fills in the job's inputs, or returns false while it has none. */
    bool (*prepare)(const void *state, const Scene *scene, Job *job);

    /* Into an empty picture. The others are called only if this finds no obstacle. */
    void (*build)(void *state, const Scene *scene, Picture *picture);
    /* Optional; else the figure's note. `height` is that of the whole view. */
    void (*caption)(const Scene *scene, int height, Caption *caption);
    /* Optional. Lays out the whole view, in place of the figure over its caption. */
    void (*draw)(const void *state, const Scene *scene, const Figure *figure, Area area);
    /* Optional; else the figure's series. */
    void (*write_csv)(const void *state, const Scene *scene, FILE *out);
    /* Optional, for a view that has text and no chart. False when out of memory. */
    bool (*write_latex)(const Scene *scene, FILE *out);

    TimeUse time;
    bool shows_progress;     /* of the running solve, so it is never stale */
    bool yields_to_progress; /* during a slow solve */
    bool introduces_game;    /* with its description, until the first result */
    bool lists_warnings;     /* in full, when zoomed */
    bool short_charts;       /* two of them can be read in few rows */
    bool first_chart_leads;  /* where only one of two fits; else the second does */
};

/* Never TIME_WITH_END. */
TimeUse view_time(const View *view, const Game *game);
const char *view_hints(const View *view, const Game *game);
/* NULL unless the view has this key. */
const ViewKey *view_key(const View *view, int key);
/* `detail`, if not empty, gets a full stop. Returns false. */
bool picture_obstruct(Picture *picture, const char *cause, const char *detail);
/* Whether a job's result is there to be drawn. If not, the picture says why. */
bool picture_require(Picture *picture, const Scene *scene, JobKind kind);
