/* Where the state does not return to rest by itself, any error carries it away from a planned
 * schedule. One who knows the others' paths can foresee that and correct it, so a path of its own
 * may as well be written as the plan, plus a correction for the gap, plus an offset. */
#pragma once

#include "rules/rules.h"

enum { ANCHOR_EVERYONE = -1 };

/* The same rules with `player` correcting; the rules themselves if they need no anchor. They last
 * as long as both the pool and `rules`. Check the pool afterwards. */
const Rules *anchor_rules(const Rules *rules, int player, Pool *pool);
