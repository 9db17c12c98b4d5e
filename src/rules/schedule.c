/* Controls as paths in time. */
#include <math.h>

#include "rules/rules.h"

static int knot_before(const Rules *rules, double time) {
    int low = 0, high = rules->knots - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(rules->time[middle] <= time ? &low : &high) = middle;
    }
    return low;
}

/* The cubic through the four nearest knots. */
void schedule_sample(const Rules *schedule, const double *table, int columns, double time,
                     double *out) {
    const int span = min_int(4, schedule->knots);
    const double *knot = schedule->time;
    time = fmin(time, knot[schedule->knots - 1]);
    const int first = clamp_int(knot_before(schedule, time) - 1, 0, schedule->knots - span);
    for (int c = 0; c < columns; c++)
        out[c] = 0;
    for (int a = first; a < first + span; a++) {
        double weight = 1;
        for (int b = first; b < first + span; b++)
            weight *= a == b ? 1 : (time - knot[b]) / (knot[a] - knot[b]);
        for (int c = 0; c < columns; c++)
            out[c] += weight * table[a * columns + c];
    }
}

static void steer(const Rules *rules, double time, int lane, const Lanes *x, Lanes *u) {
    const int n = rules->model->states, m = rules->model->controls;
    const double *gain = rules->steering + knot_before(rules, time) * m * n;
    double planned[MAX_DIMS];
    schedule_sample(rules, rules->state, n, time, planned);
    for (int c = 0; c < m; c++)
        for (int k = 0; k < n; k++)
            u[c][lane] += gain[c * n + k] * (x[k][lane] - planned[k]);
}

static void controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    const Rules *rules = policy->rules;
    const int m = rules->model->controls;
    for (int j = 0; j < count; j++) {
        const int low = knot_before(rules, time[j]), high = min_int(low + 1, rules->knots - 1);
        double planned[MAX_DIMS];
        schedule_sample(rules, rules->control, m, time[j], planned);
        for (int c = 0; c < m; c++) {
            const bool idle = rules->control[low * m + c] + rules->control[high * m + c] == 0;
            u[c][j] = !rules->model->holds_stocks ? planned[c] : idle ? 0 : fmax(planned[c], 0);
        }
        if (rules->steering && x)
            steer(rules, time[j], j, x, u);
    }
}

/* From the state and time at which the plan begins, and no other. */
static void value(Policy *policy, int player, int count, const Lanes *x, double *out) {
    (void)x;
    for (int j = 0; j < count; j++)
        out[j] = policy->rules->worth[player];
}

static const RulesOps SCHEDULE_OPS = {.controls = controls, .value = value, .follows_time = true};

Rules *rules_schedule(const Model *model, double step, int knots) {
    Rules *rules = rules_allocate(&SCHEDULE_OPS, model, step);
    if (!rules)
        return NULL;
    rules->knots = knots;
    rules->time = pool_doubles(&rules->pool, (size_t)knots);
    rules->control = pool_doubles(&rules->pool, (size_t)knots * (size_t)model->controls);
    return rules_checked(rules);
}

Rules *rules_planned(const Model *model, double step, int knots) {
    Rules *rules = rules_schedule(model, step, knots);
    if (!rules)
        return NULL;
    rules->valued = model->players;
    rules->state = pool_doubles(&rules->pool, (size_t)knots * (size_t)model->states);
    rules->worth = pool_doubles(&rules->pool, (size_t)knots * (size_t)model->players);
    rules->course = pool_take(&rules->pool, MAX_COURSES, sizeof(Course));
    return rules_checked(rules);
}

void schedule_commit(Rules *schedule) {
    schedule->steering = NULL;
    schedule->valued = 0;
}
