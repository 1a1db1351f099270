#include "app/edits/loose-tables.h"

#include "app/edits/profile-edits.h"
#include "io/table/headers.h"

#include <math.h>

/* The heading as a case folder has it, if it names a renewable; else NULL. */
static char *renewable_heading(const StkProfile *profile, const char *heading)
{
    static const char *const kinds[] = {"wind",  "windpower",  "onshorewind", "offshorewind",
                                        "solar", "solarpower", "pv",          NULL};
    g_autofree char *name = g_strchomp(g_strndup(heading, strcspn(heading, "([")));
    const char *measure = heading + strlen(name);
    for (int lane = STK_N_SERIES; lane < stk_profile_n_lanes(profile); lane++) {
        g_autofree char *title = stk_profile_lane_title(profile, lane);
        g_autofree char *key = stk_profile_lane_key(profile, lane);
        if (g_ascii_strcasecmp(title, name) == 0)
            return g_strconcat(key, measure, NULL);
    }
    g_autofree char *kind = stk_heading_key(heading);
    return g_strv_contains(kinds, kind) ? g_strconcat("renewable:", heading, NULL) : NULL;
}

/* In the first row; -1 if there is none. */
static int column_of_unit_field(const StkTable *table, const char *key)
{
    for (int column = 0; column < stk_table_row_length(table, 0); column++)
        if (stk_match_field(&stk_unit_type, stk_table_cell(table, 0, column)) ==
            stk_record_field(&stk_unit_type, key))
            return column;
    return -1;
}

static gboolean has_headings_only(const StkTable *table)
{
    for (int column = 0; column < stk_table_row_length(table, 0); column++)
        if (g_ascii_isdigit(*stk_table_cell(table, 0, column)))
            return FALSE;
    return TRUE;
}

int stk_loose_table_guess_kind(const StkTable *table, const StkCase *input)
{
    int kind = stk_table_guess_kind(table);
    if (kind >= 0 || !has_headings_only(table))
        return kind;
    int names = column_of_unit_field(table, "name");
    if (names >= 0 && stk_records_find(input->fleet->units, stk_table_cell(table, 1, names)) >= 0)
        return STK_TABLE_UNITS;
    for (int column = 0; column < stk_table_row_length(table, 0); column++) {
        const char *heading = stk_table_cell(table, 0, column);
        g_autofree char *renewable = renewable_heading(input->profile, heading);
        /* A number below tells a heading from a fuel called Wind. */
        if ((renewable || stk_match_series(heading) >= 0) &&
            strpbrk(stk_table_cell(table, 1, column), "0123456789"))
            return STK_TABLE_PERIODS;
    }
    return -1;
}

StkTable *stk_loose_table_complete(const StkTable *table, StkTableKind kind, const StkCase *input)
{
    StkTable *copy = stk_table_new(stk_table_name(table), stk_table_source(table));
    g_autoptr(GHashTable) units = stk_records_by_name(input->fleet->units);
    gboolean lacks_pmax = kind == STK_TABLE_UNITS && stk_table_guess_kind(table) != STK_TABLE_UNITS;
    int names = lacks_pmax ? column_of_unit_field(table, "name") : -1;

    for (int row = 0; row < stk_table_n_rows(table); row++) {
        int length = names >= 0 ? stk_table_n_columns(table) : stk_table_row_length(table, row);
        stk_table_add_row(copy, stk_table_line(table, row));
        for (int column = 0; column < length; column++) {
            const char *text = stk_table_cell(table, row, column);
            g_autofree char *heading = kind == STK_TABLE_PERIODS && row == 0
                                           ? renewable_heading(input->profile, text)
                                           : NULL;
            stk_table_add_cell(copy, heading ? heading : text,
                               stk_table_cell_kind(table, row, column));
        }
        if (names < 0)
            continue;
        const StkUnit *unit = g_hash_table_lookup(units, stk_table_cell(table, row, names));
        if (row == 0)
            stk_table_add_text(copy, "pmax");
        else
            stk_table_add_number(copy, unit ? unit->pmax : NAN);
    }
    return copy;
}
