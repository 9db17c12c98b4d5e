/* Ends, noise, shocks and regimes in a file, and as a model. */
#include "game/write.h"
#include "model/create.h"
#include "support/games.h"

static const char GAME[] =
    "model:\n  constants: {r: 0.1, s: 0.2}\n"
    "  shocks: {e: {distribution: lognormal, mu: 0, sigma: s}, f: {values: [-1, 3], probabilities: "
    "[0.75, 0.25]}}\n"
    "  states: {x: {min: 0, max: 2, rate: r * e - u + f + t, noise: 0.3 * x}}\n"
    "  players: [{controls: {u: {min: 0}}, payoff: -u^2, terminal: r * x}]\n"
    "  regimes: {calm: {switch: {storm: 0.02 * x}}, storm: {constants: {r: 0.3}}}\n"
    "parameters: {discount: 0, horizon: 4}\nsolver: {step: 0.25}";

TEST(every_part_is_saved_and_reaches_the_model) {
    Error error;
    char *saved = game_to_yaml(make_game(GAME, ""), &error);
    Model *model = model_create(make_game(saved, ""), false, &error);
    free(saved);
    require(model);
    assert_close(model->end_time, 4, 0);
    Pool pool = {0};
    Batch at;
    batch_init(&at, model, &pool);
    at.count = 2;
    at.x[0][0] = at.x[0][1] = 1.5;
    batch_regime(&at)[1] = 1;
    batch_time(&at)[1] = 2;
    batch_shock(&at, 2)[1] = 1; /* the noise */
    batch_evaluate(&at);
    assert_close(at.rate[0][0], 0.1 * exp(0.02), 1e-15);
    assert_close(at.rate[0][1], 0.3 * exp(0.02) + 2 + 0.45 / 0.5, 1e-15);
    assert_close(at.rate[model_switch_channel(model, 1)][0], 0.03, 1e-15);
    assert_close(at.rate[model_switch_channel(model, 1)][1], 0, 0);
    batch_terminal(&at);
    assert_close(at.payoff[0][1], 0.45, 1e-15);
    pool_finish(&pool);
    model_destroy(model);
}

TEST(horizon_is_the_end_only_under_parameters) {
    assert_true(game_has_end(make_game("players: 2\nparameters: {horizon: 2}", "")));
    assert_false(game_has_end(make_game("commons", "horizon=2")));
    assert_false(game_has_end(make_game("players: 2\nparameters: {end_time: 2}", "end_time=none")));
}

TEST(mistakes_are_named) {
    static const char *const cases[][2] = {
        {"model.shocks.f.probabilities=[0.5,0.25]", "sum to 0.75"},
        {"model.regimes.calm.switch={strom:\t1}", "did you mean 'storm'"},
        {"model.regimes.storm.constants={q:\t1}", "add it to the model's constants"},
        {"end_time=none", "needs an end"},
        {"model.players.1.terminal=u", "nobody chooses 'u'"},
        {"model.states.x.noise=e", "only rates and payoffs"},
        {"model.shocks.e.sigma=x", "no one value"},
        {"model.shocks.e.distribution=cauchy", "unknown distribution"},
        {"model.regimes.calm.switch.storm=x-1", "is negative at x = 0"},
        {"model.regimes.calm.switch.storm=5", "chance of leaving calm"},
        {"step=0", "time is continuous"},
        {"s=-1", "negative sigma"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        const Game *game = try_game(GAME, cases[i][0], &error);
        require(!game || !model_create(game, false, &error));
        assert_contains(error.message, cases[i][1]);
    }
    Error error;
    assert_null(try_game("duopoly", "model.states.q1.rate=t", &error));
    assert_contains(error.message, "set parameters.end_time");
}

TEST(quadrature_has_the_moments) {
    const Shock shocks[] = {{SHOCK_NORMAL, 1, 2}, {SHOCK_UNIFORM, 1, 1}};
    Pool pool = {0};
    Outcomes outcomes;
    outcomes_make(&outcomes, shocks, 2, 5, &pool);
    double fourth = 0, product = 0;
    for (int q = 0; q < outcomes.count; q++) {
        fourth += outcomes.weight[q] * pow(outcomes.value[2 * q] - 1, 4);
        product += outcomes.weight[q] * outcomes.value[2 * q] * pow(outcomes.value[2 * q + 1], 4);
    }
    assert_close(fourth, 3 * 16, 1e-12);
    assert_close(product, 16.0 / 5, 1e-13);
    pool_finish(&pool);
}

RUN_TESTS(CASE(every_part_is_saved_and_reaches_the_model),
          CASE(horizon_is_the_end_only_under_parameters), CASE(mistakes_are_named),
          CASE(quadrature_has_the_moments))
