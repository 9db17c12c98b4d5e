/* Runs the user's editor. */
#pragma once

#include <signal.h>

#include "base/error.h"

/* $VISUAL, else $EDITOR, else vi, with `mask` as its signal mask. Waits for it to end. */
bool launch_editor(const char *path, const sigset_t *mask, Error *error);
