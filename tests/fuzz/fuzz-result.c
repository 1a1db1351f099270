#include "fuzz.h"

#include "io/results/results.h"
#include "support/builder.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = fuzz_bytes(data, size);
    GError *error = NULL;
    g_autoptr(StkResultFile) file = stk_result_file_from_bytes(bytes, "input", &error);
    fuzz_check_outcome(file != NULL, &error);
    if (!file)
        return 0;

    g_autoptr(StkCase) input = stk_test_case_new("100 120");
    stk_test_add_unit(input, "G", "pmax=150 linear_cost=10 ramp_up=50");
    stk_test_add_renewable(input, "W", NULL, "10", NULL);
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_result_file_get_schedule(file, problem, &error);
    fuzz_check_outcome(schedule != NULL, &error);
    if (schedule)
        stk_verdict_free(stk_check(problem, schedule));
    return 0;
}
