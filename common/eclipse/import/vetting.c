#include "eclipse/import/vetting.h"

#include "base/memory.h"
#include "eclipse/import/source.h"
#include "eclipse/import/vocabulary.h"

#include <stdlib.h>
#include <string.h>

/* An item that is refused if it is one of the words, or without those if it is above 0. */
typedef struct {
    const char *keywords;
    int first, last; /* item */
    const char *words, *feature;
} Rule;

static const Rule rules[] = {
    {"SATOPTS", 1, 4, "HYSTER", "hysteresis"},
    {"SATOPTS ENDSCALE", 1, 4, "DIRECT IRREVERS", "directional curves"},
    {"SATOPTS", 1, 4, "SURFTENS", "surface tension"},
    {"ROCKCOMP", 1, 1, "IRREVERS HYSTER BOBERG REVLIMIT PALM-MAN NONE", "hysteresis of the rock"},
    {"ROCKCOMP", 3, 3, "YES", "compaction by water"},
    {"ROCKOPTS", 1, 2, "STRESS STORE", "this reference for the rock's pressure"},
    {"WCONPROD WCONINJE", 3, 4, "GRUP", "group control"},
    {"WCONPROD WCONINJE", 3, 4, "THP", "tubing-head pressure"},
    {"WCONPROD", 10, 10, NULL, "tubing-head pressure"},
    {"WCONINJE", 8, 8, NULL, "tubing-head pressure"},
    {"WELTARG WTMULT", 2, 2, "THP", "tubing-head pressure"},
    {"WELTARG WTMULT", 2, 2, "GRAT CRAT", "control by gas"},
    {"WCONPROD WCONHIST", 3, 3, "GRAT CRAT", "control by gas"},
    {"WHISTCTL", 1, 1, "GRAT CRAT", "control by gas"},
    {"WCONINJE WCONINJH", 2, 2, "GAS OIL MULTI", "injection of other than water"},
    {"WCONPROD WELOPEN", 2, 2, "AUTO", "automatic opening"},
    {"WCONINJE", 3, 3, "AUTO", "automatic opening"},
    {"COMPDAT", 6, 6, "AUTO", "automatic opening"}};

typedef struct {
    const DeckKeyword *keyword; /* where it is first met */
    const char *array;          /* that the keyword sets, or null */
    Lack lack;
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
    if (!found.lack.feature)
        return;
    for (int64_t i = 0; i < findings->count; i++) {
        Finding *old = &findings->items[i];
        if (!strcmp(name_of(old), name_of(&found)) &&
            !strcmp(old->lack.feature, found.lack.feature)) {
            old->repeats += old->keyword != found.keyword;
            return;
        }
    }
    findings->items =
        reserve(findings->items, &findings->capacity, findings->count + 1, sizeof found);
    findings->items[findings->count++] = found;
}

static bool breaks(const Rule *rule, const DeckKeyword *keyword)
{
    for (int record = 0; record < keyword->count; record++)
        for (int i = rule->first; i <= rule->last; i++)
            if (rule->words ? word_is_among(source_item(keyword, record, i)->text, rule->words)
                            : source_number(keyword, record, i) > 0)
                return true;
    return false;
}

/* The item that names the array that an operation sets, or 0. */
static int target_item(const char *name)
{
    if (word_is_among(name, "COPY COPYREG"))
        return 2;
    return word_is_among(name, "EQUALS ADD MULTIPLY MINVALUE MAXVALUE OPERATE EQUALREG ADDREG "
                               "MULTIREG OPERATER");
}

static void inspect(Findings *findings, const DeckKeyword *keyword, int part)
{
    add(findings, (Finding){keyword, .lack = vocabulary_lack(keyword->name, part)});
    for (int i = 0; i < COUNT_OF(rules); i++)
        if (word_is_among(keyword->name, rules[i].keywords) && breaks(&rules[i], keyword))
            add(findings, (Finding){keyword, .lack.feature = rules[i].feature});
    int item = target_item(keyword->name);
    for (int record = 0; item > 0 && record < keyword->count; record++) {
        const char *array = source_item(keyword, record, item)->text;
        add(findings, (Finding){keyword, array, .lack = vocabulary_lack(array, part)});
    }
}

static void warn(const Findings *findings)
{
    char *list = format_text("%s", "");
    for (const Finding *f = findings->items; f < findings->items + findings->count; f++) {
        bool goes_on = f > findings->items && !strcmp(f[-1].lack.feature, f->lack.feature);
        char *longer = goes_on ? format_text("%s %s", list, name_of(f))
                               : format_text("%s%s%s (%s", list, *list ? "), " : "",
                                             f->lack.feature, name_of(f));
        free(list);
        list = longer;
    }
    note("%s: warning: left out: %s)", source_name(), list);
    free(list);
}

static _Noreturn void refuse(const Findings *findings, bool lenient, bool grid_is_whole)
{
    bool gas = false;
    int listed = 0;
    for (const Finding *f = findings->items; f < findings->items + findings->count; f++) {
        gas |= strcmp(f->lack.feature, "gas") == 0;
        if (lenient && !f->lack.of_grid)
            continue;
        note("%s:%d: %s: not supported: %s%s", f->keyword->file, f->keyword->line, name_of(f),
             f->lack.feature, f->repeats ? " (here and later)" : "");
        listed++;
    }
    fail("%s: is refused for the %d reason%s above%s", source_name(), listed, listed > 1 ? "s" : "",
         gas && grid_is_whole ? "; sf-import --without-gas takes its grid, rock and wells" : "");
}

void vet_deck(const Deck *deck, bool lenient)
{
    if (!source_find(deck, "RUNSPEC"))
        fail("%s: has no RUNSPEC, so it is not a deck", source_name());
    Findings findings = {0};
    int part = IN_RUNSPEC;
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        part = vocabulary_part(k->name) ? vocabulary_part(k->name) : part;
        inspect(&findings, k, part);
    }
    if (!source_find(deck, "OIL") || !source_find(deck, "WATER"))
        add(&findings, (Finding){source_get(deck, "RUNSPEC"),
                                 .lack = {"a deck without both OIL and WATER", true}});
    bool grid_is_whole = true;
    for (int64_t i = 0; i < findings.count; i++)
        grid_is_whole &= !findings.items[i].lack.of_grid;
    if (findings.count > 0 && !(lenient && grid_is_whole))
        refuse(&findings, lenient, grid_is_whole);
    if (findings.count > 0)
        warn(&findings);
    free(findings.items);
    const DeckKeyword *segments = source_find(deck, "WELSEGS");
    if (segments)
        note("%s:%d: warning: WELSEGS: segmented wells are taken as plain ones, without friction",
             segments->file, segments->line);
}
