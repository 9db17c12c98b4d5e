/* With g the free followers' conditions and m the leader's marginals, the reply has the tangent
 * -g_F^-1 g_L, and the leader's condition is m_L + mu . g_L = 0 for mu = -g_F^-T m_F. */
#include "bellman/leader.h"

#include <string.h>

/* The rows of a stage's `reaction`: mu, then for each of the leader's controls the tangent, then
 * the length of the difference along each tangent. */
static Lanes *tangent_of(const Stage *stage, int l) {
    return stage->reaction + (1 + l) * stage->at.model->controls;
}

static double *length_of(const Stage *stage, int l) {
    return tangent_of(stage, MAX_LEADER_CONTROLS)[l];
}

size_t leader_rows(const Model *model) {
    return (size_t)(1 + MAX_LEADER_CONTROLS) * (size_t)model->controls + MAX_LEADER_CONTROLS;
}

int leader_controls(const Model *model, int *controls) {
    int count = 0;
    for (int c = 0; c < model->controls; c++) {
        if (model->owner[c] == model->leader && controls)
            controls[count] = c;
        count += model->owner[c] == model->leader;
    }
    return count;
}

static bool moves_anything(const Model *model, int control) {
    for (int e = 0; e < model->all_influences; e++)
        if (model->influence[e].control == control)
            return true;
    return false;
}

static bool may_answer(const Model *model, double step, int follower, int leading) {
    const int width = model->form.width, first = model->states + 1;
    if (step > 0 && moves_anything(model, follower) && moves_anything(model, leading))
        return true; /* they meet in the next step's value */
    if (model->ops->respond || !(model->heeds[follower] >> leading & 1))
        return false;
    return width == 0 || !model_is_plain(model) ||
           model->form.payoff[(model->owner[follower] * width + first + follower) * width + first +
                              leading] != 0;
}

bool model_leader_matters(const Model *model, double step) {
    for (int l = 0; l < model->controls; l++)
        for (int f = 0; model->owner[l] == model->leader && f < model->controls; f++)
            if (model->owner[f] != model->leader && may_answer(model, step, f, l))
                return true;
    return false;
}

LaneSet leader_reply(Stage *stage) {
    stage->fixed = stage->at.model->leader;
    const LaneSet failed = static_game_solve(stage);
    stage->fixed = -1;
    return failed;
}

static void read_objective(Stage *stage, Prospect *out) {
    const Model *model = stage->at.model;
    const Lanes zero = {0};
    const bool tilted = stage->tilted >= 0 && model->owner[stage->tilted] == model->leader;
    static_game_refresh(stage);
    stage_residual(stage, model->leader, zero, out->objective);
    for (int j = 0; j < stage->at.count; j++) {
        out->objective[j] += tilted ? stage->tilt[j] * stage->at.u[stage->tilted][j] : 0;
        out->failed |= (LaneSet)!isfinite(out->objective[j]) << j;
    }
}

void leader_appraise(Stage *stage, Prospect *out) {
    out->failed = leader_reply(stage);
    read_objective(stage, out);
}

/* The length of a difference in a control. A look ahead on a lattice has rough second derivatives,
 * so there it is as long as an error of first order in the spacing allows. */
static double difference_length(const Stage *stage, int c, int lane) {
    const Space *space = stage->space;
    const double size = static_game_control_size(stage, c, lane);
    if (stage->step == 0)
        return 2e-4 * size;
    return size * (space->ops->differentiate ? 5e-4 : fmin(0.15, 0.4 / sqrt(sqrt(space->size[0]))));
}

/* The leader's condition holds these derivatives, so they are of fourth order; one-sided at a
 * bound. Needs `condition`. */
