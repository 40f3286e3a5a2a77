/* What libbsd has from OpenBSD, and FreeBSD or NetBSD lacks. */
#ifndef SYS_BSD_STDLIB_H
#define SYS_BSD_STDLIB_H

#include_next <stdlib.h>
#include <string.h>

static inline void
sys_freezero(void *data, size_t size)
{
	if (data != NULL)
		explicit_bzero(data, size);
	free(data);
}

#define freezero sys_freezero

#endif
