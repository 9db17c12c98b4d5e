/* Users' text and formulas as LaTeX that needs no package but amsmath. */
#pragma once

#include <stdio.h>

/* For text mode. A character that pdflatex lacks is written as its code, as in [U+4E2D]. */
void latex_text(FILE *out, const char *text);
/* For math mode. It also takes products without a *, and relations. What is no formula comes out
 * character by character. */
void latex_formula(FILE *out, const char *formula);
