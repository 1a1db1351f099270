/* Whole files in and out, with the size limit and without half-written files. */
#pragma once

#include <gio/gio.h>

/* The bytes are followed by a NUL that their size does not count. */
GBytes *stk_read_file(const char *path, GError **error);

/* Replaces the file atomically, keeping its permissions and following a symbolic link. A device or
 * pipe such as /dev/stdout is written to directly. The message names the file. */
gboolean stk_write_file(const char *path, const void *data, gsize size, GError **error);

/* A tag that changes with the file's content; NULL if the file cannot be read. */
char *stk_file_etag(const char *path);
char *stk_bytes_etag(GBytes *bytes);

/* Replaces several files, but none of them unless all could be written in full. */
gboolean stk_write_files(const char *const *paths, GBytes *const *contents, int count,
                         GError **error);

/* These set an error that names the file and the errno value `code`, and return FALSE. */
gboolean stk_fail_to_read(const char *path, int code, GError **error);
gboolean stk_fail_to_write(const char *path, int code, GError **error);
