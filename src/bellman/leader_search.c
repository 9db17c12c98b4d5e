/* The leader's best controls. Its objective has a kink wherever a follower meets a bound, and the
 * peak is often on one. So each control has a bracketing search, with the later ones searched
 * inside it, which follows a ridge as well as it finds a smooth peak. */
#include <string.h>

#include "bellman/leader.h"

enum { MOST_TRIALS = 120, PROBES = 6 };
/* Relative to a control's size. */
static const double FIRST_STEP = 1e-4, LAST_STEP = 1e-8, NARROWEST = 1e-12;

typedef struct {
    double at, objective, slope[MAX_LEADER_CONTROLS];
    uint64_t piece;
    bool known; /* else only `at` counts: the game is undefined there, or it is infinite */
} Sample;

/* One lane's search along one control. */
typedef struct {
    Sample below, above, last; /* the first two bracket the peak */
    double widths[2];          /* of the bracket, one and two trials ago */
    bool done, failed;
} Line;

typedef struct {
    Stage *stage;
    int count, control[MAX_DIMS];
    Prospect *seen;
} Search;

/* Where the tangents at the bracket's ends meet, which is the kink if there is one. */
static double within_bracket(const Line *line, int level, double size) {
    const Sample *a = &line->below, *b = &line->above;
    const double width = b->at - a->at, rise = a->slope[level], fall = b->slope[level];
    const double along = a->piece == b->piece
                             ? width * rise / (rise - fall)
                             : (b->objective - a->objective - fall * width) / (rise - fall);
    /* Just outside, the kink is as near to that end as the tangents are to the truth. */
    const double margin = NARROWEST * size / 2, inside = width - fabs(width - fabs(along));
    if (!a->known || !b->known || !isfinite(rise - fall) || !(inside >= 0))
        return a->at + width / 2;
    return a->at + clamp(inside, margin, width - margin);
}

/* The secant's step if the objective is concave; else an ever longer one uphill. */
static double propose(const Search *search, int level, int lane, Line *line, const Sample *here) {
    Stage *stage = search->stage;
    const int c = search->control[level];
    const double size = static_game_control_size(stage, c, lane), slope = here->slope[level],
                 apart = fabs(here->at - line->last.at),
                 bend = (slope - line->last.slope[level]) / (here->at - line->last.at);
    if (!line->last.known)
        return copysign(FIRST_STEP * size, slope);
    if (line->last.piece != here->piece || !(bend < 0) || !isfinite(bend))
        return copysign(fmax(3 * apart, 0.05 * size), slope);
    const double step = fabs(slope / bend);
    const bool near = apart <= 10 * FIRST_STEP * size;
    stage->stiffness[c][lane] = -bend;
    line->done = near && step <= LAST_STEP * size;
    return copysign(clamp(step, near ? 0 : 0.01 * FIRST_STEP * size, fmax(3 * apart, size)), slope);
}

/* Returns where to go next. */
static double advance(const Search *search, int level, int lane, Line *line, Sample here) {
    const Batch *at = &search->stage->at;
    const int c = search->control[level];
    const double size = static_game_control_size(search->stage, c, lane), slope = here.slope[level];
    /* Where the followers have withdrawn, the objective can be flat and low. */
    here.known &= !(slope == 0 && line->last.known &&
                    here.objective < line->last.objective - 1e-12 * fabs(here.objective));
    line->failed = !here.known && !line->last.known;
    line->done =
        line->failed || (here.known && (slope == 0 || (slope > 0 ? here.at >= at->upper[c][lane]
                                                                 : here.at <= at->lower[c][lane])));
    if (line->done)
        return here.at;
    *((here.known ? slope > 0 : here.at < line->last.at) ? &line->below : &line->above) = here;
    const double width = line->above.at - line->below.at;
    if (width <= NARROWEST * size) {
        line->done = true;
        /* Of a kink's two sides, that on which the follower is exactly at its bound. */
        const Sample *a = &line->below, *b = &line->above;
        return !b->known || (a->known && a->piece > b->piece) ? a->at : b->at;
    }
    double next = NAN;
    if (here.known) {
        next = clamp(here.at + propose(search, level, lane, line, &here), at->lower[c][lane],
                     at->upper[c][lane]);
        line->last = here;
    }
    if (line->done)
        return clamp(next, line->below.at, line->above.at);
    if (!(next > line->below.at && next < line->above.at))
        next = width > line->widths[1] / 2 ? line->below.at + width / 2
                                           : within_bracket(line, level, size);
    line->widths[1] = line->widths[0];
    line->widths[0] = width;
    return next;
}

/* Along a ridge, the slopes are the mixture of its two sides' that is level across it. */
static void follow_ridge(const Search *search, int level, int lane, const Line *line) {
    const Sample *a = &line->below, *b = &line->above;
    const double size = static_game_control_size(search->stage, search->control[level], lane);
    if (!a->known || !b->known || a->piece == b->piece || b->at - a->at > 2 * NARROWEST * size)
        return;
    const double share = a->slope[level] / (a->slope[level] - b->slope[level]);
    for (int l = 0; l < level; l++)
        search->seen->slope[l][lane] = a->slope[l] + share * (b->slope[l] - a->slope[l]);
    search->seen->piece[lane] = ~(a->piece + b->piece);
}

static Sample sample(const Search *search, int level, int lane) {
    const Prospect *seen = search->seen;
    Sample here = {search->stage->at.u[search->control[level]][lane],
                   seen->objective[lane],
                   {0},
                   seen->piece[lane],
                   !(seen->failed >> lane & 1)};
    for (int l = 0; l <= level && l < MAX_LEADER_CONTROLS; l++)
        here.slope[l] = seen->slope[l][lane];
    return here;
}

