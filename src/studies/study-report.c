#include "studies/study-report.h"

/* Those of a study that comes to one schedule are in that run's own sections. */
static GPtrArray *list_charts(gconstpointer data)
{
    const StkAnswer *answer = data;

    return answer->schedule ? g_ptr_array_new() : stk_answer_list_charts(answer);
}

static StkReportStudy section_of(const StkAnswer *answer)
{
    return (StkReportStudy){
        answer->name,  answer->study->input, answer->sentences, answer->warnings,
        answer->notes, answer->tables,       list_charts,       answer};
}

StkReport *stk_answer_report_new(const StkAnswer *answer, const StkReportOptions *options)
{
    StkReportStudy section = section_of(answer);
    StkReportOptions own = options ? *options : (StkReportOptions){.paper = stk_paper_default()};

    if (!answer->schedule)
        return stk_study_report_new(&section, &own);
    own.studies = &section;
    own.n_studies = 1;
    return stk_report_new(&(StkNamedRun){answer->name, answer->schedule}, NULL, &own);
}

StkReport *stk_report_new_with_studies(const StkNamedRun *run, const StkNamedRun *other,
                                       const StkProject *project, const StkReportOptions *options)
{
    if (!project || (options->sections != 0 && !(options->sections & STK_SECTION_STUDIES)))
        return stk_report_new(run, other, options);

    g_autoptr(GPtrArray) answers = stk_answers_beside_run(project, run->run);
    g_autofree StkReportStudy *sections = g_new(StkReportStudy, answers->len);
    StkReportOptions own = *options;
    for (guint i = 0; i < answers->len; i++)
        sections[i] = section_of(answers->pdata[i]);
    own.studies = sections;
    own.n_studies = (int)answers->len;
    return stk_report_new(run, other, &own);
}
