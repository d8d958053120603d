/* The commands of the stages and of the launcher, which travel in variables of the environment. */
#ifndef RUN_COMMAND_H
#define RUN_COMMAND_H

#include "base/tool.h"

/* The runs in which a command is a stage. */
typedef enum { WITH_LINES, WITH_COUNTERCURRENT, WITH_REFERENCE, WITH_CONTROL, NO_STAGE } StageUse;

typedef struct {
    const char *name, *program; /* the variable, such as "PRESSURE", and its default */
    StageUse use;
} CommandVariable;

/* All that a user may set. A null name ends the table. */
extern const CommandVariable command_variables[];

/* The program that a variable stands for if it is not set, or null. */
const char *command_default(const char *name);

/* The variable's value, or else that default. CONTROL is the one stage that a run leaves out
 * unless it is set. */
const char *command_text(const char *name);

/* A command as words. The name of a file is one word, whatever it holds. Anything else is split and
 * expanded as by the shell, and gives no words if it has a pipe or the like. */
typedef struct {
    Words assignments; /* those of the form NAME=VALUE that come first */
    Words words;
} Command;

Command command_parse(const char *text);
void command_free(Command *command);

/* Puts a command's assignments in the environment, and returns its other words. All of them live as
 * long as the program. */
Words command_prepare(const char *text);

/* The file of a program, looked for as a shell would, as a new string; null if there is none. */
char *command_find(const char *program);

/* Whether a text is a command that starts with a program. */
bool command_can_run(const char *text);

/* The folder of this program, which holds the other tools. */
const char *command_own_folder(void);

/* The words that start one of our tools on the variable RANKS' number of ranks. They are followed
 * by its arguments, and live as long as the program. */
Words command_launch(const char *tool);

#endif
