/* The released JSON fields and CSV columns of `experiment`. A real one takes too long for the quick
 * suite, so these are of two made-up runs, with a different number in every field. */
#include "base/file.h"
#include "experiment/present.h"
#include "support/games.h"

static const Experiment *two_runs(void) {
    static Experiment experiment = {.kind = EXPERIMENT_NODES, .count = 2, .threads = 5};
    experiment.run[0] = (Run){.method = METHOD_VALUE_ITERATION,
                              .players = 3,
                              .degree = 7,
                              .blocks = 4,
                              .step = 0.01,
                              .tolerance = 0.001,
                              .converged = true,
                              .iterations = 90,
                              .nodes = 512,
                              .seconds = 2,
                              .error = 0.125,
                              .max_error = NAN};
    experiment.run[1] = experiment.run[0];
    experiment.run[1].method = METHOD_SPLINE;
    experiment.run[1].seconds = 16;
    return &experiment;
}

static void assert_has_fields(json_t *object, const char *fields) {
    json_t *promised = json_loads(fields, 0, NULL), *value = NULL;
    const char *key = NULL;
    require(promised);
    json_object_foreach(promised, key, value) {
        if (!json_equal(json_object_get(object, key), value))
            fail_msg("%s is missing or has changed", key);
    }
    json_decref(promised);
}

TEST(json_fields_are_kept) {
    json_t *root = experiment_json(two_runs());
    assert_has_fields(root, "{\"version\": 1, \"experiment\": \"nodes\", \"threads\": 5}");
    assert_has_fields(
        json_array_get(json_object_get(root, "runs"), 0),
        "{\"method\": \"value-iteration\", \"converged\": true, \"on_envelope\": false, "
        "\"players\": 3.0, \"reaction\": 0.0, \"degree\": 7.0, \"nodes\": 512.0, \"blocks\": 4.0, "
        "\"step\": 0.01, \"tolerance\": 0.001, \"iterations\": 90.0, \"seconds\": 2.0, \"error\": "
        "0.125, \"max_error\": null}");
    assert_has_fields(json_array_get(json_object_get(root, "spline_over_chebyshev"), 0),
                      "{\"players\": 3, \"measured\": 8.0, \"paper\": 146.0}");
    json_decref(root);
}

TEST(csv_columns_are_kept) {
    static const char columns[] = "method,converged,on_envelope,players,reaction,degree,nodes,"
                                  "blocks,step,tolerance,iterations,seconds,error,max_error";
    Buffer buffer;
    Error error;
    require(buffer_init(&buffer, &error));
    experiment_csv(buffer.stream, two_runs());
    require(buffer_flush(&buffer, &error));
    assert_int_equal(strncmp(buffer.data, columns, strlen(columns)), 0);
    assert_contains(buffer.data, "\nvalue-iteration,1,0,3,0,7,512,4,0.01,0.001,90,2,0.125,");
    buffer_finish(&buffer);
}

RUN_TESTS(CASE(json_fields_are_kept), CASE(csv_columns_are_kept))
