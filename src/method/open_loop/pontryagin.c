/* Open-loop play in any game without chance: a path into each saddle, or to the end, and the best
 * of those. */
#include <math.h>
#include <string.h>

#include "method/method.h"
#include "method/open_loop/jacobi.h"
#include "method/open_loop/open_loop.h"
#include "method/open_loop/steering.h"
#include "method/open_loop/timeline.h"

enum { KNOTS_PER_ELEMENT = 24 };
/* Of second derivatives by differences, with room to spare. */
static const double LEAST_ERROR = 1e-8;

static int knots_in(const Element *element) {
    return element->step > 0 ? (int)fmin(round(element->length / element->step), KNOTS_PER_ELEMENT)
                             : KNOTS_PER_ELEMENT;
}

static void set_knot(Conditions *c, Rules *schedule, int knot, double time, const double *point) {
    const Model *model = c->model;
    schedule->time[knot] = time;
    conditions_load(c, time, point);
    lanes_store(model->controls, c->at.u, 1, schedule->control + knot * model->controls, 1);
    memcpy(schedule->state + knot * model->states, point, (size_t)model->states * sizeof(double));
    memcpy(schedule->worth + knot * model->players, point + c->values,
           (size_t)model->players * sizeof(double));
}

static Rules *write_schedule(const Track *track) {
    Conditions *c = track->problem->conditions;
    const Model *model = c->model;
    const Saddle *saddle = track->problem->saddle;
    const int last = track->elements - 1, m = model->controls;
    int knots = 0;
    for (int e = 0; e <= last; e++)
        knots += knots_in(&track->element[e]);
    Rules *schedule = rules_planned(model, c->step, knots + 1);
    if (!schedule)
        return NULL;
    for (int e = 0, knot = 0; e <= last; e++) {
        const Element *element = &track->element[e];
        for (int j = 0; j < knots_in(element); j++) {
            const double offset = element->length * j / knots_in(element);
            const double time =
                element->start + (c->step > 0 ? c->step * round(offset / c->step) : offset);
            track_sample(track, e, time, c->moved);
            set_knot(c, schedule, knot++, time, c->moved);
        }
    }
    const double end = track->element[last].start + track->element[last].length;
    track_sample(track, last, end, c->moved);
    set_knot(c, schedule, knots, end, saddle ? saddle->point : c->moved);
    if (!saddle && c->step > 0) /* nobody chooses at the end itself */
        memcpy(schedule->control + knots * m, schedule->control + (knots - 1) * m,
               (size_t)m * sizeof(double));
    memcpy(schedule->state, track->problem->initial, (size_t)model->states * sizeof(double));
    memcpy(schedule->rest, schedule->state + knots * model->states,
           (size_t)model->states * sizeof(double));
    schedule->indeterminate = saddle && saddle->indeterminate;
    return schedule;
}

/* How far the cubics between the knots are from the track, at its nodes. */
static double schedule_error(const Track *track, const Rules *schedule) {
    Conditions *c = track->problem->conditions;
    const int m = c->model->controls;
    double size[MAX_DIMS] = {0}, control[MAX_DIMS], error = 0;
    for (int e = 0; e < schedule->knots * m; e++)
        size[e % m] =
            fmax(size[e % m], fmax(fabs(schedule->control[e]), 0.01 * c->scale[c->wishes + e % m]));
    for (int e = 0; e < track->elements; e++) {
        for (int j = 0;
             j < track->element[e].nodes && knots_in(&track->element[e]) == KNOTS_PER_ELEMENT;
             j++) {
            conditions_load(c, track->element[e].time[j], track_node(track, e, j));
            schedule_sample(schedule, schedule->control, m, track->element[e].time[j], control);
            for (int u = 0; u < m; u++)
                error = fmax(error, fabs(control[u] - c->at.u[u][0]) / size[u]);
        }
    }
    return error;
}

/* A control held at a bound that moves with the state, or -1. */
static int held_at_moving_bound(Conditions *c, double time, const double *point) {
    const Model *model = c->model;
    double control[MAX_DIMS];
    conditions_load(c, time, point);
    lanes_store(model->controls, c->at.u, 1, control, 1);
    memcpy(c->moved, point, (size_t)c->size * sizeof(double));
    for (int k = 0; k < model->states; k++) {
        c->moved[k] += 1e-6 * c->scale[k];
        conditions_load(c, time, c->moved);
        c->moved[k] = point[k];
        for (int u = 0; u < model->controls; u++)
            if (control[u] != point[c->wishes + u] && control[u] != c->at.u[u][0])
                return u;
    }
    return -1;
}

