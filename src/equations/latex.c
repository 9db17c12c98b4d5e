#include "equations/latex.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

/* In the order of Unicode, from U+03B1. */
static const char *const GREEK[] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "varsigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
/* The capital of each: a Latin letter that looks the same, or * where LaTeX has a command. */
static const char CAPITALS[] = "AB**EZH*IK*MN*O*P?*T**X**";

enum { SMALL_ALPHA = 0x3B1, CAPITAL_ALPHA = 0x391, OMICRON = 14 };
enum { DEEPEST_FRACTION = 6, LONGEST_UNBROKEN = 70 };

static const struct {
    const char *name, *open, *close; /* without `close`, the argument keeps its brackets */
} FUNCTIONS[] = {{"exp", "\\exp"},   {"log", "\\log"},         {"ln", "\\ln"},
                 {"sin", "\\sin"},   {"cos", "\\cos"},         {"tan", "\\tan"},
                 {"tanh", "\\tanh"}, {"atan", "\\arctan"},     {"min", "\\min"},
                 {"max", "\\max"},   {"sqrt", "\\sqrt{", "}"}, {"abs", "\\left|", "\\right|"}};

/* In math mode. Returns false, having written nothing, for any other character. */
static bool put_greek(FILE *out, uint32_t character, const char *around) {
    const bool capital = character < SMALL_ALPHA;
    const uint32_t index = character - (capital ? CAPITAL_ALPHA : SMALL_ALPHA);
    if (index >= (uint32_t)COUNT_OF(GREEK) || (capital && CAPITALS[index] == '?'))
        return false;
    if (capital ? CAPITALS[index] != '*' : index == OMICRON)
        fprintf(out, "%s%c%s", around, capital ? CAPITALS[index] : 'o', around);
    else
        fprintf(out, "%s\\%c%s %s", around, GREEK[index][0] - (capital ? 'a' - 'A' : 0),
                GREEK[index] + 1, around);
    return true;
}

static bool is_accented(uint32_t c) {
    const uint32_t small = c | 0x20;
    return c >= 0xC0 && c <= 0xFF && small != 0xF0 && small != 0xF7 && c != 0xDE && c != 0xFE;
}

static void put_character(FILE *out, uint32_t c) {
    char bytes[5];
    utf8_encode(c, bytes);
    if (c < 0x80 && strchr("#$%&_{}", (int)c))
        fprintf(out, "\\%s", bytes);
    else if (c < 0x80 && strchr("\\^~<>|\"`", (int)c))
        fprintf(out, "\\texttt{\\char%u}", (unsigned)c);
    else if (c < 0x80 || is_accented(c))
        fputs(bytes, out);
    else if (c == 0x2013 || c == 0x2014 || c == 0x2019)
        fputs(c == 0x2019 ? "'" : "--", out);
    else if (!put_greek(out, c, "$"))
        fprintf(out, "[U+%04X]", (unsigned)c);
}

static void put_text(FILE *out, const char *text, const char *end) {
    while (text < end)
        put_character(out, character_printable(utf8_next(&text)));
}

void latex_text(FILE *out, const char *text) {
    put_text(out, text, text + strlen(text));
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return ((c | 32) >= 'a' && (c | 32) <= 'z') || c == '_' || (unsigned char)c >= 0x80;
}

static bool is_word(const char *at, const char *end, const char *word) {
    return strlen(word) == (size_t)(end - at) && strncmp(at, word, strlen(word)) == 0;
}

static void put_word(FILE *out, const char *at, const char *end) {
    const char *second = at;
    if (at == end)
        return;
    const uint32_t first = utf8_next(&second);
    if (second == end && put_greek(out, first, ""))
        return;
    for (int i = 0; i < COUNT_OF(GREEK); i++)
        if ((first | 32) == (uint32_t)GREEK[i][0] && is_word(second, end, GREEK[i] + 1) &&
            put_greek(out, (uint32_t)i + (first < 'a' ? CAPITAL_ALPHA : SMALL_ALPHA), ""))
            return;
    const bool plain = (end - at == 1 && *at != '_') || at + strspn(at, "0123456789") >= end;
    fputs(plain ? "" : "\\textit{", out);
    put_text(out, at, end);
    fputs(plain ? "" : "}", out);
}

