/* For z = ((x - centre) / unit, 1) and a drift A z, the matrices M_r = E[z z'; regime r] obey
 *     M_r' = A M_r + M_r A' + diag(E variance) + the flows between regimes.
 * A step h adds h A M_r A', and the whole is averaged over the shocks. */
#include "simulate/moments.h"

#include <math.h>
#include <string.h>

static const double TOLERANCE = 1e-6; /* on the departure from that form */
static const double SPREADS = 3.5;    /* the form must hold so many deviations from the mean */
static const double MOST_WORK = 4e8;  /* multiplications */
enum { FEWEST_STEPS = 64, MOST_STEPS = 4000, CHECKS = 8 };

/* The motion in one regime, under one outcome of the shocks. */
typedef struct {
    double *drift, *gain, *variance; /* m x m, controls x m, and m x m for each state */
    double hazard[MAX_REGIMES];
} Piece;

typedef struct {
    Flow *flow;
    const Model *model;
    int n, m, size, pieces; /* m = n + 1; `size` numbers make all the matrices */
    Outcomes outcomes;
    Piece *piece; /* [regime * outcomes + outcome] */
    double centre[MAX_DIMS], unit[MAX_DIMS], lower[MAX_DIMS], upper[MAX_DIMS];
    double *moment, *trial, *slope, *sum, *product, *own;
    Pool pool;
} Moments;

/* Rules do not see the shocks, and pieces come in turn at the same points, so each outcome keeps
 * the controls of the first. */
static void evaluate(Moments *self, int piece, double time, int count) {
    Flow *flow = self->flow;
    const int shocks = self->model->shocks, regime = piece / self->outcomes.count;
    lanes_load(1, &time, 0, 1, &flow->time);
    lanes_load(1, (double[]){regime}, 0, 1, &flow->regime);
    if (shocks)
        lanes_load(shocks, self->outcomes.value + piece % self->outcomes.count * shocks, 1, 1,
                   flow->at.x + self->n + ROW_SHOCKS);
    flow->at.count = count;
    flow->policy.warm = 0;
    if (piece % self->outcomes.count && !flow->policy.rules->ops->tabulated)
        batch_evaluate(&flow->at);
    else
        flow_evaluate(flow);
}

static double variance_at(const Moments *self, int k, int lane) {
    return self->model->diffuses
               ? 2 * self->flow->at.rate[model_noise_channel(self->model, k)][lane] /
                     (self->unit[k] * self->unit[k])
               : 0;
}

/* Lane 0 is the centre, 1 and 2 lie either way along axis a, and 3 one unit along both a and b. */
static void fit_axes(Moments *self, int index, double time, int a, int b) {
    Batch *at = &self->flow->at;
    Piece *piece = &self->piece[index];
    const int n = self->n, m = self->m;
    lanes_load(n, self->centre, 1, 1, at->x);
    at->x[a][1] += self->unit[a];
    at->x[a][2] -= self->unit[a];
    at->x[a][3] += self->unit[a];
    at->x[b][3] += b < a ? self->unit[b] : 0;
    evaluate(self, index, time, 4);
    for (int k = 0; k < n; k++) {
        piece->drift[k * m + n] = at->rate[k][0] / self->unit[k];
        piece->drift[k * m + a] = (at->rate[k][1] - at->rate[k][2]) / (2 * self->unit[k]);
    }
    for (int c = 0; c < self->model->controls; c++) {
        piece->gain[c * m + n] = at->u[c][0];
        piece->gain[c * m + a] = (at->u[c][1] - at->u[c][2]) / 2;
    }
    for (int k = 0; self->model->diffuses && k < n; k++) {
        double *form = piece->variance + k * m * m;
        const double up = variance_at(self, k, 1), down = variance_at(self, k, 2);
        form[n * m + n] = variance_at(self, k, 0);
        form[a * m + n] = (up - down) / 2;
        form[a * m + a] = (up + down) / 2 - form[n * m + n];
        if (b < a)
            form[a * m + b] = variance_at(self, k, 3) - up - form[b * m + n] - form[b * m + b];
    }
    for (int r = 0; self->model->regimes > 1 && r < self->model->regimes; r++)
        piece->hazard[r] = at->rate[model_switch_channel(self->model, r)][0];
}

