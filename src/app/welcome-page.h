/* The first page: a new project, recent files, examples, and work left unsaved by a crash. */
#pragma once

#include <adwaita.h>

#define STK_TYPE_WELCOME_PAGE (stk_welcome_page_get_type())
G_DECLARE_FINAL_TYPE(StkWelcomePage, stk_welcome_page, STK, WELCOME_PAGE, AdwBin)

void stk_welcome_page_attach(StkWelcomePage *self, GSettings *settings);
