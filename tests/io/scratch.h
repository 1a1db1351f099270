/* Files for a test to read and write. Each test has its own folder, which is removed after it. */
#pragma once

#include "io/disk.h"
#include "io/files.h"
#include "model/error.h"
#include "support/builder.h"

/* The strings that these return last until the test ends. */
const char *scratch_path(const char *name);
const char *scratch_write(const char *name, const char *content);
const char *scratch_write_bytes(const char *name, const void *data, gsize size);
const char *scratch_read(const char *path);
/* A case folder from pairs of a file name and its content, ending with NULL. */
const char *scratch_folder(const char *first_name, ...) G_GNUC_NULL_TERMINATED;
/* Writes a text of several files into `folder`. Each begins with a line such as "== buses.csv".
 * This also works outside a test. */
void scratch_unbundle(const char *folder, const char *text);
/* All the warnings, one to a line. */
const char *scratch_warnings(const StkReadLog *log);
/* The message with which opening fails; the error must have that code. */
const char *scratch_refusal(const char *path, StkErrorCode code);

/* An archive of names and contents; a NULL content is left out. Its bytes are followed by a NUL. */
GBytes *scratch_zip(const char *const parts[][2], gsize count);
/* A workbook with one sheet, "data", from the XML of its parts. */
GBytes *scratch_workbook(const char *sheet, const char *strings, const char *styles);
