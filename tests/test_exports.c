/* Tables for a spreadsheet and figures for a paper. */
#include <math.h>
#include <stdlib.h>

#include "support/driver.h"
#include "support/process.h"

/* dx = u dt and payoff -(x^2 + u^2), undiscounted until T = 2: u = -tanh(T - t) x, and the value
 * is u x. */
static const char REGULATOR[] =
    "model:\n  states: {x: {min: -2, max: 2, rate: u}}\n"
    "  players: [{name: Ann, controls: [u], cost: x^2 + u^2}]\n"
    "parameters: {discount: 0, end_time: 2}\nsimulation: {initial: [1]}";

/* From out.csv, whose rows count from 1. */
static double field(const char *column, int row) {
    const Run *run = shell("awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == \"%s\") c = i } "
                           "NR == %d && c { printf \"%%s\", $c }' out.csv",
                           column, row + 1);
    return *run->out ? strtod(run->out, NULL) : NAN;
}

static void export_table(const char *words) {
    assert_int_equal(shell("chebnash %s -o out.csv", words)->status, 0);
    assert_string_equal(shell("awk -F, '{ print NF }' out.csv | uniq | wc -l")->out, "1\n");
}

static void assert_field(const char *column, int row, double expected) {
    assert_true(fabs(field(column, row) - expected) <= 1e-6);
}

TEST(each_default_table_has_a_name) {
    static const char *const cases[][2] = {{"solve", "paths"},
                                           {"verify", "paths"},
                                           {"compare", "summary"},
                                           {"coalitions", "summary"},
                                           {"sweep --vary decay=1:2:2", "summary"}};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_run(shell("chebnash %s commons -o a.csv && chebnash %s commons --table %s | cmp - "
                         "a.csv && echo same",
                         cases[i][0], cases[i][0], cases[i][1]),
                   0, "same", "");
}

TEST(the_rules_and_the_summary_match_a_closed_form) {
    enter_scratch_folder();
    write_text("g.yaml", REGULATOR);
    export_table("solve g.yaml --table rules --time 0.5");
    for (int row = 1; row <= 41; row += 8) {
        const double x = -2 + 0.1 * (row - 1);
        assert_field("t", row, 0.5);
        assert_field("x", row, x);
        assert_field("u", row, -tanh(1.5) * x);
        assert_field("value Ann", row, -tanh(1.5) * x * x);
    }
    export_table("solve g.yaml --table rules --at 0.3");
    assert_field("u", 1, -tanh(2) * 0.3);
    assert_true(isnan(field("u", 2)));
    export_table("verify g.yaml --table summary");
    assert_field("x", 1, 1 / cosh(2));
    assert_field("welfare Ann", 1, -tanh(2));
    assert_field("gain Ann", 1, 0);
    assert_contains(read_text("out.csv"), ",at the end,");
    assert_contains(read_text("out.csv"), ",true\n");
}

TEST(tables_take_chance_regimes_and_leaders) {
    enter_scratch_folder();
    const Solution *tipping = solve("tipping", "paths=50");
    export_table("solve tipping --set paths=50 --table summary");
    assert_field("sd x", 1, tipping->distribution.sd[0]);
    assert_field("share tipped", 1, tipping->distribution.share[1]);
    export_table("solve tipping --set paths=50 --table rules --regime tipped --at 1");
    assert_contains(read_text("out.csv"), "\nfeedback,tipped,1,");
    export_table("compare noisy --set paths=20 --table paths");
    assert_contains(read_text("out.csv"), "p90 stock Coast");
    export_table("compare sticky-prices --set leader=1 --table paths");
    assert_contains(read_text("out.csv"), "\nstackelberg,0,");
    assert_run(shell("chebnash compare sticky-prices --table rules --at 5"), 0, "\ncooperative,5,",
               "have no rule");
}

TEST(the_frontier_passes_through_the_planners_point) {
    enter_scratch_folder();
    export_table("compare commons --table frontier");
    assert_true(fabs(strtod(shell("awk -F, '$1 == 0.5 { print $2 }' out.csv")->out, NULL) -
                     solve("commons", "concept=cooperative")->welfare[0]) < 1e-9);
    assert_run(shell("chebnash compare commons --panel frontier"), 0, ">frontier<", "");
}

