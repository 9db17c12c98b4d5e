/* What the formulas say of where a game lives, and the axes and quadratures that follow from it. */
#include "model/create.h"
#include "support/games.h"

static Model *model_of(const char *state, const char *payoff, const char *more) {
    static Model *last;
    char text[600];
    Error error;
    text_format(text, sizeof text,
                "model:\n  states: {x: {%s}}\n  players: [{controls: {c: {}}, payoff: '%s'}]\n%s"
                "parameters: {discount: 0.1}",
                state, payoff, more);
    model_destroy(last);
    last = model_create(make_game(text, ""), false, &error);
    require(last);
    return last;
}

static void check_ends(const char *state, const char *payoff, double below, double above) {
    const Box *box = &model_of(state, payoff, "")->box;
    assert_true(box->end_below[0] == below || fabs(box->end_below[0] - below) < 1e-10);
    assert_true(box->end_above[0] == above || fabs(box->end_above[0] - above) < 1e-10);
}

TEST(a_domain_ends_where_a_formula_does) {
    check_ends("min: 101, max: 105, rate: 'c - sqrt(x - 100)'", "-c^2", 100, INFINITY);
    check_ends("min: 0.2, max: 0.7, rate: c", "-c^2 - log(x / (1 - x))^2", 0, 1);
    check_ends("min: -3, max: 1, rate: c", "-c^2 - 1 / (2 - x)^2", -INFINITY, 2);
}

TEST(a_domain_ends_at_the_limit_of_borrowing) {
    check_ends("min: 1, max: 5, rate: 0.05 * x + 1 - c", "log(c - 0.25)", -15, INFINITY);
}

TEST(a_rest_that_can_be_left_is_no_end) {
    check_ends("min: 1, max: 5, rate: 0.05 * x + 1 - c, noise: 0.2", "-exp(-c)", -INFINITY,
               INFINITY);
    check_ends("min: 1, max: 5, rate: c - x", "-c^2 - x^4", -INFINITY, INFINITY);
    const Model *model = model_of(
        "min: 1, max: 5, rate: on * c - x", "-c^2 - x^4",
        "  constants: {on: 1}\n  regimes: {a: {switch: {b: 1}}, b: {constants: {on: 0}}}\n");
    assert_true(isinf(model->box.end_below[0]));
}

TEST(an_axis_between_two_ends_is_the_logit) {
    Box box = {1, {2.1}, {3.9}, {2}, {4}, {true}};
    assert_close(box_coordinate(&box, 0, 3.5), log(3), 1e-14);
    assert_close(box_state(&box, 0, log(3)), 3.5, 1e-14);
    assert_close(box_along(&box, 0, 0.5), 3, 1e-14);
    assert_close(box_stretch(&box, 0, 3.5), 2 * 0.75 * 0.25, 1e-14);
}

/* E max(w, 0.5) = 0.5 F(0.5) + f(0.5), for a standard normal. */
TEST(quadrature_is_split_at_a_corner) {
    const Model *model = model_of("min: 1, max: 5, next: '0.5 * x + c + max(w, 0.5)'", "-c^2 - x^4",
                                  "  shocks: {w: {distribution: normal, mu: 0, sigma: 1}}\n");
    Pool pool = {0};
    Outcomes outcomes;
    double mean = 0;
    outcomes_gauss(&outcomes, model->shock, 1, 3, &pool);
    for (int q = 0; q < outcomes.count; q++)
        mean += outcomes.weight[q] * fmax(outcomes.value[q], 0.5);
    assert_close(mean, 0.25 * erfc(-0.5 / sqrt(2)) + exp(-0.125) / sqrt(2 * M_PI), 1e-9);
    pool_finish(&pool);
}

RUN_TESTS(CASE(a_domain_ends_where_a_formula_does), CASE(a_domain_ends_at_the_limit_of_borrowing),
          CASE(a_rest_that_can_be_left_is_no_end), CASE(an_axis_between_two_ends_is_the_logit),
          CASE(quadrature_is_split_at_a_corner))