static void check_point(Conditions *c, double time, const double *point, double *workspace,
                        Attempt *attempt) {
    const Model *model = c->model;
    const NumberText when = number_fit(time, 5);
    for (int k = 0; k < model->states; k++) {
        const double slack = 1e-7 * c->scale[k];
        if ((model->wall_below[k] && point[k] < model->box.lower[k] - slack) ||
            (model->wall_above[k] && point[k] > model->box.upper[k] + slack))
            attempt_end(attempt, OUTCOME_LEFT_BOX,
                        "the open-loop path of %s goes through its wall at t = %s, and open loop "
                        "cannot stop at one; use concept feedback, or give the state wall: none",
                        model->state_name[k], when.text);
    }
    const int held = attempt->outcome ? -1 : held_at_moving_bound(c, time, point);
    if (held >= 0)
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "at t = %s %s is held at a bound that depends on the state, so its path is no "
                    "commitment; make the control a share of that bound, or use concept feedback",
                    when.text, model->control_name[held]);
    const int minimiser =
        attempt->outcome || !workspace ? -1 : conditions_find_minimiser(c, time, point, workspace);
    if (minimiser >= 0)
        attempt_end(attempt, OUTCOME_NO_MAXIMUM,
                    "%s is at no strict maximum on the open-loop path at t = %s; %s",
                    payoff_name(model, minimiser).text, when.text,
                    advice_for_maximum(model, minimiser, point, "use concept feedback").text);
}

static void check_track(const Track *track, Attempt *attempt) {
    Conditions *c = track->problem->conditions;
    Pool pool = {0};
    double *workspace = pool_doubles(&pool, (size_t)c->size * ((size_t)c->size + 1));
    attempt_starved(attempt, pool.failed);
    for (int e = 0; e < track->elements; e++)
        for (int j = 0; !attempt->outcome && j < track->element[e].nodes; j++)
            check_point(c, track->element[e].time[j], track_node(track, e, j), j ? NULL : workspace,
                        attempt);
    const bool doubted = !attempt->outcome && model_has_end(c->model) && !c->model->holds_stocks;
    const int gainer = doubted ? jacobi_find_gainer(track) : -1;
    if (gainer >= 0)
        attempt_end(
            attempt, OUTCOME_NO_MAXIMUM,
            "the open-loop path that was found is no maximum for %s, whose payoff curves upwards "
            "in the states; shorten parameters.end_time, or make its controls dearer",
            c->model->party_name[gainer]);
    pool_finish(&pool);
}

/* The leader would pick its own best; among equals, the sum decides. */
static double merit(const Conditions *c, const double *welfare) {
    double sum = 0;
    for (int i = 0; i < c->model->players; i++)
        sum += c->leader < 0 || i == c->leader ? welfare[i] : 0;
    return sum;
}

typedef struct {
    TrackProblem problem;
    double start;
    int count;
    Course course[MAX_COURSES]; /* the best first */
    Attempt *best, refused;
} Choice;

static bool is_known(const Choice *choice, const Course *course) {
    const Model *model = choice->problem.conditions->model;
    for (int i = 0; i < choice->count; i++) {
        double gap = 0;
        for (int k = 0; k < model->states; k++)
            gap = fmax(gap,
                       fabs(course->rest[k] - choice->course[i].rest[k]) / model->state_scale[k]);
        for (int u = 0; u < model->controls; u++)
            gap = fmax(gap, fabs(course->control[u] - choice->course[i].control[u]) /
                                model->control_scale[u]);
        if (gap < 1e-4)
            return true;
    }
    return false;
}

/* Takes over the schedule. */
static void rank(Choice *choice, Rules *schedule, double error, double residual) {
    const Conditions *c = choice->problem.conditions;
    Course course = {.error = fmax(error, LEAST_ERROR)};
    memcpy(course.rest, schedule->rest, sizeof course.rest);
    memcpy(course.control, schedule->control, (size_t)c->model->controls * sizeof(double));
    memcpy(course.welfare, schedule->worth, (size_t)c->model->players * sizeof(double));
    if (choice->count == MAX_COURSES || is_known(choice, &course)) {
        rules_destroy(schedule);
        return;
    }
    int place = choice->count++;
    for (; place > 0 && merit(c, choice->course[place - 1].welfare) < merit(c, course.welfare);
         place--)
        choice->course[place] = choice->course[place - 1];
    choice->course[place] = course;
    rules_destroy(place ? schedule : choice->best->rules);
    if (place)
        return;
    choice->best->rules = schedule;
    choice->best->error = course.error;
    for (int i = 0; i < c->model->players; i++)
        choice->best->residual[i] = residual;
}

