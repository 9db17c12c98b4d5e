#include "method/plan.h"

#include <math.h>

#include "base/text.h"

static double given_or(double given, double automatic) {
    return isnan(given) ? automatic : given;
}

static bool is_linear_quadratic(const Game *game) {
    for (int r = 0; r < game->states; r++)
        if (game->setting[SETTING_REACTION][r] != 0 ||
            game->setting[SETTING_DAMAGE_EXPONENT][r] != 2)
            return false;
    return !game->has_formulas;
}

int plan_restart(double unknowns) {
    return (int)clamp(3e7 / unknowns, 20, 120);
}

/* Doubles for each node, counted from what the methods allocate. */
static double doubles_per_node(const Game *game, const Plan *plan) {
    const double players = game_concept(game)->has_planner ? 1 : game->players;
    const double states = game->states, controls = game->controls;
    if (!method_iterates_values(plan->method))
        return players * (fmax(states, controls) + 8 + plan_restart(players * plan->nodes)) +
               5 * states + 3 * controls + (plan->method == METHOD_SPARSE ? 5 * LANES : 10);
    double rate_terms = game->has_formulas ? states : 0, padding = 1;
    for (int c = 0; c < game->controls; c++)
        rate_terms = game->has_formulas ? rate_terms * (plan->control_degree[c] + 1)
                                        : rate_terms + 2 * (plan->control_degree[c] + 1);
    for (int k = 0; plan->method == METHOD_SPLINE && k < game->states; k++)
        padding *= (plan->degree[k] + 3.0) / (plan->degree[k] + 1);
    const double idle_lanes = fmax(1, LANES * fmin(plan->blocks, plan->nodes) / plan->nodes);
    return idle_lanes * (rate_terms + states + 3 * controls) + states + 2 * players +
           padding * (players + controls + 6);
}

static void measure(const Game *game, Plan *plan) {
    plan->nodes = 1;
    for (int k = 0; k < game->states; k++)
        plan->nodes *= plan->degree[k] + 1;
    if (plan->method == METHOD_SPARSE)
        plan->nodes = sparse_node_count(game->states, plan->level);
    plan->bytes = sizeof(double) * plan->nodes * doubles_per_node(game, plan);
}

static bool fits(const Game *game, Plan *plan) {
    measure(game, plan);
    return plan->bytes < 1e7 || (plan->nodes < 1e8 && plan->bytes <= memory_budget());
}

static void suggest_smaller(const Game *game, const Plan *plan, char *out, size_t size) {
    Plan trial = *plan;
    int degree = plan->method == METHOD_SPARSE ? 0 : MAX_DEGREE;
    for (; degree >= 2; degree--) {
        for (int k = 0; k < MAX_DIMS; k++) {
            trial.degree[k] = degree;
            trial.control_degree[k] = min_int(plan->control_degree[k], degree);
        }
        if (fits(game, &trial))
            break;
    }
    trial.method = METHOD_SPARSE;
    trial.level = plan->method == METHOD_SPARSE ? plan->level : 3;
    while (trial.level >= 2 && !fits(game, &trial))
        trial.level--;
    out[0] = '\0';
    if (degree >= 2)
        text_format(out, size, "%s %d",
                    method_iterates_values(plan->method) ? "degree and control_degree" : "degree",
                    degree);
    if (trial.level >= 2)
        text_append(out, size, "%smethod sparse at level %d", *out ? ", or " : "", trial.level);
    if (is_linear_quadratic(game) && game_method(game) != METHOD_AUTO)
        text_append(out, size, "%smethod exact", *out ? ", or " : "");
    if (!*out)
        text_format(out, size, "a game with fewer regions");
}

static bool check_memory(const Game *game, Plan *plan, Error *error) {
    if (fits(game, plan))
        return true;
    char smaller[160];
    suggest_smaller(game, plan, smaller, sizeof smaller);
    return FAIL_INPUT(error, "%s nodes need %s of memory, but %s is available; %s would fit",
                      number_fit(plan->nodes, 9).text, number_bytes(plan->bytes).text,
                      number_bytes(memory_budget()).text, smaller);
}

/* By the number of states, from one. */
static int from_table(const int table[6], int states) {
    return states <= 6 ? table[states - 1] : 2;
}

static int first_degree(const Game *game, Method method) {
    static const int iterated[] = {12, 8, 6, 4, 3, 2}, iterated_formulas[] = {24, 8, 4, 3, 2, 2};
    static const int collocated[] = {12, 10, 8, 6, 5, 4};
    if (method_iterates_values(method))
        return from_table(game->has_formulas ? iterated_formulas : iterated, game->states);
    /* Formulas start from the quadratic solution, which is the one the literature usually means. */
    return game->has_formulas ? 2 : from_table(collocated, game->states);
}

static int first_control_degree(const Game *game, const Plan *plan, int control) {
    static const int by_controls[] = {40, 32, 10, 5, 3, 2};
    /* For pollution the objective is a polynomial of the state's degree, so this loses nothing. */
    return game->has_formulas ? from_table(by_controls, game->controls) : plan->degree[control];
}

