/* Lines as an operator's register gives them: in ohms and amperes, and perhaps without names. */
#include "io/case/records.h"

#include "io/fail.h"
#include "io/text/words.h"

#include <math.h>

#define BASE_MVA 100
#define HIGHEST_KV 2000 /* a greater number is in volts */

#define REACTANCE "x|x1|xl|reactance|seriesreactance|reaktanz|reactancia"
#define IMPEDANCES "ohm|ohmkm|ohmperkm|ohmmi|ohmmile|ohmpermile|pukm|puperkm|perkm|perlength"
#define RATING "limit|rating|capacity|ampacity|imax|maxcurrent|ratedcurrent|thermallimit"
#define SHORT_CIRCUIT                                                                              \
    "uk|ukr|ucc|usc|vk|vkpercent|shortcircuitvoltage|impedancevoltage|kurzschlussspannung"
#define CIRCUITS                                                                                   \
    "circuits|noofcircuits|nocircuits|numcircuits|ncircuits|circuitcount|parallelcircuits|"        \
    "parallel|numparallel|parallellines|numberofunits|stromkreise|systeme|circuitos"
#define EMERGENCY "emergencylimit|emergencyrating|emergency"

/* The heading's letters and digits, with the sign for ohms spelt out. */
static char *plain_title(const StkGridColumn *column)
{
    g_autoptr(GString) title = g_string_new(column ? column->title : "");
    g_string_replace(title, "\u03a9", "ohm", 0);
    g_string_replace(title, "\u2126", "ohm", 0);
    g_string_replace(title, "ohms", "ohm", 0);
    g_string_replace(title, "Ohms", "ohm", 0);
    return stk_squash(title->str);
}

