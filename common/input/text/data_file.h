/* Finding a data file that a case names, and unpacking it if it is packed. */
#ifndef INPUT_TEXT_DATA_FILE_H
#define INPUT_TEXT_DATA_FILE_H

typedef struct {
    char *name;          /* the path that was found, for messages */
    const char *content; /* the path of a regular file with the unpacked content */
    char *scratch;       /* that file, if it had to be made; otherwise null */
} DataFile;

/* The path of `name` as seen from the folder that holds the file `origin`, as a new string. */
char *path_beside(const char *origin, const char *name);

/* Opens `path`, or else that name with an ending such as ".gz". Null if there is no such file. */
DataFile *data_file_open(const char *path);

/* The same for a file in `folder`, or in any zip archive there. `folder` may itself be one. */
DataFile *data_file_search(const char *folder, const char *name);

void data_file_close(DataFile *file);

#endif
