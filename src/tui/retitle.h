/* A preset's title and description speak of its structure, and go when that changes. */
#pragma once

#include "tui/state.h"

/* After an edit, of which this becomes part. Words that the user wrote stay. */
void retitle_after_edit(App *app);
