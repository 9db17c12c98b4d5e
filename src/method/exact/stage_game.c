#include "method/exact/stage_game.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"

/* A curvature below this share of its terms is round-off. */
static const double FLAT = 1e-13;

void stage_game_init(StageGame *stage, const Model *model, Pool *pool) {
    const size_t m = (size_t)model->controls, width = (size_t)model->states + 1 + m;
    *stage = (StageGame){.model = model,
                         .own = pool_doubles(pool, m * width),
                         .slopes = pool_doubles(pool, m * m),
                         .unbounded = -1,
                         .work = {pool_doubles(pool, m * m), pool_doubles(pool, m * m)}};
    if (model->leader >= 0) {
        stage->leader = pool_doubles(pool, m * width);
        stage->reaction = pool_doubles(pool, m * m);
    }
}

/* Eliminates within the own controls of the leader, or of each other player: every pivot must be
 * clearly negative. */
static bool is_concave(StageGame *stage, bool leading, const double *curvature) {
    const Model *model = stage->model;
    const int m = model->controls;
    double *work = stage->work[0];
    memcpy(work, curvature, (size_t)m * (size_t)m * sizeof(double));
    for (int c = 0; c < m; c++) {
        if ((model->owner[c] == model->leader) != leading)
            continue;
        if (!(work[c * m + c] < -FLAT * fabs(curvature[c * m + c]))) {
            stage->unbounded = c;
            return false;
        }
        for (int r = c + 1; r < m; r++)
            for (int s = c + 1; model->owner[r] == model->owner[c] && s < m; s++)
                work[r * m + s] -= work[r * m + c] * work[c * m + s] / work[c * m + c];
    }
    return true;
}

bool stage_game_reaction(const Model *model, const double *slopes, double *work, double *reaction) {
    const int m = model->controls;
    for (int c = 0; c < m; c++)
        for (int s = 0; s < m; s++)
            work[c * m + s] = model->owner[c] == model->leader ? c == s : slopes[c * m + s];
    return linear_invert(m, work, reaction);
}

void stage_game_lead(const Model *model, const double *reaction, int width, const double *leader,
                     double *own) {
    const int m = model->controls;
    for (int l = 0; l < m; l++) {
        if (model->owner[l] != model->leader)
            continue;
        double *row = own + l * width;
        memset(row, 0, (size_t)width * sizeof(double));
        for (int c = 0; c < m; c++)
            kernels()->combine((size_t)width, 1, row, reaction[c * m + l], leader + c * width, row);
    }
}

static void take_slopes(StageGame *stage) {
    const int m = stage->model->controls, order = stage->model->states + 1;
    for (int c = 0; c < m; c++)
        memcpy(stage->slopes + c * m, stage->own + c * (order + m) + order,
               (size_t)m * sizeof(double));
}

/* The size of the terms that add up to the leader's curvature in one of its controls. */
static double curvature_terms(const StageGame *stage, int control) {
    const int m = stage->model->controls, order = stage->model->states + 1;
    const double *along = stage->reaction + control;
    double terms = 0;
    for (int c = 0; c < m; c++)
        for (int s = 0; s < m; s++)
            terms += fabs(along[c * m] * stage->leader[c * (order + m) + order + s] * along[s * m]);
    return terms;
}

/* The leader's objective has to be concave along the followers' answers, and only there. */
static bool move_first(StageGame *stage) {
    const Model *model = stage->model;
    const int m = model->controls;
    double *curvature = stage->work[1];
    if (!stage_game_reaction(model, stage->slopes, stage->work[0], stage->reaction))
        return false;
    stage_game_lead(model, stage->reaction, model->states + 1 + m, stage->leader, stage->own);
    take_slopes(stage);
    linear_multiply(m, m, m, stage->slopes, stage->reaction, curvature);
    for (int c = 0; c < m; c++)
        if (model->owner[c] == model->leader &&
            fabs(curvature[c * m + c]) < FLAT * curvature_terms(stage, c))
            curvature[c * m + c] = 0;
    return is_concave(stage, true, curvature);
}

bool stage_game_solve(StageGame *stage, double *gain) {
    const Model *model = stage->model;
    const int m = model->controls, order = model->states + 1;
    stage->unbounded = -1;
    take_slopes(stage);
    if (!is_concave(stage, false, stage->slopes) || (model->leader >= 0 && !move_first(stage)))
        return false;
    for (int c = 0; c < m; c++)
        for (int s = 0; s < order; s++)
            gain[c * order + s] = -stage->own[c * (order + m) + s];
    return linear_solve(m, stage->slopes, order, gain);
}

bool controls_have_bounds(const Model *model) {
    bool bounded = false;
    for (int c = 0; c < model->controls; c++)
        bounded |= model->has_min[c] || model->has_max[c];
    return bounded;
}

const char *advice_for_grid(const Model *model) {
    return model_has_box(model) ? "use a method with a grid"
                                : "give every state a min and a max, for a method with a grid";
}

/* Bounds may give a game the equilibrium that it lacks without them, so `auto` then goes on. */
void stage_game_refuse(const Model *model, int unbounded, Attempt *attempt) {
    const Outcome outcome = controls_have_bounds(model) ? OUTCOME_BOUND_BINDS : OUTCOME_NO_MAXIMUM;
    if (unbounded < 0) {
        attempt_end(attempt, outcome,
                    "the players' best replies do not meet in one point; weaken the effect of "
                    "each one's controls on the others' payoffs");
        return;
    }
    const int player = model->owner[unbounded];
    bool bounded = false;
    for (int c = 0; c < model->controls; c++)
        bounded |= model->owner[c] == player && (model->has_min[c] || model->has_max[c]);
    attempt_end(
        attempt, outcome, "%s has no %smaximum in %s%s%s; %s", payoff_name(model, player).text,
        bounded ? "interior " : "", model->control_name[unbounded],
        player == model->leader ? " once the followers answer" : "",
        bounded ? ", which affine rules need" : "",
        advice_for_maximum(model, player, model->initial, bounded ? advice_for_grid(model) : NULL)
            .text);
}
