/* A game typed as formulas, compiled once together with its derivatives in the controls. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "game/complete.h"
#include "game/formula.h"
#include "game/polynomial.h"
#include "model/create.h"
#include "model/domain.h"
#include "model/poles.h"
#include "model/reading.h"

enum { MAX_ROOTS = MAX_INFLUENCES + MAX_DIMS * MAX_DIMS };

/* Terms that are wanted together, in two groups, and the order in which to evaluate them. */
typedef struct {
    int roots, first_group, length;
    int root[MAX_ROOTS];
    int *order;
} Program;

typedef struct {
    Model model;
    const Game *game;
    Graph *graph;
    Program values, limits, slopes, ending, state_slopes, ending_slopes;
    Program terms;            /* those of `values`, and then the noise itself */
    int own_payoff[MAX_DIMS]; /* before a planner adds them up */
    int noise[MAX_DIMS];      /* negative for none */
    int typed_terms;          /* those before the derivatives */
} Compiled;

static void run(const Compiled *compiled, const Program *program, int count, const Lanes *x,
                const Lanes *u, Lanes *first, Lanes *second, Lanes *scratch) {
    graph_evaluate(compiled->graph, program->order, program->length, count, x, u, scratch);
    for (int i = 0; i < program->roots; i++)
        memcpy(i < program->first_group ? first[i] : second[i - program->first_group],
               scratch[program->root[i]], sizeof(Lanes));
}

static void evaluate(const Model *model, int count, const Lanes *x, const Lanes *u, Lanes *rate,
                     Lanes *payoff, Lanes *scratch) {
    const Compiled *compiled = (const Compiled *)model;
    run(compiled, &compiled->values, count, x, u, rate, payoff, scratch);
}

static void bounds(const Model *model, int count, const Lanes *x, Lanes *lower, Lanes *upper,
                   Lanes *scratch) {
    const Compiled *compiled = (const Compiled *)model;
    run(compiled, &compiled->limits, count, x, NULL, lower, upper, scratch);
}

static void terminal(const Model *model, int count, const Lanes *x, Lanes *payoff, Lanes *scratch) {
    const Compiled *compiled = (const Compiled *)model;
    run(compiled, &compiled->ending, count, x, NULL, payoff, payoff, scratch);
}

static void margins(const Model *model, int count, const Lanes *x, const Lanes *u,
                    Lanes *rate_slope, Lanes *payoff_slope, Lanes *scratch) {
    const Compiled *compiled = (const Compiled *)model;
    run(compiled, &compiled->slopes, count, x, u, rate_slope, payoff_slope, scratch);
}

static void state_margins(const Model *model, int count, const Lanes *x, const Lanes *u,
                          Lanes *slope, Lanes *scratch) {
    const Compiled *compiled = (const Compiled *)model;
    run(compiled, u ? &compiled->state_slopes : &compiled->ending_slopes, count, x, u, slope, slope,
        scratch);
}

static bool has_undefined_constant(const Graph *graph) {
    for (int t = 0; t < graph->count; t++) {
        const Term *term = &graph->term[t];
        const Term *below = term->operation == OP_DIVIDE ? &graph->term[term->right] : NULL;
        if (isnan(term->number) || (below && below->operation == OP_NUMBER && below->number == 0))
            return true;
    }
    return false;
}

/* Whether no state or control could make it defined. */
static bool fails_by_constants(const Game *game, const char *text) {
    Graph *graph = calloc(1, sizeof *graph);
    Error ignored;
    int root = 0;
    const bool fails = graph && formula_parse(graph, game, text, false, &root, &ignored) &&
                       has_undefined_constant(graph);
    free(graph);
    return fails;
}

static bool refuse_formula(const Game *game, const char *role, const char *owner, const char *text,
                           const char *point, Error *error) {
    return FAIL_INPUT(
        error, "the %s of %s, '%.120s', is undefined at %s; %s", role, owner, text, point,
        fails_by_constants(game, text) ? "these constants divide by 0 or leave a part undefined, "
                                         "so change them, or write the limit"
                                       : "narrow the states' min and max, or the controls' bounds");
}