static void differentiate_replies(Stage *stage, int c) {
    enum { POINTS = 4 };
    static const double offset[2][POINTS] = {{-2, -1, 1, 2}, {1, 2, 3, 4}},
                        weight[2][POINTS] = {{1.0 / 12, -2.0 / 3, 2.0 / 3, -1.0 / 12},
                                             {4, -3, 4.0 / 3, -0.25}};
    Batch *at = &stage->at;
    const int n = at->model->controls;

    Lanes kept, nudge = {0};
    bool sided[LANES] = {0};
    memcpy(kept, at->u[c], sizeof kept);
    for (int j = 0; j < at->count; j++) {
        const double size = difference_length(stage, c, j), below = kept[j] - at->lower[c][j],
                     above = at->upper[c][j] - kept[j];
        sided[j] = fmin(below, above) <= 2 * size;
        nudge[j] = above < below ? -size : size;
    }
    for (int row = 0; row < n; row++)
        memset(stage->jacobian[row * n + c], 0, sizeof(Lanes));
    for (int p = 0; p < POINTS; p++) {
        Lanes factor = {0};
        for (int j = 0; j < at->count; j++) {
            at->u[c][j] = kept[j] + offset[sided[j]][p] * nudge[j];
            factor[j] = weight[sided[j]][p] / nudge[j];
        }
        if (stage->step > 0)
            static_game_refresh(stage);
        static_game_conditions(stage, stage->spare);
        for (int row = 0; row < n; row++)
            for (int j = 0; j < at->count; j++)
                stage->jacobian[row * n + c][j] +=
                    factor[j] * (stage->spare[row][j] - stage->condition[row][j]);
    }
    memcpy(at->u[c], kept, sizeof kept);
}

static void find_slopes(Stage *stage, const Lanes *marginal, int lane, Prospect *out) {
    const int n = stage->at.model->controls;
    int leading[MAX_DIMS];
    const int count = leader_controls(stage->at.model, leading);
    double mu[MAX_DIMS] = {0};
    out->piece[lane] = 0;
    for (int c = 0; c < n; c++) {
        mu[c] = marginal[c][lane];
        const int side = static_game_is_free(stage, c, lane) ? 0
                         : stage->condition[c][lane] > 0     ? 1
                                                             : 2;
        out->piece[lane] = 3 * out->piece[lane] + (uint64_t)side;
    }
    static_game_solve_free(stage, lane, true, 1, mu);
    for (int c = 0; c < n; c++)
        stage->reaction[c][lane] = mu[c];
    for (int l = 0; l < count; l++) {
        double slope =
            marginal[leading[l]][lane] + (leading[l] == stage->tilted ? stage->tilt[lane] : 0);
        for (int f = 0; f < n; f++)
            slope += mu[f] != 0 ? mu[f] * stage->jacobian[f * n + leading[l]][lane] : 0;
        out->slope[l][lane] = slope;
        out->failed |= (LaneSet)(isnan(slope) != 0) << lane;
    }
}

void leader_differentiate(Stage *stage, Prospect *out) {
    const Model *model = stage->at.model;
    Lanes marginal[MAX_DIMS];
    memset(marginal, 0, sizeof marginal);
    leader_appraise(stage, out);
    stage->fixed = model->leader;
    static_game_conditions(stage, stage->condition);
    for (int c = 0; c < model->controls; c++)
        stage_marginal(stage, model->leader, c, marginal[c]);
    for (int c = 0; c < model->controls; c++)
        differentiate_replies(stage, c);
    stage->fixed = -1;
    for (int j = 0; j < stage->at.count; j++)
        find_slopes(stage, marginal, j, out);
}

static void find_tangents(Stage *stage) {
    const Batch *at = &stage->at;
    const int n = at->model->controls;
    int leading[MAX_DIMS];
    const int count = leader_controls(at->model, leading);
    for (int j = 0; j < at->count; j++) {
        for (int l = 0; l < count; l++) {
            double tangent[MAX_DIMS], length = INFINITY;
            for (int c = 0; c < n; c++)
                tangent[c] = stage->jacobian[c * n + leading[l]][j];
            static_game_solve_free(stage, j, false, 1, tangent);
            tangent[leading[l]] = 1;
            for (int c = 0; c < n; c++) {
                tangent_of(stage, l)[c][j] = tangent[c];
                length = fmin(length, difference_length(stage, c, j) / fabs(tangent[c]));
            }
            length_of(stage, l)[j] = length;
        }
    }
}

/* Each player's weight on the tilted condition is what the tilt has moved, times its marginals. */
static void weigh_tilt(const Stage *stage, const Lanes *chosen, int lane, Lanes *weight) {
    const Model *model = stage->at.model;
    const int n = model->controls;
    for (int moved = 0; moved < n; moved++) {
        const double rate = (stage->at.u[moved][lane] - chosen[moved][lane]) / stage->tilt[lane];
        for (int i = 0; rate != 0 && i < model->players; i++)
            weight[i * n + stage->tilted][lane] += rate * stage->untilted[i * n + moved][lane];
    }
}

static void restore(Stage *stage, const Lanes *chosen) {
    memcpy(stage->at.u, chosen, (size_t)stage->at.model->controls * sizeof(Lanes));
    static_game_refresh(stage);
    batch_margins(&stage->at);
}

