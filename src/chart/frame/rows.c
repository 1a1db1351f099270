/* From a chart's items to its rows: sorted, filtered, and in sections that fold. */
#include "chart/frame/chart-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define LARGE_FLEET 30 /* more rows than a screen or a page shows well */
#define IDLE_SECTION "idle"

static const StkRowItem *item_at(const StkChart *chart, int index)
{
    return &g_array_index(chart->items, StkRowItem, index);
}

static void show_item(StkChart *chart, int index)
{
    StkChartRow row = {item_at(chart, index)->label, item_at(chart, index)->unit, index};

    g_array_append_val(chart->rows, row);
}

void stk_chart_add_item(StkChart *chart, const StkRowItem *item)
{
    StkRowItem copy = *item;

    copy.label = stk_chart_keep(chart, g_strdup(item->label));
    copy.fuel = stk_chart_keep(chart, g_strdup(item->fuel ? item->fuel : ""));
    copy.plant = stk_chart_keep(chart, g_strdup(item->plant ? item->plant : ""));
    g_array_append_val(chart->items, copy);
    show_item(chart, (int)chart->items->len - 1);
}

StkRowItem stk_row_item_of_unit(const StkUnit *unit, int index)
{
    return (StkRowItem){
        .label = unit->name,
        .unit = index,
        .fuel = unit->fuel,
        .plant = unit->plant,
        .merit = stk_unit_merit(unit),
        .capacity = unit->pmax > 0 ? unit->pmax : 0,
    };
}

void stk_chart_share_items(StkChart *chart, const StkChart *other)
{
    for (guint i = 0; i < MIN(chart->items->len, other->items->len); i++) {
        StkRowItem *item = &g_array_index(chart->items, StkRowItem, i);
        const StkRowItem *peer = item_at(other, (int)i);
        if (!g_str_equal(item->label, peer->label))
            continue;
        item->is_idle &= peer->is_idle;
        item->switches |= peer->switches;
        item->is_restricted |= peer->is_restricted;
    }
}

static gboolean contains(const char *text, const char *folded_part)
{
    g_autofree char *folded = g_utf8_casefold(text, -1);

    return strstr(folded, folded_part) != NULL;
}

static gboolean passes(const StkRowItem *item, StkRowFilter filter, const char *search)
{
    if ((filter == STK_FILTER_SWITCHING && !item->switches) ||
        (filter == STK_FILTER_RESTRICTED && !item->is_restricted))
        return FALSE;
    return !*search || contains(item->label, search) || contains(item->fuel, search) ||
           contains(item->plant, search);
}

typedef struct {
    int item;
    double number;
    char *name;  /* a collation key; NULL unless names decide */
    int section; /* from 0, in the order in which sections are shown */
} RowKey;

static void row_key_clear(gpointer key)
{
    g_free(((RowKey *)key)->name);
}

static int compare_row_keys(gconstpointer first, gconstpointer second)
{
    const RowKey *a = first, *b = second;

    if (a->section != b->section)
        return a->section - b->section;
    return a->name ? strcmp(a->name, b->name) : (a->number > b->number) - (a->number < b->number);
}

static gboolean is_revealed(const StkRowItem *item, const StkRowOrder *order)
{
    return g_strcmp0(item->label, order->revealed) == 0;
}

static GArray *sorted_keys(const StkChart *chart, const StkRowOrder *order, const char *search)
{
    GArray *keys = g_array_new(FALSE, FALSE, sizeof(RowKey));

    g_array_set_clear_func(keys, row_key_clear);
    for (int i = 0; i < (int)chart->items->len; i++) {
        const StkRowItem *item = item_at(chart, i);
        RowKey key = {i, order->sort == STK_SORT_MERIT      ? item->merit
                         : order->sort == STK_SORT_CAPACITY ? -item->capacity
                                                            : i};
        if (!passes(item, order->filter, search) && !is_revealed(item, order))
            continue;
        if (order->sort == STK_SORT_NAME) {
            /* The key for file names puts G2 before G10. */
            g_autofree char *folded = g_utf8_casefold(item->label, -1);
            key.name = g_utf8_collate_key_for_filename(folded, -1);
        }
        g_array_append_val(keys, key);
    }
    g_array_sort(keys, compare_row_keys);
    return keys;
}

static const char *group_of(const StkRowItem *item, StkRowGroup group)
{
    return group == STK_GROUP_FUEL ? item->fuel : group == STK_GROUP_PLANT ? item->plant : "";
}

/* A group stands where its first unit would, and the idle units stand last. */
static void sort_into_sections(const StkChart *chart, GArray *keys, StkRowGroup group,
                               gboolean sets_idle_apart)
{
    g_autoptr(GHashTable) places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (guint i = 0; i < keys->len; i++) {
        RowKey *key = &g_array_index(keys, RowKey, i);
        const StkRowItem *item = item_at(chart, key->item);
        g_autofree char *name = g_utf8_casefold(group_of(item, group), -1);
        if (sets_idle_apart && item->is_idle) {
            key->section = G_MAXINT;
            continue;
        }
        if (!g_hash_table_contains(places, name))
            g_hash_table_insert(places, g_strdup(name),
                                GUINT_TO_POINTER(g_hash_table_size(places)));
        key->section = GPOINTER_TO_INT(g_hash_table_lookup(places, name));
    }
    g_array_sort(keys, compare_row_keys);
}

