#include "io/case/case-size.h"

#include "io/fail.h"

gboolean stk_check_row_count(StkTableKind kind, gint64 count, GError **error)
{
    return count <= stk_tables[kind].most_rows ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("There are too many entries of “%s”: the limit is %d."), stk_tables[kind].key,
                    stk_tables[kind].most_rows);
}
