#include "analysis/play.h"

#include <math.h>
#include <string.h>

#include "analysis/advantage.h"
#include "simulate/sampler.h"

enum { TURNS_TO_SETTLE = 15, TURNS_TO_END = 10, FEWEST_STEPS = 64, MOST_STEPS = 4000 };
static const double STEP_SHARE = 0.05; /* of the fastest motion's time constant */

typedef struct Referee Referee;

/* A turn's moves as rules, so that a Flow can follow them. */
typedef struct {
    Rules rules;
    RulesOps ops;
    Referee *referee;
} MoveRules;

struct Referee {
    Playbook book;
    const Model *model;
    const Move *move; /* NULL for the equilibrium's */
    bool cooperates;
    MoveRules moves;
    Flow flow, pure[MOVE_HELD]; /* under the moves, and under each concept's rules */
    Appraiser appraiser;
    Pool pool;
};

static void move_controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    Referee *referee = ((const MoveRules *)policy->rules)->referee;
    const bool cooperates = referee->move && referee->cooperates;
    for (int kind = 0; kind <= (cooperates ? MOVE_COOPERATIVE : MOVE_NASH); kind++) {
        Flow *pure = &referee->pure[kind];
        memcpy(pure->policy.regime, policy->regime, sizeof(Lanes));
        policy_controls(&pure->policy, count, time, x, pure->rule);
    }
    for (int c = 0; c < referee->model->controls; c++) {
        const Move move = referee->move ? referee->move[c] : (Move){MOVE_NASH};
        if (move.kind == MOVE_HELD)
            lanes_load(1, &move.level, 0, 1, &u[c]);
        else
            memcpy(u[c], referee->pure[move.kind].rule[c], sizeof(Lanes));
    }
}

/* Finish its pool either way. */
static bool referee_init(Referee *referee, Playbook book, const Move *move, Error *error) {
    const Model *model = book.nash->model;
    const Rules *rules = book.nash->attempt.rules;
    *referee = (Referee){book, model, move};
    for (int c = 0; move && c < model->controls; c++)
        referee->cooperates |= move[c].kind == MOVE_COOPERATIVE;
    if (referee->cooperates && !book.cooperation)
        return FAIL_INPUT(error, "the cooperative rules are not known; choose another move");
    referee->moves = (MoveRules){
        {.ops = &referee->moves.ops, .model = model, .step = rules->step, .space = rules->space},
        {.controls = move_controls, .tabulated = rules->ops->tabulated},
        referee};
    flow_init(&referee->flow, model, &referee->moves.rules, &referee->pool);
    flow_init(&referee->pure[MOVE_NASH], model, rules, &referee->pool);
    if (book.cooperation)
        flow_init(&referee->pure[MOVE_COOPERATIVE], model, book.cooperation->attempt.rules,
                  &referee->pool);
    if (model_has_chance(model))
        appraiser_init(&referee->appraiser, model, rules, &referee->pool);
    return !referee->pool.failed || fail_memory(error);
}

static void place(Flow *flow, const Position *position) {
    sampler_start(flow, 1, position->time, position->regime, position->state);
}

double play_turn_length(const Solution *nash) {
    const Model *model = nash->model;
    const double period = nash->attempt.rules->step;
    const double horizon = nash->path.horizon > 0 ? nash->path.horizon : 1 / model->pace;
    const double length = model_has_end(model) ? model->end_time / TURNS_TO_END
                                               : number_nice_below(horizon / TURNS_TO_SETTLE);
    if (period >= 1)
        return period;
    return period > 0 ? period * fmax(1, round(length / period)) : length;
}

static bool refuse_beyond_box(const Model *model, int state, Error *error) {
    return FAIL_INPUT(error,
                      "%s would leave the box, where the rules are unknown; try another "
                      "move, or %s",
                      model->state_name[state], model->remedies->deviation_left_box);
}

static bool refuse_undefined(Error *error) {
    return FAIL_INPUT(error, "a payoff or a rate would be undefined; try a milder move");
}

