/* The drift is sampled over the window. Over one state each change of its sign is narrowed down;
 * over more, Newton's method starts from each cell in which every rate changes sign. */
#include "simulate/rests.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "approx/lattice.h"
#include "approx/linear.h"

enum { LINE_SAMPLES = 512, PLANE_SIDE = 22, CUBE_SIDE = 9, NARROWINGS = 7, NEWTON_STEPS = 25 };
enum { GRAINS_APART = 3 }; /* points any closer cannot be told from each other */

static const double SMOOTH_GRAIN = 1e-5; /* of the window's width */
static const double STILL = 1e-10;       /* a drift below this share of the largest is none */
/* Across half the distance a smooth drift changes half as much, and one that jumps just as much. */
static const double JUMP_RATIO = 0.8;

typedef struct {
    const Model *model;
    const Rules *rules;
    const Box *window;
    Flow flow;
    double largest[MAX_SEARCHED_STATES]; /* of each rate, among the samples */
    Rests *out;
    Pool pool;
} Search;

Box rests_window(const Model *model, const Box *box, const Orbit *orbit) {
    const double margin = 0.1;
    const Box valid = box_validity(box), *solved = &valid;
    Box window = valid;
    for (int k = 0; k < model->states; k++) {
        double least = model->initial[k], most = least;
        if (orbit->settles)
            orbit_cover(orbit, model->states, k, &least, &most);
        double lower = fmax(model->box.lower[k], solved->lower[k]); /* NaN if none was typed */
        double upper = fmin(model->box.upper[k], solved->upper[k]);
        const double room = margin * (fmax(upper, most) - fmin(lower, least));
        lower = fmax(least < lower ? least - room : lower, solved->lower[k]);
        upper = fmin(most > upper ? most + room : upper, solved->upper[k]);
        if (lower < upper) {
            window.lower[k] = lower;
            window.upper[k] = upper;
            window.endless_below[k] &= lower == solved->lower[k];
        }
    }
    return window;
}

double rules_grain(const Rules *rules, const Box *window, int axis, double x) {
    if (!rules->ops->tabulated)
        return SMOOTH_GRAIN * box_length(window, axis,
                                         clamp(x, window->lower[axis], window->upper[axis]),
                                         box_width(window, axis));
    const Box *box = &rules->space->box;
    return box_stretch(box, axis, fmax(x, box->lower[axis])) * lattice_spacing(rules->space, axis);
}

static double grain(const Search *search, int axis, double x) {
    return rules_grain(search->rules, search->window, axis, x);
}

/* At the first `count` lanes of the flow's states, which are first brought inside the rules' box.
 */
static void evaluate(Search *search, int count) {
    Batch *at = &search->flow.at;
    const Box *box = search->rules->space ? &search->rules->space->box : search->window;
    for (int k = 0; k < search->model->states; k++)
        for (int j = 0; j < LANES; j++)
            at->x[k][j] = clamp(at->x[k][min_int(j, count - 1)], box->lower[k], box->upper[k]);
    at->count = count;
    search->flow.policy.warm = 0;
    flow_evaluate(&search->flow);
}

/* rate[k * count + i] at x[k * count + i]; NaN where the rules give no controls. */
static void sample(Search *search, int count, const double *x, double *rate) {
    Batch *at = &search->flow.at;
    const int n = search->model->states;
    for (int first = 0; first < count; first += LANES) {
        const int lanes = min_int(LANES, count - first);
        lanes_load(n, x + first, (size_t)count, lanes, at->x);
        evaluate(search, lanes);
        lanes_store(n, at->rate, lanes, rate + first, (size_t)count);
    }
    for (int k = 0; k < n; k++)
        for (int i = 0; i < count; i++)
            if (isfinite(rate[k * count + i]))
                search->largest[k] = fmax(search->largest[k], fabs(rate[k * count + i]));
}

/* Lanes 0 and 1 lie `reach` below and above x along the axis, and lanes 2 and 3 twice as far. */
static void straddle(Search *search, const double *x, int axis, double reach) {
    static const double offsets[] = {-1, 1, -2, 2};
    lanes_load(search->model->states, x, 1, 1, search->flow.at.x);
    for (int j = 0; j < COUNT_OF(offsets); j++)
        search->flow.at.x[axis][j] += offsets[j] * reach;
    evaluate(search, COUNT_OF(offsets));
}

