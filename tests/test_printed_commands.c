/* Every command that the manual prints, the long experiments included. */
#include "support/process.h"

/* The scripts and the installation are left to .ci/run. */
TEST(every_command_runs_as_printed) {
    static const char *const pages[] = {"README.md", "docs/studies.md", "docs/performance.md",
                                        "man/chebnash.1"};
    for (int i = 0; i < COUNT_OF(pages); i++) {
        enter_scratch_folder();
        const Run *run = shell("sed -n '/^```sh/,/^```$/p; /^.Bd -literal/,/^.Ed/p' '%s/%s' | grep "
                               "-Ev '^(```|\\.|scripts/|meson |sudo )' >commands;"
                               "grep -q chebnash commands && sh -e commands",
                               CHEBNASH_SOURCE, pages[i]);
        assert_lacks(run->err, "chebnash: ");
        assert_int_equal(run->status, 0);
    }
}

TEST(the_examples_of_the_experiments_run) {
    enter_scratch_folder();
    assert_run(shell("chebnash help experiment | grep '^    chebnash' | sh -e && ls"), 0,
               "blocks.svg", "");
}

RUN_TESTS(CASE(every_command_runs_as_printed), CASE(the_examples_of_the_experiments_run))