static StkChartRow heading_of(StkChart *chart, const RowKey *keys, int n, const StkRowOrder *order)
{
    gboolean idle = keys[0].section == G_MAXINT;
    const char *name = group_of(item_at(chart, keys[0].item), order->group);
    StkChartRow row = {.unit = -1, .item = -1};
    double capacity = 0;

    for (int i = 0; i < n; i++)
        capacity += item_at(chart, keys[i].item)->capacity;

    g_autofree char *power = stk_format_power(capacity < 100 ? capacity : round(capacity));
    g_autofree char *size =
        g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d unit, %s", "%d units, %s", n), n, power);
    row.section =
        idle ? IDLE_SECTION
             : stk_chart_print(chart, "%s:%s", stk_row_group_choices[order->group].key, name);
    row.label = stk_chart_print(chart, "%s · %s",
                                idle                             ? chart->idle_title
                                : *name                          ? name
                                : order->group == STK_GROUP_FUEL ? _("No fuel given")
                                                                 : _("No plant given"),
                                size);
    row.is_folded = idle != (order->toggled && g_strv_contains(order->toggled, row.section));
    return row;
}

/* A search looks into folded sections too. */
static void add_section(StkChart *chart, const RowKey *keys, int n, const StkRowOrder *order,
                        gboolean searching)
{
    StkChartRow heading = {0};

    if (order->group != STK_GROUP_NONE || keys[0].section == G_MAXINT) {
        heading = heading_of(chart, keys, n, order);
        heading.is_folded &= !searching;
        g_array_append_val(chart->rows, heading);
    }
    for (int i = 0; i < n; i++)
        if (!heading.is_folded || is_revealed(item_at(chart, keys[i].item), order))
            show_item(chart, keys[i].item);
}

gboolean stk_chart_can_order_rows(const StkChart *chart)
{
    return chart->class->orders_rows && chart->items->len > 0;
}

gboolean stk_chart_folds_idle(const StkChart *chart, StkIdleRows idle)
{
    return chart->idle_title &&
           (idle == STK_IDLE_AUTO ? chart->run && chart->items->len > LARGE_FLEET
                                  : idle == STK_IDLE_FOLD);
}

void stk_chart_order_rows(StkChart *chart, const StkRowOrder *order)
{
    if (!stk_chart_can_order_rows(chart))
        return;
    order = order ? order : &(const StkRowOrder){0};

    g_autofree char *search = g_strstrip(g_utf8_casefold(order->search ? order->search : "", -1));
    g_autoptr(GArray) keys = sorted_keys(chart, order, search);
    const RowKey *key = (const RowKey *)keys->data;

    sort_into_sections(chart, keys, order->group,
                       !*search && order->filter == STK_FILTER_NONE &&
                           stk_chart_folds_idle(chart, order->idle));
    g_array_set_size(chart->rows, 0);
    for (guint first = 0, end = 0; first < keys->len; first = end) {
        while (end < keys->len && key[end].section == key[first].section)
            end++;
        add_section(chart, key + first, (int)(end - first), order, *search != '\0');
    }
    if (keys->len == 0) {
        StkChartRow remark = {_("No unit matches."), .unit = -1, .item = -1};
        g_array_append_val(chart->rows, remark);
    }
}

int stk_chart_row_of_unit(const StkChart *chart, int unit)
{
    for (int i = 0; unit >= 0 && i < (int)chart->rows->len; i++)
        if (g_array_index(chart->rows, StkChartRow, i).unit == unit)
            return i;
    return -1;
}

const char *stk_chart_name_of_unit(const StkChart *chart, int unit)
{
    for (int i = 0; unit >= 0 && i < (int)chart->items->len; i++)
        if (item_at(chart, i)->unit == unit)
            return item_at(chart, i)->label;
    return NULL;
}

static void draw_arrow(StkCanvas *canvas, double x, double y, gboolean is_folded)
{
    double reach = 0.3 * canvas->em;

    cairo_move_to(canvas->cr, x - (is_folded ? reach / 2 : reach),
                  y - (is_folded ? reach : reach / 2));
    cairo_rel_line_to(canvas->cr, is_folded ? 0 : 2 * reach, is_folded ? 2 * reach : 0);
    cairo_line_to(canvas->cr, x + (is_folded ? 0.7 * reach : 0), y + (is_folded ? 0 : 0.7 * reach));
    stk_paint_path(canvas, STK_MARK_SOLID, STK_DIM_INK);
}

void stk_draw_heading_row(StkChart *chart, const StkChartRow *row, double top, double bottom)
{
    StkCanvas *canvas = &chart->canvas;
    double em = canvas->em, right = stk_frame_right(&chart->frame), middle = (top + bottom) / 2;
    gboolean has_arrow = row->section && canvas->style != STK_STYLE_PRINT;
    double x = (has_arrow ? 1.7 : 0.5) * em;

    stk_fill_box(canvas, 0, top, right, bottom, (StkTint){0xeef0f2ff, 0x454545ff});
    if (bottom - top < 0.7 * em)
        return;
    if (has_arrow)
        draw_arrow(canvas, 0.9 * em, middle, row->is_folded);
    stk_draw_text(canvas, row->label, x, middle,
                  (StkTextStyle){fmin(0.92, (bottom - top) / (1.15 * em)), row->section != NULL,
                                 .width = right - x});
}
