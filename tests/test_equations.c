/* The equations as text, as LaTeX and on screen, and the tangents of rules. */
#include "analysis/tangent.h"
#include "equations/equations.h"
#include "equations/latex.h"
#include "support/driver.h"
#include "support/process.h"

static const char GROWTH[] =
    "model:\n constants: {alpha: 0.3, third: 1 / 3}\n definitions: {y: k**alpha}\n"
    " states: {k: {min: 0.05, max: 0.5, next: y - c}}\n"
    " players: [{name: Saver, controls: [c], cost: -ln(c)}]\n"
    "parameters: {discount_factor: 0.95}\n";

static char page[OUTPUT_SIZE];

static void keep(Buffer *buffer) {
    Error error;
    require(buffer_flush(buffer, &error));
    text_format(page, sizeof page, "%s", buffer->data);
    buffer_finish(buffer);
}

/* LaTeX for a width of 0. */
static const char *written(const Game *game, const Solution *solution, int width) {
    Buffer buffer;
    Error error;
    require(buffer_init(&buffer, &error));
    Sheet sheet = {.out = buffer.stream, .width = width, .latex = width == 0};
    equations_write(&sheet, game, (Solving){.solution = solution, .lack = "Unsolved."});
    assert_false(sheet.failed);
    keep(&buffer);
    return page;
}

static const char *stated(const char *source, const char *sets) {
    return written(make_game(source, sets), NULL, 200);
}

static const char *solved(const char *source, const char *sets) {
    const Solution *solution = solve(source, sets);
    return written(&solution->game, solution, 200);
}

static const char *typeset(const char *formula) {
    Buffer buffer;
    Error error;
    require(buffer_init(&buffer, &error));
    latex_formula(buffer.stream, formula);
    keep(&buffer);
    return page;
}

TEST(the_pollution_game_has_its_numbers) {
    stated(
        "paper-2",
        "method=auto step=0 area=[2,1] borders=3 decay=0.5 exchange=1 outside_stock=4 reaction=0.1 "
        "damage=3 damage_exponent=3 benefit=0.7 emission_factor=2 discount=0.05");
    assert_contains(page, "dp1/dt = g_1 = 2 u1 - 2.5 p1 + 1.5 p2 - 0.1 p1^2 + 2\n");
    assert_contains(page, "G_1 = 2 u1 (0.7 - u1/2) - 2 p1^3\n");
    assert_contains(page, "0.05 V_i = max over u_i of { G_i + g_1 dV_i/dp1 + g_2 dV_i/dp2 }");
}

TEST(conditions_follow_the_concept_the_step_and_chance) {
    assert_contains(stated("commons", "step=0.1 discount=0.5"), "{ 0.1 G_i + 0.95 V_i(");
    assert_contains(stated("sticky-prices", "concept=open-loop"), "H_i = G_i + lambda_i g\n");
    assert_contains(stated("sticky-prices", "concept=cooperative weights=[3,1]"),
                    "G = 0.75 G_1 + 0.25 G_2");
    assert_contains(stated("sticky-prices", "concept=stackelberg"), "moves first");
    assert_contains(stated("commons", "volatility=0.2"), "sigma_1^2/2 d^2V_i/dp1^2");
    assert_contains(stated("commons", "end_time=5 terminal_damage=2"), "V_i = S_i at time 5");
    assert_contains(stated("tipping", ""), "hazard(m, n)");
    assert_lacks(stated("commons", "concept=myopic"), "Bellman");
}

TEST(formulas_stand_as_typed) {
    stated(GROWTH, "");
    assert_contains(page, "third = 1 / 3 = 0.333333");
    assert_contains(page, "y = k**alpha");
    assert_contains(page, "k' = y - c");
    assert_contains(page, "G = -(-ln(c))");
    assert_contains(page, "V(k) = max over c of { G + 0.95 V(k') }");
    assert_contains(stated("model: {constants: {V: 1}, states: {g: {rate: u}}, players: [{name: A, "
                           "controls: [u], payoff: -V*g^2 - u^2}]}",
                           ""),
                    "{ G + f dJ/dg }");
}

/* u = P (2 - x), where P^2 + rho P = 1 or, with an end and no discount, P = tanh T. */
TEST(affine_rules_match_closed_forms) {
    static const char game[] = "model: {states: {x: {rate: u}}, players: [{name: A, controls: [u], "
                               "payoff: -(x - 2)^2 - u^2}]}";
    assert_contains(solved(game, "discount=1.5"), "u = 1.0000 - 0.5000 x\n");
    assert_contains(solved(game, "discount=0 end_time=1"),
                    "Rule at time 0\n   u = 1.5232 - 0.7616 x\n");
}

