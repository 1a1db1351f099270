#include "chart/row-order.h"

#include <glib/gi18n-lib.h>

const StkChoice stk_row_sort_choices[] = {
    {"merit", N_("Merit order")},
    {"name", N_("Name")},
    {"capacity", N_("Capacity")},
    {"table", N_("Order of the units table")},
    {NULL},
};

const StkChoice stk_row_group_choices[] = {
    {"none", N_("No groups")},
    {"fuel", N_("Fuel")},
    {"plant", N_("Plant")},
    {NULL},
};

const StkChoice stk_row_filter_choices[] = {
    {"all", N_("All units")},
    {"switching", N_("Units that start or stop")},
    {"restricted", N_("Units with outages, limits or pins")},
    {NULL},
};

const StkChoice stk_idle_rows_choices[] = {{"auto"}, {"fold"}, {"show"}, {NULL}};

char *stk_row_order_describe(const StkRowOrder *order)
{
    static const char *const sorts[] = {
        [STK_SORT_MERIT] = N_("Units are in merit order, the cheapest first."),
        [STK_SORT_NAME] = N_("Units are sorted by name."),
        [STK_SORT_CAPACITY] = N_("Units are sorted by capacity, the largest first."),
        [STK_SORT_TABLE] = N_("Units are in the order of their table."),
    };
    GString *text = g_string_new(_(sorts[order->sort]));

    if (order->filter != STK_FILTER_NONE)
        g_string_append_printf(text, " %s",
                               order->filter == STK_FILTER_SWITCHING
                                   ? _("Only those that start or stop are shown.")
                                   : _("Only those with outages, limits or pins are shown."));
    if (order->search && *order->search) {
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("Only those that match “%s” are shown."), order->search);
    }
    return g_string_free(text, FALSE);
}
