/* Finds all that a deck asks for and the simulator cannot honour, so that nothing which would
 * change the answer is dropped in silence. */
#include "eclipse/import/deck.h"

#include "base/memory.h"
#include "eclipse/deck_units.h"
#include "eclipse/import/properties.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The items `first` to `last` are refused if they are one of `words`. Without `words`, they are
 * refused if their number is above `most`. */
typedef struct {
    const char *keywords;
    int first, last; /* item */
    const char *words, *feature;
    double most;
} ItemRule;

static const ItemRule rules[] = {
    {"SATOPTS", 1, 4, "HYSTER", .feature = "hysteresis"},
    {"SATOPTS ENDSCALE", 1, 4, "DIRECT IRREVERS", .feature = "directional curves"},
    {"SATOPTS", 1, 4, "SURFTENS", .feature = "surface tension"},
    {"ROCKCOMP", 1, 1, "IRREVERS HYSTER BOBERG REVLIMIT PALM-MAN",
     .feature = "hysteresis of the rock"},
    {"ROCKCOMP", 1, 3, "NONE YES", .feature = "compaction by water"},
    {"ROCKCOMP", 4, 4, "EXP CZ", .feature = "transmissibilities that follow the porosity"},
    {"ROCKOPTS", 1, 2, "STRESS STORE", .feature = "this reference for the rock's pressure"},
    {"NUMRES", 1, 1, NULL, "several reservoirs", 1},
    {"SPECGRID", 4, 4, NULL, "several reservoirs", 1},
    {"SPECGRID", 5, 5, "T", .feature = "radial grids"},
    {"COORDSYS", 3, 3, "COMP", .feature = "a grid that closes into a ring"},
    {"NNC EDITNNC", 8, 11, NULL, .feature = "tables of a connection's own"},
    {"AQUCON", 10, 10, NULL, "this rule for transmissibilities", 1},
    {"WELSPECS", 12, 12, "AVG", .feature = "one mean density in the bore"},
    {"WEFAC GEFAC", 2, 2, NULL, "an efficiency factor above 1", 1},
    {"WELSEGS", 7, 7, "DF DF-", .feature = "slip between the phases in a well"},
    {"WHISTCTL", 2, 2, "YES Y", .feature = "ending the run at a pressure limit"},
    {"WTMULT", 4, 4, NULL, "a factor that repeats", 1},
    {"WCONPROD", 13, 20, NULL, .feature = "the limits of a compositional model"},
    {"GCONPROD", 2, 2, "CRAT PRBL WGRA CVAL PBGS PBWS", .feature = "this mode of group control"},
    {"GCONPROD", 7, 7, "CON +CON WELL PLUG", .feature = "workovers for a group's limit"},
    {"GCONPROD", 11, 13, "CON +CON WELL PLUG", .feature = "workovers for a group's limit"},
    {"GCONPROD", 10, 10, "COMB WGA CVAL INJV", .feature = "this kind of guide rate"},
    {"GCONPROD", 15, 20, NULL,
     .feature = "limits that balance a group's injection, or are compositional"},
    {"GUIDERAT", 2, 2, "COMB", .feature = "this kind of guide rate"},
    {"GUIDERAT", 11, 11, "YES Y", .feature = "guide rates by the free gas"},
    {"GUIDERAT", 12, 12, NULL, "a least guide rate", 1e-6},
    {"WECON", 7, 7, "PLUG", .feature = "plugging back"},
    {"WECON", 8, 8, "YES Y", .feature = "ending the run at an economic limit"},
    {"WECON", 11, 11, NULL, .feature = "a second limit on the water cut"},
    {"WECON", 13, 13, NULL, .feature = "a limit on the gas-liquid ratio"},
    {"WECON", 16, 16, NULL, .feature = "a least reservoir rate"},
    {"WTEST", 5, 5, NULL, .feature = "a time for starting up"},
    {"WELTARG WTMULT", 2, 2, "CRAT", .feature = "control by a combined rate"},
    {"WCONPROD WCONHIST", 3, 3, "CRAT", .feature = "control by a combined rate"},
    {"WHISTCTL", 1, 1, "CRAT", .feature = "control by a combined rate"},
    {"WCONINJE WCONINJH", 2, 2, "GAS", .feature = "gas injection"},
    {"WCONINJE WCONINJH", 2, 2, "OIL MULTI", .feature = "injection of other than water"},
    {"WCONPROD WCONHIST WELOPEN", 2, 2, "AUTO", .feature = "automatic opening"},
    {"WCONINJE WCONINJH", 3, 3, "AUTO", .feature = "automatic opening"},
    {"COMPDAT", 6, 6, "AUTO", .feature = "automatic opening"}};

