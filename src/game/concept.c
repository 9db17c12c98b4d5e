#include "game/concept.h"

#include <stddef.h>

#define CONCEPT_ROW(id, ...) {__VA_ARGS__},
#define CONCEPT_NAME(id, name, ...) name,

const Concept CONCEPTS[CONCEPT_COUNT] = {EACH_CONCEPT(CONCEPT_ROW)};
const char *const CONCEPT_NAMES[] = {EACH_CONCEPT(CONCEPT_NAME) NULL};
