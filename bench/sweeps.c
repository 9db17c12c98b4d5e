/* A map of 50 x 50 exact three-player games, and sweeps of one number. */
#include "analysis/sweep.h"
#include "base/clock.h"
#include "support/process.h"
#include "targets.h"

enum { ROUNDS = 5 };

static double map_seconds(int threads) {
    const Game *game = make_game("paper-3", "method=exact step=0");
    SweepRange decay, damage;
    Error error;
    require(sweep_range_parse(game, "decay=0.3:1:50", &decay, &error));
    require(sweep_range_parse(game, "damage=0.5:2:50", &damage, &error));
    const double start = clock_seconds();
    Sweep *sweep = sweep_run_pair(game, &decay, &damage, &(Request){0}, &(Monitor){threads}, NULL,
                                  NULL, &error);
    const double seconds = clock_seconds() - start;
    require(sweep && sweep->done == 2500 && !sweep->failed && sweep->worst.trust == TRUST_EXACT);
    sweep_destroy(sweep);
    return seconds;
}

int main(void) {
    double one[ROUNDS], two[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        one[round] = map_seconds(1);
        two[round] = map_seconds(2);
    }
    const double seconds = median(two, ROUNDS);
    target_time("map of 50 x 50, all exact", seconds, 2, 1000);
    report_figure("map of 50 x 50, 1 thread over 2", median(one, ROUNDS) / seconds, "x");
    enter_scratch_folder();
    target_time("sweep of 200, all exact",
                command_seconds("sweep middle --vary decay=0.3:1:200", 5), 2, 1000);
    target_time("sweep of 200, most with a kink",
                command_seconds("sweep middle --vary damage.1=0.5:5:200", 5), 2, 1000);
    return targets_status();
}
