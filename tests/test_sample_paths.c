/* Sample paths and long-run distributions, against closed forms. */
#include "chart/plot.h"
#include "chart/svg.h"
#include "report/csv.h"
#include "report/figures.h"
#include "simulate/ensemble.h"
#include "support/games.h"

/* The control costs and earns nothing, so x is a process of Ornstein and Uhlenbeck. */
static const char REVERTING[] =
    "model:\n  states: {x: {min: -4, max: 8, rate: 0.5 * (2 - x) + u, noise: 0.6}}\n"
    "  players: [{controls: {u: {}}, payoff: 1 - u^2 + 1e-9 * x}]\n"
    "parameters: {discount: 0.1}\nsimulation: {initial: [2]}";

static const char SWITCHING[] =
    "model:\n  constants: {a: 1, h: 0.2}\n  states: {x: {min: -1, max: 5, rate: a - x + u}}\n"
    "  players: [{controls: {u: {}}, payoff: 1 - u^2 + 1e-9 * x}]\n"
    "  regimes:\n    calm: {switch: {storm: h}}\n"
    "    storm: {constants: {a: 3}, switch: {calm: 3 * h}}\n"
    "parameters: {discount: 0.1}\nsimulation: {initial: [1]}";

static const double DECILE = 1.2815515655;

static bool warns(const Solution *solution, const char *part) {
    for (int i = 0; i < solution->warnings; i++)
        if (strstr(solution->warning[i], part))
            return true;
    return false;
}

TEST(draws_are_standard_and_independent) {
    enum { COUNT = 40000 };
    double mean = 0, square = 0, fourth = 0, across[3] = {0};
    for (int i = 0; i < COUNT; i++) {
        const Draw draw = {1, i / 200, i % 200};
        const double z = draw_normal(draw, 0, 0);
        mean += z / COUNT;
        square += z * z / COUNT;
        fourth += pow(z, 4) / COUNT;
        across[0] += z * draw_normal(draw, 1, 0) / COUNT;
        across[1] += z * draw_normal(draw, 0, 1) / COUNT;
        across[2] += z * draw_normal((Draw){1, draw.first_path, draw.step + 1}, 0, 0) / COUNT;
    }
    assert_close(mean, 0, 0.02);
    assert_close(square, 1, 0.03);
    assert_close(fourth, 3, 0.2);
    for (int i = 0; i < COUNT_OF(across); i++)
        assert_close(across[i], 0, 0.02);
}

TEST(the_band_opens_from_rest_to_its_full_width) {
    const Solution *solution = solve(REVERTING, "paths=4000");
    const Path *path = &solution->path;
    assert_true(path->horizon >= 8 && path->horizon <= 30);
    for (int s = 0; s < path->count; s += 10) {
        const double sd = 0.6 * sqrt(1 - exp(-path->time[s]));
        assert_close(path->state[s], 2, 0.08 * sd + 1e-6);
        assert_close(path->ensemble.low[s], 2 - DECILE * sd, 0.11 * sd + 1e-6);
        assert_close(path->ensemble.high[s], 2 + DECILE * sd, 0.11 * sd + 1e-6);
    }
    assert_int_equal(solution->warnings, 0);
}

static void check_exact(const Solution *solution, double mean, double sd) {
    assert_true(solution->distribution.known);
    assert_close(solution->distribution.mean[0], mean, 1e-6);
    assert_close(solution->distribution.sd[0], sd, 1e-6);
    assert_close(solution->distribution.mean_error[0], 0, 0);
}

