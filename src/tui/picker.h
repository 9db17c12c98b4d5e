/* The list of presets. Two entries come before them: a new game, and a file. */
#pragma once

#include "chart/canvas.h"
#include "game/presets.h"

enum { PICKER_NEW, PICKER_FILE, PICKER_PRESETS };

typedef struct {
    int position;
} Picker;

typedef enum { PICKER_STAYS, PICKER_CHOSEN, PICKER_CLOSED } PickerReply;

/* Starts on the preset of this name, if there is one. */
void picker_open(Picker *picker, const char *name);
PickerReply picker_press(Picker *picker, int key);
/* NULL unless it is a preset. */
const Preset *picker_choice(const Picker *picker);
/* Presets are read into `scratch`, for their titles. */
void picker_draw(const Picker *picker, Game *scratch, Area area);
