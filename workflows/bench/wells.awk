# Prints a deck of repeated five-spots with `side` x `side` wells, four cells apart in two layers of
# uneven rock. It has 12 reports in three years.

function wells(    i, j) {
    print "WELSPECS"
    for (i = 0; i < side; i++)
        for (j = 0; j < side; j++)
            print "", ((i + j) % 2 ? "I" : "P") (i * side + j), "G", 4 * i + 2, 4 * j + 2, "1* OIL /"
    print "/"
}

BEGIN {
    n = 4 * side; cells = 2 * n * n; seed = 20011
    print "RUNSPEC\nDIMENS\n", n, n, "2 /\nOIL\nWATER\nMETRIC\nSTART\n 1 JAN 2020 /"
    print "WELLDIMS\n", side * side, "2 1", side * side, "/\nUNIFOUT\nGRID\nINIT"
    printf "TOPS\n %d*2000 /\n", n * n
    printf "DX\n %d*50 /\nDY\n %d*50 /\nDZ\n %d*4 /\nPORO\n %d*0.2 /\n", cells, cells, cells, cells
    uneven_rock(cells)
    up_to_schedule()
    wells()
    print "COMPDAT\n '*' 2* 1 2 OPEN 2* 0.2 /\n/"
    print "WCONINJE\n 'I*' WATER OPEN RATE 50 1* 400 /\n/\nWCONPROD\n 'P*' OPEN BHP 5* 180 /\n/"
    print "TSTEP\n 12*90 /\nEND"
}
