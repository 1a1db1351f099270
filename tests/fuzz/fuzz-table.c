/* A text file as each of a case's tables, and as pasted cells. */
#include "fuzz.h"

#include "io/case/case-tables.h"
#include "io/table/table-private.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = fuzz_bytes(data, size);
    g_auto(StkReadLog) log = {0};
    GError *error = NULL;
    g_autoptr(StkTable) pasted = stk_table_from_text(g_bytes_get_data(bytes, NULL), &error);
    fuzz_check_outcome(pasted != NULL, &error);

    g_autoptr(GPtrArray) tables = stk_tables_from_bytes(bytes, "input", NULL, NULL, &log, &error);
    fuzz_check_outcome(tables != NULL, &error);
    int kind = tables ? stk_table_guess_kind(tables->pdata[0], NULL, NULL) : -1;
    if (tables) {
        g_autoptr(StkCase) input = stk_case_new(1);
        gboolean read =
            stk_case_read_table(input, kind >= 0 ? (StkTableKind)kind : size % STK_N_TABLES,
                                tables->pdata[0], NULL, &log, &error);
        fuzz_check_outcome(read, &error);
        if (read)
            fuzz_use_case(input);
    }
    return 0;
}
