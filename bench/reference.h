/* The unit of every speed target: fixed work that shares no code with the solver. */
#pragma once

/* The seconds that one unit, u, takes now, on each of one or two threads at once. It is 1 ms on the
 * machine of docs/performance.md. Call it while nothing else of the benchmark runs. */
double unit_seconds(int threads);
