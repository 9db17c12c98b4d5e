/* The public API: thin handles around Game and Solution. */
#include "chebnash/chebnash.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "game/load.h"
#include "game/write.h"
#include "solve/solve.h"

struct ChebnashGame {
    Game game;
};

static const Solution *inside(const ChebnashSolution *solution) {
    return (const Solution *)solution;
}

static ChebnashStatus report(ChebnashStatus status, const char *message, ChebnashError *out) {
    if (out) {
        out->status = status;
        text_format(out->message, sizeof out->message, "%s", message);
    }
    return status;
}

static ChebnashStatus conclude(bool succeeded, const Error *error, ChebnashError *out) {
    if (succeeded)
        return report(CHEBNASH_OK, "", out);
    return report(error->kind == ERROR_SYSTEM ? CHEBNASH_SYSTEM_ERROR : CHEBNASH_BAD_INPUT,
                  error->message, out);
}

const char *chebnash_version(void) {
    return CHEBNASH_VERSION;
}

_Static_assert((int)CHEBNASH_TRUST_NONE == TRUST_NONE && (int)CHEBNASH_TRUST_ROUGH == TRUST_ROUGH &&
                   (int)CHEBNASH_TRUST_GOOD == TRUST_GOOD &&
                   (int)CHEBNASH_TRUST_EXACT == TRUST_EXACT,
               "the public levels of trust are the solver's");

const char *chebnash_trust_name(ChebnashTrust trust) {
    return (unsigned)trust <= CHEBNASH_TRUST_EXACT ? trust_name((Trust)trust) : NULL;
}

static ChebnashGame *create(const char *text, bool is_name, Overrides overrides,
                            ChebnashError *out) {
    Error error;
    ChebnashGame *game = malloc(sizeof *game);
    const bool made =
        !game     ? fail_memory(&error)
        : is_name ? game_load(&game->game, text, overrides, NULL, &error)
                  : game_parse(&game->game, text, strlen(text), "game", overrides, NULL, &error);
    conclude(made, &error, out);
    if (made)
        return game;
    free(game);
    return NULL;
}

ChebnashGame *chebnash_game_load(const char *name, ChebnashError *error) {
    return create(name, true, (Overrides){0}, error);
}

ChebnashGame *chebnash_game_parse(const char *yaml, ChebnashError *error) {
    return create(yaml, false, (Overrides){0}, error);
}

void chebnash_game_destroy(ChebnashGame *game) {
    free(game);
}

ChebnashStatus chebnash_game_set(ChebnashGame *game, const char *key, const char *value,
                                 ChebnashError *error) {
    Error failure;
    ChebnashError outcome;
    const size_t size = strlen(key) + strlen(value) + 2;
    char *assignment = malloc(size), *yaml = game_to_yaml(&game->game, &failure);
    ChebnashGame *changed = NULL;
    if (assignment && yaml) {
        text_format(assignment, size, "%s=%s", key, value);
        changed = create(yaml, false, (Overrides){(const char *const *)&assignment, 1}, &outcome);
    } else {
        conclude(fail_memory(&failure), &failure, &outcome);
    }
    if (changed)
        *game = *changed;
    free(changed);
    free(yaml);
    free(assignment);
    return report(outcome.status, outcome.message, error);
}

ChebnashStatus chebnash_game_save(const ChebnashGame *game, const char *path,
                                  ChebnashError *error) {
    Error failure;
    return conclude(game_save(&game->game, path, &failure), &failure, error);
}

static int count_of(const Game *game, ChebnashPart part) {
    return part == CHEBNASH_PLAYERS  ? game->players
           : part == CHEBNASH_STATES ? game->states
                                     : game->controls;
}

int chebnash_game_count(const ChebnashGame *game, ChebnashPart part) {
    return count_of(&game->game, part);
}

const char *chebnash_game_name(const ChebnashGame *game, ChebnashPart part, int index) {
    if (index < 0 || index >= count_of(&game->game, part))
        return NULL;
    if (part == CHEBNASH_CONTROLS)
        return game_control_name(&game->game, index);
    return part == CHEBNASH_PLAYERS ? game->game.player_name[index] : game->game.state_name[index];
}

const char *chebnash_game_regime(const ChebnashGame *game, int index) {
    const Formulas *formulas = &game->game.formulas;
    return index >= 0 && index < formulas->regimes ? formulas->regime_name[index] : NULL;
}

ChebnashSolution *chebnash_solve(const ChebnashGame *game, const double *points, int point_count,
                                 int threads, ChebnashError *error) {
    return chebnash_solve_at(game, points, point_count, 0, 0, threads, error);
}

ChebnashSolution *chebnash_solve_at(const ChebnashGame *game, const double *points, int point_count,
                                    double time, int regime, int threads, ChebnashError *error) {
    Error failure;
    const Request request = {.points = points,
                             .point_count = points ? max_int(point_count, 0) : 0,
                             .time = time,
                             .regime = regime};
    Solution *solution = solve_game(&game->game, &request,
                                    &(Monitor){.threads = min_int(threads, MAX_THREADS)}, &failure);
    conclude(solution != NULL, &failure, error);
    if (solution_converged(solution) && !solution_meets_demand(solution)) {
        char message[MESSAGE_SIZE];
        text_format(message, sizeof message, "did not reach solver.digits: the result has %s%s%s",
                    solution_accuracy(solution).text, *solution->advice ? "; " : "",
                    solution->advice);
        report(CHEBNASH_UNSOLVED, message, error);
    }
    if (!solution || solution_converged(solution))
        return (ChebnashSolution *)solution;
    report(CHEBNASH_UNSOLVED, solution->attempt.message, error);
    solution_release(solution);
    return NULL;
}

