/* How each run was made: enough to make it again. */
#include "report/sections.h"

#include "io/peers/common/omissions.h"
#include "model/lanes.h"
#include "model/run-text.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_DIFFERENCES 200
#define MOST_OF_A_KEY 24 /* series, such as the demand at each bus; more get one row together */

/* Adds "label, text" pairs of one run to `pairs`. Every run adds the same labels. */
static void add_pair(GPtrArray *pairs, const char *label, char *text)
{
    g_ptr_array_add(pairs, g_strdup(label));
    g_ptr_array_add(pairs, text);
}

static char *field_text(const StkField *field, gconstpointer record, const char *currency)
{
    if (field->type == STK_FIELD_TEXT)
        return g_strdup(stk_field_get_text(field, record));

    double value = stk_field_get_number(field, record);
    if (field->type == STK_FIELD_FLAG)
        return g_strdup(value != 0 ? _("Yes") : _("No"));
    if (field->type == STK_FIELD_CHOICE)
        return g_strdup(_(field->choices[(int)value].label));
    if (isinf(value))
        return g_strdup(_("No limit"));

    g_autofree char *number = stk_format_short(value, 4);
    g_autofree char *measure = stk_measure_in(field->measure, currency);
    return g_strchomp(g_strdup_printf("%s %s", number, measure));
}

/* A field at its default is left empty unless it is one of `always`, so that it gets no row. */
static void add_record(GPtrArray *pairs, gconstpointer record, const char *currency,
                       const char *const *always, const char *const *never)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;

    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        g_autofree char *given = stk_field_to_text(field, record);
        if (!g_strv_contains(never, field->key))
            add_pair(pairs, _(field->label),
                     *given || g_strv_contains(always, field->key)
                         ? field_text(field, record, currency)
                         : g_strdup(""));
    }
}

static char *capacity_text(const StkProblem *problem)
{
    double capacity = 0;

    for (int i = 0; i < problem->n_units; i++)
        capacity += ((const StkUnit *)problem->input->fleet->units->pdata[i])->pmax;

    return stk_format_power(capacity);
}

static GPtrArray *pairs_of(const StkRun *run)
{
    static const char *const always[] = {"objective", "reserve_rule", "step_minutes", NULL};
    static const char *const never[] = {"title", "start", "time_zone", "left_out", NULL};
    GPtrArray *pairs = g_ptr_array_new_with_free_func(g_free);
    const StkCase *input = run->problem->input;
    const StkOptions *options = run->options;
    const StkResult *result = run->result;
    g_autoptr(GDateTime) created = g_date_time_new_from_unix_local(run->created);

    add_pair(pairs, _("Period"), stk_describe_horizon(run));
    add_pair(pairs, _("Fleet"), stk_describe_fleet(run->problem));
    add_pair(pairs, _("Capacity of the units"), capacity_text(run->problem));
    add_record(pairs, input->settings, input->settings->currency, always, never);
    add_record(pairs, input->profile->settings, input->settings->currency, always, never);
    add_pair(pairs, _("Method"), g_strdup(*options->method ? options->method : "auto"));
    add_pair(pairs, _("Parameters"), g_strdup(options->parameters));
    add_pair(pairs, _("Seed"), g_strdup_printf("%.0f", options->seed));
    add_pair(pairs, _("Gap asked for"), stk_format_percent(options->gap));
    add_pair(pairs, _("Time limit"),
             isinf(options->time_limit) ? g_strdup(_("No limit"))
                                        : stk_format_seconds(options->time_limit));
    add_pair(pairs, _("Status"), stk_run_describe_status(run));
    add_pair(pairs, _("End of the search"),
             g_strdup(_(stk_stop_reason_choices[result->stop_reason].label)));
    add_pair(pairs, stk_run_looks_ahead(run) ? _("Value with the look-ahead") : _("Value"),
             stk_format_money(result->value, 2, input->settings->currency));
    add_pair(pairs, _("Proved bound"),
             stk_format_money(result->bound, 2, input->settings->currency));
    add_pair(pairs, _("Time taken"), stk_format_seconds(result->seconds));
    add_pair(pairs, _("Solved on"), stk_describe_instant(created));
    add_pair(pairs, _("Version"), g_strdup_printf("Stoker %s", run->version));
    return pairs;
}

