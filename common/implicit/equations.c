#include "implicit/equations.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "solvers/petsc.h"

#include <stdlib.h>

static const Domain *domain_of(const Equations *equations)
{
    return &equations->iterate->network->state->domain;
}

static int well_count(const Equations *equations)
{
    return equations->iterate->network->state->model.well_count;
}

Equations equations_create(Iterate *iterate)
{
    Equations equations = {.iterate = iterate, .scale = 1};
    const Domain *domain = domain_of(&equations);
    int64_t cells = grid_cells(domain->grid), next = team_before(domain->cells);
    narrow(UNKNOWNS * (cells + well_count(&equations)), "unknowns");
    equations.first_well = (PetscInt)cells;
    equations.own_wells = team_rank() == team_size() - 1 ? well_count(&equations) : 0;
    double *number = domain_fields(domain, 1);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        number[w.cell] = (double)next++;
    domain_exchange(domain, number, 1);
    equations.node = allocate(domain->size, sizeof(PetscInt));
    for (Cell c = 0; c < domain->size; c++)
        equations.node[c] = (PetscInt)number[c];
    free(number);
    return equations;
}

Mat equations_matrix(const Equations *equations, int width)
{
    const Network *network = equations->iterate->network;
    const Domain *domain = domain_of(equations);
    int rows = domain->cells + equations->own_wells, row = 0;
    int others = equations->first_well + well_count(equations) - rows;
    PetscInt *own = allocate(rows, sizeof *own), *foreign = allocate(rows, sizeof *foreign);
    for (Walk w = walk_cells(domain); walk_next(&w); row++) {
        own[row] = 1;
        for (const Neighbour *c = network_neighbours(network, w.cell);
             c < network_neighbours(network, w.cell + 1); c++)
            (domain_owns_cell(domain, c->beyond) ? own : foreign)[row]++;
        for (int i = network->first_source[w.cell]; i < network->first_source[w.cell + 1]; i++)
            (equations->own_wells > 0 ? own : foreign)[row] += network->sources[i].well >= 0;
    }
    for (const Well *well = network->state->model.wells; row < rows; row++, well++) {
        own[row] = 1 + well->count;
        foreign[row] = well->count;
    }
    for (row = 0; row < rows; row++) {
        own[row] = PetscMin(own[row], rows);
        foreign[row] = PetscMin(foreign[row], others);
    }
    Mat matrix;
    petsc(MatCreate(PETSC_COMM_WORLD, &matrix));
    petsc(MatSetSizes(matrix, width * rows, width * rows, PETSC_DETERMINE, PETSC_DETERMINE));
    petsc(MatSetType(matrix, width == 1 ? MATAIJ : MATBAIJ));
    if (width > 1)
        petsc(MatSetFromOptions(matrix));
    petsc(MatXAIJSetPreallocation(matrix, width, own, foreign, NULL, NULL));
    free(own);
    free(foreign);
    return matrix;
}

static int width_of(Vec vector)
{
    PetscInt width;
    petsc(VecGetBlockSize(vector, &width));
    return width == 1 ? 1 : UNKNOWNS;
}

void equations_pack(const Equations *equations, Vec x)
{
    const Iterate *iterate = equations->iterate;
    int width = width_of(x);
    double *values;
    petsc(VecGetArrayWrite(x, &values));
    double *next = values;
    for (Walk w = walk_cells(domain_of(equations)); walk_next(&w);)
        for (int u = 0; u < width; u++)
            *next++ = iterate->cell[u][w.cell];
    for (int w = 0; w < equations->own_wells; w++)
        for (int u = 0; u < width; u++)
            *next++ = iterate->well[u][w];
    petsc(VecRestoreArrayWrite(x, &values));
}

/* Spreads a vector over the owned cells of fields, and over every rank's arrays of wells. */
static void spread(const Equations *equations, Vec x, double *const cell[], double *const well[])
{
    int width = width_of(x);
    const double *values;
    petsc(VecGetArrayRead(x, &values));
    const double *next = values;
    for (Walk w = walk_cells(domain_of(equations)); walk_next(&w);)
        for (int u = 0; u < width; u++)
            cell[u][w.cell] = *next++;
    for (int w = 0; w < well_count(equations); w++)
        for (int u = 0; u < width; u++)
            well[u][w] = equations->own_wells > 0 ? *next++ : 0;
    petsc(VecRestoreArrayRead(x, &values));
    for (int u = 0; u < width; u++)
        team_sum(well[u], well_count(equations));
}

