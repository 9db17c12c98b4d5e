/* The real program in a real terminal: tmux where the screen matters, a bare pty where bytes do. */
#include <pthread.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/tmux.h"
#include "tui/terminal.h"

#define SLOW_GAME "chebnash paper-3 --set step=1e-5"

TEST(edit_solve_cancel_save_and_reopen) {
    tmux_start(SLOW_GAME "; chebnash mine.yaml");
    tmux_expect("", "press s to solve");
    tmux_expect("s", ". tolerance");
    tmux_expect("Escape", "cancelled");
    tmux_expect("Tab Down Enter 3 Enter Down Enter 0.011 BSpace Enter", "64 nodes");
    tmux_expect("s", "Centre  0.3952   0.2434   1.5526");
    tmux_expect("w mine.yaml Enter", "Saved mine.yaml");
    tmux_expect("q", "press s to solve");
    tmux_expect("s", "1.5526");
    tmux_expect("Tab", "step        0.01");
    tmux_expect("q", "status 0");
}

TEST(resizing_during_a_solve) {
    static const int sizes[][2] = {{1, 1}, {300, 100}, {35, 9}, {2, 60}, {120, 2}, {100, 30}};
    tmux_start(SLOW_GAME);
    tmux_expect("", "press s to solve");
    tmux_expect("s", "solving");
    for (int i = 0; i < COUNT_OF(sizes); i++) {
        shell(TMUX "resize-window -x %d -y %d", sizes[i][0], sizes[i][1]);
        pause_briefly();
    }
    tmux_expect("", "horizon");
    shell(TMUX "resize-window -x 12 -y 4");
    tmux_expect("", "Too small");
    tmux_expect("q", "status 0");
}

TEST(wide_and_accented_names_line_up) {
    tmux_start("chebnash commons --set \"players=[\xE6\x9D\xB1\xE4\xBA\xAC, Zo\xC3\xAB]\" --set "
               "\"borders=[[1,2]]\"");
    const char *screen = tmux_expect("", "0.3404");
    assert_contains(screen, "  \xE6\x9D\xB1\xE4\xBA\xAC           .      1         |");
    assert_contains(screen, "  Zo\xC3\xAB            1      .         |");
}

TEST(without_utf8_everything_is_ascii) {
    tmux_start("LC_ALL=C chebnash commons --style braille --set "
               "\"players=[\xE6\x9D\xB1\xE4\xBA\xAC, B]\" --set \"borders=[[1,2]]\"");
    const char *screen = tmux_expect("", "0.3404");
    assert_contains(screen, "  ????           .      1         |");
    for (; *screen; screen++)
        assert_true((unsigned char)*screen < 0x80);
}

/* As a terminal does it: marked only if the program has asked for that. */
static void tmux_paste(const char *text) {
    write_text("pasted", text);
    assert_int_equal(shell(TMUX "load-buffer pasted \\; paste-buffer -p")->status, 0);
}

TEST(a_paste_is_text_and_never_commands) {
    static char long_text[100000];
    memset(long_text, 'd', sizeof long_text - 1);
    tmux_start("chebnash middle; echo over; read -r line; echo \"${#line} bytes\"");
    tmux_expect("", "0.3724");
    tmux_paste("damage: 2\n");
    assert_contains(tmux_expect("", "Paste ignored"), "West Centre   East -|");
    tmux_expect("n", "new name");
    tmux_paste(long_text);
    tmux_expect("", "holds at most");
    tmux_paste("Zo\xC3\xAB\nand\033[D\n");
    tmux_expect("", "new name: Zo\xC3\xAB and?[D_");
    tmux_expect("Escape", "q quit");
    tmux_expect("q", "over"); /* an edit would have brought a question */
    tmux_paste("plain\n");
    tmux_expect("", "5 bytes");
}

TEST(keys_work_after_suspending) {
    tmux_start("PS1=ready: bash --norc -i");
    tmux_expect("", "ready:");
    tmux_expect("'chebnash commons' Enter", "0.3404");
    tmux_expect("C-z", "Stopped");
    tmux_expect("'stty -a | grep -c \" icanon.* echo \" | sed s/^/sane:/' Enter", "sane:1");
    tmux_expect("fg Enter", "0.3404");
    tmux_expect("Down", "[damage]");
    tmux_paste("d");
    tmux_expect("", "Paste ignored");
}

