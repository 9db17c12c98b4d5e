#include "tui/pane.h"

#include "base/text.h"
#include "chart/plot.h"
#include "tui/form/guide.h"

static void draw_obstacle(const Deck *deck, Area area) {
    const Game *game = editor_game(deck->editor);
    const bool first_look = deck->current->introduces_game &&
                            !deck->controls.jobs->slot[JOB_SOLVE].problem && *game->description;
    area = area_part(area, 1, 1, area.width - 2, area.height);
    if (first_look)
        area_take_top(&area, area_wrap(area, ROLE_PLAIN, game->description) + 1);
    area_wrap(area, ROLE_STRONG, deck->picture.obstacle);
}

/* Returns false if the game lacks nothing. */
static bool draw_guide(const Deck *deck, Area area) {
    const Editor *editor = deck->editor;
    const Game *game = editor_game(editor);
    char text[MESSAGE_SIZE + 32];
    if (!editor->jobs->half_built)
        return false;
    area = area_part(area, 1, 1, area.width - 2, area.height);
    text_format(text, sizeof text, "Not ready to solve: %s.", editor->jobs->plan_error.message);
    area_take_top(&area, area_wrap(area, ROLE_PLAIN, text) + 1);
    guide_step(&editor->form, game, editor->row, text);
    if (*text && editor->dialog->kind == DIALOG_CLOSED)
        area_take_top(&area, area_wrap(area, ROLE_STRONG, text) + 1);
    area_wrap(area, ROLE_PLAIN,
              "A game needs states, each with a rate, and players, each with a control and a "
              "payoff.\n\na adds, n renames, d deletes, u undoes.");
    return true;
}

/* In few rows, one good chart says more than two crushed ones. */
static void draw_figure(const View *view, const Figure *figure, Area area) {
    const bool cramped =
        figure->panels == 2 && area.height < (view->short_charts ? 11 : 17) && area.width < 76;
    const int kept = view->first_chart_leads ? 0 : 1;
    if (cramped)
        chart_draw(&figure->panel[kept], area);
    else
        figure_draw(figure, area);
}

/* A table that must scroll in any case leaves more of the room to the charts. */
static int table_height(const Deck *deck, int height) {
    const int rows = deck->caption.table.rows;
    const int most = deck->caption.tall ? height / 2 : deck->zoomed ? height / 3 : height * 2 / 5;
    return rows <= most ? rows : max_int(5, most - 2);
}

static void write_caption(Deck *deck, const View *view, int height) {
    const Scene scene = deck_scene(deck);
    Caption *caption = &deck->caption;
    caption->table.rows = 0;
    caption->tall = false;
    caption->text[0] = '\0';
    if (view->caption)
        view->caption(&scene, height, caption);
    else
        text_format(caption->text, sizeof caption->text, "%s", deck->picture.figure.note);
}

static int draw_with_caption(Deck *deck, const View *view, Area area, Area aside) {
    enum { SCROLLING_TABLE = 6 };
    const int height = area.height, room = aside.height;
    const Table *table = &deck->caption.table;
    const char *text = deck->caption.text;
    write_caption(deck, view, height);
    const bool table_aside =
        table_width(table) <= aside.width && room >= min_int(table->rows, SCROLLING_TABLE);
    const int rows_aside = table_aside ? min_int(table->rows, room) : 0;
    const int lines_aside = room ? wrapped_lines(aside.width, text) : 0;
    if (room && lines_aside <= room - rows_aside)
        area_wrap(area_take_bottom(&aside, lines_aside), ROLE_PLAIN, text);
    else
        area_wrap(area_take_bottom(&area, min_int(wrapped_lines(area.width, text), height / 2)),
                  ROLE_PLAIN, text);
    table_draw(table, table_aside ? area_take_bottom(&aside, rows_aside)
                                  : area_take_bottom(&area, table_height(deck, height)));
    draw_figure(view, &deck->picture.figure, area);
    return room - aside.height;
}

int pane_draw(Deck *deck, Area area, Area aside) {
    const Jobs *jobs = deck->controls.jobs;
    const View *view = deck_shown(deck);
    dialog_draw_overflow(deck->controls.dialog, &area);
    if (draw_guide(deck, area))
        return 0;
    const Picture *picture = deck_picture(deck);
    if (!picture->figure.panels && *picture->obstacle) {
        draw_obstacle(deck, area);
        return 0;
    }
    const bool coming =
        jobs_running(jobs, view->job) || (jobs_running(jobs, JOB_SOLVE) && jobs_are_quick(jobs));
    if (!jobs_fresh(jobs, view->job) && !coming && !view->shows_progress)
        area_text(area_take_top(&area, 1), 0, 0, ROLE_WARNING, "stale: press s to solve again");
    if (view->draw) {
        const Scene scene = deck_scene(deck);
        view->draw(deck_state(deck, view), &scene, &picture->figure, area);
        return 0;
    }
    return draw_with_caption(deck, view, area, aside);
}
