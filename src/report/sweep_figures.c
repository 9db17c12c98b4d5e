#include "report/sweep_figures.h"

#include <math.h>

#include "analysis/destination.h"
#include "base/text.h"

enum { MOST_CURVES = 6, LEAST_RASTER = 24, LIST_RASTER = 100, MOST_RASTER = 200 };

const double *sweep_figures(const Sweep *sweep, Quantity quantity, int focus) {
    const double *values[] = {sweep->state, sweep->control, sweep->welfare};
    return values[quantity] + quantity_focus(&sweep->game, quantity, focus) * sweep->count;
}

const double *sweep_margins(const Sweep *sweep, Quantity quantity, int focus) {
    const double *margins[] = {sweep->state_margin, sweep->control_margin, sweep->welfare_margin};
    return margins[quantity] + quantity_focus(&sweep->game, quantity, focus) * sweep->count;
}

void sweep_subject(const Sweep *sweep, Quantity quantity, int focus, char *out, size_t size) {
    static const char *const where[] = {[DESTINATION_STEADY] = " at rest",
                                        [DESTINATION_END] = " at the end",
                                        [DESTINATION_MEAN] = ", long-run mean",
                                        [DESTINATION_MEAN_AT_END] = ", mean at the end"};
    const Game *game = &sweep->game;
    const bool welfare = quantity == QUANTITY_WELFARE;
    text_format(out, size, "%s %s%s%s", quantity_title(game, quantity),
                game->has_formulas && !welfare ? "" : "of ",
                quantity_name(game, quantity, quantity_focus(game, quantity, focus)),
                welfare ? "" : where[sweep->heading]);
}

const char *sweep_doubt(const Sweep *sweep) {
    return sweep->worst.trust == TRUST_NONE ? "rough or worse" : "rough";
}

static bool comparable(const Game *a, const Game *b) {
    return a->states == b->states && a->controls == b->controls && a->players == b->players &&
           a->has_formulas == b->has_formulas;
}

double sweep_pinned_figure(const Sweep *sweep, const Solution *pinned, Quantity quantity, int focus,
                           double *margin) {
    *margin = NAN;
    if (!pinned || !comparable(&sweep->game, &pinned->game))
        return NAN;
    Point at, off;
    solution_destination(pinned, &at, &off);
    const double *values[] = {at.state, at.control, at.value},
                 *margins[] = {off.state, off.control, off.value};
    const int member = quantity_focus(&sweep->game, quantity, focus);
    *margin = margins[quantity][member];
    return values[quantity][member];
}

static Range span_of(const SweepRange *range) {
    return (Range){fmin(range->from, range->to), fmax(range->from, range->to)};
}

/* A list may come in any order, and a line must not double back. */
static void sort_by_x(Series *series, Figure *figure) {
    double *x = pool_doubles(&figure->pool, (size_t)series->count),
           *y = pool_doubles(&figure->pool, (size_t)series->count);
    for (int i = 0; x && y && i < series->count; i++) {
        int at = i;
        for (; at > 0 && x[at - 1] > series->x[i]; at--) {
            x[at] = x[at - 1];
            y[at] = y[at - 1];
        }
        x[at] = series->x[i];
        y[at] = series->y[i];
    }
    series_set(series, series->count, x, y);
}

/* Which points a chart shows, and where. */
typedef struct {
    const double *x, *y;
    const bool *shown; /* optional */
    double floor;      /* for a point with no y */
} Places;

static void mark_points(Chart *chart, Figure *figure, const Sweep *sweep, Places places,
                        bool rough) {
    double *x = pool_doubles(&figure->pool, (size_t)sweep->count),
           *y = pool_doubles(&figure->pool, (size_t)sweep->count);
    int count = 0;
    for (int i = 0; x && y && i < sweep->count; i++) {
        const bool wanted =
            rough ? sweep_rough(sweep, i) : sweep->arrived[i] && !sweep_solved(sweep, i);
        if (!wanted || (places.shown && !places.shown[i]))
            continue;
        x[count] = places.x[i];
        y[count++] = isnan(places.y[i]) && !rough ? places.floor : places.y[i];
    }
    if (count)
        series_set(chart_add(chart, SERIES_POINTS, rough ? '?' : 'X', rough ? 4 : 3,
                             rough ? sweep_doubt(sweep) : "failed"),
                   count, x, y);
}

/* Marks on every point would hide the chart, and tell none apart. */
static void mark_rough(Chart *chart, Figure *figure, const Sweep *sweep, Places places) {
    const int rough = sweep_count_rough(sweep);
    if (rough && rough == sweep->done - sweep->failed)
        text_append(chart->title, sizeof chart->title, " (all %s)", sweep_doubt(sweep));
    else
        mark_points(chart, figure, sweep, places, true);
}

static bool within(Range range, double value) {
    return value >= range.low && value <= range.high;
}