/* q1, c_max and lambda_i_k have subscripts. */
static void put_name(FILE *out, const char *at, const char *end) {
    const char *stem = memchr(at, '_', (size_t)(end - at));
    if (is_word(at, end, "inf")) {
        fputs("\\infty ", out);
        return;
    }
    if (!stem)
        for (stem = end; is_digit(stem[-1]);)
            stem--;
    else if (stem == at || end[-1] == '_')
        stem = end;
    put_word(out, at, stem);
    for (const char *part = stem; part < end;) {
        fputs(part == stem ? "_{" : ",", out);
        const char *start = part + (*part == '_');
        for (part = start; part < end && *part != '_';)
            part++;
        put_word(out, start, part);
    }
    fputs(stem < end ? "}" : "", out);
}

static void put_number(FILE *out, const char *at, const char *end) {
    const char *e = at + strcspn(at, "eE");
    if (e >= end)
        fprintf(out, "%.*s", (int)(end - at), at);
    else
        fprintf(out, "%.*s\\times 10^{%.*s}", (int)(e - at), at, (int)(end - e - 1), e + 1);
}

/* The skip functions return the end of what starts at `at`. */

static const char *skip_space(const char *at) {
    return at + strspn(at, " \t\r\n");
}

static const char *skip_name(const char *at) {
    while (is_letter(*at) || is_digit(*at))
        at++;
    return at;
}

static const char *closing_bracket(const char *at) {
    for (int depth = 0; *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth == 0)
            break;
    }
    return at;
}

static int function_at(const char *at) {
    Name name;
    const char *end = skip_name(at);
    text_format(name, sizeof name, "%.*s", (int)(end - at), at);
    for (int i = 0; *skip_space(end) == '(' && i < COUNT_OF(FUNCTIONS); i++)
        if (text_same_word(name, FUNCTIONS[i].name))
            return i;
    return -1;
}

static const char *skip_atom(const char *at) {
    double number = 0;
    if (*at == '(' || function_at(at) >= 0) {
        at = closing_bracket(strchr(at, '('));
        return at + (*at == ')');
    }
    return is_letter(*at) ? skip_name(at) : at + number_scan(at, &number);
}

/* Where the exponent starts, if a power sign comes next. */
static const char *exponent_after(const char *at) {
    at = skip_space(at);
    return *at == '^' ? at + 1 : at[0] == '*' && at[1] == '*' ? at + 2 : NULL;
}

static const char *skip_factor(const char *at) {
    for (const char *next = at; next; next = exponent_after(at))
        at = skip_atom(next + strspn(next, " \t\r\n+-"));
    return at;
}

/* The factor after the next `symbol`, or NULL if something else comes. */
static const char *factor_after(const char *at, char symbol) {
    at = skip_space(at);
    return *at == symbol ? skip_space(at + 1) : NULL;
}

static void put_sum(FILE *out, const char *at, const char *end, int depth);

/* TeX cannot break a line between brackets that grow. */
static void put_bracket(FILE *out, const char *at, int depth) {
    const char *end = closing_bracket(at);
    const bool grows = memchr(at, '/', (size_t)(end - at)) && end - at < LONGEST_UNBROKEN &&
                       depth < DEEPEST_FRACTION;
    fputs(grows ? "\\left(" : "(", out);
    put_sum(out, at + 1, end, depth + grows);
    fputs(grows ? "\\right)" : ")", out);
}

