/* Each way of failing is named, with a remedy, and leaves no figures. */
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/cgroup.h"
#include "base/parallel.h"
#include "support/process.h"

static void check_failure(const char *source, const char *sets, Outcome outcome,
                          const char *remedy) {
    const Solution *solution = attempt_solve(make_game(source, sets), NULL, 1);
    assert_string_equal(outcome_name(solution->attempt.outcome), outcome_name(outcome));
    assert_contains(solution->attempt.message, remedy);
    assert_true(isnan(solution->welfare[0]) && isnan(solution->steady_state[0]));
    assert_int_equal(solution->path.count, 0);
}

static void check_refusal(const Game *game, const char *cause) {
    Error error;
    require(!solve_game(game, &(Request){0}, &(Monitor){0}, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, cause);
}

TEST(iteration_caps) {
    check_failure("paper-2", "max_iterations=10", OUTCOME_ITERATION_CAP,
                  "raise solver.max_iterations");
    check_failure("stops-emitting", "method=newton max_iterations=2", OUTCOME_ITERATION_CAP,
                  "max_iterations");
    check_failure("commons", "max_iterations=2", OUTCOME_ITERATION_CAP, "max_iterations");
}

TEST(divergence) {
    check_failure("paper-2", "step=0.01 stock_max=0.02 degree=12", OUTCOME_DIVERGED,
                  "use method auto");
}

TEST(paths_that_leave_the_box) {
    check_failure("commons", "method=newton stock_max=0.25", OUTCOME_LEFT_BOX,
                  "raise solver.stock_max");
    check_failure("paper-2", "step=0.01 degree=4 emission_max=0.2", OUTCOME_LEFT_BOX,
                  "raise solver.emission_max");
    check_failure("sticky-prices", "model.states.p.max=4 degree=4 method=newton", OUTCOME_LEFT_BOX,
                  "widen");
}

TEST(unstable_steps) {
    check_failure("paper-2", "step=1", OUTCOME_UNSTABLE_STEP, "set solver.step below");
    check_failure("commons", "borders=100 step=0.02", OUTCOME_UNSTABLE_STEP,
                  "set solver.step below");
    check_failure("commons", "simulation.step=1.5", OUTCOME_UNSTABLE_STEP,
                  "set simulation.step below");
}

TEST(a_clipped_affine_rule_never_passes_for_exact) {
    check_failure("stops-emitting", "method=exact", OUTCOME_BOUND_BINDS, "use method auto");
    check_failure("commons", "method=exact initial=2", OUTCOME_BOUND_BINDS, "West");
    assert_true(method_has_grid(solve_at(make_game("commons", ""), (double[]){2, 2})->plan.method));
}

TEST(payoffs_without_a_maximum) {
    static const char *const payoffs[] = {"u^2 - x", "u - x^2 / 100",
                                          "-u^2 - v^2 + 3 * u * v - x^2"};
    for (int i = 0; i < COUNT_OF(payoffs); i++) {
        char text[256];
        text_format(text, sizeof text,
                    "model:\n  states: {x: {min: 0, max: 1, rate: 0.5 - x}}\n"
                    "  players: [{controls: {u: {}, v: {min: -1, max: 1}}, payoff: %s}]",
                    payoffs[i]);
        /* The last has a saddle, which stops Newton's method, and its maximum 1.25 at v = 1 or -1.
         */
        check_failure(text, i < 2 ? "" : "method=newton", OUTCOME_NO_MAXIMUM, "no maximum");
        if (i == 2)
            assert_close(solve(text, "")->welfare[0], (1.25 - 0.25) / 0.01, 1e-3);
    }
}

TEST(contradictory_settings) {
    check_refusal(make_game("paper-2", "step=0"), "needs a positive step");
    check_refusal(make_game("commons", "step=2 discount=0.5"), "make the step less than 2");
    check_refusal(make_game("nonlinear-decay", "method=exact"), "nonlinear");
    check_refusal(make_game("fish-war", "method=exact"), "does not apply");
    check_refusal(make_game("fish-war", "concept=myopic"), "does not apply");
    check_refusal(make_game("paper-2", "stock_max=1 initial=2"), "outside the box");
    check_refusal(make_game("commons", "initial=-1"), "from 0");
    check_refusal(make_game("commons", "horizon=1e6 simulation.step=1e-6"), "limit");
    check_refusal(make_game("fish-war", "model.states.x.min=-1"), "x = -1");
    check_refusal(make_game("advertising", "model.states.x.max=2"),
                  "the rate of x, 'r * (a1 * sqrt(1 - x)");
}

TEST(grids_that_cannot_fit) {
    check_refusal(make_chain(12, false, "method=newton degree=7"), "would fit");
    check_refusal(make_chain(64, false, "method=value-iteration"), "method sparse at level");
}

TEST(cancellation) {
    static const char *const games[] = {"paper-3", "commons", "stops-emitting", "map-12",
                                        "fish-war"};
    atomic_bool cancel = true;
    for (int i = 0; i < COUNT_OF(games); i++) {
        Error error;
        Solution *solution = solve_game(make_game(games[i], ""), &(Request){0},
                                        &(Monitor){.cancel = &cancel}, &error);
        require(solution);
        assert_int_equal(solution->attempt.outcome, OUTCOME_CANCELLED);
        solution_release(solution);
    }
}

TEST(a_stock_that_grows_for_ever_has_no_steady_state) {
    const Solution *solution = solve("commons", "decay=0 damage=0");
    assert_false(solution->settles);
    assert_close(solution->welfare[0], 0.125 / 0.01, 1e-9);
    assert_contains(solution->warning[0], "no steady state");
}

static void put(const char *folder, const char *name, const char *text) {
    require(shell("mkdir -p '%s' && printf '%%s\\n' '%s' >'%s/%s'", folder, text, folder, name)
                ->status == 0);
}

static void mock_process(const char *groups, const char *mounts) {
    enter_scratch_folder();
    put("proc/self", "cgroup", groups);
    put("proc/self", "mountinfo", mounts);
}

TEST(the_memory_limit_is_the_least_from_our_cgroup_upwards) {
    mock_process("0::/slurm/job:7/step",
                 "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                 "30 22 0:26 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw");
    put("sys/fs/cgroup/slurm/job:7/step", "memory.max", "max");
    put("sys/fs/cgroup/slurm/job:8", "memory.max", "1000");
    assert_true(isinf(cgroup_memory_limit(".")));
    put("sys/fs/cgroup/slurm/job:7/step", "memory.max", "8000000000");
    assert_close(cgroup_memory_limit("."), 8e9, 0);
    put("sys/fs/cgroup/slurm", "memory.max", "5000000000");
    assert_close(cgroup_memory_limit("."), 5e9, 0);
}

TEST(version_1_cgroups_are_found_wherever_they_are_mounted) {
    mock_process("5:cpu:/other\n4:blkio,memory:/docker/a/job\n0::/",
                 "31 22 0:27 / /cg/cpu rw - cgroup cgroup rw,cpu\n"
                 "32 22 0:28 /docker/a /cg/my\\040memory rw - cgroup cgroup rw,blkio,memory\n"
                 "33 22 0:28 /docker/b /cg/neighbour rw - cgroup cgroup rw,blkio,memory");
    put("cg/cpu/docker/a/job", "memory.limit_in_bytes", "1000");
    put("cg/neighbour", "memory.limit_in_bytes", "1000");
    put("cg/my memory", "memory.limit_in_bytes", "9223372036854771712");
    put("cg/my memory/job", "memory.limit_in_bytes", "3000000");
    assert_close(cgroup_memory_limit("."), 3e6, 0);
    put("cg/my memory/job", "memory.stat", "cache 5\nhierarchical_memory_limit 2000000");
    assert_close(cgroup_memory_limit("."), 2e6, 0);
}

TEST(cgroups_that_cannot_be_read_set_no_limit) {
    mock_process("nonsense\n\n0:\n0::/../outside\n4:memory:/job",
                 "\n1 2\n1 2 3 / /cg -\n1 2 3 / /cg rw - cgroup\n1 2 3 / /cg rw - cgroup2 none rw");
    put("cg", "memory.max", "1000");
    assert_true(isinf(cgroup_memory_limit(".")));
    enter_scratch_folder();
    assert_true(isinf(cgroup_memory_limit(".")));
    put("sys/fs/cgroup", "memory.max", "4000000");
    assert_close(cgroup_memory_limit("."), 4e6, 0);
}

static void count_run(void *context, int index, int thread) {
    (void)thread;
    ((int *)context)[index]++;
}

/* Takes all of a large allowance but a megabyte, so that stacks seem to fit and then do not. */
static bool use_up_address_space(void) {
    const size_t megabyte = 1 << 20, allowance = 2048 * megabyte;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    void *spare = mmap(NULL, megabyte, PROT_NONE, flags, -1, 0);
    if (setrlimit(RLIMIT_AS, &(struct rlimit){allowance, allowance}) != 0)
        return false;
    while (mmap(NULL, megabyte, PROT_NONE, flags, -1, 0) != MAP_FAILED)
        continue;
    return munmap(spare, megabyte) == 0;
}

TEST(a_loop_goes_on_when_threads_cannot_start) {
#ifdef CHEBNASH_SANITIZED
    skip(); /* the sanitizers cannot live under an address-space limit */
#endif
    const pid_t child = fork();
    if (child == 0) {
        int runs[MAX_THREADS] = {0}, faults = !use_up_address_space();
        alarm(60);
        parallel_for(MAX_THREADS, MAX_THREADS, count_run, runs);
        parallel_for(MAX_THREADS, MAX_THREADS, count_run, runs);
        for (int i = 0; i < MAX_THREADS; i++)
            faults += runs[i] != 2;
        _exit(faults > 0);
    }
    int status = -1;
    require(waitpid(child, &status, 0) == child);
    assert_int_equal(status, 0);
}

TEST(stacks_leave_a_capped_solve_its_memory) {
#ifdef CHEBNASH_SANITIZED
    skip();
#endif
    static const char solve_it[] = "chebnash solve paper-4 --set method=newton --set step=0 "
                                   "--set stock_max=1 --set degree=7 --format csv";
    enter_scratch_folder();
    const Run *run = shell("%s --threads 1 >one && ulimit -v 200000 && %s --threads 64 >many && "
                           "cmp one many",
                           solve_it, solve_it);
    assert_int_equal(run->status, 0);
}

RUN_TESTS(CASE(iteration_caps), CASE(divergence), CASE(paths_that_leave_the_box),
          CASE(unstable_steps), CASE(a_clipped_affine_rule_never_passes_for_exact),
          CASE(payoffs_without_a_maximum), CASE(contradictory_settings),
          CASE(grids_that_cannot_fit), CASE(cancellation),
          CASE(a_stock_that_grows_for_ever_has_no_steady_state),
          CASE(the_memory_limit_is_the_least_from_our_cgroup_upwards),
          CASE(version_1_cgroups_are_found_wherever_they_are_mounted),
          CASE(cgroups_that_cannot_be_read_set_no_limit),
          CASE(a_loop_goes_on_when_threads_cannot_start),
          CASE(stacks_leave_a_capped_solve_its_memory))
