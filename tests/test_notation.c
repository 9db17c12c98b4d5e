/* Games written as on the blackboard. */
#include "game/complete.h"
#include "game/typed.h"
#include "game/write.h"
#include "solve/planner.h"
#include "support/games.h"

#define GROWTH                                                                                     \
    "model:\n  constants: {rest: (α * β)**(1 / (1 - α)), α: 0.3, β: 0.95}\n"                  \
    "  definitions: {c: y - i, y: k**α}\n"                                                        \
    "  states: {k: {min: rest / 5, max: 2 * rest, next: i}}\n"                                     \
    "  players: [{controls: [i], payoff: ln(c)}]\n"                                                \
    "parameters: {discount_factor: β}\nsimulation: {initial: rest / 2}\n"
#define ONE(sections, state, player)                                                               \
    "model:\n  " sections "\n  states: {x: {" state "}}\n  players: [{" player "}]\n"
#define PLAIN(sections) ONE(sections, "rate: u", "controls: [u], cost: x^2 + u^2")

static double number_at(const Game *game, const char *key) {
    Target target;
    Error error;
    require(target_parse(game, key, &target, &error));
    return target_get(game, target);
}

static double rest_of(const Game *game) {
    return solve_at(game, NULL)->steady_state[0];
}

static void assert_refused(const char *text, const char *sets, const char *part) {
    Error error;
    Plan plan;
    const Game *game = try_game(text, sets, &error);
    require(!game || !plan_make(game, &plan, &error));
    assert_contains(error.message, part);
}

/* Checks too that saving it again gives the same text. */
static const char *saved(const Game *game, bool half_built) {
    static char kept[4096];
    static Game again;
    Error error;
    char *text = game_to_yaml(game, &error);
    require(text);
    text_format(kept, sizeof kept, "%s", text);
    free(text);
    require(game_parse(&again, kept, strlen(kept), "saved", (Overrides){.half_built = half_built},
                       NULL, &error));
    text = game_to_yaml(&again, &error);
    assert_string_equal(text, kept);
    free(text);
    return kept;
}

TEST(brock_and_mirman_follow_their_constants) {
    assert_close(rest_of(make_game(GROWTH, "")), pow(0.3 * 0.95, 1 / 0.7), 1e-7);
    const Game *game = make_game(GROWTH, "β=0.5 α=β+0.1");
    const double rest = pow(0.6 * 0.5, 1 / 0.4);
    assert_close(rest_of(game), rest, 1e-7);
    assert_close(number_at(game, "discount"), 0.5, 0);
    assert_close(number_at(game, "model.states.k.max"), 2 * rest, 1e-15);
    assert_close(game_initial(game, 0), rest / 2, 1e-15);
    assert_close(number_at(make_game(GROWTH, "rest=1 α=0.5"), "model.states.k.max"), 2, 0);
    assert_refused(GROWTH, "β=1.2", "discount_factor cannot be 1.2");
}

TEST(what_was_typed_is_saved) {
    const char *text = saved(make_game(GROWTH, ""), false);
    static const char *const parts[] = {
        "(α * β)**(1 / (1 - α))", "c: y - i",           "min: rest / 5",     "next: i",
        "controls: [i]",          "discount_factor: β", "initial: rest / 2", "step: auto"};
    for (int i = 0; i < COUNT_OF(parts); i++)
        assert_contains(text, parts[i]);
    assert_lacks(text, "discount:");
    assert_contains(
        saved(make_game(PLAIN("constants: {T: 3}") "parameters: {end_time: T}", ""), false),
        "end_time: T");
}

