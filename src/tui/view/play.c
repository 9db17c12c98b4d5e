/* Students take over players, and choose their controls a turn at a time. */
#include <math.h>
#include <string.h>

#include "analysis/play_match.h"
#include "base/text.h"
#include "chart/plot.h"
#include "report/csv.h"
#include "tui/keys.h"
#include "tui/view/view.h"

enum { LONG_STRIDE = 5, TURNS_IN_SIGHT = 10, FEW_CURVES = 4, NUMBER_WIDTH = 7 };

/* Tells solutions apart, though one may take the address of another. */
typedef struct {
    const Solution *solution;
    double seconds;
} Stamp;

typedef struct {
    long problem; /* that the match belongs to */
    Stamp nash, cooperation;
    int control;      /* the selected one, which a student owns */
    bool shows_moves; /* where only one chart fits */
    Match match;
} PlayState;

static const char *const RIVAL_NAMES[RIVAL_COUNT] = {"the equilibrium", "a cooperator",
                                                     "a punisher"};

/* The match, kept up with the game and its solutions. */

static void clear_turns(PlayState *play) {
    play->match.turns = 0;
    play->nash = (Stamp){0};
    for (int c = 0; c < MAX_DIMS; c++)
        play->match.offer[c] =
            (Move){play->match.rival == RIVAL_NASH ? MOVE_NASH : MOVE_COOPERATIVE};
}

static int count_students(const PlayState *play, const Game *game) {
    int count = 0;
    for (int i = 0; i < game->players; i++)
        count += play->match.student[i];
    return count;
}

static void notice(void *state, const Scene *scene, Change change) {
    PlayState *play = state;
    (void)scene;
    if (change != CHANGE_OPENED)
        return;
    memset(play->match.student, 0, sizeof play->match.student);
    play->match.rival = RIVAL_NASH;
    play->problem = play->control = play->match.luck = 0;
    clear_turns(play);
}

static void follow_game(PlayState *play, const Scene *scene) {
    const Game *game = scene->game;
    const long problem = history_now(scene->jobs->history)->problem;
    if (problem == play->problem)
        return;
    play->problem = problem;
    play->control = min_int(play->control, game->controls - 1);
    play->match.student[game->owner[play->control]] = true;
    if (count_students(play, game) == game->players)
        play->match.rival = RIVAL_NASH;
    clear_turns(play);
}

static bool is_feedback(const Game *game) {
    return game_concept(game) == &CONCEPTS[CONCEPT_FEEDBACK];
}

static bool needs_comparison(const PlayState *play, const Game *game) {
    return !is_feedback(game) || match_needs_cooperation(&play->match, game->controls);
}

static bool prepare(const void *state, const Scene *scene, Job *job) {
    job->kind = needs_comparison(state, scene->game) ? JOB_COMPARE : JOB_SOLVE;
    return true;
}

/* A stale result may be of a game with other players. */
static bool require_fresh(Picture *picture, const Scene *scene, JobKind kind) {
    return picture_require(picture, scene, kind) &&
           (jobs_fresh(scene->jobs, kind) ||
            picture_obstruct(picture,
                             jobs_working(scene->jobs) ? "Solving..." : "Press s to solve.", ""));
}

static const Solution *compared(const Scene *scene, ConceptId id) {
    const Comparison *comparison = jobs_result(scene->jobs, JOB_COMPARE)->comparison;
    return comparison && jobs_fresh(scene->jobs, JOB_COMPARE) ? comparison->solution[id] : NULL;
}

static Playbook playbook(const Scene *scene) {
    const Solution *plan = compared(scene, CONCEPT_COOPERATIVE);
    return (Playbook){is_feedback(scene->game) ? scene->solution
                                               : compared(scene, CONCEPT_FEEDBACK),
                      solution_converged(plan) && plan->trust != TRUST_NONE ? plan : NULL};
}

static bool stamp_renew(Stamp *stamp, const Solution *solution) {
    const Stamp old = *stamp;
    *stamp = (Stamp){solution, solution ? solution->seconds : 0};
    return old.solution != stamp->solution || old.seconds != stamp->seconds;
}

