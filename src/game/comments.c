/* The game before and after is written out in full. Wherever those two differ, the original text is
 * patched at the same key. The result counts only if it reads back as the game. */
#include "game/comments.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "game/document.h"
#include "game/load.h"
#include "game/write.h"

enum { MOST_PATCHES = 512 };

typedef struct {
    size_t from, to;    /* bytes of the original */
    const Node *value;  /* NULL for a null */
    const Node *before; /* what a new key's value is compared with, or NULL */
    const Node *map;    /* that gains `value` as a new key, or NULL */
} Patch;

typedef struct {
    const char *original, *after;
    bool whole_lists; /* since the original may have its items in another order */
    bool failed;
    int count;
    Patch patch[MOST_PATCHES];
} Patcher;

/* libyaml counts characters. */
static size_t byte_at(const char *text, size_t characters) {
    size_t at = 0;
    for (; text[at] && characters > 0; characters--)
        do
            at++;
        while ((text[at] & 0xC0) == 0x80);
    return at;
}

static size_t start_of(const Patcher *patcher, const Node *node) {
    return byte_at(patcher->original, node->start);
}

static bool is_bracketed(const Patcher *patcher, const Node *node) {
    const char first = patcher->original[start_of(patcher, node)];
    return first == '[' || first == '{';
}

static size_t end_of(const Patcher *patcher, const Node *node) {
    const char *text = patcher->original;
    size_t at = start_of(patcher, node);
    if (node->end)
        return byte_at(text, node->end);
    if (text[at] == '*')
        return at + strcspn(text + at, " ,]}\r\n");
    EACH_CHILD(child, node) {
        at = child->next ? at : end_of(patcher, child);
    }
    if (!is_bracketed(patcher, node))
        return at;
    at += strcspn(text + at, "]}");
    return at + (text[at] != '\0');
}

static bool same_tree(const Node *a, const Node *b) {
    if (!a || !b || a->kind != b->kind || a->count != b->count || strcmp(a->text, b->text) != 0)
        return false;
    for (a = a->first, b = b->first; a && b; a = a->next, b = b->next)
        if (!same_tree(a, b) || (a->key && !same_tree(a->key, b->key)))
            return false;
    return true;
}

/* By any spelling of a setting, and else in any letter case. */
static const Node *find_key(const Node *map, const Node *key) {
    const Node *similar = NULL;
    if (!map || map->kind != NODE_MAP)
        return NULL;
    const char *section = map->key ? map->key->text : "";
    const int id = setting_find(section, key->text);
    EACH_CHILD(child, map) {
        if (strcmp(child->key->text, key->text) == 0)
            return child;
        if (text_same_word(child->key->text, key->text) ||
            (id >= 0 && id == setting_find(section, child->key->text)))
            similar = child;
    }
    return similar;
}

static void add_patch(Patcher *patcher, Patch patch) {
    patcher->failed |= patcher->count == MOST_PATCHES || patch.to < patch.from ||
                       (patch.value && patch.value->kind > NODE_TEXT &&
                        memchr(patcher->original + patch.from, '#', patch.to - patch.from));
    if (patcher->failed)
        return;
    int at = patcher->count++;
    for (; at > 0 && patcher->patch[at - 1].from > patch.from; at--)
        patcher->patch[at] = patcher->patch[at - 1];
    patcher->patch[at] = patch;
}

static void replace(Patcher *patcher, const Node *own, const Node *after) {
    add_patch(patcher, (Patch){start_of(patcher, own), end_of(patcher, own), after});
}

static void add_key(Patcher *patcher, const Node *map, const Node *before, const Node *after) {
    size_t at = end_of(patcher, map);
    at = is_bracketed(patcher, map) ? at - 1 : at + strcspn(patcher->original + at, "\r\n");
    add_patch(patcher, (Patch){at, at, after, before, map});
}

static void reconcile(Patcher *patcher, const Node *own, const Node *before, const Node *after);

static void reconcile_maps(Patcher *patcher, const Node *own, const Node *before,
                           const Node *after) {
    EACH_CHILD(child, after) {
        const Node *old = find_key(before, child->key), *typed = find_key(own, child->key);
        if (typed)
            reconcile(patcher, typed, old, child);
        else if (!same_tree(old, child))
            add_key(patcher, own, old, child);
    }
    EACH_CHILD(old, before) {
        const Node *typed = find_key(own, old->key);
        if (typed && !find_key(after, old->key))
            replace(patcher, typed, NULL);
    }
}

static void reconcile(Patcher *patcher, const Node *own, const Node *before, const Node *after) {
    if (same_tree(before, after))
        return;
    const bool alike = before && own->kind == after->kind && before->kind == after->kind &&
                       patcher->original[start_of(patcher, own)] != '*';
    if (alike && own->kind == NODE_MAP) {
        reconcile_maps(patcher, own, before, after);
    } else if (alike && own->kind == NODE_LIST && own->count == after->count &&
               before->count == after->count &&
               (!patcher->whole_lists || own->first->kind == NODE_MAP)) {
        for (own = own->first, before = before->first, after = after->first; own;
             own = own->next, before = before->next, after = after->next)
            reconcile(patcher, own, before, after);
    } else {
        replace(patcher, own, after);
    }
}

