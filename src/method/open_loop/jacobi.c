#include "method/open_loop/jacobi.h"

#include <math.h>

#include "numeric/dense.h"

enum { STEPS_PER_NODE = 16 };

typedef struct {
    Conditions *c;
    int player, width;
    int entry[2 * MAX_DIMS]; /* of a point: the states, then the player's wishes that are within
                                bounds */
    double *jacobian, *curvature, *motion, *product, *total;
} Sweep;

static int costate_of(const Sweep *s, int state) {
    return s->c->costates + s->player * s->c->model->states + state;
}

static void start_at_end(Sweep *s, const double *last) {
    Conditions *c = s->c;
    const int n = c->model->states;
    for (int r = 0; r < c->wishes; r++)
        c->moved[r] = last[r];
    conditions_at_end(c, last, s->jacobian);
    for (int k = 0; k < n; k++) {
        const double nudge = 1e-7 * (fabs(last[k]) + 0.1 * c->scale[k]);
        c->moved[k] += nudge;
        conditions_at_end(c, c->moved, c->nudged);
        c->moved[k] = last[k];
        for (int r = 0; r < n; r++)
            s->curvature[r * n + k] =
                (c->nudged[costate_of(s, r)] - s->jacobian[costate_of(s, r)]) / nudge;
    }
}

/* Returns a bound on how fast the states move by themselves. */
static double expand(Sweep *s, double time, const double *point) {
    Conditions *c = s->c;
    const int n = c->model->states;
    double fastest = c->model->pace;
    conditions_linearise(c, time, point, s->jacobian + c->size * c->size, s->jacobian);
    conditions_load(c, time, point);
    for (s->width = 0; s->width < n; s->width++)
        s->entry[s->width] = s->width;
    for (int u = 0; u < c->model->controls; u++)
        if (c->model->owner[u] == s->player && point[c->wishes + u] == c->at.u[u][0])
            s->entry[s->width++] = c->wishes + u;
    for (int e = 0; e < n * n; e++)
        fastest = fmax(fastest, fabs(s->jacobian[e / n * c->size + e % n]) * c->scale[e % n] /
                                    c->scale[e / n]);
    return fastest;
}

/* One period of dynamic programming on the second variation. False if it has no maximum. */
static bool step_back(Sweep *s, double tau) {
    const Conditions *c = s->c;
    const int n = c->model->states, w = s->width;
    const double kept = 1 - tau * c->model->discounts[s->player];
    for (int e = 0; e < n * w; e++)
        s->motion[e] = (e / w == e % w) + tau * s->jacobian[e / w * c->size + s->entry[e % w]];
    dense_multiply(n, w, n, s->curvature, s->motion, s->product);
    for (int e = 0; e < w * w; e++) {
        const int r = e / w, column = s->entry[e % w];
        s->total[e] = tau * (r < n ? -s->jacobian[costate_of(s, r) * c->size + column]
                                   : s->jacobian[s->entry[r] * c->size + column]);
        for (int k = 0; k < n; k++)
            s->total[e] += kept * s->motion[k * w + r] * s->product[k * w + e % w];
    }
    for (int p = w - 1; p >= n; p--) {
        if (s->total[p * (w + 1)] >= 0)
            return false;
        for (int e = 0; e < p * p; e++)
            s->total[e / p * w + e % p] -=
                s->total[e / p * w + p] * s->total[p * w + e % p] / s->total[p * (w + 1)];
    }
    for (int e = 0; e < n * n; e++)
        s->curvature[e] = (s->total[e / n * w + e % n] + s->total[e % n * w + e / n]) / 2;
    return true;
}

/* Steps are never so long as to be unstable, even if they then cover only part of an element. */
static bool holds(Sweep *s, const Track *track) {
    const double period = s->c->step;
    start_at_end(s, track->unknown + track->first[track->elements]);
    for (int e = track->elements - 1; e >= 0; e--) {
        const Element *element = &track->element[e];
        const double span = element->length / element->nodes;
        for (int j = element->nodes - 1; j >= 0; j--) {
            const double fastest = expand(s, element->time[j], track_node(track, e, j));
            const double tau = fmax(period, fmin(span / STEPS_PER_NODE, 0.1 / fastest));
            for (int left = (int)fmin(round(span / tau), STEPS_PER_NODE); left > 0; left--)
                if (!step_back(s, tau))
                    return false;
        }
    }
    return true;
}

int jacobi_find_gainer(const Track *track) {
    Conditions *c = track->problem->conditions;
    const size_t size = (size_t)c->size;
    Pool pool = {0};
    Sweep sweep = {c};
    double **matrices[] = {&sweep.jacobian, &sweep.curvature, &sweep.motion, &sweep.product,
                           &sweep.total};
    for (int i = 0; i < COUNT_OF(matrices); i++)
        *matrices[i] = pool_doubles(&pool, size * (size + 1));
    int gainer = -1;
    for (; !pool.failed && gainer < 0 && sweep.player < c->model->players; sweep.player++)
        if (sweep.player != c->model->leader && !holds(&sweep, track))
            gainer = sweep.player;
    track->problem->starved |= pool.failed;
    pool_finish(&pool);
    return gainer;
}
