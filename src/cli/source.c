#include "cli/source.h"

#include "cli/outages.h"
#include "io/examples.h"
#include "model/copied.h"
#include "model/effects.h"
#include "model/tables.h"
#include "model/validate.h"
#include "model/weeks/replan.h"

#include <gio/gio.h>
#include <string.h>

#define EXAMPLE_PREFIX "example:"

void cli_source_add_options(CliSource *source, GOptionContext *context, gboolean with_objective)
{
    const GOptionEntry entries[] = {
        {"objective", 0, 0, G_OPTION_ARG_STRING, &source->objective,
         N_("cost or profit, in place of the case’s own"), "OBJECTIVE"},
        {"profile", 0, 0, G_OPTION_ARG_STRING, &source->profile_name,
         N_("A profile of the project, if not the first"), "NAME"},
        {"setting", 0, 0, G_OPTION_ARG_STRING_ARRAY, &source->settings,
         N_("Change a setting of the case, such as co2_price=80"), "KEY=VALUE"},
        {"outage", 0, 0, G_OPTION_ARG_STRING_ARRAY, &source->outages,
         N_("Add an outage, by periods or as UNIT:TIME..TIME"), "UNIT:FROM-TO"},
        {"pin", 0, 0, G_OPTION_ARG_STRING_ARRAY, &source->pins,
         N_("Hold a unit on or off, as a what-if"), "UNIT:FROM-TO:on|off"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries + !with_objective, GETTEXT_PACKAGE);
    cli_forecasts_add_options(&source->forecasts, context);
    cli_reading_add_options(&source->reading, context);
    cli_reading_add_source_options(&source->reading, context);
}

static gboolean read_periods(const char *text, int n_periods, CliSpan *span)
{
    g_auto(GStrv) ends = g_strsplit(text, "-", 2);
    gint64 from = 0, to = 0;

    if (!ends[0] || !g_ascii_string_to_signed(ends[0], 10, 1, n_periods, &from, NULL) ||
        !g_ascii_string_to_signed(ends[1] ? ends[1] : ends[0], 10, from, n_periods, &to, NULL))
        return FALSE;
    span->first = (int)from - 1;
    span->last = (int)to - 1;
    return TRUE;
}

/* Lines and links can have outages, but neither pins nor reasons. */
static const char *find_resource(const StkFleet *fleet, const char *option, const char *name)
{
    const StkRecord *row = stk_fleet_find_outage_owner(fleet, name);

    return row && (stk_table_type_of(row->type)->gives_power || g_str_equal(option, "--outage"))
               ? stk_record_name(row)
               : NULL;
}

gboolean cli_read_span(const char *option, const char *text, const StkFleet *fleet, int n_periods,
                       CliSpan *span, GError **error)
{
    const char *colon = strrchr(text, ':');

    *span = (CliSpan){find_resource(fleet, option, text), 0, n_periods - 1};
    if (span->name)
        return TRUE;

    g_autofree char *name = colon ? g_strndup(text, (gsize)(colon - text)) : g_strdup(text);
    span->name = find_resource(fleet, option, name);
    if (!span->name || !colon)
        return cli_fail(error, _("%s: There is no unit named “%s”."), option, name);
    if (!read_periods(colon + 1, n_periods, span))
        return cli_fail(error, _("%s: “%s” is not a period or a range of periods from 1 to %d."),
                        option, colon + 1, n_periods);
    return TRUE;
}

static gboolean add_pin(StkCase *input, const char *text, GError **error)
{
    gboolean on = g_str_has_suffix(text, ":on");

    if (!on && !g_str_has_suffix(text, ":off"))
        return cli_fail(error, _("--pin: “%s” must end with :on or :off."), text);

    g_autofree char *where = g_strndup(text, (gsize)(strrchr(text, ':') - text));
    CliSpan span;
    if (!cli_read_span("--pin", where, input->fleet, input->profile->n_periods, &span, error))
        return FALSE;

    StkAvailabilityStatus status = on ? STK_STATUS_MUST_RUN : STK_STATUS_OUTAGE;
    if (cli_has_status(input, span, status))
        cli_warn(on ? _("--pin %1$s has no effect, because %2$s must run then already.")
                    : _("--pin %1$s has no effect, because %2$s is out then already."),
                 text, span.name);

    StkAvailability *row = stk_profile_add_availability(input->profile, span.name, span.first + 1,
                                                        span.last + 1, status);
    row->pinned = TRUE;
    return TRUE;
}

static gboolean choose_profile(CliSource *source, GError **error)
{
    const GPtrArray *profiles = source->project->profiles;

    if (source->profile_name)
        source->profile = stk_project_find_profile(source->project, source->profile_name);
    for (guint i = 0; source->profile < 0 && i < profiles->len; i++)
        if (g_strcmp0(stk_profile_title(profiles->pdata[i]), source->profile_name) == 0)
            source->profile = (int)i;
    if (source->profile >= 0)
        return TRUE;

    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < profiles->len; i++)
        g_string_append_printf(names, "%s“%s”", i ? ", " : "",
                               stk_profile_title(profiles->pdata[i]));
    return cli_fail(error, _("%s has no profile named “%s”. It has: %s."), source->path,
                    source->profile_name, names->str);
}

