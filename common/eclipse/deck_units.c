#include "eclipse/deck_units.h"

#include "base/memory.h"

#include <string.h>

static const DeckUnits systems[] = {
    {"METRIC", 1, 1, 86400, 1e5, 1, "METRES", "DAYS", "BARSA", "SM3", "SM3/DAY", "RM3/DAY"},
    {"FIELD", 2, 0.3048, 86400, 6894.757293168361, 0.158987294928, "FEET", "DAYS", "PSIA", "STB",
     "STB/DAY", "RB/DAY"},
    {"LAB", 3, 0.01, 3600, 101325, 1e-6, "CM", "HOURS", "ATMA", "SCC", "SCC/HR", "RCC/HR"},
    {"PVT-M", 4, 1, 86400, 101325, 1, "METRES", "DAYS", "ATMA", "SM3", "SM3/DAY", "RM3/DAY"}};

const DeckUnits *deck_units_find(const char *name)
{
    for (int i = 0; i < COUNT_OF(systems); i++)
        if (strcmp(systems[i].name, name) == 0)
            return &systems[i];
    return NULL;
}

const GasUnits *deck_units_gas(const DeckUnits *units)
{
    static const GasUnits gases[COUNT_OF(systems)] = {
        {1, "SM3", "SM3/DAY", "SM3/SM3"},
        {28.316846592, "MSCF", "MSCF/DAY", "MSCF/STB"},
        {1e-6, "SCC", "SCC/HR", "SCC/SCC"},
        {1, "SM3", "SM3/DAY", "SM3/SM3"}};
    return &gases[units - systems];
}

const DeckUnits *deck_units_numbered(double number)
{
    for (int i = 0; i < COUNT_OF(systems); i++)
        if (systems[i].number == number)
            return &systems[i];
    return NULL;
}
