/* `borders`, `matrix` and `wind`. */
#include <math.h>

#include "game/read.h"

static bool read_end(const Game *game, const Node *node, int *region, Error *error) {
    return node_expect_name(node, "a region", "1", error) &&
           (name_find(game->state_name, game->states, "region", node->text, region, error) ||
            BLAME(node, error));
}

typedef struct {
    int from, to;
    double rate;
} Link;

static bool read_link(const Game *game, const Node *item, bool wind, Link *link, Error *error) {
    const char *what = wind ? "a wind" : "a border";
    const char *example = wind ? "[from, to, rate]" : "[1, 2] or [West, East, 0.5]";
    if (!node_expect(item, NODE_LIST, what, example, error))
        return false;
    if (item->count < (wind ? 3 : 2) || item->count > 3)
        return FAIL_AT(item, error, "%s cannot be a list of %d; write it like %s%s", what,
                       item->count, example,
                       item->count > 3 ? ", with a point and not a decimal comma" : "");
    const Node *rate = item->first->next->next;
    link->rate = 1;
    if (!read_end(game, item->first, &link->from, error) ||
        !read_end(game, item->first->next, &link->to, error) ||
        (rate && !node_number(rate, "a strength", &link->rate, error)))
        return false;
    if (link->from == link->to)
        return FAIL_AT(item, error, "%s joins %s to itself; name two different regions", what,
                       game->state_name[link->from]);
    return game_check_flow(link->rate, error) || BLAME(rate ? rate : item, error);
}

static bool read_links(Game *game, const Node *list, bool wind, Error *error) {
    if (!node_given(list))
        return true;
    if (!node_expect(list, NODE_LIST, wind ? "wind" : "borders", "[[1, 2, 0.5], [2, 3, 1]]", error))
        return false;
    bool seen[MAX_DIMS][MAX_DIMS] = {{false}};
    EACH_CHILD(item, list) {
        Link link;
        if (!read_link(game, item, wind, &link, error))
            return false;
        if (seen[link.from][link.to])
            return FAIL_AT(item, error, "duplicate %s between %s and %s; keep one of them",
                           wind ? "wind" : "border", game->state_name[link.from],
                           game->state_name[link.to]);
        seen[link.from][link.to] = true;
        if (wind) {
            game->wind[link.from][link.to] = link.rate;
        } else {
            seen[link.to][link.from] = true;
            game->border[link.from][link.to] = game->border[link.to][link.from] = link.rate;
        }
    }
    return true;
}

static bool check_row_length(const Game *game, const Node *list, Error *error) {
    return node_expect(list, NODE_LIST, "matrix", "[[-1, 1], [1, -1]]", error) &&
           (list->count == game->states ||
            FAIL_AT(list, error, "this list's length is %d, but the matrix must be %d by %d",
                    list->count, game->states, game->states));
}

static bool read_matrix_row(Game *game, const Node *row, int r, Error *error) {
    int s = 0;
    EACH_CHILD(entry, row) {
        double *value = &game->border[r][s];
        if (!node_number(entry, "a matrix entry", value, error))
            return false;
        if (s != r && !game_check_flow(*value, error))
            return BLAME(entry, error);
        if (s < r && *value != game->border[s][r])
            return FAIL_AT(entry, error,
                           "the matrix is not symmetric: entry (%d, %d) is %s but (%d, %d) is %s; "
                           "make them equal, and use 'wind' for a one-way flow",
                           s + 1, r + 1, number_exact(game->border[s][r]).text, r + 1, s + 1,
                           number_exact(*value).text);
        s++;
    }
    return true;
}

/* In the paper's K, what a row loses beyond its borders goes to the outside. */
static bool read_diagonal(Game *game, const Node *row, int r, Error *error) {
    double borders = 0;
    for (int s = 0; s < game->states; s++)
        borders += s == r ? 0 : game->border[r][s];
    const double outside = -game->border[r][r] - borders;
    double *exchange = &game->setting[SETTING_EXCHANGE][r];
    if (fabs(outside) <= 1e-12 * borders)
        return true;
    if (outside < 0)
        return FAIL_AT(row, error,
                       "this row creates pollution; make its diagonal entry %s or less, or the "
                       "whole diagonal zero",
                       number_fit(-borders, 12).text);
    if (*exchange != 0)
        return FAIL_AT(row, error,
                       "this row's diagonal and parameters.exchange both set the exchange with "
                       "the outside; keep one of them");
    *exchange = outside;
    return setting_check(SETTING_EXCHANGE, outside, error) || BLAME(row, error);
}

static bool read_matrix(Game *game, const Node *matrix, Error *error) {
    if (!check_row_length(game, matrix, error))
        return false;
    int r = 0;
    bool adjacency = true;
    EACH_CHILD(row, matrix) {
        if (!check_row_length(game, row, error) || !read_matrix_row(game, row, r, error))
            return false;
        adjacency &= game->border[r][r] == 0;
        r++;
    }
    r = 0;
    EACH_CHILD(row, matrix) {
        if (!adjacency && !read_diagonal(game, row, r, error))
            return false;
        game->border[r][r] = 0;
        r++;
    }
    return true;
}

bool read_flows(Game *game, const Node *const *top, Error *error) {
    const Node *matrix = top[KEY_MATRIX];
    if (node_given(matrix) && node_given(top[KEY_BORDERS]))
        return FAIL_AT(matrix->key, error, "both 'matrix' and 'borders' are given; keep one");
    return (!node_given(matrix) || read_matrix(game, matrix, error)) &&
           read_links(game, top[KEY_BORDERS], false, error) &&
           read_links(game, top[KEY_WIND], true, error);
}
