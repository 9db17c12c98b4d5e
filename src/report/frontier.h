/* The Pareto frontier as a figure. */
#pragma once

#include "analysis/frontier.h"
#include "chart/figure.h"

/* With each concept's point. The frontier must have some points. */
void figure_frontier(Figure *figure, const Comparison *comparison, const Frontier *frontier);
