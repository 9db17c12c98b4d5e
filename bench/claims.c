/* Claimed against true errors, on seeded games with closed forms. */
#include "base/clock.h"
#include "support/families.h"
#include "targets.h"

enum { GAMES = 200, FIRST_SEED = 7000, LISTED_GAMES = 20, MOST_SEED = 1000000000 };

/* A smaller error may be the closed form's own, and says nothing of the claim. */
static const double ROUND_OFF = 1e-12;

typedef struct {
    bool solved, bold;
    Trust trust;
    Errors claimed, actual;
    double seconds;
} Score;

static Score score_game(int family, long seed, Typing typing) {
    KnownGame known;
    known_game_typed(family, (uint64_t)seed, typing, &known);
    const double start = clock_seconds();
    Solution *solution = known_game_solve(&known);
    Score score = {.solved = solution != NULL, .seconds = clock_seconds() - start};
    if (solution) {
        score.trust = solution->trust;
        score.claimed = solution->errors;
        score.actual = known_game_errors(&known, solution);
        score.bold = score.trust != TRUST_NONE && !claims_hold(score.claimed, score.actual);
    }
    solution_release(solution);
    return score;
}

static void summarise_family(int family, int games) {
    const char *name = family_name(family);
    double caution[GAMES];
    int solved = 0, good = 0, bold = 0, inexact = 0;
    for (int seed = FIRST_SEED; seed < FIRST_SEED + games; seed++) {
        const Score score = score_game(family, seed, TYPING_SEEDED);
        if (score.bold)
            printf("%s, seed %d: too bold\n", name, seed);
        solved += score.solved;
        good += score.trust >= TRUST_GOOD;
        bold += score.bold;
        const double error = errors_largest(score.actual), claim = errors_largest(score.claimed);
        if (error > ROUND_OFF && !isnan(claim / error))
            caution[inexact++] = claim / error;
    }
    target_at_least(row("%s: solved", name), 100.0 * solved / games, 98, "%");
    report_figure(row("%s: rated good", name), 100.0 * good / games, "%");
    target_at_most(row("%s: too bold", name), bold, 0, "");
    report_figure(row("%s: games with an error above round-off", name), inexact, "");
    if (inexact)
        target_at_most(row("%s: claim over error", name), median(caution, inexact), 30, "x");
}

static int summarise(int games) {
    report_figure("games a family", games, "");
    for (int family = 0; family < ALL_FAMILIES; family++)
        summarise_family(family, games);
    return targets_status();
}

/* Returns whether any game was too bold or unsolved. */
static bool list_games(int family, long first, long count, Typing typing) {
    bool faulty = false;
    for (long seed = first; seed < first + count; seed++) {
        printf("%-24s %6ld  ", family_name(family), seed);
        fflush(stdout); /* to name a game that hangs */
        const Score s = score_game(family, seed, typing);
        printf("%-6s  claim %7.1e  error %7.1e  %7.3f s", s.solved ? trust_name(s.trust) : "failed",
               s.solved ? errors_largest(s.claimed) : NAN,
               s.solved ? errors_largest(s.actual) : NAN, s.seconds);
        if (s.bold)
            printf("  TOO BOLD: steady state %.0e (claimed %.0e), control %.0e (%.0e), "
                   "welfare %.0e (%.0e)",
                   s.actual.steady_state, s.claimed.steady_state, s.actual.control,
                   s.claimed.control, s.actual.welfare, s.claimed.welfare);
        putchar('\n');
        faulty |= s.bold || !s.solved;
    }
    return faulty;
}

static void print_figures(const char *label, const double *figures, int count) {
    printf("%s", label);
    for (int i = 0; i < count; i++)
        printf("%s%.17g", i ? "," : " ", figures[i]);
    putchar('\n');
}

