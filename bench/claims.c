/* Claimed against true errors, on seeded games with closed forms. */
#include "support/families.h"
#include "targets.h"

enum { GAMES = 200 };

int main(void) {
    for (int family = 0; family < FAMILIES; family++) {
        KnownGame known;
        double caution[GAMES];
        int solved = 0, good = 0, bold = 0;
        for (uint64_t seed = 1000; seed < 1000 + GAMES; seed++) {
            known_game(family, seed, &known);
            Solution *solution = known_game_solve(&known);
            if (!solution)
                continue;
            const Errors actual = known_game_errors(&known, solution);
            bold += !claims_hold(solution->errors, actual);
            good += solution->trust >= TRUST_GOOD;
            caution[solved++] = fmax(solution->error, 1e-7) / fmax(errors_largest(actual), 1e-7);
            solution_release(solution);
        }
        target_at_least(row("%s: solved", known.family), 100.0 * solved / GAMES, 98, "%");
        report_figure(row("%s: rated good", known.family), 100.0 * good / GAMES, "%");
        target_at_most(row("%s: too bold", known.family), bold, 0, "");
        target_at_most(row("%s: claim over error", known.family), median(caution, solved), 30, "x");
    }
    return targets_status();
}
