#include "input/grdecl/keyword.h"

#include "base/memory.h"
#include "input/rock/rock.h"
#include "input/text/spelling.h"

#include <ctype.h>
#include <string.h>

/* clang-format off */
static const struct {
    const char *names; /* a star stands for any ending */
    KeywordKind kind;
    int detail;
    const char *subject;
} keywords[] = {
    {"PERMX PERMXX", KEYWORD_PROPERTY, .detail = KXX},
    {"PERMY PERMYY", KEYWORD_PROPERTY, .detail = KYY},
    {"PERMZ PERMZZ", KEYWORD_PROPERTY, .detail = KZZ},
    {"PERMXY", KEYWORD_PROPERTY, .detail = KXY},
    {"PERMZX PERMXZ", KEYWORD_PROPERTY, .detail = KXZ},
    {"PERMYZ", KEYWORD_PROPERTY, .detail = KYZ},
    {"PORO", KEYWORD_PROPERTY, .detail = POROSITY},
    {"SWAT", KEYWORD_PROPERTY, .detail = SATURATION},
    {"NTG", KEYWORD_PROPERTY, .detail = NET_TO_GROSS},
    {"ACTNUM", KEYWORD_PROPERTY, .detail = ACTIVE},

    {"EQUALS", KEYWORD_OPERATION, .detail = EQUALS},
    {"MULTIPLY", KEYWORD_OPERATION, .detail = MULTIPLY},
    {"ADD", KEYWORD_OPERATION, .detail = ADD},
    {"MINVALUE", KEYWORD_OPERATION, .detail = AT_LEAST},
    {"MAXVALUE", KEYWORD_OPERATION, .detail = AT_MOST},
    {"COPY", KEYWORD_OPERATION, .detail = COPY},

    {"BOX", .kind = KEYWORD_BOX},
    {"ENDBOX RUNSPEC GRID EDIT PROPS REGIONS SOLUTION SUMMARY SCHEDULE", .kind = KEYWORD_END_BOX},
    {"DIMENS SPECGRID", .kind = KEYWORD_SIZES},
    {"SWOF", .kind = KEYWORD_TABLE},
    {"INCLUDE", .kind = KEYWORD_INCLUDE},
    {"END", KEYWORD_END, .detail = 1},
    {"ENDINC", KEYWORD_END, .detail = 0},
    {"SKIP SKIP100", .kind = KEYWORD_SKIP},
    {"TITLE", .kind = KEYWORD_TITLE},
    {"RPTGRID RPTPROPS RPTREGS RPTRST RPTSCHED RPTSOL", .kind = KEYWORD_REPORT},
    {"ENDSKIP SKIP300 METRIC FIELD LAB OIL WATER", .kind = KEYWORD_SWITCH},

    {"DX", KEYWORD_WIDTHS, .detail = X},
    {"DY", KEYWORD_WIDTHS, .detail = Y},
    {"DZ", KEYWORD_WIDTHS, .detail = Z},
    {"DXV", KEYWORD_WIDTH_LIST, .detail = X},
    {"DYV", KEYWORD_WIDTH_LIST, .detail = Y},
    {"DZV", KEYWORD_WIDTH_LIST, .detail = Z},
    {"TOPS", KEYWORD_TOPS, .subject = "layers that are not level"},
    {"MULTX MULTY MULTZ MULTX- MULTY- MULTZ-", KEYWORD_NEUTRAL, .subject = "transmissibility multipliers"},
    {"MULTPV", KEYWORD_NEUTRAL, .subject = "pore volume multipliers"},
    {"SATNUM IMBNUM KRNUM* PVTNUM", KEYWORD_NEUTRAL, .subject = "several fluid regions"},

    {"COORD ZCORN ADDZCORN* EQLZCORN COORDSYS DEPTH DEPTHZ", KEYWORD_REFUSED, .subject = "corner-point grids"},
    {"RADIAL SPIDER DR DRV DTHETA* INRAD OUTRAD PERMR PERMTHT", KEYWORD_REFUSED, .subject = "radial grids"},
    {"CARFIN RADFIN* REFINE COARSEN AMALGAM", KEYWORD_REFUSED, .subject = "local grids"},
    {"GDFILE IMPORT RESTART PATHS", KEYWORD_REFUSED, .subject = "binary files and path aliases"},
    {"FAULTS MULTFLT THPRES THPRESFT", KEYWORD_REFUSED, .subject = "faults and barriers"},
    {"NNC EDITNNC* PINCH PINCHOUT PINCHREG PINCHXY", KEYWORD_REFUSED, .subject = "connections between cells that are not neighbours"},
    {"TRANX TRANY TRANZ MULTREGT PERMMULT HMMULT*", KEYWORD_REFUSED, .subject = "edits of transmissibilities"},
    {"PORV MINPV MINPVV MINPORV MULTREGP DZNET", KEYWORD_REFUSED, .subject = "edits of pore volumes"},
    {"OPERATE* COPYBOX COPYREG EQUALREG MULTIREG ADDREG", KEYWORD_REFUSED, .subject = "formulas and edits by region"},
    {"AQUNUM AQUCON AQUCT AQUFETP AQUFLUX AQUANCON AQUCHWAT", KEYWORD_REFUSED, .subject = "aquifers"},
    {"DUALPORO DUALPERM SIGMA SIGMAV", KEYWORD_REFUSED, .subject = "dual porosity models"},
    {"ROCKTAB ROCKCOMP", KEYWORD_REFUSED, .subject = "compacting rocks"},
    {"GAS DISGAS VAPOIL POLYMER SOLVENT THERMAL", KEYWORD_REFUSED, .subject = "fluids other than water and oil"},
    {"SWFN SOF2 SOF3 SWOFLET", KEYWORD_REFUSED, OF_CURVES, "saturation tables other than SWOF"},
    {"ENDSCALE SCALECRS SWL SWCR SWU SOWCR KRW KRWR KRO KRORW SWATINIT", KEYWORD_REFUSED, OF_CURVES, "scaled end points"},
};
/* clang-format on */

Keyword keyword_find(const char *word)
{
    Keyword keyword = {.kind = KEYWORD_UNKNOWN};
    word += strspn(word, " ");
    for (int i = 0; i < KEYWORD_SIZE - 1 && !strchr(" \n", word[i]); i++)
        keyword.name[i] = (char)toupper((unsigned char)word[i]);
    for (int i = 0; i < COUNT_OF(keywords); i++)
        if (spelling_is_listed(keyword.name, keywords[i].names)) {
            keyword.kind = keywords[i].kind;
            keyword.detail = keywords[i].detail;
            keyword.subject = keywords[i].subject;
            break;
        }
    return keyword;
}

void keyword_refuse(const Tokens *tokens, const Keyword *keyword)
{
    text_fail(tokens->text, "%s would change the answer, but %s are not supported", keyword->name,
              keyword->subject ? keyword->subject : "such data");
}

bool keyword_has_data(const Keyword *keyword)
{
    KeywordKind kind = keyword->kind;
    return kind != KEYWORD_UNKNOWN && kind != KEYWORD_SWITCH && kind != KEYWORD_END_BOX &&
           kind != KEYWORD_END && kind != KEYWORD_SKIP && kind != KEYWORD_TITLE;
}
