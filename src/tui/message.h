/* What the program has to say, until the next key. */
#pragma once

#include "base/error.h"
#include "chart/canvas.h"

typedef struct {
    char text[MESSAGE_SIZE];
    Role role;
} Message;

void message_say(Message *message, Role role, const char *format, ...) PRINTF_LIKE(3, 4);
/* Turns a flag over, and says how it now stands. */
void message_flip(Message *message, bool *flag, const char *on, const char *off);
