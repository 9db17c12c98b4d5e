/* The full-screen program, driven by keys without a terminal. */
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/driver.h"
#include "support/process.h"
#include "tui/decoder.h"

TEST(slow_solves_wait_for_s_and_results_go_stale) {
    driver_open("paper-2");
    driver_go_to("step");
    assert_contains(driver_press("\n0.0002\n"), "press s to solve");
    driver_type("s");
    assert_contains(driver_screen(80, 24), "solving");
    assert_contains(driver_press(ESCAPE), "cancelled");
    driver_go_to("degree");
    assert_contains(driver_press("\n3\n"), "16 nodes");
    assert_contains(driver_press("ls"), "0.3404");
    assert_contains(driver_press("+"), "stale");
    assert_contains(driver_press("u"), "converged");
}

TEST(quick_solves_follow_each_edit) {
    const App *app = driver_open("commons");
    driver_go_to("damage");
    assert_contains(driver_press("p\n1.5\n"), "change -0.0757");
    driver_type("+++++-+"); /* faster than the solves, so that most are cancelled */
    assert_contains(driver_press(""), "converged");
    assert_close(game_setting(&jobs_solution(&app->jobs)->game, SETTING_DAMAGE), 2, 0);
    driver_press(RIGHT RIGHT "-");
    assert_close(app_game(app)->setting[SETTING_DAMAGE][0] -
                     app_game(app)->setting[SETTING_DAMAGE][1],
                 0.1, 1e-12);
}

TEST(the_largest_game_of_formulas_has_all_its_rows) {
    Game *game = make_game("duopoly", "");
    static Form form;
    game->states = game->controls = game->players = MAX_DIMS;
    game->formulas.constants = MAX_CONSTANTS;
    form_build(&form, game);
    assert_in_range(form.count, 6 * MAX_DIMS + MAX_CONSTANTS, MAX_ROWS);
    assert_string_equal(form.row[form.count - 1].label, "about");
}

TEST(a_bad_value_is_refused_in_place) {
    const App *app = driver_open("commons");
    const char *screen = driver_press("\n0,5\n");
    assert_contains(screen, "decimal comma");
    assert_contains(screen, "benefit of all: 0,5");
    assert_false(app_unsaved(app));
    assert_contains(driver_press("\177\177.7\n"), "0.7    0.7");
    driver_go_to("step");
    assert_contains(driver_press("\n500\n"), "This cannot be solved");
}

TEST(the_map_can_be_edited_and_every_edit_undone) {
    const App *app = driver_open("middle");
    driver_go_to("West");
    driver_press(RIGHT RIGHT RIGHT "\n2\n");
    assert_close(app_game(app)->border[2][0], 2, 0);
    assert_contains(driver_press("anNew\n"), "East   New");
    assert_contains(driver_press("gg"), "ring");
    assert_contains(driver_press("c"), "belongs to West+New");
    assert_int_equal(app_game(app)->players, 3);
    driver_press("d");
    assert_false(game_has_subregions(app_game(app)));
    driver_press("uuuuuuu");
    assert_false(app_unsaved(app));
    driver_press("r");
    assert_close(app_game(app)->border[0][2], 2, 0);
}

TEST(the_checks_fit_beside_the_form_and_grow_when_zoomed) {
    driver_open("noisy");
    const char *screen = driver_press("v");
    assert_contains(screen, "| Inland ");
    assert_lacks(screen, "simula");
    assert_contains(driver_press("z"), "simulated welfare");
}

TEST(each_view_shows_its_result) {
    driver_open("stops-emitting");
    assert_contains(driver_press(""), "rough, within");
    assert_contains(driver_press(".."), "t = 0.2");
    assert_contains(driver_press("v"), "Verify passed");
    assert_contains(driver_press("3]"), "0 no emission");
    assert_contains(driver_press("mmmm"), "S steady state");
    assert_contains(driver_press("4"), "Not cooperating loses");
    assert_contains(driver_press("f\n"), "31 values");
    assert_contains(driver_press("6"), "Town");
    assert_contains(driver_press("7>"), "Park shifts its rule by +0.05");
    assert_contains(driver_press(""), "loses 2.");
    /* A stale departure is still told as it was. */
    assert_contains(driver_press("l+]a"), "Park shifts its rule by +0.05");
}

