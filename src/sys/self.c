/* The process's own program, rights and environment. */
#include "which.h"

#if defined(ON_LINUX)
#include <sys/auxv.h>
#include <sys/prctl.h>
#elif defined(ON_MACOS)
#include <mach-o/dyld.h>
#endif

#include <errno.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>

#include <hasp/sys.h>

char *
sys_own_path(void)
{
#if defined(ON_LINUX)
	return realpath("/proc/self/exe", NULL);
#elif defined(ON_MACOS)
	char path[PATH_MAX];
	uint32_t size = sizeof(path);

	return _NSGetExecutablePath(path, &size) == 0 ? realpath(path, NULL) :
							NULL;
#else
	return NULL;
#endif
}

#if defined(ON_LINUX)

bool
sys_setid(void)
{
	return getauxval(AT_SECURE) != 0;
}

#else

static bool began_setid;

/* Before main, which may change the ids. */
__attribute__((constructor)) static void
note_ids(void)
{
	began_setid = getuid() != geteuid() || getgid() != getegid();
}

bool
sys_setid(void)
{
	return began_setid;
}

#endif

int
sys_set_ids(uid_t uid, gid_t gid)
{
#ifdef ON_LINUX
	return setresgid(gid, gid, gid) == -1 ? -1 : setresuid(uid, uid, uid);
#else
	const uid_t old_uid = geteuid();
	const gid_t old_gid = getegid();

	if (setregid(gid, gid) == -1 || setreuid(uid, uid) == -1)
		return -1;
	/* The saved ids should have gone too, and only trying will tell. */
	if (uid != 0 &&
	    ((old_uid != uid && seteuid(old_uid) == 0) ||
		(old_gid != gid && setegid(old_gid) == 0))) {
		errno = EPERM;
		return -1;
	}
	return 0;
#endif
}

void
sys_clear_environment(void)
{
	static char *empty[1];

	environ = empty;
}

void
sys_adopt_orphans(void)
{
#ifdef ON_LINUX
	prctl(PR_SET_CHILD_SUBREAPER, 1);
#endif
}

void
sys_forbid_tracing(void)
{
#ifdef ON_LINUX
	prctl(PR_SET_DUMPABLE, 0);
#endif
}
