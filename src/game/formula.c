/* sum := product {+|- product}    product := signed {*|/ signed}
 * signed := {+|-} power           power := atom [^ signed] */
#include "game/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static const struct {
    const char *name;
    Operation operation;
} FUNCTIONS[] = {{"exp", OP_EXP}, {"log", OP_LOG}, {"sqrt", OP_SQRT},
                 {"sin", OP_SIN}, {"cos", OP_COS}, {"tanh", OP_TANH},
                 {"abs", OP_ABS}, {"min", OP_MIN}, {"max", OP_MAX}};

typedef struct {
    Graph *graph;
    const Game *game;
    const char *text, *at;
    bool is_bound;
    int depth;
    Error *error;
} Parser;

/* The parse functions return a term, or FAILED with `at` left on the culprit. */
enum { FAILED = -1 };
#define REFUSE(parser, ...) (error_set((parser)->error, ERROR_INPUT, __VA_ARGS__), FAILED)

/* Letters of any alphabet count, but not the signs that word processors put for * and -. */
static size_t name_length(const char *text) {
    const char *end = text;
    for (;;) {
        const char *next = end;
        const uint32_t c = *next ? utf8_next(&next) : 0;
        const bool letter = ((c | 32) >= 'a' && (c | 32) <= 'z') || c == '_' ||
                            (c >= 0xC0 && c < 0x2000 && c != 0xD7 && c != 0xF7);
        if (!letter && !(end > text && c >= '0' && c <= '9'))
            return (size_t)(end - text);
        end = next;
    }
}

static char peek(Parser *parser) {
    parser->at += strspn(parser->at, " \t\r\n");
    return *parser->at;
}

static bool accept(Parser *parser, char symbol) {
    const bool found = peek(parser) == symbol;
    parser->at += found;
    return found;
}

static int combine(Parser *parser, Operation operation, int left, int right) {
    return left == FAILED || right == FAILED ? FAILED
                                             : graph_apply(parser->graph, operation, left, right);
}

static bool between_digits(const char *at) {
    return at[-1] >= '0' && at[-1] <= '9' && at[1] >= '0' && at[1] <= '9';
}

/* Text pasted from a paper brings dashes and signs that only look like operators. */
static int refuse_typeset(Parser *parser) {
    const char *at = parser->at;
    const uint32_t character = utf8_next(&at);
    return REFUSE(
        parser,
        "'%.*s' (U+%04X) is not a plain character; retype it, using + - * / ^ for operators",
        (int)(at - parser->at), parser->at, (unsigned)character);
}

static int refuse_here(Parser *parser, const char *wanted) {
    const char next = peek(parser);
    if (!next)
        return REFUSE(parser, "the formula ends too soon; add %s", wanted);
    if (next == ',' && parser->at[1] >= '0' && parser->at[1] <= '9')
        return REFUSE(parser, "this looks like a decimal comma; write a point");
    if (next == '*' && parser->at > parser->text && parser->at[-1] == '*')
        return REFUSE(parser, "'**' is not an operator; write ^ for a power");
    if ((unsigned char)next >= 0x80)
        return refuse_typeset(parser);
    char found[16];
    text_format(found, sizeof found, "%s", parser->at);
    return REFUSE(parser, "unexpected '%s'; put %s here", found, wanted);
}

static int parse_sum(Parser *parser);

static int close_bracket(Parser *parser, int term) {
    return term == FAILED || accept(parser, ')') ? term : refuse_here(parser, "')'");
}

static int parse_call(Parser *parser, Operation operation) {
    if (!accept(parser, '('))
        return refuse_here(parser, "'(' and the function's argument");
    int term = parse_sum(parser);
    if (operation >= OP_NEGATE)
        return close_bracket(parser, combine(parser, operation, term, term));
    if (term != FAILED && peek(parser) != ',')
        return refuse_here(parser, "',' and a second argument");
    /* Past the second argument, the comma of "0,5" is not taken for a separator. */
    for (int count = 1;
         term != FAILED && peek(parser) == ',' && (count == 1 || !between_digits(parser->at));
         count++) {
        parser->at++;
        term = combine(parser, operation, term, parse_sum(parser));
    }
    return close_bracket(parser, term);
}

