/* An experiment's runs in each output format. */
#pragma once

#include "experiment/experiment.h"
#include "report/json.h"
#include "report/text.h"

void experiment_figure(Figure *figure, const Experiment *experiment);
void experiment_text(Page *page, const Experiment *experiment);
void experiment_csv(FILE *out, const Experiment *experiment);
json_t *experiment_json(const Experiment *experiment);
