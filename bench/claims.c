/* Claimed against true errors, on seeded games with closed forms. `bench_claims GAMES` takes
 * only the first so many of each family. */
#include "support/families.h"
#include "targets.h"

enum { GAMES = 200 };

/* A smaller error may be the closed form's own, and says nothing of the claim. */
static const double ROUND_OFF = 1e-12;

int main(int argc, char **argv) {
    const long games = argc > 1 ? strtol(argv[1], NULL, 10) : GAMES;
    if (games < 1 || games > GAMES) {
        fprintf(stderr, "usage: bench_claims [GAMES], from 1 to %d\n", GAMES);
        return 2;
    }
    report_figure("games a family", (double)games, "");
    for (int family = 0; family < FAMILIES; family++) {
        KnownGame known;
        double caution[GAMES];
        int solved = 0, good = 0, bold = 0, inexact = 0;
        for (uint64_t seed = 1000; seed < 1000 + (uint64_t)games; seed++) {
            known_game(family, seed, &known);
            Solution *solution = known_game_solve(&known);
            if (!solution)
                continue;
            const Errors actual = known_game_errors(&known, solution);
            if (!claims_hold(solution->errors, actual)) {
                printf("%s, seed %d: too bold\n", known.family, (int)seed);
                bold++;
            }
            good += solution->trust >= TRUST_GOOD;
            solved++;
            const double error = errors_largest(actual);
            if (error > ROUND_OFF && !isnan(solution->error / error))
                caution[inexact++] = solution->error / error;
            solution_release(solution);
        }
        target_at_least(row("%s: solved", known.family), 100.0 * solved / (double)games, 98, "%");
        report_figure(row("%s: rated good", known.family), 100.0 * good / (double)games, "%");
        target_at_most(row("%s: too bold", known.family), bold, 0, "");
        report_figure(row("%s: games with an error above round-off", known.family), inexact, "");
        if (inexact)
            target_at_most(row("%s: claim over error", known.family), median(caution, inexact), 30,
                           "x");
    }
    return targets_status();
}
