/* What the coalitions show, in sentences. Each buffer is of SUMMARY_SIZE unless it says otherwise.
 */
#pragma once

#include "coalition/coalitions.h"
#include "report/tables.h"

enum { MEMBERS_LABEL_SIZE = 128 };

/* "West+East" or, if all the players' names together would be wider than `width`, "1+3". Returns
 * whether it used names. */
bool members_label(const Game *game, Members members, int width, char out[MEMBERS_LABEL_SIZE]);
/* With the digits that its margin leaves; "?" if there are none to trust. */
NumberText amount_text(Amount amount);
/* "yes", "no" or "?". */
const char *finding_word(Finding finding);

/* Which coalitions are stable. */
void describe_stability(const Coalitions *all, char *out);
/* Whether the coalition of all holds, or could be made to. */
void describe_grand_coalition(const Coalitions *all, char *out);
/* Failures and errors; "" if every solve is exact. */
void describe_doubts(const Coalitions *all, char *out);
/* Who would move, and each player's value. */
void describe_coalition(const Coalitions *all, Members members, char *out);
