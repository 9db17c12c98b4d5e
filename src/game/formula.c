/* sum := product {+|- product}    product := signed {*|/ signed}
 * signed := {+|-} power           power := atom [^|** signed] */
#include "game/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define PI 3.14159265358979323846

static const struct {
    const char *name;
    Operation operation;
    bool yields; /* a game may take the name for its own */
} FUNCTIONS[] = {{"exp", OP_EXP},      {"log", OP_LOG},       {"sqrt", OP_SQRT},
                 {"sin", OP_SIN},      {"cos", OP_COS},       {"tanh", OP_TANH},
                 {"abs", OP_ABS},      {"min", OP_MIN},       {"max", OP_MAX},
                 {"ln", OP_LOG, true}, {"tan", OP_TAN, true}, {"atan", OP_ATAN, true}};

static const struct {
    const char *name;
    double value;
} NUMBERS[] = {{"pi", PI}, {"π", PI}, {"e", 2.71828182845904523536}};

/* The formulas that have names, in one numbering. */
enum {
    FIRST_CONSTANT = MAX_DEFINITIONS,
    FIRST_OVERRIDE = FIRST_CONSTANT + MAX_CONSTANTS,
    NAMED_COUNT = FIRST_OVERRIDE + MAX_CONSTANTS
};
enum { MAX_TOTAL_DEPTH = 6 * MAX_FORMULA_DEPTH }; /* with the definitions written out */

typedef enum { READ_TERMS, READ_VALUE, READ_SYNTAX } Purpose;

typedef struct {
    Graph *graph;
    const Game *game;
    Error *error;
    Purpose purpose;
    bool is_bound;
    int regime; /* for READ_VALUE, from 1 */
    const char *text, *at;
    int depth, outer_depth;
    int known[NAMED_COUNT];        /* each one's term plus one, once it is written out */
    int open[NAMED_COUNT], opened; /* those being written out */
    bool located;                  /* the error needs no column */
    Name unknown;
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

/* For the signs of other notations. */
static const char *remedy_for(char sign) {
    static const char *const remedies[][2] = {
        {"[]{}", "group with ( ), and write a state without a time index"},
        {"'", "write today's states without a prime, and tomorrow's as their next"},
        {"<>?", "there are no comparisons, so write a corner with min, max or abs"},
        {"=", "write only the right-hand side"},
        {"%", "write 5% as 0.05"},
        {"|", "write abs(...)"},
        {"\\$", "write plain text, not LaTeX"}};
    for (int i = 0; i < COUNT_OF(remedies); i++)
        if (strchr(remedies[i][0], sign))
            return remedies[i][1];
    return NULL;
}

static int refuse_here(Parser *parser, const char *wanted) {
    const char next = peek(parser);
    if (!next)
        return REFUSE(parser, "the formula ends too soon; add %s", wanted);
    if (next == ',' && parser->at[1] >= '0' && parser->at[1] <= '9')
        return REFUSE(parser, "this looks like a decimal comma; write a point");

    if ((unsigned char)next >= 0x80)
        return refuse_typeset(parser);
    char found[16];
    text_format(found, sizeof found, "%s", parser->at);
    if (remedy_for(next))
        return REFUSE(parser, "unexpected '%s'; %s", found, remedy_for(next));
    return REFUSE(parser, "unexpected '%s'; put %s here", found, wanted);
}

static int parse_sum(Parser *parser);
static int parse_whole(Parser *parser, const char *text);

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
    const bool derived = *formulas->constant_text[constant];
    bool varies = false;
    for (int r = 0; r < formulas->regimes; r++)
        varies |=
            formulas->regime[r].overrides[constant] ||
            (derived && formulas->regime[r].constant[constant] != formulas->constant[constant]);
    int term = graph_number(graph, varies ? 0 : formulas->constant[constant]);
    for (int r = 0; varies && r < formulas->regimes; r++) {
        const Regime *regime = &formulas->regime[r];
        const int value = graph_number(graph, (regime->overrides[constant] || derived
                                                   ? regime->constant
                                                   : formulas->constant)[constant]);
        term =
            graph_apply(graph, OP_ADD, term,
                        graph_apply(graph, OP_MULTIPLY, value, formula_in_regime(graph, game, r)));
    }
    return term;
}

static const char *name_of(const Formulas *formulas, int named) {
    return named < FIRST_CONSTANT
               ? formulas->definition_name[named]
               : formulas->constant_name[(named - FIRST_CONSTANT) % MAX_CONSTANTS];
}