static void add_settings(StkReportContext *context)
{
    StkPageTable *table = stk_page_table_new(context->pages, NULL);
    g_autoptr(GPtrArray) first = pairs_of(context->runs[0].run);
    g_autoptr(GPtrArray) second = pairs_of(context->runs[context->n_runs - 1].run);

    stk_page_table_add_column(table, _("Setting"), STK_GRID_TEXT);
    for (int side = 0; side < context->n_runs; side++)
        stk_page_table_add_column(table, context->runs[side].name, STK_GRID_TEXT);
    for (guint i = 0; i < first->len; i += 2) {
        const char *texts[] = {first->pdata[i + 1], second->pdata[i + 1]};
        if (!*texts[0] && !*texts[1])
            continue;
        stk_page_table_add_row(table, first->pdata[i], (StkTint){0});
        stk_page_table_add_cell(table, *texts[0] ? texts[0] : "–");
        if (context->n_runs == 2)
            stk_page_table_add_cell(table, *texts[1] ? texts[1] : "–");
    }
    stk_report_add_table(context, table, 3 - context->n_runs);
}

static char *period_text(const StkProfile *profile, double number)
{
    if (number > profile->n_periods)
        return g_strdup(_("beyond this profile"));
    return stk_profile_period_label(profile, (int)number - 1);
}

static void add_availability(StkReportContext *context, int side, const char *title)
{
    const StkProfile *profile = context->runs[side].run->problem->input->profile;
    static const char *const keys[] = {"unit", "status", "from", "to", "pmin", "pmax"};
    const StkField *status = stk_record_field(&stk_availability_type, "status");

    if (profile->availability->len == 0)
        return;

    StkPageTable *table = stk_page_table_new(context->pages, title);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        stk_page_table_add_column(table,
                                  _(stk_record_field(&stk_availability_type, keys[i])->label),
                                  i < 4 ? STK_GRID_TEXT : STK_GRID_FIGURES);
    for (guint i = 0; i < profile->availability->len; i++) {
        const StkAvailability *row = profile->availability->pdata[i];
        const char *pin = row->status == STK_STATUS_OUTAGE ? _("Pinned off") : _("Pinned on");
        stk_page_table_add_row(table, row->unit, (StkTint){0});
        stk_page_table_take_cell(table, row->pinned ? g_strdup(pin) : field_text(status, row, ""));
        stk_page_table_take_cell(table, period_text(profile, row->from));
        stk_page_table_take_cell(table, period_text(profile, row->to));
        stk_page_table_take_cell(table, stk_format_power(row->pmin));
        stk_page_table_take_cell(table, stk_format_power(row->pmax));
    }
    stk_report_add_table(context, table, 1);
}

/* Adds the row of one series, or of all that have its key. */
static void add_series_row(StkPageTable *table, const StkCase *input, int index, gboolean as_group)
{
    const StkProfile *profile = input->profile;
    const GPtrArray *all = profile->named_series;
    const char *key = ((const StkNamedSeries *)all->pdata[index])->key;
    int first = stk_profile_n_lanes(profile) - (int)all->len, count = 0;
    const StkField *field = stk_profile_lane_field(profile, input->fleet, first + index);
    StkAxisRange range = STK_NO_RANGE;

    for (int i = index; i < (as_group ? (int)all->len : index + 1); i++) {
        if (!g_str_equal(((const StkNamedSeries *)all->pdata[i])->key, key))
            continue;
        count++;
        for (int t = 0; t < profile->n_periods; t++)
            stk_range_include(&range, stk_profile_lane(profile, first + i)[t]);
    }

    /* Translators: such as "Demand, 673 series". */
    g_autofree char *title = as_group ? g_strdup_printf(_("%s, %d series"), _(field->label), count)
                                      : stk_profile_lane_title(profile, first + index);
    g_autofree char *measure = stk_measure_in(stk_settings_measure(input->settings, field->measure),
                                              input->settings->currency);
    g_autofree char *both = g_strdup_printf("%s (%s)", title, measure);
    stk_page_table_add_row(table, *measure ? both : title, (StkTint){0});
    stk_page_table_take_cell(table, stk_format_short(range.low <= range.high ? range.low : NAN, 2));
    stk_page_table_take_cell(table,
                             stk_format_short(range.low <= range.high ? range.high : NAN, 2));
}

