#include "game/document.h"

#include <string.h>
#include <yaml.h>

#include "base/text.h"
#include "game/scalar.h"

typedef struct {
    yaml_parser_t yaml;
    yaml_event_t event;
    Document *document;
    const char *text, *origin;
    bool is_file;
    int aliases, anchors;
    const char *anchor_name[MAX_ANCHORS];
    const Node *anchored[MAX_ANCHORS];
    size_t hashes; /* '#' characters inside values: any others start comments */
    Error *error;
} Parser;

static size_t count_hashes(const char *text) {
    size_t count = 0;
    for (; *text; text++)
        count += *text == '#';
    return count;
}

static Node place(const Parser *parser, yaml_mark_t mark) {
    return (Node){.text = "",
                  .origin = parser->origin,
                  .line = parser->is_file ? (int)mark.line + 1 : 0,
                  .column = (int)mark.column + 1,
                  .start = mark.index};
}

/* libyaml's reader reports a byte offset instead of a line. */
static yaml_mark_t mark_at_offset(const char *text, size_t offset) {
    yaml_mark_t mark = {0};
    for (size_t i = 0; i < offset && text[i]; i++) {
        mark.line += text[i] == '\n';
        mark.column = text[i] == '\n' ? 0 : mark.column + 1;
    }
    return mark;
}

/* What is commonly wrong with a line that was typed or pasted, or NULL. */
static const char *common_slip(const char *text, size_t line) {
    for (; line > 0 && *text; text++)
        line -= *text == '\n';
    if (memchr(text, '\t', strspn(text, " \t")))
        return "this line is indented with a tab; use spaces";
    return strncmp(text, "```", 3) == 0 ? "this is a Markdown fence; delete the line" : NULL;
}

static bool syntax_error(const Parser *parser) {
    const yaml_parser_t *yaml = &parser->yaml;
    if (yaml->error == YAML_MEMORY_ERROR)
        return fail_memory(parser->error);
    if (yaml->error == YAML_READER_ERROR) {
        const Node at = place(parser, mark_at_offset(parser->text, yaml->problem_offset));
        return FAIL_AT(&at, parser->error, "%s; delete that character", yaml->problem);
    }
    const Node at = place(parser, yaml->problem_mark);
    const char *slip = common_slip(parser->text, yaml->problem_mark.line);
    if (slip)
        return FAIL_AT(&at, parser->error, "%s", slip);
    const char *unbroken = strstr(parser->text, ":\xC2\xA0");
    if (unbroken) {
        const Node space =
            place(parser, mark_at_offset(parser->text, (size_t)(unbroken + 1 - parser->text)));
        return FAIL_AT(&space, parser->error,
                       "a no-break space follows the colon; retype it as a plain space");
    }
    if (strstr(yaml->problem, "block sequence entries are not allowed"))
        return FAIL_AT(&at, parser->error,
                       "not valid YAML: a dash and a space start a list; for a minus sign drop the "
                       "space, and for a list start a new line");
    char context[128] = "";
    if (yaml->context && parser->is_file)
        text_format(context, sizeof context, " %s that starts on line %zu", yaml->context,
                    yaml->context_mark.line + 1);
    return FAIL_AT(&at, parser->error,
                   "not valid YAML: %s%s; check the indentation, brackets and quotes",
                   yaml->problem, context);
}

static bool advance(Parser *parser) {
    yaml_event_delete(&parser->event);
    return yaml_parser_parse(&parser->yaml, &parser->event) || syntax_error(parser);
}

static const char *keep(Parser *parser, const yaml_char_t *text) {
    const size_t size = strlen((const char *)text) + 1;
    char *copy = pool_take(&parser->document->pool, size, 1);
    return copy ? memcpy(copy, text, size) : "";
}

static bool read_scalar(Parser *parser, Node *node) {
    node->text = keep(parser, parser->event.data.scalar.value);
    node->end = parser->event.end_mark.index;
    if (strlen((const char *)parser->event.data.scalar.value) != parser->event.data.scalar.length)
        return FAIL_AT(node, parser->error, "text cannot hold a zero byte; delete it");
    const char *tag = (const char *)parser->event.data.scalar.tag;
    const bool bare = !tag && parser->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    const bool nothing = bare ? scalar_is_null(node->text) : tag && strcmp(tag, YAML_NULL_TAG) == 0;
    node->kind = nothing ? NODE_EMPTY : NODE_TEXT;
    node->merges =
        bare ? strcmp(node->text, "<<") == 0 : tag && strcmp(tag, "tag:yaml.org,2002:merge") == 0;
    parser->hashes += count_hashes(node->text);
    return true;
}

