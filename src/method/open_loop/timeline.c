#include "method/open_loop/timeline.h"

#include <math.h>

enum { MAX_ELEMENTS = 1200, MAX_UNKNOWNS = 60000 };
static const double TOLERANCE = 1e-7;

typedef struct {
    int elements;
    double step, edge[MAX_ELEMENTS + 1];
} Timeline;

/* With a step, edges fall on periods, and one that would repeat the last is dropped. */
static void add_edge(Timeline *line, double time) {
    time = line->step > 0 ? line->step * round(time / line->step) : time;
    if (line->elements < MAX_ELEMENTS && time > line->edge[line->elements] + line->step / 2)
        line->edge[++line->elements] = time;
}

/* Elements lengthen with the distance from the start, and from an end. */
static void grade(const TrackProblem *problem, double start, Timeline *line) {
    const Conditions *c = problem->conditions;
    const Model *model = c->model;
    const Saddle *saddle = problem->saddle;
    const double given = c->given ? c->given->time[c->given->knots - 1] : 0;
    const double end = saddle ? given + 30 / saddle->slowest : model->end_time;
    const double first = fmax(c->step, 0.5 / fmax(model->pace + model->stiffness,
                                                  saddle ? saddle->fastest : 3 / (end - start)));
    *line = (Timeline){0, c->step, {start}};
    for (double time = start; time < end;) {
        const double length =
            first + 0.5 * (saddle ? time - start : fmin(time - start, (end - time) / 1.5));
        time = time + 1.3 * length < end ? time + length : end;
        add_edge(line, time);
    }
}

static double size_on(const Track *track, int entry) {
    const Conditions *c = track->problem->conditions;
    /* A box that is too wide overstates a state's scale, and a value's by about its square. */
    double size = (entry >= c->values && entry < c->sways ? 1e-4 : 0.01) * c->scale[entry];
    for (int e = 0; e < track->elements; e++)
        size = fmax(size, fabs(track_node(track, e, 0)[entry]));
    return size;
}

/* A track's states, controls and values at a time, each over its size. */
enum { MAX_FIGURES = 3 * MAX_DIMS };
typedef struct {
    Conditions *c;
    int count;
    double size[MAX_FIGURES];
    double *point;
} Gauge;

static int entry_of(const Conditions *c, int figure) {
    return figure < c->model->states ? figure : c->values + figure - c->model->states;
}

static Gauge gauge_for(const Track *track) {
    Conditions *c = track->problem->conditions;
    Gauge gauge = {c, c->model->states + c->sways - c->values, .point = c->moved};
    for (int f = 0; f < gauge.count; f++)
        gauge.size[f] = size_on(track, entry_of(c, f));
    return gauge;
}

static double distance(const Gauge *gauge, double time, const Track *one, int in_one,
                       const Track *other, int in_other) {
    Conditions *c = gauge->c;
    double gap[MAX_FIGURES] = {0}, largest = 0;
    for (int side = 0; side < 2; side++) {
        track_sample(side ? other : one, side ? in_other : in_one, time, gauge->point);
        conditions_load(c, time, gauge->point);
        lanes_store(c->model->controls, c->at.u, 1, gauge->point + c->wishes, 1);
        for (int f = 0; f < gauge->count; f++)
            gap[f] = gauge->point[entry_of(c, f)] - gap[f];
    }
    for (int f = 0; f < gauge->count; f++)
        largest = worse(largest, fabs(gap[f]) / gauge->size[f]);
    return largest;
}

/* By how much the states and values would stray over an element if they missed their equations as
 * at this time. That shows a control that meets its bound, which the wish may pass smoothly. */
static double defect(const Gauge *gauge, const Track *track, int e, double time) {
    Conditions *c = gauge->c;
    const Element *element = &track->element[e];
    double next[MOST_CONDITIONS], change[MOST_CONDITIONS], weight[MAX_NODES], largest = 0;
    track_sample(track, e, time, gauge->point);
    track_sample(track, e, time + c->step, next);
    for (int r = c->costates; r < c->wishes; r++)
        gauge->point[r] = next[r];
    conditions_evaluate(c, time, gauge->point, change);
    element_interpolate(element, time, weight);
    for (int f = 0; f < c->model->states + c->model->players; f++) {
        double miss = change[entry_of(c, f)];
        for (int j = 0; j < element->nodes; j++)
            miss -= weight[j] *
                    track->change[track_node(track, e, j) - track->unknown + entry_of(c, f)];
        largest = worse(largest,
                        fabs(miss) * fmin(element->length, 10 / c->model->pace) / gauge->size[f]);
    }
    return largest / (4 * MAX_NODES);
}

