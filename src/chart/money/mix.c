/* The energy that each fuel and each other source gives, as a stacked bar for each of some runs. */
#include "chart/frame/chart-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_OF_A_KIND 4
#define FOOTER_HEIGHT 3.3 /* ems */
#define BAR_WIDTH 0.68    /* of a step */

typedef struct {
    const char *name;
    StkTint tint;
    double *energy; /* per step */
} MixSource;

typedef struct {
    StkChart chart;
    GStrv steps;
    int n_steps;
    const char *input;
    GArray *sources; /* MixSource, from the bottom up */
} MixChart;

static void draw_labels(MixChart *self)
{
    StkChart *chart = &self->chart;
    const StkFrame *frame = &chart->frame;
    double bottom = stk_frame_bottom(frame), em = chart->canvas.em, widest = 0;
    StkTextStyle type = {.tint = STK_DIM_INK, .align = 0.5};

    for (int step = 0; step < self->n_steps; step++)
        widest = fmax(widest, stk_text_width(&chart->canvas, self->steps[step], type));

    int every = (int)ceil((widest + em) * self->n_steps / fmax(frame->plot.width, 1));
    stk_fill_box(&chart->canvas, frame->plot.x, bottom, stk_frame_right(frame), bottom, STK_AXIS);
    for (int step = 0; step < self->n_steps; step += MAX(every, 1))
        stk_draw_text(&chart->canvas, self->steps[step], stk_frame_x(frame, step), bottom + em,
                      type);
    type.bold = TRUE;
    type.width = frame->plot.width;
    stk_draw_text(&chart->canvas, self->input, frame->plot.x + frame->plot.width / 2,
                  bottom + 2.4 * em, type);
}

static void draw(StkChart *chart)
{
    MixChart *self = (MixChart *)chart;
    const StkFrame *frame = &chart->frame;

    for (int step = 0; step < self->n_steps; step++) {
        double left = stk_frame_x(frame, step - BAR_WIDTH / 2);
        double right = stk_frame_x(frame, step + BAR_WIDTH / 2), level = 0;
        for (guint i = 0; i < self->sources->len; i++) {
            const MixSource *source = &g_array_index(self->sources, MixSource, i);
            if (source->energy[step] > 0)
                stk_fill_box(&chart->canvas, left, stk_frame_y(frame, level + source->energy[step]),
                             right, stk_frame_y(frame, level), source->tint);
            level += source->energy[step];
        }
    }
    draw_labels(self);
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const MixChart *self = (const MixChart *)chart;
    int step = (int)fmin(fmax(round(hit->along), 0), self->n_steps - 1);

    stk_say(text, "%s = %s", self->input, self->steps[step]);
    for (guint i = self->sources->len; i-- > 0;) {
        const MixSource *source = &g_array_index(self->sources, MixSource, i);
        g_autofree char *energy = stk_format_quantity(source->energy[step], 0);
        if (source->energy[step] > 0)
            stk_say_figure(text, source->name, g_strconcat(energy, " MWh", NULL));
    }
}

static void clear(StkChart *chart)
{
    MixChart *self = (MixChart *)chart;

    for (guint i = 0; i < self->sources->len; i++)
        g_free(g_array_index(self->sources, MixSource, i).energy);
    g_array_unref(self->sources);
    g_strfreev(self->steps);
}

static const StkChartClass mix_class = {
    .size = sizeof(MixChart),
    .plot_height = 20,
    .overflows = TRUE,
    .draw = draw,
    .describe_hit = describe_hit,
    .clear = clear,
};

static double *energy_of(MixChart *self, const char *name, StkTint tint)
{
    for (guint i = 0; i < self->sources->len; i++)
        if (g_str_equal(g_array_index(self->sources, MixSource, i).name, name))
            return g_array_index(self->sources, MixSource, i).energy;

    MixSource source = {stk_chart_keep(&self->chart, g_strdup(name)), tint,
                        g_new0(double, self->n_steps)};
    g_array_append_val(self->sources, source);
    return source.energy;
}

/* Sources are named and coloured as in the dispatch chart. */
static double *source_of(MixChart *self, const StkProblem *problem, const StkPalette *palette,
                         int a)
{
    const StkAsset *asset = &problem->assets[a];
    const char *const kinds[STK_N_ASSET_KINDS] = {[STK_ASSET_RENEWABLE] = _("Renewables"),
                                                  [STK_ASSET_STORE] = _("Storage"),
                                                  [STK_ASSET_STATION] = _("Hydro"),
                                                  [STK_ASSET_TRADE] = _("Trades")};
    int n_alike = 0;

    if (a < problem->n_units) {
        const StkFamily *family = &palette->families[palette->family[a]];
        return energy_of(self, family->name, family->tint);
    }
    for (int other = 0; other < problem->n_assets; other++)
        n_alike += problem->assets[other].kind == asset->kind;
    if (n_alike <= MOST_OF_A_KIND)
        return energy_of(self, asset->name, stk_resource_tint(asset));
    return energy_of(self, kinds[asset->kind],
                     asset->kind == STK_ASSET_RENEWABLE ? stk_renewable_tint(kinds[asset->kind], 0)
                                                        : stk_resource_tint(asset));
}

static void add_run(MixChart *self, int step, const StkRun *run, const StkPalette *palette)
{
    const StkProblem *problem = run->problem;
    double total = 0;

    for (int a = 0; a < problem->n_assets; a++) {
        const double *power = stk_schedule_power(run->result->schedule, &problem->assets[a]);
        double energy = 0;
        for (int t = 0; t < problem->n_periods; t++)
            energy += fmax(power[t], 0) * problem->step;
        source_of(self, problem, palette, a)[step] += energy;
        total += energy;
    }
    stk_range_include(&self->chart.values, total);
}

StkChart *stk_mix_chart_new(const char *input, const char *const *steps, const StkRun *const *runs)
{
    MixChart *self = stk_chart_new(&mix_class, _("Energy by fuel"));
    StkChart *chart = &self->chart;
    g_autoptr(StkPalette) palette = NULL;

    self->steps = g_strdupv((GStrv)steps);
    self->n_steps = (int)g_strv_length(self->steps);
    self->input = stk_chart_keep(chart, g_strdup(input));
    self->sources = g_array_new(FALSE, FALSE, sizeof(MixSource));
    chart->measure = "MWh";
    chart->footer = FOOTER_HEIGHT;
    stk_range_include(&chart->values, 0);
    stk_range_include(&chart->along, -0.5);
    stk_range_include(&chart->along, self->n_steps - 0.5);
    for (int step = 0; step < self->n_steps; step++) {
        if (!runs[step] || !stk_run_is_valid(runs[step]))
            continue;
        const StkCase *solved = runs[step]->problem->input;
        palette = palette ? palette : stk_palette_new(solved->fleet, solved->settings->currency);
        add_run(self, step, runs[step], palette);
    }
    for (guint i = 0; i < self->sources->len; i++) {
        const MixSource *source = &g_array_index(self->sources, MixSource, i);
        if (!stk_all_zero(source->energy, self->n_steps))
            stk_chart_add_key(chart, source->name, STK_MARK_SOLID, source->tint);
    }
    if (!palette)
        chart->absence = _("No point has this figure.");
    chart->description =
        stk_chart_print(chart, _("%s at each value of %s."), chart->title, self->input);
    return chart;
}
