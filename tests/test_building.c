/* Building a game of formulas with only the screen. */
#include "game/complete.h"
#include "game/write.h"
#include "support/driver.h"
#include "support/tmux.h"

#define CLEAR "\025"

static App *open_text(const char *yaml) {
    enter_scratch_folder();
    write_text("game.yaml", yaml);
    return driver_open("game.yaml");
}

static App *open_empty(void) {
    App *app = open_text("model: {}");
    require(app_game(app)->has_formulas && !app_game(app)->states);
    return app;
}

/* Valid until the next call. It must read back as the same text. */
static const char *saved(const App *app) {
    static char text[1 << 16];
    static Game reopened;
    Error error;
    Source source = {0};
    char *yaml = game_to_yaml(app_game(app), &error);
    require(yaml);
    text_format(text, sizeof text, "%s", yaml);
    free(yaml);
    write_text("saved.yaml", text);
    if (!game_load(&reopened, "saved.yaml", (Overrides){.half_built = true}, &source, &error))
        fail_msg("%s\n%s", error.message, text);
    yaml = game_to_yaml(&reopened, &error);
    require(yaml);
    assert_string_equal(yaml, text);
    free(yaml);
    return text;
}

/* Each key answers what the screen has just asked. */
TEST(a_newcomer_builds_the_sticky_price_game) {
    tmux_start("chebnash sticky.yaml; chebnash solve sticky.yaml | grep 4.8875 | sed s/^/again:/");
    tmux_expect("", "new game of: formulas");
    tmux_expect("Enter", "title:");
    tmux_expect("'Sticky prices' Enter", "Next: press a, and add a state.");
    tmux_expect("a", "[state]");
    tmux_expect("Enter", "name of the new state");
    tmux_expect("p Enter", "p rate: _");
    tmux_expect("'s * (a - q1 - q2 - p)' Enter", "make s a: [constant]");
    tmux_expect("Enter", "value of s");
    tmux_expect("0.5 Enter", "make a a: [constant]");
    tmux_expect("Enter 10 Enter", "make q1 a:");
    tmux_expect("Right Right", "[control]");
    tmux_expect("Enter", "Name the player who chooses q1");
    tmux_expect("'Firm 1' Enter", "make q2 a:");
    tmux_expect("j j Enter", "[a new player]");
    tmux_expect("Enter 'Firm 2' Enter", "Next: Firm 1 payoff; press Enter.");
    tmux_expect("Enter '(p - c) * q1 - q1^2 / 2' Enter", "make c a:");
    tmux_expect("Enter 1 Enter", "Next: Firm 2 payoff; press Enter.");
    tmux_expect("Enter '(p - c) * q2 - q2^2 / 2' Enter", "Check the discount above");
    tmux_expect("k k k k k k Enter", "discount: 0.01");
    tmux_expect("0.05 Enter", "4.8875");
    tmux_expect("w", "Saved sticky.yaml");
    tmux_expect("q", "again:");
}

/* With x' = x + u, cost x^2 + u^2 and factor b, the value P x^2 has b P^2 + (1 - 2 b) P = 1. */
TEST(a_game_in_periods_is_built_from_the_menu) {
    const App *app = open_empty();
    driver_press("a\nx\nx + u\nc\nPlanner\n\nloss + u^2\nd\n");
    assert_contains(driver_screen(80, 24), "Next: definition of loss; press Enter.");
    assert_contains(driver_press("\nx^2\n"), "The game is complete");
    driver_go_to("x");
    driver_press("\nn\n" DOWN "\nc\n");
    driver_go_to("or factor");
    assert_contains(driver_press("\n1 / (1 + r)\n"), "value of r");
    assert_contains(driver_press("k / 4\n"), "value of k");
    assert_contains(driver_press("1\n"), "[1 / (1 + r)]");
    driver_go_to("initial");
    driver_press("\n1\n");
    const double b = 0.8, p = (2 * b - 1 + sqrt(pow(2 * b - 1, 2) + 4 * b)) / (2 * b);
    assert_contains(driver_screen(160, 45), number_fit(-p, 7).text);
    const char *text = saved(app);
    assert_contains(text, "next:");
    assert_contains(text, "cost:");
    assert_contains(text, "k / 4");
    driver_go_to("r");
    assert_contains(driver_press("+"), "follows its formula");
}

