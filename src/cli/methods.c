#include "cli/cli.h"
#include "cli/grid.h"
#include "model/text.h"
#include "solver/solve.h"

#include <math.h>

static char *describe(const StkMethod *method)
{
    if (!method->source)
        return g_strdup(_(method->summary));
    return g_strdup_printf("%s (%s)", _(method->summary), method->source);
}

static char *default_of(const StkField *field, gconstpointer defaults)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    double value = field->type == STK_FIELD_TEXT ? NAN : stk_field_get_number(field, defaults);

    if (field->type == STK_FIELD_CHOICE)
        return g_strdup(field->choices[(int)value].key);
    if (field->type == STK_FIELD_FLAG)
        return g_strdup(value != 0 ? "yes" : "no");
    if (!isfinite(value))
        return stk_format_locale_number(NAN, 0);
    return g_strdup(stk_number_to_text(number, value));
}

static char *range_of(const StkField *field)
{
    char low[G_ASCII_DTOSTR_BUF_SIZE], high[G_ASCII_DTOSTR_BUF_SIZE];

    if (field->type == STK_FIELD_NUMBER || field->type == STK_FIELD_WHOLE)
        return g_strdup_printf(_("%s to %s"), stk_number_to_text(low, field->low),
                               stk_number_to_text(high, field->high));

    GString *keys = g_string_new(field->type == STK_FIELD_FLAG ? "yes|no" : "");
    for (const StkChoice *choice = field->choices; choice && choice->key; choice++)
        g_string_append_printf(keys, "%s%s", keys->len ? "|" : "", choice->key);
    return g_string_free(keys, FALSE);
}

static void print_parameters(const StkMethod *method)
{
    g_autofree char *description = describe(method);
    g_autoptr(CliGrid) grid = cli_grid_new("l");

    g_print("%s: %s\n\n", method->name, description);
    if (!method->parameters) {
        g_print("%s\n", _("It has no parameters."));
        return;
    }
    g_autoptr(GPtrArray) defaults = stk_records_new();
    g_ptr_array_add(defaults, stk_method_default_parameters(method, FALSE));
    g_ptr_array_add(defaults, stk_method_default_parameters(method, TRUE));
    gboolean has_paper = stk_parameters_are_as_published(defaults->pdata[1]);

    cli_grid_row(grid, _("Parameter"));
    cli_grid_add(grid, _("Default"));
    if (has_paper)
        cli_grid_add(grid, _("As published"));
    cli_grid_add(grid, _("Values"));
    for (int i = 0; i < method->parameters->n_fields; i++) {
        const StkField *field = &method->parameters->fields[i];
        cli_grid_row(grid, field->key);
        cli_grid_take(grid, default_of(field, defaults->pdata[0]));
        if (has_paper)
            cli_grid_take(grid, stk_method_lacks_as_published(method, field->key)
                                    ? stk_format_locale_number(NAN, 0)
                                    : default_of(field, defaults->pdata[1]));
        cli_grid_take(grid, range_of(field));
        cli_grid_add(grid, _(field->help ? field->help : field->label));
    }
    cli_grid_print(grid);
}

static CliStatus run_methods(GOptionContext *context, GStrv *arguments, GError **error)
{
    if (!cli_parse(context, arguments, &cli_methods_command, error))
        return CLI_BAD_INPUT;
    if ((*arguments)[0]) {
        const StkMethod *method = stk_method_find((*arguments)[0], error);
        if (method)
            print_parameters(method);
        return method ? CLI_DONE : CLI_BAD_INPUT;
    }

    g_autoptr(CliGrid) grid = cli_grid_new("l");
    for (const StkMethod *const *method = stk_methods(); *method; method++) {
        cli_grid_row(grid, (*method)->name);
        cli_grid_take(grid, describe(*method));
    }
    cli_grid_print(grid);
    return CLI_DONE;
}

const CliCommand cli_methods_command = {
    "methods", "[NAME]",    0, 1, N_("List the methods, or the parameters of one"),
    "auto",    run_methods,
};
