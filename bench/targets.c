#include "targets.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/process.h"

enum { MOST_REPEATS = 64 };

static bool missed;

const char *row(const char *format, ...) {
    static char name[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    return name;
}

static void judge(const char *what, double measured, const char *relation, double limit,
                  const char *unit, bool met) {
    printf("%-66s  %8.4g %-3s (target %s %g)%s\n", what, measured, unit, relation, limit,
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

void target_time(const char *what, double seconds, int threads, double limit) {
    target_at_most(what, seconds / unit_seconds(threads), limit, "u");
}

void target_solve(const char *what, const Game *game, int repeats, double limit) {
    target_time(what, solve_seconds(game, repeats), 2, limit);
}

void report_figure(const char *what, double measured, const char *unit) {
    printf("%-66s  %8.4g %s\n", what, measured, unit);
    fflush(stdout);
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
    double seconds[MOST_REPEATS];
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

double command_seconds(const char *arguments, int repeats) {
    double seconds[MOST_REPEATS];
    for (int i = 0; i < repeats; i++) {
        const double start = clock_seconds();
        require(shell("exec chebnash %s", arguments)->status == 0);
        seconds[i] = clock_seconds() - start;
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
