#pragma once

/* From now on the pointer goes through tooltips to what lies under them. GTK 4.8 otherwise lets a
 * tooltip take a button press, and then frees it in the middle of the drag. */
void stk_tooltips_let_pointer_through(void);
