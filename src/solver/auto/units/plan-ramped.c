/* The exact programme for a unit with ramps (after Frangioni and Gentile 2006, and Wuijts, van den
 * Akker and van den Broek 2021). Each open run carries its least cost so far as a convex function
 * of its present output. Runs that another beats at every output are dropped, which leaves few. */
#include "solver/auto/units/plan-private.h"

/* One period of a run, as it is read backwards. */
typedef struct {
    double best_before; /* the best output in the period before, were there no ramp limit */
    int earlier;        /* that period's place in the trail */
} Footprint;

/* The last period of a run. */
typedef struct {
    double power;
    int footprint;
} LastPeriod;

typedef struct {
    StkFunction value;
    StkMinimum least;
    int start;
    int earliest_last; /* the first period that may be its last */
    int footprint;     /* its latest */
} Run;

/* With h the cost of a reach less its income, and Q* its best reach, a period costs
 * output(P) + shortfall(top): output takes in h(max(P, Q*)), and shortfall is what is lost if the
 * reach cannot get to Q*. */
typedef struct {
    StkFunction output, shortfall;
    double best_reach;
} Stage;

struct StkRampMemory {
    Run *runs; /* oldest first; those past `n_runs` keep their memory for reuse */
    int n_runs, room;
    Stage stage;
    StkFunction scratch[4];
    Footprint *trail; /* of all runs */
    int trail_length, trail_room;
    LastPeriod *ends;   /* by period: of the cheapest run that ends there */
    double *best_reach; /* by period */
};

StkRampMemory *stk_ramp_memory_new(int n_periods)
{
    StkRampMemory *memory = g_new0(StkRampMemory, 1);
    memory->room = n_periods + 1;
    memory->runs = g_new0(Run, memory->room);
    memory->ends = g_new0(LastPeriod, n_periods);
    memory->best_reach = g_new0(double, n_periods);
    return memory;
}

void stk_ramp_memory_free(StkRampMemory *memory)
{
    for (int k = 0; k < memory->room; k++)
        stk_function_clear(&memory->runs[k].value);
    for (gsize k = 0; k < G_N_ELEMENTS(memory->scratch); k++)
        stk_function_clear(&memory->scratch[k]);
    stk_function_clear(&memory->stage.output);
    stk_function_clear(&memory->stage.shortfall);
    g_free(memory->runs);
    g_free(memory->trail);
    g_free(memory->ends);
    g_free(memory->best_reach);
    g_free(memory);
}

static void append(StkFunction *f, StkPiece piece)
{
    f->pieces[f->count++] = piece;
}

void stk_describe_reach_income(StkFunction *f, const StkOffer *offer, double low, double high)
{
    stk_function_begin(f, low, 3);
    gboolean fades = offer->reach_fade * high > offer->reach;
    if (offer->reach > 0 && offer->reach_fade * low < offer->reach)
        append(f, (StkPiece){fades ? offer->reach / offer->reach_fade : high, 0, -offer->reach,
                             offer->reach_fade / 2});
    if (fades || f->count == 0)
        append(f, (StkPiece){high, -stk_reach_income(offer, high), 0, 0});
}

static void add_called_reserve(StkPlanner *planner, int t)
{
    StkRampMemory *memory = planner->ramp;
    Stage *stage = &memory->stage;
    StkFunction *cost = &memory->scratch[0];
    StkFunction *reach = &memory->scratch[1];
    StkFunction *rising = &memory->scratch[2];
    double low = planner->unit->data->pmin[t];
    double high = planner->unit->data->pmax[t];
    stk_function_clip(cost, planner->unit->called_costs[t], low, high, 0);
    stk_function_add(reach, cost, &stage->shortfall);
    StkMinimum best = stk_function_minimum(reach, high);
    stage->best_reach = best.at;

    stk_function_begin(rising, low, reach->count + 1);
    append(rising, (StkPiece){best.at, best.value, 0, 0});
    for (int k = 0; k < reach->count; k++)
        if (reach->pieces[k].end > best.at)
            append(rising, reach->pieces[k]);
    stk_function_clip(cost, &stage->output, low, high, 0);
    stk_function_add(&stage->output, cost, rising);
    stk_function_clip(&stage->shortfall, reach, low, best.at, -best.value);
}