static bool bounds_defined(const Compiled *compiled, int lane, const Lanes *x, Lanes *scratch,
                           Error *error) {
    const Model *model = &compiled->model;
    const Formulas *formulas = &compiled->game->formulas;
    const Program *limits = &compiled->limits;
    char point[256];
    model_describe_point(model, lane, x, NULL, point, sizeof point);
    graph_evaluate(compiled->graph, limits->order, limits->length, lane + 1, x, NULL, scratch);
    for (int c = 0; c < model->controls; c++) {
        const char *name = formulas->control_name[c];
        const double lower = scratch[limits->root[c]][lane];
        const double upper = scratch[limits->root[model->controls + c]][lane];
        if (model->has_min[c] && !isfinite(lower))
            return refuse_formula(compiled->game, "min", name, formulas->control_min[c], point,
                                  error);
        if (model->has_max[c] && !isfinite(upper))
            return refuse_formula(compiled->game, "max", name, formulas->control_max[c], point,
                                  error);
        if (lower > upper)
            return FAIL_INPUT(error, "the min of %s is above its max at %s; correct the bounds",
                              name, point);
    }
    return true;
}

/* After the values have been evaluated. */
static bool chance_defined(const Compiled *compiled, int lane, const Lanes *x, const Lanes *scratch,
                           const char *point, Error *error) {
    const Model *model = &compiled->model;
    const Formulas *formulas = &compiled->game->formulas;
    const int *root = compiled->values.root, from = (int)x[model->states + ROW_REGIME][lane];
    double total = 0;
    for (int k = 0; model->diffuses && k < model->states; k++)
        if (!isfinite(scratch[root[model_noise_channel(model, k)]][lane]))
            return refuse_formula(compiled->game, "noise", model->state_name[k], formulas->noise[k],
                                  point, error);
    for (int to = 0; model->regimes > 1 && to < model->regimes; to++) {
        const double hazard = scratch[root[model_switch_channel(model, to)]][lane];
        total += hazard;
        if (!(hazard >= 0))
            return FAIL_INPUT(error,
                              "the hazard from %s to %s, '%.120s', is %s at %s; keep it at 0 or "
                              "above, with max(0, ...) or a control's min",
                              model->regime_name[from], model->regime_name[to],
                              formulas->regime[from].hazard[to],
                              isnan(hazard) ? "undefined" : "negative", point);
    }
    return total * model->step <= 1 + 1e-12 ||
           FAIL_INPUT(error,
                      "the chance of leaving %s in one step is %s at %s; keep the hazards times "
                      "the step at 1 or below",
                      model->regime_name[from], number_fit(total * model->step, 6).text, point);
}

static bool defined(const Model *model, int lane, const Lanes *x, const Lanes *u, Lanes *scratch,
                    Error *error) {
    const Compiled *compiled = (const Compiled *)model;
    const Game *game = compiled->game;
    if (!bounds_defined(compiled, lane, x, scratch, error))
        return false;
    char point[256];
    model_describe_point(model, lane, x, u, point, sizeof point);
    graph_evaluate(compiled->graph, compiled->values.order, compiled->values.length, lane + 1, x, u,
                   scratch);
    for (int k = 0; k < game->states; k++)
        if (!isfinite(scratch[compiled->values.root[k]][lane]))
            return refuse_formula(compiled->game, game_rate_key(game, k), game->state_name[k],
                                  game->formulas.rate[k], point, error);
    for (int i = 0; i < game->players; i++)
        if (!isfinite(scratch[compiled->own_payoff[i]][lane]))
            return refuse_formula(compiled->game, game_payoff_key(game, i), game->player_name[i],
                                  game->formulas.payoff[i], point, error);
    return chance_defined(compiled, lane, x, scratch, point, error);
}

