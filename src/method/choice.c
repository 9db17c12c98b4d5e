#include "method/choice.h"

#include "base/text.h"
#include "method/open_loop/open_loop.h"

const char *method_objection(const Method *method, const Model *model, const Plan *plan) {
    return method->objection ? method->objection(model, plan) : NULL;
}

bool needs_general_open_loop(const Model *model, const Plan *plan) {
    return plan->concept->commits && open_loop_is_general(model, plan->concept->has_leader);
}

static bool declines(const Method *method, const Model *model, const Plan *plan) {
    return method->declines && method->declines(model, plan);
}

static bool can_solve(const Method *method, const Model *model, const Plan *plan) {
    return method->serves(plan->concept) &&
           method->general_open_loop == needs_general_open_loop(model, plan) &&
           !method_objection(method, model, plan);
}

const Method *choose_method(const Model *model, const Plan *plan, const Method *after) {
    const Method *method = NULL;
    for (int i = 0; (method = method_at(i)); i++) {
        if (!after && can_solve(method, model, plan) && !declines(method, model, plan))
            return method;
        after = method == after ? NULL : after;
    }
    return NULL;
}

const char *objection_of_grids(const Model *model, const Plan *plan) {
    const Method *method = NULL;
    for (int i = 0; (method = method_at(i)); i++)
        if (method_has_grid(method) && !declines(method, model, plan) &&
            method_objection(method, model, plan))
            return method_objection(method, model, plan);
    return "does not serve this concept; use feedback or cooperative";
}

/* Sets every fineness, whichever the method reads. */
static void set_fineness(Plan *plan, int value) {
    plan->level = plan->cells = value;
    for (int k = 0; k < MAX_DIMS; k++) {
        plan->degree[k] = value;
        plan->control_degree[k] = min_int(plan->control_degree[k], value);
    }
}

/* The finest grid up to `start` that fits, or 0. */
static int finest_that_fits(const Model *model, Plan trial, int start) {
    for (int value = start; value >= trial.method->fineness->least; value--) {
        set_fineness(&trial, value);
        if (plan_fits(model, &trial))
            return value;
    }
    return 0;
}

static void suggest_smaller(const Model *model, const Plan *plan, char *out, size_t size) {
    enum { MODEST_LEVEL = 3 };
    const Setting *level = &SETTINGS[SETTING_LEVEL], *own = plan->method->fineness;
    const int finest = own == level ? 0 : finest_that_fits(model, *plan, (int)own->most);
    out[0] = '\0';
    if (finest)
        text_format(out, size, "%s%s %d", own->key,
                    plan->method->sweeps ? " and control_degree" : "", finest);
    Plan trial = *plan;
    for (int i = 0; (trial.method = method_at(i)); i++) {
        const int fitting =
            trial.method->fineness == level
                ? finest_that_fits(model, trial, own == level ? plan->level : MODEST_LEVEL)
                : 0;
        if (fitting)
            text_append(out, size, "%smethod %s at level %d", *out ? ", or " : "",
                        trial.method->name, fitting);
    }
    const Method *first = choose_method(model, plan, NULL);
    if (plan->asked.method && first && !method_has_grid(first))
        text_append(out, size, "%smethod %s", *out ? ", or " : "", first->name);
    if (!*out)
        text_format(out, size, "a game with fewer %s", model->holds_stocks ? "regions" : "states");
}

bool plan_take_method(const Method *method, const Model *model, Plan *plan, Error *error) {
    plan->method = method;
    plan->tolerance = given_or(plan->asked.tolerance, plan_automatic_tolerance(plan));
    plan->halvings = 0;
    plan->most_work = 0;
    if (!method_has_grid(method))
        return true;
    method->first_grid(model, plan);
    if (plan_fits(model, plan))
        return true;
    char smaller[160];
    suggest_smaller(model, plan, smaller, sizeof smaller);
    return FAIL_INPUT(error, "%s nodes need %s of memory, but %s is available; %s would fit",
                      number_fit(plan->nodes, 9).text, number_bytes(plan->bytes).text,
                      number_bytes(memory_budget()).text, smaller);
}

bool plan_may_fall_back(const Plan *plan) {
    return plan->method->may_not_hold && plan->concept->looks_ahead &&
           plan->method != plan->asked.method;
}

bool plan_fall_back(const Model *model, Plan *plan, Error *error) {
    const Method *next = choose_method(model, plan, plan->method);
    return next ? plan_take_method(next, model, plan, error)
                : FAIL_INPUT(error,
                             "the exact rules do not hold within the controls' bounds, so this "
                             "game is solved on a grid, which %s",
                             objection_of_grids(model, plan));
}

bool plan_for_kinks(const Model *model, Plan *plan) {
    Error ignored;
    if (plan->asked.method || !method_has_grid(plan->method) || plan->method->follows_kinks ||
        !plan_is_automatic(model, plan))
        return false;
    for (int i = 0; method_at(i); i++)
        if (method_at(i)->follows_kinks && can_solve(method_at(i), model, plan))
            return plan_take_method(method_at(i), model, plan, &ignored);
    return false;
}
