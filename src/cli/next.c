#include "model/weeks/next.h"
#include "cli/outages.h"
#include "cli/run-files.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "cli/summary.h"
#include "model/tables.h"
#include "model/weeks/replan.h"

#include <string.h>

#define MOST_DAYS 366

typedef struct {
    CliSource source;
    CliSolving solving;
    CliForecasts forecasts;
    CliRunFiles files;
    char *run, *from, *days, *name, *save, *look_ahead;
    GStrv trips, outages, states;
    gboolean rest, solve;
} Next;

static void next_clear(Next *next)
{
    cli_source_clear(&next->source);
    cli_solving_clear(&next->solving);
    cli_forecasts_clear(&next->forecasts);
    cli_run_files_clear(&next->files);
    g_free(next->run);
    g_free(next->from);
    g_free(next->days);
    g_free(next->name);
    g_free(next->save);
    g_free(next->look_ahead);
    g_strfreev(next->trips);
    g_strfreev(next->outages);
    g_strfreev(next->states);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Next, next_clear)

static void add_options(Next *next, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"run", 0, 0, G_OPTION_ARG_STRING, &next->run, N_("By name or number (default: the last)"),
         "RUN"},
        {"from", 0, 0, G_OPTION_ARG_STRING, &next->from,
         N_("Begin at this time or period of the run, not at its end"), "TIME"},
        {"days", 0, 0, G_OPTION_ARG_STRING, &next->days, N_("Calendar days to plan (default: 7)"),
         "N"},
        {"rest", 0, 0, G_OPTION_ARG_NONE, &next->rest,
         N_("Re-plan: end with the run’s week, and use what is left of its limits"), NULL},
        {"look-ahead", 0, 0, G_OPTION_ARG_STRING, &next->look_ahead,
         N_("Plan this much further (default: as far as the run did)"), "HOURS"},
        {"name", 0, 0, G_OPTION_ARG_STRING, &next->name, N_("What to call the profile"), "NAME"},
        {"trip", 0, 0, G_OPTION_ARG_STRING_ARRAY, &next->trips,
         N_("A unit that is out from the beginning, and when it is back"), "UNIT[=TIME]"},
        {"outage", 0, 0, G_OPTION_ARG_STRING_ARRAY, &next->outages,
         N_("Put an outage in the calendar"), "UNIT:TIME..TIME"},
        {"state", 0, 0, G_OPTION_ARG_STRING_ARRAY, &next->states,
         N_("Correct the state, such as G3:initial_hours=-2"), "NAME:KEY=VALUE"},
        {"solve", 0, 0, G_OPTION_ARG_NONE, &next->solve,
         N_("Also solve the new profile, and keep the run"), NULL},
        {"save", 0, 0, G_OPTION_ARG_FILENAME, &next->save,
         N_("Save the project with the profile added"), "FILE.stoker"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_forecasts_add_options(&next->forecasts, context);
    cli_solving_add_options(&next->solving, context, TRUE);
    cli_run_files_add_options(&next->files, context);
    cli_reading_add_options(&next->source.reading, context);
}

static gboolean check_options(Next *next, GError **error)
{
    if (!next->save)
        return cli_fail(error, _("Say where the project is to be saved, with --save FILE.stoker."));
    if (next->rest && (!next->from || next->days))
        return cli_fail(error, _("--rest needs --from, and cannot be used with --days."));
    if (next->name && !*next->name)
        return cli_fail(error, _("--name: A profile needs a name."));
    if (!next->solve && (next->files.json || next->files.pdf || next->files.exports))
        return cli_fail(error, _("--json, --report and --export need --solve."));
    return cli_source_check_save(next->save, error) &&
           cli_run_files_check(&next->files, next->save, error);
}

