/* The screen around the form: new games, the user's editor, long waits, and what is remembered. */
#include <sys/stat.h>
#include <unistd.h>

#include "support/driver.h"
#include "support/process.h"
#include "tui/recovery.h"
#include "tui/wait.h"

static const char COMMENTED[] = "# For Tuesday's class\n"
                                "players: [North, South]\n"
                                "borders: [[North, South]]\n"
                                "parameters:\n"
                                "  benefit: 0.5 # from the survey\n";

static void enter_home(void) {
    char folder[PATH_MAX];
    enter_scratch_folder();
    require(getcwd(folder, sizeof folder));
    setenv("TMPDIR", folder, 1);
    unsetenv("XDG_CONFIG_HOME");
    unsetenv("VISUAL");
}

static void quit(Pty *pty, const char *keys) {
    pty_send(pty, keys);
    assert_int_equal(pty_wait(pty), 0);
}

TEST(a_new_game_of_regions_solves_on_auto) {
    const App *app = driver_open("paper-3");
    assert_contains(driver_press("on"), "new game of: formulas");
    assert_contains(driver_press("x\n"), "type formulas or regions");
    assert_contains(driver_press("\177r\nTwo towns\n"), "converged");
    assert_string_equal(app_game(app)->title, "Two towns");
    assert_int_equal(game_method(app_game(app)), METHOD_AUTO);
    driver_press("a");
    assert_string_equal(app_game(app)->title, "Two towns");
}

TEST(every_key_is_safe_in_every_view_of_an_empty_game) {
    enter_home();
    for (const char *view = "1234567890"; *view; view++) {
        const App *app = driver_open("paper-3");
        assert_contains(driver_press("on\nEmpty\n"), "lacks a state");
        assert_int_equal(app_game(app)->states, 0);
        for (const char *key = "sv[]ip,.<> mxyRNfgcAjk+-ezz"; *key; key++) {
            driver_press((char[]){*view, *key, '\0'});
            driver_screen(160, 45);
            driver_press(ESCAPE);
        }
    }
}

TEST(a_half_built_game_is_saved_reopened_and_recovered) {
    Error error;
    enter_home();
    App *app = driver_open("commons");
    driver_press("on\nDraft\n");
    require(recovery_save(app, &error));
    assert_contains(driver_press("w\n"), "Saved game.yaml");
    app = driver_open("game.yaml");
    assert_contains(driver_press(""), "lacks a state");
    assert_string_equal(app_game(app)->title, "Draft");
    app = driver_open("commons");
    recovery_offer(app);
    assert_contains(driver_press(""), "'Draft'");
    assert_contains(driver_press("y"), "lacks a state");
}

TEST(a_name_that_is_not_there_is_a_new_game_and_waits_for_w) {
    enter_home();
    Pty *pty = pty_start("chebnash mine.yaml", true);
    pty_await(pty, "new game of");
    quit(pty, "r\nMine\nq");
    assert_int_equal(access("mine.yaml", F_OK), -1);
    pty = pty_start("chebnash mine.yaml", true);
    pty_await(pty, "new game of");
    quit(pty, "r\nMine\nwq");
    assert_run(shell("chebnash solve mine.yaml"), 0, "Mine", "");
    assert_run(shell("chebnash other.yaml"), 2, "", "cannot open it");
}

TEST(saving_asks_about_comments_only_if_they_would_be_lost) {
    enter_home();
    write_text("class.yaml", COMMENTED);
    driver_open("class.yaml");
    driver_go_to("benefit");
    assert_contains(driver_press("\n0.75\nw"), "Saved");
    assert_contains(read_text("class.yaml"), "benefit: 0.75 # from the survey");
    assert_contains(driver_press("Wcopy.yaml\n"), "Saved");
    assert_contains(read_text("copy.yaml"), "Tuesday");
    write_text("copy.yaml", "players: [ # Tuesday's, being rewritten\n");
    assert_contains(driver_press("+w"), "has comments");
    driver_press("n");
    assert_contains(read_text("copy.yaml"), "Tuesday");
}

TEST(text_from_the_editor_is_one_edit_and_survives_an_error) {
    enter_home();
    App *app = driver_open("commons");
    driver_press("E");
    assert_true(app->files.lending);
    write_text(app->files.lent, "# mine\nplayers: [A, B, C]\nparameters: {benefit: lots}\n");
    app_take_back(app, NULL);
    assert_contains(driver_press(""), "edit it again");
    assert_false(app_unsaved(app));
    driver_press(ESCAPE "E");
    assert_contains(read_text(app->files.lent), "lots");
    write_text(app->files.lent, "# mine\nplayers: [A, B, C]\nparameters: {benefit: 2}\n");
    app_take_back(app, NULL);
    assert_int_equal(app_game(app)->players, 3);
    driver_press("u");
    assert_false(app_unsaved(app));
    driver_press("rw\n");
    assert_contains(read_text("commons.yaml"), "# mine");
    assert_string_equal(shell("ls")->out, "commons.yaml\n");
}

TEST(the_editor_gets_the_terminal_as_the_shell_had_it) {
    enter_home();
    write_text("class.yaml", COMMENTED);
    write_text("edit", "stty -a > modes; sed -i \"s/0.5/$1/\" \"$2\"\n");
    Pty *pty = pty_start("env VISUAL='sh edit 0.625' EDITOR=false chebnash class.yaml", true);
    pty_await(pty, "converged");
    pty_send(pty, "E");
    pty_await(pty, "Read back");
    quit(pty, "wq");
    assert_contains(read_text("modes"), " icanon");
    assert_contains(read_text("class.yaml"), "benefit: 0.625 # from the survey");
    pty = pty_start("env EDITOR=./absent chebnash class.yaml", true);
    pty_await(pty, "converged");
    pty_send(pty, "E");
    pty_await(pty, "cannot run");
    quit(pty, "q");
}