static bool lack_cooperation(Picture *picture, const Solution *plan) {
    picture_obstruct(picture, "Nobody can cooperate here: ",
                     !plan ? "no planner's problem fits this game, as when discounts differ"
                     : solution_converged(plan) ? "the cooperative rules cannot be trusted"
                                                : plan->attempt.message);
    text_append(picture->obstacle, sizeof picture->obstacle, " Press n to go on without.");
    return false;
}

/* Whether there is a match to play. If not, the picture says why. */
static bool get_ready(PlayState *play, const Scene *scene, Picture *picture) {
    follow_game(play, scene);
    if ((is_feedback(scene->game) && !require_fresh(picture, scene, JOB_SOLVE)) ||
        (needs_comparison(play, scene->game) && !require_fresh(picture, scene, JOB_COMPARE)))
        return false;
    const Playbook book = playbook(scene);
    if (!solution_converged(book.nash))
        return picture_obstruct(picture, "Play needs the feedback equilibrium: ",
                                book.nash ? book.nash->attempt.message : "this game has none");
    if (!book.cooperation && match_needs_cooperation(&play->match, scene->game->controls))
        return lack_cooperation(picture, compared(scene, CONCEPT_COOPERATIVE));
    Error error;
    Match *match = &play->match;
    const bool had_plan = play->cooperation.solution != NULL;
    const bool new_nash = stamp_renew(&play->nash, book.nash),
               new_plan = stamp_renew(&play->cooperation, book.cooperation);
    if (!new_nash && !new_plan)
        return true;
    /* No turn so far can have used cooperative rules that have only now come. */
    if (new_nash || had_plan
            ? match_replay(match, book, &error)
            : play_choices(book, &match_now(match)->played, &match->choices, &error))
        return true;
    play->nash = (Stamp){0};
    return picture_obstruct(picture, "This cannot be played: ", error.message);
}

static bool is_ready(PlayState *play, const Scene *scene) {
    Picture unseen = {0};
    return !scene->jobs->half_built && get_ready(play, scene, &unseen);
}

/* Keys. */

/* A key pressed too soon must not edit the game; but where no match is coming, it may. */
static bool ask_to_wait(const Scene *scene, const Controls *controls) {
    if (!jobs_working(scene->jobs))
        return false;
    message_say(controls->message, ROLE_PLAIN, "The match starts when the game is solved.");
    return true;
}

static bool play_offer(void *state, const Scene *scene, const Controls *controls, int unused) {
    PlayState *play = state;
    Error error;
    (void)unused;
    if (!is_ready(play, scene))
        message_say(controls->message, ROLE_PLAIN, "There is no turn to play yet.");
    else if (!match_play(&play->match, playbook(scene), &error))
        message_say(controls->message, ROLE_WARNING, "Not played: %s.", error.message);
    return true;
}

static bool take_back(void *state, const Scene *scene, const Controls *controls, int unused) {
    PlayState *play = state;
    Error error;
    (void)unused;
    if (!is_ready(play, scene))
        return ask_to_wait(scene, controls);
    if (!match_take_back(&play->match, playbook(scene), &error))
        message_say(controls->message, ROLE_PLAIN, "Not taken back: %s.", error.message);
    return true;
}

static bool restart(void *state, const Scene *scene, const Controls *controls, int new_luck) {
    PlayState *play = state;
    if (!is_ready(play, scene))
        return ask_to_wait(scene, controls);
    const bool chance = game_has_chance(scene->game);
    if (new_luck && !chance) {
        message_say(controls->message, ROLE_PLAIN, "This game has no chance to draw again.");
        return true;
    }
    play->match.luck += new_luck;
    clear_turns(play);
    message_say(controls->message, ROLE_PLAIN, "Restarted%s.",
                !chance    ? ""
                : new_luck ? ", with new luck"
                           : ", with the same luck; N draws anew");
    return true;
}

static bool nudge(void *state, const Scene *scene, const Controls *controls, int steps) {
    PlayState *play = state;
    if (!is_ready(play, scene))
        return ask_to_wait(scene, controls);
    match_nudge(&play->match, playbook(scene), play->control, steps);
    return true;
}

static bool accept_move(void *state, const char *text, Error *error) {
    PlayState *play = state;
    double level = 0;
    return number_parse(text, &level, error) &&
           match_hold(&play->match, play->control, level, error);
}

