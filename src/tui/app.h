/* The state of the full-screen program. It takes keys and draws on a canvas, and knows nothing of
 * the terminal, so tests can drive it at any size. */
#pragma once

#include <limits.h>

#include "report/tables.h"
#include "tui/form/rows.h"
#include "tui/history.h"
#include "tui/keys.h"
#include "tui/tui.h"
#include "tui/worker.h"

typedef struct App App;

typedef enum {
    VIEW_PATHS,
    VIEW_CONVERGENCE,
    VIEW_RULES,
    VIEW_COMPARE,
    VIEW_SWEEP,
    VIEW_MAP,
    VIEW_BEAT,
    VIEW_COUNT
} View;

typedef enum { MODE_NORMAL, MODE_PROMPT, MODE_QUESTION, MODE_PICKER, MODE_HELP } Mode;

/* Returns false to refuse the text, which then stays to be corrected. */
typedef bool PromptAnswer(App *app, const char *text, Error *error);
/* Gets 'y', 'n', 'w' or 'q'; returns whether that answers the question. */
typedef bool QuestionAnswer(App *app, int key);
typedef void Continuation(App *app);

typedef struct {
    char label[KEY_SIZE], hint[MESSAGE_SIZE], text[DESCRIPTION_SIZE];
    size_t caret;
    bool selected; /* typing replaces the whole text */
    const char *const *choices;
    PromptAnswer *accept;
    QuestionAnswer *answer;
} Dialog;

/* The latest result of one kind of job. Problems are numbered as in Revision. */
typedef struct {
    JobResult result;
    long problem;   /* that the result belongs to */
    long attempted; /* the last that was started, however it ended */
    double seconds;
} Slot;

typedef struct {
    Worker *worker;
    Slot slot[JOB_COUNT];
    bool busy, abandoned; /* abandoned: the running job's result is no longer wanted */
    JobKind running;
    double started;
    bool requested; /* by a key, since the last edit */
    bool verify, cancelled, live;
    Trace trace;    /* of the last solve */
    Trace progress; /* of any other job */
    Plan plan;      /* of the current game, unless plan_error is set */
    Error plan_error;
} Jobs;

typedef struct {
    char path[PATH_MAX];   /* "" until the game has a file */
    char name[NAME_SIZE];  /* to suggest file names from */
    char wanted[PATH_MAX]; /* of a save or export that waits for an answer */
    char recovered[PATH_MAX];
    long saved_id;
    Continuation *then; /* what to do once unsaved edits are dealt with */
} Files;

struct App {
    History history;
    Game draft; /* edits are tried here first */
    Form form;
    int row, column, first_row, first_column;
    int focus; /* the selected control: in the pollution game, a region */
    double last_nudge;

    Jobs jobs;
    Files files;
    Solution *pinned;

    View view;
    bool zoomed, isolated, playing;
    double moment; /* the time cursor as a share of the path, or negative */
    Portrait portrait;
    Quantity swept;
    SweepRange range; /* none while its count is 0 */
    int swept_states; /* that the game had when the range was set */
    bool scales;      /* a departure scales the rule instead of shifting it */
    int departure;    /* in steps */
    Range held[MAX_PANELS];
    Figure figure; /* of the current view, built again when `figure_stale` */
    bool figure_stale;
    char obstacle[MESSAGE_SIZE]; /* why there is no figure */
    Table table;

    Mode mode;
    Dialog dialog;
    int list_position; /* in the picker or the help */
    char message[MESSAGE_SIZE];
    Role message_role;

    Style style;
    bool colour, mouse, quitting;
    int width, height, click_x, click_y;
    Area form_area; /* where the form was last drawn; its canvas is gone */
    int cell_width;
};

/* app.c */
App *app_create(const ScreenOptions *options, Error *error);
void app_destroy(App *app);
void app_press(App *app, int key);
/* Text for a prompt; never keys. */
void app_paste(App *app, const char *text);
void app_say(App *app, Role role, const char *format, ...) PRINTF_LIKE(3, 4);
/* Makes the draft the current game. */
void app_commit(App *app, bool same_problem, bool amend);
/* After the current revision has changed. */
void app_game_changed(App *app);

static inline const Revision *app_revision(const App *app) {
    return app->history.revision[app->history.current];
}

static inline const Game *app_game(const App *app) {
    return &app_revision(app)->game;
}

static inline Game *app_draft(App *app) {
    app->draft = *app_game(app);
    return &app->draft;
}

static inline bool app_unsaved(const App *app) {
    return app_revision(app)->id != app->files.saved_id;
}

static inline const JobResult *app_result(const App *app, JobKind kind) {
    return &app->jobs.slot[kind].result;
}

/* The last solution if it converged, stale or not. */
static inline Solution *app_solution(const App *app) {
    Solution *solution = app_result(app, JOB_SOLVE)->solution;
    return solution_converged(solution) ? solution : NULL;
}

