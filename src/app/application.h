/* The program: its command line, its shortcuts, and what all windows share. */
#pragma once

#include <adwaita.h>

#define STK_TYPE_APPLICATION (stk_application_get_type())
G_DECLARE_FINAL_TYPE(StkApplication, stk_application, STK, APPLICATION, AdwApplication)

StkApplication *stk_application_new(void);