static bool admits(const Model *model, const char *what, const double *x, bool boxed,
                   Error *error) {
    for (int k = 0; boxed && k < model->states; k++)
        if (!(x[k] >= model->box.lower[k] && x[k] <= model->box.upper[k]))
            return FAIL_INPUT(error,
                              "%s puts %s at %s, outside its box; move it inside, or widen the "
                              "state's min and max",
                              what, model->state_name[k], number_fit(x[k], 9).text);
    return true;
}

static void read_form(const Model *model, FormRequest request, ChanceForm *out) {
    const Compiled *compiled = (const Compiled *)model;
    const Program *program = request.terminal ? &compiled->ending : &compiled->terms;
    const FormTerms terms = {compiled->graph,
                             program->order,
                             program->length,
                             request.terminal ? NULL : program->root,
                             program->root + (request.terminal ? 0 : model->channels),
                             compiled->noise,
                             compiled->game->formulas.shocks};
    form_read_terms(model, &terms, request, out);
}

static const Remedies FORMULA_REMEDIES = {
    .left_box = "widen that state's min and max or, if the state cannot go there, give it a wall",
    .control_out_of_range = "give that control a min and a max",
    .deviation_left_box = "widen the box",
    .diverged = "a box closer around the steady state",
    .not_linear_quadratic = "does not apply unless the rates are linear and the payoffs quadratic "
                            "in the states and controls, with any noise linear, hazards free of "
                            "both, and no kink in t; use method auto",
};

static const ModelOps FORMULA_OPS = {.evaluate = evaluate,
                                     .bounds = bounds,
                                     .margins = margins,
                                     .state_margins = state_margins,
                                     .terminal = terminal,
                                     .admits = admits,
                                     .defined = defined,
                                     .read_form = read_form};

static bool compile_noise(Compiled *compiled, Error *error) {
    const Model *model = &compiled->model;
    const Game *game = compiled->game;
    Graph *graph = compiled->graph;
    int *root = compiled->values.root;
    for (int k = 0, shock = game->formulas.shocks; k < model->states; k++) {
        const char *text = game->formulas.noise[k];
        int noise = graph_number(graph, 0);
        if (*text && !formula_parse(graph, game, text, false, &noise, error))
            return false;
        compiled->noise[k] =
            *text && !(graph->term[noise].operation == OP_NUMBER && graph->term[noise].number == 0)
                ? noise
                : -1;
        if (model->diffuses) {
            root[model_noise_channel(model, k)] =
                graph_apply(graph, OP_MULTIPLY, graph_number(graph, 0.5),
                            graph_apply(graph, OP_MULTIPLY, noise, noise));
        } else if (*text) {
            const int draw =
                graph_variable(graph, OP_STATE, model->states + EXTRA_SHOCKS + shock++);
            noise =
                graph_apply(graph, OP_MULTIPLY, noise, graph_number(graph, 1 / sqrt(model->step)));
            root[k] =
                graph_apply(graph, OP_ADD, root[k], graph_apply(graph, OP_MULTIPLY, noise, draw));
        }
    }
    return true;
}

static bool compile_hazards(Compiled *compiled, Error *error) {
    const Model *model = &compiled->model;
    Graph *graph = compiled->graph;
    for (int to = 0; model->regimes > 1 && to < model->regimes; to++) {
        int *root = &compiled->values.root[model_switch_channel(model, to)], hazard = 0;
        *root = graph_number(graph, 0);
        for (int from = 0; from < model->regimes; from++) {
            const char *text = compiled->game->formulas.regime[from].hazard[to];
            if (*text && !formula_parse(graph, compiled->game, text, false, &hazard, error))
                return false;
            if (*text)
                *root = graph_apply(graph, OP_ADD, *root,
                                    graph_apply(graph, OP_MULTIPLY, hazard,
                                                formula_in_regime(graph, compiled->game, from)));
        }
    }
    return true;
}

