#include "equations/sheet.h"

#include <string.h>

#include "base/text.h"
#include "equations/latex.h"

enum { PIECE_SIZE = 2048, INDENT = 1, HANG = 3, LONGEST_DISPLAY = 100 };

/* Where a line of at most `room` columns ends. An equation breaks between items of a list, or else
 * before a sign, in as few brackets as it can. */
static const char *line_end(const char *text, int room, bool equation) {
    const char *at = text, *best = NULL;
    int depth = 0, best_cost = 0;
    for (int width = 0; *at;) {
        if (*at == ' ' && at > text) {
            const bool sign = at[1] && strchr("+-=", at[1]) && at[2] == ' ';
            const int rank = at[-1] == ',' && depth == 0 ? -1 : sign ? depth : 100 + depth;
            const int cost = !equation ? 0 : 3 * width < room ? 1000 : rank;
            if (!best || cost <= best_cost)
                best = at, best_cost = cost;
        }
        depth += (*at == '(') - (*at == ')');
        const char *next = at;
        width += character_width(character_printable(utf8_next(&next)));
        if (width > room && at > text)
            return best ? best : at;
        at = next;
    }
    return at;
}

static void put_wrapped(Sheet *sheet, const char *text, int indent, int hang) {
    for (int margin = indent; *text; margin = indent + hang) {
        const char *end = line_end(text, sheet->width - margin, hang > 0);
        fprintf(sheet->out, "%*s", margin, "");
        while (text < end) {
            char bytes[5];
            utf8_encode(character_printable(utf8_next(&text)), bytes);
            fputs(bytes, sheet->out);
        }
        fputc('\n', sheet->out);
        text += strspn(text, " ");
    }
}

void sheet_heading(Sheet *sheet, const char *text) {
    if (sheet->latex) {
        fputs(sheet->started ? "\n\\subsection*{" : "\\section*{", sheet->out);
        latex_text(sheet->out, text);
        fputs("}\n", sheet->out);
    } else {
        fputs(sheet->started ? "\n" : "", sheet->out);
        put_wrapped(sheet, text, 0, 0);
    }
    sheet->started = true;
}

#define FORMAT_PIECE(piece, format)                                                                \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        text_message(piece, sizeof(piece), format, arguments);                                     \
        va_end(arguments);                                                                         \
    } while (0)

void sheet_note(Sheet *sheet, const char *format, ...) {
    char piece[PIECE_SIZE];
    FORMAT_PIECE(piece, format);
    if (sheet->latex) {
        fputs("\\par ", sheet->out);
        latex_text(sheet->out, piece);
        fputc('\n', sheet->out);
    } else {
        put_wrapped(sheet, piece, INDENT, 0);
    }
}

/* Out of memory, the pieces go to a sheet that has failed anyway. */
static FILE *line(Sheet *sheet) {
    Error error;
    if (!sheet->line.stream && !sheet->failed)
        sheet->failed = !buffer_init(&sheet->line, &error);
    return sheet->line.stream ? sheet->line.stream : sheet->out;
}

void sheet_math(Sheet *sheet, const char *format, ...) {
    char piece[PIECE_SIZE];
    FORMAT_PIECE(piece, format);
    if (sheet->latex)
        latex_formula(line(sheet), piece);
    else
        fputs(piece, line(sheet));
}

void sheet_words(Sheet *sheet, const char *format, ...) {
    char piece[PIECE_SIZE];
    FORMAT_PIECE(piece, format);
    sheet_markup(sheet, piece, "\\text{");
    if (sheet->latex)
        latex_text(line(sheet), piece);
    sheet_markup(sheet, "", "}");
}

void sheet_markup(Sheet *sheet, const char *text, const char *latex) {
    fputs(sheet->latex ? latex : text, line(sheet));
}

void sheet_derivative(Sheet *sheet, const char *d, const char *top, const char *bottom) {
    sheet_markup(sheet, "", "\\frac{");
    sheet_markup(sheet, "d", d);
    sheet_math(sheet, "%s", top);
    sheet_markup(sheet, "/", "}{");
    sheet_markup(sheet, "d", d);
    sheet_math(sheet, "%s", bottom);
    sheet_markup(sheet, "", "}");
}

void sheet_term(Sheet *sheet, bool *first, const char *number, const char *factor) {
    const bool unsure = *number == '~', negative = number[unsure] == '-';
    const char *size = number + unsure + negative;
    const bool unit = *factor && !unsure && strcmp(size, "1") == 0;
    const char *sign = *first ? (negative ? "-" : "") : negative ? " - " : " + ";
    sheet_math(sheet, "%s%s%s%s%s", sign, unsure ? "~" : "", unit ? "" : size,
               *factor && !unit ? " " : "", factor);
    *first = false;
}

static void end_line(Sheet *sheet, bool sentence) {
    Error error;
    sheet->failed = sheet->failed || !buffer_flush(&sheet->line, &error);
    if (!sheet->failed && !sheet->latex)
        put_wrapped(sheet, sheet->line.data, sentence ? INDENT : 2 * INDENT + 1,
                    sentence ? 0 : HANG);
    else if (!sheet->failed && sentence)
        fprintf(sheet->out, "\\par $%s$\n", sheet->line.data);
    else if (!sheet->failed && sheet->line.size <= LONGEST_DISPLAY)
        fprintf(sheet->out, "\\[ %s \\]\n", sheet->line.data);
    else if (!sheet->failed) /* TeX breaks lines only in a formula that is not displayed */
        fprintf(sheet->out, "\\begin{quote}\\raggedright $\\displaystyle %s$\\end{quote}\n",
                sheet->line.data);
    buffer_finish(&sheet->line);
}

void sheet_end(Sheet *sheet) {
    end_line(sheet, false);
}

void sheet_end_sentence(Sheet *sheet) {
    end_line(sheet, true);
}