void equations_unpack(const Equations *equations, Vec x)
{
    Iterate *iterate = equations->iterate;
    spread(equations, x, iterate->cell, iterate->well);
    iterate_refresh(iterate);
}

/* A node's balances, and their derivatives by its own unknowns. */
typedef struct {
    double excess[BALANCES];
    Block own;
} Node;

typedef struct {
    const Equations *equations;
    Weighting weighting;
    bool whole; /* not for the pressure alone */
    Mat jacobian, pressure_matrix;
    double *well_rate; /* into the rock */
    Node *wells;       /* this rank's contributions */
    PetscInt *columns; /* room for one row */
    Block *blocks;
    double *values;
} Assembly;

/* Adds `count` blocks to a row of the matrices. */
static void enter(const Assembly *assembly, PetscInt row, int count, const PetscInt *columns,
                  Block *blocks)
{
    double *values = assembly->values, *next = values;
    if (assembly->jacobian) {
        for (int b = 0; b < BALANCES; b++)
            for (int i = 0; i < count; i++)
                for (int u = 0; u < UNKNOWNS; u++)
                    *next++ = assembly->equations->scale * blocks[i][b][u];
        petsc(MatSetValuesBlocked(assembly->jacobian, 1, &row, count, columns, values, ADD_VALUES));
    }
    if (assembly->pressure_matrix) {
        for (int i = 0; i < count; i++)
            values[i] = assembly->equations->scale * blocks[i][OF_VOLUME][PRESSURE];
        petsc(MatSetValues(assembly->pressure_matrix, 1, &row, count, columns, values, ADD_VALUES));
    }
}

/* Enters a flow in the node at one of its ends, and sets the derivatives by the other end. */
static inline void add_flow(Node *node, const PhaseFlux *flow, int end, Block other)
{
    double sign = end ? -1 : 1;
    for (int b = 0; b < BALANCES; b++) {
        node->excess[b] += sign * flow->rate[b];
        for (int u = 0; u < UNKNOWNS; u++) {
            node->own[b][u] += sign * flow->by[end][b][u];
            other[b][u] = sign * flow->by[!end][b][u];
        }
    }
}

static bool is_held(const Wells *wells, int w)
{
    return wells->mode[w] == WELL_ON_PRESSURE || wells->mode[w] == WELL_SHUT;
}

/* The bore's water balance counts what each perforation adds to the flow at the surface, which is
 * water on the way down and the bore's mixture on the way up. */
static void add_perforation(const Assembly *assembly, const SourceLaw *source, PhaseFlux flow,
                            Node *cell)
{
    const Equations *equations = assembly->equations;
    int w = source->well;
    bool held = is_held(equations->iterate->network->wells, w);
    PetscInt cell_node = equations->node[source->cell], well_node = equations->first_well + w;
    Block block;
    add_flow(cell, &flow, 1, block);
    for (int b = 0; b < BALANCES && held; b++)
        block[b][PRESSURE] = 0;
    enter(assembly, cell_node, 1, &well_node, &block);
    if (!source_is_bore(source))
        return;

    bool rises = assembly->well_rate[w] <= 0;
    double share = rises ? equations->iterate->well[SATURATION][w] : 1;
    flow.rate[OF_WATER] -= share * flow.rate[OF_VOLUME];
    for (int end = 0; end < 2; end++)
        for (int u = 0; u < UNKNOWNS; u++)
            flow.by[end][OF_WATER][u] -= share * flow.by[end][OF_VOLUME][u];
    flow.by[0][OF_WATER][SATURATION] -= rises ? flow.rate[OF_VOLUME] : 0;
    add_flow(&assembly->wells[w], &flow, 0, block);
    for (int u = 0; u < UNKNOWNS && held; u++)
        block[OF_VOLUME][u] = 0;
    enter(assembly, well_node, 1, &cell_node, &block);
}

/* As strong as the cell's faces, and the same at every saturation. */
static double tie_conductance(const Network *network, Cell cell)
{
    double sum = 0;
    for (const Neighbour *c = network_neighbours(network, cell);
         c < network_neighbours(network, cell + 1); c++)
        sum += network->connections.transmissibility[c->family][c->place];
    return (sum > 0 ? sum : 1e-15) / network->state->model.fluid.viscosity[WATER];
}

