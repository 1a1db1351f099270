#include "cli/study.h"
#include "studies/parts.h"

static CliStatus run_merge(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliStudy) command = {0};
    CliSource *source = &command.source;

    cli_study_add_file_options(&command, context);
    cli_report_add_options(&command.report, context);
    if (!cli_parse(context, arguments, &cli_merge_command, error))
        return CLI_BAD_INPUT;
    source->path = (*arguments)[0];
    source->project = stk_parts_merge((const char *const *)*arguments, error);
    if (!source->project)
        return CLI_BAD_INPUT;

    const StkKeptStudy *kept = source->project->studies->pdata[0];
    g_autoptr(StkStudy) study = stk_study_ref(kept->study);
    if (!command.name && *kept->name)
        command.name = g_strdup(kept->name);
    g_ptr_array_set_size(source->project->studies, 0);
    command.kind = stk_study_kind_find(study->kind, NULL);
    if (!cli_study_check_files(&command, source->path, error))
        return CLI_BAD_INPUT;
    command.report.options.project_name = NULL;
    return cli_study_conclude(&command, study);
}

const CliCommand cli_merge_command = {
    .name = "merge",
    .operands = "PART.json…",
    .least_operands = 1,
    .most_operands = G_MAXINT,
    .summary = N_("Join the parts of a study into one result"),
    .example = "part-1.json part-2.json --json risk.json --report risk.pdf",
    .run = run_merge,
};