/* Adds a party's term to that of the player who stands for it. */
static void add_stake(Compiled *compiled, int party, int term, int *by_player) {
    const Model *model = &compiled->model;
    Graph *graph = compiled->graph;
    int *sum = &by_player[model->decider[party]];
    bool first = true;
    for (int i = 0; i < party; i++)
        first &= model->decider[i] != model->decider[party];
    term = graph_apply(graph, OP_MULTIPLY, term, graph_number(graph, model->stake[party]));
    *sum = first ? term : graph_apply(graph, OP_ADD, *sum, term);
}

static bool compile_ending(Compiled *compiled, Error *error) {
    Program *ending = &compiled->ending;
    ending->roots = ending->first_group = compiled->model.players;
    for (int i = 0; i < compiled->game->players; i++) {
        const char *text = compiled->game->formulas.terminal[i];
        int own = graph_number(compiled->graph, 0);
        if (*text && !formula_parse(compiled->graph, compiled->game, text, true, &own, error))
            return false;
        add_stake(compiled, i, own, ending->root);
    }
    return true;
}

static bool compile_values(Compiled *compiled, Error *error) {
    const Model *model = &compiled->model;
    const Game *game = compiled->game;
    Program *values = &compiled->values;
    values->first_group = model->channels;
    values->roots = model->channels + model->players;
    for (int k = 0; k < model->states; k++)
        if (!formula_parse_rate(compiled->graph, game, k, &values->root[k], error))
            return false;
    int *payoff = values->root + model->channels;
    for (int i = 0; i < game->players; i++) {
        int *own = &compiled->own_payoff[i];
        if (!formula_parse_payoff(compiled->graph, game, i, own, error))
            return false;
        if (!model->quadratic_values && !poles_fence(compiled->graph, model, game->owner, i, own))
            return fail_memory(error);
        add_stake(compiled, i, *own, payoff);
    }
    return compile_noise(compiled, error) && compile_hazards(compiled, error) &&
           compile_ending(compiled, error);
}

static bool compile_limits(Compiled *compiled, Error *error) {
    const Game *game = compiled->game;
    Program *limits = &compiled->limits;
    limits->first_group = game->controls;
    limits->roots = 2 * game->controls;
    for (int i = 0; i < limits->roots; i++) {
        const bool lower = i < game->controls;
        const char *text =
            lower ? game->formulas.control_min[i] : game->formulas.control_max[i - game->controls];
        limits->root[i] = graph_number(compiled->graph, lower ? -INFINITY : INFINITY);
        if (*text && !formula_parse(compiled->graph, game, text, true, &limits->root[i], error))
            return false;
    }
    return true;
}

static void compile_slopes(Compiled *compiled, int *derivative) {
    Model *model = &compiled->model;
    Program *slopes = &compiled->slopes;
    const int *root = compiled->values.root, terms = compiled->graph->count;
    for (int c = 0; c < model->controls; c++)
        for (int k = 0; k < model->states; k++)
            if (compiled->graph->term[root[k]].controls >> c & 1)
                model->influence[model->influences++] = (Influence){c, k};
    model->all_influences = model->influences;
    for (int c = 0; c < model->controls; c++)
        for (int k = model->states; k < model->channels; k++)
            if (compiled->graph->term[root[k]].controls >> c & 1)
                model->influence[model->all_influences++] = (Influence){c, k};
    slopes->first_group = model->all_influences;
    slopes->roots = model->all_influences + model->players * model->controls;
    for (int c = 0; c < model->controls; c++) {
        graph_differentiate(compiled->graph, terms, c, derivative);
        for (int e = 0; e < model->all_influences; e++)
            if (model->influence[e].control == c)
                slopes->root[e] = derivative[root[model->influence[e].state]];
        for (int i = 0; i < model->players; i++)
            slopes->root[model->all_influences + i * model->controls + c] =
                derivative[root[model->channels + i]];
        for (int k = 0; k < model->channels; k++)
            model->heeds[c] |= compiled->graph->term[derivative[root[k]]].controls;
        model->heeds[c] |=
            compiled->graph->term[derivative[root[model->channels + model->owner[c]]]].controls;
    }
}

