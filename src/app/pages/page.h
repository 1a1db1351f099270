/* What the editing pages have in common: each follows the document, and catches up with it
 * only while it is on show. */
#pragma once

#include "app/state/shell.h"
#include "app/widgets/record-form.h"
#include "app/widgets/sheet.h"
#include "model/tables.h"

#define STK_TYPE_EDIT_PAGE (stk_edit_page_get_type())
G_DECLARE_DERIVABLE_TYPE(StkEditPage, stk_edit_page, STK, EDIT_PAGE, AdwBin)

struct _StkEditPageClass {
    AdwBinClass parent_class;

    /* Each may be NULL. */
    void (*attach)(StkEditPage *self); /* once, when the shell and the document are known */
    void (*refresh)(StkEditPage *self);
    void (*reset)(StkEditPage *self); /* forget the view: another project is coming */
    void (*go_to)(StkEditPage *self, const char *table, int row, const char *column);
    StkSheet *(*main_sheet)(StkEditPage *self); /* where a paste goes if no sheet has the focus */
};

GtkWidget *stk_edit_page_new(GType type, StkShell *shell);
StkShell *stk_edit_page_get_shell(gpointer page);
StkDocument *stk_edit_page_get_document(gpointer page);

/* Puts the cursor on a place, given as in a StkFinding. */
void stk_edit_page_go_to(StkEditPage *self, const char *table, int row, const char *column);
/* Both go to the page's main sheet, if it has one. */
void stk_edit_page_paste(StkEditPage *self);
void stk_edit_page_focus(StkEditPage *self);

/* Makes a form that edits the project's settings, or the profile's, and keeps it up to date. */
GtkWidget *stk_edit_page_add_settings_form(StkEditPage *self, const StkRecordType *type,
                                           const char *const *keys);
/* Tells the user of pastes that the sheet refuses. */
void stk_edit_page_adopt_sheet(StkEditPage *self, StkSheet *sheet);

#define STK_TYPE_UNITS_PAGE (stk_units_page_get_type())
G_DECLARE_FINAL_TYPE(StkUnitsPage, stk_units_page, STK, UNITS_PAGE, StkEditPage)
#define STK_TYPE_PROFILES_PAGE (stk_profiles_page_get_type())
G_DECLARE_FINAL_TYPE(StkProfilesPage, stk_profiles_page, STK, PROFILES_PAGE, StkEditPage)
#define STK_TYPE_RESERVE_PAGE (stk_reserve_page_get_type())
G_DECLARE_FINAL_TYPE(StkReservePage, stk_reserve_page, STK, RESERVE_PAGE, StkEditPage)
#define STK_TYPE_AVAILABILITY_PAGE (stk_availability_page_get_type())
G_DECLARE_FINAL_TYPE(StkAvailabilityPage, stk_availability_page, STK, AVAILABILITY_PAGE,
                     StkEditPage)
#define STK_TYPE_NETWORK_PAGE (stk_network_page_get_type())
G_DECLARE_FINAL_TYPE(StkNetworkPage, stk_network_page, STK, NETWORK_PAGE, StkEditPage)
#define STK_TYPE_SETTINGS_PAGE (stk_settings_page_get_type())
G_DECLARE_FINAL_TYPE(StkSettingsPage, stk_settings_page, STK, SETTINGS_PAGE, StkEditPage)
#define STK_TYPE_FUELS_PAGE (stk_fuels_page_get_type())
G_DECLARE_FINAL_TYPE(StkFuelsPage, stk_fuels_page, STK, FUELS_PAGE, StkEditPage)
#define STK_TYPE_TABLE_PAGE (stk_table_page_get_type())
G_DECLARE_FINAL_TYPE(StkTablePage, stk_table_page, STK, TABLE_PAGE, StkEditPage)

/* The page of any table of the fleet that has no page of its own. */
GtkWidget *stk_table_page_new(StkShell *shell, const StkTableType *table);
void stk_table_page_add_row(StkTablePage *self);
char *stk_table_icon_name(const StkTableType *table);

/* The tabs of the Profiles page. */
#define STK_TYPE_SERIES_TAB (stk_series_tab_get_type())
G_DECLARE_FINAL_TYPE(StkSeriesTab, stk_series_tab, STK, SERIES_TAB, StkEditPage)
#define STK_TYPE_RENEWABLES_TAB (stk_renewables_tab_get_type())
G_DECLARE_FINAL_TYPE(StkRenewablesTab, stk_renewables_tab, STK, RENEWABLES_TAB, StkEditPage)
#define STK_TYPE_INITIAL_TAB (stk_initial_tab_get_type())
G_DECLARE_FINAL_TYPE(StkInitialTab, stk_initial_tab, STK, INITIAL_TAB, StkEditPage)
#define STK_TYPE_DATES_TAB (stk_dates_tab_get_type())
G_DECLARE_FINAL_TYPE(StkDatesTab, stk_dates_tab, STK, DATES_TAB, StkEditPage)

void stk_availability_page_show(StkAvailabilityPage *self, const char *unit, int period);