TEST(the_discount_the_step_and_warnings_stay_in_every_view) {
    driver_open("paper-2");
    assert_contains(driver_press(""), "discount 0.01, step 0.001");
    const App *app = driver_open("commons");
    driver_press("");
    Solution *solution = jobs_solution(&app->jobs);
    solution_warn(solution, "nothing uses the constant rho");
    for (const char *key = "1234567z"; *key; key++) {
        const char *screen = driver_press((char[]){*key, '\0'});
        assert_contains(screen, "discount 0.01, continuous");
        assert_contains(screen, "Warning: nothing uses the constant rho.");
    }
    for (int i = 2; i <= 6; i++)
        solution_warn(solution, "number %d", i);
    assert_contains(driver_press("z"), "6 warnings: press 2, then z");
    assert_contains(driver_press("2z"), "Warning: number 6.");
}

TEST(formulas_are_edited_and_labelled_by_their_own_names) {
    driver_open("sticky-prices");
    assert_contains(driver_press("+"), "[11]");
    driver_go_to("Firm 1");
    assert_contains(driver_press("\n - qq1\n"), "did you mean 'q1'?");
    assert_contains(driver_press("\177\1771\n"), "2 q2 3.03");
    assert_contains(driver_press("3"), "Rule for q1");
    assert_contains(driver_press("6"), "does not apply");
    assert_contains(driver_press("g"), "does not apply");
}

TEST(twenty_regions_scroll_and_the_selected_one_stands_out) {
    enter_scratch_folder();
    write_text("many.yaml", "players: 20");
    driver_open("many.yaml");
    const char *screen = driver_press("g[");
    assert_contains(screen, "[Player 20]");
    assert_contains(screen, "k Player 20");
    assert_contains(screen, ". the others");
}

TEST(saving_asks_before_it_loses_anything) {
    enter_scratch_folder();
    write_text("own.yaml", "players: 2 # mine\n");
    write_text("other.yaml", "players: 3\n");
    const App *app = driver_open("own.yaml");
    write_text("own.yaml", "players: many # mine\n"); /* no game, so it cannot be patched */
    assert_contains(driver_press("+w"), "has comments");
    assert_contains(driver_press("nWother.yaml\n"), "other.yaml exists");
    assert_contains(driver_press("nWmissing/x.yaml\n"), "Not saved");
    assert_string_equal(read_text("own.yaml"), "players: many # mine\n");
    assert_string_equal(read_text("other.yaml"), "players: 3\n");
    assert_contains(driver_press("o\n"), "unsaved edits");
    assert_contains(driver_press("nq"), "unsaved edits");
    driver_press("wy");
    assert_true(app->quitting);
    assert_contains(read_text("own.yaml"), "benefit: 0.55");
}

