#include "model/domain.h"

#include <math.h>
#include <string.h>

/* Ends are sought up to so many widths of the box away. */
static const double FURTHEST = 1e4;
/* In standard deviations: a corner further out has no weight. */
static const double FURTHEST_CORNER = 6;

/* The formulas along one line through the start. */
typedef struct {
    Model *model;
    const TypedTerms *typed;
    Batch at;
    double start[MAX_DIMS], guess[MAX_DIMS];
    int poles, *pole;   /* the terms at whose zeros a formula is singular */
    double *row;        /* of the batch, which varies */
    const Shock *shock; /* if that is a shock's row, which then varies by its quantile */
    bool idles;         /* the controls stand at their idle values, and not at the guess */
} Line;

static void place_line(Line *line, double *row, bool idles) {
    lanes_load(line->model->states, line->start, 1, 1, line->at.x);
    lanes_load(line->model->controls, line->guess, 1, 1, line->at.u);
    batch_reset_shocks(&line->at);
    line->row = row;
    line->idles = idles;
}

/* Leaves the value of every typed term in the batch's scratch. */
static void evaluate(Line *line, const double *position) {
    Batch *at = &line->at;
    for (int j = 0; j < LANES; j++)
        line->row[j] = line->shock ? shock_at(line->shock, position[j]) : position[j];
    batch_bounds(at);
    for (int c = 0; line->idles && c < line->model->controls; c++)
        for (int j = 0; j < LANES; j++)
            at->u[c][j] = clamp(line->model->idle[c], at->lower[c][j], at->upper[c][j]);
    batch_terminal(at);
    batch_evaluate(at);
}

static void evaluate_at(Line *line, double position) {
    Lanes all;
    lanes_load(1, &position, 0, 1, &all);
    evaluate(line, all);
}

/* For `min` and `max`, the difference of their operands: its zero is their corner. */
static double term_value(const Line *line, int term, int lane) {
    const Term *own = &line->typed->graph->term[term];
    const Lanes *value = line->at.scratch;
    return line->shock && (own->operation == OP_MIN || own->operation == OP_MAX)
               ? value[own->left][lane] - value[own->right][lane]
               : value[term][lane];
}

/* The first lane in which one of the terms has lost the sign that it has in lane 0, or LANES. */
static int first_change(const Line *line, const int *terms, int count) {
    int first = LANES;
    for (int i = 0; i < count; i++) {
        const double own = term_value(line, terms[i], 0);
        for (int j = 1; j < first && isfinite(own) && own != 0; j++)
            if (!(term_value(line, terms[i], j) / own > 0))
                first = j;
    }
    return first;
}

/* The zero of any of the terms that is nearest to `from` on the way to `to`, or NaN. The first
 * samples crowd towards `from` by the given ratio, and then a bracket is cut up evenly. */
static double nearest_zero(Line *line, const int *terms, int count, double from, double to,
                           double ratio) {
    enum { ROUNDS = 12, DIGITS = 13 };
    const double size = fabs(to - from) * pow(ratio, 2 - LANES);
    for (int round = 0; round < ROUNDS && count > 0; round++) {
        Lanes position;
        for (int j = 0; j < LANES; j++)
            position[j] =
                from + (to - from) * j / (LANES - 1) * (round ? 1 : pow(ratio, j + 1 - LANES));
        position[LANES - 1] = to;
        evaluate(line, position);
        const int lane = first_change(line, terms, count);
        if (lane == LANES)
            return NAN;
        from = position[lane - 1];
        to = position[lane];
    }
    /* Typed numbers are short, so this undoes the search's round-off. */
    return count == 0 ? NAN : fabs(to) < size * pow(10, -DIGITS) ? 0 : number_round(to, DIGITS);
}

static double far_zero(Line *line, const int *terms, int count, double from, double size) {
    const double ratio = 1.45; /* so the nearest sample is at a 200th of the size */
    return nearest_zero(line, terms, count, from, from + FURTHEST * size, ratio);
}

