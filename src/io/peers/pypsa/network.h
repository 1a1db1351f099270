/* The parts of the reader of PyPSA's folders. */
#pragma once

#include "io/peers/common/by-period.h"
#include "io/peers/common/csv.h"

typedef enum {
    STK_PYPSA_BUSES,
    STK_PYPSA_CARRIERS,
    STK_PYPSA_LOADS,
    STK_PYPSA_GENERATORS,
    STK_PYPSA_STORAGE_UNITS,
    STK_PYPSA_STORES,
    STK_PYPSA_LINES,
    STK_PYPSA_TRANSFORMERS,
    STK_PYPSA_LINKS,
    STK_PYPSA_CONSTRAINTS,
    STK_PYPSA_N_LISTS,
} StkPypsaList;

typedef struct {
    StkPeer *peer;
    double version; /* 0.35 for 0.35.2, and 0.09 for 0.9 */
    StkCsv *lists[STK_PYPSA_N_LISTS];
    GHashTable *rows[STK_PYPSA_N_LISTS]; /* name to row + 1 */
    GHashTable *series;                  /* the files LIST-ATTRIBUTE.csv that have been asked for */

    StkCsv *snapshots;    /* NULL if there is just one */
    gboolean has_weights; /* FALSE if a series stands in for snapshots.csv */
    int n_listed;
    int first, n_snapshots; /* those that are taken */
    double share;           /* of all the listed hours that these have */
    int *snapshot;          /* its row for each period: a long snapshot takes several */
    double hours;           /* of a snapshot, on average */
    double cost_weight;     /* by which an hour's running cost is multiplied */
    double energy_weight;   /* likewise for an hour's energy in a constraint */

    double ample;        /* MW that stand for no limit */
    gboolean counts_co2; /* there is a limit on it */
    GHashTable *folded;  /* the buses that are part of a store, to a StkPypsaFold */
    GHashTable *members; /* a carrier to a GString of the resources that have it */
} StkPypsa;

/* A store on a bus of its own, with the links that charge and discharge it. Rows may be -1. */
typedef struct {
    int store, charger, discharger;
    gboolean is_shared; /* something else is at that bus too */
} StkPypsaFold;

/* One row of a list. */
typedef struct {
    StkPypsa *network;
    StkPeer *peer;
    StkPypsaList list;
    StkCsv *csv;
    int row;
    const char *name;
} StkComponent;

void stk_pypsa_open_lists(StkPypsa *network);
void stk_pypsa_read_snapshots(StkPypsa *network);
/* Lists the tables in the folder that are no part of a network. */
void stk_pypsa_omit_strange_files(StkPeer *peer);
void stk_pypsa_clear(StkPypsa *network);

/* A `row` of -1 is before the first. */
StkComponent stk_component_at(StkPypsa *network, StkPypsaList list, int row);
/* Its row is -1 if there is none of that name; its attributes then have their defaults. */
StkComponent stk_component_named(StkPypsa *network, StkPypsaList list, const char *name);
/* Moves to the next that is active. FALSE at the end, or after an error. */
gboolean stk_component_next(StkComponent *component);
const char *stk_component_text(const StkComponent *component, const char *attribute);
double stk_component_number(const StkComponent *component, const char *attribute, double fallback);
/* By period, from its series or else its static value. To be freed with g_free(). */
double *stk_component_values(const StkComponent *component, const char *attribute, double fallback);
double stk_component_steady(const StkComponent *component, const char *attribute, double fallback);
/* Narrows a range to the values that `attribute`, such as p_set, fixes. */
void stk_component_fix(const StkComponent *component, const char *attribute, double *least,
                       double *most);
/* Lists the attribute as left out, unless it has its default throughout. */
void stk_component_omit(const StkComponent *component, const char *attribute, double fallback);
/* Notes that the resource `name` has this component's carrier. */
void stk_component_enrol(const StkComponent *component, const char *name);
/* A number of its carrier's, such as co2_emissions. */
double stk_component_carrier_number(const StkComponent *component, const char *attribute);

void stk_pypsa_read_generators(StkPypsa *network);
/* Before the buses are read: finds those that only hold a store. */
void stk_pypsa_fold_stores(StkPypsa *network);
void stk_pypsa_read_storage(StkPypsa *network);
void stk_pypsa_read_branches(StkPypsa *network);
/* Lists the commitment, ramps and delay of a link as left out. */
void stk_pypsa_omit_link_rules(const StkComponent *link);
/* Adds a limit on the energy of those members; `least` and `most` may be infinite. */
void stk_pypsa_add_limit(StkPypsa *network, const char *name, StkLimitQuantity quantity,
                         const char *members, double least, double most);

/* PyPSA's standard types, which its folders do not include. */
typedef struct {
    const char *name;
    double r, x; /* ohm per km */
} StkLineType;

typedef struct {
    const char *name;
    double s_nom;     /* MVA */
    double vsc, vscr; /* short-circuit voltage and its real part, in percent */
    double phase_shift, tap_neutral, tap_step;
} StkTransformerType;

/* NULL if there is none of that name. */
const StkLineType *stk_standard_line_type(const char *name);
const StkTransformerType *stk_standard_transformer_type(const char *name);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkPypsa, stk_pypsa_clear)