TEST(a_full_disk_or_a_read_only_folder_loses_nothing) {
    enter_scratch_folder();
    write_text("own.yaml", "players: 2\n");
    const App *app = driver_open("own.yaml");
    struct rlimit usual;
    require(getrlimit(RLIMIT_FSIZE, &usual) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    require(setrlimit(RLIMIT_FSIZE, &(struct rlimit){64, usual.rlim_max}) == 0);
    const char *screen = driver_press("+w");
    require(setrlimit(RLIMIT_FSIZE, &usual) == 0);
    assert_contains(screen, "Not saved");
    /* Permissions do not bind root, so as root this part runs as another user. */
    const uid_t user = geteuid();
    require(chmod("own.yaml", 0666) == 0 && chmod(".", 0555) == 0 &&
            (user != 0 || seteuid(65534) == 0));
    screen = driver_press("w");
    require(seteuid(user) == 0 && chmod(".", 0755) == 0);
    assert_contains(screen, "Permission denied");
    assert_true(app_unsaved(app));
    assert_string_equal(shell("ls; cat own.yaml")->out, "own.yaml\nplayers: 2\n");
}

TEST(the_mouse_picks_tabs_and_fields) {
    App *app = driver_open("middle");
    app->click_x = 20;
    app->click_y = 1;
    app_press(app, PRESS_CLICK);
    assert_contains(driver_press(""), "[3 Rules]");
    app->click_x = 23;
    app->click_y = 8;
    app_press(app, PRESS_CLICK);
    assert_contains(driver_press(""), "damage of Centre");
}

TEST(every_setting_has_a_field) {
    enter_scratch_folder();
    /* The leader and the weights are shown only where they have a say. */
    write_text("all.yaml", "players: 3\nconcept: cooperative\nleader: 1");
    const App *app = driver_open("all.yaml");
    bool found[SETTING_COUNT] = {false};
    for (const Row *row = app->editor.form.row; row < app->editor.form.row + app->editor.form.count;
         row++)
        if (row->kind == ROW_NUMBER && row->target.kind == TARGET_SETTING)
            found[row->target.setting] = true;
    for (int id = 0; id < SETTING_COUNT; id++)
        assert_int_equal(found[id], game_setting_length(app_game(app), id) > 0);
}

TEST(every_view_exports) {
    enter_scratch_folder();
    driver_open("middle");
    driver_press("f\n");
    for (int view = 1; view <= VIEW_COUNT; view++) {
        char keys[64];
        if (VIEWS[view - 1]->write_latex)
            continue;
        text_format(keys, sizeof keys, "%de%d.svg\ne%d.csv\ne%d.txt\n", view, view, view, view);
        driver_press(keys);
    }
    assert_string_equal(shell("grep -l '</svg>' *.svg | wc -l; grep -l , *.csv | wc -l")->out,
                        "9\n9\n");
    assert_contains(read_text("1.txt"), "West    0.3724");
    assert_contains(read_text("4.csv"), "cooperative,0.20318725");
    assert_contains(driver_press("e1.csv\n"), "1.csv exists");
}

TEST(a_small_screen_tells_the_concepts_apart_and_keeps_its_keys) {
    driver_open("commitment");
    const char *screen = driver_press("4");
    assert_contains(screen, "F feedback    0.437\n");
    assert_contains(screen, "O open-loop   0.355\n");
    assert_contains(screen, "m frontier  +/- nudge  i isolate  [ ] player  t style  ? help");
    assert_null(strstr(screen, "Residual"));
    assert_contains(driver_press("1"), "at rest from t=0");
    assert_contains(driver_press("2"), "Residual --");
}

TEST(rules_open_on_the_selected_players_own_state) {
    driver_open("middle");
    assert_contains(driver_press("]]3"), "- stock of East -");
    assert_contains(driver_press("x"), "- stock of West -");
    assert_contains(driver_press("["), "- stock of West -");
}

TEST(convergence_marks_later_grids_and_none_without_a_grid) {
    driver_open("tipping");
    assert_contains(driver_press("2"), "G new grid");
    driver_open("commitment");
    assert_null(strstr(driver_press("2"), "new grid"));
}

static void check_size(int width, int height) {
    int lines = 0, column = 0;
    for (const char *at = driver_screen(width, height); *at;) {
        const uint32_t character = utf8_next(&at);
        lines += character == '\n';
        column = character == '\n' ? 0 : column + character_width(character);
        require(column <= width && lines <= height);
    }
}

/* Every size where the layout changes, and a spread beyond. CHEBNASH_EVERY_SIZE=1 tries them all.
 */
TEST(every_view_draws_at_any_size) {
    static const char *const keys[] = {"p.",  "2",   "3",  "mm",    "mm",     "4",
                                       "f\n", "6",   "7.", "8",     "m",      "m",
                                       "z",   "tt1", "z?", "\033o", "\033\n", "\033+q"};
    const bool all = getenv("CHEBNASH_EVERY_SIZE") != NULL;
    enter_scratch_folder();
    write_text("wide.yaml", "players: [\xE6\x9D\xB1\xE4\xBA\xAC\xE9\x83\xBD, Zoe\xCC\x88, "
                            "C]\nborders: [[1, 2], [2, 3]]\nwind: [[1, 3, 0.1]]");
    const App *app = driver_open("wide.yaml");
    for (int i = 0; i < COUNT_OF(keys); i++) {
        driver_press(keys[i]);
        for (int height = 1; height <= 100; height += all || height < 14 ? 1 : height / 2)
            for (int width = 1 + (all ? 0 : height % 3); width <= 300;
                 width += all ? 1 : 3 + width / 8)
                check_size(width, height);
    }
    driver_press("q");
    assert_true(app->quitting);
}

TEST(random_keys_never_crash_or_hang) {
    static const char keys[] = "1234567svflpizmxy[],.<> tCMadngcurWweo?+-++--\n\n\n\t\177" UP UP
        DOWN DOWN DOWN LEFT RIGHT RIGHT ESCAPE ESCAPE;
    static const char *const games[] = {"middle",    "stops-emitting", "fish-war",
                                        "coalition", "paper-2",        "duopoly"};
    const char *rounds = getenv("CHEBNASH_KEY_ROUNDS");
    enter_scratch_folder();
    for (uint64_t round = 0, seed = 7; round < (rounds ? strtoul(rounds, NULL, 10) : 6); round++) {
        const App *app = driver_open(games[round % COUNT_OF(games)]);
        for (int i = 0; i < 300; i++) {
            driver_type((char[]){keys[(int)random_between(&seed, 0, sizeof keys - 1)], '\0'});
            if (app->jobs.busy && i % 3 == 0) {
                pause_briefly();
                app_advance((App *)app);
            }
            check_size((int)random_between(&seed, 50, 130), (int)random_between(&seed, 10, 45));
        }
        driver_type(ESCAPE "qq");
        assert_true(app->quitting);
    }
}

static int nothing_listed(const char *bytes) {
    (void)bytes;
    return LISTING_ABSENT;
}

/* The first key that is whole once the bytes have come at this time. */
static int key_at(Decoder *decoder, double now, const char *bytes) {
    if (*bytes)
        decoder_feed(decoder, bytes, strlen(bytes), now);
    const int key = decoder_next(decoder);
    return key == PRESS_NONE && now >= decoder_deadline(decoder) ? decoder_give_up(decoder, now)
                                                                 : key;
}

TEST(esc_waits_only_for_its_delay_and_a_late_tail_is_no_command) {
    Decoder decoder = {.listing = nothing_listed, .escape_delay = 0.1};
    assert_int_equal(key_at(&decoder, 1, ESCAPE), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 1.09, ""), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 1.11, ""), PRESS_ESCAPE);
    assert_int_equal(key_at(&decoder, 1.4, "["), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 1.7, ""), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 1.8, "C"), PRESS_RIGHT);

    assert_int_equal(key_at(&decoder, 3, ESCAPE ESCAPE), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 3.11, ""), PRESS_ESCAPE);
    assert_int_equal(key_at(&decoder, 3.11, ""), PRESS_ESCAPE);
    assert_int_equal(key_at(&decoder, 3.2, "["), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 3.8, ""), '[');

    assert_int_equal(key_at(&decoder, 5, ESCAPE "[1;"), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 6.1, ""), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 6.2, "d"), 'd');

    assert_int_equal(key_at(&decoder, 7, ESCAPE), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 8, ""), PRESS_ESCAPE);
    assert_int_equal(key_at(&decoder, 20, "[C"), PRESS_RIGHT);
}

