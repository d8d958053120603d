#include "eclipse/import/vocabulary.h"

#include "base/memory.h"

#include <string.h>
#include <strings.h>

enum { WITH_ARRAYS = IN_GRID | IN_EDIT | IN_PROPS | IN_REGIONS | IN_SOLUTION };

static const struct {
    int parts;
    const char *names;
} used[] = {
    {IN_RUNSPEC, "DIMENS START OIL WATER METRIC FIELD LAB PVT-M NOGRAV ENDSCALE ROCKCOMP TABDIMS "
                 "EQLDIMS AQUDIMS GRIDOPTS SATOPTS EQLOPTS"},
    {~0, "SKIP SKIP100 SKIP300 ENDSKIP FILEUNIT"},
    {IN_RUNSPEC | IN_GRID, "NONNC NEWTRAN OLDTRAN"},
    {IN_GRID, "SPECGRID COORD ZCORN GDFILE DX DY DZ DXV DYV DZV TOPS DEPTHZ GRIDUNIT MAPAXES "
              "MAPUNITS ACTNUM PORO NTG PERMX PERMY PERMZ MINPV MINPVV PINCH NNC FAULTS MULTREGP "
              "FLUXNUM MULTNUM COORDSYS"},
    {IN_GRID | IN_EDIT | IN_SCHEDULE, "MULTX MULTY MULTZ MULTX- MULTY- MULTZ- MULTFLT MULTREGT"},
    {IN_GRID | IN_EDIT, "MULTPV"},
    {IN_EDIT, "PORV DEPTH TRANX TRANY TRANZ EDITNNC"},
    {IN_GRID | IN_REGIONS, "OPERNUM"},
    {WITH_ARRAYS | IN_SCHEDULE, "BOX ENDBOX"},
    {WITH_ARRAYS, "EQUALS COPY ADD MULTIPLY MINVALUE MAXVALUE OPERATE EQUALREG COPYREG "
                  "ADDREG MULTIREG OPERATER"},
    {IN_PROPS,
     "SWOF SWFN SOF2 TOLCRIT PVTW PVDO PVCDO DENSITY GRAVITY ROCK ROCKTAB ROCKOPTS SCALECRS SWL "
     "SWCR SWU SOWCR KRW KRWR KRO KRORW PCW SWATINIT AQUTAB"},
    {IN_REGIONS, "SATNUM PVTNUM EQLNUM ROCKNUM"},
    {IN_SOLUTION, "EQUIL SWAT PRESSURE"},
    {IN_GRID | IN_PROPS | IN_SOLUTION, "AQUCT AQUFETP AQUANCON"},
    {IN_SCHEDULE, "DATES TSTEP WELSPECS COMPDAT COMPLUMP WLIST WCONPROD WCONINJE WCONHIST WCONINJH "
                  "WHISTCTL WELOPEN WELTARG WTMULT WEFAC WPIMULT WELSEGS COMPSEGS COMPORD"}};

/* Output, tuning and sizes, and then data that only a refused keyword would bring into play. */
static const char *const ignored[] = {
    "TITLE END ECHO NOECHO MESSAGES MSGFILE NOWARN WARN DEBUG EXTRAPMS OPTIONS NOSIM SAVE INIT "
    "GRIDFILE NOGGF NOINSPEC NORSSPEC INSPEC RSSPEC UNIFIN UNIFOUT UNIFOUTS UNIFSAVE MULTIN "
    "MULTOUT FMTIN FMTOUT MONITOR NOMONITO FILLEPS GDORIENT CART BLACKOIL OUTSOL "
    "SUMTHIN WRFT WRFTPLT WPAVE WPAVEDEP WWPAVE DATUM DATUMR SKIPREST DATUMRX DATE EXCEL NARROW "
    "OFM RUNSUM SEPARATE FORMFEED MESSAGE MESSOPTS MESSSRVC MULTOUTS NRSOUT NOWARNEP NOHMD NOHMO "
    "FMTHMD EPSDEBUG EPSDBGS WELDEBUG WPOTCALC HYSTCHCK VFPCHK SIMULATE",
    "TUNING TUNINGDP TUNINGL TUNINGS NEXTSTEP NEXT NSTACK NUPCOL ZIPPY2 ZIPP2OFF WSEGITER "
    "NETBALAN CPR IMPES IMPLICIT FULLIMP MEMORY PARALLEL BIGMODEL TUNINGH TIGHTEN "
    "TIGHTENP AITS AITSOFF DIMPES DIMPLICT MATCORR MINNPCOL NOCASC GCONTOL WLIMTOL WSEGSOLV "
    "SOLVDIRS PARAOPTS DOMAINS LICENSES",
    "WELLDIMS REGDIMS FAULTDIM SMRYDIMS WSEGDIMS VFPPDIMS VFPIDIMS PIMTDIMS ACTDIMS UDQDIMS "
    "UDADIMS UDQPARAM BPIDIMS DYNRDIMS SOLVDIMS UDTDIMS ACTPARAM NUMRES LGR",
    "TRACERS TRACER WTRACER RTEMP RTEMPA GRUPTREE WGRUPCON VFPPROD VFPINJ IMBNUM ISWL ISWCR ISWU "
    "ISOWCR SOIL SGOF SGFN SLGOF PVDG PVTG RSVD RVVD PBVD PDVD SGL SGCR SGU SOGCR KRG KRGR KRORG "
    "PCG ISGL ISGCR ISGU ISOGCR DRSDT DRVDT VAPPARS RTEMPVD TEMPVD VFPTABL WVFPEXP WVFPDP NOHYST "
    "IPCW IPCG STONE STONE1 STONE2"};

