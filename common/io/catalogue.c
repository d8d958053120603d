#include "io/catalogue.h"

#include "base/memory.h"
#include "grid/grid.h"

#include <float.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

/* The bound on "any" number leaves room to square it. */
#define ANY -1e100, 1e100
#define NOT_NEGATIVE 0, 1e100
#define POSITIVE 1e-100, 1e100
#define FRACTION 0, 1
#define FLAG 0, 1
#define INDEX 0, MOST_CELLS

#define STATE LEVEL_STATE, AS_DOUBLE
#define STATE_INT LEVEL_STATE, AS_INT
#define PRESSURE LEVEL_PRESSURE, AS_DOUBLE
#define VELOCITY LEVEL_VELOCITY, AS_DOUBLE
#define DIAGNOSIS LEVEL_DIAGNOSIS, AS_DOUBLE

/* clang-format off */
static const Variable catalogue[] = {
    {"x", "x", "m", "cell centre", ANY, STATE},
    {"y", "y", "m", "cell centre", ANY, STATE},
    {"z", "z", "m", "depth of the cell centre", ANY, STATE},
    {"x_face", "x_face", "m", "face position", ANY, STATE},
    {"y_face", "y_face", "m", "face position", ANY, STATE},
    {"z_face", "z_face", "m", "depth of the face", ANY, STATE},

    {"time", "", "s", "simulated time", NOT_NEGATIVE, STATE},
    {"time_step", "", "s", "length of a step", POSITIVE, STATE},
    {"report_step", "", "s", "time between the states of a run", POSITIVE, STATE},
    {"step_tolerance", "", "1", "tolerance of the step control; 0 for fixed steps", FRACTION, STATE},
    {"pressure_tolerance", "", "Pa", "tolerance of the pressure's own steps", POSITIVE, STATE},
    {"end_time", "", "s", "time at which the run ends", NOT_NEGATIVE, STATE},
    {"longest_step", "", "s", "longest step of a run, if it is not time_step", POSITIVE, STATE},
    {"report_date", "date", "s", "times of the states of a run", NOT_NEGATIVE, STATE},
    {"start_date", "", "s", "time 0, after the start of 1970", -1e12, 1e12, STATE},
    {"last_step", "", "s", "time since the state before", NOT_NEGATIVE, STATE},
    {"step_count", "", "1", "steps taken since time 0", NOT_NEGATIVE, STATE},
    {"gravity_step", "", "s", "step that sf-gravity has yet to take", NOT_NEGATIVE, STATE},

    {"least_lines", "", "1", "lines that cross each cell at least", 1, 1000, STATE_INT},
    {"next_step", "", "s", "step that the control will try next", POSITIVE, STATE},
    {"step_error", "", "1", "largest error of a step since the state before", NOT_NEGATIVE, STATE},
    {"step_repeats", "", "1", "times that the next step has been repeated at its length", INDEX, STATE_INT},
    {"last_report", "", "s", "time of the last state that was due, in one that is not", NOT_NEGATIVE, STATE},
    {"within_step", "", "1", "1 if no run goes on from this state", FLAG, STATE_INT},
    {"stop_at_reports", "", "1", "1 if no step may span a report", FLAG, STATE_INT},
    {"report_time", "report", "s", "times within the next step at which states are due", NOT_NEGATIVE, STATE},
    {"report_pressure", "report z y x", "Pa", "mean pressure at those times", ANY, PRESSURE},
    {"report_well_pressure", "report well", "Pa", "bottom-hole pressure then", ANY, PRESSURE},
    {"report_well_mode", "report well", "1", "mode then", 0, 4, LEVEL_PRESSURE, AS_INT},
    {"report_progress", "report report_account", "1", "share of the step's net flow that has passed by then", FRACTION, PRESSURE},
    {"report_saturation", "report z y x", "1", "water saturation at those times", FRACTION, STATE},
    {"report_volume", "report report_account stream", "m3", "water in, water out, oil out until then", ANY, STATE},
    {"report_drive_account", "report_drive axis", "1", "one of those times, a source and an outlet", INDEX, STATE_INT},
    {"report_drive_volume", "report_drive stream", "m3", "water sent, and water and oil driven out, until then", ANY, STATE},
    {"report_outlet_saturation", "report", "1", "largest saturation of an outlet cell then", FRACTION, STATE},

    {"porosity", "z y x", "1", "porosity; 0 marks an inactive cell", FRACTION, STATE},
    {"permeability_xx", "z y x", "m2", "permeability", NOT_NEGATIVE, STATE},
    {"permeability_yy", "z y x", "m2", "permeability", NOT_NEGATIVE, STATE},
    {"permeability_zz", "z y x", "m2", "permeability", NOT_NEGATIVE, STATE},
    {"permeability_xy", "z y x", "m2", "permeability", ANY, STATE},
    {"permeability_xz", "z y x", "m2", "permeability", ANY, STATE},
    {"permeability_yz", "z y x", "m2", "permeability", ANY, STATE},
    {"pore_volume", "z y x", "m3", "pore volume, in the place of porosity x volume", NOT_NEGATIVE, STATE},
    {"depth", "z y x", "m", "depth of the centre of a cell that is not a box", ANY, STATE},
    {"pillar", "y_face x_face end axis", "m", "two points on each pillar", ANY, STATE},
    {"map_axes", "map_item", "1", "the deck's MAPAXES, in its map_units", ANY, STATE},
    {"corner_depth", "z y x corner", "m", "depth of each corner, with x fastest and the top first", -1e30, 1e30, LEVEL_STATE, AS_FLOAT},
    {"transmissibility_x", "z y x_face", "m3", "transmissibility, in the place of that of boxes", NOT_NEGATIVE, STATE},
    {"transmissibility_y", "z y_face x", "m3", "transmissibility, in the place of that of boxes", NOT_NEGATIVE, STATE},
    {"transmissibility_z", "z_face y x", "m3", "transmissibility, in the place of that of boxes", NOT_NEGATIVE, STATE},
    {"cube_tensor", "component z y x", "m3", "tensor of a corner-point cell as a unit cube: xx yy zz xy xz yz", ANY, STATE},
    {"whole_transmissibility", "axis z y x", "m3", "that of a cell's low side before edits, if one cell shares all of it", NOT_NEGATIVE, STATE},
    {"connection_cell", "connection end", "1", "two cells that share no face, from 0, with x fastest", INDEX, STATE_INT},
    {"connection_side", "connection", "1", "side of the first: 0 to 5 for xmin to zmax, or -1", -1, 5, STATE_INT},
    {"connection_transmissibility", "connection", "m3", "transmissibility", NOT_NEGATIVE, STATE},
    {"multiplier_time", "multiplier", "s", "time at which the multiplier takes effect", NOT_NEGATIVE, STATE},
    {"multiplier_axis", "multiplier", "1", "0 to 2 for a face across x, y or z; 3 for an NNC", 0, 3, STATE_INT},
    {"multiplier_connection", "multiplier", "1", "cell on the low side of the face, or the NNC, from 0", INDEX, STATE_INT},
    {"multiplier_factor", "multiplier", "1", "factor on the transmissibility so far", NOT_NEGATIVE, STATE},
    {"threshold_axis", "threshold", "1", "0 to 2 for a face across x, y or z; 3 for an NNC", 0, 3, STATE_INT},
    {"threshold_connection", "threshold", "1", "cell on the low side of the face, or the NNC, from 0", INDEX, STATE_INT},
    {"threshold_pressure", "threshold end", "Pa", "drive that starts a flow from its first cell, and from its second", NOT_NEGATIVE, STATE},
    {"fault_name", "fault", "1", "name", ANY, LEVEL_STATE, AS_NAMES},
    {"fault_number", "fault_face", "1", "fault that a cell's side lies on, from 0", INDEX, STATE_INT},
    {"fault_cell", "fault_face", "1", "that cell, from 0, with x fastest", INDEX, STATE_INT},
    {"fault_side", "fault_face", "1", "that side: 0 to 5 for xmin to zmax", 0, 5, STATE_INT},
    {"rock_type", "z y x", "1", "rock type, from 0", INDEX, STATE},
    {"end_saturation", "end_point z y x", "1", "scaled connate, critical, residual and fullest saturation", FRACTION, STATE},
    {"end_relperm", "end_height z y x", "1", "scaled krw, then kro: where the other phase stops, and largest", NOT_NEGATIVE, STATE},
    {"capillary_factor", "z y x", "1", "factor on the rock type's capillary pressure", NOT_NEGATIVE, STATE},
    {"fluid_zone", "z y x", "1", "zone, from 0", INDEX, STATE},
    {"capacity", "phase z y x", "m3", "surface volume of a phase over its saturation", NOT_NEGATIVE, STATE},
    {"source", "z y x", "m3/s", "flow into the cell", ANY, STATE},
    {"source_modes", "source_mode z y x", "m3/s", "higher Legendre modes of the source", ANY, STATE},
    {"permeability_factor", "z y x", "1", "by which the case's permeability has been multiplied", POSITIVE, STATE},
    {"deck_net_to_gross", "z y x", "1", "NTG, which is part of the porosity and the permeability", ANY, STATE},
    {"transmissibility_fixed", "z y x", "1", "bits of the axes whose high sides do not follow the rock", 0, 7, STATE},
    {"saturation", "z y x", "1", "water saturation", FRACTION, STATE},
    {"observation_well", "observation", "1", "well, from 0", INDEX, STATE_INT},
    {"observation_gauge", "observation", "1", "0 injection, 1 water, 2 oil, 3 liquid, 4 water cut, 5 pressure", 0, 5, STATE_INT},
    {"observation_from", "observation", "s", "time from which a rate or a cut is the mean", NOT_NEGATIVE, STATE},
    {"observation_time", "observation", "s", "time until which it is, or that of a pressure", NOT_NEGATIVE, STATE},
    {"observation_value", "observation", "1", "what was measured, in the gauge's SI unit", ANY, STATE},
    {"observation_error", "observation", "1", "its standard deviation", POSITIVE, STATE},

    {"tracer_name", "tracer", "1", "name", ANY, LEVEL_STATE, AS_NAMES},
    {"tracer_decay", "tracer", "1/s", "rate of decay", NOT_NEGATIVE, STATE},
    {"tracer_sorption", "tracer", "1", "volume of water that holds as much as the rock, over the pores'", NOT_NEGATIVE, STATE},
    {"tracer_bulk_sorption", "tracer", "1", "the same over the bulk volume", NOT_NEGATIVE, STATE},
    {"dose_tracer", "dose", "1", "tracer, from 0", INDEX, STATE_INT},
    {"dose_account", "dose", "1", "account through which it enters", INDEX, STATE_INT},
    {"dose_time", "dose", "s", "time from which it does", NOT_NEGATIVE, STATE},
    {"dose_concentration", "dose", "1", "concentration of what enters", NOT_NEGATIVE, STATE},
    {"concentration", "tracer z y x", "1", "amount of each tracer in a volume of water", NOT_NEGATIVE, STATE},
    {"concentration_parts", "tracer_part z y x", "1", "the same in each subcell", NOT_NEGATIVE, STATE},
    {"tracer_initial", "tracer", "m3", "amount before the first step", NOT_NEGATIVE, STATE},
    {"tracer_amount", "tracer tracer_account end", "m3", "amounts in and out since time 0; last, the decay", ANY, STATE},
    {"tracer_flow", "tracer tracer_account end", "m3/s", "last step's mean of the same", ANY, STATE},
    {"report_concentration", "report_tracer z y x", "1", "concentrations at the times of the reports", NOT_NEGATIVE, STATE},
    {"report_amount", "report tracer tracer_account end", "m3", "amounts in and out until then", ANY, STATE},
    {"saturation_range", "bound z y x", "1", "least and largest saturation in the cell", FRACTION, STATE},
    {"saturation_levels", "z y x level", "1", "way from the least to the largest, of which 30000 is all", 0, 30000, LEVEL_STATE, AS_SHORT},
    {"saturation_shares", "z y x level", "1", "share of the pores at each level, of which 30000 is all", 0, 30000, LEVEL_STATE, AS_SHORT},
    {"saturation_slopes", "slope z y x", "1", "trend within the cell, by x, y, z and the age", -1e100, 1e100, STATE},
    {"saturation_parts", "z y x part", "1", "older layout: hundredths of the way from the least to the largest", 0, 100, LEVEL_STATE, AS_BYTE},
    {"saturation_tilt", "z y x", "1", "older layout: change within a part by the lag of a tube, in mobile ranges", ANY, STATE},
    {"saturation_rate", "z y x", "1/s", "forecast change of the saturation", ANY, STATE},
    {"mobility_factor", "z y x", "1", "mobility of the stream tubes over that of their mean", 1e-6, 1e6, STATE},

    {"viscosity", "phase", "Pa s", "viscosity of water and oil", POSITIVE, STATE},
    {"density", "phase", "kg/m3", "density of water and oil", NOT_NEGATIVE, STATE},
    {"gravity", "axis", "m/s2", "acceleration of gravity", ANY, STATE},
    {"specific_weight", "", "Pa/m", "pressure over head, if water is alone", POSITIVE, STATE},
    {"volume_factor", "phase", "1", "volume at the reference pressure over that at the surface", POSITIVE, STATE},
    {"rock_table", "rock_row rock_column", "1", "saturation, krw, kro and capillary pressure in Pa", ANY, STATE},
    {"rock_rows", "rock", "1", "rows of each rock type", INDEX, STATE_INT},
    {"rock_three_points", "rock", "1", "1 if a relative permeability is scaled in two pieces", FLAG, STATE_INT},
    {"law_knot", "knot end", "1", "argument and value, in SI units", ANY, STATE},
    {"zone_law", "zone law law_term", "1", "first knot, knots, compressibility and its pressure", ANY, STATE},
    {"zone_density", "zone phase", "kg/m3", "density at the surface", NOT_NEGATIVE, STATE},
    {"zone_gas_ratio", "zone", "1", "gas dissolved in its oil, at the surface", NOT_NEGATIVE, STATE},
    {"zone_saturated_gas", "zone law_term", "1", "law of the most gas that its oil holds", ANY, STATE},
    {"relperm_exponent", "phase", "1", "Corey exponents", 1, 100, STATE},
    {"relperm_residual", "phase", "1", "residual saturations", FRACTION, STATE},
    {"relperm_endpoint", "phase", "1", "largest relative permeabilities", POSITIVE, STATE},
    {"relperm_lambda", "", "1", "Brooks-Corey pore size index", 0.02, 1e100, STATE},
    {"relperm_table", "table_row table_column", "1", "saturation, krw and kro", NOT_NEGATIVE, STATE},

    {"boundary_name", "boundary", "1", "name", ANY, LEVEL_STATE, AS_NAMES},
    {"boundary_sides", "boundary", "1", "bits for xmin xmax ymin ymax zmin zmax", 0, 63, STATE_INT},
    {"boundary_range", "boundary axis bound", "m", "limits on face centres", ANY, STATE},
    {"boundary_fixes_pressure", "boundary", "1", "1 for a pressure, 0 for an outflow", FLAG, STATE_INT},
    {"boundary_pressure", "boundary", "Pa", "pressure at the origin", ANY, STATE},
    {"boundary_gradient", "boundary axis", "Pa/m", "gradient of that pressure", ANY, STATE},
    {"boundary_outflow", "boundary", "m/s", "outward velocity", ANY, STATE},
    {"boundary_saturation", "boundary", "1", "saturation of what enters", FRACTION, STATE},

    {"well_name", "well", "1", "name", ANY, LEVEL_STATE, AS_NAMES},
    {"well_injects", "well", "1", "1 for an injector, 0 for a producer", FLAG, STATE_INT},
    {"well_i", "well", "1", "position along x, from 0", INDEX, STATE_INT},
    {"well_j", "well", "1", "position along y, from 0", INDEX, STATE_INT},
    {"well_open", "well z", "1", "older layout: 1 where the well is perforated", FLAG, STATE_INT},
    {"well_radius", "well", "m", "wellbore radius", POSITIVE, STATE},
    {"well_skin", "well", "1", "skin factor", ANY, STATE},
    {"well_depth", "well", "m", "depth of the bottom-hole pressure", ANY, STATE},
    {"well_gas_ratio", "well", "1", "gas dissolved in its oil, at the surface", NOT_NEGATIVE, STATE},
    {"completion_well", "completion", "1", "well, from 0", INDEX, STATE_INT},
    {"completion_cell", "completion axis", "1", "position of its cell, from 0", INDEX, STATE_INT},
    {"completion_depth", "completion", "m", "depth", ANY, STATE},
    {"completion_length", "completion axis", "m", "open length along each axis", NOT_NEGATIVE, STATE},
    {"completion_segment", "completion", "1", "segment, from 0", INDEX, STATE_INT},
    {"completion_bore_depth", "completion", "m", "depth at which the bore passes its cell", ANY, STATE},
    {"completion_fixed", "completion", "1", "1 if its connection factor does not follow the rock", FLAG, STATE_INT},
    {"completion_lump", "completion", "1", "those with one number above 0 are closed together", INDEX, STATE_INT},
    {"bore_well", "bore_segment", "1", "well, from 0", INDEX, STATE_INT},
    {"bore_outlet", "bore_segment", "1", "next segment toward the top, from 0", INDEX, STATE_INT},
    {"bore_losses", "bore_segment", "1", "0 none, 1 friction, 2 friction and acceleration", 0, 2, STATE_INT},
    {"bore_depth", "bore_segment", "m", "depth of the end away from the outlet", ANY, STATE},
    {"bore_length", "bore_segment", "m", "length", NOT_NEGATIVE, STATE},
    {"bore_diameter", "bore_segment", "m", "inner diameter", NOT_NEGATIVE, STATE},
    {"bore_roughness", "bore_segment", "m", "roughness of the wall", NOT_NEGATIVE, STATE},
    {"bore_area", "bore_segment", "m2", "cross-section", NOT_NEGATIVE, STATE},
    {"workover_completion", "workover", "1", "completion, from 0", INDEX, STATE_INT},
    {"workover_time", "workover", "s", "time from which the factor holds", NOT_NEGATIVE, STATE},
    {"workover_factor", "workover", "m3", "connection factor, or a share of an aquifer", NOT_NEGATIVE, STATE},
    {"rescaling_completion", "rescaling", "1", "completion, from 0", INDEX, STATE_INT},
    {"rescaling_time", "rescaling", "s", "time at which its factors are scaled", ANY, STATE},
    {"rescaling_index", "rescaling", "m3/Pa/s", "productivity index of its well, or 0 to end the scaling", NOT_NEGATIVE, STATE},
    {"rescaling_measure", "rescaling", "1", "that index is of 0 water, 1 oil, 2 both", 0, 2, STATE_INT},
    {"rescaling_injects", "rescaling", "1", "1 if it is of injection instead", FLAG, STATE_INT},
    {"rescaling_factor", "rescaling", "m3", "connection factor by which it counts in the index", NOT_NEGATIVE, STATE},
    {"aquifer_kind", "well", "1", "0 a well, 1 Fetkovich's aquifer, 2 Carter and Tracy's", 0, 2, STATE_INT},
    {"aquifer_pressure", "well", "Pa", "pressure at time 0", ANY, STATE},
    {"aquifer_storage", "well", "m3/Pa", "water given up as the pressure falls", NOT_NEGATIVE, STATE},
    {"aquifer_time", "well", "s", "time constant", NOT_NEGATIVE, STATE},
    {"aquifer_density", "well", "kg/m3", "density of its water", NOT_NEGATIVE, STATE},
    {"aquifer_influence", "well law_term", "1", "law of its influence function", ANY, STATE},
    {"control_well", "control", "1", "well, from 0", INDEX, STATE_INT},
    {"control_time", "control", "s", "time from which the control holds", NOT_NEGATIVE, STATE},
    {"control_mode", "control", "1", "0 shut, 1 rate, 2 pressure, 3 rate with a limit", 0, 3, STATE_INT},
    {"control_rate", "control", "m3/s", "rate", NOT_NEGATIVE, STATE},
    {"control_pressure", "control", "Pa", "bottom-hole pressure, or its limit", ANY, STATE},

    {"control_limit", "control limit", "m3/s", "water, oil and liquid at the surface, and reservoir rate", NOT_NEGATIVE, STATE},
    {"control_voidage", "control phase", "m3/s", "surface rates that add to the reservoir rate", NOT_NEGATIVE, STATE},
    {"control_depth", "control", "m", "depth of the bottom-hole pressure", ANY, STATE},
    {"control_injects", "control", "1", "1 for an injector, 0 for a producer", FLAG, STATE_INT},
    {"control_one_way", "control", "1", "1 if there may be no cross-flow", FLAG, STATE_INT},
    {"control_history", "control", "1", "1 if it states what was observed", FLAG, STATE_INT},
    {"control_moved", "control", "m3/s", "part of the rate that rebalancing has added", ANY, STATE},
    {"control_closure", "control", "1", "a well that cannot flow: 0 waits, 1 stays stopped, 2 stays shut", 0, 2, STATE_INT},
    {"control_uptime", "control", "1", "share of the time for which the well runs", POSITIVE, STATE},
    {"control_region", "control", "1", "region of the reservoir rate, from 1, or 0 for the field", INDEX, STATE_INT},
    {"control_zone", "control", "1", "zone of the reservoir rate, from 1, or 0 for the well's", INDEX, STATE_INT},
    {"control_gas_limit", "control", "m3/s", "gas at the surface", NOT_NEGATIVE, STATE},
    {"control_group", "control", "1", "group, from 0", INDEX, STATE_INT},
    {"control_guide_kind", "control", "1", "0 to 4 a given rate in that measure; 5 the default", 0, 5, STATE_INT},
    {"control_guide_rate", "control", "1", "guide rate in m3/s, or the factor on the default", NOT_NEGATIVE, STATE},
    {"control_apart", "control", "1", "1 if no group's limit binds the well", FLAG, STATE_INT},
    {"control_vfp", "control", "1", "table of the tubing, from 1, or 0", INDEX, STATE_INT},
    {"control_thp", "control", "Pa", "limit on the tubing-head pressure, or 0", NOT_NEGATIVE, STATE},
    {"control_economic_limit", "control economic_limit", "1", "least oil, gas, liquid; most water cut, GOR, WGR; or 0", NOT_NEGATIVE, STATE},
    {"control_remedy", "control", "1", "a ratio closes: 0 nothing, 1 a completion, 2 those beyond too, 3 the well", 0, 3, STATE_INT},
    {"control_by_potential", "control", "1", "1 if the least rates apply to the potential", FLAG, STATE_INT},
    {"control_opened", "control", "s", "time at which the schedule has last opened the well", NOT_NEGATIVE, STATE},
    {"control_reperforated", "control", "s", "the same for its completions", NOT_NEGATIVE, STATE},
    {"control_test_reasons", "control", "1", "bits for physical, economic and completions' closings", 0, 7, STATE_INT},
    {"control_test_interval", "control", "s", "time between the tests of a closed well", NOT_NEGATIVE, STATE},
    {"control_test_most", "control", "1", "tests at most, or 0 for any number", INDEX, STATE_INT},
    {"control_test_since", "control", "s", "time from which they count", NOT_NEGATIVE, STATE},
    {"vfp_measure", "vfp", "1", "measure of the table's rate", 0, 4, STATE_INT},
    {"vfp_count", "vfp axis", "1", "nodes of the rate, the tubing-head pressure and the water cut", 1, 1e4, STATE_INT},
    {"vfp_first", "vfp", "1", "the table's first number, from 0", INDEX, STATE_INT},
    {"vfp_depth", "vfp", "m", "depth of its bottom-hole pressures", ANY, STATE},
    {"vfp_number", "vfp_entry", "1", "each table's nodes and then its pressures, in SI units", ANY, STATE},
    {"group_name", "group", "1", "name; the first is the field", ANY, LEVEL_STATE, AS_NAMES},
    {"group_control_group", "group_control", "1", "group, from 0", INDEX, STATE_INT},
    {"group_control_parent", "group_control", "1", "group that holds it", INDEX, STATE_INT},
    {"group_control_time", "group_control", "s", "time from which the control holds", NOT_NEGATIVE, STATE},
    {"group_control_uptime", "group_control", "1", "share of the time for which the group runs", POSITIVE, STATE},
    {"group_control_production", "group_control measure", "m3/s", "limits on its producers", NOT_NEGATIVE, STATE},
    {"group_control_injection", "group_control measure", "m3/s", "limits on its injectors", NOT_NEGATIVE, STATE},
    {"group_control_returned", "group_control end", "1", "shares of re-injection and of voidage replacement", NOT_NEGATIVE, STATE},
    {"group_control_source", "group_control end", "1", "groups whose production those are shares of", INDEX, STATE_INT},
    {"group_control_production_aims", "group_control", "1", "1 if its producers have a target", FLAG, STATE_INT},
    {"group_control_injection_aims", "group_control", "1", "1 if its injectors have a target", FLAG, STATE_INT},
    {"group_control_production_guide_kind", "group_control", "1", "0 to 4 a given rate; 5 none, 6 potential, 7 formula", 0, 7, STATE_INT},
    {"group_control_injection_guide_kind", "group_control", "1", "the same, or 8 for its voidage", 0, 8, STATE_INT},
    {"group_control_production_guide_rate", "group_control", "1", "guide rate in m3/s, or a factor", NOT_NEGATIVE, STATE},
    {"group_control_injection_guide_rate", "group_control", "1", "guide rate in m3/s, or a factor", NOT_NEGATIVE, STATE},
    {"group_control_production_apart", "group_control", "1", "1 if no higher group binds its producers", FLAG, STATE_INT},
    {"group_control_injection_apart", "group_control", "1", "1 if no higher group binds its injectors", FLAG, STATE_INT},
    {"group_control_formula_measure", "group_control", "1", "measure of the guide rates' formula, or 5 for none", 0, 5, STATE_INT},
    {"group_control_formula_term", "group_control formula_term", "1", "its six coefficients", -1e10, 1e10, STATE},
    {"group_control_formula_unit", "group_control end", "m3/s", "its units of liquid and of gas", NOT_NEGATIVE, STATE},
    {"group_control_formula_interval", "group_control", "s", "least time for which its guide rates are held", NOT_NEGATIVE, STATE},
    {"group_control_formula_damping", "group_control", "1", "share of the way that they then go", FRACTION, STATE},
    {"group_control_formula_never_rising", "group_control", "1", "1 if they may not rise", FLAG, STATE_INT},
    {"event_time", "event", "s", "time of a closing, an opening or a change of control", NOT_NEGATIVE, STATE},
    {"event_well", "event", "1", "its well, from 0", INDEX, STATE_INT},
    {"event_completion", "event", "1", "its completion, from 0, or -1 for the whole well", -1, MOST_CELLS, STATE_INT},
    {"event_regime", "event", "1", "what holds from then on", 0, 11, STATE_INT},
    {"event_group", "event", "1", "group that controls the well, or -1", -1, MOST_CELLS, STATE_INT},
    {"event_cause", "event", "1", "cause", 0, 12, STATE_INT},
    {"event_value", "event", "1", "value that has passed an economic limit, in SI units", ANY, STATE},
    {"event_injects", "event", "1", "1 for an injector, 0 for a producer", FLAG, STATE_INT},
    {"review_time", "", "s", "time at which the economic limits were last checked", NOT_NEGATIVE, STATE},
    {"review_volume", "well stream", "m3", "well_volume at that time", ANY, STATE},
    {"guide_time", "", "s", "time at which the held guide rates were last renewed", NOT_NEGATIVE, STATE},
    {"guide_rate", "guided", "m3/s", "those of the wells, and then of the groups", NOT_NEGATIVE, STATE},
    {"fluid_region", "z y x", "1", "fluid-in-place region, from 1", INDEX, STATE},
    {"well_oil_factor", "well", "1", "oil's share of the last step's yield, over that expected", POSITIVE, STATE},
    {"initial_oil", "", "m3", "oil in place before the first step", NOT_NEGATIVE, STATE},
    {"initial_water", "", "m3", "water in place before the first step", NOT_NEGATIVE, STATE},
    {"water_injected", "", "m3", "water injected since time 0", ANY, STATE},
    {"water_produced", "", "m3", "water produced since time 0", ANY, STATE},
    {"oil_produced", "", "m3", "oil produced since time 0", ANY, STATE},
    {"field_flow", "stream", "m3/s", "last step's mean of water in, water out, oil out", ANY, STATE},
    {"boundary_volume", "boundary stream", "m3", "water in, water out, oil out", ANY, STATE},
    {"boundary_flow", "boundary stream", "m3/s", "last step's mean of the same", ANY, STATE},
    {"well_volume", "well stream", "m3", "water in, water out, oil out", ANY, STATE},
    {"well_flow", "well stream", "m3/s", "last step's mean of the same", ANY, STATE},
    {"drive_account", "drive end", "1", "source and outlet: boundaries, wells, and last the rest", INDEX, STATE_INT},
    {"drive_volume", "drive stream", "m3", "water sent, and water and oil driven out", ANY, STATE},
    {"drive_flow", "drive stream", "m3/s", "last step's mean of the same", ANY, STATE},
    {"group_volume", "group stream", "m3", "water in, water out, oil out", ANY, STATE},
    {"price_oil", "", "m-3", "what produced oil earns", NOT_NEGATIVE, STATE},
    {"price_water", "", "m-3", "what produced water costs", NOT_NEGATIVE, STATE},
    {"price_injection", "", "m-3", "what injected water costs", NOT_NEGATIVE, STATE},
    {"price_discount", "", "1", "discount rate for a year", FRACTION, STATE},
    {"net_present_value", "", "1", "what the wells have earned, discounted to time 0", ANY, STATE},
    {"detection_time", "", "s", "first time with water in an outlet cell, or 0", NOT_NEGATIVE, STATE},

    {"pressure", "z y x", "Pa", "mean pressure", ANY, PRESSURE},
    {"head", "z y x", "m", "hydraulic head", ANY, PRESSURE},
    {"pressure_modes", "mode z y x", "Pa", "higher Legendre modes of the pressure", ANY, PRESSURE},
    {"pressure_remainder", "z y x", "Pa", "last correction to the mean pressure", ANY, PRESSURE},
    {"pressure_iterations", "", "1", "iterations of the last solve", INDEX, LEVEL_PRESSURE, AS_INT},
    {"newton_iterations", "", "1", "Newton iterations of the last implicit step", INDEX, LEVEL_PRESSURE, AS_INT},
    {"step_parts", "", "1", "parts in which that step was taken", INDEX, LEVEL_PRESSURE, AS_INT},
    {"well_rate", "well", "m3/s", "rate into the rock", ANY, PRESSURE},
    {"well_pressure", "well", "Pa", "bottom-hole pressure", ANY, PRESSURE},
    {"well_mode", "well", "1", "0 shut, 1 on rate, 2 on pressure, 3 stopped, 4 kept stopped", 0, 4, LEVEL_PRESSURE, AS_INT},
    {"perforation_rate", "well z", "m3/s", "rate into the rock", ANY, PRESSURE},

    {"completion_rate", "completion", "m3/s", "rate into the rock", ANY, PRESSURE},
    {"well_rate_limit", "well", "m3/s", "its rate as its groups have bounded it", NOT_NEGATIVE, PRESSURE},
    {"well_pressure_limit", "well", "Pa", "its bottom-hole limit as its tubing has set it", ANY, PRESSURE},
    {"well_thp", "well", "Pa", "tubing-head pressure; 0 without a table or a flow", ANY, PRESSURE},
    {"well_expected_share", "well", "1", "water's share by the mobilities of its cells", FRACTION, PRESSURE},
    {"pressure_guess", "z y x", "Pa", "pressure about which the last solve was linear", ANY, PRESSURE},
    {"pressure_solved", "z y x", "Pa", "mean pressure in the last step's forecast mobility", ANY, PRESSURE},
    {"well_pressure_solved", "well", "Pa", "bottom-hole pressure in the same", ANY, PRESSURE},
    {"pressure_step", "", "s", "length proposed for the pressure's next step of its own", POSITIVE, PRESSURE},
    {"leftover_time", "", "s", "time by which the cells' leftover volumes are made good", NOT_NEGATIVE, PRESSURE},
    {"completion_surface_rate", "completion component", "m3/s", "water, oil and gas into the rock, at the surface", ANY, PRESSURE},
    {"gas_saturation", "z y x", "1", "gas saturation in another simulator's run", FRACTION, PRESSURE},
    {"fed_share", "z y x", "1", "share of the flow that comes from inlets, not from storage", FRACTION, VELOCITY},
    {"drained_share", "z y x", "1", "share of the flow that goes to outlets, not to storage", FRACTION, VELOCITY},
    {"connection_flux", "connection", "m3/s", "flow from the first cell to the second", ANY, VELOCITY},
    {"flux_x", "z y x_face", "m3/s", "flow toward rising x", ANY, VELOCITY},
    {"flux_y", "z y_face x", "m3/s", "flow toward rising y", ANY, VELOCITY},
    {"flux_z", "z_face y x", "m3/s", "flow toward rising z", ANY, VELOCITY},
    {"flux_x_moments", "moment z y x_face", "m3/s", "higher Legendre modes of flux_x", ANY, VELOCITY},
    {"flux_y_moments", "moment z y_face x", "m3/s", "higher Legendre modes of flux_y", ANY, VELOCITY},
    {"flux_z_moments", "moment z_face y x", "m3/s", "higher Legendre modes of flux_z", ANY, VELOCITY},
    {"flux_interior", "axis z y x", "m3/s", "mean velocity times the face area", ANY, VELOCITY},

    {"line_first", "line", "1", "the line's first segment", 0, 9e15, LEVEL_LINES, AS_INT64},
    {"line_rate", "line", "m3/s", "flow that the line carries", NOT_NEGATIVE, LEVEL_LINES, AS_DOUBLE},
    {"step_line_rate", "step_line", "m3/s", "flow of the first lines, which alone take the step", NOT_NEGATIVE, LEVEL_LINES, AS_DOUBLE},
    {"line_inlet", "line", "1", "account where it starts, or a negative reason", -4, MOST_CELLS, LEVEL_LINES, AS_INT},
    {"line_outlet", "line", "1", "account where it ends, or a negative reason", -4, MOST_CELLS, LEVEL_LINES, AS_INT},
    {"line_seed", "line", "1", "the seed's segment, counted along the line", INDEX, LEVEL_LINES, AS_INT},
    {"line_reach", "", "s", "time of flight traced from each seed", NOT_NEGATIVE, LEVEL_LINES, AS_DOUBLE},
    {"segment_cell", "segment", "1", "cell, from 0, with x fastest", INDEX, LEVEL_LINES, AS_INT},
    {"segment_parts", "segment", "1", "parts of the cell that it passes, five bits each", 0, 32767, LEVEL_LINES, AS_SHORT},
    {"segment_time", "segment", "s", "time of flight through the cell", FLT_MIN, FLT_MAX, LEVEL_LINES, AS_FLOAT},

    {"path_kind", "", "1", "1 particles with the flow, 2 against it, 3 outlines", 1, 3, LEVEL_LINES, AS_INT},
    {"path_name", "path", "1", "name of the particle, or of the well", ANY, LEVEL_LINES, AS_NAMES},
    {"path_points", "path", "1", "points on the path", INDEX, LEVEL_LINES, AS_INT},
    {"path_inlet", "path", "1", "account at its upstream end, or -1", -1, MOST_CELLS, LEVEL_LINES, AS_INT},
    {"path_outlet", "path", "1", "account at its downstream end, or -1", -1, MOST_CELLS, LEVEL_LINES, AS_INT},
    {"path_position", "path_point axis", "m", "x, y and depth", ANY, LEVEL_LINES, AS_DOUBLE},
    {"path_time", "path_point", "s", "time for which it has travelled, or that of the zone", NOT_NEGATIVE, LEVEL_LINES, AS_DOUBLE},
    {"capture_time", "z y x", "s", "time between the cell's centre and the well; -1 outside the zones", -1, 1e100, LEVEL_LINES, AS_DOUBLE},
    {"time_of_flight_forward", "z y x", "s", "time from the inlet; -1 where no line passes", -1, 1e100, DIAGNOSIS},
    {"time_of_flight_backward", "z y x", "s", "time to the outlet; -1 where no line passes", -1, 1e100, DIAGNOSIS},
    {"swept_by", "z y x", "1", "account that feeds most of the cell, or -1", -1, MOST_CELLS, DIAGNOSIS},
    {"drained_by", "z y x", "1", "account that drains most of the cell, or -1", -1, MOST_CELLS, DIAGNOSIS},
    {"account_name", "account", "1", "boundaries, wells and the rest", ANY, LEVEL_DIAGNOSIS, AS_NAMES},
    {"swept_volume", "account", "m3", "pore volume that the account feeds", NOT_NEGATIVE, DIAGNOSIS},
    {"drained_volume", "account", "m3", "pore volume that the account drains", NOT_NEGATIVE, DIAGNOSIS},
    {"pair_rate", "inlet outlet", "m3/s", "flow from one account to another", NOT_NEGATIVE, DIAGNOSIS},
    {"pair_volume", "inlet outlet", "m3", "pore volume between two accounts", NOT_NEGATIVE, DIAGNOSIS},
    {"pair_time", "inlet outlet", "s", "shortest time of flight between two accounts, or -1", -1, 1e100, DIAGNOSIS},
    {"flow_capacity", "curve", "1", "share of the flow, fastest lines first", FRACTION, DIAGNOSIS},
    {"storage_capacity", "curve", "1", "share of the pore volume of those lines", FRACTION, DIAGNOSIS},
    {"pore_volumes_injected", "curve", "1", "time at which those lines have been swept", NOT_NEGATIVE, DIAGNOSIS},
    {"sweep_efficiency", "curve", "1", "share of the pore volume swept by then", FRACTION, DIAGNOSIS},
    {"result_value", "", "1", "the result that the sensitivities are of, in SI units", ANY, DIAGNOSIS},
    {"sensitivity_permeability", "z y x", "1", "its derivative by the logarithm of the permeability", ANY, DIAGNOSIS},
    {"sensitivity_permeability_x", "z y x", "1", "the same for that along x alone", ANY, DIAGNOSIS},
    {"sensitivity_permeability_y", "z y x", "1", "the same for that along y alone", ANY, DIAGNOSIS},
    {"sensitivity_permeability_z", "z y x", "1", "the same for that along z alone", ANY, DIAGNOSIS},
    {"sensitivity_porosity", "z y x", "1", "the same for the porosity", ANY, DIAGNOSIS},
    {"sensitivity_fault", "fault", "1", "the same for a fault's multiplier", ANY, DIAGNOSIS},
    {"sensitivity_control", "period well", "1", "its derivative by a well's pressure or rate", ANY, DIAGNOSIS},
    {"period_end", "period", "s", "time at which a period of the adjoint ends", NOT_NEGATIVE, DIAGNOSIS},
    {"period_mode", "period well", "1", "mode of each well in it", 0, 4, LEVEL_DIAGNOSIS, AS_INT},
    {"period_rate", "period well", "m3/s", "its mean rate of liquid or of injection, at the surface", NOT_NEGATIVE, DIAGNOSIS},
    {"period_productivity", "period well", "m3/Pa/s", "by which that follows its pressure, if its cells are held", ANY, DIAGNOSIS},
    {"lorenz_coefficient", "", "1", "Lorenz coefficient", FRACTION, DIAGNOSIS},
};
/* clang-format on */

