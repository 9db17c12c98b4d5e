/* Every solution concept, declared once. Other code asks a concept what it is like. */
#pragma once

#include <stdbool.h>

/* The word in a file, then the rest of its Concept. Comparisons list them in this order. */
/* clang-format off */
#define EACH_CONCEPT(X) \
    X(FEEDBACK, "feedback", "feedback", 'F', .looks_ahead = true, .is_equilibrium = true) \
    X(COOPERATIVE, "cooperative", "cooper.", 'C', .looks_ahead = true, .has_planner = true) \
    X(OPEN_LOOP, "open-loop", "open", 'O', .looks_ahead = true, .is_equilibrium = true, \
      .commits = true) \
    X(MYOPIC, "myopic", "myopic", 'M', .pollution_only = true) \
    X(STACKELBERG, "stackelberg", "leader", 'S', .looks_ahead = true, .is_equilibrium = true, \
      .has_leader = true) \
    X(OPEN_LOOP_STACKELBERG, "open-loop-stackelberg", "o.leader", 'L', .looks_ahead = true, \
      .is_equilibrium = true, .commits = true, .has_leader = true)
/* clang-format on */

#define CONCEPT_ID(id, ...) CONCEPT_##id,
typedef enum { EACH_CONCEPT(CONCEPT_ID) CONCEPT_COUNT } ConceptId;

typedef struct {
    const char *name;
    const char *heading; /* eight columns at most */
    char glyph;
    bool looks_ahead;    /* the players weigh the future */
    bool is_equilibrium; /* no player gains by deviating alone */
    bool has_planner;    /* one decider owns every control, and adds the payoffs */
    bool commits;        /* to paths in time, where others follow rules over the state */
    bool has_leader;     /* who moves first, knowing how the others will answer */
    bool pollution_only;
} Concept;

extern const Concept CONCEPTS[CONCEPT_COUNT];
extern const char *const CONCEPT_NAMES[]; /* NULL-terminated */

/* Whether the rules come from Bellman equations. */
static inline bool concept_is_recursive(const Concept *concept) {
    return concept->looks_ahead && !concept->commits;
}
