#include "support/linear_games.h"

Game *make_linear_ring(int states, int players, const char *sets) {
    static char text[1 << 15];
    const int arc = states / players;
    text_format(text, sizeof text,
                "parameters: {discount: 0.05}\nsimulation: {initial: 1}\nmodel:\n  states:\n");
    for (int k = 0; k < states; k++)
        text_append(text, sizeof text,
                    "    x%d: {rate: 1 + 0.1 * x%d + 0.5 * x%d - 0.3 * x%d + u%d}\n", k, k,
                    (k + 1) % states, (k + states - 1) % states, k);
    text_append(text, sizeof text, "  players:\n");
    for (int first = 0; first < states; first += arc) {
        text_append(text, sizeof text, "  - controls:\n");
        for (int k = first; k < first + arc; k++)
            text_append(text, sizeof text, "      u%d: {}\n", k);
        text_append(text, sizeof text, "    payoff: 0");
        for (int k = first; k < first + arc; k++)
            text_append(text, sizeof text, " - (x%d - 0.2 * x%d)^2 - u%d^2 + 0.1 * u%d * x%d", k,
                        (k + 1) % states, k, k, (k + arc) % states);
        text_append(text, sizeof text, "\n");
    }
    return make_game(text, sets);
}
