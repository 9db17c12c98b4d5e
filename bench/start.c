/* A user's solve is the first in its process, which pays for page faults and for starting threads.
 */
#include "support/process.h"
#include "targets.h"

#define FOUR_PLAYERS "solve paper-4 --set method=newton --set degree=7 --set stock_max=1"

enum { ROUNDS = 11 };

static double first_seconds(const char *step) {
    static const char key[] = "\"seconds\":";
    const Run *run =
        shell("exec chebnash " FOUR_PLAYERS " --set step=%s --threads 2 --format json", step);
    const char *found = strstr(run->out, key);
    require(run->status == 0 && found);
    return strtod(found + strlen(key), NULL);
}

/* Taken in turns, so that both sides meet the same machine. */
static void measure_first(const char *step) {
    char sets[64];
    text_format(sets, sizeof sets, "method=newton degree=7 stock_max=1 step=%s", step);
    double first[ROUNDS], ratio[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        first[round] = first_seconds(step);
        ratio[round] = first[round] / solve_seconds(make_game("paper-4", sets), 3);
    }
    report_figure(row("first solve, 4 players, step %s", step), 1e3 * median(first, ROUNDS), "ms");
    target_at_most(row("first solve over a warm one, 4 players, step %s", step),
                   median(ratio, ROUNDS), 1.3, "x");
}

int main(void) {
    enter_scratch_folder();
    measure_first("0");
    measure_first("0.001");
    report_figure("whole process, 4 players, step 0.001",
                  1e3 * command_seconds(FOUR_PLAYERS, ROUNDS), "ms");
    target_time("whole process, paper-2 with auto",
                command_seconds("solve paper-2 --set solver.method=auto", ROUNDS), 2, 20);
    return targets_status();
}