/* The floor on the derivative keeps the matrix regular where nothing is compressible. */
static Node storage_of(const Iterate *iterate, Cell cell)
{
    Node node = {.own[OF_WATER][SATURATION] = iterate->network->pore_volume[cell] == 0};
    for (int phase = 0; phase < PHASES && iterate->network->pore_volume[cell] > 0; phase++) {
        double by[UNKNOWNS], gain = iterate_gain(iterate, cell, phase, by);
        for (int b = 0; b <= (phase == WATER ? OF_WATER : OF_VOLUME); b++) {
            node.excess[b] += gain / iterate->step;
            for (int u = 0; u < UNKNOWNS; u++)
                node.own[b][u] += by[u] / iterate->step;
        }
    }
    if (iterate->old_capacity)
        node.own[OF_VOLUME][PRESSURE] =
            greater(node.own[OF_VOLUME][PRESSURE],
                    LEAST_COMPRESSIBILITY * iterate->network->pore_volume[cell] / iterate->step);
    return node;
}

static Node assemble_cell(const Assembly *assembly, Cell cell)
{
    const Equations *equations = assembly->equations;
    const Iterate *iterate = equations->iterate;
    const Network *network = iterate->network;
    Node node = storage_of(iterate, cell);
    if (iterate->tied[cell]) {
        node.own[OF_VOLUME][PRESSURE] = tie_conductance(network, cell);
        node.excess[OF_VOLUME] = node.own[OF_VOLUME][PRESSURE] * iterate->cell[PRESSURE][cell];
    }
    PetscInt *columns = assembly->columns;
    Block *blocks = assembly->blocks;
    columns[0] = equations->node[cell];
    int count = 1;
    for (const Neighbour *c = network_neighbours(network, cell);
         c < network_neighbours(network, cell + 1); c++) {
        Cell ends[2] = {c->end ? c->beyond : cell, c->end ? cell : c->beyond};
        PhaseFlux flow = darcy_connection(iterate, c->family, c->place, ends, assembly->weighting);
        add_flow(&node, &flow, c->end, blocks[count]);
        columns[count++] = equations->node[c->beyond];
    }
    for (int i = network->first_source[cell]; i < network->first_source[cell + 1]; i++) {
        PhaseFlux flow = darcy_source(iterate, &network->sources[i]);
        if (network->sources[i].well >= 0)
            add_perforation(assembly, &network->sources[i], flow, &node);
        else
            add_flow(&node, &flow, 1, blocks[0]);
    }
    memcpy(blocks[0], node.own, sizeof(Block));
    enter(assembly, columns[0], count, columns, blocks);
    return node;
}

/* A held pressure has been set before the solve, so its equation only keeps it there. */
static Node assemble_well(const Assembly *assembly, int w)
{
    const Equations *equations = assembly->equations;
    const Network *network = equations->iterate->network;
    Node node = assembly->wells[w];
    const Model *model = &network->state->model;
    if (network->wells->mode[w] == WELL_ON_RATE) {
        double sign = model->wells[w].injects ? 1 : -1;
        bool guessing = !assembly->whole;
        Dual allowed = wells_allowance(network->wells, model, w,
                                       guessing ? network->wells->yield[w].cut
                                                : equations->iterate->well[SATURATION][w]);
        node.excess[OF_VOLUME] -= sign * allowed.value;
        node.own[OF_VOLUME][SATURATION] -= sign * allowed.slope;
    }
    if (well_is_aquifer(&model->wells[w]))
        node.own[OF_VOLUME][PRESSURE] = node.own[OF_WATER][SATURATION] = 1 / equations->scale;
    if (is_held(network->wells, w))
        node.excess[OF_VOLUME] = node.own[OF_WATER][PRESSURE] = 0;
    if (network->wells->mode[w] == WELL_SHUT)
        node.own[OF_VOLUME][PRESSURE] = 1;
    /* The mixture in a bore through which nothing flows is arbitrary. */
    node.own[OF_WATER][SATURATION] += 1e-12 / equations->scale;
    PetscInt row = equations->first_well + w;
    enter(assembly, row, 1, &row, &node.own);
    return node;
}