static bool count_alias(Parser *parser, const Node *node) {
    return ++parser->aliases <= MAX_ALIASES ||
           FAIL_AT(node, parser->error,
                   "more than the limit of %d aliases and merged keys; write the values out",
                   MAX_ALIASES);
}

/* An anchor is known only once its node is complete, so no alias can form a cycle. */
static bool read_alias(Parser *parser, Node *node) {
    const char *name = (const char *)parser->event.data.alias.anchor;
    if (!count_alias(parser, node))
        return false;
    for (int i = parser->anchors - 1; i >= 0; i--) {
        if (strcmp(name, parser->anchor_name[i]) == 0) {
            const Node *original = parser->anchored[i];
            node->kind = original->kind;
            node->text = original->text;
            node->count = original->count;
            node->first = original->first;
            return true;
        }
    }
    return FAIL_AT(node, parser->error,
                   "the alias *%.40s has no finished anchor before it; write the value out", name);
}

static bool is_digits(const char *text) {
    return *text && text[strspn(text, "0123456789")] == '\0';
}

/* Whether two neighbours read like the halves of "0,5". */
static bool split_by_comma(const Node *left, const Node *right) {
    return right->start == left->end + 1 && is_digits(left->text + (*left->text == '-')) &&
           is_digits(right->text);
}

/* [1,5] is a list. But where only some commas have a space after them, the rest may be decimal. */
static bool check_list_commas(const Node *list, Error *error) {
    const Node *suspect = NULL;
    bool spaced = false, pointed = false;
    EACH_CHILD(item, list) {
        pointed |= strchr(item->text, '.') != NULL;
        if (item->next && split_by_comma(item, item->next))
            suspect = suspect ? suspect : item;
        else if (item->next)
            spaced |= item->next->start > item->end + 1;
    }
    if (!suspect || !spaced || pointed)
        return true;
    return FAIL_AT(suspect, error,
                   "'%.20s,%.20s' may be a decimal comma; write %.20s.%.20s for one number, or put "
                   "a space after every comma",
                   suspect->text, suspect->next->text, suspect->text, suspect->next->text);
}

static bool check_key(const Node *map, const Node *last, const Node *key, Error *error) {
    if (key->kind == NODE_LIST || key->kind == NODE_MAP)
        return FAIL_AT(key, error, "a key must be a word; write key: value");
    if (last && split_by_comma(last, key))
        return FAIL_AT(last, error, "'%.20s,%.20s' has a decimal comma; write a point", last->text,
                       key->text);
    if (map->count >= MAX_MAP_KEYS)
        return FAIL_AT(key, error, "more than the limit of %d keys; remove some", MAX_MAP_KEYS);
    EACH_CHILD(other, map) {
        if (strcmp(other->key->text, key->text) == 0)
            return FAIL_AT(key, error, "duplicate key '%.40s', first on line %d; keep one of them",
                           key->text, max_int(other->key->line, 1));
    }
    return true;
}

static bool has_key(const Node *map, const char *key) {
    EACH_CHILD(child, map) {
        if (strcmp(child->key->text, key) == 0)
            return true;
    }
    return false;
}

/* Puts the keys of `source` that `map` lacks at `*link`, and moves that on past them. */
static bool merge_map(Parser *parser, Node *map, const Node *source, Node ***link) {
    if (!node_expect(source, NODE_MAP, "<<", "*anchor or [*first, *second]", parser->error) ||
        !count_alias(parser, source))
        return false;
    EACH_CHILD(child, source) {
        if (!count_alias(parser, source))
            return false;
        if (has_key(map, child->key->text))
            continue;
        Node *copy = pool_take(&parser->document->pool, 1, sizeof *copy);
        if (!copy)
            return fail_memory(parser->error);
        *copy = *child;
        copy->next = **link;
        **link = copy;
        *link = &copy->next;
        map->count++;
    }
    return true;
}

