/* What a release promised still holds. data/released/README.md describes the records. */
#include <glob.h>
#include <jansson.h>

#include "base/number.h"
#include "game/document.h"
#include "game/write.h"
#include "support/process.h"

#define RELEASE CHEBNASH_SOURCE "/tests/data/released/b179698"

static const double TOLERANCE = 1e-6;

static void assert_number_kept(double now, double then, double tolerance, const char *place) {
    if (!(fabs(now - then) <= tolerance * fmax(1, fabs(then))))
        fail_msg("%s was %.10g, and is %.10g", place, then, now);
}

static void assert_text_kept(const char *now, const char *then, double tolerance,
                             const char *place) {
    double old = 0, new = 0;
    Error error;
    if (number_parse(then, &old, &error) && number_parse(now, &new, &error))
        assert_number_kept(new, old, tolerance, place);
    else if (strcmp(now, then) != 0)
        fail_msg("%s was '%s', and is '%s'", place, then, now);
}

static const Node *child_named(const Node *map, const char *key) {
    EACH_CHILD(child, map) {
        if (strcmp(child->key->text, key) == 0)
            return child;
    }
    print_error("'%s' is lost\n", key);
    return NULL;
}

static void assert_tree_kept(const Node *now, const Node *then) {
    require(now && now->kind == then->kind);
    assert_text_kept(now->text, then->text, 0, then->origin);
    const Node *item = now->first;
    EACH_CHILD(child, then) {
        assert_tree_kept(child->key ? child_named(now, child->key->text) : item, child);
        item = item ? item->next : NULL;
    }
    assert_true(then->kind != NODE_LIST || now->count == then->count);
}

TEST(every_saved_file_opens_whole) {
    glob_t files;
    require(glob(RELEASE "/*.yaml", 0, NULL, &files) == 0);
    assert_int_equal(files.gl_pathc, 21);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        Document document = {0};
        Error error;
        const char *path = files.gl_pathv[i];
        char *saved = game_to_yaml(make_game(read_text(path), ""), &error);
        require(saved);
        const Node *then = document_parse(&document, read_text(path), path, true, &error);
        require(then);
        assert_tree_kept(document_parse(&document, saved, "saved", true, &error), then);
        pool_finish(&document.pool);
        free(saved);
    }
    globfree(&files);
}

/* How the answer was reached and how it is worded may change; the fields and their types may not.
 */
static bool may_change(const char *field, const char *arguments) {
    static const char *const always[] = {
        "iterations", "seconds",         "message",  "residual",       "off_grid_residual",
        "accuracy",   "estimated_error", "warnings", "verdict",        "degree_sensitivity",
        "damping",    "continuation",    "blocks",   "control_degree", "emission_max"};
    for (int i = 0; i < COUNT_OF(always); i++)
        if (strcmp(field, always[i]) == 0)
            return true;
    return strcmp(field, "method") == 0 && !strstr(arguments, "method=");
}

typedef struct {
    const char *arguments;
    double tolerance;
} Record;

static void assert_json_kept(const Record *record, json_t *now, json_t *then, const char *field,
                             bool type_only);

static void assert_fields_kept(const Record *record, json_t *now, json_t *then, bool type_only) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(then, key, value) {
        json_t *found = json_object_get(now, key);
        /* Which settings apply depends on the method, so the records that name one pin them. */
        if (strcmp(key, "settings") == 0 && may_change("method", record->arguments))
            assert_true(json_is_object(found));
        else
            assert_json_kept(record, found, value, key,
                             type_only || may_change(key, record->arguments));
    }
}

