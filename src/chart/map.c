/* Regions and their borders, as a diagram. */
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "chart/plot.h"

static bool linked(const Map *map, int r, int s) {
    return map->border[r][s] + map->wind[r][s] + map->wind[s][r] > 0;
}

/* Row by row; a snake runs back along every other row. */
static int grid_column(int region, int columns, bool snake) {
    return snake && region / columns % 2 ? columns - 1 - region % columns : region % columns;
}

static bool lay_out_grid(const Map *map, int columns, bool snake, double *x, double *y) {
    const int rows = (map->count + columns - 1) / columns;
    for (int r = 0; r < map->count; r++) {
        for (int s = 0; s < r; s++)
            if (linked(map, r, s) &&
                abs(grid_column(r, columns, snake) - grid_column(s, columns, snake)) + r / columns -
                        s / columns !=
                    1)
                return false;
        const int row = r / columns;
        x[r] = columns > 1 ? grid_column(r, columns, snake) / (columns - 1.0) : 0.5;
        y[r] = rows > 1 ? row / (rows - 1.0) : 0.5;
    }
    return true;
}

/* The one region that borders every other, or -1. */
static int find_hub(const Map *map) {
    int hub = -1, hubs = 0;
    for (int r = 0; r < map->count; r++) {
        int neighbours = 0;
        for (int s = 0; s < map->count; s++)
            neighbours += linked(map, r, s);
        hubs += neighbours == map->count - 1;
        hub = neighbours == map->count - 1 ? r : hub;
    }
    return hubs == 1 ? hub : -1;
}

void map_layout(const Map *map, double *x, double *y) {
    const int square = (int)ceil(sqrt(map->count));
    if (map->count <= 4 && lay_out_grid(map, map->count, false, x, y))
        return;
    for (int columns = square; columns <= min_int(map->count, 2 * square); columns++)
        if (lay_out_grid(map, columns, false, x, y) || lay_out_grid(map, columns, true, x, y))
            return;
    const int hub = find_hub(map), around = map->count - (hub >= 0);
    double low = 1, high = 0, side = 0;
    for (int r = 0, place = 0; r < map->count; r++) {
        const double angle = 2 * M_PI * (place - (around % 2 ? 0 : 0.5)) / around;
        x[r] = r == hub ? 0 : sin(angle);
        y[r] = r == hub ? 0 : -cos(angle);
        place += r != hub;
        side = fmax(side, fabs(x[r]));
        low = fmin(low, y[r]);
        high = fmax(high, y[r]);
    }
    for (int r = 0; r < map->count; r++) {
        x[r] = 0.5 + 0.5 * x[r] / side;
        y[r] = (y[r] - low) / (high - low);
    }
}

enum { SHADES = 5 };

typedef struct {
    int x, y;
} Spot;

typedef enum { BORDER_WEAK, BORDER_PLAIN, BORDER_STRONG, BORDER_KINDS } BorderKind;

/* Where each kind after the first begins. */
static const double BORDER_FROM[] = {0.5, 1.5};

static void put_border(Area area, int x, int y, Glyph glyph, BorderKind kind) {
    static const uint32_t weak[2][3] = {{'.', ':', '.'}, {0xB7, ':', 0xB7}};
    static const uint32_t strong[2][3] = {{'=', 'H', '='}, {0x2550, 0x2551, 0x2550}};
    const int set = area.canvas->style != STYLE_ASCII;
    const int direction = glyph == GLYPH_HORIZONTAL ? 0 : glyph == GLYPH_VERTICAL ? 1 : 2;
    if (kind == BORDER_PLAIN)
        area_glyph(area, x, y, glyph, ROLE_PLAIN);
    else
        area_put(area, x, y, (kind == BORDER_WEAK ? weak : strong)[set][direction],
                 kind == BORDER_WEAK ? ROLE_PLAIN : ROLE_STRONG);
}

static void draw_link(Area area, Spot from, Spot to, double strength, double wind) {
    const int dx = to.x - from.x, dy = to.y - from.y, steps = max_int(1, max_int(abs(dx), abs(dy)));
    const bool steep = 2 * abs(dx) < abs(dy) + 1;
    const Glyph slanted = steep ? GLYPH_VERTICAL : dx * dy < 0 ? GLYPH_RISING : GLYPH_FALLING;
    const BorderKind kind = (strength >= BORDER_FROM[0]) + (strength >= BORDER_FROM[1]);
    for (int i = 1, before = from.y; i <= steps; i++) {
        const int y = from.y + (int)lround((double)dy * i / steps);
        put_border(area, from.x + (int)lround((double)dx * i / steps), y,
                   y == before ? GLYPH_HORIZONTAL : slanted, kind);
        before = y;
    }
    if (wind != 0)
        area_put(area, from.x + dx / 2, from.y + dy / 2,
                 steep ? (dy * wind > 0 ? 'v' : '^') : (dx * wind > 0 ? '>' : '<'), ROLE_STRONG);
}

