/* Tables whose rows are records. */
#include "io/case/records.h"

#include "io/case/case-size.h"
#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "model/calendar-entry.h"

#include <math.h>

typedef struct {
    StkGrid *grid;
    const StkTableType *table; /* NULL for availability */
    const StkRecordType *type, *extras;
    GPtrArray *order;  /* the used columns, each after those that it may depend on */
    GHashTable *known; /* the case's records that rows may refer to, by name */
    GArray *drafts;    /* StkRowDraft */
    StkDateOrder date_order;
} Reader;

static void draft_clear(gpointer data)
{
    StkRowDraft *draft = data;
    stk_record_free(draft->record);
    stk_record_free(draft->state);
    stk_record_free(draft->extras);
}

static void reader_clear(Reader *reader)
{
    g_ptr_array_unref(reader->order);
    g_hash_table_unref(reader->known);
    g_array_unref(reader->drafts);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reader, reader_clear)

enum {
    STAGE_NAME,
    STAGE_SIZE,
    STAGE_NAMED_FUEL,
    STAGE_REST,
    STAGE_EMISSIONS
};

static int stage_of(const StkGridColumn *column)
{
    const StkField *field = column->heading.meaning.field;
    if (field->type == STK_FIELD_TEXT || field->type == STK_FIELD_CHOICE ||
        stk_word_in(field->key, "count|every"))
        return STAGE_NAME;
    if (column->scale.y.per != STK_PER_CAPACITY &&
        stk_word_in(field->key, "pmax|max_discharge|max_volume|heating_value|limit"))
        return STAGE_SIZE;
    if (g_str_equal(field->key, "capacity") ||
        (stk_field_counts_fuel(field) && (column->heading.measure || column->measure_column >= 0)))
        return STAGE_NAMED_FUEL;
    return g_str_equal(field->key, "co2_rate") ? STAGE_EMISSIONS : STAGE_REST;
}

static int compare_stages(gconstpointer a, gconstpointer b)
{
    return stage_of(*(StkGridColumn *const *)a) - stage_of(*(StkGridColumn *const *)b);
}

static gboolean has_field(gconstpointer record, const StkField *field)
{
    return record && stk_record_field(((const StkRecord *)record)->type, field->key) == field;
}

static double number_of(gconstpointer record, const char *key)
{
    const StkField *field =
        record ? stk_record_field(((const StkRecord *)record)->type, key) : NULL;
    return field ? stk_field_get_number(field, record) : NAN;
}

/* Shares above 1 can only be percentages. And a column headed % with none above 1 holds shares, as
 * a spreadsheet stores its percentages. */
static void settle_share(StkGrid *grid, StkGridColumn *column)
{
    const StkField *field = column->heading.meaning.field;
    const char *measure = column->heading.measure, *taken = NULL;
    double least, greatest;
    if (column->heading.meaning.rank == STK_RANK_CHOSEN && measure)
        return;
    if ((!field->is_share && !g_str_equal(field->key, "pmin")) ||
        g_str_has_suffix(field->key, "_per_hour") ||
        !stk_grid_range(grid, column, &least, &greatest))
        return;
    if (!measure && field->is_share && least > 1 && greatest <= 100)
        taken = "%";
    else if (measure && strchr(measure, '%') && greatest <= 1)
        taken = "pu";
    if (!taken)
        return;
    stk_column_imply_measure(column, taken);
    stk_grid_warn(grid, grid->header, column->index,
                  *taken == '%' ? _("Going by their size, these numbers are taken as percentages.")
                                : _("Going by their size, these numbers are taken as shares of 1, "
                                    "and not as percentages."));
}

