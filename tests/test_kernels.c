/* Every instruction set that this machine runs, against the plain one and against plain loops;
 * and the loop that shares work among threads. */
#include <dirent.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>

#include "approx/chebyshev.h"
#include "approx/grid.h"
#include "approx/kernels.h"
#include "base/openmp.h"
#include "base/parallel.h"
#include "base/patience.h"
#include "support/games.h"

enum { SIZE = 64 * LANES };

static double a[SIZE], b[SIZE];

static void fill(void) {
    uint64_t seed = 1;
    for (int i = 0; i < SIZE; i++) {
        a[i] = random_between(&seed, -1, 1);
        b[i] = random_between(&seed, -1, 1);
    }
}

static void check_product(const Kernels *set, size_t m, size_t n, size_t k) {
    double c[SIZE];
    c[m * n] = 7;
    set->matmul(m, n, k, a, b, c);
    for (size_t e = 0; e < m * n; e++) {
        double sum = 0;
        for (size_t l = 0; l < k; l++)
            sum += a[e / n * k + l] * b[l * n + e % n];
        assert_close(c[e], sum, 1e-14);
    }
    assert_close(c[m * n], 7, 0);
}

TEST(products_of_every_shape_are_right_and_stay_in_bounds) {
    const Kernels *sets[3];
    fill();
    for (int s = 0, count = kernels_available(sets); s < count; s++)
        for (size_t m = 1; m <= 9; m++)
            for (size_t n = 1; n <= 70; n++)
                check_product(sets[s], m, n, 1 + (m + n) % 9);
}

static void check_mirrored(const Kernels *set, const AxisMap *map, size_t inner) {
    double whole[SIZE], halved[SIZE];
    const size_t n = (size_t)map->rows;
    halved[2 * n * inner] = 7;
    set->matmul_each(2, n, inner, n, map->matrix, a, whole);
    set->mirrored_each(map->mirror, map->rows, 2, inner, map->halves, a, halved);
    for (size_t e = 0; e < 2 * n * inner; e++)
        assert_close(halved[e], whole[e], 1e-13);
    assert_close(halved[2 * n * inner], 7, 0);
}

TEST(mirrored_products_are_the_whole_ones) {
    void (*const make[])(int, double *) = {chebyshev_analysis_matrix, chebyshev_synthesis_matrix,
                                           chebyshev_differentiation_matrix};
    const Mirror mirror[] = {MIRROR_ANALYSIS, MIRROR_SYNTHESIS, MIRROR_SLOPE};
    const Kernels *sets[3];
    Pool pool = {0};
    fill();
    for (int n = SHORTEST_UNROLLED; n <= LONGEST_UNROLLED; n++) {
        for (int m = 0; m < COUNT_OF(mirror); m++) {
            AxisMap map;
            require(axis_map_init(&map, n, n, &pool));
            make[m](n, map.matrix);
            axis_map_mirror(&map, mirror[m], &pool);
            for (int s = 0, count = kernels_available(sets); s < count; s++)
                for (size_t inner = WIDEST_VECTOR; inner < 20; inner++)
                    check_mirrored(sets[s], &map, inner);
        }
    }
    pool_finish(&pool);
}

static void check_plane(const Kernels *set, int n) {
    const double shift = 5, *side = a + 100;
    double z[LONGEST_UNROLLED * LONGEST_UNROLLED];
    memcpy(z, side, sizeof z);
    set->substitute_plane(n, a, b, shift, z);
    for (int e = 0; e < n * n; e++) {
        const int i = e / n, j = e % n;
        double sum = shift * z[e];
        for (int l = i; l < n; l++)
            sum += a[i * n + l] * z[l * n + j];
        for (int l = j; l < n; l++)
            sum += b[j * n + l] * z[i * n + l];
        assert_close(sum, side[e], 1e-13);
    }
}