/* None of these is also a border. */
static uint32_t region_shade(Style style, double share) {
    static const uint32_t ramps[2][SHADES] = {{' ', '*', 'o', '%', '@'},
                                              {' ', 0x2591, 0x2592, 0x2593, 0x2588}};
    return isnan(share) ? '?'
                        : ramps[style != STYLE_ASCII][(int)clamp(share * SHADES, 0, SHADES - 1)];
}

static void draw_key(const Map *map, Area area) {
    int x = area_text(area, 0, 0, ROLE_STRONG, "t = %s", number_fit(map->time, 6).text);
    x = area_text(area, x, 0, ROLE_PLAIN, "  stock: less [");
    for (int i = 0; i < SHADES; i++)
        area_put(area, x++, 0, region_shade(area.canvas->style, (i + 0.5) / SHADES), ROLE_PLAIN);
    area_text(area, x, 0, ROLE_PLAIN, "] more");
    x = area_text(area, 0, 1, ROLE_PLAIN, "border:");
    for (int kind = 0; kind < BORDER_KINDS; kind++) {
        for (int i = 1; i <= 2; i++)
            put_border(area, x + i, 1, GLYPH_HORIZONTAL, kind);
        x = kind == BORDER_STRONG
                ? area_text(area, x + 4, 1, ROLE_PLAIN, "more")
                : area_text(area, x + 4, 1, ROLE_PLAIN, "< %g ", BORDER_FROM[kind]);
    }
}

/* Name above, shading in the middle, value below; with less room, one line. */
static void draw_region(const Map *map, int r, Area area, Spot spot, int width, int lines) {
    const uint32_t shade = region_shade(area.canvas->style, map_shade(map, r));
    const Role role = r == map->selected ? ROLE_SELECTED : ROLE_STRONG;
    const int left = spot.x - width / 2;
    char name[LABEL_SIZE];
    shorten_name(map->name[r], lines == 1 ? width - 2 : width, name, sizeof name);
    for (int x = 0; x < width; x++)
        area_put(area, left + x, spot.y,
                 x == 0           ? '['
                 : x == width - 1 ? ']'
                                  : shade,
                 series_role(map->owner ? map->owner[r] : r));
    if (map->owner && lines > 1)
        area_text(area, spot.x - 1, spot.y, ROLE_STRONG, "(%d)", map->owner[r] + 1);
    area_text(area, left + (width - text_width(name)) / 2, spot.y - (lines > 1), role, "%s", name);
    if (lines > 2)
        area_text(area, spot.x - 3, spot.y + 1, ROLE_PLAIN, "%6s",
                  number_tabular(map->value[r]).text);
}

void map_draw(const Map *map, Area area) {
    double x[MAX_DIMS], y[MAX_DIMS];
    map_layout(map, x, y);
    draw_key(map, area_take_top(&area, 2));
    /* The largest labels that do not run into each other. */
    int width = 9, lines = 3;
    for (int r = 0; r < map->count; r++) {
        for (int s = 0; s < r; s++) {
            while (width > 3 && fabs(x[r] - x[s]) * (area.width - width) < width + 1 &&
                   fabs(y[r] - y[s]) * (area.height - lines) < lines + 0.5) {
                lines -= lines > 1 && (width <= 7 || fabs(x[r] - x[s]) < 1e-9);
                width -= width > 7 || lines == 1;
            }
        }
    }
    Spot spot[MAX_DIMS];
    for (int r = 0; r < map->count; r++)
        spot[r] = (Spot){width / 2 + (int)lround(x[r] * (area.width - width)),
                         (lines > 1) + (int)lround(y[r] * (area.height - lines))};
    for (int r = 0; r < map->count; r++)
        for (int s = 0; s < r; s++)
            if (linked(map, r, s))
                draw_link(area, spot[s], spot[r], map->border[r][s],
                          map->wind[s][r] - map->wind[r][s]);
    for (int r = 0; r < map->count; r++)
        draw_region(map, r, area, spot[r], width, lines);
}
