SWOF
-- Sw krw kro Pc
0.2 0 1 0
0.5 2* 1
0.8 0.6 0 0 /
