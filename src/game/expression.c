#include "game/expression.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* Unlike fmin and fmax, min and max keep an undefined operand undefined. */
static inline __attribute__((always_inline)) double compute(Operation operation, double a,
                                                            double b) {
    switch (operation) {
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return pow(a, b);
    case OP_MIN:
        return -worse(-a, -b);
    case OP_MAX:
        return worse(a, b);
    case OP_NEGATE:
        return -a;
    case OP_EXP:
        return exp(a);
    case OP_LOG:
        return log(a);
    case OP_SQRT:
        return sqrt(a);
    case OP_SIN:
        return sin(a);
    case OP_COS:
        return cos(a);
    case OP_TAN:
        return tan(a);
    case OP_ATAN:
        return atan(a);
    case OP_TANH:
        return tanh(a);
    case OP_ABS:
        return fabs(a);
    default:
        return a > 0 ? 1 : a < 0 ? -1 : 0;
    }
}

static uint64_t bits_of(double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

/* A costly function of one varying operand keeps that operand, in the place of the next term. Stage
 * games and means over shocks change few inputs at a time, so it often need not be computed again.
 */
static bool remembers(const Graph *graph, const Term *term) {
    return term->operation == OP_POWER ? graph->term[term->right].operation == OP_NUMBER
                                       : term->operation >= OP_EXP && term->operation < OP_SQRT;
}

static int intern(Graph *graph, Term term) {
    const uint64_t key = bits_of(term.number) ^ (uint64_t)term.operation ^
                         (uint64_t)term.left << 8 ^ (uint64_t)term.right << 24;
    size_t at = (size_t)((key ^ key >> 32) * 0x9E3779B97F4A7C15U >> 40) % TERM_SLOTS;
    for (; graph->slot[at]; at = (at + 1) % TERM_SLOTS) {
        const Term *old = &graph->term[graph->slot[at] - 1];
        if (old->operation == term.operation && old->left == term.left &&
            old->right == term.right && bits_of(old->number) == bits_of(term.number))
            return graph->slot[at] - 1;
    }
    if (graph->count + 1 >= MAX_TERMS) {
        graph->full = true;
        return 0;
    }
    const int number = graph->count++;
    graph->term[number] = term;
    graph->slot[at] = (short)graph->count;
    if (remembers(graph, &term))
        graph->term[graph->count++] = (Term){.operation = OP_NUMBER};
    return number;
}

int graph_number(Graph *graph, double number) {
    return intern(graph, (Term){.operation = OP_NUMBER, .number = number});
}

int graph_variable(Graph *graph, Operation kind, int index) {
    return intern(graph,
                  (Term){kind, index, .controls = kind == OP_CONTROL ? UINT64_C(1) << index : 0});
}

static bool is_number(const Graph *graph, int term, double number) {
    return graph->term[term].operation == OP_NUMBER && graph->term[term].number == number;
}

int graph_apply(Graph *graph, Operation operation, int left, int right) {
    if (operation >= OP_NEGATE)
        right = left;
    const Term a = graph->term[left], b = graph->term[right];
    if (a.operation == OP_NUMBER && b.operation == OP_NUMBER)
        return graph_number(graph, compute(operation, a.number, b.number));
    if (operation >= OP_ADD && operation <= OP_POWER &&
        is_number(graph, right, operation <= OP_SUBTRACT ? 0 : 1))
        return left;
    if ((operation == OP_ADD && is_number(graph, left, 0)) ||
        (operation == OP_MULTIPLY && is_number(graph, left, 1)))
        return right;
    if (operation == OP_DIVIDE && is_number(graph, right, 2))
        return graph_apply(graph, OP_MULTIPLY, left, graph_number(graph, 0.5));
    if (operation == OP_POWER && is_number(graph, right, 2))
        return graph_apply(graph, OP_MULTIPLY, left, left);
    return intern(graph, (Term){operation, left, right, .controls = a.controls | b.controls});
}

/* In a derivative, a zero factor removes the term even where the other factor is undefined. */
static int times(Graph *graph, int a, int b) {
    if (is_number(graph, a, 0) || is_number(graph, b, 0))
        return graph_number(graph, 0);
    return graph_apply(graph, OP_MULTIPLY, a, b);
}

/* The partial derivative of term t in its left or right operand. */
static int partial(Graph *graph, int t, bool in_right) {
    const Term term = graph->term[t];
    const int a = term.left, b = term.right, one = graph_number(graph, 1);
    switch (term.operation) {
    case OP_ADD:
        return one;
    case OP_SUBTRACT:
        return graph_number(graph, in_right ? -1 : 1);
    case OP_MULTIPLY:
        return in_right ? a : b;
    case OP_DIVIDE:
        return graph_apply(graph, OP_DIVIDE, in_right ? graph_apply(graph, OP_NEGATE, t, t) : one,
                           b);
    case OP_POWER:
        if (in_right)
            return times(graph, t, graph_apply(graph, OP_LOG, a, a));
        return times(graph, b,
                     graph_apply(graph, OP_POWER, a, graph_apply(graph, OP_SUBTRACT, b, one)));
    case OP_MIN:
    case OP_MAX: { /* (1 + or - sign(a - b)) / 2 */
        const int sign = graph_apply(graph, OP_SIGN, graph_apply(graph, OP_SUBTRACT, a, b), 0);
        const Operation join = (term.operation == OP_MAX) != in_right ? OP_ADD : OP_SUBTRACT;
        return times(graph, graph_number(graph, 0.5), graph_apply(graph, join, one, sign));
    }
    case OP_NEGATE:
        return graph_number(graph, -1);
    case OP_EXP:
        return t;
    case OP_LOG:
        return graph_apply(graph, OP_DIVIDE, one, a);
    case OP_SQRT:
        return graph_apply(graph, OP_DIVIDE, graph_number(graph, 0.5), t);
    case OP_SIN:
        return graph_apply(graph, OP_COS, a, a);
    case OP_COS:
        return graph_apply(graph, OP_NEGATE, graph_apply(graph, OP_SIN, a, a), 0);
    case OP_TAN:
        return graph_apply(graph, OP_ADD, one, times(graph, t, t));
    case OP_ATAN:
        return graph_apply(graph, OP_DIVIDE, one,
                           graph_apply(graph, OP_ADD, one, times(graph, a, a)));
    case OP_TANH:
        return graph_apply(graph, OP_SUBTRACT, one, times(graph, t, t));
    case OP_ABS:
        return graph_apply(graph, OP_SIGN, a, a);
    default:
        return graph_number(graph, 0);
    }
}

void graph_differentiate(Graph *graph, int terms, int control, int *derivative) {
    const uint64_t bit = UINT64_C(1) << control;
    for (int t = 0; t < terms; t++) {
        const Term term = graph->term[t];
        derivative[t] = graph_number(graph, term.operation == OP_CONTROL && term.controls == bit);
        const int operands = term.operation < OP_ADD ? 0 : term.operation < OP_NEGATE ? 2 : 1;
        for (int side = 0; side < operands; side++) {
            const int operand = side ? term.right : term.left;
            if (graph->term[operand].controls & bit)
                derivative[t] =
                    graph_apply(graph, OP_ADD, derivative[t],
                                times(graph, partial(graph, t, side), derivative[operand]));
        }
    }
}

void graph_differentiate_state(Graph *graph, int terms, int state, int *derivative) {
    for (int t = 0; t < terms; t++) {
        const Term term = graph->term[t];
        derivative[t] = graph_number(graph, term.operation == OP_STATE && term.left == state);
        const int operands = term.operation < OP_ADD ? 0 : term.operation < OP_NEGATE ? 2 : 1;
        for (int side = 0; side < operands; side++) {
            const int inner = derivative[side ? term.right : term.left];
            if (!is_number(graph, inner, 0))
                derivative[t] = graph_apply(graph, OP_ADD, derivative[t],
                                            times(graph, partial(graph, t, side), inner));
        }
    }
}

int graph_schedule(const Graph *graph, const int *roots, int count, int *order) {
    bool needed[MAX_TERMS] = {false};
    for (int i = 0; i < count; i++)
        needed[roots[i]] = true;
    for (int t = graph->count - 1; t >= 0; t--)
        if (needed[t] && graph->term[t].operation >= OP_ADD)
            needed[graph->term[t].left] = needed[graph->term[t].right] = true;
    int length = 0;
    for (int t = 0; t < graph->count; t++)
        if (needed[t])
            order[length++] = t;
    return length;
}

/* Inlined with a constant operation, this becomes one vector loop. */
static inline __attribute__((always_inline)) void compute_lanes(Operation operation, int count,
                                                                const double *a, const double *b,
                                                                double *restrict out) {
    if (count > 4) { /* spare lanes cost less than a loop of unknown length */
        for (int j = 0; j < LANES; j++)
            out[j] = compute(operation, a[j], b[j]);
        return;
    }
    for (int j = 0; j < count; j++)
        out[j] = compute(operation, a[j], b[j]);
}

/* The operand's bits are kept inverted, so that zeroed memory holds no number. */
static void compute_changed(Operation operation, int count, const double *a, const double *b,
                            double *out, double *kept) {
    for (int j = 0; j < count; j++) {
        const uint64_t key = ~bits_of(a[j]);
        if (key == bits_of(kept[j]) && key != 0)
            continue;
        memcpy(&kept[j], &key, sizeof key);
        out[j] = compute(operation, a[j], b[j]);
    }
}

static void compute_rest(const Graph *graph, int t, int count, Lanes *values) {
    const Term *term = &graph->term[t];
    const double *a = values[term->left], *b = values[term->right];
    if (remembers(graph, term)) {
        compute_changed(term->operation, count, a, b, values[t], values[t + 1]);
        return;
    }
    for (int j = 0; j < count; j++)
        values[t][j] = compute(term->operation, a[j], b[j]);
}

static inline __attribute__((always_inline)) void evaluate_terms(const Graph *graph,
                                                                 const int *order, int length,
                                                                 int count, const Lanes *x,
                                                                 const Lanes *u, Lanes *values) {
    for (int i = 0; i < length; i++) {
        const Term *term = &graph->term[order[i]];
        double *out = values[order[i]];
        switch (term->operation) {
        case OP_NUMBER: /* nothing else writes to its place */
            if (bits_of(out[0]) != bits_of(term->number))
                for (int j = 0; j < LANES; j++)
                    out[j] = term->number;
            break;
        case OP_STATE:
        case OP_CONTROL:
            memcpy(out, (term->operation == OP_STATE ? x : u)[term->left], sizeof(Lanes));
            break;
        case OP_ADD:
            compute_lanes(OP_ADD, count, values[term->left], values[term->right], out);
            break;
        case OP_SUBTRACT:
            compute_lanes(OP_SUBTRACT, count, values[term->left], values[term->right], out);
            break;
        case OP_MULTIPLY:
            compute_lanes(OP_MULTIPLY, count, values[term->left], values[term->right], out);
            break;
        case OP_DIVIDE:
            compute_lanes(OP_DIVIDE, count, values[term->left], values[term->right], out);
            break;
        case OP_MIN:
            compute_lanes(OP_MIN, count, values[term->left], values[term->right], out);
            break;
        case OP_MAX:
            compute_lanes(OP_MAX, count, values[term->left], values[term->right], out);
            break;
        case OP_NEGATE:
            compute_lanes(OP_NEGATE, count, values[term->left], values[term->right], out);
            break;
        case OP_SQRT:
            compute_lanes(OP_SQRT, count, values[term->left], values[term->right], out);
            break;
        case OP_ABS:
            compute_lanes(OP_ABS, count, values[term->left], values[term->right], out);
            break;
        case OP_SIGN:
            compute_lanes(OP_SIGN, count, values[term->left], values[term->right], out);
            break;
        default:
            compute_rest(graph, order[i], count, values);
        }
    }
}

#ifdef __x86_64__
/* Wider vectors, with every operation rounded just the same. */
__attribute__((target("avx2"))) static void evaluate_wide(const Graph *graph, const int *order,
                                                          int length, int count, const Lanes *x,
                                                          const Lanes *u, Lanes *values) {
    evaluate_terms(graph, order, length, count, x, u, values);
}
#endif

void graph_evaluate(const Graph *graph, const int *order, int length, int count, const Lanes *x,
                    const Lanes *u, Lanes *values) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        evaluate_wide(graph, order, length, count, x, u, values);
        return;
    }
#endif
    evaluate_terms(graph, order, length, count, x, u, values);
}
