/* The bottom line when it asks something: a line of text, one key, or one of a few words. */
#pragma once

#include "game/target.h"
#include "tui/message.h"

/* Returns false to refuse the text, which then stays to be corrected. */
typedef bool PromptAnswer(void *context, const char *text, Error *error);
/* Gets 'y', 'n', 'w' or 'q'; returns whether that answers the question. */
typedef bool QuestionAnswer(void *context, int key);

/* Gets the index of the item. */
typedef void MenuAnswer(void *context, int item);

typedef struct {
    const char *word, *help; /* both must outlive the menu; help may be NULL */
} MenuItem;

enum { MAX_MENU_ITEMS = MAX_DIMS + 1 };

typedef enum { DIALOG_CLOSED, DIALOG_PROMPT, DIALOG_QUESTION, DIALOG_MENU } DialogKind;

typedef struct {
    DialogKind kind;
    char label[KEY_SIZE], hint[MESSAGE_SIZE], text[DESCRIPTION_SIZE];
    size_t caret;
    bool selected; /* typing replaces the whole text */
    const char *const *choices;
    PromptAnswer *accept;
    QuestionAnswer *answer;
    MenuItem item[MAX_MENU_ITEMS];
    int items, chosen;
    MenuAnswer *pick;
    void (*back)(void *context); /* optional: where Esc leads, and Backspace in a menu */
    void *context;               /* for any answer */
} Dialog;

void dialog_prompt(Dialog *dialog, const char *label, const char *text, bool selected,
                   PromptAnswer *accept, void *context);
void dialog_ask(Dialog *dialog, const char *choices, QuestionAnswer *answer, void *context,
                const char *format, ...) PRINTF_LIKE(5, 6);
/* `text` is said above it, before the help of the chosen item. */
void dialog_menu(Dialog *dialog, const char *label, const char *text, const MenuItem *items,
                 int count, int chosen, MenuAnswer *pick, void *context);
/* Returns true if the key asks to quit. */
bool dialog_press(Dialog *dialog, int key, Message *message);
void dialog_paste(Dialog *dialog, const char *text, Message *message);
void dialog_draw(const Dialog *dialog, Area line);
/* A text too long for the bottom line is shown whole, in rows taken from the foot of `area`. */
void dialog_draw_overflow(const Dialog *dialog, Area *area);
