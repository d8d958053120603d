#include "input/grdecl/keyword.h"

#include "base/memory.h"
#include "input/rock/rock.h"
#include "input/text/spelling.h"

#include <ctype.h>
#include <string.h>

enum {
    WITH_ARRAYS = IN_GRID | IN_EDIT | IN_PROPS | IN_REGIONS | IN_SOLUTION,
    MULTIPLIERS = IN_GRID | IN_EDIT | IN_SCHEDULE,
};

/* The first row that lists a name counts. docs/decks.md has the same lists. */
/* clang-format off */
static const struct {
    const char *names; /* a star stands for any ending */
    int sections;
    KeywordKind kind;
    int detail;
    const char *feature;
} keywords[] = {
    /* The structure of a deck, and RUNSPEC */
    {"RUNSPEC GRID EDIT PROPS REGIONS SOLUTION SUMMARY SCHEDULE", IN_ANY, .kind = KEYWORD_END_BOX},
    {"INCLUDE", IN_ANY, .kind = KEYWORD_INCLUDE},
    {"END", IN_ANY, .kind = KEYWORD_END, .detail = 1},
    {"ENDINC", IN_ANY, .kind = KEYWORD_END},
    {"SKIP SKIP100", IN_ANY, .kind = KEYWORD_SKIP},
    {"ENDSKIP SKIP300", IN_ANY, .kind = KEYWORD_SWITCH},
    {"TITLE", IN_ANY, .kind = KEYWORD_TITLE},
    {"PATHS", IN_ANY, .kind = KEYWORD_REFUSED, .feature = "path aliases"},
    {"FILEUNIT", .sections = IN_ANY},
    {"DIMENS", IN_RUNSPEC, .kind = KEYWORD_SIZES},
    {"METRIC FIELD LAB OIL WATER", IN_RUNSPEC, .kind = KEYWORD_SWITCH},
    {"START PVT-M NOGRAV TABDIMS EQLDIMS AQUDIMS GRIDOPTS SATOPTS EQLOPTS", .sections = IN_RUNSPEC},

    /* The grid and the rock */
    {"SPECGRID", IN_GRID, .kind = KEYWORD_SIZES},
    {"DX", IN_GRID, .kind = KEYWORD_WIDTHS, .detail = X},
    {"DY", IN_GRID, .kind = KEYWORD_WIDTHS, .detail = Y},
    {"DZ", IN_GRID, .kind = KEYWORD_WIDTHS, .detail = Z},
    {"DXV", IN_GRID, .kind = KEYWORD_WIDTH_LIST, .detail = X},
    {"DYV", IN_GRID, .kind = KEYWORD_WIDTH_LIST, .detail = Y},
    {"DZV", IN_GRID, .kind = KEYWORD_WIDTH_LIST, .detail = Z},
    {"TOPS", IN_GRID, .kind = KEYWORD_TOPS, .feature = "layers that are not level"},
    {"COORD ZCORN COORDSYS DEPTHZ GDFILE", IN_GRID, .kind = KEYWORD_REFUSED, .feature = "corner-point grids"},
    {"DEPTH", IN_EDIT, .kind = KEYWORD_REFUSED, .feature = "edits of depths"},
    {"GRIDUNIT MAPAXES MAPUNITS FLUXNUM MULTNUM", .sections = IN_GRID},
    {"NONNC NEWTRAN OLDTRAN", .sections = IN_RUNSPEC | IN_GRID},
    {"PERMX", IN_GRID, .kind = KEYWORD_PROPERTY, .detail = KXX},
    {"PERMY", IN_GRID, .kind = KEYWORD_PROPERTY, .detail = KYY},
    {"PERMZ", IN_GRID, .kind = KEYWORD_PROPERTY, .detail = KZZ},
    {"PORO", IN_GRID, .kind = KEYWORD_PROPERTY, .detail = POROSITY},
    {"NTG", IN_GRID, .kind = KEYWORD_PROPERTY, .detail = NET_TO_GROSS},
    {"ACTNUM", IN_GRID, .kind = KEYWORD_PROPERTY, .detail = ACTIVE},
    {"MULTX MULTY MULTZ MULTX- MULTY- MULTZ-", MULTIPLIERS, .kind = KEYWORD_NEUTRAL, .feature = "transmissibility multipliers"},
    {"MULTFLT MULTREGT", MULTIPLIERS, .kind = KEYWORD_REFUSED, .feature = "transmissibility multipliers"},
    {"MULTPV", IN_GRID | IN_EDIT, .kind = KEYWORD_NEUTRAL, .feature = "pore volume multipliers"},
    {"FAULTS NNC PINCH", IN_GRID, .kind = KEYWORD_REFUSED, .feature = "faults, pinch-outs and NNCs"},
    {"MINPV MINPVV MULTREGP", IN_GRID, .kind = KEYWORD_REFUSED, .feature = "edits of pore volumes"},
    {"PORV TRANX TRANY TRANZ EDITNNC", IN_EDIT, .kind = KEYWORD_REFUSED, .feature = "edits of pore volumes and transmissibilities"},

    /* Operations on arrays */
    {"BOX", WITH_ARRAYS | IN_SCHEDULE, .kind = KEYWORD_BOX},
    {"ENDBOX", WITH_ARRAYS | IN_SCHEDULE, .kind = KEYWORD_END_BOX},
    {"EQUALS", WITH_ARRAYS, .kind = KEYWORD_OPERATION, .detail = EQUALS},
    {"MULTIPLY", WITH_ARRAYS, .kind = KEYWORD_OPERATION, .detail = MULTIPLY},
    {"ADD", WITH_ARRAYS, .kind = KEYWORD_OPERATION, .detail = ADD},
    {"MINVALUE", WITH_ARRAYS, .kind = KEYWORD_OPERATION, .detail = AT_LEAST},
    {"MAXVALUE", WITH_ARRAYS, .kind = KEYWORD_OPERATION, .detail = AT_MOST},
    {"COPY", WITH_ARRAYS, .kind = KEYWORD_OPERATION, .detail = COPY},
    {"OPERATE OPERATER COPYREG EQUALREG MULTIREG ADDREG",
     WITH_ARRAYS, .kind = KEYWORD_REFUSED, .feature = "formulas and edits by region"},

    /* Fluids, regions, the initial state and the wells */
    {"SWOF", IN_PROPS, .kind = KEYWORD_TABLE},
    {"SWFN SOF2 SOF3", IN_PROPS, .kind = KEYWORD_REFUSED, .detail = OF_CURVES, .feature = "saturation tables other than SWOF"},
    {"ENDSCALE", IN_RUNSPEC, .kind = KEYWORD_REFUSED, .detail = OF_CURVES, .feature = "scaled end points"},
    {"SCALECRS SWL SWCR SWU SOWCR KRW KRWR KRO KRORW SWATINIT",
     IN_PROPS, .kind = KEYWORD_REFUSED, .detail = OF_CURVES, .feature = "scaled end points"},
    {"TOLCRIT PCW PVTW PVDO PVCDO DENSITY GRAVITY ROCK ROCKOPTS AQUTAB", .sections = IN_PROPS},
    {"GAS DISGAS VAPOIL", IN_RUNSPEC, .kind = KEYWORD_REFUSED, .feature = "gas"},
    {"PVTO PVCO RSCONST RSCONSTT", .sections = IN_PROPS, .feature = "gas"},
    {"SGAS RS PBUB RSVD PBVD", .sections = IN_SOLUTION, .feature = "gas"},
    {"ROCKCOMP", IN_RUNSPEC, .kind = KEYWORD_REFUSED, .feature = "compaction"},
    {"ROCKTAB", IN_PROPS, .kind = KEYWORD_REFUSED, .feature = "compaction"},
    {"SATNUM PVTNUM", IN_REGIONS, .kind = KEYWORD_NEUTRAL, .feature = "several fluid regions"},
    {"EQLNUM ROCKNUM", .sections = IN_REGIONS},
    {"OPERNUM", .sections = IN_GRID | IN_REGIONS},
    {"SWAT", IN_SOLUTION, .kind = KEYWORD_PROPERTY, .detail = SATURATION},
    {"THPRES", IN_SOLUTION, .kind = KEYWORD_REFUSED, .feature = "threshold pressures"},
    {"EQUIL SOIL PRESSURE", .sections = IN_SOLUTION},
    {"AQUNUM AQUCON", IN_GRID, .kind = KEYWORD_REFUSED, .feature = "numerical aquifers"},
    {"AQUCT AQUFETP AQUANCON", IN_GRID | IN_PROPS | IN_SOLUTION, .kind = KEYWORD_REFUSED, .feature = "aquifers"},
    {"DATES TSTEP WELSPECS COMPDAT COMPLUMP WLIST WCONPROD WCONINJE WCONHIST WCONINJH WHISTCTL "
     "WELOPEN WELTARG WTMULT WEFAC WPIMULT WELSEGS COMPSEGS COMPORD GRUPTREE GCONPROD GCONINJE "
     "GEFAC WGRUPCON GUIDERAT WECON WTEST VFPPROD VFPINJ WTRACER WELPI", .sections = IN_SCHEDULE},
    {"TRACER", .sections = IN_PROPS},
    {"TBLKF* TVDPF*", .sections = IN_SOLUTION},

    /* Ignored: output, tuning, sizes, and data that only free gas or a refused keyword would use */
    {"RPTGRID RPTPROPS RPTREGS RPTRST RPTSCHED RPTSOL", IN_ANY, .kind = KEYWORD_REPORT},
    {"ECHO NOECHO MESSAGES MSGFILE NOWARN WARN DEBUG EXTRAPMS OPTIONS NOSIM SAVE INIT GRIDFILE "
     "NOGGF NOINSPEC NORSSPEC INSPEC RSSPEC UNIFIN UNIFOUT UNIFOUTS UNIFSAVE MULTIN MULTOUT "
     "FMTIN FMTOUT MONITOR NOMONITO FILLEPS GDORIENT CART BLACKOIL OUTSOL SUMTHIN WRFT WRFTPLT "
     "WPAVE WPAVEDEP WWPAVE DATUM DATUMR SKIPREST DATUMRX DATE EXCEL NARROW OFM RUNSUM SEPARATE "
     "FORMFEED MESSAGE MESSOPTS MESSSRVC MULTOUTS NRSOUT NOWARNEP NOHMD NOHMO FMTHMD EPSDEBUG "
     "EPSDBGS WELDEBUG WPOTCALC HYSTCHCK VFPCHK SIMULATE RPT* FIP*", .sections = IN_ANY},
    {"TUNING TUNINGDP TUNINGL TUNINGS NEXTSTEP NEXT NSTACK NUPCOL ZIPPY2 ZIPP2OFF WSEGITER "
     "NETBALAN CPR IMPES IMPLICIT FULLIMP MEMORY PARALLEL BIGMODEL TUNINGH TIGHTEN TIGHTENP AITS "
     "AITSOFF DIMPES DIMPLICT MATCORR MINNPCOL NOCASC GCONTOL WLIMTOL WSEGSOLV SOLVDIRS PARAOPTS "
     "DOMAINS LICENSES", .sections = IN_ANY},
    {"WELLDIMS REGDIMS FAULTDIM SMRYDIMS WSEGDIMS VFPPDIMS VFPIDIMS PIMTDIMS ACTDIMS UDQDIMS "
     "UDADIMS UDQPARAM BPIDIMS DYNRDIMS SOLVDIMS UDTDIMS ACTPARAM NUMRES LGR", .sections = IN_ANY},
    {"TRACERS RTEMP RTEMPA ISWL ISWCR ISWU "
     "ISOWCR SGOF SGFN SLGOF PVDG PVTG RV PDEW RVVD PDVD SGL SGCR SGU SOGCR KRG KRGR "
     "KRORG PCG ISGL ISGCR ISGU ISOGCR DRSDT DRVDT VAPPARS RTEMPVD TEMPVD VFPTABL WVFPEXP "
     "NOHYST IPCW IPCG STONE STONE1 STONE2 TVDPS* TBLKS*", .sections = IN_ANY},
    {"IMBNUM", IN_ANY, .kind = KEYWORD_NEUTRAL, .feature = "several fluid regions"},

    /* Refused in a deck */
    {"PERMXX", REFUSED, .kind = KEYWORD_PROPERTY, .detail = KXX},
    {"PERMYY", REFUSED, .kind = KEYWORD_PROPERTY, .detail = KYY},
    {"PERMZZ", REFUSED, .kind = KEYWORD_PROPERTY, .detail = KZZ},
    {"PERMXY", REFUSED, .kind = KEYWORD_PROPERTY, .detail = KXY},
    {"PERMZX PERMXZ", REFUSED, .kind = KEYWORD_PROPERTY, .detail = KXZ},
    {"PERMYZ", REFUSED, .kind = KEYWORD_PROPERTY, .detail = KYZ},
    {"VAPWAT CO2STORE", REFUSED, .feature = "water or CO2 in the gas"},
    {"CARFIN RADFIN* REFINE AMALGAM COARSEN", REFUSED_WITH_GRID, .kind = KEYWORD_REFUSED, .feature = "local grids"},
    {"ENDFIN WELSPECL COMPDATL", REFUSED_WITH_GRID, .feature = "local grids"},
    {"DUALPORO DUALPERM SIGMA SIGMAV DPGRID NODPPM", REFUSED_WITH_GRID, .kind = KEYWORD_REFUSED, .feature = "dual porosity"},
    {"RADIAL SPIDER INRAD OUTRAD DR DRV DTHETA* PERMR PERMTHT", REFUSED_WITH_GRID, .kind = KEYWORD_REFUSED, .feature = "radial grids"},
    {"ADDZCORN* EQLZCORN EDITNNCR PINCHOUT PINCHREG PINCHXY PERMMULT HMMULT* MINPORV DZNET "
     "COPYBOX", REFUSED_WITH_GRID, .kind = KEYWORD_REFUSED, .feature = "this edit of the grid"},
    {"OLDTRANR", REFUSED_WITH_GRID, .feature = "this rule for transmissibilities"},
    {"IMPORT", REFUSED_WITH_GRID, .kind = KEYWORD_REFUSED, .feature = "binary files"},
    {"AQUFLUX AQUCHWAT", REFUSED, .kind = KEYWORD_REFUSED, .feature = "other aquifers and boundaries"},
    {"AQUFET BC", REFUSED, .feature = "other aquifers and boundaries"},
    {"RESTART", REFUSED, .kind = KEYWORD_REFUSED, .feature = "restarts"},
    {"LOAD", REFUSED, .feature = "restarts"},
    {"THPRESFT", REFUSED, .kind = KEYWORD_REFUSED, .feature = "threshold pressures of faults"},
    {"KRNUM*", REFUSED, .kind = KEYWORD_NEUTRAL, .feature = "directional curves"},
    {"SWOFLET", REFUSED, .kind = KEYWORD_REFUSED, .detail = OF_CURVES, .feature = "curves given by a formula"},
    {"POLYMER SOLVENT THERMAL", REFUSED, .kind = KEYWORD_REFUSED, .feature = "further components and heat"},
    {"BRINE FOAM SURFACT API TEMP", REFUSED, .feature = "further components and heat"},
    {"EHYSTR EHYSTRR ROCKTABH", REFUSED, .feature = "hysteresis"},
    {"JFUNC ENPTVD ENKRVD SWLPC PPCWMAX", REFUSED, .feature = "this scaling of the curves"},
    {"GCONPRI GCONSUMP GCONSALE GPMAINT", REFUSED, .feature = "this kind of group control"},
    {"NETWORK GRUPNET BRANPROP NODEPROP LIFTOPT WLIFTOPT", REFUSED, .feature = "networks and gas lift"},
    {"WECONINJ CECON GECON", REFUSED, .feature = "other economic limits"},
    {"ACTIONX ACTIONW ACTION ENDACTIO PYACTION UDQ", REFUSED, .feature = "actions and user quantities"},
    {"WVFPDP", REFUSED, .feature = "adjustments of the tubing's tables"},
    {"WSEGVALV WSEGSICD WSEGAICD", REFUSED, .feature = "valves in wells"},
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
            keyword.sections = keywords[i].sections;
            keyword.feature = keywords[i].feature;
            break;
        }
    return keyword;
}

void keyword_refuse(const Tokens *tokens, const Keyword *keyword)
{
    text_fail(tokens->text, "%s would change the answer, but %s cannot be used in a case file",
              keyword->name, keyword->feature ? keyword->feature : "such data");
}

bool keyword_has_data(const Keyword *keyword)
{
    KeywordKind kind = keyword->kind;
    return kind != KEYWORD_UNKNOWN && kind != KEYWORD_SWITCH && kind != KEYWORD_END_BOX &&
           kind != KEYWORD_END && kind != KEYWORD_SKIP && kind != KEYWORD_TITLE;
}