static void describe_whole_range(StkPlanner *planner, int t)
{
    Stage *stage = &planner->ramp->stage;
    const StkOffer *offer = &planner->offers[t];
    double low = planner->unit->data->pmin[t];
    double high = planner->unit->data->pmax[t];
    double call = planner->unit->call;
    double income = call > 0 ? 0 : stk_reach_income(offer, high);
    stk_function_clip(&stage->output, planner->costs[t], low, high, 0);
    stk_function_scale(&stage->output, 1,
                       (StkPiece){0, -income, -offer->power, offer->power_fade / 2});
    stage->best_reach = low;
    if (offer->reach <= 0 && call == 0)
        return;
    stk_describe_reach_income(&stage->shortfall, offer, low, high);
    if (call > 0) {
        add_called_reserve(planner, t);
    } else {
        stk_function_scale(&stage->shortfall, 1, (StkPiece){.constant = income});
        stage->best_reach = high;
    }
}

static void describe_stage(StkPlanner *planner, int t)
{
    describe_whole_range(planner, t);
    planner->ramp->best_reach[t] =
        planner->unit->call > 0 ? planner->ramp->stage.best_reach : planner->unit->data->pmax[t];
    if (!planner->stretches)
        return;
    StkFunction *output = &planner->ramp->stage.output;
    StkFunction *narrowed = &planner->ramp->scratch[0];
    stk_function_clip(narrowed, output, planner->stretches[t].x, planner->stretches[t].y, 0);
    if (narrowed->count > 0)
        stk_function_clip(output, narrowed, -INFINITY, INFINITY, 0);
}

/* How far the reach is worth taking under a start-up or shut-down limit. */
static double useful_reach(const StkPlanner *planner, StkCeiling limit)
{
    double best = planner->ramp->stage.best_reach;
    return planner->problem->ramp_limits_reserve ? MIN(best, limit.reach) : best;
}

static double shortfall_at(const Stage *stage, double reach)
{
    gboolean short_of_best = reach < stage->best_reach && stage->best_reach > stage->output.low;
    return short_of_best ? stk_function_at(&stage->shortfall, reach) : 0;
}

/* The value of a run in its first period, or in period 0 if its output before is unknown. */
static void enter(StkPlanner *planner, StkFunction *value, StkCeiling limit, double so_far)
{
    const Stage *stage = &planner->ramp->stage;
    stk_function_clip(value, &stage->output, -INFINITY, limit.power,
                      so_far + shortfall_at(stage, useful_reach(planner, limit)));
}

static gboolean ramp_costs_reach(const StkPlanner *planner, const StkFunction *before,
                                 StkCeiling limit)
{
    const Stage *stage = &planner->ramp->stage;
    return planner->problem->ramp_limits_reserve && stage->best_reach > stage->output.low &&
           before->low + planner->unit->rise < useful_reach(planner, limit);
}

/* The shortfall as a function of the output before. */
static void describe_lost_reach(const StkPlanner *planner, StkFunction *lost, double reach)
{
    const Stage *stage = &planner->ramp->stage;
    stk_function_begin(lost, 0, stage->shortfall.count + 1);
    for (int k = 0; k < stage->shortfall.count; k++) {
        StkPiece piece = stage->shortfall.pieces[k];
        piece.end = MIN(piece.end, reach);
        append(lost, stk_piece_shifted(piece, -planner->unit->rise));
        if (piece.end == reach)
            break;
    }
    append(lost, (StkPiece){INFINITY, shortfall_at(stage, reach), 0, 0});
}

static int leave_footprint(StkRampMemory *memory, Footprint footprint)
{
    if (memory->trail_length == memory->trail_room) {
        memory->trail_room = 2 * memory->trail_room + memory->room;
        memory->trail = g_renew(Footprint, memory->trail, memory->trail_room);
    }
    memory->trail[memory->trail_length] = footprint;
    return memory->trail_length++;
}

/* Takes a run one period on, into `next`, and returns the footprint of that. */
static int advance(StkPlanner *planner, const Run *run, StkFunction *next, StkCeiling limit,
                   double bonus)
{
    StkRampMemory *memory = planner->ramp;
    const StkFunction *before = &run->value;
    StkMinimum least = run->least;
    double offset = -bonus;
    if (ramp_costs_reach(planner, before, limit)) {
        describe_lost_reach(planner, &memory->scratch[0], useful_reach(planner, limit));
        stk_function_add(&memory->scratch[1], before, &memory->scratch[0]);
        before = &memory->scratch[1];
        least = stk_function_minimum(before, INFINITY);
    } else {
        offset += shortfall_at(&memory->stage, useful_reach(planner, limit));
    }
    stk_function_follow(next, before, (StkRamp){least, planner->unit->rise, planner->unit->fall},
                        &memory->stage.output, limit.power, offset);
    return leave_footprint(memory, (Footprint){least.at, run->footprint});
}

