#include "targets.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static bool missed;

static void judge(const char *what, double measured, const char *relation, double limit,
                  const char *unit, bool met) {
    printf("%-58s %8.3g %-3s (target %s %g)%s\n", what, measured, unit, relation, limit,
           met ? "" : "  MISSED");
    fflush(stdout);
    missed |= !met;
}

void target_at_most(const char *what, double measured, double limit, const char *unit) {
    judge(what, measured, "<=", limit, unit, measured <= limit);
}

void target_at_least(const char *what, double measured, double limit, const char *unit) {
    judge(what, measured, ">=", limit, unit, measured >= limit);
}

void report_figure(const char *what, double measured, const char *unit) {
    printf("%-58s %8.3g %s\n", what, measured, unit);
}

int targets_status(void) {
    return missed;
}

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

double median(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[count / 2];
}

double solve_seconds(const Game *game, int repeats) {
    double seconds[64];
    for (int i = 0; i < repeats; i++) {
        Error error;
        Solution *solution =
            solve_game(game, &(Request){.skip_path = true}, &(Monitor){.threads = 2}, &error);
        require(solution_converged(solution));
        seconds[i] = solution->seconds;
        solution_release(solution);
    }
    return median(seconds, repeats);
}

double peak_megabytes(const Game *game) {
    const pid_t child = fork();
    if (child == 0)
        _exit(solve_seconds(game, 1) < 0);
    struct rusage usage;
    int status = 0;
    require(wait4(child, &status, 0, &usage) == child && status == 0);
    return (double)usage.ru_maxrss * 1024 / 1e6;
}
