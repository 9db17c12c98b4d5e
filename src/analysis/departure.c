#include "analysis/departure.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/baseline.h"

/* At the end of the orbit that the flow has just traced. */
static bool payoffs_vanish(const Flow *flow) {
    for (int i = 0; i < flow->at.model->players; i++)
        if (!(fabs(flow->at.payoff[i][0]) <= 1e-9 * flow->at.model->payoff_scale[i]))
            return false;
    return true;
}

static void follow(Baseline *baseline, const Monitor *monitor, DepartureResult *result) {
    const Solution *solution = result->solution;
    const Departure departure = result->departure;
    const Model *model = solution->model;
    Flow *flow = &baseline->undisturbed.flow;
    Orbit *orbit = &baseline->undisturbed.orbit;
    for (int i = 0; i < model->players; i++)
        result->change[i] = -orbit->welfare[i];
    for (int c = 0; c < model->controls; c++) {
        if (model->owner[c] != departure.player)
            continue;
        const double offset = departure.shift * model->control_scale[c];
        flow->factor[c] = departure.factor;
        lanes_load(1, &offset, 0, 1, &flow->offset[c]);
    }
    if (departure.factor != 1 || departure.shift != 0)
        orbit_trace(orbit, flow, model->initial, true, monitor);
    if (attempt_cancelled(&result->attempt, monitor))
        return;
    if (orbit->fault && !flow->policy.rules->space && !model->holds_stocks) {
        attempt_end(&result->attempt, OUTCOME_DIVERGED,
                    "this deviation lets the state explode; deviate less");
        return;
    }
    if (orbit->fault) {
        attempt_end(
            &result->attempt, OUTCOME_LEFT_BOX,
            "this deviation leaves the box, where the rules are unknown; deviate less, or %s",
            model->remedies->deviation_left_box);
        return;
    }
    if (model->discount == 0 && !payoffs_vanish(flow)) {
        attempt_end(&result->attempt, OUTCOME_DIVERGED,
                    "after this deviation the payoffs never die away, so without discounting they "
                    "have no sum; set parameters.discount above 0");
        return;
    }
    for (int i = 0; i < model->players; i++) {
        result->change[i] += orbit->welfare[i];
        result->welfare[i] = solution->welfare[i] + result->change[i];
    }
    path_simulate(&result->path, solution->path_asked, flow, orbit, monitor, &result->pool,
                  &result->attempt);
}

DepartureResult *departure_follow(Solution *solution, Departure departure, const Monitor *monitor,
                                  Error *error) {
    Baseline baseline;
    DepartureResult *result =
        baseline_init(&baseline, solution, monitor) ? calloc(1, sizeof *result) : NULL;
    if (result) {
        *result = (DepartureResult){solution_retain(solution), departure};
        follow(&baseline, monitor, result);
    }
    baseline_finish(&baseline);
    if (result && result->attempt.outcome != OUTCOME_NO_MEMORY)
        return result;
    departure_destroy(result);
    fail_memory(error);
    return NULL;
}

void departure_destroy(DepartureResult *result) {
    if (!result)
        return;
    solution_release(result->solution);
    pool_finish(&result->pool);
    free(result);
}
