#include "cli/cli.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

gboolean cli_fail(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(STK_ERROR, STK_ERROR_INPUT, format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean cli_print_error(GError **error)
{
    if (!*error)
        return FALSE;

    g_autofree char *message = g_utf8_make_valid((*error)->message, -1);
    g_printerr("stoker-cli: %s\n", message);
    g_clear_error(error);
    return TRUE;
}

void cli_warn(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_printerr("%s: %s\n", _("warning"), message);
}

gboolean cli_parse(GOptionContext *context, GStrv *arguments, const CliCommand *command,
                   GError **error)
{
    g_autoptr(GError) cause = NULL;

    if (!g_option_context_parse_strv(context, arguments, &cause))
        return cli_fail(error, _("%s\nTry “stoker-cli %s --help”."), cause->message, command->name);

    g_autoptr(GStrvBuilder) operands = g_strv_builder_new();
    gboolean past_separator = FALSE;
    for (char **argument = *arguments + 1; *argument; argument++) {
        if (!past_separator && g_str_equal(*argument, "--"))
            past_separator = TRUE;
        else
            g_strv_builder_add(operands, *argument);
    }
    g_strfreev(*arguments);
    *arguments = g_strv_builder_end(operands);

    int count = (int)g_strv_length(*arguments);
    if (count < command->least_operands || count > command->most_operands)
        return cli_fail(error, _("Usage: stoker-cli %s %s\nTry “stoker-cli %s --help”."),
                        command->name, command->operands, command->name);
    return TRUE;
}

static gboolean read_into(const char *option, const char *text, const StkField *field,
                          gpointer record, GError **error)
{
    if (!text || stk_field_from_text(field, record, text, error))
        return TRUE;
    g_prefix_error(error, "%s: ", option);
    return FALSE;
}

gboolean cli_read_field(const char *option, const char *text, gpointer record, const char *key,
                        GError **error)
{
    return read_into(option, text, stk_record_field(((StkRecord *)record)->type, key), record,
                     error);
}

gboolean cli_read_choice(const char *option, const char *text, const StkChoice *choices, int *index,
                         GError **error)
{
    const StkField field = {.type = STK_FIELD_CHOICE, .choices = choices, .fallback = *index};

    return read_into(option, text, &field, index, error);
}

gboolean cli_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');

    return dot && g_ascii_strcasecmp(dot, extension) == 0;
}

gboolean cli_is_standard_output(const char *path)
{
    return g_strcmp0(path, "-") == 0 || g_strcmp0(path, "/dev/stdout") == 0;
}

gboolean cli_check_writable(const char *path, GError **error)
{
    if (!path || g_str_equal(path, "-"))
        return TRUE;

    g_autofree char *folder = g_path_get_dirname(path);
    int cause = 0;
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        cause = EISDIR;
    else if (access(g_file_test(path, G_FILE_TEST_EXISTS) ? path : folder, W_OK) != 0)
        cause = errno;
    return cause == 0 || cli_fail(error, _("%s cannot be written: %s."), path, g_strerror(cause));
}
