/* cc steady.c $(pkg-config --cflags --libs chebnash) */
#include <chebnash/chebnash.h>
#include <stdio.h>

int main(void) {
    ChebnashError error;
    ChebnashGame *game = chebnash_game_load("middle", &error);
    ChebnashSolution *solution = NULL;
    if (game && chebnash_game_set(game, "parameters.decay", "0.6", &error) == CHEBNASH_OK)
        solution = chebnash_solve(game, NULL, 0, 0, &error);
    const double *stock = solution ? chebnash_solution_steady(solution, CHEBNASH_STATES) : NULL;
    for (int i = 0; stock && i < chebnash_game_count(game, CHEBNASH_STATES); i++)
        printf("%s %.4f\n", chebnash_game_name(game, CHEBNASH_STATES, i), stock[i]);
    if (solution && chebnash_solution_trust(solution) < CHEBNASH_TRUST_GOOD)
        fprintf(stderr, "trust: %s\n", chebnash_trust_name(chebnash_solution_trust(solution)));
    if (!solution)
        fprintf(stderr, "%s\n", error.message);
    chebnash_solution_destroy(solution);
    chebnash_game_destroy(game);
    return error.status;
}
