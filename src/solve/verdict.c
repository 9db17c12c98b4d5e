#include "solve/verdict.h"

#include <math.h>

#include "base/text.h"

const char *source_name(SourceKind kind) {
    static const char *const names[] = {"grid",      "box",       "quadrature",
                                        "time_step", "tolerance", "sampling"};
    return names[kind];
}

int error_digits(double error) {
    if (error == 0)
        return MAX_DIGITS + 1;
    return error < 1 ? min_int((int)-log10(error), MAX_DIGITS) : 0;
}

NumberText digits_in_words(int digits) {
    NumberText out = {"no reliable digits"};
    if (digits > MAX_DIGITS)
        text_format(out.text, sizeof out.text, "exact");
    else if (digits > 0)
        text_format(out.text, sizeof out.text, "about %d digit%s", digits, digits > 1 ? "s" : "");
    return out;
}

Trust trust_of(double error) {
    const int digits = error_digits(error);
    if (digits > MAX_DIGITS)
        return TRUST_EXACT;
    return digits >= GOOD_DIGITS ? TRUST_GOOD : digits > 0 ? TRUST_ROUGH : TRUST_NONE;
}

const char *trust_name(Trust trust) {
    static const char *const names[] = {[TRUST_NONE] = "none",
                                        [TRUST_ROUGH] = "rough",
                                        [TRUST_GOOD] = "good",
                                        [TRUST_EXACT] = "exact"};
    return names[trust];
}
