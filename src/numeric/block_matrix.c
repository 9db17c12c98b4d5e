#include "numeric/block_matrix.h"

#include <string.h>

void block_matrix_init(BlockMatrix *matrix, int rows, int order, int width, Pool *pool) {
    const size_t entries = (size_t)rows * (size_t)width,
                 numbers = entries * (size_t)order * (size_t)order;
    *matrix = (BlockMatrix){
        .rows = rows,
        .order = order,
        .width = width,
        .length = pool_take(pool, (size_t)rows, sizeof(int)),
        .column = pool_take(pool, entries, sizeof(int)),
        .block = pool_doubles(pool, numbers),

    };
}

double *block_matrix_at(BlockMatrix *matrix, int row, int column) {
    const size_t size = (size_t)matrix->order * (size_t)matrix->order,
                 first = (size_t)row * (size_t)matrix->width;
    int *columns = matrix->column + first, e = matrix->length[row];
    while (e > 0 && columns[e - 1] >= column)
        e--;
    double *block = matrix->block + (first + (size_t)e) * size;
    const size_t later = (size_t)(matrix->length[row] - e);
    if (later && columns[e] == column)
        return block;
    if (matrix->length[row] == matrix->width)
        return later ? block : block - size;
    if (later) {
        memmove(columns + e + 1, columns + e, later * sizeof(int));
        memmove(block + size, block, later * size * sizeof(double));
    }
    columns[e] = column;
    matrix->length[row]++;
    return memset(block, 0, size * sizeof(double));
}

void block_matrix_multiply(const BlockMatrix *matrix, double shift, const double *in, double *out) {
    const int n = matrix->order;
    for (int row = 0; row < matrix->rows; row++) {
        const size_t first = (size_t)row * (size_t)matrix->width;
        for (int i = 0; i < n; i++) {
            double sum = -shift * in[row * n + i];
            for (size_t e = first; e < first + (size_t)matrix->length[row]; e++)
                for (int j = 0; j < n; j++)
                    sum += matrix->block[(e * n + i) * n + j] * in[matrix->column[e] * n + j];
            out[row * n + i] = sum;
        }
    }
}
