#include "app/pages/series-rows.h"

#include "app/edits/profile-edits.h"
#include "app/import/paste.h"
#include "app/pages/marks.h"
#include "app/widgets/field-display.h"
#include "io/table/cells.h"
#include "model/copied.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_DECIMALS 2

struct StkSeriesRows {
    /* Borrowed. */
    StkEditPage *page;
    StkDocument *document;
    StkSheet *sheet;
    const StkProfile *preview;

    GDateTime *start; /* NULL without dates */
    GArray *decimals; /* of each lane */
    GHashTable *marks;
    GHashTable *copies; /* from a lane to its copied periods, or to NULL */
    int pasted_length;  /* rows of the block that is about to be pasted in a blank profile, or 0 */
};

static const StkProfile *profile_of(StkSeriesRows *self)
{
    return self->preview ? self->preview : stk_document_get_profile(self->document);
}

static int count_rows(gpointer data)
{
    return profile_of(data)->n_periods;
}

static double cell_number(gpointer data, int row, int column)
{
    const StkProfile *profile = profile_of(data);
    if (column == 0 || row >= profile->n_periods || column > stk_profile_n_lanes(profile))
        return NAN;
    return stk_profile_lane(profile, column - 1)[row];
}

static char *period_text(StkSeriesRows *self, int row, const char *format)
{
    GTimeSpan offset =
        (GTimeSpan)(row * profile_of(self)->settings->step_minutes) * G_TIME_SPAN_MINUTE;
    g_autoptr(GDateTime) time = self->start ? g_date_time_add(self->start, offset) : NULL;
    return time ? g_date_time_format(time, format) : g_strdup_printf("%d", row + 1);
}

static char *cell_text(gpointer data, int row, int column)
{
    StkSeriesRows *self = data;
    if (column == 0)
        /* Translators: a time, in the codes of g_date_time_format(). xgettext:no-c-format */
        return period_text(self, row, _("%a %-d %b %H:%M"));
    double value = cell_number(data, row, column);
    return isnan(value) ? NULL
                        : stk_format_number(value, g_array_index(self->decimals, int, column - 1));
}

static char *cell_exact_text(gpointer data, int row, int column)
{
    if (column == 0)
        return period_text(data, row, "%Y-%m-%d %H:%M");
    return stk_number_for_editing(cell_number(data, row, column));
}

/* Of thousands of series, only those that come into view are looked at. */
static gboolean is_copied(StkSeriesRows *self, int row, int lane)
{
    gpointer key = GINT_TO_POINTER(lane);
    if (isnan(cell_number(self, row, lane + 1)))
        return FALSE;
    if (!g_hash_table_contains(self->copies, key))
        g_hash_table_insert(self->copies, key, stk_profile_copied_periods(profile_of(self), lane));
    const guint8 *copied = g_hash_table_lookup(self->copies, key);
    return copied && copied[row];
}

static StkCellStyle cell_style(gpointer data, int row, int column, char **reason)
{
    StkSeriesRows *self = data;
    StkCellStyle style = stk_marks_style(self->marks, row, column, reason);
    if (style != STK_CELL_PLAIN || !is_copied(self, row, column - 1))
        return style;
    *reason = g_strdup(_("Copied from an earlier day. Replace it, or confirm the series."));
    return STK_CELL_WARNING;
}

static gboolean apply_edits(const StkProject *project, StkProfile *profile,
                            const StkCellEdit *edits, int n_edits, int *failed, GError **error)
{
    *failed = n_edits - 1;
    int length = edits[n_edits - 1].row + 1;
    if (length > profile->n_periods) {
        if (!stk_check_dimensions(project->fleet->units->len, length, error))
            return FALSE;
        stk_profile_resize(profile, length);
    }
    for (int i = 0; i < n_edits; i++) {
        int lane = edits[i].column - 1;
        *failed = i;
        StkField field = stk_field_in_case(stk_profile_lane_field(profile, project->fleet, lane),
                                           project->settings);
        if (!stk_series_value_from_cell(&field, edits[i].text, edits[i].mark,
                                        &stk_profile_lane(profile, lane)[edits[i].row], error))
            return FALSE;
        stk_profile_confirm_periods(profile, lane, edits[i].row, edits[i].row + 1);
    }
    return TRUE;
}

static gboolean edit_cells(gpointer data, const StkCellEdit *edits, int n_edits, int *failed,
                           GError **error)
{
    StkSeriesRows *self = data;
    StkProject *project = stk_document_begin(self->document, _("Edit Series"));
    StkProfile *profile = stk_document_draft_profile(self->document);
    /* The first load pasted into a profile sets its length. */
    if (self->pasted_length > 1 && edits[0].row == 0 &&
        edits[n_edits - 1].row + 1 == self->pasted_length)
        stk_profile_resize(profile, MIN(profile->n_periods, self->pasted_length));
    self->pasted_length = 0;

    gboolean accepted = apply_edits(project, profile, edits, n_edits, failed, error);
    if (accepted)
        stk_document_commit(self->document);
    else
        stk_document_cancel(self->document);
    return accepted;
}