static const ItemRule rules_of_dead_oil[] = {
    {"WCONPROD WCONHIST", 3, 3, "GRAT", .feature = "control by gas, where the oil has none"},
    {"WHISTCTL", 1, 1, "GRAT", .feature = "control by gas, where the oil has none"}};

/* The words that an item may have. Any other would silently act as the default. */
static const struct {
    const char *keywords;
    int first, last;
    const char *words;
} choices[] = {
    {"EQLOPTS", 1, 4, "MOBILE QUIESC THPRES IRREVERS"},
    {"PINCH", 2, 2, "GAP NOGAP"},
    {"PINCH", 4, 4, "TOPBOT ALL"},
    {"PINCH", 5, 5, "TOP ALL"},
    {"MULTREGT", 4, 4, "X Y Z XY XZ YZ XYZ"},
    {"MULTREGT", 5, 5, "ALL NNC NONNC NOAQUNNC"},
    {"MULTREGT", 6, 6, "F M O"},
    {"AQUCON", 11, 11, "YES Y NO N"},
    {"SCALECRS", 1, 1, "YES Y NO N"},
    {"COORDSYS", 3, 3, "COMP INCOMP"},
    {"ROCKOPTS", 1, 1, "PRESSURE STRESS"},
    {"ROCKOPTS", 2, 2, "NOSTORE STORE"},
    {"WELSPECS", 12, 12, "SEG AVG"},
    {"ROCKOPTS", 3, 3, "PVTNUM SATNUM ROCKNUM"},
    {"WELSPECS", 9, 9, "SHUT STOP"},
    {"COMPORD", 2, 2, "TRACK DEPTH INPUT"},
    {"WELSPECS", 10, 10, "YES Y NO N"},
    {"WCONPROD WCONHIST WELOPEN", 2, 2, "OPEN STOP SHUT AUTO"},
    {"WCONINJE WCONINJH", 2, 2, "WATER WAT GAS OIL MULTI"},
    {"WCONINJE WCONINJH", 3, 3, "OPEN STOP SHUT AUTO"},
    {"WCONPROD", 3, 3, "ORAT WRAT LRAT RESV BHP GRUP GRAT CRAT THP"},
    {"WCONINJE", 4, 4, "RATE RESV BHP GRUP THP"},
    {"WCONINJH", 12, 12, "RATE RESV BHP"},
    {"GCONPROD", 2, 2, "NONE FLD ORAT WRAT GRAT LRAT RESV CRAT PRBL WGRA CVAL PBGS PBWS"},
    {"GCONPROD", 7, 7, "NONE RATE CON +CON WELL PLUG"},
    {"GCONPROD", 11, 13, "NONE RATE CON +CON WELL PLUG"},
    {"GCONPROD GCONINJE", 8, 8, "YES Y NO N"},
    {"GCONPROD", 10, 10, "OIL WAT GAS LIQ RES POTN FORM COMB WGA CVAL INJV"},
    {"GCONINJE", 2, 2, "WATER WAT GAS OIL"},
    {"GCONINJE", 3, 3, "NONE FLD RATE RESV REIN VREP"},
    {"GCONINJE", 10, 10, "RATE RESV VOID NETV"},
    {"GUIDERAT", 2, 2, "NONE OIL LIQ GAS RES COMB"},
    {"GUIDERAT", 9, 9, "YES Y NO N"},
    {"WGRUPCON", 2, 2, "YES Y NO N"},
    {"WGRUPCON", 4, 4, "OIL WAT GAS LIQ RES RAT"},
    {"WECON", 7, 7, "NONE CON +CON WELL PLUG"},
    {"WECON", 8, 8, "YES Y NO N"},
    {"WECON", 10, 10, "RATE POTN"},
    {"VFPPROD", 4, 4, "WOR WCT WGR"},
    {"VFPPROD", 5, 5, "GOR GLR OGR"},
    {"VFPPROD", 9, 9, "BHP"},
    {"WHISTCTL", 1, 1, "ORAT WRAT LRAT RESV BHP NONE GRAT CRAT"}};

