/* The paper's sweep, for 4 players at degree 7, beside OpenBLAS on the same cores. */
#include <cblas.h>
#include <poll.h>

#include "base/clock.h"
#include "targets.h"

enum { SWEEPS = 400, ROUNDS = 5, SIDE = 512, DEPTH = 256 }; /* 2 SIDE SIDE DEPTH is 134 million */

typedef struct {
    double last, seconds[SWEEPS];
} Laps;

static void record_lap(void *context, const Progress *progress) {
    Laps *laps = context;
    const double now = clock_seconds();
    laps->seconds[progress->iteration - 1] = now - laps->last;
    laps->last = now;
}

static double sweep_seconds(int threads) {
    Game *game = make_game("paper-4", "degree=7 stock_max=1");
    game_set_all(game, SETTING_MAX_ITERATIONS, SWEEPS);
    Laps laps = {clock_seconds()};
    Error error;
    solution_release(
        solve_game(game, &(Request){0}, &(Monitor){threads, NULL, record_lap, &laps}, &error));
    return median(laps.seconds, SWEEPS);
}

static double dgemm_seconds(void) {
    static double a[SIDE * DEPTH], b[DEPTH * SIDE], c[SIDE * SIDE];
    double seconds[SWEEPS];
    for (int i = 0; i < SIDE * DEPTH; i++)
        a[i] = b[i] = 1.0 / (1 + i % 97);
    for (int i = 0; i < SWEEPS; i++) {
        const double start = clock_seconds();
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, SIDE, SIDE, DEPTH, 1, a, DEPTH, b,
                    SIDE, 0, c, SIDE);
        seconds[i] = clock_seconds() - start;
    }
    return median(seconds, SWEEPS);
}

int main(void) {
    double one[ROUNDS], two[ROUNDS], dgemm[ROUNDS];
    openblas_set_num_threads(2);
    for (int round = 0; round < ROUNDS; round++) {
        dgemm[round] = dgemm_seconds();
        poll(NULL, 0, 300); /* OpenBLAS's threads spin for a while */
        two[round] = sweep_seconds(2);
        one[round] = sweep_seconds(1);
    }
    printf("OpenBLAS kernel: %s\n", openblas_get_corename());
    report_figure("dgemm, 2 threads", 1e3 * median(dgemm, ROUNDS), "ms");
    report_figure("sweep, 1 thread", 1e3 * median(one, ROUNDS), "ms");
    report_figure("sweep, 2 threads", 1e3 * median(two, ROUNDS), "ms");
    target_at_most("sweep over dgemm", median(two, ROUNDS) / median(dgemm, ROUNDS), 2, "x");
    target_at_least("sweep, 1 thread over 2", median(one, ROUNDS) / median(two, ROUNDS), 1.7, "x");
    return targets_status();
}
