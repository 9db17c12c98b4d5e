/* Function spaces and linear algebra, against closed forms. */
#include "approx/chebyshev.h"
#include "approx/linear.h"
#include "approx/space.h"
#include "approx/transform.h"
#include "numeric/lyapunov.h"
#include "support/games.h"

TEST(nodes_are_symmetric_and_the_derivative_is_right) {
    for (int j = 0; j < 8; j++) {
        assert_close(chebyshev_node(8, j), cos(M_PI * j / 7), 1e-15);
        assert_close(chebyshev_node(8, j), -chebyshev_node(8, 7 - j), 0);
    }
    const double cube[] = {0, 0.75, 0, 0.25}, three_squares[] = {1.5, 0, 1.5, 0};
    double slope[4];
    chebyshev_derivative(4, cube, slope);
    for (int l = 0; l < 4; l++)
        assert_close(slope[l], three_squares[l], 1e-15);
}

TEST(fftw_recovers_a_product_of_chebyshev_polynomials) {
    const int size[] = {3, 4, 6};
    double data[3 * 4 * 6];
    for (int e = 0; e < COUNT_OF(data); e++) {
        const int i = e / 24, j = e / 6 % 4, k = e % 6;
        data[e] = 2 + cos(2 * M_PI * i / 2) * cos(M_PI * j / 3) * cos(5 * M_PI * k / 5);
    }
    Transform *transform = transform_create(3, size, 1);
    transform_apply(transform, data);
    transform_destroy(transform);
    for (int e = 0; e < COUNT_OF(data); e++)
        assert_close(data[e], e == 0 ? 2 : e == 2 * 24 + 6 + 5, 1e-14);
}

/* (1 + w . x)^degree, and its derivative along an axis (or -1 for the value). */
static double ridge(int dims, int degree, const double *x, size_t stride, int axis) {
    double sum = 1;
    for (int k = 0; k < dims; k++)
        sum += x[(size_t)k * stride] / (k + 3);
    return axis < 0 ? pow(sum, degree) : degree * pow(sum, degree - 1) / (axis + 3);
}

static void check_between_nodes(const Space *space, int degree, const double *series, double *spare,
                                double *scratch) {
    const int dims = space->box.dims;
    Lanes x[8], value, gradient[8];
    box_sample(&space->box, 0, x);
    x[0][0] = space->box.upper[0] +
              0.1 / pow(space->size[0], 2); /* just outside, where a step may lead */
    for (int count = 1; count <= LANES; count += LANES - 1) {
        space->ops->evaluate(space, series, count, x, value, gradient, scratch);
        for (int j = 0; j < count; j++)
            for (int k = -1; k < dims; k++)
                assert_close(k < 0 ? value[j] : gradient[k][j],
                             ridge(dims, degree, x[0] + j, LANES, k), 1e-9);
    }
    for (int axis = 0; space->ops->arrange && axis < dims; axis++) {
        space->ops->arrange(space, series, axis, spare);
        space->ops->evaluate_lines(space, spare, axis, LANES, x, 1, x + axis, &value, scratch);
        for (int j = 0; j < LANES; j++)
            assert_close(value[j], ridge(dims, degree, x[0] + j, LANES, -1), 1e-9);
    }
}

static void check_reproduces(Space *space, int degree) {
    require(space);
    const int dims = space->box.dims;
    const size_t nodes = space->nodes;
    Pool pool = {0};
    double *values = pool_doubles(&pool, nodes), *series = pool_doubles(&pool, space->coefficients);
    double *spare = pool_doubles(&pool, (size_t)dims * space->coefficients),
           *scratch = pool_doubles(&pool, space->scratch);
    require(!pool.failed);
    for (size_t j = 0; j < nodes; j++)
        values[j] = ridge(dims, degree, space->node + j, nodes, -1);
    space->ops->fit(space, values, series, scratch);
    check_between_nodes(space, degree, series, spare, scratch);
    for (size_t first = 0; space->ops->differentiate && first < nodes; first += space->slab)
        space->ops->differentiate(space, values, first, spare + first, nodes, scratch);
    for (size_t e = 0; space->ops->differentiate && e < (size_t)dims * nodes; e++)
        assert_close(spare[e],
                     ridge(dims, degree, space->node + e % nodes, nodes, (int)(e / nodes)), 1e-9);
    pool_finish(&pool);
    space_destroy(space);
}

static Box box_of(int dims) {
    Box box = {.dims = dims};
    for (int k = 0; k < dims; k++) {
        box.lower[k] = -0.1 * k;
        box.upper[k] = 1 + 0.2 * k;
    }
    return box;
}

TEST(tensors_reproduce_polynomials_in_any_dimension) {
    for (int dims = 1; dims <= 6; dims++) {
        const Box box = box_of(dims);
        check_reproduces(tensor_create(&box, (int[]){5, 4, 11, 6, 4, 4}), 4);
    }
    const Box plane = box_of(2);
    check_reproduces(tensor_create(&plane, (int[]){48, 50}), 5); /* long enough for FFTW */
}

TEST(splines_reproduce_cubics_and_three_nodes_a_parabola) {
    for (int dims = 1; dims <= 4; dims++) {
        const Box box = box_of(dims);
        check_reproduces(spline_create(&box, (int[]){7, 3, 4, 5}), 3);
        check_reproduces(spline_create(&box, (int[]){2, 2, 2, 2}), 2);
    }
}

TEST(sparse_grids_reproduce_polynomials_of_their_level) {
    for (int level = 2; level <= MAX_LEVEL; level++) {
        const Box box = box_of(8 - level);
        check_reproduces(sparse_create(&box, level), level);
    }
    assert_close(sparse_node_count(12, 2), 313, 0);
    assert_close(sparse_node_count(12, 3), 2649, 0);
}

TEST(lyapunov_solutions_satisfy_their_equations) {
    enum { N = 7, COUNT = 3 };
    double a[N * N], v[COUNT][N], p[COUNT][N * N], product[N * N];
    uint64_t seed = 2;
    for (int e = 0; e < N * N; e++) /* far from symmetric, so with complex eigenvalues */
        a[e] = random_between(&seed, -1, 1) - (e % (N + 1) ? 0 : 3);
    Pool pool = {0};
    Lyapunov solver;
    lyapunov_init(&solver, N, COUNT, &pool);
    require(lyapunov_begin(&solver, a));
    for (int i = 0; i < COUNT; i++) {
        for (int k = 0; k < N; k++)
            v[i][k] = random_between(&seed, -1, 1);
        lyapunov_add(&solver, i, 2, v[i], v[i]);
    }
    require(lyapunov_solve(&solver, p[0]));
    for (int i = 0; i < COUNT; i++) {
        linear_multiply(N, N, N, p[i], a, product);
        for (int e = 0; e < N * N; e++)
            assert_close(product[e] + product[e % N * N + e / N], -2 * v[i][e / N] * v[i][e % N],
                         1e-13);
    }
    pool_finish(&pool);
}

RUN_TESTS(CASE(nodes_are_symmetric_and_the_derivative_is_right),
          CASE(fftw_recovers_a_product_of_chebyshev_polynomials),
          CASE(tensors_reproduce_polynomials_in_any_dimension),
          CASE(splines_reproduce_cubics_and_three_nodes_a_parabola),
          CASE(sparse_grids_reproduce_polynomials_of_their_level),
          CASE(lyapunov_solutions_satisfy_their_equations))