static bool type_move(void *state, const Scene *scene, const Controls *controls, int unused) {
    PlayState *play = state;
    (void)unused;
    if (!is_ready(play, scene))
        return ask_to_wait(scene, controls);
    dialog_prompt(controls->dialog, "your move",
                  number_fit(match_offer(&play->match, play->control), NUMBER_WIDTH).text, true,
                  accept_move, play);
    text_format(controls->dialog->hint, sizeof controls->dialog->hint,
                "Type a number and press Enter; then Space plays it. Esc cancels.");
    return true;
}

/* For all the controls of the selected student. */
static bool offer_rule(void *state, const Scene *scene, const Controls *controls, int kind) {
    PlayState *play = state;
    const Game *game = scene->game;
    if (!is_ready(play, scene)) {
        if (ask_to_wait(scene, controls))
            return true;
        if (kind != MOVE_NASH || !match_needs_cooperation(&play->match, game->controls))
            return false;
        play->match.rival = RIVAL_NASH;
        memset(play->match.offer, 0, sizeof play->match.offer);
        if (match_needs_cooperation(&play->match, game->controls))
            clear_turns(play);
    }
    for (int c = 0; c < game->controls; c++)
        if (game->owner[c] == game->owner[play->control])
            play->match.offer[c] = (Move){(MoveKind)kind};
    if (kind == MOVE_COOPERATIVE)
        jobs_request(controls->jobs, JOB_COMPARE);
    return true;
}

/* The next control that a student owns, or that none does; -1 if there is none. */
static int next_control(const PlayState *play, const Game *game, int direction, bool taken) {
    for (int i = 1; i <= game->controls; i++) {
        const int c = (play->control + game->controls + i * direction) % game->controls;
        if (play->match.student[game->owner[c]] == taken)
            return c;
    }
    return -1;
}

static bool select_move(void *state, const Scene *scene, const Controls *controls, int direction) {
    PlayState *play = state;
    if (!is_ready(play, scene))
        return ask_to_wait(scene, controls);
    const int next = next_control(play, scene->game, direction, true);
    if (next == play->control)
        message_say(controls->message, ROLE_PLAIN,
                    "Left and right change the move. To edit the game, press 1.");
    play->control = next;
    return true;
}

/* A direction moves the selected student to a free player, and 0 seats one more there. */
static bool take_seat(void *state, const Scene *scene, const Controls *controls, int direction) {
    PlayState *play = state;
    const Game *game = scene->game;
    if (!is_ready(play, scene))
        return ask_to_wait(scene, controls);
    const int vacant = next_control(play, game, direction ? direction : 1, false);
    if (vacant < 0) {
        message_say(controls->message, ROLE_PLAIN, "Every player has a student.");
        return true;
    }
    play->match.student[game->owner[play->control]] = direction == 0;
    play->match.student[game->owner[vacant]] = true;
    play->control = vacant;
    if (count_students(play, game) == game->players)
        play->match.rival = RIVAL_NASH;
    clear_turns(play);
    message_say(controls->message, ROLE_PLAIN, "A new match, %s %s.%s",
                direction ? "as" : "with a student for", game->player_name[game->owner[vacant]],
                direction ? "" : " Up and down choose whose move; d drops one.");
    return true;
}

static bool leave_seat(void *state, const Scene *scene, const Controls *controls, int unused) {
    PlayState *play = state;
    (void)unused;
    if (!is_ready(play, scene))
        return ask_to_wait(scene, controls);
    const int player = scene->game->owner[play->control];
    play->match.student[player] = false;
    const int next = next_control(play, scene->game, -1, true);
    if (next < 0) {
        play->match.student[player] = true;
        message_say(controls->message, ROLE_PLAIN, "One student must stay. [ and ] change sides.");
        return true;
    }
    play->control = next;
    clear_turns(play);
    message_say(controls->message, ROLE_PLAIN, "A new match, without a student for %s.",
                scene->game->player_name[player]);
    return true;
}

