#include "method/exact/recursion.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"

static bool read_forms(Recursion *recursion, double time, bool terminal) {
    for (int r = 0; r < recursion->model->regimes && !recursion->starved; r++) {
        const FormRequest request = {time, r, terminal, recursion->quadrature};
        recursion->starved =
            !chance_form_read(recursion->model, request, &recursion->form[r]) ||
            (recursion->merged >= 0 &&
             !chance_form_read(recursion->deciders, request, &recursion->merged_form[r]));
    }
    return !recursion->starved;
}

static void assign_holders(Recursion *recursion) {
    const Model *deciders = recursion->deciders;
    int members[MAX_DIMS] = {0};
    recursion->merged = -1;
    for (int i = 0; i < deciders->parties; i++) {
        const int decider = deciders->decider[i];
        const bool several = members[decider]++ > 0;
        recursion->holder[decider] = several ? deciders->parties : i;
        recursion->merged = several ? decider : recursion->merged;
    }
    recursion->holders = deciders->parties + (recursion->merged >= 0);
}

void recursion_init(Recursion *recursion, Pool *pool) {
    const Model *model = recursion->model;
    const size_t order = (size_t)model->states + 1, width = order + (size_t)model->controls;
    recursion->order = (int)order;
    assign_holders(recursion);
    recursion->square = order * order;
    recursion->size = recursion->square * (size_t)recursion->holders * (size_t)model->regimes;
    recursion->jump = pool_doubles(pool, recursion->square);
    recursion->next = pool_doubles(pool, recursion->square * (size_t)recursion->holders);
    recursion->closed = pool_doubles(pool, recursion->square);
    recursion->turned = pool_doubles(pool, recursion->square);
    stage_game_init(&recursion->stage, recursion->deciders, pool);
    for (int i = 0; i < COUNT_OF(recursion->work); i++)
        recursion->work[i] = pool_doubles(pool, width * width);
    read_forms(recursion, 0, false);
}

void recursion_finish(Recursion *recursion) {
    for (int r = 0; r < MAX_REGIMES; r++) {
        pool_finish(&recursion->form[r].pool);
        pool_finish(&recursion->merged_form[r].pool);
    }
}

static const double *payoff_of(const Recursion *recursion, int holder, int regime) {
    const bool own = holder < recursion->model->players;
    const QuadraticForm *form = &(own ? recursion->form : recursion->merged_form)[regime].mean;
    return form->payoff + (own ? holder : recursion->merged) * form->width * form->width;
}

void recursion_terminal(Recursion *recursion, double *values) {
    const int order = recursion->order, regimes = recursion->model->regimes;
    if (!read_forms(recursion, recursion->model->end_time, true))
        return;
    for (int e = 0; e < recursion->holders * regimes; e++)
        for (int r = 0; r < order; r++)
            memcpy(values + (e * order + r) * order,
                   payoff_of(recursion, e / regimes, e % regimes) + r * recursion->form->mean.width,
                   (size_t)order * sizeof(double));
    read_forms(recursion, 0, false);
}

static void add_multiple(int count, double weight, const double *row, double *out) {
    for (int s = 0; weight != 0 && s < count; s++)
        out[s] += weight * row[s];
}

void rows_under_rule(const Model *model, int rows, const double *in, const double *gain,
                     double *out) {
    const int order = model->states + 1, width = order + model->controls;
    for (int r = 0; r < rows; r++) {
        memcpy(out + r * order, in + r * width, (size_t)order * sizeof(double));
        for (int c = 0; c < model->controls; c++)
            add_multiple(order, in[r * width + order + c], gain + c * order, out + r * order);
    }
}

void add_outer_product(int order, double weight, const double *a, const double *b, double *out) {
    for (int r = 0; r < order; r++)
        add_multiple(order, weight * a[r], b, out + r * order);
}

int first_of_source(const ChanceForm *form, int loading) {
    while (loading > 0 && form->loading[loading - 1].source == form->loading[loading].source)
        loading--;
    return loading;
}

static double discount_of(const Recursion *recursion, int holder) {
    return holder < recursion->model->players ? recursion->model->discounts[holder]
                                              : recursion->deciders->discounts[recursion->merged];
}

static double delta_of(const Recursion *recursion, int holder) {
    return 1 - discount_of(recursion, holder) * recursion->step;
}

