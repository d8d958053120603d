/* Splitting a file of bare numbers or Eclipse keywords into tokens. Spaces, semicolons and commas
 * separate them, and "--", "#", "!" and "%" start a comment. */
#ifndef INPUT_TEXT_TOKENS_H
#define INPUT_TEXT_TOKENS_H

#include "input/text/text.h"

enum { LONGEST_TOKEN = 4096 };

typedef enum {
    TOKEN_END,
    TOKEN_SLASH,  /* ends a record; the rest of its line is a comment */
    TOKEN_PLAIN,  /* nothing but digits and points */
    TOKEN_WORD,   /* any other run of characters */
    TOKEN_QUOTED, /* given without its quotes */
} TokenKind;

typedef struct {
    Text *text;
    TokenKind kind; /* this and the next three describe the current token */
    char word[LONGEST_TOKEN + 1];
    int64_t line;
    bool starts_line;
    bool again;   /* set this to have the same token once more */
    bool lenient; /* set this to look through a file of unknown kind, without refusing numbers */
} Tokens;

/* Opens the file before its first token. */
Tokens *tokens_open(const char *path, const char *name);
void tokens_close(Tokens *tokens);

/* Moves to the next token, and returns its kind. */
TokenKind tokens_next(Tokens *tokens);

/* The same where a path is expected, whose slashes need no quotes. */
TokenKind tokens_next_path(Tokens *tokens);

/* Moves past up to `most` tokens that look like single numbers without reading them, and returns
 * their number. It may stop early. */
int64_t tokens_skip_plain(Tokens *tokens, int64_t most);

/* Whether nothing but a comment follows the token on its line. */
bool tokens_ends_line(Tokens *tokens);

/* Whether the token is a number, with or without a repeat count. */
bool tokens_is_number(const Tokens *tokens);

/* Reads the token as "1.5", as "4*1.5", or as "4*", which is four defaults and gives NaN.
 * Returns the repeat count. Fails if the token is none of these. */
int64_t tokens_number(const Tokens *tokens, double *value);

#endif