/* Replaces a finished map's << by what it names. Own keys win, and then those of earlier maps. */
static bool expand_merge(Parser *parser, Node *map) {
    Node **link = &map->first;
    while (*link && !(*link)->key->merges)
        link = &(*link)->next;
    const Node *merge = *link;
    if (!merge)
        return true;
    *link = merge->next;
    map->count--;
    if (merge->kind != NODE_LIST)
        return merge_map(parser, map, merge, &link);
    EACH_CHILD(source, merge) {
        if (!merge_map(parser, map, source, &link))
            return false;
    }
    return true;
}

static Node *read_node(Parser *parser, int depth);

static bool read_children(Parser *parser, Node *node, int depth) {
    if (depth >= MAX_NESTING)
        return FAIL_AT(node, parser->error, "nested deeper than the limit of %d; flatten it",
                       MAX_NESTING);
    Node *last = NULL;
    while (advance(parser)) {
        const yaml_event_type_t type = parser->event.type;
        if (type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT)
            return node->kind == NODE_MAP ? expand_merge(parser, node)
                                          : check_list_commas(node, parser->error);
        Node *key = NULL;
        if (node->kind == NODE_MAP) {
            key = read_node(parser, depth + 1);
            if (!key || !check_key(node, last, key, parser->error) || !advance(parser))
                return false;
        }
        Node *child = read_node(parser, depth + 1);
        if (!child)
            return false;
        child->key = key;
        *(last ? &last->next : &node->first) = child;
        last = child;
        node->count++;
    }
    return false;
}

static bool remember_anchor(Parser *parser, const char *name, const Node *node) {
    if (parser->anchors == MAX_ANCHORS)
        return FAIL_AT(node, parser->error, "more than the limit of %d anchors; remove some",
                       MAX_ANCHORS);
    parser->anchor_name[parser->anchors] = name;
    parser->anchored[parser->anchors++] = node;
    return true;
}

static Node *read_node(Parser *parser, int depth) {
    const yaml_event_t *event = &parser->event;
    Node *node = pool_take(&parser->document->pool, 1, sizeof *node);
    if (parser->document->pool.failed) {
        fail_memory(parser->error);
        return NULL;
    }
    *node = place(parser, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(parser, node) ? node : NULL;
    const bool scalar = event->type == YAML_SCALAR_EVENT;
    node->kind = event->type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
    const yaml_char_t *anchor = scalar                   ? event->data.scalar.anchor
                                : node->kind == NODE_MAP ? event->data.mapping_start.anchor
                                                         : event->data.sequence_start.anchor;
    const char *name = anchor ? keep(parser, anchor) : NULL;
    const bool read = scalar ? read_scalar(parser, node) : read_children(parser, node, depth);
    return read && (!name || remember_anchor(parser, name, node)) ? node : NULL;
}

static Node *read_stream(Parser *parser) {
    Node *root = NULL;
    while (advance(parser)) {
        if (parser->event.type == YAML_STREAM_END_EVENT) {
            const Node start = place(parser, (yaml_mark_t){0});
            if (!root)
                (void)FAIL_AT(&start, parser->error, "it is empty; %s",
                              parser->is_file ? "a game needs at least 'players: 2'"
                                              : "give a value");
            return root;
        }
        if (parser->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const Node at = place(parser, parser->event.start_mark);
        Node *node = advance(parser) ? read_node(parser, 0) : NULL;
        if (root && (!node || node_given(node))) {
            (void)FAIL_AT(&at, parser->error,
                          "a second document starts here; keep one game to a file");
            return NULL;
        }
        if (!node)
            return NULL;
        root = root ? root : node;
    }
    return NULL;
}

Node *document_parse(Document *document, const char *text, const char *origin, bool is_file,
                     Error *error) {
    Parser parser = {.document = document, .text = text, .is_file = is_file, .error = error};
    parser.origin = keep(&parser, (const yaml_char_t *)origin);
    if (!yaml_parser_initialize(&parser.yaml)) {
        fail_memory(error);
        return NULL;
    }
    yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)text, strlen(text));
    Node *root = read_stream(&parser);
    yaml_event_delete(&parser.event);
    yaml_parser_delete(&parser.yaml);
    document->has_comments |= is_file && count_hashes(text) > parser.hashes;
    return root && (!document->pool.failed || fail_memory(error)) ? root : NULL;
}
