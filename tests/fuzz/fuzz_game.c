/* Any bytes are either refused with a printable message, or a game that saves and reloads alike. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "game/load.h"
#include "game/write.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Game game, again;
    Error error;
    if (!game_parse(&game, (const char *)data, size, "fuzz", (Overrides){0}, NULL, &error)) {
        if (!*error.message || strchr(error.message, '\033'))
            abort();
        return 0;
    }
    char *first = game_to_yaml(&game, &error);
    if (!first || !game_parse(&again, first, strlen(first), "saved", (Overrides){0}, NULL, &error))
        abort();
    char *second = game_to_yaml(&again, &error);
    if (!second || strcmp(first, second) != 0 || strcmp(game.title, again.title) != 0)
        abort();
    free(first);
    free(second);
    return 0;
}
