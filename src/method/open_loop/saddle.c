#include "method/open_loop/saddle.h"

#include <math.h>
#include <string.h>

#include "numeric/dense.h"

typedef struct {
    Conditions *conditions;
    double time; /* late enough for any given schedule to have come to rest */
    double *point, *trial, *residual, *move, *jacobian, *reduced, *matrix, *solved, *real,
        *imaginary;
} Finder;

/* Values follow from the rest, so they have no say in a step's length. */
static double misfit(const Conditions *c, const double *residual) {
    double sum = 0;
    for (int e = 0; e < c->size; e++)
        sum += pow(residual[e] / c->row_scale[e], 2) * (e < c->values || e >= c->wishes);
    return sqrt(sum);
}

static bool take_step(Finder *f) {
    Conditions *c = f->conditions;
    const double before = misfit(c, f->residual);
    for (int halvings = 0; halvings < 12; halvings++) {
        for (int e = 0; e < c->size; e++)
            f->trial[e] = f->point[e] - ldexp(f->move[e], -halvings);
        conditions_evaluate(c, f->time, f->trial, f->residual);
        if (misfit(c, f->residual) < fmax(before, 1e-9)) {
            memcpy(f->point, f->trial, (size_t)c->size * sizeof(double));
            return true;
        }
    }
    return false;
}

static bool settle(Finder *f) {
    Conditions *c = f->conditions;
    for (int iteration = 0; iteration < 40; iteration++) {
        conditions_linearise(c, f->time, f->point, f->residual, f->jacobian);
        memcpy(f->move, f->residual, (size_t)c->size * sizeof(double));
        /* A small shift keeps the step finite along a continuum of steady states. */
        for (int e = 0; e < c->values; e++)
            f->jacobian[e * (c->size + 1)] += (e < c->costates ? -1e-9 : 1e-9) * c->model->discount;
        const double before = misfit(c, f->residual);
        if (!dense_solve(c->size, f->jacobian, 1, f->move) || !take_step(f))
            return false;
        double change = 0;
        for (int e = 0; e < c->size; e++)
            change = worse(change, fabs(f->move[e]) / (c->scale[e] + fabs(f->point[e])));
        if (change < 1e-11 || (before < 1e-13 && change < 1e-6))
            return true;
    }
    return false;
}

/* Leaves in `solved` minus the response of wishes and sways to the entries before the values, and
 * in `reduced` the scaled motion of those. With a step it is the Cayley transform, whose stable
 * eigenvalues are also those with a negative real part. */
static bool reduce(Finder *f) {
    const Conditions *c = f->conditions;
    const int size = c->size, d = c->values, a = size - c->wishes;
    for (int r = 0; r < a; r++) {
        const double *row = f->jacobian + (c->wishes + r) * size;
        memcpy(f->matrix + r * a, row + c->wishes, (size_t)a * sizeof(double));
        memcpy(f->solved + r * d, row, (size_t)d * sizeof(double));
    }
    if (!dense_solve(a, f->matrix, d, f->solved))
        return false;
    for (int r = 0; r < d; r++) {
        dense_multiply(1, d, a, f->jacobian + r * size + c->wishes, f->solved, f->move);
        for (int s = 0; s < d; s++) {
            const double entry =
                (f->jacobian[r * size + s] - f->move[s]) * c->scale[s] / c->scale[r];
            f->reduced[r * d + s] = entry;
            f->matrix[r * d + s] = (r == s) + (s < c->costates ? 0.5 : -0.5) * c->step * entry;
        }
    }
    return dense_solve(d, f->matrix, d, f->reduced);
}

static void measure_rates(const Finder *f, Saddle *saddle) {
    const Conditions *c = f->conditions;
    saddle->slowest = INFINITY;
    saddle->fastest = saddle->turning = 0;
    for (int k = 0; k < c->costates; k++) {
        const double re = f->real[k] * c->step / 2, im = f->imaginary[k] * c->step / 2;
        const double decay =
            c->step > 0 ? log(hypot(1 - re, im) / hypot(1 + re, im)) / c->step : -f->real[k];
        saddle->slowest = fmin(saddle->slowest, c->step > 0 ? fmin(decay, 5 / c->step) : decay);
        saddle->turning = fmax(saddle->turning, fabs(f->imaginary[k] / f->real[k]));
        saddle->fastest = fmax(saddle->fastest, hypot(f->real[k], f->imaginary[k]));
    }
    saddle->indeterminate = f->real[c->costates] < 1e-3 * c->model->discount;
}

