/* Smolyak grids of nested Chebyshev-Lobatto nodes.
 *
 * Number the nodes of one axis in order of appearance (1, 3, 5, 9, ... of them by level). A
 * multi-index then names both a node and a product of Chebyshev polynomials, and the set of them is
 * closed downwards. So with the one-variable Vandermonde matrix factored as L U, the whole
 * transform is U along every axis and then L along every axis, and no nodes x nodes matrix is
 * needed. */
#include <math.h>
#include <string.h>

#include "approx/chebyshev.h"
#include "approx/kernels.h"
#include "approx/space.h"

/* A non-zero entry of a multi-index. `fibre` lists the terms that differ in that entry alone. */
typedef struct {
    int axis, index;
    const int *fibre;
} Entry;

typedef struct {
    int count;
    Entry entry[MAX_LEVEL];
} Term;

typedef struct {
    int length;
    const int *member;
} Fibre;

typedef struct {
    Space space;
    int level, size;
    Term *term;
    Fibre *fibre;
    int fibre_start[MAX_DIMS + 1];
    double *factors; /* L below the diagonal, U on and above it */
} Sparse;

typedef enum { APPLY_UPPER, APPLY_LOWER, SOLVE_LOWER, SOLVE_UPPER } Pass;

static int level_size(int level) {
    return level == 0 ? 1 : (1 << level) + 1;
}

static int level_of(int index) {
    int level = 0;
    while (index >= level_size(level))
        level++;
    return level;
}

double sparse_node_count(int dims, int level) {
    double within[MAX_LEVEL + 1]; /* nodes of the axes so far, by the level allowed */
    for (int l = 0; l <= MAX_LEVEL; l++)
        within[l] = 1;
    for (int k = 0; k < dims; k++)
        for (int l = level; l >= 1; l--)
            for (int used = 1; used <= l; used++)
                within[l] += (level_size(used) - level_size(used - 1)) * within[l - used];
    return within[level];
}

static inline void transform_fibre(const Sparse *sparse, Pass pass, Fibre fibre, double *data) {
    const bool upper = pass == APPLY_UPPER || pass == SOLVE_UPPER;
    const bool ascending = pass == APPLY_UPPER || pass == SOLVE_LOWER;
    for (int step = 0; step < fibre.length; step++) {
        const int i = ascending ? step : fibre.length - 1 - step;
        const double *row = sparse->factors + i * sparse->size;
        double rest = 0;
        for (int l = upper ? i + 1 : 0; l < (upper ? fibre.length : i); l++)
            rest += row[l] * data[fibre.member[l]];
        double *own = data + fibre.member[i];
        const double diagonal = upper ? row[i] : 1;
        *own = pass <= APPLY_LOWER ? diagonal * *own + rest : (*own - rest) / diagonal;
    }
}

static inline void transform(const Sparse *sparse, Pass pass, double *data) {
    for (int f = 0; f < sparse->fibre_start[sparse->space.box.dims]; f++)
        transform_fibre(sparse, pass, sparse->fibre[f], data);
}

static void fit(const Space *space, const double *values, double *coefficients, double *scratch) {
    (void)scratch;
    memmove(coefficients, values, space->nodes * sizeof(double));
    transform((const Sparse *)space, SOLVE_LOWER, coefficients);
    transform((const Sparse *)space, SOLVE_UPPER, coefficients);
}

static void synthesise(const Space *space, const double *coefficients, double *values,
                       double *scratch) {
    (void)scratch;
    memmove(values, coefficients, space->nodes * sizeof(double));
    transform((const Sparse *)space, APPLY_UPPER, values);
    transform((const Sparse *)space, APPLY_LOWER, values);
}

/* So many derivatives are synthesised side by side, which lets the passes vectorise. */
enum { ABREAST = 8 };
typedef double Abreast[ABREAST];

static inline void synthesise_abreast(const Sparse *sparse, bool upper, Abreast *data) {
    for (int f = 0; f < sparse->fibre_start[sparse->space.box.dims]; f++) {
        const Fibre fibre = sparse->fibre[f];
        for (int step = 0; step < fibre.length - !upper; step++) {
            const int i = upper ? step : fibre.length - 1 - step;
            const double *row = sparse->factors + i * sparse->size;
            Abreast sum;
            for (int j = 0; j < ABREAST; j++)
                sum[j] = (upper ? row[i] : 1) * data[fibre.member[i]][j];
            for (int l = upper ? i + 1 : 0; l < (upper ? fibre.length : i); l++)
#pragma omp simd
                for (int j = 0; j < ABREAST; j++)
                    sum[j] += row[l] * data[fibre.member[l]][j];
            memcpy(data[fibre.member[i]], sum, sizeof sum);
        }
    }
}