static int refuse_cycle(Parser *parser, int from) {
    const Formulas *formulas = &parser->game->formulas;
    const char *first = name_of(formulas, parser->open[from]);
    char cycle[MESSAGE_SIZE / 2] = "";
    for (int i = from; i < parser->opened; i++)
        text_append(cycle, sizeof cycle, "%.40s -> ", name_of(formulas, parser->open[i]));
    parser->located = true;
    return REFUSE(
        parser,
        "%.40s depends on itself, in the cycle %s%.40s; write one of these without the next", first,
        cycle, first);
}

static int write_out(Parser *parser, int named, const char *text) {
    if (parser->known[named])
        return parser->known[named] - 1;
    for (int i = 0; i < parser->opened; i++)
        if (parser->open[i] == named)
            return refuse_cycle(parser, i);
    const char *outer = parser->text, *at = parser->at;
    const int outer_depth = parser->outer_depth;
    parser->open[parser->opened++] = named;
    parser->outer_depth = parser->depth;
    const int term = parse_whole(parser, text);
    parser->opened--;
    parser->outer_depth = outer_depth;
    parser->text = outer;
    parser->at = at;
    parser->known[named] = term + 1;
    return term;
}

/* Within a regime's own formula for a constant, that name means the model's value. */
static int parse_constant(Parser *parser, int index) {
    const Formulas *formulas = &parser->game->formulas;
    if (parser->purpose == READ_TERMS)
        return constant_term(parser->graph, parser->game, index);
    const Regime *regime = &formulas->regime[max_int(parser->regime - 1, 0)];
    const bool overridden =
        parser->regime && regime->overrides[index] &&
        !(parser->opened && parser->open[parser->opened - 1] == FIRST_OVERRIDE + index);
    if (overridden)
        return regime->constant_text[index][0]
                   ? write_out(parser, FIRST_OVERRIDE + index, regime->constant_text[index])
                   : graph_number(parser->graph, regime->constant[index]);
    return formulas->constant_text[index][0]
               ? write_out(parser, FIRST_CONSTANT + index, formulas->constant_text[index])
               : graph_number(parser->graph, formulas->constant[index]);
}

typedef enum {
    MEANS_STATE,
    MEANS_CONTROL,
    MEANS_CONSTANT,
    MEANS_DEFINITION,
    MEANS_SHOCK,
    MEANS_NOTHING
} Meaning;

static Meaning find_own(const Game *game, Suggestion *near, int *index) {
    const Formulas *formulas = &game->formulas;
    const Name *const names[] = {game->state_name, formulas->control_name, formulas->constant_name,
                                 formulas->definition_name, formulas->shock_name};
    const int counts[] = {game->states, game->controls, formulas->constants, formulas->definitions,
                          formulas->shocks};
    for (int meaning = 0; meaning < MEANS_NOTHING; meaning++) {
        *index = find_name(names[meaning], counts[meaning], near);
        if (*index >= 0)
            return (Meaning)meaning;
    }
    return MEANS_NOTHING;
}

static int parse_own(Parser *parser, Meaning meaning, int index, const char *name) {
    const Game *game = parser->game;
    if (parser->purpose == READ_SYNTAX)
        return graph_number(parser->graph, 1);
    if (meaning == MEANS_CONSTANT)
        return parse_constant(parser, index);
    if (meaning == MEANS_DEFINITION)
        return *game->formulas.definition[index]
                   ? write_out(parser, index, game->formulas.definition[index])
                   : REFUSE(parser, "the definition of '%s' is empty; give it a formula", name);
    if (parser->purpose == READ_VALUE)
        return REFUSE(parser,
                      "'%s' changes during the game, so this has no one value; use only numbers "
                      "and constants here, and put other formulas under definitions",
                      name);
    if (meaning == MEANS_CONTROL)
        return parser->is_bound
                   ? REFUSE(parser, "a bound cannot use the control '%s'; use states and constants",
                            name)
                   : graph_variable(parser->graph, OP_CONTROL, index);
    if (meaning == MEANS_SHOCK && parser->is_bound)
        return REFUSE(parser, "the shock '%s' is drawn later, so only rates and payoffs can use it",
                      name);
    return graph_variable(parser->graph, OP_STATE,
                          meaning == MEANS_SHOCK ? game->states + EXTRA_SHOCKS + index : index);
}

/* Where `name` is two of the game's names run together, the length of the first; else 0. */
static int find_product(const Game *game, const char *name) {
    for (int length = 1; name[length]; length++) {
        Name head;
        text_format(head, sizeof head, "%.*s", length, name);
        if (formula_declares(game, head) && formula_declares(game, name + length))
            return length;
    }
    return 0;
}

