# Prints a deck of 10 x 10 x 5 cells: a five-spot in uneven rock, with 36 reports in three years. If
# `days` is set, it has new rates and a report on each of so many days.

BEGIN {
    cells = 500; seed = 20011
    print "RUNSPEC\nDIMENS\n 10 10 5 /\nOIL\nWATER\nMETRIC\nSTART\n 1 JAN 2020 /"
    print "WELLDIMS\n 5 5 1 5 /\nUNIFOUT\nGRID\nINIT\nTOPS\n 100*2000 /"
    printf "DX\n %d*50 /\nDY\n %d*50 /\nDZ\n %d*4 /\nPORO\n %d*0.2 /\n", cells, cells, cells, cells
    uneven_rock(cells)
    up_to_schedule()
    print "WELSPECS\n I G 5 5 1* WATER /\n P1 G 1 1 1* OIL /\n P2 G 10 1 1* OIL /"
    print " P3 G 1 10 1* OIL /\n P4 G 10 10 1* OIL /\n/"
    print "COMPDAT\n 'I' 2* 1 5 OPEN 2* 0.2 /\n 'P*' 2* 1 5 OPEN 2* 0.2 /\n/"
    for (n = days ? days : 1; n > 0; n--) {
        printf "WCONINJE\n I WATER OPEN RATE %.1f 1* 400 /\n/\nWCONPROD\n", 770 + 160 * draw()
        for (w = 1; w <= 4; w++)
            printf " P%d OPEN LRAT 3* %.1f 1* 100 /\n", w, 160 + 80 * draw()
        print "/\nTSTEP\n", days ? 1 : "36*30", "/"
    }
    print "END"
}
