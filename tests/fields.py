"""An engineer's ordinary cases, each of which some plausible scheme gets wrong."""

from cases import well

HEAVY = "water_density = 1020\noil_density = 800\ngravity = 0 0 9.81\n"
WET = "saturation = 0.8\n"


def field(cells, spacing, permeability, rest, oil=2, endpoint=0.6, step=365, end=3650):
    """Lengths are in m, permeabilities in mD, viscosities in cP and times in days."""
    return f"""
[grid]
cells = {cells}
spacing = {spacing} m
[rock]
permeability = {permeability} mD
porosity = 0.2
[time]
step = {step} day
end = {end} day
[fluid]
water_viscosity = 0.5 cP
oil_viscosity = {oil} cP
residuals = 0.2 0.2
endpoints = {endpoint} 1
{rest}
"""


def five_spot(n, layers=1, injection=None, **options):
    """An injector in the middle of 420 x 420 x 10 m, and a producer in each corner."""
    middle = n // 2 + 1
    wells = well("I", "injector", f"{middle} {middle}", **(injection or {"pressure": "230 bar"}))
    for number, cell in enumerate(["1 1", f"{n} 1", f"{n} {n}", f"1 {n}"], 1):
        wells += well(f"P{number}", "producer", cell, pressure="200 bar")
    return field(f"{n} {n} {layers}", f"{420 / n} {420 / n} {10 / layers}", 200, wells, **options)


CONTACT = field("30 1 12", "10 10 2", 300, HEAVY + "[region water]\nz = 12 24\n" + WET
                + "[region between]\nz = 10 12\nsaturation = 0.5\n"
                + "[region bump]\npoint = 105 5 11\nsaturation = 0.51\n")

CONING = field("15 15 8", "30 30 3", "1000 1000 300", HEAVY + "[region water]\nz = 15 24\n" + WET
               + well("I", "injector", "2 2", layers="7-8", pressure="200 bar")
               + well("P", "producer", "12 12", layers=1, rate="10 m3/day"))

TONGUE = field("40 1 10", "10 50 2", "1000 1000 500", HEAVY
               + well("I", "injector", "1 1", rate="15 m3/day")
               + well("P", "producer", "40 1", pressure="200 bar"))

STABLE_FRONT = field("60 20", "5 5", 200, """
[region streak]
x = 0 10
y = 0 50
permeability = 240 mD
[region lens]
x = 10 30
y = 20 50
permeability = 400 mD
[boundary in]
side = xmin
outflow = -0.03 m/day
[boundary out]
side = xmax
pressure = 200 bar
""", oil=0.25, endpoint=0.2, end=1000)