TEST(a_long_wait_is_announced_and_auto_is_one_key_away) {
    const App *app = driver_open(NULL);
    assert_lacks(driver_press(""), "would take");
    assert_contains(driver_press("aa"), "min. A solves with method auto");
    assert_true(wait_for_solve(&app->jobs) > 600);
    driver_type("s");
    assert_contains(driver_screen(80, 24), "needs about");
    assert_contains(driver_press("A"), "converged");
    assert_int_equal(game_method(app_game(app)), METHOD_AUTO);
    assert_contains(driver_press("u"), "would take");
}

TEST(the_forecast_of_sweeps_is_near_their_count) {
    static const char *const games[][2] = {
        {"paper-2", "step=0.05"},
        {"paper-3", "step=0.02 decay=2"},
        {"duopoly", "method=value-iteration solver.step=0.05"},
        {"sticky-prices", "method=value-iteration solver.step=0.02"}};
    for (int i = 0; i < COUNT_OF(games); i++) {
        const Solution *solution = solve(games[i][0], games[i][1]);
        const double sweeps = work_forecast(&solution->game, &solution->plan).sweeps;
        assert_close(log(sweeps / (double)solution->attempt.iterations), 0, log(2));
    }
}

TEST(a_presets_words_go_with_its_structure) {
    const App *app = driver_open("middle");
    driver_press("+nWild\n");
    assert_true(*app_game(app)->title);
    assert_contains(driver_press("g"), "Untitled");
    assert_string_equal(app_game(app)->description, "");
    driver_press("u");
    assert_true(*app_game(app)->title && *app_game(app)->description);
    driver_go_to("title");
    driver_press("\n\025Mine\ng");
    assert_string_equal(app_game(app)->title, "Mine");
    assert_string_equal(app_game(app)->description, "");
}

TEST(j_and_k_move) {
    const App *app = driver_open("commons");
    const int row = app->editor.row;
    driver_press("jjk");
    assert_int_equal(app->editor.row, row + 1);
    driver_press("o");
    const int position = app->picker.position;
    driver_press("jjk");
    assert_int_equal(app->picker.position, position + 1);
    driver_type(ESCAPE "?jjk");
    assert_int_equal(app->help.scroll, 1);
}

TEST(the_open_prompt_lists_and_completes_files) {
    enter_home();
    require(mkdir("week", 0700) == 0);
    write_text("week/café.yaml", COMMENTED);
    write_text("week/cafè.yaml", COMMENTED);
    write_text("week/chart.svg", "");
    const App *app = driver_open("commons");
    assert_contains(driver_press("oo"), "week/");
    assert_contains(driver_press("~/w\t"), "cafè.yaml  café.yaml");
    driver_press("\t");
    assert_string_equal(app->dialog.text, "~/week/caf");
    assert_contains(driver_press("x"), "No file's name");
    assert_contains(driver_press("\177é\t\n"), "North");
}

static void run_screen(const char *command, const char *keys, const char *answer) {
    Pty *pty = pty_start(command, true);
    pty_await(pty, "quit");
    pty_send(pty, keys);
    pty_await(pty, answer);
    quit(pty, "q");
}

TEST(style_and_colour_are_remembered_and_flags_win) {
    static const char FILE_NAME[] = ".config/chebnash/screen.yaml";
    enter_home();
    run_screen("env NO_COLOR=1 chebnash commons", "t", "Unicode");
    assert_string_equal(read_text(FILE_NAME), "style: unicode\ncolour: true\n");
    run_screen("chebnash commons --style braille", "C", "off.");
    assert_string_equal(read_text(FILE_NAME), "style: unicode\ncolour: false\n");
    run_screen("chebnash commons", "tC", "on.");
    assert_string_equal(read_text(FILE_NAME), "style: braille\ncolour: true\n");
    run_screen("chebnash commons --style=ascii", "t", "Unicode");
    write_text("plain", "");
    run_screen("env XDG_CONFIG_HOME=$HOME/plain chebnash commons", "t", "Unicode");
}

TEST(the_screen_names_the_leader_and_a_bargains_weights) {
    enter_home();
    write_text("led.yaml", "players: [North, South]\nconcept: stackelberg\nleader: South\n");
    driver_open("led.yaml");
    assert_contains(driver_press("s"), "South leads.");
    write_text("deal.yaml", "players: [North, South]\nborders: [[North, South]]\n"
                            "concept: cooperative\nweights: bargaining\n");
    driver_open("deal.yaml");
    assert_contains(driver_press("s"), "weights: North 0.5, South 0.5."); /* by symmetry */
}

RUN_TESTS(CASE(a_new_game_of_regions_solves_on_auto),
          CASE(every_key_is_safe_in_every_view_of_an_empty_game),
          CASE(a_half_built_game_is_saved_reopened_and_recovered),
          CASE(a_name_that_is_not_there_is_a_new_game_and_waits_for_w),
          CASE(saving_asks_about_comments_only_if_they_would_be_lost),
          CASE(text_from_the_editor_is_one_edit_and_survives_an_error),
          CASE(the_editor_gets_the_terminal_as_the_shell_had_it),
          CASE(a_long_wait_is_announced_and_auto_is_one_key_away),
          CASE(the_forecast_of_sweeps_is_near_their_count),
          CASE(a_presets_words_go_with_its_structure), CASE(j_and_k_move),
          CASE(the_open_prompt_lists_and_completes_files),
          CASE(style_and_colour_are_remembered_and_flags_win),
          CASE(the_screen_names_the_leader_and_a_bargains_weights))