static bool next_rival(void *state, const Scene *scene, const Controls *controls, int unused) {
    static const char *const habits[RIVAL_COUNT] = {
        "keep to their equilibrium rules", "cooperate, whatever you do",
        "cooperate until you defect, then play Nash for good"};
    PlayState *play = state;
    (void)unused;
    follow_game(play, scene);
    if (count_students(play, scene->game) == scene->game->players) {
        message_say(controls->message, ROLE_PLAIN,
                    "Every player has a student: there is no other side.");
        return true;
    }
    play->match.rival = (play->match.rival + 1) % RIVAL_COUNT;
    clear_turns(play);
    jobs_request(controls->jobs, JOB_COMPARE);
    message_say(controls->message, ROLE_PLAIN, "A new match. The others %s.",
                habits[play->match.rival]);
    return true;
}

static bool other_chart(void *state, const Scene *scene, const Controls *controls, int unused) {
    PlayState *play = state;
    (void)scene, (void)controls, (void)unused;
    play->shows_moves = !play->shows_moves;
    return true;
}

/* The figure. */

/* A state has a point at each turn's end, and a control one at both of its ends. */
static void trace(Series *series, Figure *figure, const Match *match, bool benchmark,
                  Quantity quantity, int index) {
    const int count = quantity == QUANTITY_STATE ? match->turns + 1 : 2 * match->turns;
    double *x = pool_doubles(&figure->pool, 2 * (size_t)count + 1);
    if (!x)
        return;
    for (int i = 0; i < count; i++) {
        const bool state = quantity == QUANTITY_STATE;
        const Round *round = &match->round[state ? i : i / 2 + 1];
        const Position *at = benchmark ? &round->benchmark : &round->played;
        x[i] = match->round[state ? i : (i + 1) / 2].played.time;
        x[count + i] = (state ? at->state : i % 2 ? at->closing : at->opening)[index];
    }
    series_set(series, count, x, x + count);
}

static void add_chart(Figure *figure, const PlayState *play, const Solution *nash,
                      Quantity quantity) {
    const Game *game = &nash->game;
    const Match *match = &play->match;
    const int members = quantity_count(game, quantity);
    const int focus = quantity_focus(game, quantity, play->control);
    const bool shared = quantity == QUANTITY_STATE && game->has_formulas;
    const double sight = fmax(TURNS_IN_SIGHT, match->turns + 1) * play_turn_length(nash);
    Chart *chart = figure_add_chart(figure, quantity_title(game, quantity), "t");
    chart->x = (Range){0, fmin(sight, nash->model->end_time)};
    for (int k = 0; k < members; k++) {
        /* A few rivals' moves are worth seeing, but their stocks only crowd the student's own. */
        const bool wanted = shared ? k < FEW_CURVES || k == focus
                                   : match->student[game->owner[k]] ||
                                         (quantity == QUANTITY_CONTROL && members <= FEW_CURVES);
        if (!wanted)
            continue;
        trace(chart_add(chart, SERIES_LINE, series_glyph(k), k, quantity_name(game, quantity, k)),
              figure, match, false, quantity, k);
        if (shared || k == focus)
            trace(chart_add(chart, SERIES_FAINT, '.', k, "Nash"), figure, match, true, quantity, k);
    }
    /* The axis starts wide enough for the equilibrium, so that it does not jump at every turn. */
    const double *path = quantity == QUANTITY_STATE ? nash->path.state : nash->path.control;
    for (int i = 0; i < nash->path.count && nash->path.time[i] <= sight; i++) {
        const double y = path[focus * nash->path.count + i];
        chart->y = i ? (Range){fmin(chart->y.low, y), fmax(chart->y.high, y)} : (Range){y, y};
    }
}

static void build(void *state, const Scene *scene, Picture *picture) {
    PlayState *play = state;
    const Solution *nash = playbook(scene).nash;
    if (!get_ready(play, scene, picture) || !nash)
        return;
    char what[LABEL_SIZE];
    text_format(what, sizeof what, "played against %s",
                count_students(play, scene->game) == scene->game->players
                    ? "the equilibrium's score"
                    : RIVAL_NAMES[play->match.rival]);
    figure_set_title(&picture->figure, scene->game, what, nash);
    add_chart(&picture->figure, play, nash, QUANTITY_CONTROL);
    add_chart(&picture->figure, play, nash, QUANTITY_STATE);
}

