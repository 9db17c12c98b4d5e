#include "approx/grid.h"

#include "approx/kernels.h"

bool axis_map_init(AxisMap *map, int rows, int columns, Pool *pool) {
    const size_t entries = (size_t)rows * (size_t)columns;
    *map = (AxisMap){rows, columns, pool_doubles(pool, entries), pool_doubles(pool, entries)};
    return !pool->failed;
}

void axis_map_complete(AxisMap *map, double scale) {
    for (int i = 0; i < map->rows; i++)
        for (int j = 0; j < map->columns; j++)
            map->transposed[j * map->rows + i] = map->matrix[i * map->columns + j] *= scale;
}

void axis_map_mirror(AxisMap *map, Mirror mirror, Pool *pool) {
    const int n = map->rows, half = (n + 1) / 2;
    if (n < SHORTEST_UNROLLED || n > LONGEST_UNROLLED)
        return;
    map->halves = pool_doubles(pool, 2 * (size_t)half * (size_t)half);
    if (!map->halves)
        return;
    map->mirror = mirror;
    for (int i = 0; i < half; i++) {
        const bool folds = mirror == MIRROR_ANALYSIS;
        const double *even = map->matrix + (folds ? 2 * i : i) * n,
                     *odd = folds && i < n / 2 ? even + n : even;
        double *row = map->halves + 2 * half * i;
        for (int j = 0; j < half; j++) {
            const int far = n - 1 - j;
            if (mirror == MIRROR_SYNTHESIS) {
                row[j] = even[2 * j];
                row[half + j] = j < far ? odd[2 * j + 1] : 0;
            } else { /* a middle node is its own pair */
                row[j] = (even[j] + even[far]) / (j < far ? 2 : 4);
                row[half + j] = (odd[j] - odd[far]) / 2;
            }
        }
    }
}

size_t grid_product(const int *size, int from, int to) {
    size_t product = 1;
    for (int k = from; k < to; k++)
        product *= (size_t)size[k];
    return product;
}

void grid_apply(const AxisMap *map, size_t outer, size_t inner, const double *in, double *out) {
    const size_t rows = (size_t)map->rows, columns = (size_t)map->columns;
    if (inner == 1)
        kernels()->matmul(outer, rows, columns, in, map->transposed, out);
    else if (map->mirror && inner >= WIDEST_VECTOR)
        kernels()->mirrored_each(map->mirror, map->rows, outer, inner, map->halves, in, out);
    else
        kernels()->matmul_each(outer, rows, inner, columns, map->matrix, in, out);
}

void grid_apply_all(int dims, const AxisMap *maps, const double *in, double *out, double *scratch) {
    size_t outer = 1, inner = 1, slab = 1;
    for (int k = 1; k < dims; k++) {
        inner *= (size_t)maps[k].columns;
        slab *= (size_t)maps[k].rows;
    }
    if (inner == slab && slab > CACHED_DOUBLES) { /* finish each slab while it is in the cache */
        for (int i = 0; i < maps[0].columns; i++)
            grid_apply_all(dims - 1, maps + 1, in + (size_t)i * slab, scratch + (size_t)i * slab,
                           out);
        grid_apply(maps, 1, slab, scratch, out);
        return;
    }
    for (int k = 0; k < dims; k++) {
        double *to = (dims - k) % 2 ? out : scratch;
        inner /= k ? (size_t)maps[k].columns : 1;
        grid_apply(&maps[k], outer, inner, in, to);
        outer *= (size_t)maps[k].rows;
        in = to;
    }
}

void grid_move_axis(size_t outer, size_t n, size_t inner, bool to_front, const double *in,
                    double *out) {
    const size_t along = to_front ? outer * inner : 1, across = to_front ? 1 : n;
    for (size_t o = 0; o < outer; o++)
        for (size_t l = 0; l < n; l++)
            for (size_t j = 0; j < inner; j++)
                out[l * along + (o * inner + j) * across] = *in++;
}

void grid_place_nodes(Space *space, double (*position)(int size, int index)) {
    const Box *box = &space->box;
    space->nodes = grid_product(space->size, 0, box->dims);
    space->node = pool_doubles(&space->pool, space->nodes * (size_t)box->dims);
    for (int k = 0; space->node && k < box->dims; k++) {
        const size_t inner = grid_product(space->size, k + 1, box->dims);
        const size_t period = inner * (size_t)space->size[k];
        double *node = space->node + (size_t)k * space->nodes;
        for (int i = 0; i < space->size[k]; i++) {
            const double share = 0.5 * (1 + position(space->size[k], i));
            for (size_t j = 0; j < inner; j++)
                node[(size_t)i * inner + j] = (1 - share) * box->lower[k] + share * box->upper[k];
        }
        for (size_t j = period; j < space->nodes; j++)
            node[j] = node[j - period];
    }
}
