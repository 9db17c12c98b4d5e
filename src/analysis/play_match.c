#include "analysis/play_match.h"

#include <math.h>
#include <string.h>

#include "analysis/rating.h"

/* A typed number is never quite the cooperative one. It may go this share of the way to Nash. */
static const double FORGIVEN = 0.1;
static const double NUDGE = 0.05;
static const double INTEGRATION_ERROR = 1e-7;

static double opening_level(const Choices *choices, Move move, int c) {
    return move.kind == MOVE_HELD ? clamp(move.level, choices->lower[c], choices->upper[c])
                                  : choices->rule[move.kind][c];
}

static bool defects(const Match *match, const Model *model, const Move *move) {
    const Choices *choices = &match->choices;
    for (int c = 0; c < model->controls; c++) {
        const double agreed = choices->rule[MOVE_COOPERATIVE][c];
        const double gap = choices->rule[MOVE_NASH][c] - agreed;
        const double strayed = opening_level(choices, move[c], c) - agreed;
        const double slight = 1e-4 * model->control_scale[c];
        if (match->student[model->owner[c]] &&
            (fabs(gap) > slight ? strayed / gap > FORGIVEN : fabs(strayed) > slight))
            return true;
    }
    return false;
}

static double departure_of(const Match *match, const Solution *nash, const Position *reached) {
    const Model *model = nash->model;
    const double start = match_now(match)->played.time;
    const double span = fmin(1 / model->discount, model->end_time);
    double most = 0;
    for (int c = 0; c < model->controls; c++)
        most = fmax(most, fabs(reached->opening[c] - match->choices.rule[MOVE_NASH][c]) /
                              model->control_scale[c]);
    return most * exp(-model->discount * start) *
           (isfinite(span) ? (reached->time - start) / span : 1);
}

static bool play_moves(Match *match, Playbook book, const Move *offer, Error *error) {
    const Model *model = book.nash->model;
    const Round *last = match_now(match);
    if (match->turns == MAX_TURNS)
        return FAIL_INPUT(error, "a match has at most %d turns; take one back, or restart",
                          MAX_TURNS);
    const bool kind =
        match->rival == RIVAL_COOPERATOR || (match->rival == RIVAL_PUNISHER && !last->defection);
    Round next = {.defection = last->defection};
    for (int c = 0; c < model->controls; c++)
        next.move[c] = match->student[model->owner[c]]
                           ? offer[c]
                           : (Move){kind ? MOVE_COOPERATIVE : MOVE_NASH};
    if (match->rival != RIVAL_NASH && !next.defection && defects(match, model, next.move))
        next.defection = match->turns + 1;
    if (!play_turn(book, next.move, match->luck, &last->played, &next.played, error))
        return false;
    if (!play_turn(book, NULL, match->luck, &last->benchmark, &next.benchmark, error)) {
        error_locate(error, "on the equilibrium's own path");
        return false;
    }
    next.departure = last->departure + departure_of(match, book.nash, &next.played);
    if (!play_choices(book, &next.played, &match->choices, error))
        return false;
    match->round[++match->turns] = next;
    return true;
}

bool match_replay(Match *match, Playbook book, Error *error) {
    const int turns = match->turns;
    Round *first = match->round;
    if (!play_start(book, &first->played, error) ||
        !play_choices(book, &first->played, &match->choices, error))
        return false;
    first->benchmark = first->played;
    match->turns = 0;
    Error ignored;
    for (bool sound = true; sound && match->turns < turns;)
        sound = play_moves(match, book, match->round[match->turns + 1].move, &ignored);
    return true;
}

bool match_play(Match *match, Playbook book, Error *error) {
    return play_moves(match, book, match->offer, error);
}

bool match_take_back(Match *match, Playbook book, Error *error) {
    if (!match->turns)
        return FAIL_INPUT(error, "no turn has been played");
    if (!play_choices(book, &match->round[match->turns - 1].played, &match->choices, error))
        return false;
    memcpy(match->offer, match->round[match->turns--].move, sizeof match->offer);
    return true;
}

bool match_needs_cooperation(const Match *match, int controls) {
    bool needed = match->rival != RIVAL_NASH;
    for (int turn = 0; turn <= match->turns; turn++)
        for (int c = 0; c < controls; c++)
            needed |= (turn ? match->round[turn].move : match->offer)[c].kind == MOVE_COOPERATIVE;
    return needed;
}

double match_offer(const Match *match, int control) {
    return opening_level(&match->choices, match->offer[control], control);
}

bool match_hold(Match *match, int control, double level, Error *error) {
    const double lower = match->choices.lower[control], upper = match->choices.upper[control];
    const double allowed = clamp(level, lower, upper);
    /* A bound may be typed as it is shown. */
    if (fabs(level - allowed) > 1e-5 * fabs(allowed))
        return FAIL_INPUT(error, "the move must be at %s %s", level < lower ? "least" : "most",
                          number_fit(allowed, 12).text);
    match->offer[control] = (Move){MOVE_HELD, allowed};
    return true;
}

void match_nudge(Match *match, Playbook book, int control, int steps) {
    const Choices *choices = &match->choices;
    const double offer = match_offer(match, control), nash = choices->rule[MOVE_NASH][control];
    const double level = isfinite(offer) ? offer : nash;
    const double size =
        fmax(fmax(fabs(level), fabs(nash)), 0.1 * book.nash->model->control_scale[control]);
    const double step = number_nice_below(NUDGE * size);
    match->offer[control] =
        (Move){MOVE_HELD, clamp((round(level / step) + steps) * step, choices->lower[control],
                                choices->upper[control])};
}

double match_lead(const Match *match, Playbook book, int turns, int player) {
    const Round *round = &match->round[turns];
    return model_has_chance(book.nash->model)
               ? round->played.merit[player]
               : round->played.total[player] - round->benchmark.total[player];
}

double match_margin(Playbook book, int player) {

    Point margin;
    solution_margins(book.nash, &margin);
    return margin.value[player] + INTEGRATION_ERROR * book.nash->size.value[player];
}

double match_lead_margin(const Match *match, Playbook book, int player) {
    const double whole = match_margin(book, player), size = book.nash->size.value[player];
    if (model_has_chance(book.nash->model))
        return whole;
    const bool cooperates =
        book.cooperation && match_needs_cooperation(match, book.nash->model->controls);
    const double error = fmax(book.nash->error, cooperates ? book.cooperation->error : 0);
    const double lead = match_lead(match, book, match->turns, player);
    return error * (fabs(lead) + match_now(match)->departure * size) + 1e-3 * whole +
           INTEGRATION_ERROR * size;
}