static void assert_json_kept(const Record *record, json_t *now, json_t *then, const char *field,
                             bool type_only) {
    char place[512];
    text_format(place, sizeof place, "%s: %s", record->arguments, field);
    const bool same_type = now && (json_typeof(now) == json_typeof(then) ||
                                   (json_is_boolean(now) && json_is_boolean(then) && type_only));
    if (!same_type)
        fail_msg("%s is missing or of another type", place);
    if (json_is_object(then)) {
        assert_fields_kept(record, now, then, type_only);
    } else if (json_is_array(then)) {
        if (strcmp(field, "warnings") != 0 && json_array_size(now) != json_array_size(then))
            fail_msg("%s has another length", place);
        for (size_t i = 0; i < json_array_size(then); i++)
            assert_json_kept(record, json_array_get(now, i), json_array_get(then, i), field,
                             type_only);
    } else if (!type_only && json_is_number(then)) {
        assert_number_kept(json_number_value(now), json_number_value(then), record->tolerance,
                           place);
    } else if (!type_only && json_is_string(then)) {
        assert_text_kept(json_string_value(now), json_string_value(then), 0, place);
    }
}

/* No recorded cell has a comma. New columns may follow the old. */
static void assert_csv_kept(const Record *record, const char *output, const json_t *rows) {
    char *lines = strdup(output), *rest = lines;
    int accuracy = -1;
    for (size_t r = 0; r < json_array_size(rows); r++) {
        char row[1024], *then = row, *now = strsep(&rest, "\n");
        text_format(row, sizeof row, "%s", json_string_value(json_array_get(rows, r)));
        for (int column = 0; then; column++) {
            const char *old = strsep(&then, ","), *new = strsep(&now, ",");
            require(old && new);
            if (column == accuracy)
                assert_int_equal(*new == '\0', *old == '\0');
            else
                assert_text_kept(new, old, record->tolerance, record->arguments);
            accuracy = r == 0 && strcmp(old, "accuracy") == 0 ? column : accuracy;
        }
    }
    free(lines);
}

static void replay(const char *path, size_t count) {
    json_t *records = json_load_file(path, 0, NULL);
    assert_int_equal(json_array_size(records), count);
    enter_scratch_folder();
    assert_run(shell("cp '%s'/*.yaml .", RELEASE), 0, "", "");
    for (size_t i = 0; i < count; i++) {
        Record record = {0};
        json_t *json = NULL, *csv = NULL;
        int status = 0;
        double own_error = 0;
        require(json_unpack(json_array_get(records, i), "{ss si s?F s?o s?o !}", "arguments",
                            &record.arguments, "status", &status, "estimated_error", &own_error,
                            "json", &json, "csv", &csv) == 0);
        record.tolerance = TOLERANCE + own_error;
        const Run *run = shell("chebnash --threads 1 %s", record.arguments);
        if (run->status != status)
            fail_msg("%s: the status was %d, and is %d: %s", record.arguments, status, run->status,
                     run->err);
        if (json) {
            json_t *now = json_loads(run->out, 0, NULL);
            assert_json_kept(&record, now, json, "the result", false);
            json_decref(now);
        }
        assert_csv_kept(&record, run->out, csv);
    }
    json_decref(records);
}

TEST(every_saved_file_solves_to_the_same_answer) {
    replay(RELEASE "/answers.json", 21);
}

TEST(commands_keep_their_fields_columns_and_statuses) {
    replay(RELEASE "/commands.json", 32);
}

TEST(the_example_built_against_the_old_header_runs) {
    enter_scratch_folder();
    assert_run(shell("'%s'", CHEBNASH_RELEASED_EXAMPLE), 0,
               "West 0.3656\nCentre 0.3848\nEast 0.3656\n", "");
}

TEST(the_library_has_every_function_of_the_old_header) {
    enter_scratch_folder();
    assert_run(shell("grep -o 'chebnash_[a-z_]*(' '%s/chebnash/chebnash.h' | tr -d '(' >promised;"
                     "nm -D --defined-only '%s' | grep -cwFf promised",
                     RELEASE, CHEBNASH_LIBRARY),
               0, "17\n", "");
}

RUN_TESTS(CASE(every_saved_file_opens_whole), CASE(every_saved_file_solves_to_the_same_answer),
          CASE(commands_keep_their_fields_columns_and_statuses),
          CASE(the_example_built_against_the_old_header_runs),
          CASE(the_library_has_every_function_of_the_old_header))