static void compile_state_slopes(Compiled *compiled, int terms, int *derivative) {
    const int n = compiled->model.states, players = compiled->model.players;
    Program *running = &compiled->state_slopes, *ending = &compiled->ending_slopes;
    running->roots = running->first_group = (n + players) * n;
    ending->roots = ending->first_group = players * n;
    for (int k = 0; k < n; k++) {
        graph_differentiate_state(compiled->graph, terms, k, derivative);
        for (int row = 0; row < n + players; row++)
            running->root[row * n + k] =
                derivative[compiled->values
                               .root[row < n ? row : compiled->model.channels + row - n]];
        for (int i = 0; i < players; i++)
            ending->root[i * n + k] = derivative[compiled->ending.root[i]];
    }
}

static bool compile(Compiled *compiled, Error *error) {
    Pool *pool = &compiled->model.pool;
    compiled->graph = pool_take(pool, 1, sizeof(Graph));
    int *derivative = pool_take(pool, MAX_TERMS, sizeof(int));
    if (pool->failed)
        return fail_memory(error);
    if (!compile_values(compiled, error) || !compile_limits(compiled, error))
        return false;
    const int terms = compiled->typed_terms = compiled->graph->count;
    compile_slopes(compiled, derivative);
    if (game_concept(compiled->game)->commits)
        compile_state_slopes(compiled, terms, derivative);
    if (compiled->graph->full)
        return FAIL_INPUT(error,
                          "the formulas and their derivatives need more than the limit of %d "
                          "operations; simplify them",
                          MAX_TERMS);
    compiled->model.scratch = (size_t)compiled->graph->count;
    compiled->terms = compiled->values;
    for (int k = 0; k < compiled->model.states; k++)
        if (compiled->noise[k] >= 0)
            compiled->terms.root[compiled->terms.roots++] = compiled->noise[k];
    Program *programs[] = {&compiled->values,       &compiled->terms,  &compiled->limits,
                           &compiled->slopes,       &compiled->ending, &compiled->state_slopes,
                           &compiled->ending_slopes};
    for (int i = 0; i < COUNT_OF(programs); i++) {
        Program *program = programs[i];
        program->order = pool_take(pool, compiled->model.scratch, sizeof(int));
        if (!program->order)
            return fail_memory(error);
        program->length =
            graph_schedule(compiled->graph, program->root, program->roots, program->order);
    }
    compiled->model.value_terms = compiled->values.length;
    compiled->model.margin_terms = compiled->slopes.length;
    return true;
}

static bool find_domain(Compiled *compiled, Error *error) {
    const TypedTerms typed = {compiled->graph, compiled->typed_terms, compiled->values.root,
                              compiled->noise};
    return domain_find(&compiled->model, &typed) || fail_memory(error);
}

static bool read_off_form(Model *model, Error *error) {
    const size_t width = (size_t)model->states + 1 + (size_t)model->controls;
    const size_t motion = (size_t)model->states * width,
                 payoff = (size_t)model->players * width * width;
    ChanceForm read = {0};
    model->form = (QuadraticForm){(int)width, pool_doubles(&model->pool, motion),
                                  pool_doubles(&model->pool, payoff)};
    const bool allocated = !model->pool.failed && chance_form_read(model, (FormRequest){0}, &read);
    if (allocated) {
        memcpy(model->form.motion, read.mean.motion, motion * sizeof(double));
        memcpy(model->form.payoff, read.mean.payoff, payoff * sizeof(double));
    }
    pool_finish(&read.pool);
    return allocated || fail_memory(error);
}

