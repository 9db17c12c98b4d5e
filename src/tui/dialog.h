/* The bottom line when it asks something: a line of text, or one key. */
#pragma once

#include "game/target.h"
#include "tui/message.h"

/* Returns false to refuse the text, which then stays to be corrected. */
typedef bool PromptAnswer(void *context, const char *text, Error *error);
/* Gets 'y', 'n', 'w' or 'q'; returns whether that answers the question. */
typedef bool QuestionAnswer(void *context, int key);

typedef enum { DIALOG_CLOSED, DIALOG_PROMPT, DIALOG_QUESTION } DialogKind;

typedef struct {
    DialogKind kind;
    char label[KEY_SIZE], hint[MESSAGE_SIZE], text[DESCRIPTION_SIZE];
    size_t caret;
    bool selected; /* typing replaces the whole text */
    const char *const *choices;
    PromptAnswer *accept;
    QuestionAnswer *answer;
    void *context; /* for either answer */
} Dialog;

void dialog_prompt(Dialog *dialog, const char *label, const char *text, bool selected,
                   PromptAnswer *accept, void *context);
void dialog_ask(Dialog *dialog, const char *choices, QuestionAnswer *answer, void *context,
                const char *format, ...) PRINTF_LIKE(5, 6);
/* Returns true if the key asks to quit. */
bool dialog_press(Dialog *dialog, int key, Message *message);
void dialog_paste(Dialog *dialog, const char *text, Message *message);
void dialog_draw(const Dialog *dialog, Area line);
