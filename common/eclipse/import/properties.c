#include "eclipse/import/properties.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const permeability_keyword[AXES] = {"PERMX", "PERMY", "PERMZ"};

enum {
    INHERITED = 1, /* a cell without a value takes that of the one above */
    SHORT = 2,     /* its numbers may stop before the box is full */
    INTEGER = 4,
    MULTIPLIER = 8,
    UNUSED = 16, /* read only if an operation copies from it */
    NEEDED = 32, /* its default fills gaps, but does not stand for the whole array */
};

typedef struct {
    const char *names, *dimension;
    double default_value;
    int flags;
} ArrayKind;

static const ArrayKind kinds[] = {
    {"DX DY DZ", "Length", NAN, INHERITED | SHORT},
    {"TOPS", "Length", NAN, SHORT},
    {"DEPTH", "Length", NAN, 0},
    {"PERMX PERMY PERMZ", "Permeability", NAN, INHERITED},
    {"PORO", "1", NAN, INHERITED},
    {"NTG", "1", 1, 0},
    {"PORV MINPVV", "ReservoirVolume", NAN, 0},
    {"TRANX TRANY TRANZ", "Transmissibility", NAN, 0},
    {"MULTX MULTY MULTZ MULTX- MULTY- MULTZ- MULTPV", "1", 1, MULTIPLIER},
    {"ACTNUM MULTNUM SATNUM PVTNUM EQLNUM FIPNUM", "1", 1, INTEGER},
    {"FLUXNUM ROCKNUM", "1", 1, INTEGER | NEEDED},
    {"OPERNUM", "1", NAN, INTEGER},
    {"SWL SWCR SWU SOWCR KRW KRWR KRO KRORW SGL SWATINIT SWAT SOIL SGAS", "1", NAN, 0},
    {"RS", "GasDissolutionFactor", NAN, 0},
    {"PCW PRESSURE PBUB", "Pressure", NAN, 0}};

static const ArrayKind other_kind = {"", "1", NAN, UNUSED | SHORT};

typedef struct CellArray {
    const char *name;
    const ArrayKind *kind;
    int section;    /* a multiplier has an array for each of GRID, EDIT and SCHEDULE */
    bool inherited; /* its gaps have been filled from above since it was last set */
    double unit, *values;
    struct CellArray *next;
} CellArray;

/* The functions of OPERATE, and CONSTANT for EQUALS. */
typedef enum {
    MULTA,
    POLY,
    SLOG,
    LOG10,
    LOGE,
    INV,
    MULTX,
    ADDX,
    SAME,
    MAXLIM,
    MINLIM,
    MULTP,
    ABS,
    PRODUCT,
    CONSTANT
} Function;

static const char *const function_names[CONSTANT] = {"MULTA",  "POLY",  "SLOG", "LOG10",   "LOGE",
                                                     "INV",    "MULTX", "ADDX", "COPY",    "MAXLIM",
                                                     "MINLIM", "MULTP", "ABS",  "MULTIPLY"};

/* Which item of an operation's record holds what, or 0 if it has no such item. The second constant
 * of OPERATE follows the first. */
typedef struct {
    const char *name;
    Function function;
    int target, operand, named_function, constant, box, region, regions;
} OperationForm;

static const OperationForm forms[] = {{"EQUALS", CONSTANT, 1, .constant = 2, .box = 3},
                                      {"ADD", ADDX, 1, 1, .constant = 2, .box = 3},
                                      {"MULTIPLY", MULTX, 1, 1, .constant = 2, .box = 3},
                                      {"MINVALUE", MINLIM, 1, 1, .constant = 2, .box = 3},
                                      {"MAXVALUE", MAXLIM, 1, 1, .constant = 2, .box = 3},
                                      {"COPY", SAME, 2, 1, .box = 3},
                                      {"OPERATE", SAME, 1, 9, 8, 10, .box = 2},
                                      {"EQUALREG", CONSTANT, 1, .constant = 2, .region = 3, 4},
                                      {"ADDREG", ADDX, 1, 1, .constant = 2, .region = 3, 4},
                                      {"MULTIREG", MULTX, 1, 1, .constant = 2, .region = 3, 4},
                                      {"COPYREG", SAME, 2, 1, .region = 3, 4},
                                      {"OPERATER", SAME, 1, 4, 3, 5, .region = 2, 7}};

