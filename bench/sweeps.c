/* A map of 50 x 50 exact three-player games, beside one solve of the paper's three regions. */
#include "analysis/sweep.h"
#include "base/clock.h"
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
    double one[ROUNDS], two[ROUNDS], paper[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        paper[round] = solve_seconds(make_game("paper-3", ""), 1);
        one[round] = map_seconds(1);
        two[round] = map_seconds(2);
    }
    const double seconds = median(two, ROUNDS);
    report_figure("50 x 50 exact games of three players", seconds, "s");
    report_figure("speed-up on two threads", median(one, ROUNDS) / seconds, "x");
    target_at_most("the same, over one solve of paper-3", seconds / median(paper, ROUNDS), 1, "x");
    return targets_status();
}
