/* The current view to a file. The name's ending picks the format. */
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "chart/svg.h"
#include "report/csv.h"
#include "tui/app.h"

static bool ends_with(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && text_same_word(dot + 1, extension);
}

static void write_data(App *app, FILE *out) {
    const View view = view_shown(app);
    const Solution *solution = app_solution(app);
    const DepartureResult *departure = app_result(app, JOB_DEPART)->departure;
    if (view == VIEW_PATHS || view == VIEW_MAP)
        csv_path(out, &solution->game, &solution->path);
    else if (view == VIEW_BEAT)
        csv_path(out, &departure->solution->game, &departure->path);
    else if (view == VIEW_COMPARE)
        csv_comparison(out, app_result(app, JOB_COMPARE)->comparison);
    else if (view == VIEW_SWEEP)
        csv_sweep(out, app_result(app, JOB_SWEEP)->sweep);
    else
        csv_figure(out, view_figure(app));
}

/* A slide has room for the curves that the screen lets run off its top. */
static void write_slide(App *app, FILE *out) {
    for (Chart *chart = app->figure.panel; chart < app->figure.panel + app->figure.panels; chart++)
        for (int s = 0; s < chart->count; s++)
            chart->series[s].may_leave = false;
    figure_write_svg(&app->figure, out);
    app->figure_stale = true;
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
    if (!view_figure(app)->panels)
        return FAIL_INPUT(error, "this view has no chart yet; press s to solve");
    if (!app_fresh(app, view_job(app->view)))
        return FAIL_INPUT(error, "the chart is stale; press s to solve first");
    if (ends_with(path, "svg"))
        write_slide(app, out);
    else
        write_data(app, out);
    return true;
}

static void export_wanted(App *app) {
    Buffer buffer;
    Error error;
    if (buffer_init(&buffer, &error) && render(app, buffer.stream, &error) &&
        buffer_flush(&buffer, &error) &&
        file_write(app->files.wanted, buffer.data, buffer.size, &error))
        app_say(app, ROLE_GOOD, "Exported %s.", app->files.wanted);
    else
        app_say(app, ROLE_WARNING, "Not exported: %s.", error.message);
    buffer_finish(&buffer);
}

static bool answer_replace(App *app, int key) {
    if (key == 'y')
        export_wanted(app);
    return key == 'y' || key == 'n';
}

static bool accept_name(App *app, const char *text, Error *error) {
    const char *path = app->files.wanted;
    if (!files_want(app, text, error))
        return false;
    if (!ends_with(path, "svg") && !ends_with(path, "csv") && !ends_with(path, "txt"))
        return FAIL_INPUT(error, "end the name with .svg, .csv or .txt");
    if (access(path, F_OK) == 0)
        dialog_ask(app, "y replace it  n keep it", answer_replace, "%s exists. Replace it?", path);
    else
        export_wanted(app);
    return true;
}

void export_begin(App *app, int unused) {
    char name[2 * NAME_SIZE];
    const char *view = VIEW_NAMES[app->view];
    (void)unused;
    text_format(name, sizeof name, "%s-%c%s.svg", app->files.name, view[0] - 'A' + 'a', view + 1);
    dialog_prompt(app, "export to", name, true, accept_name);
    text_format(
        app->dialog.hint, sizeof app->dialog.hint, "%s",
        app_fresh(app, view_job(app->view))
            ? "End the name with .svg for the chart, .csv for its data, .txt for the screen."
            : "With no current result, only the screen can be exported: end the name with .txt.");
}