/* Sets `next`, and the part of the rate that comes from discounting and switching. */
static void look_ahead(Recursion *recursion, int holder, int regime, const double *values,
                       double *rate) {
    const Model *model = recursion->model;
    const size_t square = recursion->square;
    const double *all = values + (size_t)(holder * model->regimes) * square,
                 *own = all + regime * square;
    const double *hazard = recursion->form[regime].hazard;
    memset(recursion->jump, 0, square * sizeof(double));
    for (int to = 0; to < model->regimes; to++)
        for (size_t e = 0; hazard[to] != 0 && e < square; e++)
            recursion->jump[e] += hazard[to] * (all[to * square + e] - own[e]);
    kernels()->combine(square, 1, own, recursion->step, recursion->jump,
                       recursion->next + holder * square);
    kernels()->combine(square, -discount_of(recursion, holder), own, delta_of(recursion, holder),
                       recursion->jump, rate);
}

/* Half the derivative of a holder's objective in a control, as a row in w. */
static void find_marginal(const Recursion *recursion, int holder, int regime, int control,
                          double *row) {
    const ChanceForm *form = &recursion->form[regime];
    const int order = recursion->order, width = form->mean.width, place = order + control;
    const double *next = recursion->next + holder * recursion->square;
    const double delta = recursion->looks_ahead ? delta_of(recursion, holder) : 0;
    double through[MAX_DIMS + 1] = {0};
    memcpy(row, payoff_of(recursion, holder, regime) + place * width,
           (size_t)width * sizeof(double));
    for (int k = 0; k + 1 < order; k++)
        add_multiple(order, delta * form->mean.motion[k * width + place], next + k * order,
                     through);
    add_multiple(order, 1, through, row);
    for (int k = 0; k + 1 < order; k++)
        add_multiple(width, recursion->step * through[k], form->mean.motion + k * width, row);
    for (int a = 0; a < form->loadings; a++) {
        const double weight = delta * form->row[a * width + place];
        for (int b = first_of_source(form, a);
             b < form->loadings && form->loading[b].source == form->loading[a].source; b++)
            add_multiple(width,
                         weight * next[form->loading[a].state * order + form->loading[b].state],
                         form->row + b * width, row);
    }
}

static bool choose_rule(Recursion *recursion, int regime, double *gain) {
    const Model *deciders = recursion->deciders;
    const int width = recursion->order + deciders->controls;
    StageGame *stage = &recursion->stage;
    for (int c = 0; c < deciders->controls; c++) {
        find_marginal(recursion, recursion->holder[deciders->owner[c]], regime, c,
                      stage->own + c * width);
        if (deciders->leader >= 0)
            find_marginal(recursion, recursion->holder[deciders->leader], regime, c,
                          stage->leader + c * width);
    }
    recursion->no_stage = !stage_game_solve(stage, gain);
    return !recursion->no_stage;
}

static bool is_blank(int count, const double *row) {
    for (int s = 0; s < count; s++)
        if (row[s] != 0)
            return false;
    return true;
}

/* Adds the payoff and the motion, in a matrix that is yet to be made symmetric. */
static void add_flow(Recursion *recursion, int holder, int regime, const double *gain,
                     double *rate) {
    const int order = recursion->order, width = recursion->form->mean.width;
    const double *payoff = payoff_of(recursion, holder, regime);
    const double *next = recursion->next + holder * recursion->square;
    double *product = recursion->work[0], *moved = recursion->work[1];
    for (int r = 0; r < width; r++) {
        if (is_blank(width, payoff + r * width))
            continue;
        rows_under_rule(recursion->model, 1, payoff + r * width, gain, product);
        if (r < order)
            add_multiple(order, 1, product, rate + r * order);
        else
            add_outer_product(order, 1, gain + (r - order) * order, product, rate);
    }
    const double delta = delta_of(recursion, holder);
    linear_multiply(order, order, order, recursion->turned, next, product);
    kernels()->combine(recursion->square, 1, rate, 2 * delta, product, rate);
    if (recursion->step > 0) {
        linear_multiply(order, order, order, product, recursion->closed, moved);
        kernels()->combine(recursion->square, 1, rate, recursion->step * delta, moved, rate);
    }
}

