/* The parts of the sheet, for the files of this folder. */
#pragma once

#include "equations/notation.h"
#include "equations/sheet.h"
#include "solve/solution.h"

/* Constants, dynamics, chance and payoffs. */
void write_statement(Sheet *sheet, const Notation *notation);
/* Bellman's equation, or Pontryagin's conditions. */
void write_conditions(Sheet *sheet, const Notation *notation);
/* Of a solution that converged. */
void write_rule(Sheet *sheet, const Notation *notation, const Solution *solution);
