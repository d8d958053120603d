#define _GNU_SOURCE /* NOLINT: for the affinity, which tells how many cores are ours */
#include "base/mpi_settings.h"

#include "base/memory.h"
#include "base/scratch.h"

#include <mpi.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION >= 5
static const bool OPEN_MPI_5 = true;
#else
static const bool OPEN_MPI_5 = false;
#endif

/* Whether some line of a file starts with `word`, which then ends. An empty word is any. */
static bool file_sets(const char *path, const char *word)
{
    FILE *file = fopen(path, "r");
    char *line = NULL;
    size_t room = 0;
    bool found = false;
    while (file && !found && getline(&line, &room, file) >= 0) {
        const char *start = line + strspn(line, " \t");
        size_t length = strcspn(start, " \t\r\n=#");
        found = *word ? length == strlen(word) && strncmp(start, word, length) == 0 : length > 0;
    }
    free(line);
    if (file)
        fclose(file);
    return found;
}

static bool user_sets(const char *parameter)
{
    const char *home = getenv("HOME");
    char *name = format_text("OMPI_MCA_%s", parameter);
    char *path = format_text("%s/.openmpi/mca-params.conf", home ? home : "");
    bool set = getenv(name) || file_sets(path, parameter);
    free(path);
    free(name);
    return set;
}

/* Sets a parameter of Open MPI, unless the user has. */
static void prefer(const char *parameter, const char *value)
{
    char *name = format_text("OMPI_MCA_%s", parameter);
    if (!user_sets(parameter))
        setenv(name, value, 1);
    free(name);
}

/* Probing for networks is most of Open MPI's start-up, and a job on one machine needs none. */
static void set_for_rank(bool alone, bool on_one_machine)
{
    if (alone) {
        mpi_settings_forget_task();
        prefer("ess_singleton_isolated", "1");
        prefer("orte_create_session_dirs", "0");
        setenv("HWLOC_COMPONENTS", "no_os,stop", 0);
        setenv("HWLOC_PLUGINS_PATH", "", 0);
    }
    if (on_one_machine && !user_sets("mtl")) {
        prefer("pml", "ob1");
        prefer("btl", alone ? "self" : OPEN_MPI_5 ? "self,sm" : "self,vader");
    }
}

/* A new folder within another, as a new string; or null. */
static char *private_folder(const char *parent)
{
    char *folder = format_text("%s/streamfront-XXXXXX", parent);
    if (mkdtemp(folder))
        return folder;
    free(folder);
    return NULL;
}

/* Open MPI gives all programs that run without a launcher the same session folder, and one may
 * remove it while another starts. Version 5 cannot be told to make none, so it gets a private
 * TMPDIR. */
void mpi_settings_start(bool alone, bool on_one_machine)
{
    set_for_rank(alone, on_one_machine);
    char *usual = getenv("TMPDIR") ? format_text("%s", getenv("TMPDIR")) : NULL, *own = NULL;
    if (alone && OPEN_MPI_5 && !(usual && (own = private_folder(usual))))
        own = private_folder("/tmp");
    if (own)
        setenv("TMPDIR", own, 1);
    MPI_Init(NULL, NULL);
    if (own) {
        remove_tree(own);
        if (usual)
            setenv("TMPDIR", usual, 1);
        else
            unsetenv("TMPDIR");
    }
    free(own);
    free(usual);
}

/* Whether mpirun has any way to learn of other machines. */
static bool knows_other_machines(void)
{
    const char *jobs[] = {
        "SLURM_JOB_ID",   "PBS_JOBID", "LSB_JOBID", "PE_HOSTFILE", "PRTE_MCA_prte_default_hostfile",
        "HYDRA_HOST_FILE"};
    for (int i = 0; i < COUNT_OF(jobs); i++)
        if (getenv(jobs[i]))
            return true;
    return user_sets("orte_default_hostfile") || user_sets("orte_default_dash_host") ||
           file_sets("/etc/openmpi/openmpi-default-hostfile", "");
}

/* Open MPI 5 has renamed the launcher's parameters, and MPICH needs none of them. */
void mpi_settings_for_launcher(int ranks, bool plain)
{
    const char *threads = getenv("OMP_NUM_THREADS");
    const char *libraries[] = {"OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS", "MKL_NUM_THREADS"};
    for (int i = 0; i < COUNT_OF(libraries); i++)
        setenv(libraries[i], threads ? threads : "1", 0);
    if (ranks == 1)
        return;
    setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 0);
    setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 0);
    prefer("odls_base_sigkill_timeout", "0"); /* or a failure is followed by two idle seconds */
    if (!user_sets("rmaps_base_oversubscribe") && !user_sets("rmaps_default_mapping_policy"))
        setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe", 0);
    prefer("rmaps_base_oversubscribe", "1");
    if (!plain || knows_other_machines())
        return;

    /* One machine needs no search for network cards, and no shared store of the ranks' addresses.
     * Bound to cores, two runs would share the first ones. */
    setenv("HWLOC_PLUGINS_PATH", "", 0);
    setenv("HWLOC_COMPONENTS", "-linuxio,-pci", 0);
    setenv("PMIX_MCA_gds", "hash", 0);
    if (!user_sets("hwloc_base_binding_policy") && !user_sets("hwloc_default_binding_policy"))
        setenv("PRTE_MCA_hwloc_default_binding_policy", "none", 0);
    prefer("hwloc_base_binding_policy", "none");
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0 && ranks > CPU_COUNT(&cores))
        prefer("mpi_yield_when_idle", "1");
}

void mpi_settings_forget_task(void)
{
    const char *names[] = {"SLURM_STEP_ID",    "SLURM_STEPID",     "PMI_FD",
                           "PMI_JOBID",        "PMI_PORT",         "PMI_RANK",
                           "PMI_SIZE",         "PMIX_NAMESPACE",   "PMIX_RANK",
                           "PMIX_SERVER_URI",  "PMIX_SERVER_URI2", "PMIX_SERVER_URI21",
                           "PMIX_SERVER_URI3", "PMIX_SERVER_URI4", "PMIX_SERVER_URI41"};
    for (int i = 0; i < COUNT_OF(names); i++)
        unsetenv(names[i]);
}