/* c = (1 - alpha beta) k^alpha, whose slope at rest is (1 - alpha beta) / beta. */
TEST(a_tangent_is_within_its_error) {
    static Tangent tangent;
    static const char *const grids[] = {"", "method=newton degree=6"};
    for (int i = 0; i < COUNT_OF(grids); i++) {
        require(tangent_of_rule(solve(GROWTH, grids[i]), &tangent));
        assert_true(fabs(tangent.slope[0][0] - 0.715 / 0.95) <= tangent.slope_error[0][0]);
    }
    assert_contains(solved(GROWTH, ""), "Tangent of the rule at rest");
    assert_contains(page, "c ~ 0.4175 + 0.7526 (k - 0.1664)");
}

/* The exact method's affine rule is the reference for a grid's, at a corner of its box. */
TEST(a_tangent_at_the_edge_of_the_box_is_one_sided) {
    static Tangent exact, grid;
    require(tangent_of_affine(solve("commons", "end_time=2"), 0, &exact));
    require(tangent_of_rule(solve("commons", "end_time=2 method=newton degree=3 stock_max=0.6"),
                            &grid));
    assert_false(grid.at_rest);
    for (int k = 0; k < 2; k++) {
        assert_close(grid.slope[0][k], exact.slope[0][k], grid.slope_error[0][k]);
        assert_true(grid.slope_error[0][k] < 0.02);
    }
    assert_contains(solved("cake", ""), "Tangent of the rule at the start");
}

#define STEERED(rate, control, payoff)                                                             \
    "model: {states: {x: {min: -1, max: 2, rate: '" rate "'}}, players: [{controls: {u: {" control \
    "}}, payoff: '" payoff "'}]}\n"                                                                \
    "parameters: {discount: 0.1}\nsimulation: {initial: 0}"

/* Control is free, so the state makes for its best level at full speed. The fishery's solves
 * 2 x^2 - 1.1 x - 0.02 = 0, where effort is 1 - x. */
TEST(a_rule_that_jumps_has_no_tangent) {
    static Tangent tangent;
    static const char game[] = STEERED("u", "min: -1, max: 2", "-(x - 0.5)^2");
    require(tangent_of_rule(solve(game, ""), &tangent));
    assert_int_equal(tangent.broken[0].kind, BREAK_JUMP);
    assert_close(tangent.broken[0].below, 2, tangent.broken[0].error);
    assert_close(tangent.broken[0].above, -1, tangent.broken[0].error);
    assert_contains(solved(game, ""), "there; it jumps from 2.0");
    assert_lacks(page, "Tangent");
    require(tangent_of_rule(solve("fishery", ""), &tangent));
    assert_close(tangent.control[0], 1 - (1.1 + sqrt(1.37)) / 4, tangent.control_error[0]);
    assert_contains(solved("fishery", ""), "it jumps from 0.0");
}

/* The first two have a different linear rule on each side of 0.5. The last has a square root. */
TEST(a_corner_or_a_vertical_rule_is_named) {
    assert_contains(solved(STEERED("u", "", "-u^2 - (x - 0.5)^2 - 3 * max(x - 0.5, 0)^2"), ""),
                    "it has a corner at x = 0.5");
    assert_contains(solved(STEERED("u + 0.5 - x", "min: 0", "-u^2 - (x - 0.5)^2"), "method=grid"),
                    "it has a corner at x = 0.5");
    assert_contains(solved(STEERED("u", "", "-u^2 - abs(x - 0.5)"), ""),
                    "it is vertical at x = 0.5");
}

/* It goes from bound to bound within 0.1 of its rest, with the slope -P for P^2 + 0.1 P = 100. */
TEST(a_steep_rule_keeps_its_tangent) {
    static Tangent tangent;
    require(tangent_of_rule(solve(STEERED("u", "min: -1, max: 1", "-0.01 * u^2 - (x - 0.5)^2"), ""),
                            &tangent));
    assert_int_equal(tangent.broken[0].kind, BREAK_NONE);
    assert_close(tangent.slope[0][0], 0.05 - sqrt(100.0025), tangent.slope_error[0][0]);
    assert_contains(solved("productive-asset", ""), "Tangent of the rule at rest");
}

