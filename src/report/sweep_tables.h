/* A sweep of one number or two as tables and sentences. */
#pragma once

#include "report/sweep_figures.h"
#include "report/tables.h"

/* At most so many of the first number's values across, and of the second's down. */
void table_sweep_pair(Table *table, const Sweep *sweep, Quantity quantity, int focus, int columns,
                      int rows);
/* Of two numbers: table_sweep's heading, and if `filled` the four corners and the middle. */
void table_sweep_corners(Table *table, const Sweep *sweep, int focus, bool filled);
/* Adds the pinned solution's figures to that table or table_sweep's, if it has any. */
void table_add_pinned(Table *table, const Sweep *sweep, const Solution *pinned, int focus);
/* How many points there are, and how good; unless `focus` is -1, whose figures a table gives. */
void describe_swept(const Sweep *sweep, int focus, char *out, size_t size);
