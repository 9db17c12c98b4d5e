#include "solve/warnings.h"

#include "base/text.h"
#include "bellman/leader.h"
#include "game/notices.h"
#include "solve/ledger.h"

/* A source of any method whose welfare is summed along a path. */
static const ErrorSource PATH_STEPS = {SOURCE_TIME_STEP};

static void advise(Solution *solution, const Budget *budget, const Answer *answer) {
    static const char *const NAME[] = {"grid", "box", "quadrature", "time step", "tolerance"},
                             *const TIGHTER[] = {"finer grid", "wider box", "finer rule",
                                                 "shorter step", "lower one"};
    const Plan *plan = &solution->plan;
    const ErrorSource *source = ledger_limit(answer);
    const int digits = solution_digits(solution);
    if (!source || digits >= given_or(plan->asked.digits, GOOD_DIGITS))
        return;
    if (errors_largest(answer->ledger[SOURCE_TIME_STEP].errors) >= solution->error &&
        source->kind != SOURCE_TIME_STEP)
        source = &PATH_STEPS;
    const Standing standing = answer->ledger[source->kind].standing;
    const char *name = NAME[source->kind], *tighter = TIGHTER[source->kind],
               *remedy = source->fixed_by ? source->fixed_by(solution->deciders, plan) : NULL;
    const int reach = standing == STANDING_COSTLY && isnan(plan->asked.digits)
                          ? budget_reach(budget, answer, source)
                          : 0;
    char *advice = solution->advice;
    if (standing == STANDING_UNKNOWN)
        text_format(advice, MESSAGE_SIZE, "the error from the %s is unknown, as %s%s%s", name,
                    source->moves_grid && ledger_is_indeterminate(answer)
                        ? "the rules depend on what lies beyond it, and second solves disagree"
                        : "no other could be solved to compare",
                    remedy ? "; " : "", remedy ? remedy : "");
    else if (remedy)
        text_format(advice, MESSAGE_SIZE, "the %s limits it: %s", name, remedy);
    else if (reach > digits)
        text_format(advice, MESSAGE_SIZE,
                    "the %s limits it: set solver.digits to %d to refine further", name,
                    min_int(reach, GOOD_DIGITS));
    else if (standing == STANDING_COSTLY)
        text_format(advice, MESSAGE_SIZE, "the %s limits it, and another digit would take too long",
                    name);
    else if (source->adjust)
        text_format(advice, MESSAGE_SIZE, "the %s limits it, and no %s helped", name, tighter);
    else
        text_format(advice, MESSAGE_SIZE, "the %s limits it, and no setting changes that", name);
}

static void warn_of_accuracy(Solution *solution) {
    const Plan *plan = &solution->plan;
    if (solution_digits(solution) < FEWEST_GOOD_DIGITS)
        solution_warn(solution, "the answer %s; %s",
                      solution->trust == TRUST_NONE ? "cannot be trusted" : "is rough",
                      *solution->advice ? solution->advice : "ask for more digits");
    if (plan->method->kink_caveat && solution->kinked)
        solution_warn(solution, "%s", plan->method->kink_caveat);
    if (solution->attempt.damping > 0)
        solution_warn(solution,
                      "high modes were damped (nu = %g), which changes the equations slightly",
                      solution->attempt.damping);
    double worst = 0;
    for (int i = 0; i < solution->game.players; i++)
        worst = fmax(worst, solution->residual[i]);
    if (solution->attempt.rules->space && !plan_stops_early(plan) && worst > plan->tolerance)
        solution_warn(solution, "round-off held the residual at %s, above the tolerance",
                      number_fit(worst, 6).text);
}

static void warn_of_box(Solution *solution, const Orbit *orbit) {
    const Model *model = solution->model;
    for (int k = 0; model->scales_from_box && solution->attempt.rules->space && k < model->states;
         k++) {
        double low = INFINITY, high = -INFINITY;
        orbit_cover(orbit, model->states, k, &low, &high);
        const double slack = 1e-3 * box_width(&model->box, k);
        const bool above = high > model->box.upper[k] + slack;
        if (above && orbit->endless)
            solution_warn(solution, "%s grows for ever, so the game was solved on a far wider box",
                          model->state_name[k]);
        else if (model_at_moving_floor(model, k, low))
            solution_warn(solution,
                          "%s is held at %s, though only its terminal payoff forbids less; if it "
                          "can never go lower, give the state that min and wall: min",
                          model->state_name[k], number_fit(model->box.end_below[k], 8).text);
        else if (above || low < model->box.lower[k] - slack)
            solution_warn(solution,
                          "the path of %s leaves its box and reaches %s, so the game was solved on "
                          "a wider one; if it cannot go there, give the state wall: %s",
                          model->state_name[k],
                          number_fit(number_round(above ? high : low, 3), 8).text,
                          above ? "max" : "min");
    }
}

void warn_of_game(Solution *solution) {
    Notices notices;
    game_notices(&solution->game, &notices);
    for (int i = 0; i < notices.count; i++)
        solution_warn(solution, "%s", notices.text[i]);
}