/* Keywords and arrays that would have no effect together `with` another keyword, or without it. */
static const struct {
    const char *names, *other;
    bool with;
    const char *feature;
} conflicts[] = {
    {"SWL SWCR SWU SOWCR KRW KRWR KRO KRORW PCW", "ENDSCALE", false, "end points without ENDSCALE"},
    {"AQUNUM", "NONNC", true, "a numerical aquifer beside NONNC"},
    {"ROCKTAB", "ROCKCOMP", false, "compaction without ROCKCOMP"},
    {"ROCK", "ROCKTAB", true, "two laws for the rock"},
    {"SWATINIT", "EQUIL", false, "SWATINIT without EQUIL"},
    {"SWAT SOIL SGAS PRESSURE RS PBUB", "EQUIL", true, "an initial state beside EQUIL"},
    {"OLDTRAN", "NEWTRAN", true, "two rules for transmissibilities"},
    {"DX DY DZ DXV DYV DZV TOPS DEPTHZ", "ZCORN", true, "two forms of the grid"},
    {"DX DY DZ DXV DYV DZV TOPS DEPTHZ", "GDFILE", true, "two forms of the grid"},
    {"DX DY DZ TOPS", "DEPTHZ", true, "two forms of the grid"},
    {"DX", "DXV", true, "two sets of sizes"},
    {"DY", "DYV", true, "two sets of sizes"},
    {"DZ", "DZV", true, "two sets of sizes"},
    {"PVDO", "PVCDO", true, "two laws for the oil"},
    {"PVTO", "PVCO", true, "two laws for the oil"},
    {"PVTO PVCO RS PBUB", "DISGAS", false, "live oil without DISGAS"},
    {"PVDO PVCDO RSCONST RSCONSTT", "DISGAS", true, "dead oil beside DISGAS"},
    {"RSCONST", "RSCONSTT", true, "two ratios of dissolved gas"},
    {"RS", "PBUB", true, "two ratios of dissolved gas"},
    {"RSVD", "PBVD", true, "two ratios of dissolved gas"},
    {"SWFN SOF2 SOF3", "SWOF", true, "two families of curves"},
    {"DENSITY", "GRAVITY", true, "two sets of densities"},
    {"METRIC PVT-M LAB", "FIELD", true, "two systems of units"},
    {"METRIC PVT-M", "LAB", true, "two systems of units"},
    {"METRIC", "PVT-M", true, "two systems of units"}};

typedef struct {
    const char *feature; /* that the simulator lacks, or null */
    bool affects_grid;   /* even the grid would be wrong without it */
} Unsupported;

/* SUMMARY has too many mnemonics to list, so an unknown keyword passes there. */
static Unsupported find_unsupported(const char *name, int section)
{
    Keyword known = keyword_find(name);
    bool affects_grid = section & (IN_GRID | IN_EDIT);
    if (known.sections & section)
        return (Unsupported){0};
    if (known.sections & IN_ANY)
        return (Unsupported){"this keyword in this section", affects_grid};
    if (known.feature)
        return (Unsupported){known.feature, known.sections == REFUSED_WITH_GRID};
    return (Unsupported){section == IN_SUMMARY ? NULL : "this keyword", affects_grid};
}

typedef struct {
    const DeckKeyword *keyword; /* where it is first met */
    const char *array;          /* that the keyword sets, or null */
    Unsupported unsupported;
    int repeats;
} Finding;

typedef struct {
    Finding *items;
    int64_t count, capacity;
} Findings;

