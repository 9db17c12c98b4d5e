/* When a helper thread should stand aside. On a busy machine it loses its core in mid-task, and the
 * whole loop waits. It may cost a fraction of what it gives; beyond that it rests. */
#pragma once

typedef struct {
    double credit; /* seconds of delay that the helper may still cause */
} Patience;

/* Since the last call the helper has had a core for `ran` seconds, and has held up its caller for
 * `harm` seconds by lacking one. Returns the seconds that it should now rest. */
double patience_rest(Patience *patience, double ran, double harm);