static const char EVERYTHING[] =
    "leader: C\nconcept: cooperative\nweights: [1, 2, 3]\nmodel:\n"
    "  constants: {e: 2, ee: 2 * e}\n  definitions: {d: e * x + 1e-3 + exp(ee)}\n"
    "  shocks: {w: {sigma: e / 10}}\n"
    "  states:\n    x: {min: -e, max: e, rate: u + v - e * x + w}\n"
    "    y: {min: 1, max: 5, rate: z - y, wall: both}\n"
    "  players:\n    - {name: A, controls: {u: {min: -e}}, payoff: d - u^2, terminal: e * x}\n"
    "    - {name: B, controls: {v: {max: e}}, payoff: -v^2}\n"
    "    - {name: C, controls: {z: {min: 7}}, cost: z^2}\n"
    "  regimes:\n    calm: {switch: {storm: e / 100, gale: 0.25}}\n"
    "    storm: {constants: {ee: 3 * e}, switch: {gale: 0.5}}\n    gale: {switch: {calm: 0.125}}\n"
    "parameters: {discount: [e / 100, 0.03, 0.04], end_time: 2 * e}\n"
    "solver: {method: value-iteration, step: 1, degree: [3, 5]}\nsimulation: {initial: [e / 2, "
    "4]}\n";

TEST(a_rename_reaches_every_formula_and_nothing_else) {
    const App *app = open_text(EVERYTHING);
    const Formulas *f = NULL;
    Error error;
    driver_go_to("e");
    assert_contains(driver_press("nx\n"), "already in use");
    assert_contains(driver_press(CLEAR "2b\n"), "cannot be used in a formula");
    driver_press(CLEAR "\xCE\xB7\n");
    f = &app_game(app)->formulas;
    assert_string_equal(f->definition[0], "\xCE\xB7 * x + 1e-3 + exp(ee)");
    assert_string_equal(f->regime[1].constant_text[1], "3 * \xCE\xB7");
    assert_true(game_check_complete(app_game(app), &error));
    saved(app);
    driver_press("u");
    assert_string_equal(app_game(app)->formulas.state_min_text[0], "-e");
}

TEST(settings_follow_their_owners) {
    const App *app = open_text(EVERYTHING);
    driver_go_to("A");
    assert_contains(driver_press("d"), "Deleted the player A, with its controls");
    assert_contains(driver_screen(160, 45), "x rate uses the unknown name u");
    const Game *game = app_game(app);
    assert_string_equal(game->player_name[game_leader(game)], "C");
    assert_close(game->setting[SETTING_DISCOUNT][0], 0.03, 0);
    assert_close(game_weight(game, 1), 0.6, 1e-15);
    assert_true(game->controls == 2 && game->owner[1] == 1 && game->formulas.is_cost[1]);
    assert_string_equal(game->formulas.control_min[1], "7");
    driver_go_to("x rate");
    driver_press("d");
    game = app_game(app);
    assert_close(game->setting[SETTING_DEGREE][0], 5, 0);
    assert_close(game_initial(game, 0), 4, 0);
    assert_true(game->formulas.wall[0] == WALL_BOTH && !*game->formulas.state_min_text[0]);
    driver_go_to("to storm");
    driver_press("d");
    game = app_game(app);
    assert_string_equal(game->formulas.regime[0].hazard[1], "0.5");
    assert_string_equal(game->formulas.regime[1].hazard[0], "");
    saved(app);
    driver_press("uuu");
    assert_false(app_unsaved(app));
}

TEST(controls_stay_in_the_order_of_their_owners) {
    const App *app = open_text(EVERYTHING);
    driver_go_to("A");
    driver_press("ac\n\nnew\n");
    assert_string_equal(app_game(app)->formulas.control_name[1], "new");
    assert_string_equal(app_game(app)->formulas.control_max[2], "e");
    assert_contains(driver_press("cc"), "C now chooses new.");
    assert_string_equal(app_game(app)->formulas.control_name[3], "new");
    saved(app);
}