static void try_from(Choice *choice, const double *point) {
    Track track;
    double error = 0;
    if (timeline_solve(&choice->problem, choice->start, point, &track, &error)) {
        Attempt own = {0};
        check_track(&track, &own);
        Rules *schedule = own.outcome ? NULL : write_schedule(&track);
        if (schedule)
            rank(choice, schedule, fmax(error, schedule_error(&track, schedule)), track.residual);
        else if (own.outcome)
            choice->refused = own;
        else
            choice->problem.starved = true;
    }
    pool_finish(&track.pool);
}

static void explain_failure(const Choice *choice, Attempt *attempt) {
    const Model *model = choice->problem.conditions->model;
    if (choice->refused.outcome)
        attempt_end(attempt, choice->refused.outcome, "%s", choice->refused.message);
    else if (model_has_end(model))
        attempt_end(
            attempt, OUTCOME_DIVERGED, "no open-loop path to the end was found; %s",
            advice_for_maximum(model, -1, choice->problem.initial, "use concept feedback").text);
    else if (choice->problem.saddle)
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "no open-loop path was found from this state to a steady state; start nearer "
                    "to %s = %s, or use concept feedback",
                    model->state_name[0], number_fit(choice->problem.saddle->point[0], 6).text);
    else
        attempt_end(
            attempt, OUTCOME_DIVERGED,
            "no steady state was found that open-loop paths run into, as happens when a stock "
            "runs out or grows for ever; set parameters.end_time, or use concept feedback");
}

static void search(Choice *choice, Pool *pool) {
    Conditions *c = choice->problem.conditions;
    const Model *model = c->model;
    const bool ends = model_has_end(model), unique = model->quadratic_values || model->holds_stocks;
    Saddle saddle[MAX_COURSES];
    double *point = pool_doubles(pool, (size_t)c->size);
    if (ends && point) {
        conditions_guess(c, choice->start, choice->problem.initial, point);
        try_from(choice, point);
    }
    /* With an end, a steady state is one more first guess. */
    const int saddles = model->discount > 0 && !(unique && choice->count)
                            ? saddles_find(c, choice->problem.initial, saddle, pool)
                            : 0;
    for (int i = 0; i < saddles; i++) {
        choice->problem.saddle = ends ? NULL : &saddle[i];
        try_from(choice, saddle[i].point);
    }
    Attempt *attempt = choice->best;
    attempt->iterations += choice->problem.iterations;
    if (!attempt_starved(attempt, pool->failed || choice->problem.starved) &&
        !attempt_cancelled(attempt, choice->problem.monitor) && !choice->count)
        explain_failure(choice, attempt);
    choice->problem.saddle = NULL;
}

static void solve(const Problem *problem, double step, const Rules *given, Attempt *attempt) {
    Pool pool = {0};
    Conditions conditions;
    conditions_init(&conditions, problem->deciders, step, given, &pool);
    Choice choice = {{&conditions, problem->initial, .monitor = problem->monitor},
                     problem->time,
                     .best = attempt};
    if (!attempt_starved(attempt, pool.failed))
        search(&choice, &pool);
    if (!attempt->outcome) {
        attempt->rules->courses = choice.count;
        memcpy(attempt->rules->course, choice.course, sizeof choice.course);
        attempt_starved(attempt, !steering_attach(&conditions, attempt->rules));
    }
    pool_finish(&pool);
}

void open_loop_respond(const Model *model, const Rules *given, const double *initial,
                       const Monitor *monitor, Attempt *attempt) {
    solve(&(Problem){model, model, initial, .monitor = monitor}, given->step, given, attempt);
    if (!attempt->outcome)
        schedule_commit(attempt->rules);
}

bool open_loop_is_general(const Model *model, bool has_leader) {
    return has_leader || !model->ops->expand || model_has_end(model) ||
           !model_shares_discount(model);
}

static void run(const Problem *problem, Plan *plan, Attempt *attempt) {
    solve(problem, plan->step, NULL, attempt);
}

static bool serves(const Concept *concept) {
    return concept->commits;
}

static const char *objection(const Model *model, const Plan *plan) {
    (void)plan;
    if (model_has_chance(model))
        return "cannot take noise, shocks or regimes; use feedback, or remove them";
    if (model->discount == 0 && !model_has_end(model))
        return "needs a discount or an end; set parameters.discount above 0, or "
               "parameters.end_time";
    if (conditions_size(model, model->leader >= 0) > MOST_CONDITIONS)
        return "needs a costate for each player and state, and this game has too many: the limit "
               "is about 12 of each, or 9 with a leader; use fewer, or concept feedback";
    return NULL;
}

const Method PONTRYAGIN_METHOD = {.name = "boundary-value",
                                  .serves = serves,
                                  .objection = objection,
                                  .general_open_loop = true,
                                  .sources = TIME_GRID_SOURCES,
                                  .run = run};
