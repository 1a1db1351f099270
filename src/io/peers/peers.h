/* The files and folders of other tools, told apart and read as cases. */
#pragma once

#include "io/case/places.h"

/* The folder that holds another tool's tables, with its format: `path` itself, the folder of the
 * table that it names, or one within it. NULL if there is none. */
char *stk_peers_find_folder(const char *path, StkFormat *format);
/* `folder` and `format` as found above. */
StkCase *stk_peers_read_folder(const char *folder, StkFormat format, const StkReadOptions *options,
                               StkReadLog *log, GError **error);
/* The same, for those of its days that a dated profile covers, or else the nearest one. */
StkCase *stk_peers_read_days_of(const char *folder, StkFormat format, const StkProfile *profile,
                                const StkReadOptions *options, StkReadLog *log, GError **error);

/* A JSON or a MATPOWER file. `bytes` must be followed by a NUL. A `*format` of STK_FORMAT_PGLIB
 * becomes STK_FORMAT_UCJL if that is what the file holds. */
StkCase *stk_peers_read_file(GBytes *bytes, const char *path, StkFormat *format,
                             const StkReadOptions *options, StkPlaces *places, StkReadLog *log,
                             GError **error);

gboolean stk_peers_is_rts(const char *path);
/* Whether `path` is a source from which days are chosen, and then the first and the last that it
 * has, as days since 1970. */
gboolean stk_peers_find_days(const char *path, int *first, int *last);
