/* Games with an end, noise, shocks and regimes. */
#include "targets.h"

static double seconds_of(const char *source, const char *sets) {
    return solve_seconds(make_game(source, sets), 9);
}

int main(void) {
    static const char *const presets[] = {"deadline", "noisy", "tipping", "patent-race", "pursuit"};
    const double unit = seconds_of("paper-3", "");
    report_figure("the unit, u", unit, "s");
    for (int i = 0; i < COUNT_OF(presets); i++)
        target_at_most(presets[i], seconds_of(presets[i], "") / unit, 0.05, "u");
    target_at_most("two states and two shocks",
                   seconds_of(CHEBNASH_SOURCE "/tests/data/income-sharing.yaml", "") / unit, 0.1, "u");
    target_at_most("with noise over without: newton",
                   seconds_of("nonlinear-decay", "volatility=0.1") / seconds_of("nonlinear-decay", ""), 2, "x");
    target_at_most("with noise over without: exact",
                   seconds_of("middle", "volatility=0.02") / seconds_of("middle", ""), 2, "x");
    return targets_status();
}
