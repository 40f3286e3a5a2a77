#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/paths.h>
#include <hasp/sys.h>

bool
paths_setid(void)
{
	return sys_setid();
}

/* The directory that holds bin/ and libexec/, for the caller to free. */
static char *
install_root(void)
{
	char *self = paths_setid() ? NULL : sys_own_path();
	const char *folder;
	char *root;

	if (self == NULL)
		return xstrdup(HASP_PREFIX);
	folder = dirname(self);
	root = xasprintf("%s/%s", folder,
	    strcmp(strrchr(folder, '/'), "/bin") == 0 ? ".." : "../..");
	free(self);
	return root;
}

char *
paths_program(const char *name)
{
	char *root = install_root();
	char *path = xasprintf("%s/libexec/hasp/%s", root, name);
	char *plain;

	if (access(path, F_OK) == -1) {
		free(path);
		path = xasprintf("%s/bin/%s", root, name);
	}
	free(root);
	if ((plain = realpath(path, NULL)) == NULL)
		return path;
	free(path);
	return plain;
}

const char *
paths_system_config(void)
{
	return HASP_SYSCONFDIR "/hasp/hasp.conf";
}