TEST(shocks_and_regimes_are_added) {
    const App *app = driver_open("duopoly");
    enter_scratch_folder();
    driver_type("l");
    assert_contains(driver_press("as\nw\n"), "sigma of w: _");
    driver_press("0.1\n");
    driver_go_to("drawn as");
    assert_contains(driver_press("\nd\n"), "values of w: [0]");
    saved(app);
    driver_press("[-1, 1]\nak\ncalm\nak\nslump\n");
    assert_contains(driver_press("\n\n"), "a in slump: 10");
    driver_press("8\n");
    assert_close(app_game(app)->formulas.regime[1].constant[0], 8, 0);
    assert_contains(saved(app), "slump");
    assert_contains(driver_press("d"), "slump no longer changes a");
    assert_int_equal(app_game(app)->formulas.constants, 3);
}

TEST(a_formula_and_its_new_names_are_one_edit) {
    const App *app = driver_open("sticky-prices");
    driver_go_to("Firm 1");
    assert_contains(driver_press("\n - tax * q1 - fee +\n"), "ends too soon");
    assert_contains(driver_press("\177\n\n2\n"), "make fee a:");
    assert_contains(driver_press(ESCAPE), "tax * q1 - fee");
    assert_false(app_unsaved(app));
    driver_press("\n\n2\n\n3\n");
    assert_int_equal(app_game(app)->formulas.constants, 5);
    driver_press("u");
    assert_false(app_unsaved(app));
}

TEST(a_long_formula_is_shown_whole) {
    driver_open("sticky-prices");
    driver_go_to("Firm 2");
    const char *screen = driver_press(
        "\n + 0 * (111 + 222 + 333 + 444 + 555 + 666 + 777 + 888 + 999 + 101 + 202 + 303)");
    assert_contains(screen, "| (p - c) * q2 - q2^2 / 2 + 0 * (111");
    screen = driver_press("\n");
    assert_contains(screen, "Firm 2   [(p - c) * q2");
    assert_contains(screen, "303)]");
}

/* Whatever is pressed, what is on the screen can be saved and reopened. */
TEST(random_building_never_breaks_the_game) {
    static const char *const moves[] = {
        "a\n",      "ap\n",     "ac\n\n",   "acc\n",    "ad\n",     "as\n",      "ak\n", "x\n",
        "y\n",      "u\n",      "2\n",      "x - k\n",  "\n",       "\n",        "\n",   ESCAPE,
        ESCAPE "d", ESCAPE "n", ESCAPE "c", ESCAPE "u", ESCAPE "+", ESCAPE "\t", DOWN,   DOWN,
        UP,         RIGHT,      ESCAPE "]", ESCAPE "3", ESCAPE "7"};
    uint64_t seed = 17;
    for (int round = 0; round < 6; round++) {
        App *app = round % 3 ? open_empty() : open_text(EVERYTHING);
        long seen = 0;
        for (int i = 0; i < 250; i++) {
            app->jobs.live = false;
            driver_type(moves[(int)random_between(&seed, 0, COUNT_OF(moves))]);
            if (app->page != PAGE_GAME)
                app_press(app, PRESS_ESCAPE);
            driver_screen(i % 2 ? 80 : 30 + i % 70, 8 + i % 20);
            if (app_revision(app)->id != seen)
                saved(app);
            seen = app_revision(app)->id;
        }
    }
}

TEST(every_view_is_safe_with_an_empty_game) {
    open_empty();
    for (int view = 0; view < VIEW_COUNT; view++) {
        driver_press((char[]){(char)view_digit(view), '\0'});
        assert_contains(driver_press("smxyRN.,<>[]ivpzzf" ESCAPE "dnc+"), "add a state");
    }
}

RUN_TESTS(IN_TMUX(a_newcomer_builds_the_sticky_price_game),
          CASE(a_game_in_periods_is_built_from_the_menu),
          CASE(a_rename_reaches_every_formula_and_nothing_else), CASE(settings_follow_their_owners),
          CASE(controls_stay_in_the_order_of_their_owners), CASE(shocks_and_regimes_are_added),
          CASE(a_formula_and_its_new_names_are_one_edit), CASE(a_long_formula_is_shown_whole),
          CASE(random_building_never_breaks_the_game), CASE(every_view_is_safe_with_an_empty_game))
