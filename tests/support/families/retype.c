#include "support/families/retype.h"

#include <ctype.h>

#include "game/write.h"

const char *const TYPING_NAMES[TYPING_COUNT] = {
    "seeded", "plain", "units", "origin", "idle-state", "wide", "narrow", "from-0", "from-edge"};

/* A min of 0 is a wall by default, which is right only where it is the edge. */
static void write_back(Draw *d, Game *game) {
    Formulas *f = &game->formulas;
    if (f->state_min[0] == 0)
        f->wall[0] = d->domain.edge >= 0 ? WALL_DEFAULT : WALL_NONE;
    else
        f->wall[0] = f->state_min[0] == d->domain.edge ? WALL_MIN : WALL_DEFAULT;
    for (int k = 0; k < game->states; k++)
        game->setting[SETTING_INITIAL][k] = d->game->at[k];
    Error error;
    char *text = game_to_yaml(game, &error);
    require(text && strlen(text) < sizeof d->game->yaml);
    text_format(d->game->yaml, sizeof d->game->yaml, "%s", text);
    free(text);
}

static void substitute_in(char *formula, const char *name, const char *meaning) {
    FormulaText result = "";
    for (const char *at = formula; *at;) {
        int length = 0;
        while (isalnum((unsigned char)at[length]) || at[length] == '_')
            length++;
        length = max_int(length, 1);
        if (length == (int)strlen(name) && strncmp(at, name, (size_t)length) == 0)
            text_append(result, sizeof result, "%s", meaning);
        else
            text_append(result, sizeof result, "%.*s", length, at);
        at += length;
    }
    memcpy(formula, result, sizeof result);
}

/* The families have no definitions, and their hazards are numbers. */
static void substitute(Game *game, const char *name, const char *meaning) {
    Formulas *f = &game->formulas;
    FormulaText *const lists[] = {f->rate,     f->noise,       f->payoff,
                                  f->terminal, f->control_min, f->control_max};
    for (int list = 0; list < COUNT_OF(lists); list++)
        for (int i = 0; i < MAX_DIMS; i++)
            substitute_in(lists[list][i], name, meaning);
}

static void operate(char *formula, char operation, double operand) {
    if (!*formula)
        return;
    FormulaText result;
    text_format(result, sizeof result, "(%s) %c %g", formula, operation, operand);
    memcpy(formula, result, sizeof result);
}

/* The new x for an old one. Round-off must not put an end of the domain outside it, where a square
 * root is undefined, so `inward` is 1 at the lower end and -1 at the upper. */
static double convert_end(double end, double unit, double shift, double inward) {
    double x = (end - shift) / unit;
    while (inward * (unit * x + shift - end) < 0)
        x = nextafter(x, inward * INFINITY);
    return x;
}

/* The old first state is unit x + shift. Its formulas are the caller's to change. */
static void convert_state(Draw *d, Game *game, double unit, double shift) {
    Formulas *f = &game->formulas;
    const Domain old = d->domain;
    d->domain =
        (Domain){convert_end(old.least, unit, shift, 1), convert_end(old.most, unit, shift, -1),
                 convert_end(old.edge, unit, shift, 1)};
    f->state_min[0] =
        f->state_min[0] == old.least ? d->domain.least : (f->state_min[0] - shift) / unit;
    f->state_max[0] =
        f->state_max[0] == old.most ? d->domain.most : (f->state_max[0] - shift) / unit;
    KnownGame *known = d->game;
    known->steady_state[0] = (known->steady_state[0] - shift) / unit;
    for (int p = 0; p < KNOWN_POINTS; p++)
        known->at[p * known->states] = (known->at[p * known->states] - shift) / unit;
}

void retype_origin(Draw *d, double shift) {
    Game *game = make_game(d->game->yaml, "");
    char meaning[64];
    text_format(meaning, sizeof meaning, "(x + %g)", shift);
    substitute(game, "x", meaning);
    if (game->formulas.is_next[0])
        operate(game->formulas.rate[0], '-', shift);
    convert_state(d, game, 1, shift);
    write_back(d, game);
}

static void rescale(Game *game, const char *name, double unit) {
    char meaning[sizeof(Name) + 32];
    text_format(meaning, sizeof meaning, "(%g * %s)", unit, name);
    substitute(game, name, meaning);
}

