#include "solve/solve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/parallel.h"
#include "base/text.h"
#include "method/choice.h"
#include "method/concavity.h"
#include "method/fault.h"
#include "model/create.h"
#include "solve/bargain.h"
#include "solve/conclude.h"
#include "solve/ledger.h"

static bool check_states(const Solution *solution, const Plan *plan, Error *error) {
    const Model *model = solution->model;
    const bool boxed = method_has_grid(plan->method);
    bool sound = model->ops->admits(model, "simulation.initial", model->initial, boxed, error);
    for (int i = 0; sound && i < solution->point_count; i++) {
        char what[48];
        text_format(what, sizeof what, "point %d of those asked about", i + 1);
        sound = model->ops->admits(model, what, solution->points[i].state, boxed, error);
    }
    return sound;
}

/* Returns whether tolerances have tightened. A path that starts at rest has no size of its own. */
static bool focus_on_path(const Solution *solution, const Answer *answer) {
    const Orbit *orbit = &answer->orbit;
    if (!solution->model->scales_from_box || orbit->count == 1)
        return false;
    /* Chance, or an end, can take exact rules far from the one path. */
    if (!model_is_plain(solution->model) && !method_has_grid(answer->trial.plan.method))
        return false;
    /* A table's path can come to rest on a far face, which is no size of the game's. */
    const Box *typed = &solution->model->box;
    for (int k = 0; answer->trial.attempt.rules->ops->tabulated && k < typed->dims; k++) {
        const double last = orbit->state[(orbit->count - 1) * typed->dims + k];
        if (last < typed->lower[k] || last > typed->upper[k])
            return false;
    }
    if (solution->deciders != solution->model)
        model_focus(solution->model, orbit->count, orbit->state, orbit->control);
    return model_focus(solution->deciders, orbit->count, orbit->state, orbit->control) &&
           method_has_grid(answer->trial.plan.method);
}

/* NULL when out of memory. */
static Answer *first_answer(const Solution *solution, Budget *budget, const Plan *plan) {
    enum { MAX_RESCALINGS = 4 };
    Answer *answer = budget_begin(budget, plan);
    for (int round = 0; answer && !answer->trial.attempt.outcome && round < MAX_RESCALINGS &&
                        focus_on_path(solution, answer);
         round++) {
        Answer *again = budget_repeat(budget, answer);
        if (again && worth_retrying(&again->trial.attempt))
            again = budget_begin(budget, plan);
        answer = again;
    }
    return answer;
}

static bool has_failed(const Answer *answer) {
    return worth_retrying(&answer->trial.attempt) ||
           answer->trial.attempt.outcome == OUTCOME_LEFT_BOX;
}

/* Welfare that a path attains shows an answer that it beats to be only a local optimum. */
static bool earns_more(const Answer *rival, const Answer *answer) {
    const double share = fmin(ledger_errors(rival).welfare, 1e-3) + ledger_errors(answer).welfare;
    for (int s = 0; s < answer->starts; s++) {
        double gain = 0;
        for (int i = 0; i < answer->flow.at.model->players; i++)
            gain += rival->start[s].point.value[i] - answer->start[s].point.value[i] -
                    share * answer->size.value[i];
        if (gain > 0)
            return true;
    }
    return false;
}

static Answer *better_of(Answer *answer, Answer *rival) {
    const Outcome own = answer->trial.attempt.outcome, other = rival->trial.attempt.outcome;
    if (other) /* the first message says more, unless it is of mere divergence */
        return !has_failed(rival) || (own == OUTCOME_DIVERGED && other != own) ? rival : answer;
    return own || ledger_largest(rival) < ledger_largest(answer) ||
                   (answer->trial.attempt.rules->model->players == 1 &&
                    model_is_plain(answer->flow.at.model) && earns_more(rival, answer))
               ? rival
               : answer;
}

/* One decision maker's smooth answer may have settled in the wrong basin. */
static bool may_be_local(Answer *answer) {
    const Model *model = answer->trial.attempt.rules->model;
    return model->players == 1 && model_is_plain(model) && !model->ops->expand &&
           !path_is_surely_optimal(&answer->flow, &answer->orbit);
}

/* Spends the budget on an answer and, where that falls short, on a method that follows kinks. */
static Answer *spend_or_turn(const Solution *solution, Budget *budget, Answer *answer) {
    const Model *model = solution->deciders;
    Plan plan = answer->trial.plan;
    if (!plan_for_kinks(model, &plan))
        return budget_spend(budget, answer, true);
    const bool last_resort = plan.method->is_last_resort(model, &plan),
               turns_first = answer->kinked && !last_resort;
    answer = budget_spend(budget, answer, !turns_first);
    if (answer->trial.attempt.outcome && !has_failed(answer))
        return answer;
    const double wanted = budget->quick ? !last_resort
                          : last_resort
                              ? 1
                              : given_or(answer->kinked ? plan.asked.digits : NAN, GOOD_DIGITS);
    /* Other basins, and steady states worth showing, may lie in the rest of the typed box. */
    const bool partial = answer->trial.narrowed && !last_resort &&
                         (model_is_plain(model) || (model->players == 1 && !model->diffuses));
    const bool enough =
        !has_failed(answer) && !partial && error_digits(ledger_largest(answer)) >= wanted;
    if (enough && !may_be_local(answer))
        return answer;
    budget->inquiry.has_usable =
        !has_failed(answer) && error_digits(ledger_largest(answer)) > 0 && !turns_first;
    Answer *rival = first_answer(solution, budget, &plan);
    if (!rival)
        return NULL;
    rival = budget_spend(budget, rival, !enough);
    const bool covers =
        partial && !rival->trial.attempt.outcome && error_digits(ledger_largest(rival)) >= wanted;
    Answer *better = covers ? rival : better_of(answer, rival);
    if (better == answer && !turns_first)
        return answer;
    budget->effort.work = better == answer ? 0 : budget->effort.work;
    return budget_spend(budget, better, true);
}