static void check_rows(const Kernels *set, size_t n, int count) {
    double products[20], rest[SIZE], added[SIZE] = {0};
    const double *left[] = {a, a + 7, b}, *right[] = {b, a, b + 3};
    memcpy(rest, b, sizeof rest);
    set->dots(n, count, a, 90, b, products, 2);
    set->subtract_rows(n, count, a, 90, b, 3, rest);
    set->multiply_add_all(n, 3, left, right, added);
    for (int r = 0; r < count; r++)
        assert_close(products[2 * r], set->dot(n, a + 90 * r, b), 1e-13);
    for (size_t i = 0; i <= n; i++) {
        double sum = b[i];
        for (int r = 0; r < count; r++)
            sum -= b[r] * a[90 * r + i];
        assert_close(rest[i], i < n ? 3 * sum : b[i], 1e-13);
        assert_close(added[i], i < n ? a[i] * b[i] + a[i + 7] * a[i] + b[i] * b[i + 3] : 0, 1e-14);
    }
}

TEST(planes_and_rows_satisfy_their_equations) {
    const Kernels *sets[3];
    fill();
    for (int s = 0, count = kernels_available(sets); s < count; s++) {
        for (int n = SHORTEST_UNROLLED; n <= LONGEST_UNROLLED; n++)
            check_plane(sets[s], n);
        for (size_t n = 1; n < 80; n++)
            check_rows(sets[s], n, 1 + (int)(n % 9));
    }
}

enum { RESULTS = 10 };

static void run_all(const Kernels *set, size_t n, double (*out)[SIZE]) {
    const Lanes *x = (const Lanes *)a, *y = (const Lanes *)b;
    const size_t offsets[] = {0, 40, 3, 100, 77};
    int cells[LANES];
    memset(out, 0, RESULTS * sizeof *out);
    out[0][0] = set->dot(n, a, b);
    out[0][1] = set->largest(n, a);
    set->combine(n, 2, a, -3, b, out[1]);
    set->multiply_add(n, a, b, out[2]);
    set->sum_rows(5, a, 2, offsets, b, n, out[3]);
    set->chebyshev_basis(9, 0.1, 0.9, a, (Lanes *)out[4], (Lanes *)out[4] + 9);
    set->outer(3, x, 5, y, (Lanes *)out[5]);
    set->reduce(4, 6, x, y, (Lanes *)out[6]);
    set->series(7, x, 0.1, 0.9, 3, y, (Lanes *)out[7]);
    set->spline_basis(5, -0.9, 2.7, a, cells, (Lanes *)out[8]);
    for (int j = 0; j < LANES; j++)
        out[8][4 * LANES + j] = cells[j];
    set->matmul_each(3, 4, n, 5, a, b, out[9]);
}

TEST(each_set_agrees_with_the_plain_one) {
    static double plain[RESULTS][SIZE], other[RESULTS][SIZE];
    const Kernels *sets[3];
    fill();
    for (int s = 1, count = kernels_available(sets); s < count; s++) {
        for (size_t n = 1; n < 80; n += 3) {
            run_all(sets[0], n, plain);
            run_all(sets[s], n, other);
            for (int e = 0; e < RESULTS * SIZE; e++)
                assert_close(other[e / SIZE][e % SIZE], plain[e / SIZE][e % SIZE], 1e-12);
        }
    }
}

/* Lane j holds -(t - peak)^2 for a peak inside or outside the interval, or else a convex parabola.
 */
TEST(maximisation_finds_peaks_and_ends) {
    const Kernels *sets[3];
    for (int s = 0, count = kernels_available(sets); s < count; s++) {
        Lanes series[3], t = {0}, best;
        for (int j = 0; j < LANES; j++) {
            const double peak = (j - 15.5) / 10, sign = j % 4 ? 1 : -1;
            series[0][j] = -sign * (0.5 + peak * peak);
            series[1][j] = sign * 2 * peak;
            series[2][j] = -sign * 0.5;
        }
        sets[s]->maximise(3, series, t, best);
        for (int j = 0; j < LANES; j++) {
            const double peak = (j - 15.5) / 10,
                         expected = j % 4 ? clamp(peak, -1, 1) : -copysign(1, peak);
            assert_close(t[j], expected, 1e-14);
            assert_close(fabs(best[j]), pow(expected - peak, 2), 1e-14);
        }
    }
}

enum { MOST_TASKS = 200, CREW = 4, PATIENCE_MS = 60000 };

/* Plain integers, so that ThreadSanitizer sees any hand-off that is not ordered. */
typedef struct {
    int runs[MOST_TASKS], by_thread[MAX_THREADS];
} Tally;

static void tally_task(void *context, int index, int thread) {
    Tally *tally = context;
    tally->runs[index]++;
    tally->by_thread[thread]++;
    if (index % 64 == 63)
        sched_yield();
}