/* Remembers a lane's controls, or after a failure goes back to them. */
static void copy_lane(int rows, const Lanes *from, int lane, Lanes *to) {
    for (int c = 0; c < rows; c++)
        to[c][lane] = from[c][lane];
}

static bool advance_lanes(const Search *search, int level, int count, Line *lines, Lanes *sound) {
    Batch *at = &search->stage->at;
    bool done = true;
    for (int j = 0; j < count; j++) {
        if (lines[j].done)
            continue;
        const Sample here = sample(search, level, j);
        const double next = advance(search, level, j, &lines[j], here);
        copy_lane(at->model->controls, here.known ? at->u : sound, j, here.known ? sound : at->u);
        at->u[search->control[level]][j] = next;
        done &= lines[j].done;
    }
    return done;
}

/* Maximises over the controls from `level` on. The outer searches get the slopes there. */
static void climb(const Search *search, int level) { /* NOLINT(misc-no-recursion) */
    Stage *stage = search->stage;
    if (level >= min_int(search->count, MAX_LEADER_CONTROLS)) {
        leader_differentiate(stage, search->seen);
        return;
    }
    Line lines[LANES];
    const int count = stage->at.count;
    Lanes sound[MAX_DIMS];
    memcpy(sound, stage->at.u, (size_t)stage->at.model->controls * sizeof(Lanes));
    for (int j = 0; j < count; j++)
        lines[j] =
            (Line){.below.at = -INFINITY, .above.at = INFINITY, .widths = {INFINITY, INFINITY}};
    bool done = false;
    for (int trial = 0; !done && trial < MOST_TRIALS; trial++) {
        climb(search, level + 1);
        done = advance_lanes(search, level, count, lines, sound);
    }
    if (search->count == 1)
        leader_appraise(stage, search->seen);
    else
        climb(search, level + 1);
    for (int j = 0; j < count; j++) {
        follow_ridge(search, level, j, &lines[j]);
        search->seen->failed |= (LaneSet)(lines[j].failed || !lines[j].done) << j;
    }
}

LaneSet leader_climb(Stage *stage, Prospect *peak) {
    Search search = {stage, .seen = peak};
    search.count = leader_controls(stage->at.model, search.control);
    climb(&search, 0);
    return peak->failed;
}

/* Evenly across a bounded range, or at growing distances on both sides. */
static double probe(const Stage *stage, int c, int lane, double from, int index) {
    static const double distance[PROBES] = {-3, -0.8, -0.3, 0.3, 0.8, 3};
    const double lower = stage->at.lower[c][lane], upper = stage->at.upper[c][lane];
    const double size = fabs(from) + 0.1 * stage->at.model->control_scale[c];
    return isfinite(upper - lower) ? lower + (upper - lower) * (index + 0.5) / PROBES
                                   : clamp(from + distance[index] * size, lower, upper);
}

static bool has_bounded_follower(const Batch *at) {
    for (int c = 0; c < at->model->controls; c++)
        if (at->model->owner[c] != at->model->leader &&
            (isfinite(at->lower[c][0]) || isfinite(at->upper[c][0])))
            return true;
    return false;
}

/* A kink can also part two peaks. Moves to any probe above this one, and returns whether it did. */
static bool find_higher_ground(Stage *stage, Prospect *peak) {
    Batch *at = &stage->at;
    const Model *model = at->model;
    const size_t size = (size_t)model->controls * sizeof(Lanes);
    int leading[MAX_DIMS];
    const int count = leader_controls(model, leading);
    Lanes first[MAX_DIMS], best[MAX_DIMS];
    bool moved = false;
    memcpy(first, at->u, size);
    memcpy(best, at->u, size);
    for (int index = 0; index < count * PROBES; index++) {
        const int c = leading[index / PROBES];
        Prospect other;
        for (int j = 0; j < at->count; j++)
            at->u[c][j] = probe(stage, c, j, first[c][j], index % PROBES);
        leader_appraise(stage, &other);
        for (int j = 0; j < at->count; j++) {
            const double margin =
                1e-10 * (model->payoff_scale[model->leader] + fabs(other.objective[j]));
            if (other.failed >> j & 1 || !static_game_stays_in_box(stage, j) ||
                !(peak->failed >> j & 1 || other.objective[j] > peak->objective[j] + margin))
                continue;
            copy_lane(model->controls, at->u, j, best);
            peak->objective[j] = other.objective[j];
            peak->failed &= ~((LaneSet)1 << j);
            moved = true;
        }
        memcpy(at->u, first, size);
    }
    memcpy(at->u, best, size);
    return moved;
}

void leader_solve(Stage *stage) {
    Prospect peak;
    stage->unsolved = 0;
    if (leader_controls(stage->at.model, NULL) > MAX_LEADER_CONTROLS)
        return;
    if (leader_climb(stage, &peak)) {
        stage_guess(stage);
        leader_climb(stage, &peak);
    }
    /* Separable controls meet only in the next value, which bends the objective too little. */
    if (!stage->at.model->ops->respond && has_bounded_follower(&stage->at) &&
        find_higher_ground(stage, &peak))
        leader_climb(stage, &peak);
    stage->unsolved = -1;
    for (int j = LANES - 1; j >= 0; j--)
        stage->unsolved = peak.failed >> j & 1 ? j : stage->unsolved;
}
