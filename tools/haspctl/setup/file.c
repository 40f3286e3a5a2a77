#include <sys/stat.h>

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/config.h>
#include <hasp/io.h>
#include <hasp/paths.h>

#include "file.h"

#define MAX_FILE_SIZE (1U << 20)
#define HEADING "# hasp.conf(5) describes this file.\n"

/* It may come to hold passwords, so it is private from the start. */
static int
store(const char *path, const char *text)
{
	char *real = realpath(path, NULL);
	char *folder = xstrdup(real != NULL ? real : path);
	char *name = xstrdup(folder);
	const char *parent = dirname(folder);
	struct stat old = {
		.st_mode = 0600, .st_uid = geteuid(), .st_gid = getegid()
	};
	int dirfd = -1, status = -1;

	(void)stat(path, &old);
	if (directory_make(parent, 0755) == 0 &&
	    (dirfd = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) != -1 &&
	    file_replace(dirfd, basename(name), text, strlen(text),
		old.st_mode & 0777) == 0)
		status = chown(path, old.st_uid, old.st_gid);
	if (status == -1)
		warn("cannot write %s", path);
	io_close(&dirfd);
	free(name);
	free(folder);
	free(real);
	return status;
}

bool
file_is_personal(const char *path)
{
	struct error unsaid;
	struct config *config = config_load(path, &unsaid);
	bool personal = config != NULL ?
	    !config->system && config->account[0] == '\0' :
	    strcmp(path, paths_system_config()) != 0;

	config_free(config);
	return personal;
}

static bool
has_line(const char *path, const char *name)
{
	struct error unsaid;
	struct config *config = config_load(path, &unsaid);
	bool found =
	    config != NULL && config_line(config, name, &unsaid) != NULL;

	config_free(config);
	return found;
}

static bool
is_public(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && (status.st_mode & S_IROTH) != 0;
}

int
file_add(const char *path, const char *section, const char *name, bool secret)
{
	char *old = file_read(AT_FDCWD, path, MAX_FILE_SIZE), *text;
	struct config *config;
	struct error error;
	int status = -1;

	if (old == NULL && errno != ENOENT)
		err(1, "cannot read %s", path);
	text = xasprintf("%s%s", old != NULL ? old : HEADING, section);
	config = config_parse(path, text, strlen(text), &error);
	if (config != NULL && secret && is_public(path))
		warnx(
		    "anybody may read %s, so it gets no password; nothing was written",
		    path);
	else if (config != NULL)
		status = store(path, text);
	else if (has_line(path, name))
		warnx(
		    "%s has a line \"%s\" already, and was left as it is; edit "
		    "it, add another with --line NAME, or see the host's "
		    "side with --dry-run",
		    path, name);
	else
		warnx("%s; nothing was written", error.text);
	if (status == 0)
		printf("%s line \"%s\" %s %s.\n",
		    old != NULL ? "Added" : "Wrote", name,
		    old != NULL ? "to" : "in", path);
	config_free(config);
	free(text);
	free(old);
	return status;
}