TEST(the_terminal_is_taken_back_after_sigstop) {
    tmux_start("PS1=ready: bash --norc -i");
    tmux_expect("", "ready:");
    write_text("start", "echo $$ >pid; exec chebnash commons --mouse");
    tmux_expect("'sh start' Enter", "0.3404");
    assert_int_equal(shell("kill -STOP $(cat pid)")->status, 0);
    tmux_expect("", "Stopped");
    tmux_expect("'tput rmcup cnorm rmkx; printf \"\\033[?1000l\"; clear; echo tidy$?' Enter",
                "tidy0");
    tmux_expect("fg Enter", "0.3404");
    tmux_expect("Down", "[damage]");
    assert_string_equal(
        shell(TMUX
              "display -p '#{alternate_on} #{cursor_flag} #{keypad_cursor_flag} #{mouse_any_flag}'")
            ->out,
        "1 0 1 1\n");
    tmux_paste("d");
    tmux_expect("", "Paste ignored");
    tmux_expect("q", "ready:");
}

/* Sends bytes given in hexadecimal, with a pause at each '|'. */
static void tmux_send_pieces(const char *pieces, double pause) {
    shell("echo '%s' | tr '|' '\\n' | while read -r piece; do " TMUX
          "send-keys -H $piece; sleep %g; done",
          pieces, pause);
}

TEST(alt_keys_run_no_command) {
    tmux_start("chebnash middle");
    tmux_expect("", "0.3724");
    tmux_expect("M-d M-a M-q M-Enter Down", "[damage]");
    tmux_expect("Enter 1 M-d M-Left M-BSpace M-O Right .5", "damage of all: 1.5_");
    tmux_expect("Escape", "q quit");
    tmux_expect("q", "status 0"); /* an edit would have brought a question */
}

TEST(a_key_in_pieces_is_one_key) {
    tmux_start("env -u ESCDELAY chebnash middle");
    tmux_expect("", "0.3724");
    tmux_send_pieces("1b|5b 42", 0.08);
    tmux_expect("", "[damage]");
    tmux_send_pieces("1b|4f|42", 0.08);
    tmux_expect("", "[decay]");
    tmux_send_pieces("1b|5b|43", 0.08);
    tmux_expect("Enter", "decay of West:");
}

TEST(escdelay_is_honoured) {
    tmux_start("ESCDELAY=60000 chebnash middle");
    tmux_expect("", "0.3724");
    tmux_expect("Enter 13", "benefit of all: 13_");
    tmux_send_pieces("1b|5b 44", 0.8);
    tmux_expect("2", "benefit of all: 123");
}

TEST(the_mouse_works_in_either_encoding) {
    tmux_start("chebnash middle --mouse");
    tmux_expect("", "0.3724");
    tmux_send_pieces("1b 5b 3c 30 3b 31|34 3b 32 4d 1b 5b 3c 30 3b 31 34 3b 32 6d", 0.08);
    tmux_expect("", "[2 Convergence]");
    tmux_send_pieces("1b 5b 4d 20|23 22", 0.08);
    tmux_expect("", "[1 Paths]");
}

TEST(unknown_sequences_are_swallowed_whole) {
    static const char *const sequences[] = {"\033[?62;4d",
                                            "\033[100;3u",
                                            "\033[?1;2$y",
                                            "\033[7$",
                                            "\033[[E",
                                            "\033Od",
                                            "\033O5d",
                                            "\033[Mddd",
                                            "\033[<35;1;2m",
                                            "\033\033[3~",
                                            "\033\033[D",
                                            "\033\xC3\xA4",
                                            "\033]11;rgb:dd/aa/dd\a",
                                            "\033P>|add\033\\",
                                            "\033_add\033\\",
                                            "\xE6\x9D\033[9d"};
    static const char *const names[] = {"TERM=xterm", "TERM=vt100"};
    enter_scratch_folder();
    for (int n = 0; n < COUNT_OF(names); n++) {
        char command[64];
        text_format(command, sizeof command, "%s ESCDELAY=60000 exec chebnash middle", names[n]);
        Pty *pty = pty_start(command, true);
        pty_await(pty, "0.3724");
        pty_send(pty, "nA");
        for (int i = 0; i < COUNT_OF(sequences); i++) {
            pty_send(pty, sequences[i]);
            for (const char *byte = sequences[i]; *byte; byte++) {
                pty_send(pty, (char[]){*byte, '\0'});
                pty_receive(pty, 2);
            }
        }
        pty_send(pty, "\033]52;");
        for (int i = 0; i < 2000; i++)
            pty_send(pty, "dadadadada");
        pty_send(pty, "\aZ\rWnamed.yaml\rq");
        assert_int_equal(pty_wait(pty), 0);
        assert_contains(shell("cat named.yaml; rm named.yaml")->out, "[AZ, Centre, East]");
    }
}

