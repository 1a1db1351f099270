/* A piece of a study as one line of text: a GVariant with its type, little-endian, compressed with
 * zlib, whose checksum tells damage, and in Base64. */
#pragma once

#include <gio/gio.h>

char *stk_piece_to_text(GVariant *piece);
/* An owned reference. White space is passed over. */
GVariant *stk_piece_from_text(const char *text, GError **error);
