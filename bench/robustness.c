/* Default settings on 500 seeded random games, one to a thread. `bench_robustness FIRST STRIDE`
 * takes a sample: the games of four players are 2, 5, 8 and so on. */
#include "base/clock.h"
#include "base/parallel.h"
#include "targets.h"

enum { GAMES = 500 };
static const double KNOWN = 0.01;

typedef struct {
    Game game;
    int seed;
    bool solved, exact, damped, unreliable, known;
    double quick_seconds, seconds;
} Case;

static Solution *timed_solve(const Game *game, bool quick, double *seconds) {
    Error error;
    const double start = clock_seconds();
    Solution *solution =
        solve_game(game, &(Request){.quick = quick}, &(Monitor){.threads = 1}, &error);
    *seconds = clock_seconds() - start;
    return solution;
}

static void run_case(void *context, int index, int thread) {
    Case *own = (Case *)context + index;
    (void)thread;
    solution_release(timed_solve(&own->game, true, &own->quick_seconds));
    Solution *solution = timed_solve(&own->game, false, &own->seconds);
    own->solved = solution_converged(solution);
    if (own->solved) {
        own->exact = solution->error == 0;
        own->damped = solution->attempt.damping > 0;
        own->unreliable = solution_digits(solution) == 0;
        own->known = solution->errors.steady_state <= KNOWN;
    } else {
        printf("game %d: %s\n", own->seed, solution ? solution->attempt.message : "no memory");
    }
    solution_release(solution);
}

static void report_times(const char *what, double *seconds, int count) {
    if (!count)
        return;
    report_figure(row("%s: median", what), 1e3 * median(seconds, count), "ms");
    report_figure(row("%s: ninth decile", what), 1e3 * seconds[count * 9 / 10], "ms");
}

static void report(const Case *cases, int count) {
    int solved = 0, exact = 0, damped = 0, unreliable = 0, known = 0, of_four = 0;
    double quick[GAMES], sharp[GAMES];
    for (const Case *own = cases; own < cases + count; own++) {
        solved += own->solved;
        exact += own->exact;
        damped += own->damped;
        unreliable += own->unreliable || !own->solved;
        known += own->known;
        if (own->game.players == 4 && own->solved && !own->exact) {
            quick[of_four] = own->quick_seconds;
            sharp[of_four++] = own->seconds;
        }
    }
    report_figure("games", count, "");
    target_at_least("solved", 100.0 * solved / count, 99, "%");
    target_at_least("with the steady state known to 1%", 100.0 * known / count, 95, "%");
    /* Under 1%, which of 500 games is at most four. */
    target_at_most("with no reliable digits claimed", 100.0 * unreliable / count, 0.99, "%");
    report_figure("solved exactly", 100.0 * exact / count, "%");
    report_figure("solved with damping", 100.0 * damped / count, "%");
    report_times("4 players, quick", quick, of_four);
    report_times("4 players, refined", sharp, of_four);
}

int main(int argc, char **argv) {
    const long first = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    const long stride = argc > 2 ? strtol(argv[2], NULL, 10) : 1;
    if (first < 0 || first >= GAMES || stride < 1 || stride > GAMES) {
        fprintf(stderr, "usage: bench_robustness [FIRST [STRIDE]], within %d games\n", GAMES);
        return 2;
    }
    Case *cases = calloc(GAMES, sizeof *cases);
    require(cases);
    int count = 0;
    for (long seed = first; seed < GAMES; seed += stride, count++) {
        cases[count].game = *random_game((uint64_t)seed);
        cases[count].seed = (int)seed;
    }
    parallel_for(count, parallel_default_threads(), run_case, cases);
    report(cases, count);
    free(cases);
    return targets_status();
}
