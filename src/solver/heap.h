/* How a program that solves should use its heap. The library leaves that to its host. */
#pragma once

/* A solve frees and allocates megabytes many times a second. Were they handed back to the system
 * each time, page faults would take a tenth of its time. */
void stk_keep_freed_memory(void);
