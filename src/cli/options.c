#include "cli/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "cli/panels.h"
#include "solve/verdict.h"

static const struct {
    const char *name, *argument, *help;
} COMMANDS[COMMAND_COUNT] = {
    {"", "[GAME]", "open the full-screen program"},
    {"solve", "GAME", "solve, and print a summary and charts"},
    {"verify", "GAME", "solve, then measure each player's gain from deviating"},
    {"compare", "GAME", "set the solution concepts side by side"},
    {"sweep", "GAME", "solve once for each value of --vary"},
    {"coalitions", "GAME", "find the stable coalitions and the Shapley value"},
    {"equations", "GAME", "write out the game, its conditions and its rule"},
    {"experiment", "NAME", "repeat the paper's error, nodes or blocks experiment"},
    {"presets", "[NAME]", "list the presets, or print one as a file"},
    {"keys", "", "list the keys that --set and --vary take"},
    {"help", "[COMMAND]", "explain a command, with examples"},
};

typedef enum {
    OPTION_SET,
    OPTION_AT,
    OPTION_TIME,
    OPTION_REGIME,
    OPTION_VARY,
    OPTION_DIGITS,
    OPTION_FORMAT,
    OPTION_TABLE,
    OPTION_PANEL,
    OPTION_SIZE,
    OPTION_NO_TITLE,
    OPTION_OUTPUT,
    OPTION_THREADS,
    OPTION_STYLE,
    OPTION_FULL,
    OPTION_MOUSE,
    OPTION_NO_COLOR,
    OPTION_QUIET,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
} Option;

enum {
    SCREEN = 1 << COMMAND_SCREEN,
    SOLVING = 1 << COMMAND_SOLVE | 1 << COMMAND_VERIFY | 1 << COMMAND_COMPARE | 1 << COMMAND_SWEEP,
    ON_A_GAME = SOLVING | 1 << COMMAND_COALITIONS | 1 << COMMAND_EQUATIONS,
    CHARTING = SOLVING | 1 << COMMAND_COALITIONS | 1 << COMMAND_EXPERIMENT,
    ANYWHERE = (1 << COMMAND_COUNT) - 1,
};

static const struct {
    const char *name, *argument, *help;
    int commands;
} OPTIONS[OPTION_COUNT] = {
    {"--set", "KEY=VALUE", "change a setting, as in solver.degree=7 (repeatable)",
     ON_A_GAME | SCREEN},
    {"--at", "P1,P2,...", "report controls and values at a state (repeatable)", SOLVING},
    {"--time", "T", "when --at is meant, if the game ends; by default 0", SOLVING},
    {"--regime", "NAME", "in which regime --at is meant; by default the first", SOLVING},
    {"--vary", "KEY=FROM:TO:COUNT", "what a sweep varies; give it twice for two numbers",
     1 << COMMAND_SWEEP},
    {"--digits", "N", "refine to N digits, and exit with 1 if short of them", ON_A_GAME},
    {"--format", "FORMAT", "text, json, csv or svg; by default, as --output ends",
     ON_A_GAME | 1 << COMMAND_EXPERIMENT},
    {"--table", "TABLE", "which one CSV holds: paths, summary, rules, frontier", CHARTING},
    {"--panel", "NAME", "draw one chart as SVG, such as state, rule or welfare", CHARTING},
    {"--size", "WxH", "of the SVG, in pixels; by default 1280x720", CHARTING},
    {"--no-title", NULL, "leave the title off the SVG", CHARTING},
    {"--output", "FILE", "or -o: write there, not to standard output", ANYWHERE & ~SCREEN},
    {"--threads", "N", "solve on N threads", ANYWHERE},
    {"--style", "STYLE", "draw charts in ascii, unicode or braille", ANYWHERE},
    {"--full", NULL, "run an experiment's whole range", 1 << COMMAND_EXPERIMENT},
    {"--mouse", NULL, "take mouse clicks on screen", SCREEN},
    {"--no-color", NULL, "draw the screen without colour", ANYWHERE},
    {"--quiet", NULL, "print no progress and no warnings", ANYWHERE},
    {"--help", NULL, "or -h: print this help", ANYWHERE},
    {"--version", NULL, "print the version", ANYWHERE},
};

void command_write_usage(FILE *out, Command command) {
    char usage[64];
    text_format(usage, sizeof usage, "chebnash %s%s%s", COMMANDS[command].name, command ? " " : "",
                COMMANDS[command].argument);
    fprintf(out, "  %-24s %s\n", usage, COMMANDS[command].help);
}

