#include "cli/solving.h"

#include "cli/terminal.h"
#include "model/text.h"

#include <math.h>

void cli_solving_add_options(CliSolving *solving, GOptionContext *context, gboolean with_method)
{
    const GOptionEntry entries[] = {
        {"method", 0, 0, G_OPTION_ARG_STRING, &solving->method,
         N_("One of “stoker-cli methods” (default: auto)"), "NAME"},
        {"gap", 0, 0, G_OPTION_ARG_STRING, &solving->gap,
         N_("Stop at this proved gap (default: 0.001, or 0.1%)"), "GAP"},
        {"time-limit", 0, 0, G_OPTION_ARG_STRING, &solving->time_limit,
         N_("Stop after this long (default: when the gap stalls)"), "SECONDS"},
        {"seed", 0, 0, G_OPTION_ARG_STRING, &solving->seed,
         N_("The same seed gives the same schedule (default: 1)"), "N"},
        {"threads", 0, 0, G_OPTION_ARG_STRING, &solving->threads,
         N_("Processor cores to use (default: all)"), "N"},
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &solving->parameters,
         N_("A parameter of the method; see “stoker-cli methods NAME”"), "KEY=VALUE"},
        {"bound", 0, 0, G_OPTION_ARG_NONE, &solving->with_bound,
         N_("Prove a bound even if the method has none of its own"), NULL},
        {"quiet", 'q', 0, G_OPTION_ARG_NONE, &solving->quiet, N_("Show no progress line"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries + !with_method, GETTEXT_PACKAGE);
}

static gboolean read_gap(const char *text, StkOptions *options, GError **error)
{
    char share[G_ASCII_DTOSTR_BUF_SIZE];
    double percent = 0;

    if (text && g_str_has_suffix(text, "%")) {
        g_autofree char *number = g_strndup(text, strlen(text) - 1);
        if (stk_number_from_text(number, &percent))
            text = stk_number_to_text(share, percent / 100);
    }
    return cli_read_field("--gap", text, options, "gap", error);
}

gboolean cli_solving_begin(CliSolving *solving, GError **error)
{
    StkOptions *options = stk_record_new(&stk_options_type);
    g_autofree char *parameters = solving->parameters ? g_strjoinv(" ", solving->parameters) : NULL;

    solving->options = options;
    solving->cancellable = cli_catch_interrupt();
    options->with_bound = solving->with_bound;
    return cli_read_field("--method", solving->method, options, "method", error) &&
           stk_method_find(options->method, error) && read_gap(solving->gap, options, error) &&
           cli_read_field("--time-limit", solving->time_limit, options, "time_limit", error) &&
           cli_read_field("--seed", solving->seed, options, "seed", error) &&
           cli_read_field("--threads", solving->threads, options, "threads", error) &&
           cli_read_field("--set", parameters, options, "parameters", error);
}

static void show_progress(const StkProgress *progress, gpointer user_data)
{
    const StkSettings *settings = user_data;
    g_autofree char *time = stk_format_seconds(progress->seconds);
    g_autofree char *value = stk_format_money(progress->value, 2, settings->currency);
    g_autofree char *gap = stk_format_percent(stk_relative_gap(progress->value, progress->bound));

    if (isnan(progress->value))
        cli_show_progress(_("%s  looking for a first schedule"), time);
    else if (settings->objective == STK_OBJECTIVE_PROFIT)
        cli_show_progress(_("%s  profit %s  gap %s  (Ctrl+C keeps this schedule)"), time, value,
                          gap);
    else
        cli_show_progress(_("%s  cost %s  gap %s  (Ctrl+C keeps this schedule)"), time, value, gap);
}

StkRun *cli_solving_run(const CliSolving *solving, const StkCase *input, const StkRun *start,
                        GError **error)
{
    StkSolveHooks hooks = {start, solving->cancellable, solving->quiet ? NULL : show_progress,
                           input->settings};
    StkRun *run = stk_solve(input, solving->options, &hooks, error);

    cli_clear_progress();
    return run;
}

void cli_solving_clear(CliSolving *solving)
{
    g_free(solving->method);
    g_free(solving->gap);
    g_free(solving->time_limit);
    g_free(solving->seed);
    g_free(solving->threads);
    g_strfreev(solving->parameters);
    stk_record_free(solving->options);
}
