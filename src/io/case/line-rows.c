/* Rows that stand for several circuits, and transformers that follow the lines. */
#include "io/case/records.h"

#include "io/case/case-folder.h"
#include "io/fail.h"

static double circuits_of(const StkRowDraft *draft)
{
    return fmax(1, ((const StkLineExtras *)draft->extras)->count);
}

static char *ends_of(const StkLine *line)
{
    gboolean is_turned = strcmp(line->from, line->to) > 0;
    return g_strconcat(is_turned ? line->to : line->from, "\n", is_turned ? line->from : line->to,
                       NULL);
}

/* Registers also list each circuit in a row of its own, with its number or with the route's count.
 */
static gboolean check_circuits(const StkGrid *grid, const GArray *drafts, GError **error)
{
    const StkGridColumn *column = stk_grid_column(grid, "count");
    g_autoptr(GHashTable) routes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) known = stk_grid_known_rows(grid);
    gboolean has_several = FALSE;

    for (guint i = 0; column && i < drafts->len; i++) {
        StkRowDraft *draft = &g_array_index(drafts, StkRowDraft, i);
        const StkLine *line = draft->record;
        g_autofree char *ends = ends_of(line);
        const StkRowDraft *other = g_hash_table_lookup(routes, ends);
        if (other && circuits_of(other) * circuits_of(draft) > 1 &&
            !g_str_equal(column->title, "count") && column->heading.meaning.rank != STK_RANK_CHOSEN)
            return stk_grid_refuse(
                grid, draft->row, column->index, error,
                _("Another row joins the same buses, so each row may be one circuit already. "
                  "If so, remove this column. If not, call it “count”."));
        if (grid->reading->merges && circuits_of(draft) > 1 && stk_find_by_name(known, line->name))
            return stk_grid_refuse(
                grid, draft->row, column->index, error,
                _("The case has “%s” as one line. Remove that before importing its circuits."),
                line->name);
        g_hash_table_insert(routes, g_steal_pointer(&ends), draft);
        has_several |= circuits_of(draft) > 1;
    }
    if (has_several)
        stk_grid_warn(
            grid, grid->header, column->index,
            _("Each circuit becomes a line, with a number after its name. The reactance and "
              "the limits are those of one circuit, unless their heading says “total”."));
    return TRUE;
}

static gboolean check_reactances(const StkGrid *grid, GError **error)
{
    StkReactanceMeasure measure = stk_grid_reactance_measure(grid);
    int column = stk_grid_find(grid, "reactance");

    /* Transformers mean several voltages, at which ohms cannot be compared. */
    if (measure != grid->reading->reactance || measure == STK_REACTANCE_OHMS)
        return stk_grid_refuse(
            grid, grid->header, column, error,
            _("These reactances may be in another measure than those of the lines. Head both “X "
              "(pu)”, "
              "for per unit of 100 MVA. Ohms need a column “voltage”, and a percentage on a "
              "transformer’s own rating is headed “uk (%%)”."));
    stk_grid_warn(grid, grid->header, column,
                  measure == STK_REACTANCE_PER_UNIT
                      ? _("These transformers are read as more lines. Reactances in per unit are "
                          "taken to be on 100 MVA in both tables.")
                      : _("These transformers are read as more lines. Their reactances are taken "
                          "to be on the same base as those of the lines."));
    return TRUE;
}

/* Lines and transformers are often numbered apart. */
static void keep_names_apart(const StkGrid *grid, const GArray *drafts)
{
    g_autoptr(GHashTable) lines = stk_grid_known_rows(grid);
    gboolean has_warned = FALSE;

    for (guint i = 0; i < drafts->len; i++) {
        const StkRowDraft *draft = &g_array_index(drafts, StkRowDraft, i);
        const char *name = stk_record_name(draft->record);
        if (!g_hash_table_contains(lines, name))
            continue;
        g_autofree char *own = g_strconcat(name, " (transformer)", NULL);
        if (!has_warned)
            stk_grid_warn(grid, draft->row, -1,
                          _("A line has this name too, so this becomes “%s”, and likewise below."),
                          own);
        has_warned = TRUE;
        stk_record_set_name(draft->record, own);
    }
}

/* An import updates the line of the same name, which a transformer between other buses is not. */
static gboolean check_updates(const StkGrid *grid, const GArray *drafts, GError **error)
{
    g_autoptr(GHashTable) lines = stk_grid_known_rows(grid);

    for (guint i = 0; i < drafts->len; i++) {
        const StkRowDraft *draft = &g_array_index(drafts, StkRowDraft, i);
        const StkLine *known = g_hash_table_lookup(lines, stk_record_name(draft->record));
        g_autofree char *ends = ends_of(draft->record), *old = known ? ends_of(known) : NULL;
        if (old && g_ascii_strcasecmp(ends, old) != 0)
            return stk_grid_refuse(grid, draft->row, stk_grid_find(grid, "name"), error,
                                   _("This would replace the line “%s”, which joins other buses. "
                                     "Give the transformer a name of its own."),
                                   known->name);
    }
    return TRUE;
}

gboolean stk_grid_settle_line_rows(const StkGrid *grid, GArray *drafts, GError **error)
{
    StkCaseReading *reading = grid->reading;

    if (reading->merges && stk_name_means_transformers(stk_table_name(grid->table)) &&
        !check_updates(grid, drafts, error))
        return FALSE;
    if (!reading->adds_transformers) {
        reading->reactance = stk_grid_reactance_measure(grid);
    } else if (drafts->len > 0 && reading->input->fleet->lines->len > 0) {
        if (!check_reactances(grid, error))
            return FALSE;
        keep_names_apart(grid, drafts);
    }
    return check_circuits(grid, drafts, error);
}
