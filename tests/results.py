"""Eclipse result files, ours and Flow's, as OPM's own reader sees them."""

import numpy as np
from opm.io.ecl import EclFile


def arrays(path):
    """The first array of each name."""
    file = EclFile(str(path))
    found = {}
    for index, (name, kind, _) in enumerate(file.arrays):
        if name not in found and kind.name != "MESS":
            found[name] = file[index]
    return found


class GridFiles:
    """STEM.EGRID and STEM.INIT. Fields cover the whole grid, with x fastest."""

    def __init__(self, stem):
        self.egrid, self.init = arrays(f"{stem}.EGRID"), arrays(f"{stem}.INIT")
        self.nx, self.ny, self.nz = (int(n) for n in self.egrid["GRIDHEAD"][1:4])
        self.pore_volume = self.init["PORV"].astype(float)
        self.active = self.egrid["ACTNUM"] > 0

    def spread(self, packed):
        field = np.zeros(self.active.size)
        field[self.active] = packed
        return field

    def faces(self):
        return np.stack([self.spread(self.init[f"TRAN{axis}"]) for axis in "XYZ"])

    def links(self):
        """The transmissibility of each pair of cells that are not neighbours, counted from 0."""
        sums = {}
        for a, b, value in zip(*(self.egrid.get(f"NNC{end}", ()) for end in "12"),
                               self.init.get("TRANNNC", ())):
            pair = min(a, b) - 1, max(a, b) - 1
            sums[pair] = sums.get(pair, 0) + float(value)
        return sums

    def as_flow_lists_them(self):
        """The faces and the links, with each pinch-out as the face below its upper cell."""
        faces, links, layer = self.faces(), self.links(), self.nx * self.ny
        for a, b in list(links):
            if (b - a) % layer == 0 and not self.active[a + layer:b:layer].any():
                faces[2, a] += links.pop((a, b))
        return faces, links


def grid_differences(ours, theirs):
    """The largest relative difference of a pore volume. Then, for the faces across each axis and
    for the other links, the sum of absolute differences over the sum of their values."""
    ours, theirs = GridFiles(ours), GridFiles(theirs)
    volumes = abs(ours.pore_volume - theirs.pore_volume) / np.maximum(theirs.pore_volume, 1e-30)
    (given, a), (right, b) = ours.as_flow_lists_them(), theirs.as_flow_lists_them()
    faces = abs(given - right).sum(1) / np.maximum(right.sum(1), 1e-30)
    links = sum(abs(a.get(pair, 0) - b.get(pair, 0)) for pair in {*a, *b})
    return volumes.max(), faces, links / max(sum(b.values()), 1e-30)