static void fit(Moments *self, double time) {
    for (int a = 0; a < self->n; a++)
        for (int b = 0; b < (self->model->diffuses ? max_int(a, 1) : 1); b++)
            for (int index = 0; index < self->pieces; index++)
                fit_axes(self, index, time, a, b);
}

/* Whether the sum of the products is `actual`. */
static bool matches(int count, const double *weight, const double *z, double actual, double scale) {
    for (int i = 0; i < count; i++) {
        actual -= weight[i] * z[i];
        scale += fabs(weight[i] * z[i]);
    }
    return fabs(actual) <= TOLERANCE * scale;
}

static bool holds_in_lane(Moments *self, const Piece *piece, int lane) {
    const Model *model = self->model;
    const Batch *at = &self->flow->at;
    const int n = self->n, m = self->m;
    double z[MAX_DIMS + 1] = {0};
    bool holds = true;
    for (int k = 0; k < m; k++)
        z[k] = k < n ? (at->x[k][lane] - self->centre[k]) / self->unit[k] : 1;
    for (int e = 0; model->diffuses && e < m * m; e++)
        self->product[e] = z[e / m] * z[e % m];
    for (int k = 0; k < n; k++)
        holds = holds && !crowd_is_pressed(at, k, lane) &&
                matches(m, piece->drift + k * m, z, at->rate[k][lane] / self->unit[k],
                        1e-3 * model->pace) &&
                (!model->diffuses || matches(m * m, piece->variance + k * m * m, self->product,
                                             variance_at(self, k, lane), 0));
    for (int c = 0; c < model->controls; c++)
        holds &= matches(m, piece->gain + c * m, z, at->u[c][lane], model->control_scale[c]);
    for (int r = 0; model->regimes > 1 && r < model->regimes; r++)
        holds &=
            matches(1, &piece->hazard[r], z + n, at->rate[model_switch_channel(model, r)][lane], 0);
    return holds;
}

/* Whether the fit is true of the game, as far about the means as the paths go. */
static bool holds(Moments *self, double time, const LongRun *spread) {
    const Model *model = self->model;
    Box box = {.dims = self->n};
    for (int k = 0; k < self->n; k++) {
        const double reach = SPREADS * spread->sd[k];
        const double start = model_has_end(model) ? spread->mean[k] : model->initial[k];
        box.lower[k] = clamp(fmin(spread->mean[k] - reach, start), self->lower[k], self->upper[k]);
        box.upper[k] = clamp(fmax(spread->mean[k] + reach, start), self->lower[k], self->upper[k]);
    }
    for (int index = 0; index < self->pieces; index++) {
        box_sample(&box, 0, self->flow->at.x);
        for (int k = 0; k < self->n; k++) {
            self->flow->at.x[k][0] = box.lower[k];
            self->flow->at.x[k][1] = box.upper[k];
        }
        evaluate(self, index, time, LANES);
        for (int j = 0; j < LANES; j++)
            if (!holds_in_lane(self, &self->piece[index], j))
                return false;
    }
    return true;
}

