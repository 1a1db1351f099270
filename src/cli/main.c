#include "cli/cli.h"
#include "model/text.h"
#include "solver/heap.h"

#include <langinfo.h>
#include <locale.h>
#include <stdio.h>

static const CliCommand *const commands[] = {
    &cli_solve_command,  &cli_check_command,  &cli_compare_command, &cli_next_command,
    &cli_show_command,   &cli_export_command, &cli_convert_command, &cli_series_command,
    &cli_trials_command, &cli_risk_command,   &cli_sweep_command,   &cli_roll_command,
    &cli_study_command,  &cli_merge_command,  &cli_methods_command, &cli_examples_command,
};

static void use_locale(void)
{
    setlocale(LC_ALL, "");
    /* Scripts and services often run with no locale, where names would print as "???". */
    if (g_str_equal(nl_langinfo(CODESET), "ANSI_X3.4-1968"))
        setlocale(LC_CTYPE, "C.UTF-8");
    stk_find_translations();
    textdomain(GETTEXT_PACKAGE);
}

static char *overview(void)
{
    GString *text =
        g_string_new(_("Usage: stoker-cli COMMAND [OPTION…]\n\n"
                       "Decides which power plants run, for least cost or most profit.\n\n"
                       "Commands:\n"));

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        g_string_append_printf(text, "  %-9s %s\n", commands[i]->name, _(commands[i]->summary));
    g_string_append(
        text, _("\nA CASE is a case folder, a workbook, a pglib-uc file, a .stoker project or\n"
                "example:NAME. “stoker-cli COMMAND --help” lists a command’s options.\n\n"
                "Exit status: 0 done; 1 no schedule, or a rule broken; 2 bad input or usage.\n"));
    return g_string_free(text, FALSE);
}

static const CliCommand *find_command(const char *name, GError **error)
{
    const char *names[G_N_ELEMENTS(commands) + 1] = {NULL};

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(commands[i]->name, name))
            return commands[i];
        names[i] = commands[i]->name;
    }

    const char *nearest = stk_nearest_word(name, names);
    if (nearest)
        cli_fail(error, _("There is no command “%s”. Did you mean “%s”?"), name, nearest);
    else
        cli_fail(error, _("There is no command “%s”. Try “stoker-cli --help”."), name);
    return NULL;
}

/* `words` begins with the command's name. */
static CliStatus run_command(const char *const *words, GError **error)
{
    const CliCommand *command = find_command(words[0], error);

    if (!command)
        return CLI_BAD_INPUT;

    g_autofree char *name = g_strconcat("stoker-cli ", command->name, NULL);
    g_autofree char *example = g_strdup_printf(_("Example:\n  %s %s\n"), name, command->example);
    g_autoptr(GOptionContext) context = g_option_context_new(command->operands);
    g_auto(GStrv) arguments = g_strdupv((GStrv)words);

    g_set_prgname(name);
    g_option_context_set_summary(context, _(command->summary));
    g_option_context_set_description(context, example);
    return command->run(context, &arguments, error);
}

static CliStatus run(int argc, const char *const *argv, GError **error)
{
    static const char *const help[] = {"--help", "-h", "help", NULL};
    g_autofree char *text = overview();

    if (argc < 2) {
        g_printerr("%s", text);
        return CLI_BAD_INPUT;
    }
    if (g_strv_contains(help, argv[1]) && argc > 2)
        return run_command((const char *const[]){argv[2], "--help", NULL}, error);
    if (g_strv_contains(help, argv[1]))
        g_print("%s", text);
    else if (g_str_equal(argv[1], "--version"))
        g_print("stoker-cli %s\n", STK_VERSION);
    else
        return run_command(argv + 1, error);
    return CLI_DONE;
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;

    stk_keep_freed_memory();
    use_locale();
    CliStatus status = run(argc, (const char *const *)argv, &error);
    if (g_error_matches(error, STK_ERROR, STK_ERROR_REJECTED))
        status = CLI_NO_SCHEDULE;
    cli_print_error(&error);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        g_printerr("stoker-cli: %s\n", _("Standard output could not be written."));
        return CLI_BAD_INPUT;
    }
    return status;
}
