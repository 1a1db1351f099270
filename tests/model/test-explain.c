#include "support/builder.h"

/* A peaker at 30 per MWh, beside a base unit of 100 MW. */
typedef struct {
    const char *name, *peaker, *settings, *availability;
    const char *demand, *outputs, *prices;
    int period;
    const char *reason;
} Question;

static const Question questions[] = {
    {"demand", "", "", NULL, "120 120", "20 | 100", "30", 0,
     "Needed for the demand: the other running units would be 20 MW short. At 20 MW, where"},
    {"reserve", "", "reserve_mw=25", NULL, "90 90", "10 | 80", "12", 1,
     "Needed for reserve: the other running units would be 15 MW short. At its minimum of 10 MW: "
     "more would be dearer than the marginal price by 18.00"},
    {"min-up", "min_up=2", "", NULL, "120 90 90", "20 10 - | 100 80 90", "30 12 12", 1,
     "Held on by its minimum up time of 2 h until period 3."},
    {"min-down", "min_down=5 initial_hours=-1", "", NULL, "90 90", "- | 90", "50", 1,
     "Held off by its minimum down time of 5 h."},
    {"ramp", "ramp_up=5", "", NULL, "110 115", "10 15 | 100", "30", 1,
     "At 15 MW, rising at its ramp limit."},
    {"kilowatts", "pmin=0.001 pmax=0.008", "", NULL, "100.004", "0.004 | 100", "30", 0,
     "would be 0.004 MW short. At 0.004 MW, where"},
    {"dearer", "no_load_cost=100", "", NULL, "90", "- | 90", "12", 0,
     "costs 32.00 per MWh, dearer than the marginal price of 12.00 by 20.00."},
    {"no-price", "", "", NULL, "90", "- | 90", NULL, 0, "no marginal price"},
    {"worth-running", "", "", NULL, "90", "50 | 40", "40", 0,
     "worth 500.00 an hour more than it costs. At its maximum of 50 MW."},
    {"bridging", "", "", NULL, "120 90 120", "20 10 20 | 100 80 100", "30 12 30", 1,
     "Kept on for period 3, which saves a stop and a start."},
    {"no-reason", "", "", NULL, "90", "10 | 80", "12", 0,
     "On, although at 12.00 per MWh its output is worth 180.00 an hour less"},
    {"outage", "", "", "from=1 to=1 status=outage", "90", "- | 90", "12", 0, "Off for an outage."},
    {"pin", "", "", "from=1 to=1 status=must_run pinned=yes", "90", "10 | 80", "12", 0,
     "Pinned on."},
    {"switches", "max_switches=0", "", NULL, "90", "- | 90", "50", 0, "no starts or stops left"},
    {"energy", "max_energy=20", "", NULL, "120 90", "20 - | 100 90", "50", 1,
     "energy limit is used up"},
};

static void test_question(gconstpointer data)
{
    const Question *question = data;
    g_autoptr(StkCase) input = stk_test_case_new(question->demand);
    g_autofree char *fields =
        g_strconcat("pmin=10 pmax=50 linear_cost=30 ", question->peaker, NULL);

    stk_test_add_unit(input, "Peaker", fields);
    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=12");
    stk_test_set(input, question->settings);
    if (question->availability)
        stk_test_add_availability(input, "Peaker", question->availability);

    g_autoptr(StkRun) run = stk_test_run(input, question->outputs, question->prices);
    g_autofree char *answer = stk_run_explain(run, 0, question->period);
    stk_assert_contains(answer, question->reason);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(questions); i++) {
        g_autofree char *path = g_strconcat("/explain/", questions[i].name, NULL);
        g_test_add_data_func(path, &questions[i], test_question);
    }
    return g_test_run();
}
