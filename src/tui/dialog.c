#include "tui/dialog.h"

#include <stdarg.h>
#include <string.h>

#include "base/text.h"
#include "tui/heading.h"
#include "tui/keys.h"

void dialog_prompt(Dialog *dialog, const char *label, const char *text, bool selected,
                   PromptAnswer *accept, void *context) {
    *dialog = (Dialog){.kind = DIALOG_PROMPT,
                       .hint = "Enter accepts, Esc cancels.",
                       .selected = selected,
                       .accept = accept,
                       .context = context};
    text_format(dialog->label, sizeof dialog->label, "%s", label);
    text_format(dialog->text, sizeof dialog->text, "%s", text);
    dialog->caret = strlen(dialog->text);
}

void dialog_ask(Dialog *dialog, const char *choices, QuestionAnswer *answer, void *context,
                const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(dialog->hint, sizeof dialog->hint, format, arguments);
    va_end(arguments);
    text_format(dialog->label, sizeof dialog->label, "%s", choices);
    dialog->answer = answer;
    dialog->context = context;
    dialog->kind = DIALOG_QUESTION;
}

static void choose(Dialog *dialog, int item) {
    const char *help = dialog->item[item].help;
    dialog->chosen = item;
    text_format(dialog->hint, sizeof dialog->hint,
                "%s%s%s%sArrows choose, Enter accepts, Esc goes back.", dialog->text,
                *dialog->text ? "\n" : "", help ? help : "", help ? "\n" : "");
}

void dialog_menu(Dialog *dialog, const char *label, const char *text, const MenuItem *items,
                 int count, int chosen, MenuAnswer *pick, void *context) {
    dialog_prompt(dialog, label, text, false, NULL, context);
    dialog->kind = DIALOG_MENU;
    dialog->pick = pick;
    dialog->items = min_int(count, MAX_MENU_ITEMS);
    memcpy(dialog->item, items, (size_t)dialog->items * sizeof *items);
    choose(dialog, chosen);
}

/* The byte at which the neighbouring character starts. */
static size_t neighbour(const char *text, size_t at, int direction) {
    if (direction < 0 ? at == 0 : text[at] == '\0')
        return at;
    do
        at = direction < 0 ? at - 1 : at + 1;
    while (at > 0 && (text[at] & 0xC0) == 0x80);
    return at;
}

/* Returns false, and changes nothing, if the text would not fit. */
static bool replace(Dialog *dialog, size_t from, size_t to, const char *with) {
    from = dialog->selected ? 0 : from;
    to = dialog->selected ? strlen(dialog->text) : to;
    const size_t tail = strlen(dialog->text + to) + 1, length = strlen(with);
    if (from + length + tail > sizeof dialog->text)
        return false;
    memmove(dialog->text + from + length, dialog->text + to, tail);
    for (dialog->caret = from; *with; with++)
        dialog->text[dialog->caret++] = *with;
    return true;
}

static void next_choice(Dialog *dialog, int direction) {
    int count = 0, now = -1;
    for (; dialog->choices[count]; count++)
        now = text_same_word(dialog->text, dialog->choices[count]) ? count : now;
    dialog->selected = true;
    if (count > 0)
        replace(dialog, 0, 0,
                dialog->choices[(max_int(now, -direction) + direction + count) % count]);
}

static void edit_line(Dialog *dialog, int key) {
    const size_t caret = dialog->caret, end = strlen(dialog->text);
    char bytes[5];
    if (key == PRESS_LEFT || key == PRESS_RIGHT)
        dialog->caret = neighbour(dialog->text, caret, key == PRESS_LEFT ? -1 : 1);
    else if (key == PRESS_HOME || key == CONTROL('a'))
        dialog->caret = 0;
    else if (key == PRESS_END || key == CONTROL('e'))
        dialog->caret = end;
    else if (key == PRESS_BACKSPACE)
        replace(dialog, neighbour(dialog->text, caret, -1), caret, "");
    else if (key == PRESS_DELETE)
        replace(dialog, caret, neighbour(dialog->text, caret, 1), "");
    else if (key == CONTROL('u'))
        replace(dialog, 0, end, "");
    else if (key < PRESS_UP && character_printable((uint32_t)key) == (uint32_t)key &&
             utf8_encode((uint32_t)key, bytes))
        replace(dialog, caret, caret, bytes);
    dialog->selected = false;
}

