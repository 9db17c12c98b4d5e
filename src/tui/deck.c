#include "tui/deck.h"

#include <math.h>
#include <stdlib.h>

#include "base/clock.h"

bool deck_init(Deck *deck, const Editor *editor, Error *error) {
    deck->editor = editor;
    deck->controls = (Controls){editor->jobs, editor->dialog, editor->message, &deck->current};
    for (int v = 0; v < VIEW_COUNT; v++) {
        if (!VIEWS[v]->state_size)
            continue;
        deck->state[v] = calloc(1, VIEWS[v]->state_size);
        if (!deck->state[v])
            return fail_memory(error);
    }
    return true;
}

static void drop_results(Deck *deck) {
    figure_finish(&deck->picture.figure);
    deck->stale = true;
    solution_release(deck->pinned);
    deck->pinned = NULL;
}

void deck_finish(Deck *deck) {
    drop_results(deck);
    for (int v = 0; v < VIEW_COUNT; v++)
        free(deck->state[v]);
}

void deck_restart(Deck *deck) {
    drop_results(deck);
    deck->current = VIEWS[0];
    deck->isolated = false;
    deck->moment = -1;
    deck_notify(deck, CHANGE_OPENED);
}

static int cursor_sample(const Deck *deck, const Solution *solution) {
    if (!solution)
        return -1;
    const int last = solution->path.count - 1;
    if (deck->moment < 0)
        return deck->current->time == TIME_ALWAYS ? last : -1;
    return (int)lround(deck->moment * last);
}

Scene deck_scene(const Deck *deck) {
    const Editor *editor = deck->editor;
    const Solution *solution = jobs_solution(deck->controls.jobs);
    return (Scene){
        .game = editor_game(editor),
        .jobs = deck->controls.jobs,
        .solution = solution,
        .pinned = deck->pinned,
        .emphasis = {max_int(editor->focus, 0), deck->isolated, true},
        .sample = cursor_sample(deck, solution),
        .row = editor_row(editor),
        .column = editor_column(editor),
        .screen_height = deck->screen_height,
        .zoomed = deck->zoomed,
    };
}

void deck_notify(Deck *deck, Change change) {
    const Scene scene = deck_scene(deck);
    for (int v = 0; v < VIEW_COUNT; v++)
        if (VIEWS[v]->notice)
            VIEWS[v]->notice(deck->state[v], &scene, change);
}

void deck_choose(Deck *deck, int index) {
    const View *view = VIEWS[index];
    if (view != deck->current)
        deck_notify(deck, CHANGE_OUTLOOK);
    deck->current = view;
    if (view->eager)
        jobs_request(deck->controls.jobs, view->job);
}

int deck_progress_view(void) {
    int v = 0;
    while (!VIEWS[v]->shows_progress)
        v++;
    return v;
}

void *deck_state(const Deck *deck, const View *view) {
    int v = 0;
    while (VIEWS[v] != view)
        v++;
    return deck->state[v];
}

static bool offer_key(Deck *deck, const View *view, int key) {
    const Scene scene = deck_scene(deck);
    const ViewKey *own = view_key(view, key);
    return own && (view == deck->current || own->anywhere) &&
           own->run(deck_state(deck, view), &scene, &deck->controls, own->argument);
}

bool deck_press(Deck *deck, int key) {
    if (!editor_game(deck->editor)->states || !editor_game(deck->editor)->controls)
        return false;
    bool taken = offer_key(deck, deck->current, key);
    for (int v = 0; v < VIEW_COUNT && !taken; v++)
        taken = VIEWS[v] != deck->current && offer_key(deck, VIEWS[v], key);
    return taken;
}

const View *deck_shown(const Deck *deck) {
    const Jobs *jobs = deck->controls.jobs;
    const bool slow = jobs_running(jobs, JOB_SOLVE) &&
                      clock_seconds() - jobs->started > (jobs_solution(jobs) ? 0.25 : 0.05);
    return slow && deck->current->yields_to_progress ? VIEWS[deck_progress_view()] : deck->current;
}

Picture *deck_picture(Deck *deck) {
    const View *view = deck_shown(deck);
    Picture *picture = &deck->picture;
    if (deck->stale) {
        const Scene scene = deck_scene(deck);
        figure_finish(&picture->figure);
        picture->obstacle[0] = '\0';
        if (scene.jobs->half_built)
            picture_obstruct(picture, "Not ready to solve: ", scene.jobs->plan_error.message);
        else
            view->build(deck_state(deck, view), &scene, picture);
    }
    deck->stale = !picture->figure.panels || view != deck->current;
    return picture;
}

Job deck_job(const Deck *deck) {
    const View *view = deck->current;
    const Scene scene = deck_scene(deck);
    Job job = {.kind = view->job};
    if (view->prepare && !view->prepare(deck_state(deck, view), &scene, &job))
        job.kind = JOB_SOLVE;
    return job;
}
