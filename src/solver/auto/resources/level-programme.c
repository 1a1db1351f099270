#include "solver/auto/resources/level-programme.h"

#include <math.h>

/* A reservoir that never fills gains corners in every period. Past this many, every other one is
 * dropped, except those nearest to the guess. */
#define MOST_CORNERS 24
#define CORNERS_KEPT_NEAR 5

typedef struct {
    double marginal, level;
} Corner;

/* A stage's corners, in rising order; the level is constant beyond them. */
typedef struct {
    int first, count;
    double least, most; /* the marginal costs at its ends, before the level's own cost is added */
} LevelCurve;

struct StkLevelProgramme {
    GArray *corners, *curves, *kinks;
};

StkLevelProgramme *stk_level_programme_new(void)
{
    StkLevelProgramme *programme = g_new(StkLevelProgramme, 1);
    programme->corners = g_array_new(FALSE, FALSE, sizeof(Corner));
    programme->curves = g_array_new(FALSE, FALSE, sizeof(LevelCurve));
    programme->kinks = g_array_new(FALSE, FALSE, sizeof(double));
    return programme;
}

void stk_level_programme_free(StkLevelProgramme *programme)
{
    g_array_unref(programme->corners);
    g_array_unref(programme->curves);
    g_array_unref(programme->kinks);
    g_free(programme);
}

static gpointer reserve(GArray *array, int count)
{
    if ((guint)count > array->len)
        g_array_set_size(array, 2 * count);
    return array->data;
}

static inline double flow_at(const StkFlow *flow, double marginal)
{
    double value = flow->value + (marginal * flow->gain - flow->slope) / flow->curvature;
    return CLAMP(value, flow->lower, flow->upper);
}

static inline double slope_at(const StkFlow *flow, double value)
{
    return flow->slope + flow->curvature * (value - flow->value);
}

/* `next` is the first corner that is not below `marginal`. */
static inline double level_at(const Corner *corners, int count, int next, double marginal)
{
    if (next == 0 || next == count)
        return corners[MIN(next, count - 1)].level;
    Corner a = corners[next - 1];
    Corner b = corners[next];
    return a.level + (b.level - a.level) * (marginal - a.marginal) / (b.marginal - a.marginal);
}

/* The marginal costs at which a flow leaves or reaches a limit, in rising order. */
static int find_kinks(const StkLevelStage *stage, double *kinks)
{
    int count = 0;
    for (const StkFlow *flow = stage->flows; flow < stage->flows + stage->n_flows; flow++) {
        for (int side = 0; side < 2 && flow->upper > flow->lower; side++) {
            double kink = slope_at(flow, side ? flow->upper : flow->lower) / flow->gain;
            int k = count++;
            for (; k > 0 && kinks[k - 1] > kink; k--)
                kinks[k] = kinks[k - 1];
            kinks[k] = kink;
        }
    }
    if (count == 0)
        kinks[count++] = 0;
    return count;
}

/* Adds the stage's flows to the curve before it, at each corner of either. */
static int add_flows(const StkLevelStage *stage, const Corner *before, int n_before,
                     const double *kinks, int n_kinks, Corner *out)
{
    int count = 0;
    double retention = stage->retention;
    double per_retention = retention > 0 ? 1 / retention : 0;
    for (int b = retention > 0 ? 0 : n_before, k = 0; b < n_before || k < n_kinks;) {
        Corner corner;
        if (b < n_before && (k == n_kinks || before[b].marginal <= kinks[k] * retention)) {
            corner = (Corner){before[b].marginal * per_retention, before[b].level};
            b++;
        } else {
            corner = (Corner){
                kinks[k], retention > 0 ? level_at(before, n_before, b, kinks[k] * retention) : 0};
            k++;
        }
        corner.level = retention * corner.level + stage->inflow;
        for (const StkFlow *flow = stage->flows; flow < stage->flows + stage->n_flows; flow++)
            corner.level += flow->gain * flow_at(flow, corner.marginal);
        if (count == 0 || corner.marginal > out[count - 1].marginal)
            out[count++] = corner;
    }
    return count;
}

static Corner crossing(Corner a, Corner b, double level)
{
    double share = b.level > a.level ? (level - a.level) / (b.level - a.level) : 0;
    return (Corner){a.marginal + CLAMP(share, 0, 1) * (b.marginal - a.marginal), level};
}

static int clip(Corner *corners, int count, double lower, double upper)
{
    int first = 0;
    int last = count - 1;
    while (first < last && corners[first + 1].level <= lower)
        first++;
    while (last > first && corners[last - 1].level >= upper)
        last--;
    Corner low = corners[first];
    Corner high = corners[last];
    if (first < last && low.level < lower)
        low = crossing(low, corners[first + 1], lower);
    if (first < last && high.level > upper)
        high = crossing(corners[last - 1], high, upper);
    for (int k = first + 1; k < last; k++)
        corners[k - first] = corners[k];
    corners[last - first] = high;
    corners[0] = (Corner){low.marginal, CLAMP(low.level, lower, upper)};
    return high.marginal > low.marginal ? last - first + 1 : 1;
}

static int thin(Corner *corners, int count, double guess)
{
    int near = 0;
    while (near < count && corners[near].marginal < guess)
        near++;
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (k % 2 == 0 || k == count - 1 || ABS(k - near) <= CORNERS_KEPT_NEAR)
            corners[kept++] = corners[k];
    return kept;
}

static LevelCurve advance(StkLevelProgramme *programme, const StkLevelStage *stage,
                          LevelCurve before)
{
    double *kinks = reserve(programme->kinks, 2 * stage->n_flows + 1);
    int n_kinks = find_kinks(stage, kinks);
    LevelCurve curve = {.first = before.first + before.count};
    Corner *all = reserve(programme->corners, curve.first + before.count + n_kinks);
    Corner *corners = all + curve.first;
    curve.count = add_flows(stage, all + before.first, before.count, kinks, n_kinks, corners);
    curve.count = clip(corners, curve.count, stage->level.lower, stage->level.upper);
    if (curve.count > MOST_CORNERS)
        curve.count = thin(corners, curve.count, stage->marginal);
    curve.least = corners[0].marginal;
    curve.most = corners[curve.count - 1].marginal;
    for (int k = 0; k < curve.count; k++)
        corners[k].marginal += slope_at(&stage->level, corners[k].level);
    return curve;
}

void stk_level_programme_solve(StkLevelProgramme *programme, StkLevelStage *stages, int count)
{
    LevelCurve *curves = reserve(programme->curves, count + 1);
    *(Corner *)reserve(programme->corners, 1) = (Corner){0, 0};
    curves[0] = (LevelCurve){.count = 1};
    for (int t = 0; t < count; t++)
        curves[t + 1] = advance(programme, &stages[t], curves[t]);

    double marginal = 0;
    for (int t = count - 1; t >= 0; t--) {
        StkLevelStage *stage = &stages[t];
        LevelCurve curve = curves[t + 1];
        const Corner *corners = &g_array_index(programme->corners, Corner, curve.first);
        int next = 0;
        while (next < curve.count && corners[next].marginal < marginal)
            next++;
        double level = level_at(corners, curve.count, next, marginal);
        marginal -= slope_at(&stage->level, level);
        stage->marginal = CLAMP(marginal, curve.least, curve.most);
        stage->level.value = level;
        for (StkFlow *flow = stage->flows; flow < stage->flows + stage->n_flows; flow++)
            flow->value = flow_at(flow, stage->marginal);
        marginal = stage->marginal * stage->retention;
    }
}