/* Wishes answer the next period's costates, which go with the next period's states. */
static bool respond_with_wishes(Finder *f, Saddle *saddle) {
    const Conditions *c = f->conditions;
    const int n = c->costates, d = c->values, a = c->size - c->wishes;
    double *behind = f->matrix, *ahead = f->matrix + n * n, *seen = f->jacobian,
           *wishes = saddle->response + c->wishes * n;
    for (int r = 0; r < n; r++) {
        for (int s = 0; s < n; s++) {
            double rate = 0;
            for (int e = 0; e < d; e++)
                rate +=
                    f->reduced[r * d + e] * saddle->response[e * n + s] * c->scale[r] / c->scale[e];
            behind[r * n + s] = (r == s) - c->step * rate / 2;
            ahead[r * n + s] = (r == s) + c->step * rate / 2;
        }
    }
    if (!dense_solve(n, behind, n, ahead))
        return false;
    memcpy(seen, saddle->response, (size_t)n * (size_t)n * sizeof(double));
    dense_multiply(d - n, n, n, saddle->response + n * n, ahead, seen + n * n);
    dense_multiply(a, n, d, f->solved, seen, wishes);
    for (int e = 0; e < a * n; e++)
        wishes[e] = -wishes[e];
    return true;
}

static bool classify(Finder *f, Saddle *saddle) {
    Conditions *c = f->conditions;
    const int n = c->costates, d = c->values;
    conditions_linearise(c, f->time, f->point, f->residual, f->jacobian);
    if (!reduce(f) || !dense_least_subspace(d, f->reduced, n, f->real, f->imaginary, f->matrix))
        return false;
    measure_rates(f, saddle);
    for (int r = 0; r < d; r++)
        for (int s = 0; s < n; s++)
            saddle->response[r * n + s] =
                r < n ? r == s : f->matrix[(r - n) * n + s] * c->scale[r] / c->scale[s];
    memcpy(saddle->point, f->point, (size_t)c->size * sizeof(double));
    return respond_with_wishes(f, saddle) && saddle->slowest > 1e-4 * c->model->discount;
}

static bool is_new_and_inside(const Conditions *c, const double *point, const Saddle *known,
                              int count) {
    const Model *model = c->model;
    for (int k = 0; k < model->states; k++) {
        const double slack = 1e-9 * c->scale[k];
        if ((model->wall_below[k] && point[k] < model->box.lower[k] - slack) ||
            (model->wall_above[k] && point[k] > model->box.upper[k] + slack))
            return false;
    }
    for (int i = 0; i < count; i++) {
        double distance = 0;
        for (int k = 0; k < model->states; k++)
            distance =
                fmax(distance, fabs(point[k] - known[i].point[k]) / (c->scale[k] + fabs(point[k])));
        if (distance < 1e-6)
            return false;
    }
    return true;
}

int saddles_find(Conditions *c, const double *initial, Saddle *out, Pool *pool) {
    const Model *model = c->model;
    const size_t size = (size_t)c->size;
    Finder f = {c, c->given ? c->given->time[c->given->knots - 1] : 0};
    double **vectors[] = {&f.point, &f.trial, &f.residual, &f.move, &f.real, &f.imaginary},
           **matrices[] = {&f.jacobian, &f.reduced, &f.matrix, &f.solved};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = pool_doubles(pool, size);
    for (int i = 0; i < COUNT_OF(matrices); i++)
        *matrices[i] = pool_doubles(pool, size * size);
    Box box = {.dims = model->states};
    for (int k = 0; k < model->states; k++) {
        const bool ranged = isfinite(model->box.lower[k] + model->box.upper[k]);
        box.lower[k] = ranged                ? model->box.lower[k]
                       : model->holds_stocks ? 0
                                             : initial[k] - 2 * c->scale[k];
        box.upper[k] = ranged ? model->box.upper[k] : initial[k] + 2 * c->scale[k];
    }
    Lanes starts[MAX_DIMS];
    box_sample(&box, 0, starts);
    const bool unique = model->quadratic_values || model->holds_stocks;
    int count = 0;
    bool has_room = false;
    for (int j = -1; j < (c->unbounded ? 0 : LANES) && count < (unique ? 1 : MAX_COURSES); j++) {
        if (!has_room)
            out[count] =
                (Saddle){pool_doubles(pool, size), pool_doubles(pool, size * (size_t)c->costates)};
        if (pool->failed)
            break;
        double x[MAX_DIMS];
        for (int k = 0; k < model->states; k++)
            x[k] = j < 0 ? initial[k] : starts[k][j];
        conditions_guess(c, f.time, x, f.point);
        has_room =
            !(settle(&f) && is_new_and_inside(c, f.point, out, count) && classify(&f, &out[count]));
        count += !has_room;
    }
    return count;
}
