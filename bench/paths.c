/* What a thousand sample paths cost, beside the least that their steps could. */
#include "base/clock.h"
#include "simulate/ensemble.h"
#include "targets.h"

enum { REPEATS = 7, PATHS = 1000 };

static double ensemble_seconds(const Solution *solution, Tracing *tracing, int threads) {
    const Sampling sampling = {PATHS, 1, tempo_measure(&tracing->flow, &tracing->orbit)};
    Path path = {0};
    Pool pool = {0};
    const double start = clock_seconds();
    ensemble_simulate(&path, solution->path_asked, &sampling, &tracing->flow, &tracing->orbit,
                      &(Monitor){.threads = threads}, &pool, &(Attempt){0});
    const double seconds = clock_seconds() - start;
    pool_finish(&pool);
    return seconds;
}

/* As many bare steps of Euler and Maruyama, with nothing kept. */
static double bare_seconds(const Path *path, Flow *flow) {
    const double start = clock_seconds();
    for (Draw draw = {1}; draw.first_path < PATHS; draw.first_path += LANES) {
        sampler_start(flow, LANES, 0, 0, flow->at.model->initial);
        for (draw.step = 0; draw.step < path->ensemble.steps; draw.step++)
            sampler_step(flow, draw, path->step);
    }
    sampler_finish(flow);
    return clock_seconds() - start;
}

int main(void) {
    static const char *const presets[] = {"noisy", "tipping", "patent-race"};
    for (int i = 0; i < COUNT_OF(presets); i++) {
        const Solution *solution = solve(presets[i], "");
        Tracing tracing;
        require(tracing_start(&tracing, solution->model, solution->attempt.rules, &(Monitor){0}));
        double one[REPEATS], two[REPEATS], bare[REPEATS];
        for (int r = 0; r < REPEATS; r++) {
            one[r] = ensemble_seconds(solution, &tracing, 1);
            two[r] = ensemble_seconds(solution, &tracing, 2);
            bare[r] = bare_seconds(&solution->path, &tracing.flow);
        }
        pool_finish(&tracing.pool);
        target_time(row("%s: 1000 paths", presets[i]), median(two, REPEATS), 2, 50);
        target_at_most(row("%s: over their bare steps", presets[i]),
                       median(one, REPEATS) / median(bare, REPEATS), 4, "x");
    }
    return targets_status();
}
