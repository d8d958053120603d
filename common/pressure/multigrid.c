#include "pressure/multigrid.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "pressure/solver.h"

#include <petscksp.h>
#include <stdlib.h>
#include <string.h>

/* A rank's rows are its cells, in the order of a walk, and on rank 0 then the nodes. */
struct Multigrid {
    const Domain *domain;
    int own_nodes;
    PC cycle;
    Vec right, solution;
};

static Mat create_matrix(const Domain *domain, int rows, const Link *links, int64_t link_count,
                         int nodes, const double *row_of, PetscInt first_row)
{
    PetscInt *own = allocate(rows, sizeof *own), *foreign = allocate(rows, sizeof *foreign);
    PetscInt others = narrow(team_total(rows), "unknowns of one mode") - rows;
    for (int i = 0; i < rows; i++) {
        own[i] = i < domain->cells ? 1 + 2 * AXES : 1 + domain->grid->n[Z];
        foreign[i] = i < domain->cells ? 0 : domain->grid->n[Z];
    }
    for (int outer = 0; outer < 2 * AXES; outer++) {
        int a = outer / 2, edge = domain->low[a] + outer % 2 * (domain->n[a] - 1);
        for (Walk w = walk_cells(domain); domain->neighbour[a][outer % 2] >= 0 && walk_next(&w);)
            foreign[(PetscInt)row_of[w.cell] - first_row] += w.at[a] == edge;
    }
    for (int64_t i = 0; i < link_count && nodes > 0; i++)
        (team_rank() == 0 ? own : foreign)[(PetscInt)row_of[links[i].cell] - first_row]++;
    for (int i = 0; i < rows; i++) {
        own[i] = PetscMin(own[i], rows);
        foreign[i] = PetscMin(foreign[i], others);
    }
    Mat matrix;
    petsc(MatCreateAIJ(PETSC_COMM_WORLD, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 0, own, 0,
                       foreign, &matrix));
    free(own);
    free(foreign);
    return matrix;
}

static void add_cells(Mat matrix, const Stencil *stencil, const double *row_of)
{
    const Domain *domain = stencil->domain;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        PetscInt row = (PetscInt)row_of[w.cell], columns[1 + 2 * AXES], count = 0;
        double values[1 + 2 * AXES];
        for (int k = -AXES; k <= AXES; k++) {
            int a = abs(k) - 1;
            if (k != 0 && !stencil->coupling[a])
                continue;
            Cell other = k == 0 ? w.cell : w.cell + (k > 0 ? 1 : -1) * domain->stride[a];
            columns[count] = (PetscInt)row_of[other];
            if (k == 0)
                values[count] = stencil->diagonal[other] == 0 ? 1 : stencil->diagonal[other];
            else
                values[count] = -stencil->coupling[a][k > 0 ? other : w.cell];
            count += values[count] != 0;
        }
        petsc(MatSetValues(matrix, 1, &row, count, columns, values, ADD_VALUES));
    }
}

static void add_nodes(Mat matrix, const Link *links, int64_t link_count, int nodes,
                      PetscInt first_node, const double *row_of)
{
    double *diagonal = allocate(nodes, sizeof *diagonal);
    for (const Link *link = links; link < links + link_count; link++) {
        PetscInt cell = (PetscInt)row_of[link->cell], node = first_node + link->node;
        petsc(MatSetValue(matrix, cell, node, -link->conductance, ADD_VALUES));
        petsc(MatSetValue(matrix, node, cell, -link->conductance, ADD_VALUES));
        diagonal[link->node] += link->conductance;
    }
    team_sum(diagonal, nodes);
    for (int n = 0; n < nodes && team_rank() == 0; n++)
        petsc(MatSetValue(matrix, first_node + n, first_node + n, diagonal[n] ? diagonal[n] : 1,
                          ADD_VALUES));
    free(diagonal);
}

Multigrid *multigrid_create(const Stencil *stencil, const Link *links, int64_t link_count,
                            int nodes)
{
    const char *phase = stopwatch_switch("multigrid-set-up");
    const Domain *domain = stencil->domain;
    Multigrid *multigrid = allocate(1, sizeof *multigrid);
    multigrid->domain = domain;
    multigrid->own_nodes = team_rank() == 0 ? nodes : 0;
    int rows = domain->cells + multigrid->own_nodes;
    PetscInt first_row = narrow(team_before(rows), "unknowns of one mode");
    PetscInt first_node = domain->cells;
    team_broadcast(&first_node, sizeof first_node);
    double *row_of = domain_fields(domain, 1), next = first_row;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        row_of[w.cell] = next++;
    domain_exchange(domain, row_of, 1);

    Mat matrix = create_matrix(domain, rows, links, link_count, nodes, row_of, first_row);
    add_cells(matrix, stencil, row_of);
    add_nodes(matrix, links, link_count, nodes, first_node, row_of);
    free(row_of);
    petsc(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    petsc(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    petsc(MatCreateVecs(matrix, &multigrid->solution, &multigrid->right));

    solver_default_multigrid("");
    petsc(PCCreate(PETSC_COMM_WORLD, &multigrid->cycle));
    petsc(PCSetOperators(multigrid->cycle, matrix, matrix));
    petsc(PCSetFromOptions(multigrid->cycle));
    petsc(PCSetUp(multigrid->cycle));
    petsc(MatDestroy(&matrix));
    stopwatch_switch(phase);
    return multigrid;
}

void multigrid_free(Multigrid *multigrid)
{
    petsc(PCDestroy(&multigrid->cycle));
    petsc(VecDestroy(&multigrid->right));
    petsc(VecDestroy(&multigrid->solution));
    free(multigrid);
}

void multigrid_apply(Multigrid *multigrid, const double *right, double *x, double *nodes)
{
    const char *phase = stopwatch_switch("multigrid-cycles");
    const Domain *domain = multigrid->domain;
    double *packed;
    petsc(VecGetArrayWrite(multigrid->right, &packed));
    domain_pack(domain, right, packed);
    for (int n = 0; n < multigrid->own_nodes; n++)
        packed[domain->cells + n] = nodes[n];
    petsc(VecRestoreArrayWrite(multigrid->right, &packed));

    petsc(PCApply(multigrid->cycle, multigrid->right, multigrid->solution));

    const double *solution;
    petsc(VecGetArrayRead(multigrid->solution, &solution));
    domain_clear_ghosts(domain, x, 1);
    domain_unpack(domain, solution, x);
    for (int n = 0; n < multigrid->own_nodes; n++)
        nodes[n] = solution[domain->cells + n];
    petsc(VecRestoreArrayRead(multigrid->solution, &solution));
    stopwatch_switch(phase);
}
