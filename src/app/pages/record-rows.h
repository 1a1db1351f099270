/* Shows one of the project's tables of records in a sheet, and edits it there. */
#pragma once

#include "app/pages/page.h"

/* Labels are marked with N_(). Members from `fleet_table` on may be NULL. */
typedef struct {
    const StkRecordType *type;
    const char *table;       /* as findings name it */
    const char *const *keys; /* the columns, or NULL for every field */
    const char *label, *edit_label, *add_label, *duplicate_label, *delete_label;

    /* The table of the fleet whose rows, or whose states in the current profile, are shown. Its
     * description then does the work of `records` and `create`, and rows have names of their own.
     */
    const StkTableType *fleet_table;
    GPtrArray *(*records)(const StkProject *project, const StkProfile *profile);
    /* A new record to start from. */
    gpointer (*create)(const StkProject *project, const StkProfile *profile);

    /* Shown faintly in place of a value that does not count, with the reason. NULL: the value. */
    char *(*stand_in)(const StkField *field, gconstpointer record, int decimals, char **reason);
    int (*least_decimals)(const StkProject *project, const StkField *field); /* for those */
    /* The field whose label and help head the column. */
    const StkField *(*heading)(const StkProfile *profile, const StkField *field);
    /* The text that is shown and edited in place of the field's own; NULL for that. */
    char *(*show)(const StkProfile *profile, const StkField *field, gconstpointer record);
    /* Reads what the field itself cannot, or sets `error`. FALSE leaves the text to the field. */
    gboolean (*read)(const StkProfile *profile, const StkField *field, gpointer record,
                     const char *text, GError **error);
    /* A last column that puts the row in words. */
    const char *summary_title;
    char *(*summary)(const StkSettings *settings, const StkProfile *profile, gconstpointer record);
    gboolean has_unit_colours; /* row i is unit i */
} StkRowsKind;

/* The plain kinds for any table of the fleet. */
StkRowsKind stk_rows_of_table(const StkTableType *table);
StkRowsKind stk_rows_of_states(const StkTableType *table);

typedef struct StkRecordRows StkRecordRows;

/* The sheet owns the result. Unless the rows are states, `scope` gets the actions rows.add,
 * rows.duplicate and rows.delete. */
StkRecordRows *stk_record_rows_new(StkEditPage *page, StkSheet *sheet, const StkRowsKind *kind,
                                   GtkWidget *scope);
/* Shows another kind of row, which is of states only if the first was. */
void stk_record_rows_set_kind(StkRecordRows *self, const StkRowsKind *kind);
void stk_record_rows_set_keys(StkRecordRows *self, const char *const *keys);
void stk_record_rows_refresh(StkRecordRows *self);
/* Moves the cursor and the focus there. FALSE if the field has no column. */
gboolean stk_record_rows_go_to(StkRecordRows *self, int row, const char *key);