/* Whether the heading is one of `names` followed by one of `measures`. */
static gboolean is_headed(const StkGridColumn *column, const char *names, const char *measures)
{
    g_autofree char *title = plain_title(column);
    for (gsize cut = 1; cut < strlen(title); cut++) {
        g_autofree char *name = g_strndup(title, cut);
        if (stk_word_in(title + cut, measures) && stk_word_in(name, names))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_by_length(const StkGridColumn *column)
{
    return column && stk_has_word(column->title, "km|mi|mile|length");
}

static gboolean is_in_ohms(const StkGridColumn *column)
{
    g_autofree char *title = plain_title(column);
    return strstr(title, "ohm") != NULL;
}

/* A transformer's reactance in percent, on its own rating. */
static gboolean is_short_circuit_voltage(const StkGridColumn *column)
{
    g_autofree char *title = plain_title(column);
    return stk_word_in(title, SHORT_CIRCUIT);
}

/* 0 if the column is not a current. */
static double kiloamperes_in(const StkGridColumn *column)
{
    if (is_headed(column, RATING "|" EMERGENCY, "a|amp|amps|amperes"))
        return 1e-3;
    return is_headed(column, RATING "|" EMERGENCY, "ka") ? 1 : 0;
}

/* The measures of these columns are not among those that cells can be converted from. */
static void take_as(const StkGrid *grid, StkGridColumn *column, const char *key)
{
    if (column->heading.meaning.rank == STK_RANK_CHOSEN && g_strcmp0(column->key, key) != 0)
        return;
    stk_grid_rekey(grid, column, key);
    column->heading.meaning.rank = MAX(column->heading.meaning.rank, STK_RANK_VAGUE);
    g_clear_pointer(&column->heading.measure, g_free);
}

static void keep_if_needed(const StkGrid *grid, const char *key, gboolean is_needed)
{
    for (StkGridColumn *column; !is_needed && (column = stk_grid_column(grid, key));) {
        stk_grid_rekey(grid, column, NULL);
        column->is_explained = FALSE;
    }
}

static gboolean holds_only_flags(const StkGrid *grid, const StkGridColumn *column)
{
    for (int i = 0; i < (int)grid->rows->len; i++)
        if (!stk_word_in(stk_table_cell(grid->table, stk_grid_row(grid, i), column->index),
                         "0|1|yes|no|true|false"))
            return FALSE;
    return TRUE;
}

/* Columns of transformers, and of lines with several circuits. */
static const char *other_key(const StkGrid *grid, const StkGridColumn *column)
{
    g_autofree char *title = plain_title(column);
    if (stk_word_in(title, CIRCUITS))
        return "count";
    if (stk_word_in(title, "transformer|trafo|transformername|transformerid"))
        return "name";
    if (stk_word_in(title, "hv|hvbus|hvnode|hvside|primary|primarybus"))
        return "from";
    if (stk_word_in(title, "lv|lvbus|lvnode|lvside|secondary|secondarybus"))
        return "to";
    if (stk_word_in(title, "snmva|srmva|ratedmva|ratedpowermva|mva") ||
        is_headed(column, RATING,
                  "percircuit|percircuitmw|percircuitmva|mwpercircuit|mvapercircuit|mwcircuit|"
                  "mvacircuit") ||
        is_headed(column, "totalrating|totallimit|totalcapacity", "mw|mva"))
        return "limit";
    return is_short_circuit_voltage(column) && !stk_grid_column(grid, "reactance") ? "reactance"
                                                                                   : NULL;
}

void stk_grid_sort_out_lines(StkGrid *grid)
{
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (column->is_explained)
            continue;
        if (is_headed(column, REACTANCE, IMPEDANCES))
            take_as(grid, column, "reactance");
        else if (stk_heading_is(column->title,
                                "voltage|voltagekv|kv|vnom|basekv|nominalvoltage|spannung|tension"))
            take_as(grid, column, "voltage");
        else if (stk_heading_is(column->title, "length|lengthkm|linelength|länge|longitud"))
            take_as(grid, column, "length");
        else if (stk_heading_is(column->title, "status") && holds_only_flags(grid, column))
            take_as(grid, column, "in_service");
    }
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        const char *key = column->is_explained ? NULL : other_key(grid, column);
        if (key && !stk_grid_column(grid, key))
            take_as(grid, column, key);
    }
    for (guint c = 0; stk_grid_column(grid, "voltage") && c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!column->is_explained && kiloamperes_in(column) > 0)
            take_as(grid, column,
                    stk_has_word(column->title, "emergency") ? "emergency_limit" : "limit");
    }
}

gboolean stk_grid_settle_lines(StkGrid *grid, GError **error)
{
    const StkGridColumn *reactance = stk_grid_column(grid, "reactance");

    keep_if_needed(grid, "length", is_by_length(reactance));
    keep_if_needed(grid, "voltage",
                   is_in_ohms(reactance) || kiloamperes_in(stk_grid_column(grid, "limit")) > 0 ||
                       kiloamperes_in(stk_grid_column(grid, "emergency_limit")) > 0);
    if (is_by_length(reactance) && !stk_grid_column(grid, "length"))
        return stk_grid_refuse(grid, grid->header, reactance->index, error,
                               _("This reactance is for each length of line, so the table needs a "
                                 "column “length”."));
    if (is_in_ohms(reactance) && !stk_grid_column(grid, "voltage"))
        stk_grid_warn(grid, grid->header, reactance->index,
                      _("Ohms give the right flows only if all the lines have one voltage. If they "
                        "do not, add a column “voltage” in kV."));
    return TRUE;
}

StkReactanceMeasure stk_grid_reactance_measure(const StkGrid *grid)
{
    const StkGridColumn *column = stk_grid_column(grid, "reactance");
    if (!column)
        return STK_REACTANCE_UNSTATED;
    if (is_in_ohms(column))
        return stk_grid_column(grid, "voltage") ? STK_REACTANCE_PER_UNIT : STK_REACTANCE_OHMS;

    g_autofree char *title = plain_title(column);
    if (is_short_circuit_voltage(column) || strstr(title, "pu") || strstr(title, "perunit"))
        return STK_REACTANCE_PER_UNIT;
    return strchr(column->title, '%') ? STK_REACTANCE_PERCENT : STK_REACTANCE_UNSTATED;
}