static void submit(Dialog *dialog, Message *message) {
    char text[DESCRIPTION_SIZE];
    text_format(text, sizeof text, "%s", dialog->text + strspn(dialog->text, " "));
    for (size_t end = strlen(text); end > 0 && text[end - 1] == ' ';)
        text[--end] = '\0';
    Error error;
    dialog->kind = DIALOG_CLOSED;
    if (dialog->accept(dialog->context, text, &error))
        return;
    dialog->kind = DIALOG_PROMPT;
    message_say(message, ROLE_WARNING, "%s", error.message);
}

/* q works here too: it agrees to quit, or else asks to, and then this returns true. */
static bool answer_question(Dialog *dialog, int key) {
    key = key == 'Y' || key == 'N' ? key - 'A' + 'a' : key;
    if (key != 'y' && key != 'n' && key != 'w' && key != 'q' && key != PRESS_ESCAPE)
        return false;
    dialog->kind = DIALOG_CLOSED;
    if (key == PRESS_ESCAPE || dialog->answer(dialog->context, key))
        return false;
    dialog->kind = key == 'q' ? DIALOG_CLOSED : DIALOG_QUESTION;
    return key == 'q';
}

static void leave(Dialog *dialog) {
    dialog->kind = DIALOG_CLOSED;
    if (dialog->back)
        dialog->back(dialog->context);
}

/* Any other letter moves to the next word that starts with it. */
static void press_in_menu(Dialog *dialog, int key) {
    const int count = dialog->items, now = dialog->chosen;
    if (key == PRESS_ENTER) {
        dialog->kind = DIALOG_CLOSED;
        dialog->pick(dialog->context, now);
    } else if (key == PRESS_RIGHT || key == PRESS_DOWN || key == PRESS_TAB || key == 'j') {
        choose(dialog, (now + 1) % count);
    } else if (key == PRESS_LEFT || key == PRESS_UP || key == PRESS_BACK_TAB || key == 'k') {
        choose(dialog, (now + count - 1) % count);
    } else if (key == PRESS_ESCAPE || key == PRESS_BACKSPACE || key == 'q') {
        leave(dialog);
        if (key == PRESS_BACKSPACE && dialog->kind == DIALOG_PROMPT)
            edit_line(dialog, key);
    } else {
        for (int step = count - 1; step > 0; step--)
            if (key == dialog->item[(now + step) % count].word[0])
                choose(dialog, (now + step) % count);
    }
}

bool dialog_press(Dialog *dialog, int key, Message *message) {
    const bool cycles = key == PRESS_TAB || key == PRESS_DOWN || key == PRESS_UP;
    if (dialog->kind == DIALOG_QUESTION)
        return answer_question(dialog, key);
    if (dialog->kind == DIALOG_MENU)
        press_in_menu(dialog, key);
    else if (key == PRESS_ESCAPE)
        leave(dialog);
    else if (key == PRESS_ENTER)
        submit(dialog, message);
    else if (cycles && dialog->choices)
        next_choice(dialog, key == PRESS_UP ? -1 : 1);
    else
        edit_line(dialog, key);
    return false;
}

/* Line breaks between words become one space. Returns false if the line would not fit. */
static bool join_lines(char line[DESCRIPTION_SIZE], const char *text) {
    size_t length = 0;
    for (text += strspn(text, "\r\n"); text[strspn(text, "\r\n")];) {
        const size_t breaks = strspn(text, "\r\n");
        text += breaks;
        char bytes[5];
        const size_t count =
            (size_t)utf8_encode(breaks ? ' ' : character_printable(utf8_next(&text)), bytes);
        if (length + count >= DESCRIPTION_SIZE)
            return false;
        memcpy(line + length, bytes, count);
        length += count;
    }
    line[length] = '\0';
    return true;
}

