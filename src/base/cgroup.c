#include "base/cgroup.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PATH_SIZE = 4096, MOUNT_FIELDS = 5 };

typedef struct {
    const char *filesystem;
    const char *controller; /* version 2 names none */
    const char *limit_file;
} Version;

static const Version VERSION_1 = {"cgroup", "memory", "memory.limit_in_bytes"},
                     VERSION_2 = {"cgroup2", "", "memory.max"};

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_SIZE];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < PATH_SIZE ? fopen(path, "re") : NULL;
}

/* The number that follows `label` at the start of a line. "max" is no limit. */
static double read_limit(const char *folder, const char *name, const char *label) {
    FILE *file = open_in(folder, name);
    if (!file)
        return INFINITY;
    double bytes = 0;
    for (char line[128]; bytes == 0 && fgets(line, sizeof line, file);)
        if (strncmp(line, label, strlen(label)) == 0)
            bytes = (double)strtoull(line + strlen(label), NULL, 10);
    fclose(file);
    return bytes > 0 ? bytes : INFINITY;
}

static bool is_listed(const char *word, char *list) {
    while (list)
        if (strcmp(strsep(&list, ","), word) == 0)
            return true;
    return false;
}

/* The kernel writes a space in a mount's path as \040. */
static void unescape(char *path) {
    for (const char *from = path; (*path = *from); path++) {
        const bool escaped = *from == '\\' && strspn(from + 1, "01234567") >= 3;
        if (escaped)
            *path = (char)((from[1] - '0') * 64 + (from[2] - '0') * 8 + (from[3] - '0'));
        from += escaped ? 4 : 1;
    }
}

/* A container's mount may show only the groups from `top` down. NULL if it hides `group`. */
static const char *path_below(const char *top, const char *group) {
    const size_t length = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (strncmp(top, group, length) != 0)
        return NULL;
    const char *rest = group + length;
    return (*rest == '/' || !*rest) && strncmp(rest, "/../", 4) != 0 ? rest : NULL;
}

static double least_upwards(const char *root, const char *mount, const char *below,
                            const Version *version) {
    char folder[PATH_SIZE];
    if (snprintf(folder, sizeof folder, "%s%s%s", root, mount, below) >= PATH_SIZE)
        return INFINITY;
    /* Version 1 also tells of groups above the mount. */
    double least = version == &VERSION_1
                       ? read_limit(folder, "memory.stat", "hierarchical_memory_limit ")
                       : INFINITY;
    const char *inside = folder + strlen(root) + strlen(mount);
    for (char *end = folder + strlen(folder); end; end = strrchr(inside, '/')) {
        *end = '\0';
        least = fmin(least, read_limit(folder, version->limit_file, ""));
    }
    return least;
}

/* A line of mountinfo: ID PARENT DEVICE TOP MOUNT ... - FILESYSTEM SOURCE OPTIONS */
static double limit_through_mount(const char *root, char *line, const char *group,
                                  const Version *version) {
    char *field[MOUNT_FIELDS];
    for (int i = 0; i < MOUNT_FIELDS; i++)
        field[i] = strsep(&line, " ");
    char *rest = line ? strstr(line, " - ") : NULL;
    if (!rest)
        return INFINITY;
    rest += strlen(" - ");
    const char *filesystem = strsep(&rest, " ");
    strsep(&rest, " ");
    if (strcmp(filesystem, version->filesystem) != 0 ||
        (*version->controller && !is_listed(version->controller, strsep(&rest, "\n"))))
        return INFINITY;
    char *top = field[3], *mount = field[4];
    unescape(top);
    unescape(mount);
    const char *below = path_below(top, group);
    return below ? least_upwards(root, mount, below, version) : INFINITY;
}

static double limit_of_group(const char *root, const char *group, const Version *version) {
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    if (!mounts)
        return INFINITY;
    double least = INFINITY;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, mounts) > 0;)
        least = fmin(least, limit_through_mount(root, line, group, version));
    free(line);
    fclose(mounts);
    return least;
}

/* A line of /proc/self/cgroup: ID:CONTROLLERS:GROUP */
static double limit_of_membership(const char *root, char *line) {
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    const char *group = strsep(&line, "\n");
    if (!group)
        return INFINITY;
    if (!*controllers)
        return limit_of_group(root, group, &VERSION_2);
    return is_listed(VERSION_1.controller, controllers) ? limit_of_group(root, group, &VERSION_1)
                                                        : INFINITY;
}

double cgroup_memory_limit(const char *root) {
    /* Where a container shows its own limit, even if it hides /proc. */
    double least = read_limit(root, "sys/fs/cgroup/memory.max", "");
    FILE *memberships = open_in(root, "proc/self/cgroup");
    if (!memberships)
        return least;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, memberships) > 0;)
        least = fmin(least, limit_of_membership(root, line));
    free(line);
    fclose(memberships);
    return least;
}