void chebnash_solution_destroy(ChebnashSolution *solution) {
    solution_release((Solution *)solution);
}

const char *chebnash_solution_method(const ChebnashSolution *solution) {
    return inside(solution)->plan.method->name;
}

double chebnash_solution_error(const ChebnashSolution *solution) {
    return inside(solution)->error;
}

double chebnash_solution_steady_state_error(const ChebnashSolution *solution) {
    return inside(solution)->errors.steady_state;
}

double chebnash_solution_control_error(const ChebnashSolution *solution) {
    return inside(solution)->errors.control;
}

double chebnash_solution_welfare_error(const ChebnashSolution *solution) {
    return inside(solution)->errors.welfare;
}

ChebnashTrust chebnash_solution_trust(const ChebnashSolution *solution) {
    return (ChebnashTrust)inside(solution)->trust;
}

const char *chebnash_solution_advice(const ChebnashSolution *solution) {
    return *inside(solution)->advice ? inside(solution)->advice : NULL;
}

const char *chebnash_solution_warning(const ChebnashSolution *solution, int index) {
    return index >= 0 && index < inside(solution)->warnings ? inside(solution)->warning[index]
                                                            : NULL;
}

const double *chebnash_solution_steady(const ChebnashSolution *solution, ChebnashPart part) {
    const Solution *own = inside(solution);
    if (part == CHEBNASH_PLAYERS)
        return own->welfare;
    return !own->settles ? NULL : part == CHEBNASH_STATES ? own->steady_state : own->steady_control;
}

static const double *pick(bool known, ChebnashPart part, const double *states,
                          const double *controls) {
    return !known || part == CHEBNASH_PLAYERS ? NULL : part == CHEBNASH_STATES ? states : controls;
}

const double *chebnash_solution_end(const ChebnashSolution *solution, ChebnashPart part) {
    const Solution *own = inside(solution);
    return pick(!isnan(own->end_state[0]), part, own->end_state, own->end_control);
}

const double *chebnash_solution_mean(const ChebnashSolution *solution, ChebnashPart part) {
    const LongRun *run = &inside(solution)->distribution;
    return pick(run->known, part, run->mean, run->control_mean);
}

const double *chebnash_solution_mean_error(const ChebnashSolution *solution, ChebnashPart part) {
    const LongRun *run = &inside(solution)->distribution;
    return pick(run->known, part, run->mean_error, run->control_mean_error);
}

const double *chebnash_solution_sd(const ChebnashSolution *solution, ChebnashPart part) {
    const LongRun *run = &inside(solution)->distribution;
    return pick(run->known, part, run->sd, run->control_sd);
}

const double *chebnash_solution_shares(const ChebnashSolution *solution) {
    const Solution *own = inside(solution);
    return own->distribution.known && own->game.formulas.regimes ? own->distribution.share : NULL;
}

int chebnash_solution_steady_count(const ChebnashSolution *solution) {
    return inside(solution)->rests.count;
}

static const Rest *rest_at(const ChebnashSolution *solution, int index) {
    const Rests *rests = &inside(solution)->rests;
    return index >= 0 && index < rests->count ? &rests->rest[index] : NULL;
}

const double *chebnash_solution_steady_at(const ChebnashSolution *solution, int index,
                                          ChebnashPart part) {
    const Rest *rest = rest_at(solution, index);
    if (!rest || part == CHEBNASH_PLAYERS)
        return NULL;
    return part == CHEBNASH_STATES ? rest->state : rest->control;
}

int chebnash_solution_steady_is_stable(const ChebnashSolution *solution, int index) {
    const Rest *rest = rest_at(solution, index);
    return rest && rest->stable;
}

const double *chebnash_solution_threshold(const ChebnashSolution *solution, int index) {
    const Rests *rests = &inside(solution)->rests;
    return index >= 0 && index < rests->thresholds ? &rests->threshold[index].state : NULL;
}

const double *chebnash_solution_point(const ChebnashSolution *solution, int point,
                                      ChebnashPart part) {
    if (point < 0 || point >= inside(solution)->point_count)
        return NULL;
    const Point *at = &inside(solution)->points[point];
    return part == CHEBNASH_PLAYERS ? at->value : part == CHEBNASH_STATES ? at->state : at->control;
}

int chebnash_solution_times(const ChebnashSolution *solution, const double **times) {
    if (times)
        *times = inside(solution)->path.time;
    return inside(solution)->path.count;
}

const double *chebnash_solution_path(const ChebnashSolution *solution, ChebnashPart part,
                                     int index) {
    const Path *path = &inside(solution)->path;
    if (part == CHEBNASH_PLAYERS || index < 0 || index >= count_of(&inside(solution)->game, part))
        return NULL;
    return (part == CHEBNASH_STATES ? path->state : path->control) +
           (size_t)index * (size_t)path->count;
}

const double *chebnash_solution_band(const ChebnashSolution *solution, ChebnashPart part, int index,
                                     int upper) {
    const Path *path = &inside(solution)->path;
    if (!path->ensemble.paths || !chebnash_solution_path(solution, part, index))
        return NULL;
    const int row = (part == CHEBNASH_STATES ? 0 : inside(solution)->game.states) + index;
    return (upper ? path->ensemble.high : path->ensemble.low) + (size_t)row * (size_t)path->count;
}
