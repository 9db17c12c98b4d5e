/* The public API, through the shared library. */
#include <dlfcn.h>
#include <fftw3.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "chebnash/chebnash.h"
#include "support/games.h"

TEST(load_set_solve_and_read) {
    ChebnashError error;
    ChebnashGame *game = chebnash_game_parse("players: [A, B]", &error);
    require(game);
    assert_int_equal(chebnash_game_set(game, "borders", "[[A, B]]", &error), CHEBNASH_OK);
    assert_int_equal(chebnash_game_set(game, "parameters.decay", "-1", &error), CHEBNASH_BAD_INPUT);
    assert_contains(error.message, "decay cannot be -1");
    assert_string_equal(chebnash_game_name(game, CHEBNASH_PLAYERS, 1), "B");
    ChebnashSolution *solution = chebnash_solve(game, (double[]){0.05, 0.2}, 1, 0, NULL);
    chebnash_game_destroy(game);
    require(solution);
    const double *times = NULL;
    assert_close(chebnash_solution_steady(solution, CHEBNASH_STATES)[0], 0.340364620463, 1e-10);
    assert_close(chebnash_solution_point(solution, 0, CHEBNASH_PLAYERS)[1], 1.35601286422, 1e-10);
    assert_close(chebnash_solution_path(solution, CHEBNASH_CONTROLS, 1)[0], 0.327892404907, 1e-10);
    assert_true(chebnash_solution_times(solution, &times) > 100 && times[0] == 0);
    assert_true(chebnash_solution_error(solution) == 0 && !chebnash_solution_warning(solution, 0));
    assert_int_equal(chebnash_solution_trust(solution), CHEBNASH_TRUST_EXACT);
    assert_null(chebnash_solution_advice(solution));
    assert_null(chebnash_solution_point(solution, 1, CHEBNASH_STATES));
    chebnash_solution_destroy(solution);
}

TEST(every_steady_state_can_be_read) {
    ChebnashGame *game =
        chebnash_game_parse("{model: {states: {x: {min: -2, max: 2, rate: 'u + x - x^3'}},"
                            " players: [{controls: {u: {}}, payoff: '-u^2 - u^4'}]},"
                            " simulation: {initial: 0.5}}",
                            NULL);
    require(game);
    ChebnashSolution *solution = chebnash_solve(game, NULL, 0, 1, NULL);
    chebnash_game_destroy(game);
    require(solution);
    assert_int_equal(chebnash_solution_steady_count(solution), 3);
    for (int i = 0; i < 3; i++) {
        assert_close(chebnash_solution_steady_at(solution, i, CHEBNASH_STATES)[0], i - 1, 1e-7);
        assert_close(chebnash_solution_steady_at(solution, i, CHEBNASH_CONTROLS)[0], 0, 1e-7);
        assert_int_equal(chebnash_solution_steady_is_stable(solution, i), i != 1);
    }
    assert_null(chebnash_solution_steady_at(solution, 3, CHEBNASH_STATES));
    assert_close(*chebnash_solution_threshold(solution, 0), 0, 1e-7);
    assert_null(chebnash_solution_threshold(solution, 1));
    chebnash_solution_destroy(solution);
}

TEST(an_untrustworthy_solution_is_withheld) {
    ChebnashError error;
    ChebnashGame *game = chebnash_game_load("stops-emitting", NULL);
    assert_int_equal(chebnash_game_set(game, "solver.method", "exact", NULL), CHEBNASH_OK);
    assert_null(chebnash_solve(game, NULL, 0, 1, &error));
    assert_int_equal(error.status, CHEBNASH_UNSOLVED);
    assert_int_equal(chebnash_game_save(game, "/dev/full", &error), CHEBNASH_SYSTEM_ERROR);
    chebnash_game_destroy(game);
}

TEST(trust_and_errors_are_the_solvers_own) {
    ChebnashError error;
    ChebnashGame *game = chebnash_game_load("stops-emitting", NULL);
    chebnash_game_set(game, "solver.degree", "8", NULL);
    chebnash_game_set(game, "solver.digits", "9", NULL);
    ChebnashSolution *solution = chebnash_solve(game, NULL, 0, 1, &error);
    require(solution);
    assert_int_equal(error.status, CHEBNASH_UNSOLVED);
    const Solution *own = solve("stops-emitting", "degree=8 digits=9");
    assert_string_equal(chebnash_trust_name(chebnash_solution_trust(solution)),
                        trust_name(own->trust));
    assert_close(chebnash_solution_steady_state_error(solution), own->errors.steady_state, 0);
    assert_close(chebnash_solution_control_error(solution), own->errors.control, 0);
    assert_close(chebnash_solution_welfare_error(solution), own->errors.welfare, 0);
    chebnash_solution_destroy(solution);
    chebnash_game_destroy(game);
}

/* Value iteration plans transforms, and on this grid it uses threads. NaN if it fails. */
static double first_stock(int threads) {
    ChebnashGame *game = chebnash_game_load("paper-3", NULL);
    chebnash_game_set(game, "solver.step", "0.1", NULL);
    ChebnashSolution *solution = chebnash_solve(game, NULL, 0, threads, NULL);
    const double stock = solution ? chebnash_solution_steady(solution, CHEBNASH_STATES)[0] : NAN;
    chebnash_solution_destroy(solution);
    chebnash_game_destroy(game);
    return stock;
}

