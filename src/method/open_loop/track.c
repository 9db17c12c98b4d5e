#include "method/open_loop/track.h"

#include <math.h>
#include <string.h>

#include "numeric/sparse_system.h"

static int place(const Track *track, int element, int node) {
    const Conditions *c = track->problem->conditions;
    return track->first[element] + c->wishes + node * c->size;
}

double *track_node(const Track *track, int element, int node) {
    return track->unknown + place(track, element, node);
}

int track_element_at(const Track *track, double time) {
    int e = 0;
    while (e + 1 < track->elements &&
           track->element[e + 1].start <= time + track->element[e].step / 1e6)
        e++;
    return e;
}

static void add_nodes(const Track *track, const double *table, int e, const double *weight,
                      int from, int to, double *point) {
    for (int j = 0; j < track->element[e].nodes; j++)
        for (int r = from; r < to; r++)
            point[r] += weight[j] * table[place(track, e, j) + r];
}

void track_sample(const Track *track, int element, double time, double *point) {
    const Conditions *c = track->problem->conditions;
    double weight[MAX_NODES];
    for (int r = 0; r < c->size; r++)
        point[r] = r < c->wishes ? track->unknown[track->first[element] + r] : 0;
    element_integrate(&track->element[element], time, weight);
    add_nodes(track, track->change, element, weight, 0, c->wishes, point);
    element_interpolate(&track->element[element], time, weight);
    add_nodes(track, track->unknown, element, weight, c->wishes, c->size, point);
}

/* Straight between the nearest nodes, which stays where the formulas are defined. */
static void guess(const Track *old, double time, int count, double *point) {
    const int e = track_element_at(old, time);
    const Element *element = &old->element[e];
    int low = 0;
    while (low + 1 < element->nodes && element->time[low + 1] <= time)
        low++;
    const int high = min_int(low + 1, element->nodes - 1);
    const double share =
        high > low
            ? fmax(0, (time - element->time[low]) / (element->time[high] - element->time[low]))
            : 0;
    for (int r = 0; r < count; r++)
        point[r] = (1 - share) * track_node(old, e, low)[r] + share * track_node(old, e, high)[r];
}

static void fill(const Track *old, const double *point, double time, int count, double *out) {
    if (old)
        guess(old, time, count, out);
    else
        memcpy(out, point, (size_t)count * sizeof(double));
}

bool track_init(Track *track, TrackProblem *problem, int elements, const double *edge,
                const Track *old, const double *point) {
    const Conditions *c = problem->conditions;
    *track = (Track){problem, elements};
    track->element = pool_take(&track->pool, (size_t)elements, sizeof(Element));
    track->first = pool_take(&track->pool, (size_t)elements + 1, sizeof(int));
    for (int e = 0; !track->pool.failed && e < elements; e++) {
        element_init(&track->element[e], edge[e], edge[e + 1], c->step);
        track->first[e + 1] = place(track, e, track->element[e].nodes);
        track->order = track->first[e + 1] + c->wishes;
    }
    track->unknown = pool_doubles(&track->pool, (size_t)track->order);
    track->change = pool_doubles(&track->pool, (size_t)track->order);
    problem->starved |= track->pool.failed;
    for (int e = 0; !track->pool.failed && e <= elements; e++) {
        fill(old, point, edge[e], c->wishes, track->unknown + track->first[e]);
        for (int j = 0; e < elements && j < track->element[e].nodes; j++)
            fill(old, point, track->element[e].time[j], c->size, track_node(track, e, j));
    }
    return !track->pool.failed;
}

/* Each equation has the place of an unknown, and the system is in units of their sizes. */
typedef struct {
    Track *track;
    Conditions *c;
    SparseSystem *system;
    bool writes; /* the derivatives too */
    double *size, *residual, *excused, *move, *next_move, *before, *reached, *jacobian, *wanted,
        *nudged;
    bool *counts; /* values follow from the rest, so they have no say in a step's length */
    double share; /* of `excused`, the first guess's residual, that is still allowed */
} Newton;

static void add(Newton *n, int column, double value, double unit) {
    sparse_system_add(n->system, column, value * n->size[column] / unit);
}

static void end_row(Newton *n, int row, double residual, double unit) {
    n->residual[row] = residual / unit - n->share * n->excused[row];
    if (n->writes)
        sparse_system_end_row(n->system);
}