static void put_atom(FILE *out, const char *at, int depth) {
    const int function = function_at(at);
    const char *bracket = strchr(at, '(');
    if (function >= 0)
        fputs(FUNCTIONS[function].open, out);
    if (function >= 0 && FUNCTIONS[function].close) {
        put_sum(out, bracket + 1, closing_bracket(bracket), depth + 1);
        fputs(FUNCTIONS[function].close, out);
    } else if (function >= 0 || *at == '(') {
        put_bracket(out, bracket, depth);
    } else if (is_letter(*at)) {
        put_name(out, at, skip_name(at));
    } else {
        put_number(out, at, skip_atom(at));
    }
}

/* A factor that is `alone`, in an exponent or a fraction, needs no brackets. */
static void put_factor(FILE *out, const char *at, bool alone, int depth) {
    at = skip_space(at);
    const char *base = at + strspn(at, " \t\r\n+-"), *end = skip_atom(base);
    const char *exponent = exponent_after(end);
    const bool fenced = base > at && !alone;
    const bool ambiguous =
        exponent && !is_letter(*base) && *base != '(' && base + strcspn(base, "eE") < end;
    fputs(fenced ? "(" : "", out);
    put_text(out, at, base);
    fputs(ambiguous ? "(" : "", out);
    if (alone && *at == '(' && !exponent)
        put_sum(out, at + 1, closing_bracket(at), depth);
    else
        put_atom(out, base, depth);
    if (exponent) {
        fputs(ambiguous ? ")^{" : "^{", out);
        put_factor(out, exponent, true, DEEPEST_FRACTION);
        fputc('}', out);
    }
    fputs(fenced ? ")" : "", out);
}

/* Factors that `symbol` joins, as a product. Returns their end. */
static const char *put_factors(FILE *out, const char *at, char symbol, bool enclosed, int depth) {
    const bool alone = enclosed && !factor_after(skip_factor(at), symbol);
    for (;;) {
        const char *end = skip_factor(at), *next = factor_after(end, symbol);
        put_factor(out, at, alone, depth);
        if (!next)
            return end;
        fputs(is_digit(*next) || *next == '.' ? " \\cdot " : "\\,", out);
        at = next;
    }
}

static const char *put_product(FILE *out, const char *at, int depth) {
    const char *end = skip_factor(at);
    while (factor_after(end, '*'))
        end = skip_factor(factor_after(end, '*'));
    const char *below = factor_after(end, '/');
    if (!below || depth >= DEEPEST_FRACTION || skip_factor(below) - at > 2L * LONGEST_UNBROKEN)
        return put_factors(out, at, '*', false, depth);
    fputs("\\frac{", out);
    put_factors(out, at, '*', true, depth + 1);
    fputs("}{", out);
    end = put_factors(out, below, '/', true, depth + 1);
    fputc('}', out);
    return end;
}

static const char *put_symbol(FILE *out, const char *at) {
    if ((*at == '<' || *at == '>') && at[1] == '=') {
        fputs(*at == '<' ? "\\le " : "\\ge ", out);
        return at + 2;
    }
    if (strchr("+-=,/)", *at)) {
        fputc(*at, out);
    } else if (strchr("*~'", *at)) {
        fputs(*at == '*' ? "\\cdot " : *at == '~' ? "{\\sim}" : "{}'", out);
    } else {
        fputs("\\text{", out);
        put_text(out, at, at + 1);
        fputc('}', out);
    }
    return at + 1;
}

static void put_sum(FILE *out, const char *at, const char *end, int depth) {
    for (bool after_term = false; skip_space(at) < end;) {
        const char *start = skip_space(at);
        const bool term = skip_atom(start) > start;
        fputs(start == at ? "" : term && after_term ? "\\," : " ", out);
        /* In a/b/c that stays on one line, only c is below the second stroke. */
        const bool divides = *start == '/' && after_term;
        at = term ? put_product(out, start, depth) : put_symbol(out, start);
        if (divides) {
            put_factor(out, at, false, depth);
            at = skip_factor(at);
        }
        after_term = term || divides;
    }
}

void latex_formula(FILE *out, const char *formula) {
    put_sum(out, formula, formula + strlen(formula), 0);
}