TEST(a_paste_survives_pauses_and_a_lost_end) {
    Decoder decoder = {.listing = nothing_listed, .escape_delay = 0.1};
    assert_int_equal(key_at(&decoder, 1, ESCAPE ESCAPE "[200~da"), PRESS_ESCAPE);
    assert_int_equal(key_at(&decoder, 4, ""), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 5, "d" ESCAPE), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 8, ""), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 9, "[201~q"), PRESS_PASTE);
    assert_string_equal(decoder.pasted, "dad");
    assert_int_equal(key_at(&decoder, 9, ""), 'q');
    assert_int_equal(key_at(&decoder, 10, ESCAPE "[200~add"), PRESS_NONE);
    assert_int_equal(key_at(&decoder, 30, ""), PRESS_PASTE);
    assert_string_equal(decoder.pasted, "add");
}

TEST(only_a_prompt_takes_a_paste) {
    static const char *const keys[] = {"+", "?", ESCAPE "o", ESCAPE "q"};
    App *app = driver_open("middle");
    driver_press("\n");
    app_paste(app, "\r\n");
    app_paste(app, "0.75\r\n");
    driver_press(LEFT LEFT);
    app_paste(app, "6");
    assert_contains(driver_press(""), "benefit of all: 0.675");
    driver_press("\n");
    for (int i = 0; i < COUNT_OF(keys); i++) {
        driver_press(keys[i]);
        const Page page = app->page;
        const DialogKind dialog = app->dialog.kind;
        const long revision = app_revision(app)->id;
        app_paste(app, "ydq\n");
        assert_contains(driver_press(""), "Paste ignored");
        assert_true(app->page == page && app->dialog.kind == dialog);
        assert_true(app_revision(app)->id == revision && !app->quitting);
    }
}

