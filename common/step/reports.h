/* The reports of a step, each with the rates and the pressures of its own time.
 *
 * The lines have carried the step's mean flow, with the mobility that was forecast for its middle.
 * Two things correct that. The pressure's own steps give each account's progress: the share of its
 * volume that had really passed by each report. And the response to the saturation of the end adds
 * a drift, which is linear in time. A producer's water and oil are then those that the fronts had
 * brought it when it had produced that volume. */
#ifndef STEP_REPORTS_H
#define STEP_REPORTS_H

#include "pressure/response.h"
#include "step/step.h"

/* Collective. Gives the step its reports, with their times, volumes and wells. The response may be
 * empty. The wells must have been evaluated. */
void reports_create(Step *step, const Response *response);

/* Collective. Gives those within the step their cells, which then hold just what has been booked.
 */
void reports_fill_cells(Step *step);

#endif
