#include "numeric/gmres.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "base/parallel.h"

void gmres_init(Gmres *gmres, size_t length, int segments, int restart, int threads, Pool *pool) {
    const size_t vectors = (size_t)restart + 1;
    *gmres = (Gmres){
        .length = length,
        .segments = segments,
        .restart = restart,
        .threads = threads,
        .basis = pool_doubles(pool, vectors * (size_t)segments * length),
        .partial = pool_doubles(pool, (vectors + 1) * (size_t)segments),
        .hessenberg = pool_doubles(pool, vectors * vectors),
        .cosine = pool_doubles(pool, vectors),
        .sine = pool_doubles(pool, vectors),
        .side = pool_doubles(pool, vectors),
    };
}

static double *basis_vector(const Gmres *gmres, int index) {
    return gmres->basis + (size_t)index * (size_t)gmres->segments * gmres->length;
}

/* Work on `vector` against the first `count` of the basis. */
typedef struct {
    const Gmres *gmres;
    int count;
    double *vector;
    const double *weight;
    double scale;
} Pass;

static void project_segment(void *context, int segment, int thread) {
    const Pass *pass = context;
    const Gmres *gmres = pass->gmres;
    const size_t start = (size_t)segment * gmres->length;
    (void)thread;
    /* The vector follows the basis, so the last product is its own square. */
    kernels()->dots(gmres->length, pass->count + 1, gmres->basis + start,
                    (size_t)gmres->segments * gmres->length, pass->vector + start,
                    gmres->partial + segment, (size_t)gmres->segments);
}

static void project(const Gmres *gmres, int count, double *vector, double *products) {
    Pass pass = {gmres, count, vector, NULL, 0};
    parallel_for(gmres->segments, gmres->threads, project_segment, &pass);
    for (int j = 0; j <= count; j++) {
        products[j] = 0;
        for (int s = 0; s < gmres->segments; s++)
            products[j] += gmres->partial[j * gmres->segments + s];
    }
}

/* vector = scale (vector - sum of weight[j] basis[j]), a cache-sized piece at a time. */
static void subtract_segment(void *context, int segment, int thread) {
    enum { PIECE = 2048, ROWS = 6 };
    const Pass *pass = context;
    const size_t length = pass->gmres->length, end = ((size_t)segment + 1) * length;
    (void)thread;
    for (size_t start = end - length; start < end; start += PIECE) {
        const size_t size = end - start < PIECE ? end - start : PIECE;
        for (int j = 0; j < pass->count; j += ROWS)
            kernels()->subtract_rows(
                size, min_int(ROWS, pass->count - j), basis_vector(pass->gmres, j) + start,
                (size_t)pass->gmres->segments * length, pass->weight + j,
                j + ROWS < pass->count ? 1 : pass->scale, pass->vector + start);
    }
}

static void subtract(const Gmres *gmres, int count, const double *weight, double scale,
                     double *vector) {
    Pass pass = {gmres, count, vector, weight, scale};
    parallel_for(gmres->segments, gmres->threads, subtract_segment, &pass);
}

/* Classical Gram-Schmidt, with the new length from Pythagoras; twice if much cancels. */
static void orthonormalise(const Gmres *gmres, int count, double *column) {
    double *vector = basis_vector(gmres, count);
    double *products = gmres->hessenberg + gmres->restart * (gmres->restart + 1);
    memset(column, 0, (size_t)count * sizeof(double));
    for (int round = 0; round < 2; round++) {
        project(gmres, count, vector, products);
        double left = products[count];
        for (int j = 0; j < count; j++) {
            left -= products[j] * products[j];
            column[j] += products[j];
        }
        const bool sound = round == 1 || left > (count > 16 ? 0.25 : 1e-3) * products[count];
        column[count] = sqrt(fmax(left, 0));
        subtract(gmres, count, products, sound && left > 0 ? 1 / column[count] : 1, vector);
        if (sound)
            return;
    }
}

/* Givens rotations keep the Hessenberg matrix triangular; returns the residual's length. */
static double rotate(const Gmres *gmres, int j, double *column) {
    for (int i = 0; i < j; i++) {
        const double upper = gmres->cosine[i] * column[i] + gmres->sine[i] * column[i + 1];
        column[i + 1] = gmres->cosine[i] * column[i + 1] - gmres->sine[i] * column[i];
        column[i] = upper;
    }
    const double length = hypot(column[j], column[j + 1]);
    gmres->cosine[j] = column[j] / length;
    gmres->sine[j] = column[j + 1] / length;
    column[j] = length;
    gmres->side[j + 1] = -gmres->sine[j] * gmres->side[j];
    gmres->side[j] *= gmres->cosine[j];
    return fabs(gmres->side[j + 1]);
}

static void add_correction(const Gmres *gmres, int count, double *x) {
    double *y = gmres->side;
    for (int j = count - 1; j >= 0; j--) {
        const double *column = gmres->hessenberg + j * (gmres->restart + 1);
        y[j] /= column[j];
        for (int i = 0; i < j; i++)
            y[i] -= column[i] * y[j];
        y[j] = -y[j];
    }
    subtract(gmres, count, y, 1, x);
}

double gmres_solve(const Gmres *gmres, GmresOperator *apply, void *context, const double *b,
                   double reduction, int budget, double *x) {
    const size_t size = (size_t)gmres->segments * gmres->length;
    const double initial = sqrt(kernels()->dot(size, b, b));
    double *first = gmres->basis, residual = initial;
    memset(x, 0, size * sizeof(double));
    for (int cycle = 0; residual > reduction * initial && budget > 0; cycle++) {
        if (cycle > 0) {
            if (!apply(context, x, first))
                return INFINITY;
            kernels()->combine(size, 1, b, -1, first, first);
            residual = sqrt(kernels()->dot(size, first, first));
        }
        kernels()->combine(size, 1 / residual, cycle ? first : b, 0, b, first);
        gmres->side[0] = residual;
        int count = 0;
        for (; count < gmres->restart && residual > reduction * initial && budget-- > 0; count++) {
            if (!apply(context, basis_vector(gmres, count), basis_vector(gmres, count + 1)))
                return INFINITY;
            double *column = gmres->hessenberg + count * (gmres->restart + 1);
            orthonormalise(gmres, count + 1, column);
            residual = rotate(gmres, count, column);
        }
        add_correction(gmres, count, x);
    }
    return initial > 0 ? residual / initial : 0;
}
