/* What an unquoted word means in YAML. Most readers follow version 1.1, and some 1.2. */
#pragma once

#include "base/number.h"

bool scalar_is_null(const char *text);
/* Whether a reader of either version might take the bare text for anything else. */
bool scalar_needs_quotes(const char *text);
/* Exact, and a number in both versions. */
NumberText scalar_number(double value);
