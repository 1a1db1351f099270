#include "fuzz.h"

#include "io/project/project-xml.h"
#include "io/results/results.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = fuzz_bytes(data, size);
    g_autoptr(StkPlaces) places = stk_places_new("input", TRUE);
    g_auto(StkReadLog) log = {0};
    GError *error = NULL;
    g_autoptr(StkProject) project = stk_project_from_xml(bytes, "input", places, &log, &error);
    fuzz_check_outcome(project != NULL, &error);
    if (!project)
        return 0;
    g_autoptr(StkCase) input = stk_project_make_case(project, 0);
    fuzz_use_case(input);
    for (guint i = 0; i < project->runs->len; i++)
        g_free(stk_run_to_json(((StkKeptRun *)project->runs->pdata[i])->run));
    return 0;
}
