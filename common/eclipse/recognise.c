#include "eclipse/recognise.h"

#include "input/text/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

bool is_deck(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    Text *text = text_open(path, path);
    bool deck = false, section = false;
    for (char *line; !deck && !section && (line = text_line(text)); free(line)) {
        char *word = line + strspn(line, " ");
        word[strcspn(word, " -")] = '\0';
        deck = strcasecmp(word, "RUNSPEC") == 0 || strcasecmp(word, "INCLUDE") == 0;
        section = *word == '[';
    }
    text_close(text);
    return deck;
}
