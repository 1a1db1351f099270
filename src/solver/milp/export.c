/* The programme in the CPLEX LP format and in free MPS. */
#include "solver/milp/milp.h"

#include "solver/auto/auto.h"
#include "solver/milp/network.h"

#include <math.h>

/* The share by which a quadratic cost may be understated. */
#define TOLERANCE 1e-4
#define TERMS_PER_LINE 6
#define LONGEST_NAME 40
/* Past this many limits after a loss, the file has only those that come within a share of binding
 * in a schedule that is found to a rough gap. */
#define MOST_LOSS_LIMITS 1e6
#define CHOOSING_MARGIN 0.25
#define CHOOSING_GAP 0.01

static void append_number(GString *text, double value)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append_c(text, ' ');
    g_string_append(text, g_ascii_formatd(buffer, sizeof buffer, "%.12g", value + 0.0));
}

/* Such as on_3_17, for the third unit in period 17. */
static void append_column(GString *text, const StkProgram *program, int index)
{
    StkLabel label = stk_program_column(program, index)->label;
    g_string_append_c(text, ' ');
    g_string_append(text, label.name);
    if (label.period >= 0)
        g_string_append_printf(text, "_%d_%d", label.owner + 1, label.period + 1);
    if (label.part >= 0)
        g_string_append_printf(text, "_%d", label.part);
}

static void append_name(GString *text, char comment, const char *kind, int index, const char *name)
{
    /* Readers have line buffers of a fixed size. */
    g_autofree char *shown = g_utf8_substring(name, 0, MIN(g_utf8_strlen(name, -1), LONGEST_NAME));
    g_string_append_printf(text, "%c %s %d: %s\n", comment, kind, index + 1,
                           g_strdelimit(shown, "\r\n", ' '));
}

static void append_legend(GString *text, const StkSystem *system, char comment)
{
    const StkProblem *problem = system->problem;
    g_string_append_printf(text, "%c Unit commitment from Stoker. The objective is %s.\n", comment,
                           problem->for_profit ? "the profit, negated" : "the cost");
    g_string_append_printf(text, "%c on_U_T is 1 if unit U runs in period T.\n", comment);
    if (!stk_milp_export_is_whole(problem))
        g_string_append_printf(text,
                               "%c Of the limits after the loss of a line, only those that are "
                               "likely to bind are here.\n%c A bound holds, but a schedule must "
                               "be checked.\n",
                               comment, comment);
    for (int i = 0; i < problem->n_units; i++)
        append_name(text, comment, "Unit", i, problem->units[i].name);
    for (int r = 0; r < system->n_resources; r++)
        append_name(text, comment, system->resources[r].kind->name, system->resources[r].item,
                    system->resources[r].name);
    for (int c = 0; c < system->n_couplings; c++)
        append_name(text, comment, "Rule", c, system->couplings[c].name);
    for (int bus = 0; system->lazy.grid && bus < problem->n_buses; bus++)
        append_name(text, comment, "Bus", bus, problem->buses[bus].name);
    for (int l = 0; system->lazy.grid && l < problem->n_lines; l++)
        append_name(text, comment, "Line", l, problem->lines[l].name);
}

/* Neither format has a constant or a two-sided row that all solvers read alike. */
static void make_portable(StkProgram *program)
{
    StkColumn constant = {1, 1, program->offset, STK_COLUMN_REAL, {"constant", 0, -1, -1}};
    g_array_append_val(program->columns, constant);
    StkTerm term = {(int)program->columns->len - 1, 1};
    if (program->contradictory || program->rows->rows->len == 0)
        stk_rows_append(program->rows, &term, 1, -INFINITY, program->contradictory ? 0 : 1);

    for (guint r = 0, count = program->rows->rows->len; r < count; r++) {
        StkRow *row = &g_array_index(program->rows->rows, StkRow, r);
        if (isfinite(row->lower) && isfinite(row->upper) && row->lower < row->upper) {
            StkRow upper_side = {row->first, row->count, -INFINITY, row->upper};
            row->upper = INFINITY;
            g_array_append_val(program->rows->rows, upper_side);
        }
    }
}

static double right_side(const StkRow *row)
{
    return isfinite(row->lower) ? row->lower : row->upper;
}

static void append_lp_term(GString *text, const StkProgram *program, StkTerm term, int place)
{
    if (place > 0 && place % TERMS_PER_LINE == 0)
        g_string_append(text, "\n ");
    g_string_append(text, term.factor < 0 ? " -" : " +");
    append_number(text, fabs(term.factor));
    append_column(text, program, term.column);
}

static void append_lp_rows(GString *text, const StkProgram *program)
{
    g_string_append(text, "Subject To\n");
    for (guint r = 0; r < program->rows->rows->len; r++) {
        const StkRow *row = stk_rows_get(program->rows, r);
        g_string_append_printf(text, " row%u:", r + 1);
        for (int k = 0; k < row->count; k++)
            append_lp_term(text, program, stk_rows_terms(program->rows, row)[k], k);
        g_string_append(text, row->lower == row->upper ? " ="
                              : isfinite(row->lower)   ? " >="
                                                       : " <=");
        append_number(text, right_side(row));
        g_string_append_c(text, '\n');
    }
}

