/* What the families share in drawing a game and writing it down. */
#pragma once

#include "support/families.h"

/* Of the first state. Any of these may be infinite. */
typedef struct {
    double least, most; /* between which the game is defined at all times */
    double edge;        /* that no path can cross, so that a wall there changes nothing */
} Domain;

typedef struct {
    KnownGame *game;
    uint64_t seed;
    bool huddled; /* the points are to be close to the first, to fit in a narrow box */
    Domain domain;
} Draw;

typedef struct {
    const char *name;
    void (*make)(Draw *d);
} Family;

extern const Family PLAIN_FAMILIES[FAMILIES];

/* Uniform in its logarithm, and of three digits, as someone would type. */
double draw(Draw *d, double low, double high);
bool draw_chance(Draw *d, double probability);
/* Places state k of each point in that box. */
void draw_points(Draw *d, int k, double low, double high);

void add_player(Draw *d, const char *controls, const char *payoff);
/* The sum of the controls c1, c2 and so on. */
const char *total(int players);
