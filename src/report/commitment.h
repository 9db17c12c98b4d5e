/* What is particular to open-loop play: rival equilibria, and a leader's wish to start afresh. */
#pragma once

#include <jansson.h>

#include "chart/table.h"
#include "solve/solution.h"

/* Each is "" where there is nothing to say. */
void describe_courses(const Solution *solution, char *out, size_t size);
/* At the measured time nearest to `time`; or, for NaN, where the gain is greatest. */
void describe_restart(const Solution *solution, double time, char *out, size_t size);

/* These leave the table empty where there is nothing to show. */
void table_courses(Table *table, const Solution *solution);
void table_restarts(Table *table, const Solution *solution);

/* The fields "open_loop_paths", "open_loop_choice" and "time_inconsistency". */
json_t *json_commitment(const Solution *solution);
