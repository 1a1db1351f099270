#include "studies/sweep.h"
#include "cli/grid.h"
#include "cli/output.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "cli/terminal.h"
#include "io/disk.h"
#include "model/text.h"

#include <math.h>

typedef struct {
    CliSource source;
    CliSolving solving;
    GStrv variations, charts;
    char *json, *csv, *save;
    gint64 began;
} SweepCommand;

static void clear_command(SweepCommand *command)
{
    cli_source_clear(&command->source);
    cli_solving_clear(&command->solving);
    g_strfreev(command->variations);
    g_strfreev(command->charts);
    g_free(command->json);
    g_free(command->csv);
    g_free(command->save);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SweepCommand, clear_command)

/* A target is FILE or FIGURE=FILE. Returns the file's path, or NULL. */
static const char *split_chart(const char *target, int *figure, GError **error)
{
    size_t length = strspn(target, "abcdefghijklmnopqrstuvwxyz0123456789-");
    g_autofree char *name = target[length] == '=' ? g_strndup(target, length) : NULL;
    const char *path = name ? target + length + 1 : target;

    *figure = STK_SWEEP_VALUE;
    if (!cli_read_choice("--chart", name, stk_sweep_figure_choices, figure, error))
        return NULL;
    if (cli_has_extension(path, ".svg") || cli_has_extension(path, ".png") ||
        cli_has_extension(path, ".pdf"))
        return path;
    cli_fail(error, _("%s: a chart is written as .svg, .png or .pdf."), path);
    return NULL;
}

