/* What Stoker remembers between starts. */
#pragma once

#include <gio/gio.h>

GSettings *stk_preferences_new(void); /* works whether or not the schema is installed */

GStrv stk_preferences_get_recent(GSettings *settings); /* paths, the latest first */
void stk_preferences_add_recent(GSettings *settings, const char *path);
void stk_preferences_remove_recent(GSettings *settings, const char *path);