static Run *add_run(StkRampMemory *memory)
{
    if (memory->n_runs == memory->room) {
        memory->runs = g_renew(Run, memory->runs, ++memory->room);
        memory->runs[memory->n_runs] = (Run){0};
    }
    return &memory->runs[memory->n_runs++];
}

/* The runs that may be carried in. They have no value yet if their output is unknown. */
static void carry_in(const StkUnitModel *unit, StkRampMemory *memory)
{
    double power = unit->data->initial_power;
    double least = INFINITY;
    for (int hold = 1; hold <= unit->min_up; hold++) {
        if (!(stk_carry_price(unit, hold) < least))
            continue;
        least = stk_carry_price(unit, hold);
        Run *run = add_run(memory);
        run->start = STK_FROM_BEFORE;
        run->earliest_last = hold - 1;
        run->least = (StkMinimum){power, least};
        stk_function_begin(&run->value, power, 1);
        if (!isnan(power))
            append(&run->value, (StkPiece){.end = power});
    }
}

static void continue_run(StkPlanner *planner, Run *run, double bonus)
{
    StkCeiling none = {INFINITY, INFINITY};
    StkFunction *next = &planner->ramp->scratch[2];
    if (run->value.count > 0)
        run->footprint = advance(planner, run, next, none, bonus);
    else
        enter(planner, next, none, run->least.value - bonus);
    StkFunction spare = run->value;
    run->value = *next;
    *next = spare;
    run->least = stk_function_minimum(&run->value, INFINITY);
}

static void swap_runs(Run *a, Run *b)
{
    Run run = *a;
    *a = *b;
    *b = run;
}

/* Continues the open runs through period `t` and returns the cheapest of them to end there. */
static StkPath continue_runs(StkPlanner *planner, int t)
{
    StkRampMemory *memory = planner->ramp;
    const StkOffer *offer = &planner->offers[t];
    StkCeiling limit = stk_ceiling(planner->unit->data, FALSE, TRUE);
    StkCeiling none = {INFINITY, INFINITY};
    StkPath ending = {INFINITY, 0};
    for (Run *run = memory->runs; run < memory->runs + memory->n_runs; run++) {
        gboolean may_end = t >= run->earliest_last;
        gboolean ends_otherwise = run->value.count > 0 &&
                                  ramp_costs_reach(planner, &run->value, none) &&
                                  useful_reach(planner, limit) < useful_reach(planner, none);
        StkMinimum end = {0, INFINITY};
        int footprint = 0;
        if (may_end && ends_otherwise) {
            footprint = advance(planner, run, &memory->scratch[3], limit, offer->last_bonus);
            end = stk_function_minimum(&memory->scratch[3], INFINITY);
        }
        continue_run(planner, run, offer->bonus);
        if (may_end && !ends_otherwise) {
            footprint = run->footprint;
            end = run->least.at <= limit.power ? run->least
                                               : stk_function_minimum(&run->value, limit.power);
            end.value += shortfall_at(&memory->stage, useful_reach(planner, limit)) + offer->bonus -
                         offer->last_bonus;
        }
        if (end.value < ending.value) {
            ending = (StkPath){end.value, run->start};
            memory->ends[t] = (LastPeriod){end.at, footprint};
        }
    }
    return ending;
}

static void open_run(StkPlanner *planner, int t, double so_far, StkPath *ending)
{
    StkRampMemory *memory = planner->ramp;
    const StkGenerator *data = planner->unit->data;
    Run *run = add_run(memory);
    if (planner->unit->min_up == 1) {
        enter(planner, &run->value, stk_ceiling(data, TRUE, TRUE),
              so_far - stk_single_bonus(&planner->offers[t], data));
        StkMinimum end = stk_function_minimum(&run->value, INFINITY);
        if (end.value < ending->value) {
            *ending = (StkPath){end.value, t};
            memory->ends[t].power = end.at;
        }
    }
    enter(planner, &run->value, stk_ceiling(data, TRUE, FALSE),
          so_far - planner->offers[t].first_bonus);
    run->least = stk_function_minimum(&run->value, INFINITY);
    run->start = t;
    run->earliest_last = t + planner->unit->min_up - 1;
}

