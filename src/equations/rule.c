/* The solved rule, to the digits that are known. */
#include <math.h>

#include "analysis/tangent.h"
#include "base/text.h"
#include "equations/parts.h"

static void write_affine(Sheet *sheet, const Notation *notation, const Tangent *tangent) {
    const Game *game = notation->game;
    for (int c = 0; c < game->controls; c++) {
        double size = fabs(tangent->control[c]);
        bool first = true;
        for (int k = 0; k < game->states; k++)
            size = fmax(size, fabs(tangent->slope[c][k]));
        sheet_math(sheet, "%s = ", control_symbol(notation, c).text);
        for (int k = -1; k < game->states; k++) {
            const double number = k < 0 ? tangent->control[c] : tangent->slope[c][k];
            const double margin = k < 0 ? tangent->control_error[c] : tangent->slope_error[c][k];
            if (fabs(number) > fmax(fmax(margin, 1e-11), 1e-9 * size))
                sheet_term(sheet, &first, number_known(number, margin).text,
                           k < 0 ? "" : state_symbol(notation, k).text);
        }
        if (first)
            sheet_math(sheet, "0");
        sheet_end(sheet);
    }
}

static void write_break(Sheet *sheet, const Notation *notation, const Tangent *tangent, int c) {
    const Break *broken = &tangent->broken[c];
    const int k = broken->state;
    if (broken->kind == BREAK_JUMP)
        sheet_words(sheet, " there; it jumps from %s to %s at ",
                    number_known(broken->below, broken->error).text,
                    number_known(broken->above, broken->error).text);
    else
        sheet_words(sheet, " there; it %s at ",
                    broken->kind == BREAK_CORNER ? "has a corner" : "is vertical");
    sheet_math(sheet, "%s = %s", state_symbol(notation, k).text,
               number_known(tangent->state[k], tangent->state_error[k]).text);
}

static void write_tangent(Sheet *sheet, const Notation *notation, const Tangent *tangent, int c) {
    const Game *game = notation->game;
    bool first = true, known = true;
    for (int k = 0; k < game->states; k++)
        known &= isfinite(tangent->slope_error[c][k]);
    sheet_math(sheet, "%s", control_symbol(notation, c).text);
    if (!isfinite(tangent->control[c])) {
        sheet_words(sheet, " is not known there");
        sheet_end(sheet);
        return;
    }
    sheet_markup(sheet, known ? " ~ " : " = ", known ? " \\approx " : " = ");
    sheet_term(sheet, &first, number_known(tangent->control[c], tangent->control_error[c]).text,
               "");
    for (int k = 0; known && k < game->states; k++) {
        char offset[2 * NAME_SIZE];
        const Symbol state = state_symbol(notation, k);
        const NumberText from = number_known(fabs(tangent->state[k]), tangent->state_error[k]);
        if (fabs(tangent->state[k]) < 1e-11)
            text_format(offset, sizeof offset, "%s", state.text);
        else
            text_format(offset, sizeof offset, "(%s %c %s)", state.text,
                        tangent->state[k] < 0 ? '+' : '-', from.text);
        sheet_term(sheet, &first,
                   number_known(tangent->slope[c][k], tangent->slope_error[c][k]).text, offset);
    }
    if (tangent->broken[c].kind)
        write_break(sheet, notation, tangent, c);
    else if (!known)
        sheet_words(sheet, " there; no slope is known");
    sheet_end(sheet);
}

static void write_affine_rules(Sheet *sheet, const Notation *notation, const Solution *solution,
                               Tangent *tangent) {
    const Game *game = notation->game;
    bool bounded = !game->has_formulas;
    sheet_heading(sheet, game_has_end(game) ? "Rule at time 0" : "Rule");
    for (int r = 0; r < max_int(1, game->formulas.regimes); r++) {
        if (game->formulas.regimes > 1)
            sheet_note(sheet, "In the regime %s:", game->formulas.regime_name[r]);
        sheet->failed |= !tangent_of_affine(solution, r, tangent);
        write_affine(sheet, notation, tangent);
    }
    for (int c = 0; c < game->controls; c++)
        bounded |= *game->formulas.control_min[c] || *game->formulas.control_max[c];
    if (solution_concept(solution)->commits)
        sheet_note(sheet, "This describes the committed path, and is no reply to a deviation.");
    if (bounded)
        sheet_note(sheet, "It holds as long as no bound binds.");
}

static void write_path(Sheet *sheet, const Notation *notation, const Solution *solution) {
    const Game *game = notation->game;
    sheet_heading(sheet, "Path");
    sheet_note(sheet, "The controls follow time, and no rule over the state.%s",
               solution->settles ? " They come to rest at:" : "");
    for (int c = 0; solution->settles && c < game->controls; c++) {
        const double margin = solution->errors.control * solution->size.control[c];
        sheet_math(sheet, "%s = %s", control_symbol(notation, c).text,
                   number_known(solution->steady_control[c], margin).text);
        sheet_end(sheet);
    }
}

static void write_tangents(Sheet *sheet, const Notation *notation, const Solution *solution,
                           Tangent *tangent) {
    const Game *game = notation->game;
    sheet->failed |= !tangent_of_rule(solution, tangent);
    bool smooth = true;
    for (int c = 0; c < game->controls; c++)
        smooth &= !tangent->broken[c].kind;
    char heading[64];
    text_format(heading, sizeof heading, "%s at %s", smooth ? "Tangent of the rule" : "Rule",
                tangent->at_rest ? "rest" : "the start");
    sheet_heading(sheet, heading);
    sheet_note(sheet, "It holds only near that state%s%s%s.",
               game_has_end(game) ? ", at time 0" : "",
               game->formulas.regimes > 1 ? ", in the regime " : "",
               game->formulas.regimes > 1 ? game->formulas.regime_name[0] : "");

    for (int c = 0; c < game->controls; c++)
        write_tangent(sheet, notation, tangent, c);
}

void write_rule(Sheet *sheet, const Notation *notation, const Solution *solution) {
    Pool pool = {0};
    Tangent *tangent = pool_take(&pool, 1, sizeof *tangent);
    if (!tangent) {
        sheet->failed = true;
    } else if (solution->trust == TRUST_NONE) {
        sheet_heading(sheet, "Rule");
        sheet_note(sheet, "It is withheld, as the answer has no reliable digits%s%s.",
                   *solution->advice ? "; " : "", solution->advice);
    } else if (solution->attempt.rules->ops->follows_time) {
        write_path(sheet, notation, solution);
    } else if (rule_is_affine(solution)) {
        write_affine_rules(sheet, notation, solution, tangent);
    } else {
        write_tangents(sheet, notation, solution, tangent);
    }
    if (solution->trust == TRUST_ROUGH)
        sheet_note(sheet, "The answer is rough: %s.", solution_accuracy(solution).text);
    pool_finish(&pool);
}
