/* Any text is either refused, or a payoff that compiles, differentiates and evaluates. */
#include <stdint.h>
#include <stdlib.h>

#include "base/text.h"
#include "game/formula.h"
#include "game/presets.h"
#include "model/create.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Game game;
    Error error;
    if (!game.players && !preset_load(preset_find("duopoly", &error), &game, &error))
        abort();
    text_format(game.formulas.payoff[0], FORMULA_SIZE, "%.*s", (int)size, (const char *)data);
    if (formula_check(&game, game.formulas.payoff[0], false, &error))
        model_destroy(model_create(&game, size % 2, &error));
    return 0;
}
