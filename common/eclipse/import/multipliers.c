#include "eclipse/import/multipliers.h"

#include "base/memory.h"
#include "eclipse/import/properties.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const side_keyword[2 * AXES] = {"MULTX-", "MULTX",  "MULTY-",
                                                   "MULTY",  "MULTZ-", "MULTZ"};

/* Other simulators keep only this many letters of a fault's name. */
enum { SHORT_NAME = 8 };

static int count_records(const Deck *deck, const char *name)
{
    int count = 0;
    for (RecordCursor place = {0}; deck_next_record(deck, name, &place);)
        count++;
    return count;
}

static const char *text_at(RecordCursor place, int item)
{
    return deck_item(place.keyword, place.record, item)->text;
}

static double factor_at(RecordCursor place, int item)
{
    double factor = deck_number(place.keyword, place.record, item);
    if (factor < 0)
        deck_fail(place.keyword, "a multiplier is negative");
    return isnan(factor) ? 1 : factor;
}

int side_named(RecordCursor place, int item)
{
    static const char *const words[2 * AXES] = {"X- I-",     "X I X+ I+", "Y- J-",
                                                "Y J Y+ J+", "Z- K-",     "Z K Z+ K+"};
    for (int side = 0; side < 2 * AXES; side++)
        if (word_is_among(text_at(place, item), words[side]))
            return side;
    deck_fail(place.keyword, "record %d: there is no face '%s'", place.record + 1,
              text_at(place, item));
}

static int fault_number(Deck *deck, const char *name)
{
    for (int f = deck->fault_count - 1; f >= 0; f--)
        if (strcmp(deck->fault_names[f], name) == 0)
            return f;
    deck->fault_names[deck->fault_count] = name;
    return deck->fault_count++;
}

/* Adds the number of each fault's faces to next[fault]. Once the deck has an array for the faces,
 * it also stores them from that position on. */
static void walk_faults(Deck *deck, int64_t *next)
{
    const Grid grid = {.n = {deck->n[X], deck->n[Y], deck->n[Z]}};
    for (RecordCursor place = {0}; deck_next_record(deck, "FAULTS", &place);) {
        int fault = fault_number(deck, text_at(place, 1)), side = side_named(place, 8);
        Box box = box_whole(deck->n);
        properties_box(deck, place.keyword, place.record, 2, &box);
        if (box.first[side / 2] != box.last[side / 2])
            deck_fail(place.keyword, "fault %s must be one cell thick across its face",
                      text_at(place, 1));
        for (int at[AXES] = {-1}, count; (count = box_next_run(&box, at));)
            for (int i = 0; i < count; i++, next[fault]++)
                if (deck->fault_faces)
                    deck->fault_faces[next[fault]] =
                        (DeckFaultFace){fault, (int)grid_index(&grid, at) + i, side};
    }
}

/* Applies one record of MULTFLT. It replaces an earlier factor, but in SCHEDULE it multiplies it. A
 * name that matches no fault is tried as the first letters of one. */
static void set_factors(const Deck *deck, RecordCursor place, double *factor)
{
    const char *name = text_at(place, 1);
    int found = 0;
    for (int shortened = 0; shortened < 2 && found == 0; shortened++)
        for (int f = 0; f < deck->fault_count; f++) {
            if (shortened ? strncmp(name, deck->fault_names[f], SHORT_NAME) != 0
                          : fnmatch(name, deck->fault_names[f], 0) != 0)
                continue;
            if (found++ > 0 && shortened)
                deck_fail(place.keyword, "%s could be any of several faults", name);
            factor[f] =
                factor_at(place, 2) * (place.keyword->section == IN_SCHEDULE ? factor[f] : 1);
        }
    if (found == 0)
        deck_fail(place.keyword, "there is no fault %s", name);
}

static void multiply_faults(Deck *deck, int section, const DeckKeyword *only)
{
    double *factor = allocate(deck->fault_count, sizeof *factor), *side[2 * AXES] = {0};
    for (int f = 0; f < deck->fault_count; f++)
        factor[f] = 1;
    for (RecordCursor place = {0}; deck_next_record(deck, "MULTFLT", &place);)
        if (only ? place.keyword == only : place.keyword->section == section)
            set_factors(deck, place, factor);
    /* A face counts once in each fault. The faces are in the order of their faults. */
    int(*last_fault)[2 * AXES] =
        allocate(deck->fault_count ? deck_cells(deck) : 0, sizeof *last_fault);
    for (int i = 0; i < deck->fault_face_count; i++) {
        const DeckFaultFace *face = &deck->fault_faces[i];
        if (factor[face->fault] == 1 || last_fault[face->cell][face->side] == face->fault + 1)
            continue;
        last_fault[face->cell][face->side] = face->fault + 1;
        if (!side[face->side])
            side[face->side] = properties_define(deck, side_keyword[face->side], section);
        side[face->side][face->cell] *= factor[face->fault];
    }
    free(last_fault);
    free(factor);
}

void read_faults(Deck *deck)
{
    int most = count_records(deck, "FAULTS");
    deck->fault_names = deck_allocate(deck, most, sizeof *deck->fault_names);
    int64_t *first = allocate(most + 1, sizeof *first);
    walk_faults(deck, first + 1);
    for (int f = 0; f < deck->fault_count; f++)
        first[f + 1] += first[f];
    deck->fault_face_count = narrow(first[deck->fault_count], "the faces of the faults");
    deck->fault_faces = deck_allocate(deck, deck->fault_face_count, sizeof(DeckFaultFace));
    walk_faults(deck, first);
    free(first);
    multiply_faults(deck, IN_GRID, NULL);
    multiply_faults(deck, IN_EDIT, NULL);
}

