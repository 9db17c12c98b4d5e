/* The box, the ladder and the degree for a pollution game. */
#include <math.h>
#include <string.h>

#include "method/exact/guide.h"
#include "simulate/flow.h"
#include "solve/trial.h"

enum { MAX_ENLARGEMENTS = 5 };

/* Where the drift points out of the box, the equations lack a boundary condition. */
static bool enlarge_leaky_faces(const Guide *guide, const Rules *rules, Box *box) {
    const Model *model = rules->model;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, model, rules, &pool);
    bool enlarged = false;
    const Box old = *box;
    for (int k = 0; !pool.failed && k < model->states; k++) {
        if (!isnan(model->game->setting[SETTING_STOCK_MAX][k]))
            continue;
        box_sample(&old, 0, flow.at.x);
        for (int s = 0; s < model->states; s++)
            flow.at.x[s][0] = old.upper[s];
        lanes_load(1, &old.upper[k], 0, 1, &flow.at.x[k]);
        flow_evaluate(&flow);
        const double margin = fmax(old.upper[k] - guide->rest[k], 1e-3 * old.upper[k]);
        for (int j = 0; j < LANES; j++)
            if (flow.at.rate[k][j] > 0.05 * model->pace * margin)
                box->upper[k] =
                    old.upper[k] + clamp(4 * margin, 0.02 * old.upper[k], 0.5 * old.upper[k]);
        enlarged |= box->upper[k] > old.upper[k];
    }
    pool_finish(&pool);
    if (enlarged)
        guide_close_box(guide, model, box);
    return enlarged;
}

static void build_ladder(Search *search, const Guide *guide) {
    if (guide->rules && !guide->kinked)
        search->rung[search->rungs++] = (Rung){START_RULES, guide->rules, false, 0};
    for (int nu = 0; nu <= 16; nu = max_int(1, 4 * nu))
        search->rung[search->rungs++] = (Rung){START_ZERO, NULL, true, nu};
    search->keeps_damping = guide->kinked;
}

static void try_grids(Search *search, const Guide *guide, Trial *best) {
    const Game *game = search->problem->model->game;
    Plan plan = best->plan;
    trial_run(search, search->problem->warm, best);
    while (worth_retrying(&best->attempt) && !method_iterates_values(plan.method) &&
           plan_coarsen(game, &plan))
        trial_challenge(search, best, &plan, true);
    for (int round = 0; round < MAX_ENLARGEMENTS && !best->attempt.outcome; round++)
        if (!enlarge_leaky_faces(guide, best->attempt.rules, &plan.box) ||
            !trial_challenge(search, best, &plan, true))
            break;
    /* Only a smooth solution repays a higher degree. */
    plan = best->plan;
    for (double before = 1e-2; !best->attempt.outcome && !guide->kinked &&
                               best->off_grid.worst > fmax(plan.tolerance, 1e-8) &&
                               best->off_grid.worst < before / 5 && plan_refine(game, &plan);) {
        before = best->off_grid.worst;
        if (!trial_challenge(search, best, &plan, false))
            break;
    }
}

void search_pollution(Search *search, Trial *best) {
    const GridProblem *problem = search->problem;
    const Model *model = problem->model;
    Guide guide;
    guide_make(&guide, model, best->plan.step, problem->monitor, &best->attempt);
    best->plan.box = guide_box(&guide, model, problem->reach);
    for (int c = 0; c < model->controls; c++) {
        const double given = model->game->setting[SETTING_EMISSION_MAX][c];
        best->plan.control_max[c] = isnan(given) ? 1.5 * model->control_scale[c] : given;
    }
    build_ladder(search, &guide);
    if (!best->attempt.outcome)
        try_grids(search, &guide, best);
    best->attempt.has_exact_rest = model->linear_quadratic && guide.rules && !guide.kinked;
    memcpy(best->attempt.exact_rest, guide.rest, sizeof guide.rest);
    guide_finish(&guide);
}
