#include "tui/view/list.h"

#define EACH_VIEW(ROW)                                                                             \
    ROW(PATHS_VIEW)                                                                                \
    ROW(CONVERGENCE_VIEW)                                                                          \
    ROW(RULES_VIEW)                                                                                \
    ROW(COMPARE_VIEW)                                                                              \
    ROW(SWEEP_VIEW)                                                                                \
    ROW(MAP_VIEW)                                                                                  \
    ROW(BEAT_VIEW)                                                                                 \
    ROW(COALITIONS_VIEW)                                                                           \
    ROW(EQUATIONS_VIEW)                                                                            \
    ROW(PLAY_VIEW)

#define DECLARE(view) extern const View view;
#define ADDRESS(view) &(view),

EACH_VIEW(DECLARE)

const View *const VIEWS[] = {EACH_VIEW(ADDRESS)};
const int VIEW_COUNT = COUNT_OF(VIEWS);
const char VIEW_DIGITS[] = {'1', ' ', '-', ' ', '0' + COUNT_OF(VIEWS) % 10, '\0'};

_Static_assert(COUNT_OF(VIEWS) <= MAX_VIEWS, "there are more views than keys to choose them");