static int find_name(const Name *names, int count, Suggestion *near) {
    for (int i = 0; i < count; i++) {
        if (strcmp(names[i], near->word) == 0)
            return i;
        suggestion_offer(near, names[i]);
    }
    return -1;
}

static int find_function(Suggestion *near) {
    for (int i = 0; i < COUNT_OF(FUNCTIONS); i++) {
        if (text_same_word(FUNCTIONS[i].name, near->word))
            return i;
        suggestion_offer(near, FUNCTIONS[i].name);
    }
    return -1;
}

int formula_in_regime(Graph *graph, const Game *game, int regime) {
    const int offset = graph_apply(graph, OP_SUBTRACT,
                                   graph_variable(graph, OP_STATE, game->states + EXTRA_REGIME),
                                   graph_number(graph, regime));
    return graph_apply(graph, OP_SUBTRACT, graph_number(graph, 1),
                       graph_apply(graph, OP_ABS, graph_apply(graph, OP_SIGN, offset, 0), 0));
}

static int constant_term(Graph *graph, const Game *game, int constant) {
    const Formulas *formulas = &game->formulas;
    bool varies = false;
    for (int r = 0; r < formulas->regimes; r++)
        varies |= formulas->regime[r].overrides[constant];
    int term = graph_number(graph, varies ? 0 : formulas->constant[constant]);
    for (int r = 0; varies && r < formulas->regimes; r++) {
        const Regime *regime = &formulas->regime[r];
        const int value = graph_number(
            graph, (regime->overrides[constant] ? regime->constant : formulas->constant)[constant]);
        term =
            graph_apply(graph, OP_ADD, term,
                        graph_apply(graph, OP_MULTIPLY, value, formula_in_regime(graph, game, r)));
    }
    return term;
}

/* A shock or the time, or else the end of the search for a name. */
static int parse_extra_name(Parser *parser, size_t length, Suggestion *near) {
    const Game *game = parser->game;
    const char *name = near->word;
    const int shock = find_name(game->formulas.shock_name, game->formulas.shocks, near);
    const bool time = shock < 0 && strcmp(name, "t") == 0;
    if (shock >= 0 && parser->is_bound)
        return REFUSE(parser, "the shock '%s' is drawn later, so only rates and payoffs can use it",
                      name);
    if (time && !game_has_end(game))
        return REFUSE(parser, "'t' is the time only in a game with an end; set "
                              "parameters.end_time, or add t to the constants");
    if (shock >= 0 || time) {
        parser->at += length;
        return graph_variable(parser->graph, OP_STATE,
                              game->states + (time ? EXTRA_TIME : EXTRA_SHOCKS + shock));
    }
    const char *best = strcmp(name, "ln") == 0    ? "log"
                       : strcmp(name, "pow") == 0 ? "^"
                       : length > 1               ? near->best
                                                  : NULL;
    return best ? REFUSE(parser, "unknown name '%s'; did you mean '%s'?", name, best)
                : REFUSE(parser, "unknown name '%s'; add it to the constants", name);
}

static int parse_name(Parser *parser, size_t length) {
    const Game *game = parser->game;
    Name name;
    text_format(name, sizeof name, "%.*s", (int)length, parser->at);
    Suggestion near = {.word = name};
    const int state = find_name(game->state_name, game->states, &near);
    const int control = find_name(game->formulas.control_name, game->controls, &near);
    const int constant = find_name(game->formulas.constant_name, game->formulas.constants, &near);
    const int function = find_function(&near);
    if (control >= 0 && parser->is_bound)
        return REFUSE(parser, "a bound cannot use the control '%s'; use states and constants",
                      name);
    if (state < 0 && control < 0 && constant < 0 && function < 0)
        return parse_extra_name(parser, length, &near);
    parser->at += length;
    if (function >= 0)
        return parse_call(parser, FUNCTIONS[function].operation);
    if (constant >= 0)
        return constant_term(parser->graph, game, constant);
    return graph_variable(parser->graph, state >= 0 ? OP_STATE : OP_CONTROL,
                          max_int(state, control));
}

