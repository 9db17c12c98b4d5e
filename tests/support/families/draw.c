#include "support/families/draw.h"

double draw(Draw *d, double low, double high) {
    return number_round(exp(random_between(&d->seed, log(low), log(high))), 3);
}

bool draw_chance(Draw *d, double probability) {
    return random_between(&d->seed, 0, 1) < probability;
}

void draw_points(Draw *d, int k, double low, double high) {
    double *at = d->game->at + k;
    for (int p = 0; p < KNOWN_POINTS; p++) {
        const double x = low + (high - low) * random_between(&d->seed, 0.02, 0.98);
        at[p * d->game->states] = p && d->huddled ? at[0] + (x - at[0]) / 20 : x;
    }
}

void add_player(Draw *d, const char *controls, const char *payoff) {
    text_append(d->game->yaml, sizeof d->game->yaml, "%s    - {controls: {%s}, payoff: '%s'}\n",
                strstr(d->game->yaml, "players:") ? "" : "  players:\n", controls, payoff);
}

const char *total(int players) {
    return players == 1 ? "c1" : players == 2 ? "(c1 + c2)" : "(c1 + c2 + c3)";
}
