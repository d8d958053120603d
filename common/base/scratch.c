#include "base/scratch.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Enough for a series of files that are published together. */
static char *volatile pending[1 << 15];

bool is_standard_stream(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

static bool is_standard_output(const char *target)
{
    return is_standard_stream(target) || strcmp(target, "/dev/stdout") == 0;
}

static bool is_stream(const char *target)
{
    struct stat status;
    return is_standard_output(target) || (stat(target, &status) == 0 && !S_ISREG(status.st_mode));
}

/* An output that is a symbolic link is written through, not replaced. */
static char *resolve(const char *target)
{
    char *path = realpath(target, NULL);
    return path ? path : format_text("%s", target);
}

/* Safe in a signal handler. */
static void scratch_remove_all(void)
{
    for (int i = 0; i < COUNT_OF(pending); i++)
        if (pending[i])
            unlink(pending[i]);
}

static void on_signal(int number)
{
    scratch_remove_all();
    raise(number);
}

static void catch_signals(void)
{
    const int fatal[] = {SIGHUP, SIGINT, SIGTERM, SIGPIPE};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND};
    for (int i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction before;
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(fatal[i], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a size limit then fails the write, like a full disk */
}

void scratch_adopt(char *scratch)
{
    catch_signals();
    message_hooks.clean_up = scratch_remove_all;
    for (int i = 0; i < COUNT_OF(pending); i++)
        if (!pending[i]) {
            pending[i] = scratch;
            return;
        }
    unlink(scratch);
    fail("%s: too many unfinished files", scratch);
}

char *scratch_create(const char *target)
{
    struct stat status;
    if (!is_standard_stream(target) && stat(target, &status) == 0 && S_ISDIR(status.st_mode))
        fail("%s: cannot write: it is a folder", target);
    bool beside = !is_stream(target);
    char *scratch;
    if (beside) {
        char *path = resolve(target);
        const char *slash = strrchr(path, '/');
        const char *name = slash ? slash + 1 : path;
        /* "./" keeps the netCDF library from reading a relative name as a URL. It also
         * takes a backslash for a slash. */
        scratch = format_text("%s%.*s.%.200s.partial-XXXXXX", *path == '/' ? "" : "./",
                              (int)(name - path), path, strchr(name, '\\') ? "output" : name);
        free(path);
    } else {
        const char *folder = getenv("TMPDIR");
        scratch = format_text("%s/streamfront-XXXXXX", folder && *folder ? folder : "/tmp");
    }
    int descriptor = mkstemp(scratch);
    if (descriptor < 0)
        fail("%s: cannot write: %s", beside ? target : scratch, strerror(errno));
    scratch_adopt(scratch);
    if (beside) {
        mode_t mask = umask(0);
        umask(mask);
        fchmod(descriptor, 0666 & ~mask);
    }
    close(descriptor);
    return scratch;
}

void scratch_release(char *scratch, bool remove)
{
    if (remove)
        unlink(scratch);
    for (int i = 0; i < COUNT_OF(pending); i++)
        if (pending[i] == scratch)
            pending[i] = NULL;
    free(scratch);
}

void copy_all(int from, const char *from_name, int to, const char *to_name)
{
    char buffer[1 << 17];
    if (from < 0 || to < 0)
        fail("%s: cannot open: %s", from < 0 ? from_name : to_name, strerror(errno));
    for (ssize_t got; (got = read(from, buffer, sizeof buffer)) != 0;) {
        if (got < 0 && errno != EINTR)
            fail("%s: cannot read: %s", from_name, strerror(errno));
        for (ssize_t done = 0; done < got;) {
            ssize_t put = write(to, buffer + done, (size_t)(got - done));
            if (put < 0 && errno != EINTR)
                fail("%s: cannot write: %s", to_name, strerror(errno));
            done += put > 0 ? put : 0;
        }
    }
    if (to != STDOUT_FILENO && close(to) != 0)
        fail("%s: cannot write: %s", to_name, strerror(errno));
}

void scratch_publish(char *scratch, const char *target)
{
    if (is_stream(target)) {
        int from = open(scratch, O_RDONLY);
        unlink(scratch);
        if (is_standard_output(target))
            copy_all(from, scratch, STDOUT_FILENO, "standard output");
        else
            copy_all(from, scratch, open(target, O_WRONLY), target);
        close(from);
    } else {
        char *path = resolve(target);
        if (rename(scratch, path) != 0)
            fail("%s: cannot write: %s", target, strerror(errno));
        free(path);
    }
    scratch_release(scratch, false);
}

char *scratch_spool(int descriptor, const char *name)
{
    char *scratch = scratch_create(NULL);
    copy_all(descriptor, name, open(scratch, O_WRONLY), scratch);
    return scratch;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

void remove_tree(const char *folder)
{
    enum { OPEN_FOLDERS = 16 };
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