static void put_scalar(const Patcher *patcher, const Node *node, FILE *out) {
    const char first = patcher->after[byte_at(patcher->after, node->start)];
    if (first != '"' && first != '\'' && !strpbrk(node->text, ",[]{}#:\n")) {
        fputs(node->text, out);
        return;
    }
    fputc('"', out);
    for (const unsigned char *c = (const unsigned char *)node->text; *c; c++)
        fprintf(out, *c < ' ' ? "\\x%02x" : *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    fputc('"', out);
}

/* On one line. Of a map, only what differs from `before`. */
static void put_node(const Patcher *patcher, const Node *node, const Node *before, FILE *out) {
    if (node->kind <= NODE_TEXT) {
        put_scalar(patcher, node, out);
        return;
    }
    const char *joint = "";
    fputc(node->kind == NODE_MAP ? '{' : '[', out);
    EACH_CHILD(child, node) {
        const Node *old = child->key ? find_key(before, child->key) : NULL;
        if (same_tree(old, child))
            continue;
        fputs(joint, out);
        joint = ", ";
        if (child->key) {
            put_scalar(patcher, child->key, out);
            fputs(": ", out);
        }
        put_node(patcher, child, old, out);
    }
    fputc(node->kind == NODE_MAP ? '}' : ']', out);
}

static void put_patch(const Patcher *patcher, const Patch *patch, FILE *out) {
    if (patch->map && is_bracketed(patcher, patch->map))
        fputs(patch->map->count || (patch > patcher->patch && patch[-1].map == patch->map) ? ", "
                                                                                           : "",
              out);
    else if (patch->map)
        fprintf(out, "%s\n%*s", strchr(patcher->original, '\r') ? "\r" : "",
                patch->map->first->key->column - 1, "");
    else if (patch->from == patch->to) /* where a value was left out */
        fputc(' ', out);
    if (patch->map) {
        put_scalar(patcher, patch->value->key, out);
        fputs(": ", out);
    }
    if (patch->value)
        put_node(patcher, patch->value, patch->before, out);
    else
        fputc('~', out);
}

/* NULL if two patches overlap, as they do under an alias, or if memory runs out. */
static char *apply_patches(const Patcher *patcher) {
    Buffer buffer;
    Error ignored;
    size_t at = 0;
    bool sound = buffer_init(&buffer, &ignored);
    for (const Patch *patch = patcher->patch; sound && patch < patcher->patch + patcher->count;
         patch++) {
        sound = patch->from >= at;
        fwrite(patcher->original + at, 1, sound ? patch->from - at : 0, buffer.stream);
        put_patch(patcher, patch, buffer.stream);
        at = patch->to;
    }
    sound = sound && fputs(patcher->original + at, buffer.stream) >= 0 &&
            buffer_flush(&buffer, &ignored);
    char *text = sound ? strdup(buffer.data) : NULL;
    buffer_finish(&buffer);
    return text;
}

/* The game in a text, written out in full; or NULL. */
static char *in_full(const char *text) {
    Error ignored;
    Game *game = text ? malloc(sizeof *game) : NULL;
    char *full = game && game_parse(game, text, strlen(text), "", (Overrides){.half_built = true},
                                    NULL, &ignored)
                     ? game_to_yaml(game, &ignored)
                     : NULL;
    free(game);
    return full;
}

static char *patched(const char *original, const Node *own, const char *after, Document *scratch) {
    Error ignored;
    char *before = in_full(original), *text = NULL;
    const Node *old = before ? document_parse(scratch, before, "", false, &ignored) : NULL,
               *now = document_parse(scratch, after, "", false, &ignored);
    Patcher *patcher = pool_take(&scratch->pool, 1, sizeof *patcher);
    for (int whole = 0; old && now && patcher && !text && whole < 2; whole++) {
        *patcher = (Patcher){original, after, whole};
        reconcile(patcher, own, old, now);
        text = patcher->failed ? NULL : apply_patches(patcher);
        char *check = in_full(text);
        if (!check || strcmp(check, after) != 0) {
            free(text);
            text = NULL;
        }
        free(check);
    }
    free(before);
    return text;
}

char *game_to_yaml_like(const Game *game, const char *original_text, bool *kept, Error *error) {
    static const char mark[] = "\xEF\xBB\xBF"; /* of the byte order */
    char *plain = game_to_yaml(game, error);
    *kept = true;
    if (!plain || !original_text)
        return plain;
    Document document = {0};
    Error ignored;
    original_text += strncmp(original_text, mark, strlen(mark)) == 0 ? strlen(mark) : 0;
    const Node *own = document_parse(&document, original_text, "", true, &ignored);
    const bool commented = own ? document.has_comments : strchr(original_text, '#') != NULL;
    char *text = own && commented ? patched(original_text, own, plain, &document) : NULL;
    pool_finish(&document.pool);
    *kept = text || !commented;
    if (!text)
        return plain;
    free(plain);
    return text;
}
