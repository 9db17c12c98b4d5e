/* chebnash: feedback Nash equilibria of differential games.
 *
 * A game is made from YAML and changed by key; chebnash(5) describes both. Functions that can fail
 * take a ChebnashError, which may be NULL. Distinct objects may be used from different threads.
 * A process may fork between calls, and go on solving in both parent and child. */
#ifndef CHEBNASH_H
#define CHEBNASH_H

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define CHEBNASH_API __attribute__((visibility("default")))
#else
#define CHEBNASH_API
#endif

typedef struct ChebnashGame ChebnashGame;
typedef struct ChebnashSolution ChebnashSolution;

/* The values are the program's exit statuses. */
typedef enum {
    CHEBNASH_OK = 0,
    CHEBNASH_UNSOLVED = 1, /* no trustworthy solution */
    CHEBNASH_BAD_INPUT = 2,
    CHEBNASH_SYSTEM_ERROR = 3
} ChebnashStatus;

typedef struct {
    ChebnashStatus status;
    char message[640]; /* the place, the cause and the remedy */
} ChebnashError;

typedef enum { CHEBNASH_PLAYERS, CHEBNASH_STATES, CHEBNASH_CONTROLS } ChebnashPart;

/* In rising order, so that they can be compared. */
typedef enum {
    CHEBNASH_TRUST_NONE = 0,  /* no reliable digits */
    CHEBNASH_TRUST_ROUGH = 1, /* one or two */
    CHEBNASH_TRUST_GOOD = 2,  /* three or more */
    CHEBNASH_TRUST_EXACT = 3
} ChebnashTrust;

CHEBNASH_API const char *chebnash_version(void);
/* "none", "rough", "good" or "exact", as in JSON. NULL for any other value. */
CHEBNASH_API const char *chebnash_trust_name(ChebnashTrust trust);

/* From a path or a preset's name, and from YAML text. NULL on failure. */
CHEBNASH_API ChebnashGame *chebnash_game_load(const char *name, ChebnashError *error);
CHEBNASH_API ChebnashGame *chebnash_game_parse(const char *yaml, ChebnashError *error);
CHEBNASH_API void chebnash_game_destroy(ChebnashGame *game);

/* As --set does: ("parameters.damage", "[1, 5]"). On failure the game is unchanged. */
CHEBNASH_API ChebnashStatus chebnash_game_set(ChebnashGame *game, const char *key,
                                              const char *value, ChebnashError *error);
CHEBNASH_API ChebnashStatus chebnash_game_save(const ChebnashGame *game, const char *path,
                                               ChebnashError *error);
CHEBNASH_API int chebnash_game_count(const ChebnashGame *game, ChebnashPart part);
/* NULL if the index is out of range. Valid until the game changes. */
CHEBNASH_API const char *chebnash_game_name(const ChebnashGame *game, ChebnashPart part, int index);

/* The name of a regime, or NULL after the last. The first is the initial one. */
CHEBNASH_API const char *chebnash_game_regime(const ChebnashGame *game, int index);

/* `points` holds `point_count` states, one after another, at which controls and values are wanted.
 * `threads` is the most to use, or 0 for the default. NULL unless the solve converged.
 * One that falls short of solver.digits is still returned, with the status CHEBNASH_UNSOLVED. */
CHEBNASH_API ChebnashSolution *chebnash_solve(const ChebnashGame *game, const double *points,
                                              int point_count, int threads, ChebnashError *error);
/* The same, with the points meant at a time and in a regime, counted from 0. Give 0 for whichever
 * the game lacks. */
CHEBNASH_API ChebnashSolution *chebnash_solve_at(const ChebnashGame *game, const double *points,
                                                 int point_count, double time, int regime,
                                                 int threads, ChebnashError *error);
CHEBNASH_API void chebnash_solution_destroy(ChebnashSolution *solution);

/* What these return lives as long as the solution. */

