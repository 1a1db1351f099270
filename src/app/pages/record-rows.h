/* Shows one of the project's tables of records in a sheet, and edits it there. */
#pragma once

#include "app/pages/page.h"

/* Labels are marked with N_(). Members from `create` on may be NULL. */
typedef struct {
    const StkRecordType *type;
    const char *table;       /* as findings name it */
    const char *const *keys; /* the columns, or NULL for every field */
    const char *label, *edit_label, *add_label, *duplicate_label, *delete_label;
    GPtrArray *(*records)(const StkProject *project, const StkProfile *profile);

    /* A new record to start from. Without this, rows are neither added nor removed. */
    gpointer (*create)(const StkProject *project, const StkProfile *profile);
    /* With this, the first field is a name that no two rows may share. */
    void (*rename)(StkProject *project, int row, const char *name);
    void (*remove)(StkProject *project, int row);
    void (*duplicated)(StkProject *project, const char *original, const char *copy);
    int most_rows; /* 0: no limit */

    /* Brings a copy of the profile into the shape that `records` needs. */
    void (*arrange)(const StkProject *project, StkProfile *profile);
    /* The records whose names a field may hold. */
    const GPtrArray *(*referents)(const StkProject *project, const StkField *field);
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
    char *(*summary)(const StkProfile *profile, gconstpointer record);
    gboolean has_unit_colours; /* row i is unit i */
} StkRowsKind;

typedef struct StkRecordRows StkRecordRows;

/* The sheet owns the result. If the kind can create rows, `scope` gets the actions rows.add,
 * rows.duplicate and rows.delete. */
StkRecordRows *stk_record_rows_new(StkEditPage *page, StkSheet *sheet, const StkRowsKind *kind,
                                   GtkWidget *scope);
/* Shows another kind of row, which can create rows if the first could. */
void stk_record_rows_set_kind(StkRecordRows *self, const StkRowsKind *kind);
void stk_record_rows_set_keys(StkRecordRows *self, const char *const *keys);
void stk_record_rows_refresh(StkRecordRows *self);
/* Moves the cursor and the focus there. FALSE if the field has no column. */
gboolean stk_record_rows_go_to(StkRecordRows *self, int row, const char *key);
