/* The player tilts its rule in one way after another, each as far as pays on a few paths. The
 * result is then measured on fresh paths, so that the luck of the search cannot pass as gain. */
#include "analysis/gamble.h"

#include <math.h>

#include "analysis/prospect.h"
#include "base/parallel.h"

enum { ENOUGH_TILTS = 10, SEARCH_BATCHES = 2 };
enum { PROBE_TRIES = 3, FURTHEST = 8 /* in probes */ };
static const double PROBE = 0.05;

typedef struct {
    const Rules *rules;
    const Orbit *orbit;
    const Monitor *monitor;
    double threshold;
    Deviation *best; /* by player */
    atomic_int done;
    atomic_bool starved;
} Inquest;

typedef struct {
    Prospect prospect;
    int player, batches;
    double unit; /* of gains */
    Tilts tilts;
} Gambler;

/* For each of the player's controls, unless there are enough already. */
static void offer(Gambler *gambler, TiltKind kind, int index) {
    const Model *model = gambler->prospect.flow.at.model;
    Tilts *tilts = &gambler->tilts;
    if (tilts->count >= ENOUGH_TILTS)
        return;
    for (int c = 0; c < model->controls && tilts->count < MAX_TILTS; c++)
        if (model->owner[c] == gambler->player)
            tilts->tilt[tilts->count++] = (Tilt){c, kind, index};
}

static void list_tilts(Gambler *gambler) {
    const Model *model = gambler->prospect.flow.at.model;
    offer(gambler, TILT_RULE, 0);
    for (int r = 0; r < model->regimes; r++)
        offer(gambler, TILT_REGIME, r);
    offer(gambler, TILT_EARLY, 0);
    for (int k = 0; model->states <= 3 && k < model->states; k++)
        offer(gambler, TILT_STATE, k);
}

/* On the paths of the search, in units of gain. */
static double mean_welfare(Gambler *gambler) {
    double sum = 0;
    for (int batch = 0; batch < gambler->batches; batch++) {
        Lanes welfare;
        prospect_sample(&gambler->prospect, &gambler->tilts, batch, gambler->player, 1, &welfare);
        for (int j = 0; j < LANES; j++)
            sum += welfare[j];
    }
    return isfinite(sum) ? sum / gambler->batches / LANES / gambler->unit : -INFINITY;
}

static double welfare_with(Gambler *gambler, Tilt *tilt, double weight) {
    tilt->weight = weight;
    return mean_welfare(gambler);
}

/* Fits a parabola in one weight, which was 0, and returns the new welfare. */
static double tune(Gambler *gambler, Tilt *tilt, double welfare, double negligible) {
    double probe = 4 * PROBE, up = -INFINITY, down = -INFINITY;
    for (int tries = 0; tries < PROBE_TRIES && !isfinite(up + down); tries++) {
        probe /= 4;
        up = welfare_with(gambler, tilt, probe) - welfare;
        down = welfare_with(gambler, tilt, -probe) - welfare;
    }
    const double slope = (up - down) / 2, bend = fmax(-(up + down), fabs(slope) / FURTHEST);
    const double peak = probe * slope / bend, promise = slope * slope / bend / 2;
    const double probed = fmax(fmax(up, down), 0);
    if (promise < negligible && probed < negligible) {
        tilt->weight = peak;
        return welfare + promise;
    }
    const double reached = isfinite(peak) ? welfare_with(gambler, tilt, peak) : -INFINITY;
    if (reached > welfare + probed)
        return reached;
    tilt->weight = probed == 0 ? 0 : up > down ? probe : -probe;
    return welfare + probed;
}

static Deviation measure(Gambler *gambler, double threshold) {
    Prospect *prospect = &gambler->prospect;
    Deviation found = {0};
    Tally tally = {0};
    for (int batch = 0; batch < MOST_BATCHES; batch++) {
        Lanes before, after;
        prospect_sample(prospect, &(Tilts){0}, SEARCH_BATCHES + batch, gambler->player, 1, &before);
        prospect_sample(prospect, &gambler->tilts, SEARCH_BATCHES + batch, gambler->player, 1,
                        &after);
        tally_add(&tally, after, before);
        found.gain = tally.mean / gambler->unit;
        found.error = tally_error(&tally) / gambler->unit;
        if (batch + 1 >= FEWEST_BATCHES &&
            !(fabs(found.gain - threshold) < CLEAR_ERRORS * found.error))
            break;
    }
    if (!isfinite(found.gain + found.error))
        return (Deviation){NAN};
    /* Luck has misled the search, and keeping to the rule gains nothing for certain. */
    if (found.gain + SAFE_ERRORS * found.error < 0)
        return (Deviation){0};
    found.gain = fmax(found.gain, 0);
    return found;
}

static Deviation gamble(Gambler *gambler, double threshold) {
    const Model *model = gambler->prospect.flow.at.model;
    if (gambler->prospect.cut_short && model_has_end(model))
        return (Deviation){NAN};
    gambler->unit =
        model->payoff_scale[gambler->player] * prospect_span(&gambler->prospect, gambler->player);
    gambler->batches = model->regimes > 1 ? SEARCH_BATCHES : 1;
    list_tilts(gambler);
    double welfare = mean_welfare(gambler);
    if (!isfinite(welfare))
        return (Deviation){NAN};
    for (int i = 0; i < gambler->tilts.count; i++)
        welfare = tune(gambler, &gambler->tilts.tilt[i], welfare, 1e-4 * threshold);
    /* Fresh paths may go where a tilt is infeasible. The last tilts are then given up first. */
    Deviation found = measure(gambler, threshold);
    while (isnan(found.gain) && gambler->tilts.count > 0)
        if (gambler->tilts.tilt[--gambler->tilts.count].weight != 0)
            found = measure(gambler, threshold);
    return found;
}

static void study_player(void *context, int player, int thread) {
    Inquest *inquest = context;
    const Model *model = inquest->rules->model;
    Pool pool = {0};
    Gambler gambler = {.player = player};
    prospect_init(&gambler.prospect, model, inquest->rules, inquest->orbit, inquest->monitor,
                  &pool);
    flow_expect_deviation(&gambler.prospect.flow, player, &pool);
    if (pool.failed)
        inquest->starved = true;
    else
        inquest->best[player] = gamble(&gambler, inquest->threshold);
    inquest->best[player].unanswered = response_lacked_values(gambler.prospect.flow.response);
    pool_finish(&pool);
    const int done = ++inquest->done;
    if (thread == 0)
        monitor_report(inquest->monitor,
                       (Progress){.activity = "verifying", .done = done, .total = model->players});
}

bool gambles_find(const Rules *rules, const Orbit *orbit, double threshold, const Monitor *monitor,
                  Deviation *best) {
    Inquest inquest = {rules, orbit, monitor, threshold, best};
    parallel_for(rules->model->players, monitor->threads, study_player, &inquest);
    return !inquest.starved;
}
