/* From a game to a solution: picks the method, runs it, and checks what comes out. */
#pragma once

#include "solve/solution.h"

typedef struct {
    const double *points; /* states asked about, [i * states + k] */
    int point_count;
    const Solution *warm; /* optional: a solution of a similar game */
    bool skip_path;
    double time; /* when the points are meant, in a game with an end */
    int regime;  /* and in which regime */
    bool quick;  /* unless `solver.digits` is given, stop at the first usable answer */
} Request;

/* NULL if the input is bad or memory runs out. Any other failure is the solution's outcome. */
Solution *solve_game(const Game *game, const Request *request, const Monitor *monitor,
                     Error *error);