/* For every holder. Each pair of a source's loadings is taken once, and so counts twice. */
static void add_noise(const Recursion *recursion, int regime, const double *gain, double *rates) {
    const Model *model = recursion->model;
    const ChanceForm *form = &recursion->form[regime];
    const int order = recursion->order, width = form->mean.width;

    double one[MAX_DIMS + 1], other[MAX_DIMS + 1];
    for (int a = 0; a < form->loadings; a++) {
        rows_under_rule(model, 1, form->row + a * width, gain, one);
        for (int b = first_of_source(form, a); b <= a; b++) {
            const double *next =
                recursion->next + form->loading[a].state * order + form->loading[b].state;
            rows_under_rule(model, 1, form->row + b * width, gain, other);
            for (int i = 0; i < recursion->holders; i++)
                add_outer_product(
                    order, (a == b ? 1 : 2) * delta_of(recursion, i) * next[i * recursion->square],
                    one, other, rates + (size_t)(i * model->regimes + regime) * recursion->square);
        }
    }
}

bool recursion_choose(Recursion *recursion, double time, int regime, const double *values) {
    const Model *model = recursion->model;
    double *gain = recursion->gain + regime * model->controls * recursion->order;
    if (recursion->starved || (model->uses_time && !read_forms(recursion, time, false)))
        return false;
    for (int i = 0; i < recursion->holders; i++)
        look_ahead(recursion, i, regime, values, recursion->work[0]);
    if (!choose_rule(recursion, regime, gain))
        return false;
    rows_under_rule(model, model->states, recursion->form[regime].mean.motion, gain,
                    recursion->closed);
    return true;
}

bool recursion_rate(Recursion *recursion, double time, const double *values, double *rate) {
    const Model *model = recursion->model;
    const int order = recursion->order, regimes = model->regimes;
    if (recursion->starved || (model->uses_time && !read_forms(recursion, time, false)))
        return false;
    for (int r = 0; r < regimes; r++) {
        double *gain = recursion->gain + r * model->controls * order;
        for (int i = 0; i < recursion->holders; i++)
            look_ahead(recursion, i, r, values,
                       rate + (size_t)(i * regimes + r) * recursion->square);
        if (!choose_rule(recursion, r, gain))
            return false;
        rows_under_rule(model, model->states, recursion->form[r].mean.motion, gain,
                        recursion->closed);
        linear_transpose(order, order, recursion->closed, recursion->turned);
        for (int i = 0; i < recursion->holders; i++)
            add_flow(recursion, i, r, gain, rate + (size_t)(i * regimes + r) * recursion->square);
        add_noise(recursion, r, gain, rate);
    }
    for (double *own = rate; own < rate + recursion->size; own += recursion->square)
        for (int r = 0; r < order; r++)
            for (int s = 0; s < r; s++)
                own[r * order + s] = own[s * order + r] =
                    (own[r * order + s] + own[s * order + r]) / 2;
    return true;
}

/* Each entry is set against its own row and column, so that a state in small units still counts.
 * The level moves no rule, so it is set against itself and swamps nothing. */
static void size_matrix(const Model *model, const double *values, double least, double *sizes) {
    const int n = model->states, order = n + 1;
    double typical[MAX_DIMS + 1], row[MAX_DIMS + 1] = {0}, largest = 0;
    memcpy(typical, model->state_scale, sizeof model->state_scale);
    typical[n] = 1;
    for (int r = 0; r < order; r++) {
        for (int s = 0; s < (r < n ? order : n); s++) {
            const double term = fabs(values[r * order + s]) * typical[r] * typical[s];
            row[r] = term > row[r] ? term : row[r];
        }
        largest = fmax(largest, row[r]);
    }
    for (int r = 0; r < order; r++)
        row[r] = sqrt(row[r] + 1e-5 * (largest + least)) / typical[r];
    for (int r = 0; r < order; r++)
        for (int s = 0; s < order; s++)
            sizes[r * order + s] = row[r] * row[s];
    sizes[order * order - 1] += fabs(values[order * order - 1]);
}

double recursion_scale(const Recursion *recursion, int holder) {
    return holder < recursion->model->players
               ? recursion->model->payoff_scale[holder]
               : recursion->deciders->payoff_scale[recursion->merged];
}

void recursion_sizes(const Recursion *recursion, const double *values, double *sizes) {
    const Model *model = recursion->model;
    for (int e = 0; e < recursion->holders * model->regimes; e++) {
        const double scale = recursion_scale(recursion, e / model->regimes);
        size_matrix(model, values + e * recursion->square, scale / model->pace,
                    sizes + e * recursion->square);
    }
}