/* Only the last record for a region's number counts. */
void apply_multregp(Deck *deck, double *pore_volume)
{
    for (RecordCursor place = {0}; deck_next_record(deck, "MULTREGP", &place);) {
        double region = deck_number(place.keyword, place.record, 1), factor = factor_at(place, 2);
        bool counts = region > 0;
        for (RecordCursor later = place; deck_next_record(deck, "MULTREGP", &later);)
            counts &= deck_number(later.keyword, later.record, 1) != region;
        const double *regions = properties_regions(deck, place.keyword, place.record, 3);
        for (GlobalCell c = 0; counts && c < deck_cells(deck); c++)
            pore_volume[c] *= regions[c] == region ? factor : 1;
    }
}

/* A record that names no region array takes that of the record before it. */
static RegionMultiplier read_region_multiplier(Deck *deck, RecordCursor place,
                                               const RegionMultiplier *before)
{
    const char *axes = text_at(place, 4), *kind = text_at(place, 5);
    bool named = deck_item(place.keyword, place.record, 6)->given;
    RegionMultiplier made = {
        .regions = before && !named ? before->regions
                                    : properties_regions(deck, place.keyword, place.record, 6),
        .factor = factor_at(place, 3),
        .of_neighbours = !word_is_among(kind, "NNC"),
        .of_others = !word_is_among(kind, "NONNC"),
        .of_aquifers = !word_is_among(kind, "NONNC NOAQUNNC")};
    for (int i = 0; i < 2; i++) {
        double region = deck_number(place.keyword, place.record, 1 + i);
        made.region[i] = region >= 0 ? (int)region : -1;
    }
    for (const char *letter = axes; *letter; letter++)
        made.axes |= 1 << ((*letter | ' ') - 'x');
    return made;
}

static Multipliers collect(Deck *deck, int section, const DeckKeyword *only)
{
    Multipliers all = {
        .records = deck_allocate(deck, count_records(deck, "MULTREGT"), sizeof(RegionMultiplier))};
    for (int side = 0; side < 2 * AXES; side++)
        all.side[side] = properties_multiplier(deck, side_keyword[side], section);
    for (RecordCursor place = {0}; deck_next_record(deck, "MULTREGT", &place);) {
        if (only ? place.keyword != only : place.keyword->section != section)
            continue;
        RegionMultiplier *made = &all.records[all.record_count++];
        *made = read_region_multiplier(deck, place, made > all.records ? made - 1 : NULL);
        int set = 0;
        while (all.sets[set] && all.sets[set] != made->regions)
            set++;
        all.sets[set] = made->regions;
        all.within |= made->region[0] >= 0 && made->region[0] == made->region[1];
    }
    return all;
}

Multipliers multipliers_of(Deck *deck, int section)
{
    return collect(deck, section, NULL);
}

Multipliers multipliers_of_keyword(Deck *deck, const DeckKeyword *keyword)
{
    for (int side = 0; side < 2 * AXES; side++) {
        if (properties_multiplier(deck, side_keyword[side], IN_SCHEDULE)) {
            double *values = properties_define(deck, side_keyword[side], IN_SCHEDULE);
            for (GlobalCell c = 0; c < deck_cells(deck); c++)
                values[c] = 1;
        }
        if (strcmp(keyword->name, side_keyword[side]) == 0)
            properties_read_keyword(deck, keyword);
    }
    multiply_faults(deck, IN_SCHEDULE, keyword);
    return collect(deck, IN_SCHEDULE, keyword);
}

static bool lies_between(const RegionMultiplier *record, double a, double b)
{
    const int *region = record->region;
    return (region[0] == a || (region[0] < 0 && a != b)) &&
           (region[1] == b || (region[1] < 0 && a != b));
}

/* Of the records that reach a connection, the last counts. */
static double pair_factor(const Multipliers *all, const double *set, double a, double b, int axis,
                          bool neighbours)
{
    for (int i = all->record_count - 1; i >= 0; i--) {
        const RegionMultiplier *record = &all->records[i];
        if (record->regions == set && (lies_between(record, a, b) || lies_between(record, b, a)) &&
            (axis < 0 || record->axes >> axis & 1) &&
            (axis == TO_AQUIFER ? record->of_aquifers
             : neighbours       ? record->of_neighbours
                                : record->of_others))
            return record->factor;
    }
    return 1;
}

/* A record that names one region twice acts within that region and on its border, on top of the
 * other records. */
double multiplier_of_regions(const Multipliers *all, const GlobalCell cell[2], int axis,
                             bool neighbours)
{
    double factor = 1;
    for (int s = 0; s < REGION_SETS && all->sets[s]; s++) {
        const double *set = all->sets[s];
        double a = set[cell[0]], b = set[cell[1]];
        if (a != b)
            factor *= pair_factor(all, set, a, b, axis, neighbours);
        if (all->within)
            factor *= pair_factor(all, set, a, a, axis, neighbours) *
                      (a != b ? pair_factor(all, set, b, b, axis, neighbours) : 1);
    }
    return factor;
}
