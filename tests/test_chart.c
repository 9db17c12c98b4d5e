/* Charts as cells. */
#include "chart/plot.h"
#include "support/games.h"

static Figure figure;

static const char *draw(int width, int height) {
    static char text[8192];
    Canvas canvas;
    FILE *stream = fmemopen(text, sizeof text, "w");
    require(stream && canvas_init(&canvas, width, height, STYLE_ASCII));
    figure_draw(&figure, canvas_area(&canvas));
    canvas_write(&canvas, stream);
    canvas_finish(&canvas);
    fclose(stream);
    figure_finish(&figure);
    return text;
}

static void add_line(const char *name, int index, Range x, Range y) {
    Chart *chart = figure.panels ? figure.panel : figure_add_chart(&figure, "Y", "t");
    series_set_segment(chart_add(chart, SERIES_LINE, series_glyph(index), index, name), &figure, x,
                       y);
}

TEST(ticks_sit_on_their_rows) {
    add_line("up", 0, (Range){0, 8}, (Range){-2, 2});
    assert_string_equal(draw(14, 8), "Y  1 up\n"
                                     " 2 |        11\n"
                                     " 1 |      11\n"
                                     " 0 |    11\n"
                                     "-1 |  11\n"
                                     "-2 |11\n"
                                     "   ++---------\n"
                                     "t   0\n");
}

TEST(coinciding_curves_are_marked_and_named) {
    add_line("West", 0, (Range){0, 1}, (Range){0, 1});
    add_line("Centre", 1, (Range){0, 1}, (Range){1, 2});
    add_line("East", 2, (Range){0, 1}, (Range){1e-12, 1});
    assert_contains(draw(50, 12), "# West = East  2 Centre");
}

TEST(round_off_draws_flat_and_steep_lines_stay_connected) {
    add_line("", 8, (Range){0, 1}, (Range){0.3, 0.3 + 1e-16});
    assert_contains(draw(30, 12), "0.30 |999999999999999999999999\n");
    add_line("", 7, (Range){0, 0.01}, (Range){0, 1});
    figure.panel->x = (Range){0, 1};
    int rows = 0;
    for (const char *at = draw(30, 14); (at = strstr(at, "|8")); at++)
        rows++;
    assert_int_equal(rows, 11);
}

TEST(text_on_a_canvas_is_only_text) {
    add_line("a\033[2J\xC2\x9B\xE2\x80\xA8\xFF", 0, (Range){0, 1}, (Range){0, 1});
    assert_contains(draw(40, 8), "1 a?[2J??\xEF\xBF\xBD\n");
    char name[32];
    shorten_name("Player 12", 5, name, sizeof name);
    assert_string_equal(name, "P12");
    shorten_name("\xE6\x9D\xB1\xE4\xBA\xAC\xE9\x83\xBD", 5, name, sizeof name);
    assert_int_equal(text_width(name), 4);
}

RUN_TESTS(CASE(ticks_sit_on_their_rows), CASE(coinciding_curves_are_marked_and_named),
          CASE(round_off_draws_flat_and_steep_lines_stay_connected),
          CASE(text_on_a_canvas_is_only_text))
