/* The Studies page: where a study is started, watched, stopped, resumed, read and exported. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_STUDIES_PAGE (stk_studies_page_get_type())
G_DECLARE_FINAL_TYPE(StkStudiesPage, stk_studies_page, STK, STUDIES_PAGE, GtkBox)

GtkWidget *stk_studies_page_new(StkController *controller);
/* An item for each kind, which activates "runs.new-study". */
GMenuModel *stk_new_study_menu(void);
