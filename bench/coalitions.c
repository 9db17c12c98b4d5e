/* All coalitions of ten unlike regions, and the presets of leaders, patience and treaties. */
#include "coalition/coalitions.h"
#include "base/clock.h"
#include "targets.h"

static double coalition_seconds(const Game *game, int solves) {
    double seconds[3];
    for (int i = 0; i < COUNT_OF(seconds); i++) {
        Error error;
        const double start = clock_seconds();
        Coalitions *all = coalitions_create(game, &(Monitor){.threads = 2}, &error);
        seconds[i] = clock_seconds() - start;
        require(all && !all->failed && all->solves == solves);
        coalitions_destroy(all);
    }
    return median(seconds, COUNT_OF(seconds));
}

int main(void) {
    static const char *const presets[] = {"subsidy", "debt", "small-treaty"};
    for (int i = 0; i < COUNT_OF(presets); i++)
        target_solve(presets[i], make_game(presets[i], ""), 9, 50);
    report_figure("all coalitions of small-treaty",
                  1e3 * coalition_seconds(make_game("small-treaty", ""), 27), "ms");
    Game *chain = make_chain(10, false, "decay=2");
    for (int r = 0; r < chain->states; r++)
        chain->setting[SETTING_DAMAGE][r] = 0.5 + 0.05 * r;
    target_time("all coalitions of 10 unlike regions", coalition_seconds(chain, 1014), 2, 2000);
    return targets_status();
}
