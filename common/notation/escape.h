/* Users' text, made fit for a drawing library or an XML file. */
#ifndef NOTATION_ESCAPE_H
#define NOTATION_ESCAPE_H

/* The text as valid UTF-8, in a new string. Bytes that are not UTF-8 become U+FFFD, and
 * control characters and non-characters become spaces. */
char *escape_unprintable(const char *text);

/* The same with XML's special characters escaped, for an element or an attribute. */
char *escape_xml(const char *text);

#endif
