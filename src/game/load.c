#include "game/load.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"
#include "game/encoding.h"
#include "game/presets.h"
#include "game/read.h"
#include "game/target.h"

typedef struct {
    char key[KEY_SIZE], origin[KEY_SIZE];
    const char *value;
} Assignment;

static bool split_assignment(const char *text, Assignment *out, Error *error) {
    const char *equals = strchr(text, '=');
    text_format(out->origin, sizeof out->origin, "--set %.60s", text);
    if (!equals || equals == text)
        return FAIL_INPUT(error, "%s: needs KEY=VALUE, as in solver.degree=7", out->origin);
    int length = (int)(equals - text);
    while (length > 0 && text[length - 1] == ' ')
        length--;
    text_format(out->key, sizeof out->key, "%.*s", length, text);
    out->value = equals + 1 + strspn(equals + 1, " ");
    return true;
}

/* A key for a whole value replaces it in the document, before any lengths are checked. Any other
 * key addresses one number of the finished game. Rewrites a whole setting's key as section.key. */
static bool replaces_node(Assignment *assignment, bool has_model, bool has_factor) {
    char head[KEY_SIZE];
    const char *dot = strchr(assignment->key, '.');
    const char *tail = dot ? dot + 1 : "";
    text_format(head, sizeof head, "%.*s", (int)strcspn(assignment->key, "."), assignment->key);
    const int id = dot ? setting_find(head, tail) : setting_find(NULL, head);
    if (id == SETTING_DISCOUNT_FACTOR || (id == SETTING_DISCOUNT && has_factor))
        return false; /* each displaces the other */
    if (id >= 0 &&
        (dot || !has_model || id == SETTING_END_TIME)) { /* a bare name may be a model's constant */
        setting_path(id, assignment->key, sizeof assignment->key);
        return true;
    }
    if (text_same_word(head, "model"))
        return strncmp(tail, "constants.", strlen("constants.")) != 0;
    double strength = 0;
    Error ignored;
    if (text_same_word(head, "borders") || text_same_word(head, "wind"))
        return !dot && !number_parse(assignment->value, &strength, &ignored);
    for (int key = 0; key < KEY_COUNT; key++)
        if (!dot && text_same_word(head, TOP_KEYS[key]))
            return true;
    return false;
}

static bool names_child(const Node *parent, const Node *child, int position, const char *part) {
    if (parent->kind == NODE_LIST) {
        double number = 0;
        return part[number_scan(part, &number)] == '\0' && number == position + 1;
    }
    const char *key = child->key->text;
    const int id = parent->key ? setting_find(parent->key->text, part) : -1;
    return id >= 0 ? id == setting_find(parent->key->text, key) : text_same_word(key, part);
}

/* A model may have both y and Y, so the very key wins over one in another case. */
static Node **find_link(Node *parent, const char *part) {
    Node **link = &parent->first;
    for (; parent->kind == NODE_MAP && *link; link = &(*link)->next)
        if (strcmp((*link)->key->text, part) == 0)
            return link;
    link = &parent->first;
    for (int position = 0; *link && !names_child(parent, *link, position, part); position++)
        link = &(*link)->next;
    return link;
}

/* An alias shares its anchor's children, so a node takes copies before any of them changes. */
static bool own_children(Document *document, Node *parent, Error *error) {
    for (Node **link = &parent->first; *link; link = &(*link)->next) {
        Node *copy = pool_take(&document->pool, 1, sizeof *copy);
        if (!copy)
            return fail_memory(error);
        *copy = **link;
        *link = copy;
    }
    return true;
}

static Node *find_or_add(Document *document, Node *parent, const char *part, const char *origin,
                         Error *error) {
    if (parent->kind == NODE_EMPTY)
        parent->kind = NODE_MAP;
    if (!own_children(document, parent, error))
        return NULL;
    Node **link = find_link(parent, part);
    if (*link)
        return *link;
    if (parent->kind != NODE_MAP) {
        error_set(error, ERROR_INPUT, "%s: the game has no '%s' there; check the key", origin,
                  part);
        return NULL;
    }
    Node *key = document_parse(document, part, origin, false, error);
    *link = key ? document_parse(document, "~", origin, false, error) : NULL;
    if (*link) {
        (*link)->key = key;
        parent->count++;
    }
    return *link;
}