static inline bool app_fresh(const App *app, JobKind kind) {
    return app->jobs.slot[kind].problem == app_revision(app)->problem;
}

static inline bool app_running(const App *app, JobKind kind) {
    return app->jobs.busy && !app->jobs.abandoned && app->jobs.running == kind;
}

/* jobs.c */
/* Collects what has finished, and starts what the view needs. */
void jobs_advance(App *app);
void jobs_request(App *app, JobKind kind);
void jobs_cancel(App *app);
/* The inputs of a job have changed. */
void jobs_invalidate(App *app, JobKind kind);
void jobs_game_changed(App *app);
void jobs_forget(App *app);
bool jobs_are_quick(const App *app);
JobKind view_job(View view);

/* actions.c */
typedef struct {
    const char *group; /* starts a section of the help */
    int key, other_key;
    const char *label, *help; /* no label: it shares the line before */
    void (*run)(App *app, int argument);
    int argument;
} Action;

extern const Action ACTIONS[];
extern const int ACTION_COUNT;

/* cursor.c */
void cursor_vertical(App *app, int rows);
void cursor_horizontal(App *app, int columns);
void cursor_section(App *app, int direction);
void cursor_focus(App *app, int direction);
void cursor_click(App *app, int unused);
/* Moves the cursor back onto a field, and the focus with it. */
void cursor_settle(App *app);
int cursor_column(const App *app);

/* edit.c, nudge.c and edit_map.c */
void edit_field(App *app, int unused);
void edit_nudge(App *app, int direction);
void edit_history(App *app, int direction);
void edit_rename(App *app, int unused);
typedef enum { MAP_ADD, MAP_DELETE, MAP_OWNER, MAP_GEOGRAPHY } MapEdit;
void edit_map(App *app, int edit);

/* explore.c */
void explore_view(App *app, int view);
void explore_solve(App *app, int unused);
void explore_verify(App *app, int unused);
void explore_escape(App *app, int unused);
void explore_pin(App *app, int unused);
void explore_sweep(App *app, int unused);
void explore_mode(App *app, int unused);
void explore_axis(App *app, int vertical);
void explore_slide(App *app, int steps);
void explore_play(App *app, int unused);
/* Moves a playing time cursor on by one frame. */
void explore_tick(App *app);
typedef enum {
    TOGGLE_ZOOM,
    TOGGLE_ISOLATE,
    TOGGLE_LIVE,
    TOGGLE_STYLE,
    TOGGLE_COLOUR,
    TOGGLE_MOUSE
} Toggle;
void explore_toggle(App *app, int toggle);
Departure app_departure(const App *app);

/* dialog.c */
void dialog_prompt(App *app, const char *label, const char *text, bool selected,
                   PromptAnswer *accept);
void dialog_ask(App *app, const char *choices, QuestionAnswer *answer, const char *format, ...)
    PRINTF_LIKE(4, 5);
void dialog_press(App *app, int key);
void dialog_paste(App *app, const char *text);
void dialog_draw(const App *app, Area line);

/* files.c */
bool files_open(App *app, const char *name, Overrides overrides, Error *error);
/* Starts afresh on the draft. */
bool files_adopt(App *app, const char *name, Source source, Error *error);
void files_save(App *app, int ask_for_name);
/* Runs `then`, after asking what to do with any unsaved edits. */
void files_guard(App *app, const char *verb, Continuation *then);
void files_quit(App *app, int unused);
/* Keeps a typed path in files.wanted, with ~ expanded. */
bool files_want(App *app, const char *text, Error *error);

/* export.c */
void export_begin(App *app, int unused);

/* recovery.c */
bool recovery_save(App *app, Error *error);
void recovery_offer(App *app);
/* The recovered edits are now saved, or given up. */
void recovery_done(App *app);

/* picker.c and help.c */
void picker_open(App *app, int unused);
void picker_press(App *app, int key);
void picker_draw(App *app, Area area);
void help_open(App *app, int unused);
void help_press(App *app, int key);
void help_draw(App *app, Area area);

/* view_figure.c, view_draw.c, form_draw.c, status.c and screen.c */
extern const char *const VIEW_NAMES[];
/* The view on show: a slow solve puts Convergence in the place of Paths. */
View view_shown(const App *app);
const Figure *view_figure(App *app);
/* The path's sample under the time cursor, or -1. */
int view_sample(const App *app);
void view_draw(App *app, Area area);
int form_width(App *app, int screen_width);
void form_draw(App *app, Area area);
void draw_heading_rule(Area line, const char *label);
void status_draw_title(const App *app, Area line);
int status_panel_height(const App *app, int available);
void status_draw_panel(const App *app, Area area);
void screen_draw(App *app, Canvas *canvas);
/* The view whose tab covers a column, or -1. */
int screen_tab_at(const App *app, int x);
