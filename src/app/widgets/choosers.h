/* Small controls for choosing: a drop-down of users' texts, a time zone and a date. */
#pragma once

#include "model/record.h"

#include <adwaita.h>

/* Makes the button cut its text short beyond `most_chars`, while the list shows it whole. */
void stk_drop_down_prepare(GtkDropDown *drop_down, int most_chars);
GtkListItemFactory *stk_label_factory_new(int most_chars); /* for a GtkStringList */
/* Leaves the list alone if it has these items already, so it may be called from its own signal. */
void stk_drop_down_show(GtkDropDown *drop_down, const char *const *items, int selected);
void stk_drop_down_show_choices(GtkDropDown *drop_down, const StkChoice *choices, int selected);
/* The same for the steps that a profile may have. */
void stk_step_drop_down_show(GtkDropDown *drop_down, int minutes);
int stk_step_drop_down_get_minutes(GtkDropDown *drop_down);

/* A button with a searchable list of zones. Signal "chosen" (void), when the user picks one. */
#define STK_TYPE_ZONE_BUTTON (stk_zone_button_get_type())
G_DECLARE_FINAL_TYPE(StkZoneButton, stk_zone_button, STK, ZONE_BUTTON, AdwBin)

void stk_zone_button_set_zone(StkZoneButton *self, const char *zone); /* NULL: none yet */
const char *stk_zone_button_get_zone(StkZoneButton *self);

/* A button with a calendar. Signal "chosen" (void), when the user picks a day. */
#define STK_TYPE_DATE_BUTTON (stk_date_button_get_type())
G_DECLARE_FINAL_TYPE(StkDateButton, stk_date_button, STK, DATE_BUTTON, AdwBin)

/* The day that the calendar opens on. With `as_label` the button shows it in place of its icon. */
void stk_date_button_set_date(StkDateButton *self, GDateTime *date, gboolean as_label);
GDateTime *stk_date_button_dup_date(StkDateButton *self); /* only its day counts */
