#include "run/child.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LINE_SIZE = 4096, POLL_MS = 50, CANNOT_RUN = 127, KILLED = 128 };

static volatile sig_atomic_t interruption;

static void on_signal(int number)
{
    interruption = number;
}

static pid_t parent_of(const char *process)
{
    char *path = format_text("/proc/%s/stat", process), line[LINE_SIZE] = "";
    FILE *file = fopen(path, "r");
    free(path);
    const char *after_name = file && fgets(line, sizeof line, file) ? strrchr(line, ')') : NULL;
    if (file)
        fclose(file);
    return after_name ? (pid_t)strtol(after_name + strlen(") S "), NULL, 10) : -1;
}

/* Each process is frozen first, so that it starts no other while its children are stopped. */
static void stop_children(pid_t parent)
{
    DIR *processes = opendir("/proc");
    for (const struct dirent *entry; processes && (entry = readdir(processes));) {
        pid_t child = (pid_t)strtol(entry->d_name, NULL, 10);
        if (child > 0 && parent_of(entry->d_name) == parent && kill(child, SIGSTOP) == 0) {
            stop_children(child);
            kill(child, SIGTERM);
            kill(child, SIGCONT);
        }
    }
    if (processes)
        closedir(processes);
}

static int shell_status(int status)
{
    return WIFSIGNALED(status) ? KILLED + WTERMSIG(status) : WEXITSTATUS(status);
}

/* One of a child's outputs, and what has come of its present line. */
typedef struct {
    int ends[2];
    Listener *listen;
    void *context;
    char *line; /* of any length, since it may hold a row of the summary */
    int64_t length, allocated;
} Relay;

static void pass_line(Relay *relay)
{
    if (relay->length == 0)
        return;
    relay->line[relay->length] = '\0';
    relay->listen(relay->context, relay->line);
    relay->length = 0;
}

static void relay_some(Relay *relay)
{
    char bytes[LINE_SIZE];
    ssize_t count = read(relay->ends[0], bytes, sizeof bytes);
    for (ssize_t i = 0; i < count; i++) {
        relay->line = reserve(relay->line, &relay->allocated, relay->length + 2, 1);
        relay->line[relay->length++] = bytes[i];
        if (bytes[i] == '\n' || bytes[i] == '\r')
            pass_line(relay);
    }
    if (count == 0 || (count < 0 && errno != EINTR)) {
        close(relay->ends[0]);
        relay->ends[0] = -1;
    }
}

/* After a stage has printed why it fails, Make and Open MPI each add a notice that it has
 * failed. The filter drops only those: a line of Make's, and Open MPI's paragraphs between two
 * rules of dashes. */
typedef enum { SHOWING, AFTER_RULE, HIDING } Filter;

static bool tells_of_abort(const char *line)
{
    return strstr(line, "MPI_ABORT was invoked") == line ||
           strstr(line, " has exited due to process rank ");
}

static void show_error(void *context, const char *line)
{
    static const char rule[] =
        "--------------------------------------------------------------------------\n";
    Filter *filter = context;
    bool is_rule = strcmp(line, rule) == 0;
    if (*filter == HIDING) {
        *filter = is_rule ? SHOWING : HIDING;
    } else if (*filter == AFTER_RULE && tells_of_abort(line)) {
        *filter = HIDING;
    } else {
        bool of_make = strstr(line, "make: *** [") == line || strstr(line, "make: *** Del") == line;
        fprintf(stderr, "%s%s", *filter == AFTER_RULE ? rule : "", is_rule || of_make ? "" : line);
        *filter = is_rule ? AFTER_RULE : SHOWING;
    }
}

void enter_folder(const char *folder)
{
    if (chdir(folder) != 0)
        fail("%s: cannot enter: %s", folder, strerror(errno));
}

static pid_t start(const char *const *words, const char *folder, Relay *relays, int count)
{
    for (int i = 0; i < count; i++)
        if (pipe(relays[i].ends) != 0)
            fail("cannot start %s: %s", words[0], strerror(errno));
    fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        fail("cannot start %s: %s", words[0], strerror(errno));
    for (int i = 0; i < count; i++) {
        if (child == 0) {
            dup2(relays[i].ends[1], STDERR_FILENO - i);
            close(relays[i].ends[0]);
        }
        close(relays[i].ends[1]);
    }
    if (child > 0)
        return child;
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    enter_folder(folder);
    execvp(words[0], (char *const *)words);
    note("cannot start %s: %s", words[0], strerror(errno));
    _exit(CANNOT_RUN);
}

static void end_if_interrupted(void)
{
    if (!interruption)
        return;
    stop_children(getpid());
    _exit(KILLED + interruption);
}

/* A child may leave others behind that hold its outputs open, so their end is not waited for. */
int child_run(const char *const *words, const char *folder, Listener *listen, void *context)
{
    Filter filter = SHOWING;
    Relay relays[2] = {{.listen = show_error, .context = &filter},
                       {.ends = {-1}, .listen = listen, .context = context}};
    end_if_interrupted();
    pid_t child = start(words, folder, relays, listen ? 2 : 1);
    int status = 0;
    for (bool ended = false;;) {
        struct pollfd polls[2] = {{relays[0].ends[0], POLLIN, 0}, {relays[1].ends[0], POLLIN, 0}};
        bool open = polls[0].fd >= 0 || polls[1].fd >= 0;
        int ready = open ? poll(polls, 2, ended ? 0 : POLL_MS) : 0;
        end_if_interrupted();
        for (int i = 0; i < 2 && ready > 0; i++)
            if (polls[i].revents)
                relay_some(&relays[i]);
        if (ready == 0 && ended)
            break;
        ended = ended || waitpid(child, &status, open ? WNOHANG : 0) == child;
    }
    for (int i = 0; i < 2; i++) {
        pass_line(&relays[i]);
        free(relays[i].line);
        if (relays[i].ends[0] >= 0)
            close(relays[i].ends[0]);
    }
    show_error(&filter, "");
    return shell_status(status);
}

int child_supervise(void)
{
    const int signals[] = {SIGHUP, SIGINT, SIGTERM};
    for (int i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction before, action = {.sa_handler = on_signal};
        sigaction(signals[i], NULL, &before);
        if (before.sa_handler != SIG_IGN || signals[i] == SIGTERM) /* as under nohup */
            sigaction(signals[i], &action, NULL);
    }
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    fflush(NULL);
    pid_t worker = fork();
    if (worker < 0)
        fail("cannot start the run: %s", strerror(errno));
    if (worker == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        return 0;
    }
    int status = 0;
    do
        if (interruption)
            kill(worker, SIGTERM);
    while (waitpid(worker, &status, 0) < 0 && errno == EINTR);
    if (status != 0)
        stop_children(getpid());
    return interruption ? -interruption : 1 + shell_status(status);
}
