/* How a verdict is shown, on results whose errors are set by hand. */
#include "report/text.h"
#include "support/process.h"

TEST(numbers_keep_only_the_digits_that_are_known) {
    static const struct {
        double value, margin;
        const char *text;
    } cases[] = {
        {0.340365, 0, "0.3404"},     {0.340365, 1e-9, "0.3404"}, {0.340365, 1e-3, "0.340"},
        {0.340365, 2e-3, "0.34"},    {-7.36, 0.7, "-7"},         {0.0643, 0.6, "~0.06"},
        {-0.003, 0.02, "0.0"},       {0, 0.002, "0.00"},         {3e-9, 1e-7, "0.0000"},
        {1.2345e-5, 1e-6, "1.2e-5"}, {4941.7, 6, "4.94e3"},      {123.4, 5, "1.2e2"},
        {35, INFINITY, "~40"},       {0.99996, 1e-3, "1.000"},   {NAN, 0.1, "-"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(number_known(cases[i].value, cases[i].margin).text, cases[i].text);
}

TEST(errors_are_rounded_against_the_answer) {
    char text[MESSAGE_SIZE];
    describe_errors(make_game("commons", ""), (Errors){0.001, 0.0201, 3e-7}, text, sizeof text);
    assert_string_equal(text, "steady state within 0.1%, controls within 3%, welfare to 6 digits");
    describe_errors(make_game("commons", ""), (Errors){NAN, 2, 2}, text, sizeof text);
    assert_string_equal(text, "controls and welfare unknown");
    describe_errors(make_game("commons", ""), (Errors){0, 0, 0}, text, sizeof text);
    assert_string_equal(text, "steady state, controls and welfare exact");
}

static Solution *blurred(const char *sets, Errors errors) {
    Solution *solution = solve("commons", sets);
    solution->errors = errors;
    solution->error = errors_largest(errors);
    solution->trust = trust_of(solution->error);
    return solution;
}

static const char *drawn(const Solution *solution, const Solution *baseline) {
    static char text[4096];
    static Table table;
    Page page = {fmemopen(text, sizeof text, "w"), 79};
    require(page.out);
    table.rows = 0;
    table_solution(&table, solution, -1, baseline, -1);
    page_table(&page, &table);
    fclose(page.out);
    return text;
}

/* The sizes are 0.34, 0.5 and 1.4. */
TEST(each_column_has_its_own_digits_and_a_change_has_both_errors) {
    const Solution *rough = blurred("", (Errors){0.002, 0.01, 0.005});
    assert_contains(drawn(rough, NULL), "West     0.340       0.17       1.40\n");
    const char *text = drawn(solve("commons", "damage=2"), rough);
    assert_contains(text, "West       0.2182");
    assert_contains(text, " change   -0.122 ");
    assert_contains(drawn(solve("commons", "damage=1.01"), blurred("", (Errors){0, 0, 0.45})),
                    " ~0");
}

TEST(the_largest_table_is_whole_and_scrolls_to_each_quantity) {
    static Solution wide;
    static Table table;
    wide.game = *make_game("sticky-prices", "");
    wide.game.states = wide.game.controls = wide.game.players = MAX_DIMS;
    for (int i = 0; i < MAX_DIMS; i++) {
        wide.game.owner[i] = i;
        wide.steady_state[i] = 100 + i;
        wide.steady_control[i] = 200 + i;
        wide.welfare[i] = 300 + i;
    }
    wide.model = &(Model){.end_time = INFINITY, .regimes = 1};
    table_solution(&table, &wide, -1, &wide, 40);
    assert_int_equal(table.rows, 1 + 6 * MAX_DIMS);
    char text[1024];
    FILE *out = fmemopen(text, sizeof text, "w");
    Canvas canvas;
    require(out && canvas_init(&canvas, 45, 5, STYLE_ASCII));
    table_draw(&table, canvas_area(&canvas));
    canvas_write(&canvas, out);
    canvas_finish(&canvas);
    fclose(out);
    assert_contains(text, "140.0000");
    assert_contains(text, "240.0000");
    assert_contains(text, "340.0000");
}

TEST(verification_agrees_with_the_verdict) {
    static const struct {
        double error;
        bool passes;
        const char *words;
    } cases[] = {{0, true, "and the answer is exact"},
                 {2e-4, true, "and the answer is good, within 0.02%"},
                 {0.03, true, "but the answer is rough, within 3%; "},
                 {0.5, false, "failed: trust is none"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Verification verification;
        Error error;
        require(verify_solution(blurred("", (Errors){0, cases[i].error, 0}), &(Monitor){0},
                                &verification, &error));
        assert_int_equal(verification.passed, cases[i].passes);
        assert_contains(verification.verdict, cases[i].words);
    }
}

static const char *concluded(double welfare_error) {
    static char text[SUMMARY_SIZE];
    Error error;
    Comparison *comparison =
        comparison_create(make_game("treaty", ""), &(Request){0}, &(Monitor){0}, &error);
    require(comparison);
    Solution *nash = comparison->solution[CONCEPT_FEEDBACK];
    nash->error = nash->errors.welfare = 0.01;
    nash->trust = TRUST_ROUGH;
    nash->size.value[0] = nash->size.value[1] = welfare_error / nash->error;
    comparison_conclude(comparison);
    describe_comparison(comparison, text, sizeof text);
    comparison_destroy(comparison);
    return text;
}

/* Cooperation costs Mill 0.74, and brings Farm 1.69. */
TEST(a_comparison_withholds_what_the_errors_hide) {
    assert_contains(concluded(0.004), "loses 0.95 in total.\nMill would lose");
    assert_contains(concluded(0.6), "hide what not cooperating loses.\nMill would lose");
    assert_contains(concluded(1), "loses.\nThe errors hide whether Mill would lose");
    assert_lacks(concluded(1), "Nobody");
}

TEST(digits_are_demanded_of_every_command) {
    static const char *const commands[] = {"solve", "verify", "compare",
                                           "sweep --vary decay=0.4:0.5:2"};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(commands); i++) {
        assert_run(
            shell("chebnash %s stops-emitting --set degree=8 --digits 8 --quiet", commands[i]), 1,
            "Town", "did not reach");
        assert_run(shell("chebnash %s commons --digits 6", commands[i]), 0,
                   "discount 0.01, continuous time", "");
    }
    assert_run(shell("chebnash solve commons --digits 11"), 2, "", "from 1 to 10");
}

TEST(every_format_gives_the_same_trust) {
    static const char game[] = "stops-emitting --set degree=8";
    enter_scratch_folder();
    const Solution *solution = solve("stops-emitting", "degree=8");
    const char *trust = trust_name(solution->trust);
    assert_true(solution->trust < TRUST_GOOD);
    assert_run(shell("chebnash solve %s | grep ^Trust", game), 0, trust, "");
    assert_run(shell("chebnash solve %s --format json | jq .trust", game), 0, trust, "");
    assert_run(shell("chebnash solve %s --format svg", game), 0,
               rating_in_words(rating_of(solution)).text, "");
    assert_run(shell("chebnash compare %s --format csv | grep ^feedback", game), 0, trust, "");
    assert_run(shell("chebnash sweep %s --vary decay=0.5:0.5:1 --format csv", game), 0, trust, "");
    assert_run(shell("chebnash sweep commons --vary decay=-1:1:2 --format csv | cut -d, -f8-"), 0,
               "status,accuracy,trust,estimated_error,steady_state_error,control_error,"
               "welfare_error\nbad-input,,none,,,,\nconverged,exact,exact,0,0,0,0\n",
               "");
}

TEST(the_rule_in_json_gives_the_controls_at_a_point) {
    enter_scratch_folder();
    assert_run(
        shell("chebnash solve unequal --at 0.1,0.3 --format json | jq -c '. as $r | [range(2) "
              "as $c | .rule | .gain[$c][0] * 0.1 + .gain[$c][1] * 0.3 + .constant[$c] - "
              "$r.points[0].control[$c] | fabs < 1e-12] + .discount'"),
        0, "[true,true,0.01,0.01]", "");
    assert_run(shell("chebnash solve fish-war --format json | jq .rule"), 0, "null", "");
}

static const TableRow *row_called(const Table *table, const char *label) {
    for (int r = 0; r < table->rows; r++)
        if (strcmp(table->row[r].label, label) == 0)
            return &table->row[r];
    require(false);
    return NULL;
}

TEST(the_end_takes_the_place_of_the_steady_state) {
    static Table table;
    char text[MESSAGE_SIZE];
    const Solution *solution = solve("pursuit", "");
    table_solution(&table, solution, -1, NULL, -1);
    assert_string_equal(table.row[0].cell[0], "at end");
    assert_string_equal(row_called(&table, "x")->cell[0], "0.2000");
    describe_errors(&solution->game, solution->errors, text, sizeof text);
    assert_contains(text, "end state");
}

TEST(a_sampled_long_run_has_only_the_digits_that_are_known) {
    static Table table;
    Solution *solution = solve("tipping", "");
    solution->distribution = (LongRun){.known = true,
                                       .mean = {1.23456},
                                       .sd = {0.45678},
                                       .mean_error = {0.004},
                                       .share = {0.31234, 0.68766}};
    table_solution(&table, solution, -1, NULL, -1);
    assert_string_equal(row_called(&table, "long run")->cell[1], "sd");
    assert_string_equal(row_called(&table, "x")->cell[0], "1.23");
    assert_string_equal(row_called(&table, "x")->cell[1], "0.46");
    assert_string_equal(row_called(&table, "share tipped")->cell[0], "0.7");
    solution->distribution.known = false;
    table.rows = 0;
    table_solution(&table, solution, -1, NULL, -1);
    assert_string_equal(row_called(&table, "x")->cell[0], "");
}

RUN_TESTS(CASE(the_end_takes_the_place_of_the_steady_state),
          CASE(a_sampled_long_run_has_only_the_digits_that_are_known),
          CASE(numbers_keep_only_the_digits_that_are_known),
          CASE(errors_are_rounded_against_the_answer),
          CASE(each_column_has_its_own_digits_and_a_change_has_both_errors),
          CASE(the_largest_table_is_whole_and_scrolls_to_each_quantity),
          CASE(verification_agrees_with_the_verdict),
          CASE(a_comparison_withholds_what_the_errors_hide),
          CASE(digits_are_demanded_of_every_command), CASE(every_format_gives_the_same_trust),
          CASE(the_rule_in_json_gives_the_controls_at_a_point))