static const char *name_of(const Finding *finding)
{
    return finding->array ? finding->array : finding->keyword->name;
}

static void add(Findings *findings, Finding found)
{
    if (!found.unsupported.feature)
        return;
    for (int64_t i = 0; i < findings->count; i++) {
        Finding *old = &findings->items[i];
        if (!strcmp(name_of(old), name_of(&found)) &&
            !strcmp(old->unsupported.feature, found.unsupported.feature)) {
            old->repeats += old->keyword != found.keyword;
            return;
        }
    }
    findings->items =
        reserve(findings->items, &findings->capacity, findings->count + 1, sizeof found);
    findings->items[findings->count++] = found;
}

/* The parser may put all the words of a record, such as that of SATOPTS, into one item. */
static bool has_word(const DeckItem *item, const char *words)
{
    for (int i = 0; i < item->word_count; i++)
        if (word_is_among(item->words[i], words))
            return true;
    return false;
}

static bool breaks_rule(const ItemRule *rule, const DeckKeyword *keyword)
{
    if (!word_is_among(keyword->name, rule->keywords))
        return false;
    for (int record = 0; record < keyword->count; record++)
        for (int i = rule->first; i <= rule->last; i++)
            if (rule->words ? has_word(deck_item(keyword, record, i), rule->words)
                            : deck_number(keyword, record, i) > rule->most)
                return true;
    return false;
}

static void check_words(const DeckKeyword *keyword)
{
    for (int c = 0; c < COUNT_OF(choices); c++)
        for (int r = 0; word_is_among(keyword->name, choices[c].keywords) && r < keyword->count;
             r++)
            for (int i = choices[c].first; i <= choices[c].last; i++) {
                const char *word = deck_item(keyword, r, i)->text;
                if (*word && !word_is_among(word, choices[c].words))
                    deck_fail(keyword, "item %d of record %d is '%s', and not one of %s", i, r + 1,
                              word, choices[c].words);
            }
}

static void inspect_name(Findings *findings, const Deck *deck, Finding found)
{
    const DeckKeyword *keyword = found.keyword;
    found.unsupported = find_unsupported(name_of(&found), keyword->section);
    for (int i = 0; i < COUNT_OF(conflicts) && !found.unsupported.feature; i++)
        if (word_is_among(name_of(&found), conflicts[i].names) &&
            conflicts[i].with == (deck_find(deck, conflicts[i].other) != NULL))
            found.unsupported.feature = conflicts[i].feature;
    add(findings, found);
}

/* GRIDUNIT is meant for its own file, but the library scales all corner points by the first one,
 * and nothing scales blocks. */
static bool grid_unit_holds(const Deck *deck, const DeckKeyword *unit)
{
    if (deck_item_is(unit, 0, 1, deck_units_find(deck->units)->length_name))
        return true;
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (word_is_among(k->name, "COORD ZCORN")
                ? strcmp(k->file, unit->file) != 0
                : k != unit && word_is_among(k->name, "GRIDUNIT GDFILE"))
            return false;
    return deck_find(deck, "ZCORN");
}

static bool has_dissolved_gas(const Deck *deck)
{
    return deck_find(deck, "DISGAS") || deck_find(deck, "RSCONST") || deck_find(deck, "RSCONSTT");
}

static void inspect(Findings *findings, const Deck *deck, const DeckKeyword *keyword)
{
    check_words(keyword);
    inspect_name(findings, deck, (Finding){.keyword = keyword});
    if (strcmp(keyword->name, "FILEUNIT") == 0 && !deck_item_is(keyword, 0, 1, deck->units))
        add(findings,
            (Finding){keyword, .unsupported = {"a file in other units than the deck", true}});
    if (strcmp(keyword->name, "GRIDUNIT") == 0 && !grid_unit_holds(deck, keyword))
        add(findings,
            (Finding){
                keyword,
                .unsupported = {
                    "another unit of length, but for the COORD and ZCORN of its own file", true}});
    if (strcmp(keyword->name, "NOSIM") == 0 && keyword->section == IN_SCHEDULE)
        add(findings, (Finding){keyword, .unsupported.feature = "a pause in the schedule"});
    for (int i = 0; i < COUNT_OF(rules); i++)
        if (breaks_rule(&rules[i], keyword))
            add(findings, (Finding){keyword, .unsupported.feature = rules[i].feature});
    for (int i = 0; i < COUNT_OF(rules_of_dead_oil); i++)
        if (breaks_rule(&rules_of_dead_oil[i], keyword) && !has_dissolved_gas(deck))
            add(findings, (Finding){keyword, .unsupported.feature = rules_of_dead_oil[i].feature});
    for (int r = 0; r < keyword->count && properties_target(keyword, r); r++)
        inspect_name(findings, deck, (Finding){keyword, .array = properties_target(keyword, r)});
}