static Shock shock_of(const Game *game, const ShockText *text) {
    _Static_assert((int)DISTRIBUTION_DISCRETE == SHOCK_DISCRETE && (int)EXTRA_SHOCKS == ROW_SHOCKS,
                   "the game and the model count alike");
    double p[2] = {0};
    Error ignored; /* check_shocks refuses what is left as NaN */
    for (int i = 0; !text->count && i < 2; i++)
        formula_value(game, text->parameter[i], &p[i], &ignored);
    const bool uniform = text->distribution == DISTRIBUTION_UNIFORM;
    return (Shock){(int)text->distribution,
                   uniform ? (p[0] + p[1]) / 2 : p[0],
                   uniform ? (p[1] - p[0]) / 2 : p[1],
                   text->count,
                   text->value,
                   text->probability};
}

static bool check_shocks(const Game *game, const Model *model, Error *error) {
    for (int s = 0; s < game->formulas.shocks; s++) {
        if (model->step == 0)
            return FAIL_INPUT(error, "shocks are drawn once a period, but time is continuous; set "
                                     "solver.step to 1, or give a state noise instead");
        if (!(model->shock[s].spread >= 0 && isfinite(model->shock[s].location)))
            return FAIL_INPUT(
                error, "the shock %s has %s; correct it", game->formulas.shock_name[s],
                model->shock[s].kind == SHOCK_UNIFORM ? "a min above its max" : "a negative sigma");
    }
    return (model->shocks <= MAX_SHOCKS || !game->formulas.shocks) ||
           FAIL_INPUT(error,
                      "with a step, each noisy state counts as a shock, and that makes more than "
                      "the limit of %d; remove some",
                      MAX_SHOCKS);
}

void formulas_outline(const Game *game, Model *model) {
    const Formulas *formulas = &game->formulas;
    model->ops = &FORMULA_OPS;
    model->remedies = &FORMULA_REMEDIES;
    model->control_name = formulas->control_name;
    model->scales_from_box = true;
    for (int s = 0; s < formulas->shocks; s++)
        model->shock[model->shocks++] = shock_of(game, &formulas->shock[s]);
    for (int k = 0; k < game->states; k++)
        if (*formulas->noise[k])
            model_add_noise(model);
    const FormulaShape shape = formulas_shape(game);
    model->linear_quadratic = model_is_plain(model) && shape.linear_quadratic;
    /* Rules are interpolated between times, which a kink would spoil. */
    model->quadratic_values = shape.linear_quadratic && !(shape.kinked_in_time && model->step == 0);
    model->uses_time = shape.uses_time;
    model->bends_shocks = shape.bends_shocks;
    for (int k = 0; k < game->states; k++) {
        const bool ranged = !isnan(formulas->state_min[k] + formulas->state_max[k]);
        model->box.lower[k] = ranged ? formulas->state_min[k] : NAN;
        model->box.upper[k] = ranged ? formulas->state_max[k] : NAN;
    }
    for (int k = 0; k < game->states; k++) {
        const Wall wall = formulas->wall[k];
        model->wall_below[k] = wall == WALL_MIN || wall == WALL_BOTH ||
                               (wall == WALL_DEFAULT && model->box.lower[k] == 0);
        model->wall_above[k] = wall == WALL_MAX || wall == WALL_BOTH;
    }
    for (int c = 0; c < game->controls; c++) {
        model->has_min[c] =
            *formulas->control_min[c] && !formula_infinity(game, formulas->control_min[c]);
        model->has_max[c] =
            *formulas->control_max[c] && !formula_infinity(game, formulas->control_max[c]);
        model->control_limit[c] = NAN;
        model->control_scale[c] = 1;
    }
}

Model *formulas_create(const Game *game, const Model *outline, Error *error) {
    Compiled *compiled = calloc(1, sizeof *compiled);
    if (!compiled) {
        fail_memory(error);
        return NULL;
    }
    compiled->model = *outline;
    compiled->game = game;
    if (check_shocks(game, outline, error) && compile(compiled, error) &&
        find_domain(compiled, error) && model_survey(&compiled->model, error) &&
        (!outline->linear_quadratic || read_off_form(&compiled->model, error)))
        return &compiled->model;
    model_destroy(&compiled->model);
    return NULL;
}
