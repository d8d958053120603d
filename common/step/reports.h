/* The reports of a step, each with the flows and the pressures of its own time.
 *
 * The lines have carried the step's mean flow, in a mobility forecast for its middle. The
 * pressure's own steps tell how far each account had really come by each report. The response to
 * the saturation of the end adds a drift, which is linear in time. A well's phases are then those
 * that the running fronts had brought it, by the volume that it had drawn. */
#ifndef STEP_REPORTS_H
#define STEP_REPORTS_H

#include "pressure/response.h"
#include "step/step.h"

/* Collective. Gives the step its reports, with their times, volumes and wells. The response may be
 * empty. The wells must have been weighed. */
void reports_create(Step *step, const Response *response);

/* Collective. Gives those within the step their cells, which then hold just what has been booked.
 */
void reports_fill_cells(Step *step);

#endif