static gboolean settle_columns(Reader *reader, GError **error)
{
    StkGrid *grid = reader->grid;
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!column->key)
            continue;
        if (column->heading.is_implied && column->sample_row >= 0 &&
            column->heading.meaning.implied_measure && !stk_has_word(column->title, "pu|hr"))
            stk_grid_warn(grid, grid->header, column->index,
                          g_str_has_prefix(column->heading.measure, "pu")
                              ? _("No measure is given, so these are taken as shares of the "
                                  "maximum output (%s), as is usual under this heading.")
                              : _("No measure is given, so it is taken to be %s, as is usual under "
                                  "this heading."),
                          column->heading.measure);
        settle_share(grid, column);
        if (!stk_grid_settle_measure(grid, column, column->heading.meaning.field, error))
            return FALSE;
        g_ptr_array_add(reader->order, column);
    }
    if (!stk_grid_settle_fuel(grid, error))
        return FALSE;
    g_ptr_array_sort(reader->order, compare_stages);
    return stk_grid_settle_dates(grid, &reader->date_order, error);
}

static gboolean begin_draft(Reader *reader, StkRowDraft *draft, gconstpointer *known,
                            GError **error)
{
    StkGrid *grid = reader->grid;
    const StkTableType *table = reader->table;
    const char *name =
        stk_table_cell(grid->table, draft->row, stk_grid_find(grid, reader->type->fields[0].key));
    *known = stk_find_by_name(reader->known, name);
    draft->record = *known && table ? stk_record_copy(*known) : stk_record_new(reader->type);
    if (table && table->state) {
        gconstpointer state = *known ? stk_profile_find_state(grid->reading->input->profile, table,
                                                              stk_record_name(*known))
                                     : NULL;
        draft->state = state ? stk_record_copy(state) : stk_record_new(table->state);
    }
    draft->extras = reader->extras ? stk_record_new(reader->extras) : NULL;
    draft->basis = STK_NO_BASIS;
    return *known || !*name || !grid->reading->merges ||
           stk_grid_check_new_name(grid, reader->known, draft->row, name, error);
}

static gboolean read_cell(Reader *reader, StkRowDraft *draft, StkGridColumn *column,
                          gconstpointer known, GError **error)
{
    StkGrid *grid = reader->grid;
    const StkField *field = column->heading.meaning.field;
    gpointer record = has_field(draft->record, field)  ? draft->record
                      : has_field(draft->state, field) ? draft->state
                                                       : draft->extras;
    if (field->type == STK_FIELD_WHOLE && stk_word_in(field->key, "from|to") &&
        stk_grid_row_is_dated(grid, draft->row))
        return TRUE;
    if (grid->kind == STK_TABLE_LIMITS && stk_word_in(field->key, "every|min|max|penalty"))
        return stk_limit_read_cell(grid, draft, column, error);

    draft->basis.capacity = stk_share_basis(reader->table ? draft->record : known, field);
    if (!stk_grid_read_cell(grid, draft->row, column, field, &draft->basis, record, error))
        return FALSE;
    if (g_str_equal(field->key, "pmax") && number_of(draft->extras, "count") > 0 &&
        stk_grid_sizes_are_totals(grid))
        stk_field_set_number(
            field, record, stk_field_get_number(field, record) / number_of(draft->extras, "count"));
    if (g_str_equal(field->key, "heating_value")) {
        draft->basis.heating_value = stk_field_get_number(field, record);
        draft->basis.heating_base =
            column->scale.quantity.powers[STK_BASE_VOLUME] ? STK_BASE_VOLUME : STK_BASE_MASS;
    }
    return TRUE;
}

static void take_other_extras(const Reader *reader, StkRowDraft *draft, gconstpointer known)
{
    const StkGrid *grid = reader->grid;
    if (grid->kind == STK_TABLE_STORAGE) {
        stk_store_take_extras(grid, draft, known);
    } else if (grid->kind == STK_TABLE_HYDRO) {
        stk_station_take_extras(grid, draft);
    } else if (grid->kind == STK_TABLE_AVAILABILITY) {
        StkAvailability *row = draft->record;
        const StkAvailabilityExtras *extras = draft->extras;
        if (isnan(row->pmax) && extras->lost < number_of(known, "pmax"))
            row->pmax = number_of(known, "pmax") - extras->lost;
        /* In a list of outages, one that leaves some output is a derating. */
        gboolean is_stated = g_str_equal(
            stk_table_cell(grid->table, draft->row, stk_grid_find(grid, "status")), "outage");
        if (row->status == STK_STATUS_OUTAGE && row->pmax > 0 && !is_stated)
            row->status = STK_STATUS_DERATED;
        if (isnan(row->to))
            row->to =
                row->from - 1 +
                ceil(extras->duration * 60 / grid->reading->input->profile->settings->step_minutes -
                     1e-9);
    }
}

