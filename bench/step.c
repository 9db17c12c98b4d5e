/* What a time step costs `newton`. `bench_step REGIONS` stops at so many regions. */
#include "targets.h"

enum { FEWEST = 4, MOST = 6 };

/* The paper's four regions, or a chain. */
static Game *regions_with_step(int regions, double step) {
    static const char sets[] = "method=newton degree=7 stock_max=1";
    Game *game = regions == FEWEST ? make_game("paper-4", sets) : make_chain(regions, false, sets);
    game_set_all(game, SETTING_STEP, step);
    return game;
}

int main(int argc, char **argv) {
    static const int repeats[MOST + 1] = {[4] = 11, [5] = 3, [6] = 1};
    const long most = argc > 1 ? strtol(argv[1], NULL, 10) : MOST;
    if (most < FEWEST || most > MOST) {
        fprintf(stderr, "usage: bench_step [REGIONS], from %d to %d\n", FEWEST, MOST);
        return 2;
    }
    for (int regions = FEWEST; regions <= most; regions++)
        target_at_most(row("%d regions: memory with a step", regions),
                       peak_megabytes(regions_with_step(regions, 0.001)), 1000, "MB");
    for (int regions = FEWEST; regions <= most; regions++) {
        const double without = solve_seconds(regions_with_step(regions, 0), repeats[regions]);
        const double with = solve_seconds(regions_with_step(regions, 0.001), repeats[regions]);
        report_figure(row("%d regions: time with a step", regions), 1e3 * with, "ms");
        target_at_most(row("%d regions: step 0.001 over step 0", regions), with / without,
                       regions == FEWEST ? 3 : 5, "x");
    }
    return targets_status();
}