/* `settings` are the project's and the profile's. */
static gboolean change_setting(const gpointer *settings, const char *text, GError **error)
{
    gpointer before[] = {stk_record_copy(settings[0]), stk_record_copy(settings[1])};
    gboolean done = stk_records_assign(settings, text, error);

    if (done && stk_record_equal(before[0], settings[0]) &&
        stk_record_equal(before[1], settings[1]))
        cli_warn(_("--setting %s has no effect, because the case has that value already."), text);
    stk_record_free(before[0]);
    stk_record_free(before[1]);
    return done;
}

static void warn_of_idle_settings(const CliSource *source, const StkCase *input)
{
    for (char **text = source->settings; text && *text; text++) {
        g_autofree char *key = g_strndup(*text, strcspn(*text, "="));
        const StkField *field = stk_record_field(&stk_settings_type, key);
        const char *reason = field ? stk_field_why_idle(input, input->settings, field) : NULL;
        if (reason)
            cli_warn(_("--setting %s has no effect, because %s."), *text, reason);
    }
}

static gboolean apply_changes(CliSource *source, GError **error)
{
    StkProject *project = source->project;
    StkProfile *profile = project->profiles->pdata[source->profile];
    const gpointer settings[] = {project->settings, profile->settings, NULL};

    for (char **text = source->settings; text && *text; text++)
        if (!change_setting(settings, *text, error))
            return FALSE;
    for (char **text = source->outages; text && *text; text++)
        if (!cli_add_outage(source, *text, error))
            return FALSE;
    return cli_forecasts_apply(&source->forecasts, &source->reading, project, source->profile,
                               error) &&
           cli_read_field("--objective", source->objective, project->settings, "objective", error);
}

gboolean cli_source_open(CliSource *source, const char *path, GError **error)
{
    source->path = path;
    if (!cli_reading_resolve(&source->reading, error))
        return FALSE;
    if (g_str_has_prefix(path, EXAMPLE_PREFIX) && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        source->project = stk_example_open(path + strlen(EXAMPLE_PREFIX), error);
    } else {
        source->opened = stk_open(path, &source->reading.options, &source->reading.log, error);
        source->project = source->opened ? source->opened->project : NULL;
        cli_reading_report(&source->reading, error);
    }
    if (!source->project || !choose_profile(source, error) || !apply_changes(source, error))
        return FALSE;
    if (*source->project->settings->left_out)
        g_printerr("%s\n", source->project->settings->left_out);
    return TRUE;
}