/* The values of a grid are less accurate than the payoffs along the path of its rules. */
static bool follow_rest(Referee *referee, Position *position, double *rest, Error *error) {
    const Model *model = referee->model;
    Flow *flow = &referee->pure[MOVE_NASH];
    Orbit orbit;
    orbit_init(&orbit, model, &referee->pool);
    if (referee->pool.failed)
        return fail_memory(error);
    flow->start_time = model_has_end(model) ? position->time : 0;
    orbit_trace(&orbit, flow, position->state, false, &(Monitor){.threads = 1});
    if (orbit.fault == ORBIT_NEGATIVE) {
        position->strained = true;
        orbit_trace(&orbit, flow, position->state, true, &(Monitor){.threads = 1});
    }
    if (orbit.fault == ORBIT_LEFT_BOX)
        return refuse_beyond_box(model, orbit.culprit, error);
    if (orbit.fault)
        return FAIL_INPUT(error, "the equilibrium's rules do not hold from where this leads; try a "
                                 "milder move");
    memcpy(rest, orbit.welfare, sizeof orbit.welfare);
    return true;
}

static bool appraise(Referee *referee, Position *position, Error *error) {
    const Model *model = referee->model;
    Flow *flow = &referee->pure[MOVE_NASH];
    double rest[MAX_DIMS] = {0};
    place(flow, position);
    if (position->over) {
        memcpy(batch_time(&flow->at), flow->time, sizeof(Lanes));
        memcpy(batch_regime(&flow->at), flow->regime, sizeof(Lanes));
        batch_terminal(&flow->at);
        lanes_store(model->players, flow->at.payoff, 1, rest, 1);
    } else if (model_has_chance(model)) {
        flow_evaluate(flow);
        for (int i = 0; i < model->players; i++) {
            Lanes value;
            policy_value(&flow->policy, i, 1, flow->at.x, value);
            rest[i] = value[0];
        }
    } else if (!follow_rest(referee, position, rest, error)) {
        return false;
    }
    for (int i = 0; i < model->players; i++) {
        position->total[i] = position->earned[i] + position->correction[i] +
                             flow_discount(flow, i, position->time) * rest[i];
        if (!isfinite(position->total[i]))
            return FAIL_INPUT(error, "the rest of the game has no known value from there; try a "
                                     "milder move, or a smaller game");
        if (position->over)
            position->earned[i] = position->total[i];
    }
    return true;
}

static bool check_book(Playbook book, Error *error) {
    const Rules *nash = book.nash->attempt.rules;
    const Rules *plan = book.cooperation ? book.cooperation->attempt.rules : nash;
    if (solution_concept(book.nash) != &CONCEPTS[CONCEPT_FEEDBACK])
        return FAIL_INPUT(error, "the other side needs rules that answer a move; set the concept "
                                 "to feedback");
    if (book.nash->trust == TRUST_NONE ||
        (book.cooperation && book.cooperation->trust == TRUST_NONE))
        return FAIL_INPUT(error,
                          "the %s rules cannot be trusted, so a score would mean nothing; "
                          "solve on a finer grid",
                          book.nash->trust == TRUST_NONE ? "equilibrium's" : "cooperative");
    if (nash->ops->follows_time || plan->ops->follows_time || plan->step != nash->step)
        return FAIL_INPUT(error,
                          "this method's rules cannot answer a move; set the method to auto");
    if (model_has_chance(book.nash->model) && nash->valued < book.nash->model->players)
        return FAIL_INPUT(error, "under chance a score needs each player's value, which this "
                                 "method does not keep; set the method to auto");
    return true;
}

bool play_start(Playbook book, Position *start, Error *error) {
    if (!check_book(book, error))
        return false;
    Referee referee;
    *start = (Position){0};
    memcpy(start->state, book.nash->model->initial, sizeof start->state);
    const bool sound =
        referee_init(&referee, book, NULL, error) && appraise(&referee, start, error);
    for (int i = 0; book.nash->attempt.rules->ops->tabulated && i < referee.model->players; i++) {
        start->correction[i] = book.nash->welfare[i] - start->total[i];
        start->total[i] = book.nash->welfare[i];
    }
    pool_finish(&referee.pool);
    return sound;
}

