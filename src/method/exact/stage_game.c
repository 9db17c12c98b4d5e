#include "method/exact/stage_game.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"
#include "base/text.h"

/* Eliminates within each player's own controls: every pivot must be clearly negative. */
static int find_unbounded(const Model *model, const double *slopes, double *work) {
    const int m = model->controls;
    memcpy(work, slopes, (size_t)m * (size_t)m * sizeof(double));
    for (int c = 0; c < m; c++) {
        if (!(work[c * m + c] < -1e-13 * fabs(slopes[c * m + c])))
            return c;
        for (int r = c + 1; r < m; r++)
            for (int s = c + 1; model->owner[r] == model->owner[c] && s < m; s++)
                work[r * m + s] -= work[r * m + c] * work[c * m + s] / work[c * m + c];
    }
    return -1;
}

/* The players move together, so their first-order conditions are solved together. */
bool stage_game_solve(const Model *model, const double *slopes, double *gain, double *work,
                      int *unbounded) {
    *unbounded = find_unbounded(model, slopes, work);
    return *unbounded < 0 && linear_solve(model->controls, slopes, model->states + 1, gain);
}

bool controls_have_bounds(const Model *model) {
    bool bounded = false;
    for (int c = 0; c < model->controls; c++)
        bounded |= model->has_min[c] || model->has_max[c];
    return bounded;
}

static void name_payoff(const Model *model, int player, char *out, size_t size) {
    int members = 0, party = 0;
    for (int i = 0; i < model->parties; i++) {
        members += model->decider[i] == player;
        party = model->decider[i] == player ? i : party;
    }
    if (members == 1)
        text_format(out, size, "the payoff of %s", model->party_name[party]);
    else
        text_format(out, size, "the sum of the %spayoffs",
                    model->players > 1 ? "coalition's " : "");
}

/* Bounds may give a game the equilibrium that it lacks without them, so `auto` then goes on. */
void stage_game_refuse(const Model *model, int unbounded, Attempt *attempt) {
    const Outcome outcome = controls_have_bounds(model) ? OUTCOME_BOUND_BINDS : OUTCOME_NO_MAXIMUM;
    if (unbounded < 0) {
        attempt_end(attempt, outcome,
                    "the players' best replies do not meet in one point; give each control a cost "
                    "of its own");
        return;
    }
    char whose[NAME_SIZE + 32];
    name_payoff(model, model->owner[unbounded], whose, sizeof whose);
    attempt_end(attempt, outcome,
                "%s has no maximum in %s; make it concave in the player's own controls, or give "
                "them a min and a max and use method auto",
                whose, model->control_name[unbounded]);
}