static void mark_pinned(Chart *chart, Figure *figure, double x, double y) {
    series_set_segment(chart_add(chart, SERIES_POINTS, 'P', 5, "pinned game"), figure,
                       (Range){x, x}, (Range){y, y});
}

/* How a family of curves lies in a sweep's points. A sweep of one number is one curve. */
typedef struct {
    const SweepRange *along, *across;
    const double *x;
    int step, spacing; /* between the points of a curve, and between curves */
    int count, drawn;
} Family;

/* The number with more values runs along the axis. */
static Family family_of(const Sweep *sweep) {
    const int rows = sweep->range.count, columns = max_int(sweep->range_2.count, 1);
    Family family =
        rows >= columns
            ? (Family){&sweep->range, &sweep->range_2, sweep->value, columns, 1, columns}
            : (Family){&sweep->range_2, &sweep->range, sweep->value_2, 1, columns, rows};
    family.drawn = family.count <= MOST_CURVES ? family.count : MOST_CURVES - 1;
    return family;
}

static int curve_drawn(const Family *family, int n) {
    return family->drawn > 1 ? n * (family->count - 1) / (family->drawn - 1) : 0;
}

/* Through the points that have arrived. `shown` is optional, and learns which those are. */
static void trace_curve(Series *series, Figure *figure, const Sweep *sweep, SweepLook look,
                        int curve, bool *shown) {
    const Family family = family_of(sweep);
    const double *values = sweep_figures(sweep, look.quantity, look.emphasis.focus);
    double *x = pool_doubles(&figure->pool, (size_t)family.along->count),
           *y = pool_doubles(&figure->pool, (size_t)family.along->count);
    int count = 0;
    for (int i = 0; x && y && i < family.along->count; i++) {
        const int index = curve * family.spacing + i * family.step;
        if (!sweep->arrived[index])
            continue;
        if (shown)
            shown[index] = true;
        x[count] = family.x[index];
        y[count++] = values[index];
    }
    series_set(series, count, x, y);
    if (family.along->listed)
        sort_by_x(series, figure);
}

static bool same_family(const Sweep *a, const Sweep *b) {
    const Family one = family_of(a), other = family_of(b);
    if (!comparable(&a->game, &b->game) || sweep_is_pair(a) != sweep_is_pair(b) ||
        !sweep_targets_same(one.along->target, other.along->target))
        return false;
    if (!sweep_is_pair(a))
        return true;
    bool same =
        one.count == other.count && sweep_targets_same(one.across->target, other.across->target);
    for (int c = 0; same && c < one.count; c++)
        same = sweep_value(one.across, c) == sweep_value(other.across, c);
    return same;
}

/* The pinned game's own curves if it was swept alike, and otherwise its level. */
static void add_baseline(Chart *chart, Figure *figure, const Sweep *sweep, SweepLook look) {
    const Family family = family_of(sweep);
    double margin = 0;
    const double level =
        sweep_pinned_figure(sweep, look.pinned, look.quantity, look.emphasis.focus, &margin);
    if (look.pinned_sweep && same_family(sweep, look.pinned_sweep))
        for (int n = 0; n < family.drawn; n++)
            trace_curve(chart_add(chart, SERIES_FAINT, '.', n, "pinned"), figure, look.pinned_sweep,
                        look, curve_drawn(&family, n), NULL);
    else if (!isnan(level))
        series_set_segment(chart_add(chart, SERIES_FAINT, '.', 0, "pinned level"), figure,
                           span_of(family.along), (Range){level, level});
    const double x = isnan(level) ? NAN : target_get(&look.pinned->game, family.along->target);
    if (within(span_of(family.along), x))
        mark_pinned(chart, figure, x, level);
}

static void add_curves(Chart *chart, Figure *figure, const Sweep *sweep, SweepLook look) {
    const Family family = family_of(sweep);
    bool *shown = pool_take(&figure->pool, (size_t)sweep->count, sizeof(bool));
    char label[LABEL_SIZE], name[LABEL_SIZE];
    target_label(&sweep->game, family.along->target, chart->x_label, sizeof chart->x_label);
    target_label(&sweep->game, family.across->target, label, sizeof label);
    chart->x = span_of(family.along);
    for (int n = 0; n < family.drawn; n++) {
        const int curve = curve_drawn(&family, n);
        text_format(name, sizeof name, "%.150s %s", label,
                    number_fit(sweep_value(family.across, curve), 7).text);
        trace_curve(chart_add(chart, SERIES_LINE, series_glyph(n), n, name), figure, sweep, look,
                    curve, shown);
    }
    add_baseline(chart, figure, sweep, look);
    const Places places = {family.x, sweep_figures(sweep, look.quantity, look.emphasis.focus),
                           shown, chart_range(chart, true).low};
    mark_rough(chart, figure, sweep, places);
    mark_points(chart, figure, sweep, places, false);
}

