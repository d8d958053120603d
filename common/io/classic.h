/* The classic netCDF formats, whose library reads zeros past the end of a truncated file. */
#ifndef IO_CLASSIC_H
#define IO_CLASSIC_H

/* The fewest bytes that can hold an open classic file's header and data; 0 for other formats. */
double classic_least_size(int file);

#endif
