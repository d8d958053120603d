/* The matrix of the level below, P^T A P. */
/* Each rank multiplies its own rows of A. What that adds to other ranks' rows goes by mail. */
#include "solvers/hierarchy.h"

#include "base/mail.h"
#include "base/memory.h"
#include "base/sort.h"
#include "base/team.h"

#include <stdlib.h>

/* A sparse vector that is being summed. A place is listed whenever it is found at 0, which needs no
 * branch, so reading one must clear it. */
typedef struct {
    double *value;
    int *place;
    int64_t count, allocated;
} Sum;

/* An entry of P's transpose: a fine row that interpolates from some coarse row. */
typedef struct {
    int row;
    float weight;
} Taker;

typedef struct {
    int row, column;
    double value;
} Term;

typedef struct {
    const Rows *rows;
    const InterpolationRow *interpolation;
    int *start; /* of each row's entries */
    Taker *takers;
    int *first_taker; /* for each place below */
    Sum above, below;
} Product;

static void list_takers(Product *product, int places)
{
    const InterpolationRow *interpolation = product->interpolation;
    int rows = product->rows->count, *first = allocate(places + (int64_t)2, sizeof(int));
    for (int i = 0; i < rows; i++)
        for (int k = 0; k < MOST_WEIGHTS; k++)
            first[interpolation[i].column[k] + 2] += interpolation[i].weight[k] != 0;
    for (int place = 0; place < places; place++)
        first[place + 2] += first[place + 1];
    product->takers = allocate_unset(first[places + 1], sizeof(Taker));
    for (int i = 0; i < rows; i++)
        for (int k = 0; k < MOST_WEIGHTS && interpolation[i].weight[k] != 0; k++)
            product->takers[first[interpolation[i].column[k] + 1]++] =
                (Taker){i, interpolation[i].weight[k]};
    product->first_taker = first;
}

static inline void make_room(Sum *sum, int64_t more)
{
    if (!sum->place || sum->count + more > sum->allocated)
        sum->place = reserve(sum->place, &sum->allocated, sum->count + more, sizeof(int));
}

static inline void add(Sum *sum, int place, double value)
{
    double before = sum->value[place];
    sum->place[sum->count] = place;
    sum->count += before == 0;
    sum->value[place] = before + value;
}

static inline double take(const Sum *sum, int place)
{
    double value = sum->value[place];
    sum->value[place] = 0;
    return value;
}

/* Leaves one row of the product in the sum below. */
static void multiply_row(Product *product, int row)
{
    const Rows *rows = product->rows;
    product->above.count = product->below.count = 0;
    for (int t = product->first_taker[row]; t < product->first_taker[row + 1]; t++) {
        Taker taker = product->takers[t];
        make_room(&product->above, rows->length[taker.row]);
        Sum above = product->above;
        for (int k = product->start[taker.row], end = k + rows->length[taker.row]; k < end; k++)
            add(&above, rows->column[k], taker.weight * rows->value[k]);
        product->above.count = above.count;
    }
    make_room(&product->below, MOST_WEIGHTS * product->above.count);
    Sum above = product->above, below = product->below;
    for (int64_t i = 0; i < above.count; i++) {
        InterpolationRow weights = product->interpolation[above.place[i]];
        double value = take(&above, above.place[i]);
        for (int k = 0; k < MOST_WEIGHTS; k++)
            add(&below, weights.column[k], value * weights.weight[k]);
    }
    product->below.count = below.count;
}

static uint64_t row_of(const void *term)
{
    return (uint64_t)((const Term *)term)->row;
}

/* Returns what the other ranks add to this one's rows, in their order. */
static Term *exchange_terms(Product *product, const Halo *below, int64_t *count)
{
    Mail mail = mail_create(sizeof(Term));
    for (int r = 0, row = below->own; r < team_size(); r++)
        for (int64_t end = row + below->received[r]; row < end; row++) {
            multiply_row(product, row);
            for (int64_t i = 0; i < product->below.count; i++) {
                int place = product->below.place[i];
                Term term = {halo_number(below, row), halo_number(below, place),
                             take(&product->below, place)};
                if (term.value != 0)
                    *(Term *)mail_post(&mail, r, 1) = term;
            }
        }
    Term *terms = mail_deliver(&mail, count);
    sort_by_keys(terms, *count, sizeof *terms, (SortKey *[]){row_of, NULL});
    mail_free(&mail);
    return terms;
}

/* Appends the sum below as a row, and returns the number of entries so far. */
static int64_t append_row(Rows *result, int64_t entries, int row, const Sum *sum, const Halo *below)
{
    int *column = result->column + entries, length = 1;
    double *value = result->value + entries;
    *column = below->first + row;
    *value = take(sum, row);
    for (int64_t i = 0; i < sum->count; i++) {
        column[length] = halo_number(below, sum->place[i]);
        value[length] = take(sum, sum->place[i]);
        length += value[length] != 0;
    }
    return entries + (result->length[row] = length);
}

Rows galerkin_product(const Rows *rows, const Halo *halo, const InterpolationRow *interpolation,
                      const Halo *below)
{
    int places = below->own + (int)below->ghosts;
    Product product = {.rows = rows,
                       .interpolation = interpolation,
                       .start = allocate(rows->count + (int64_t)1, sizeof(int)),
                       .above.value = allocate(halo->own + halo->ghosts, sizeof(double)),
                       .below.value = allocate(places, sizeof(double))};
    for (int i = 0; i < rows->count; i++)
        product.start[i + 1] = product.start[i] + rows->length[i];
    list_takers(&product, places);
    int64_t count, entries = 0, room = product.start[rows->count], allocated[2] = {0};
    Term *terms = exchange_terms(&product, below, &count), *term = terms;
    Rows result = {below->own, below->first, allocate(below->own, sizeof(int)),
                   reserve(NULL, &allocated[0], room, sizeof(int)),
                   reserve(NULL, &allocated[1], room, sizeof(double))};
    for (int row = 0; row < below->own; row++) {
        multiply_row(&product, row);
        const Term *end = term;
        while (end < terms + count && end->row == below->first + row)
            end++;
        room = narrow(entries + 1 + product.below.count + (end - term), "entries on one rank");
        if (room > allocated[0]) {
            result.column = reserve(result.column, &allocated[0], room, sizeof(int));
            result.value = reserve(result.value, &allocated[1], room, sizeof(double));
        }
        entries = append_row(&result, entries, row, &product.below, below);
        for (; term < end; term++)
            entries = rows_merge(&result, entries, row, term->column, term->value);
    }
    void *arrays[] = {terms,
                      product.start,
                      product.takers,
                      product.first_taker,
                      product.above.value,
                      product.above.place,
                      product.below.value,
                      product.below.place};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return result;
}