TEST(common_terminals_work) {
    static const char *const names[] = {"xterm-256color", "screen", "tmux", "vt100", "linux"};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(names); i++) {
        setenv("TERM", names[i], 1);
        Pty *pty = pty_start("exec chebnash commons", true);
        pty_await(pty, "0.3404");
        pty_send(pty, "\033[B\r1.59\b\r"); /* down, then damage 1.5 */
        pty_await(pty, "2647");
        pty_send(pty, "qy");
        assert_int_equal(pty_wait(pty), 0);
    }
    setenv("TERM", "xterm", 1);
}

TEST(unusable_terminals_point_to_solve) {
    static const char *const commands[] = {"TERM=dumb chebnash", "TERM=no-such chebnash",
                                           "env -u TERM chebnash", "chebnash </dev/null"};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(commands); i++) {
        Pty *pty = pty_start(commands[i], true);
        assert_int_equal(pty_wait(pty), 2);
        assert_contains(pty->text, "chebnash solve");
    }
}

TEST(no_color_is_honoured) {
    enter_scratch_folder();
    for (int plain = 0; plain <= 1; plain++) {
        Pty *pty = pty_start(
            plain ? "NO_COLOR=1 chebnash commons" : "chebnash presets commons | chebnash -", true);
        while (!strstr(pty->text, "0.3404") && pty_receive(pty, 60000))
            continue;
        pty_send(pty, "q");
        assert_int_equal(pty_wait(pty), 0);
        assert_int_equal(strstr(pty->text, "\033[36m") == NULL, plain);
    }
}

static Pty *start_editing_and_solving(bool controlling) {
    Pty *pty = pty_start("exec " SLOW_GAME, controlling);
    pty_await(pty, "quit");
    pty_send(pty, "\n0.625\ns");
    pty_await(pty, "tolerance");
    return pty;
}

static void assert_restored(const Pty *pty) {
    struct termios modes;
    require(tcgetattr(pty->slave, &modes) == 0);
    assert_int_equal(modes.c_lflag & (ECHO | ICANON), ECHO | ICANON);
    assert_contains(pty->text, "\033[?1049l");
    assert_contains(pty->text, "\033[?2004l");
    assert_contains(pty->text, "\033[?25h");
}

TEST(signals_leave_the_terminal_sane) {
    static const int signals[] = {SIGINT, SIGTERM};
    for (int i = 0; i < COUNT_OF(signals); i++) {
        enter_scratch_folder();
        Pty *pty = start_editing_and_solving(false);
        kill(pty->pid, signals[i]);
        assert_int_equal(pty_wait(pty), 130);
        assert_restored(pty);
    }
}

TEST(fatal_signals_restore_the_terminal_and_still_kill) {
    static const int signals[] = {SIGABRT, SIGXCPU, SIGUSR1};
    enter_scratch_folder();
    for (int i = 0; i < COUNT_OF(signals); i++) {
        Pty *pty = pty_start("ulimit -c 0; exec chebnash commons", false);
        pty_await(pty, "0.3404");
        kill(pty->pid, signals[i]);
        assert_int_equal(pty_wait(pty), -signals[i]);
        assert_restored(pty);
    }
}

static void *exit_as_a_library_does(void *unused) {
    (void)unused;
    fputs("library: giving up\n", stderr);
    exit(1);
}

