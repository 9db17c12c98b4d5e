#include "game/polynomial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "game/formula.h"

enum { HIGH_DEGREE = 3, NOT_POLYNOMIAL = 4 };

typedef enum { IN_CHOICES, IN_SHOCKS, IN_TIME, KINDS } Variables; /* choices: states and controls */

typedef struct {
    Graph graph;
    unsigned char degree[KINDS][MAX_TERMS];
    int known; /* terms whose degrees have been found */
    const Game *game;
    FormulaShape shape;
} Degrees;

static bool is_zero(const Term *term) {
    return term->operation == OP_NUMBER && term->number == 0;
}

static bool is_among(const Term *term, int states, Variables kind) {
    if (term->operation != OP_STATE)
        return term->operation == OP_CONTROL && kind == IN_CHOICES;
    const int extra = term->left - states;
    return kind == IN_CHOICES ? extra < 0
           : kind == IN_TIME  ? extra == EXTRA_TIME
                              : extra >= EXTRA_SHOCKS;
}

static int degree_of_term(const Degrees *degrees, const Term *term, Variables kind) {
    if (term->operation < OP_ADD)
        return is_among(term, degrees->game->states, kind);
    const Term *left = &degrees->graph.term[term->left], *right = &degrees->graph.term[term->right];
    const int a = degrees->degree[kind][term->left];
    const int b = term->operation < OP_NEGATE ? degrees->degree[kind][term->right] : 0;
    if (a == NOT_POLYNOMIAL || b == NOT_POLYNOMIAL)
        return NOT_POLYNOMIAL;
    switch (term->operation) {
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_NEGATE:
        return max_int(a, b);
    case OP_MULTIPLY: /* a constant of 0 switches a term off */
        return is_zero(left) || is_zero(right) ? 0 : min_int(a + b, HIGH_DEGREE);
    case OP_DIVIDE:
        return b == 0 ? a : NOT_POLYNOMIAL;
    case OP_POWER: /* the graph holds first and second powers as products */
        if (right->operation == OP_NUMBER && right->number >= 0 &&
            right->number == floor(right->number))
            return a == 0 || right->number == 0 ? 0 : HIGH_DEGREE;
        break;
    default:
        break;
    }
    return a + b == 0 ? 0 : NOT_POLYNOMIAL;
}

static void find_degrees(Degrees *degrees) {
    for (; degrees->known < degrees->graph.count; degrees->known++) {
        const Term *term = &degrees->graph.term[degrees->known];
        const Operation operation = term->operation;
        for (int kind = 0; kind < KINDS; kind++)
            degrees->degree[kind][degrees->known] =
                (unsigned char)degree_of_term(degrees, term, (Variables)kind);
        const bool timed = degrees->degree[IN_TIME][degrees->known];
        degrees->shape.uses_time |= timed;
        degrees->shape.kinked_in_time |= timed && (operation == OP_MIN || operation == OP_MAX ||
                                                   operation == OP_ABS || operation == OP_SIGN);
    }
}

/* The formula may be of degree `most` in the states and controls. */
static void examine(Degrees *degrees, const char *text, int most, bool takes_shocks) {
    FormulaShape *shape = &degrees->shape;
    Error ignored;
    int root = 0;
    if (!*text || !shape->linear_quadratic)
        return;
    shape->linear_quadratic =
        formula_parse(&degrees->graph, degrees->game, text, false, &root, &ignored);
    if (!shape->linear_quadratic)
        return;
    find_degrees(degrees);
    shape->linear_quadratic = degrees->degree[IN_CHOICES][root] <= most &&
                              (takes_shocks || !degrees->degree[IN_SHOCKS][root]);
    shape->bends_shocks |= degrees->degree[IN_SHOCKS][root] > most;
}

FormulaShape formulas_shape(const Game *game) {
    const Formulas *formulas = &game->formulas;
    Degrees *degrees = calloc(1, sizeof *degrees);
    if (!degrees)
        return (FormulaShape){0};
    degrees->game = game;
    degrees->shape.linear_quadratic = true;
    for (int k = 0; k < game->states; k++) {
        examine(degrees, formulas->rate[k], 1, true);
        examine(degrees, formulas->noise[k], 1, false);
    }
    for (int i = 0; i < game->players; i++) {
        examine(degrees, formulas->payoff[i], 2, true);
        examine(degrees, game_has_end(game) ? formulas->terminal[i] : "", 2, false);
    }
    for (int from = 0; from < formulas->regimes; from++)
        for (int to = 0; to < formulas->regimes; to++)
            examine(degrees, formulas->regime[from].hazard[to], 0, false);
    const FormulaShape shape = degrees->shape;
    free(degrees);
    return shape;
}