/* With the values that this command takes, where they are its own. */
static const char *option_help(Option option, Command command) {
    enum { ONE_GAME = 1 << COMMAND_SOLVE | 1 << COMMAND_VERIFY, COMPARE = 1 << COMMAND_COMPARE };
    static const struct {
        Option option;
        int commands;
        const char *help;
    } own[] = {
        {OPTION_FORMAT, 1 << COMMAND_EQUATIONS,
         "text or latex, the default if --output ends in .tex"},
        {OPTION_TABLE, ONE_GAME, "which one CSV holds: paths (default), summary, rules"},
        {OPTION_TABLE, COMPARE, "for CSV: summary (default), paths, rules, frontier"},
        {OPTION_TABLE, CHARTING, "which one CSV holds: here only summary"},
        {OPTION_PANEL, ONE_GAME, "one chart: state, control, rule, value, phase, ..."},
        {OPTION_PANEL, COMPARE, "one chart: state, control or frontier"},
        {OPTION_PANEL, 1 << COMMAND_SWEEP, "one chart: state, control or welfare"},
        {OPTION_PANEL, 1 << COMMAND_COALITIONS, "one chart: welfare or leaving"},
        {OPTION_PANEL, 1 << COMMAND_EXPERIMENT, "one chart: 1 or 2"},
    };
    for (int i = 0; i < COUNT_OF(own); i++)
        if (own[i].option == option && own[i].commands >> command & 1)
            return own[i].help;
    return OPTIONS[option].help;
}

void options_write_list(FILE *out, Command command) {
    char usage[64];
    for (int o = 0; o < OPTION_COUNT; o++) {

        text_format(usage, sizeof usage, "%s %s", OPTIONS[o].name,
                    OPTIONS[o].argument ? OPTIONS[o].argument : "");
        if (command == COMMAND_COUNT || OPTIONS[o].commands >> command & 1)
            fprintf(out, "  %-24s %s\n", usage, option_help((Option)o, command));
    }
}

Command command_find(const char *word, const char **near) {
    Suggestion suggestion = {.word = word};
    for (int c = 1; c < COMMAND_COUNT; c++) {
        if (strcmp(word, COMMANDS[c].name) == 0)
            return (Command)c;
        suggestion_offer(&suggestion, COMMANDS[c].name);
    }
    *near = suggestion.best;
    return COMMAND_SCREEN;
}

static int find_word(const char *text, const char *const *words, int count) {
    for (int i = 0; i < count; i++)
        if (text_same_word(text, words[i]))
            return i;
    return -1;
}

static const char *const FORMATS[] = {"text", "json", "csv", "svg", "latex"};

static const char *const TABLES[TABLE_KINDS] = {"paths", "summary", "rules", "frontier"};

static Format format_of_name(const char *path, Command command) {
    const char *dot = strrchr(path, '.');
    if (dot && command == COMMAND_EQUATIONS && text_same_word(dot + 1, "tex"))
        return FORMAT_LATEX;
    const int format = dot ? find_word(dot + 1, FORMATS, FORMAT_LATEX) : -1;
    return format < 0 ? FORMAT_TEXT : (Format)format;
}

static bool take_count(Option option, const char *value, int most, int *count, Error *error) {
    double number = 0;
    if (!number_parse(value, &number, error) || number < 1 || number > most ||
        number != floor(number))
        return FAIL_INPUT(error, "%s cannot be '%.40s'; give a whole number from 1 to %d",
                          OPTIONS[option].name, value, most);
    *count = (int)number;
    return true;
}

static bool take_size(const char *value, SvgPage *page, Error *error) {
    static const char digits[] = "0123456789";
    const char *cross = value + strspn(value, digits);
    const bool formed = (*cross == 'x' || *cross == 'X') && !cross[1 + strspn(cross + 1, digits)];
    const long width = strtol(value, NULL, 10), height = formed ? strtol(cross + 1, NULL, 10) : 0;
    if (width < SVG_LEAST_WIDTH || height < SVG_LEAST_HEIGHT || width > SVG_MOST_SIZE ||
        height > SVG_MOST_SIZE)
        return FAIL_INPUT(error,
                          "--size cannot be '%.40s'; give whole pixels from %dx%d to %dx%d, as in "
                          "340x240 for a journal's column",
                          value, SVG_LEAST_WIDTH, SVG_LEAST_HEIGHT, SVG_MOST_SIZE, SVG_MOST_SIZE);
    page->width = (int)width;
    page->height = (int)height;
    return true;
}

