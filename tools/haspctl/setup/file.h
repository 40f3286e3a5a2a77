/* The configuration file, as setup adds to it. */
#ifndef HASPCTL_FILE_H
#define HASPCTL_FILE_H

#include <stdbool.h>

/* Whether it is, or will be, one user's and not a whole machine's. */
bool file_is_personal(const char *path);

/* Adds a line, if the whole will then load.  -1 after a complaint. */
int file_add(
    const char *path, const char *section, const char *name, bool secret);

#endif
