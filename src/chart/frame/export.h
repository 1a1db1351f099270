/* Drawings as the contents of files, made in memory. */
#pragma once

#include <cairo.h>
#include <glib.h>

/* A cairo_write_func_t that appends to a GByteArray. */
cairo_status_t stk_collect_bytes(void *bytes, const unsigned char *data, unsigned int length);
/* Destroys `surface`, which has been writing to `bytes`, and returns them unless drawing failed.
 * `path` is for the message. */
GBytes *stk_finish_surface(cairo_surface_t *surface, cairo_status_t drawing, GByteArray *bytes,
                           const char *path, GError **error);
