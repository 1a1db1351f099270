/* What an availability row or an entry of the calendar can name. Each list borrows its rows: the
 * resources, then the lines, then the links. */
#pragma once

#include "model/case.h"

GPtrArray *stk_fleet_list_outage_owners(const StkFleet *fleet);
/* Those that a timeline shows. Of a large grid, it has only the lines and links with entries. */
GPtrArray *stk_case_list_timeline_rows(const StkCase *input);
