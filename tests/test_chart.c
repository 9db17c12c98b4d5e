/* Charts as cells. */
#include "chart/axis.h"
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
    add_line("", 0, (Range){0, 8}, (Range){-2, 2});
    assert_string_equal(draw(14, 8), "Y\n"
                                     " 2 |        _-\n"
                                     " 1 |      _-\n"
                                     " 0 |    _'\n"
                                     "-1 |  -'\n"
                                     "-2 |-'\n"
                                     "   ++-----+---\n"
                                     "t   0     5\n");
}

TEST(coinciding_curves_are_marked_and_named) {
    add_line("West", 0, (Range){0, 1}, (Range){0, 1});
    add_line("Centre", 1, (Range){0, 1}, (Range){1, 2});
    add_line("East", 2, (Range){0, 1}, (Range){1e-12, 1});
    const char *text = draw(50, 12);
    assert_contains(text, " # West = East 1.00\n");
    assert_contains(text, " 2 Centre      2.00\n");
}

TEST(curves_that_are_only_close_are_not_called_equal) {
    add_line("a", 0, (Range){0, 1}, (Range){1, 1e-9});
    add_line("b", 1, (Range){0, 1}, (Range){1, 1.1e-9});
    figure.panel->log_y = true;
    assert_null(strstr(draw(50, 12), " = "));
    add_line("a", 0, (Range){0, 1}, (Range){1, 1});
    add_line("b", 1, (Range){0, 1}, (Range){1, 1.5});
    add_line("huge", 2, (Range){0, 1}, (Range){0, 1e7});
    assert_null(strstr(draw(50, 12), " = "));
}

TEST(close_ends_get_a_row_each_in_order_and_digits_that_differ) {
    add_line("low", 0, (Range){0, 1}, (Range){0, 0.4371});
    add_line("high", 1, (Range){0, 1}, (Range){0, 0.4374});
    const char *high = strstr(draw(50, 12), "2 high 0.4374\n");
    require(high);
    assert_contains(high, "1 low  0.4371\n");
}

TEST(lines_too_many_to_label_stay_in_the_legend) {
    for (int i = 0; i < 6; i++)
        add_line((char[]){(char)('a' + i), 0}, i, (Range){0, 1}, (Range){0, i + 1});
    assert_contains(draw(50, 7), "Y  1 a  2 b  3 c  4 d  5 e  6 f\n");
}

TEST(any_data_fill_most_of_the_rows_and_stay_inside) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        const double scale = pow(10, random_between(&seed, -6, 6));
        const double low = scale * random_between(&seed, -3, 3), high = low + scale;
        const int rows = 6 + trial % 35;
        add_line("", 0, (Range){0, 1}, (Range){low, high});
        const Range range = axis_fit(figure.panel, rows).range;
        const double row = (range.high - range.low) / (rows - 1);
        figure_finish(&figure);
        assert_true(low >= range.low - row / 2 && high <= range.high + row / 2);
        assert_true(scale >= 0.65 * (range.high - range.low));
    }
}

TEST(counts_tick_at_whole_numbers) {
    add_line("", 0, (Range){1, 3}, (Range){0, 1});
    figure.panel->whole_x = true;
    assert_null(strstr(strstr(draw(70, 8), "\nt "), "."));
}

TEST(borders_show_their_strength_and_no_shade_looks_like_one) {
    static const double border[MAX_DIMS][MAX_DIMS] = {{0, 0.3}, {0.3, 0, 2}, {0, 2}};
    static const double calm[MAX_DIMS][MAX_DIMS];
    figure.map = (Map){.count = 3,
                       .name = {"A", "B", "C"},
                       .value = {0.1, 0.7, 1},
                       .largest = 1,
                       .border = border,
                       .wind = calm,
                       .selected = -1};
    assert_contains(draw(35, 12), "[       ]....[*******]====[@@@@@@@]");
}

TEST(round_off_draws_flat_and_steep_lines_stay_connected) {
    add_line("", 8, (Range){0, 1}, (Range){0.3, 0.3 + 1e-16});
    assert_contains(draw(30, 12), "0.30 |------------------------\n");
    add_line("", 7, (Range){0, 0.01}, (Range){0, 1});
    figure.panel->x = (Range){0, 1};
    int rows = 0;
    for (const char *at = draw(30, 14); (at = strstr(at, "||")); at++)
        rows++;
    assert_int_equal(rows, 11);
}

TEST(text_on_a_canvas_is_only_text) {
    add_line("a\033[2J\xC2\x9B\xE2\x80\xA8\xFF", 0, (Range){0, 1}, (Range){0, 1});
    assert_contains(draw(40, 8), "1 a?[2J??\xEF\xBF\xBD 1.00\n");
    char name[32];
    shorten_name("Player 12", 5, name, sizeof name);
    assert_string_equal(name, "P12");
    shorten_name("\xE6\x9D\xB1\xE4\xBA\xAC\xE9\x83\xBD", 5, name, sizeof name);
    assert_int_equal(text_width(name), 4);
}

RUN_TESTS(CASE(curves_that_are_only_close_are_not_called_equal),
          CASE(close_ends_get_a_row_each_in_order_and_digits_that_differ),
          CASE(lines_too_many_to_label_stay_in_the_legend),
          CASE(any_data_fill_most_of_the_rows_and_stay_inside), CASE(counts_tick_at_whole_numbers),
          CASE(borders_show_their_strength_and_no_shade_looks_like_one),
          CASE(ticks_sit_on_their_rows), CASE(coinciding_curves_are_marked_and_named),
          CASE(round_off_draws_flat_and_steep_lines_stay_connected),
          CASE(text_on_a_canvas_is_only_text))
