#include "cli/session.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/parallel.h"
#include "cli/panels.h"

static atomic_bool interrupted;

static void interrupt(int signal_number) {
    (void)signal_number;
    interrupted = true;
}

static void show_progress(void *context, const Progress *progress) {
    Session *session = context;
    const double now = clock_seconds();
    if (now - session->last_report < 0.1)
        return;
    session->last_report = now;
    session->progress_shown = true;
    double worst = 0;
    for (int i = 0; i < progress->players; i++)
        worst = worse(worst, progress->residual[i]);
    if (progress->total)
        fprintf(stderr, "\r%s: %d of %d    ", progress->activity, progress->done, progress->total);
    else
        fprintf(stderr, "\r%s: iteration %ld, residual %.1e    ", progress->activity,
                progress->iteration, worst);
}

static void clear_progress(Session *session) {
    if (session->progress_shown)
        fprintf(stderr, "\r%70s\r", "");
    session->progress_shown = false;
}

void session_warn(Session *session, const char *text) {
    clear_progress(session);
    if (!session->options->quiet)
        fprintf(stderr, "chebnash: warning: %s\n", text);
}

int session_unsolved(Session *session, const char *text) {
    clear_progress(session);
    if (!interrupted)
        fprintf(stderr, "chebnash: %s\n", text);
    return EXIT_UNSOLVED;
}

void session_put_json(Session *session, json_t *value) {
    session->page.failed |= !json_write(session->page.out, value);
}

void session_put_panel(Session *session, Figure *figure) {
    session->page.failed |= figure->pool.failed;
    if (!session->refused)
        figure_write_svg_page(figure, session->options->page, session->page.out);
    figure_finish(figure);
}

void session_put_svg(Session *session, Figure *figure) {
    const char *panel = session->options->panel;
    session->refused |= panel && !panel_keep(figure, panel, NULL, &session->error);
    session_put_panel(session, figure);
}

int exit_status_of(const Error *error) {
    return error->kind == ERROR_SYSTEM ? EXIT_SYSTEM : EXIT_BAD_INPUT;
}

static int page_width(const Options *options) {
    struct winsize size;
    const bool to_terminal = strcmp(options->output, "-") == 0 &&
                             ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return (to_terminal ? clamp_int(size.ws_col, 40, 120) : 80) - 1;
}

static int deliver(Session *session, Buffer *buffer, int status) {
    Error *error = &session->error;
    if (interrupted)
        return EXIT_INTERRUPTED;
    if (session->refused)
        return exit_status_of(error);
    if (status > EXIT_UNSOLVED)
        return status;
    if (session->page.failed ? !fail_memory(error) : !buffer_flush(buffer, error))
        return EXIT_SYSTEM;
    const bool written = buffer->size == 0 ||
                         file_write(session->options->output, buffer->data, buffer->size, error);
    session->reader_left = !written && errno == EPIPE;
    return written ? status : EXIT_SYSTEM;
}

int session_run(const Options *options, CommandFunction *command) {
    /* A second Ctrl-C ends the program at once. A failed write is reported, not fatal. */
    sigaction(SIGINT, &(struct sigaction){.sa_handler = interrupt, .sa_flags = (int)SA_RESETHAND},
              NULL);
    signal(SIGPIPE, SIG_IGN);
    Session session = {.options = options, .last_report = clock_seconds()};
    session.monitor = (Monitor){
        .threads = options->threads ? options->threads : parallel_default_threads(),
        .cancel = &interrupted,
        .report = !options->quiet && isatty(STDERR_FILENO) ? show_progress : NULL,
        .context = &session,
    };
    Buffer buffer;
    int status = EXIT_SYSTEM;
    if (buffer_init(&buffer, &session.error)) {
        session.page = (Page){buffer.stream, page_width(options), options->style, false};
        status = command(&session);
        clear_progress(&session);
        status = deliver(&session, &buffer, status);
    }
    buffer_finish(&buffer);
    if (status > EXIT_UNSOLVED && !session.reader_left)
        fprintf(stderr, "chebnash: %s\n",
                status == EXIT_INTERRUPTED ? "interrupted" : session.error.message);
    return status;
}
