/* The Bellman operator, and the fast paths that must agree with it. */
#include "method/collocation/collocation.h"
#include "support/games.h"

/* The collocation equations about a solved game's values. */
typedef struct {
    Rules *rules;
    Collocation system;
    size_t size;
    double *values;
    Pool pool;
} Equations;

static const Monitor SERIAL = {.threads = 1};

static void equations_init(Equations *equations, const Solution *solution) {
    const Rules *solved = solution->attempt.rules;
    const Space *space = solved->space;
    *equations = (Equations){.rules = rules_value(solved->model, solved->step,
                                                  tensor_create(&space->box, solution->plan.degree),
                                                  solution->plan.quadrature),
                             .size = (size_t)solved->valued * space->nodes};
    require(equations->rules);
    collocation_init(&equations->system, equations->rules, NULL, &SERIAL, &equations->pool);
    equations->values = pool_doubles(&equations->pool, equations->size);
    require(!equations->pool.failed);
    for (int i = 0; i < solved->valued; i++)
        space->ops->synthesise(space, player_part(&equations->system, solved->coefficients, i),
                               player_part(&equations->system, equations->values, i),
                               equations->system.workspace->stage.scratch);
    collocation_reset_controls(&equations->system);
}

static void equations_finish(Equations *equations) {
    rules_destroy(equations->rules);
    pool_finish(&equations->pool);
}

static double *residual_along(Equations *equations, const double *direction, double length) {
    double *moved = pool_doubles(&equations->pool, equations->size),
           *residual = pool_doubles(&equations->pool, equations->size);
    require(!equations->pool.failed);
    for (size_t j = 0; j < equations->size; j++)
        moved[j] = equations->values[j] + length * direction[j];
    collocation_residual(&equations->system, moved, 1e-15, residual);
    return residual;
}

/* The leader's control moves no state, and answers both values. */
static const char SUBSIDY[] =
    "{concept: stackelberg, leader: 1, parameters: {discount: 0.1}, model: {states: {x: {min: 0.1, "
    "max: 0.9, rate: sqrt(u * (1 - x)) - x}}, players: [{controls: {s: {min: 0, max: 0.9}}, "
    "payoff: "
    "2 * x - s * u}, {controls: {u: {min: 0.001}}, payoff: x - 0.2 * x^2 - (1 - s) * u}]}}";

TEST(the_jacobian_is_the_derivative_of_the_residual) {
    static const char *const games[][2] = {
        {"nonlinear-decay", "degree=5"},
        {"stops-emitting", "degree=6"},
        {"nonlinear-decay", "degree=5 step=0.6"},
        {"advertising", "method=newton degree=5"},
        {"fish-war", "degree=8"},
        {"fish-war", "degree=8 discount=[0.1,0.25]"},
        {"fish-war", "degree=8 concept=stackelberg leader=1"},
        {"nonlinear-decay", "degree=5 step=0.6 concept=stackelberg leader=2"},
        {SUBSIDY, "degree=5"}};
    for (int g = 0; g < COUNT_OF(games); g++) {
        Equations equations;
        equations_init(&equations, solve(games[g][0], games[g][1]));
        double *in = pool_doubles(&equations.pool, equations.size),
               *product = pool_doubles(&equations.pool, equations.size);
        require(!equations.pool.failed);
        uint64_t seed = 1;
        for (size_t j = 0; j < equations.size; j++)
            in[j] = random_between(&seed, -1, 1);
        for (int pass = 0; pass < 2; pass++) /* the second differentiates at the solved controls */
            residual_along(&equations, in, 0);
        collocation_linearise(&equations.system, 0);
        require(collocation_product(&equations.system, in, product));
        const double length = 1e-6;
        const double *above = residual_along(&equations, equations.system.direction, length);
        const double *below = residual_along(&equations, equations.system.direction, -length);
        for (size_t j = 0; j < equations.size; j++)
            assert_close(product[j], (above[j] - below[j]) / (2 * length), 1e-4);
        equations_finish(&equations);
    }
}

TEST(the_sweep_finds_a_root_of_the_operator) {
    static const char *const games[][2] = {
        {"paper-2", "degree=5 step=0.05 reaction=0.5"},
        {"coalition", "method=value-iteration degree=3 step=0.1"},
        {"duopoly", "method=value-iteration degree=3 control_degree=4"}};
    for (int g = 0; g < COUNT_OF(games); g++) {
        Equations equations;
        equations_init(&equations, solve(games[g][0], games[g][1]));
        residual_along(&equations, equations.values, 0);
        assert_close(equations.system.norm, 0, 1e-8);
        residual_along(&equations, equations.values, 0.01);
        assert_true(equations.system.norm > 1e-4);
        equations_finish(&equations);
    }
}

RUN_TESTS(CASE(the_jacobian_is_the_derivative_of_the_residual),
          CASE(the_sweep_finds_a_root_of_the_operator))
