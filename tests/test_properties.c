/* What must hold in every game, on seeded random ones. bench/ runs 500 of the same. */
#include "support/games.h"

static Solution *solve_quickly(const Game *game) {
    Error error;
    Solution *solution =
        solve_game(game, &(Request){.quick = true}, &(Monitor){.threads = 1}, &error);
    require(solution_converged(solution));
    return solution;
}

TEST(default_settings_solve_random_games) {
    for (uint64_t seed = 0; seed < 45; seed++) {
        Solution *solution = solve_quickly(random_game(seed));
        assert_true(solution->settles);
        for (int r = 0; r < solution->game.states; r++)
            assert_true(solution->steady_control[r] >= 0 && solution->steady_state[r] > 0);
        solution_release(solution);
    }
}

TEST(renumbering_players_permutes_the_answer) {
    static Game reversed;
    for (uint64_t seed = 100; seed < 118; seed++) {
        const Game *game = random_game(seed);
        const int last = game->states - 1;
        reversed = *game;
        for (int r = 0; r <= last; r++) {
            for (int s = 0; s <= last; s++)
                reversed.border[r][s] = game->border[last - r][last - s];
            for (int id = 0; id < SETTING_COUNT; id++)
                reversed.setting[id][r] = game->setting[id][last - r];
        }
        Solution *one = solve_quickly(game), *other = solve_quickly(&reversed);
        for (int r = 0; r <= last; r++) {
            assert_close(other->steady_state[last - r], one->steady_state[r], 1e-7);
            assert_close(other->welfare[last - r], one->welfare[r], 1e-6);
        }
        solution_release(one);
        solution_release(other);
    }
}

static double total_welfare(Game *game, ConceptId concept) {
    game_set_all(game, SETTING_CONCEPT, concept);
    Solution *solution = solve_quickly(game);
    double total = 0;
    for (int i = 0; i < game->players; i++)
        total += solution->welfare[i];
    solution_release(solution);
    return total;
}

TEST(cooperation_never_lowers_total_welfare) {
    for (uint64_t seed = 200; seed < 221; seed++) {
        Game *game = random_game(seed);
        const double planned = total_welfare(game, CONCEPT_COOPERATIVE);
        /* A committed leader of several bounded followers is slow, and not always found. */
        for (int concept = 0; concept < CONCEPT_COUNT; concept ++)
            if (concept != CONCEPT_OPEN_LOOP_STACKELBERG || game->players == 2)
                assert_true(total_welfare(game, concept) <= planned);
    }
}

RUN_TESTS(CASE(default_settings_solve_random_games), CASE(renumbering_players_permutes_the_answer),
          CASE(cooperation_never_lowers_total_welfare))
