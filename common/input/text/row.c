#include "input/text/row.h"

#include "base/memory.h"
#include "base/number_text.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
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

/* A comment sign that fills a column by itself is a field, as in "#,kx", "mD,%" and "--,0.1". */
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

/* The quote that closes the one at `text`, or else the end. A doubled quote does not close it. */
static const char *closing_quote(const char *text)
{
    const char *end = text + 1;
    while (*end && (*end != *text || end[1] == *text))
        end += *end == *text ? 2 : 1;
    return end;
}

/* Outside quotes and comments: a semicolon, or else a tab, or else a comma, or else a space. */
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

/* Whether a field that is no valid number was meant as a value, and not as a word. */
static bool stands_for_number(const char *field)
{
    const char *const marks[] = {"nan", "na", "n/a", "inf", "null"};
    for (int i = 0; i < COUNT_OF(marks); i++)
        if (strcasecmp(field + is_one_of(*field, "+-"), marks[i]) == 0)
            return true;
    int64_t repeat;
    return number_error_length(field) || number_scan_repeat(field, &repeat) != field ||
           number_commas_are_ambiguous(field, strlen(field));
}

void row_free(Row *row)
{
    free(row->fields);
    free(row->letters);
    *row = (Row){0};
}

double row_number(const Row *row, int column)
{
    return column < row->count ? row->fields[column].number : NAN;
}

bool row_fits(const Row *row, const Row *other)
{
    return !row->too_long && !other->too_long && row->filled <= other->count &&
           other->filled <= row->count;
}

/* Adds a field as text. `quote` is the quote that enclosed it, or zero. */
static void add_text(Row *row, const char *start, const char *end, char quote)
{
    while (start < end && is_one_of(*start, BLANKS))
        start++;
    while (start < end && is_one_of(end[-1], BLANKS))
        end--;
    row->fields = reserve(row->fields, &row->field_capacity, row->count + 1, sizeof(RowField));
    row->fields[row->count++] = (RowField){(int)row->length, NAN};
    row->letters = reserve(row->letters, &row->letter_capacity, row->length + (end - start) + 1, 1);
    for (const char *c = start; c < end; c += *c == quote ? 2 : 1)
        row->letters[row->length++] = *c;
    row->letters[row->length++] = '\0';
    row->filled = start < end ? row->count : row->filled;
}

/* Reads the number in the last field, and counts that field as a value or a word. */
static void classify_last(Row *row)
{
    const char *field = row_field(row, row->count - 1);
    if (!*field)
        return;
    double number;
    const char *end = number_scan(field, &number);
    if (end && !*end)
        row->fields[row->count - 1].number = number;
    bool value = (end && !*end) || stands_for_number(field);
    if (row->values + row->words == 0)
        row->starts_with_value = value;
    row->values += value;
    row->words += !value;
}

void row_add(Row *row, const char *field, size_t length)
{
    add_text(row, field, field + length, '\0');
    classify_last(row);
}

/* The end of a number that is a field by itself, or null. `in_list` says that a comma
 * after it can only be a separator. */