static void warn(const Findings *findings)
{
    char *list = format_text("%s", "");
    for (const Finding *f = findings->items; f < findings->items + findings->count; f++) {
        bool goes_on =
            f > findings->items && !strcmp(f[-1].unsupported.feature, f->unsupported.feature);
        char *longer = goes_on ? format_text("%s %s", list, name_of(f))
                               : format_text("%s%s%s (%s", list, *list ? "), " : "",
                                             f->unsupported.feature, name_of(f));
        free(list);
        list = longer;
    }
    note("%s: warning: left out: %s)", deck_name(), list);
    free(list);
}

static _Noreturn void refuse(const Findings *findings, bool lenient, bool grid_is_supported)
{
    bool gas = false;
    int listed = 0;
    for (const Finding *f = findings->items; f < findings->items + findings->count; f++) {
        gas |= strstr(f->unsupported.feature, "gas") != NULL;
        if (lenient && !f->unsupported.affects_grid)
            continue;
        note("%s:%d: %s: not supported: %s%s", f->keyword->file, f->keyword->line, name_of(f),
             f->unsupported.feature, f->repeats ? " (here and later)" : "");
        listed++;
    }
    fail("%s: is refused for the %d reason%s above%s", deck_name(), listed, listed > 1 ? "s" : "",
         gas && grid_is_supported ? "; " WITHOUT_GAS_HINT : "");
}

/* Each switch of OPTIONS selects some special behaviour of one commercial simulator. None is
 * followed here, so each gets a warning. */
static void warn_of_options(const DeckKeyword *keyword)
{
    int number = 0;
    for (int i = 1; keyword->count > 0 && i <= keyword->records->count; i++) {
        const DeckItem *item = deck_item(keyword, 0, i);
        for (int j = 0; j < item->count || j == 0; j++) {
            number++;
            if (j < item->count && fabs(item->numbers[j]) > 0)
                note(
                    "%s:%d: warning: OPTIONS: switch %d is not applied, and may change the results",
                    keyword->file, keyword->line, number);
        }
    }
}

void check_supported(const Deck *deck, bool lenient)
{
    if (!deck_find(deck, "RUNSPEC"))
        fail("%s: has no RUNSPEC, so it is not a deck", deck_name());
    Findings findings = {0};
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        inspect(&findings, deck, k);
    if (!deck_find(deck, "OIL") || !deck_find(deck, "WATER"))
        add(&findings, (Finding){deck_require(deck, "RUNSPEC"),
                                 .unsupported = {"a deck without both OIL and WATER", true}});
    bool grid_is_supported = true;
    for (int64_t i = 0; i < findings.count; i++)
        grid_is_supported &= !findings.items[i].unsupported.affects_grid;
    if (findings.count > 0 && !(lenient && grid_is_supported))
        refuse(&findings, lenient, grid_is_supported);
    if (findings.count > 0)
        warn(&findings);
    free(findings.items);
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (strcmp(k->name, "OPTIONS") == 0)
            warn_of_options(k);
}

void check_grid_supported(const Deck *deck)
{
    deck_require(deck, "RUNSPEC");
    Findings findings = {0};
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (!k->hidden)
            inspect(&findings, deck, k);
    for (int64_t i = 0; i < findings.count; i++)
        if (findings.items[i].unsupported.affects_grid)
            refuse(&findings, true, false);
    free(findings.items);
}