static gboolean paste_table(gpointer data, const char *text)
{
    StkSeriesRows *self = data;
    if (stk_import_paste_table(stk_edit_page_get_shell(self->page), text))
        return TRUE;
    g_autoptr(StkTable) table = stk_table_from_text(text, NULL);
    self->pasted_length =
        table && stk_profile_is_blank(profile_of(self)) ? stk_table_n_rows(table) : 0;
    return FALSE;
}

static const StkSheetSource source = {
    .count_rows = count_rows,
    .text = cell_text,
    .exact_text = cell_exact_text,
    .number = cell_number,
    .style = cell_style,
    .edit = edit_cells,
    .paste_table = paste_table,
    .grows = TRUE,
};

static void rows_free(gpointer data)
{
    StkSeriesRows *self = data;
    g_clear_pointer(&self->start, g_date_time_unref);
    g_array_unref(self->decimals);
    g_hash_table_unref(self->marks);
    g_hash_table_unref(self->copies);
    g_free(self);
}

StkSeriesRows *stk_series_rows_new(StkEditPage *page, StkSheet *sheet)
{
    StkSeriesRows *self = g_new0(StkSeriesRows, 1);
    self->page = page;
    self->document = stk_edit_page_get_document(page);
    self->sheet = sheet;
    self->decimals = g_array_new(FALSE, TRUE, sizeof(int));
    self->marks = stk_marks_new();
    self->copies = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_object_set_data_full(G_OBJECT(sheet), "series-rows", self, rows_free);
    stk_sheet_set_source(sheet, &source, self);
    stk_sheet_set_label(sheet, _("Series"));
    stk_edit_page_adopt_sheet(page, sheet);
    return self;
}

/* Validation names only the first gap of a series. */
static void mark_gaps(StkSeriesRows *self, int lane, StkSeverity severity)
{
    StkFinding gap = {.severity = severity, .message = _("This value is missing.")};
    for (int t = 0; t < count_rows(self); t++)
        if (isnan(cell_number(self, t, lane + 1)))
            stk_marks_add(self->marks, t, lane + 1, &gap);
}

static void update_marks(StkSeriesRows *self)
{
    const GPtrArray *findings = stk_document_get_findings(self->document);
    g_hash_table_remove_all(self->marks);
    g_hash_table_remove_all(self->copies);
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (finding->row < 0 || !g_str_equal(finding->table, "periods"))
            continue;
        int lane = stk_profile_find_lane(profile_of(self), finding->column);
        stk_marks_add(self->marks, finding->row, lane + 1, finding);
        if (lane >= 0 && isnan(cell_number(self, finding->row, lane + 1)))
            mark_gaps(self, lane, finding->severity);
    }
}

static const char *lane_help(const StkProfile *profile, const StkFleet *fleet, int lane)
{
    if (stk_profile_lane_renewable(profile, lane) < 0)
        return _(stk_profile_lane_field(profile, fleet, lane)->help);
    return stk_profile_lane_is_must_take(profile, lane)
               ? _("The part of the available power that may not be curtailed.")
               : _("Available power, which may be curtailed.");
}

static void add_lane_column(StkSeriesRows *self, int lane)
{
    const StkProfile *profile = profile_of(self);
    const StkFleet *fleet = stk_document_get_project(self->document)->fleet;
    const double *values = stk_profile_lane(profile, lane);
    int decimals = 0,
        most = fabs(stk_profile_lane_peak(profile, lane)) < 10 ? 2 * MOST_DECIMALS : MOST_DECIMALS;
    for (int t = 0; t < profile->n_periods && decimals < most; t++) {
        int needed = stk_decimals_for(values[t]);
        decimals = CLAMP(needed, decimals, most);
    }
    g_array_append_val(self->decimals, decimals);

    g_autofree char *title = stk_profile_lane_title(profile, lane);
    g_autofree char *measure =
        stk_field_measure(stk_profile_lane_field(profile, fleet, lane),
                          stk_document_get_project(self->document)->settings);
    stk_sheet_add_column(self->sheet,
                         &(StkSheetColumn){title, measure, lane_help(profile, fleet, lane),
                                           STK_COLUMN_NUMBER, .width = 6, .editable = TRUE});
}

void stk_series_rows_refresh(StkSeriesRows *self)
{
    const StkProfile *profile = profile_of(self);
    g_clear_pointer(&self->start, g_date_time_unref);
    self->start = stk_profile_period_start(profile, 0);
    update_marks(self);

    g_array_set_size(self->decimals, 0);
    stk_sheet_clear_columns(self->sheet);
    stk_sheet_add_column(self->sheet,
                         &(StkSheetColumn){self->start ? _("Time") : _("Period"), .width = 6});
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++)
        add_lane_column(self, lane);
    stk_sheet_reload(self->sheet);
}

void stk_series_rows_preview(StkSeriesRows *self, const StkProfile *profile)
{
    self->preview = profile;
    stk_sheet_reload(self->sheet);
}
