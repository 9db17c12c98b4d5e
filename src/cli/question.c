#include "cli/question.h"

#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "game/load.h"

static bool parse_point(const Game *game, const char *text, double *x, Error *error) {
    int count = 0;
    for (const char *at = text;; at += strcspn(at, ",") + 1) {
        char part[64];
        double value = 0;
        text_format(part, sizeof part, "%.*s", (int)strcspn(at, ","), at);
        if (!number_parse(part, &value, error))
            return false;
        x[min_int(count++, game->states - 1)] = value;
        if (!strchr(at, ','))
            break;
    }
    return count == game->states ||
           FAIL_INPUT(error,
                      "has %d number%s, but the game has %d state%s; give one for each, with a "
                      "decimal point",
                      count, count == 1 ? "" : "s", game->states, game->states == 1 ? "" : "s");
}

static bool find_regime(const Game *game, const char *name, int *regime, Error *error) {
    const Formulas *formulas = &game->formulas;
    if (!formulas->regimes)
        return FAIL_INPUT(error, "--regime does not apply, as this game has no regimes; drop it");
    if (name_find(formulas->regime_name, formulas->regimes, "regime", name, regime, error))
        return true;
    error_locate(error, "--regime");
    return false;
}

bool load_question(Session *session, Question *question) {
    const Options *options = session->options;
    Error *error = &session->error;
    *question = (Question){0};
    question->game = pool_take(&question->pool, 1, sizeof(Game));
    double *points = pool_doubles(&question->pool, (size_t)options->point_count * MAX_DIMS);
    Source source;
    if (question->pool.failed)
        return fail_memory(error);
    if (file_is_same(options->subject, options->output))
        return FAIL_INPUT(error,
                          "%s is the file that the game is read from; write the result to another",
                          strcmp(options->output, "-") == 0 ? "standard output" : options->output);
    if (!game_load(question->game, options->subject, (Overrides){options->sets, options->set_count},
                   &source, error))
        return false;
    if (source.guessed_encoding)
        session_warn(session, "the file is not UTF-8, so it was read as Windows-1252");
    for (int i = 0; i < options->point_count; i++) {
        if (!parse_point(question->game, options->points[i], points + i * question->game->states,
                         error)) {
            error_locate(error, "--at %.60s", options->points[i]);
            return false;
        }
    }
    question->request =
        (Request){.points = points, .point_count = options->point_count, .time = options->time};
    return !options->regime ||
           find_regime(question->game, options->regime, &question->request.regime, error);
}

void append_shortfall(char *out, size_t size, double error, const char *advice) {
    text_append(out, size, " has %s%s%s", digits_in_words(error_digits(error)).text,
                *advice ? "; " : "", advice);
}
