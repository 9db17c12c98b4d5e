/* Sizes that every layer agrees on. chebnash(5) lists them for users. */
#pragma once

enum {
    MAX_DIMS = 64,       /* players, regions, states or controls */
    MAX_GRID_STATES = 6, /* of a model of formulas that is solved on a grid */
    MAX_GRID_CONTROLS = 24,
    MAX_DEGREE = 64,
    MAX_LEVEL = 6,
    MAX_LATTICE_DIMS = 3,
    MAX_REGIMES = 8,
    MAX_SHOCKS = 4,
    MAX_SHOCK_VALUES = 16, /* of a discrete one */
    MAX_THREADS = 256,
    LANES = 32, /* points in a batch */
    NAME_SIZE = 128,
};

typedef char Name[NAME_SIZE];

/* One quantity at each point of a batch. */
typedef double Lanes[LANES];

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define PRINTF_LIKE(pattern, first) __attribute__((format(printf, pattern, first)))

static inline int min_int(int a, int b) {
    return a < b ? a : b;
}

static inline int max_int(int a, int b) {
    return a > b ? a : b;
}

static inline int clamp_int(int value, int low, int high) {
    return max_int(low, min_int(value, high));
}

/* Unlike fmin and fmax, these two keep a NaN visible. */
static inline double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

static inline double worse(double worst, double value) {
    return value > worst || value != value ? value : worst;
}