static void differentiate_series(const Sparse *sparse, const double *coefficients, int axis,
                                 Abreast *derivative) {
    const double unit = 2 / box_width(&sparse->space.box, axis);
    for (int f = sparse->fibre_start[axis]; f < sparse->fibre_start[axis + 1]; f++) {
        const Fibre fibre = sparse->fibre[f];
        double series[MAX_DEGREE + 1], slope[MAX_DEGREE + 1];
        for (int l = 0; l < fibre.length; l++)
            series[l] = coefficients[fibre.member[l]] * unit;
        chebyshev_derivative(fibre.length, series, slope);
        for (int l = 0; l < fibre.length; l++)
            derivative[fibre.member[l]][axis % ABREAST] = slope[l];
    }
}

static void differentiate(const Space *space, const double *values, size_t first, double *gradient,
                          size_t stride, double *scratch) {
    const Sparse *sparse = (const Sparse *)space;
    Abreast *derivative = (Abreast *)scratch;
    double *coefficients = scratch + ABREAST * space->nodes;
    (void)first; /* the grid is one slab */
    fit(space, values, coefficients, NULL);
    for (int axis = 0; axis < space->box.dims; axis += ABREAST) {
        const int count = min_int(ABREAST, space->box.dims - axis);
        memset(derivative, 0, space->nodes * sizeof(Abreast));
        for (int j = 0; j < count; j++)
            differentiate_series(sparse, coefficients, axis + j, derivative);
        synthesise_abreast(sparse, true, derivative);
        synthesise_abreast(sparse, false, derivative);
        for (int j = 0; j < count; j++, gradient += stride)
            for (size_t t = 0; t < space->nodes; t++)
                gradient[t] = derivative[t][j];
    }
}

/* Each term is its parent, which lacks its last entry, times one polynomial. The value is then
 * Horner's rule on that tree, and the gradient comes from the same partial sums. */
typedef struct {
    const Sparse *sparse;
    const double *next; /* the coefficients, which come in the order of the walk */
    int width;          /* 1 or LANES */
    const Lanes *basis; /* by axis: the polynomials, then their slopes */
    Lanes *gradient;    /* optional */
    /* Nearly all terms end in T_1 or T_2 and have no children. For those, [leaf * width + j]: the
     * polynomial, and the factor of its slope in the gradient. */
    double *leaf, *leaf_weight;
} Walk;

static const Lanes *polynomial(const Walk *walk, int axis, int index) {
    return walk->basis + 2 * axis * walk->sparse->size + index;
}

static void add_leaves(Walk *walk, int count, const double *restrict product,
                       double *restrict sum) {
    const double *restrict coefficient = walk->next, *restrict leaf = walk->leaf;
    double *restrict weight = walk->leaf_weight;
    walk->next += count;
    if (walk->width == 1) {
        *sum += kernels()->dot((size_t)count, coefficient, leaf);
        kernels()->combine((size_t)count, 1, walk->leaf_weight, *product, coefficient,
                           walk->leaf_weight);
        return;
    }
    for (int l = 0; l < count; l++)
        for (int j = 0; j < LANES; j++)
            sum[j] += coefficient[l] * leaf[l * LANES + j];
    for (int l = 0; walk->gradient && l < count; l++)
        for (int j = 0; j < LANES; j++)
            weight[l * LANES + j] += coefficient[l] * product[j];
}

