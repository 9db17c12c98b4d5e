/* The charts that --panel names. */
#pragma once

#include "report/portrait.h"

/* Leaves only the chart of that name or number. If there is none, the error lists the figure's own
 * and then `others`, which may be NULL. */
bool panel_keep(Figure *figure, const char *name, const char *others, Error *error);

/* Whether it names a picture of the rules, as "rule" and "value.East" do. NULL does not. */
bool panel_is_portrait(const char *name);
/* The names of those that the solution has, with commas. */
void panel_list_portraits(const Solution *solution, char *out, size_t size);
bool panel_draw_portrait(Figure *figure, const Solution *solution, const char *name, Error *error);