StkCase *cli_source_make_case(CliSource *source, int objective, GError **error)
{
    g_autoptr(StkCase) input = stk_project_make_case(source->project, source->profile);

    if (!source->profile_name &&
        stk_project_find_profile(source->project, source->project->left_off->profile) >
            source->profile)
        cli_warn(_("This uses the first profile, “%1$s”. The project was last at “%2$s”; --profile "
                   "chooses."),
                 stk_profile_title(input->profile), source->project->left_off->profile);
    if (objective >= 0 && !source->objective)
        input->settings->objective = objective;
    /* A comparison has a profit run too, in which more settings count. */
    if (objective != STK_OBJECTIVE_COST)
        warn_of_idle_settings(source, input);
    for (char **text = source->pins; text && *text; text++)
        if (!add_pin(input, *text, error))
            return NULL;

    gboolean valid = source->opened
                         ? stk_opened_validate(source->opened, input, &source->reading.log, error)
                         : stk_case_check_valid(input, error);
    cli_reading_report(&source->reading, error);
    return valid ? g_steal_pointer(&input) : NULL;
}

static const StkKeptRun *run_named(const GPtrArray *runs, const char *name)
{
    for (guint i = runs->len; i-- > 0;) {
        const StkKeptRun *kept = runs->pdata[i];
        if (g_str_equal(kept->name, name))
            return kept;
    }
    return NULL;
}

const StkKeptRun *cli_source_find_run(const CliSource *source, const char *name, GError **error)
{
    const GPtrArray *runs = source->project->runs;
    guint64 number = runs->len;

    if (runs->len == 0) {
        cli_fail(error, _("%s holds no runs. “stoker-cli solve --save” keeps one."), source->path);
        return NULL;
    }
    if (name && run_named(runs, name))
        return run_named(runs, name);
    if (!name || g_ascii_string_to_unsigned(name, 10, 1, runs->len, &number, NULL))
        return runs->pdata[number - 1];
    cli_fail(error, _("%s has no run “%s”. “stoker-cli show --list” lists its runs."), source->path,
             name);
    return NULL;
}

void cli_source_warn_if_stale(const CliSource *source, const StkKeptRun *kept)
{
    g_autofree char *copied = stk_profile_describe_copied(kept->run->problem->input->profile);
    g_autofree char *outdated = stk_project_describe_outdated(source->project, kept);

    if (copied)
        cli_warn("%s", copied);
    if (outdated)
        cli_warn("%s", outdated);
}

void cli_source_keep_run(CliSource *source, const StkRun *run, const char *name)
{
    StkObjective objective = run->problem->input->settings->objective;
    const char *stem = name ? name : _(stk_objective_choices[objective].label);
    g_autofree char *unique = g_strdup(stem);

    for (int number = 2; run_named(source->project->runs, unique); number++) {
        g_free(unique);
        unique = g_strdup_printf("%s %d", stem, number);
    }
    stk_project_add_run(source->project, run, unique);
    cli_source_leave_off(source);
}

void cli_source_leave_off(CliSource *source)
{
    StkProject *project = source->project;
    const StkProfile *profile = project->profiles->pdata[source->profile];

    stk_record_free(project->left_off);
    project->left_off = stk_record_new(&stk_left_off_type);
    stk_set_text(&project->left_off->profile, profile->settings->name);
}

gboolean cli_source_check_save(const char *path, GError **error)
{
    if (path && stk_format_of_path(path) != STK_FORMAT_PROJECT)
        return cli_fail(error, _("%s: the name of a project must end with .stoker."), path);
    return cli_check_writable(path, error);
}

gboolean cli_source_save(const CliSource *source, const char *path, GError **error)
{
    g_autoptr(GFile) from = g_file_new_for_path(source->path);
    g_autoptr(GFile) to = g_file_new_for_path(path);
    /* Someone may have saved the project from the window during the solve. */
    gboolean overwrites_source = source->opened && g_file_equal(from, to);

    return stk_save_project(source->project, path, overwrites_source ? &source->opened->etag : NULL,
                            error);
}

void cli_source_clear(CliSource *source)
{
    cli_reading_clear(&source->reading);
    cli_forecasts_clear(&source->forecasts);
    g_free(source->profile_name);
    g_free(source->objective);
    g_strfreev(source->settings);
    g_strfreev(source->outages);
    g_strfreev(source->pins);
    if (source->opened)
        stk_opened_free(source->opened);
    else
        stk_project_free(source->project);
}
