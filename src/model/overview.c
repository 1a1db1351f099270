#include "model/overview.h"

#include "model/timeline.h"

#include <glib/gi18n-lib.h>

/* A week that begins at noon touches eight days. */
#define MOST_DAYS_OF_A_WEEK 8
#define MOST_DAYS_BY_DAY 36
#define MOST_DAYS_BY_WEEK 58
#define MOST_NAMED_ALONE 4 /* renewables, or units without a fuel */
#define LEAST_ENERGY 1e-3
#define COMMON_YEAR 2001

const StkChoice stk_division_choices[] = {
    {"day", N_("Day")},
    {"week", N_("Week")},
    {"month", N_("Month")},
    {NULL},
};

const StkChoice stk_duration_choices[] = {
    {"demand", N_("Demand")},       {"net_demand", N_("Demand less renewables")},
    {"output", N_("Total output")}, {"marginal_price", N_("Marginal price")},
    {"price", N_("Market price")},  {NULL},
};

static double days_of(const StkProfile *profile)
{
    return stk_profile_week_periods(profile) * profile->settings->step_minutes / (24 * 60);
}

gboolean stk_profile_outlasts_week(const StkProfile *profile)
{
    return days_of(profile) > MOST_DAYS_OF_A_WEEK;
}

StkDivision stk_profile_division(const StkProfile *profile)
{
    double days = days_of(profile);

    return days <= MOST_DAYS_BY_DAY    ? STK_BY_DAY
           : days <= MOST_DAYS_BY_WEEK ? STK_BY_WEEK
                                       : STK_BY_MONTH;
}

GArray *stk_profile_part_starts(const StkProfile *profile, StkDivision division)
{
    GArray *starts = stk_profile_week_day_starts(profile);
    g_autoptr(GDateTime) first = stk_profile_period_start(profile, 0);
    int *day = (int *)starts->data;
    guint kept = 0;
    GDate date;

    g_date_clear(&date, 1);
    g_date_set_dmy(&date, first ? g_date_time_get_day_of_month(first) : 1,
                   first ? g_date_time_get_month(first) : 1,
                   first ? g_date_time_get_year(first) : COMMON_YEAR);
    for (guint k = 0; k < starts->len; k++, g_date_add_days(&date, 1))
        if (k == 0 || k + 1 == starts->len || division == STK_BY_DAY ||
            (division == STK_BY_WEEK ? k % STK_DAYS_PER_WEEK == 0 : g_date_get_day(&date) == 1))
            day[kept++] = day[k];
    return g_array_set_size(starts, kept);
}

char *stk_profile_part_label(const StkProfile *profile, StkDivision division, int index, int t)
{
    if (division == STK_BY_DAY)
        return stk_profile_day_label(profile, t);

    g_autoptr(GDateTime) start = stk_profile_period_start(profile, t);
    if (!start)
        return g_strdup_printf(division == STK_BY_WEEK ? _("Week %d") : _("Month %d"), index + 1);
    /* Translators: a week by its first day, in the codes of g_date_time_format().
     * xgettext:no-c-format */
    return g_date_time_format(start, division == STK_BY_WEEK ? _("From %-d %b") : "%Ob %Y");
}

char *stk_division_title(StkDivision division, const char *subject)
{
    /* Translators: what is summed, such as “Cost”, comes first. */
    return g_strdup_printf(division == STK_BY_DAY    ? _("%s by day")
                           : division == STK_BY_WEEK ? _("%s by week")
                                                     : _("%s by month"),
                           subject);
}

/* Many renewables are told apart by their names, in English, German or Spanish. */
static const char *kind_of_renewable(const char *name)
{
    static const StkChoice kinds[] = {
        {"solar|sun|sonne|pv|fotovolt", N_("Solar")},
        {"wind|eólic|eolic", N_("Wind")},
        {"hydro|water|wasser|hidr", N_("Hydro")},
    };

    for (gsize k = 0; k < G_N_ELEMENTS(kinds); k++)
        if (g_regex_match_simple(kinds[k].key, name, G_REGEX_CASELESS, 0))
            return _(kinds[k].label);
    return _("Renewables");
}

static const char *source_name(const StkProblem *problem, const StkAsset *asset, gboolean takes,
                               int n_without_fuel)
{
    if (asset->kind == STK_ASSET_UNIT) {
        const StkUnit *unit = problem->input->fleet->units->pdata[asset->index];
        if (*unit->fuel)
            return unit->fuel;
        if (n_without_fuel <= (n_without_fuel == problem->n_units ? 12 : MOST_NAMED_ALONE))
            return unit->name;
        return n_without_fuel == problem->n_units ? _("Units") : _("Other units");
    }
    if (asset->kind == STK_ASSET_RENEWABLE)
        return problem->n_renewables <= MOST_NAMED_ALONE ? asset->name
                                                         : kind_of_renewable(asset->name);
    if (asset->kind == STK_ASSET_STORE)
        return takes ? _("Charging") : _("Storage");
    if (asset->kind == STK_ASSET_TRADE)
        return takes ? _("Exports") : _("Imports");
    return _("Hydro");
}

static void source_clear(gpointer data)
{
    StkEnergySource *source = data;

    g_free(source->name);
    g_free(source->energy);
}

