/* The game files and folders that a typed path could go on to name. */
#pragma once

#include "tui/dialog.h"

/* Shows them in the prompt's hint. */
void listing_show(Dialog *dialog);
/* Adds to the prompt's text all that they have in common. */
void listing_complete(Dialog *dialog);
