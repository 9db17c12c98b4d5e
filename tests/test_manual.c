/* The README, docs/ and man/ against the program. */
#include "game/read.h"
#include "support/driver.h"
#include "support/process.h"

#define SOURCE(path) CHEBNASH_SOURCE "/" path

static char page[OUTPUT_SIZE];

/* A man page as plain text, with emphasis removed. */
static void render(const char *path) {
    text_format(page, sizeof page, "%s",
                shell("mandoc -Tascii '%s' | sed 's/.\\x08//g'", path)->out);
}

static void assert_each_line_documented(const char *command) {
    char *lines = strdup(shell("%s", command)->out), *rest = NULL;
    assert_true(strlen(lines) > 20);
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        assert_contains(page, line);
    free(lines);
}

TEST(man_pages_are_clean) {
    enter_scratch_folder();
    assert_string_equal(
        shell("mandoc -Tlint '%s' '%s' 2>&1", SOURCE("man/chebnash.1"), SOURCE("man/chebnash.5"))
            ->out,
        "");
}

TEST(every_setting_is_documented) {
    char entry[64];
    text_format(page, sizeof page, "%s", read_text(SOURCE("man/chebnash.5")));
    for (int id = 0; id < SETTING_COUNT; id++) {
        text_format(entry, sizeof entry, ".It Ic %s", SETTINGS[id].key);
        assert_contains(page, entry);
        assert_contains(page, SETTINGS[id].symbol ? SETTINGS[id].symbol : "");
        for (int i = 0; SETTINGS[id].choices && SETTINGS[id].choices[i]; i++)
            assert_contains(page, SETTINGS[id].choices[i]);
    }
    for (int key = 0; key < KEY_COUNT; key++)
        assert_contains(page, TOP_KEYS[key]);
}

TEST(every_key_option_and_json_field_is_documented) {
    enter_scratch_folder();
    render(SOURCE("man/chebnash.1"));
    for (int i = 0; i < ACTION_COUNT; i++) {
        char entry[32];
        text_format(entry, sizeof entry, "\n     %s  ", ACTIONS[i].label ? ACTIONS[i].label : "q");
        assert_contains(page, entry);
    }
    assert_each_line_documented(
        "chebnash --help | awk '/^  --/ { print $1 } /^  chebnash [a-z]/ { print $2 }'");
    assert_each_line_documented("{ chebnash verify paper-2 --set step=0.1 --at 0,0 --format json; "
                                "chebnash compare commons --format json | jq .cooperative;"
                                "chebnash coalitions commons --format json;"
                                "chebnash sweep commons --vary decay=1:2:2 --format json; } | jq "
                                "-r '.. | objects | keys[]'");
}

/* The first that follows a heading. */
static const Run *solve_example(const char *heading) {
    return shell("sed '1,/^.Sh %s/d' '%s' | sed '1,/^.Bd/d; /^.Ed/,$d' | chebnash solve -", heading,
                 SOURCE("man/chebnash.5"));
}

TEST(the_examples_of_the_file_format_solve) {
    enter_scratch_folder();
    assert_int_equal(solve_example("DESCRIPTION")->status, 0);
    assert_contains(solve_example("FORMULAS")->out, "4.8875");
    assert_contains(solve_example("FORMULAS")->out, "2.5562");
    assert_int_equal(solve_example("DEADLINES")->status, 0);
}

TEST(the_readme_shows_the_real_screen) {
    char *rest = NULL;
    driver_open(NULL);
    text_format(page, sizeof page, "%s", driver_press("s"));
    const char *readme = read_text(SOURCE("README.md"));
    /* Timings and last digits of residuals vary; everything to the right of them must not. */
    for (char *line = strtok_r(strchr(page, '\n'), "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest))
        assert_contains(readme, strstr(line, "e-") || strstr(line, "iteration ") ? strchr(line, '|')
                                                                                 : line);
}

static void press_named(const char *name) {
    static const char *const names[][2] = {{"Up", UP},      {"Down", DOWN},  {"Right", RIGHT},
                                           {"Enter", "\n"}, {"Esc", ESCAPE}, {"Tab", "\t"},
                                           {"Space", " "}};
    for (int i = 0; i < COUNT_OF(names); i++)
        name = strcmp(name, names[i][0]) == 0 ? names[i][1] : name;
    driver_press(name);
}

/* Presses the keys of each row of the lesson, and looks on screen for its figures of four decimals.
 */
TEST(the_lesson_can_be_followed_key_by_key) {
    char *rest = NULL;
    int figures = 0;
    text_format(page, sizeof page, "%s", read_text(SOURCE("docs/teaching.md")));
    App *app = driver_open("commons");
    for (char *line = strtok_r(page, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *seen = line[0] == '|' ? strchr(line + 1, '|') : NULL, *keys = NULL;
        if (!seen || line[1] == '-' || line[2] == 'P')
            continue;
        *seen++ = '\0';
        for (const char *key = strtok_r(line, "| `", &keys); key;
             key = strtok_r(NULL, "| `", &keys))
            press_named(key);
        while (app->playing)
            explore_tick(app);
        for (const char *dot = strchr(seen, '.'); dot; dot = strchr(dot + 1, '.')) {
            char figure[8];
            text_format(figure, sizeof figure, "%.6s", dot - 1);
            figures += strspn(dot + 1, "0123456789") == 4;
            assert_contains(driver_screen(80, 24),
                            strspn(dot + 1, "0123456789") == 4 ? figure : "");
        }
    }
    assert_true(figures > 12);
}

TEST(the_answers_to_the_exercises_are_right) {
    static const char *const games[][2] = {{"commons", "damage=2"},
                                           {"commitment", ""},
                                           {"commitment", "concept=open-loop"},
                                           {"crowd", ""},
                                           {"crowd", "concept=cooperative"},
                                           {"impatience", ""}};
    const char *answers = strstr(read_text(SOURCE("docs/teaching.md")), "## Answers");
    for (int i = 0; i < COUNT_OF(games); i++)
        assert_contains(answers,
                        number_tabular(solve(games[i][0], games[i][1])->steady_state[0]).text);
    for (int i = 0; i < 4; i++)
        assert_contains(
            answers,
            number_tabular(solve("treaty", i < 2 ? "" : "concept=cooperative")->welfare[i % 2])
                .text);
    const double peak = solve("commons", "")->steady_state[0];
    assert_true(peak > solve("commons", "decay=0.4")->steady_state[0] &&
                peak > solve("commons", "decay=0.65")->steady_state[0]);
}

RUN_TESTS(CASE(man_pages_are_clean), CASE(every_setting_is_documented),
          CASE(every_key_option_and_json_field_is_documented),
          CASE(the_examples_of_the_file_format_solve), CASE(the_readme_shows_the_real_screen),
          CASE(the_lesson_can_be_followed_key_by_key), CASE(the_answers_to_the_exercises_are_right))
