#include "input/text/row.h"

#include "base/memory.h"
#include "base/number_text.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t"

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, BLANKS);
}

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

/* A mark that fills a column by itself is an item, as in "#,kx", "mD,%" and "--,0.1". */
static bool starts_comment(const char *text)
{
    if (*text == '/')
        return !is_digit(text[1]);
    if (*text == '%')
        return !strchr(",;", text[1]);
    int length = text[0] == '-' && text[1] == '-' ? 2 : is_one_of(*text, "#!");
    const char *rest = text + length;
    return length > 0 && !number_error_length(text) &&
           !(is_one_of(*rest, ",;") && rest[strspn(rest, ",;" BLANKS)]);
}

static const char *closing_quote(const char *text)
{
    const char *end = text + 1;
    while (*end && (*end != *text || end[1] == *text))
        end += *end == *text ? 2 : 1;
    return end;
}

static char find_delimiter(const char *line)
{
    char found = ' ';
    for (const char *c = line; *c; c++) {
        char before = c > line ? c[-1] : ',';
        if (*c == '"' && !*(c = closing_quote(c)))
            break;
        if (is_one_of(before, BLANKS) && *c != '/' && starts_comment(c))
            break;
        if (*c == ';' && *skip_blanks(c + 1))
            return ';';
        if (*c == '\t' && !is_one_of(before, "," BLANKS))
            found = '\t';
        else if (*c == ',' && found == ' ')
            found = ',';
    }
    return found;
}

static bool stands_for_number(const char *item)
{
    const char *const marks[] = {"nan", "na", "n/a", "inf", "null"};
    for (int i = 0; i < COUNT_OF(marks); i++)
        if (strcasecmp(item + is_one_of(*item, "+-"), marks[i]) == 0)
            return true;
    int64_t repeat;
    return number_error_length(item) || number_scan_repeat(item, &repeat) != item ||
           number_commas_are_ambiguous(item, strlen(item));
}

void row_add(Row *row, const char *item, size_t length)
{
    for (; length > 0 && is_one_of(*item, BLANKS); length--)
        item++;
    while (length > 0 && is_one_of(item[length - 1], BLANKS))
        length--;
    int column = row->count;
    row->cut |= column == MOST_COLUMNS || row->start[column] + length >= sizeof row->letters;
    if (row->cut)
        return;
    char *copy = memcpy(row->letters + row->start[column], item, length);
    copy[length] = '\0';
    row->start[++row->count] = row->start[column] + (int)length + 1;
    const char *end = number_scan(copy, &row->number[column]);
    if (!end || *end)
        row->number[column] = NAN;
    if (length == 0)
        return;
    bool value = !isnan(row->number[column]) || stands_for_number(copy);
    row->starts_with_value = row->filled ? row->starts_with_value : value;
    row->filled = row->count;
    row->values += value;
    row->words += !value;
}

/* The end of a number that is an item by itself, or null. */
static const char *end_of_number(const char *item, char delimiter, bool in_list)
{
    size_t word = in_list ? 0 : strcspn(item, ";/" BLANKS);
    if (!in_list && memchr(item, ',', word) && number_commas_are_ambiguous(item, word))
        return item + word;
    double value;
    const char *end = number_scan(item, &value);
    if (!end || *end == '%')
        return NULL;
    const char *next = skip_blanks(end);
    bool apart = next > end && (delimiter == ' ' || *end == '\t' || starts_number(*next) ||
                                is_one_of(*next, "(["));
    return apart || strchr(",;", *next) || starts_comment(next) ? end : NULL;
}

static const char *skip_brackets(const char *text)
{
    const char *end = is_one_of(*text, "([") ? strpbrk(text, ")]") : NULL;
    return end ? end + 1 : text;
}

/* A unit in brackets belongs to the word before it. */
static const char *end_of_words(const char *item, char delimiter)
{
    const char *end = item;
    while (*end && *end != delimiter && !(delimiter == ' ' && is_one_of(*end, ";\t"))) {
        if (end > item && end[-1] == ' ' && *end != '/' && starts_comment(end))
            break;
        end = skip_brackets(end) > end ? skip_brackets(end) : end + 1;
    }
    const char *next = skip_blanks(end);
    bool has_unit = delimiter == ' ' && skip_brackets(item) == item && skip_brackets(next) > next;
    return has_unit ? skip_brackets(next) : end;
}

/* Returns what follows the item. What stands in brackets after a number is a remark. */
static const char *take_item(Row *row, const char *item, bool in_list)
{
    if (is_one_of(*item, "\"'")) {
        const char *end = closing_quote(item);
        row_add(row, item + 1, (size_t)(end - item - 1));
        return end + (*end != '\0');
    }
    const char *number = end_of_number(item, row->delimiter, in_list);
    const char *end = number ? number : end_of_words(item, row->delimiter);
    row_add(row, item, (size_t)(end - item));
    return number ? skip_brackets(skip_blanks(end)) : end;
}

static void split(Row *row, const char *line, bool commas_separate)
{
    row->remark = *line != '/' && (starts_comment(line) || strcmp(line, "%") == 0);
    const char *next = line + (row->remark ? strspn(line, "-#!%" BLANKS) : 0);
    commas_separate &= strchr(next, ',') != NULL;
    row->delimiter = commas_separate ? ',' : find_delimiter(next);
    for (bool in_list = false; *next && !starts_comment(next) && !row->cut;) {
        if (row->values > 0 && strcmp(next, "%") == 0)
            break;
        next = skip_blanks(take_item(row, next, in_list || commas_separate));
        in_list = *next == ',' && next[1] > ' ';
        if (is_one_of(*next, ",;") && !*(next = skip_blanks(next + 1)))
            row_add(row, "", 0);
    }
}

/* A spreadsheet puts a text of several lines in quotes. */
static size_t length_with_quotes(const char *line)
{
    const char *end = line;
    for (; *end && *end != '\n'; end++)
        if (*end == '"' && (end == line || end[-1] == ',') && *closing_quote(end))
            end = closing_quote(end);
    return (size_t)(end - line);
}

bool row_read(Row *row, Text *text, bool commas_separate)
{
    memset(row, 0, offsetof(Row, number));
    row->start[0] = 0;
    row->line = text->line;
    const char *ahead = text_ahead(text, MOST_AHEAD);
    size_t length = commas_separate ? length_with_quotes(ahead) : strcspn(ahead, "\n");
    char line[MOST_AHEAD];
    size_t held = length < MOST_AHEAD ? length : MOST_AHEAD - 1;
    memcpy(line, ahead, held);
    line[held] = '\0';
    split(row, skip_blanks(line), commas_separate);
    row->cut |= held < length;
    for (const char *c = line; (c = strchr(c, '\n')); c++) {
        text_skip_line(text);
        text_take(text);
    }
    text_skip_line(text);
    return text_take(text) != END_OF_TEXT || length > 0;
}
