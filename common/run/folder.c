#define _DEFAULT_SOURCE /* NOLINT: for flock, whose locks a child inherits */
#include "run/folder.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MOST_TICKS = 1000 };

const char *const folder_stems[STEMS] = {"state", "pressure", "velocity", "lines", "advected"};

static void check(const Run *run, bool succeeded)
{
    if (!succeeded)
        fail("%s: cannot write: %s", run->shown, strerror(errno));
}

static bool make_folders(const Run *run)
{
    char *path = format_text("%s", run->folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0777);
    }
    bool created = mkdir(path, 0777) == 0;
    check(run, created || errno == EEXIST);
    free(path);
    return created;
}

static void wait_for_earlier_stages(const Run *run, const char *lock)
{
    const struct timespec tick = {.tv_nsec = 20000000};
    int descriptor = open(lock, O_RDWR);
    if (descriptor < 0)
        return;
    for (int i = 0; flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; i++) {
        if (i == MOST_TICKS)
            fail("%s: a stage of an earlier run is still using this folder", run->shown);
        nanosleep(&tick, NULL);
    }
    close(descriptor);
}

Lock folder_lock(const Run *run)
{
    char *provenance = format_text("%s/" PROVENANCE_FILE, run->folder);
    char *work_lock = format_text("%s/lock", run->work);
    Lock lock = {.created = make_folders(run)};
    lock.descriptor = open(provenance, O_WRONLY | O_CREAT, 0666);
    check(run, lock.descriptor >= 0);
    if (flock(lock.descriptor, LOCK_EX | LOCK_NB) != 0) {
        if (errno == EWOULDBLOCK)
            fail("%s: another run is using this folder", run->shown);
        note("%s: cannot be locked; start no other run in it", run->shown);
    }
    wait_for_earlier_stages(run, work_lock);
    remove_tree(run->work);
    check(run, mkdir(run->work, 0777) == 0);
    int inherited = open(work_lock, O_WRONLY | O_CREAT, 0666);
    check(run, inherited >= 0);
    flock(inherited, LOCK_EX | LOCK_NB);
    free(work_lock);
    free(provenance);
    return lock;
}

void folder_release(const Run *run, Lock lock)
{
    char *provenance = format_text("%s/" PROVENANCE_FILE, run->folder);
    remove_tree(run->work);
    struct stat status;
    if (stat(provenance, &status) == 0 && status.st_size == 0 && unlink(provenance) == 0 &&
        lock.created)
        rmdir(run->folder);
    free(provenance);
}

char *folder_file(const char *stem, long number)
{
    return format_text("%s-%04ld.nc", stem, number);
}

char *folder_result(const char *stem, long number)
{
    return format_text("../%s-%04ld.nc", stem, number);
}

static int compare_numbers(const void *first, const void *second)
{
    long a = *(const long *)first, b = *(const long *)second;
    return (a > b) - (a < b);
}

long *folder_list(const char *stem, int *count)
{
    int64_t allocated = 0;
    long *numbers = reserve(NULL, &allocated, 1, sizeof *numbers);
    *count = 0;
    DIR *folder = opendir("..");
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const char *dash = strrchr(entry->d_name, '-');
        long number = dash ? strtol(dash + 1, NULL, 10) : 0;
        char *name = folder_file(stem, number);
        if (strcmp(name, entry->d_name) == 0) {
            numbers = reserve(numbers, &allocated, *count + 1, sizeof *numbers);
            numbers[(*count)++] = number;
        }
        free(name);
    }
    if (folder)
        closedir(folder);
    qsort(numbers, (size_t)*count, sizeof *numbers, compare_numbers);
    return numbers;
}

void folder_move(const Run *run, const char *from, const char *to)
{
    check(run, rename(from, to) == 0);
}

void folder_remove(const Run *run, const char *path)
{
    check(run, unlink(path) == 0 || errno == ENOENT);
}

void folder_write(const Run *run, const char *path, const char *mode, const char *text)
{
    FILE *file = fopen(path, mode);
    check(run, file != NULL);
    setvbuf(file, NULL, _IONBF, 0); /* a row appears at once */
    check(run, fwrite(text, 1, strlen(text), file) == strlen(text));
    check(run, fclose(file) == 0);
}

void folder_link(const Run *run, const char *from, const char *to)
{
    folder_remove(run, "copy");
    if (link(from, "copy") != 0) {
        int source = open(from, O_RDONLY);
        copy_all(source, from, open("copy", O_WRONLY | O_CREAT, 0666), run->shown);
        close(source);
    }
    folder_move(run, "copy", to);
}

char *folder_read(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 ? fopen(path, "r") : NULL;
    if (!file)
        return NULL;
    char *text = allocate(status.st_size + 1, 1);
    text[fread(text, 1, (size_t)status.st_size, file)] = '\0';
    fclose(file);
    return text;
}
