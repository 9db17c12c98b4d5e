#include "analysis/destination.h"

#include <math.h>
#include <string.h>

/* The error of the rules, and two standard errors of any sampling. */
static double mean_margin(const Solution *solution, double size, double mean,
                          double standard_error) {
    return (solution->error > 0 ? solution->error * fmax(size, fabs(mean)) : 0) +
           2 * standard_error;
}

static void take_means(const Solution *solution, Point *at, Point *margin) {
    const LongRun *run = &solution->distribution;
    for (int k = 0; k < solution->game.states; k++) {
        at->state[k] = run->known ? run->mean[k] : NAN;
        margin->state[k] =
            mean_margin(solution, solution->size.state[k], run->mean[k], run->mean_error[k]);
    }
    for (int c = 0; c < solution->game.controls; c++) {
        at->control[c] = run->known ? run->control_mean[c] : NAN;
        margin->control[c] = mean_margin(solution, solution->size.control[c], run->control_mean[c],
                                         run->control_mean_error[c]);
    }
}

void solution_destination(const Solution *solution, Point *at, Point *margin) {
    const bool ends = model_has_end(solution->model);
    memcpy(at->state, ends ? solution->end_state : solution->steady_state, sizeof at->state);
    memcpy(at->control, ends ? solution->end_control : solution->steady_control,
           sizeof at->control);
    memcpy(at->value, solution->welfare, sizeof at->value);
    solution_margins(solution, margin);
    if (model_has_chance(solution->model))
        take_means(solution, at, margin);
}

/* That of a count among the sample paths, which can also miss a rare regime altogether. */
double solution_share_margin(const Solution *solution, int regime) {
    const double share = solution->distribution.share[regime],
                 paths = game_setting(&solution->game, SETTING_PATHS);
    return solution->error + fmax(2 * sqrt(fmax(0, share * (1 - share)) / paths), 1 / paths);
}
