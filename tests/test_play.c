/* Playing a game turn by turn: the scores against closed forms, and the view as a student uses it.
 */
#include "analysis/play_match.h"
#include "support/driver.h"
#include "support/process.h"

/* The first player has the student. Valid until the next call. */
static Match *begin(Playbook book, Rival rival) {
    static Match match;
    Error error;
    memset(&match, 0, sizeof match);
    match.student[0] = true;
    match.rival = rival;
    require(match_replay(&match, book, &error));
    return &match;
}

static const Position *play(Match *match, Playbook book, MoveKind kind, double level) {
    Error error = {0};
    match->offer[0] = (Move){kind, level};
    if (!match_play(match, book, &error))
        fail_msg("%s", error.message);
    return &match_now(match)->played;
}

/* Continuous and discrete, exact and on a grid, endless and not, with walls and several controls.
 */
static const char *const GAMES[][2] = {
    {"paper-2", "method=auto step=0"},
    {"paper-2", "step=0.1 method=auto"},
    {"deadline", ""},
    {"fish-war", ""},
    {"cake", ""},
    {"fish-war", "end_time=4"},
    {"stops-emitting", "method=grid cells=16"},
    {"coalition", ""},
};

TEST(following_the_equilibrium_scores_its_value) {
    for (int g = 0; g < COUNT_OF(GAMES); g++) {
        const Playbook book = {solve(GAMES[g][0], GAMES[g][1])};
        Match *match = begin(book, RIVAL_NASH);
        while (match->turns < 12 && !match_now(match)->played.over) {
            const Position *now = play(match, book, MOVE_NASH, 0);
            for (int i = 0; i < book.nash->game.players; i++)
                assert_close(now->total[i], book.nash->welfare[i], match_margin(book, i));
        }
        assert_int_equal(match_now(match)->played.over, game_has_end(&book.nash->game));
        if (game_has_end(&book.nash->game))
            assert_close(match_now(match)->played.earned[0], book.nash->welfare[0],
                         match_margin(book, 0));
    }
}

enum { SEARCHED_TURNS = 3 };

/* `level` is [turn * controls + c]. A refused sequence scores nothing. */
static double score_of(Playbook book, const Position *start, const double *level) {
    const Model *model = book.nash->model;
    Position at = *start, next;
    Error error;
    for (int turn = 0; turn < SEARCHED_TURNS; turn++, at = next) {
        Move move[MAX_DIMS] = {{0}};
        for (int c = 0; c < model->controls; c++)
            if (model->owner[c] == 0)
                move[c] = (Move){MOVE_HELD, level[turn * model->controls + c]};
        if (!play_turn(book, move, 0, &at, &next, &error))
            return -INFINITY;
    }
    return at.total[0];
}

/* A compass search from poor moves. It must climb nearly to the value, and never past it. */
TEST(no_sequence_of_moves_beats_the_equilibrium) {
    for (int g = 0; g < COUNT_OF(GAMES); g++) {
        const Playbook book = {solve(GAMES[g][0], GAMES[g][1])};
        const Model *model = book.nash->model;
        const Match *match = begin(book, RIVAL_NASH);
        const Position *start = &match->round[0].played;
        const double *nash = match->choices.rule[MOVE_NASH], value = book.nash->welfare[0];
        double level[SEARCHED_TURNS * MAX_DIMS] = {0}, size[MAX_DIMS] = {0};
        for (int e = 0; e < SEARCHED_TURNS * model->controls; e++) {
            const int c = e % model->controls;
            size[c] = nash[c] > 0 ? nash[c] : model->control_scale[c];
            level[e] = 0.4 * size[c];
        }
        const double first = score_of(book, start, level);
        double best = first;
        for (int pass = 0; pass < 12; pass++) {
            for (int e = 0; e < 2 * SEARCHED_TURNS * model->controls; e++) {
                const int c = e / 2 % model->controls;
                const double step = ldexp(e % 2 ? -size[c] : size[c], -2 - pass / 2);
                while (model->owner[c] == 0) {
                    level[e / 2] += step;
                    const double score = score_of(book, start, level);
                    if (score <= best) {
                        level[e / 2] -= step;
                        break;
                    }
                    best = score;
                }
            }
        }
        assert_true(isfinite(first) && best <= value + match_margin(book, 0));
        assert_true(value - best < 0.02 * (value - first));
    }
}

