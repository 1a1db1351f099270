#include "cli/forecasts.h"

#include "io/case/case-tables.h"
#include "io/case/kept-values.h"
#include "io/files.h"
#include "io/peers/peers.h"
#include "model/copied.h"
#include "model/lanes.h"
#include "model/weeks/imports.h"

void cli_forecasts_add_options(CliForecasts *forecasts, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"import", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &forecasts->imports,
         N_("Take series, by their dates, from a table like periods.csv, RTS-GMLC or PyPSA"),
         "FILE"},
        {"confirm", 0, 0, G_OPTION_ARG_STRING_ARRAY, &forecasts->confirms,
         N_("Accept a copied series, such as demand, as it is"), "SERIES|all"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

/* The table as a profile of its own. Its times are on the clock of `profile` unless they say. */
static StkCase *read_periods(CliReading *reading, const char *path, const StkProject *project,
                             const StkProfile *profile, GError **error)
{
    StkReadOptions options = reading->options;
    g_autoptr(GPtrArray) tables = stk_tables_from_file(path, &options, &reading->log, error);
    g_autoptr(StkCase) read = stk_case_new(0);

    read->settings->fuel_measure = project->settings->fuel_measure;
    stk_fleet_free(read->fleet);
    read->fleet = stk_fleet_copy(project->fleet);
    stk_set_text(&read->profile->settings->time_zone, profile->settings->time_zone);
    for (guint i = 0; i < profile->renewables->len; i++)
        stk_profile_ensure_lane_like(read->profile, profile, stk_renewable_lane((int)i));
    if (!tables || !stk_case_read_table(read, STK_TABLE_PERIODS, tables->pdata[0], &options,
                                        &reading->log, error))
        return NULL;
    return g_steal_pointer(&read);
}

static gboolean import_file(CliReading *reading, const char *path, StkProject *project, int index,
                            GError **error)
{
    const StkProfile *profile = project->profiles->pdata[index];
    g_autofree char *file = g_filename_display_basename(path);

    if (!stk_profile_timeline(profile).dated)
        return cli_fail(error, _("--import: The profile has no dates by which to place %s."), file);

    StkFormat format = STK_FORMAT_FOLDER;
    g_autofree char *folder = stk_peers_find_folder(path, &format);
    g_autoptr(StkCase) read = folder
                                  ? stk_peers_read_days_of(folder, format, profile,
                                                           &reading->options, &reading->log, error)
                                  : read_periods(reading, path, project, profile, error);
    if (read && stk_profile_timeline(read->profile).dated)
        stk_warn_of_kept_values(profile, read->profile, file, &reading->log);
    cli_reading_report(reading, error);
    if (!read)
        return FALSE;
    if (!stk_profile_timeline(read->profile).dated)
        return cli_fail(error, _("--import: %s has no column of times."), file);
    if (stk_project_take_dated(project, index, read->profile, file) == 0)
        return cli_fail(error, _("--import: %1$s has no values on the dates of “%2$s”."), file,
                        profile->settings->name);
    stk_project_take_availability(project, index, read->profile);
    return TRUE;
}

gboolean cli_forecasts_apply(const CliForecasts *forecasts, CliReading *reading,
                             StkProject *project, int profile, GError **error)
{
    for (char **path = forecasts->imports; path && *path; path++)
        if (!import_file(reading, *path, project, profile, error))
            return FALSE;
    for (char **series = forecasts->confirms; series && *series; series++) {
        int lane = stk_profile_find_lane(project->profiles->pdata[profile], *series);
        if (lane < 0 && !g_str_equal(*series, "all"))
            return cli_fail(error,
                            _("--confirm: There is no series “%s”. Give its column, such as demand "
                              "or renewable:Wind, or all."),
                            *series);
        stk_project_confirm(project, profile, lane);
    }
    return TRUE;
}

void cli_forecasts_clear(CliForecasts *forecasts)
{
    g_strfreev(forecasts->imports);
    g_strfreev(forecasts->confirms);
}