static void add_node(Newton *n, int e, int node, int r, double weight, double unit) {
    const int size = n->c->size, first = place(n->track, e, node);
    const double *row = n->jacobian + (node * size + r) * size;
    for (int s = 0; n->writes && s < size; s++)
        if (row[s] != 0)
            add(n, first + s, weight * row[s], unit);
}

/* The unknown in `column` is entry r of the element's start, plus the weighted changes. */
static void link(Newton *n, int row, int column, int e, int r, const double *weight) {
    const Track *track = n->track;
    const double unit = n->size[column];
    double residual = track->unknown[column] - track->unknown[track->first[e] + r];
    for (int j = 0; j < track->element[e].nodes; j++) {
        residual -= weight[j] * track->change[place(track, e, j) + r];
        add_node(n, e, j, r, -weight[j], unit);
    }
    if (n->writes) {
        add(n, column, 1, unit);
        add(n, track->first[e] + r, -1, unit);
    }
    end_row(n, row, residual, unit);
}

static void write_element(Newton *n, int e) {
    Track *track = n->track;
    Conditions *c = n->c;
    const Element *element = &track->element[e];
    double whole[MAX_NODES], now[MAX_NODES], next[MAX_NODES];
    for (int j = 0; j < element->nodes; j++) {
        double *change = track->change + place(track, e, j);
        if (n->writes)
            conditions_linearise(c, element->time[j], track_node(track, e, j), change,
                                 n->jacobian + j * c->size * c->size);
        else
            conditions_evaluate(c, element->time[j], track_node(track, e, j), change);
    }
    element_integrate(element, element->start + element->length, whole);
    for (int r = c->costates; r < c->wishes; r++)
        link(n, track->first[e] + r, track->first[e + 1] + r, e, r, whole);
    for (int j = 0; j < element->nodes; j++) {
        element_integrate(element, element->time[j], now);
        element_integrate(element, element->time[j] + c->step, next);
        for (int r = 0, row = place(track, e, j); r < c->size; r++, row++) {
            if (r < c->wishes) {
                link(n, row, row, e, r, r < c->costates ? now : next);
                continue;
            }
            add_node(n, e, j, r, 1, c->row_scale[r]);
            end_row(n, row, track->change[row], c->row_scale[r]);
        }
    }
    for (int r = 0; r < c->costates; r++)
        link(n, track->first[e + 1] + r, track->first[e + 1] + r, e, r, whole);
}

static void want_at_end(Newton *n, const double *last, double *wanted) {
    const Saddle *saddle = n->track->problem->saddle;
    Conditions *c = n->c;
    if (!saddle)
        conditions_at_end(c, last, wanted);
    for (int r = c->costates; saddle && r < c->wishes; r++) {
        wanted[r] = saddle->point[r];
        for (int s = 0; s < c->costates; s++)
            wanted[r] += saddle->response[r * c->costates + s] * (last[s] - saddle->point[s]);
    }
}

static void write_end(Newton *n) {
    const Conditions *c = n->c;
    const int first = n->track->first[n->track->elements];
    double *last = n->track->unknown + first;
    want_at_end(n, last, n->wanted);
    for (int s = 0; n->writes && s < c->costates; s++) {
        const double kept = last[s], nudge = 3e-7 * (fabs(kept) + 0.1 * c->scale[s]);
        last[s] += nudge;
        want_at_end(n, last, n->nudged);
        last[s] = kept;
        for (int r = c->costates; r < c->wishes; r++)
            n->jacobian[r * c->size + s] = (n->nudged[r] - n->wanted[r]) / nudge;
    }
    for (int r = c->costates; r < c->wishes; r++) {
        const double unit = n->size[first + r];
        for (int s = 0; n->writes && s < c->costates; s++)
            add(n, first + s, -n->jacobian[r * c->size + s], unit);
        if (n->writes)
            add(n, first + r, 1, unit);
        end_row(n, first + r, last[r] - n->wanted[r], unit);
    }
}

static void write_equations(Newton *n, bool derivatives) {
    const Track *track = n->track;
    n->writes = derivatives;
    for (int r = 0; r < n->c->costates; r++) {
        if (derivatives)
            add(n, r, 1, n->size[r]);
        end_row(n, r,
                track->unknown[r] - (r < n->c->model->states ? track->problem->initial[r] : 0),
                n->size[r]);
    }
    for (int e = 0; e < track->elements; e++)
        write_element(n, e);
    write_end(n);
}

