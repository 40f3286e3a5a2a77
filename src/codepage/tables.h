/* The pages that are built in. */
#ifndef CODEPAGE_TABLES_H
#define CODEPAGE_TABLES_H

#include <hasp/codepage.h>

/* Sets each byte that has a character.  False if it is no such page. */
bool codepage_load_builtin(const char *usual_name, uint16_t unicode[256]);

#endif