/* The leader may sit at a bound or on a kink, so each condition is tilted and the stage solved
 * again. That needs no third derivatives either. */
void leader_sensitivity(Stage *stage, Lanes *weight) {
    Batch *at = &stage->at;
    const int n = at->model->controls, entries = n * at->model->players;
    const size_t size = (size_t)n * sizeof(Lanes);
    Lanes chosen[MAX_DIMS], tilt[MAX_DIMS] = {{0}};
    Prospect peak;
    memcpy(stage->untilted, weight, (size_t)entries * sizeof(Lanes));
    memset(weight, 0, (size_t)entries * sizeof(Lanes));
    memcpy(chosen, at->u, size);
    const int unsolved = stage->unsolved;
    leader_differentiate(stage, &peak);
    for (int c = 0; c < n; c++) {
        const bool leads = at->model->owner[c] == at->model->leader;
        for (int j = 0; j < at->count; j++) {
            const double stiffness =
                leads ? stage->stiffness[c][j] : fabs(stage->jacobian[c * (n + 1)][j]);
            tilt[c][j] = 2e-6 * stiffness * static_game_control_size(stage, c, j);
            tilt[c][j] = isfinite(tilt[c][j]) ? tilt[c][j] : 0;
        }
    }
    for (int c = 0; c < n; c++) {
        stage->tilted = c;
        memcpy(stage->tilt, tilt[c], sizeof(Lanes));
        const LaneSet failed = leader_climb(stage, &peak);
        for (int j = 0; j < at->count; j++)
            if (tilt[c][j] > 0 && !(failed >> j & 1))
                weigh_tilt(stage, chosen, j, weight);
        memcpy(at->u, chosen, size);
    }
    stage->tilted = -1;
    leader_differentiate(stage, &peak);
    find_tangents(stage);
    restore(stage, chosen);
    stage->unsolved = unsolved;
}

void leader_view_init(LeaderView *view, const Model *model, Pool *pool) {
    view->weight = pool_lanes(pool, (size_t)model->players * (size_t)model->controls);
    view->chosen = pool_lanes(pool, (size_t)model->controls);
}

int leader_views(const Stage *stage) {
    return stage->led ? 2 + 2 * leader_controls(stage->at.model, NULL) : 1;
}

/* Adds to the view's weights those on one of the leader's conditions, times `share` by control. */
static void pass_on(const Stage *stage, const Lanes *weight, int leading, const Lanes *share,
                    LeaderView *view) {
    const Model *model = stage->at.model;
    const int n = model->controls;
    for (int e = 0; e < model->players * n; e++)
        for (int j = 0; j < stage->at.count; j++)
            view->weight[e][j] += weight[e - e % n + leading][j] * share[e % n][j];
}

void leader_view(Stage *stage, int index, const Lanes *weight, LeaderView *view) {
    Batch *at = &stage->at;
    const Model *model = at->model;
    const int n = model->controls;
    int leading[MAX_DIMS];
    const int count = stage->led ? leader_controls(model, leading) : 0;
    memset(view->weight, 0, (size_t)(model->players * n) * sizeof(Lanes));
    for (int c = 0; c < n; c++)
        view->whose[c] = index == 1 ? model->leader : model->owner[c];
    if (index == 0) {
        memcpy(view->chosen, at->u, (size_t)n * sizeof(Lanes));
        for (int e = 0; e < model->players * n; e++)
            if (!stage->led || model->owner[e % n] != model->leader)
                memcpy(view->weight[e], weight[e], sizeof(Lanes));
        return;
    }
    for (int l = 0; l < count; l++) {
        Lanes share[MAX_DIMS];
        if (index == 1)
            pass_on(stage, weight, leading[l], tangent_of(stage, l), view);
        if (index / 2 != l + 1)
            continue;
        for (int c = 0; c < n; c++) {
            for (int j = 0; j < at->count; j++) {
                const double length = (index % 2 ? 1 : -1) * length_of(stage, l)[j];
                at->u[c][j] = view->chosen[c][j] + length * tangent_of(stage, l)[c][j];
                share[c][j] = stage->reaction[c][j] / (2 * length);
            }
        }
        pass_on(stage, weight, leading[l], share, view);
    }
    static_game_refresh(stage);
    batch_margins(at);
}

void leader_view_finish(Stage *stage, const LeaderView *view) {
    if (stage->led)
        restore(stage, view->chosen);
}
