/* Coalitions as tables, charts and a page of text. */
#pragma once

#include "coalition/words.h"
#include "report/text.h"

/* A row for each player, with the columns that fit in `width`. `selected` is a player, or -1. */
void table_shares(Table *table, const Coalitions *all, int width, int selected);
/* What its headings mean. */
extern const char SHARES_KEY[];
/* So many of the ranked coalitions from `first`, marking the one at `selected`. */
void table_coalitions(Table *table, const Coalitions *all, int width, int first, int count,
                      int selected);
/* Total welfare, and the most that a member gains by leaving, against the number of members. */
void figure_coalitions(Figure *figure, const Coalitions *all);
void text_coalitions(Page *page, const Coalitions *all);
