/* Finding a data file, and unpacking it if it is packed. */
#ifndef INPUT_TEXT_DATA_FILE_H
#define INPUT_TEXT_DATA_FILE_H

typedef struct DataFile DataFile;

/* The path of `name` as seen from the folder that holds the file `origin`; a new string. */
char *path_beside(const char *origin, const char *name);

/* Opens `path`, or else that name with the ending of a packed file, or gives null.
 * Unpacking goes on in a thread, so that several files can be unpacked at once. */
DataFile *data_file_open(const char *path);

/* The same in a folder of public data, where the file may also lie in any zip archive.
 * The folder may itself be such an archive. */
DataFile *data_file_search(const char *folder, const char *name);

/* The path that was found, for messages. */
const char *data_file_name(const DataFile *file);

/* A regular file with the unpacked content, until the closing. Waits for the unpacking. */
const char *data_file_content(DataFile *file);

void data_file_close(DataFile *file);

#endif