static int refuse_name(Parser *parser, const Suggestion *near, bool called) {
    const char *name = near->word;
    const int head = find_product(parser->game, name);
    const char *best = strcmp(name, "pow") == 0 ? "^" : text_width(name) > 1 ? near->best : NULL;
    const char *end = parser->at + strlen(name);
    if (strchr(end, '=') && !strpbrk(end, "<>"))
        return REFUSE(parser, "this is an equation; write only its right-hand side");
    if (*end == '.' && name_length(end + 1))
        return REFUSE(parser, "unknown name '%s'; write the function alone, without '%s.'", name,
                      name);
    if (strcmp(name, "t") == 0)
        return REFUSE(parser, "'t' is the time only in a game with an end; set "
                              "parameters.end_time, or add t to the constants");
    if (text_same_word(name, "inf"))
        return REFUSE(parser,
                      "inf is not a finite number; it can only stand alone, as a min or a max");
    if (head)
        return REFUSE(
            parser,
            "unknown name '%s'; write '%.*s * %s' for a product, or add it to the constants", name,
            head, name, name + head);
    if (best)
        return REFUSE(parser, "unknown name '%s'; did you mean '%s'?", name, best);
    return called ? REFUSE(parser,
                           "unknown name '%s'; the functions are exp, log, ln, sqrt, sin, cos, "
                           "tan, atan, tanh, abs, min and max",
                           name)
                  : REFUSE(parser, "unknown name '%s'; add it to the constants", name);
}

/* A name that is not the game's own. */
static int parse_built_in(Parser *parser, const Suggestion *near, bool called) {
    const Game *game = parser->game;
    for (int i = 0; i < COUNT_OF(NUMBERS); i++)
        if (strcmp(near->word, NUMBERS[i].name) == 0)
            return graph_number(parser->graph, NUMBERS[i].value);
    if (strcmp(near->word, "t") == 0 && game_has_end(game))
        return parse_own(parser, MEANS_STATE, game->states + EXTRA_TIME, "t");
    if (!*parser->unknown)
        text_format(parser->unknown, NAME_SIZE, "%s", near->word);
    return parser->purpose == READ_SYNTAX && !called ? graph_number(parser->graph, 1)
                                                     : refuse_name(parser, near, called);
}

static int parse_name(Parser *parser, size_t length) {
    Name name;
    text_format(name, sizeof name, "%.*s", (int)length, parser->at);
    Suggestion near = {.word = name};
    int index = 0;
    const Meaning meaning = find_own(parser->game, &near, &index);
    const int function = find_function(&near);
    const char *end = parser->at + length;
    const bool called = end[strspn(end, " ")] == '(';
    if (function >= 0 && (called || !FUNCTIONS[function].yields)) {
        parser->at = end;
        return parse_call(parser, FUNCTIONS[function].operation);
    }
    if (meaning != MEANS_NOTHING && called)
        return REFUSE(parser,
                      "'%s' is not a function; write it without brackets, or put * before them",
                      name);
    const int term = meaning == MEANS_NOTHING ? parse_built_in(parser, &near, called)
                                              : parse_own(parser, meaning, index, name);
    if (term != FAILED)
        parser->at = end;
    return term;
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
    if (text_same_word(parser->at, ".nan") || text_same_word(parser->at, ".inf"))
        return REFUSE(parser, "'%s' is not a finite number; write one like 0.5 or 1e-3",
                      parser->at);
    const size_t length = name_length(parser->at);
    return length ? parse_name(parser, length) : refuse_here(parser, "a number, a name or '('");
}

static bool accept_power(Parser *parser) {
    const bool stars = peek(parser) == '*' && parser->at[1] == '*';
    parser->at += stars ? 2 : 0;
    return stars || accept(parser, '^');
}