static const char *end_of_number(const char *field, char delimiter, bool in_list)
{
    size_t word = in_list ? 0 : strcspn(field, ";/" BLANKS);
    if (!in_list && memchr(field, ',', word) && number_commas_are_ambiguous(field, word))
        return field + word;
    double value;
    const char *end = number_scan(field, &value);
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
static const char *end_of_words(const char *field, char delimiter)
{
    const char *end = field;
    while (*end && *end != delimiter && !(delimiter == ' ' && is_one_of(*end, ";\t"))) {
        if (end > field && end[-1] == ' ' && *end != '/' && starts_comment(end))
            break;
        end = skip_brackets(end) > end ? skip_brackets(end) : end + 1;
    }
    const char *next = skip_blanks(end);
    bool has_unit = delimiter == ' ' && skip_brackets(field) == field && skip_brackets(next) > next;
    return has_unit ? skip_brackets(next) : end;
}

/* Adds the field that starts at `field`, and returns what follows it. In a free row, what stands in
 * brackets after a number is a comment. */
static const char *take_field(Row *row, const char *field, RowSyntax syntax, bool in_list)
{
    if (*field == '"' || (*field == '\'' && syntax != ROW_CSV)) {
        const char *end = closing_quote(field);
        add_text(row, field + 1, end, *field);
        return end + (*end != '\0');
    }
    if (syntax == ROW_CSV) {
        const char *end = field + strcspn(field, (char[]){row->delimiter, '\0'});
        add_text(row, field, end, '\0');
        return end;
    }
    const char *number = end_of_number(field, row->delimiter, in_list);
    const char *end = number ? number : end_of_words(field, row->delimiter);
    add_text(row, field, end, '\0');
    return number ? skip_brackets(skip_blanks(end)) : end;
}

static void split_csv(Row *row, const char *line)
{
    if (!*skip_blanks(line))
        return;
    if (!row->delimiter)
        row->delimiter = find_delimiter(line) == ' ' ? ',' : find_delimiter(line);
    const char *blanks = row->delimiter == '\t' ? " " : BLANKS;
    for (const char *next = line;; next += *next == row->delimiter) {
        next = take_field(row, next + strspn(next, blanks), ROW_CSV, true);
        next += strspn(next, blanks);
        if (!*next)
            return;
    }
}

static void split_free(Row *row, const char *line, RowSyntax syntax)
{
    row->is_comment = *line != '/' && (starts_comment(line) || strcmp(line, "%") == 0);
    const char *next = line + (row->is_comment ? strspn(line, "-#!%" BLANKS) : 0);
    bool commas = syntax == ROW_COMMAS && strchr(next, ',');
    row->delimiter = commas ? ',' : find_delimiter(next);
    for (bool in_list = false; *next && !starts_comment(next);) {
        if (row->values > 0 && strcmp(next, "%") == 0)
            break;
        next = skip_blanks(take_field(row, next, syntax, in_list || commas));
        classify_last(row);
        in_list = *next == ',' && next[1] > ' ';
        if (is_one_of(*next, ",;") && !*(next = skip_blanks(next + 1)))
            row_add(row, "", 0);
    }
}

/* The length of the row that starts at `line`. A spreadsheet's field in quotes may span lines. */
static size_t row_length(const Text *text, const char *line, RowSyntax syntax, char delimiter)
{
    const char *end = line;
    for (; *end && *end != '\n'; end++) {
        if (syntax == ROW_FREE || *end != '"' || (end > line && end[-1] != delimiter))
            continue;
        if (*closing_quote(end))
            end = closing_quote(end);
        else if (syntax == ROW_CSV)
            text_fail(text, "a quotation mark is never closed");
    }
    return (size_t)(end - line);
}

bool row_read(Row *row, Text *text, RowSyntax syntax)
{
    *row = (Row){text->line,
                 row->delimiter,
                 .fields = row->fields,
                 .letters = row->letters,
                 .letter_capacity = row->letter_capacity,
                 .field_capacity = row->field_capacity};
    int limit = syntax == ROW_CSV ? INT_MAX : LONGEST_ROW;
    const char *ahead = text_ahead(text, limit);
    size_t length =
        row_length(text, ahead, syntax, syntax == ROW_CSV && row->delimiter ? row->delimiter : ',');
    row->too_long = length >= (size_t)limit;
    size_t held = row->too_long ? (size_t)limit : length;
    char *line = memcpy(allocate((int64_t)held + 1, 1), ahead, held);
    if (syntax == ROW_CSV)
        split_csv(row, line);
    else
        split_free(row, skip_blanks(line), syntax);
    for (const char *c = line; (c = strchr(c, '\n')); c++) {
        text_skip_line(text);
        text_take(text);
    }
    free(line);
    text_skip_line(text);
    return text_take(text) != END_OF_TEXT || length > 0;
}