static void change_units(Draw *d, Game *game) {
    const double state = draw(d, 1e-4, 1e4), control = draw(d, 1e-3, 1e3),
                 payoff = draw(d, 1e-3, 1e3);
    Formulas *f = &game->formulas;
    rescale(game, "x", state);
    operate(f->rate[0], '/', state);
    operate(f->noise[0], '/', state);
    convert_state(d, game, state, 0);
    for (int c = 0; c < game->controls; c++) {
        rescale(game, f->control_name[c], control);
        operate(f->control_min[c], '/', control);
        operate(f->control_max[c], '/', control);
        for (int p = 0; p < KNOWN_POINTS; p++)
            d->game->control[p][c] /= control;
    }
    for (int i = 0; i < game->players; i++) {
        operate(f->payoff[i], '/', payoff);
        operate(f->terminal[i], '/', payoff);
        d->game->welfare[i] /= payoff;
        for (int p = 0; p < KNOWN_POINTS; p++)
            d->game->value[p][i] /= payoff;
    }
}

/* It relaxes to 1, and nothing depends on it. */
static void add_idle_state(Draw *d, Game *game) {
    KnownGame *known = d->game;
    Formulas *f = &game->formulas;
    const int k = game->states++;
    text_format(game->state_name[k], sizeof(Name), "idle");
    text_format(f->rate[k], sizeof f->rate[k], "%g * (1 - idle)", draw(d, 0.1, 0.9));
    f->state_min[k] = 0.5;
    f->state_max[k] = 2;
    for (int p = KNOWN_POINTS - 1; p > 0; p--)
        memmove(known->at + p * (k + 1), known->at + p * k, (size_t)k * sizeof *known->at);
    known->states++;
    known->steady_state[k] = 1;
    draw_points(d, k, f->state_min[k], f->state_max[k]);
}

/* A round number, no further from the value than half the slack. */
static double round_within(double value, double slack) {
    const double decade = pow(10, floor(log10(slack)));
    return number_round(decade * round(value / decade), 12);
}

static void widen(Draw *d, Game *game) {
    double *low = game->formulas.state_min, *high = game->formulas.state_max;
    const double factor = draw(d, 5, 30), more = factor * (*high - *low);
    const double above = (*low - d->domain.least) / factor;
    *low = isfinite(above) ? round_within(d->domain.least + above, above / 2)
                           : round_within(*low - more, more / 10);
    *high = isfinite(d->domain.most) ? d->domain.most : round_within(*high + more, more / 10);
}

/* Just around the points, so that most paths soon leave it. */
static void narrow(const Draw *d, Game *game) {
    Formulas *f = &game->formulas;
    for (int k = 0; k < game->states; k++) {
        const double margin = (f->state_max[k] - f->state_min[k]) / 100;
        double low = INFINITY, high = -INFINITY;
        for (int p = 0; p < KNOWN_POINTS; p++) {
            low = fmin(low, d->game->at[p * game->states + k]);
            high = fmax(high, d->game->at[p * game->states + k]);
        }
        f->state_min[k] = round_within(low - margin, margin);
        f->state_max[k] = round_within(high + margin, margin);
    }
}

void retype(Draw *d, Typing typing) {
    Game *game = make_game(d->game->yaml, "");
    Formulas *f = &game->formulas;
    switch (typing) {
    case TYPING_UNITS:
        change_units(d, game);
        break;
    case TYPING_ORIGIN: {
        const double shift = (f->state_max[0] - f->state_min[0]) * draw(d, 0.1, 10);
        retype_origin(d, number_round(draw_chance(d, 0.5) ? shift : -shift, 3));
        return;
    }
    case TYPING_IDLE_STATE:
        add_idle_state(d, game);
        break;
    case TYPING_WIDE:
        widen(d, game);
        break;
    case TYPING_NARROW:
        narrow(d, game);
        break;
    case TYPING_FROM_ZERO:
        f->state_min[0] = 0;
        break;
    case TYPING_FROM_EDGE:
        f->state_min[0] = isfinite(d->domain.edge) ? d->domain.edge : 0;
        f->state_max[0] = isfinite(d->domain.most) ? d->domain.most : f->state_max[0];
        break;
    default:
        return;
    }
    write_back(d, game);
}
