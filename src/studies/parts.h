/* One share of a study as a file, and the shares joined again. */
#pragma once

#include "studies/runner.h"

#define STK_MAX_PARTS 100000

/* Reads "K/N". */
gboolean stk_part_parse(const char *text, StkPart *part, GError **error);

/* JSON that says what the file is, and holds the inputs and that part's pieces. */
gboolean stk_part_write(const StkKeptStudy *kept, StkPart part, const char *path, GError **error);
/* Whether the file holds all of that part of the study with this fingerprint. It is quick, since it
 * takes the file's word for it. */
gboolean stk_part_is_finished(const char *path, const char *fingerprint, StkPart part);

/* A project of the study's case, with the study. `paths` ends with NULL. Fails, naming the files,
 * if parts are missing, unfinished or given twice, or come from different inputs. */
StkProject *stk_parts_merge(const char *const *paths, GError **error);
