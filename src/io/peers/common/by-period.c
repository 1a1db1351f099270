#include "io/peers/common/by-period.h"

#include "io/case/case-size.h"
#include "model/lanes.h"

double *stk_peer_new_values(const StkPeer *peer, double value)
{
    double *values = g_new(double, MAX(peer->n_periods, 1));
    for (int t = 0; t < MAX(peer->n_periods, 1); t++)
        values[t] = value;
    return values;
}

double *stk_peer_scale(const StkPeer *peer, double *values, double factor)
{
    for (int t = 0; t < peer->n_periods; t++)
        values[t] = values[t] == 0 || factor == 0 ? 0 : values[t] * factor;
    return values;
}

double stk_peer_least(const StkPeer *peer, const double *values)
{
    double least = values[0];
    for (int t = 1; t < peer->n_periods; t++)
        least = fmin(least, values[t]);
    return least;
}

double stk_peer_most(const StkPeer *peer, const double *values)
{
    double most = values[0];
    for (int t = 1; t < peer->n_periods; t++)
        most = fmax(most, values[t]);
    return most;
}

gboolean stk_peer_varies(const StkPeer *peer, const double *values)
{
    return stk_peer_least(peer, values) < stk_peer_most(peer, values);
}

double stk_peer_steady(StkPeer *peer, const double *values, const char *what, const char *name)
{
    if (!stk_peer_varies(peer, values))
        return values[0];

    double sum = 0;
    int count = 0;
    for (int t = 0; t < peer->n_periods; t++) {
        sum += isnan(values[t]) ? 0 : values[t];
        count += !isnan(values[t]);
    }
    g_autofree char *sentence =
        g_strdup_printf(_("“%s” cannot vary by period, so its mean is taken."), what);
    stk_peer_omit(peer, STK_COULD_MATTER, sentence, name);
    return sum / count;
}

double *stk_peer_series(StkPeer *peer, const char *key, const char *name)
{
    g_autofree char *column = stk_named_series_column(key, name);
    StkNamedSeries *series = g_hash_table_lookup(peer->series, column);

    if (!series && (g_hash_table_size(peer->series) + 1.0) * peer->n_periods > STK_MAX_GRID_PERIODS)
        stk_peer_fail(peer, STK_ERROR_LIMIT, NULL,
                      _("The series have more than the limit of %d values."), STK_MAX_GRID_PERIODS);
    if (peer->error)
        return NULL;
    if (!series) {
        series = stk_profile_add_named(peer->input->profile, key, name);
        memset(series->values, 0, sizeof(double) * (gsize)peer->n_periods);
        g_hash_table_insert(peer->series, g_steal_pointer(&column), series);
    }
    return series->values;
}

void stk_peer_add_to_series(StkPeer *peer, const char *key, const char *name, const double *values,
                            double factor)
{
    double *cells = stk_peer_series(peer, key, name);
    for (int t = 0; cells && t < peer->n_periods; t++)
        cells[t] += factor * values[t];
}

void stk_peer_set_varying(StkPeer *peer, gpointer row, const char *key, const double *values)
{
    const StkField *field = stk_record_field(((StkRecord *)row)->type, key);

    stk_field_set_number(field, row, stk_peer_most(peer, values));
    if (!stk_peer_varies(peer, values))
        return;
    double *cells = stk_peer_series(peer, key, stk_record_name(row));
    for (int t = 0; cells && t < peer->n_periods; t++)
        cells[t] = isfinite(values[t]) ? values[t] : NAN;
}

static StkAvailability *add_span(StkPeer *peer, const char *name, int first, int last,
                                 StkAvailabilityStatus status)
{
    GError *error = NULL;

    if (!stk_check_row_count(STK_TABLE_AVAILABILITY, peer->input->profile->availability->len + 1,
                             &error))
        stk_peer_take_error(peer, peer->source, error);
    return stk_profile_add_availability(peer->input->profile, name, first + 1, last + 1, status);
}