TEST(a_cost_with_infinite_bounds_gives_the_golden_ratio) {
    const Game *game =
        make_game(ONE("", "min: -inf, max: .inf, next: x + u",
                      "controls: {u: {min: -inf, max: inf}}, cost: x**2 + u**2") "parameters: "
                                                                                 "{discount_factor:"
                                                                                 " 1}\nsimulation: "
                                                                                 "{initial: 1}",
                  "");
    Solution *solution = solve_at(game, NULL);
    assert_close(solution->welfare[0], -(1 + sqrt(5)) / 2, 1e-9);
    assert_contains(saved(game, false), "cost: x**2 + u**2");
    assert_refused(ONE("", "rate: u", "controls: {u: {min: inf}}, cost: u^2"), "",
                   "-inf only for no min");
}

TEST(a_rate_and_a_factor_displace_each_other_and_keep_the_periods) {
    static const char text[] = PLAIN("") "parameters: {discount_factor: 0.95}";
    const Game *game = make_game(text, "parameters.ρ=0.2");
    assert_close(number_at(game, "discount"), 0.2, 0);
    assert_close(game_step(game), 1, 0);
    assert_close(number_at(make_game("players: 2\nparameters: {ρ: 0.3}", "discount_factor=0.95"),
                           "discount"),
                 0.05, 0);
    saved(make_game("players: 2\nparameters: {discount_factor: 0.9}", "discount.2=0.3"), false);
    assert_refused(text, "solver.step=0.5", "discount_factor counts time in periods");
    assert_refused(PLAIN("") "parameters: {discount_factor: 0.9, discount: 0.1}", "", "keep one");
    assert_refused(PLAIN("") "parameters: {beta: 0.9}", "", "write discount_factor");
}

TEST(constants_follow_a_regime) {
#define STORMY(storm)                                                                              \
    ONE("constants: {b: 2 * a, a: 1, r: 0.1}\n  regimes: {calm: {switch: {storm: 9}}, storm: "     \
        "{constants: {" storm "}}}",                                                               \
        "min: -b, max: b, rate: u", "controls: [u], cost: (x - b)^2 + u^2")                        \
    "parameters: {discount: r}"
    const Game *game = make_game(STORMY("a: 3 * a"), "a=2");
    assert_close(number_at(game, "model.regimes.storm.constants.b"), 12, 0);
    assert_close(number_at(game, "model.states.x.min"), -12, 0);
    assert_contains(saved(game, false), "a: 3 * a");
    Solution *followed = solve_at(game, NULL),
             *spelt = solve_at(make_game(STORMY("b: 12"), "b=4"), NULL);
    assert_close(followed->welfare[0], spelt->welfare[0], 1e-12);
    assert_refused(STORMY("r: 0.2"), "", "discount must be the same in all");
}

TEST(faults_are_named) {
    assert_refused(PLAIN("definitions: {a: b + 1, b: c * x, c: a}"), "", "b -> c -> a -> b");
    assert_refused(PLAIN("constants: {a: b + 1, b: a}"), "", "a -> b -> a");
    assert_refused(PLAIN("constants: {a: 2 * x}"), "", "under definitions");
    assert_refused(PLAIN("constants: {a: 1 / b, b: 0}"), "", "not a finite number");
    assert_refused(PLAIN("definitions: {a: max(x, 1)}"), "", "in quotes");
    assert_refused(ONE("definitions: {a: u}", "rate: u", "controls: {u: {max: a}}, cost: u^2"), "",
                   "a bound cannot use the control");
    assert_refused(ONE("", "rate: u, next: u", "controls: [u], cost: u^2"), "", "keep one");
}

