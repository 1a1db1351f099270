#include "io/case/case-size.h"

#include "io/fail.h"
#include "model/sizes.h"

#define MAX_SETTINGS 1000

gboolean stk_check_row_count(StkTableKind kind, gint64 count, GError **error)
{
    static const int limits[STK_N_TABLES] = {
        [STK_TABLE_SETTINGS] = MAX_SETTINGS,   [STK_TABLE_UNITS] = STK_MAX_UNITS,
        [STK_TABLE_PERIODS] = STK_MAX_PERIODS, [STK_TABLE_AVAILABILITY] = STK_MAX_AVAILABILITY_ROWS,
        [STK_TABLE_BUSES] = STK_MAX_BUSES,     [STK_TABLE_LINES] = STK_MAX_LINES,
    };
    return count <= limits[kind] ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("There are too many entries of “%s”: the limit is %d."),
                    stk_table_kind_choices[kind].key, limits[kind]);
}
