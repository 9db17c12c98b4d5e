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
    memset(values, 0, sizeof values);
    require(formula_parse(&graph, make_game("duopoly", ""), text, false, &root, &error));
    graph_differentiate(&graph, graph.count, 0, derivative);
    const Lanes x[2] = {{2}}, controls[2] = {{u}};
    graph_evaluate(&graph, order, graph_schedule(&graph, (int[]){root, derivative[root]}, 2, order),
                   1, x, controls, values);
    *slope = values[derivative[root]][0];
    return values[root][0];
}

TEST(a_remembered_function_follows_its_operand) {
    static Graph graph;
    static Lanes values[16];
    int order[16];
    const int root = graph_apply(&graph, OP_EXP, graph_variable(&graph, OP_STATE, 0), 0);
    const int length = graph_schedule(&graph, &root, 1, order);
    static const Lanes inputs[] = {{0, 0}, {0, 1}, {2, 1}, {2, 0}};
    for (int i = 0; i < COUNT_OF(inputs); i++) {
        graph_evaluate(&graph, order, length, 2, &inputs[i], NULL, values);
        for (int j = 0; j < 2; j++)
            assert_close(values[root][j], exp(inputs[i][j]), 0);
    }
}

TEST(precedence_is_the_usual_one) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"-q1^2", -4},
                 {"2^3^2", 512},
                 {"-2**3**2 * 2", -1024},
                 {"ln(e) + tan(pi / 4) + 4 * atan(1) / π", 3},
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
    static const char *const texts[] = {"u1^3 / (1 + u1)",
                                        "tan(u1) * atan(3 * u1)",
                                        "q1^u1 * u1^u1",
                                        "exp(-u1) * log(u1) - sqrt(u1)",
                                        "sin(u1) * cos(2 * u1) + tanh(u1)",
                                        "abs(1 - 3 * u1) + min(u1, 1) * max(u1^2, 0.1)"};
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
        {"q1 * * 2", "column 6"},
        {"q1u1", "write 'q1 * u1'"},
        {"q1(1 - u1)", "not a function"},
        {"0,5 * q1", "decimal comma"},
        {"erfc(q1)", "the functions are"},
        {"min(q1)", "second argument"},
        {"max(q1,0,5)", "decimal comma"},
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
        {"degree=7 method=newton", "degree=7 method=newton stock_max=1"},
        {"degree=7 step=0.001 method=newton", "degree=7 step=0.001 method=newton stock_max=1"},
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

