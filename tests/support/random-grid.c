/* Seeded random grids: a tree with some further lines, so that there are both loops and bridges. */
#include "support/builder.h"
#include "support/random-system.h"

typedef struct {
    GRand *random;
    guint rules;
    StkCase *input;
    int n_buses, n_periods;
    double capacity; /* of all the units */
} Maker;

static int below(Maker *maker, int end)
{
    return g_rand_int_range(maker->random, 0, end);
}

static double between(Maker *maker, double low, double high)
{
    return g_rand_double_range(maker->random, low, high);
}

static gboolean sometimes(Maker *maker, guint rule, double chance)
{
    return (maker->rules & rule) && g_rand_double(maker->random) < chance;
}

static const char *bus_name(const Maker *maker, int bus)
{
    return stk_record_name(maker->input->fleet->buses->pdata[bus]);
}

/* Some of the cells stay empty. */
static void vary(Maker *maker, const char *key, const char *name, double low, double high)
{
    double *cells = stk_profile_ensure_named(maker->input->profile, key, name)->values;

    for (int t = 0; t < maker->n_periods; t++)
        cells[t] = below(maker, 4) > 0 ? round(between(maker, low, high)) : NAN;
}

static void add_outage(Maker *maker, const char *name)
{
    int first = 1 + below(maker, maker->n_periods);

    stk_profile_add_availability(maker->input->profile, name, first, first + below(maker, 4),
                                 STK_STATUS_OUTAGE);
}

static StkLine *add_line(Maker *maker, int from, int to)
{
    g_autofree char *name = g_strdup_printf("Line %u", maker->input->fleet->lines->len + 1);
    StkLine *line = stk_test_add(maker->input, "lines", name, "");

    stk_set_text(&line->from, bus_name(maker, from));
    stk_set_text(&line->to, bus_name(maker, to));
    line->reactance = between(maker, 0.05, 0.4);
    line->contingency = !sometimes(maker, STK_TEST_SECURITY, 0.2);
    if (below(maker, 5) == 0)
        return line;
    line->limit = ceil(maker->capacity * between(maker, 0.15, 0.45));
    if (sometimes(maker, STK_TEST_SECURITY, 0.7))
        line->emergency_limit = ceil(line->limit * between(maker, 1, 1.4));
    if (sometimes(maker, STK_TEST_LINE_RATINGS, 0.4))
        vary(maker, "limit", name, 0.6 * line->limit, 1.2 * line->limit);
    return line;
}

static void add_link(Maker *maker, int from, int to)
{
    g_autofree char *name = g_strdup_printf("Link %u", maker->input->fleet->links->len + 1);
    StkLink *link = stk_test_add(maker->input, "links", name, "");

    stk_set_text(&link->from, bus_name(maker, from));
    stk_set_text(&link->to, bus_name(maker, to));
    link->limit = ceil(maker->capacity * between(maker, 0.15, 0.4));
    if (below(maker, 2))
        link->reverse_limit = round(link->limit * between(maker, 0.3, 1.2));
    if (sometimes(maker, STK_TEST_LINE_RATINGS, 0.4))
        vary(maker, below(maker, 2) ? "limit" : "reverse_limit", name, 0, link->limit);
    if (sometimes(maker, STK_TEST_LINE_OUTAGES, 0.2))
        add_outage(maker, name);
}

static void add_branches(Maker *maker)
{
    const GPtrArray *lines = maker->input->fleet->lines;
    int n_joined = maker->n_buses - (maker->n_buses > 2 && sometimes(maker, STK_TEST_LINKS, 0.5));

    for (int bus = 1; bus < n_joined; bus++)
        add_line(maker, below(maker, bus), bus);
    for (int i = 0; i < (2 * n_joined + 2) / 3; i++) {
        int from = below(maker, n_joined);
        add_line(maker, from, (from + 1 + below(maker, n_joined - 1)) % n_joined);
    }
    if (maker->rules & STK_TEST_NEGATIVE_REACTANCE)
        ((StkLine *)lines->pdata[below(maker, (int)lines->len)])->reactance *= -0.1;
    for (int i = maker->rules & STK_TEST_LINE_OUTAGES ? 1 + below(maker, 2) : 0; i > 0; i--)
        add_outage(maker, stk_record_name(lines->pdata[below(maker, (int)lines->len)]));
    for (int i = maker->rules & STK_TEST_LINKS ? 1 + below(maker, 2) : 0; i > 0; i--)
        add_link(maker, below(maker, maker->n_buses - i), maker->n_buses - i);
}

/* Moves a part of the system's demand to a bus and an area, and adds one that may be negative. */
static void localise_demand(Maker *maker)
{
    StkProfile *profile = maker->input->profile;
    double *bus = stk_profile_ensure_named(profile, "demand", bus_name(maker, 0))->values;
    double *area = stk_profile_ensure_named(profile, "demand", "Area 2")->values;

    for (int t = 0; t < maker->n_periods; t++) {
        double *demand = &profile->series[STK_SERIES_DEMAND][t];
        bus[t] = round(*demand * between(maker, 0, 0.2));
        area[t] = round(*demand * between(maker, 0, 0.4));
        *demand -= bus[t] + area[t];
    }
    vary(maker, "demand", bus_name(maker, 1), -0.1 * maker->capacity, 0.02 * maker->capacity);
}

static void place_resources(Maker *maker)
{
    g_autoptr(GPtrArray) resources = stk_fleet_list_resources(maker->input->fleet);
    const GPtrArray *renewables = maker->input->profile->renewables;

    for (guint i = 0; i < resources->len; i++) {
        StkRecord *resource = resources->pdata[i];
        stk_field_from_text(stk_record_field(resource->type, "bus"), resource,
                            bus_name(maker, below(maker, maker->n_buses)), NULL);
    }
    for (guint i = 0; i < renewables->len; i++)
        stk_set_text(&((StkRenewable *)renewables->pdata[i])->bus,
                     bus_name(maker, below(maker, maker->n_buses)));
}

void stk_test_add_grid(StkCase *input, guint32 seed, int n_buses, guint rules)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed ^ 0x9e3779b9);
    Maker maker = {random, rules, input, n_buses, input->profile->n_periods};

    for (guint i = 0; i < input->fleet->units->len; i++)
        maker.capacity += ((const StkUnit *)input->fleet->units->pdata[i])->pmax;
    g_ptr_array_set_size(input->fleet->buses, 0);
    g_ptr_array_set_size(input->fleet->lines, 0);
    for (int i = 0; i < n_buses; i++) {
        g_autofree char *name = g_strdup_printf("Bus %d", i + 1);
        StkBus *bus = stk_test_add_bus(input, name, (i < 2) + below(&maker, 4));
        stk_set_text(&bus->area, i % 2 ? "Area 2" : "Area 1");
    }
    add_branches(&maker);
    place_resources(&maker);
    if (rules & STK_TEST_BUS_DEMAND)
        localise_demand(&maker);
    if (rules & STK_TEST_SECURITY)
        input->settings->security = STK_SECURITY_N_1;
    if (rules & STK_TEST_OVERLOADS)
        input->settings->overload_price = below(&maker, 2) ? 500 : between(&maker, 1, 30);
}