/* An axis of a heat map: each value has the cells that are nearest to it. */
typedef struct {
    Range span;
    int cells, nearest[MOST_RASTER];
} Axis;

static Axis axis_of(const SweepRange *range) {
    Axis axis = {span_of(range)};
    const double width = axis.span.high - axis.span.low;
    const double half =
        width > 0 && range->count > 1 ? width / (range->count - 1) / 2 : fmax(width, 0.5);
    axis.span = (Range){axis.span.low - half, axis.span.high + half};
    axis.cells = range->listed
                     ? LIST_RASTER
                     : min_int(range->count * (1 + (LEAST_RASTER - 1) / range->count), MOST_RASTER);
    for (int cell = 0; cell < axis.cells; cell++) {
        const double middle =
            axis.span.low + (axis.span.high - axis.span.low) * (cell + 0.5) / axis.cells;
        double least = INFINITY;
        for (int i = 0; i < range->count; i++) {
            const double distance = fabs(sweep_value(range, i) - middle);
            axis.nearest[cell] = distance < least ? i : axis.nearest[cell];
            least = fmin(least, distance);
        }
    }
    return axis;
}

static void add_heat(Chart *chart, Figure *figure, const Sweep *sweep, SweepLook look) {
    const Axis x = axis_of(&sweep->range), y = axis_of(&sweep->range_2);
    const double *values = sweep_figures(sweep, look.quantity, look.emphasis.focus);
    const int cells = x.cells * y.cells;
    double *heat = pool_doubles(&figure->pool, (size_t)cells);
    bool *blank = pool_take(&figure->pool, (size_t)cells, sizeof(bool)), any_blank = false;
    if (!heat || !blank)
        return;
    for (int cell = 0; cell < cells; cell++) {
        const int index =
            x.nearest[cell % x.cells] * sweep->range_2.count + y.nearest[cell / x.cells];
        heat[cell] = values[sweep_stand_in(sweep, index)];
        blank[cell] = !isfinite(heat[cell]);
        any_blank |= blank[cell];
    }
    target_label(&sweep->game, sweep->range.target, chart->x_label, sizeof chart->x_label);
    target_label(&sweep->game, sweep->range_2.target, chart->y_label, sizeof chart->y_label);
    chart->x = x.span;
    chart->y = y.span;
    chart->fixed = true;
    chart->heat = (HeatMap){x.cells, y.cells, heat, any_blank ? blank : NULL, "no figure", '-'};
    const Places places = {sweep->value, sweep->value_2};
    mark_rough(chart, figure, sweep, places);
    mark_points(chart, figure, sweep, places, false);
    if (!look.pinned || !comparable(&sweep->game, &look.pinned->game))
        return;
    const double at = target_get(&look.pinned->game, sweep->range.target),
                 at_2 = target_get(&look.pinned->game, sweep->range_2.target);
    if (within(x.span, at) && within(y.span, at_2))
        mark_pinned(chart, figure, at, at_2);
}

static void add_pair(Figure *figure, const Sweep *sweep, SweepLook look) {
    char title[2 * LABEL_SIZE + 16] = "varying ", label[LABEL_SIZE];
    target_label(&sweep->game, sweep->range.target, label, sizeof label);
    text_append(title, sizeof title, "%s and ", label);
    target_label(&sweep->game, sweep->range_2.target, label, sizeof label);
    text_append(title, sizeof title, "%s", label);
    figure_set_title(figure, &sweep->game, title, NULL);
    figure_append_rating(figure, "at worst ", sweep->worst);
    sweep_subject(sweep, look.quantity, look.emphasis.focus, label, sizeof label);
    Chart *chart = figure_add_chart(figure, label, "");
    if ((family_of(sweep).count <= MOST_CURVES) != look.other_form)
        add_curves(chart, figure, sweep, look);
    else
        add_heat(chart, figure, sweep, look);
}

void figure_add_swept(Figure *figure, const Sweep *sweep, SweepLook look) {
    if (sweep_is_pair(sweep)) {
        add_pair(figure, sweep, look);
        return;
    }
    figure_add_sweep(figure, sweep, look.quantity, look.emphasis);
    Chart *chart = &figure->panel[figure->panels - 1];
    for (int s = 0; sweep->range.listed && s < chart->count; s++)
        if (chart->series[s].x == sweep->value)
            sort_by_x(&chart->series[s], figure);
    if (sweep->range.from != sweep->range.to) /* the axis holds still while points arrive */
        chart->x = span_of(&sweep->range);
    add_baseline(chart, figure, sweep, look);
    if (look.marks_rough)
        mark_rough(
            chart, figure, sweep,
            (Places){sweep->value, sweep_figures(sweep, look.quantity, look.emphasis.focus)});
}