bool play_choices(Playbook book, const Position *position, Choices *choices, Error *error) {
    Referee referee;
    const bool sound = referee_init(&referee, book, NULL, error);
    const int controls = referee.model->controls;
    for (int c = 0; c < controls; c++)
        choices->rule[MOVE_COOPERATIVE][c] = NAN;
    for (int kind = 0; sound && kind <= (book.cooperation ? MOVE_COOPERATIVE : MOVE_NASH); kind++) {
        Flow *flow = &referee.pure[kind];
        int culprit = 0;
        place(flow, position);
        if (kind == MOVE_COOPERATIVE && !flow_inside(flow, 0, &culprit))
            break;
        flow_evaluate(flow);
        lanes_store(controls, flow->at.u, 1, choices->rule[kind], 1);
        lanes_store(controls, flow->at.lower, 1, choices->lower, 1);
        lanes_store(controls, flow->at.upper, 1, choices->upper, 1);
    }
    pool_finish(&referee.pool);
    return sound;
}

/* Under chance the steps may not depend on the moves, or the luck would. Returns 0 if too many. */
static int count_steps(Referee *referee, const Position *from, double length) {
    Flow *flow = &referee->flow;
    const double period = flow->policy.rules->step, periods = period > 0 ? length / period : 0;
    flow->direct = period > 0 && periods < MOST_STEPS;
    if (flow->direct)
        return max_int(1, (int)lround(periods));
    double jacobian[MAX_DIMS * MAX_DIMS];
    const double rate =
        model_has_chance(referee->model)
            ? flow_jacobian(&referee->pure[MOVE_NASH], 0, referee->model->initial, jacobian)
            : flow_jacobian(flow, from->time, from->state, jacobian);
    if (rate * length > MOST_STEPS)
        return 0;
    return (int)fmin(fmax(ceil(rate * length / STEP_SHARE), FEWEST_STEPS), MOST_STEPS);
}

/* The state that the evaluated moves would drive through a wall, or -1. */
static int wall_ahead(Flow *flow, double tau) {
    const Model *model = flow->at.model;
    batch_evaluate(&flow->at); /* a table's flow has hidden the push against a wall */
    for (int k = 0; k < model->states; k++) {
        const double x = flow->at.x[k][0] + tau * flow->at.rate[k][0];
        const double slack = 1e-12 * model->state_scale[k];
        if ((model->wall_below[k] && x < model->box.lower[k] - slack) ||
            (model->wall_above[k] && x > model->box.upper[k] + slack))
            return k;
    }
    return -1;
}

static bool departs(const Referee *referee) {
    for (int c = 0; referee->move && c < referee->model->controls; c++)
        if (referee->move[c].kind != MOVE_NASH)
            return true;
    return false;
}

/* A wall stops the state but not the payoff, so a move may not lean on one. */
static bool respect_walls(Referee *referee, double tau, Position *at, Error *error) {
    Flow *flow = &referee->flow;
    const int wall = departs(referee) ? wall_ahead(flow, tau) : -1;
    if (wall >= 0 && flow->direct)
        return FAIL_INPUT(error, "%s would pass the end of its range; try a milder move",
                          referee->model->state_name[wall]);
    if (wall >= 0) {
        at->walled = true;
        referee->move = NULL;
        flow_evaluate(flow);
    }
    return true;
}

/* The advantage of the moves, less that of the rules, which is only their error. */
static void add_merit(Referee *referee, double tau, Position *at) {
    Flow *pure = &referee->pure[MOVE_NASH];
    place(pure, at);
    flow_evaluate(pure);
    for (int i = 0; i < referee->model->players; i++) {
        Lanes moved, kept;
        advantage_rate(&referee->appraiser, &referee->flow, i, moved);
        advantage_rate(&referee->appraiser, pure, i, kept);
        at->merit[i] +=
            flow_discount(pure, i, at->time) * flow_annuity(pure, i, tau) * (moved[0] - kept[0]);
    }
}

