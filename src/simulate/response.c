#include "simulate/response.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"

enum { QUADRATURE_ORDER = 4, MAX_ROUNDS = 30 };
static const double SETTLED = 1e-9, ACCEPTABLE = 1e-6; /* last steps, in control sizes */

struct Response {
    Policy values;
    Batch at;
    Outcomes outcomes;
    int size, control[MAX_DIMS]; /* the followers' controls; the arrays below go by these */
    bool lacked_values;
    int known_lanes;         /* in which the Jacobian still serves */
    Lanes *point;            /* where values are taken */
    Lanes *worth;            /* by influence: of a unit of its channel, to the control's owner */
    Lanes *marginal, *spare; /* of each control to its owner */
    Lanes *bias;             /* the marginals under the rules, which are their error */
    Lanes *jacobian, *step;
    double *matrix;
};

double value_nudge(const Rules *rules, int state, double x) {
    const Space *space = rules->space;
    const double scale = rules->model->state_scale[state];
    if (!space)
        return 1e-3 * scale;
    const Box *box = &space->box;
    if (!rules->ops->tabulated)
        return 1e-3 * box_length(box, state, x, scale);
    const double cell =
        box_span(box, state, box->lower[state], box->upper[state]) / (space->size[state] - 1);
    return fmin(x - box_shifted(box, state, x, -cell), box_shifted(box, state, x, cell) - x);
}

bool response_matters(const Rules *rules) {
    /* With `respond`, each control's best level depends on the slope of a value alone. */
    return rules->model->leader >= 0 && !(rules->model->ops->respond && rules->step == 0);
}

Response *response_create(const Rules *rules, Pool *pool) {
    const Model *model = rules->model;
    Response *response = pool_take(pool, 1, sizeof *response);
    if (pool->failed)
        return NULL;
    for (int c = 0; c < model->controls; c++)
        if (model->owner[c] != model->leader)
            response->control[response->size++] = c;
    const size_t size = (size_t)response->size;
    policy_init(&response->values, rules, pool);
    batch_init(&response->at, model, pool);
    outcomes_make(&response->outcomes, model->shock, model->shocks, QUADRATURE_ORDER, pool);
    response->point = pool_lanes(pool, (size_t)model->states);
    response->worth = pool_lanes(pool, (size_t)model->all_influences);
    Lanes **vectors[] = {&response->marginal, &response->spare, &response->bias, &response->step};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = pool_lanes(pool, size);
    response->jacobian = pool_lanes(pool, size * size);
    response->matrix = pool_doubles(pool, size * size);
    return response;
}

bool response_lacked_values(const Response *response) {
    return response && response->lacked_values;
}

/* At `point`, in a regime, or in each lane's own if that is -1. */
static void value_in(Response *response, int player, int regime, double *value) {
    const Batch *at = &response->at;
    for (int j = 0; j < at->count; j++)
        response->values.regime[j] = regime < 0 ? batch_regime(at)[j] : regime;
    policy_value(&response->values, player, at->count, response->point, value);
    response->lacked_values |=
        isnan(value[0]) && isfinite(response->point[0][0]) && !response->values.rules->space;
}

/* The same in the regime that a period may bring. */
static void value_ahead(Response *response, int player, double *value) {
    const Batch *at = &response->at;
    const double step = response->values.rules->step;
    Lanes own, other;
    value_in(response, player, -1, own);
    memcpy(value, own, (size_t)at->count * sizeof(double));
    for (int r = 0; step > 0 && at->model->regimes > 1 && r < at->model->regimes; r++) {
        value_in(response, player, r, other);
        for (int j = 0; j < at->count; j++)
            value[j] +=
                step * at->rate[model_switch_channel(at->model, r)][j] * (other[j] - own[j]);
    }
}

/* The value's first or second derivative in a state. */
static void differentiate_value(Response *response, int player, int k, bool second, double *out) {
    const int count = response->at.count;
    Lanes centre, nudge, beside[3] = {{0}};
    memcpy(centre, response->point[k], sizeof centre);
    for (int side = 0; side < 3; side += second ? 1 : 2) {
        for (int j = 0; j < count; j++) {
            nudge[j] = value_nudge(response->values.rules, k, centre[j]);
            response->point[k][j] = centre[j] + (side - 1) * nudge[j];
        }
        value_ahead(response, player, beside[side]);
    }
    memcpy(response->point[k], centre, sizeof centre);
    for (int j = 0; j < count; j++)
        out[j] = second ? (beside[2][j] - 2 * beside[1][j] + beside[0][j]) / (nudge[j] * nudge[j])
                        : (beside[2][j] - beside[0][j]) / (2 * nudge[j]);
}

