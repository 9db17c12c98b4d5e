/* Games with an end, noise, shocks and regimes. */
#include "targets.h"

static double seconds_of(const char *source, const char *sets) {
    return solve_seconds(make_game(source, sets), 5);
}

int main(void) {
    static const char *const presets[] = {"deadline", "noisy", "tipping", "patent-race", "pursuit"};
    for (int i = 0; i < COUNT_OF(presets); i++)
        target_solve(presets[i], make_game(presets[i], ""), 5, 50);
    target_solve("two states and two shocks",
                 make_game(CHEBNASH_SOURCE "/tests/data/income-sharing.yaml", ""), 5, 100);
    target_at_most("with noise over without: newton",
                   seconds_of("nonlinear-decay", "volatility=0.1") /
                       seconds_of("nonlinear-decay", ""),
                   2, "x");
    target_at_most("with noise over without: exact",
                   seconds_of("middle", "volatility=0.02") / seconds_of("middle", ""), 2, "x");
    return targets_status();
}
