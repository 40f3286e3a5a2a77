/* Whose own calls may be used.  With none of these, all forms are portable. */
#ifndef SYS_WHICH_H
#define SYS_WHICH_H

#include <unistd.h> /* for the C library's version */

#ifndef HASP_PORTABLE
#if defined(__linux__)
#define ON_LINUX
#elif defined(__APPLE__)
#define ON_MACOS
#elif defined(__FreeBSD__) || defined(__NetBSD__) || defined(__OpenBSD__) || \
    defined(__DragonFly__)
#define ON_BSD
#endif
#endif

#if defined(ON_LINUX) && defined(__GLIBC__)
#define GLIBC_FROM(minor) __GLIBC_PREREQ(2, minor)
#else
#define GLIBC_FROM(minor) 0
#endif

#endif