/* Fuel prices, inflows and the like, which the rest of the report does not show. */
static void add_named_series(StkReportContext *context, int side)
{
    const StkCase *input = context->runs[side].run->problem->input;
    const GPtrArray *all = input->profile->named_series;
    g_autoptr(GHashTable) counts = g_hash_table_new(g_str_hash, g_str_equal);

    if (all->len == 0)
        return;

    StkPageTable *table = stk_page_table_new(
        context->pages, stk_report_heading(context, side, _("Inputs that vary by period")));
    stk_page_table_add_column(table, _("Input"), STK_GRID_TEXT);
    stk_page_table_add_column(table, _("Lowest"), STK_GRID_FIGURES);
    stk_page_table_add_column(table, _("Highest"), STK_GRID_FIGURES);
    for (guint i = 0; i < all->len; i++) {
        char *key = ((StkNamedSeries *)all->pdata[i])->key;
        g_hash_table_insert(counts, key,
                            GINT_TO_POINTER(GPOINTER_TO_INT(g_hash_table_lookup(counts, key)) + 1));
    }
    for (guint i = 0; i < all->len; i++) {
        const char *key = ((StkNamedSeries *)all->pdata[i])->key;
        int count = GPOINTER_TO_INT(g_hash_table_lookup(counts, key));
        if (count > 0)
            add_series_row(table, input, (int)i, count > MOST_OF_A_KEY);
        if (count > MOST_OF_A_KEY)
            g_hash_table_remove(counts, key);
    }
    stk_report_add_table(context, table, 2);
}

static void add_differences(StkReportContext *context)
{
    StkPages *pages = context->pages;
    g_autoptr(GPtrArray) differences = stk_case_differences(context->runs[0].run->problem->input,
                                                            context->runs[1].run->problem->input);
    StkPageTable *table = stk_page_table_new(pages, _("Inputs that differ"));
    int n_more = (int)differences->len - MOST_DIFFERENCES;

    stk_page_table_add_column(table, _("Input"), STK_GRID_TEXT);
    stk_page_table_add_column(table, context->runs[0].name, STK_GRID_TEXT);
    stk_page_table_add_column(table, context->runs[1].name, STK_GRID_TEXT);
    for (guint i = 0; i < MIN(differences->len, MOST_DIFFERENCES); i++) {
        const StkDifference *difference = differences->pdata[i];
        stk_page_table_add_row(table, difference->subject, (StkTint){0});
        stk_page_table_add_cell(table, difference->before);
        stk_page_table_add_cell(table, difference->after);
    }
    stk_report_add_table(context, table, 1);
    if (differences->len == 0)
        stk_pages_add_paragraph(pages, _("Both runs have the same inputs."), (StkTextStyle){0});
    if (n_more > 0)
        stk_pages_add_paragraph(
            pages,
            stk_pages_print(pages,
                            g_dngettext(GETTEXT_PACKAGE, "%d more input differs.",
                                        "%d more inputs differ.", n_more),
                            n_more),
            (StkTextStyle){0});
}

static void add_left_out(StkPages *pages, const char *text)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

    for (char **line = lines; *line; line++) {
        if (g_str_has_prefix(*line, STK_OMISSION_BULLET))
            stk_pages_add_item(pages,
                               stk_pages_print(pages, "%s", *line + strlen(STK_OMISSION_BULLET)),
                               STK_MARK_DOT, STK_BLUE);
        else
            stk_pages_add_heading(pages, stk_pages_print(pages, "%s", *line), 24);
    }
}

void stk_report_assumptions(StkReportContext *context)
{
    const StkProfile *first = context->runs[0].run->problem->input->profile;
    const StkProfile *last = context->runs[context->n_runs - 1].run->problem->input->profile;
    gboolean same = stk_records_equal(first->availability, last->availability);

    add_settings(context);
    add_left_out(context->pages, context->runs[0].run->problem->input->settings->left_out);
    for (int side = 0; side < (same ? 1 : 2); side++)
        add_availability(context, side,
                         same ? _("Availability")
                              : stk_report_heading(context, side, _("Availability")));
    add_named_series(context, 0);
    if (context->n_runs == 2)
        add_differences(context);
}
