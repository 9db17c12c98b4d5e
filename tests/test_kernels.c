/* Every instruction set that this machine runs, against the plain one and against plain loops. */
#include "approx/kernels.h"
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

RUN_TESTS(CASE(products_of_every_shape_are_right_and_stay_in_bounds),
          CASE(each_set_agrees_with_the_plain_one), CASE(maximisation_finds_peaks_and_ends))
