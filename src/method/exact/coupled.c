#include "method/exact/coupled.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "method/exact/patience.h"

enum { MOST_PRODUCTS = 40 };
static const double COUPLING_REDUCTION = 1e-3;

void coupled_init(Coupled *coupled, const Model *model, double step, double *gain, bool fixed_rule,
                  Pool *pool) {
    const size_t order = (size_t)model->states + 1, controls = (size_t)model->controls;
    const size_t square = order * order, size = square * (size_t)model->players;
    *coupled = (Coupled){
        .model = model,
        .step = step,
        .fixed_rule = fixed_rule,
        .order = (int)order,
        .square = square,
        .size = size,
        .closed = pool_doubles(pool, square),
        .residual = pool_doubles(pool, size),
        .inverse = pool_doubles(pool, controls * controls),
        .effect = pool_doubles(pool, controls * order * (size_t)model->players),
        .drift = pool_doubles(pool, square),
        .next = pool_doubles(pool, square),

        .pushes = pool_doubles(pool, controls * order),
        .load = pool_doubles(pool, size),
        .response = pool_doubles(pool, size),
        .side = pool_doubles(pool, controls * order),
        .gain_change = pool_doubles(pool, controls * order),
    };
    coupled->gain = gain;
    stage_game_init(&coupled->stage, model, pool);
    for (int i = 0; i < COUNT_OF(coupled->work); i++)
        coupled->work[i] = pool_doubles(pool, (order + controls) * (order + controls));
    for (int first = 0; first < model->players; first += patience_run(model, first)) {
        Factors *factors = &coupled->factors[coupled->runs++];
        *factors = (Factors){.first = first, .cayley = pool_doubles(pool, square)};
        lyapunov_init(&factors->lyapunov, (int)order, patience_run(model, first), pool);
    }
    gmres_init(&coupled->gmres, controls * order, 1, MOST_PRODUCTS, 1, pool);
    for (size_t k = 0; !pool->failed && k + 1 < order; k++)
        memcpy(coupled->drift + k * order, model->form.motion + k * (order + controls),
               order * sizeof(double));
    /* B': how each control moves z. */
    for (size_t c = 0; !pool->failed && c < controls; c++)
        for (size_t k = 0; k + 1 < order; k++)
            coupled->pushes[c * order + k] = model->form.motion[k * (order + controls) + order + c];
}

static const double *payoff_of(const Coupled *coupled, int player) {
    const QuadraticForm *form = &coupled->model->form;
    return form->payoff + player * form->width * form->width;
}

/* A control's row of delta B' P, for a player with the values P. */
static void find_marginal(const Coupled *coupled, int player, int control, const double *values,
                          double *marginal) {
    const int order = coupled->order;
    linear_multiply(1, order, order, coupled->pushes + control * order, values, marginal);
    if (coupled->step > 0)
        kernels()->combine((size_t)order, patience_delta(coupled->model, player, coupled->step),
                           marginal, 0, marginal, marginal);
}

/* Each control's row under its owner's values. */
static void own_marginals(const Coupled *coupled, const double *values, double *marginal) {
    for (int c = 0; c < coupled->model->controls; c++) {
        const int owner = coupled->model->owner[c];
        find_marginal(coupled, owner, c, values + owner * coupled->square,
                      marginal + c * coupled->order);
    }
}

/* The marginal of StageGame. */
static void find_stage_row(const Coupled *coupled, int player, int control, const double *values,
                           double *row) {
    const QuadraticForm *form = &coupled->model->form;
    const int order = coupled->order, width = form->width;
    const double *direct = payoff_of(coupled, player) + (order + control) * width;
    double marginal[MAX_DIMS + 1], through_state[2 * MAX_DIMS + 1];
    find_marginal(coupled, player, control, values + player * coupled->square, marginal);
    linear_multiply(1, width, order - 1, marginal, form->motion, through_state);
    for (int s = 0; s < width; s++)
        row[s] = direct[s] + (s < order ? marginal[s] : 0) + coupled->step * through_state[s];
}

static bool choose_rule(Coupled *coupled, const double *values) {
    const Model *model = coupled->model;
    StageGame *stage = &coupled->stage;
    for (int c = 0; c < model->controls; c++) {
        find_stage_row(coupled, model->owner[c], c, values, stage->own + c * model->form.width);
        if (model->leader >= 0)
            find_stage_row(coupled, model->leader, c, values,
                           stage->leader + c * model->form.width);
    }
    return stage_game_solve(stage, coupled->gain) &&
           linear_invert(model->controls, stage->slopes, coupled->inverse);
}

