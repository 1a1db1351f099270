/* Opening and saving whole cases and projects, in any of their formats. */
#pragma once

#include "io/reading.h"
#include "model/project.h"

typedef enum {
    STK_FORMAT_FOLDER,
    STK_FORMAT_WORKBOOK, /* .xlsx */
    STK_FORMAT_PGLIB,    /* .json or .json.gz; read only */
    STK_FORMAT_PROJECT,  /* .stoker */
    STK_FORMAT_TABLE,    /* .csv, .tsv or .txt: one table, not a whole case */
    STK_FORMAT_MATPOWER, /* .m; read only */
    STK_FORMAT_UCJL,     /* these three are told by their content, and only by stk_open() */
    STK_FORMAT_PYPSA,
    STK_FORMAT_RTS,
} StkFormat;

/* By extension; a directory, or any other name, is a folder. */
StkFormat stk_format_of_path(const char *path);

typedef struct StkPlaces StkPlaces;

typedef struct {
    StkProject *project; /* may be taken with g_steal_pointer() */
    StkFormat format;
    char *etag;        /* of a project file as it was read; NULL for other formats */
    StkPlaces *places; /* where each value came from */
} StkOpened;

/* Opens a folder (or its units table), a workbook, a project or another tool's files. Only what
 * cannot be read is an error: the values need not make a valid case, so that they can be mended in
 * the window. A stored run that fails its check is left out with a warning, but is saved again. */
StkOpened *stk_open(const char *path, const StkReadOptions *options, StkReadLog *log,
                    GError **error);
void stk_opened_free(StkOpened *opened);

/* Validates a case made from `opened->project`, perhaps with another objective. Warnings go to
 * `log` and the errors to `error`, each naming the file, row and column. */
gboolean stk_opened_validate(const StkOpened *opened, const StkCase *input, StkReadLog *log,
                             GError **error);

/* Both steps at once: a valid case. `profile` names one of a project's; NULL is the first. */
StkCase *stk_open_case(const char *path, const char *profile, const StkReadOptions *options,
                       StkReadLog *log, GError **error);
/* The middle step of that: the case of a profile, not yet validated. `path` is for messages. */
StkCase *stk_opened_make_case(const StkOpened *opened, const char *path, const char *profile,
                              GError **error);

/* Saves atomically: whatever happens, the file is the old one or the new one, whole. `etag` may be
 * NULL. If `*etag` is not NULL and the file has changed since, this fails with
 * G_IO_ERROR_WRONG_ETAG and writes nothing. On success `*etag` is freed and replaced. A project
 * of a newer format is never overwritten (STK_ERROR_VERSION). Safe on any thread. */
gboolean stk_save_project(const StkProject *project, const char *path, char **etag, GError **error);

/* Writes a folder, a workbook or a project, by stk_format_of_path(). */
gboolean stk_save_case(const StkCase *input, const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkOpened, stk_opened_free)