/* The derivative of a term in one operand, at the origin. In a quadratic, the operations left out
 * here are applied to constants only, or switched off. */
static double partial(const Expansion *expansion, const Term *term, bool in_right) {
    switch (term->operation) {
    case OP_ADD:
        return 1;
    case OP_SUBTRACT:
        return in_right ? -1 : 1;
    case OP_NEGATE:
        return in_right ? 0 : -1;
    case OP_MULTIPLY:
        return expansion->value[in_right ? term->left : term->right][0];
    case OP_DIVIDE:
        return in_right ? 0 : 1 / expansion->value[term->right][0];
    default:
        return 0;
    }
}

static double *slope_of(const Expansion *expansion, int term) {
    return expansion->slope + (size_t)term * (size_t)expansion->width;
}

bool expansion_init(Expansion *expansion, const Graph *graph, const int *order, int length,
                    int states, int controls, Pool *pool) {
    const size_t terms = (size_t)order[length - 1] + 1;
    const int width = states + 1 + controls;
    *expansion = (Expansion){graph,
                             order,
                             length,
                             width,
                             states,
                             pool_lanes(pool, terms),
                             pool_doubles(pool, terms * (size_t)width),
                             pool_doubles(pool, terms)};
    return !pool->failed;
}

void expansion_move(Expansion *expansion, const Lanes *origin) {
    static const Lanes no_controls[MAX_DIMS];
    const Graph *graph = expansion->graph;
    const int *order = expansion->order;
    const int length = expansion->length, width = expansion->width, states = expansion->one;
    graph_evaluate(graph, order, length, 1, origin, no_controls, expansion->value);
    for (int i = 0; i < length; i++) {
        const Term *term = &graph->term[order[i]];
        double *slope = slope_of(expansion, order[i]);
        if (is_among(term, states, IN_CHOICES))
            slope[term->left + (term->operation == OP_CONTROL) * (states + 1)] = 1;
        if (term->operation < OP_ADD)
            continue;
        const double a = partial(expansion, term, false), b = partial(expansion, term, true);
        const double *left = slope_of(expansion, term->left),
                     *right = slope_of(expansion, term->right);
        for (int p = 0; p < width; p++)
            slope[p] = a * left[p] + b * right[p];
    }
}

void expansion_linear(const Expansion *expansion, int term, double *row) {
    memcpy(row, slope_of(expansion, term), (size_t)expansion->width * sizeof(double));
    row[expansion->one] = expansion->value[term][0];
}

/* matrix += weight (a b' + b a') / 2 */
static void add_product(int width, double weight, const double *a, const double *b,
                        double *matrix) {
    for (int p = 0; p < width; p++) {
        for (int q = 0; a[p] != 0 && q < width; q++) {
            matrix[p * width + q] += weight * a[p] * b[q] / 2;
            matrix[q * width + p] += weight * a[p] * b[q] / 2;
        }
    }
}

/* Only products bend. Going backwards gives the weight that each has in the whole. */
void expansion_quadratic(Expansion *expansion, int term, double *matrix) {
    double *weight = expansion->weight;
    weight[term] = 1;
    for (int i = expansion->length - 1; i >= 0; i--) {
        const Term *part = &expansion->graph->term[expansion->order[i]];
        const double own = weight[expansion->order[i]];
        weight[expansion->order[i]] = 0;
        if (own == 0 || part->operation < OP_ADD)
            continue;
        weight[part->left] += own * partial(expansion, part, false);
        weight[part->right] += own * partial(expansion, part, true);
        if (part->operation == OP_MULTIPLY)
            add_product(expansion->width, own, slope_of(expansion, part->left),
                        slope_of(expansion, part->right), matrix);
    }
    double linear[2 * MAX_DIMS + 1], one[2 * MAX_DIMS + 1] = {0};
    one[expansion->one] = 1;
    expansion_linear(expansion, term, linear);
    add_product(expansion->width, 1, one, linear, matrix);
}