/* Sums the next term and its descendants, without the `product` of polynomials that they share. */
static void sum_below(Walk *walk, int first_axis, int level, const double *product, double *sum) {
    const int dims = walk->sparse->space.box.dims, width = walk->width;
    for (int j = 0; j < width; j++)
        sum[j] = *walk->next;
    walk->next++;
    if (level == 1)
        add_leaves(walk, 2 * (dims - first_axis), product, sum);
    for (int axis = dims - 1; level > 1 && axis >= first_axis; axis--) {
        for (int index = 1; index < level_size(level); index++) {
            const Lanes *factor = polynomial(walk, axis, index);
            const double *slope = factor[walk->sparse->size];
            Lanes longer, below;
            for (int j = 0; j < width; j++)
                longer[j] = product[j] * factor[0][j];
            sum_below(walk, axis + 1, level - level_of(index), longer, below);
            for (int j = 0; j < width; j++)
                sum[j] += below[j] * factor[0][j];
            for (int j = 0; walk->gradient && j < width; j++)
                walk->gradient[axis][j] += below[j] * product[j] * slope[j];
        }
    }
}

static void evaluate(const Space *space, const double *coefficients, int count, const Lanes *x,
                     double *value, Lanes *gradient, double *scratch) {
    const Sparse *sparse = (const Sparse *)space;
    const int dims = space->box.dims, width = count == 1 ? 1 : LANES, leaves = 2 * dims;
    Lanes *basis = (Lanes *)scratch, *spare = basis + 2 * dims * sparse->size, one;
    for (int k = 0; k < dims; k++)
        kernels()->chebyshev_basis(
            sparse->size, box_centre(&space->box, k), 2 / box_width(&space->box, k), x[k],
            basis + 2 * k * sparse->size, basis + (2 * k + 1) * sparse->size);
    if (gradient)
        memset(gradient, 0, (size_t)dims * sizeof(Lanes));
    Walk walk = {sparse, coefficients, width, basis, gradient, spare[0], spare[leaves]};
    for (int l = 0; l < leaves; l++) {
        for (int j = 0; j < width; j++) {
            walk.leaf[l * width + j] = polynomial(&walk, dims - 1 - l / 2, 1 + l % 2)[0][j];
            walk.leaf_weight[l * width + j] = 0;
        }
    }
    for (int j = 0; j < LANES; j++)
        one[j] = 1;
    sum_below(&walk, 0, sparse->level, one, value);
    for (int l = 0; gradient && l < leaves; l++) {
        const int axis = dims - 1 - l / 2;
        for (int j = 0; j < width; j++)
            gradient[axis][j] += walk.leaf_weight[l * width + j] *
                                 polynomial(&walk, axis, 1 + l % 2)[sparse->size][j];
    }
}

static void solve_triangular(const Space *space, const double *const *triangle, double shift,
                             double *z) {
    const Sparse *sparse = (const Sparse *)space;
    const int n = sparse->size;
    for (size_t t = space->nodes; t-- > 0;) {
        const Entry *first = sparse->term[t].entry, *end = first + sparse->term[t].count;
        double pivot = shift; /* the matrices' first diagonal entries are zero */
        for (const Entry *entry = first; entry < end; entry++)
            pivot += triangle[entry->axis][entry->index * (n + 1)];
        z[t] /= pivot;
        for (const Entry *entry = first; entry < end; entry++)
            for (int i = 0; i < entry->index; i++)
                z[entry->fibre[i]] -= triangle[entry->axis][i * n + entry->index] * z[t];
    }
}

static void indices(const Space *space, size_t coefficient, int *index) {
    const Term *term = &((const Sparse *)space)->term[coefficient];
    memset(index, 0, (size_t)space->box.dims * sizeof(int));
    for (int e = 0; e < term->count; e++)
        index[term->entry[e].axis] = term->entry[e].index;
}

static const SpaceOps SPARSE_OPS = {
    .fit = fit,
    .evaluate = evaluate,
    .synthesise = synthesise,
    .differentiate = differentiate,
    .solve_triangular = solve_triangular,
    .indices = indices,
};

/* The new nodes of a level come in bit-reversed order, which keeps L and U well conditioned. */
static double nested_node(int index) {
    if (index < 3)
        return index == 2 ? -1 : index;
    double turn = 0, bit = 0.5;
    for (int rest = index - 1; rest; rest /= 2, bit /= 2)
        turn += rest % 2 * bit;
    return sin(M_PI * (0.5 - turn));
}

static void factor_vandermonde(int n, double *a) {
    for (int j = 0; j < n; j++)
        chebyshev_basis(n, nested_node(j), a + j * n, NULL);
    for (int k = 0; k < n; k++) {
        for (int i = k + 1; i < n; i++) {
            a[i * n + k] /= a[k * n + k];
            for (int j = k + 1; j < n; j++)
                a[i * n + j] -= a[i * n + k] * a[k * n + j];
        }
    }
}

