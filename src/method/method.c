#include "method/method.h"

#define METHOD_DECLARATION(id, name) extern const Method id##_METHOD;
#define METHOD_ROW(id, name) &id##_METHOD,
/* Only `auto` takes these. */
#define EACH_UNNAMED_METHOD(X) X(BOUNDARY_VALUE, "") X(LINEAR_PLAY, "") X(PONTRYAGIN, "")

EACH_METHOD(METHOD_DECLARATION)
EACH_UNNAMED_METHOD(METHOD_DECLARATION)

static const Method *const METHODS[] = {EACH_METHOD(METHOD_ROW) EACH_UNNAMED_METHOD(METHOD_ROW)
                                            NULL};

const Method *method_at(int index) {
    return METHODS[index];
}

const Method *method_by_id(MethodId id) {
    return id == METHOD_AUTO ? NULL : METHODS[id - 1];
}

MethodId method_id(const Method *method) {
    for (int id = METHOD_AUTO + 1; id < METHOD_COUNT; id++)
        if (method_by_id(id) == method)
            return id;
    return METHOD_AUTO;
}