static int parse_signed(Parser *parser) {
    if (parser->depth - parser->outer_depth == MAX_FORMULA_DEPTH ||
        parser->depth == MAX_TOTAL_DEPTH)
        return REFUSE(parser, "nested deeper than the limit of %d; simplify it", MAX_FORMULA_DEPTH);
    parser->depth++;
    int term = FAILED;
    if (accept(parser, '-')) {
        term = combine(parser, OP_NEGATE, parse_signed(parser), 0);
    } else if (accept(parser, '+')) {
        term = parse_signed(parser);
    } else {
        term = parse_atom(parser);
        if (term != FAILED && accept_power(parser))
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

static int parse_whole(Parser *parser, const char *text) {
    parser->text = parser->at = text;
    int root = parse_sum(parser);
    if (root != FAILED && peek(parser))
        root = refuse_here(parser, "an operator such as *");
    if (root != FAILED || parser->located)
        return root;
    int column = 1;
    for (const char *at = text; at < parser->at; column++)
        utf8_next(&at);
    if (parser->opened)
        error_locate(parser->error, "column %d of the formula for %.40s", column,
                     name_of(&parser->game->formulas, parser->open[parser->opened - 1]));
    else
        error_locate(parser->error, "column %d of the formula", column);
    parser->located = true;
    return FAILED;
}

bool formula_parse(Graph *graph, const Game *game, const char *text, bool is_bound, int *root,
                   Error *error) {
    Parser parser = {graph, game, error, READ_TERMS, is_bound};
    const int infinity = is_bound ? formula_infinity(game, text) : 0;
    *root =
        infinity ? graph_number(graph, copysign(INFINITY, infinity)) : parse_whole(&parser, text);
    return *root != FAILED;
}

bool formula_parse_rate(Graph *graph, const Game *game, int state, int *root, Error *error) {
    if (!formula_parse(graph, game, game->formulas.rate[state], false, root, error))
        return false;
    if (game->formulas.is_next[state])
        *root = graph_apply(graph, OP_SUBTRACT, *root, graph_variable(graph, OP_STATE, state));
    return true;
}

bool formula_parse_payoff(Graph *graph, const Game *game, int player, int *root, Error *error) {
    if (!formula_parse(graph, game, game->formulas.payoff[player], false, root, error))
        return false;
    if (game->formulas.is_cost[player])
        *root = graph_apply(graph, OP_NEGATE, *root, 0);
    return true;
}

/* On a graph of its own. The value is NaN unless the formula comes to a number. */
static bool parse_alone(Parser *parser, const char *text, double *value) {
    Graph *graph = parser->graph = calloc(1, sizeof *graph);
    *value = NAN;
    if (!graph)
        return fail_memory(parser->error);
    const int root = parse_whole(parser, text);
    if (root != FAILED && !graph->full && graph->term[root].operation == OP_NUMBER)
        *value = graph->term[root].number;
    free(graph);
    parser->graph = NULL;
    return root != FAILED;
}

int formula_infinity(const Game *game, const char *text) {
    const char *word = text + (*text == '-' || *text == '+');
    const bool infinite = text_same_word(word + (*word == '.'), "inf") ||
                          text_same_word(word, "infinity") || strcmp(word, "∞") == 0;
    return !infinite || formula_declares(game, word) ? 0 : *text == '-' ? -1 : 1;
}

bool formula_check(const Game *game, const char *text, bool is_bound, Error *error) {
    Parser parser = {NULL, game, error, READ_TERMS, is_bound};
    double value = 0;
    return (is_bound && formula_infinity(game, text)) || parse_alone(&parser, text, &value);
}

bool formula_check_syntax(const Game *game, const char *text, char *unknown, Error *error) {
    Parser parser = {NULL, game, error, READ_SYNTAX};
    double value = 0;
    const bool parsed = formula_infinity(game, text) || parse_alone(&parser, text, &value);
    if (unknown)
        text_format(unknown, NAME_SIZE, "%s", parser.unknown);
    return parsed;
}

bool formula_value_in(const Game *game, int regime, const char *text, double *value, bool *waits,
                      Error *error) {
    Parser parser = {NULL, game, error, READ_VALUE, .regime = regime};
    const bool parsed = parse_alone(&parser, text, value);
    *waits = *parser.unknown;
    return parsed &&
           (isfinite(*value) ||
            FAIL_INPUT(error,
                       "'%.60s' is not a finite number with these constants; correct it, or them",
                       text));
}

bool formula_value(const Game *game, const char *text, double *value, Error *error) {
    Parser parser = {NULL, game, error, READ_TERMS};
    return parse_alone(&parser, text, value) &&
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

static bool uses_unseen(const Formulas *formulas, const char *text, const char *name, bool *seen) {
    if (formula_mentions(text, name))
        return true;
    for (int d = 0; d < formulas->definitions; d++) {
        if (seen[d] || !formula_mentions(text, formulas->definition_name[d]))
            continue;
        seen[d] = true;
        if (uses_unseen(formulas, formulas->definition[d], name, seen))
            return true;
    }
    return false;
}

bool formula_uses(const Game *game, const char *text, const char *name) {
    bool seen[MAX_DEFINITIONS] = {false};
    return uses_unseen(&game->formulas, text, name, seen);
}

bool formula_declares(const Game *game, const char *name) {
    Suggestion near = {.word = name};
    int index = 0;
    return find_own(game, &near, &index) != MEANS_NOTHING;
}

bool formula_check_name(const Game *game, const char *name, Error *error) {
    Suggestion near = {.word = name};
    if (!*name || name[name_length(name)] || strlen(name) >= NAME_SIZE)
        return FAIL_INPUT(error,
                          "'%.40s' cannot be used in a formula; use letters, digits and _, "
                          "starting with a letter",
                          name);
    const int function = find_function(&near);
    if ((function >= 0 && !FUNCTIONS[function].yields) || formula_declares(game, name))
        return FAIL_INPUT(error, "duplicate name: '%s' is already in use; choose another", name);
    return true;
}
