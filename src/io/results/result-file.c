#include "io/results/results.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/project/pieces.h"
#include "io/text/json.h"
#include "io/text/words.h"
#include "model/check/offer.h"

#include <math.h>

/* As a share: the file has its numbers rounded. */
#define SAME_TOTAL 1e-7

struct StkResultFile {
    StkJson *json;
    int objective; /* -1 if it names none */
};

static gboolean read_objective(StkResultFile *file, GError **error)
{
    const char *value = stk_json_member(file->json->root, "objective");
    g_autofree char *key = stk_json_string(value);
    file->objective = -1;
    for (int i = 0; key && stk_objective_choices[i].key; i++)
        if (g_ascii_strcasecmp(key, stk_objective_choices[i].key) == 0)
            file->objective = i;
    if (!key || file->objective >= 0)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("The objective must be “cost” or “profit”."));
    return stk_json_blame(file->json, value, "objective", error);
}

StkResultFile *stk_result_file_read(const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = stk_read_file(path, error);
    return bytes ? stk_result_file_from_bytes(bytes, path, error) : NULL;
}

StkResultFile *stk_result_file_from_bytes(GBytes *bytes, const char *path, GError **error)
{
    g_autoptr(StkResultFile) file = g_new0(StkResultFile, 1);
    file->json = stk_json_new(bytes, path, NULL, NULL, error);
    return file->json && read_objective(file, error) ? g_steal_pointer(&file) : NULL;
}

void stk_result_file_free(StkResultFile *file)
{
    if (file)
        stk_json_free(file->json);
    g_free(file);
}

gboolean stk_result_file_get_objective(const StkResultFile *file, StkObjective *objective)
{
    if (file->objective >= 0)
        *objective = file->objective;
    return file->objective >= 0;
}

double stk_result_file_get_number(const StkResultFile *file, const char *key)
{
    double number = NAN;
    return stk_json_number(stk_json_member(file->json->root, key), &number) ? number : NAN;
}

/* Where the items of an object in the file come from, and the names that it may have. */
typedef struct {
    const StkJson *json;
    const char *section; /* for messages */
    GPtrArray *names;
} Listing;

static Listing listing_of(const StkJson *json, const StkProblem *problem, StkRowKind rows,
                          const char *section)
{
    Listing listing = {json, section, g_ptr_array_new()};
    for (int row = 0; row < stk_problem_n_rows(problem, rows); row++)
        g_ptr_array_add(listing.names, (gpointer)stk_problem_row_name(problem, rows, row));
    return listing;
}

static void listing_clear(Listing *listing)
{
    g_ptr_array_unref(listing->names);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Listing, listing_clear)

static gboolean is_absent(const char *value)
{
    return !value || g_str_has_prefix(value, "null") || (*value == '[' && !stk_json_first(value));
}

/* The value, or NULL, of each of the names in the object, which may have no other members. */
static const char **match_members(const Listing *listing, const char *object, GError **error)
{
    g_autoptr(GHashTable) slots = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree const char **values = g_new0(const char *, listing->names->len + 1);
    if (is_absent(object))
        return g_steal_pointer(&values);
    if (!stk_json_need(listing->json, object, object, listing->section, '{', error))
        return NULL;
    for (guint i = listing->names->len; i-- > 0;)
        g_hash_table_insert(slots, listing->names->pdata[i], &values[i]);

    for (const char *key = stk_json_first(object); key; key = stk_json_next(key)) {
        g_autofree char *name = stk_json_string(key);
        const char **slot = g_hash_table_lookup(slots, name);
        if (!slot || *slot) {
            g_autofree char *excerpt = stk_excerpt(name);
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        slot ? _("“%s” appears twice.") : _("“%s” is not in the case."), excerpt);
            stk_json_blame(listing->json, key, listing->section, error);
            return NULL;
        }
        *slot = stk_json_value_of(key);
    }
    return g_steal_pointer(&values);
}

static gboolean read_array(const StkJson *json, const char *unit, const char *name, const char *key,
                           double *values, int count, GError **error)
{
    g_autofree char *path = g_strconcat(name, ".", key, NULL);
    return stk_json_need_numbers(json, unit, stk_json_member(unit, key), path, values, count,
                                 error);
}

static gboolean read_unit(const StkJson *json, const char *unit, const char *name, gsize row,
                          StkSchedule *schedule, GError **error)
{
    int n = schedule->n_periods;
    g_autofree double *on = g_new(double, n);
    const char *reserve = stk_json_member(unit, "reserve");
    if (!read_array(json, unit, name, "on", on, n, error) ||
        !read_array(json, unit, name, "power", schedule->power + row, n, error) ||
        (reserve && !g_str_has_prefix(reserve, "null") &&
         !read_array(json, unit, name, "reserve", schedule->reserve + row, n, error)))
        return FALSE;
    for (int t = 0; t < n; t++) {
        /* A general solver's binaries are whole only to its tolerance. */
        if (fabs(on[t]) > 1e-5 && fabs(on[t] - 1) > 1e-5) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“on” must be 0 or 1 in period %d."),
                        t + 1);
            return stk_json_blame(json, unit, name, error);
        }
        schedule->on[row + t] = on[t] > 0.5;
    }
    return TRUE;
}

