/* Linked into every program of `make sanitize`: the sanitizers' settings. */

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers choose these names */
const char *__asan_default_options(void);
const char *__ubsan_default_options(void);
const char *__lsan_default_suppressions(void);
int dlclose(void *library);

/* A finding must not look like the status 1 of a refused input. */
const char *__asan_default_options(void)
{
    return "exitcode=99:allocator_may_return_null=1:print_suppressions=0";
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
           "leak:vasprintf\n"
           "leak:libfontconfig.so\n";
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* Open MPI's plug-ins stay loaded, so that their leaks can be told by name. */
int dlclose(void *library)
{
    (void)library;
    return 0;
}
