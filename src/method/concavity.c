#include "method/concavity.h"

#include "method/layout.h"

enum { CHORDS = LANES / 3 };

static bool is_concave(Stage *stage, const Box *box, const Lanes *slope, int round) {
    const Model *model = stage->at.model;
    const Lanes zero = {0};
    Lanes hamiltonian;
    box_sample(box, round * LANES, stage->at.x);
    for (int k = 0; k < model->states; k++) {
        for (int j = 0; j < CHORDS; j++)
            stage->at.x[k][2 * CHORDS + j] = (stage->at.x[k][j] + stage->at.x[k][CHORDS + j]) / 2;
        lanes_load(1, slope[k], 0, 1, &stage->slope[k]);
    }
    stage_guess(stage);
    stage_solve_given_slope(stage);
    stage_residual(stage, 0, zero, hamiltonian);
    for (int j = 0; j < CHORDS; j++) {
        const double ends = (hamiltonian[j] + hamiltonian[CHORDS + j]) / 2;
        if (!(hamiltonian[2 * CHORDS + j] >= ends - 1e-9 * (fabs(ends) + model->payoff_scale[0])))
            return false;
    }
    return stage->unsolved < 0;
}

bool path_is_surely_optimal(Flow *flow, const Orbit *orbit) {
    enum { MOMENTS = 4 };
    const Rules *rules = flow->policy.rules;
    const Model *model = rules->model;
    const Faces all = faces_all(model->states);
    Box box = rules->space->box;
    layout_widen(model, &all, 0.5, &box);
    Pool pool = {0};
    Stage stage;
    stage_init(&stage, model, rules->space, 0, &pool);
    bool concave = !pool.failed;
    for (int m = 0; concave && m < MOMENTS; m++) {
        const int sample = (orbit->count - 1) * m * m / ((MOMENTS - 1) * (MOMENTS - 1));
        flow_evaluate_at(flow, 0, orbit->state + sample * model->states);
        concave = is_concave(&stage, &box, flow->policy.stage.slope, m);
    }
    pool_finish(&pool);
    return concave;
}