/* A game file, with the true answer in comments. */
static int print_game(int family, long seed, Typing typing) {
    KnownGame known;
    known_game_typed(family, (uint64_t)seed, typing, &known);
    const Game *game = make_game(known.yaml, "");
    printf("# %s, seed %ld\n%s", known.family, seed, known.yaml);
    if (!isnan(known.steady_state[0]))
        print_figures("# steady state", known.steady_state, known.states);
    print_figures("# welfare", known.welfare, game->players);
    if (known.time > 0)
        printf("# --time %g\n", known.time);
    if (known.regime)
        printf("# --regime %s\n", game->formulas.regime_name[known.regime]);
    for (int p = 0; p < KNOWN_POINTS; p++) {
        print_figures("# --at", known.at + p * known.states, known.states);
        print_figures("#   control", known.control[p], game->controls);
        print_figures("#   value", known.value[p], game->players);
    }
    return 0;
}

static int usage(void) {
    fprintf(stderr,
            "usage: bench_claims [--games COUNT]                      the targets; up to %d each\n"
            "       bench_claims FAMILY|all [SEED [COUNT [TYPING]]]   a line for each game\n"
            "       bench_claims --yaml FAMILY SEED [TYPING]          one game and its answer\n"
            "FAMILY, by number or name:\n",
            GAMES);
    for (int family = 0; family < ALL_FAMILIES; family++)
        fprintf(stderr, "  %2d  %s\n", family, family_name(family));
    fprintf(stderr, "TYPING:");
    for (int typing = 0; typing < TYPING_COUNT; typing++)
        fprintf(stderr, " %s", TYPING_NAMES[typing]);
    fputc('\n', stderr);
    return 2;
}

/* These three give -1 for a word that they do not know. */
static long read_number(const char *word, long most) {
    char *end = NULL;
    const long number = strtol(word, &end, 10);
    return end == word || *end || number < 0 || number > most ? -1 : number;
}

static int read_family(const char *word) {
    for (int family = 0; family < ALL_FAMILIES; family++)
        if (text_same_word(word, family_name(family)))
            return family;
    return (int)read_number(word, ALL_FAMILIES - 1);
}

static int read_typing(const char *word) {
    for (int typing = 0; typing < TYPING_COUNT; typing++)
        if (text_same_word(word, TYPING_NAMES[typing]))
            return typing;
    return -1;
}

static int run_yaml(int argc, char **argv) {
    if (argc < 4 || argc > 5)
        return usage();
    const int family = read_family(argv[2]),
              typing = argc > 4 ? read_typing(argv[4]) : TYPING_SEEDED;
    const long seed = read_number(argv[3], MOST_SEED);
    return family < 0 || seed < 0 || typing < 0 ? usage()
                                                : print_game(family, seed, (Typing)typing);
}

static int run_list(int argc, char **argv) {
    const bool all = strcmp(argv[1], "all") == 0;
    const int chosen = read_family(argv[1]),
              typing = argc > 4 ? read_typing(argv[4]) : TYPING_SEEDED;
    const long first = argc > 2 ? read_number(argv[2], MOST_SEED) : FIRST_SEED,
               count = argc > 3 ? read_number(argv[3], MOST_SEED) : LISTED_GAMES;
    if (argc > 5 || (chosen < 0 && !all) || first < 0 || count < 1 || typing < 0)
        return usage();
    bool faulty = false;
    for (int family = 0; family < ALL_FAMILIES; family++)
        if (all || family == chosen)
            faulty |= list_games(family, first, count, (Typing)typing);
    return faulty;
}

int main(int argc, char **argv) {
    if (argc == 1)
        return summarise(GAMES);
    if (strcmp(argv[1], "--games") == 0) {
        const long games = argc == 3 ? read_number(argv[2], GAMES) : -1;
        return games < 1 ? usage() : summarise((int)games);
    }
    return strcmp(argv[1], "--yaml") == 0 ? run_yaml(argc, argv) : run_list(argc, argv);
}
