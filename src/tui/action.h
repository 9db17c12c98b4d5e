/* A key, what it does, and its line of help. */
#pragma once

typedef struct App App;
typedef struct Editor Editor;

/* At most one function is set: `edit` where the editor is all that it needs. A row without a key is
 * help for the keys that choose a view, or that belong to one. */
typedef struct {
    const char *group; /* starts a section of the help */
    int key, other_key;
    const char *label, *help; /* no label: it shares the line before */
    int argument;
    void (*edit)(Editor *editor, int argument);
    void (*run)(App *app, int argument);
} Action;