/* The screen. */

static void draw_with_keys(Area line, Role role, const char *text, const char *keys) {
    const int end = min_int(line.width, 64);
    if (area_text(line, 0, 0, role, "%s", text) + 2 + (int)strlen(keys) <= end)
        area_text_right(line, end, 0, ROLE_FAINT, keys);
}

static void draw_heading(const PlayState *play, const Game *game, const Solution *nash,
                         Area *area) {
    const Match *match = &play->match;
    const Position *now = &match_now(match)->played;
    const int students = count_students(play, game);
    char text[MESSAGE_SIZE] = "You:";
    for (int i = 0, listed = 0; i < game->players; i++)
        if (match->student[i])
            text_append(text, sizeof text, "%s %s", listed++ ? "," : "", game->player_name[i]);
    draw_with_keys(area_take_top(area, 1), ROLE_STRONG, text,
                   students < game->players ? "[ ] swap  a add"
                   : students > 1           ? "d drop"
                                            : "");
    const bool angry = match->rival == RIVAL_PUNISHER && match_now(match)->defection;
    text_format(text, sizeof text, "Against: %s%s", RIVAL_NAMES[match->rival],
                angry ? ", provoked" : "");
    if (students < game->players)
        draw_with_keys(area_take_top(area, 1), angry ? ROLE_WARNING : ROLE_STRONG, text,
                       "m change");
    const double length = play_turn_length(nash), end = nash->model->end_time;
    text_format(text, sizeof text, "Turn %d", match->turns + 1);
    if (isfinite(end))
        text_append(text, sizeof text, " of %.0f", ceil(end / length - 1e-6));
    text_append(text, sizeof text, ", t = %s", number_fit(now->time, 6).text);
    text_append(text, sizeof text, " to %s", number_fit(fmin(now->time + length, end), 6).text);
    if (now->over)
        text_format(text, sizeof text, "Game over: r plays again");
    if (nash->model->regimes > 1)
        text_append(text, sizeof text, ", %s", nash->model->regime_name[now->regime]);
    draw_with_keys(area_take_top(area, 1), ROLE_PLAIN, text, "g graph");
}

static void draw_offer(const PlayState *play, const Game *game, int c, Area line) {
    const Match *match = &play->match;
    const bool selected = c == play->control;
    const int x = clamp_int(line.width - 31, 4, 14);
    char name[NAME_SIZE];
    shorten_name(game_control_name(game, c), x - 1, name, sizeof name);
    area_text(line, 0, 0, selected ? ROLE_STRONG : ROLE_PLAIN, "%s", name);
    area_text(line, x, 0, selected ? ROLE_SELECTED : ROLE_PLAIN, selected ? "< %7s >" : "  %7s",
              number_fit(match_offer(match, c), NUMBER_WIDTH).text);
    for (int kind = 0; kind < MOVE_HELD; kind++) {
        const double level = match->choices.rule[kind][c];
        const bool followed = (int)match->offer[c].kind == kind;
        area_text(line, x + 13 + 9 * kind, 0, followed ? ROLE_GOOD : ROLE_PLAIN, "%7s%s",
                  isnan(level) ? "press c" : number_fit(level, NUMBER_WIDTH).text,
                  followed ? "*" : "");
    }
}

static void draw_offers(const PlayState *play, const Game *game, Area *area) {
    int own[MAX_DIMS], count = 0, place = 0;
    for (int c = 0; c < game->controls; c++) {
        place = c == play->control ? count : place;
        if (play->match.student[game->owner[c]])
            own[count++] = c;
    }
    const int rows = min_int(count, max_int(1, area->height / 5));
    const int first = clamp_int(place - rows / 2, 0, count - rows);
    const Area heading = area_take_top(area, 1);
    if (rows < count)
        area_text(heading, 0, 0, ROLE_FAINT, "%d of %d", place + 1, count);
    area_text(heading, clamp_int(heading.width - 31, 4, 14), 0, ROLE_STRONG,
              " your move    n Nash  c coop.");
    for (int i = first; i < first + rows; i++)
        draw_offer(play, game, own[i], area_take_top(area, 1));
}

