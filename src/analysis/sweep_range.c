#include "analysis/sweep_range.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

double sweep_value(const SweepRange *range, int index) {
    if (range->listed)
        return range->list[index];
    if (index == 0 || index == range->count - 1)
        return index ? range->to : range->from;
    const double value = range->from + (range->to - range->from) * index / (range->count - 1);
    if (range->target.kind == TARGET_SETTING && SETTINGS[range->target.setting].whole)
        return round(value);
    return fabs(value) < 1e-14 * fabs(range->to - range->from) ? 0 : number_round(value, 14);
}

/* A range is a mistake, rather than a study with failures, if neither end, nor any listed value,
 * can be set. */
static bool check_ends(const Game *game, const SweepRange *range, Error *error) {
    Game *trial = game_clone(game);
    if (!trial)
        return fail_memory(error);
    bool valid = target_set(trial, range->target, range->from, error) ||
                 target_set(trial, range->target, range->to, error);
    for (int i = 0; range->listed && !valid && i < range->count; i++)
        valid = target_set(trial, range->target, range->list[i], error);
    free(trial);
    return valid;
}

static bool parse_list(const char *text, SweepRange *range, Error *error) {
    *range = (SweepRange){range->target, INFINITY, -INFINITY, .listed = true};
    for (bool more = true; more; range->count++) {
        const size_t length = strcspn(text, ",");
        char part[64];
        if (range->count == MAX_LISTED_VALUES)
            return FAIL_INPUT(error, "a list holds at most %d values; for more, give FROM:TO:COUNT",
                              MAX_LISTED_VALUES);
        text_format(part, sizeof part, "%.*s", (int)length, text);
        if (!part[strspn(part, " ")])
            return FAIL_INPUT(error, "value %d of the list is missing; give numbers, as in 0.5,1,2",
                              range->count + 1);
        if (!number_parse(part, &range->list[range->count], error))
            return false;
        range->from = fmin(range->from, range->list[range->count]);
        range->to = fmax(range->to, range->list[range->count]);
        more = text[length] == ',';
        text += length + more;
    }
    return true;
}

bool sweep_values_parse(const Game *game, const char *text, SweepRange *range, Error *error) {
    if (strchr(text, ',') && !strchr(text, ':'))
        return parse_list(text, range, error) && check_ends(game, range, error);
    double numbers[3];
    for (int i = 0; i < 3; i++) {
        const size_t length = strcspn(text, ":");
        char part[64];
        if ((text[length] == ':') != (i < 2))
            return FAIL_INPUT(
                error, "the range needs FROM:TO:COUNT, as in 0.5:2:20, or a list, as in 0.5,1,2");
        text_format(part, sizeof part, "%.*s", (int)length, text);
        if (!number_parse(part, &numbers[i], error))
            return false;
        text += length + (i < 2);
    }
    if (numbers[2] < 1 || numbers[2] > MAX_SWEEP_VALUES || numbers[2] != floor(numbers[2]))
        return FAIL_INPUT(error, "the count cannot be %s; give a whole number from 1 to %d",
                          number_fit(numbers[2], 9).text, MAX_SWEEP_VALUES);
    *range = (SweepRange){range->target, numbers[0], numbers[1], (int)numbers[2]};
    return check_ends(game, range, error);
}

bool sweep_range_parse(const Game *game, const char *text, SweepRange *range, Error *error) {
    const char *equals = strchr(text, '=');
    char key[KEY_SIZE];
    if (!equals)
        return FAIL_INPUT(error, "needs KEY=FROM:TO:COUNT, as in parameters.decay=0.2:1:20");
    text_format(key, sizeof key, "%.*s", (int)(equals - text), text);
    return target_parse(game, key, &range->target, error) &&
           sweep_values_parse(game, equals + 1, range, error);
}

bool sweep_targets_same(Target a, Target b) {
    if (a.kind != b.kind)
        return false;
    if (a.kind == TARGET_SETTING)
        return a.setting == b.setting && a.index == b.index;
    if (a.kind != TARGET_BORDER && a.kind != TARGET_WIND)
        return a.index == b.index && a.regime == b.regime;
    return (a.index == b.index && (a.index == ALL || a.other == b.other)) ||
           (a.kind == TARGET_BORDER && a.index != ALL && b.index != ALL && a.index == b.other &&
            a.other == b.index);
}

bool sweep_ranges_check(const SweepRange *range, const SweepRange *range_2, Error *error) {
    if (sweep_targets_same(range->target, range_2->target))
        return FAIL_INPUT(error, "this number is varied already; choose another for the second");
    return (double)range->count * range_2->count <= MAX_SWEEP_VALUES ||
           FAIL_INPUT(error, "%d by %d values are more than %d points; lower a count", range->count,
                      range_2->count, MAX_SWEEP_VALUES);
}
