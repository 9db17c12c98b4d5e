#include "report/rests.h"

#include <math.h>

#include "base/text.h"

static const struct {
    const char *name;
    char glyph;
    int colour;
} BRANCHES[BRANCH_KINDS] = {
    [BRANCH_STABLE] = {"stable", 'S', 0},
    [BRANCH_UNSTABLE] = {"unstable", 'U', 3},
    [BRANCH_THRESHOLD] = {"threshold", 'T', 4},
};

const char *branch_name(BranchKind kind) {
    return BRANCHES[kind].name;
}

Series *chart_add_branch(Chart *chart, BranchKind kind, const char *name) {
    return chart_add(chart, SERIES_POINTS, BRANCHES[kind].glyph, BRANCHES[kind].colour, name);
}

/* Errors are estimated along the path. Elsewhere they are taken to be as large as any of them. */
static double margin_off_path(const Solution *solution, double size, double value) {
    return solution->error * fmax(size, fabs(value));
}

/* A point that repels is placed only to within the rules' grain. */
static double state_margin(const Solution *solution, int k, double x, bool repels) {
    return fmax(margin_off_path(solution, solution->size.state[k], x),
                repels ? rules_grain(solution->attempt.rules, &solution->window, k, x) : 0);
}

static Point rest_margins(const Solution *solution, const Rest *rest) {
    Point margin;
    solution_margins(solution, &margin);
    for (int k = 0; !rest->reached && k < solution->game.states; k++)
        margin.state[k] = state_margin(solution, k, rest->state[k], !rest->stable);
    for (int c = 0; !rest->reached && c < solution->game.controls; c++)
        margin.control[c] = margin_off_path(solution, solution->size.control[c], rest->control[c]);
    return margin;
}

static const char *character_of(const Rest *rest) {
    static const char *const words[2][2] = {{"unstable", "unstable, reached"},
                                            {"stable", "stable, reached"}};
    return words[rest->stable][rest->reached];
}

void describe_rests(const Solution *solution, char *out, size_t size) {
    const Rests *rests = &solution->rests;
    const int states = solution->game.states;
    out[0] = '\0';
    for (int i = 0; i < rests->count; i++) {
        const Rest *rest = &rests->rest[i];
        const Point margin = rest_margins(solution, rest);
        text_append(out, size, "%s", i ? "; " : "Steady states: ");
        for (int k = 0; k < states; k++)
            text_append(out, size, "%s%s", k ? ", " : "",
                        number_known(rest->state[k], margin.state[k]).text);
        text_append(out, size, " (%s)%s", character_of(rest), i + 1 == rests->count ? "." : "");
    }
    for (int i = 0; i < rests->thresholds; i++) {
        const Threshold *threshold = &rests->threshold[i];
        text_append(
            out, size, "%sThe basins meet at %s%s.", *out ? " " : "",
            number_known(threshold->state, state_margin(solution, 0, threshold->state, true)).text,
            threshold->jumps ? ", where the rule jumps" : "");
    }
}

static void add_threshold_row(Table *table, const Solution *solution, const Threshold *threshold) {
    row_add_number(table_add_row(table, "threshold%s", threshold->jumps ? ": the rule jumps" : ""),
                   threshold->state, state_margin(solution, 0, threshold->state, true));
}

void table_rests(Table *table, const Solution *solution) {
    const Game *game = &solution->game;
    const Rests *rests = &solution->rests;
    /* Regions name both their stocks and their emissions, so only the stocks are given. */
    const int controls =
        game->has_formulas ? min_int(game->controls, MAX_TABLE_COLUMNS - game->states) : 0;
    TableRow *row = table_add_row(table, "steady states");
    for (int k = 0; k < game->states; k++)
        row_add(row, game->state_name[k]);
    for (int c = 0; c < controls; c++)
        row_add(row, game_control_name(game, c));
    int passed = 0;
    for (const Rest *rest = rests->rest; rest < rests->rest + rests->count; rest++) {
        while (passed < rests->thresholds && rests->threshold[passed].state < rest->state[0])
            add_threshold_row(table, solution, &rests->threshold[passed++]);
        const Point margin = rest_margins(solution, rest);
        const bool divides =
            passed < rests->thresholds && rests->threshold[passed].state == rest->state[0];
        passed += divides;
        row = table_add_row(table, "%s%s", character_of(rest), divides ? ", a threshold" : "");
        for (int k = 0; k < game->states; k++)
            row_add_number(row, rest->state[k], margin.state[k]);
        for (int c = 0; c < controls; c++)
            row_add_number(row, rest->control[c], margin.control[c]);
    }
    while (passed < rests->thresholds)
        add_threshold_row(table, solution, &rests->threshold[passed++]);
}

/* An unstable steady state stands for the threshold that it is. */
static bool is_drawn(const Branch *branch, BranchKind kind, Quantity quantity) {
    return branch->kind == kind && !branch->reached &&
           (kind != BRANCH_THRESHOLD || (branch->jumps && quantity == QUANTITY_STATE));
}

void chart_add_branches(Chart *chart, Figure *figure, const Sweep *sweep, Quantity quantity,
                        int member) {
    for (int kind = 0; kind < BRANCH_KINDS; kind++) {
        const size_t most = (size_t)sweep->done * (size_t)sweep->most_branches[kind];
        double *x = pool_doubles(&figure->pool, most), *y = pool_doubles(&figure->pool, most);
        int count = 0;
        for (int i = 0; x && y && i < sweep->done; i++) {
            for (int b = 0; b < sweep->branches[i].count; b++) {
                const Branch *branch = &sweep->branches[i].branch[b];
                if (!is_drawn(branch, kind, quantity))
                    continue;
                x[count] = sweep->value[i];
                y[count++] = (quantity == QUANTITY_STATE ? branch->state : branch->control)[member];
            }
        }
        char name[LABEL_SIZE];
        text_format(name, sizeof name, "%s%s", kind == BRANCH_STABLE ? "also " : "",
                    branch_name(kind));
        if (quantity_count(&sweep->game, quantity) > 1)
            text_append(name, sizeof name, " (%s)", quantity_name(&sweep->game, quantity, member));
        if (count)
            series_set(chart_add_branch(chart, kind, name), count, x, y);
    }
}