/* Of two keys that stand in place of each other, the one that is set wins. */
static void drop_rival(Node *parent, const char *key) {
    static const char *const rivals[][2] = {
        {"matrix", "borders"}, {"rate", "next"}, {"payoff", "cost"}};
    static const char *const named[] = {"constants", "definitions", "states", "controls",
                                        "shocks",    "regimes",     "switch"};
    for (int i = 0; parent->key && i < COUNT_OF(named); i++)
        if (text_same_word(parent->key->text, named[i]))
            return;
    for (int n = 0; parent->kind == NODE_MAP && n < 2 * COUNT_OF(rivals); n++) {
        Node **rival = text_same_word(key, rivals[n / 2][n % 2])
                           ? find_link(parent, rivals[n / 2][1 - n % 2])
                           : NULL;
        if (rival && *rival)
            *rival = (*rival)->next;
    }
}

static bool replace_node(Document *document, Node *root, Assignment *assignment, Error *error) {
    Node *value = document_parse(document, assignment->value, assignment->origin, false, error);
    Node *node = value ? root : NULL;
    char *rest = NULL;
    for (char *part = strtok_r(assignment->key, ".", &rest); part && node;
         part = strtok_r(NULL, ".", &rest)) {
        Node *parent = node;
        node = find_or_add(document, parent, part, assignment->origin, error);
        if (node)
            drop_rival(parent, part);
    }
    if (!node)
        return false;
    value->key = node->key;
    value->next = node->next;
    *node = *value;
    return true;
}

static bool set_number(Game *game, const Assignment *assignment, Error *error) {
    Target target;
    if (target_parse(game, assignment->key, &target, error) &&
        target_set_text(game, target, assignment->value, error))
        return true;
    error_locate(error, "%s", assignment->origin);
    return false;
}

static bool read_with_overrides(Game *game, Document *document, Node *root, Overrides overrides,
                                Error *error) {
    if (root->kind != NODE_MAP)
        return read_game(game, root, overrides.half_built, error);
    const bool has_model = *find_link(root, "model") != NULL;
    Node *parameters = *find_link(root, "parameters");
    const bool has_factor =
        parameters && parameters->kind == NODE_MAP && *find_link(parameters, "discount_factor");
    Assignment assignment;
    for (int i = 0; i < overrides.count; i++)
        if (!split_assignment(overrides.assignments[i], &assignment, error) ||
            (replaces_node(&assignment, has_model, has_factor) &&
             !replace_node(document, root, &assignment, error)))
            return false;
    if (!read_game(game, root, overrides.half_built, error))
        return false;
    for (int i = 0; i < overrides.count; i++)
        if (!split_assignment(overrides.assignments[i], &assignment, error) ||
            (!replaces_node(&assignment, has_model, has_factor) &&
             !set_number(game, &assignment, error)))
            return false;
    return true;
}

bool game_parse(Game *game, const char *bytes, size_t size, const char *origin, Overrides overrides,
                Source *source, Error *error) {
    bool guessed = false;
    char *text = encoding_to_utf8(bytes, size, &guessed, error);
    if (!text) {
        error_locate(error, "%s", origin);
        return false;
    }
    Document document = {0};
    Node *root = document_parse(&document, text, origin, true, error);
    const bool read = root && read_with_overrides(game, &document, root, overrides, error);
    if (!read && guessed)
        text_append(error->message, sizeof error->message,
                    " (the file is not UTF-8, so it was read as Windows-1252; save it as UTF-8)");
    if (source)
        *source = (Source){.has_comments = document.has_comments, .guessed_encoding = guessed};
    pool_finish(&document.pool);
    free(text);
    return read;
}

bool game_load(Game *game, const char *name, Overrides overrides, Source *source, Error *error) {
    const bool piped = strcmp(name, "-") == 0;
    struct stat status;
    const bool on_disk = piped || (stat(name, &status) == 0 && !S_ISDIR(status.st_mode));
    if (!on_disk && !strpbrk(name, "./")) {
        const Preset *preset = preset_find(name, error);
        return preset &&
               game_parse(game, preset->text, strlen(preset->text), name, overrides, source, error);
    }
    size_t size = 0;
    char *bytes = file_read(name, MAX_FILE_BYTES, &size, error);
    const bool read = bytes && game_parse(game, bytes, size, piped ? "standard input" : name,
                                          overrides, source, error);
    free(bytes);
    if (read && source)
        source->is_file = !piped;
    return read;
}

bool preset_load(const Preset *preset, Game *game, Error *error) {
    return game_parse(game, preset->text, strlen(preset->text), preset->name, (Overrides){0}, NULL,
                      error);
}