/* Each run is held against the cheapest of those that are as free to stop. */
static void drop_beaten_runs(StkRampMemory *memory, int t)
{
    Run *runs = memory->runs;
    int rival = 0;
    for (int k = 1; k < memory->n_runs && runs[k].earliest_last <= t + 1; k++)
        if (runs[k].least.value < runs[rival].least.value)
            rival = k;
    for (int k = 0; k < memory->n_runs; k++) {
        if (runs[k].least.value < runs[rival].least.value)
            rival = k;
        if (k != rival && runs[k].least.value < INFINITY &&
            (stk_function_dominates(&runs[rival].value, &runs[k].value) ||
             (k > 0 && k - 1 != rival && runs[k - 1].least.value <= runs[k].least.value &&
              stk_function_dominates(&runs[k - 1].value, &runs[k].value))))
            runs[k].least.value = INFINITY;
    }
    int kept = 0;
    for (int k = 0; k < memory->n_runs; k++)
        if (runs[k].least.value < INFINITY && kept++ != k)
            swap_runs(&runs[kept - 1], &runs[k]);
    memory->n_runs = kept;
}

static void read_run(const StkPlanner *planner, int first, int end, StkPlan plan)
{
    const StkUnitModel *unit = planner->unit;
    const StkRampMemory *memory = planner->ramp;
    gboolean stops = stk_is_last(planner, plan.on, end - 1);
    gboolean starts = stk_is_first(planner, plan.on, first);
    plan.power[end - 1] = memory->ends[end - 1].power;
    for (int t = end - 1, k = memory->ends[t].footprint; t > first; t--) {
        plan.power[t - 1] = CLAMP(memory->trail[k].best_before, plan.power[t] - unit->rise,
                                  plan.power[t] + unit->fall);
        k = memory->trail[k].earlier;
    }
    double before = starts ? NAN : unit->data->initial_power;
    for (int t = first; t < end; before = plan.power[t++]) {
        double reach = memory->best_reach[t];
        if (planner->problem->ramp_limits_reserve) {
            StkCeiling limit = stk_ceiling(unit->data, starts && t == first, stops && t + 1 == end);
            reach = MIN(reach, limit.reach);
            reach = before + unit->rise < reach ? before + unit->rise : reach;
        }
        plan.reach[t] = MAX(reach, plan.power[t]);
    }
}

static void read_outputs(StkPlanner *planner, StkPlan plan)
{
    int n_periods = planner->problem->n_periods;
    for (int t = 0, first = 0; t < n_periods; t++) {
        if (!plan.on[t]) {
            plan.power[t] = plan.reach[t] = 0;
            first = t + 1;
        } else if (t + 1 == n_periods || !plan.on[t + 1]) {
            read_run(planner, first, t + 1, plan);
        }
    }
}

double stk_plan_with_ramps(StkPlanner *planner, StkPlan plan)
{
    const StkUnitModel *unit = planner->unit;
    StkRampMemory *memory = planner->ramp;
    memory->n_runs = memory->trail_length = 0;
    carry_in(unit, memory);
    stk_off_begin(planner);
    for (int t = 0; t < planner->problem->n_periods; t++) {
        double start = stk_off_start(planner, t);
        gboolean opens = start < INFINITY && planner->may_start[t];
        StkPath ending = {INFINITY, 0};
        if (unit->data->forced[t] == STK_FORCED_OFF) {
            memory->n_runs = 0;
        } else if (opens || memory->n_runs > 0) {
            describe_stage(planner, t);
            ending = continue_runs(planner, t);
            if (opens)
                open_run(planner, t, start, &ending);
            drop_beaten_runs(memory, t);
        }
        stk_off_stop_after(planner, t, ending);
    }

    StkPath best = stk_off_finish(planner);
    gboolean ends_on = FALSE;
    for (const Run *run = memory->runs; run < memory->runs + memory->n_runs; run++) {
        double value = stk_end_running(planner, run->earliest_last, run->least.value);
        if (value < best.value) {
            best = (StkPath){value, run->start};
            memory->ends[planner->problem->n_periods - 1] =
                (LastPeriod){run->least.at, run->footprint};
            ends_on = TRUE;
        }
    }
    if (plan.on && best.value < INFINITY) {
        stk_trace_runs(planner, best.from, ends_on, plan.on);
        read_outputs(planner, plan);
    }
    return best.value - planner->standby_income;
}
