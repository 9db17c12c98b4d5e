#include "game/presets.h"

#include <string.h>

#include "base/text.h"

bool preset_opens_topic(const Preset *preset) {
    return preset == PRESETS || strcmp(preset->topic, preset[-1].topic) != 0;
}

const Preset *preset_find(const char *name, Error *error) {
    Suggestion near = {.word = name};
    for (int i = 0; i < PRESET_COUNT; i++) {
        if (text_same_word(name, PRESETS[i].name))
            return &PRESETS[i];
        suggestion_offer(&near, PRESETS[i].name);
    }
    if (near.best)
        error_set(error, ERROR_INPUT, "there is no file or preset '%.80s'; did you mean '%s'?",
                  name, near.best);
    else
        error_set(error, ERROR_INPUT,
                  "there is no file or preset '%.80s'; 'chebnash presets' lists them", name);
    return NULL;
}
