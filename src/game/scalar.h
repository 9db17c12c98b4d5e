/* What an unquoted word means in YAML. Most readers follow version 1.1, and some 1.2. */
#pragma once

#include <stdbool.h>

bool scalar_is_null(const char *text);