/* A denominator need not change sign at its zero, but one of its factors does. */
static void mark_factors(const Graph *graph, int term, bool *marked) {
    const Term *own = &graph->term[term];
    if (marked[term])
        return;
    marked[term] = true;
    if (own->operation == OP_MULTIPLY || own->operation == OP_POWER || own->operation == OP_NEGATE)
        mark_factors(graph, own->left, marked);
    if (own->operation == OP_MULTIPLY)
        mark_factors(graph, own->right, marked);
}

static void list_poles(Line *line, bool *marked) {
    const Graph *graph = line->typed->graph;
    for (const Term *term = graph->term; term < graph->term + line->typed->terms; term++) {
        const Term *right = &graph->term[term->operation == OP_POWER ? term->right : 0];
        const bool whole = right->operation == OP_NUMBER && right->number == floor(right->number);
        if (term->operation == OP_DIVIDE)
            mark_factors(graph, term->right, marked);
        else if (term->operation == OP_POWER && whole && right->number < 0)
            mark_factors(graph, term->left, marked);
        else if (term->operation == OP_LOG || term->operation == OP_SQRT ||
                 (term->operation == OP_POWER && !whole))
            marked[term->left] = true;
    }
    for (int t = 0; t < line->typed->terms; t++)
        if (marked[t] && graph->term[t].operation != OP_NUMBER)
            line->pole[line->poles++] = t;
}

static void find_essential_controls(Line *line) {
    Model *model = line->model;
    for (int c = 0; c < model->controls; c++) {
        place_line(line, line->at.u[c], false);
        const double guess = line->guess[c],
                     pole = far_zero(line, line->pole, line->poles, guess, -fabs(guess));
        evaluate_at(line, guess);
        batch_margins(&line->at);
        model->essential[c] =
            isfinite(pole) && line->at.payoff_slope[model->owner[c] * model->controls + c][0] > 0;
        model->idle[c] = model->essential[c] ? pole : 0;
    }
}

/* How fast the essential controls together move a state towards one side, for a unit of each. */
static double drain(Line *line, int state, double side) {
    const Model *model = line->model;
    double sum = 0;
    place_line(line, line->at.x[state], true);
    evaluate_at(line, line->start[state]);
    batch_margins(&line->at);
    for (int e = 0; e < model->influences; e++)
        if (model->influence[e].state == state && model->essential[model->influence[e].control])
            sum += side * line->at.rate_slope[e][0];
    return fmax(sum, 0);
}

/* In lane 0, compared with a point close by in lane 1. */
static bool vanishes(const double *term) {
    return fabs(term[0]) <= 1e-6 * fabs(term[1]);
}

/* Whether the idle motion dies out at x, and nothing that the players can afford brings the state
 * back from there. */
static bool is_absorbing(Line *line, int state, double x, double side, bool drained) {
    const Model *model = line->model;
    const double *rate = line->at.rate[state], width = box_width(&model->box, state);
    const int noise = line->typed->noise[state];
    Lanes position = {x, x - side * 1e-3 * width};
    evaluate(line, position);
    const bool quiet = noise < 0 ||
                       vanishes(model->diffuses ? line->at.rate[model_noise_channel(model, state)]
                                                : line->at.scratch[noise]),
               repels = side * rate[1] < 0;
    if (!quiet || !vanishes(rate))
        return false;
    bool steered = false, helpless = true;
    line->idles = false;
    evaluate(line, position);
    line->idles = true;
    batch_margins(&line->at);
    for (int e = 0; e < model->influences; e++) {
        steered |= model->influence[e].state == state;
        helpless &= model->influence[e].state != state || vanishes(line->at.rate_slope[e]);
    }
    return noise >= 0 || (drained && repels) || (steered && helpless);
}

