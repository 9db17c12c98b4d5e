/* Every view, in the order of the tabs. A game opens on the first. */
#pragma once

#include "tui/view/view.h"

enum { MAX_VIEWS = 10 }; /* each is chosen by a digit, and the tenth by 0 */

extern const View *const VIEWS[];
extern const int VIEW_COUNT;
/* Their digits, as the help gives them. */
extern const char VIEW_DIGITS[];

static inline char view_digit(int index) {
    return (char)('0' + (index + 1) % 10);
}