TEST(rules_follow_the_time_cursor_and_the_regime) {
    driver_open("pursuit");
    assert_contains(driver_press("3"), "Rule for chase, t = 0");
    assert_contains(driver_press(".>>>>"), "Rule for chase, t = 1");
    assert_contains(driver_screen(80, 24), " -2 "); /* the whole box, not only the path */
    assert_contains(driver_press("R"), "has no others");
    driver_open("tipping");
    assert_contains(driver_press("R"), "R works in Rules");
    assert_contains(driver_press("3"), "R regime");
    assert_contains(driver_press("N"), "N works in Paths");
    assert_contains(driver_press("R"), "e1, regime tipped");
    assert_contains(driver_press("R"), "e1, regime safe");
    assert_contains(driver_press("."), "The time cursor is in");
}

TEST(the_form_edits_regimes_noise_and_the_end) {
    const App *app = driver_open("tipping");
    driver_go_to("to tipped");
    assert_contains(driver_press("\n\0250.1\n"), "hazard from safe to tipped: 0.1");
    assert_contains(driver_press(DOWN "\n0.3\n"), "loss in tipped");
    assert_close(app_game(app)->formulas.regime[1].constant[1], 0.3, 0);
    assert_close(app_game(app)->formulas.constant[1], 0, 0);
    driver_go_to("x noise");
    assert_contains(driver_press("\n0.05 * x\n"), "x noise: 0.05 * x");
    assert_contains(driver_press("\n\025\n"), "x noise: none");
    driver_open("duopoly");
    driver_go_to("end time");
    assert_contains(driver_press("--"), "ends at 8");
    assert_contains(driver_screen(160, 45), "Paid at the end");
}

TEST(the_form_edits_shocks) {
    enter_scratch_folder();
    write_text(
        "shaken.yaml",
        "model:\n  shocks: {e: {sigma: 0.1}, d: {values: [-0.1, 0.1]}}\n"
        "  states: {x: {min: -2, max: 2, rate: u - x / 2 + e + d}}\n"
        "  players: [{name: A, controls: {u: {}}, payoff: -x^2 - u^2}]\nsolver: {step: 1}\n");
    const App *app = driver_open("shaken.yaml");
    driver_go_to("sigma");
    assert_contains(driver_press("\n\0250.2\n"), "sigma of e: 0.2");
    driver_go_to("values");
    driver_press("\n\025[-0.1, 0, 0.1, 0.2]\n");
    assert_close(app_game(app)->formulas.shock[1].probability[3], 0.25, 0);
    assert_contains(driver_press(DOWN "\n\025[0.5, 0.5, 0.5, 0]\n"), "sum to 1.5");
    driver_press("\025[0.5, 0.25, 0.25, 0]\n");
    assert_close(app_game(app)->formulas.shock[1].probability[0], 0.5, 0);
}

RUN_TESTS(CASE(a_small_screen_tells_the_concepts_apart_and_keeps_its_keys),
          CASE(rules_open_on_the_selected_players_own_state),
          CASE(convergence_marks_later_grids_and_none_without_a_grid),
          CASE(rules_follow_the_time_cursor_and_the_regime),
          CASE(the_form_edits_regimes_noise_and_the_end), CASE(the_form_edits_shocks),
          CASE(a_paste_survives_pauses_and_a_lost_end), CASE(only_a_prompt_takes_a_paste),
          CASE(esc_waits_only_for_its_delay_and_a_late_tail_is_no_command),
          CASE(slow_solves_wait_for_s_and_results_go_stale), CASE(quick_solves_follow_each_edit),
          CASE(the_largest_game_of_formulas_has_all_its_rows),
          CASE(a_bad_value_is_refused_in_place), CASE(the_map_can_be_edited_and_every_edit_undone),
          CASE(the_checks_fit_beside_the_form_and_grow_when_zoomed),
          CASE(each_view_shows_its_result),
          CASE(the_discount_the_step_and_warnings_stay_in_every_view),
          CASE(formulas_are_edited_and_labelled_by_their_own_names),
          CASE(twenty_regions_scroll_and_the_selected_one_stands_out),
          CASE(saving_asks_before_it_loses_anything),
          CASE(a_full_disk_or_a_read_only_folder_loses_nothing),
          CASE(the_mouse_picks_tabs_and_fields), CASE(every_setting_has_a_field),
          CASE(every_view_exports), CASE(every_view_draws_at_any_size),
          CASE(random_keys_never_crash_or_hang))
