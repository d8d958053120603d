#include "case/formats.h"

#include "base/number_text.h"
#include "eclipse/keyword.h"
#include "eclipse/keyword_file.h"
#include "rock/bare_numbers.h"
#include "rock/netcdf_rock.h"
#include "rock/relperm_table.h"

#include <ctype.h>
#include <strings.h>

/* Bare numbers may have a title too, but no other word follows them. */
static bool has_keywords(const char *path, const char *name)
{
    Tokens *tokens = tokens_open(path, name);
    if (tokens_next(tokens) == TOKEN_END)
        fail("%s: holds no data", name);
    bool keywords = isalpha((unsigned char)*tokens->word);
    if (keywords && keyword_find(tokens->word).kind == KEYWORD_UNKNOWN) {
        text_skip_line(tokens->text);
        bool numbers = false;
        while (tokens_next(tokens) != TOKEN_END && starts_number(*tokens->word))
            numbers = true;
        keywords = !numbers || tokens->kind != TOKEN_END;
    }
    tokens_close(tokens);
    return keywords;
}

Rock rock_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    if (netcdf_rock_recognises(path))
        return netcdf_rock_read(path, name, layout, wanted);
    return has_keywords(path, name) ? eclipse_read_rock(path, name, layout)
                                    : bare_numbers_read(path, name, layout, wanted);
}

static bool has_table_keywords(const char *path, const char *name)
{
    Tokens *tokens = tokens_open(path, name);
    bool found = false;
    while (!found && tokens_next(tokens) != TOKEN_END)
        found = tokens->starts_line && tokens->kind == TOKEN_WORD &&
                (!strcasecmp(tokens->word, "SWOF") || !strcasecmp(tokens->word, "INCLUDE") ||
                 !strcasecmp(tokens->word, "SWFN"));
    tokens_close(tokens);
    return found;
}

void table_read(const char *path, const char *name, Fluid *fluid)
{
    if (has_table_keywords(path, name))
        eclipse_read_table(path, name, fluid);
    else
        relperm_table_read(path, name, fluid);
    if (!fluid->table)
        fail("%s: holds no SWOF table", name);
}
