/* Pinning units on a Gantt chart of the run on show. A drag, or Enter on the span that the
 * keyboard marks, pins a unit to the opposite of what it does there; Delete takes pins away. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/widgets/chart-view.h"

/* Also installs the actions "pin.on", "pin.off" and "pin.remove" on the view. */
void stk_pinning_install(StkChartView *gantt, StkController *controller);