static gboolean read_request(const Next *next, const StkRun *run, StkNextRequest *request,
                             GError **error)
{
    const StkProfile *profile = run->problem->input->profile;
    StkTimeline timeline = stk_profile_timeline(profile);
    guint64 days = STK_DAYS_PER_WEEK;
    gint64 from = stk_timeline_instant(timeline, stk_profile_week_periods(profile));

    if (next->days && !g_ascii_string_to_unsigned(next->days, 10, 1, MOST_DAYS, &days, NULL))
        return cli_fail(error, _("--days: “%1$s” is not a whole number from 1 to %2$d."),
                        next->days, MOST_DAYS);
    if (next->from && !cli_read_time("--from", next->from, profile, &from, error))
        return FALSE;

    gint64 period = stk_timeline_floor(timeline, from);
    if (stk_timeline_instant(timeline, period) != from)
        return cli_fail(error,
                        _("--from: No period of the run begins at %1$s; its step is %2$d min."),
                        next->from, timeline.step / 60);
    *request = (StkNextRequest){.from = (int)CLAMP(period, -1, G_MAXINT),
                                .days = next->rest ? STK_REST_OF_WEEK : (int)days,
                                .look_ahead_hours = NAN,
                                .name = next->name};

    StkProfileSettings *settings = stk_record_new(&stk_profile_settings_type);
    gboolean read =
        cli_read_field("--look-ahead", next->look_ahead, settings, "look_ahead_hours", error);
    request->look_ahead_hours = next->look_ahead ? settings->look_ahead_hours : NAN;
    stk_record_free(settings);
    return read;
}

static gboolean correct_state(const CliSource *source, const char *text, GError **error)
{
    const char *sign = strrchr(text, '=');
    const char *colon = sign ? g_strrstr_len(text, sign - text, ":") : NULL;

    if (!colon)
        return cli_fail(error, _("--state: “%s” is not of the form NAME:KEY=VALUE."), text);

    g_autofree char *name = g_strndup(text, (gsize)(colon - text));
    for (STK_EACH_TABLE(table)) {
        if (!table->state ||
            stk_records_find(stk_fleet_rows(source->project->fleet, table), name) < 0)
            continue;
        const gpointer states[] = {
            stk_profile_ensure_state(source->project->profiles->pdata[source->profile], table,
                                     name),
            NULL};
        if (stk_records_assign(states, colon + 1, error))
            return TRUE;
        g_prefix_error(error, "--state: ");
        return FALSE;
    }
    return cli_fail(error, _("--state: There is no unit, store or station named “%s”."), name);
}

/* Makes the new profile the source's. */
static gboolean add_profile(Next *next, const StkRun *run, GPtrArray *notes, GError **error)
{
    CliSource *source = &next->source;
    StkNextRequest request = {0};
    StkProfile *profile = read_request(next, run, &request, error)
                              ? stk_project_plan_next(source->project, run, &request, notes, error)
                              : NULL;

    if (!profile)
        return FALSE;
    source->profile = (int)source->project->profiles->len;
    g_ptr_array_add(source->project->profiles, profile);
    cli_source_leave_off(source);
    for (char **text = next->outages; text && *text; text++)
        if (!cli_add_outage(source, *text, error))
            return FALSE;
    for (char **text = next->trips; text && *text; text++)
        if (!cli_add_trip(source, *text, error))
            return FALSE;
    for (char **text = next->states; text && *text; text++)
        if (!correct_state(source, *text, error))
            return FALSE;
    return cli_forecasts_apply(&next->forecasts, &source->reading, source->project, source->profile,
                               error);
}

static void print_profile(const StkProfile *profile, const char *run, const GPtrArray *notes)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    int n_periods = stk_profile_week_periods(profile);

    g_print(ngettext("Added “%1$s”, which goes on from “%2$s”: %3$d period of %4$d min",
                     "Added “%1$s”, which goes on from “%2$s”: %3$d periods of %4$d min",
                     n_periods),
            profile->settings->name, run, n_periods, timeline.step / 60);
    if (timeline.dated) {
        g_autofree char *from = stk_profile_instant_cell(profile, timeline.start);
        g_autofree char *to =
            stk_profile_instant_cell(profile, stk_timeline_instant(timeline, n_periods));
        g_print(_(", from %1$s to %2$s"), from, to);
    }
    if (n_periods < profile->n_periods)
        g_print(_(", and %d more of look-ahead"), profile->n_periods - n_periods);
    g_print(".\n");
    for (guint i = 0; i < notes->len; i++)
        g_print("%s\n", (const char *)notes->pdata[i]);
}