static gboolean need(const StkGrid *grid, int row, const char *key, double value, GError **error)
{
    if (value > 0 || !stk_grid_column(grid, key))
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("A number above 0 is needed here."));
    return stk_grid_blame(grid, row, stk_grid_find(grid, key), error);
}

static gboolean is_total(const StkGrid *grid, const char *key)
{
    const StkGridColumn *column = stk_grid_column(grid, key);
    return column && stk_has_word(column->title, "total|equivalent");
}

/* Leaves the figures of one circuit, with a reactance in per unit of BASE_MVA. */
static gboolean take_one_circuit(const StkGrid *grid, const StkRowDraft *draft, GError **error)
{
    StkLine *line = draft->record;
    double count = fmax(1, ((const StkLineExtras *)draft->extras)->count);
    const StkGridColumn *emergency = stk_grid_column(grid, "emergency_limit");

    if (is_total(grid, "limit"))
        line->limit /= count;
    if (is_total(grid, emergency && emergency->scale.y.per == STK_PER_CAPACITY ? "limit"
                                                                               : "emergency_limit"))
        line->emergency_limit /= count;
    if (is_total(grid, "reactance"))
        line->reactance *= count;
    if (!is_short_circuit_voltage(stk_grid_column(grid, "reactance")))
        return TRUE;
    if (!(line->limit > 0) || isinf(line->limit))
        return stk_grid_refuse(
            grid, draft->row, stk_grid_find(grid, "reactance"), error,
            _("This is a percentage on the transformer’s own rating, so the row needs a limit."));
    line->reactance *= BASE_MVA / (100 * line->limit);
    return TRUE;
}

gboolean stk_line_take_extras(const StkGrid *grid, StkRowDraft *draft, GError **error)
{
    StkLine *line = draft->record;
    const StkLineExtras *extras = draft->extras;
    double kv = extras->voltage > HIGHEST_KV ? extras->voltage / 1000 : extras->voltage;

    if (!need(grid, draft->row, "voltage", kv, error) ||
        !need(grid, draft->row, "length", extras->length, error))
        return FALSE;
    if (!isnan(extras->length))
        line->reactance *= extras->length;
    if (isnan(kv))
        return take_one_circuit(grid, draft, error);
    if (is_in_ohms(stk_grid_column(grid, "reactance")))
        line->reactance *= BASE_MVA / (kv * kv);

    const StkGridColumn *emergency = stk_grid_column(grid, "emergency_limit");
    double usual = kiloamperes_in(stk_grid_column(grid, "limit"));
    double after_loss =
        emergency && emergency->scale.y.per == STK_PER_CAPACITY ? usual : kiloamperes_in(emergency);
    line->limit *= usual > 0 ? sqrt(3) * kv * usual : 1;
    line->emergency_limit *= after_loss > 0 ? sqrt(3) * kv * after_loss : 1;
    return take_one_circuit(grid, draft, error);
}

void stk_grid_name_lines(const StkGrid *grid, GArray *drafts)
{
    g_autoptr(GHashTable) counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (guint i = 0; !stk_grid_column(grid, "name") && i < drafts->len; i++) {
        StkLine *line = g_array_index(drafts, StkRowDraft, i).record;
        char *ends = g_strdup_printf("%s-%s", line->from, line->to);
        int count = GPOINTER_TO_INT(g_hash_table_lookup(counts, ends)) + 1;
        g_autofree char *numbered = g_strdup_printf("%s (%d)", ends, count);
        stk_record_set_name(line, count > 1 ? numbered : ends);
        g_hash_table_insert(counts, ends, GINT_TO_POINTER(count));
    }
}
