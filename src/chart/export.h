/* Drawings as files, made in memory so that a file is replaced whole or not at all. */
#pragma once

#include <cairo.h>
#include <glib.h>

/* A cairo_write_func_t that appends to a GByteArray. */
cairo_status_t stk_collect_bytes(void *bytes, const unsigned char *data, unsigned int length);
/* Destroys `surface`, which has been writing to `bytes`, and saves them unless drawing failed. */
gboolean stk_save_surface(cairo_surface_t *surface, cairo_status_t drawing, GByteArray *bytes,
                          const char *path, GError **error);
