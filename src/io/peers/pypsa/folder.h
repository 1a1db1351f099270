/* A PyPSA folder that is being written: its lists, and the series of their attributes. */
#pragma once

#include "io/peers/common/omissions.h"
#include "model/problem.h"

typedef struct StkPypsaFolder StkPypsaFolder;

StkPypsaFolder *stk_pypsa_folder_new(int n_periods);
void stk_pypsa_folder_free(StkPypsaFolder *folder);

/* Begins a row of that list, to which the calls below add. A name that the list has already gets a
 * number. Lists and attributes must be static strings. */
void stk_pypsa_put_row(StkPypsaFolder *folder, const char *list, const char *name);
gboolean stk_pypsa_has_row(const StkPypsaFolder *folder, const char *list, const char *name);
void stk_pypsa_put_text(StkPypsaFolder *folder, const char *attribute, const char *text);
/* NAN leaves it at its default. */
void stk_pypsa_put_number(StkPypsaFolder *folder, const char *attribute, double value);
/* The values times `factor`: as a series if they vary, and else as a static attribute. */
void stk_pypsa_put_values(StkPypsaFolder *folder, const char *attribute, const double *values,
                          double factor);

/* Replaces any network that is there. */
gboolean stk_pypsa_folder_save(const StkPypsaFolder *folder, const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPypsaFolder, stk_pypsa_folder_free)
