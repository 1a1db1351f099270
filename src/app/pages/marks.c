#include "app/pages/marks.h"

typedef struct {
    gint64 cell;
    StkSeverity severity;
    char *message;
} Mark;

static gint64 cell_key(int row, int column)
{
    return (gint64)row * 100003 + column;
}

static void mark_free(gpointer data)
{
    g_free(((Mark *)data)->message);
    g_free(data);
}

GHashTable *stk_marks_new(void)
{
    return g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, mark_free);
}

void stk_marks_add(GHashTable *marks, int row, int column, const StkFinding *finding)
{
    gint64 cell = cell_key(row, column);
    const Mark *known = g_hash_table_lookup(marks, &cell);
    if (known && known->severity >= finding->severity)
        return;
    Mark *mark = g_new(Mark, 1);
    *mark = (Mark){cell, finding->severity, g_strdup(finding->message)};
    g_hash_table_replace(marks, &mark->cell, mark);
}

StkCellStyle stk_marks_style(GHashTable *marks, int row, int column, char **reason)
{
    gint64 cell = cell_key(row, column);
    const Mark *mark = g_hash_table_lookup(marks, &cell);
    if (!mark)
        return STK_CELL_PLAIN;
    *reason = g_strdup(mark->message);
    return mark->severity == STK_SEVERITY_ERROR ? STK_CELL_INVALID : STK_CELL_WARNING;
}
