#include "io/examples.h"

#include "examples-resource.h"
#include "io/case/case-tables.h"
#include "io/project/project-xml.h"
#include "model/error.h"

#include <glib/gi18n-lib.h>

static const StkExample examples[] = {
    {"example-week", N_("Example week"),
     N_("25 units of seven fuels in a March week, with wind, prices, CO₂ and an outage")},
    {"example-utility", N_("Example utility"),
     N_("Gas, a battery, pumped storage, a river and an interconnector, with a gas nomination")},
    {"example-grid", N_("Example grid"),
     N_("11 buses in four areas, with a cable to an island, a line outage and N-1 security")},
    {"kazarlis-10-day", N_("Kazarlis, 10 units"),
     N_("The best-known test day (Kazarlis et al. 1996)")},
    {"kazarlis-100-week", N_("Kazarlis, 100 units"),
     N_("Ten copies of those units, over a week (Wu et al. 2017)")},
    {"mantawy-1", N_("Mantawy, example 1"),
     N_("10 units whose start costs rise as they cool (Mantawy 1997)")},
    {"mantawy-2", N_("Mantawy, example 2"), N_("Another day of 10 units (Mantawy 1997)")},
    {"mantawy-3", N_("Mantawy, example 3"), N_("A day of 26 units (Mantawy 1997)")},
    {"sceco-24", N_("SCECO-East"), N_("24 units of a Saudi utility (Mantawy 1997)")},
    {"li-16", N_("Li, 16 units"),
     N_("Ramps and switch limits, priced in tonnes of coal (Li et al. 2009)")},
    {"genco-3", N_("Generating company, 3 units"),
     N_("A small profit case (Lakshmi and Vasantharathna 2013)")},
    {"genco-10", N_("Generating company, 10 units"),
     N_("A day of selling at market prices (Lakshmi and Vasantharathna 2013)")},
    {NULL},
};

const StkExample *stk_examples(void)
{
    return examples;
}

/* NULL if there is no such file. The bytes are followed by a NUL. */
static GBytes *look_up(const char *file)
{
    g_autofree char *path = g_strconcat("/app/stoker/examples/", file, NULL);

    return g_resource_lookup_data(stk_examples_get_resource(), path, G_RESOURCE_LOOKUP_FLAGS_NONE,
                                  NULL);
}

static StkProject *open_folder(const StkExample *example, GError **error)
{
    g_autoptr(StkCase) input = stk_case_new(0);

    for (StkTableKind kind = 0; kind < STK_N_TABLES; kind++) {
        g_autofree char *file = g_strconcat(example->name, "/", stk_tables[kind].key, ".csv", NULL);
        g_autoptr(GBytes) bytes = look_up(file);
        if (!bytes)
            continue;
        g_autoptr(StkTable) table = stk_table_from_text(g_bytes_get_data(bytes, NULL), error);
        if (!table || !stk_case_read_table(input, kind, table, NULL, NULL, error))
            return NULL;
    }
    return stk_project_from_case(input);
}

StkProject *stk_example_open(const char *name, GError **error)
{
    for (const StkExample *example = examples; example->name; example++) {
        if (!g_str_equal(example->name, name))
            continue;
        g_autofree char *file = g_strconcat(name, ".stoker", NULL);
        g_autoptr(GBytes) bytes = look_up(file);
        return bytes ? stk_project_from_xml(bytes, file, NULL, NULL, error)
                     : open_folder(example, error);
    }
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("There is no example named “%s”."), name);
    return NULL;
}
