/* Each command's page of help, and its examples. */
#include "support/process.h"

#define COMMANDS "$(chebnash help | awk '/^  chebnash [a-z]/ { print $2 }')"

TEST(every_command_has_one_page_with_examples) {
    enter_scratch_folder();
    assert_run(shell("set -e; chebnash help >all; chebnash --help | cmp - all; for c in " COMMANDS
                     "; do "
                     "chebnash help $c >page; chebnash $c --help | cmp - page; "
                     "grep -q \"^    chebnash $c\" page; awk 'length > 80 { exit 1 }' page; done; "
                     "echo done"),
               0, "done", "");
    assert_contains(shell("chebnash help sweep")->out, "--vary KEY");
    assert_lacks(shell("chebnash help solve")->out, "--vary");
    assert_run(shell("chebnash help slove"), 2, "", "did you mean 'solve'?");
    assert_run(shell("chebnash keys -o"), 2, "", "--output takes FILE");
}

/* The experiments are left to the slow suite. */
TEST(the_quick_examples_run_as_printed) {
    enter_scratch_folder();
    const Run *run =
        shell("for c in " COMMANDS "; do chebnash help $c; done | grep '^    chebnash' | "
              "grep -v experiment >examples; sh -e examples >out && ls");
    assert_run(run, 0, "handout.tex", "");
    assert_lacks(run->err, "chebnash: ");
}

RUN_TESTS(CASE(every_command_has_one_page_with_examples), CASE(the_quick_examples_run_as_printed))
