/* Rules, values and motion over a slice of the box. */
#pragma once

#include "report/figures.h"

typedef enum {
    PORTRAIT_RULE_MAP,
    PORTRAIT_VALUE_MAP,
    PORTRAIT_RULE_LINE,
    PORTRAIT_VALUE_LINE,
    PORTRAIT_PHASE,
    PORTRAIT_COUNT
} PortraitKind;

/* A rule, a value or the motion over one or two states, the others at their steady or mean values
 * or, with an end, on the path. */
typedef struct {
    PortraitKind kind;
    int across, up; /* states */
    int focus;
    double time; /* in a game with an end */
    int regime;
} Portrait;

/* NULL, or why this solution has no such portrait. */
const char *portrait_obstacle(const Solution *solution, PortraitKind kind);
void figure_portrait(Figure *figure, const Solution *solution, Portrait portrait);
