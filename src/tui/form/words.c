#include "tui/form/words.h"

#include "base/text.h"

int word_get(const Game *game, WordRole role, int index) {
    const Formulas *formulas = &game->formulas;
    return role == WORD_MOTION ? formulas->is_next[index]
           : role == WORD_AIM  ? formulas->is_cost[index]
           : role == WORD_WALL ? (int)formulas->wall[index]
                               : (int)formulas->shock[index].distribution;
}

/* Normal and lognormal share their parameters; other distributions start afresh. */
static void set_distribution(ShockText *shock, Distribution distribution) {
    if (distribution > DISTRIBUTION_LOGNORMAL || shock->distribution > DISTRIBUTION_LOGNORMAL) {
        const bool listed = distribution == DISTRIBUTION_DISCRETE; /* a file has no empty list */
        *shock = (ShockText){.count = listed, .probability = {listed}};
        text_format(shock->parameter[0], FORMULA_SIZE, "%s", listed ? "" : "0");
    }
    shock->distribution = distribution;
}

void word_set(Game *game, WordRole role, int index, int choice) {
    Formulas *formulas = &game->formulas;
    if (role == WORD_MOTION)
        formulas->is_next[index] = choice;
    else if (role == WORD_AIM)
        formulas->is_cost[index] = choice;
    else if (role == WORD_WALL)
        formulas->wall[index] = (Wall)choice;
    else
        set_distribution(&formulas->shock[index], (Distribution)choice);
}

const char *word_text(WordRole role, int choice) {
    static const char *const pairs[][2] = {
        [WORD_MOTION] = {"rate", "next"}, [WORD_AIM] = {"payoff", "cost"}};
    if (role == WORD_WALL)
        return choice < WALL_COUNT ? WALL_NAMES[choice] : NULL;
    if (role == WORD_DISTRIBUTION)
        return choice < DISTRIBUTION_COUNT ? DISTRIBUTION_WORDS[choice][0] : NULL;
    return choice < 2 ? pairs[role][choice] : NULL;
}

const char *word_help(WordRole role, int choice) {
    static const char *const helps[WORD_ROLE_COUNT][WALL_COUNT] = {
        [WORD_MOTION] = {"Its formula says how fast it changes.",
                         "Its formula gives its next value, so time passes in periods."},
        [WORD_AIM] = {"The player maximises its formula.", "The player minimises its formula."},
        [WORD_WALL] = {"The state is held at its min only if that is 0.",
                       "The state may leave its box.", "The state is held at its min.",
                       "The state is held at its max.",
                       "The state is held at its min and its max."},
        [WORD_DISTRIBUTION] = {"With mean mu and standard deviation sigma.",
                               "Its logarithm is normal, with mu and sigma.",
                               "Anywhere from min to max, with equal chance.",
                               "One of a list of values."}};
    return helps[role][choice];
}
