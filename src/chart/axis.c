#include "chart/axis.h"

#include <math.h>

#include "base/number.h"

enum { MOST_ROWS_A_TICK = 8, FEW_ROWS = 8 };

/* A step that is less round must spread the data further, by the factor `cost`. */
static const struct {
    double size, digit, cost;
} STEPS[] = {{1, 1, 1},    {2, 1, 1}, {2.5, 0.1, 1.12}, {3, 1, 1.1},
             {4, 1, 1.08}, {5, 1, 1}, {6, 1, 1.12},     {8, 1, 1.12}};

int first_tick(Range range, double step, double *value) {
    *value = ceil(range.low / step - 1e-6) * step;
    return (int)floor((range.high - *value) / step + 1e-6) + 1;
}

/* With a tick every `spacing` rows. Returns the height of a row, more where ticks are too few or
 * crowded, or infinity if the data do not fit. */
static double lay_out(Axis *axis, Range data, int rows, int spacing) {
    const double unit = axis->step / spacing, low = round(data.low / unit);
    const double spare = rows - 1 - (round(data.high / unit) - low);
    const double below = data.low >= 0 ? fmin(floor(spare / 2), low) : floor(spare / 2);
    double tick = 0;
    axis->range = (Range){(low - below) * unit, (low - below + rows - 1) * unit};
    const int ticks = first_tick(axis->range, axis->step, &tick);
    if (spare < 0 || ticks < 2)
        return INFINITY;
    return unit * (ticks < 3 ? 1.25 : 1) * (spacing == 1 && rows > FEW_ROWS ? 1.25 : 1);
}

Axis axis_fit(const Chart *chart, int rows) {
    const Range data = chart_range(chart, true);
    const double plain = tick_step(data, rows / 2.0, chart->log_y);
    const int finest = (int)floor(log10((data.high - data.low) / rows));
    Axis best = {data, plain, plain};
    double least = INFINITY;
    for (int i = 0; !chart->fixed && i < 3 * COUNT_OF(STEPS); i++) {
        const int decade = finest + i / COUNT_OF(STEPS), s = i % COUNT_OF(STEPS);
        Axis axis = {data, STEPS[s].size * pow(10, decade), STEPS[s].digit * pow(10, decade)};
        if (chart->log_y && axis.digit < 1)
            continue;
        for (int spacing = 1; spacing <= MOST_ROWS_A_TICK; spacing++) {
            const double cost = STEPS[s].cost * lay_out(&axis, data, rows, spacing);
            if (cost < least * (1 - 1e-9)) {
                least = cost;
                best = axis;
            }
        }
    }
    return best;
}