/* Clears `draft->record` if the row goes elsewhere or has ended. */
static gboolean read_dates(Reader *reader, StkRowDraft *draft, GError **error)
{
    StkGrid *grid = reader->grid;
    StkDatedSpan span;
    double from, to;
    if (!stk_grid_read_span(grid, draft->row, reader->date_order,
                            number_of(draft->extras, "duration"), &span, error))
        return FALSE;
    const StkAvailability *row = reader->table ? NULL : draft->record;
    if (row && (row->status == STK_STATUS_OUTAGE || row->status == STK_STATUS_DERATED))
        draft->loss =
            (StkDatedLoss){stk_table_cell(grid->table, draft->row, stk_grid_find(grid, "unit")),
                           span, row->status == STK_STATUS_OUTAGE ? 0 : row->pmax};
    if (grid->reading->calendar && row) {
        StkCalendarEntry *entry =
            stk_calendar_add(grid->reading->calendar, row->unit, span.from, span.to, row->status);
        entry->pmin = row->pmin;
        entry->pmax = row->pmax;
        g_clear_pointer(&draft->record, stk_record_free);
        return TRUE;
    }
    if (!stk_grid_span_periods(grid, draft->row, span, &from, &to, error))
        return FALSE;
    stk_field_set_number(stk_record_field(reader->type, "from"), draft->record, from);
    stk_field_set_number(stk_record_field(reader->type, "to"), draft->record, to);
    if (to < 1) {
        stk_grid_warn(grid, draft->row, -1,
                      _("This row ends before the first period and is ignored."));
        g_clear_pointer(&draft->record, stk_record_free);
    }
    return TRUE;
}

static gboolean read_row(Reader *reader, StkRowDraft *draft, GError **error)
{
    StkGrid *grid = reader->grid;
    gconstpointer known = NULL;
    gboolean has_fuel_use = grid->kind != STK_TABLE_UNITS;
    if (!begin_draft(reader, draft, &known, error))
        return FALSE;
    for (guint c = 0; c < reader->order->len; c++) {
        StkGridColumn *column = reader->order->pdata[c];
        if (!has_fuel_use && g_str_equal(column->key, "co2_rate")) {
            stk_unit_take_fuel_use(grid, draft);
            has_fuel_use = TRUE;
        }
        if (!read_cell(reader, draft, column, known, error))
            return FALSE;
    }
    if (known)
        stk_record_set_name(draft->record, stk_record_name(known));
    if (!has_fuel_use)
        stk_unit_take_fuel_use(grid, draft);
    if (grid->kind == STK_TABLE_UNITS)
        stk_unit_take_extras(grid, draft);
    if (grid->kind == STK_TABLE_LINES && !stk_line_take_extras(grid, draft, error))
        return FALSE;
    take_other_extras(reader, draft, known);
    return !stk_grid_row_is_dated(grid, draft->row) || read_dates(reader, draft, error);
}