void dialog_paste(Dialog *dialog, const char *text, Message *message) {
    char line[DESCRIPTION_SIZE];
    if (!join_lines(line, text) || (*line && !replace(dialog, dialog->caret, dialog->caret, line)))
        message_say(message, ROLE_WARNING, "Paste ignored: this line holds at most %d bytes.",
                    DESCRIPTION_SIZE - 1);
    else if (*line)
        dialog->selected = false;
}

/* Brackets mark the choice even where reverse video does not show. */
static void draw_menu(const Dialog *dialog, Area field) {
    int first = dialog->chosen, x = 0;
    for (int width = text_width(dialog->item[first].word) + 4; first > 0; first--) {
        width += text_width(dialog->item[first - 1].word) + 2;
        if (width > field.width)
            break;
    }
    for (int i = first; i < dialog->items; i++)
        x = area_text(field, x, 0, i == dialog->chosen ? ROLE_SELECTED : ROLE_PLAIN,
                      i == dialog->chosen ? "[%s]" : " %s ", dialog->item[i].word);
    if (x > field.width)
        area_put(field, field.width - 1, 0, '>', ROLE_STRONG);
}

void dialog_draw(const Dialog *dialog, Area line) {
    if (dialog->kind == DIALOG_QUESTION) {
        area_text(line, 0, 0, ROLE_STRONG, "%s", dialog->label);
        return;
    }
    const int start = area_text(area_part(line, 0, 0, line.width / 2, 1), 0, 0, ROLE_STRONG,
                                "%s: ", dialog->label);
    const Area field = area_part(line, min_int(start, line.width / 2), 0, line.width, 1);
    if (dialog->kind == DIALOG_MENU) {
        draw_menu(dialog, field);
        return;
    }
    char before[DESCRIPTION_SIZE];
    text_format(before, sizeof before, "%.*s", (int)dialog->caret, dialog->text);
    const char *shown = before;
    for (int width = text_width(before); *shown && width > field.width - 2;)
        width -= character_width(utf8_next(&shown));
    const int caret =
        area_text(field, 0, 0, dialog->selected ? ROLE_SELECTED : ROLE_PLAIN, "%s", shown);
    area_text(field, caret, 0, ROLE_PLAIN, "%s",
              dialog->text[dialog->caret] ? dialog->text + dialog->caret : "_");
    Cell *cell = area_cell(field, caret, 0);
    if (cell && !dialog->selected)
        cell->role = ROLE_SELECTED;
}

/* Fills each row to its end, so that the caret moves as it does on one line. Draws from row `top`,
 * which may lie above the area, and returns the caret's row. */
static int draw_folded(const Dialog *dialog, Area area, int top, int *rows) {
    int x = 0, y = 0, caret_row = 0;
    for (const char *at = dialog->text; at;) {
        const bool caret = at == dialog->text + dialog->caret, last = !*at;
        const uint32_t character = last ? ' ' : character_printable(utf8_next(&at));
        char bytes[5];
        utf8_encode(character, bytes);
        if (x + character_width(character) > area.width) {
            x = 0;
            y++;
        }
        area_text(area, x, top + y, caret ? ROLE_SELECTED : ROLE_PLAIN, "%s", bytes);
        x += character_width(character);
        caret_row = caret ? y : caret_row;
        at = last ? NULL : at;
    }
    *rows = y + 1;
    return caret_row;
}

void dialog_draw_overflow(const Dialog *dialog, Area *area) {
    const int line = area->canvas->width - 1;
    const int room = line - min_int(text_width(dialog->label) + 2, line / 2) - 2;
    if (dialog->kind != DIALOG_PROMPT || text_width(dialog->text) <= room || area->height < 2)
        return;
    int rows = 0;
    const int caret_row = draw_folded(dialog, (Area){.width = area->width}, 0, &rows);
    const Area box = area_take_bottom(area, min_int(rows, area->height - 1));
    draw_heading_rule(area_take_bottom(area, 1), dialog->label);
    draw_folded(dialog, box, min_int(0, box.height - 1 - caret_row), &rows);
}