static void add_score(TableRow *row, const Match *match, Playbook book, int player, bool in_all) {
    const Round *now = match_now(match);
    const double played = (in_all ? now->played.total : now->played.earned)[player];
    const double benchmark = (in_all ? now->benchmark.total : now->benchmark.earned)[player];
    /* What is earned so far bears only its share of the error. */
    const double error = book.nash->error * fmax(fabs(played), fabs(benchmark));
    const double whole = match_margin(book, player), lead = match_lead_margin(match, book, player);
    const double margin = in_all ? whole : fmin(whole, error + lead);
    row_add_number(row, played, margin);
    row_add_number(row, benchmark, margin);
    row_add_change(row, played - benchmark, lead);
}

static void tabulate_scores(const PlayState *play, Playbook book, Table *table) {
    const Game *game = &book.nash->game;
    const Round *now = match_now(&play->match);
    const int you = game->owner[play->control];
    const double margin = match_margin(book, you);
    TableRow *row = table_add_row(table, "Score");
    row_add(row, "played");
    row_add(row, "Nash");
    row_add(row, "lead");
    if (!now->played.over)
        add_score(table_add_row(table, "you so far"), &play->match, book, you, false);
    add_score(table_add_row(table, "you in all"), &play->match, book, you, true);
    if (model_has_chance(book.nash->model)) {
        row = table_add_row(table, "luck aside");
        row_add(row, "");
        row_add(row, "");
        row_add_change(row, now->played.merit[you], margin);
    }
    for (int students = 1; students >= 0; students--)
        for (int i = 0; i < game->players; i++)
            if (i != you && play->match.student[i] == students)
                add_score(table_add_row(table, "%s", game->player_name[i]), &play->match, book, i,
                          true);
}

/* What the last turn came to. */
static Role comment(const PlayState *play, const Game *game, Playbook book, char *out,
                    size_t size) {
    const Match *match = &play->match;
    const Round *now = match_now(match);
    const int you = game->owner[play->control], turns = match->turns;
    if (!turns) {
        text_format(out, size, "%s \"In all\" adds the future, at Nash.",
                    is_feedback(game) ? "Can you beat Nash? Space plays your move."
                                      : "Play uses feedback Nash, whatever the concept.");
        return ROLE_PLAIN;
    }
    const double margin = match_margin(book, you), lead = match_lead(match, book, turns, you);
    const double change = lead - match_lead(match, book, turns - 1, you);
    const bool alone = match->rival == RIVAL_NASH && count_students(play, game) == 1;
    const char *warning =
        now->played.strained ? "Exact rules ignore the bound met here, so scores are rough."
        : alone && lead > 2 * margin
            ? "No move beats a true equilibrium, so this lead is error: v verifies."
        : now->played.walled ? "A state met the end of its range, and Nash took over there."
        : match->rival == RIVAL_PUNISHER && now->defection == turns
            ? "You defected: from now on the others play Nash."
            : NULL;
    if (warning) {
        text_format(out, size, "%s", warning);
        return ROLE_WARNING;
    }
    if (fabs(change) <= match_lead_margin(match, book, you)) {
        const bool departed = now->departure > match->round[turns - 1].departure + 1e-6;
        text_format(out, size, "Turn %d was as good as Nash%s.", turns,
                    departed ? ", within the answer's error" : "");
        return ROLE_PLAIN;
    }
    const bool tempted = change < 0 && !game_has_chance(game) &&
                         now->played.earned[you] > now->benchmark.earned[you] + margin;
    text_format(out, size, "Turn %d %s you %s in all.%s", turns, change > 0 ? "won" : "cost",
                number_known(fabs(change), match_lead_margin(match, book, you)).text,
                tempted ? " You lead so far, but the future pays for it." : "");
    return change > 0 ? ROLE_GOOD : ROLE_PLAIN;
}

