/* Leaders, unequal patience and coalitions on grids. */
#include "bellman/leader.h"
#include "support/cases.h"

TEST(the_course_is_met_on_a_grid) {
    solution_release(meet_course_case("A5", "method=newton", 1e-8));
    solution_release(meet_course_case("F1", "method=newton", 1e-8));
    solution_release(meet_course_case("F2", "", 1e-8));
}

RUN_TESTS(CASE(the_course_is_met_on_a_grid))
