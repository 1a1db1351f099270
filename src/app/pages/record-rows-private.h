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
    StkProfile *arranged; /* NULL unless the kind arranges */
    StkColour *colours;
    int n_colours;
    GSimpleActionGroup *actions;
};

gboolean stk_record_rows_edit(gpointer data, const StkCellEdit *edits, int n_edits, int *failed,
                              GError **error);
void stk_record_rows_install_actions(StkRecordRows *self, GtkWidget *scope);