TEST(other_notations_are_pointed_to_ours) {
    static const char *const cases[][2] = {{"rate: 'x[t] + u'", "without a time index"},
                                           {"rate: dx/dt = u", "right-hand side"},
                                           {"rate: np.exp(u)", "without 'np.'"},
                                           {"rate: (x > 1) * u", "no comparisons"},
                                           {"drift: u", "its keys are min, max, rate"},
                                           {"rate: u, initial: 1", "simulation.initial"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        text_format(text, sizeof text, ONE("", "%s", "controls: [u], cost: u^2"), cases[i][0]);
        assert_refused(text, "", cases[i][1]);
    }
    assert_refused("model:\n  definitions:\n    y: - x\n", "", "for a minus sign");
    assert_refused(PLAIN("constants: {\xA6\xC1: 1}"), "", "save it as UTF-8");
    assert_refused(PLAIN("discount: 0.1"), "", "under parameters");
    const Game *game = make_game(ONE("definitions: {Y: 1, y: 2}\n  shocks: {z: {μ: 1, σ: 2}}",
                                     "rate: u + z", "controls: u, cost: u^2, ρ: 0.2"),
                                 "model.states.x.next=u model.definitions.y=3");
    assert_close(number_at(game, "discount"), 0.2, 0);
    assert_string_equal(game->formulas.definition[1], "3");
    require(game->formulas.is_next[0]);
}

TEST(a_games_own_names_win) {
    const Game *game = make_game(PLAIN("constants: {pi: 2, e: 3, t: 5, ln: 7, tan: 11, inf: 13, a: "
                                       "pi * e * t * ln * tan * inf}"),
                                 "");
    assert_close(number_at(game, "a"), 30030, 0);
}

TEST(controls_without_bounds_stay_where_the_formulas_are_defined) {
#define RAMSEY(use, payoff)                                                                        \
    ONE("", "min: 0.5, max: 6, rate: x^0.3 - 0.1 * x " use, "controls: [u], payoff: " payoff)      \
    "parameters: {discount: 0.05}"
    static const char *const games[] = {
        RAMSEY("- u", "-1 / u"), RAMSEY("- u", "u^(1 - 3) / (1 - 3)"), RAMSEY("+ u", "log(-u)"),
        RAMSEY("- u + 5", "log(u - 5) + log(7.9 - u) / 100"),
        ONE("definitions: {c: x^0.3 - u}", "min: 0.5, max: 6, rate: u - 0.1 * x",
            "controls: [u], payoff: -1 / c") "parameters: {discount: 0.05}"};
    for (int i = 0; i < COUNT_OF(games); i++)
        assert_close(rest_of(make_game(games[i], "")), pow(2, 1 / 0.7), 1e-4);
}

TEST(a_half_built_game_is_kept_but_not_solved) {
    static const char *const cases[][2] = {
        {"model: {}\nparameters: {discount: 0.07}", "lacks a state, a player"},
        {ONE("", "min: 0, next: ", "name: Ann, cost: "),
         "the next value of x, a control for Ann, a cost for Ann"},
        {ONE("", "rate: a * u", "controls: [u], cost: u^2"), "unknown name 'a'"},
        {PLAIN("constants: {b: 2 * a}"), "unknown name 'a'"},
        {PLAIN("") "parameters: {discount: r}", "unknown name 'r'"},
        {PLAIN("definitions: {y: }"), "a formula for y"}};
    static Game game;
    Error error;
    Plan plan;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        require(game_parse(&game, cases[i][0], strlen(cases[i][0]), "half",
                           (Overrides){.half_built = true}, NULL, &error));
        require(!plan_make(&game, &plan, &error));
        assert_contains(error.message, cases[i][1]);
        require(game_refresh(&game, &error));
        const char *text = saved(&game, true);
        assert_contains(text, i ? "model" : "discount: 0.07");
        assert_refused(text, "", cases[i][1]);
    }
}

RUN_TESTS(CASE(brock_and_mirman_follow_their_constants), CASE(what_was_typed_is_saved),
          CASE(a_cost_with_infinite_bounds_gives_the_golden_ratio),
          CASE(a_rate_and_a_factor_displace_each_other_and_keep_the_periods),
          CASE(constants_follow_a_regime), CASE(faults_are_named),
          CASE(other_notations_are_pointed_to_ours), CASE(a_games_own_names_win),
          CASE(controls_without_bounds_stay_where_the_formulas_are_defined),
          CASE(a_half_built_game_is_kept_but_not_solved))