/* out = the symmetric part of a' b, for a and b of `rows` rows, with `weight`, added to it. */
static void add_symmetric_product(const Coupled *coupled, int rows, double weight, const double *a,
                                  const double *b, double *out) {
    const int order = coupled->order;
    double *turned = coupled->work[1], *product = coupled->work[2];
    linear_transpose(rows, order, a, turned);
    linear_multiply(order, order, rows, turned, b, product);
    for (int r = 0; r < order; r++)
        for (int s = 0; s < order; s++)
            out[r * order + s] += weight / 2 * (product[r * order + s] + product[s * order + r]);
}

static void evaluate_player(Coupled *coupled, int player, const double *values) {
    const Model *model = coupled->model;
    const int m = model->controls, order = coupled->order, width = model->form.width;
    const double *payoff = payoff_of(coupled, player);
    double *residual = coupled->residual + player * coupled->square;
    double *effect = coupled->effect + player * m * order, *product = coupled->work[0];
    /* The payoff's matrix times (I, K)': its first rows are for z, and the rest for the controls.
     */
    for (int r = 0; r < width; r++) {
        double *row = r < order ? product + r * order : effect + (r - order) * order;
        linear_multiply(1, order, m, payoff + r * width + order, coupled->gain, row);
        kernels()->combine((size_t)order, 1, row, 1, payoff + r * width, row);
    }
    for (int r = 0; r < order; r++)
        for (int s = 0; s < order; s++)
            residual[r * order + s] = (product[r * order + s] + product[s * order + r]) / 2 -
                                      model->discounts[player] * values[r * order + s];
    /* The controls' part is kept apart from the drift's: where they have little hold on a state,
     * B' P is a small difference, and round-off in P B K would swamp it. */
    for (int c = 0; c < m; c++) {
        double marginal[MAX_DIMS + 1], through_state[2 * MAX_DIMS + 1], through_rule[MAX_DIMS + 1];
        find_marginal(coupled, player, c, values, marginal);
        linear_multiply(1, width, order - 1, marginal, model->form.motion, through_state);
        linear_multiply(1, order, m, through_state + order, coupled->gain, through_rule);
        for (int s = 0; s < order; s++) {
            const double undisturbed = marginal[s] + coupled->step * through_state[s];
            effect[c * order + s] += undisturbed + coupled->step * through_rule[s];
            product[c * order + s] = effect[c * order + s] + undisturbed;
        }
    }
    add_symmetric_product(coupled, m, 1, coupled->gain, product, residual);
    linear_multiply(order, order, order, values, coupled->drift, product);
    kernels()->combine(coupled->square, coupled->step, product, 2, values, product);
    add_symmetric_product(coupled, order, patience_delta(model, player, coupled->step),
                          coupled->drift, product, residual);
}

bool coupled_evaluate(Coupled *coupled, const double *values) {
    const int order = coupled->order;

    if (!coupled->fixed_rule && !choose_rule(coupled, values))
        return false;
    form_close_loop(coupled->model, coupled->gain, coupled->closed);
    for (int e = 0; e < order * order; e++)
        coupled->next[e] = (e % (order + 1) == 0) + coupled->step * coupled->closed[e];
    for (int i = 0; i < coupled->model->players; i++)
        evaluate_player(coupled, i, values + i * coupled->square);
    return true;
}

/* The shift acts as more discounting. With a step, the Cayley transform then turns the equation
 * into Lyapunov's, as in riccati.c. */
static bool factor_run(Coupled *coupled, Factors *factors, double shift) {
    const int order = coupled->order;
    const double step = coupled->step, spread = 1 + shift * step;
    const double discount = (coupled->model->discounts[factors->first] + shift) / spread;
    const double root = sqrt(patience_delta(coupled->model, factors->first, step) / spread);
    double *d = coupled->work[0], *product = coupled->work[1];
    for (int e = 0; e < order * order; e++) {
        const bool diagonal = e % (order + 1) == 0;
        d[e] = root * coupled->closed[e] - diagonal * discount / (1 + root);
        product[e] = diagonal + step / 2 * d[e];
    }
    if (step == 0)
        return lyapunov_begin(&factors->lyapunov, d);
    if (!linear_invert(order, product, factors->cayley))
        return false;
    linear_multiply(order, order, order, d, factors->cayley, product);
    kernels()->combine(coupled->square, 1 / sqrt(spread), factors->cayley, 0, factors->cayley,
                       factors->cayley);
    return lyapunov_begin(&factors->lyapunov, product);
}

bool coupled_factor(Coupled *coupled, double shift) {
    for (int run = 0; run < coupled->runs; run++)
        if (!factor_run(coupled, &coupled->factors[run], shift))
            return false;
    return true;
}