static int parse_atom(Parser *parser) {
    if (accept(parser, '('))
        return close_bracket(parser, parse_sum(parser));
    double number = 0;
    const int digits = number_scan(parser->at, &number);
    if (digits && !isfinite(number))
        return REFUSE(parser, "this number is too large; write a finite one");
    parser->at += digits;
    if (digits)
        return graph_number(parser->graph, number);
    const size_t length = name_length(parser->at);
    return length ? parse_name(parser, length) : refuse_here(parser, "a number, a name or '('");
}

static int parse_signed(Parser *parser) {
    if (parser->depth == MAX_FORMULA_DEPTH)
        return REFUSE(parser, "nested deeper than the limit of %d; simplify it", MAX_FORMULA_DEPTH);
    parser->depth++;
    int term = FAILED;
    if (accept(parser, '-')) {
        term = combine(parser, OP_NEGATE, parse_signed(parser), 0);
    } else if (accept(parser, '+')) {
        term = parse_signed(parser);
    } else {
        term = parse_atom(parser);
        if (term != FAILED && accept(parser, '^'))
            term = combine(parser, OP_POWER, term, parse_signed(parser));
    }
    parser->depth--;
    return term;
}

static int parse_product(Parser *parser) {
    int term = parse_signed(parser);
    while (term != FAILED && (peek(parser) == '*' || peek(parser) == '/')) {
        const Operation operation = *parser->at++ == '*' ? OP_MULTIPLY : OP_DIVIDE;
        term = combine(parser, operation, term, parse_signed(parser));
    }
    return term;
}

static int parse_sum(Parser *parser) {
    int term = parse_product(parser);
    while (term != FAILED && (peek(parser) == '+' || peek(parser) == '-')) {
        const Operation operation = *parser->at++ == '+' ? OP_ADD : OP_SUBTRACT;
        term = combine(parser, operation, term, parse_product(parser));
    }
    return term;
}

bool formula_parse(Graph *graph, const Game *game, const char *text, bool is_bound, int *root,
                   Error *error) {
    Parser parser = {graph, game, text, text, is_bound, 0, error};
    *root = parse_sum(&parser);
    if (*root != FAILED && peek(&parser))
        *root = refuse_here(&parser, "an operator such as *");
    if (*root != FAILED)
        return true;
    int column = 1;
    for (const char *at = text; at < parser.at; column++)
        utf8_next(&at);
    error_locate(error, "column %d of the formula", column);
    return false;
}

bool formula_check(const Game *game, const char *text, bool is_bound, Error *error) {
    Graph *graph = calloc(1, sizeof *graph);
    int root = 0;
    const bool parsed =
        graph ? formula_parse(graph, game, text, is_bound, &root, error) : fail_memory(error);
    free(graph);
    return parsed;
}

bool formula_value(const Game *game, const char *text, double *value, Error *error) {
    Graph *graph = calloc(1, sizeof *graph);
    int root = 0;
    const bool parsed =
        graph ? formula_parse(graph, game, text, false, &root, error) : fail_memory(error);
    *value = parsed && graph->term[root].operation == OP_NUMBER ? graph->term[root].number : NAN;
    free(graph);
    return parsed &&
           (isfinite(*value) ||
            FAIL_INPUT(
                error,
                "'%.60s' has no one value; use only numbers, and constants that no regime changes",
                text));
}

bool formula_mentions(const char *text, const char *name) {
    while (*text) {
        double number = 0;
        const size_t length = name_length(text);
        if (length == strlen(name) && strncmp(text, name, length) == 0)
            return true;
        text += length ? length : (size_t)max_int(1, number_scan(text, &number));
    }
    return false;
}

bool formula_check_name(const Game *game, const char *name, Error *error) {
    Suggestion near = {.word = name};
    if (!*name || name[name_length(name)] || strlen(name) >= NAME_SIZE)
        return FAIL_INPUT(error,
                          "'%.40s' cannot be used in a formula; use letters, digits and _, "
                          "starting with a letter",
                          name);
    if (find_function(&near) >= 0 ||
        find_name(game->formulas.shock_name, game->formulas.shocks, &near) >= 0 ||
        find_name(game->state_name, game->states, &near) >= 0 ||
        find_name(game->formulas.control_name, game->controls, &near) >= 0 ||
        find_name(game->formulas.constant_name, game->formulas.constants, &near) >= 0)
        return FAIL_INPUT(error, "duplicate name: '%s' is already in use; choose another", name);
    return true;
}
