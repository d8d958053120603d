/* States in, the result files of an Eclipse run out. */
#include "base/memory.h"
#include "base/scratch.h"
#include "eclipse/export/export.h"
#include "io/run_folder.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const Tool tool = {
    "sf-export", "[STATE | RUN_FOLDER]... -o STEM",
    "Writes STEM.EGRID, .INIT, .UNRST, .SMSPEC and .UNSMRY, for ResInsight and for scripts.",
    .most_inputs = -1};

/* One that cannot be made shows when the first file is created. */
static void make_folders(char *stem)
{
    for (char *slash = stem; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(stem, 0777);
    }
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    const char *output = arguments.output;
    if (is_standard_stream(output) || !*output || output[strlen(output) - 1] == '/')
        fail_usage("needs -o STEM, such as out/FIELD, to name its five files");
    char *stem = format_text("%s", output);
    if (has_extension(stem, ".EGRID"))
        *strrchr(stem, '.') = '\0';
    make_folders(stem);
    eclipse_export(stem, tool_inputs(&arguments));
    free(stem);
    return tool_finish();
}