static void warn_of_points(Solution *solution, const Answer *answer) {
    enum { MOST_NAMED = 3 };
    int failed = 0;
    for (const Start *start = answer->start + 1; start < answer->start + answer->starts; start++) {
        if (!*start->fault || failed++ >= MOST_NAMED)
            continue;
        char point[256];
        Lanes x[MAX_DIMS];
        lanes_load(solution->model->states, start->point.state, 1, 1, x);
        model_describe_point(solution->model, 0, x, NULL, point, sizeof point);
        solution_warn(solution, "no figures for the point %s: %s", point, start->fault);
    }
    if (failed > MOST_NAMED)
        solution_warn(solution, "no figures for %d more of the points", failed - MOST_NAMED);
}

static void warn_of_chance(Solution *solution, const LongRunDoubts *doubts) {
    const double tolerated = 0.01;
    const Model *model = solution->model;
    const Stray drawn = solution->path.ensemble.stray;
    const Stray stray = drawn.share > tolerated ? drawn : doubts->stray;
    char who[64];
    text_format(who, sizeof who,
                drawn.share > tolerated ? "on %.0f%% of the sample paths"
                                        : "for %.0f%% of the time",
                100 * stray.share);
    switch (stray.share > tolerated ? stray.kind : STRAY_NONE) {
    case STRAY_BOX:
        solution_warn(solution,
                      "%s %s leaves the box that was solved on, where the rules are a guess; "
                      "widen the box",
                      who, model->state_name[stray.culprit]);
        break;
    case STRAY_WALL:
        solution_warn(solution,
                      "%s chance presses %s against a wall, which the rules do not allow for; "
                      "let the noise vanish there, or give the state wall: none",
                      who, model->state_name[stray.culprit]);
        break;
    case STRAY_BOUND:
        solution_warn(solution,
                      "%s %s is cut off at a bound, which the rules do not allow for; use a "
                      "method with a grid",
                      who, model->control_name[stray.culprit]);
        break;
    case STRAY_UNDEFINED:
        solution_warn(solution,
                      "%s the rules give no controls, and the state was held still; "
                      "keep the formulas defined wherever chance can take it",
                      who);
        break;
    case STRAY_NONE:
        break;
    }
    if (doubts->unsettled_at > 0)
        solution_warn(solution,
                      "the sample paths have not settled by t = %s, so no long run is given",
                      number_fit(number_round(doubts->unsettled_at, 2), 8).text);
}

static void warn_of_exposure(Solution *solution, const Exposure *exposure) {
    const Model *model = solution->model;
    if (exposure->control.weight > NEGLIGIBLE_RISK)
        solution_warn(solution,
                      "these rules ignore the bounds of %s, which chance makes it pass with a "
                      "probability of about %s, "
                      "so they are not exact; method newton keeps to them",
                      model->control_name[exposure->control.culprit],
                      number_fit(number_round(exposure->control.probability, 1), 8).text);
    if (exposure->wall.weight > NEGLIGIBLE_RISK)
        solution_warn(
            solution,
            "these rules are exact only for a game without the wall of %s, which chance takes it "
            "through "
            "with a probability of about %s; if it may go there, give the state wall: none",
            model->state_name[exposure->wall.culprit],
            number_fit(number_round(exposure->wall.probability, 1), 8).text);
}

static void warn_of_lost_values(Solution *solution) {
    if (solution->point_count && solution->point_time > 0 && solution->attempt.rules->gain &&
        isfinite(solution->points->control[0]) && isnan(solution->points->value[0]))
        solution_warn(solution, "a game so large keeps its values at time 0 only; for those of a "
                                "later time, shorten parameters.end_time by as much");
}

static void warn_of_idle_leader(Solution *solution) {
    const Concept *concept = solution_concept(solution);
    if (concept->has_leader && !concept->commits &&
        !model_leader_matters(solution->deciders, solution->plan.step))
        solution_warn(solution,
                      "this is feedback Nash: no follower's best reply depends on the leader's "
                      "control at the same moment, so moving first changes nothing");
}

void warn_of_answer(Solution *solution, const Budget *budget, const Answer *answer,
                    const LongRunDoubts *doubts) {
    warn_of_box(solution, &answer->orbit);
    advise(solution, budget, answer);
    warn_of_accuracy(solution);
    warn_of_chance(solution, doubts);
    warn_of_points(solution, answer);
    if (solution->attempt.rules->indeterminate)
        solution_warn(solution, "this is one of a continuum of open-loop equilibria, which share "
                                "the gains differently; do not read it as the only one");
    if (!solution->settles && !answer->orbit.endless && model_is_plain(solution->model))
        solution_warn(solution, "the path does not come to rest, so there is no steady state");
    if (plan_overrules(&solution->plan))
        solution_warn(solution, "method %s does not apply to concept %s, which needs no grid",
                      solution->plan.asked.method->name, solution_concept(solution)->name);
    warn_of_exposure(solution, &answer->trial.exposure);
    warn_of_lost_values(solution);
    warn_of_idle_leader(solution);
}
