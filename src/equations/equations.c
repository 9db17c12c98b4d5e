#include "equations/equations.h"

#include <math.h>

#include "equations/parts.h"

void equations_write(Sheet *sheet, const Game *game, Solving solving) {
    const Solution *solution = solving.solution;
    const Plan *plan = solution ? &solution->plan : solving.plan;
    const bool solved = solution_converged(solution);
    /* A solution's game has the weights that bargaining found. */
    const Notation notation =
        notation_of(solved ? &solution->game : game, plan ? plan->step : fmax(0, game_step(game)));
    if (sheet->latex)
        fputs("\\documentclass[fleqn]{article}\n\\usepackage{amsmath}\n"
              "\\setlength{\\parindent}{0pt}\n\\begin{document}\n",
              sheet->out);
    sheet_heading(sheet, *game->title ? game->title : "Equations");
    write_statement(sheet, &notation);
    if (game->states && game->controls)
        write_conditions(sheet, &notation);
    if (solved) {
        write_rule(sheet, &notation, solution);
    } else {
        sheet_heading(sheet, "Rule");
        if (solution)
            sheet_note(sheet, "The solve failed: %s.", solution->attempt.message);
        else
            sheet_note(sheet, "%s", solving.lack);
    }
    if (sheet->latex)
        fputs("\\end{document}\n", sheet->out);
}