static bool jumps_at(Search *search, const double *x) {
    const int n = search->model->states;
    for (int axis = 0; axis < n; axis++) {
        double near = 0, far = 0;
        straddle(search, x, axis, 2 * grain(search, axis, x[axis]));
        for (int k = 0; k < n; k++) {
            const double *rate = search->flow.at.rate[k];
            near += fabs(rate[1] - rate[0]) / search->largest[k];
            far += fabs(rate[3] - rate[2]) / search->largest[k];
        }
        if (near > JUMP_RATIO * far && near > SMOOTH_GRAIN)
            return true;
    }
    return false;
}

static void differentiate(Search *search, const double *x, double *jacobian) {
    const Batch *at = &search->flow.at;
    const int n = search->model->states;
    for (int axis = 0; axis < n; axis++) {
        straddle(search, x, axis, grain(search, axis, x[axis]));
        for (int k = 0; k < n; k++)
            jacobian[k * n + axis] =
                (at->rate[k][1] - at->rate[k][0]) / (at->x[axis][1] - at->x[axis][0]);
    }
}

static Rest *known_near(const Search *search, const double *x, const double *reach) {
    for (Rest *rest = search->out->rest; rest < search->out->rest + search->out->count; rest++) {
        bool near = true;
        for (int k = 0; k < search->model->states; k++)
            near &= fabs(rest->state[k] - x[k]) <= reach[k];
        if (near)
            return rest;
    }
    return NULL;
}

/* The orbit's own figures are kept, since they are the ones reported as the steady state. */
static void add_rest(Search *search, const Rest *found, double spread) {
    double reach[MAX_SEARCHED_STATES];
    for (int k = 0; k < search->model->states; k++)
        reach[k] = spread + GRAINS_APART * grain(search, k, found->state[k]);
    Rest *known = known_near(search, found->state, reach);
    if (known)
        known->stable = found->stable;
    else if (search->out->count < MAX_RESTS)
        search->out->rest[search->out->count++] = *found;
}

/* One state */

/* A stretch, often a mere point, where the drift is nil; `sign` is that of the drift below it. */
typedef struct {
    double low, high;
    int sign;
} Crossing;

static int sign_of(const Search *search, double rate) {
    return (rate > STILL * search->largest[0]) - (rate < -STILL * search->largest[0]);
}

/* The last point on the way from `from` to `to` at which the drift still has the given sign. */
static double last_with_sign(Search *search, double from, double to, int sign) {
    Batch *at = &search->flow.at;
    for (int round = 0; round < NARROWINGS; round++) {
        const double stride = (to - from) / (LANES + 1);
        for (int j = 0; j < LANES; j++)
            at->x[0][j] = from + (j + 1) * stride;
        evaluate(search, LANES);
        int kept = 0;
        while (kept < LANES && sign_of(search, at->rate[0][kept]) == sign)
            kept++;
        from += kept * stride;
        to = from + stride;
    }
    return from;
}

static void take_crossing(Search *search, Crossing crossing) {
    Batch *at = &search->flow.at;
    Rest rest = {.state = {(crossing.low + crossing.high) / 2}, .stable = crossing.sign > 0};
    const bool jumps = jumps_at(search, rest.state);
    if (crossing.sign < 0)
        search->out->threshold[search->out->thresholds++] = (Threshold){rest.state[0], jumps};
    if (crossing.sign < 0 && jumps)
        return;
    double slope = 0;
    differentiate(search, rest.state, &slope);
    rest.stable &= search->rules->step * slope > -2; /* else each step overshoots further */
    /* Where the rule switches, the state is held by a mixture of the controls on either side. */
    at->x[0][0] = crossing.low;
    at->x[0][1] = crossing.high;
    evaluate(search, 2);
    const double share = clamp(at->rate[0][0] / (at->rate[0][0] - at->rate[0][1]), 0, 1);
    for (int c = 0; c < search->model->controls; c++)
        rest.control[c] = at->u[c][0] + share * (at->u[c][1] - at->u[c][0]);
    add_rest(search, &rest, (crossing.high - crossing.low) / 2);
}

