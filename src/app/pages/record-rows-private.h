/* Shared by record-rows.c, which shows the records, and record-rows-edit.c, which changes them. */
#pragma once

#include "app/pages/record-rows.h"
#include "chart/theme.h"

struct StkRecordRows {
    /* Borrowed. */
    const StkRowsKind *kind;
    StkEditPage *page;
    StkDocument *document;
    StkSheet *sheet;

    StkSheetSource source;
    GPtrArray *fields; /* the StkField of each column */
    int *decimals;     /* of each column */
    GHashTable *marks;
    StkProfile *arranged; /* with a state for each row; NULL unless the rows are states */
    StkColour *colours;
    int n_colours;
    GSimpleActionGroup *actions;
};

static inline gboolean stk_rows_are_states(const StkRowsKind *kind)
{
    return kind->fleet_table && kind->type == kind->fleet_table->state;
}

static inline gboolean stk_rows_are_named(const StkRowsKind *kind)
{
    return kind->fleet_table && kind->type == kind->fleet_table->type;
}

GPtrArray *stk_rows_records(const StkRowsKind *kind, const StkProject *project,
                            const StkProfile *profile);
gboolean stk_record_rows_edit(gpointer data, const StkCellEdit *edits, int n_edits, int *failed,
                              GError **error);
void stk_record_rows_install_actions(StkRecordRows *self, GtkWidget *scope);