static void print_result(const Next *next, const StkRun *run)
{
    const StkProfile *profile = next->source.project->profiles->pdata[next->source.profile];

    if (run) {
        g_print("\n");
        cli_print_summary(run);
        cli_print_changes(next->source.project, run);
        return;
    }
    g_autofree char *path = g_filename_display_name(next->save);
    g_autofree char *file = g_shell_quote(path), *name = g_shell_quote(profile->settings->name);
    g_print(_("To solve it: stoker-cli solve %1$s --profile %2$s --save %1$s\n"), file, name);
}

/* Called by its first day, as the window does, so that a year's runs can be told apart. */
static const StkKeptRun *keep_run(Next *next, const StkRun *run)
{
    const StkCase *input = run->problem->input;
    const GPtrArray *runs = next->source.project->runs;
    g_autoptr(GDateTime) start = stk_profile_period_start(input->profile, 0);
    /* Translators: a day, in the codes of g_date_time_format(). xgettext:no-c-format */
    g_autofree char *day = start ? g_date_time_format(start, _("%-d %b")) : NULL;
    const char *aim = next->rest ? C_("run", "Re-plan")
                                 : _(stk_objective_choices[input->settings->objective].label);
    g_autofree char *name = g_strjoin(", ", aim, day, NULL);

    cli_source_keep_run(&next->source, run, name);
    return runs->pdata[runs->len - 1];
}

static CliStatus run_next(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(Next) next = {0};
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);

    add_options(&next, context);
    if (!cli_parse(context, arguments, &cli_next_command, error) || !check_options(&next, error) ||
        !cli_solving_begin(&next.solving, error) ||
        !cli_source_open(&next.source, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    const StkKeptRun *kept = cli_source_find_run(&next.source, next.run, error);
    if (!kept)
        return CLI_BAD_INPUT;
    if (!stk_run_is_valid(kept->run)) {
        cli_fail(error, _("“%s” has no valid schedule to go on from. --run chooses another run."),
                 kept->name);
        return CLI_NO_SCHEDULE;
    }
    g_autofree char *outdated = stk_project_describe_outdated(next.source.project, kept);
    if (outdated)
        cli_warn("%s", outdated);
    if (!add_profile(&next, kept->run, notes, error))
        return CLI_BAD_INPUT;

    /* This prints the warnings, those of copied series among them. */
    int objective = next.solve ? (int)kept->run->problem->input->settings->objective : -1;
    g_autoptr(StkCase) input = cli_source_make_case(&next.source, objective, error);
    if (!input)
        return CLI_BAD_INPUT;

    g_autoptr(StkRun) run =
        next.solve ? cli_solving_run(&next.solving, input, next.rest ? kept->run : NULL, error)
                   : NULL;
    if (next.solve && !run)
        return CLI_BAD_INPUT;
    const StkKeptRun *solved = run ? keep_run(&next, run) : NULL;
    if (!cli_source_save(&next.source, next.save, error))
        return CLI_BAD_INPUT;

    gboolean written = !run || cli_run_files_write(&next.files, next.source.project,
                                                   &(StkNamedRun){solved->name, run});
    if (!run || !cli_run_files_print_json(&next.files, run)) {
        print_profile(input->profile, kept->name, notes);
        print_result(&next, run);
    }
    if (!written)
        return CLI_BAD_INPUT;
    return !run || stk_run_is_valid(run) ? CLI_DONE : CLI_NO_SCHEDULE;
}

const CliCommand cli_next_command = {
    "next",
    "PROJECT.stoker",
    1,
    1,
    N_("Add the week that follows a run, or re-plan the rest of it"),
    "plan.stoker --name \"Week 12\" --import forecast.csv --save plan.stoker",
    run_next,
};