static StkEnergySource *find_source(GArray *sources, const char *name, int asset, gboolean takes,
                                    guint n_parts)
{
    for (guint k = 0; k < sources->len; k++) {
        StkEnergySource *source = &g_array_index(sources, StkEnergySource, k);
        if (source->takes == takes && g_str_equal(source->name, name))
            return source;
    }

    StkEnergySource added = {g_strdup(name), asset, takes, g_new0(double, n_parts + 1)};
    g_array_append_val(sources, added);
    return &g_array_index(sources, StkEnergySource, sources->len - 1);
}

static void add_power(StkEnergySource *source, const double *power, double step,
                      const GArray *starts)
{
    for (guint part = 0; part + 1 < starts->len; part++)
        for (int t = g_array_index(starts, int, part); t < g_array_index(starts, int, part + 1);
             t++) {
            double energy = step * (source->takes ? fmin(power[t], 0) : fmax(power[t], 0));
            source->energy[part] += energy;
            source->total += energy;
        }
}

static int compare_totals(gconstpointer a, gconstpointer b)
{
    double p = ((const StkEnergySource *)a)->total, q = ((const StkEnergySource *)b)->total;

    return (p < q) - (p > q);
}

/* Sums all but the largest few into one. */
static void fold_smallest(GArray *sources, guint most, guint n_parts)
{
    g_array_sort(sources, compare_totals);
    if (sources->len <= most)
        return;

    StkEnergySource *rest = &g_array_index(sources, StkEnergySource, most - 1);
    for (const StkEnergySource *more = rest + 1; more <= rest + sources->len - most; more++) {
        for (guint part = 0; part < n_parts; part++)
            rest->energy[part] += more->energy[part];
        rest->total += more->total;
    }
    stk_set_text(&rest->name, _("Other units"));
    rest->asset = -1;
    g_array_set_size(sources, most);
}

GArray *stk_run_energy_sources(const StkRun *run, const GArray *starts)
{
    const StkProblem *problem = run->problem;
    const StkSchedule *schedule = run->result->schedule;
    GArray *sources = g_array_new(FALSE, FALSE, sizeof(StkEnergySource));
    guint n_parts = starts->len - 1;
    int n_without_fuel = 0;

    g_array_set_clear_func(sources, source_clear);
    for (int i = 0; i < problem->n_units; i++)
        n_without_fuel += *((const StkUnit *)problem->input->fleet->units->pdata[i])->fuel == '\0';
    for (int i = 0; i < problem->n_assets; i++) {
        const StkAsset *asset = &problem->assets[i];
        gboolean can_take = asset->kind == STK_ASSET_STORE || asset->kind == STK_ASSET_TRADE;
        for (int takes = 0; takes <= can_take; takes++)
            add_power(find_source(sources, source_name(problem, asset, takes, n_without_fuel), i,
                                  takes, n_parts),
                      stk_schedule_power(schedule, asset), problem->step, starts);
        if (i + 1 == problem->n_units)
            fold_smallest(sources, STK_MOST_SOURCES / 2, n_parts);
    }
    for (int row = 0; row < schedule->n_rows[STK_OUTPUT_UNSERVED]; row++)
        add_power(find_source(sources, _("Unserved"), -1, FALSE, n_parts),
                  stk_schedule_row(schedule, STK_OUTPUT_UNSERVED, row), problem->step, starts);
    for (guint k = sources->len; k-- > 0;)
        if (fabs(g_array_index(sources, StkEnergySource, k).total) <
            LEAST_ENERGY * (1 + problem->n_periods / 100.0))
            g_array_remove_index(sources, k);
    return sources;
}

static double duration_value(const StkRun *run, StkDuration series, int t)
{
    const StkProblem *problem = run->problem;
    double demand = problem->demand[t];

    switch (series) {
    case STK_DURATION_DEMAND:
        return demand;
    case STK_DURATION_NET_DEMAND:
        for (int i = 0; i < problem->n_renewables; i++)
            demand -= problem->renewables[i].high[t];
        return problem->n_renewables > 0 ? demand : NAN;
    case STK_DURATION_OUTPUT:
        return problem->must_serve ? NAN : run->verdict->generation[t];
    case STK_DURATION_MARGINAL_PRICE:
        return run->result->marginal_price ? run->result->marginal_price[t] : NAN;
    default:
        return problem->has_prices ? problem->price[t] : NAN;
    }
}

static int compare_falling(gconstpointer a, gconstpointer b)
{
    double p = *(const double *)a, q = *(const double *)b;

    return (p < q) - (p > q);
}

GArray *stk_run_duration_curve(const StkRun *run, StkDuration series)
{
    GArray *curve = g_array_new(FALSE, FALSE, sizeof(double));

    for (int t = 0, end = stk_run_week_periods(run); t < end; t++) {
        double value = duration_value(run, series, t);
        if (isfinite(value))
            g_array_append_val(curve, value);
    }
    g_array_sort(curve, compare_falling);
    return curve;
}

double stk_run_running_hours(const StkRun *run, int unit)
{
    const guint8 *on = run->result->schedule->on + (gsize)unit * run->problem->n_periods;
    int count = 0;

    for (int t = 0, end = stk_run_week_periods(run); t < end; t++)
        count += on[t] != 0;
    return count * run->problem->step;
}
