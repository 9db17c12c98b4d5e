/* The default threads against one, on an idle machine and on a busy one, with no variable set. */
#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/process.h"
#include "targets.h"

enum { ROUNDS = 5, MOST_LOAD = 3 };

typedef struct {
    const char *name, *arguments;
    double idle_gain;
} Case;

/* From loops of microseconds to loops of milliseconds. */
static const Case CASES[] = {
    {"paper-3, step 0.01", "solve paper-3 --set step=0.01", 1.3},
    {"paper-4, degree 5, step 0.05", "solve paper-4 --set degree=5 --set step=0.05", 1.3},
    {"paper-4 by newton, degree 8",
     "solve paper-4 --set method=newton --set stock_max=1 --set degree=8", 1.3},
};

static void unset_thread_variables(void) {
    for (char **entry = environ; *entry;) {
        char name[256];
        text_format(name, sizeof name, "%.*s", (int)strcspn(*entry, "="), *entry);
        if (strncmp(name, "OMP_", 4) == 0 || strncmp(name, "GOMP_", 5) == 0) {
            unsetenv(name);
            entry = environ;
        } else {
            entry++;
        }
    }
}

static pid_t start_spinner(void) {
    const pid_t parent = getpid(), child = fork();
    require(child >= 0);
    if (child > 0)
        return child;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (volatile bool spinning = getppid() == parent; spinning;)
        continue;
    _exit(0);
}

/* Taken in turns, so that both sides meet the same machine. */
static double default_over_one(const Case *run) {
    char alone[128];
    text_format(alone, sizeof alone, "%s --threads 1", run->arguments);
    double ratio[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        const double one = command_seconds(alone, 1);
        ratio[round] = command_seconds(run->arguments, 1) / one;
    }
    return median(ratio, ROUNDS);
}

static void measure_idle(void) {
    for (int i = 0; i < COUNT_OF(CASES); i++)
        target_at_least(row("%s: idle", CASES[i].name), 1 / default_over_one(&CASES[i]),
                        CASES[i].idle_gain, "x");
}

static void measure_busy(int cores, int load) {
    static pid_t spinners[MOST_LOAD * CPU_SETSIZE];
    for (int i = 0; i < load * cores; i++)
        spinners[i] = start_spinner();
    for (int i = 0; i < COUNT_OF(CASES); i++)
        target_at_most(row("%s: %d busy a core", CASES[i].name, load), default_over_one(&CASES[i]),
                       1.3, "x");
    for (int i = 0; i < load * cores; i++) {
        kill(spinners[i], SIGKILL);
        waitpid(spinners[i], NULL, 0);
    }
}

int main(void) {
    cpu_set_t cores;
    require(sched_getaffinity(0, sizeof cores, &cores) == 0);
    unset_thread_variables();
    enter_scratch_folder();
    if (CPU_COUNT(&cores) > 1)
        measure_idle();
    measure_busy(CPU_COUNT(&cores), 1);
    measure_busy(CPU_COUNT(&cores), MOST_LOAD);
    return targets_status();
}
