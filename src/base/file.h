/* Whole files in and out. */
#pragma once

#include <stddef.h>
#include <stdio.h>

#include "base/error.h"

/* Text built with stdio calls. It must not move between init and finish. */
typedef struct {
    FILE *stream;
    char *data;
    size_t size;
} Buffer;

bool buffer_init(Buffer *buffer, Error *error);
/* Brings `data` and `size` up to date; false if any write was lost. */
bool buffer_flush(Buffer *buffer, Error *error);
void buffer_finish(Buffer *buffer);

/* Reads at most `limit` bytes ("-" is standard input). The caller frees the terminated result. */
char *file_read(const char *path, size_t limit, size_t *size, Error *error);

/* Sets `path` to the program's own folder, with a final slash: under the one that an XDG variable
 * names, else under `fallback` in the home folder. False if there is neither. */
bool file_own_folder(const char *variable, const char *fallback, char *path, size_t size);
/* Makes those folders on the way to a file that are missing, as far as it can. */
void file_make_folders(const char *path);

/* Whether both are one regular file, under any names. "-" is standard input, or output. */
bool file_is_same(const char *input, const char *output);

/* A regular file ends up either untouched or complete. Links, descriptors and devices are written
 * through, and "-" is standard output. After a failure, errno has the cause. */
bool file_write(const char *path, const char *data, size_t size, Error *error);
