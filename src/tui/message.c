#include "tui/message.h"

#include <stdarg.h>
#include <stdio.h>

void message_say(Message *message, Role role, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message->text, sizeof message->text, format, arguments);
    va_end(arguments);
    message->role = role;
}

void message_flip(Message *message, bool *flag, const char *on, const char *off) {
    *flag = !*flag;
    message_say(message, ROLE_PLAIN, "%s", *flag ? on : off);
}
