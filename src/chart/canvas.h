/* A grid of character cells. Everything on screen is drawn here first, without curses. Text is
 * made printable on the way in, so nothing that reaches a canvas can steer a terminal. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/limits.h"

enum { SERIES_COLOURS = 6 };

typedef enum {
    ROLE_PLAIN,
    ROLE_STRONG,
    ROLE_FAINT,
    ROLE_SELECTED,
    ROLE_GOOD,
    ROLE_WARNING,
    ROLE_SERIES, /* and the SERIES_COLOURS - 1 after it */
    ROLE_COUNT = ROLE_SERIES + SERIES_COLOURS
} Role;

typedef enum { STYLE_ASCII, STYLE_UNICODE, STYLE_BRAILLE, STYLE_COUNT } Style;

typedef enum {
    GLYPH_HORIZONTAL,
    GLYPH_VERTICAL,
    GLYPH_CORNER,
    GLYPH_TICK,
    GLYPH_BAR,
    GLYPH_RISING,
    GLYPH_FALLING
} Glyph;

typedef struct {
    uint32_t character; /* 0 in the right half of a wide character */
    uint32_t accent;    /* a combining character, or 0 */
    Role role;
} Cell;

typedef struct {
    int width, height;
    Style style;
    Cell *cells;
} Canvas;

/* A rectangle of a canvas. Drawing is clipped to it, so any size is safe, zero included. */
typedef struct {
    Canvas *canvas;
    int x, y, width, height;
} Area;

bool canvas_init(Canvas *canvas, int width, int height, Style style);
void canvas_finish(Canvas *canvas);
/* UTF-8, without trailing spaces or trailing blank lines. */
void canvas_write(const Canvas *canvas, FILE *out);

Area canvas_area(Canvas *canvas);
Area area_part(Area area, int x, int y, int width, int height);
/* Each removes rows from `area` and returns them. */
Area area_take_top(Area *area, int rows);
Area area_take_bottom(Area *area, int rows);

/* NULL outside the area. */
Cell *area_cell(Area area, int x, int y);
void area_put(Area area, int x, int y, uint32_t character, Role role);
void area_glyph(Area area, int x, int y, Glyph glyph, Role role);
void area_fill(Area area, Glyph glyph, Role role);
void area_clear(Area area, Role role);

/* Returns the column after the text. */
int area_text(Area area, int x, int y, Role role, const char *format, ...) PRINTF_LIKE(5, 6);
/* Text that ends just before column `end`. */
void area_text_right(Area area, int end, int y, Role role, const char *text);
/* Wraps at spaces; returns the number of lines, even those that did not fit. */
int area_wrap(Area area, Role role, const char *text);
int wrapped_lines(int width, const char *text);

/* Cuts a name to `width` columns, keeping a number at its end: "Player 12" becomes "P12". */
void shorten_name(const char *name, int width, char *out, size_t size);

static inline Role series_role(int index) {
    return (Role)(ROLE_SERIES + index % SERIES_COLOURS);
}