/* The other eats rho x, and V = (log(rho x) - 2) / rho. */
TEST(a_held_move_scores_its_closed_form) {
    const Playbook book = {solve("cake", "")};
    const double rho = 0.05, bite = 0.2, length = play_turn_length(book.nash);
    const double delta = exp(-rho * length), left = (8 + bite / rho) * delta - bite / rho;
    const Position *now = play(begin(book, RIVAL_NASH), book, MOVE_HELD, bite);
    assert_close(now->state[0], left, 1e-5);
    assert_close(now->earned[0], log(bite) * (1 - delta) / rho, 1e-8);
    assert_close(now->total[0] - now->earned[0], delta * (log(rho * left) - 2) / rho, 1e-4);
}

/* With b = alpha delta, a fleet takes (1 - b) / (2 - b) of the stock, or by agreement (1 - b) / 2,
 * and the value is log(x) / (1 - b) and a constant. */
TEST(a_punisher_cooperates_until_the_first_defection) {
    const Playbook book = {solve("fish-war", ""), solve("fish-war", "concept=cooperative")};
    const double b = 0.6 * 0.9, selfish = (1 - b) / (2 - b), agreed = (1 - b) / 2;
    for (Rival rival = RIVAL_COOPERATOR; rival <= RIVAL_PUNISHER; rival++) {
        Match *match = begin(book, rival);
        double x = match_now(match)->played.state[0];
        x = play(match, book, MOVE_HELD, 1.01 * agreed * x)->state[0];
        assert_int_equal(match_now(match)->defection, 0);
        const Position *now = play(match, book, MOVE_NASH, 0);
        assert_close(now->opening[1], agreed * x, 1e-5);
        assert_int_equal(match_now(match)->defection, 2);
        assert_close(match_lead(match, book, 2, 0) - match_lead(match, book, 1, 0),
                     0.9 * b / (1 - b) * log((1 - selfish - agreed) / (1 - 2 * selfish)), 1e-5);
        x = now->state[0];
        assert_close(play(match, book, MOVE_COOPERATIVE, 0)->opening[1],
                     (rival == RIVAL_PUNISHER ? selfish : agreed) * x, 1e-5);
        Error error;
        require(match_take_back(match, book, &error) && match_take_back(match, book, &error));
        assert_int_equal(match_now(match)->defection, 0);
    }
}

TEST(a_rough_answer_still_tells_what_a_move_costs) {
    const Playbook rough = {solve("paper-2", "method=grid step=0 cells=24")},
                   exact = {solve("paper-2", "method=auto step=0")};
    Match *match = begin(exact, RIVAL_NASH);
    require(play_turn_length(rough.nash) == play_turn_length(exact.nash));
    play(match, exact, MOVE_HELD, 0.7);
    const double cost = match_lead(match, exact, 1, 0);
    match = begin(rough, RIVAL_NASH);
    play(match, rough, MOVE_HELD, 0.7);
    assert_close(match_lead(match, rough, 1, 0), cost, match_lead_margin(match, rough, 0));
    assert_true(match_lead_margin(match, rough, 0) < -cost / 2);
}

TEST(luck_is_shared_and_can_be_set_aside) {
    const char *const games[] = {"noisy", "tipping"};
    for (int g = 0; g < COUNT_OF(games); g++) {
        const Playbook book = {solve(games[g], "")};
        Match *match = begin(book, RIVAL_NASH);
        assert_close(match_now(match)->played.total[0], book.nash->welfare[0],
                     match_margin(book, 0));
        const Position *now = play(match, book, MOVE_NASH, 0);
        assert_close(now->total[0], match_now(match)->benchmark.total[0], 0);
        play(match, book, MOVE_HELD, 0.5 * match->choices.rule[MOVE_NASH][0]);
        assert_true(match_lead(match, book, 2, 0) < -match_margin(book, 0));
    }
}

