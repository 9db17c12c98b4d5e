/* The syllabus and the lesson on tipping, against the program. */
#include "game/presets.h"
#include "support/driver.h"
#include "support/process.h"

TEST(the_syllabus_has_every_preset) {
    const char *page = read_text(CHEBNASH_SOURCE "/docs/syllabus.md");
    for (int i = 0; i < PRESET_COUNT; i++) {
        char name[64];
        text_format(name, sizeof name, "`%s`", PRESETS[i].name);
        assert_contains(page, name);
    }
}

static bool is_among(const char *figure, const char *numbers) {
    char *end = NULL;
    const double half_unit = 0.5 * pow(10, -(double)strspn(figure + 2, "0123456789"));
    for (; *numbers; numbers = end + 1)
        if (fabs(strtod(numbers, &end) - strtod(figure, NULL)) <= half_unit)
            return true;
    return false;
}

/* Each row's figures are steady states, thresholds, means, welfare, or controls at the start. */
TEST(the_figures_of_the_lesson_are_right) {
    char *page = strdup(read_text(CHEBNASH_SOURCE "/docs/tipping.md")), *rest = NULL;
    int figures = 0;
    enter_scratch_folder();
    for (char *line = strtok_r(page, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char arguments[256];
        if (sscanf(line, "| `chebnash %255[^`]`", arguments) != 1)
            continue;
        const char *numbers =
            shell("chebnash solve %s %s --format json | jq '[.steady_state, .thresholds, .welfare, "
                  ".distribution.control_mean, .points[].control] | .. | numbers'",
                  arguments, strstr(arguments, "tipping") ? "--at 0.5" : "")
                ->out;
        for (const char *dot = strchr(strstr(line, "` |"), '.'); dot; dot = strchr(dot + 1, '.')) {
            const bool figure = strspn(dot + 1, "0123456789") > 2;
            figures += figure;
            assert_true(!figure || is_among(dot - 1, numbers));
        }
    }
    free(page);
    assert_true(figures > 14);
}

TEST(presets_are_listed_by_topic) {
    enter_scratch_folder();
    assert_contains(shell("chebnash presets | grep '^cake '")->out, "Resources");
    driver_open("cake");
    assert_contains(driver_press("o"), "\n Resources");
}

RUN_TESTS(CASE(the_syllabus_has_every_preset), CASE(the_figures_of_the_lesson_are_right),
          CASE(presets_are_listed_by_topic))
