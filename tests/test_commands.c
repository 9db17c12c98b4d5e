/* The commands, through the real program. */
#include <jansson.h>
#include <signal.h>

#include "support/process.h"

TEST(solve_prints_text_csv_and_svg) {
    enter_scratch_folder();
    assert_run(shell("chebnash solve middle"), 0, "Centre    0.3953     0.2434     1.5526", "");
    assert_run(shell("chebnash solve middle"), 0, "# West = East 0.163", "");
    assert_run(shell("chebnash presets commons | chebnash solve - --format=csv"), 0,
               "t,stock West,stock East,emission West,emission East\n0,0,0,0.32789240490", "");
    assert_run(shell("chebnash solve commons --format svg --output a.svg && cat a.svg"), 0,
               "</svg>", "");
    assert_run(shell("chebnash solve stops-emitting --set degree=10"), 0, "Trust:    rough",
               "warning: ");
    assert_string_equal(shell("chebnash solve stops-emitting --set degree=10 --quiet")->err, "");
}

TEST(json_has_the_promised_fields) {
    enter_scratch_folder();
    json_t *root = json_loads(
        shell("chebnash verify paper-2 --set solver.method=newton --at 0,0 --format json")->out, 0,
        NULL);
    json_t *any = NULL;
    const char *method = NULL;
    int version = 0, converged = 0;
    double seconds = 0, step = 0, stock = 0, value = 0, gain = 0, sensitivity = 0;
    require(json_unpack(root,
                        "{si sb ss so sf s[o] s[o] s[o] s{s[o] s[o] sf} s{s[f] s[o]} s[o] s[{s[o] "
                        "s[o] s[f]}] s[] s[f] sf}",
                        "version", &version, "converged", &converged, "method", &method,
                        "iterations", &any, "seconds", &seconds, "players", &any, "residual", &any,
                        "off_grid_residual", &any, "settings", "degree", &any, "stock_max", &any,
                        "step", &step, "steady_state", "state", &stock, "control", &any, "welfare",
                        &any, "points", "state", &any, "control", &any, "value", &value, "warnings",
                        "deviation_gain", &gain, "degree_sensitivity", &sensitivity) == 0);
    assert_true(version == 1 && converged && step == 0.001 && seconds > 0);
    assert_string_equal(method, "newton");
    assert_close(stock, 0.3403626061, 1e-9);
    assert_close(value, 1.40476733223, 1e-9);
    json_decref(root);
    assert_run(shell("chebnash verify noisy --format json | jq '(.simulated_welfare[1] - "
                     ".welfare[1] | fabs) + .simulated_welfare_error[1] < 1e-9'"),
               0, "true", "");
    assert_run(shell("chebnash verify noisy"), 0, "simulated welfare", "");
    assert_run(shell("chebnash compare treaty --format json | jq -c '[keys, .cooperative.losers]'"),
               0, "[[\"cooperative\",\"feedback\",\"myopic\",\"open-loop\"],[\"Mill\"]]", "");
    assert_run(shell("chebnash sweep commons --vary decay=-1:1:3 --format json | jq -c "
                     "'map([.varied, .converged])'"),
               0, "[[-1,false],[0,true],[1,true]]", "1 failed");
}

TEST(exit_statuses) {
    enter_scratch_folder();
    assert_run(shell("chebnash solve paper-2 --set max_iterations=3 --format json"), 1,
               "\"steady_state\": null", "cap of 3");
    assert_run(shell("chebnash verify paper-2 --set solver.stop=paper --set solver.tolerance=1e-4"),
               1, "Verify failed", "gains");
    assert_run(shell("chebnash solve paper2"), 2, "", "did you mean 'paper-2'?");
    assert_run(shell("chebnash sovle paper-2"), 2, "", "did you mean 'solve'?");
    assert_run(shell("chebnash solve commons --fromat json"), 2, "", "did you mean '--format'?");
    assert_run(shell("chebnash solve commons --at 1"), 2, "", "the game has 2 states");
    assert_run(shell("chebnash solve commons --threads 0"), 2, "", "from 1 to");
    assert_run(shell("chebnash sweep commons"), 2, "", "--vary");
    assert_run(shell("chebnash solve missing.yaml"), 2, "", "No such file");
    assert_run(shell("chebnash commons"), 2, "", "chebnash solve");
    assert_run(shell("chebnash solve /dev/zero"), 2, "", "limit of 1024 kB");
    Pty *pty = pty_start("exec chebnash solve paper-4 --set step=1e-5", true);
    pty_await(pty, "residual");
    kill(pty->pid, SIGINT);
    assert_int_equal(pty_wait(pty), 130);
}

TEST(a_failed_write_is_never_a_success) {
    enter_scratch_folder();
    assert_run(shell("chebnash solve commons >/dev/full"), 3, "", "No space left");
    assert_run(shell("chebnash --help >&-"), 3, "", "cannot write");
    /* A limit on file size stands in for a full disk. */
    write_text("old.csv", "old\n");
    assert_run(shell("ulimit -f 1; chebnash solve commons --format csv --output old.csv"), 3, "",
               "cannot write old.csv");
    assert_string_equal(shell("cat old.csv; ls -A")->out, "old\nold.csv\n");
}

TEST(limits_hold_under_a_memory_cap) {
#ifdef CHEBNASH_SANITIZED
    skip(); /* the sanitizers reserve more address space than any cap allows */
#endif
    enter_scratch_folder();
    assert_run(
        shell("ulimit -v 200000; chebnash solve paper-4 --set method=newton --set degree=40"), 2,
        "", "would fit");
    assert_run(shell("ulimit -v 200000; chebnash solve middle"), 0, "0.3724", "");
    assert_run(shell("ulimit -v 200000; yes '[' | head -100000 | chebnash solve -"), 2, "",
               "limit of 16");
}

