#include "studies/roll/findings.h"

#include "io/results/result-columns.h"
#include "io/results/results.h"
#include "model/shortfalls.h"
#include "model/text.h"
#include "studies/roll/chains.h"

#include <glib/gi18n-lib.h>

#define MOST_WINDOWS_LISTED 14
#define MOST_PROBLEMS_LISTED 10

static const StkProblem *whole_problem(const StkAnswer *answer)
{
    return stk_chains_course(answer->plan->data)->problem;
}

static const StkRolledWindow *window_at(const StkRoll *roll, guint index)
{
    return &g_array_index(roll->windows, StkRolledWindow, index);
}

static gboolean misses_gap(const StkAnswer *answer, const StkRolledWindow *window)
{
    return window->gap > answer->study->options->gap + 1e-8;
}

/* NAN if no window has proved one. */
static double widest_gap(const StkRoll *roll)
{
    double gap = NAN;

    for (guint k = 0; k < roll->windows->len; k++)
        gap = fmax(gap, window_at(roll, k)->gap);
    return gap;
}

static void describe_value(StkAnswer *answer, const StkRoll *roll)
{
    const StkProblem *problem = roll->run->problem;
    g_autofree char *hours = stk_format_hours(roll->n_periods * problem->step);
    g_autofree char *all = stk_format_hours(whole_problem(answer)->n_periods * problem->step);
    g_autofree char *value =
        stk_format_money(roll->run->result->value, 0, problem->input->settings->currency);

    if (answer->has_result) {
        g_ptr_array_add(answer->sentences,
                        g_strdup_printf(problem->for_profit
                                            ? _("The checked schedule for all %1$s earns %2$s.")
                                            : _("The checked schedule for all %1$s costs %2$s."),
                                        hours, value));
        return;
    }
    g_ptr_array_add(
        answer->sentences,
        g_strdup_printf(
            problem->for_profit
                ? _("There is a checked schedule for the first %1$s of %2$s, which earns %3$s.")
                : _("There is a checked schedule for the first %1$s of %2$s, which costs %3$s."),
            hours, all, value));

    g_autofree char *name = g_strdup_printf(_("First %s"), hours);
    stk_answer_add_run(answer, roll->run, name);
}

static void warn_of_shortfalls(StkAnswer *answer, const StkRun *run)
{
    g_autoptr(GPtrArray) missed =
        stk_list_shortfalls(run->problem, run->result->schedule, run->verdict);

    for (guint i = 0; i < missed->len; i++)
        g_ptr_array_add(answer->warnings,
                        g_strdup(((const StkShortfall *)missed->pdata[i])->message));
}

static void describe_gaps(StkAnswer *answer, const StkRoll *roll)
{
    const StkRollParameters *parameters = answer->plan->parameters;
    guint count = roll->windows->len;
    g_autofree char *gap = stk_format_percent(widest_gap(roll));
    g_autofree char *window = stk_format_hours(parameters->window);
    g_autofree char *look_ahead = stk_format_hours(parameters->look_ahead);

    if (answer->has_result && count == 1) {
        g_ptr_array_add(answer->sentences,
                        isnan(widest_gap(roll))
                            ? g_strdup(_("The whole horizon was solved at once."))
                            : g_strdup_printf(_("The whole horizon was solved at once, and is "
                                                "proved to be within %s of the best possible."),
                                              gap));
        return;
    }
    g_ptr_array_add(
        answer->sentences,
        g_strdup_printf(g_dngettext(GETTEXT_PACKAGE,
                                    "It is %1$u window of %2$s, which looked %3$s further.",
                                    "It joins %1$u windows of %2$s, each of which looked %3$s "
                                    "further.",
                                    count),
                        count, window, look_ahead));
    if (!isnan(widest_gap(roll)))
        g_ptr_array_add(
            answer->sentences,
            g_strdup_printf(_("Each window is proved to be within %s of its best, given "
                              "the windows before it."),
                            gap));
    g_ptr_array_add(
        answer->notes,
        g_strdup(_("No bound is proved for the whole horizon, since no window sees all "
                   "of it. Reservoirs and long limits follow a simpler plan of the whole "
                   "horizon, and each price is that of its window.")));
}

static const char *remark_on(const StkAnswer *answer, const StkRolledWindow *window)
{
    return window->stepped_back         ? _("Stepped back")
           : window->is_eased           ? _("Left less for later")
           : misses_gap(answer, window) ? _("Gap not reached")
                                        : "";
}

/* Of a long roll, only the windows that call for a remark. */
static void list_windows(StkAnswer *answer, const StkRoll *roll)
{
    const StkProblem *problem = whole_problem(answer);
    gboolean all = roll->windows->len <= MOST_WINDOWS_LISTED;
    g_autoptr(StkTable) table = stk_table_new(all ? _("Windows") : _("Windows to note"), "");
    const char *const headings[] = {_("From"), _("Length"),
                                    problem->for_profit ? _("Profit") : _("Cost"), _("Gap"),
                                    _("Remark")};

    stk_table_add_row(table, 0);
    for (gsize i = 0; i < G_N_ELEMENTS(headings); i++)
        stk_table_add_text(table, headings[i]);
    for (guint k = 0; k < roll->windows->len; k++) {
        const StkRolledWindow *window = window_at(roll, k);
        if (!all && !*remark_on(answer, window))
            continue;
        char *cells[] = {
            stk_profile_period_label(problem->input->profile, window->first),
            stk_format_hours((window->keep - window->first) * problem->step),
            stk_format_money(window->value, 0, problem->input->settings->currency),
            stk_format_percent(window->gap),
            g_strdup(remark_on(answer, window)),
        };
        stk_table_add_row(table, 0);
        for (gsize i = 0; i < G_N_ELEMENTS(cells); i++) {
            stk_table_add_text(table, cells[i]);
            g_free(cells[i]);
        }
    }
    if (roll->windows->len > 1 && stk_table_n_rows(table) > 1)
        g_ptr_array_add(answer->tables, g_steal_pointer(&table));
}

