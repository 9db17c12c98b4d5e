/* Reading, overriding and writing game files. */
#include "game/presets.h"
#include "game/regions.h"
#include "game/write.h"
#include "support/games.h"

static void assert_same_game(const Game *a, const Game *b) {
    Error error;
    char *first = game_to_yaml(a, &error), *second = game_to_yaml(b, &error);
    assert_string_equal(first, second);
    free(first);
    free(second);
}

static const char CLEAN[] =
    "players: [Zo\xC3\xAB, B]\nborders: [[1, 2, 0.5]]\nparameters:\n  emission_factor: 0.001\n"
    "solver:\n  method: value-iteration\n";

static void assert_reads_as_clean(const char *bytes, size_t size) {
    static Game game;
    Error error;
    if (!game_parse(&game, bytes, size, "variant", (Overrides){0}, NULL, &error))
        fail_msg("%s", error.message);
    assert_same_game(&game, make_game(CLEAN, ""));
}

TEST(spellings_do_not_matter) {
    static const char *const variants[] = {
        "\xEF\xBB\xBFplayers: [Zo\xC3\xAB, B]\r\nborders: [[1, 2, .5]]\r\nparameters:\r\n  beta: "
        "1e-3\r\nsolver:\r\n  method: value-iteration\r\n",
        "# caf\xE9\nPLAYERS: [Zo\xEB, B]\nBorders: [[b, '1', \"0.5\"]]\nParameters: "
        "{Emission-Factor: '1E-3'}\nsolver: {Method: Value_Iteration}\n",
        "---\nplayers: [Zo\xC3\xAB, B]\nmatrix: [[-0.5, &k 0.5], [*k, -0.5]]\nwind:\nparameters: "
        "{beta: [0.001,0.001]}\nsolver: {method: value-iteration}\n...\n"};
    for (int i = 0; i < COUNT_OF(variants); i++)
        assert_reads_as_clean(variants[i], strlen(variants[i]));
}

TEST(utf16_in_either_order_with_or_without_a_mark) {
    for (int variant = 0; variant < 4; variant++) {
        char bytes[2 * sizeof CLEAN + 2];
        size_t size = 0;
        const char *text = CLEAN;
        for (uint32_t c = variant & 2 ? 0xFEFF : utf8_next(&text); c;
             c = utf8_next(&text), size += 2) {
            bytes[size + (variant & 1)] = (char)(c & 0xFF);
            bytes[size + !(variant & 1)] = (char)(c >> 8);
        }
        assert_reads_as_clean(bytes, size);
    }
}

