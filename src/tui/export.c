#include "tui/export.h"

#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "chart/svg.h"
#include "report/csv.h"
#include "tui/files.h"
#include "tui/screen.h"

static bool ends_with(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && text_same_word(dot + 1, extension);
}

static void write_data(Deck *deck, FILE *out) {
    const View *view = deck_shown(deck);
    const Scene scene = deck_scene(deck);
    if (view->write_csv)
        view->write_csv(deck_state(deck, view), &scene, out);
    else
        csv_figure(out, &deck_picture(deck)->figure);
}

static bool names_table(const char *path) {
    static const char ending[] = ".table.csv";
    const size_t length = strlen(path), tail = sizeof ending - 1;
    return length >= tail && text_same_word(path + length - tail, ending);
}

/* With the rows that the screen has no room for. A view that lays itself out has its table as its
 * data. */
static bool write_table(Deck *deck, FILE *out, Error *error) {
    const View *view = deck_shown(deck);
    const Scene scene = deck_scene(deck);
    Caption *caption = &deck->caption;
    caption->table.rows = 0;
    caption->text[0] = '\0';
    if (view->caption)
        view->caption(&scene, MAX_TABLE_ROWS, caption);
    if (caption->table.rows)
        csv_table(out, &caption->table);
    else if (view->draw && view->write_csv)
        write_data(deck, out);
    else
        return FAIL_INPUT(error,
                          "this view has no table; end the name with plain .csv for its data");
    return true;
}

/* A slide has room for the curves that the screen lets run off its top. */
static void write_slide(Deck *deck, FILE *out) {
    Figure *figure = &deck->picture.figure;
    for (Chart *chart = figure->panel; chart < figure->panel + figure->panels; chart++)
        for (int s = 0; s < chart->count; s++)
            chart->series[s].may_leave = false;
    figure_write_svg(figure, out);
    deck->stale = true;
}

static bool render(App *app, FILE *out, Error *error) {
    const char *path = app->files.wanted;
    if (ends_with(path, "txt")) {
        Canvas canvas;
        if (!canvas_init(&canvas, app->width, app->height, app->style))
            return fail_memory(error);
        screen_draw(app, &canvas);
        canvas_write(&canvas, out);
        canvas_finish(&canvas);
        return true;
    }
    if (app->deck.current->write_latex) {
        const Scene scene = deck_scene(&app->deck);
        return app->deck.current->write_latex(&scene, out) || fail_memory(error);
    }
    if (!deck_picture(&app->deck)->figure.panels)
        return FAIL_INPUT(error, "this view has no chart yet; press s to solve");
    if (!jobs_fresh(&app->jobs, app->deck.current->job))
        return FAIL_INPUT(error, "the chart is stale; press s to solve first");
    if (names_table(path))
        return write_table(&app->deck, out, error);
    if (ends_with(path, "svg"))
        write_slide(&app->deck, out);
    else
        write_data(&app->deck, out);
    return true;
}

static void export_wanted(App *app) {
    Buffer buffer;
    Error error;
    if (buffer_init(&buffer, &error) && render(app, buffer.stream, &error) &&
        buffer_flush(&buffer, &error) &&
        file_write(app->files.wanted, buffer.data, buffer.size, &error))
        message_say(&app->message, ROLE_GOOD, "Exported %s.", app->files.wanted);
    else
        message_say(&app->message, ROLE_WARNING, "Not exported: %s.", error.message);
    buffer_finish(&buffer);
}

static bool answer_replace(void *context, int key) {
    App *app = context;
    if (key == 'y')
        export_wanted(app);
    return key == 'y' || key == 'n';
}

static bool accept_name(void *context, const char *text, Error *error) {
    App *app = context;
    const char *path = app->files.wanted;
    if (!files_want(app, text, error))
        return false;
    const bool typeset = app->deck.current->write_latex != NULL;
    if (typeset && !ends_with(path, "tex") && !ends_with(path, "txt"))
        return FAIL_INPUT(error, "end the name with .tex or .txt");
    if (!typeset && !ends_with(path, "svg") && !ends_with(path, "csv") && !ends_with(path, "txt"))
        return FAIL_INPUT(error, "end the name with .svg, .csv or .txt");
    if (access(path, F_OK) == 0)
        dialog_ask(&app->dialog, "y replace it  n keep it", answer_replace, app,
                   "%s exists. Replace it?", path);
    else
        export_wanted(app);
    return true;
}

void export_begin(App *app, int unused) {
    char name[2 * NAME_SIZE];
    const char *view = app->deck.current->name;
    const bool typeset = app->deck.current->write_latex != NULL;
    (void)unused;
    text_format(name, sizeof name, "%s-%c%s.%s", app->files.name, view[0] - 'A' + 'a', view + 1,
                typeset ? "tex" : "svg");
    dialog_prompt(&app->dialog, "export to", name, true, accept_name, app);
    text_format(
        app->dialog.hint, sizeof app->dialog.hint, "%s",
        typeset ? "End the name with .tex for a LaTeX document, or .txt for the screen."
        : jobs_fresh(&app->jobs, app->deck.current->job)
            ? "End with .svg: the chart, .csv: its data, .table.csv: the table, .txt: screen."
            : "With no current result, only the screen can be exported: end the name with .txt.");
}
