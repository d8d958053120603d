# Prints a deck of 50 x 40 x 10 cells: winding channels in a gentle dome, flooded for ten years by
# four injectors and eight producers, with a report every month. If `monthly` is set, each report
# gives the injectors new rates.

function add_channel(    top, bottom, middle, swing, period, phase, width, i, j, k) {
    top = int(1 + nz * draw())
    bottom = top + int(3 * draw())
    middle = ny * draw()
    swing = 2 + 4 * draw()
    period = 18 + 20 * draw()
    phase = 6.283 * draw()
    width = 1 + 1.5 * draw()
    for (i = 1; i <= nx; i++)
        for (j = 1; j <= ny; j++)
            if ((j - middle - swing * sin(phase + 6.283 * i / period)) ^ 2 < width ^ 2)
                for (k = top; k <= bottom; k++)
                    sand[i, j, k] = 1
}

function value_of(keyword, i, j, k) {
    if (keyword == "TOPS")
        return 2000 + 0.02 * (i - nx / 2) ^ 2 + 0.02 * (j - ny / 2) ^ 2
    if (keyword == "PORO")
        return ((i, j, k) in sand ? 0.24 : 0.12) + 0.04 * draw()
    return ((i, j, k) in sand ? 800 : 25) * exp(draw() + draw() + draw() - 1.5)
}

function array(keyword, layers,    i, j, k) {
    print keyword
    for (k = 1; k <= layers; k++)
        for (j = 1; j <= ny; j++)
            for (i = 1; i <= nx; i++)
                printf " %.6g%s", value_of(keyword, i, j, k), i % 10 ? "" : "\n"
    print "/"
}

function wells(keyword, format,    count, word, w) {
    count = split("I1 13 10 I2 38 10 I3 13 30 I4 38 30 P1 3 3 P2 25 3 P3 48 3 P4 3 20 P5 48 20 " \
                  "P6 3 38 P7 25 20 P8 48 38", word)
    print keyword
    for (w = 1; w < count; w += 3)
        printf " %s%s %d %d %s /\n", word[w], keyword == "WELSPECS" ? " G" : "", word[w + 1],
            word[w + 2], format
    print "/"
}

BEGIN {
    nx = 50; ny = 40; nz = 10; seed = 20011
    for (n = 0; n < 24; n++)
        add_channel()
    print "RUNSPEC\nDIMENS\n", nx, ny, nz, "/\nOIL\nWATER\nMETRIC\nSTART\n 1 JAN 2020 /"
    print "WELLDIMS\n 12 10 1 12 /\nUNIFOUT\nGRID\nINIT"
    printf "DX\n %d*30 /\nDY\n %d*30 /\nDZ\n %d*3 /\n", nx * ny * nz, nx * ny * nz, nx * ny * nz
    array("TOPS", 1)
    array("PORO", nz)
    array("PERMX", nz)
    up_to_schedule()
    wells("WELSPECS", "1* OIL")
    wells("COMPDAT", "1 " nz " OPEN 2* 0.2")
    print "WCONINJE\n 'I*' WATER OPEN RATE 400 1* 350 /\n/\nWCONPROD\n 'P*' OPEN BHP 5* 180 /\n/"
    split("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC", month)
    for (n = 1; n <= 120; n++) {
        for (w = 1; monthly && w <= 4; w++)
            printf "WCONINJE\n I%d WATER OPEN RATE %.1f 1* 350 /\n/\n", w, 320 + 160 * draw()
        print "DATES\n 1", month[n % 12 + 1], 2020 + int(n / 12), "/\n/"
    }
    print "END"
}