static double dot(int count, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* The change of one symmetric matrix per unit of time, were there no switch. */
static void own_change(Moments *self, const Piece *piece, const double *moment) {
    const int m = self->m;
    for (int a = 0; a < m; a++)
        for (int b = 0; b < m; b++)
            self->product[a * m + b] = dot(m, piece->drift + a * m, moment + b * m);
    for (int a = 0; a < m; a++)
        for (int b = 0; b <= a; b++)
            self->own[a * m + b] = self->own[b * m + a] =
                self->product[a * m + b] + self->product[b * m + a] +
                self->model->step * dot(m, self->product + a * m, piece->drift + b * m);
    for (int k = 0; self->model->diffuses && k < self->n; k++)
        self->own[k * m + k] += dot(m * m, piece->variance + k * m * m, moment);
}

static void differentiate(Moments *self, const double *moment) {
    const int square = self->m * self->m;
    memset(self->slope, 0, (size_t)self->size * sizeof(double));
    for (int index = 0; index < self->pieces; index++) {
        const Piece *piece = &self->piece[index];
        const int from = index / self->outcomes.count * square;
        const double weight = self->outcomes.weight[index % self->outcomes.count];
        own_change(self, piece, moment + from);
        for (int e = 0; e < square; e++) {
            const double carried = weight * (moment[from + e] + self->model->step * self->own[e]);
            self->slope[from + e] += weight * self->own[e];
            for (int r = 0; r < self->model->regimes; r++) {
                self->slope[from + e] -= piece->hazard[r] * carried;
                self->slope[r * square + e] += piece->hazard[r] * carried;
            }
        }
    }
}

/* One period, or a step of Runge and Kutta. The fit must be that of `time`. Returns the largest
 * change. */
static double advance(Moments *self, double time, double tau) {
    static const double reach[] = {0, 0.5, 0.5, 1}, share[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    const bool discrete = self->model->step > 0;
    for (int stage = 0; stage < (discrete ? 1 : 4); stage++) {
        if (stage % 2 && model_has_end(self->model))
            fit(self, fmin(time + reach[stage] * tau, self->model->end_time));
        for (int e = 0; e < self->size; e++)
            self->trial[e] = self->moment[e] + reach[stage] * tau * self->slope[e];
        differentiate(self, self->trial);
        for (int e = 0; e < self->size; e++)
            self->sum[e] =
                (stage ? self->sum[e] : 0) + (discrete ? 1 : share[stage]) * self->slope[e];
    }
    double change = 0;
    for (int e = 0; e < self->size; e++) {
        self->moment[e] += tau * self->sum[e];
        change = worse(change, fabs(tau * self->sum[e]) / (1 + fabs(self->moment[e])));
    }
    return change;
}

static void read_states(const Moments *self, LongRun *out) {
    const int n = self->n, m = self->m;
    for (int k = 0; k < n; k++) {
        double mean = 0, square = 0;
        for (int r = 0; r < self->model->regimes; r++) {
            const double *moment = self->moment + r * m * m;
            mean += moment[k * m + n];
            square += moment[k * m + k];
            out->share[r] = moment[n * m + n] > 1e-9 ? moment[n * m + n] : 0;
        }
        const double variance = square - mean * mean;
        out->mean[k] = self->centre[k] + self->unit[k] * mean;
        out->sd[k] = variance > 1e-9 * square ? self->unit[k] * sqrt(variance) : 0;
        if (fabs(out->mean[k]) < 1e-9 * self->unit[k])
            out->mean[k] = 0;
    }
}

static void read_controls(const Moments *self, LongRun *out) {
    const int n = self->n, m = self->m;
    for (int c = 0; c < self->model->controls; c++) {
        double mean = 0, square = 0, size = 0;
        for (int r = 0; r < self->model->regimes; r++) {
            const double *moment = self->moment + r * m * m;
            const double *gain = self->piece[r * self->outcomes.count].gain + c * m;
            mean += dot(m, gain, moment + n * m);
            for (int a = 0; a < m; a++) {
                square += gain[a] * dot(m, gain, moment + a * m);
                size += gain[a] * gain[a] * moment[a * m + a];
            }
        }
        const double least = 1e-9 * self->model->control_scale[c], variance = square - mean * mean;
        out->control_mean[c] = fabs(mean) > least ? mean : 0;
        out->control_sd[c] = variance > 1e-11 * size + least * least ? sqrt(variance) : 0;
    }
}

static double step_work(const Moments *self) {
    return (self->model->step > 0 ? 1 : 4) * self->pieces * (3 * pow(self->m, 3) + 60);
}

static bool run_to_end(Moments *self, const Tempo *tempo, const Monitor *monitor, LongRun *out) {
    const double end = self->model->end_time, step = self->model->step;
    const double wanted =
        step > 0 ? round(end / step) : fmax(FEWEST_STEPS, ceil(8 * end * tempo->fastest));
    if (wanted > MOST_STEPS || wanted * step_work(self) * self->m > MOST_WORK)
        return false;
    const int steps = (int)wanted;
    for (int s = 0; s < steps && !monitor_cancelled(monitor); s++) {
        const double time = end * s / steps;
        if (step > 0 || s == 0)
            fit(self, time);
        read_states(self, out);
        read_controls(self, out);
        if ((steps - 1 - s) % (1 + steps / CHECKS) == 0 && !holds(self, time, out))
            return false;
        advance(self, time, end / steps);
    }
    read_states(self, out);
    if (step == 0)
        read_controls(self, out);
    out->known = isfinite(dot(self->size, self->moment, self->moment) + out->control_mean[0]);
    return out->known;
}

static bool run_for_ever(Moments *self, const Tempo *tempo, const Monitor *monitor, LongRun *out) {
    const double tau = self->model->step > 0 ? self->model->step : 0.5 / tempo->fastest;
    const long most = (long)(MOST_WORK / step_work(self));
    const double patience = 100 * (tempo->relaxation + tempo->switching) / tau;
    fit(self, 0);
    read_states(self, out);
    if (!holds(self, 0, out))
        return false;
    double size = 0;
    for (long s = 1; s <= most && !monitor_cancelled(monitor); s++) {
        const double change = advance(self, 0, tau);
        if (change < 1e-14) {
            read_states(self, out);
            read_controls(self, out);
            return out->known = holds(self, 0, out);
        }
        if (s & (s - 1))
            continue;
        /* What grows at least in proportion to time doubles between powers of two. */
        const double earlier = size;
        size = sqrt(dot(self->size, self->moment, self->moment));
        if (!(size < 1e30) || ((double)s > fmax(patience, 1e4) && size > 1.99 * earlier)) {
            for (int k = 0; k < self->n; k++)
                out->sd[k] = 1e3 * self->unit[k];
            return holds(self, 0, out);
        }
    }
    return false;
}

static void place(Moments *self, const Orbit *orbit) {
    const Model *model = self->model;
    const Space *space = self->flow->policy.rules->space;
    const bool rests = orbit->settles && !model_has_end(model);
    double z[MAX_DIMS + 1] = {0};
    for (int k = 0; k < self->n; k++) {
        self->lower[k] = fmax(space ? space->box.lower[k] : -INFINITY,
                              model->wall_below[k] ? model->box.lower[k] : -INFINITY);
        self->upper[k] = fmin(space ? space->box.upper[k] : INFINITY,
                              model->wall_above[k] ? model->box.upper[k] : INFINITY);
        self->unit[k] = fmin(0.1 * model->state_scale[k], (self->upper[k] - self->lower[k]) / 8);
        self->centre[k] =
            clamp(rests ? orbit->steady_state[k] : model->initial[k],
                  self->lower[k] + 2 * self->unit[k], self->upper[k] - 2 * self->unit[k]);
        z[k] = (model->initial[k] - self->centre[k]) / self->unit[k];
    }
    z[self->n] = 1;
    for (int e = 0; e < self->m * self->m; e++)
        self->moment[e] = z[e / self->m] * z[e % self->m];
}

static bool allocate(Moments *self) {
    const Model *model = self->model;
    const size_t m = (size_t)self->m;
    Pool *pool = &self->pool;
    outcomes_make(&self->outcomes, model->shock, model->shocks, MAX_QUADRATURE, pool);
    self->pieces = model->regimes * self->outcomes.count;
    self->size = model->regimes * self->m * self->m;
    if (FEWEST_STEPS * step_work(self) > MOST_WORK)
        return false;
    self->piece = pool_take(pool, (size_t)self->pieces, sizeof(Piece));
    for (int i = 0; !pool->failed && i < self->pieces; i++)
        self->piece[i] =
            (Piece){pool_doubles(pool, m * m), pool_doubles(pool, (size_t)model->controls * m),
                    pool_doubles(pool, model->diffuses ? m * m * m : 1)};
    double **arrays[] = {&self->moment, &self->trial,   &self->slope,
                         &self->sum,    &self->product, &self->own};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = pool_doubles(pool, (size_t)self->size);
    return !pool->failed;
}

bool moments_find(Flow *flow, const Orbit *orbit, const Tempo *tempo, const Monitor *monitor,
                  LongRun *out) {
    const Model *model = flow->at.model;
    Moments self = {.flow = flow, .model = model, .n = model->states, .m = model->states + 1};
    bool found = allocate(&self);
    if (found) {
        place(&self, orbit);
        found = (model_has_end(model) ? run_to_end : run_for_ever)(&self, tempo, monitor, out);
    }
    if (!found || !out->known)
        *out = (LongRun){0};
    sampler_finish(flow);
    pool_finish(&self.pool);
    return found;
}
