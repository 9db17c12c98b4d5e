#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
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

bool file_own_folder(const char *variable, const char *fallback, char *path, size_t size) {
    const char *given = getenv(variable), *home = getenv("HOME");
    if (given && given[0] == '/')
        text_format(path, size, "%s/chebnash/", given);
    else if (home && *home)
        text_format(path, size, "%s/%s/chebnash/", home, fallback);
    else
        return false;
    return true;
}

void file_make_folders(const char *path) {
    char folder[PATH_MAX];
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        text_format(folder, sizeof folder, "%.*s/", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
}

static bool examine(const char *path, int standard, struct stat *status) {
    return (strcmp(path, "-") == 0 ? fstat(standard, status) : stat(path, status)) == 0;
}

bool file_is_same(const char *input, const char *output) {
    struct stat in, out;
    return examine(input, STDIN_FILENO, &in) && examine(output, STDOUT_FILENO, &out) &&
           S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

static bool write_all(int descriptor, const char *data, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, data, size);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0 && errno == EAGAIN) { /* an inherited descriptor may be non-blocking */
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
            continue;
        }
        if (written <= 0)
            return false;
        data += written;
        size -= (size_t)written;
    }
    return true;
}

/* Where a name leads once its links are followed. The file need not exist. */
typedef struct {
    char folder[PATH_MAX], path[PATH_MAX];
    bool held_open; /* the name stands for some process's descriptor */
    int descriptor; /* that descriptor if it is ours, else -1 */
} Destination;

static bool join(char out[PATH_MAX], const char *folder, const char *name) {
    if (strlen(folder) + 1 + strlen(name) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    text_format(out, PATH_MAX, "%s%s%s", folder, *folder ? "/" : "", name);
    return true;
}

static bool resolves_to(const char *path, const char *resolved) {
    char found[PATH_MAX];
    return realpath(path, found) && strcmp(found, resolved) == 0;
}

/* /dev/fd/1 looks like a link to the file behind it, but only the descriptor knows where in that
 * file to write. */
static void note_descriptor(Destination *to, const char *name) {
    char folder[PATH_MAX];
    const size_t digits = strspn(name, "0123456789");
    if (digits == 0 || digits > 9 || name[digits] || !realpath(to->folder, folder))
        return;
    if (resolves_to("/dev/fd", folder) || resolves_to("/proc/self/fd", folder) ||
        resolves_to("/proc/thread-self/fd", folder))
        to->descriptor = (int)strtol(name, NULL, 10);
    to->held_open = to->descriptor >= 0 || strncmp(folder, "/proc/", strlen("/proc/")) == 0;
}

static bool follow_links(const char *path, Destination *to) {
    enum { MAX_LINKS = 40 }; /* as in Linux */
    *to = (Destination){.descriptor = -1};
    if (!join(to->path, "", path))
        return false;
    for (int links = 0; links <= MAX_LINKS; links++) {
        const char *slash = strrchr(to->path, '/'), *name = slash ? slash + 1 : to->path;
        text_format(to->folder, PATH_MAX, "%.*s.", (int)(name - to->path), to->path);
        note_descriptor(to, name);
        char target[PATH_MAX];
        const ssize_t length = readlink(to->path, target, sizeof target - 1);
        if (to->held_open || length < 0)
            return true;
        target[length] = '\0';
        if (!join(to->path, *target == '/' ? "" : to->folder, target))
            return false;
    }
    errno = ELOOP;
    return false;
}

/* Devices, pipes and files that another process holds open cannot be replaced by renaming. */
static bool write_in_place(const char *path, int flags, const char *data, size_t size) {
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY | flags);
    if (descriptor < 0)
        return false;
    const bool written = write_all(descriptor, data, size);
    return close(descriptor) == 0 && written;
}

/* Its name does not grow from the final one, which may already be as long as a name can be. */
static int create_temporary(const char *folder, mode_t mode, char path[PATH_MAX]) {
    for (int attempt = 0; attempt < 100; attempt++) {
        char name[64];
        text_format(name, sizeof name, ".chebnash-%ld-%d~", (long)getpid(), attempt);
        if (!join(path, folder, name))
            return -1;
        const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

/* Only root can give a file away, but a member can keep its group. Failing that, the writer's own
 * group gets no more than everyone had. */
static void keep_access(int descriptor, const struct stat *old) {
    const bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                            fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    const mode_t allowed = same_group ? 0777 : 0707 | (old->st_mode & 0007) << 3;
    fchmod(descriptor, old->st_mode & allowed);
}

/* Makes a rename outlast a power cut. Not every folder can be synced, and the file is whole. */
static void sync_folder(const char *folder) {
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

static bool replace(const Destination *to, const struct stat *old, const char *data, size_t size) {
    char temporary[PATH_MAX];
    if (old && access(to->path, W_OK) != 0)
        return false;
    const int descriptor = create_temporary(to->folder, old ? 0600 : 0666, temporary);
    if (descriptor < 0)
        return false;
    if (old)
        keep_access(descriptor, old);
    const bool written = write_all(descriptor, data, size) && fsync(descriptor) == 0;
    if (close(descriptor) == 0 && written && rename(temporary, to->path) == 0) {
        sync_folder(to->folder);
        return true;
    }
    const int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

static bool write_named(const char *path, const char *data, size_t size) {
    struct stat old;
    Destination to;
    /* Asking the kernel first leaves it to say which links may be followed. */
    const bool exists = stat(path, &old) == 0;
    if ((!exists && errno != ENOENT) || !follow_links(path, &to))
        return false;
    if (to.descriptor >= 0)
        return write_all(to.descriptor, data, size);
    if (to.held_open || (exists && !S_ISREG(old.st_mode)))
        return write_in_place(path, to.held_open ? O_APPEND : 0, data, size);
    return replace(&to, exists ? &old : NULL, data, size);
}

bool file_write(const char *path, const char *data, size_t size, Error *error) {
    const bool piped = strcmp(path, "-") == 0;
    if (piped ? write_all(STDOUT_FILENO, data, size) : write_named(path, data, size))
        return true;
    const int cause = errno;
    if (piped)
        error_set(error, ERROR_SYSTEM,
                  "cannot write to standard output: %s; the output is incomplete", strerror(cause));
    else
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s; choose another place", path,
                  strerror(cause));
    errno = cause;
    return false;
}