static void draw(const void *state, const Scene *scene, const Figure *figure, Area area) {
    const PlayState *play = state;
    const Playbook book = playbook(scene);
    if (!book.nash || book.nash != play->nash.solution)
        return;
    const int height = area.height;
    draw_heading(play, scene->game, book.nash, &area);
    if (!match_now(&play->match)->played.over)
        draw_offers(play, scene->game, &area);
    char text[MESSAGE_SIZE];
    const Role role = comment(play, scene->game, book, text, sizeof text);
    area_wrap(
        area_take_bottom(&area, max_int(area.width < 76 ? 2 : 1, wrapped_lines(area.width, text))),
        role, text);
    Table table;
    table.rows = 0;
    tabulate_scores(play, book, &table);
    /* The other students' rows are part of the contest; the rest come in as room allows. */
    const int students = count_students(play, scene->game);
    const int wanted = table.rows - scene->game->players + min_int(students, FEW_CURVES);
    table.rows = min_int(table.rows, max_int(wanted, height / 4));
    table_draw(&table, area_take_bottom(&area, table.rows));
    if (area.height < 16 && area.width < 76)
        chart_draw(&figure->panel[!play->shows_moves], area);
    else
        figure_draw(figure, area);
}

/* The data: a row for each turn, with the moves that opened it and all else as it ended. */

static void put_names(FILE *out, const char *prefix, const Game *game, Quantity quantity) {
    for (int i = 0; i < quantity_count(game, quantity); i++) {
        char name[2 * NAME_SIZE];
        text_format(name, sizeof name, "%s %s", prefix, quantity_name(game, quantity, i));
        fputc(',', out);
        csv_text(out, name);
    }
}

static void put_numbers(FILE *out, const double *values, int count) {
    for (int i = 0; i < count; i++) {
        fputc(',', out);
        csv_number(out, values ? values[i] : NAN);
    }
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    const Match *match = &((const PlayState *)state)->match;
    const Game *game = scene->game;
    fputs("path,turn,time,regime", out);
    put_names(out, "move", game, QUANTITY_CONTROL);
    put_names(out, "state", game, QUANTITY_STATE);
    put_names(out, "earned", game, QUANTITY_WELFARE);
    put_names(out, "total", game, QUANTITY_WELFARE);
    for (int benchmark = 0; benchmark < 2; benchmark++) {
        for (int turn = 0; turn <= match->turns; turn++) {
            const Position *at =
                benchmark ? &match->round[turn].benchmark : &match->round[turn].played;
            fprintf(out, "\n%s,%d", benchmark ? "equilibrium" : "played", turn);
            put_numbers(out, &at->time, 1);
            fputc(',', out);
            if (game->formulas.regimes)
                csv_text(out, game->formulas.regime_name[at->regime]);
            put_numbers(out, turn ? at->opening : NULL, game->controls);
            put_numbers(out, at->state, game->states);
            put_numbers(out, at->earned, game->players);
            put_numbers(out, at->total, game->players);
        }
    }
    fputc('\n', out);
}

/* clang-format off */
static const ViewKey KEYS[] = {
    {' ', play_offer}, {PRESS_ENTER, type_move},
    {PRESS_RIGHT, nudge, 1}, {'.', nudge, 1}, {'+', nudge, 1}, {'=', nudge, 1},
    {PRESS_LEFT, nudge, -1}, {',', nudge, -1}, {'-', nudge, -1}, {'_', nudge, -1},
    {'>', nudge, LONG_STRIDE}, {'<', nudge, -LONG_STRIDE},
    {PRESS_DOWN, select_move, 1}, {'j', select_move, 1}, {PRESS_TAB, select_move, 1},
    {PRESS_UP, select_move, -1}, {'k', select_move, -1}, {PRESS_BACK_TAB, select_move, -1},
    {'n', offer_rule, MOVE_NASH}, {'c', offer_rule, MOVE_COOPERATIVE},
    {'u', take_back}, {PRESS_BACKSPACE, take_back}, {'r', restart, false}, {'N', restart, true},
    {']', take_seat, 1}, {'[', take_seat, -1}, {'a', take_seat, 0}, {'d', leave_seat},
    {'m', next_rival}, {'g', other_chart},
    {0},
};
/* clang-format on */

const View PLAY_VIEW = {
    .name = "Play",
    .hints = "Space play  arrows set  Enter type  u undo  r restart",
    .state_size = sizeof(PlayState),
    .keys = KEYS,
    .notice = notice,
    .job = JOB_SOLVE,
    .eager = true,
    .prepare = prepare,
    .build = build,
    .draw = draw,
    .write_csv = write_csv,
};
