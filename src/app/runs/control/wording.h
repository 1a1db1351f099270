/* What the window says about a run. Texts that are not const are the caller's to free. */
#pragma once

#include "app/runs/control/pins.h"
#include "model/timeline.h"

const char *stk_run_currency(const StkRun *run);
const char *stk_run_profile_name(const StkRun *run);
const char *stk_run_method_name(const StkRun *run);

typedef struct {
    const char *text;
    const char *help;
    const char *style; /* the style class: "success", "accent", "warning" or "error" */
} StkBadge;

StkBadge stk_run_badge(const StkRun *run);
StkBadge stk_freshness_badge(StkFreshness freshness); /* no text if the run is current */

char *stk_run_describe_making(const StkRun *run); /* method and date */
char *stk_run_describe_origin(const StkRun *run); /* profile, method and date */
char *stk_run_describe_result(const StkRun *run); /* value and gap, or why there is none */
/* What has changed in the project since the run was solved, in a sentence or two. */
char *stk_run_describe_changes(const StkProject *project, const StkRun *run);
char *stk_run_describe_pin_cost(const StkProject *project, const StkRun *run);

typedef enum {
    STK_FIGURE_COST,
    STK_FIGURE_INCOME,
    STK_FIGURE_PROFIT,
    STK_FIGURE_ENERGY,
    STK_FIGURE_GAP,
    STK_FIGURE_STARTS,
    STK_FIGURE_MARGIN,
    STK_FIGURE_CO2,
    STK_N_FIGURES,
} StkHeadline;

const char *stk_figure_title(StkHeadline figure);
double stk_figure_value(StkHeadline figure, const StkRun *run); /* NAN if the run has none */
char *stk_figure_format(StkHeadline figure, double value, const char *currency);
char *stk_figure_format_change(StkHeadline figure, double change,
                               const char *currency);           /* signed */
char *stk_figure_detail(StkHeadline figure, const StkRun *run); /* a few words to go under it */

typedef enum {
    STK_OPTION_METHOD,
    STK_OPTION_PARAMETERS,
    STK_OPTION_GAP,
    STK_OPTION_TIME_LIMIT,
    STK_OPTION_SEED,
    STK_OPTION_VERSION,
    STK_N_RUN_OPTIONS,
} StkRunOption;

const char *stk_option_title(StkRunOption option);
char *stk_option_format(StkRunOption option, const StkRun *run);