static bool descendants_agree(double expected, int generations) {
    const pid_t child = fork();
    if (child == 0) {
        alarm(120);
        _exit(first_stock(2) != expected ||
              (generations > 1 && !descendants_agree(expected, generations - 1)));
    }
    int status = -1;
    return waitpid(child, &status, 0) == child && status == 0;
}

TEST(a_host_may_solve_fork_and_solve_again) {
    const double expected = first_stock(2);
    assert_true(descendants_agree(expected, 2));
    assert_close(first_stock(2), expected, 0);
}

TEST(the_host_chooses_its_own_blas) {
#ifndef CHEBNASH_PRIVATE_LAPACK
    skip(); /* this build shares the system's */
#endif
    assert_true(first_stock(1) > 0);
    assert_null(dlopen("libblas.so.3", RTLD_LAZY | RTLD_NOLOAD));
    assert_null(dlopen("liblapack.so.3", RTLD_LAZY | RTLD_NOLOAD));
    assert_null(dlsym(RTLD_DEFAULT, "dgemm_"));
    assert_null(dlsym(RTLD_DEFAULT, "dgesv_"));
}

typedef struct {
    __typeof__(fftw_plan_r2r_1d) *plan;
    __typeof__(fftw_destroy_plan) *destroy;
    atomic_bool stop;
    atomic_int plans, failures;
} HostPlanner;

static void *plan_until_stopped(void *context) {
    HostPlanner *host = context;
    double data[128];
    for (; !host->stop; host->plans++) {
        fftw_plan plan = host->plan(2 + host->plans % 126, data, data, FFTW_REDFT00, FFTW_ESTIMATE);
        host->failures += !plan;
        host->destroy(plan);
    }
    return NULL;
}

TEST(a_host_may_plan_transforms_on_another_thread) {
    const double expected = first_stock(1);
    void *fftw = dlopen("libfftw3.so.3", RTLD_NOW | RTLD_GLOBAL);
    require(fftw);
    HostPlanner host = {dlsym(fftw, "fftw_plan_r2r_1d"), dlsym(fftw, "fftw_destroy_plan")};
    pthread_t planner;
    require(pthread_create(&planner, NULL, plan_until_stopped, &host) == 0);
    int disagreements = 0;
    for (int i = 0; i < 20 || host.plans == 0; i++)
        disagreements += first_stock(1) != expected;
    host.stop = true;
    pthread_join(planner, NULL);
    assert_int_equal(disagreements, 0);
    assert_int_equal(host.failures, 0);
}

TEST(points_have_a_time_and_a_regime) {
    ChebnashError error;
    ChebnashGame *chase = chebnash_game_load("pursuit", NULL),
                 *race = chebnash_game_load("patent-race", NULL);
    require(chase && race);
    const double x[] = {0.75};
    ChebnashSolution *late = chebnash_solve_at(chase, x, 1, 1, 0, 1, NULL),
                     *won = chebnash_solve_at(race, x, 1, 0, 2, 1, NULL);
    require(late && won);
    assert_close(chebnash_solution_point(late, 0, CHEBNASH_CONTROLS)[0], 1, 1e-4);
    assert_close(chebnash_solution_end(late, CHEBNASH_STATES)[0], 0.2, 1e-4);
    assert_null(chebnash_solution_steady(late, CHEBNASH_STATES));
    assert_null(chebnash_solution_mean(late, CHEBNASH_STATES));
    assert_null(chebnash_solution_shares(late));
    assert_close(chebnash_solution_point(won, 0, CHEBNASH_PLAYERS)[1], 0.2 / 0.05, 1e-6);
    assert_null(chebnash_solution_end(won, CHEBNASH_STATES));
    assert_close(chebnash_solution_shares(won)[1], 0.5, 0.06);
    assert_close(chebnash_solution_mean(won, CHEBNASH_STATES)[0], 0, 1e-3);
    assert_null(chebnash_solution_band(late, CHEBNASH_STATES, 0, 0));
    assert_null(chebnash_solution_band(won, CHEBNASH_STATES, 1, 0));
    const int soon = chebnash_solution_times(won, NULL) / 10;
    assert_true(chebnash_solution_band(won, CHEBNASH_STATES, 0, 0)[soon] <
                chebnash_solution_band(won, CHEBNASH_STATES, 0, 1)[soon]);
    assert_string_equal(chebnash_game_regime(race, 2), "second");
    assert_null(chebnash_game_regime(race, 3));
    assert_null(chebnash_solve_at(race, x, 1, 0, 3, 1, &error));
    assert_int_equal(error.status, CHEBNASH_BAD_INPUT);
    chebnash_solution_destroy(late);
    chebnash_solution_destroy(won);
    chebnash_game_destroy(chase);
    chebnash_game_destroy(race);
}

RUN_TESTS(CASE(points_have_a_time_and_a_regime), CASE(load_set_solve_and_read),
          CASE(every_steady_state_can_be_read), CASE(an_untrustworthy_solution_is_withheld),
          CASE(trust_and_errors_are_the_solvers_own), CASE(a_host_may_solve_fork_and_solve_again),
          CASE(the_host_chooses_its_own_blas), CASE(a_host_may_plan_transforms_on_another_thread))
