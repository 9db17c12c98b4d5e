/* `grid` against the reference games, and its cost on one thread. */
#include "base/clock.h"
#include "support/cases.h"
#include "targets.h"

static double time_of(const Game *game, const Solution **solution) {
    double best = INFINITY;
    for (int repeat = 0; repeat < 2; repeat++) {
        const double start = clock_seconds();
        *solution = solve_at(game, NULL);
        best = fmin(best, clock_seconds() - start);
    }
    return best;
}

static void measure_corners(void) {
    double errors[CORNER_CASES], claims[CORNER_CASES], seconds[CORNER_CASES];
    int bold = 0;
    for (int i = 0; i < CORNER_CASES; i++) {
        const double start = clock_seconds();
        const CornerResult result = solve_corner_case(i, "");
        seconds[i] = clock_seconds() - start;
        errors[i] = 100 * result.error;
        claims[i] = 100 * result.claim;
        bold += !(result.error <= 3 * result.claim + 2 * result.uncertainty);
    }
    target_at_most("corners: median of the worst error", median(errors, CORNER_CASES), 0.12, "%");
    target_at_most("corners: median claim", median(claims, CORNER_CASES), 1, "%");
    target_at_most("corners: beyond three times the claim", bold, 0, "");
    target_time("corners: median time", median(seconds, CORNER_CASES), 1, 1000);
}

/* Games that source_kink_error was not fitted to, each on its own box and on one half as wide
 * again. */
static void measure_box_at_kinks(void) {
    enum { GAMES = 4 };
    double worst = 0;
    for (int i = 0; i < GAMES; i++) {
        Game *game =
            make_game(CHEBNASH_SOURCE "/tests/data/mild-corner.yaml", "method=grid cells=96");
        for (int r = 0; r < game->states; r++) {
            game->setting[SETTING_DAMAGE][r] *= 1 + 0.15 * cos(2.0 * i + r);
            game->setting[SETTING_DECAY][r] *= 1 + 0.15 * sin(3.0 * i + 2 * r);
        }
        const Solution *own = solve_at(game, NULL);
        for (int r = 0; r < game->states; r++)
            game->setting[SETTING_STOCK_MAX][r] = 1.5 * own->plan.box.upper[r];
        game_set_all(game, SETTING_CELLS, 144);
        const Solution *wide = solve_at(game, NULL);
        for (int r = 0; r < game->states; r++) {
            worst = worse(worst, fabs(wide->steady_state[r] - own->steady_state[r]) /
                                     own->size.state[r] / own->errors.steady_state);
            worst = worse(worst, fabs(wide->welfare[r] - own->welfare[r]) / own->size.value[r] /
                                     own->errors.welfare);
        }
    }
    target_at_most("corners: change with the box, over the claim", worst, 3, "x");
}

static void measure_growth(const char *what, const char *source, int cells, int more,
                           double limit) {
    double seconds[2], megabytes[2];
    for (int i = 0; i < 2; i++) {
        const Solution *solution = NULL;
        Game *game = make_game(source, "method=grid");
        game_set_all(game, SETTING_CELLS, i ? more : cells);
        megabytes[i] = peak_megabytes(game);
        seconds[i] = time_of(game, &solution);
    }
    target_at_most(row("%s, ten times the nodes: time", what), seconds[1] / seconds[0], limit, "x");
    target_at_most(row("%s, ten times the nodes: memory", what), megabytes[1] / megabytes[0], 15,
                   "x");
}

int main(void) {
    static const char *const presets[] = {"shallow-lake", "cake", "fishery", "productive-asset"};
    const Solution *solution = NULL;
    target_at_most("two states: memory", peak_megabytes(make_game("stops-emitting", "")), 200,
                   "MB");
    /* Sparse factors of a plane cost the nodes to the power 1.5. */
    measure_growth("one state", "productive-asset", 3200, 32000, 12);
    measure_growth("two states", CHEBNASH_SOURCE "/tests/data/mild-corner.yaml", 48, 152, 32);
    for (int i = 0; i < COUNT_OF(presets); i++) {
        target_time(row("%s: time", presets[i]), time_of(make_game(presets[i], ""), &solution), 1,
                    50);
        target_at_least(row("%s: digits", presets[i]), solution_digits(solution), 3, "");
    }
    measure_corners();
    measure_box_at_kinks();
    return targets_status();
}
