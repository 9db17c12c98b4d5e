#include "method/layout.h"

static bool defined_at(Batch *at, const Box *box, int axis, double position) {
    box_sample(box, 0, at->x);
    lanes_load(1, &position, 0, 1, &at->x[axis]);
    batch_guess_on(at, box);
    for (int j = 0; j < LANES; j++) {
        for (int c = 0; c < at->model->controls; c++)
            if (!(at->lower[c][j] <= at->upper[c][j]))
                return false;
        if (!batch_finite(at, j))
            return false;
    }
    batch_terminal(at);
    return isfinite(at->payoff[0][0]);
}

static double end_of(const Box *box, int axis, double side) {
    return (side > 0 ? box->end_above : box->end_below)[axis];
}

static bool is_singular(Batch *at, int axis, double side) {
    const Model *model = at->model;
    if (!defined_at(at, &model->box, axis, end_of(&model->box, axis, side)))
        return true;
    batch_evaluate(at);
    const bool presses = side * at->rate[axis][0] > 0;
    for (int c = 0; c < model->controls; c++)
        at->u[c][0] = clamp(model->idle[c], at->lower[c][0], at->upper[c][0]);
    batch_evaluate(at);
    batch_margins(at);
    double margins = 0;
    for (int c = 0; c < model->controls; c++)
        margins += at->payoff_slope[model->owner[c] * model->controls + c][0];
    return presses && !(side * at->rate[axis][0] < 0) &&
           !(batch_finite(at, 0) && isfinite(margins));
}

static bool move_face(Batch *at, Box *box, int axis, double side, double distance) {
    const Model *model = at->model;
    double *face = side > 0 ? &box->upper[axis] : &box->lower[axis];
    const double end = end_of(box, axis, side);
    const double wall = side > 0 ? (model->wall_above[axis] ? model->box.upper[axis] : INFINITY)
                        : model->wall_below[axis] ? model->box.lower[axis]
                        : model->holds_stocks     ? 0
                                                  : -INFINITY;
    for (int halvings = 0; halvings < 3; halvings++) {
        const double shifted = box_shifted(box, axis, *face, side * ldexp(distance, -halvings));
        double moved = side * fmin(side * shifted, fmin(side * wall, side * end));
        if (moved == end && (box->logarithmic[axis] || is_singular(at, axis, side)))
            moved = end + (*face - end) / 4;
        if (side * (moved - *face) > 0 && defined_at(at, box, axis, moved)) {
            *face = moved;
            return true;
        }
    }
    return false;
}

bool layout_widen(const Model *model, const Faces *faces, double share, Box *box) {
    Pool pool = {0};
    Batch at;
    bool moved = false;
    batch_init(&at, model, &pool);
    for (int k = 0; !pool.failed && k < box->dims; k++) {
        const double width = box_span(box, k, box->lower[k], box->upper[k]);
        const bool endless = box->endless_below[k] || box->endless_above[k];
        /* A value can be a high power of the distance, so a logarithm goes by modest strides. */
        const double distance =
            share * (box->logarithmic[k] ? clamp(width, 2, endless ? 24 : 4) : width);
        moved |= faces->lower[k] && move_face(&at, box, k, -1, distance);
        moved |= faces->upper[k] && move_face(&at, box, k, 1, distance);
    }
    pool_finish(&pool);
    return moved;
}

/* Whether the states that are asked about keep clear of the ends, and there is one. */
static bool can_map(const Box *span, int axis) {
    return (isfinite(span->end_below[axis]) || isfinite(span->end_above[axis])) &&
           span->lower[axis] > span->end_below[axis] && span->upper[axis] < span->end_above[axis];
}

/* Where a face that reaches an end stands instead. */
static double clear_of(double end, double opposite, double nearest) {
    return end +
           copysign(fmin(0.01 * fabs(opposite - end), fabs(nearest - end) / 2), opposite - end);
}

bool layout_from_ends(const Inquiry *inquiry, double span, Box *box) {
    const Box asked = inquiry_span(inquiry);
    Pool pool = {0};
    Batch at;
    bool any = false;
    batch_init(&at, inquiry->deciders, &pool);
    for (int k = 0; !pool.failed && k < box->dims; k++) {
        if (!can_map(&asked, k))
            continue;
        const bool below = box->lower[k] <= box->end_below[k],
                   above = box->upper[k] >= box->end_above[k];
        Box mapped = *box;
        mapped.logarithmic[k] = true;
        if (below)
            mapped.lower[k] = clear_of(box->end_below[k], box->upper[k], asked.lower[k]);
        if (above)
            mapped.upper[k] = clear_of(box->end_above[k], box->lower[k], asked.upper[k]);
        const bool wanted =
            span > 1 && (below || above)
                ? (below && is_singular(&at, k, -1)) || (above && is_singular(&at, k, 1))
                : box_span(&mapped, k, mapped.lower[k], mapped.upper[k]) > log(span);
        if (wanted)
            *box = mapped;
        any |= wanted;
    }
    pool_finish(&pool);
    return any;
}

void layout_narrow(const Inquiry *inquiry, double share, Box *box) {
    const Box asked = inquiry_span(inquiry);
    for (int k = 0; k < box->dims; k++) {
        const double low = asked.lower[k], high = asked.upper[k];
        box->lower[k] = box_shifted(box, k, low, share * box_span(box, k, low, box->lower[k]));
        box->upper[k] = box_shifted(box, k, high, share * box_span(box, k, high, box->upper[k]));
    }
}

/* Such a value is the same formula on any box, and a small one keeps its sizes alike. */
bool layout_homogeneous(const Model *model, Box *box) {
    for (int k = 0; k < box->dims; k++) {
        if (!box->logarithmic[k] || isfinite(box->end_below[k]) == isfinite(box->end_above[k]))
            continue;
        box->lower[k] = box_shifted(box, k, model->initial[k], -log(2));
        box->upper[k] = box_shifted(box, k, model->initial[k], log(2));
        box->power[k] = model->power[k];
        box->holds_beyond = true;
    }
    return box->holds_beyond;
}