static void explain_remarks(StkAnswer *answer, const StkRoll *roll)
{
    gboolean stepped_back = FALSE, is_eased = FALSE;

    for (guint k = 0; k < roll->windows->len; k++) {
        stepped_back |= window_at(roll, k)->stepped_back;
        is_eased |= window_at(roll, k)->is_eased;
    }
    if (stepped_back)
        g_ptr_array_add(answer->notes,
                        g_strdup(_("A window that had no schedule after the earlier ones stepped "
                                   "back: it was solved again together with them.")));
    if (is_eased)
        g_ptr_array_add(answer->notes,
                        g_strdup(_("A window that left less for later needed more of a store or a "
                                   "limit than was set aside for it.")));
}

static void describe_failure(StkAnswer *answer, const StkResult *failure)
{
    if (failure->outcome == STK_OUTCOME_INFEASIBLE)
        g_ptr_array_add(answer->warnings,
                        g_strdup(_("No schedule keeps every rule, whatever the windows are.")));
    for (guint i = 0; i < MIN(failure->problems->len, MOST_PROBLEMS_LISTED); i++)
        g_ptr_array_add(answer->warnings,
                        g_strdup(((const StkFault *)failure->problems->pdata[i])->message));
}

void stk_roll_describe(StkAnswer *answer)
{
    const StkRoll *roll = answer->figures;

    if (roll->failure)
        describe_failure(answer, roll->failure->result);
    if (!roll->run)
        return;
    describe_value(answer, roll);
    warn_of_shortfalls(answer, roll->run);
    describe_gaps(answer, roll);
    list_windows(answer, roll);
    explain_remarks(answer, roll);
    if (answer->has_result)
        stk_answer_note_look_ahead(answer);
}

static void add_windows(StkJsonWriter *writer, const StkAnswer *answer)
{
    const StkRollParameters *parameters = answer->plan->parameters;
    const StkRoll *roll = answer->figures;

    stk_json_begin(writer, "roll", '{');
    stk_json_add_number(writer, "window_hours", parameters->window);
    stk_json_add_number(writer, "look_ahead_hours", parameters->look_ahead);
    stk_json_add_number(writer, "periods_done", roll->n_periods);
    stk_json_add_number(writer, "widest_gap", widest_gap(roll));
    stk_json_begin(writer, "windows", '[');
    for (guint k = 0; k < roll->windows->len; k++) {
        const StkRolledWindow *window = window_at(roll, k);
        stk_json_begin(writer, NULL, '{');
        stk_json_add_number(writer, "from", window->first + 1);
        stk_json_add_number(writer, "to", window->keep);
        stk_json_add_number(writer, "looked_to", window->end);
        stk_json_add_number(writer, "value", window->value);
        stk_json_add_number(writer, "gap", window->gap);
        stk_json_add_number(writer, "seconds", window->seconds);
        stk_json_add_number(writer, "stepped_back", window->stepped_back);
        stk_json_add_number(writer, "eased", window->is_eased);
        stk_json_end(writer, '}');
    }
    stk_json_end(writer, ']');
    stk_json_end(writer, '}');
}

static StkRun *stopped_run(const StkAnswer *answer)
{
    StkResult *result = stk_result_new();

    result->stop_reason = STK_STOP_CANCELLED;
    result->seconds = answer->study->seconds;
    return stk_run_new(whole_problem(answer), answer->study->options, result,
                       answer->study->created, answer->study->version, NULL);
}

char *stk_roll_to_json(const StkAnswer *answer)
{
    const StkRoll *roll = answer->figures;
    g_autoptr(StkRun) whole =
        answer->has_result || roll->failure ? stk_run_ref(answer->schedule) : stopped_run(answer);
    StkJsonWriter writer = stk_json_writer();

    stk_json_add_run(&writer, whole);
    add_windows(&writer, answer);
    if (roll->run && !answer->has_result) {
        /* Under a key of its own, so that no program takes it for the whole. */
        stk_json_begin(&writer, "first_periods", '{');
        stk_json_add_run(&writer, roll->run);
        stk_json_end(&writer, '}');
    }
    return stk_json_finish(&writer);
}

void stk_roll_add_sheets(const StkAnswer *answer, GPtrArray *sheets)
{
    const StkRoll *roll = answer->figures;
    StkTable *table = stk_table_with_headings(
        "windows", "from to looked_to value gap seconds stepped_back eased");

    for (guint k = 0; k < roll->windows->len; k++) {
        const StkRolledWindow *window = window_at(roll, k);
        const double cells[] = {window->first + 1,    window->keep,    window->end,
                                window->value,        window->gap,     window->seconds,
                                window->stepped_back, window->is_eased};
        stk_table_add_row(table, 0);
        for (gsize i = 0; i < G_N_ELEMENTS(cells); i++)
            stk_table_add_number(table, cells[i]);
    }
    g_ptr_array_add(sheets, table);
}
