#include "support/families.h"

#include "support/families/mixed.h"
#include "support/families/retype.h"

static const Family MIXED[MIXED_FAMILIES] = {{"CARA saving", cara_saving},
                                             {"advertising", advertising},
                                             {"labour income", labour_income},
                                             {"censored fishery", censored_fishery}};

const char *family_name(int family) {
    return family < FAMILIES ? PLAIN_FAMILIES[family].name : MIXED[family - FAMILIES].name;
}

static void draw_plain(int family, uint64_t seed, Typing typing, KnownGame *out) {
    Draw d = {out, seed * FAMILIES + (uint64_t)family, typing == TYPING_NARROW, {0, INFINITY, 0}};
    PLAIN_FAMILIES[family].make(&d);
    memcpy(out->welfare, out->value[0], sizeof out->welfare);
    if (typing != TYPING_SEEDED) {
        retype(&d, typing);
    } else if (seed % 2) {
        /* After a shift, no value is a plain logarithm or power. */
        const double lower = make_game(out->yaml, "")->formulas.state_min[0];
        retype_origin(&d, number_round(lower * random_between(&d.seed, -1, 0.9), 3));
    }
}

static void draw_mixed(int family, uint64_t seed, Typing typing, KnownGame *out) {
    static const Typing boxes[] = {TYPING_PLAIN, TYPING_WIDE, TYPING_NARROW, TYPING_FROM_ZERO,
                                   TYPING_FROM_EDGE};
    Draw d = {out, ~(seed * MIXED_FAMILIES + (uint64_t)family)}; /* no plain family's stream */
    const Typing box = boxes[(int)random_between(&d.seed, 0, COUNT_OF(boxes))];
    const bool shifted = draw_chance(&d, 0.25), scaled = draw_chance(&d, 0.25),
               seeded = typing == TYPING_SEEDED;
    d.huddled = (seeded ? box : typing) == TYPING_NARROW;
    MIXED[family].make(&d);
    retype(&d, seeded ? box : typing);
    if (seeded && shifted)
        retype(&d, TYPING_ORIGIN);
    if (seeded && scaled)
        retype(&d, TYPING_UNITS);
}

void known_game_typed(int family, uint64_t seed, Typing typing, KnownGame *out) {
    *out = (KnownGame){.family = family_name(family), .states = 1};
    if (family < FAMILIES)
        draw_plain(family, seed, typing, out);
    else
        draw_mixed(family - FAMILIES, seed, typing, out);
}

void known_game(int family, uint64_t seed, KnownGame *out) {
    known_game_typed(family, seed, TYPING_SEEDED, out);
}

Solution *known_game_solve(const KnownGame *known) {
    Error error;
    const Request request = {known->at, KNOWN_POINTS, .skip_path = true, .time = known->time,
                             .regime = known->regime};
    Solution *solution =
        solve_game(make_game(known->yaml, ""), &request, &(Monitor){.threads = 1}, &error);
    if (!solution)
        print_error("%s: %s\n", known->family, error.message);
    if (solution_converged(solution))
        return solution;
    solution_release(solution);
    return NULL;
}

/* A figure that the solution gave up on is infinitely wrong. */
static double distance(double found, double truth) {
    return isnan(found) ? INFINITY : fabs(found - truth);
}

static double control_size(const KnownGame *known, int first, int last) {
    double size = 0;
    for (int p = 0; p < KNOWN_POINTS; p++)
        for (int c = first; c <= last; c++)
            size = fmax(size, fabs(known->control[p][c]));
    return size;
}

/* A control that stays at a bound of 0 is measured against the others. */
static double control_error(const KnownGame *known, const Solution *solution, int c) {
    double error = 0;
    for (int p = 0; p < KNOWN_POINTS; p++)
        error = fmax(error, distance(solution->points[p].control[c], known->control[p][c]));
    const double size = control_size(known, c, c);
    return error / (size > 0 ? size : control_size(known, 0, KNOWN_CONTROLS - 1));
}

static double welfare_error(const KnownGame *known, const Solution *solution, int i) {
    double error = distance(solution->welfare[i], known->welfare[i]),
           size = fabs(known->welfare[i]);
    for (int p = 0; p < KNOWN_POINTS; p++) {
        error = fmax(error, distance(solution->points[p].value[i], known->value[p][i]));
        size = fmax(size, fabs(known->value[p][i]));
    }
    return error / size;
}

Errors known_game_errors(const KnownGame *known, const Solution *solution) {
    Errors errors = {0};
    for (int k = 0; !isnan(known->steady_state[0]) && k < known->states; k++) {
        const double truth = known->steady_state[k];
        errors.steady_state =
            fmax(errors.steady_state, distance(solution->steady_state[k], truth) / fabs(truth));
    }
    for (int c = 0; c < solution->game.controls; c++)
        errors.control = fmax(errors.control, control_error(known, solution, c));
    for (int i = 0; i < solution->game.players; i++)
        errors.welfare = fmax(errors.welfare, welfare_error(known, solution, i));
    return errors;
}

bool claims_hold(Errors claimed, Errors actual) {
    return actual.steady_state <= fmax(3 * claimed.steady_state, 1e-7) &&
           actual.control <= fmax(3 * claimed.control, 1e-7) &&
           actual.welfare <= fmax(3 * claimed.welfare, 1e-7);
}
