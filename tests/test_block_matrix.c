#include "numeric/block_matrix.h"
#include "support/games.h"

TEST(a_full_row_keeps_its_sum_and_spares_its_neighbours) {
    static const int columns[] = {1, 2, 0, 3};
    const double ones[] = {1, 1, 1, 1};
    double sums[4];
    Pool pool = {0};
    BlockMatrix matrix;
    block_matrix_init(&matrix, 4, 1, 2, &pool);
    require(!pool.failed);
    for (int row = 0; row < 4; row++)
        *block_matrix_at(&matrix, row, row) = 10;
    for (int i = 0; i < COUNT_OF(columns); i++)
        *block_matrix_at(&matrix, 1, columns[i]) += 1;
    block_matrix_multiply(&matrix, 0, ones, sums);
    for (int row = 0; row < 4; row++)
        assert_close(sums[row], row == 1 ? 14 : 10, 0);
    assert_int_equal(matrix.length[1], 2);
    pool_finish(&pool);
}

RUN_TESTS(CASE(a_full_row_keeps_its_sum_and_spares_its_neighbours))
