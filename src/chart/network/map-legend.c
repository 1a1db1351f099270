/* The column beside the map: its period, the scale of prices, and the kinds of tie. */
#include "chart/network/map-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In ems. */
#define INDENT 1.1
#define LINE_HEIGHT 1.45
#define SWATCH_WIDTH 2.0
#define RAMP_HEIGHT 0.8
#define TICK_SIZE 0.92

#define RAMP_STEPS 32
#define SAME_PRICE 0.005

typedef struct {
    StkCanvas *canvas;
    double x, width;
    double y; /* the middle of the next line */
} LegendColumn;

static void write_line(LegendColumn *column, const char *text, StkTextStyle type)
{
    type.width = column->width;
    type.wrap = TRUE;
    stk_draw_text(column->canvas, text, column->x, column->y, type);
    column->y += stk_text_height(column->canvas, text, type) + 0.15 * column->canvas->em;
}

static void write_heading(LegendColumn *column, const char *text)
{
    column->y += 0.7 * column->canvas->em;
    write_line(column, text, (StkTextStyle){.bold = TRUE, .tint = STK_DIM_INK});
}

static char *format_end(double price, double span, const char *sign)
{
    g_autofree char *number = stk_format_number(price, span >= 20 ? 0 : span >= 2 ? 1 : 2);

    return g_strconcat(sign, number, NULL);
}

static void draw_ramp(LegendColumn *column, const StkMap *map)
{
    StkCanvas *canvas = column->canvas;
    double em = canvas->em, half = RAMP_HEIGHT * em / 2, span = map->ramp.high - map->ramp.low;
    double right = column->x + column->width;
    g_autofree char *low = format_end(
        map->ramp.low, span, map->price_range.low < map->ramp.low - SAME_PRICE ? "≤ " : "");
    g_autofree char *middle = format_end(map->ramp.low + span / 2, span, "");
    g_autofree char *high = format_end(
        map->ramp.high, span, map->price_range.high > map->ramp.high + SAME_PRICE ? "≥ " : "");
    const char *const ticks[] = {low, middle, high};

    /* Each step runs on under the next, so that no seam shows in a PDF. */
    for (int i = 0; i < RAMP_STEPS; i++)
        stk_fill_box(canvas, column->x + column->width * i / RAMP_STEPS, column->y - half,
                     fmin(column->x + column->width * (i + 2) / RAMP_STEPS, right),
                     column->y + half, stk_price_tint(i / (RAMP_STEPS - 1.0)));
    column->y += 1.2 * em;

    /* Long prices, as in rupiah, leave no room for the middle one, and the ends may have to shrink.
     */
    double widths[3];
    for (int i = 0; i < 3; i++)
        widths[i] = stk_text_width(canvas, ticks[i], (StkTextStyle){TICK_SIZE});
    double size = TICK_SIZE * fmin(1, (column->width - em / 2) / (widths[0] + widths[2]));
    gboolean has_middle = 2 * fmax(widths[0], widths[2]) + widths[1] + em < column->width;
    for (int i = 0; i < 3; i += has_middle ? 1 : 2)
        stk_draw_text(canvas, ticks[i], column->x + column->width * i / 2, column->y,
                      (StkTextStyle){size, .align = i / 2.0});
    column->y += LINE_HEIGHT * em;
}

static void draw_prices(LegendColumn *column, const StkMap *map)
{
    g_autofree char *measure =
        stk_measure_in("¤/MWh", map->chart.run->problem->input->settings->currency);
    g_autofree char *heading = g_strdup_printf(_("Bus price (%s)"), measure);
    g_autofree char *price = stk_format_number(map->price_range.low, 2);
    g_autofree char *same = g_strdup_printf(_("%s everywhere"), price);

    write_heading(column, heading);
    if (map->price_range.low > map->price_range.high) {
        write_line(column, _("None in this period"), (StkTextStyle){0});
    } else if (map->price_range.high - map->price_range.low < SAME_PRICE) {
        double indent = (SWATCH_WIDTH + 0.5) * column->canvas->em;
        stk_draw_symbol(column->canvas, STK_MARK_DOT, stk_price_tint(0.5),
                        column->x + SWATCH_WIDTH * column->canvas->em / 2, column->y,
                        0.42 * column->canvas->em);
        stk_draw_text(column->canvas, same, column->x + indent, column->y,
                      (StkTextStyle){.width = column->width - indent});
        column->y += (1.2 + LINE_HEIGHT) * column->canvas->em;
    } else {
        draw_ramp(column, map);
    }
}

