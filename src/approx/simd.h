/* One vector type, as wide as the instruction set that kernels.c is being compiled for. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(KERNELS_avx512)
#include <immintrin.h>
enum { WIDTH = 8, TILE_VECTORS = 4 };
#elif defined(KERNELS_avx2)
#include <immintrin.h>
enum { WIDTH = 4, TILE_VECTORS = 2 };
#else
enum { WIDTH = 2, TILE_VECTORS = 2 };
#endif

typedef double Vector __attribute__((vector_size(WIDTH * sizeof(double)), aligned(8)));
typedef int64_t Mask __attribute__((vector_size(WIDTH * sizeof(double))));
typedef int Integers __attribute__((vector_size(WIDTH * sizeof(int)), aligned(4)));

#define INLINE static inline __attribute__((always_inline))

INLINE Vector load(const double *from) {
    return *(const Vector *)from;
}

INLINE void store(double *to, Vector value) {
    *(Vector *)to = value;
}

INLINE Vector splat(double value) {
    return value - (Vector){0};
}

INLINE Vector choose(Mask condition, Vector yes, Vector no) {
    return (Vector)((condition & (Mask)yes) | (~condition & (Mask)no));
}

/* The `_part` functions touch only the first `count` elements, 1 to WIDTH. */
#if defined(KERNELS_avx512)

INLINE Vector load_part(const double *from, size_t count) {
    return _mm512_maskz_loadu_pd((__mmask8)((1U << count) - 1), from);
}

INLINE void store_part(double *to, size_t count, Vector value) {
    _mm512_mask_storeu_pd(to, (__mmask8)((1U << count) - 1), value);
}

INLINE bool any(Mask mask) {
    return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask) != 0;
}

#elif defined(KERNELS_avx2)

INLINE Vector load_part(const double *from, size_t count) {
    return _mm256_maskload_pd(from, (__m256i)((Mask){0, 1, 2, 3} < (int64_t)count));
}

INLINE void store_part(double *to, size_t count, Vector value) {
    _mm256_maskstore_pd(to, (__m256i)((Mask){0, 1, 2, 3} < (int64_t)count), value);
}

INLINE bool any(Mask mask) {
    return _mm256_movemask_pd((__m256d)mask) != 0;
}

#else

INLINE Vector load_part(const double *from, size_t count) {
    return (Vector){from[0], count > 1 ? from[1] : 0};
}

INLINE void store_part(double *to, size_t count, Vector value) {
    to[0] = value[0];
    if (count > 1)
        to[1] = value[1];
}

INLINE bool any(Mask mask) {
    return (mask[0] | mask[1]) != 0;
}

#endif
