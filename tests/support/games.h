/* What most tests need: games from text, solutions that must converge, and close comparisons. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "game/load.h"
#include "solve/solve.h"

/* cmocka's failures do not return, which the analyser cannot see. */
#define require(condition)                                                                         \
    ((condition) ? (void)0 : (_assert_true(0, #condition, __FILE__, __LINE__), abort()))
#define assert_close(actual, expected, tolerance)                                                  \
    check_close(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, true, __FILE__, __LINE__)
#define assert_lacks(text, part) check_contains(text, part, false, __FILE__, __LINE__)
#define TEST(name) static void name(__attribute__((unused)) void **state)
#define RUN_TESTS(...)                                                                             \
    int main(void) {                                                                               \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }
#define CASE cmocka_unit_test

void check_close(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line);
void check_contains(const char *text, const char *part, bool wanted, const char *file, int line);

/* `source` is YAML if it has a colon, else a preset's name. `sets` are overrides, apart by spaces.
 * The game lives in a ring of a few, so a test need not free it. */
Game *try_game(const char *source, const char *sets, Error *error);
Game *make_game(const char *source, const char *sets);
/* A chain of regions, or a ring. */
Game *make_chain(int regions, bool ring, const char *sets);

/* With one point asked about, unless `at` is NULL. Also kept in a ring. */
Solution *attempt_solve(const Game *game, const double *at, int threads);
Solution *solve_at(const Game *game, const double *at);
Solution *solve(const char *source, const char *sets);
/* The largest difference in steady states, and in the first point's controls and values. */
double solution_distance(const Solution *a, const Solution *b);

/* The same numbers on every machine. */
double random_between(uint64_t *seed, double low, double high);
/* 2 to 4 players in the ranges of docs/method.md, starting from 0 to 3 times the steady state. */
Game *random_game(uint64_t seed);
