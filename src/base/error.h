/* Why a call failed. How a solve ended is a separate matter: see Outcome. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/limits.h"

typedef enum { ERROR_NONE, ERROR_INPUT, ERROR_SYSTEM } ErrorKind;

enum { MESSAGE_SIZE = 640 };

typedef struct {
    ErrorKind kind;
    char message[MESSAGE_SIZE]; /* safe to print: no control characters */
} Error;

void error_set(Error *error, ErrorKind kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* Puts "place: " in front of the message. */
void error_locate(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* For use in return statements: each is false. */
#define FAIL_INPUT(error, ...) (error_set(error, ERROR_INPUT, __VA_ARGS__), false)
#define FAIL_SYSTEM(error, ...) (error_set(error, ERROR_SYSTEM, __VA_ARGS__), false)

static inline bool fail_memory(Error *error) {
    return FAIL_SYSTEM(error, "out of memory; free some, or solve a smaller game");
}
