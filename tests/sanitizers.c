/* Linked into every program of `make sanitize`: the sanitizers' settings. */

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers choose these names */
const char *__asan_default_options(void);
const char *__ubsan_default_options(void);
const char *__lsan_default_suppressions(void);
void __lsan_disable(void);
void __lsan_enable(void);
int dlclose(void *library);
int MPI_Init(int *argc, char ***argv);
int PMPI_Init(int *argc, char ***argv) __attribute__((weak)); /* not every program has MPI */

/* A finding must not look like the status 1 of a refused input. Naming the frames of the leaks that
 * are then suppressed would double the cost of a short run: ASAN_OPTIONS=symbolize=1 names them. */
const char *__asan_default_options(void)
{
    return "exitcode=99:allocator_may_return_null=1:print_suppressions=0:symbolize=0";
}

const char *__ubsan_default_options(void)
{
    return "exitcode=99:print_stacktrace=1";
}

/* What Open MPI and the font library keep until the end. None of them allocates for our code. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libmpi.so\n"
           "leak:libopen-pal.so\n"
           "leak:libopen-rte.so\n"
           "leak:/mca_\n"
           "leak:libmca_common\n"
           "leak:libpmix.so\n"
           "leak:libevent\n"
           "leak:libhwloc.so\n"
           "leak:libfontconfig.so\n";
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* Some of what Open MPI keeps from its start has no stack by which to tell it. */
int MPI_Init(int *argc, char ***argv)
{
    __lsan_disable();
    int status = PMPI_Init(argc, argv);
    __lsan_enable();
    return status;
}

/* Open MPI's plug-ins stay loaded, so that their leaks can be told by name. */
int dlclose(void *library)
{
    (void)library;
    return 0;
}