static bool take_value(Options *options, Option option, const char *value, Error *error) {
    static const char *const styles[] = {"ascii", "unicode", "braille"};
    const int format = find_word(value, FORMATS, COUNT_OF(FORMATS)),
              style = find_word(value, styles, COUNT_OF(styles)),
              table = find_word(value, TABLES, TABLE_KINDS);
    switch (option) {
    case OPTION_SET:
        options->sets[options->set_count++] = value;
        return true;
    case OPTION_AT:
        options->points[options->point_count++] = value;
        return true;
    case OPTION_TIME:
        return (number_parse(value, &options->time, error) && options->time >= 0) ||
               FAIL_INPUT(error, "--time cannot be '%.40s'; give a number from 0 up", value);
    case OPTION_REGIME:
        options->regime = value;
        return true;
    case OPTION_VARY:
        if (options->vary_2)
            return FAIL_INPUT(error,
                              "--vary is given three times; a sweep varies one number or two");
        *(options->vary ? &options->vary_2 : &options->vary) = value;
        return true;
    case OPTION_OUTPUT:
        options->output = value;
        return true;
    case OPTION_FORMAT:
        options->format = (Format)max_int(format, 0);
        return format >= 0 ||
               FAIL_INPUT(
                   error,
                   "unknown --format '%.40s'; give text, json, csv or svg, or for equations latex",
                   value);
    case OPTION_TABLE:
        options->table = (TableKind)max_int(table, 0);
        return table >= 0 ||
               FAIL_INPUT(error,
                          "unknown --table '%.40s'; give paths, summary or rules, or for compare "
                          "frontier; the gains of verify are in its summary",
                          value);
    case OPTION_PANEL:
        options->panel = value;
        return true;
    case OPTION_SIZE:
        return take_size(value, &options->page, error);
    case OPTION_STYLE:
        options->style = (Style)max_int(style, 0);
        return style >= 0 ||
               FAIL_INPUT(error, "unknown --style '%.40s'; give ascii, unicode or braille", value);
    case OPTION_DIGITS:
        return take_count(option, value, MAX_DIGITS, &options->digits, error);
    default:
        return take_count(option, value, MAX_THREADS, &options->threads, error);
    }
}

