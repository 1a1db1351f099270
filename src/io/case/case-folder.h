/* A case as a folder of tables or as a workbook. */
#pragma once

#include "io/case/places.h"

StkCase *stk_folder_read(const char *folder, const StkReadOptions *options, StkPlaces *places,
                         StkReadLog *log, GError **error);
StkCase *stk_workbook_read(GBytes *bytes, const char *path, const StkReadOptions *options,
                           StkPlaces *places, StkReadLog *log, GError **error);

gboolean stk_folder_write(const StkCase *input, const char *folder, GError **error);
gboolean stk_workbook_write(const StkCase *input, const char *path, GError **error);

/* The StkTableKind of a file called "Units.CSV" or the like; -1 if it has none. */
int stk_table_kind_of_file(const char *basename);
/* The same for a file or a sheet, and also by other names such as "Outages". */
int stk_table_kind_by_name(const char *name);
/* Whether the file or sheet is read as more lines. */
gboolean stk_name_means_transformers(const char *name);