/* NULL, with the error, if the input is bad or memory runs out. */
static Answer *find_answer(const Solution *solution, Budget *budget, Error *error) {
    Plan plan = solution->plan;
    Answer *answer = first_answer(solution, budget, &plan);
    if (answer && plan_may_fall_back(&plan)) {
        const Outcome outcome = budget_spend(budget, answer, true)->trial.attempt.outcome;
        const bool fails = outcome == OUTCOME_BOUND_BINDS || outcome == OUTCOME_DIVERGED,
                   rough =
                       !outcome && error_digits(answer->ledger[SOURCE_BOX].direct) < GOOD_DIGITS;
        if (!fails && !(rough && choose_method(solution->deciders, &plan, plan.method)))
            return answer;
        if (!plan_fall_back(solution->deciders, &plan, error) ||
            !check_states(solution, &plan, error))
            return NULL;
        answer = first_answer(solution, budget, &plan);
    }
    answer = answer ? spend_or_turn(solution, budget, answer) : NULL;
    if (!answer)
        fail_memory(error);
    return answer;
}

static bool answer_request(Solution *solution, const Request *request, const Monitor *monitor,
                           Error *error) {
    Budget budget = {{solution->model, solution->deciders, monitor, NULL,
                      request->warm ? &request->warm->attempt : NULL, request->points,
                      request->point_count, request->time, request->regime},
                     .quick = request->quick && isnan(solution->plan.asked.digits)};
    if (!check_states(solution, &solution->plan, error))
        return false;
    Answer refused = {.trial.plan = solution->plan};
    Answer *answer = step_is_stable(solution->model, solution->plan.step, &refused.trial.attempt)
                         ? find_answer(solution, &budget, error)
                         : &refused;
    solution->seconds += budget.seconds;
    if (answer) {
        solution_conclude(solution, &budget, answer, !request->skip_path);
        answer->trial.attempt.rules = NULL; /* they are the solution's now */
    }
    budget_finish(&budget);
    return answer && (solution->attempt.outcome != OUTCOME_NO_MEMORY || fail_memory(error));
}

static bool check_moment(const Solution *solution, Error *error) {
    const Model *model = solution->model;
    const double time = solution->point_time, step = solution->plan.step;
    if (time != 0 && !model_has_end(model))
        return FAIL_INPUT(error, "a game without an end is the same at every time; leave the time "
                                 "out, or set parameters.end_time");
    if (!(time >= 0 && time <= model->end_time - step * (1 - 1e-9)))
        return FAIL_INPUT(error, "nobody decides at time %s; give one from 0 to %s",
                          number_fit(time, 9).text, number_fit(model->end_time - step, 9).text);
    if (step > 0 && model_has_end(model) &&
        fabs(remainder(model->end_time, step)) + fabs(remainder(time, step)) > 1e-6 * step)
        return FAIL_INPUT(error,
                          "decisions fall every %s, so parameters.end_time and any time asked "
                          "about must be multiples of that",
                          number_fit(step, 9).text);
    return (solution->point_regime >= 0 && solution->point_regime < model->regimes) ||
           FAIL_INPUT(error, "there is no regime %d; give one from 1 to %d",
                      solution->point_regime + 1, model->regimes);
}

static bool set_up(Solution *solution, const Request *request, Error *error) {
    const Game *game = &solution->game;
    solution->path_asked =
        (PathSettings){game_setting(game, SETTING_HORIZON), game_setting(game, SETTING_PATH_STEP)};
    Plan plan;
    const bool planned = plan_make(game, &plan, error);
    solution->plan = plan;
    if (!planned || !path_check(solution->path_asked, error))
        return false;
    solution->deciders = solution->model = model_create(game, false, error);
    if (solution->model && game_merges_players(game))
        solution->deciders = model_create(game, true, error);
    solution->point_count = request->point_count;
    solution->point_time = request->time;
    solution->point_regime = request->regime;
    solution->points = pool_take(&solution->pool, (size_t)request->point_count, sizeof(Point));
    if (!solution->points)
        return fail_memory(error);
    for (int i = 0; i < request->point_count; i++)
        memcpy(solution->points[i].state, request->points + i * game->states,
               (size_t)game->states * sizeof(double));
    return solution->deciders && check_moment(solution, error);
}

Solution *solve_game(const Game *game, const Request *request, const Monitor *monitor,
                     Error *error) {
    if (game_bargains(game))
        return bargain_solve(game, request, monitor, error);
    Solution *solution = calloc(1, sizeof *solution);
    if (!solution) {
        fail_memory(error);
        return NULL;
    }
    solution->references = 1;
    solution->game = *game;
    Monitor resolved = *monitor;
    resolved.threads = monitor->threads > 0 ? monitor->threads : parallel_default_threads();
    const double start = clock_seconds();
    const bool ready = set_up(solution, request, error);
    solution->seconds = clock_seconds() - start;
    if (ready && answer_request(solution, request, &resolved, error))
        return solution;
    solution_release(solution);
    return NULL;
}