TEST(a_panel_stands_alone_at_its_size) {
    enter_scratch_folder();
    const char *svg = shell("chebnash solve commons --panel state --size 340x240 --no-title")->out;
    assert_contains(svg, "width=\"340\" height=\"240\"");
    assert_contains(svg, ">Stock<");
    assert_lacks(svg, "Emission");
    assert_lacks(svg, "tragedy");
    assert_string_equal(shell("chebnash compare commons --format svg | grep -c '>myopic<'")->out,
                        "1\n");
    assert_run(shell("chebnash solve middle --panel rule.East"), 0, ">Emission of East<", "");
    assert_run(shell("chebnash solve deadline --panel value --time 1"), 0, "t = 1", "");
    assert_run(shell("chebnash solve commons --panel phase"), 0, ">path<", "");
    assert_lacks(shell("chebnash sweep commons --vary decay=1:2:3 --panel welfare")->out, "Stock");
    assert_run(shell("chebnash coalitions middle --panel leaving"), 0, "leaving<", "");
}

TEST(what_cannot_be_exported_is_refused_by_name) {
    static const char *const cases[][2] = {
        {"solve commons --panel stok", "emission, stock, rule, value, phase, rule-map"},
        {"compare commons --panel rule", "emission, stock, frontier"},
        {"coalitions middle --panel 3", "welfare, leaving"},
        {"solve commons --panel rule.North", "North"},
        {"solve sticky-prices --panel rule-map", "needs two states"},
        {"solve shallow-lake --set concept=open-loop --panel rule", "no rule over the states"},
        {"compare middle --table frontier", "for two players"},
        {"solve commons --table frontier", "use compare"},
        {"sweep commons --vary decay=1:2:2 --table paths", "only a summary"},
        {"solve commons --table gains", "in its summary"},
        {"solve commons --table rules --format json", "applies to csv"},
        {"solve commons --table rules --no-title", "applies to svg"},
        {"solve commons --panel state --panel rule", "given twice"},
        {"solve commons --size 340", "as in 340x240"},
        {"solve commons --size 9x6cm", "as in 340x240"},
        {"equations commons --no-title", "does not apply"},
        {"sweep commons --vary a=1,2 --vary b=1,2 --vary c=1,2", "three times"}};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_run(shell("chebnash %s -o out", cases[i][0]), 2, "", cases[i][1]);
    assert_int_equal(shell("test -e out")->status, 1);
}

TEST(the_screen_exports_the_table_that_it_shows) {
    enter_scratch_folder();
    driver_open("middle");
    driver_press("sea.table.csv\n4eb.table.csv\n");
    assert_contains(read_text("a.table.csv"), "\nWest,0.3724,");
    assert_contains(read_text("b.table.csv"), "\ntotal,");
    assert_contains(read_text("b.table.csv"), ",-");
    assert_lacks(read_text("b.table.csv"), "'");
    assert_contains(driver_press("3ec.table.csv\n"), "no table");
}

TEST(the_study_from_python_runs_as_printed) {
    char line[64];
    enter_scratch_folder();
    const Solution *nash = solve("commons", "damage=2");
    const double stock = nash->steady_state[0], welfare = nash->welfare[0];
    text_format(line, sizeof line, "\n2.0 %.4f %.4f\n", stock,
                2 * (solve("commons", "damage=2 concept=cooperative")->welfare[0] - welfare));
    assert_run(shell("sed '1,/^```python/d; /^```/,$d' '%s/docs/studies.md' >study.py && "
                     "cmp study.py '%s/examples/study.py' && python3 study.py",
                     CHEBNASH_SOURCE, CHEBNASH_SOURCE),
               0, line, "");
}

RUN_TESTS(CASE(each_default_table_has_a_name), CASE(the_rules_and_the_summary_match_a_closed_form),
          CASE(tables_take_chance_regimes_and_leaders),
          CASE(the_frontier_passes_through_the_planners_point),
          CASE(a_panel_stands_alone_at_its_size), CASE(what_cannot_be_exported_is_refused_by_name),
          CASE(the_screen_exports_the_table_that_it_shows),
          CASE(the_study_from_python_runs_as_printed))
