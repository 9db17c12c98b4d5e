/* Row-major arrays on a tensor grid: the last axis varies fastest. */
#pragma once

#include "approx/kernels.h"
#include "approx/space.h"

/* A linear map along one axis. */
typedef struct {
    int rows, columns;
    double *matrix, *transposed;
    Mirror mirror;
    double *halves; /* see Kernels.mirrored_each */
} AxisMap;

/* Allocates the map; fill `matrix`, then call axis_map_complete. */
bool axis_map_init(AxisMap *map, int rows, int columns, Pool *pool);
void axis_map_complete(AxisMap *map, double scale);
/* Declares the symmetry of a complete, square map, which makes it cheaper to apply. */
void axis_map_mirror(AxisMap *map, Mirror mirror, Pool *pool);

size_t grid_product(const int *size, int from, int to);

/* `in` has shape outer x columns x inner, and `out` outer x rows x inner. */
void grid_apply(const AxisMap *map, size_t outer, size_t inner, const double *in, double *out);
/* Applies maps[k] along each axis k. `scratch` is as large as `out`, which is no smaller than `in`.
 */
void grid_apply_all(int dims, const AxisMap *maps, const double *in, double *out, double *scratch);

/* Copies an outer x n x inner array with its middle axis moved to the front or to the back. */
void grid_move_axis(size_t outer, size_t n, size_t inner, bool to_front, const double *in,
                    double *out);

/* Fills space->node from the positions in [-1, 1] along each axis. */
void grid_place_nodes(Space *space, double (*position)(int size, int index));
