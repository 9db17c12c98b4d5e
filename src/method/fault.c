#include "method/fault.h"

static void report_orbit(const Model *model, const Plan *plan, const Orbit *orbit,
                         const Monitor *monitor, Attempt *attempt) {
    const NumberText time = number_fit(orbit->time[orbit->count - 1], 5);
    const char *name = model->state_name[min_int(orbit->culprit, model->states - 1)];
    const char *remedy = plan->asked.method ? "use method auto" : "use concept feedback";
    Lanes x[MAX_DIMS];
    switch (orbit->fault) {
    case ORBIT_SOUND:
        break;
    case ORBIT_CANCELLED:
        attempt_cancelled(attempt, monitor);
        break;
    case ORBIT_LEFT_BOX:
        attempt_end(attempt, OUTCOME_LEFT_BOX, "the path of %s leaves the box at t = %s; %s", name,
                    time.text, model->remedies->left_box);
        break;
    case ORBIT_NEGATIVE:
        attempt_end(attempt, OUTCOME_BOUND_BINDS,
                    "the exact solution does not hold: it would have %s %s from t = %s; %s",
                    model->control_name[orbit->culprit],
                    model->holds_stocks ? "emit a negative amount" : "go beyond its bound",
                    time.text, remedy);
        break;
    case ORBIT_THROUGH_WALL:
        attempt_end(attempt, plan->method->may_not_hold ? OUTCOME_BOUND_BINDS : OUTCOME_LEFT_BOX,
                    "the path of %s goes through its wall at t = %s, and method %s knows of no "
                    "walls; %s, or give the state wall: none",
                    name, time.text, plan->method->name,
                    plan->asked.method || plan->concept->commits ? remedy : "use method grid");
        break;
    case ORBIT_OVERSHOOT:
        attempt_end(attempt, OUTCOME_UNSTABLE_STEP,
                    "the step is unstable: it carries the stock of %s below zero at t = %s; use a "
                    "smaller solver.step",
                    name, time.text);
        break;
    case ORBIT_UNDEFINED:
        lanes_load(model->states, orbit->state + (orbit->count - 1) * model->states, 1, 1, x);
        attempt_without_maximum(attempt, model, x);
        break;
    }
}

/* Value iteration never saw a control beyond its range, so rules that go there are not its answer.
 */
static void check_control_range(const Model *model, const Plan *plan, const Orbit *orbit,
                                Attempt *attempt) {
    const int controls = model->controls;
    for (int e = 0; e < orbit->count * controls; e++) {
        const int c = e % controls;
        const double slack = 1e-6 * model->control_scale[c];
        if (orbit->control[e] > plan->control_max[c] + slack ||
            orbit->control[e] < plan->control_min[c] - slack) {
            attempt_end(attempt, OUTCOME_LEFT_BOX,
                        "the path leaves the box of controls: %s wants %s; %s",
                        model->control_name[c], number_fit(orbit->control[e], 6).text,
                        model->remedies->control_out_of_range);
            return;
        }
    }
}

void fault_report(const Model *model, const Plan *plan, const Orbit *orbit, const Monitor *monitor,
                  Attempt *attempt) {
    report_orbit(model, plan, orbit, monitor, attempt);
    if (!attempt->outcome && plan->method->sweeps)
        check_control_range(model, plan, orbit, attempt);
}

bool step_is_stable(const Model *model, double step, Attempt *attempt) {
    if (!model->ops->expand || step == 0)
        return true;
    LinearQuadratic game;
    double fastest = 0, slowest = 0;
    model->ops->expand(model, model->state_scale, &game);
    for (int r = 0; r < model->states; r++)
        fastest = fmax(fastest, -game.drift[r * (model->states + 1)]);
    const double limit =
        step * fastest <= 1 ? INFINITY : euler_stable_step(model->states, game.drift, &slowest);
    if (step < limit)
        return true;
    attempt_end(attempt, OUTCOME_UNSTABLE_STEP,
                "the step %s is unstable for borders and decay this strong; set solver.step below "
                "%s, and well below for a smooth path",
                number_fit(step, 8).text, number_fit(limit, 6).text);
    return false;
}