static const OperationForm *form_of(const DeckKeyword *keyword)
{
    for (int i = 0; i < COUNT_OF(forms); i++)
        if (strcmp(forms[i].name, keyword->name) == 0)
            return &forms[i];
    return NULL;
}

static const ArrayKind *kind_of(const char *name)
{
    for (int i = 0; i < COUNT_OF(kinds); i++)
        if (word_is_among(name, kinds[i].names))
            return &kinds[i];
    return &other_kind;
}

static int section_of_array(const char *name, int section)
{
    if (!(kind_of(name)->flags & MULTIPLIER))
        return IN_GRID;
    return section == IN_GRID || section == IN_SCHEDULE ? section : IN_EDIT;
}

static CellArray *find(const Deck *deck, const char *name, int section)
{
    CellArray *found = deck->properties;
    while (found && (strcasecmp(found->name, name) != 0 ||
                     found->section != section_of_array(name, section)))
        found = found->next;
    return found;
}

static CellArray *define(Deck *deck, const char *name, int section)
{
    CellArray *made = find(deck, name, section);
    if (made)
        return made;
    const ArrayKind *kind = kind_of(name);
    made = deck_allocate(deck, 1, sizeof *made);
    *made = (CellArray){name,
                        kind,
                        section_of_array(name, section),
                        .unit = deck_unit(deck, kind->dimension),
                        .values = deck_allocate(deck, deck_cells(deck), sizeof(double)),
                        .next = deck->properties};
    for (GlobalCell c = 0; c < deck_cells(deck); c++)
        made->values[c] = kind->default_value;
    return deck->properties = made;
}

static void inherit(const Deck *deck, CellArray *property)
{
    if (property->inherited || !(property->kind->flags & INHERITED))
        return;
    int64_t layer = (int64_t)deck->n[X] * deck->n[Y];
    for (GlobalCell c = layer; c < deck_cells(deck); c++)
        if (isnan(property->values[c]))
            property->values[c] = property->values[c - layer];
    property->inherited = true;
}

/* An array whose values a keyword is about to use. */
static CellArray *require_array(Deck *deck, const DeckKeyword *keyword, const char *name)
{
    const ArrayKind *kind = kind_of(name);
    if (!find(deck, name, keyword->section) && (isnan(kind->default_value) || kind->flags & NEEDED))
        deck_fail(keyword, "needs %s, which has not been given yet", name);
    CellArray *property = define(deck, name, keyword->section);
    inherit(deck, property);
    return property;
}

const double *properties_multiplier(const Deck *deck, const char *name, int section)
{
    const CellArray *found = find(deck, name, section);
    return found ? found->values : NULL;
}

const double *properties_find(const Deck *deck, const char *name)
{
    return properties_multiplier(deck, name, IN_GRID);
}

double *properties_define(Deck *deck, const char *name, int section)
{
    return define(deck, name, section)->values;
}

const double *properties_regions(Deck *deck, const DeckKeyword *keyword, int record, int item)
{
    static const char *const lettered[] = {"FLUXNUM", "MULTNUM", "OPERNUM"};
    const DeckItem *named = deck_item(keyword, record, item);
    const char *name = named->text;
    if (!named->given && strlen(name) <= 1) {
        bool flux = properties_find(deck, "FLUXNUM"), mult = properties_find(deck, "MULTNUM");
        bool declared = deck_number(deck_find(deck, "GRIDOPTS"), 0, 2) > 0;
        if (flux && mult && !declared)
            deck_fail(keyword, "write M or F in item %d, for MULTNUM or FLUXNUM", item);
        name = mult || (declared && !flux) ? "M" : "F";
    }
    for (int i = 0; i < COUNT_OF(lettered); i++)
        if (strlen(name) == 1 && *name == *lettered[i])
            name = lettered[i];
    return require_array(deck, keyword, name)->values;
}

