#include "analysis/rating.h"

#include <string.h>

#include "base/text.h"

/* Below this, a percentage has too many zeros to read. */
static const double SMALLEST_PERCENTAGE = 1e-5;

Rating rating_of(const Solution *solution) {
    return solution_converged(solution)
               ? (Rating){solution->trust, solution->error, solution->errors}
               : UNRATED;
}

Rating rating_worse(Rating a, Rating b) {
    if (isnan(a.error) || isnan(b.error))
        return isnan(a.error) ? b : a;
    return (Rating){a.trust < b.trust ? a.trust : b.trust,
                    fmax(a.error, b.error),
                    {fmax(a.errors.steady_state, b.errors.steady_state),
                     fmax(a.errors.control, b.errors.control),
                     fmax(a.errors.welfare, b.errors.welfare)}};
}

NumberText error_in_words(double error) {
    NumberText out = {"unknown"};
    if (error == 0)
        text_format(out.text, sizeof out.text, "exact");
    else if (error < SMALLEST_PERCENTAGE)
        text_format(out.text, sizeof out.text, "to %d digits", error_digits(error));
    else if (error < 1)
        text_format(out.text, sizeof out.text, "within %s%%",
                    number_fit(number_round_up(100 * error), 8).text);
    return out;
}

NumberText rating_in_words(Rating rating) {
    NumberText out;
    if (rating.trust == TRUST_NONE || rating.trust == TRUST_EXACT)
        text_format(out.text, sizeof out.text, "%s%s", rating.trust == TRUST_NONE ? "trust: " : "",
                    trust_name(rating.trust));
    else
        text_format(out.text, sizeof out.text, "%s%s %s", trust_name(rating.trust),
                    rating.error < SMALLEST_PERCENTAGE ? "" : ",",
                    error_in_words(rating.error).text);
    return out;
}

/* An exact figure has no margin, even if it has no size. */
static void scale(double error, const double *size, int count, double *margin) {
    for (int i = 0; i < count; i++)
        margin[i] = error > 0 ? error * size[i] : 0;
}

void solution_margins(const Solution *solution, Point *margin) {
    const Game *game = &solution->game;
    scale(solution->errors.steady_state, solution->size.state, game->states, margin->state);
    scale(solution->errors.control, solution->size.control, game->controls, margin->control);
    scale(solution->errors.welfare, solution->size.value, game->players, margin->value);
}

bool solution_gives_warning(const Solution *solution, const char *warning) {
    for (int i = 0; i < solution->warnings; i++)
        if (strcmp(solution->warning[i], warning) == 0)
            return true;
    return false;
}
