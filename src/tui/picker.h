/* The list of presets. Its first entry stands for a file instead. */
#pragma once

#include "chart/canvas.h"
#include "game/presets.h"

typedef struct {
    int position;
} Picker;

typedef enum { PICKER_STAYS, PICKER_CHOSEN, PICKER_CLOSED } PickerReply;

/* Starts on the preset of this name, if there is one. */
void picker_open(Picker *picker, const char *name);
PickerReply picker_press(Picker *picker, int key);
/* NULL for a file. */
const Preset *picker_choice(const Picker *picker);
/* Presets are read into `scratch`, for their titles. */
void picker_draw(const Picker *picker, Game *scratch, Area area);
