/* NetBSD has another name for this. */
#include_next <string.h>

#if defined(__NetBSD__) && !defined(explicit_bzero)
#define explicit_bzero(data, size) ((void)explicit_memset(data, 0, size))
#endif
