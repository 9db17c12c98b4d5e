/* Asking what the unknown names in a formula are. With the formula they make one edit, and Esc goes
 * back to it. */
#pragma once

#include "tui/form/editor.h"

/* For a prompt's answer. Where only a number can stand, an unknown name can only be a constant. */
void declare_and_apply(Editor *editor, const char *text, Apply *apply);

/* Asks whose the errand's control is. The item after the last player stands for a new one. */
void declare_ask_owner(Editor *editor, const Game *game, const char *control, MenuAnswer *pick);
/* Asks for the name of a new part of this kind. */
void declare_ask_name(Editor *editor, const Game *game, PartKind kind, PromptAnswer *accept);
MenuItem declare_item(PartKind kind);