TEST(errors_name_the_place_the_cause_and_the_remedy) {
    static const char *const cases[][2] = {
        {"players: 2\nparameters:\n  dammage: 1",
         "test.yaml:3:3: unknown key 'dammage' in parameters; did you mean 'damage'?"},
        {"players: 2\nbordres: []",
         "test.yaml:2:1: unknown key 'bordres' in the game; did you mean 'borders'?"},
        {"players: 2\ndecay: 1", "indented under parameters"},
        {"players: 2\nsolver: {method: newtn}", "did you mean 'newton'?"},
        {"players: 2\nparameters:\n\tdecay: 1", "test.yaml:3:1: this line is indented with a tab"},
        {"players: 2\nplayers: 3", "duplicate key 'players', first on line 1"},
        {"players: 2\nparameters: {decay: 1, c: 2}", "duplicate key"},
        {"players: 2\nborders: [[1, 2], [2, 1]]", "test.yaml:2:19: duplicate border"},
        {"players: 2\n---\nplayers: 3", "second document"},
        {"players: 2\n---\n[broken", "second document"},
        {"players: 3\nparameters: {decay: [1, 2]}", "length must be 3"},
        {"future: 1\nversion: 2", "upgrade"},
        {"players: 4\nparameters:\n  decay: [0,5, 0,5]", "decimal comma"},
        {"players: 2\nparameters:\n  decay: 0,5", "decimal comma"},
        {"players: 2\nparameters: {decay: 0,5}", "decimal comma"},
        {"players: 2\nborders: [[1, 2, 0,5]]", "decimal comma"},
        {"players: 2\nparameters: {decay: .nan}", "not a finite number"},
        {"players: 2\nparameters: {decay: inf}", "not a finite number"},
        {"players: 2\nparameters: {decay: 1e999}", "too large"},
        {"players: 2\nparameters: {decay: -1}", "from 0 to"},
        {"players: 2\nsolver: {degree: 65}", "from 2 to 64"},
        {"players: 65", "limits are 1 and 64"},
        {"players: [A, A]", "duplicate name"},
        {"players: [West, East]\nborders: [[Wets, East]]", "did you mean 'West'?"},
        {"players: 2\nmatrix: [[0, 1], [2, 0]]",
         "entry (1, 2) is 1 but (2, 1) is 2; make them equal, and use 'wind'"},
        {"players: 2\nregions: 3\nowners: [1, 1, 1]", "owns no region"},
        {"players: &a [*a]", "no finished anchor"},
        {"players: [[[[[[[[[[[[[[[[[[[[2]]]]]]]]]]]]]]]]]]]]", "limit of 16"},
        {"title: x", "no players"},
        {"```yaml\nplayers: 2\n```", "Markdown fence"},
        {"title:\xC2\xA0x\nplayers: 2", "test.yaml:1:7: a no-break space"},
        {"model: {states: {x: {min: 0, max: 1, rate: (u \xE2\x80\x93 x)}}, "
         "players: [{controls: {u: {}}, payoff: -u^2}]}",
         "(U+2013) is not a plain character; retype it"},
        {"players: 2\nmodel: {}", "cannot stand beside"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        require(!try_game(cases[i][0], "", &error));
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(the_papers_matrix_carries_exchange_with_the_outside) {
    assert_same_game(make_game("players: 2\nmatrix: [[-2, 1], [1, -1]]", ""),
                     make_chain(2, false, "exchange=[1,0]"));
    assert_same_game(make_game("players: 2\nmatrix: [[0, 1], [1, 0]]", ""),
                     make_chain(2, false, ""));
}

TEST(overrides_reach_every_number) {
    const Game *game = make_game("players: 2\nparameters: {phi: [1, 2]}",
                                 "players=[A,B,C] parameters.damage=[1,5,2] borders=[[1,2],[2,3]] "
                                 "decay.B=2 borders.C.B=3 wind.1.3=4");
    assert_same_game(
        game, make_game("players: [A, B, C]\nborders: [[1, 2], [2, 3, 3]]\nwind: [[1, 3, 4]]\n"
                        "parameters: {damage: [1, 5, 2], decay: [0.5, 2, 0.5]}",
                        ""));
    assert_close(make_game("sticky-prices", "c=3")->formulas.constant[1], 3, 0);
    assert_string_equal(
        make_game("sticky-prices", "model.players.2.payoff=-q2^2")->formulas.payoff[1], "-q2^2");
    Error error;
    require(!try_game("commons", "solver.degre=3", &error));
    assert_contains(error.message,
                    "--set solver.degre=3: unknown key 'solver.degre'; did you mean 'degree'?");
    require(!try_game("sticky-prices", "model.constants.z=3", &error));
    assert_contains(error.message, "no constant 'z'");
}

static void assert_round_trip(const Game *game) {
    Error error;
    char *text = game_to_yaml(game, &error);
    const Game *again = make_game(text, "");
    free(text);
    assert_same_game(game, again);
    assert_memory_equal(game->border, again->border, sizeof game->border);
    for (int id = 0; id < SETTING_COUNT; id++)
        assert_memory_equal(game->setting[id], again->setting[id],
                            (size_t)game_setting_length(game, id) * sizeof(double));
    assert_string_equal(game->title, again->title);
}

TEST(saving_and_loading_changes_no_bit) {
    for (int i = 0; i < PRESET_COUNT; i++)
        assert_round_trip(make_game(PRESETS[i].name, ""));
    for (uint64_t seed = 0; seed < 12; seed++)
        assert_round_trip(random_game(seed));
    assert_round_trip(make_game("title: \" a: #b\\e[1m\\n\"\nplayers: ['2', '1', 'null', '[x]', "
                                "\"\\u6771\"]\nborders: [['1', 3]]",
                                ""));
}

TEST(any_run_of_map_edits_leaves_a_game_that_saves) {
    static Game game;
    uint64_t seed = 5;
    Error error;
    game = *make_game("coalition", "");
    for (int step = 0; step < 300; step++) {
        const int region = (int)random_between(&seed, 0, game.states),
                  edit = (int)random_between(&seed, 0, 4);
        if (edit == 0)
            regions_add(&game, &error);
        else if (edit == 1)
            regions_remove(&game, region, &error);
        else
            regions_cycle_owner(&game, region, &error);
        assert_round_trip(&game);
    }
}

/* data/version-1.yaml uses every key of the first released format. */
TEST(files_of_released_versions_still_open) {
    const Game *game = make_game(CHEBNASH_SOURCE "/tests/data/version-1.yaml", "");
    assert_int_equal(game->players, 2);
    assert_int_equal(game->owner[2], 1);
    assert_close(game->wind[0][2], 0.25, 0);
    assert_close(game->setting[SETTING_DEGREE][1], 5, 0);
    assert_true(isnan(game->setting[SETTING_DEGREE][0]));
    assert_close(game_setting(game, SETTING_PATH_STEP), 0.02, 0);
}

RUN_TESTS(CASE(spellings_do_not_matter), CASE(utf16_in_either_order_with_or_without_a_mark),
          CASE(errors_name_the_place_the_cause_and_the_remedy),
          CASE(the_papers_matrix_carries_exchange_with_the_outside),
          CASE(overrides_reach_every_number), CASE(saving_and_loading_changes_no_bit),
          CASE(any_run_of_map_edits_leaves_a_game_that_saves),
          CASE(files_of_released_versions_still_open))
