#include "support/families.h"

#include "support/families/retype.h"

const char *family_name(int family) {
    return PLAIN_FAMILIES[family].name;
}

static void draw_plain(int family, uint64_t seed, Typing typing, KnownGame *out) {
    Draw d = {out, seed * FAMILIES + (uint64_t)family, typing == TYPING_NARROW, {0, INFINITY, 0}};
    PLAIN_FAMILIES[family].make(&d);
    if (typing != TYPING_SEEDED) {
        retype(&d, typing);
    } else if (seed % 2) {
        /* After a shift, no value is a plain logarithm or power. */
        const double lower = make_game(out->yaml, "")->formulas.state_min[0];
        retype_origin(&d, number_round(lower * random_between(&d.seed, -1, 0.9), 3));
    }
}

void known_game_typed(int family, uint64_t seed, Typing typing, KnownGame *out) {
    *out = (KnownGame){.family = family_name(family), .states = 1};
    draw_plain(family, seed, typing, out);
}

void known_game(int family, uint64_t seed, KnownGame *out) {
    known_game_typed(family, seed, TYPING_SEEDED, out);
}

Solution *known_game_solve(const KnownGame *known) {
    Error error;
    const Request request = {known->at, KNOWN_POINTS, .skip_path = true};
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

static double column_error(const KnownGame *known, const Solution *solution, bool values, int i) {
    double error = 0, size = 0;
    for (int p = 0; p < KNOWN_POINTS; p++) {
        const Point *point = &solution->points[p];
        const double truth = (values ? known->value[p] : known->control[p])[i];
        error = fmax(error, distance((values ? point->value : point->control)[i], truth));
        size = fmax(size, fabs(truth));
    }
    return error / size;
}

Errors known_game_errors(const KnownGame *known, const Solution *solution) {
    Errors errors = {0};
    for (int k = 0; k < known->states; k++) {
        const double truth = known->steady_state[k];
        errors.steady_state =
            fmax(errors.steady_state, distance(solution->steady_state[k], truth) / fabs(truth));
    }
    for (int i = 0; i < solution->game.players; i++) {
        errors.control = fmax(errors.control, column_error(known, solution, false, i));
        errors.welfare = fmax(errors.welfare, column_error(known, solution, true, i));
    }
    return errors;
}

bool claims_hold(Errors claimed, Errors actual) {
    return actual.steady_state <= fmax(3 * claimed.steady_state, 1e-7) &&
           actual.control <= fmax(3 * claimed.control, 1e-7) &&
           actual.welfare <= fmax(3 * claimed.welfare, 1e-7);
}