TEST(latex_keeps_the_meaning_of_a_formula) {
    static const char *const cases[][2] = {
        {"a*b/c/d*e", "\\frac{a\\,b}{c\\,d}\\cdot e"},
        {"(a+b)/(c-d)", "\\frac{a+b}{c-d}"},
        {"-x**-2^y", "-x^{-2^{y}}"},
        {"(a+b)^(1-g)", "(a+b)^{1-g}"},
        {"x^(a/b/c)", "x^{a/b/c}"},
        {"2*3*-x", "2 \\cdot 3\\,(-x)"},
        {"1e-3^2", "(1\\times 10^{-3})^{2}"},
        {"Gamma_max*q12*ρ", "\\Gamma _{\\textit{max}}\\,q_{12}\\,\\rho "},
        {"sqrt(abs(x))", "\\sqrt{\\left|x\\right|}"},
        {"ln(1/x)", "\\ln\\left(\\frac{1}{x}\\right)"},
        {"(x % $", "(x \\text{\\%} \\text{\\$})"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(typeset(cases[i][0]), cases[i][1]);
}

TEST(users_text_stays_text) {
    Game *game = make_game("commons", "");
    text_format(game->title, sizeof game->title, "\\input{x} 5%% \033[2J 中");
    assert_contains(written(game, NULL, 0), "{\\texttt{\\char92}input\\{x\\} 5\\% ?[2J [U+4E2D]}");
    assert_lacks(written(game, NULL, 80), "\033");
}

TEST(sixty_four_regions_wrap_to_any_width) {
    const Solution *solution = solve_at(make_chain(64, true, ""), NULL);
    for (int width = 20; width < 90; width += 23) {
        assert_contains(written(&solution->game, solution, width), "u64 = ");
        for (const char *line = page; *line; line = strchr(line, '\n') + 1)
            assert_true((int)strcspn(line, "\n") <= width);
    }
}

TEST(a_half_built_game_shows_what_it_has) {
    Game *game = make_game("sticky-prices", "");
    game->formulas.rate[0][0] = '\0';
    assert_contains(written(game, NULL, 80), "dp/dt = g = (not given yet)");
    game->states = game->players = game->controls = 0;
    assert_contains(written(game, NULL, 80), "There is no player yet.");
}

TEST(the_view_scrolls_drops_a_stale_rule_and_exports) {
    enter_scratch_folder();
    driver_open("sticky-prices");
    assert_contains(driver_press("9"), "dp/dt");
    assert_contains(driver_press("s>>>"), "q2 = ");
    assert_contains(driver_press("m"), "Constants");
    driver_press("e\n");
    assert_contains(read_text("sticky-prices-equations.tex"), "\\frac{dp}{dt}");
    driver_go_to("discount");
    assert_contains(driver_press("l+>>>"), "Press s to solve.");
    driver_close();
}

TEST(the_command_picks_its_format) {
    enter_scratch_folder();
    assert_run(shell("chebnash equations commons"), 0, "u1 = ", "");
    assert_run(shell("chebnash equations commons -o a.tex && cat a.tex"), 0, "\\end{document}", "");
    assert_run(shell("chebnash solve commons -o b.tex && cat b.tex"), 0, "welfare", "");
    assert_run(shell("chebnash equations commons -o a.json"), 2, "", "give --format text or latex");
    assert_run(shell("chebnash solve commons --format latex"), 2, "", "only equations");
    assert_run(shell("chebnash equations paper-2 --set max_iterations=1"), 1, "The solve failed",
               "");
}

RUN_TESTS(CASE(the_pollution_game_has_its_numbers),
          CASE(conditions_follow_the_concept_the_step_and_chance), CASE(formulas_stand_as_typed),
          CASE(affine_rules_match_closed_forms), CASE(a_tangent_is_within_its_error),
          CASE(a_tangent_at_the_edge_of_the_box_is_one_sided),
          CASE(a_rule_that_jumps_has_no_tangent), CASE(a_corner_or_a_vertical_rule_is_named),
          CASE(a_steep_rule_keeps_its_tangent), CASE(latex_keeps_the_meaning_of_a_formula),
          CASE(users_text_stays_text), CASE(sixty_four_regions_wrap_to_any_width),
          CASE(a_half_built_game_shows_what_it_has),
          CASE(the_view_scrolls_drops_a_stale_rule_and_exports), CASE(the_command_picks_its_format))