TEST(affine_motion_has_exact_moments) {
    check_exact(solve(REVERTING, "paths=1"), 2, 0.6);
    check_exact(solve(REVERTING, "paths=1 end_time=1 initial=4"), 2 + 2 * exp(-0.5),
                0.6 * sqrt(1 - exp(-1)));
    check_exact(solve(REVERTING, "paths=1 solver.step=1"), 2, 0.6 / sqrt(0.75));
    check_exact(solve(REVERTING, "paths=1 solver.step=1 end_time=2"), 2, 0.6 * sqrt(1.25));
    check_exact(solve(REVERTING, "paths=1 model.states.x.noise=0.2*x"), 2, sqrt(0.16 / 0.96));
    /* The variance of a is 3 / 4, and it forgets at the rate 0.8. */
    const Solution *switching = solve(SWITCHING, "paths=1");
    check_exact(switching, 1.5, sqrt(0.75 / 1.8));
    assert_close(switching->distribution.share[1], 0.25, 1e-9);
}

/* A density in proportion to exp(-(x - 2)^4 / 1.44). */
TEST(other_motion_is_sampled) {
    const LongRun *found =
        &solve(REVERTING,
               "model.states.x.rate=u-0.5*(x-2)^3 model.states.x.min=-1 model.states.x.max=5")
             ->distribution;
    assert_true(found->known && found->mean_error[0] > 0 && found->mean_error[0] < 0.02);
    assert_close(found->mean[0], 2, 4 * found->mean_error[0]);
    assert_close(found->sd[0], sqrt(1.2 * tgamma(0.75) / tgamma(0.25)), 0.015);
}

/* Brock and Mirman: log y' = log e + 0.3 log(0.285 y), so y is lognormal in the long run. */
TEST(shocks_come_after_the_controls) {
    const Solution *solution =
        solve("model:\n  shocks: {e: {distribution: lognormal, mu: 0, sigma: 0.2}}\n"
              "  states: {y: {min: 0.2, max: 2, rate: e * (y - c)^0.3 - y}}\n"
              "  players: [{controls: {c: {min: 0, max: y}}, payoff: log(c)}]\n"
              "parameters: {discount: 0.05}\nsolver: {step: 1}\nsimulation: {initial: [1]}",
              "");
    const LongRun *found = &solution->distribution;
    const double variance = 0.04 / 0.91, mean = exp(0.3 * log(0.285) / 0.7 + variance / 2);
    assert_true(found->known);
    assert_close(found->mean[0], mean, 4 * found->mean_error[0]);
    assert_close(found->sd[0], mean * sqrt(expm1(variance)), 0.003);
    const SamplePath *sample = &solution->path.ensemble.sample;
    for (int s = 0; s < solution->path.count; s++)
        assert_close(sample->control[s], 0.715 * sample->state[s], 1e-3);
}

TEST(paths_that_leave_the_box_are_reported) {
    const Solution *solution =
        solve(REVERTING, "paths=64 method=grid model.states.x.rate=u+0.1*sin(x)");
    assert_true(warns(solution, "x leaves the box"));
    assert_false(solution->distribution.known);
}

TEST(the_figure_shows_the_band_the_sample_and_its_switches) {
    static Figure figure;
    const Solution *solution = solve(SWITCHING, "paths=100 simulation.horizon=60");
    figure_paths(&figure, &solution->game, &solution->path, NULL, "", (Emphasis){0});
    Canvas canvas;
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    require(out && canvas_init(&canvas, 80, 30, STYLE_ASCII));
    figure_draw(&figure, canvas_area(&canvas));
    canvas_write(&canvas, out);
    figure_write_svg(&figure, out);
    fclose(out);
    assert_contains(text, "* path 1  A to calm  B to storm");
    assert_contains(text, "::::");
    assert_contains(text, "fill-opacity");
    assert_contains(text, ">B</text>");
    free(text);
    canvas_finish(&canvas);
    figure_finish(&figure);
}

TEST(growth_has_no_long_run) {
    const Solution *merton =
        solve("model:\n  states: {W: {min: 0, max: 10, rate: (0.03 + 0.05 * s) * W - c, noise: "
              "0.25 * s * W}}\n"
              "  players: [{controls: {c: {min: 0}, s: {}}, payoff: -1 / c}]\n"
              "parameters: {discount: 0.02}\nsimulation: {initial: [5], paths: 100}",
              "");
    assert_false(merton->distribution.known);
    assert_true(merton->path.ensemble.low[merton->path.count - 1] > 0);
}