/* The nearest zero of a term that is absorbing, or NaN. */
static double absorbing_zero(Line *line, int state, int term, double side, bool drained) {
    enum { MOST_ZEROS = 3 };
    const double width = box_width(&line->model->box, state);
    double x = line->start[state];
    for (int i = 0; term >= 0 && i < MOST_ZEROS && isfinite(x); i++) {
        x = far_zero(line, &term, 1, i ? x + 1e-6 * side * width : x, side * width);
        if (isfinite(x) && is_absorbing(line, state, x, side, drained))
            return x;
    }
    return NAN;
}

/* Whether the game goes on beyond a pole until the end, and the state does not rest on it. */
static bool is_passable(Line *line, int state, double pole, double side) {
    const Model *model = line->model;
    const double nudge = side * 1e-3 * box_width(&model->box, state);
    line->idles = true;
    evaluate(line, (Lanes){pole, pole + nudge});
    const bool rests = vanishes(line->at.rate[state]);
    place_line(line, line->at.x[state], false);
    evaluate_at(line, pole + nudge);
    return !rests && batch_finite(&line->at, 0);
}

static double find_end(Line *line, int state, double side) {
    Model *model = line->model;
    const Box *box = &model->box;
    const bool drained = drain(line, state, side) > 0;
    /* Times the side. One regime can limit borrowing, but a state is absorbed only if in all. */
    double nearest = INFINITY, absorbed = -INFINITY, first_pole = INFINITY;
    place_line(line, line->at.x[state], true);
    for (int r = 0; r < model->regimes; r++) {
        lanes_load(1, (double[]){r}, 0, 1, (Lanes *)batch_regime(&line->at));
        const double pole = far_zero(line, line->pole, line->poles, line->start[state],
                                     side * box_width(box, state));
        /* The natural limit of borrowing is that of a debt which is served for ever. */
        const bool borrows = drained && !(model_has_end(model) && isfinite(pole));
        const double still = absorbing_zero(line, state, line->typed->rate[state], side, borrows),
                     quiet = absorbing_zero(line, state, line->typed->noise[state], side, borrows);
        const double own = fmin(fmin(side * still, side * quiet), INFINITY);
        first_pole = fmin(first_pole, side * pole);
        nearest = fmin(nearest, borrows ? own : INFINITY);
        absorbed = fmax(absorbed, own);
    }
    nearest = fmin(fmin(nearest, first_pole), absorbed);
    memset(batch_regime(&line->at), 0, sizeof(Lanes));
    const double face = (side < 0 ? box->lower : box->upper)[state];
    if (side < 0 && model_has_end(model) && !model->wall_below[state] && isfinite(first_pole))
        model->floor_moves[state] =
            nearest == first_pole && is_passable(line, state, side * first_pole, side);
    if (fabs(side * nearest - face) < 1e-9 * box_width(box, state)) /* they differ by round-off */
        return face;
    if (isfinite(nearest) || !drained)
        return side * nearest;
    if ((side < 0 ? model->wall_below : model->wall_above)[state])
        return face;
    return side < 0 && box->lower[state] >= 0 && line->typed->noise[state] < 0 ? 0
                                                                               : side * INFINITY;
}

/* p, if these are a + b t^p at t = 1, 1/2 and 1/4; else NaN. */
static double exponent_of(const double *value) {
    const double p = log2((value[0] - value[1]) / (value[1] - value[2]));
    return !isfinite(p) ? NAN : fabs(p) < 1e-7 ? 0 : p;
}

/* The degree to which the first payoff, or else the terminal one, is homogeneous in a state's
 * distance from its end together with the essential controls. */
static double find_power(Line *line, int state, double end) {
    const Model *model = line->model;
    Batch *at = &line->at;
    place_line(line, at->x[state], false);
    for (int j = 0; j < LANES; j++) {
        at->x[state][j] = end + ldexp(line->start[state] - end, -min_int(j, 2));
        for (int e = 0; e < model->influences; e++) {
            const int c = model->influence[e].control;
            if (model->influence[e].state == state && model->essential[c])
                at->u[c][j] =
                    model->idle[c] + ldexp(line->guess[c] - model->idle[c], -min_int(j, 2));
        }
    }
    batch_evaluate(at);
    const double running = exponent_of(at->payoff[0]);
    batch_terminal(at);
    const double power = isnan(running) ? exponent_of(at->payoff[0]) : running;
    return isnan(power) ? 0 : power;
}

