#include "support/games.h"

enum { RING = 8, MAX_SETS = 16 };

void check_close(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line) {
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.15g, not %.15g within %g\n", what, actual, expected, tolerance);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, bool wanted, const char *file, int line) {
    if ((strstr(text, part) != NULL) == wanted)
        return;
    fprintf(stderr, "'%s' is %s:\n%s\n", part, wanted ? "missing from" : "unwanted in", text);
    _fail(file, line);
}

Game *try_game(const char *source, const char *sets, Error *error) {
    static Game ring[RING];
    static int next;
    Game *game = &ring[next++ % RING];
    char copy[1024], *rest = NULL;
    const char *assignments[MAX_SETS];
    Overrides overrides = {assignments, 0};
    text_format(copy, sizeof copy, "%s", sets);
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        assignments[overrides.count++] = word;
    const bool read = strchr(source, ':') ? game_parse(game, source, strlen(source), "test.yaml",
                                                       overrides, NULL, error)
                                          : game_load(game, source, overrides, NULL, error);
    return read ? game : NULL;
}

Game *make_game(const char *source, const char *sets) {
    Error error;
    Game *game = try_game(source, sets, &error);
    if (!game)
        print_error("%s\n", error.message);
    require(game);
    return game;
}

Game *make_chain(int regions, bool ring, const char *sets) {
    char text[2048];
    text_format(text, sizeof text, "players: %d\nborders:\n", regions);
    for (int r = 1; r < regions + ring; r++)
        text_append(text, sizeof text, "- [%d, %d]\n", r, r % regions + 1);
    return make_game(text, sets);
}

Solution *attempt_solve(const Game *game, const double *at, int threads) {
    static Solution *ring[RING];
    static int next;
    Error error;
    Solution *solution =
        solve_game(game, &(Request){at, at != NULL}, &(Monitor){.threads = threads}, &error);
    if (!solution)
        print_error("%s\n", error.message);
    require(solution);
    solution_release(ring[next % RING]);
    return ring[next++ % RING] = solution;
}

Solution *solve_at(const Game *game, const double *at) {
    Solution *solution = attempt_solve(game, at, 1);
    assert_string_equal(solution->attempt.message, "");
    require(solution_converged(solution));
    return solution;
}

Solution *solve(const char *source, const char *sets) {
    return solve_at(make_game(source, sets), NULL);
}

double solution_distance(const Solution *a, const Solution *b) {
    double distance = 0;
    for (int k = 0; k < a->game.states; k++)
        distance = worse(distance, fabs(a->steady_state[k] - b->steady_state[k]));
    for (int c = 0; a->point_count && c < a->game.controls; c++)
        distance = worse(distance, fabs(a->points->control[c] - b->points->control[c]));
    for (int i = 0; a->point_count && i < a->game.players; i++)
        distance = worse(distance, fabs(a->points->value[i] - b->points->value[i]));
    return distance;
}

double random_between(uint64_t *seed, double low, double high) {
    uint64_t bits = *seed += 0x9E3779B97F4A7C15U; /* SplitMix64 */
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return low + (high - low) * ldexp((double)((bits ^ bits >> 31) >> 11), -53);
}

static double random_factor(uint64_t *seed, double low, double high) {
    return exp(random_between(seed, log(low), log(high)));
}

Game *random_game(uint64_t seed) {
    Game *game = make_chain(2 + (int)(seed % 3), false, "");
    for (int r = 0; r < game->states; r++) {
        game->setting[SETTING_DECAY][r] = random_factor(&seed, 0.1, 2);
        game->setting[SETTING_DAMAGE][r] = random_factor(&seed, 0.3, 3);
        game->setting[SETTING_BENEFIT][r] = random_factor(&seed, 0.3, 1);
        for (int s = 0; s < r; s++)
            if (s == r - 1 || random_between(&seed, 0, 1) < 0.4)
                game->border[r][s] = game->border[s][r] = random_factor(&seed, 0.1, 5);
    }
    game_set_all(game, SETTING_DISCOUNT, random_factor(&seed, 0.01, 0.2));
    Error error;
    Solution *from_zero = solve_game(game, &(Request){.skip_path = true, .quick = true},
                                     &(Monitor){.threads = 1}, &error);
    require(from_zero);
    for (int r = 0; from_zero->settles && r < game->states; r++)
        game->setting[SETTING_INITIAL][r] =
            fmax(0, random_between(&seed, -1, 3)) * from_zero->steady_state[r];
    solution_release(from_zero);
    return game;
}
