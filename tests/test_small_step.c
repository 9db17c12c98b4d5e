/* The Taylor series of a small step, against evaluation at each displaced node. */
#include "method/collocation/taylor.h"
#include "support/games.h"

static double largest_error(const Space *space, int order) {
    Pool pool = {0};
    Taylor taylor;
    uint64_t seed = 1;
    const size_t nodes = space->nodes, dims = (size_t)space->box.dims;
    double *values = pool_doubles(&pool, nodes), *series = pool_doubles(&pool, nodes),
           *rate = pool_doubles(&pool, dims * nodes),
           *sums = pool_doubles(&pool, (1 + dims) * nodes),
           *scratch = pool_doubles(&pool, space->scratch), error = 0;
    taylor_init(&taylor, space, 1, &pool);
    require(!pool.failed && taylor.highest >= order);
    taylor.order = order;
    for (size_t j = 0; j < nodes; j++)
        values[j] = random_between(&seed, -1, 1);
    for (size_t e = 0; e < dims * nodes; e++)
        rate[e] = random_between(&seed, -1, 1);
    for (size_t k = 0; k < dims; k++)
        taylor_shift(&taylor, (int)k, 1e-4, rate + k * nodes);
    taylor_sum(&taylor, values, sums, sums + nodes, 0);
    space->ops->fit(space, values, series, scratch);
    for (size_t j = 0; j < nodes; j += 7) {
        Lanes x[TAYLOR_MOST_DIMS] = {{0}}, exact[1 + TAYLOR_MOST_DIMS] = {{0}};
        for (size_t k = 0; k < dims; k++)
            x[k][0] = space->node[k * nodes + j] + 1e-4 * rate[k * nodes + j];
        space->ops->evaluate(space, series, 1, x, exact[0], exact + 1, scratch);
        for (size_t row = 0; row <= dims; row++)
            error = worse(error, fabs(sums[row * nodes + j] - exact[row][0]) * (row ? 1e-4 : 1));
    }
    pool_finish(&pool);
    return error;
}

TEST(each_order_gains_digits_in_the_value_and_its_gradient) {
    Space *space = tensor_create(&(Box){4, {0, -1, 0, 2}, {1, 1, 3, 3}}, (int[]){8, 5, 7, 6});
    require(space);
    for (int order = 1; order <= 5; order++)
        assert_true(largest_error(space, order) < 0.1 * pow(0.01, order));
    space_destroy(space);
}

/* Value iteration contracts the polynomial itself at every node. */
TEST(newton_agrees_with_the_papers_contraction) {
    const char *sets = "degree=7 stock_max=1 step=0.002 discount=0.2 method=";
    const double at[] = {0.9, 0.1, 0.5};
    char newton[96], swept[96];
    text_format(newton, sizeof newton, "%snewton", sets);
    text_format(swept, sizeof swept, "%svalue-iteration", sets);
    assert_close(solution_distance(solve_at(make_game("paper-3", newton), at),
                                   solve_at(make_game("paper-3", swept), at)),
                 0, 1e-7);
}

TEST(formulas_take_the_series_too) {
    const char *typed =
        "model:\n  states:\n    p: {min: 0, max: 1, rate: q - 1.5 * p + u}\n    q: {min: 0, max: "
        "1, rate: p + r - 2.5 * q + v}\n    r: {min: 0, max: 1, rate: q - 1.5 * r + w}\n  "
        "players:\n"
        "    - {controls: {u: {min: 0}}, payoff: u * (0.5 - u / 2) - p^3 / 3}\n    - {controls: "
        "{v: {min: 0}}, payoff: v * (0.5 - v / 2) - q^3 / 3}\n    - {controls: {w: {min: 0}}, "
        "payoff: w * (0.5 - w / 2) - r^3 / 3}\nsimulation: {initial: 0}";
    const double at[] = {0.5, 0.1, 0.3};
    assert_close(
        solution_distance(
            solve_at(make_game(typed, "method=newton degree=7 step=0.001"), at),
            solve_at(make_game("paper-3", "method=newton degree=7 stock_max=1 damage_exponent=3"),
                     at)),
        0, 1e-7);
}

RUN_TESTS(CASE(each_order_gains_digits_in_the_value_and_its_gradient),
          CASE(newton_agrees_with_the_papers_contraction), CASE(formulas_take_the_series_too))
