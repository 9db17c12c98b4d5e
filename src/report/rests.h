/* Several steady states, and the thresholds between them, as words, tables and marks on charts. */
#pragma once

#include "chart/table.h"
#include "report/figures.h"

/* "Steady states: x = 0.45 (stable, reached), 1.44 (stable). Threshold: x = 0.82, where ..." */
void describe_rests(const Solution *solution, char *out, size_t size);
void table_rests(Table *table, const Solution *solution);

/* As in a legend or a heading: "stable", "unstable" or "threshold". */
const char *branch_name(BranchKind kind);
/* An empty series of points, with the mark and colour of that kind. */
Series *chart_add_branch(Chart *chart, BranchKind kind, const char *name);
/* What a sweep found besides the steady states that its paths reach, for one state or control. */
void chart_add_branches(Chart *chart, Figure *figure, const Sweep *sweep, Quantity quantity,
                        int member);
