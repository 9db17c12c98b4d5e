/* The experiments' results, apart from their timings. */
#include "support/process.h"

static void assert_holds(const char *file, const char *claim) {
    const Run *run = shell("jq '%s' %s", claim, file);
    assert_string_equal(run->out, "true\n");
}

TEST(the_error_experiment_measures_known_errors) {
    enter_scratch_folder();
    assert_int_equal(shell("chebnash experiment error --format json --output e.json")->status, 0);
    assert_holds("e.json", "[.runs[] | select(.on_envelope) | .method] | unique | length == 3");
    /* Converged, the error is that of the step: the reference rules for steps 0.01 and 0 differ by
     * 6.4e-4 at the origin, and by up to twice that on the box. */
    assert_holds("e.json", "[.runs[] | select(.reaction == 0 and .step == 0.01 and .tolerance == "
                           "1e-6) | .max_error] | "
                           "length == 9 and min > 6.4e-4 and max < 1.5e-3");
    assert_holds("e.json",
                 "[.runs[] | select(.reaction > 0 and .degree == 8) | {(.method): .error}] | add | "
                 ".\"value-iteration\" < .spline / 1000");
}

TEST(the_timing_experiments_do_the_same_work_throughout) {
    enter_scratch_folder();
    assert_int_equal(shell("chebnash experiment blocks --format json --output b.json")->status, 0);
    assert_holds("b.json", "(.runs | map(.iterations) | unique | length == 1) and (.runs | "
                           "map(.blocks) | max == 512)");
    assert_string_equal(shell("chebnash experiment nodes --format csv | cut -d, -f2,7 | sort -u "
                              "-t, -k2n | tr '\\n' ' '")
                            ->out,
                        "converged,nodes 1,64 1,216 1,256 1,512 1,1296 1,4096 ");
}

RUN_TESTS(CASE(the_error_experiment_measures_known_errors),
          CASE(the_timing_experiments_do_the_same_work_throughout))