TEST(names_stay_text) {
    enter_scratch_folder();
    write_text("g.yaml", "title: \"\\e]0;x\\a<script>\"\nplayers: [\"=1+1\\e[31m\", "
                         "\"a,\\\"b\\\"</text>&\"]\nborders: [[1, 2]]");
    static const char *const formats[] = {"text", "json", "csv", "svg"};
    for (int i = 0; i < COUNT_OF(formats); i++)
        assert_lacks(shell("chebnash solve g.yaml --format %s; chebnash compare g.yaml --format %s",
                           formats[i], formats[i])
                         ->out,
                     "\033");
    assert_contains(shell("chebnash solve g.yaml --format csv")->out,
                    "t,stock =1+1?[31m,\"stock a,\"\"b\"\"</text>&\",");
    const char *svg = shell("chebnash solve g.yaml --format svg")->out;
    assert_lacks(svg, "<script>");
    assert_contains(svg, "&#60;/text&#62;&#38;");
    assert_lacks(shell("chebnash solve g.yaml --set 'borders=[[\"\\e[2J\", 1]]'")->err, "\033");
}

TEST(a_decimal_comma_locale_changes_nothing) {
    enter_scratch_folder();
    assert_int_equal(shell("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8")->status, 0);
    assert_run(shell("export LOCPATH=$PWD LC_ALL=de_DE.UTF-8; locale decimal_point; chebnash solve "
                     "commons --set decay=0.5 | grep West"),
               0, ",\nWest    0.3404", "");
    Pty *pty = pty_start("LOCPATH=$PWD LC_ALL=de_DE.UTF-8 exec chebnash commons", true);
    pty_await(pty, "0.3404");
    pty_send(pty, "q");
    assert_int_equal(pty_wait(pty), 0);
}

TEST(every_kernel_set_gives_the_same_solution) {
    static const char *const sets[] = {"plain", "avx2", "avx512"};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(sets); i++)
        assert_run(shell("for m in exact newton value-iteration spline sparse; do "
                         "CHEBNASH_KERNELS=%s chebnash solve middle --set method=$m "
                         "--set step=0.01 --set degree=3 --format json | jq '.welfare[1] - "
                         "1.55256768963 | fabs < 1e-7'; done",
                         sets[i]),
                   0, "true\ntrue\ntrue\ntrue\ntrue\n", "");
}

TEST(points_take_a_time_and_a_regime) {
    enter_scratch_folder();
    assert_run(shell("chebnash solve pursuit --at 0.75 --time 1"), 0, " 1.0000", "");
    assert_run(shell("chebnash solve patent-race --at 1 --regime second"), 0, " 4.0000", "");
    assert_run(
        shell(
            "chebnash solve tipping --at 1 --regime 2 --set model.regimes.tipped.constants.loss=1 "
            "--format json | jq '.points[0].value[0] < -15'"),
        0, "true", "");
    assert_run(shell("chebnash solve pursuit --at 1 --time 3"), 2, "", "give one from 0 to 2");
    assert_run(shell("chebnash solve pursuit --at 1 --time soon"), 2, "",
               "--time cannot be 'soon'");
    assert_run(shell("chebnash solve pursuit --time 1"), 2, "", "given with --at");
    assert_run(shell("chebnash solve pursuit --at 1 --time 1 --time 2"), 2, "", "given twice");
    assert_run(shell("chebnash solve cake --at 1 --time 1"), 2, "", "without an end");
    assert_run(shell("chebnash solve cake --at 1 --regime calm"), 2, "", "has no regimes");
    assert_run(shell("chebnash solve tipping --at 1 --regime tiped"), 2, "", "'tipped'");
}

TEST(json_has_no_steady_state_or_single_rule_where_there_is_none) {
    enter_scratch_folder();
    assert_run(
        shell("chebnash solve pursuit --at 1 --time 1 --format json | jq -c '[.rule, "
              ".steady_state, .end_time, .points[0].time, (.end_state.state[0] * 1e3 | round)]'"),
        0, "[null,null,2,1,200]", "");
    assert_run(shell("chebnash solve tipping --at 1 --regime 2 --format json | jq -c '[.rule, "
                     ".steady_state, .end_state, .regimes[0], .points[0].regime]'"),
               0, "[null,null,null,\"safe\",\"tipped\"]", "");
}

TEST(sweeps_and_checks_say_what_an_end_or_chance_changes) {
    enter_scratch_folder();
    assert_run(shell("chebnash sweep pursuit --vary end_time=1:2:2"), 0,
               "Table: Hound, at the end.", "");
    assert_run(shell("chebnash verify tipping"), 0, "std error", "");
}

RUN_TESTS(CASE(sweeps_and_checks_say_what_an_end_or_chance_changes),
          CASE(json_has_no_steady_state_or_single_rule_where_there_is_none),
          CASE(points_take_a_time_and_a_regime), CASE(solve_prints_text_csv_and_svg),
          CASE(json_has_the_promised_fields), CASE(exit_statuses),
          CASE(a_failed_write_is_never_a_success), CASE(limits_hold_under_a_memory_cap),
          CASE(names_stay_text), CASE(a_decimal_comma_locale_changes_nothing),
          CASE(every_kernel_set_gives_the_same_solution))
