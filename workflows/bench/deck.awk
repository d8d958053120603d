# What the made-up decks share. Give it to awk before the deck's own file.

# Park and Miller's generator, so that every awk gives the same deck.
function draw() { return (seed = seed * 16807 % 2147483647) / 2147483647 }

function uneven_rock(cells,    n) {
    print "PERMX"
    for (n = 1; n <= cells; n++)
        printf " %.6g%s", 200 * exp(draw() + draw() + draw() - 1.5), n % 10 ? "" : "\n"
    print "/"
}

# All that lies between PERMX and the wells.
function up_to_schedule(    n) {
    print "COPY\n PERMX PERMY /\n PERMX PERMZ /\n/\nMULTIPLY\n PERMZ 0.1 /\n/\nPROPS\nSWOF"
    for (n = 0; n <= 12; n++)
        print "", 0.2 + 0.05 * n, 0.5 * (n / 12) ^ 2, (1 - n / 12) ^ 2, 0
    print " 1 1 0 0 /\nDENSITY\n 860 1020 1 /\nPVTW\n 200 1.01 4e-5 0.5 0 /"
    print "PVCDO\n 200 1.1 1e-4 3 0 /\nROCK\n 200 4e-5 /"
    print "SOLUTION\nEQUIL\n 2000 200 2200 0 4* 0 /\nRPTRST\n BASIC=2 /"
    print "SUMMARY\nFOPT\nFWPT\nFWIT\nFPR\nWOPT\n/\nSCHEDULE"
}