/* Essential controls that drain a stock take it at about the pace at which the future fades. */
static void size_essential_controls(Line *line, int state) {
    Model *model = line->model;
    const double leverage = drain(line, state, -1) + drain(line, state, 1);
    const double pace = model->discount + 1 / model->end_time;
    for (int e = 0; leverage > 0 && isfinite(leverage) && pace > 0 && e < model->influences; e++) {
        const int c = model->influence[e].control;
        if (model->influence[e].state == state && model->essential[c])
            model->control_scale[c] =
                fabs(model->idle[c]) + pace * box_width(&model->box, state) / leverage;
    }
}

static void find_ends(Line *line) {
    Model *model = line->model;
    Box *box = &model->box;
    find_essential_controls(line);
    for (int k = 0; k < model->states; k++) {
        const double below = box->end_below[k] = find_end(line, k, -1),
                     above = box->end_above[k] = find_end(line, k, 1);
        if (isfinite(below) != isfinite(above))
            model->power[k] = find_power(line, k, isfinite(below) ? below : above);
        size_essential_controls(line, k);
    }
}

/* Keeps those nearest to the median. A corner that moves with a control has no one place. */
static void find_corners(Line *line, int s, int *terms) {
    const Graph *graph = line->typed->graph;
    Shock *shock = &line->model->shock[s];
    int count = 0;
    for (int t = 0; t < line->typed->terms; t++) {
        const Operation operation = graph->term[t].operation;
        if (!graph->term[t].controls && (operation == OP_MIN || operation == OP_MAX))
            terms[count++] = t;
        else if (!graph->term[t].controls && (operation == OP_ABS || operation == OP_SIGN))
            terms[count++] = graph->term[t].left;
    }
    place_line(line, batch_shock(&line->at, s), false);
    line->shock = shock;
    double z = nearest_zero(line, terms, count, -FURTHEST_CORNER, FURTHEST_CORNER, 1);
    while (z < FURTHEST_CORNER &&
           (shock->corners < MAX_CORNERS || fabs(z) < fabs(shock->corner[0]))) {
        if (shock->corners == MAX_CORNERS)
            memmove(shock->corner, shock->corner + 1, (size_t)--shock->corners * sizeof(double));
        shock->corner[shock->corners++] = z;
        z = nearest_zero(line, terms, count, z + 1e-6, FURTHEST_CORNER, 1);
    }
    line->shock = NULL;
}

bool domain_find(Model *model, const TypedTerms *typed) {
    const bool fits_grid = model_has_box(model) && model->states <= MAX_GRID_STATES;
    if (!fits_grid && !model->shocks)
        return true;
    Pool pool = {0};
    Line line = {model, typed, .pole = pool_take(&pool, (size_t)typed->terms, sizeof(int))};
    bool *marked = pool_take(&pool, (size_t)typed->terms, sizeof(bool));
    batch_init(&line.at, model, &pool);
    const bool allocated = !pool.failed;
    for (int k = 0; k < model->states; k++) /* the start itself may lie on an end */
        line.start[k] =
            fits_grid ? 0.99 * clamp(model->initial[k], model->box.lower[k], model->box.upper[k]) +
                            0.01 * box_centre(&model->box, k)
                      : model->initial[k];
    if (allocated) {
        lanes_load(model->states, line.start, 1, 1, line.at.x);
        batch_guess(&line.at);
        lanes_store(model->controls, line.at.u, 1, line.guess, 1);
        list_poles(&line, marked);
    }
    if (allocated && fits_grid)
        find_ends(&line);
    for (int s = 0; allocated && s < model->shocks; s++)
        if (shock_has_density(&model->shock[s]))
            find_corners(&line, s, line.pole);
    pool_finish(&pool);
    return allocated;
}
