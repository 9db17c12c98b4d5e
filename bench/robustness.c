/* Default settings on 500 seeded random games. */
#include "base/clock.h"
#include "targets.h"

enum { GAMES = 500 };

int main(void) {
    int solved = 0, exact = 0, damped = 0, unreliable = 0, of_four = 0;
    double seconds[GAMES];
    for (uint64_t seed = 0; seed < GAMES; seed++) {
        const Game *game = random_game(seed);
        const double start = clock_seconds();
        const Solution *solution = attempt_solve(game, NULL, 2);
        if (!solution_converged(solution)) {
            printf("game %d: %s\n", (int)seed, solution->attempt.message);
            continue;
        }
        if (game->players == 4 && solution->error > 0)
            seconds[of_four++] = clock_seconds() - start;
        solved++;
        exact += solution->error == 0;
        damped += solution->attempt.damping > 0;
        unreliable += solution_digits(solution) == 0;
    }
    target_at_least("solved", 100.0 * solved / GAMES, 99, "%");
    report_figure("exactly", 100.0 * exact / GAMES, "%");
    report_figure("with damping", 100.0 * damped / GAMES, "%");
    report_figure("with no reliable digits claimed", 100.0 * unreliable / GAMES, "%");
    report_figure("4 players on a grid, cold, with paths: median", 1e3 * median(seconds, of_four),
                  "ms");
    report_figure("the same: ninth decile", 1e3 * seconds[of_four * 9 / 10], "ms");
    return targets_status();
}