static void advance(Referee *referee, Draw draw, double tau, Position *at) {
    const Model *model = referee->model;
    Flow *flow = &referee->flow;
    Lanes reward[MAX_DIMS];
    if (model_has_chance(model)) {
        if (departs(referee))
            add_merit(referee, tau, at);
        sampler_step(flow, draw, tau);
        batch_reset_shocks(&flow->at);
        for (int i = 0; i < model->players; i++)
            reward[i][0] = flow_annuity(flow, i, tau) * flow->at.payoff[i][0];
    } else {
        flow_advance(flow, &tau, reward);
    }
    for (int i = 0; i < model->players; i++)
        at->earned[i] += flow_discount(flow, i, at->time) * reward[i][0];
    for (int k = 0; k < model->states; k++)
        at->state[k] =
            clamp(flow->at.x[k][0], model->wall_below[k] ? model->box.lower[k] : -INFINITY,
                  model->wall_above[k] ? model->box.upper[k] : INFINITY);
    at->regime = (int)flow->regime[0];
}

static bool check_reached(Referee *referee, Position *at, Error *error) {
    const Model *model = referee->model;
    for (int k = 0; k < model->states; k++)
        if (!isfinite(at->state[k]))
            return refuse_undefined(error);
    for (int i = 0; i < model->players; i++)
        if (!isfinite(at->earned[i]))
            return refuse_undefined(error);
    for (int kind = 0; kind <= (referee->cooperates ? MOVE_COOPERATIVE : MOVE_NASH); kind++) {
        int culprit = 0;
        lanes_load(model->states, at->state, 1, 1, referee->pure[kind].at.x);
        if (!flow_inside(&referee->pure[kind], 0, &culprit))
            return refuse_beyond_box(model, culprit, error);
    }
    return true;
}

/* After the flow is evaluated. */
static bool rules_break_bounds(const Referee *referee) {
    const Flow *pure = &referee->pure[MOVE_NASH];
    const Batch *at = &referee->flow.at;
    for (int c = 0; pure->policy.rules->ops->ignores_bounds && c < at->model->controls; c++) {
        const double rule = pure->rule[c][0], slack = 1e-9 * at->model->control_scale[c];
        if (rule < at->lower[c][0] - slack || rule > at->upper[c][0] + slack)
            return true;
    }
    return false;
}

static bool run_turn(Referee *referee, int luck, Position *at, Error *error) {
    const Model *model = referee->model;
    const Move *move = referee->move;
    Flow *flow = &referee->flow;
    const double length = play_turn_length(referee->book.nash), start = at->time;
    at->over = (at->turn + 1 + 1e-6) * length >= model->end_time;
    const double end = at->over ? model->end_time : (at->turn + 1) * length;
    const int steps = count_steps(referee, at, end - start);
    if (!steps)
        return FAIL_INPUT(error, "the state moves too fast to be followed through a turn; shorten "
                                 "simulation.horizon, which sets the turn's length");
    const double tau = (end - start) / steps;
    const uint64_t seed = (uint64_t)game_setting(&referee->book.nash->game, SETTING_SEED);
    at->walled = false;
    place(flow, at);
    for (int step = 0; step < steps; step++) {
        referee->move = move;
        flow_evaluate_at(flow, at->time, at->state);
        if (!respect_walls(referee, tau, at, error))
            return false;
        at->strained |= rules_break_bounds(referee);
        if (step == 0)
            lanes_store(model->controls, flow->at.u, 1, at->opening, 1);
        lanes_store(model->controls, flow->at.u, 1, at->closing, 1);
        advance(referee, (Draw){seed, luck, (long)at->turn * MOST_STEPS + step}, tau, at);
        at->time = step + 1 < steps ? start + (step + 1) * tau : end;
        if (!check_reached(referee, at, error))
            return false;
    }
    at->turn++;
    return appraise(referee, at, error);
}

bool play_turn(Playbook book, const Move *move, int luck, const Position *from, Position *to,
               Error *error) {
    if (from->over)
        return FAIL_INPUT(error, "the game is over; take back a turn, or restart");
    Referee referee;
    *to = *from;
    const bool sound =
        referee_init(&referee, book, move, error) && run_turn(&referee, luck, to, error);
    pool_finish(&referee.pool);
    return sound;
}
