/* The help: an overview, and a page for each command. */
#include "cli/session.h"

enum { MAX_EXAMPLES = 6 };

static const struct {
    const char *about;
    struct {
        const char *purpose, *line;
    } example[MAX_EXAMPLES];
} PAGES[COMMAND_COUNT] = {
    [COMMAND_SOLVE] =
        {"Finds the game's rules, and prints how far to trust them, the steady "
         "state, each player's welfare and the time paths.",
         {{"Solve a preset", "solve commons"},
          {"Change a number, and ask for the controls at one state",
           "solve sticky-prices --set model.constants.s=1 --at 5"},
          {"Keep the paths for a spreadsheet", "solve commons -o paths.csv"},
          {"Tabulate the rules and values", "solve fish-war --table rules -o rules.csv"},
          {"Draw the rule for a journal's column",
           "solve fish-war --panel rule --size 340x240 --no-title -o rule.svg"},
          {"Demand six digits, in a script", "solve commons --digits 6 --format json"}}},
    [COMMAND_VERIFY] =
        {"Solves, then lets each player in turn seek a better path against the others' rules. It "
         "exits with 1 if one gains, if simulation does not bear out the welfare, or if the answer "
         "cannot be trusted.",
         {{"Check an equilibrium", "verify commons"},
          {"Keep the gains", "verify sticky-prices --table summary -o gains.csv"}}},
    [COMMAND_COMPARE] = {"Solves under each concept that suits the game, and gives each player's "
                         "welfare and what is lost by not cooperating.",
                         {{"See what free riding costs", "compare commons"},
                          {"Make a slide", "compare sticky-prices -o concepts.svg"},
                          {"Keep every concept's paths",
                           "compare commons --table paths -o paths.csv"},
                          {"Draw the Pareto frontier of two players",
                           "compare unequal --panel frontier --no-title -o frontier.svg"}}},
    [COMMAND_SWEEP] =
        {"Solves for a range or a list of values of one number, or of two. One that fails is "
         "marked, and the rest go on. 'chebnash keys' lists what can vary.",
         {{"Open the borders, in nine steps", "sweep commons --vary borders=0:4:9"},
          {"Vary a constant, and keep a table",
           "sweep sticky-prices --vary model.constants.s=0.5:2:4 -o speed.csv"},
          {"Map two numbers at once",
           "sweep commons --vary decay=0.3:1:9 --vary damage=0.5:2:9 -o map.svg"},
          {"Take a list of values", "sweep commons --vary damage=0.5,1,4"}}},
    [COMMAND_COALITIONS] =
        {"Solves once for each coalition of 2 to 12 players, whose members act as one. Says who "
         "would leave or join, and how the Shapley value shares the gains.",
         {{"Find the stable treaties", "coalitions small-treaty"},
          {"Keep a row for each coalition", "coalitions small-treaty -o treaties.csv"},
          {"Draw the temptation to leave",
           "coalitions small-treaty --panel leaving -o leaving.svg"}}},
    [COMMAND_EQUATIONS] =
        {"Writes the dynamics and payoffs with the game's numbers, Bellman's equation or "
         "Pontryagin's conditions, and the solved rule. For a rule that is not affine it gives the "
         "tangent at rest.",
         {{"Read a game", "equations commons"},
          {"See the conditions in open loop", "equations sticky-prices --set concept=open-loop"},
          {"Make a handout, for pdflatex", "equations sticky-prices -o handout.tex"}}},
    [COMMAND_EXPERIMENT] =
        {"Times the paper's methods. 'error' sets the error of the rules against time, 'nodes' "
         "time against the number of nodes, and 'blocks' time against the number of blocks.",
         {{"Time the methods as the grid grows", "experiment nodes"},
          {"Keep the chart", "experiment blocks -o blocks.svg"}}},
    [COMMAND_PRESETS] = {"A preset is a built-in game. Its name serves wherever a file's does, and "
                         "its text is a good start for a game of your own.",
                         {{"List them", "presets"},
                          {"Start a file from one", "presets sticky-prices -o mine.yaml"}}},
    [COMMAND_KEYS] = {"A key's section may be left out, so that decay stands for parameters.decay. "
                      "'man 5 chebnash' explains each key.",
                      {{"Find those of the solver", "keys | grep solver"}}},
    [COMMAND_HELP] = {"Without a command, lists them all. 'chebnash COMMAND --help' gives the same "
                      "page as 'chebnash help COMMAND'.",
                      {{"Learn to sweep", "help sweep"}}},
};

static void write_overview(FILE *out) {
    fputs("chebnash solves differential games. GAME is a file, a preset's name, or - for\nstandard "
          "input.\n\n",
          out);
    for (int c = 0; c < COMMAND_COUNT; c++)
        command_write_usage(out, (Command)c);
    fputc('\n', out);
    options_write_list(out, COMMAND_COUNT);
    fputs("\nExit status: 0 solved, 1 no trustworthy solution, 2 bad input, 3 system error,\n"
          "130 interrupted. See also 'man chebnash' and 'man 5 chebnash'.\n",
          out);
}

static void write_page(Page *page, Command command) {
    fputs("Usage:\n", page->out);
    command_write_usage(page->out, command);
    fputc('\n', page->out);
    page_paragraph(page, PAGES[command].about);
    fputs("\nExamples:\n", page->out);
    for (int e = 0; e < MAX_EXAMPLES && PAGES[command].example[e].line; e++)
        fprintf(page->out, "  %s:\n    chebnash %s\n", PAGES[command].example[e].purpose,
                PAGES[command].example[e].line);
    fputs("\nOptions:\n", page->out);
    options_write_list(page->out, command);
}

int command_help(Session *session) {
    const Options *options = session->options;
    const char *near = NULL, *name = options->subject;
    const Command topic = options->help ? options->command : command_find(name ? name : "", &near);
    if (options->version && !options->help) {
        fputs("chebnash " CHEBNASH_VERSION "\n", session->page.out);
    } else if (topic != COMMAND_SCREEN) {
        write_page(&session->page, topic);
    } else if (!name) {
        write_overview(session->page.out);
    } else {
        if (near)
            error_set(&session->error, ERROR_INPUT, "unknown command '%.40s'; did you mean '%s'?",
                      name, near);
        else
            error_set(&session->error, ERROR_INPUT,
                      "unknown command '%.40s'; 'chebnash help' lists them", name);
        return EXIT_BAD_INPUT;
    }
    return EXIT_SOLVED;
}
