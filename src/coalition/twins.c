/* Formulas are compared by fingerprint: their value modulo a prime, with each variable, number and
 * function taken as an arbitrary symbol. So the order of a sum or product does not matter, and a
 * difference cannot hide in a corner of the box, as it could from trial values. */
#include "coalition/twins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "game/formula.h"

static const uint64_t PRIME = 4294967291U;

enum { ROUNDS = 2, ABSENT = -1 }; /* two rounds make a chance match unthinkable */

typedef enum { RATE, NOISE, PAYOFF, TERMINAL, LOWER, UPPER, HAZARD, KINDS } Kind;

typedef struct {
    const Game *game;
    Graph graph;
    int root[KINDS][MAX_DIMS];
    uint64_t plain[MAX_TERMS], swapped[MAX_TERMS];
} Prints;

typedef struct {
    int player[MAX_DIMS], state[MAX_DIMS], control[MAX_DIMS], same[MAX_DIMS];
} Swap;

_Static_assert(MAX_REGIMES *MAX_REGIMES <= MAX_DIMS, "the hazards must fit in one row of roots");

static uint64_t mix(uint64_t seed, uint64_t word) {
    uint64_t z = (seed ^ word) + 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

static uint64_t term_print(const Term *term, const Swap *swap, int round, const uint64_t *print) {
    const uint64_t seed = mix(mix(0, (uint64_t)round), term->operation);
    uint64_t bits = 0;
    switch (term->operation) {
    case OP_NUMBER:
        memcpy(&bits, &term->number, sizeof bits);
        return mix(seed, bits);
    case OP_STATE:
        return mix(seed, (uint64_t)(term->left < MAX_DIMS ? swap->state[term->left] : term->left));
    case OP_CONTROL:
        return mix(seed, (uint64_t)swap->control[term->left]);
    case OP_ADD:
        return print[term->left] + print[term->right];
    case OP_SUBTRACT:
        return print[term->left] + PRIME - print[term->right];
    case OP_MULTIPLY:
        return print[term->left] * print[term->right];
    case OP_NEGATE:
        return PRIME - print[term->left];
    default:
        return mix(mix(seed, print[term->left]),
                   term->operation < OP_NEGATE ? print[term->right] : 0);
    }
}

static void take_prints(const Graph *graph, const Swap *swap, int round, uint64_t *print) {
    for (int t = 0; t < graph->count; t++)
        print[t] = term_print(&graph->term[t], swap, round, print) % PRIME;
}

/* NULL past the last of that kind. */
static const char *formula_text(const Game *game, Kind kind, int index) {
    const Formulas *formulas = &game->formulas;
    if (kind == HAZARD)
        return index / MAX_REGIMES < formulas->regimes
                   ? formulas->regime[index / MAX_REGIMES].hazard[index % MAX_REGIMES]
                   : NULL;
    const FormulaText *const texts[] = {formulas->rate,        formulas->noise,
                                        formulas->payoff,      formulas->terminal,
                                        formulas->control_min, formulas->control_max};
    const int count = kind <= NOISE      ? game->states
                      : kind <= TERMINAL ? game->players
                                         : game->controls;
    return index < count ? texts[kind][index] : NULL;
}

static bool parse_all(Prints *prints) {
    Error ignored;
    for (int kind = 0; kind < KINDS; kind++) {
        for (int n = 0; n < MAX_DIMS; n++) {
            const char *text = formula_text(prints->game, kind, n);
            prints->root[kind][n] = ABSENT;
            if (text && *text &&
                !formula_parse(&prints->graph, prints->game, text, kind == LOWER || kind == UPPER,
                               &prints->root[kind][n], &ignored))
                return false;
        }
    }
    return !prints->graph.full;
}

static Swap no_swap(void) {
    Swap swap;
    for (int n = 0; n < MAX_DIMS; n++)
        swap.player[n] = swap.state[n] = swap.control[n] = swap.same[n] = n;
    return swap;
}

static bool keeps_formulas(Prints *prints, const Swap *swap, int round) {
    const int *const image[KINDS] = {swap->state,   swap->state,   swap->player, swap->player,
                                     swap->control, swap->control, swap->same};
    const Swap none = no_swap();
    take_prints(&prints->graph, &none, round, prints->plain);
    take_prints(&prints->graph, swap, round, prints->swapped);
    for (int kind = 0; kind < KINDS; kind++) {
        for (int n = 0; n < MAX_DIMS; n++) {
            const int from = prints->root[kind][n], to = prints->root[kind][image[kind][n]];
            if (from == ABSENT || to == ABSENT ? from != to
                                               : prints->swapped[from] != prints->plain[to])
                return false;
        }
    }
    return true;
}

static void exchange(int *image, int i, int j) {
    image[i] = j;
    image[j] = i;
}

/* Pairs their controls in order; false if they have unequal numbers. */
static bool exchange_controls(const Game *game, int i, int j, Swap *swap) {
    for (int a = 0, b = 0;; a++, b++) {
        while (a < game->controls && game->owner[a] != i)
            a++;
        while (b < game->controls && game->owner[b] != j)
            b++;
        if (a == game->controls || b == game->controls)
            return a == b;
        exchange(swap->control, a, b);
    }
}

static bool same_number(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

static bool same_ranges(const Game *game, int i, int j) {
    const Formulas *formulas = &game->formulas;
    return same_number(formulas->state_min[i], formulas->state_min[j]) &&
           same_number(formulas->state_max[i], formulas->state_max[j]) &&
           formulas->wall[i] == formulas->wall[j] && formulas->is_next[i] == formulas->is_next[j] &&
           game_initial(game, i) == game_initial(game, j);
}

static bool can_swap(Prints *prints, int i, int j, bool with_states) {
    const Game *game = prints->game;
    Swap swap = no_swap();
    exchange(swap.player, i, j);
    if (with_states)
        exchange(swap.state, i, j);
    bool sound = game->formulas.is_cost[i] == game->formulas.is_cost[j] &&
                 exchange_controls(game, i, j, &swap) &&
                 (!with_states || (j < game->states && same_ranges(game, i, j)));
    for (int round = 0; sound && round < ROUNDS; round++)
        sound = keeps_formulas(prints, &swap, round);
    return sound;
}

void twins_find(const Game *game, int *twin) {
    Prints *prints = calloc(1, sizeof *prints);
    if (prints)
        prints->game = game;
    const bool parsed = prints && parse_all(prints);
    for (int j = 0; j < game->players; j++) {
        twin[j] = j;
        for (int i = 0; parsed && i < j && twin[j] == j; i++)
            if (can_swap(prints, i, j, false) || can_swap(prints, i, j, true))
                twin[j] = i;
    }
    free(prints);
}