static void store(const Reader *reader, GPtrArray *records, const StkRowDraft *draft,
                  const char *name)
{
    StkCaseReading *reading = reader->grid->reading;
    gpointer record = stk_record_copy(draft->record);
    stk_record_set_name(record, name);
    /* A name that the table has twice is added again, so that validation shows it. */
    gpointer known = reader->table ? g_hash_table_lookup(reader->known, name) : NULL;
    guint index = 0;
    if (known && g_hash_table_remove(reader->known, name) &&
        g_ptr_array_find(records, known, &index)) {
        records->pdata[index] = record;
        stk_record_free(known);
    } else {
        g_ptr_array_add(records, record);
    }
    stk_places_add_row(reading->places, reader->grid->kind,
                       stk_table_line(reader->grid->table, draft->row));
    if (!draft->state)
        return;
    GPtrArray *states = stk_profile_states(reading->input->profile, reader->table);
    int old = known ? stk_records_find(states, name) : -1;
    if (old >= 0)
        g_ptr_array_remove_index(states, old);
    if (!stk_record_is_blank(draft->state)) {
        g_ptr_array_insert(states, old, stk_record_copy(draft->state));
        stk_record_set_name(states->pdata[old >= 0 ? old : (int)states->len - 1], name);
    }
}

/* A row may stand for several like units, or for none. */
static gboolean store_all(const Reader *reader, GPtrArray *records, GError **error)
{
    StkGrid *grid = reader->grid;
    for (guint i = 0; i < reader->drafts->len; i++) {
        const StkRowDraft *draft = &g_array_index(reader->drafts, StkRowDraft, i);
        if (!draft->record)
            continue;
        const char *name = stk_record_name(draft->record);
        double stated = number_of(draft->extras, "count");
        int count = number_of(draft->extras, "in_service") == 0 ? 0
                    : isnan(stated)                             ? 1
                                                                : (int)stated;
        if (count == 0)
            stk_grid_warn(grid, draft->row, -1, _("“%s” is not in service and is left out."), name);
        if (!stk_check_row_count(grid->kind, (gint64)records->len + count - grid->reading->merges,
                                 error))
            return stk_grid_blame(grid, -1, -1, error);
        for (int n = 1; n <= count; n++) {
            g_autofree char *own = count > 1 ? g_strdup_printf("%s %d", name, n) : g_strdup(name);
            store(reader, records, draft, own);
        }
    }
    return TRUE;
}

gboolean stk_grid_read_records(StkGrid *grid, GError **error)
{
    StkCase *input = grid->reading->input;
    const StkTableType *table = stk_table_kind_table(grid->kind);
    GPtrArray *records = table ? stk_fleet_rows(input->fleet, table) : input->profile->availability;
    if (!grid->reading->merges && !grid->reading->adds_transformers) {
        g_ptr_array_set_size(records, 0);
        if (table && table->state)
            g_ptr_array_set_size(stk_profile_states(input->profile, table), 0);
    }
    g_auto(Reader) reader = {grid,
                             table,
                             table ? table->type : &stk_availability_type,
                             stk_extras_type(grid->kind),
                             g_ptr_array_new(),
                             stk_grid_known_rows(grid),
                             g_array_new(FALSE, TRUE, sizeof(StkRowDraft))};
    if (grid->reading->adds_transformers)
        g_hash_table_remove_all(reader.known);
    g_array_set_clear_func(reader.drafts, draft_clear);
    g_array_set_size(reader.drafts, grid->rows->len);
    if (!table && !stk_grid_column(grid, "status") && grid->rows->len > 0)
        stk_grid_warn(grid, grid->header, -1,
                      _("There is no column “status”, so a row is an outage, or a derating if it "
                        "leaves some output."));
    if (!settle_columns(&reader, error))
        return FALSE;
    for (guint i = 0; i < grid->rows->len; i++) {
        StkRowDraft *draft = &g_array_index(reader.drafts, StkRowDraft, i);
        draft->row = stk_grid_row(grid, (int)i);
        if (!read_row(&reader, draft, error))
            return FALSE;
    }
    if (grid->kind == STK_TABLE_UNITS) {
        stk_grid_name_units(grid, reader.drafts);
        stk_grid_warn_of_units(grid, reader.drafts);
    } else if (grid->kind == STK_TABLE_LINES) {
        stk_grid_name_lines(grid, reader.drafts);
        if (!stk_grid_settle_line_rows(grid, reader.drafts, error))
            return FALSE;
    } else if (!table) {
        stk_grid_warn_of_overlaps(grid, reader.drafts);
    }
    return store_all(&reader, records, error);
}
