/* Making a chart, and asking it what lies where. */
#include "chart/frame/chart-private.h"

#include "model/tables.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define NAMES_MEASURED 12

gpointer stk_chart_new(const StkChartClass *class, const char *title)
{
    StkChart *chart = g_malloc0(class->size);

    chart->class = class;
    chart->words = stk_phrases_new();
    chart->title = chart->description = stk_chart_keep(chart, g_strdup(title));
    chart->keys = g_array_new(FALSE, FALSE, sizeof(StkKey));
    chart->peer_keys = g_array_new(FALSE, FALSE, sizeof(StkKey));
    chart->rows = g_array_new(FALSE, FALSE, sizeof(StkChartRow));
    chart->items = g_array_new(FALSE, FALSE, sizeof(StkRowItem));
    chart->widest = g_ptr_array_new();
    chart->values = chart->along = STK_NO_RANGE;
    chart->frame =
        (StkFrame){.plot = {0, 0, 1, 1}, .values = {0, 1, 1}, .along = {0, 1, 1}, .row_height = 1};
    return chart;
}

void stk_chart_free(StkChart *chart)
{
    if (!chart)
        return;
    if (chart->class->clear)
        chart->class->clear(chart);
    g_ptr_array_unref(chart->words);
    g_array_unref(chart->keys);
    g_array_unref(chart->peer_keys);
    g_array_unref(chart->rows);
    g_array_unref(chart->items);
    g_ptr_array_unref(chart->widest);
    g_clear_pointer(&chart->calendar, stk_calendar_free);
    g_free(chart->troubled);
    stk_run_unref(chart->run);
    stk_canvas_clear(&chart->canvas);
    g_free(chart);
}

const char *stk_chart_keep(StkChart *chart, char *text)
{
    return stk_phrase(chart->words, text);
}

const char *stk_chart_print(StkChart *chart, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return stk_chart_keep(chart, text);
}

void stk_chart_add_key(StkChart *chart, const char *label, StkMark mark, StkTint tint)
{
    StkKey key = {stk_chart_keep(chart, g_strdup(label)), mark, tint};

    g_array_append_val(chart->keys, key);
}

/* A rough width, in narrow letters. */
static int breadth(const char *name)
{
    int sum = 0;

    for (const char *c = name; *c; c = g_utf8_find_next_char(c, NULL))
        sum += g_unichar_iswide(g_utf8_get_char_validated(c, -1)) ? 2 : 1;
    return sum;
}

/* Only the names that look widest are kept, since measuring a thousand would slow each frame. */
static void make_room_for(StkChart *chart, const char *name)
{
    GPtrArray *widest = chart->widest;
    int wanted = breadth(name);
    guint place = widest->len;

    while (place > 0 && breadth(widest->pdata[place - 1]) < wanted)
        place--;
    if (place < NAMES_MEASURED)
        g_ptr_array_insert(widest, (int)place, (gpointer)stk_chart_keep(chart, g_strdup(name)));
    if (widest->len > NAMES_MEASURED)
        g_ptr_array_set_size(widest, NAMES_MEASURED);
}

void stk_chart_add_row(StkChart *chart, const char *label, int unit)
{
    StkChartRow row = {stk_chart_keep(chart, g_strdup(label)), unit, (int)chart->rows->len};

    g_array_append_val(chart->rows, row);
    if (!chart->calendar)
        make_room_for(chart, label);
}

void stk_chart_set_horizon(StkChart *chart, const StkCase *input)
{
    const StkFleet *fleet = input->fleet;

    chart->calendar = stk_calendar_new(input->profile);
    chart->n_periods = input->profile->n_periods;
    if (chart->n_periods == 0)
        chart->absence = _("The profile has no periods.");
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(fleet, table);
        for (guint i = 0; stk_table_kind(table) != STK_TABLE_BUSES && i < rows->len; i++)
            make_room_for(chart, stk_record_name(rows->pdata[i]));
    }
}

void stk_chart_mark_trouble(StkChart *chart, int period)
{
    if (period < 0 || period >= chart->n_periods)
        return;
    if (!chart->troubled)
        chart->troubled = g_new0(guint8, chart->n_periods);
    chart->troubled[period] = TRUE;
}

gboolean stk_chart_set_run(StkChart *chart, const StkRun *run)
{
    if (!chart->run)
        chart->run = stk_run_ref(run);
    if (!run->verdict)
        chart->absence = _("There is no schedule to show.");
    else if (!stk_run_is_valid(run))
        chart->warning = _("Closest plan: it breaks the rules");
    return run->verdict != NULL;
}

