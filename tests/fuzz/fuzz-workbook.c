/* The input is a sheet, the shared strings and the styles, apart by form feeds. It is packed here,
 * because a mutated archive would get no further than its checksums. */
#include "fuzz.h"

#include "io/workbook/xlsx.h"
#include "scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, size);
    g_auto(GStrv) parts = g_strsplit(text ? text : "", "\f", 3);
    guint count = g_strv_length(parts);
    g_autoptr(GBytes) book =
        scratch_workbook(parts[0], count > 1 ? parts[1] : NULL, count > 2 ? parts[2] : NULL);
    GError *error = NULL;
    g_autoptr(GPtrArray) tables = stk_xlsx_read(book, "input", NULL, NULL, &error);
    fuzz_check_outcome(tables != NULL, &error);
    return 0;
}