/* Lists the terms in lexicographic order, so that lowering any index gives an earlier term. */
static void enumerate(Sparse *sparse, Term prefix, int first_axis, int level, int *count) {
    sparse->term[(*count)++] = prefix;
    for (int axis = sparse->space.box.dims - 1; axis >= first_axis; axis--) {
        for (int index = 1; index < level_size(level); index++) {
            Term longer = prefix;
            longer.entry[longer.count++] = (Entry){axis, index, NULL};
            enumerate(sparse, longer, axis + 1, level - level_of(index), count);
        }
    }
}

/* The position of a multi-index in that order; within[k][l] counts terms of axes k.. to level l. */
static int rank_of(const Term *term, int level, int within[][MAX_LEVEL + 1]) {
    int rank = 0;
    for (int e = 0; e < term->count; e++) {
        for (int i = 0; i < term->entry[e].index; i++)
            rank += within[term->entry[e].axis + 1][level - level_of(i)];
        level -= level_of(term->entry[e].index);
    }
    return rank;
}

static int *link_fibre(Sparse *sparse, Term term, int e, int within[][MAX_LEVEL + 1], int *member,
                       Fibre *fibre) {
    int level = sparse->level;
    for (int other = 0; other < term.count; other++)
        level -= other == e ? 0 : level_of(term.entry[other].index);
    *fibre = (Fibre){level_size(level), member};
    for (int i = 0; i < fibre->length; i++) {
        term.entry[e].index = i;
        member[i] = rank_of(&term, sparse->level, within);
        if (i > 0)
            sparse->term[member[i]].entry[e].fibre = member;
    }
    return member + fibre->length;
}

static void link_fibres(Sparse *sparse, int *member) {
    const int dims = sparse->space.box.dims;
    int within[MAX_DIMS + 1][MAX_LEVEL + 1] = {{0}}, count = 0;
    for (int k = 0; k <= dims; k++)
        for (int l = 0; l <= sparse->level; l++)
            within[k][l] = (int)sparse_node_count(dims - k, l);
    for (int k = 0; k < dims; k++) {
        for (size_t t = 0; t < sparse->space.nodes; t++)
            for (int e = 0; e < sparse->term[t].count; e++)
                if (sparse->term[t].entry[e].axis == k && sparse->term[t].entry[e].index == 1)
                    member = link_fibre(sparse, sparse->term[t], e, within, member,
                                        &sparse->fibre[count++]);
        sparse->fibre_start[k + 1] = count;
    }
}

Space *sparse_create(const Box *box, int level) {
    Sparse *sparse = space_allocate(sizeof *sparse, &SPARSE_OPS, box);
    if (!sparse)
        return NULL;
    Space *space = &sparse->space;
    const size_t nodes = (size_t)sparse_node_count(box->dims, level), dims = (size_t)box->dims;
    const size_t size = (size_t)level_size(level);
    sparse->level = level;
    sparse->size = (int)size;
    space->nodes = space->coefficients = space->slab = nodes;
    space->scratch = (ABREAST + 1) * nodes + 2 * dims * (size + 2) * LANES;
    space->node = pool_doubles(&space->pool, nodes * dims);
    sparse->term = pool_take(&space->pool, nodes, sizeof(Term));
    sparse->fibre = pool_take(&space->pool, nodes * (size_t)level, sizeof(Fibre));
    sparse->factors = pool_doubles(&space->pool, size * size);
    int *members = pool_take(&space->pool, 2 * nodes * (size_t)level, sizeof(int));
    if (space->pool.failed)
        return space_checked(space);
    int count = 0, index[MAX_DIMS];
    enumerate(sparse, (Term){0}, 0, level, &count);
    link_fibres(sparse, members);
    factor_vandermonde(sparse->size, sparse->factors);
    for (size_t t = 0; t < nodes; t++) {
        indices(space, t, index);
        for (int k = 0; k < box->dims; k++) {
            const double share = 0.5 * (1 + nested_node(index[k]));
            space->node[(size_t)k * nodes + t] =
                (1 - share) * box->lower[k] + share * box->upper[k];
            space->size[k] = sparse->size;
        }
    }
    return space;
}