static bool find_option(const char *word, int *option, Error *error) {
    char name[64];
    word = strcmp(word, "-h") == 0 ? "--help" : strcmp(word, "-o") == 0 ? "--output" : word;
    text_format(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    Suggestion near = {.word = name};
    for (*option = 0; *option < OPTION_COUNT; ++*option) {
        if (strcmp(name, OPTIONS[*option].name) == 0)
            return true;
        suggestion_offer(&near, OPTIONS[*option].name);
    }
    if (near.best)
        return FAIL_INPUT(error, "unknown option '%s'; did you mean '%s'?", name, near.best);
    return FAIL_INPUT(error, "unknown option '%s'; 'chebnash --help' lists them", name);
}

static bool take_words(Options *options, const char *const *words, int count, const char *near,
                       Error *error) {
    const int first = options->command != COMMAND_SCREEN;
    const char *argument = COMMANDS[options->command].argument;
    options->subject = first < count ? words[first] : NULL;
    if (!first && count > 1 && near)
        return FAIL_INPUT(error, "unknown command '%.40s'; did you mean '%s'?", words[0], near);
    if (!first && count > 1)
        return FAIL_INPUT(error, "unknown command '%.40s'; 'chebnash --help' lists them", words[0]);
    if (count > first + (*argument != '\0'))
        return FAIL_INPUT(error, "unexpected '%.40s'; the usage is 'chebnash %s %s'",
                          words[count - 1], words[0], argument);
    if (!options->subject && *argument && *argument != '[')
        return FAIL_INPUT(error, "%s needs a %s, as in 'chebnash %s %s'", words[0], argument,
                          words[0], options->command == COMMAND_EXPERIMENT ? "nodes" : "paper-2");
    return true;
}

/* The format that an option shapes. */
static Format format_of_option(int option) {
    return option == OPTION_TABLE ? FORMAT_CSV : FORMAT_SVG;
}

static void choose_defaults(Options *options, const bool *given) {
    const bool one_game = options->command == COMMAND_SOLVE || options->command == COMMAND_VERIFY;
    if (!given[OPTION_TABLE])
        options->table = one_game ? TABLE_PATHS : TABLE_SUMMARY;
    if (given[OPTION_FORMAT])
        return;
    options->format = format_of_name(options->output, options->command);
    for (int o = OPTION_TABLE; o <= OPTION_NO_TITLE; o++)
        if (given[o] && options->format == FORMAT_TEXT)
            options->format = format_of_option(o);
}

static bool check_export(const Options *options, const bool *given, Error *error) {
    const Command command = options->command;
    for (int o = OPTION_TABLE; o <= OPTION_NO_TITLE; o++)
        if (given[o] && options->format != format_of_option(o))
            return FAIL_INPUT(
                error, "%s applies to %s, but the output is %s; drop it, or give --format %s",
                OPTIONS[o].name, FORMATS[format_of_option(o)], FORMATS[options->format],
                FORMATS[format_of_option(o)]);
    if (options->table == TABLE_SUMMARY || command == COMMAND_COMPARE)
        return true;
    if (command != COMMAND_SOLVE && command != COMMAND_VERIFY)
        return FAIL_INPUT(error, "%s has no table of %s, only a summary; drop --table, or use %s",
                          COMMANDS[command].name, TABLES[options->table],
                          options->table == TABLE_FRONTIER ? "compare" : "solve");
    return options->table != TABLE_FRONTIER ||
           FAIL_INPUT(error,
                      "%s has no frontier; use compare, or give --table paths, summary or rules",
                      COMMANDS[command].name);
}

static bool check_use(const Options *options, const bool *given, Error *error) {
    for (int o = 0; o < OPTION_COUNT; o++)
        if (given[o] && !(OPTIONS[o].commands >> options->command & 1))
            return FAIL_INPUT(error, "%s does not apply to %s; drop it, or see 'chebnash --help'",
                              OPTIONS[o].name,
                              options->command ? COMMANDS[options->command].name
                                               : "the full-screen program");
    if (!check_export(options, given, error))
        return false;
    const bool shows_rules =
        options->table == TABLE_RULES ||
        (options->command != COMMAND_SWEEP && options->command != COMMAND_COMPARE &&
         panel_is_portrait(options->panel));
    for (int o = OPTION_TIME; o <= OPTION_REGIME; o++)
        if (given[o] && !given[OPTION_AT] && !shows_rules)
            return FAIL_INPUT(error,
                              "%s applies to the states given with --at; add one, or drop it",
                              OPTIONS[o].name);
    if (options->command == COMMAND_EQUATIONS && options->format != FORMAT_TEXT &&
        options->format != FORMAT_LATEX)
        return FAIL_INPUT(error, "equations cannot be written as %s; give --format text or latex",
                          FORMATS[options->format]);
    if (options->command != COMMAND_EQUATIONS && options->format == FORMAT_LATEX)
        return FAIL_INPUT(
            error, "only equations are written as latex; give --format text, json, csv or svg");
    return options->command != COMMAND_SWEEP || options->vary ||
           FAIL_INPUT(error, "sweep needs --vary, as in --vary parameters.decay=0.3:1:20");
}

static bool check_repeat(int option, Error *error) {
    if (option == OPTION_TIME || option == OPTION_REGIME)
        return FAIL_INPUT(error, "%s is given twice; one holds for every --at",
                          OPTIONS[option].name);
    return (option != OPTION_TABLE && option != OPTION_PANEL) ||
           FAIL_INPUT(error, "%s is given twice; a file holds one, so run the command for each",
                      OPTIONS[option].name);
}

bool options_parse(Options *options, int argc, char **argv, Error *error) {
    *options = (Options){.output = "-"};
    options->sets = pool_take(&options->pool, (size_t)argc, sizeof(char *));
    options->points = pool_take(&options->pool, (size_t)argc, sizeof(char *));
    const char **words = pool_take(&options->pool, (size_t)argc, sizeof(char *));
    if (options->pool.failed)
        return fail_memory(error);
    bool given[OPTION_COUNT] = {false}, only_words = false;
    int count = 0, option = 0;
    for (int i = 1; i < argc; i++) {
        if (only_words || argv[i][0] != '-' || argv[i][1] == '\0') {
            words[count++] = argv[i];
            continue;
        }
        only_words = strcmp(argv[i], "--") == 0;
        if (only_words)
            continue;
        if (!find_option(argv[i], &option, error))
            return false;
        if (given[option] && !check_repeat(option, error))
            return false;
        given[option] = true;
        const char *equals = strchr(argv[i], '='), *argument = OPTIONS[option].argument;
        if (argument ? !equals && i + 1 == argc : equals != NULL)
            return FAIL_INPUT(error, "%s takes %s", OPTIONS[option].name,
                              argument ? argument : "no value");
        if (argument && !take_value(options, option, equals ? equals + 1 : argv[++i], error))
            return false;
    }
    if (options->digits) {
        text_format(options->digits_set, sizeof options->digits_set, "solver.digits=%d",
                    options->digits);
        options->sets[options->set_count++] = options->digits_set;
    }
    const char *near = NULL;
    options->command = command_find(count ? words[0] : "", &near);
    choose_defaults(options, given);
    options->page.untitled = given[OPTION_NO_TITLE];
    options->full = given[OPTION_FULL];
    options->mouse = given[OPTION_MOUSE];
    options->no_colour = given[OPTION_NO_COLOR];
    options->quiet = given[OPTION_QUIET];
    options->help = given[OPTION_HELP];
    options->version = given[OPTION_VERSION];
    return options->help || options->version ||
           (take_words(options, words, count, near, error) && check_use(options, given, error));
}
