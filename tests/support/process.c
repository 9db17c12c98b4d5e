#include "support/process.h"

#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Only a guard against hanging: no test depends on how quick the machine is. */
enum { PATIENCE = 6000, POLL_MS = 10 };

static char scratch[] = "/tmp/chebnash-test-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void enter_scratch_folder(void) {
    static int folders;
    char path[8192], program[] = CHEBNASH_PROGRAM;
    if (folders++ == 0) {
        require(mkdtemp(scratch));
        atexit(remove_scratch);
        text_format(path, sizeof path, "%s:%s", dirname(program), getenv("PATH"));
        setenv("PATH", path, 1);
        setenv("LC_ALL", "C.UTF-8", 1);
        setenv("TERM", "xterm", 1);
        unsetenv("XDG_STATE_HOME");
        unsetenv("XDG_CONFIG_HOME");
        unsetenv("NO_COLOR");
        unsetenv("TMUX");
    }
    text_format(path, sizeof path, "%s/%d", scratch, folders);
    require(mkdir(path, 0755) == 0 && chdir(path) == 0);
    setenv("HOME", path, 1);
}

void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    require(file);
    fputs(text, file);
    require(fclose(file) == 0);
}

static void read_into(const char *path, char *out) {
    FILE *file = fopen(path, "r");
    out[file ? fread(out, 1, OUTPUT_SIZE - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
}

const char *read_text(const char *path) {
    static char text[OUTPUT_SIZE];
    read_into(path, text);
    return text;
}

static int exit_status(int status) {
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

static void become(const char *command, int in, int out, int err) {
    dup2(in, STDIN_FILENO);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    _exit(127);
}

const Run *shell(const char *format, ...) {
    static Run run;
    char command[8192], out[64], err[64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    text_format(out, sizeof out, "%s/out", scratch);
    text_format(err, sizeof err, "%s/err", scratch);
    const pid_t pid = fork();
    const int flags = O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC;
    if (pid == 0)
        become(command, open("/dev/null", O_RDONLY), open(out, flags, 0600),
               open(err, flags, 0600));
    int status = 0;
    require(waitpid(pid, &status, 0) == pid);
    run.status = exit_status(status);
    read_into(out, run.out);
    read_into(err, run.err);
    return &run;
}

void assert_run(const Run *run, int status, const char *out, const char *err) {
    assert_contains(run->out, out);
    assert_contains(run->err, err);
    assert_int_equal(run->status, status);
}

void pause_briefly(void) {
    poll(NULL, 0, POLL_MS);
}

Pty *pty_start(const char *command, bool controlling) {
    static Pty pty;
    if (pty.slave > 0) {
        close(pty.slave);
        close(pty.master);
    }
    pty.received = 0;
    pty.text[0] = '\0';
    pty.master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    require(pty.master >= 0 && grantpt(pty.master) == 0 && unlockpt(pty.master) == 0);
    pty.slave = open(ptsname(pty.master), O_RDWR | O_NOCTTY | O_CLOEXEC);
    require(ioctl(pty.slave, TIOCSWINSZ, &(struct winsize){24, 80, 0, 0}) == 0);
    pty.pid = fork();
    if (pty.pid == 0) {
        setsid();
        if (controlling)
            ioctl(pty.slave, TIOCSCTTY, 0);
        become(command, pty.slave, pty.slave, pty.slave);
    }
    return &pty;
}

void pty_send(Pty *pty, const char *keys) {
    require(write(pty->master, keys, strlen(keys)) == (ssize_t)strlen(keys));
}

bool pty_receive(Pty *pty, int milliseconds) {
    const size_t used = strlen(pty->text);
    if (poll(&(struct pollfd){pty->master, POLLIN, 0}, 1, milliseconds) < 1)
        return false;
    const ssize_t count = read(pty->master, pty->text + used, OUTPUT_SIZE - 1 - used);
    if (count <= 0)
        return false;
    pty->received += (size_t)count;
    pty->text[used + (size_t)count] = '\0';
    for (size_t i = used; i < used + (size_t)count; i++)
        if (!pty->text[i])
            pty->text[i] = ' '; /* padding */
    return true;
}

void pty_await(Pty *pty, const char *text) {
    for (int i = 0; i < PATIENCE && !strstr(pty->text, text); i++)
        pty_receive(pty, POLL_MS);
    if (!strstr(pty->text, text))
        kill(pty->pid, SIGKILL);
    assert_contains(pty->text, text);
    pty->text[0] = '\0';
}

int pty_wait(Pty *pty) {
    int status = 0;
    for (int i = 0; waitpid(pty->pid, &status, WNOHANG) == 0; i++) {
        if (i == PATIENCE)
            kill(pty->pid, SIGKILL);
        pty_receive(pty, POLL_MS);
    }
    while (pty_receive(pty, 0))
        continue;
    return exit_status(status);
}