TEST(scores_under_chance_average_to_the_value_and_the_merit) {
    const Playbook book = {solve("noisy", "")};
    const Position *start = &begin(book, RIVAL_NASH)->round[0].played;
    const Move move[MAX_DIMS] = {{MOVE_HELD, 0}};
    const int draws = 400;
    double mean = 0, square = 0, merit = 0;
    for (int luck = 0; luck < draws; luck++) {
        Position next;
        Error error;
        require(play_turn(book, move, luck, start, &next, &error));
        const double surprise = next.total[0] - next.merit[0] - book.nash->welfare[0];
        mean += surprise / draws;
        square += surprise * surprise / draws;
        merit += next.merit[0] / draws;
    }
    assert_close(mean, 0, 3 * sqrt(square / draws));
    assert_true(square > 0 && merit < -10 * sqrt(square / draws));
}

TEST(impossible_moves_are_refused_and_change_nothing) {
    const Playbook book = {solve("cake", "")};
    Match *match = begin(book, RIVAL_NASH);
    Error error;
    assert_false(match_hold(match, 0, -1, &error));
    assert_contains(error.message, "at least 0");
    require(match_hold(match, 0, 0, &error));
    assert_false(match_play(match, book, &error));
    assert_contains(error.message, "undefined");
    assert_int_equal(match->turns, 0);
    Position start;
    assert_false(play_start((Playbook){solve("paper-2", "concept=open-loop")}, &start, &error));
    assert_contains(error.message, "feedback");
}

TEST(a_student_plays_takes_back_and_exports) {
    enter_scratch_folder();
    driver_open("fish-war");
    assert_contains(driver_press("0"), "You: Fleet 1");
    assert_contains(driver_screen(80, 24), "r restart");
    assert_contains(driver_press(" "), "Turn 1 was as good as Nash");
    assert_contains(driver_press("\n7\n"), "at most");
    assert_contains(driver_press(ESCAPE RIGHT RIGHT RIGHT " "), "Turn 2 cost you");
    assert_contains(driver_press("u"), "Turn 2, t = 1 to 2");
    assert_contains(driver_press("mm "), "Turn 1 won you");
    assert_contains(driver_press("n "), "You defected");
    assert_contains(driver_press("eplay.csv\n"), "Exported");
    assert_contains(read_text("play.csv"), "total Fleet 2\nplayed,0,0,");
    assert_contains(read_text("play.csv"), "\nequilibrium,2,2,");
    assert_contains(driver_press("eplay.svg\n"), "Exported");
    assert_contains(driver_press("r"), "Turn 1, t = 0 to 1");
    assert_contains(driver_press("a"), "You: Fleet 1, Fleet 2");
    assert_contains(driver_press("c" UP "c "), "Turn 1 won you");
    for (int width = 30; width < 130; width += 9)
        driver_screen(width, width / 3 - 2);
    driver_close();
}

TEST(a_game_without_a_planner_says_so) {
    enter_scratch_folder();
    write_text("apart.yaml",
               "{players: [A, B], borders: [[A, B, 1]], parameters: {discount: [0.1, 0.5]}}");
    driver_open("apart.yaml");
    assert_contains(driver_press("0m"), "Nobody can cooperate");
    assert_contains(driver_press("n "), "as good as Nash");
    driver_close();
}

RUN_TESTS(CASE(following_the_equilibrium_scores_its_value),
          CASE(no_sequence_of_moves_beats_the_equilibrium),
          CASE(a_held_move_scores_its_closed_form),
          CASE(a_punisher_cooperates_until_the_first_defection),
          CASE(a_rough_answer_still_tells_what_a_move_costs),
          CASE(luck_is_shared_and_can_be_set_aside),
          CASE(scores_under_chance_average_to_the_value_and_the_merit),
          CASE(impossible_moves_are_refused_and_change_nothing),
          CASE(a_student_plays_takes_back_and_exports), CASE(a_game_without_a_planner_says_so))
