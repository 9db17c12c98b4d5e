/* The Pareto frontier as a figure. */
#pragma once

#include "analysis/frontier.h"
#include "report/text.h"

/* With each concept's point. The frontier must have some points. */
void figure_frontier(Figure *figure, const Comparison *comparison, const Frontier *frontier);
/* Nothing, where there is none. */
void text_frontier(Page *page, const Comparison *comparison, const Frontier *frontier);
