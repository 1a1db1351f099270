/* The table under the availability timeline: the project's calendar or the profile's own entries,
 * as the user chooses. Signal "cursor-moved" (void). */
#pragma once

#include "app/edits/availability-edits.h"
#include "app/pages/page.h"

#define STK_TYPE_AVAILABILITY_TABLE (stk_availability_table_get_type())
G_DECLARE_FINAL_TYPE(StkAvailabilityTable, stk_availability_table, STK, AVAILABILITY_TABLE, GtkBox)

/* `page` gets the actions on rows. */
void stk_availability_table_attach(StkAvailabilityTable *self, StkEditPage *page);
void stk_availability_table_refresh(StkAvailabilityTable *self);
void stk_availability_table_reset(StkAvailabilityTable *self);
StkSheet *stk_availability_table_get_sheet(StkAvailabilityTable *self);

StkEntryPlace stk_availability_table_get_cursor(StkAvailabilityTable *self);
void stk_availability_table_set_cursor(StkAvailabilityTable *self, StkEntryPlace place);
/* Also takes the focus, to the field `key`, which may be NULL. */
void stk_availability_table_go_to(StkAvailabilityTable *self, StkEntryPlace place, const char *key);