/* `sign` is that of the nearest drift, and `inward` points from the face into the window. */
static void take_face(Search *search, double face, int inward, int sign) {
    /* An endless box stops short of its end, where what shrinks with the stock vanishes. */
    const double further = 16, shrunk = 0.7;
    const double end = search->window->end_below[0], beside = end + further * (face - end);
    const bool short_of_end = inward > 0 && search->window->endless_below[0];
    Batch *at = &search->flow.at;
    at->x[0][0] = face;
    at->x[0][1] = short_of_end ? beside : face;
    evaluate(search, 2);
    if (!(fabs(at->rate[0][0]) <= fmax(STILL * search->largest[0], shrunk * fabs(at->rate[0][1]))))
        return;
    Rest rest = {.state = {short_of_end ? end : face}, .stable = sign == -inward};
    for (int c = 0; c < search->model->controls; c++)
        rest.control[c] = fabs(at->u[c][0]) < shrunk * fabs(at->u[c][1]) ? 0 : at->u[c][0];
    add_rest(search, &rest, short_of_end ? beside - end : 0);
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The drift has the given sign at `from`, and the opposite one at `to`. */
static Crossing narrow_down(Search *search, double from, double to, int sign) {
    const Rest *own = search->out->rest; /* the orbit has found that one already */
    if (search->out->count && own->state[0] >= from && own->state[0] <= to)
        return (Crossing){own->state[0], own->state[0], sign};
    return (Crossing){last_with_sign(search, from, to, sign),
                      last_with_sign(search, to, from, -sign), sign};
}

/* Smooth rules cannot turn much more often than they have nodes. */
static int line_samples(const Rules *rules) {
    enum { FEWEST = 3 * LANES, PER_NODE = 4 };
    return rules->space ? clamp_int(PER_NODE * rules->space->size[0], FEWEST, LINE_SAMPLES)
                        : LINE_SAMPLES;
}

static void search_line(Search *search) {
    const Box *window = search->window;
    double x[2 * LINE_SAMPLES], rate[2 * LINE_SAMPLES];
    int count = 0, crossings = 0, first = -1, last = -1;
    for (int i = 0, samples = line_samples(search->rules); i < samples; i++) {
        const double share = i / (samples - 1.0);
        x[count++] = window->lower[0] + share * box_width(window, 0);
        if (window->logarithmic[0])
            x[count++] = box_along(window, 0, share);
    }
    if (window->logarithmic[0])
        qsort(x, (size_t)count, sizeof *x, by_value);
    sample(search, count, x, rate);
    Crossing crossing[MAX_RESTS];
    bool broken = false; /* the drift was undefined somewhere since the last sign */
    for (int i = 0; i < count && crossings < MAX_RESTS; i++) {
        const int sign = sign_of(search, rate[i]);
        broken |= !isfinite(rate[i]);
        if (!sign)
            continue;
        if (last >= 0 && !broken && sign != sign_of(search, rate[last])) {
            const Crossing next = narrow_down(search, x[last], x[i], -sign);
            /* Two crossings within the grain are a ripple, and cancel. */
            if (crossings &&
                next.low - crossing[crossings - 1].high < GRAINS_APART * grain(search, 0, next.low))
                crossings--;
            else
                crossing[crossings++] = next;
        }
        first = first < 0 ? i : first;
        last = i;
        broken = false;
    }
    if (first < 0)
        return;
    take_face(search, window->lower[0], 1, sign_of(search, rate[first]));
    take_face(search, window->upper[0], -1, sign_of(search, rate[last]));
    for (int i = 0; i < crossings; i++)
        take_crossing(search, crossing[i]);
}

/* Two or three states */

static double drift_size(const Search *search, int lane) {
    double size = 0;
    for (int k = 0; k < search->model->states; k++)
        size = worse(size, fabs(search->flow.at.rate[k][lane]) / search->largest[k]);
    return size;
}

/* Takes the best of several shares of Newton's step. Returns false if none helps. */
static bool newton_step(Search *search, double *x) {
    enum { SHARES = 8 };
    const int n = search->model->states;
    Batch *at = &search->flow.at;
    double jacobian[MAX_SEARCHED_STATES * MAX_SEARCHED_STATES], move[MAX_SEARCHED_STATES];
    lanes_store(n, at->rate, 1, move, 1);
    differentiate(search, x, jacobian);
    if (!linear_solve(n, jacobian, 1, move))
        return false;
    for (int k = 0; k < n; k++)
        for (int j = 0; j <= SHARES; j++)
            at->x[k][j] = x[k] - (j ? ldexp(move[k], 1 - j) : 0);
    evaluate(search, SHARES + 1);
    int best = 0;
    for (int j = 1; j <= SHARES; j++)
        best = drift_size(search, j) < drift_size(search, best) ? j : best;
    for (int k = 0; k < n; k++)
        x[k] = at->x[k][best];
    return best > 0;
}

/* Looks for a new rest point within `cell` of the centre; one further off has a cell of its own. */
static void search_cell(Search *search, const double *centre, const double *cell) {
    const double settled = 1e-7;
    const int n = search->model->states;
    Rest rest = {0};
    memcpy(rest.state, centre, (size_t)n * sizeof(double));
    for (int step = 0;; step++) {
        lanes_load(n, rest.state, 1, 1, search->flow.at.x);
        evaluate(search, 1);
        if (drift_size(search, 0) < settled)
            break;
        if (step == NEWTON_STEPS || !newton_step(search, rest.state))
            return;
        for (int k = 0; k < n; k++)
            if (fabs(rest.state[k] - centre[k]) > cell[k])
                return;
    }
    lanes_store(search->model->controls, search->flow.at.u, 1, rest.control, 1);
    double jacobian[MAX_SEARCHED_STATES * MAX_SEARCHED_STATES], slowest = 0;
    differentiate(search, rest.state, jacobian);
    const double stable_step = euler_stable_step(n, jacobian, &slowest);
    rest.stable = slowest > 0 && search->rules->step < stable_step;
    /* A neutral point is one of a continuum, and a jump that repels holds nothing still. */
    if (slowest != 0 && (rest.stable || !jumps_at(search, rest.state)))
        add_rest(search, &rest, 0);
}

/* Over the corners of the cell whose lowest corner is the sample `origin`. */
static bool changes_sign(const double *rate, double still, int n, int side, int origin) {
    double least = INFINITY, most = -INFINITY;
    for (int corner = 0; corner < 1 << n; corner++) {
        int at = origin;
        for (int k = 0, stride = 1; k < n; k++, stride *= side)
            at += (corner >> k & 1) * stride;
        least = fmin(least, rate[at]);
        most = fmax(most, rate[at]);
    }
    return least <= still && most >= -still;
}

static void search_lattice(Search *search) {
    const int n = search->model->states, side = n == 2 ? PLANE_SIDE : CUBE_SIDE;
    const int count = side * side * (n == 2 ? 1 : side);
    double *x = pool_doubles(&search->pool, (size_t)n * (size_t)count);
    double *rate = pool_doubles(&search->pool, (size_t)n * (size_t)count);
    double cell[MAX_SEARCHED_STATES] = {0}, centre[MAX_SEARCHED_STATES] = {0};
    if (search->pool.failed)
        return;
    for (int k = 0, stride = 1; k < n; k++, stride *= side) {
        cell[k] = box_width(search->window, k) / (side - 1);
        for (int i = 0; i < count; i++)
            x[k * count + i] = search->window->lower[k] + (i / stride % side) * cell[k];
    }
    sample(search, count, x, rate);
    for (int i = 0; i < count; i++) {
        bool promising = true;
        for (int k = 0, stride = 1; k < n; k++, stride *= side) {
            promising &= i / stride % side < side - 1;
            centre[k] = x[k * count + i] + cell[k] / 2;
        }
        for (int k = 0; promising && k < n; k++)
            promising = changes_sign(rate + k * count, STILL * search->largest[k], n, side, i);
        if (promising && !known_near(search, centre, cell))
            search_cell(search, centre, cell);
    }
}

static int by_first_state(const void *a, const void *b) {
    return by_value(((const Rest *)a)->state, ((const Rest *)b)->state);
}

bool rests_find(const Model *model, const Rules *rules, const Box *window, const Orbit *orbit,
                Rests *out) {
    out->count = out->thresholds = 0;
    if (orbit->settles) {
        Rest *own = &out->rest[out->count++];
        *own = (Rest){.stable = orbit->slowest >= 0 && rules->step <= orbit->stable_step,
                      .reached = true};
        memcpy(own->state, orbit->steady_state, sizeof own->state);
        memcpy(own->control, orbit->steady_control, sizeof own->control);
    }
    const bool linear = rules->gain && model->linear_quadratic;
    if (linear || rules->ops->follows_time || model->states > MAX_SEARCHED_STATES)
        return true;
    Search search = {.model = model, .rules = rules, .window = window, .out = out};
    flow_init(&search.flow, model, rules, &search.pool);
    if (!search.pool.failed)
        (model->states == 1 ? search_line : search_lattice)(&search);
    qsort(out->rest, (size_t)out->count, sizeof(Rest), by_first_state);
    const bool allocated = !search.pool.failed;
    pool_finish(&search.pool);
    return allocated;
}
