#include "tui/launch.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"

enum { NOT_RUNNABLE = 126, NOT_FOUND = 127 }; /* the shell's statuses */

static const char *editor_command(void) {
    const char *visual = getenv("VISUAL"), *editor = getenv("EDITOR");
    return visual && *visual ? visual : editor && *editor ? editor : "vi";
}

/* The variable may hold options, so a shell reads it; the path is never part of the script. */
static int spawn(const char *path, const sigset_t *mask, pid_t *child) {
    char shell[] = "sh", option[] = "-c", script[PATH_MAX], file[PATH_MAX];
    text_format(script, sizeof script, "trap : INT QUIT; %s \"$1\"", editor_command());
    text_format(file, sizeof file, "%s", path);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, mask);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    const int failure = posix_spawn(child, "/bin/sh", NULL, &attributes,
                                    (char *[]){shell, option, script, shell, file, NULL}, environ);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

bool launch_editor(const char *path, const sigset_t *mask, Error *error) {
    pid_t child = 0;
    int status = 0;
    const int failure = spawn(path, mask, &child);
    if (failure)
        return FAIL_SYSTEM(error, "cannot start the editor: %s", strerror(failure));
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFEXITED(status) &&
        (WEXITSTATUS(status) == NOT_FOUND || WEXITSTATUS(status) == NOT_RUNNABLE))
        return FAIL_INPUT(error, "cannot run '%.80s'; set VISUAL or EDITOR to your editor",
                          editor_command());
    return status == 0 || FAIL_INPUT(error, "'%.80s' ended with an error", editor_command());
}
