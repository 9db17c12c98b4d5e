/* Headings, sentences and equations, as wrapped text or as LaTeX. In text only a heading starts in
 * the first column. */
#pragma once

#include "base/file.h"

typedef struct {
    FILE *out;
    int width; /* of text */
    bool latex;
    bool failed; /* memory ran out, so something is missing */
    Buffer line; /* the equation so far */
    bool started;
} Sheet;

/* The first is the title. */
void sheet_heading(Sheet *sheet, const char *text);
void sheet_note(Sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);

/* These add to an equation, and sheet_end writes it out. */

/* In the syntax of formulas, with whole brackets. */
void sheet_math(Sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);
void sheet_words(Sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);
/* What has no formula: as it is to be written in each form. */
void sheet_markup(Sheet *sheet, const char *text, const char *latex);
/* `d` is the LaTeX for the d of d top / d bottom. */
void sheet_derivative(Sheet *sheet, const char *d, const char *top, const char *bottom);
/* The signed `number` times `factor`, which may be empty, as the next term of a sum. */
void sheet_term(Sheet *sheet, bool *first, const char *number, const char *factor);
void sheet_end(Sheet *sheet);
/* The same, for a sentence with mathematics in it. */
void sheet_end_sentence(Sheet *sheet);
