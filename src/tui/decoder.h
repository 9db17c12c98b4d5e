/* Bytes from a terminal to keys. A sequence is one key or none, however it is cut up on the way.
 * Nothing here reads or waits: the caller brings the bytes and the time, in seconds. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "tui/keys.h"

enum { DECODER_SIZE = 16384, DECODER_FEED_SIZE = 1024 };
enum { LISTING_ABSENT = -1, LISTING_PARTIAL = -2 };

/* The key that the terminal's description gives these bytes, which may be PRESS_NONE. Else
 * LISTING_PARTIAL if they begin a key, or LISTING_ABSENT. */
typedef int KeyListing(const char *bytes);

typedef struct {
    KeyListing *listing;
    double escape_delay; /* Esc is the Esc key if nothing follows for so long */
    unsigned char bytes[DECODER_SIZE];
    size_t count;
    double heard;              /* when the last byte came */
    double reopens;            /* until when the last Esc may yet turn out to begin a sequence */
    bool reopened;             /* the first byte is such an Esc, and has been reported already */
    int x, y;                  /* of the last PRESS_CLICK */
    char pasted[DECODER_SIZE]; /* of the last PRESS_PASTE; at least half of this is kept */
} Decoder;

/* Takes up to DECODER_FEED_SIZE bytes, once decoder_next has run out of keys. */
void decoder_feed(Decoder *decoder, const char *bytes, size_t count, double now);
/* The next whole key, or PRESS_NONE. */
int decoder_next(Decoder *decoder);
/* When to stop waiting for the rest of a sequence; infinite if none has begun. */
double decoder_deadline(const Decoder *decoder);
/* Stops waiting. Returns the key that the bytes so far make, or PRESS_NONE. */
int decoder_give_up(Decoder *decoder, double now);