/* Newton's step for the residual, with the last factors; returns its relative length. */
static double find_move(Newton *n, double *move) {
    const int order = n->track->order;
    double sum = 0;
    memcpy(move, n->residual, (size_t)order * sizeof(double));
    sparse_system_solve(n->system, move);
    for (int i = 0; i < order; i++) {
        move[i] *= n->size[i];
        const double relative = move[i] / (n->size[i] + fabs(n->before[i]));
        sum += relative * relative * (n->counts[i] ? 1 : 1e-4);
    }
    return sqrt(sum / order);
}

/* A step is taken if the one after it would be shorter. Returns that one's length, or NaN. */
static double take_step(Newton *n, double length) {
    Track *track = n->track;
    for (int halvings = 0; halvings < 5; halvings++) {
        for (int i = 0; i < track->order; i++)
            track->unknown[i] = n->before[i] - ldexp(n->move[i], -halvings);
        write_equations(n, false);
        const double next = find_move(n, n->next_move);
        if (next < length || next < 1e-11)
            return next;
    }
    return NAN;
}

static bool converge(Newton *n, double tolerance) {
    Track *track = n->track;
    const size_t bytes = (size_t)track->order * sizeof(double);
    double length = INFINITY, next = INFINITY;
    for (int factored = 0; !monitor_cancelled(track->problem->monitor);) {
        memcpy(n->before, track->unknown, bytes);
        if (next < 0.03 * length) { /* the old factors still serve */
            memcpy(n->move, n->next_move, bytes);
            length = next;
        } else {
            if (++factored > 10)
                return false;
            track->problem->iterations++;
            write_equations(n, true);
            if (!sparse_system_factor(n->system))
                return false;
            length = find_move(n, n->move);
        }
        track->residual = next = take_step(n, length);
        if (isnan(next) && length < 1e-9) { /* round-off allows no better */
            track->residual = length;
            return true;
        }
        if (!(next >= tolerance))
            return next < tolerance;
    }
    return false;
}

static bool converge_by_degrees(Newton *n) {
    Track *track = n->track;
    const size_t bytes = (size_t)track->order * sizeof(double);
    write_equations(n, false);
    memcpy(n->excused, n->residual, bytes);
    memcpy(n->reached, track->unknown, bytes);
    double left = 1, stride = 1;
    for (int tries = 0; tries < 24 && stride > left / 40; tries++) {
        n->share = fmax(0, left - stride);
        if (!converge(n, n->share > 0 ? 1e-5 : 1e-11)) {
            memcpy(track->unknown, n->reached, bytes);
            stride = fmin(stride, left) / 3;
            continue;
        }
        if (n->share == 0)
            return true;
        memcpy(n->reached, track->unknown, bytes);
        left = n->share;
        stride *= 1.5;
    }
    return false;
}

static void set_sizes(Newton *n) {
    const Track *track = n->track;
    const Conditions *c = n->c;
    for (int e = 0; e <= track->elements; e++) {
        const int end = e < track->elements ? track->first[e + 1] : track->order;
        for (int i = track->first[e]; i < end; i++) {
            const int offset = i - track->first[e],
                      r = offset < c->wishes ? offset : (offset - c->wishes) % c->size;
            n->size[i] = c->scale[r];
            n->counts[i] = r < c->values || r >= c->wishes;
        }
    }
}

bool track_solve(Track *track, bool from_afar) {
    Pool pool = {0};
    Newton n = {track, track->problem->conditions, sparse_system_create(track->order)};
    double **vectors[] = {&n.size,   &n.residual, &n.excused, &n.move,  &n.next_move,
                          &n.before, &n.reached,  &n.wanted,  &n.nudged};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = pool_doubles(&pool, (size_t)track->order);
    n.jacobian = pool_doubles(&pool, MAX_NODES * (size_t)n.c->size * (size_t)n.c->size);
    n.counts = pool_take(&pool, (size_t)track->order, sizeof(bool));
    const bool ready = n.system && !pool.failed;
    track->problem->starved |= !ready;
    if (ready)
        set_sizes(&n);
    const bool solved = ready && (from_afar ? converge_by_degrees(&n) : converge(&n, 1e-12));
    sparse_system_destroy(n.system);
    pool_finish(&pool);
    return solved;
}