TEST(slow_switches_are_shown) {
    const Solution *solution = solve(SWITCHING, "h=0.01");
    const Path *path = &solution->path;
    assert_true(path->horizon >= 200);
    for (int s = 0; s < path->count; s += 20)
        assert_close(path->ensemble.share[path->count + s], 0.25 * (1 - exp(-0.04 * path->time[s])),
                     0.05);
}

TEST(the_seed_decides_and_the_threads_do_not) {
    const Game *game = make_game(REVERTING, "paths=200 model.states.x.rate=u-sin(x-2)-0.5*(x-2)");
    const Solution *one = attempt_solve(game, NULL, 1), *three = attempt_solve(game, NULL, 3);
    const size_t bytes = (size_t)one->path.count * sizeof(double);
    assert_memory_equal(one->path.state, three->path.state, bytes);
    assert_memory_equal(one->path.ensemble.high, three->path.ensemble.high, 2 * bytes);
    assert_close(one->distribution.sd[0], three->distribution.sd[0], 0);

    const Solution *lone = solve(REVERTING, "paths=1");
    const int last = lone->path.count - 1;
    Pool pool = {0};
    SamplePath again;
    require(ensemble_sample(&lone->path, lone->model, lone->attempt.rules, 0, &again, &pool));
    assert_close(again.state[last], lone->path.state[last], 1e-12);
    require(ensemble_sample(&lone->path, lone->model, lone->attempt.rules, 1, &again, &pool));
    assert_true(again.state[last] != lone->path.state[last]);
    assert_true(solve(REVERTING, "paths=1 seed=2")->path.state[last] != lone->path.state[last]);
    pool_finish(&pool);
}

TEST(a_wall_that_the_rules_do_not_feel_is_reported) {
    const Solution *solution =
        solve(REVERTING, "paths=200 model.states.x.min=1.5 model.states.x.wall=min");
    assert_true(warns(solution, "against a wall"));
    assert_true(solution->path.ensemble.low[solution->path.count - 1] >= 1.5);
    /* Reflected, its density is the normal one cut off there. */
    const double z = 0.5 / 0.6, kept = erfc(-z / M_SQRT2) / 2;
    assert_close(solution->distribution.mean[0], 2 + 0.6 * exp(-z * z / 2) / sqrt(2 * M_PI) / kept,
                 4 * solution->distribution.mean_error[0]);
}

TEST(a_path_stops_at_the_end_and_its_table_gains_columns) {
    const Solution *solution = solve(SWITCHING, "paths=50 end_time=3 simulation.horizon=9");
    assert_close(solution->path.time[solution->path.count - 1], 3, 1e-12);
    assert_close(solution->distribution.share[1], 0.25 * (1 - exp(-2.4)), 1e-7);
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    require(out);
    csv_path(out, &solution->game, &solution->path);
    fclose(out);
    assert_contains(text, "t,x,u,p10 x,p10 u,p90 x,p90 u,sample x,sample u,sample regime,share "
                          "calm,share storm\n0,1,");
    assert_contains(text, ",calm,1,0\n");
    free(text);
}

RUN_TESTS(CASE(draws_are_standard_and_independent),
          CASE(the_band_opens_from_rest_to_its_full_width), CASE(affine_motion_has_exact_moments),
          CASE(other_motion_is_sampled), CASE(shocks_come_after_the_controls),
          CASE(paths_that_leave_the_box_are_reported),
          CASE(the_figure_shows_the_band_the_sample_and_its_switches), CASE(growth_has_no_long_run),
          CASE(slow_switches_are_shown), CASE(the_seed_decides_and_the_threads_do_not),
          CASE(a_wall_that_the_rules_do_not_feel_is_reported),
          CASE(a_path_stops_at_the_end_and_its_table_gains_columns))