static void price_channel(Response *response, int player, int channel, double *worth) {
    const Model *model = response->at.model;
    if (channel < model->states * (1 + model->diffuses)) {
        differentiate_value(response, player, channel % model->states, channel >= model->states,
                            worth);
        return;
    }
    Lanes own;
    value_in(response, player, -1, own);
    value_in(response, player, channel - model_switch_channel(model, 0), worth);
    for (int j = 0; j < response->at.count; j++)
        worth[j] -= own[j];
}

/* With a step, this is at the state that the controls lead to. */
static void price_channels(Response *response) {
    Batch *at = &response->at;
    const Model *model = at->model;
    const double step = response->values.rules->step;
    if (step > 0)
        batch_evaluate(at);
    for (int j = 0; j < at->count; j++) {
        response->values.time[j] = fmin(batch_time(at)[j] + step, model->end_time);
        for (int k = 0; k < model->states; k++)
            response->point[k][j] = at->x[k][j] + (step > 0 ? step * at->rate[k][j] : 0);
    }
    for (int e = 0; e < model->all_influences; e++) {
        const int player = model->owner[model->influence[e].control];
        if (player != model->leader)
            price_channel(response, player, model->influence[e].state, response->worth[e]);
    }
}

static void add_marginal(const Response *response, int c, double weight, double *marginal) {
    const Batch *at = &response->at;
    const Model *model = at->model;
    const int player = model->owner[c];
    const double delta = 1 - model->discounts[player] * response->values.rules->step;
    for (int j = 0; j < at->count; j++)
        marginal[j] += weight * at->payoff_slope[player * model->controls + c][j];
    for (int e = 0; e < model->all_influences; e++)
        for (int j = 0; model->influence[e].control == c && j < at->count; j++)
            marginal[j] += weight * delta * response->worth[e][j] * at->rate_slope[e][j];
}

/* Means over a period's shocks. In continuous time the channels have been priced already. */
static void measure_marginals(Response *response, Lanes *marginal) {
    Batch *at = &response->at;
    const Outcomes *outcomes = &response->outcomes;
    const int shocks = at->model->shocks;
    memset(marginal, 0, (size_t)response->size * sizeof(Lanes));
    for (int o = 0; o < (shocks ? outcomes->count : 1); o++) {
        for (int s = 0; s < shocks; s++)
            lanes_load(1, outcomes->value + o * shocks + s, 0, 1, (Lanes *)batch_shock(at, s));
        if (response->values.rules->step > 0)
            price_channels(response);
        batch_margins(at);
        for (int a = 0; a < response->size; a++)
            add_marginal(response, response->control[a], shocks ? outcomes->weight[o] : 1,
                         marginal[a]);
    }
}

static double control_size(const Batch *at, int c, int lane) {
    return fabs(at->u[c][lane]) + 0.1 * at->model->control_scale[c];
}

static void measure_jacobian(Response *response, const Batch *bounded) {
    Batch *at = &response->at;
    const int size = response->size;
    response->known_lanes = at->count;
    for (int b = 0; b < size; b++) {
        const int c = response->control[b];
        Lanes kept, nudge = {0};
        memcpy(kept, at->u[c], sizeof kept);
        for (int j = 0; j < at->count; j++) {
            nudge[j] = 1e-6 * control_size(at, c, j);
            nudge[j] *= kept[j] + nudge[j] > bounded->upper[c][j] ? -1 : 1;
            at->u[c][j] += nudge[j];
        }
        measure_marginals(response, response->spare);
        memcpy(at->u[c], kept, sizeof kept);
        for (int a = 0; a < size; a++)
            for (int j = 0; j < at->count; j++)
                response->jacobian[a * size + b][j] =
                    (response->spare[a][j] - response->marginal[a][j]) / nudge[j];
    }
}

static bool is_held(const Batch *bounded, int c, int lane, double u, double marginal) {
    return marginal < 0 ? u <= bounded->lower[c][lane] : u >= bounded->upper[c][lane];
}