static int by_name(const void *first, const void *second)
{
    return strcmp((*(const Variable *const *)first)->name,
                  (*(const Variable *const *)second)->name);
}

const Variable *catalogue_find(const char *name)
{
    static const Variable *sorted[COUNT_OF(catalogue)];
    if (!sorted[0]) {
        for (int i = 0; i < COUNT_OF(catalogue); i++)
            sorted[i] = &catalogue[i];
        qsort(sorted, COUNT_OF(catalogue), sizeof(Variable *), by_name);
    }
    const Variable *wanted = &(Variable){.name = name};
    const Variable **found =
        bsearch(&wanted, sorted, COUNT_OF(catalogue), sizeof(Variable *), by_name);
    return found ? *found : NULL;
}

const Variable *catalogue_get(const char *name)
{
    const Variable *variable = catalogue_find(name);
    if (!variable)
        fail("'%s' is not a variable of the file format", name);
    return variable;
}

int variable_dimensions(const Variable *variable, char names[MOST_DIMENSIONS][NAME_SIZE])
{
    int count = 0;
    for (const char *next = variable->dimensions; *next; next += strspn(next, " ")) {
        size_t length = strcspn(next, " ");
        memcpy(names[count], next, length);
        names[count++][length] = '\0';
        next += length;
    }
    return count;
}

int storage_type(Storage storage)
{
    const nc_type types[] = {NC_DOUBLE, NC_FLOAT, NC_INT, NC_INT64, NC_CHAR, NC_BYTE, NC_SHORT};
    return types[storage];
}

size_t storage_size(Storage storage)
{
    const size_t sizes[] = {[AS_DOUBLE] = sizeof(double),
                            [AS_FLOAT] = sizeof(float),
                            [AS_INT] = sizeof(int),
                            [AS_INT64] = sizeof(int64_t),
                            [AS_NAMES] = 1,
                            [AS_BYTE] = sizeof(int8_t),
                            [AS_SHORT] = sizeof(int16_t)};
    return sizes[storage];
}