static void mark_faults(StkChart *chart, const GPtrArray *faults)
{
    for (guint i = 0; i < faults->len; i++)
        stk_chart_mark_trouble(chart, ((const StkFault *)faults->pdata[i])->period);
}

gboolean stk_chart_follow_run(StkChart *chart, const StkRun *run)
{
    stk_chart_set_horizon(chart, run->problem->input);
    if (!stk_chart_set_run(chart, run))
        return FALSE;
    mark_faults(chart, run->result->problems);
    mark_faults(chart, run->verdict->faults);
    return TRUE;
}

const char *stk_chart_get_title(const StkChart *chart)
{
    return chart->title;
}

const char *stk_chart_get_description(const StkChart *chart)
{
    if (chart->absence)
        return chart->absence;
    if (chart->warning)
        return stk_phrase(chart->words,
                          g_strdup_printf("%s. %s", chart->warning, chart->description));
    return chart->description;
}

gboolean stk_chart_is_empty(const StkChart *chart)
{
    return chart->absence != NULL;
}

int stk_chart_get_n_periods(const StkChart *chart)
{
    return chart->n_periods;
}

static void adopt_scales(StkChart *chart, const StkChart *other)
{
    stk_chart_share_items(chart, other);
    stk_chart_order_rows(chart, NULL);
    chart->peer_warning = other->warning;
    g_array_set_size(chart->peer_keys, 0);
    for (guint i = 0; i < other->keys->len; i++) {
        StkKey key = g_array_index(other->keys, StkKey, i);
        key.label = stk_chart_keep(chart, g_strdup(key.label));
        g_array_append_val(chart->peer_keys, key);
    }
    if (other->values.low <= other->values.high) {
        stk_range_include(&chart->values, other->values.low);
        stk_range_include(&chart->values, other->values.high);
    }
    for (guint i = 0; i < other->widest->len; i++)
        if (!g_ptr_array_find_with_equal_func(chart->widest, other->widest->pdata[i], g_str_equal,
                                              NULL))
            make_room_for(chart, other->widest->pdata[i]);
}

void stk_chart_share_scales(StkChart *a, StkChart *b)
{
    adopt_scales(a, b);
    adopt_scales(b, a);
}

void stk_chart_ignore_names(StkChart *chart)
{
    if (chart->rows->len == 0)
        g_ptr_array_set_size(chart->widest, 0);
}

void stk_chart_set_value_range(StkChart *chart, double low, double high)
{
    chart->values = STK_NO_RANGE;
    stk_range_include(&chart->values, low);
    stk_range_include(&chart->values, high);
    chart->values_are_fixed = TRUE;
}

void stk_chart_get_value_range(const StkChart *chart, double *low, double *high)
{
    StkAxisScale scale = chart->frame.width > 0 && !chart->values_are_fixed
                             ? chart->frame.values
                             : stk_scale_new(chart->values, 5, chart->values_are_fixed);

    *low = scale.low;
    *high = scale.high;
}

cairo_rectangle_t stk_chart_get_plot(const StkChart *chart)
{
    return chart->frame.plot;
}

double stk_chart_time_at(const StkChart *chart, double x)
{
    const StkFrame *frame = &chart->frame;

    return frame->along.low +
           (frame->along.high - frame->along.low) * (x - frame->plot.x) / frame->plot.width;
}

int stk_chart_period_at(const StkChart *chart, double x)
{
    const StkAxisScale *span = &chart->frame.along;

    if (chart->n_periods == 0)
        return -1;
    return (int)fmax(floor(span->low), fmin(stk_chart_time_at(chart, x), ceil(span->high) - 1));
}

double stk_chart_value_at(const StkChart *chart, double y)
{
    const StkFrame *frame = &chart->frame;

    return frame->values.high -
           (frame->values.high - frame->values.low) * (y - frame->plot.y) / frame->plot.height;
}

int stk_chart_row_at(const StkChart *chart, double y)
{
    const StkFrame *frame = &chart->frame;
    double depth = CLAMP(y - frame->plot.y, 0, frame->plot.height - 1e-6);

    return MIN((int)(frame->first_row + depth / frame->row_height), (int)chart->rows->len - 1);
}

double stk_chart_x_of_time(const StkChart *chart, double time)
{
    return stk_frame_x(&chart->frame, time);
}

double stk_chart_y_of_value(const StkChart *chart, double value)
{
    return stk_frame_y(&chart->frame, value);
}