static bool solve_run(Coupled *coupled, Factors *factors, double *change) {
    const int order = coupled->order;
    const size_t start = (size_t)factors->first * coupled->square;
    for (int i = 0; i < factors->lyapunov.count; i++) {
        double *load = coupled->load + start + i * coupled->square;
        load[coupled->square - 1] = 0;
        if (coupled->step == 0)
            continue;
        linear_multiply(order, order, order, load, factors->cayley, coupled->work[0]);
        memset(load, 0, coupled->square * sizeof(double));
        add_symmetric_product(coupled, order, 1, factors->cayley, coupled->work[0], load);
    }
    lyapunov_load(&factors->lyapunov, coupled->load + start);
    return lyapunov_solve(&factors->lyapunov, change + start);
}

bool coupled_solve_alone(Coupled *coupled, const double *right, double *change) {
    const int order = coupled->order, players = coupled->model->players;
    memmove(coupled->load, right, coupled->size * sizeof(double));
    for (int run = 0; run < coupled->runs; run++)
        if (!solve_run(coupled, &coupled->factors[run], change))
            return false;
    for (int i = 0; i < players; i++) {
        double *own = change + i * coupled->square;
        own[coupled->square - 1] = 0;
        for (int r = 0; r < order; r++)
            for (int s = 0; s < r; s++)
                own[r * order + s] = own[s * order + r];
    }
    return true;
}

/* With a step, a change in the followers' values also turns their reaction R, by -R dS R for their
 * slopes S, and the leader's conditions weigh that by what each control is worth to it. */
static void add_turned_reaction(const Coupled *coupled, const double *marginal,
                                double *conditions) {
    const Model *model = coupled->model;
    const int m = model->controls, order = coupled->order;
    const double *reaction = coupled->stage.reaction;
    double *turned = coupled->work[2], *worth = turned + m * m;
    linear_transpose(m, m, reaction, turned);
    linear_multiply(m, order, m, turned, coupled->effect + model->leader * m * order, worth);
    for (int l = 0; l < m; l++) {
        if (model->owner[l] != model->leader)
            continue;
        double push[MAX_DIMS + 1], *row = conditions + l * order;
        linear_multiply(1, order, m, turned + l * m, coupled->pushes, push);
        for (int f = 0; f < m; f++)
            if (model->owner[f] != model->leader)
                kernels()->combine((size_t)order, 1, row,
                                   -coupled->step *
                                       kernels()->dot((size_t)order, marginal + f * order, push),
                                   worth + f * order, row);
    }
}

/* How the rule answers a change in the values. */
static void answer(Coupled *coupled, const double *change, double *gain_change) {
    const int m = coupled->model->controls, order = coupled->order;
    const Model *model = coupled->model;
    double *marginal = coupled->work[0], *conditions = coupled->work[1];
    own_marginals(coupled, change, marginal);
    if (model->leader >= 0) {
        double *leader = coupled->work[2];
        for (int c = 0; c < m; c++)
            find_marginal(coupled, model->leader, c, change + model->leader * coupled->square,
                          leader + c * order);
        stage_game_lead(model, coupled->stage.reaction, order, leader, marginal);
    }
    linear_multiply(m, order, order, marginal, coupled->next, conditions);
    if (model->leader >= 0 && coupled->step > 0)
        add_turned_reaction(coupled, marginal, conditions);
    linear_multiply(m, order, m, coupled->inverse, conditions, gain_change);
    kernels()->combine((size_t)m * (size_t)order, -1, gain_change, 0, gain_change, gain_change);
}

/* Sets `response` to what a change in the rule does to the values. */
static bool respond(Coupled *coupled, const double *gain_change) {
    const int m = coupled->model->controls;
    memset(coupled->load, 0, coupled->size * sizeof(double));
    for (int i = 0; i < coupled->model->players; i++)
        add_symmetric_product(coupled, m, 2, coupled->effect + i * m * coupled->order, gain_change,
                              coupled->load + i * coupled->square);
    return coupled_solve_alone(coupled, coupled->load, coupled->response);
}

static bool apply_coupling(void *context, const double *in, double *out) {
    Coupled *coupled = context;
    if (!respond(coupled, in))
        return false;
    answer(coupled, coupled->response, out);
    kernels()->combine(coupled->gmres.length, 1, in, -1, out, out);
    return true;
}

/* The players affect one another only through the rule, so GMRES runs on its change. */
bool coupled_solve(Coupled *coupled, double *change) {
    if (!coupled_solve_alone(coupled, coupled->residual, change))
        return false;
    if (coupled->fixed_rule || coupled->model->players == 1)
        return true;
    answer(coupled, change, coupled->side);
    if (!(gmres_solve(&coupled->gmres, apply_coupling, coupled, coupled->side, COUPLING_REDUCTION,
                      MOST_PRODUCTS, coupled->gain_change) < 0.5) ||
        !respond(coupled, coupled->gain_change))
        return false;
    kernels()->combine(coupled->size, 1, change, 1, coupled->response, change);
    return true;
}