/* Neighbours' controls disagree where they meet by about as much as they are wrong. */
static double roughness(const Gauge *gauge, const Track *track, int e) {
    const Element *element = &track->element[e];
    double jump = 0;
    if (element->exact)
        return 0;
    if (e > 0)
        jump = distance(gauge, element->start - element->step, track, e - 1, track, e);
    if (e + 1 < track->elements)
        jump = worse(jump, distance(gauge, element[1].start, track, e, track, e + 1));
    return fmax(jump,
                fmax(defect(gauge, track, e, element->start),
                     defect(gauge, track, e, element->start + element->length - element->step)));
}

/* Splits the rough elements, or every one. */
static void split(const Track *track, bool all, Timeline *line) {
    const Gauge gauge = gauge_for(track);
    *line = (Timeline){0, gauge.c->step, {track->element->start}};
    for (int e = 0; e < track->elements; e++) {
        const Element *element = &track->element[e];
        const double excess = all ? 2 * !element->exact : roughness(&gauge, track, e) / TOLERANCE;
        const int parts = excess > 300 ? 3 : excess > 1 ? 2 : 1;
        for (int p = 1; p <= parts; p++)
            add_edge(line, element->start + element->length * p / parts);
    }
}

static double gap_between(const Track *coarse, const Track *fine) {
    const Gauge gauge = gauge_for(fine);
    double gap = 0;
    for (int e = 0; e < fine->elements; e++) {
        const Element *element = &fine->element[e];
        const int parent = track_element_at(coarse, element->time[0]);
        const double times[] = {element->start, element->time[element->nodes / 2],
                                element->start + element->length - element->step};
        for (int i = 0; i < COUNT_OF(times); i++)
            gap = worse(gap, distance(&gauge, times[i], coarse, parent, fine, e));
    }
    return gap;
}

/* Replaces the track by one on the timeline, if that can be solved. */
static bool move_to(Track *track, const Timeline *line, double *gap) {
    Track next;
    const bool solved =
        track_init(&next, track->problem, line->elements, line->edge, track, NULL) &&
        track_solve(&next, false);
    if (solved && gap)
        *gap = gap_between(track, &next);
    pool_finish(solved ? &track->pool : &next.pool);
    if (solved)
        *track = next;
    return solved;
}

/* How far the path still is from its steady state at the far end. */
static double shortfall(const Track *track) {
    const Saddle *saddle = track->problem->saddle;
    const double *last = track->unknown + track->first[track->elements];
    double gap = 0;
    for (int r = 0; saddle && r < track->problem->conditions->costates; r++)
        gap = worse(gap, fabs(last[r] - saddle->point[r]) / size_on(track, r));
    return gap;
}

bool timeline_solve(TrackProblem *problem, double start, const double *point, Track *track,
                    double *error) {
    Timeline line;
    grade(problem, start, &line);
    if (!track_init(track, problem, line.elements, line.edge, NULL, point) ||
        !track_solve(track, true))
        return false;
    for (int round = 0; round < 12; round++) {
        split(track, false, &line);
        if (problem->saddle && shortfall(track) > TOLERANCE)
            add_edge(&line, line.edge[line.elements] + 10 / problem->saddle->slowest);
        const bool fits = line.elements <= MAX_ELEMENTS / 2 &&
                          line.elements * MAX_NODES * problem->conditions->size <= MAX_UNKNOWNS;
        if (line.elements == track->elements || !fits || !move_to(track, &line, NULL))
            break;
    }
    split(track, true, &line);
    *error = 0;
    if (line.elements > track->elements && !move_to(track, &line, error))
        return false;
    *error = worse(*error, fmax(shortfall(track), 10 * track->residual));
    return shortfall(track) < 1e-3;
}
