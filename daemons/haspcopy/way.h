/* In a folder such as /tmp, another user may have got to a name first. */
#ifndef HASPCOPY_WAY_H
#define HASPCOPY_WAY_H

#include <sys/stat.h>

#include "errand.h"

/*
 * As stat(2), but fails if the way leads through any such name, be it a file, a
 * folder or a link.  If the path starts with the folder `known`, that part of
 * it is not judged.  1 if all is well, or 0 if only the last name is missing.
 */
int way_follow(
    struct errand *, const char *path, const char *known, struct stat *);

#endif