/* Newton's step for the controls that no bound holds. False if it is undefined. */
static bool find_step(Response *response, const Batch *bounded, int lane, double *step) {
    const Model *model = response->at.model;
    const int size = response->size;
    double *matrix = response->matrix;
    for (int a = 0; a < size; a++) {
        const int c = response->control[a];
        const double marginal = response->marginal[a][lane] - response->bias[a][lane];
        const bool held = is_held(bounded, c, lane, response->at.u[c][lane], marginal);
        /* A payoff that is linear in the control sends it to a bound. */
        const double flattest =
            1e-4 * model->payoff_scale[model->owner[c]] / pow(model->control_scale[c], 2);
        for (int b = 0; b < size; b++)
            matrix[a * size + b] = held ? 0 : -response->jacobian[a * size + b][lane];
        matrix[a * size + a] = worse(flattest, matrix[a * size + a]);
        step[a] = held ? 0 : marginal;
    }
    if (size == 1)
        step[0] /= matrix[0];
    else if (!linear_solve(size, matrix, 1, step))
        return false;
    for (int a = 0; a < size; a++)
        if (!isfinite(step[a]) || !isfinite(matrix[a * size + a]))
            return false;
    return true;
}

/* Returns how far the controls moved. From an undefined point they go half way back. */
static double take_step(Response *response, const Batch *bounded, int lane) {
    Batch *at = &response->at;
    double step[MAX_DIMS] = {0}, moved = 0;
    const bool defined = find_step(response, bounded, lane, step);
    for (int a = 0; a < response->size; a++) {
        const int c = response->control[a];
        const double before = at->u[c][lane], size = control_size(at, c, lane);
        double *last = &response->step[a][lane];
        at->u[c][lane] = defined ? clamp(before + clamp(step[a], -2 * size, 2 * size),
                                         bounded->lower[c][lane], bounded->upper[c][lane])
                                 : before - *last / 2;
        *last = defined ? at->u[c][lane] - before : *last / 2;
        moved = fmax(moved, fabs(*last) / size);
    }
    return defined ? moved : 1;
}

/* Returns whether the leader has left its rule in any lane. */
static bool start_at_rules(Response *response, const Batch *bounded, const Lanes *rule) {
    Batch *at = &response->at;
    const Model *model = at->model;
    bool departs = false;
    at->count = bounded->count;
    memcpy(at->x, bounded->x, (size_t)(model->states + ROW_SHOCKS) * sizeof(Lanes));
    for (int c = 0; c < model->controls; c++) {
        for (int j = 0; j < at->count; j++) {
            at->u[c][j] = clamp(rule[c][j], bounded->lower[c][j], bounded->upper[c][j]);
            departs |= model->owner[c] == model->leader && at->u[c][j] != bounded->u[c][j];
        }
    }
    return departs;
}

/* So the followers keep to their rules exactly while the leader does. Whether those rules are best
 * for them is for their own deviations to show. */
static void measure_bias(Response *response, const Batch *bounded) {
    if (response->values.rules->step == 0)
        price_channels(response);
    measure_marginals(response, response->bias);
    for (int a = 0; a < response->size; a++) {
        for (int j = 0, c = response->control[a]; j < bounded->count; j++) {
            if (is_held(bounded, c, j, response->at.u[c][j], response->bias[a][j]))
                response->bias[a][j] = 0;
            response->step[a][j] = 0;
        }
    }
}

/* A Jacobian serves for as long as it converges fast. */
static void settle(Response *response, const Batch *bounded, double *moved) {
    const bool constant = bounded->model->linear_quadratic && model_is_plain(bounded->model);
    double last = INFINITY;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        double most = 0;
        measure_marginals(response, response->marginal);
        if (response->known_lanes < bounded->count || (round == 0 && !constant))
            measure_jacobian(response, bounded);
        for (int j = 0; j < bounded->count; j++) {
            moved[j] = take_step(response, bounded, j);
            most = fmax(most, moved[j]);
        }
        if (most >= SETTLED && most >= 0.01 * last)
            response->known_lanes = 0;
        if (most < SETTLED)
            return;
        last = most;
    }
}

void response_apply(Response *response, Batch *at, const Lanes *rule) {
    const Model *model = response->at.model;
    Lanes moved = {0};
    if (!start_at_rules(response, at, rule))
        return;
    measure_bias(response, at);
    for (int c = 0; c < model->controls; c++)
        if (model->owner[c] == model->leader)
            memcpy(response->at.u[c], at->u[c], sizeof(Lanes));

    settle(response, at, moved);
    for (int a = 0; a < response->size; a++)
        for (int j = 0, c = response->control[a]; j < at->count; j++)
            at->u[c][j] = moved[j] < ACCEPTABLE ? response->at.u[c][j] : NAN;
}
