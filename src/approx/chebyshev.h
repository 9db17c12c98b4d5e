/* Chebyshev polynomials of one variable on [-1, 1]. A series of degree N has n = N + 1 terms. */
#pragma once

/* The Lobatto node cos(pi j / N), built with a sine so that the nodes are exactly symmetric. */
double chebyshev_node(int n, int j);

/* basis[l] = T_l(t) and, if given, slope[l] = T_l'(t). Valid outside [-1, 1] too. */
void chebyshev_basis(int n, double t, double *basis, double *slope);

/* The series of the derivative, n terms with the last zero. */
void chebyshev_derivative(int n, const double *series, double *derivative);

/* Matrices, n x n and row-major. */
void chebyshev_analysis_matrix(int n, double *matrix);        /* node values to series */
void chebyshev_synthesis_matrix(int n, double *matrix);       /* series to node values */
void chebyshev_differentiation_matrix(int n, double *matrix); /* node values to node slopes */
/* The upper triangular matrix of (t - centre) d/dt on a series. */
void chebyshev_contraction_matrix(int n, double centre, double *matrix);