void stk_peer_hold(StkPeer *peer, const char *name, int first, int last,
                   StkAvailabilityStatus status)
{
    const GPtrArray *rows = peer->input->profile->availability;
    StkAvailability *before = rows->len > 0 ? rows->pdata[rows->len - 1] : NULL;

    if (before && before->status == status && before->to == first &&
        g_str_equal(before->unit, name))
        before->to = last + 1;
    else
        add_span(peer, name, first, last, status);
}

void stk_peer_set_unit_limits(StkPeer *peer, StkUnit *unit, const double *pmin, const double *pmax)
{
    StkAvailability *row = NULL;

    unit->pmin = stk_peer_least(peer, pmin);
    unit->pmax = stk_peer_most(peer, pmax);
    for (int t = 0; t < peer->n_periods && !peer->error; t++) {
        if (pmin[t] == unit->pmin && pmax[t] == unit->pmax) {
            row = NULL;
        } else if (row && pmin[t] == pmin[t - 1] && pmax[t] == pmax[t - 1]) {
            row->to++;
        } else {
            row = add_span(peer, unit->name, t, t, STK_STATUS_DERATED);
            row->pmin = pmin[t] == unit->pmin ? NAN : pmin[t];
            row->pmax = pmax[t] == unit->pmax ? NAN : pmax[t];
        }
    }
}

StkRenewable *stk_peer_add_profiled(StkPeer *peer, const char *name, const char *bus,
                                    const double *least, const double *most, const double *cost)
{
    StkRenewable *renewable = stk_peer_add_renewable(peer, name, bus);
    gsize size = sizeof(double) * (gsize)peer->n_periods;

    if (peer->error)
        return renewable;
    memcpy(renewable->available, most, size);
    if (least && stk_peer_most(peer, least) > 0)
        memcpy(renewable->must_take, least, size);
    if (cost && (cost[0] != 0 || stk_peer_varies(peer, cost)))
        stk_peer_add_to_series(peer, "renewable_cost", renewable->name, cost, 1);
    return renewable;
}

void stk_add_point(GArray *points, double x, double y)
{
    StkPoint point = {x, y};
    g_array_append_val(points, point);
}

static double on_chord(StkPoint a, StkPoint b, double x)
{
    return a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x);
}

double stk_points_at(const GArray *curve, double x)
{
    const StkPoint *points = (const StkPoint *)curve->data;
    guint i = 1;

    while (i + 1 < curve->len && points[i].x < x)
        i++;
    return curve->len > 1 ? on_chord(points[i - 1], points[i], x) : points[0].y;
}

void stk_peer_mend_curve(StkPeer *peer, const char *name, GArray *curve, double from, double to)
{
    StkPoint *points = (StkPoint *)curve->data;
    guint kept = 0;
    gboolean lowered = FALSE;

    for (guint i = 0; i < curve->len; i++) {
        if (kept > 0 && points[i].x <= points[kept - 1].x)
            continue;
        for (; kept > 1; kept--) {
            StkPoint middle = points[kept - 1];
            double excess = middle.y - on_chord(points[kept - 2], points[i], middle.x);
            if (excess <= 1e-10 * (1 + fabs(middle.y)))
                break;
            lowered |= excess > 1e-5 * fabs(middle.y);
        }
        points[kept++] = points[i];
    }
    g_array_set_size(curve, kept);
    if (lowered)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Curves that are not convex lose the points that bulge upwards."), name);
    if (kept == 0)
        return;

    StkPoint first = {from, stk_points_at(curve, from)}, last = {to, stk_points_at(curve, to)};
    if (to > g_array_index(curve, StkPoint, kept - 1).x + STK_MW_TOLERANCE)
        g_array_append_val(curve, last);
    if (from < g_array_index(curve, StkPoint, 0).x - STK_MW_TOLERANCE)
        g_array_prepend_val(curve, first);
    if (curve->len > STK_MAX_POINTS)
        stk_peer_fail(peer, STK_ERROR_LIMIT, NULL,
                      _("%1$s has a curve of more than the limit of %2$d points."), name,
                      STK_MAX_POINTS);
}
