#include "support/driver.h"

#include <poll.h>

#include "tui/screen.h"

static App *app;

void driver_close(void) {
    app_destroy(app);
    app = NULL;
}

App *driver_open(const char *game) {
    static bool registered;
    Error error;
    if (!registered)
        registered = atexit(driver_close) == 0;
    driver_close();
    app = app_create(&(ScreenOptions){.game = game, .threads = 1}, &error);
    require(app);
    driver_press("");
    return app;
}

void driver_type(const char *keys) {
    while (*keys) {
        const int key = (int)utf8_next(&keys);
        app_press(app, key == *UP      ? PRESS_UP
                       : key == *DOWN  ? PRESS_DOWN
                       : key == *LEFT  ? PRESS_LEFT
                       : key == *RIGHT ? PRESS_RIGHT
                                       : key);
        app_advance(app);
    }
}

const char *driver_press(const char *keys) {
    do {
        char key[5] = "";
        if (*keys)
            utf8_encode(utf8_next(&keys), key);
        driver_type(key);
        for (app_advance(app); app->jobs.busy; app_advance(app))
            poll(&(struct pollfd){worker_descriptor(app->jobs.worker), POLLIN, 0}, 1, 1000);
    } while (*keys);
    return driver_screen(80, 24);
}

const char *driver_screen(int width, int height) {
    static char text[300 * 100 * 8];
    Canvas canvas;
    FILE *stream = fmemopen(text, sizeof text, "w");
    require(stream && canvas_init(&canvas, width, height, app->style));
    text[0] = '\0';
    screen_draw(app, &canvas);
    canvas_write(&canvas, stream);
    canvas_finish(&canvas);
    fclose(stream);
    return text;
}

void driver_go_to(const char *label) {
    app_press(app, PRESS_HOME);
    for (int i = 0; i < MAX_ROWS && strcmp(editor_row(&app->editor)->label, label) != 0; i++)
        app_press(app, PRESS_DOWN);
    assert_string_equal(editor_row(&app->editor)->label, label);
}