/* Reports, their regions, and the initial state of tracers, have names that begin so. */
static const char *const ignored_stems[] = {"RPT", "FIP", "TVDP", "TBLK"};

static const struct {
    Lack lack;
    const char *names;
} refused[] = {
    {{"gas", false},
     "GAS DISGAS VAPOIL VAPWAT CO2STORE PVTO PVCO SOF3 SGAS RS RV RSCONST RSCONSTT"},
    {{"local grids", true}, "CARFIN RADFIN RADFIN4 REFINE ENDFIN AMALGAM COARSEN"},
    {{"wells in local grids", true}, "WELSPECL COMPDATL"},
    {{"dual porosity", true}, "DUALPORO DUALPERM SIGMA SIGMAV DPGRID NODPPM"},
    {{"radial grids", true}, "RADIAL SPIDER INRAD DR DRV DTHETA DTHETAV"},
    {{"this rule for transmissibilities", true}, "OLDTRANR"},
    {{"numerical aquifers", true}, "AQUNUM AQUCON"},
    {{"other aquifers and boundaries", false}, "AQUFLUX AQUCHWAT AQUFET BC"},
    {{"restarts", false}, "RESTART LOAD"},
    {{"hysteresis", false}, "EHYSTR EHYSTRR ROCKTABH"},
    {{"threshold pressures", false}, "THPRES THPRESFT"},
    {{"this scaling of the curves", false}, "JFUNC ENPTVD ENKRVD SWLPC PPCWMAX"},
    {{"group control", false},
     "GCONPROD GCONINJE GCONPRI GCONSUMP GCONSALE GUIDERAT GPMAINT GEFAC"},
    {{"networks and gas lift", false}, "NETWORK GRUPNET BRANPROP NODEPROP LIFTOPT WLIFTOPT"},
    {{"economic limits and well tests", false}, "WECON WECONINJ CECON GECON WTEST"},
    {{"actions and user quantities", false}, "ACTIONX ACTIONW ACTION ENDACTIO PYACTION UDQ"},
    {{"valves in wells", false}, "WSEGVALV WSEGSICD WSEGAICD"},
    {{"a given productivity index", false}, "WELPI"},
    {{"further components and heat", false},
     "POLYMER SOLVENT BRINE FOAM SURFACT API THERMAL TEMP"}};

bool word_is_among(const char *word, const char *words)
{
    size_t length = strlen(word);
    for (size_t size; *words; words += size + (words[size] == ' '))
        if ((size = strcspn(words, " ")) == length && strncasecmp(words, word, length) == 0)
            return true;
    return false;
}

int vocabulary_part(const char *name)
{
    static const char *const parts[] = {"RUNSPEC", "GRID",     "EDIT",    "PROPS",
                                        "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"};
    for (int i = 0; i < COUNT_OF(parts); i++)
        if (strcmp(parts[i], name) == 0)
            return 1 << i;
    return 0;
}

static bool is_ignored(const char *name)
{
    bool found = false;
    for (int i = 0; i < COUNT_OF(ignored); i++)
        found |= word_is_among(name, ignored[i]);
    for (int i = 0; i < COUNT_OF(ignored_stems); i++)
        found |= strncmp(name, ignored_stems[i], strlen(ignored_stems[i])) == 0;
    return found;
}

Lack vocabulary_lack(const char *name, int part)
{
    bool of_grid = part & (IN_GRID | IN_EDIT);
    for (int i = 0; i < COUNT_OF(used); i++) {
        if (!word_is_among(name, used[i].names))
            continue;
        if (used[i].parts & part)
            return (Lack){0};
        bool late = part & IN_SCHEDULE && used[i].parts & (IN_GRID | IN_EDIT);
        return (Lack){late ? "this change of the rock in SCHEDULE" : "this keyword in this section",
                      of_grid};
    }
    if (vocabulary_part(name) || is_ignored(name))
        return (Lack){0};
    for (int i = 0; i < COUNT_OF(refused); i++)
        if (word_is_among(name, refused[i].names))
            return refused[i].lack;
    return part == IN_SUMMARY ? (Lack){0} : (Lack){"this keyword", of_grid};
}