static void append_lp(GString *text, const StkProgram *program)
{
    int n_columns = (int)program->columns->len;
    g_string_append(text, "Minimize\n loss:");
    for (int c = 0; c < n_columns; c++)
        append_lp_term(text, program, (StkTerm){c, stk_program_column(program, c)->cost}, c);
    g_string_append_c(text, '\n');
    append_lp_rows(text, program);

    g_string_append(text, "Bounds\n");
    for (int c = 0; c < n_columns; c++) {
        const StkColumn *column = stk_program_column(program, c);
        if (!isfinite(column->upper))
            continue;
        append_number(text, column->lower);
        g_string_append(text, " <=");
        append_column(text, program, c);
        g_string_append(text, " <=");
        append_number(text, column->upper);
        g_string_append_c(text, '\n');
    }
    gboolean has_heading = FALSE;
    for (int c = 0; c < n_columns; c++) {
        if (stk_program_column(program, c)->kind == STK_COLUMN_REAL)
            continue;
        g_string_append(text, has_heading ? "" : "General\n");
        has_heading = TRUE;
        append_column(text, program, c);
        g_string_append_c(text, '\n');
    }
    g_string_append(text, "End\n");
}

typedef struct {
    int column;
    guint row;
    double factor;
} MatrixEntry;

static int by_column(gconstpointer left, gconstpointer right)
{
    return ((const MatrixEntry *)left)->column - ((const MatrixEntry *)right)->column;
}

static GArray *list_entries_by_column(const StkRows *rows)
{
    GArray *entries = g_array_sized_new(FALSE, FALSE, sizeof(MatrixEntry), rows->terms->len);
    for (guint r = 0; r < rows->rows->len; r++) {
        const StkRow *row = stk_rows_get(rows, r);
        for (int k = 0; k < row->count; k++) {
            StkTerm term = stk_rows_terms(rows, row)[k];
            MatrixEntry entry = {term.column, r, term.factor};
            g_array_append_val(entries, entry);
        }
    }
    g_array_sort(entries, by_column);
    return entries;
}

static void append_mps_columns(GString *text, const StkProgram *program)
{
    g_autoptr(GArray) entries = list_entries_by_column(program->rows);
    const MatrixEntry *entry = (MatrixEntry *)entries->data;
    gboolean in_integers = FALSE;
    g_string_append(text, "COLUMNS\n");
    for (guint c = 0, k = 0; c < program->columns->len; c++) {
        const StkColumn *column = stk_program_column(program, (int)c);
        if (in_integers != (column->kind != STK_COLUMN_REAL)) {
            in_integers = !in_integers;
            g_string_append_printf(text, " MARKER 'MARKER' '%s'\n",
                                   in_integers ? "INTORG" : "INTEND");
        }
        append_column(text, program, (int)c);
        g_string_append(text, " loss");
        append_number(text, column->cost);
        for (; k < entries->len && entry[k].column == (int)c; k++) {
            g_string_append_c(text, '\n');
            append_column(text, program, (int)c);
            g_string_append_printf(text, " row%u", entry[k].row + 1);
            append_number(text, entry[k].factor);
        }
        g_string_append_c(text, '\n');
    }
}

static void append_mps_bound(GString *text, const StkProgram *program, int column, const char *side,
                             double bound)
{
    g_string_append_printf(text, " %s bound", side);
    append_column(text, program, column);
    append_number(text, bound);
    g_string_append_c(text, '\n');
}

static void append_mps(GString *text, const StkProgram *program)
{
    g_string_append(text, "NAME stoker FREE\nROWS\n N loss\n");
    for (guint r = 0; r < program->rows->rows->len; r++) {
        const StkRow *row = stk_rows_get(program->rows, r);
        const char *sense = row->lower == row->upper ? "E" : isfinite(row->lower) ? "G" : "L";
        g_string_append_printf(text, " %s row%u\n", sense, r + 1);
    }
    append_mps_columns(text, program);
    g_string_append(text, "RHS\n");
    for (guint r = 0; r < program->rows->rows->len; r++) {
        double side = right_side(stk_rows_get(program->rows, r));
        if (side == 0)
            continue;
        g_string_append_printf(text, " rhs row%u", r + 1);
        append_number(text, side);
        g_string_append_c(text, '\n');
    }
    g_string_append(text, "BOUNDS\n");
    for (int c = 0; c < (int)program->columns->len; c++) {
        const StkColumn *column = stk_program_column(program, c);
        if (column->lower != 0)
            append_mps_bound(text, program, c, "LO", column->lower);
        if (isfinite(column->upper))
            append_mps_bound(text, program, c, "UP", column->upper);
    }
    g_string_append(text, "ENDATA\n");
}

gboolean stk_milp_export_is_whole(const StkProblem *problem)
{
    return stk_count_loss_limits(problem) <= MOST_LOSS_LIMITS;
}

static StkLazyRows *choose_rows(const StkSystem *system)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->gap = CHOOSING_GAP;
    g_autoptr(StkSearch) search = stk_search_new(system->problem, options, NULL, NULL);
    stk_method_auto.run(search);
    g_autoptr(StkSchedule) best = stk_search_copy_best(search);
    StkLazyRows *rows = stk_lazy_rows_new(system);
    if (best && rows)
        stk_lazy_rows_add_broken_by(rows, system, best, CHOOSING_MARGIN, G_MAXINT);
    return rows;
}

GString *stk_milp_export(const StkProblem *problem, StkMilpFormat format)
{
    StkFormulationOptions options = {.tolerance = TOLERANCE};
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_autoptr(StkFormulation) formulation = stk_formulation_new(system, &options, NULL);
    g_autoptr(StkLazyRows) chosen = stk_milp_export_is_whole(problem) ? NULL : choose_rows(system);
    stk_formulate_network(formulation, chosen);
    make_portable(formulation->program);
    GString *text = g_string_new(NULL);
    append_legend(text, system, format == STK_MILP_LP ? '\\' : '*');
    if (format == STK_MILP_LP)
        append_lp(text, formulation->program);
    else
        append_mps(text, formulation->program);
    return text;
}
