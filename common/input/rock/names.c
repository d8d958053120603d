#include "input/rock/names.h"

/* clang-format off */
const Heading rock_names[NAMES + 1] = {
    [KXX] = {"kx kxx kh permx permxx permi permh permeabilityx permeabilityxx horizontalpermeability", PERMEABILITY},
    [KYY] = {"ky kyy permy permyy permj permeabilityy permeabilityyy", PERMEABILITY},
    [KZZ] = {"kz kzz kv permz permzz permk permv permeabilityz permeabilityzz verticalpermeability", PERMEABILITY},
    [KXY] = {"kxy kyx permxy permyx permeabilityxy", PERMEABILITY},
    [KXZ] = {"kxz kzx permxz permzx permeabilityxz", PERMEABILITY},
    [KYZ] = {"kyz kzy permyz permzy permeabilityyz", PERMEABILITY},
    [POROSITY] = {"porosity poro por phi phie φ ϕ", PURE_NUMBER},
    [SATURATION] = {"saturation watersaturation sw swat swi", PURE_NUMBER},
    [NET_TO_GROSS] = {"nettogross ntg", PURE_NUMBER},
    [ACTIVE] = {"active actnum", PURE_NUMBER},
    [NAME_ISOTROPIC] = {"permeability perm", PERMEABILITY},
    [NAME_K] = {"k", PERMEABILITY},
    [NAME_POSITION + X] = {"x xc xcoord* xloc* xcent* easting east", LENGTH},
    [NAME_POSITION + Y] = {"y yc ycoord* yloc* ycent* northing north", LENGTH},
    [NAME_POSITION + Z] = {"z zc zcoord* zloc* zcent*", LENGTH},
    [NAME_DEPTH] = {"depth tvd", LENGTH},
    [NAME_ELEVATION] = {"elevation elev height", LENGTH},
    [NAME_INDEX + X] = {"i ix iindex", PURE_NUMBER},
    [NAME_INDEX + Y] = {"j iy jy jindex", PURE_NUMBER},
    [NAME_INDEX + Z] = {"layer iz kindex", PURE_NUMBER},
    [NAME_CELL] = {"cell cellid cellindex cellnumber", PURE_NUMBER}};
/* clang-format on */

int name_axis(int name)
{
    if (name == NAME_DEPTH || name == NAME_ELEVATION || name == NAME_K)
        return Z;
    if (name < NAME_POSITION || name == NAME_CELL)
        return -1;
    return name - (name < NAME_INDEX ? NAME_POSITION : NAME_INDEX);
}

Quantity name_quantity(int name, const Layout *layout)
{
    Quantity quantity = rock_names[name].quantity;
    return quantity == PERMEABILITY && layout->unit_conductivity > 0 ? VELOCITY : quantity;
}

double name_unit(int name, const char *unit, const Layout *layout)
{
    Quantity quantity = name_quantity(name, layout);
    double factor = units_agree(unit, units_si(quantity)) ? 1 : units_factor(unit, quantity);
    return quantity == VELOCITY ? factor * layout->unit_conductivity : factor;
}