void properties_box(const Deck *deck, const DeckKeyword *keyword, int record, int item, Box *box)
{
    double limits[2 * AXES];
    for (int i = 0; i < 2 * AXES; i++)
        limits[i] = deck_number_or(keyword, record, item + i, NAN);
    const char *fault = box_set(box, limits, deck->n);
    if (fault)
        deck_fail(keyword, "%s", fault);
}

static GlobalCell cell_at(const Deck *deck, const int at[AXES])
{
    return at[X] + deck->n[X] * (at[Y] + (int64_t)deck->n[Y] * at[Z]);
}

/* A default leaves its cell as it was. */
static void assign(Deck *deck, const DeckKeyword *keyword, const Box *box)
{
    CellArray *to = define(deck, keyword->name, keyword->section);
    int64_t cells = 1, next = 0;
    for (int a = 0; a < AXES; a++)
        cells *= box->last[a] - box->first[a] + 1;
    if (keyword->size > cells || (keyword->size < cells && !(to->kind->flags & SHORT)))
        deck_fail(keyword, "has %" PRId64 " values, but its box has %" PRId64 " cells",
                  keyword->size, cells);
    double *data = deck_data(deck, keyword);
    for (int at[AXES] = {-1}, count; (count = box_next_run(box, at));) {
        double *row = to->values + cell_at(deck, at);
        for (int i = 0; i < count && next < keyword->size; i++, next++)
            if (!isnan(data[next]))
                row[i] = data[next] * to->unit;
    }
    to->inherited = false;
    free(data);
}

static double evaluate(Function function, double old, double x, double a, double b)
{
    switch (isnan(x) && function != CONSTANT ? SAME : function) {
    case MULTA:
        return a * x + b;
    case POLY:
        return old + a * pow(x, b);
    case SLOG:
        return pow(10, a + b * x);
    case LOG10:
        return log10(x);
    case LOGE:
        return log(x);
    case INV:
        return 1 / x;
    case MULTX:
        return a * x;
    case ADDX:
        return a + x;
    case MAXLIM:
        return lesser(a, x);
    case MINLIM:
        return greater(a, x);
    case MULTP:
        return a * pow(x, b);
    case ABS:
        return fabs(x);
    case PRODUCT:
        return old * x;
    case CONSTANT:
        return a;
    default:
        return x;
    }
}

static Function function_of(const OperationForm *form, const DeckKeyword *keyword, int record)
{
    if (!form->named_function)
        return form->function;
    for (Function f = 0; f < CONSTANT; f++)
        if (deck_item_is(keyword, record, form->named_function, function_names[f]))
            return f;
    deck_fail(keyword, "there is no function '%s'",
              deck_item(keyword, record, form->named_function)->text);
}

static void operate(Deck *deck, const DeckKeyword *keyword, int record, const Box *box)
{
    const OperationForm *form = form_of(keyword);
    Function function = function_of(form, keyword, record);
    const char *target = deck_item(keyword, record, form->target)->text;
    const char *operand = form->operand ? deck_item(keyword, record, form->operand)->text : target;
    bool used = !(kind_of(target)->flags & UNUSED);
    if (used && (function == POLY || function == PRODUCT))
        require_array(deck, keyword, target);
    const CellArray *from = used && form->operand ? require_array(deck, keyword, operand)
                                                  : define(deck, operand, keyword->section);
    CellArray *to = define(deck, target, keyword->section);
    double a = form->constant ? deck_number(keyword, record, form->constant) : 0;
    double b = form->named_function ? deck_number(keyword, record, form->constant + 1) : 0;
    const double *regions =
        form->region ? properties_regions(deck, keyword, record, form->regions) : NULL;
    double region = form->region ? deck_number(keyword, record, form->region) : 0;
    if (isnan(a) || isnan(region))
        deck_fail(keyword, "the record of %s lacks a number", target);

    /* The formulas of OPERATE hold in the deck's units. The other operations can work in SI. */
    double in = from->unit, out = to->unit;
    if (!form->named_function && in == out) {
        a *= function == MULTX ? 1 : out;
        in = out = 1;
    }
    for (int at[AXES] = {-1}, count; (count = box_next_run(box, at));)
        for (GlobalCell c = cell_at(deck, at); count-- > 0; c++) {
            if (regions && regions[c] != region)
                continue;
            double value = evaluate(function, to->values[c] / out, from->values[c] / in, a, b);
            to->values[c] = to->kind->flags & INTEGER ? round(value) : value * out;
        }
    to->inherited &= to == from && form->operand;
}

