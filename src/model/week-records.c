#include "model/week-records.h"

#include "model/sizes.h"

#include <glib/gi18n-lib.h>

#define RECORD_TYPE(key, Struct, fields)                                                           \
    {                                                                                              \
        key, sizeof(Struct), fields, G_N_ELEMENTS(fields)                                          \
    }
#define PERIOD .fallback = NAN, .low = 1, .high = STK_MAX_PERIODS, .required = TRUE

static const StkField copied_fields[] = {
    {STK_FIELD(StkCopiedSpan, series, TEXT), .required = TRUE},
    {STK_FIELD(StkCopiedSpan, from, WHOLE), PERIOD},
    {STK_FIELD(StkCopiedSpan, to, WHOLE), PERIOD},
};

static const StkField replan_fields[] = {
    {STK_FIELD(StkReplan, run, TEXT)},
    {STK_FIELD(StkReplan, elapsed_hours, NUMBER), .label = N_("Hours before the re-plan"),
     .high = STK_MAX_PERIODS},
    {STK_FIELD(StkReplan, limits_reduced, FLAG)},
};

static const StkChoice usage_choices[] = {
    {"energy", N_("Energy (MWh)")},
    {"switches", N_("Starts and stops")},
    {"limit", N_("Limit")},
    {NULL},
};

static const StkField usage_fields[] = {
    {STK_FIELD(StkUsage, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("The unit or the limit.")},
    {STK_FIELD(StkUsage, kind, CHOICE), .label = N_("Of"), .choices = usage_choices,
     .required = TRUE, .help = N_("What is limited.")},
    {STK_FIELD(StkUsage, amount, NUMBER), .label = N_("Used"), .low = -STK_MAX_AMOUNT,
     .high = STK_MAX_AMOUNT, .help = N_("What the hours before the re-plan have used up.")},
};

static const StkField left_off_fields[] = {
    {STK_FIELD(StkLeftOff, profile, TEXT)},
    {STK_FIELD(StkLeftOff, run, TEXT)},
    {STK_FIELD(StkLeftOff, page, TEXT)},
};

const StkRecordType stk_copied_span_type = RECORD_TYPE("copied", StkCopiedSpan, copied_fields);
const StkRecordType stk_replan_type = RECORD_TYPE("replan", StkReplan, replan_fields);
const StkRecordType stk_usage_type = RECORD_TYPE("used", StkUsage, usage_fields);
const StkRecordType stk_left_off_type = RECORD_TYPE("left_off", StkLeftOff, left_off_fields);