static void draw_key(LegendColumn *column, const char *label, StkLoad load, gboolean is_link)
{
    StkCanvas *canvas = column->canvas;
    double em = canvas->em, indent = (SWATCH_WIDTH + 0.5) * em, y = stk_snap(canvas, column->y);
    StkTextStyle type = {.width = column->width - indent, .wrap = TRUE};

    cairo_move_to(canvas->cr, column->x, y);
    cairo_rel_line_to(canvas->cr, SWATCH_WIDTH * em, 0);
    stk_paint_tie(canvas, load, is_link, 0.55 * em);
    if (load == STK_LOAD_OUT || load == STK_LOAD_OVER)
        stk_draw_tie_sign(canvas, load, (StkPlace){column->x + SWATCH_WIDTH * em / 2, y});
    stk_draw_text(canvas, label, column->x + indent, column->y, type);
    column->y += stk_text_height(canvas, label, type) + 0.15 * em;
}

static void draw_loads(LegendColumn *column, const StkMap *map)
{
    int counts[STK_N_LOADS] = {0};

    for (int tie = 0; tie < map->n_ties; tie++)
        counts[map->loadings[tie].load]++;
    write_heading(column, _("Loading"));
    /* xgettext:no-c-format */
    draw_key(column, counts[STK_LOAD_UNLIMITED] ? _("Under 50%, or no limit") : _("Under 50%"),
             STK_LOAD_LIGHT, FALSE);
    /* xgettext:no-c-format */
    draw_key(column, _("50% to 90%"), STK_LOAD_HEAVY, FALSE);
    draw_key(column, _("Near the limit"), STK_LOAD_NEAR, FALSE);
    draw_key(column, _("At the limit"), STK_LOAD_FULL, FALSE);
    if (counts[STK_LOAD_OVER] > 0)
        draw_key(column, _("Overloaded"), STK_LOAD_OVER, FALSE);
    if (map->n_ties > map->chart.run->problem->n_lines)
        draw_key(column, _("Link"), STK_LOAD_HEAVY, TRUE);
    if (counts[STK_LOAD_OUT] > 0)
        draw_key(column, _("Out of service"), STK_LOAD_OUT, FALSE);
}

void stk_map_draw_legend(StkMap *map)
{
    StkChart *chart = &map->chart;
    double em = chart->canvas.em;
    LegendColumn column = {&chart->canvas, stk_frame_right(&chart->frame) + INDENT * em,
                           (STK_MAP_LEGEND_WIDTH - INDENT - 0.5) * em,
                           chart->frame.plot.y + 0.9 * em};
    g_autofree char *when =
        stk_profile_period_label(chart->run->problem->input->profile, map->period);

    when[0] = g_ascii_toupper(when[0]);
    write_line(&column, when, (StkTextStyle){1.15, .bold = TRUE});
    if (stk_run_studies_losses(chart->run))
        write_line(&column, map->after_loss ? _("After each line’s worst loss") : _("Intact grid"),
                   (StkTextStyle){0});
    draw_prices(&column, map);
    draw_loads(&column, map);
    column.y += 0.7 * em;
    if (!map->has_coordinates && column.y + 2 * em < stk_frame_bottom(&chart->frame))
        write_line(&column, _("Laid out automatically"), (StkTextStyle){0.92, .tint = STK_DIM_INK});
}