void equations_evaluate(const Equations *equations, Weighting weighting, Vec residual, Mat jacobian,
                        Mat pressure_matrix)
{
    const char *phase = stopwatch_switch("assembly");
    const Network *network = equations->iterate->network;
    int wells = well_count(equations), width = residual ? width_of(residual) : 0;
    int longest = network->most_neighbours + 1;
    Assembly assembly = {.equations = equations,
                         .weighting = weighting,
                         .whole = width != 1,
                         .jacobian = jacobian,
                         .pressure_matrix = pressure_matrix,
                         .well_rate = allocate(wells, sizeof(double)),
                         .wells = allocate(wells, sizeof(Node)),
                         .columns = allocate(longest, sizeof(PetscInt)),
                         .blocks = allocate(longest, sizeof(Block)),
                         .values = allocate(longest, sizeof(Block))};
    for (const SourceLaw *source = network->sources;
         source < network->sources + network->source_count; source++)
        if (source->well >= 0)
            assembly.well_rate[source->well] +=
                darcy_source(equations->iterate, source).rate[OF_VOLUME];
    team_sum(assembly.well_rate, wells);

    Mat matrices[] = {jacobian, pressure_matrix};
    for (int i = 0; i < COUNT_OF(matrices); i++)
        if (matrices[i])
            petsc(MatZeroEntries(matrices[i]));
    double *values = NULL;
    if (residual)
        petsc(VecGetArrayWrite(residual, &values));
    double *next = values;
    for (Walk w = walk_cells(domain_of(equations)); walk_next(&w);) {
        Node node = assemble_cell(&assembly, w.cell);
        for (int b = 0; b < width; b++)
            *next++ = equations->scale * node.excess[b];
    }
    team_sum((double *)assembly.wells, wells * (int64_t)(sizeof(Node) / sizeof(double)));
    for (int w = 0; w < equations->own_wells; w++) {
        Node node = assemble_well(&assembly, w);
        for (int b = 0; b < width; b++)
            *next++ = equations->scale * node.excess[b];
    }
    if (residual)
        petsc(VecRestoreArrayWrite(residual, &values));
    for (int i = 0; i < COUNT_OF(matrices); i++)
        if (matrices[i]) {
            petsc(MatAssemblyBegin(matrices[i], MAT_FINAL_ASSEMBLY));
            petsc(MatAssemblyEnd(matrices[i], MAT_FINAL_ASSEMBLY));
        }
    free(assembly.values);
    free(assembly.blocks);
    free(assembly.columns);
    free(assembly.wells);
    free(assembly.well_rate);
    stopwatch_switch(phase);
}

static inline double volume_change(const PhaseFlux *flow, int end, double *const change[],
                                   int place)
{
    return flow->by[end][OF_VOLUME][PRESSURE] * change[PRESSURE][place] +
           flow->by[end][OF_VOLUME][SATURATION] * change[SATURATION][place];
}

void equations_forecast_fluxes(const Equations *equations, Weighting weighting, Vec change,
                               double factor)
{
    const char *phase = stopwatch_switch("assembly");
    Iterate *iterate = equations->iterate;
    const Network *network = iterate->network;
    const Domain *domain = domain_of(equations);
    double *cell[UNKNOWNS], *well[UNKNOWNS];
    for (int u = 0; u < UNKNOWNS; u++) {
        cell[u] = domain_fields(domain, 1);
        well[u] = allocate(well_count(equations), sizeof(double));
    }
    if (change)
        spread(equations, change, cell, well);
    for (int u = 0; u < UNKNOWNS; u++)
        domain_exchange(domain, cell[u], 1);
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);)
        if (network->connections.transmissibility[l.family][l.place] > 0) {
            PhaseFlux flow = darcy_connection(iterate, l.family, l.place, l.cell, weighting);
            iterate->flux[l.family][l.place] =
                flow.rate[OF_VOLUME] + factor * (volume_change(&flow, 0, cell, l.cell[0]) +
                                                 volume_change(&flow, 1, cell, l.cell[1]));
        }
    for (int i = 0; i < network->source_count; i++) {
        const SourceLaw *source = &network->sources[i];
        PhaseFlux flow = darcy_source(iterate, source);
        double outside = source->well < 0 ? 0 : volume_change(&flow, 0, well, source->well);
        iterate->source_flux[i] =
            flow.rate[OF_VOLUME] + factor * (outside + volume_change(&flow, 1, cell, source->cell));
    }
    for (int u = 0; u < UNKNOWNS; u++) {
        free(cell[u]);
        free(well[u]);
    }
    stopwatch_switch(phase);
}