static gboolean parse_options(SweepCommand *command, GOptionContext *context, GStrv *arguments,
                              GError **error)
{
    const GOptionEntry entries[] = {
        {"vary", 0, 0, G_OPTION_ARG_STRING_ARRAY, &command->variations,
         N_("A,B,C or FROM:TO:STEP for a key such as co2_price, demand*, G1.pmax or set.cooling; "
            "several make a grid"),
         "KEY=VALUES"},
        {"json", 0, 0, G_OPTION_ARG_FILENAME, &command->json, N_("Write the points as JSON"),
         "FILE"},
        {"csv", 0, 0, G_OPTION_ARG_FILENAME, &command->csv, N_("Write a line for each point"),
         "FILE"},
        {"chart", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &command->charts,
         N_("Draw the value, or cost, profit, co2, starts, iterations or fuel-mix"),
         "[FIGURE=]FILE"},
        {"save", 0, 0, G_OPTION_ARG_FILENAME, &command->save,
         N_("Save a project with a run for each point"), "FILE.stoker"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_solving_add_options(&command->solving, context, TRUE);
    cli_source_add_options(&command->source, context, TRUE);
    if (!cli_parse(context, arguments, &cli_sweep_command, error))
        return FALSE;
    if (!command->variations)
        return cli_fail(error, _("Say what to vary, as in --vary co2_price=0:100:25."));
    for (char **target = command->charts; target && *target; target++) {
        int figure = 0;
        const char *path = split_chart(*target, &figure, error);
        if (!path || !cli_check_writable(path, error))
            return FALSE;
    }
    return cli_solving_begin(&command->solving, error) &&
           cli_check_writable(command->json, error) && cli_check_writable(command->csv, error) &&
           cli_source_check_save(command->save, error);
}

static StkSweep *prepare_sweep(SweepCommand *command, const char *path, GError **error)
{
    g_autoptr(GPtrArray) variations =
        g_ptr_array_new_with_free_func((GDestroyNotify)stk_variation_free);

    for (char **text = command->variations; *text; text++) {
        StkVariation *variation = stk_variation_parse(*text, error);
        if (!variation)
            return NULL;
        g_ptr_array_add(variations, variation);
    }
    if (!cli_source_open(&command->source, path, error))
        return NULL;

    g_autoptr(StkCase) input = cli_source_make_case(&command->source, -1, error);
    return input ? stk_sweep_new(input, command->solving.options, variations, error) : NULL;
}

static void show_progress(int done, int total, gpointer user_data)
{
    const SweepCommand *command = user_data;
    double seconds = (double)(g_get_monotonic_time() - command->began) / G_USEC_PER_SEC;
    g_autofree char *left = stk_format_seconds(seconds / done * (total - done));

    cli_show_progress(_("Point %d of %d, about %s left  (Ctrl+C keeps those done)"), done, total,
                      left);
}

static void print_point(CliGrid *grid, const StkSweep *sweep, int point, gboolean counts)
{
    const StkRun *run = sweep->runs[point];
    const StkResult *result = run->result;

    cli_grid_row(grid, stk_sweep_value(sweep, point, 0));
    for (guint i = 1; i < sweep->variations->len; i++)
        cli_grid_add(grid, stk_sweep_value(sweep, point, (int)i));
    cli_grid_take(grid, stk_run_is_valid(run) ? stk_format_number(result->value, 2)
                                              : g_strdup(_("No valid schedule")));
    cli_grid_take(grid, stk_format_percent(stk_relative_gap(result->value, result->bound)));
    cli_grid_take(
        grid, stk_format_number(stk_run_is_valid(run) ? (double)run->whole->total.starts : NAN, 0));
    if (counts) {
        cli_grid_take(grid, stk_format_number(result->work.iterations, 0));
        cli_grid_take(grid, stk_format_number(result->work.best_iteration, 0));
    }
    cli_grid_take(grid, stk_format_seconds(result->seconds));
}

static CliStatus print_points(const StkSweep *sweep)
{
    g_autoptr(CliGrid) grid = cli_grid_new("r");
    gboolean counts = FALSE;
    int n_done = 0, n_valid = 0, n_for_profit = 0;

    for (int point = 0; point < sweep->n_points; point++) {
        const StkRun *run = sweep->runs[point];
        n_done += run != NULL;
        n_for_profit += run && run->problem->for_profit;
        n_valid += run && stk_run_is_valid(run);
        counts |= run && !isnan(run->result->work.iterations);
    }
    for (guint i = 0; i < sweep->variations->len; i++)
        (i == 0 ? cli_grid_row : cli_grid_add)(grid,
                                               ((StkVariation *)sweep->variations->pdata[i])->key);
    cli_grid_add(grid, n_for_profit == 0        ? _("Cost")
                       : n_for_profit == n_done ? _("Profit")
                                                : _("Value"));
    cli_grid_add(grid, _("Gap"));
    cli_grid_add(grid, _("Starts"));
    if (counts) {
        cli_grid_add(grid, _("Iterations"));
        cli_grid_add(grid, _("Best at"));
    }
    cli_grid_add(grid, _("Time"));
    for (int point = 0; point < sweep->n_points; point++)
        if (sweep->runs[point])
            print_point(grid, sweep, point, counts);
    cli_grid_print(grid);
    if (n_done < sweep->n_points)
        cli_warn(_("Only %d of the %d points were solved."), n_done, sweep->n_points);
    return n_valid > 0 ? CLI_DONE : CLI_NO_SCHEDULE;
}

static gboolean write_text(const char *path, char *(*make)(const StkSweep *), const StkSweep *sweep,
                           GError **error)
{
    g_autofree char *text = path ? make(sweep) : NULL;

    return !path || stk_write_file(path, text, strlen(text), error);
}

static gboolean save_runs(SweepCommand *command, const StkSweep *sweep, GError **error)
{
    for (int point = 0; point < sweep->n_points; point++) {
        g_autofree char *name = stk_sweep_label(sweep, point, -1);
        if (sweep->runs[point])
            cli_source_keep_run(&command->source, sweep->runs[point], name);
    }
    return cli_source_save(&command->source, command->save, error);
}

/* One file that cannot be written does not cost the others. */
static gboolean write_files(SweepCommand *command, const StkSweep *sweep)
{
    g_autoptr(GError) error = NULL;
    gboolean failed = FALSE;

    write_text(command->json, stk_sweep_to_json, sweep, &error);
    failed |= cli_print_error(&error);
    write_text(command->csv, stk_sweep_to_csv, sweep, &error);
    failed |= cli_print_error(&error);
    for (char **target = command->charts; target && *target; target++) {
        int figure = 0;
        const char *path = split_chart(*target, &figure, NULL);
        g_autoptr(StkChart) chart = stk_sweep_chart_new(sweep, figure);
        cli_write_chart(chart, path, &error);
        failed |= cli_print_error(&error);
    }
    if (command->save)
        save_runs(command, sweep, &error);
    return !cli_print_error(&error) && !failed;
}

static CliStatus run_sweep(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(SweepCommand) command = {0};

    if (!parse_options(&command, context, arguments, error))
        return CLI_BAD_INPUT;

    g_autoptr(StkSweep) sweep = prepare_sweep(&command, (*arguments)[0], error);
    if (!sweep)
        return CLI_BAD_INPUT;

    command.began = g_get_monotonic_time();
    gboolean solved = stk_sweep_run(sweep, command.solving.cancellable,
                                    command.solving.quiet ? NULL : show_progress, &command, error);
    cli_clear_progress();
    gboolean written = write_files(&command, sweep);
    CliStatus status = print_points(sweep);
    return solved && written ? status : CLI_BAD_INPUT;
}

const CliCommand cli_sweep_command = {
    .name = "sweep",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = N_("Solve a case at several values of a price, a series, a size or a parameter"),
    .example = "example:example-week --vary co2_price=0:120:30 --chart cost.svg",
    .run = run_sweep,
};