/* Values are linear in the share, with slopes (rho + 2 d) b_i = m_i - r^2 (b_i^2 / 2 + b_1 b_2). */
TEST(advertising_has_linear_values) {
    double b1 = 1, b2 = 1;
    for (int i = 0; i < 500; i++) {
        b1 = sqrt(b1 * 1.5 / (0.3 + 0.25 * (b1 / 2 + b2)));
        b2 = sqrt(b2 * 1.0 / (0.3 + 0.25 * (b2 / 2 + b1)));
    }
    const Solution *solution = solve_at(make_game("advertising", ""), (double[]){0.36});
    assert_close(solution->points->control[0], 0.5 * b1 * 0.8, 1e-8);
    assert_close(solution->points->control[1], 0.5 * b2 * 0.6, 1e-8);
    assert_close(solution->steady_state[0], (b1 + 0.4) / (b1 + b2 + 0.8), 1e-8);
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

static const Solution *solve_alone(const char *stock, const char *control, const char *payoff,
                                   const char *sets) {
    char text[512];
    text_format(text, sizeof text,
                "model:\n  states: {x: {%s}}\n  players: [{controls: {u: {%s}}, payoff: "
                "'%s'}]\nparameters: {discount: 0.05}",
                stock, control, payoff);
    return solve(text, sets);
}

/* Whatever the utility, Ramsey's capital rests where its marginal product is rho plus depreciation.
 */
TEST(bounds_and_constants_that_should_not_matter_do_not) {
    static const char *const cases[][2] = {{"min: 0", "log(u)"},
                                           {"min: 0, max: 3", "log(u)"},
                                           {"min: 0", "1e6 + log(u)"},
                                           {"min: 0", "-u^-2 / 2"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_close(
            solve_alone("min: 1, max: 10, rate: x^0.3 - 0.05 * x - u", cases[i][0], cases[i][1], "")
                ->steady_state[0],
            pow(3, 1 / 0.7), 1e-6);
}

/* At rest, 1 / u = 2 x / (rho + 0.6) and u = 0.6 x. */
TEST(payoffs_that_are_wild_at_a_bound_or_have_a_corner) {
    assert_close(solve_alone("min: 0.2, max: 1.5, rate: u - 0.6 * x", "min: 0.001, max: 1",
                             "log(u) - x^2", "")
                     ->steady_state[0],
                 sqrt(0.65 / 1.2), 1e-7);
    assert_close(
        solve_alone("min: 0, max: 1, rate: u - x", "", "-abs(u - 0.3)", "")->steady_state[0], 0.3,
        1e-8);
}

TEST(a_box_far_wider_than_the_path_claims_no_false_digits) {
    const Solution *tight =
        solve_alone("min: 0.2, max: 0.8, rate: u - x / 2", "", "u - u^2 / 2 - x^4", "initial=0.5");
    static const char *const boxes[] = {"min: -3, max: 3, rate: u - x / 2",
                                        "min: -30, max: 30, rate: u - x / 2"};
    for (int i = 0; i < COUNT_OF(boxes); i++) {
        const Solution *wide = solve_alone(boxes[i], "", "u - u^2 / 2 - x^4", "initial=0.5");
        assert_close(wide->steady_state[0] / tight->steady_state[0], 1,
                     pow(10, -solution_digits(wide)));
    }
}

TEST(a_path_that_circles_for_ever_has_no_steady_state) {
    const Solution *solution =
        solve("model:\n  states: {x: {min: -2, max: 2, rate: y}, y: {min: -2, max: 2, rate: -x}}\n"
              "  players: [{controls: {u: {}}, payoff: x^2 - u^2}]",
              "initial=[1,0]");
    assert_false(solution->settles);
    assert_close(solution->welfare[0], 0.5 / 0.01 + 0.5 * 0.01 / 4.0001, 1e-6); /* of cos^2 t */
}

TEST(cooperation_works_on_every_preset_of_formulas) {
    static const char *const presets[] = {"sticky-prices", "fish-war", "duopoly", "dockner-long",
                                          "advertising"};
    for (int i = 0; i < COUNT_OF(presets); i++) {
        const Solution *nash = solve(presets[i], ""),
                       *plan = solve(presets[i], "concept=cooperative");
        assert_true(plan->welfare[0] + plan->welfare[1] > nash->welfare[0] + nash->welfare[1]);
    }
    /* One owner of the fishery leaves the share alpha delta of the stock. */
    assert_close(solve("fish-war", "concept=cooperative")->steady_state[0], pow(0.54, 1.5), 1e-8);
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

RUN_TESTS(CASE(a_remembered_function_follows_its_operand), CASE(precedence_is_the_usual_one),
          CASE(derivatives_match_differences), CASE(errors_point_at_the_column),
          CASE(the_papers_game_as_formulas_gives_the_same_answer),
          CASE(dockner_and_long_have_linear_rules), CASE(advertising_has_linear_values),
          CASE(the_stage_is_solved_as_a_game), CASE(unbounded_controls_and_several_to_a_player),
          CASE(bounds_and_constants_that_should_not_matter_do_not),
          CASE(payoffs_that_are_wild_at_a_bound_or_have_a_corner),
          CASE(a_box_far_wider_than_the_path_claims_no_false_digits),
          CASE(a_path_that_circles_for_ever_has_no_steady_state),
          CASE(cooperation_works_on_every_preset_of_formulas), CASE(six_states))
