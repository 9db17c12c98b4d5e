/* How a path went where its rules do not hold. */
#pragma once

typedef enum {
    STRAY_NONE,
    STRAY_BOX,       /* `culprit` is a state */
    STRAY_WALL,      /* chance pressed that state against a wall that the rules do not feel */
    STRAY_BOUND,     /* the control `culprit` was cut off at a bound that the rules do not feel */
    STRAY_UNDEFINED, /* no controls could be found */
} StrayKind;

typedef struct {
    StrayKind kind;
    int culprit;
    double share; /* in a summary: of all paths */
} Stray;
