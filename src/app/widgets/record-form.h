/* A boxed list with one row for each field of a record: entries, switches and menus, with labels,
 * measures and help taken from the StkRecordType. A value that the field refuses is marked in its
 * row with the reason, and leaves the record as it was.
 *
 * The form edits a copy of the record. Signal:
 *   "edited" (const char *key)   the user changed that field of the copy */
#pragma once

#include "model/case.h"
#include "model/validate.h"

#include <adwaita.h>

#define STK_TYPE_RECORD_FORM (stk_record_form_get_type())
G_DECLARE_FINAL_TYPE(StkRecordForm, stk_record_form, STK, RECORD_FORM, AdwBin)

/* Shows the fields named in `keys`, which ends with NULL, or all of them if `keys` is NULL. */
GtkWidget *stk_record_form_new(const StkRecordType *type, const char *const *keys);

/* Copies `record`, which is of the form's type. Emits nothing. */
void stk_record_form_set_record(StkRecordForm *self, gconstpointer record);
gconstpointer stk_record_form_get_record(StkRecordForm *self);
/* Takes in what is still being typed. FALSE if some row holds a refused value. */
gboolean stk_record_form_finish_editing(StkRecordForm *self);

void stk_record_form_set_currency(StkRecordForm *self, const char *currency);
void stk_record_form_set_fuel_measure(StkRecordForm *self, StkFuelIn measure);
/* Help as tooltips only, for narrow panes. By default it is a subtitle in each row. */
void stk_record_form_set_compact(StkRecordForm *self, gboolean compact);
void stk_record_form_set_field_sensitive(StkRecordForm *self, const char *key, gboolean sensitive);
/* Marks the rows that the StkFinding items of `table` and row `index` concern, and clears the
 * others. A negative `index` matches every row. */
void stk_record_form_show_findings(StkRecordForm *self, const GPtrArray *findings,
                                   const char *table, int index);
gboolean stk_record_form_focus_field(StkRecordForm *self, const char *key); /* FALSE if not shown */