static bool any_degree_given(const Game *game) {
    for (int k = 0; k < game->states; k++)
        if (!isnan(game->setting[SETTING_DEGREE][k]))
            return true;
    return false;
}

bool plan_make_grid(const Game *game, Plan *plan, Error *error) {
    const double level = game_setting(game, SETTING_LEVEL);
    plan->method = game_method(game);
    if (plan->method == METHOD_AUTO)
        plan->method = any_degree_given(game) || (isnan(level) && game->states <= 6)
                           ? METHOD_NEWTON
                           : METHOD_SPARSE;
    for (int k = 0; k < game->states; k++)
        plan->degree[k] =
            (int)given_or(game->setting[SETTING_DEGREE][k], first_degree(game, plan->method));
    for (int c = 0; c < game->controls; c++)
        plan->control_degree[c] = (int)given_or(game->setting[SETTING_CONTROL_DEGREE][c],
                                                first_control_degree(game, plan, c));
    plan->level = (int)given_or(level, 4);
    while (isnan(level) && plan->level > 2 && sparse_node_count(game->states, plan->level) > 3000)
        plan->level--;
    plan->blocks = (int)given_or(game_setting(game, SETTING_BLOCKS), 0);
    return check_memory(game, plan, error);
}

bool plan_refine(const Game *game, Plan *plan) {
    static const int highest[] = {48, 24, 14, 8, 6, 4};
    const int limit = plan->method == METHOD_NEWTON ? from_table(highest, game->states) : 0;
    Plan finer = *plan;
    for (int k = 0; k < game->states; k++)
        if (isnan(game->setting[SETTING_DEGREE][k]) && plan->degree[k] < limit)
            finer.degree[k] = min_int(limit, plan->degree[k] + max_int(2, plan->degree[k] / 4 * 2));
    if (!fits(game, &finer) || finer.nodes == plan->nodes)
        return false;
    *plan = finer;
    return true;
}

bool plan_coarsen(const Game *game, Plan *plan) {
    const double before = plan->nodes;
    for (int k = 0; k < game->states; k++)
        if (isnan(game->setting[SETTING_DEGREE][k]))
            plan->degree[k] = max_int(2, plan->degree[k] * 2 / 3);
    if (isnan(game_setting(game, SETTING_LEVEL)))
        plan->level = max_int(2, plan->level - 1);
    measure(game, plan);
    return plan->nodes < before;
}

void plan_limit_degrees(const Game *game, Plan *plan, const int *highest) {
    for (int k = 0; k < game->states; k++)
        if (isnan(game->setting[SETTING_DEGREE][k]))
            plan->degree[k] = min_int(plan->degree[k], highest[k]);
    measure(game, plan);
}

static bool check_step(const Game *game, const Plan *plan, Error *error) {
    const double discount = game_setting(game, SETTING_DISCOUNT);
    if (plan->step == 0 && method_iterates_values(game_method(game)))
        return FAIL_INPUT(error,
                          "solver.step is 0, but %s needs a positive step; give 0.001, or use "
                          "method newton",
                          METHOD_NAMES[game_method(game)]);
    if (plan->step * discount >= 1)
        return FAIL_INPUT(error,
                          "solver.step times parameters.discount is %s, so the future counts for "
                          "nothing; make the step less than %s",
                          number_fit(plan->step * discount, 6).text,
                          number_fit(1 / discount, 6).text);
    return true;
}

static bool check_method(const Game *game, Error *error) {
    const Concept *concept = game_concept(game);
    if (!game_admits(game, concept))
        return FAIL_INPUT(error,
                          "concept %s does not apply to a model of formulas; use feedback or "
                          "cooperative",
                          concept->name);
    if (game_method(game) != METHOD_EXACT || is_linear_quadratic(game) || !concept->looks_ahead)
        return true;
    if (game->has_formulas)
        return FAIL_INPUT(error,
                          "method exact does not apply to a model of formulas; use method auto");
    return FAIL_INPUT(error, "method exact needs a linear-quadratic game, with reaction 0 and "
                             "damage_exponent 2, and this one is nonlinear; use method auto");
}

bool plan_make(const Game *game, Plan *plan, Error *error) {
    const Method asked = game_method(game);
    *plan = (Plan){
        .method = METHOD_EXACT,
        .step =
            given_or(game_setting(game, SETTING_STEP), method_iterates_values(asked) ? 1e-3 : 0),
        .tolerance = game_setting(game, SETTING_TOLERANCE),
        .stop = (StopRule)(int)game_setting(game, SETTING_STOP),
        .max_iterations = (long)given_or(game_setting(game, SETTING_MAX_ITERATIONS), 0),
    };
    if (!check_step(game, plan, error) || !check_method(game, error))
        return false;
    const bool gridless = !concept_is_recursive(game_concept(game)) || asked == METHOD_EXACT ||
                          (asked == METHOD_AUTO && is_linear_quadratic(game));
    return gridless || plan_make_grid(game, plan, error);
}

Space *plan_space(const Plan *plan) {
    if (plan->method == METHOD_SPARSE)
        return sparse_create(&plan->box, plan->level);
    return plan->method == METHOD_SPLINE ? spline_create(&plan->box, plan->degree)
                                         : tensor_create(&plan->box, plan->degree);
}
