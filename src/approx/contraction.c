#include "approx/contraction.h"

#include "approx/grid.h"
#include "approx/kernels.h"

/* Partial sums are made this many rows at a time, so that they stay in the first-level cache. */
enum { ROW_BUDGET = MAX_DEGREE + 1, LONGEST_MERGED_AXIS = 100 };

size_t contraction_scratch(int dims) {
    return LONGEST_MERGED_AXIS + (size_t)ROW_BUDGET * (size_t)(dims * (dims + 1) / 2);
}

/* Component c of row r goes to out[c * stride + r]: the value, then slopes from `axis` on. */
static void contract_from(const Contraction *job, int axis, size_t rows, const double *coefficients,
                          Lanes *out, size_t stride, Lanes *scratch) {
    const Kernels *kernel = kernels();
    const int n = job->size[axis];
    if (axis == job->dims - 1) {
        kernel->matmul(rows, LANES, (size_t)n, coefficients, job->basis[axis][0], out[0]);
        if (job->gradient)
            kernel->matmul(rows, LANES, (size_t)n, coefficients, job->slope[axis][0], out[stride]);
        return;
    }
    const size_t group = (size_t)(ROW_BUDGET / n);
    const size_t row_size = grid_product(job->size, axis, job->dims);
    const size_t components = job->gradient ? (size_t)(job->dims - axis) : 1;
    for (size_t first = 0; first < rows; first += group) {
        const size_t count = rows - first < group ? rows - first : group;
        const size_t below = count * (size_t)n;
        contract_from(job, axis + 1, below, coefficients + first * row_size, scratch, below,
                      scratch + components * below);
        kernel->reduce(count, n, scratch, job->basis[axis], out + first);
        if (job->gradient)
            kernel->reduce(count, n, scratch, job->slope[axis], out + stride + first);
        for (size_t c = 1; c < components; c++)
            kernel->reduce(count, n, scratch + c * below, job->basis[axis],
                           out + (c + 1) * stride + first);
    }
}

void contract(Contraction *job, size_t rows, const double *coefficients, Lanes *out,
              Lanes *scratch) {
    const int last = job->dims - 1;
    /* Merging the last two axes makes most of the work one well-shaped matrix product. */
    if (!job->gradient && last >= 2 &&
        job->size[last - 1] * job->size[last] <= LONGEST_MERGED_AXIS) {
        kernels()->outer(job->size[last - 1], job->basis[last - 1], job->size[last],
                         job->basis[last], scratch);
        job->basis[last - 1] = scratch;
        job->size[last - 1] *= job->size[last];
        job->dims--;
    }
    contract_from(job, 0, rows, coefficients, out, rows, scratch + LONGEST_MERGED_AXIS);
}
