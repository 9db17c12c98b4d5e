/* Formulas, and games made of them. */
#include "game/formula.h"
#include "support/games.h"

/* The value at q1 = 2, u1 = u, and the derivative in u1. */
static double evaluate(const char *text, double u, double *slope) {
    static Graph graph;
    static Lanes values[256];
    static int derivative[MAX_TERMS], order[MAX_TERMS];
    int root = 0;
    Error error;
    memset(&graph, 0, sizeof graph);
    require(formula_parse(&graph, make_game("duopoly", ""), text, false, &root, &error));
    graph_differentiate(&graph, graph.count, 0, derivative);
    const Lanes x[2] = {{2}}, controls[2] = {{u}};
    graph_evaluate(&graph, order, graph_schedule(&graph, (int[]){root, derivative[root]}, 2, order),
                   1, x, controls, values);
    *slope = values[derivative[root]][0];
    return values[root][0];
}

TEST(precedence_is_the_usual_one) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"-q1^2", -4},
                 {"2^3^2", 512},
                 {"q1^-1", 0.5},
                 {"8 / q1 / 2", 2},
                 {"1 - q1 - 3", -4},
                 {"2 * -q1", -4},
                 {"(1 + q1) * a", 30},
                 {"min(q1, 5, .5) + max(1e1, b)", 10.5},
                 {"abs(-q1) + sqrt(4) + log(exp(1))", 5}};
    double slope = 0;
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_close(evaluate(cases[i].text, 0, &slope), cases[i].value, 1e-14);
}

TEST(derivatives_match_differences) {
    static const char *const texts[] = {
        "u1^3 / (1 + u1)", "q1^u1 * u1^u1", "exp(-u1) * log(u1) - sqrt(u1)",
        "sin(u1) * cos(2 * u1) + tanh(u1)", "abs(1 - 3 * u1) + min(u1, 1) * max(u1^2, 0.1)"};
    for (int i = 0; i < COUNT_OF(texts); i++) {
        double slope = 0;
        const double difference =
            (evaluate(texts[i], 0.70001, &slope) - evaluate(texts[i], 0.69999, &slope)) / 2e-5;
        evaluate(texts[i], 0.7, &slope);
        assert_close(slope, difference, 1e-8);
    }
}

TEST(errors_point_at_the_column) {
    static const char *const cases[][2] = {
        {"2 * gama", "column 5 of the formula: unknown name 'gama'; did you mean 'gamma'?"},
        {"(q1 + 1", "column 8 of the formula: the formula ends too soon; add ')'"},
        {"2 q1", "column 3"},
        {"q1 ** 2", "write ^"},
        {"0,5 * q1", "decimal comma"},
        {"ln(q1)", "did you mean 'log'"},
        {"min(q1)", "second argument"},
        {"1e999", "too large"},
        {"", "ends too soon"}};
    const Game *game = make_game("duopoly", "");
    Error error;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        require(!formula_check(game, cases[i][0], false, &error));
        assert_contains(error.message, cases[i][1]);
    }
    char deep[FORMULA_SIZE] = "";
    memset(deep, '(', 500);
    require(!formula_check(game, deep, false, &error));
    assert_contains(error.message, "limit of 64");
    require(!formula_check(game, "u2", true, &error));
    assert_contains(error.message, "a bound cannot use the control");
}

static const char POLLUTION[] = CHEBNASH_SOURCE "/tests/data/pollution-as-formulas.yaml";

TEST(the_papers_game_as_formulas_gives_the_same_answer) {
    static const char *const settings[][2] = {
        {"degree=7", "degree=7 method=newton stock_max=1"},
        {"degree=7 step=0.001", "degree=7 step=0.001 method=newton stock_max=1"},
        {"degree=5 step=0.05 method=value-iteration control_degree=5",
         "degree=5 step=0.05 method=newton stock_max=1"}};
    const double point[] = {0.05, 0.2};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        const Solution *typed = solve_at(make_game(POLLUTION, settings[i][0]), point);
        assert_close(
            solution_distance(typed, solve_at(make_game("commons", settings[i][1]), point)), 0,
            1e-7);
    }
}