double stk_chart_y_of_row(const StkChart *chart, double row)
{
    return chart->frame.plot.y + (row - chart->frame.first_row) * chart->frame.row_height;
}

int stk_chart_get_n_rows(const StkChart *chart)
{
    return (int)chart->rows->len;
}

double stk_chart_get_visible_rows(const StkChart *chart)
{
    return chart->rows->len > 0 ? chart->frame.plot.height / chart->frame.row_height : 0;
}

void stk_chart_reveal_row(const StkChart *chart, StkView *view, int row)
{
    view->first_row = fmin(fmax(view->first_row, row + 1 - stk_chart_get_visible_rows(chart)), row);
}

static void complete_hit(const StkChart *chart, StkHit *hit)
{
    if (hit->row >= 0) {
        const StkChartRow *row = &g_array_index(chart->rows, StkChartRow, hit->row);
        hit->unit = row->unit;
        hit->item = row->item;
        hit->section = row->section;
    }
    if (chart->class->refine_hit && !chart->absence)
        chart->class->refine_hit(chart, hit);
}

static const StkHit no_hit = {-1, -1, -1, -1, -1, -1, STK_EDGE_NONE, NAN, NAN};

gboolean stk_chart_hit(const StkChart *chart, double x, double y, StkHit *hit)
{
    const StkFrame *frame = &chart->frame;
    gboolean has_rows = chart->rows->len > 0;

    *hit = no_hit;
    if (chart->absence || x < (has_rows ? 0 : frame->plot.x) || x > stk_frame_right(frame) ||
        y < frame->plot.y || y > stk_frame_bottom(frame))
        return FALSE;

    hit->row = stk_chart_row_at(chart, y);
    if (x >= frame->plot.x) {
        hit->period = stk_chart_period_at(chart, x);
        hit->along = stk_chart_time_at(chart, x);
    }
    if (!has_rows)
        hit->value = stk_chart_value_at(chart, y);
    complete_hit(chart, hit);
    return TRUE;
}

void stk_chart_hit_at(const StkChart *chart, int row, int period, StkHit *hit)
{
    *hit = no_hit;
    if (period >= 0 && period < chart->n_periods)
        hit->period = period;
    if (row >= 0 && row < (int)chart->rows->len)
        hit->row = row;
    else if (row >= 0 && chart->calendar && chart->run && chart->rows->len == 0 &&
             row < chart->run->problem->n_assets)
        hit->unit = row;
    complete_hit(chart, hit);
}

void stk_say(GString *text, const char *format, ...)
{
    va_list arguments;

    if (text->len > 0)
        g_string_append_c(text, '\n');
    va_start(arguments, format);
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
}

void stk_say_figure(GString *text, const char *label, char *figure)
{
    /* Translators: a label and its figure, such as "Demand: 85 MW". */
    stk_say(text, _("%s: %s"), label, figure);
    g_free(figure);
}

static gboolean say_faults(GString *text, const GPtrArray *faults, int period)
{
    gsize before = text->len;

    for (guint i = 0; i < faults->len; i++) {
        const StkFault *fault = faults->pdata[i];
        if (fault->period == period)
            stk_say(text, "%s", fault->message);
    }
    return text->len > before;
}

static void say_heading(const StkChart *chart, const StkHit *hit, GString *text)
{
    const char *row =
        hit->row >= 0 ? g_array_index(chart->rows, StkChartRow, hit->row).label : NULL;
    g_autofree char *when =
        hit->period >= 0 ? stk_profile_period_label(chart->calendar->profile, hit->period) : NULL;

    if (row && when)
        stk_say(text, "%s · %s", row, when);
    else if (row || when)
        stk_say(text, "%s", row ? row : when);
}

char *stk_chart_tooltip(const StkChart *chart, const StkHit *hit)
{
    if (chart->absence || hit->period >= chart->n_periods || hit->row >= (int)chart->rows->len)
        return NULL;

    if (hit->row >= 0 && hit->item < 0)
        return g_strdup(g_array_index(chart->rows, StkChartRow, hit->row).label);

    GString *text = g_string_new(NULL);
    say_heading(chart, hit, text);
    if (chart->class->describe_hit)
        chart->class->describe_hit(chart, hit, text);
    if (chart->run && chart->troubled && hit->period >= 0 &&
        !say_faults(text, chart->run->result->problems, hit->period))
        say_faults(text, chart->run->verdict->faults, hit->period);
    return g_string_free(text, text->len == 0);
}
