/* OpenBSD's names, which libmd has too, for FreeBSD's and NetBSD's calls. */
#ifndef SYS_BSD_SHA2_H
#define SYS_BSD_SHA2_H

#include <sys/types.h>

#ifdef __NetBSD__
#include_next <sha2.h>
#else
#include <sha256.h>
#endif

#define SHA2_CTX SHA256_CTX
#define SHA256Init SHA256_Init
#define SHA256Update SHA256_Update
#define SHA256Final SHA256_Final
#define SHA256End SHA256_End
#define SHA256Data SHA256_Data

#endif