/* V' = -(a P + b), with 3 a^2 + (2 k + rho) a = s and b (rho + k + 3 a) = 2 a A. */
TEST(dockner_and_long_have_linear_rules) {
    const double a = (sqrt(1.05 * 1.05 + 6) - 1.05) / 6, b = 2 * a / (0.55 + 3 * a);
    const Solution *solution = solve_at(make_game("dockner-long", ""), (double[]){0.4});
    assert_close(solution->points->control[0], 1 - b - 0.4 * a, 1e-8);
    assert_close(solution->steady_state[0], 2 * (1 - b) / (0.5 + 2 * a), 1e-8);
}

/* Values are linear in the share, with slopes rho b_i = m_i - r^2 (b_i^2 / 2 + b_1 b_2). */
TEST(advertising_has_linear_values) {
    double b1 = 1, b2 = 1;
    for (int i = 0; i < 500; i++) {
        b1 = sqrt(b1 * 1.5 / (0.1 + 0.25 * (b1 / 2 + b2)));
        b2 = sqrt(b2 * 1.0 / (0.1 + 0.25 * (b2 / 2 + b1)));
    }
    const Solution *solution = solve_at(make_game("advertising", ""), (double[]){0.36});
    assert_close(solution->points->control[0], 0.5 * b1 * 0.8, 1e-8);
    assert_close(solution->points->control[1], 0.5 * b2 * 0.6, 1e-8);
    assert_close(solution->steady_state[0], b1 / (b1 + b2), 1e-8);
}

/* Cournot among three, where the state does not matter: each sells a quarter of the demand. */
TEST(the_stage_is_solved_as_a_game) {
    const Solution *solution = solve_at(
        make_game("model:\n  states: {x: {min: 1, max: 3, rate: 2 - x}}\n  players:\n"
                  "    - {controls: {a: {min: 0}}, payoff: a * (x - a - b - c)}\n"
                  "    - {controls: {b: {min: 0}}, payoff: b * (x - a - b - c)}\n"
                  "    - {controls: {c: {min: 0, max: x / 10}}, payoff: c * (x - a - b - c)}\n",
                  ""),
        (double[]){2});
    assert_close(solution->points->control[2], 0.2,
                 1e-12); /* but for the cap, leaving the others a third each */
    assert_close(solution->points->control[0], 1.8 / 3, 1e-9);
}

/* Brock and Mirman: with log utility and full depreciation, the saving rate is alpha delta. */
TEST(unbounded_controls_and_several_to_a_player) {
    const Solution *growth = solve_at(
        make_game("model:\n  states: {k: {min: 0.1, max: 0.4, rate: k^0.4 - c - k}}\n"
                  "  players: [{controls: {c: {min: 0}, z: {}}, payoff: log(c) - (z - c)^2}]\n"
                  "parameters: {discount: 0.1}\nsolver: {step: 1}",
                  ""),
        (double[]){0.3});
    assert_close(growth->points->control[0], (1 - 0.4 * 0.9) * pow(0.3, 0.4), 1e-7);
    assert_close(growth->points->control[1], growth->points->control[0], 1e-9);
}

TEST(six_states) {
    char text[1024] = "model:\n  states:\n";
    for (int k = 0; k < 6; k++)
        text_append(text, sizeof text, "    x%d: {min: 0, max: 0.3, rate: u%d - x%d / 2}\n", k, k,
                    k);
    text_append(text, sizeof text, "  players:\n");
    for (int k = 0; k < 6; k++)
        text_append(text, sizeof text,
                    "    - {controls: {u%d: {}}, payoff: u%d * (1 - u%d) / 2 - x%d^2 / 2}\n", k, k,
                    k, k);
    assert_close(solve(text, "")->steady_state[5], 0.5 / (0.5 + 1 / 0.51), 1e-8);
}

RUN_TESTS(CASE(precedence_is_the_usual_one), CASE(derivatives_match_differences),
          CASE(errors_point_at_the_column), CASE(the_papers_game_as_formulas_gives_the_same_answer),
          CASE(dockner_and_long_have_linear_rules), CASE(advertising_has_linear_values),
          CASE(the_stage_is_solved_as_a_game), CASE(unbounded_controls_and_several_to_a_player),
          CASE(six_states))
