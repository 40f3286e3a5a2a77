/* Where the suite is installed. */
#ifndef HASP_PATHS_H
#define HASP_PATHS_H

#include <stdbool.h>

/* The process was started with more rights than its caller has. */
bool paths_setid(void);

/*
 * The path of one of our programs, for the caller to free.  It is sought
 * beside the running program, so an install can be moved; a set-id process, or
 * one that cannot find its own file, goes by the prefix that it was built for.
 */
char *paths_program(const char *name);

/* The system's configuration file. */
const char *paths_system_config(void);

#endif
