/* Measures that a table gives once, in its title or in a footnote: "All power in kW". */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/text/words.h"

#define MOST_NOTES 20
#define MOST_WORDS 40
#define LONGEST_MEASURE_WORDS 5
#define LINK_WORDS "in|en|em|unit:|units:|currency:"
/* With one of these before it, a measure is meant for every column that it fits. */
#define GENERAL_WORDS                                                                              \
    "all|values|figures|numbers|data|amounts|power|capacity|capacities|output|outputs|costs|"      \
    "prices|load|demand|energy|angaben|werte|valores|valeurs"

/* What a note says, as "costs" are in "k€". */
typedef struct {
    int row;
    gboolean has_star; /* the note begins with one */
    const char *subject, *measure;
} NotedMeasure;

static gboolean is_about(const NotedMeasure *noted, const StkGridColumn *column, gboolean is_time)
{
    g_auto(GStrv) words = g_strsplit(noted->subject, " ", MOST_WORDS);
    if (noted->has_star && !strpbrk(noted->subject, "aeiouAEIOU"))
        return strchr(column->title, '*') != NULL;
    for (char **word = words; !is_time && *word; word++) {
        g_autofree char *singular = g_strndup(*word, strlen(*word) - g_str_has_suffix(*word, "s"));
        if (stk_has_word(column->title, singular))
            return TRUE;
    }
    /* "Times in minutes" seldom means all of them. */
    return !is_time && (!*noted->subject || stk_has_word(noted->subject, GENERAL_WORDS));
}

/* "($)" over a cost per MWh leaves open whether it is per kWh. */
static gboolean has_whole_measure(const StkGridColumn *column)
{
    StkScale own;
    return column->heading.measure &&
           !(stk_scale_find(&own, column->heading.meaning.field, column->heading.measure, 60) &&
             own.y.is_loose && own.y.scale == 1);
}

static void apply(StkGrid *grid, const NotedMeasure *noted, StkGridColumn *column)
{
    const StkField *field = column->heading.meaning.field;
    StkScale scale;
    if (!column->key || !field || !field->measure || has_whole_measure(column) ||
        column->measure_column >= 0 || column->sample_row < 0 || !stk_field_takes_measure(field) ||
        !stk_scale_find(&scale, field, noted->measure, 60) || scale.y.per != STK_PER_NOTHING ||
        (scale.y.is_amount && grid->kind != STK_TABLE_PERIODS) ||
        (scale.y.scale == 1 && !scale.y.is_amount))
        return;
    gboolean is_meant = is_about(noted, column, g_str_equal(field->measure, "h"));
    int line = stk_table_line(grid->table, noted->row);
    /* "Costs in k€" may or may not include those per MWh. */
    if (is_meant && (!scale.y.is_loose || noted->has_star)) {
        stk_set_text(&column->heading.measure, noted->measure);
        stk_grid_warn(grid, grid->header, column->index,
                      _("This is taken to be in %s, as row %d says."), noted->measure, line);
    } else if (is_meant || !(scale.y.is_loose || noted->has_star)) {
        stk_grid_warn(grid, grid->header, column->index,
                      _("This is not taken to be in %s, though row %d names that measure. If it "
                        "is, put the measure in the heading."),
                      noted->measure, line);
    }
}

static char *join(char **words, int count)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "%s%s", i > 0 ? " " : "", words[i]);
    return g_string_free(text, FALSE);
}

/* How many of the first words make a measure; 0 if none do. */
static int measure_length(char **words)
{
    for (int count = MIN((int)g_strv_length(words), LONGEST_MEASURE_WORDS); count > 0; count--) {
        g_autofree char *text = join(words, count);
        if (stk_measure_parse(text, &(StkQuantity){0}))
            return count;
    }
    return 0;
}

static void apply_to_all(StkGrid *grid, NotedMeasure noted, const char *subject,
                         const char *measure)
{
    noted.subject = subject;
    noted.measure = measure;
    for (guint c = 0; c < grid->columns->len; c++)
        apply(grid, &noted, grid->columns->pdata[c]);
}

static void read_clause(StkGrid *grid, NotedMeasure noted, const char *clause)
{
    g_auto(GStrv) words = g_strsplit(clause, " ", MOST_WORDS);
    int begin = 0;
    for (int i = 0; words[i]; i++) {
        int length = stk_word_in(words[i], LINK_WORDS) ? measure_length(words + i + 1) : 0;
        if (length == 0)
            continue;
        g_autofree char *subject = join(words + begin, i - begin),
                        *measure = join(words + i + 1, length);
        apply_to_all(grid, noted, subject, measure);
        i += length;
        begin = i + 1;
    }
}

void stk_grid_take_noted_measures(StkGrid *grid)
{
    for (guint i = 0; i < MIN(grid->notes->len, MOST_NOTES); i++) {
        int row = g_array_index(grid->notes, int, i);
        const char *before = "";
        for (int c = 0; c < MIN(stk_table_row_length(grid->table, row), MOST_NOTES); c++) {
            const char *text = stk_table_cell(grid->table, row, c);
            g_auto(GStrv) clauses =
                g_strsplit_set(g_str_equal(text, before) ? "" : text, ";,()[]", MOST_NOTES);
            NotedMeasure noted = {row, *text == '*'};
            for (char **clause = clauses; *clause; clause++) {
                read_clause(grid, noted, g_strstrip(*clause));
                /* "Capacities (kW)" */
                if (clause > clauses && *clause[-1] && stk_is_measure(*clause) &&
                    !g_str_has_prefix(*clause, "in "))
                    apply_to_all(grid, noted, clause[-1], *clause);
            }
            before = text;
        }
    }
}