CHEBNASH_API const char *chebnash_solution_method(const ChebnashSolution *solution);
CHEBNASH_API ChebnashTrust chebnash_solution_trust(const ChebnashSolution *solution);
/* The next step towards a better answer, or NULL if none is called for. */
CHEBNASH_API const char *chebnash_solution_advice(const ChebnashSolution *solution);
/* Estimated relative errors, 0 where exact; chebnash(1) says relative to what. The first is the
 * largest of the other three. That of the steady state is NaN if the path does not settle. */
CHEBNASH_API double chebnash_solution_error(const ChebnashSolution *solution);
CHEBNASH_API double chebnash_solution_steady_state_error(const ChebnashSolution *solution);
CHEBNASH_API double chebnash_solution_control_error(const ChebnashSolution *solution);
CHEBNASH_API double chebnash_solution_welfare_error(const ChebnashSolution *solution);
/* NULL after the last. */
CHEBNASH_API const char *chebnash_solution_warning(const ChebnashSolution *solution, int index);
/* The steady states or controls (NULL if the path does not settle), or the players' welfare. */
CHEBNASH_API const double *chebnash_solution_steady(const ChebnashSolution *solution,
                                                    ChebnashPart part);
/* The states or the last controls at the end. NULL without an end, or where chance has a say. */
CHEBNASH_API const double *chebnash_solution_end(const ChebnashSolution *solution,
                                                 ChebnashPart part);
/* Under chance, the means of the states or controls in the long run, or at the end if there is one;
 * their standard errors, 0 unless they were sampled; and the standard deviations. NULL without
 * chance, or if there is no long run. */
CHEBNASH_API const double *chebnash_solution_mean(const ChebnashSolution *solution,
                                                  ChebnashPart part);
CHEBNASH_API const double *chebnash_solution_mean_error(const ChebnashSolution *solution,
                                                        ChebnashPart part);
CHEBNASH_API const double *chebnash_solution_sd(const ChebnashSolution *solution,
                                                ChebnashPart part);
/* Likewise the probability of each regime. NULL, too, without regimes. */
CHEBNASH_API const double *chebnash_solution_shares(const ChebnashSolution *solution);
/* How many steady states were found under the rules, stable or not, in rising order of the first
 * state. Up to three states are searched; beyond that there is only the one that is reached. */
CHEBNASH_API int chebnash_solution_steady_count(const ChebnashSolution *solution);
/* The states or controls at one of them. NULL if there is no such. */
CHEBNASH_API const double *chebnash_solution_steady_at(const ChebnashSolution *solution, int index,
                                                       ChebnashPart part);
/* 1 if it is stable, else 0. */
CHEBNASH_API int chebnash_solution_steady_is_stable(const ChebnashSolution *solution, int index);
/* In a game of one state, where two basins meet, in rising order. NULL after the last. */
CHEBNASH_API const double *chebnash_solution_threshold(const ChebnashSolution *solution, int index);
/* At one of the points: its states, its controls, or the players' values. NULL if out of range.
 * Controls and values are NaN at a point that failed, and a warning says why. */
CHEBNASH_API const double *chebnash_solution_point(const ChebnashSolution *solution, int point,
                                                   ChebnashPart part);
/* Returns the number of samples in the time paths, and points `times` at their times. */
CHEBNASH_API int chebnash_solution_times(const ChebnashSolution *solution, const double **times);
/* The path of one state or control; under chance, its median. NULL if there is no such. */
CHEBNASH_API const double *chebnash_solution_path(const ChebnashSolution *solution,
                                                  ChebnashPart part, int index);
/* Under chance, its 10% points, or its 90% points if `upper` is not 0. Otherwise NULL. */
CHEBNASH_API const double *chebnash_solution_band(const ChebnashSolution *solution,
                                                  ChebnashPart part, int index, int upper);

#ifdef __cplusplus
}
#endif

#endif
