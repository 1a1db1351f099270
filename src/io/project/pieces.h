/* A piece of a study as one line of text: a GVariant with its type, little-endian, compressed with
 * zlib, whose checksum tells damage, and in Base64. */
#pragma once

#include <gio/gio.h>

char *stk_piece_to_text(GVariant *piece);
/* An owned reference. White space is passed over. */
GVariant *stk_piece_from_text(const char *text, GError **error);

/* The piece of an array of doubles, as an owned reference, and the array in such a piece's text.
 * That is NULL if the text is damaged, or holds anything else or no numbers. */
GVariant *stk_piece_of_numbers(const GArray *numbers);
GArray *stk_piece_read_numbers(const char *text);
