/* The state in which each unit enters the profile. */
#include "app/pages/record-rows.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkInitialTab {
    StkEditPage parent;
    StkSheet *sheet;
    StkRecordRows *rows;
};

G_DEFINE_FINAL_TYPE(StkInitialTab, stk_initial_tab, STK_TYPE_EDIT_PAGE)

static GPtrArray *states_of(const StkProject *project, const StkProfile *profile)
{
    return profile->initial_states;
}

/* One state for each unit, in the fleet's order. */
static void arrange_states(const StkProject *project, StkProfile *profile)
{
    g_autoptr(GPtrArray) given = g_steal_pointer(&profile->initial_states);
    g_autoptr(GHashTable) by_name = stk_records_by_name(given);
    profile->initial_states = stk_records_new();
    for (guint i = 0; i < project->fleet->units->len; i++) {
        const char *name = stk_record_name(project->fleet->units->pdata[i]);
        gconstpointer known = g_hash_table_lookup(by_name, name);
        StkInitialState *state =
            known ? stk_record_copy(known) : stk_record_new(&stk_initial_state_type);
        stk_set_text(&state->unit, name);
        g_ptr_array_add(profile->initial_states, state);
    }
}

static char *describe_state(const StkProfile *profile, gconstpointer record)
{
    double hours = ((const StkInitialState *)record)->initial_hours;
    if (!isfinite(hours))
        return g_strdup(_("Off and cold"));
    if (hours == 0)
        return NULL;
    g_autofree char *length = stk_format_hours(fabs(hours));
    return g_strdup_printf(hours > 0 ? _("On for %s") : _("Off for %s"), length);
}

static const StkRowsKind state_rows = {
    .type = &stk_initial_state_type,
    .table = "units",
    .label = N_("Initial State"),
    .edit_label = N_("Edit Initial State"),
    .records = states_of,
    .arrange = arrange_states,
    .summary_title = N_("State"),
    .summary = describe_state,
    .has_unit_colours = TRUE,
};

static void attach(StkEditPage *page)
{
    StkInitialTab *self = STK_INITIAL_TAB(page);
    self->rows = stk_record_rows_new(page, self->sheet, &state_rows, NULL);
}

static void refresh(StkEditPage *page)
{
    stk_record_rows_refresh(STK_INITIAL_TAB(page)->rows);
}

static void reset(StkEditPage *page)
{
    stk_sheet_rewind(STK_INITIAL_TAB(page)->sheet);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    stk_record_rows_go_to(STK_INITIAL_TAB(page)->rows, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_INITIAL_TAB(page)->sheet;
}

static void stk_initial_tab_class_init(StkInitialTabClass *class)
{
    gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(class), STK_UI("initial-tab"));
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), StkInitialTab, sheet);
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;
}

static void stk_initial_tab_init(StkInitialTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