static gboolean read_units(const StkJson *json, const char *plan, const StkProblem *problem,
                           StkSchedule *schedule, GError **error)
{
    const char *object = stk_json_member(plan, "units");
    if (!object)
        return STK_BAD_INPUT(error, _("%s: The file holds no schedule: “units” is missing."),
                             json->source);
    if (!stk_json_need(json, plan, object, "units", '{', error))
        return FALSE;
    g_auto(Listing) listing = listing_of(json, problem, STK_ROWS_UNITS, "units");
    g_autofree const char **values = match_members(&listing, object, error);
    for (int u = 0; values && u < problem->n_units; u++) {
        const char *name = problem->units[u].name;
        if (!values[u]) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is missing."), name);
            return stk_json_blame(json, object, "units", error);
        }
        if (!read_unit(json, values[u], name, (gsize)u * problem->n_periods, schedule, error))
            return FALSE;
    }
    return values != NULL;
}

/* Reads the object's members into the rows of a decision from `first`. What is left out is zero. */
static gboolean read_rows(const Listing *listing, const char *object, StkOutput decision, int first,
                          StkSchedule *schedule, GError **error)
{
    const char *part = stk_outputs[decision].part;
    g_autofree const char **values = match_members(listing, object, error);
    for (int i = 0; values && i < (int)listing->names->len; i++) {
        g_autofree char *path =
            g_strconcat(listing->names->pdata[i], part ? "." : NULL, part, NULL);
        if (is_absent(values[i]))
            continue;
        if (part &&
            !stk_json_need(listing->json, object, values[i], listing->names->pdata[i], '{', error))
            return FALSE;
        const char *array = part ? stk_json_member(values[i], part) : values[i];
        if (!is_absent(array) &&
            !stk_json_need_numbers(listing->json, object, array, path,
                                   stk_schedule_row(schedule, decision, first + i),
                                   schedule->n_periods, error))
            return FALSE;
    }
    return values != NULL;
}

static gboolean read_awards(const StkJson *json, const char *object, const StkProblem *problem,
                            StkSchedule *schedule, GError **error)
{
    g_auto(Listing) products = listing_of(json, problem, STK_ROWS_PRODUCTS, "reserves");
    g_auto(Listing) holders = {json, "reserves", g_ptr_array_new()};
    g_autofree const char **values = match_members(&products, object, error);
    for (int i = 0; i < problem->n_assets; i++)
        g_ptr_array_add(holders.names, (gpointer)problem->assets[i].name);
    for (int p = 0; values && p < problem->n_products; p++)
        if (!read_rows(&holders, values[p], STK_OUTPUT_AWARD, p * problem->n_assets, schedule,
                       error))
            return FALSE;
    return values != NULL;
}

static gboolean read_decision(const StkJson *json, const char *plan, const StkProblem *problem,
                              StkOutput decision, StkSchedule *schedule, GError **error)
{
    const StkOutputType *type = &stk_outputs[decision];
    const char *object = stk_json_member(plan, type->member);
    if (decision == STK_OUTPUT_AWARD)
        return read_awards(json, object, problem, schedule, error);
    /* Demand that may not go unserved is then short, which the checker reports as a broken rule. */
    if (decision == STK_OUTPUT_UNSERVED && schedule->n_rows[decision] == 0)
        return TRUE;
    g_auto(Listing) listing = listing_of(json, problem, type->rows, type->member);
    return read_rows(&listing, object, decision, 0, schedule, error);
}

StkSchedule *stk_result_file_get_schedule(const StkResultFile *file, const StkProblem *problem,
                                          GError **error)
{
    const StkJson *json = file->json;
    const char *closest = stk_json_member(json->root, "closest_plan");
    const char *plan = closest && !stk_json_member(json->root, "units") ? closest : json->root;
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    if (!read_units(json, plan, problem, schedule, error))
        return NULL;
    for (int decision = STK_OUTPUT_RENEWABLE; decision < STK_N_DECISIONS; decision++)
        if (!read_decision(json, plan, problem, decision, schedule, error))
            return NULL;
    return g_steal_pointer(&schedule);
}

static gboolean claims_total(const StkResultFile *file, const char *key, double total)
{
    double claimed = 0;
    stk_json_number(stk_json_member(stk_json_member(file->json->root, "totals"), key), &claimed);
    return fabs(claimed - total) <= SAME_TOTAL * fabs(total);
}

GArray *stk_result_file_get_restart(const StkResultFile *file, const StkProblem *problem,
                                    const StkSchedule *schedule)
{
    g_autofree char *text = stk_json_string(stk_json_member(file->json->root, "restart"));
    if (!text)
        return NULL;
    g_autoptr(StkVerdict) verdict = stk_check_offer(problem, schedule);
    const StkTotals *now = &verdict->total;
    return claims_total(file, "running_cost", now->running_cost) &&
                   claims_total(file, "start_cost", now->start_cost) &&
                   claims_total(file, "co2_cost", now->co2_cost) &&
                   (!problem->for_profit || claims_total(file, "income", now->income))
               ? stk_piece_read_numbers(text)
               : NULL;
}
