#include "chart/canvas.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

bool canvas_init(Canvas *canvas, int width, int height, Style style) {
    *canvas =
        (Canvas){width, height, style, calloc((size_t)width * (size_t)height + 1, sizeof(Cell))};
    for (int i = 0; canvas->cells && i < width * height; i++)
        canvas->cells[i].character = ' ';
    return canvas->cells != NULL;
}

void canvas_finish(Canvas *canvas) {
    free(canvas->cells);
    *canvas = (Canvas){0};
}

void canvas_write(const Canvas *canvas, FILE *out) {
    for (int y = 0, blank_lines = 0; y < canvas->height; y++) {
        const Cell *row = canvas->cells + y * canvas->width;
        int length = canvas->width;
        while (length > 0 && row[length - 1].character == ' ')
            length--;
        blank_lines += length == 0;
        for (; length > 0 && blank_lines > 0; blank_lines--)
            fputc('\n', out);
        for (int x = 0; x < length; x++) {
            char character[5], accent[5];
            utf8_encode(row[x].character, character);
            utf8_encode(row[x].accent, accent);
            fprintf(out, "%s%s%s", character, accent, x == length - 1 ? "\n" : "");
        }
    }
}

Area canvas_area(Canvas *canvas) {
    return (Area){canvas, 0, 0, canvas->width, canvas->height};
}

Area area_part(Area area, int x, int y, int width, int height) {
    x = clamp_int(x, 0, area.width);
    y = clamp_int(y, 0, area.height);
    return (Area){area.canvas, area.x + x, area.y + y, clamp_int(width, 0, area.width - x),
                  clamp_int(height, 0, area.height - y)};
}

Area area_take_top(Area *area, int rows) {
    const Area top = area_part(*area, 0, 0, area->width, rows);
    *area = area_part(*area, 0, top.height, area->width, area->height);
    return top;
}

Area area_take_bottom(Area *area, int rows) {
    const Area bottom = area_part(*area, 0, area->height - rows, area->width, rows);
    area->height -= bottom.height;
    return bottom;
}

Cell *area_cell(Area area, int x, int y) {
    if (!area.canvas || x < 0 || y < 0 || x >= area.width || y >= area.height)
        return NULL;
    return area.canvas->cells + (area.y + y) * area.canvas->width + area.x + x;
}

/* Writing over half of a wide character blanks its other half. */
static void overwrite(Cell *cell, Cell replacement, bool is_right_half) {
    if (cell->character == 0 && !is_right_half)
        cell[-1] = (Cell){' ', 0, cell[-1].role};
    if (character_width(cell->character) == 2)
        cell[1] = (Cell){' ', 0, cell[1].role};
    *cell = replacement;
}

void area_put(Area area, int x, int y, uint32_t character, Role role) {
    Cell *cell = area_cell(area, x, y);
    if (!cell)
        return;
    const bool wide = character_width(character) == 2, fits = !wide || x + 1 < area.width;
    overwrite(cell, (Cell){fits ? character_printable(character) : ' ', 0, role}, false);
    if (wide && fits)
        overwrite(cell + 1, (Cell){0, 0, role}, true);
}

void area_glyph(Area area, int x, int y, Glyph glyph, Role role) {
    static const uint32_t ascii[] = {'-', '|', '+', '+', '=', '/', '\\'};
    static const uint32_t unicode[] = {0x2500, 0x2502, 0x2514, 0x252C, 0x2588, 0x2571, 0x2572};
    area_put(area, x, y, (area.canvas->style == STYLE_ASCII ? ascii : unicode)[glyph], role);
}

void area_fill(Area area, Glyph glyph, Role role) {
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
            area_glyph(area, x, y, glyph, role);
}

void area_clear(Area area, Role role) {
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
            area_put(area, x, y, ' ', role);
}

static int put_text(Area area, int x, int y, Role role, const char *text, const char *end) {
    for (Cell *last = NULL; text < end;) {
        const uint32_t character = utf8_next(&text);
        const int width = character_width(character);
        if (width > 0) {
            area_put(area, x, y, character, role);
            last = area_cell(area, x, y);
        } else if (last && !last->accent) {
            last->accent = character;
        }
        x += width;
    }
    return x;
}

int area_text(Area area, int x, int y, Role role, const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return put_text(area, x, y, role, text, text + strlen(text));
}

void area_text_right(Area area, int end, int y, Role role, const char *text) {
    area_text(area, end - text_width(text), y, role, "%s", text);
}

/* The end of as much of the text as fits in `width` columns; at least one character. */
static const char *fitting_end(const char *text, int width) {
    const char *end = text;
    while (*end && *end != '\n') {
        const char *next = end;
        width -= character_width(utf8_next(&next));
        if (width < 0 && end > text)
            break;
        end = next;
    }
    return end;
}

int area_wrap(Area area, Role role, const char *text) {
    int lines = 0;
    for (; *text; lines++) {
        const char *end = fitting_end(text, area.width), *space = end;
        while (*end && *end != '\n' && space > text && *space != ' ')
            space--;
        end = space > text ? space : end;
        put_text(area, 0, lines, role, text, end);
        text = end + (*end == '\n' || *end == ' ');
    }
    return lines;
}

int wrapped_lines(int width, const char *text) {
    return area_wrap((Area){.width = width}, ROLE_PLAIN, text);
}

void shorten_name(const char *name, int width, char *out, size_t size) {
    const char *number = name + strlen(name);
    const bool fits = text_width(name) <= width;
    while (!fits && number > name && number[-1] >= '0' && number[-1] <= '9' &&
           (int)strlen(number) + 1 < width)
        number--;
    const char *end = fits ? number : fitting_end(name, width - (int)strlen(number));
    const bool numbered = *number && number > name && number[-1] == ' ';
    if (numbered && width < 8)
        end = fitting_end(name, 1);
    text_format(out, size, "%.*s%s", (int)(end - name), name, number);
}
