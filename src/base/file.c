#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

bool buffer_init(Buffer *buffer, Error *error) {
    *buffer = (Buffer){0};
    buffer->stream = open_memstream(&buffer->data, &buffer->size);
    return buffer->stream || fail_memory(error);
}

bool buffer_flush(Buffer *buffer, Error *error) {
    return (fflush(buffer->stream) == 0 && !ferror(buffer->stream)) || fail_memory(error);
}

void buffer_finish(Buffer *buffer) {
    if (buffer->stream)
        fclose(buffer->stream);
    free(buffer->data);
    *buffer = (Buffer){0};
}

static bool read_stream(FILE *file, char *data, size_t limit, size_t *size, Error *error) {
    *size = fread(data, 1, limit + 1, file);
    if (ferror(file))
        return FAIL_INPUT(error, "cannot read it: %s; name a game file", strerror(errno));
    if (*size > limit)
        return FAIL_INPUT(error, "larger than the limit of %zu kB; check that it is a game file",
                          limit / 1024);
    data[*size] = '\0';
    return true;
}

char *file_read(const char *path, size_t limit, size_t *size, Error *error) {
    const bool piped = strcmp(path, "-") == 0;
    FILE *file = piped ? stdin : fopen(path, "rb");
    if (!file) {
        error_set(error, ERROR_INPUT, "%s: cannot open it: %s; check the name and its permissions",
                  path, strerror(errno));
        return NULL;
    }
    char *data = malloc(limit + 1);
    if (!(data ? read_stream(file, data, limit, size, error) : fail_memory(error))) {
        error_locate(error, "%s", piped ? "standard input" : path);
        free(data);
        data = NULL;
    }
    if (!piped)
        fclose(file);
    return data;
}

static bool write_all(int descriptor, const char *data, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, data, size);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            return false;
        data += written;
        size -= (size_t)written;
    }
    return true;
}

/* Devices and pipes cannot be replaced by renaming. */
static bool write_in_place(const char *path, const char *data, size_t size) {
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool written = write_all(descriptor, data, size);
    return close(descriptor) == 0 && written;
}

static bool replace(const char *path, const struct stat *old, const char *data, size_t size) {
    char resolved[PATH_MAX];
    char temporary[PATH_MAX + 32];
    const char *target = realpath(path, resolved) ? resolved : path; /* keep symbolic links */
    if (old && access(target, W_OK) != 0)
        return false;
    int descriptor = -1;
    for (int attempt = 0; descriptor < 0; attempt++) {
        text_format(temporary, sizeof temporary, "%s.%ld-%d~", target, (long)getpid(), attempt);
        descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor < 0 && (errno != EEXIST || attempt == 100))
            return false;
    }
    if (old)
        fchmod(descriptor, old->st_mode & 0777);
    const bool written = write_all(descriptor, data, size) && fsync(descriptor) == 0;
    if (close(descriptor) == 0 && written && rename(temporary, target) == 0)
        return true;
    const int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

bool file_write(const char *path, const char *data, size_t size, Error *error) {
    if (strcmp(path, "-") == 0)
        return write_all(STDOUT_FILENO, data, size) ||
               FAIL_SYSTEM(error, "cannot write to standard output: %s; the output is incomplete",
                           strerror(errno));
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    const bool written = exists && !S_ISREG(old.st_mode)
                             ? write_in_place(path, data, size)
                             : replace(path, exists ? &old : NULL, data, size);
    return written ||
           FAIL_SYSTEM(error, "cannot write %s: %s; choose another place", path, strerror(errno));
}
