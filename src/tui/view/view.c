#include "tui/view/view.h"

#include "base/text.h"

TimeUse view_time(const View *view, const Game *game) {
    return view->time != TIME_WITH_END ? view->time
           : game_has_end(game)        ? TIME_OPTIONAL
                                       : TIME_UNUSED;
}

const char *view_hints(const View *view, const Game *game) {
    const char *hints = view->hints_for ? view->hints_for(game) : NULL;
    return hints ? hints : view->hints;
}

const ViewKey *view_key(const View *view, int key) {
    for (const ViewKey *own = view->keys; own && own->key; own++)
        if (own->key == key)
            return own;
    return NULL;
}

bool picture_obstruct(Picture *picture, const char *cause, const char *detail) {
    text_format(picture->obstacle, sizeof picture->obstacle, "%s%s%s", cause, detail,
                *detail ? "." : "");
    return false;
}

bool picture_require(Picture *picture, const Scene *scene, JobKind kind) {
    const JobResult *result = jobs_result(scene->jobs, kind);
    const Solution *solution = result->solution;
    const bool present =
        solution || result->comparison || result->sweep || result->departure || result->coalitions;
    if (scene->jobs->plan_error.kind)
        return picture_obstruct(picture,
                                "This cannot be solved: ", scene->jobs->plan_error.message);
    if (!present && jobs_fresh(scene->jobs, kind))
        return picture_obstruct(picture, "This cannot be solved: ", result->error.message);
    if (solution && !solution_converged(solution) && jobs_fresh(scene->jobs, kind))
        return picture_obstruct(picture, "The solve failed: ", solution->attempt.message);
    if (!present || (solution && !solution_converged(solution)))
        return picture_obstruct(picture,
                                jobs_working(scene->jobs) ? "Solving..." : "Press s to solve.", "");
    return true;
}
