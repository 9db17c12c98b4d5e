#include "solve/exposure.h"

#include "method/grid/appraise.h"

/* By the number of states: a wider box costs accuracy of its own. */
static const double HARMLESS[MAX_LATTICE_DIMS] = {1e-4, 2e-3, 1e-2};

double exposure_of(const Inquiry *inquiry, const Rules *rules, Leaks *felt) {
    const int states = rules->model->states;
    if (!model_has_chance(rules->model))
        return 0;
    Rules *exposure = appraise_exposure(rules, inquiry->grid.monitor);
    if (!exposure)
        return 1;
    Pool pool = {0};
    Policy policy;
    policy_init(&policy, exposure, &pool);
    double worst = pool.failed;
    for (int p = -1; !pool.failed && p < inquiry->point_count; p++) {
        Lanes x[MAX_DIMS], share;
        double sum = 0;
        lanes_load(states, p < 0 ? rules->model->initial : inquiry->points[p].state, 1, 1, x);
        for (int j = 0; p == 0 && j < LANES; j++) {
            policy.time[j] = inquiry->time;
            policy.regime[j] = inquiry->regime;
        }
        for (int face = 0; face < 2 * states; face++) {
            policy_value(&policy, face, 1, x, share);
            sum += fabs(share[0]);
            if (felt && fabs(share[0]) > HARMLESS[states - 1])
                felt->any = (face % 2 ? felt->upper : felt->lower)[face / 2] = true;
        }
        worst = worse(worst, sum);
    }
    pool_finish(&pool);
    rules_destroy(exposure);
    return fmin(worst, 1);
}
