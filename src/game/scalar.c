#include "game/scalar.h"

#include <string.h>

#include "base/text.h"

bool scalar_is_null(const char *text) {
    static const char *const spellings[] = {"", "~", "null", "Null", "NULL"};
    for (int i = 0; i < COUNT_OF(spellings); i++)
        if (strcmp(text, spellings[i]) == 0)
            return true;
    return false;
}
