/* What must hold in every game, on seeded random ones. bench/ runs 500 of the same. */
#include "support/games.h"

TEST(default_settings_solve_random_games) {
    for (uint64_t seed = 0; seed < 45; seed++) {
        const Solution *solution = solve_at(random_game(seed), NULL);
        assert_true(solution->settles);
        for (int r = 0; r < solution->game.states; r++)
            assert_true(solution->steady_control[r] >= 0 && solution->steady_state[r] > 0);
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
        const Solution *one = solve_at(game, NULL), *other = solve_at(&reversed, NULL);
        for (int r = 0; r <= last; r++) {
            assert_close(other->steady_state[last - r], one->steady_state[r], 1e-7);
            assert_close(other->welfare[last - r], one->welfare[r], 1e-6);
        }
    }
}

static double total_welfare(Game *game, ConceptId concept) {
    game_set_all(game, SETTING_CONCEPT, concept);
    const Solution *solution = solve_at(game, NULL);
    double total = 0;
    for (int i = 0; i < game->players; i++)
        total += solution->welfare[i];
    return total;
}

TEST(cooperation_never_lowers_total_welfare) {
    for (uint64_t seed = 200; seed < 221; seed++) {
        Game *game = random_game(seed);
        const double planned = total_welfare(game, CONCEPT_COOPERATIVE);
        for (int concept = 0; concept < CONCEPT_COUNT; concept ++)
            assert_true(total_welfare(game, concept) <= planned);
    }
}

RUN_TESTS(CASE(default_settings_solve_random_games), CASE(renumbering_players_permutes_the_answer),
          CASE(cooperation_never_lowers_total_welfare))
