/* Tab in a real Bash, which alone knows how it splits a line into words. */
#include "support/process.h"

/* Ctrl-T prints the line as it stands, and clears it. */
static Pty *start_bash(const char *path) {
    char text[4096];
    enter_scratch_folder();
    text_format(text, sizeof text,
                "mkdir 'my bin' bin; ln -s '%s' bin; ln -s '%s' 'my bin'; touch result.csv\n"
                "PATH=%s PS1='ready ' HISTFILE=\n. '%s/completion/chebnash'\n"
                "bind -x '\"\\C-t\": echo \"<$READLINE_LINE>\"; READLINE_LINE='\n",
                CHEBNASH_PROGRAM, CHEBNASH_PROGRAM, path, CHEBNASH_SOURCE);
    write_text("rc", text);
    Pty *pty = pty_start("exec bash --rcfile rc -i", true);
    pty_await(pty, "ready ");
    return pty;
}

static void assert_completes(const char *path, const char *const (*cases)[2], int count) {
    Pty *pty = start_bash(path);
    for (int i = 0; i < count; i++) {
        char text[256];
        text_format(text, sizeof text, "%s\t\024", cases[i][0]);
        pty_send(pty, text);
        text_format(text, sizeof text, "<%s%s>", cases[i][0], cases[i][1]);
        pty_await(pty, text);
    }
    pty_send(pty, "exit 0\n");
    assert_int_equal(pty_wait(pty), 0);
}

TEST(commands_presets_options_and_keys_complete) {
    static const char *const cases[][2] = {{"chebnash ver", "ify "},
                                           {"chebnash solve fish-", "war "},
                                           {"chebnash solve --thr", "eads "},
                                           {"chebnash --set solver.deg", "ree="},
                                           {"chebnash --set tol", "erance="},
                                           {"chebnash --set=dec", "ay="},
                                           {"chebnash --vary ste", "p="},
                                           {"chebnash --set decay=fish", ""},
                                           {"chebnash solve --digits 7", " "},
                                           {"chebnash --format=j", "son "},
                                           {"chebnash equations cake --format l", "atex "},
                                           {"chebnash help equ", "ations "},
                                           {"chebnash solve -o res", "ult.csv "},
                                           {"chebnash solve tipping --regime ti", "pped "},
                                           {"chebnash solve --tim", "e "},
                                           {"chebnash solve cake --table r", "ules "},
                                           {"chebnash compare cake --panel f", "rontier "},
                                           {"chebnash solve cake --panel=ph", "ase "},
                                           {"chebnash solve --size 3", "40x240 "},
                                           {"chebnash --style b", "raille "},
                                           {"chebnash --output=res", "ult.csv "}};
    assert_completes("$PATH", cases, COUNT_OF(cases));
}

TEST(an_option_with_only_its_equals_sign_lists_its_values) {
    Pty *pty = start_bash("$PATH");
    pty_send(pty, "chebnash solve --format=\t\t");
    pty_await(pty, "csv   json  svg   text");
    pty_send(pty, "\025exit 0\n");
    assert_int_equal(pty_wait(pty), 0);
}

TEST(the_program_need_not_be_on_the_path) {
    static const char *const cases[][2] = {{"bin/chebnash ver", "ify "},
                                           {"~/bin/chebnash solve fish-", "war "},
                                           {"$HOME/bin/chebnash --thr", "eads "},
                                           {"./my\\ bin/chebnash --set tol", "erance="}};
    assert_completes("$(dirname \"$(command -v awk)\")", cases, COUNT_OF(cases));
}

RUN_TESTS(CASE(commands_presets_options_and_keys_complete),
          CASE(an_option_with_only_its_equals_sign_lists_its_values),
          CASE(the_program_need_not_be_on_the_path))
