/* The settings that hold for the whole project. */
#include "app/pages/page.h"
#include "app/widgets/left-out.h"

#include <glib/gi18n-lib.h>

struct _StkSettingsPage {
    StkEditPage parent;
    AdwBin *left_out;
    StkRecordForm *market, *stores, *network;
};

G_DEFINE_FINAL_TYPE(StkSettingsPage, stk_settings_page, STK_TYPE_EDIT_PAGE)

static StkRecordForm *add_group(StkEditPage *page, const char *title, const char *description,
                                const char *const *keys)
{
    GtkWidget *form = stk_edit_page_add_settings_form(page, &stk_settings_type, keys);
    AdwPreferencesGroup *group =
        g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", title, "description", description, NULL);
    adw_preferences_group_add(group, form);
    adw_preferences_page_add(ADW_PREFERENCES_PAGE(adw_bin_get_child(ADW_BIN(page))), group);
    return STK_RECORD_FORM(form);
}

static void add_left_out(StkSettingsPage *self)
{
    AdwPreferencesGroup *group = g_object_new(
        ADW_TYPE_PREFERENCES_GROUP, "title", _("Source"), "description",
        _("This case was read from another tool’s files, which it does not match in every way."),
        NULL);
    self->left_out = ADW_BIN(adw_bin_new());
    adw_preferences_group_add(group, GTK_WIDGET(self->left_out));
    adw_preferences_page_add(ADW_PREFERENCES_PAGE(adw_bin_get_child(ADW_BIN(self))), group);
}

static void attach(StkEditPage *page)
{
    add_group(page, _("Project"), NULL,
              (const char *[]){"title", "currency", "fuel_measure", "objective", NULL});
    add_group(page, _("Operating Rules"), NULL,
              (const char *[]){"reserve_rule", "max_starts_per_plant", "co2_price", NULL});
    STK_SETTINGS_PAGE(page)->stores =
        add_group(page, _("Storage and Hydro"), NULL, (const char *[]){"reserve_hours", NULL});
    STK_SETTINGS_PAGE(page)->network =
        add_group(page, _("Network"), NULL, (const char *[]){"security", "overload_price", NULL});
    add_group(page, _("Shortfalls"),
              _("With these prices, a week that cannot be served in full still gets a schedule."),
              (const char *[]){"unserved_price", "reserve_shortfall_price", NULL});
    STK_SETTINGS_PAGE(page)->market = add_group(
        page, _("Market"),
        _("These terms apply to runs for profit. Prices belong to each profile."),
        (const char *[]){"must_serve", "reserve_payment", "reserve_call_probability", NULL});
    add_left_out(STK_SETTINGS_PAGE(page));
}

static void show_group(gpointer content, gboolean visible)
{
    gtk_widget_set_visible(gtk_widget_get_ancestor(content, ADW_TYPE_PREFERENCES_GROUP), visible);
}

static void refresh(StkEditPage *page)
{
    const StkProject *project = stk_document_get_project(stk_edit_page_get_document(page));
    const StkSettings *settings = project->settings;
    AdwBin *left_out = STK_SETTINGS_PAGE(page)->left_out;
    adw_bin_set_child(left_out, stk_left_out_list_new(settings->left_out));
    show_group(left_out, *settings->left_out != '\0');
    show_group(STK_SETTINGS_PAGE(page)->stores,
               project->fleet->storage->len + project->fleet->hydro->len > 0);
    show_group(STK_SETTINGS_PAGE(page)->network,
               project->fleet->lines->len > 0 || settings->security != STK_SECURITY_NONE);
    stk_record_form_set_field_sensitive(STK_SETTINGS_PAGE(page)->market, "reserve_call_probability",
                                        settings->reserve_payment != STK_PAYMENT_NONE);
}

static void stk_settings_page_class_init(StkSettingsPageClass *class)
{
    STK_EDIT_PAGE_CLASS(class)->attach = attach;
    STK_EDIT_PAGE_CLASS(class)->refresh = refresh;
}

static void stk_settings_page_init(StkSettingsPage *self)
{
    adw_bin_set_child(ADW_BIN(self), adw_preferences_page_new());
}