const char *properties_target(const DeckKeyword *keyword, int record)
{
    const OperationForm *form = form_of(keyword);
    return form ? deck_item(keyword, record, form->target)->text : NULL;
}

static bool is_array(const DeckKeyword *keyword)
{
    if (kind_of(keyword->name) != &other_kind)
        return true;
    return keyword->size > 0 && keyword->section & (IN_PROPS | IN_REGIONS | IN_SOLUTION);
}

bool is_property_keyword(const DeckKeyword *keyword)
{
    return is_array(keyword) || form_of(keyword) || word_is_among(keyword->name, "BOX ENDBOX");
}

static bool names(const DeckKeyword *keyword, const char *name)
{
    const OperationForm *form = form_of(keyword);
    for (int r = 0; form && r < keyword->count; r++)
        if (deck_item_is(keyword, r, form->target, name) ||
            (form->operand && deck_item_is(keyword, r, form->operand, name)) ||
            (form->regions && deck_item_is(keyword, r, form->regions, name)))
            return true;
    return false;
}

static const DeckKeyword *first_use(const Deck *deck, const char *name, bool as_array)
{
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (names(k, name) || (as_array && k->section != IN_SUMMARY && strcmp(k->name, name) == 0))
            return k;
    return NULL;
}

const DeckKeyword *properties_first_use(const Deck *deck, const char *name)
{
    return first_use(deck, name, true);
}

static bool is_transmissibility(const char *name)
{
    return word_is_among(name, "TRANX TRANY TRANZ");
}

static void follow_box(const Deck *deck, const DeckKeyword *keyword, Box *box)
{
    if (word_is_among(keyword->name, "BOX ENDBOX")) {
        *box = box_whole(deck->n);
        properties_box(deck, keyword, 0, 1, box);
    }
}

/* A record without a box takes that of the record before it. Operations by region ignore BOX. */
static void read_section(Deck *deck, int section, bool transmissibilities)
{
    Box box = box_whole(deck->n);
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        if (k->section != section)
            continue;
        follow_box(deck, k, &box);
        if (is_array(k) && is_transmissibility(k->name) == transmissibilities &&
            (kind_of(k->name) != &other_kind || find(deck, k->name, section) ||
             first_use(deck, k->name, false)))
            assign(deck, k, &box);
        const OperationForm *form = form_of(k);
        Box own = form && form->box ? box : box_whole(deck->n);
        for (int r = 0; form && r < k->count; r++) {
            if (form->box)
                properties_box(deck, k, r, form->box, &own);
            if (is_transmissibility(properties_target(k, r)) == transmissibilities)
                operate(deck, k, r, &own);
        }
    }
    for (CellArray *property = deck->properties; property; property = property->next)
        inherit(deck, property);
}

void properties_read(Deck *deck, int section)
{
    read_section(deck, section, false);
}

void properties_read_keyword(Deck *deck, const DeckKeyword *keyword)
{
    Box box = box_whole(deck->n);
    for (const DeckKeyword *k = deck->keywords; k < keyword; k++)
        if (k->section == keyword->section)
            follow_box(deck, k, &box);
    assign(deck, keyword, &box);
}

void properties_edit_transmissibilities(Deck *deck)
{
    read_section(deck, IN_EDIT, true);
}
