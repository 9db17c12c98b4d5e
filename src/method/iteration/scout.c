#include "method/iteration/scout.h"

#include "base/text.h"
#include "method/collocation/starts.h"
#include "method/faces.h"
#include "method/guided.h"
#include "method/method.h"
#include "simulate/orbit.h"

/* Where a control has no bound, sets the plan's range well beyond what the rules choose on the box.
 * False when out of memory. */
static bool range_around(const Rules *rules, Plan *plan) {
    const Model *model = rules->model;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, model, rules, &pool);
    const bool allocated = !pool.failed;
    if (allocated) {
        box_sample(&plan->box, 0, flow.at.x);
        flow_evaluate(&flow);
    }
    for (int c = 0; allocated && c < model->controls; c++) {
        double least = INFINITY, most = -INFINITY;
        for (int j = 0; j < LANES; j++) {
            least = fmin(least, flow.at.u[c][j]);
            most = fmax(most, flow.at.u[c][j]);
        }
        const double margin = fmax(most - least, 0.1 * model->control_scale[c]);
        plan->control_min[c] = model->has_min[c] ? -INFINITY : least - margin;
        plan->control_max[c] = model->has_max[c] ? INFINITY : most + margin;
    }
    pool_finish(&pool);
    return allocated;
}

static void scout(const Inquiry *inquiry, Trial *trial) {
    const Model *model = inquiry->deciders;
    Plan *plan = &trial->plan;
    const Monitor silent = monitor_silent(inquiry->monitor);
    Trial found = {.plan = {plan->asked, plan->concept, plan->method->scout, plan->step, 1e-7,
                            .box = plan->box}};
    bool open = false;
    for (int c = 0; c < model->controls; c++) {
        plan->control_min[c] = -INFINITY;
        plan->control_max[c] = INFINITY;
        open |= !model->has_min[c] || !model->has_max[c];
    }
    found.plan.method->first_grid(model, &found.plan);
    found.plan.method->cost(model, &found.plan);
    starts_scout(&(Inquiry){inquiry->model, model, &silent, &(Effort){0}}, &found);
    if (found.attempt.rules && !found.attempt.outcome) {
        attempt_starved(&trial->attempt, !range_around(found.attempt.rules, plan));
        plan_limit_degrees(model, plan, found.plan.degree);
        trial->leaks = found.leaks;
    } else if (open && found.attempt.outcome == OUTCOME_DIVERGED) {
        attempt_end(&trial->attempt, OUTCOME_DIVERGED,
                    "method %s needs a range for each control, and none could be found; give every "
                    "control a min and a max, or use method auto",
                    plan->method->name);
    } else if (open || !worth_retrying(&found.attempt)) {
        attempt_end(&trial->attempt, found.attempt.outcome, "%s", found.attempt.message);
    }
    rules_destroy(found.attempt.rules);
}

void scout_and_sweep(const Inquiry *inquiry, Trial *trial) {
    trial->plan.box = inquiry->deciders->box;
    if (inquiry->deciders->ops->expand) {
        guided_begin(inquiry, trial);
        return;
    }
    scout(inquiry, trial);
    if (!trial->attempt.outcome)
        trial_run(inquiry, &(Ladder){0}, trial);
    if (!trial->attempt.outcome)
        residuals_audit(trial->attempt.rules, &trial->attempt);
    if (trial->attempt.outcome == OUTCOME_NO_MAXIMUM)
        text_append(trial->attempt.message, sizeof trial->attempt.message,
                    "; method %s tries each control's whole range, so method auto may do better",
                    trial->plan.method->name);
}