static bool is_tallied_once(int count, int threads) {
    Tally tally = {0};
    parallel_for(count, threads, tally_task, &tally);
    int total = 0;
    for (int thread = 0; thread < threads; thread++)
        total += tally.by_thread[thread];
    for (int index = 0; index < MOST_TASKS; index++)
        if (tally.runs[index] != (index < count))
            return false;
    return total == count;
}

static void *tally_many_loops(void *faults) {
    for (int loop = 0; loop < 3000; loop++)
        *(int *)faults += !is_tallied_once(loop * 7 % MOST_TASKS, 1 + loop % 6);
    return NULL;
}

static int threads_in_process(void) {
    DIR *folder = opendir("/proc/self/task");
    require(folder);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

TEST(each_task_runs_once_and_helpers_end_with_their_caller) {
    int faults[CREW] = {0};
    pthread_t callers[CREW];
    tally_many_loops(&faults[0]);
    const int before = threads_in_process();
    for (int i = 0; i < CREW; i++)
        require(pthread_create(&callers[i], NULL, tally_many_loops, &faults[i]) == 0);
    for (int i = 0; i < CREW; i++) {
        pthread_join(callers[i], NULL);
        assert_int_equal(faults[i], 0);
    }
    for (int i = 0; i < PATIENCE_MS && threads_in_process() > before; i++)
        poll(NULL, 0, 1);
    assert_int_equal(threads_in_process(), before);
}

typedef struct {
    int expected;
    atomic_int arrived, takes_signals, nested_faults;
    int thread[CREW];
} Meeting;

/* No thread can take a second task until every task has a thread. */
static void meet(void *context, int index, int thread) {
    Meeting *meeting = context;
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    meeting->takes_signals += !sigismember(&blocked, SIGTERM);
    meeting->nested_faults += !is_tallied_once(MOST_TASKS, CREW);
    meeting->thread[index] = thread;
    meeting->arrived++;
    for (int i = 0; i < PATIENCE_MS && meeting->arrived < meeting->expected; i++)
        poll(NULL, 0, 1);
}

TEST(helpers_join_long_loops_and_leave_signals_to_the_caller) {
    for (int round = 0; round < 3; round++) {
        Meeting meeting = {.expected = min_int(CREW, openmp_thread_limit())};
        parallel_for(meeting.expected, CREW, meet, &meeting);
        int seen = 0;
        for (int i = 0; i < meeting.expected; i++)
            seen |= 1 << meeting.thread[i];
        assert_int_equal(seen, (1 << meeting.expected) - 1);
        assert_int_equal(meeting.takes_signals, 1);
        assert_int_equal(meeting.nested_faults, 0);
        poll(NULL, 0, 5); /* the next round has to wake them */
    }
}

/* The share of the time that a caller loses to a helper who has a core for one slice in so many. */
static double share_lost(int rivals) {
    const double slice = 0.003, harm = rivals * slice;
    Patience patience = {0};
    double elapsed = 0;
    for (int i = 0; i < 100; i++)
        elapsed += slice + harm + patience_rest(&patience, slice, harm);
    return 100 * harm / elapsed;
}

TEST(a_helper_rests_under_lasting_load_but_not_for_a_passing_one) {
    for (int rivals = 1; rivals <= 16; rivals *= 2)
        assert_true(share_lost(rivals) < 0.05);
    Patience patience = {0};
    assert_close(patience_rest(&patience, 3600, 0.004), 0, 0);
    double rested = 0;
    for (int i = 0; i < 10; i++) /* an idle hour buys only a few slices */
        rested += patience_rest(&patience, 0.003, 0.003);
    assert_true(rested > 0);
    assert_true(patience_rest(&patience, 0, 3600) < 10);
}

RUN_TESTS(CASE(mirrored_products_are_the_whole_ones), CASE(planes_and_rows_satisfy_their_equations),
          CASE(products_of_every_shape_are_right_and_stay_in_bounds),
          CASE(each_set_agrees_with_the_plain_one), CASE(maximisation_finds_peaks_and_ends),
          CASE(each_task_runs_once_and_helpers_end_with_their_caller),
          CASE(helpers_join_long_loops_and_leave_signals_to_the_caller),
          CASE(a_helper_rests_under_lasting_load_but_not_for_a_passing_one))