static void skip_the_parents_clean_up(void) {
    _exit(1);
}

TEST(a_forced_exit_restores_the_terminal_and_shows_its_message) {
    enter_scratch_folder();
    Pty *pty = pty_start("true", false);
    assert_int_equal(pty_wait(pty), 0);
    fflush(NULL);
    pty->pid = fork();
    if (pty->pid == 0) {
        Terminal terminal;
        Error error;
        pthread_t thread;
        for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
            dup2(pty->slave, descriptor);
        atexit(skip_the_parents_clean_up);
        if (terminal_open(&terminal, &error) &&
            pthread_create(&thread, NULL, exit_as_a_library_does, NULL) == 0)
            pthread_join(thread, NULL);
        _exit(2);
    }
    assert_int_equal(pty_wait(pty), 1);
    assert_restored(pty);
    assert_contains(strstr(pty->text, "\033[?1049l"), "library: giving up");
}

TEST(a_dropped_connection_keeps_the_edits_for_next_time) {
    for (int with_sighup = 0; with_sighup <= 1; with_sighup++) {
        enter_scratch_folder();
        Pty *pty = start_editing_and_solving(with_sighup);
        close(pty->master);
        pty->master = -1;
        assert_int_equal(pty_wait(pty), 130);
        assert_contains(shell("cat .local/state/chebnash/*")->out, "benefit: 0.625");
        pty = pty_start("exec chebnash", true);
        pty_await(pty, "Recover them?");
        pty_send(pty, "yw\nq");
        assert_int_equal(pty_wait(pty), 0);
        assert_contains(read_text("recovered.yaml"), "benefit: 0.625");
        assert_string_equal(shell("ls .local/state/chebnash")->out, "");
    }
}

/* A slower machine only sends less, so these are not races. */
TEST(idle_it_is_silent_and_solving_it_is_sparing) {
    enter_scratch_folder();
    Pty *pty = start_editing_and_solving(true);
    const double start = clock_seconds();
    for (pty->received = 0; clock_seconds() < start + 1;)
        pty_receive(pty, 100);
    assert_true((double)pty->received < 20000 * (clock_seconds() - start));
    pty_send(pty, "\033");
    pty_await(pty, "cancelled");
    char before[256];
    bool quiet = false;
    for (int tries = 0; tries < 20 && !quiet; tries++) { /* the worker takes a moment to stop */
        text_format(
            before, sizeof before, "%s",
            shell("cut -d' ' -f14,15 /proc/%d/stat; grep ctxt /proc/%d/status", pty->pid, pty->pid)
                ->out);
        quiet = !pty_receive(pty, 500) &&
                strcmp(before, shell("cut -d' ' -f14,15 /proc/%d/stat; grep ctxt /proc/%d/status",
                                     pty->pid, pty->pid)
                                   ->out) == 0;
    }
    assert_true(quiet);
    pty_send(pty, "qy");
    assert_int_equal(pty_wait(pty), 0);
}

RUN_TESTS(IN_TMUX(edit_solve_cancel_save_and_reopen), IN_TMUX(resizing_during_a_solve),
          IN_TMUX(wide_and_accented_names_line_up), IN_TMUX(without_utf8_everything_is_ascii),
          IN_TMUX(a_paste_is_text_and_never_commands), IN_TMUX(keys_work_after_suspending),
          IN_TMUX(the_terminal_is_taken_back_after_sigstop), IN_TMUX(alt_keys_run_no_command),
          IN_TMUX(a_key_in_pieces_is_one_key), IN_TMUX(escdelay_is_honoured),
          IN_TMUX(the_mouse_works_in_either_encoding), CASE(unknown_sequences_are_swallowed_whole),
          CASE(common_terminals_work), CASE(unusable_terminals_point_to_solve),
          CASE(no_color_is_honoured), CASE(signals_leave_the_terminal_sane),
          CASE(fatal_signals_restore_the_terminal_and_still_kill),
          CASE(a_forced_exit_restores_the_terminal_and_shows_its_message),
          CASE(a_dropped_connection_keeps_the_edits_for_next_time),
          CASE(idle_it_is_silent_and_solving_it_is_sparing))
