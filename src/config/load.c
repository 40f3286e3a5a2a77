/* Finding the file, and getting its contents. */
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/paths.h>
#include <hasp/process.h>
#include <hasp/sys.h>

#include "tree.h"

#define USER_FILE ".config/hasp/hasp.conf"
#define USER_SPOOL ".local/state/hasp"
#define SYSTEM_SPOOL "/var/spool/hasp"
#define MAX_FILE_SIZE (1U << 20)

/* A file behind a closed folder counts as there. */
static bool
is_absent(const char *path)
{
	struct stat status;

	return stat(path, &status) == -1 &&
	    (errno == ENOENT || errno == ENOTDIR);
}

char *
config_find(void)
{
	const char *named = getenv("HASP_CONF"), *home;
	char *own;

	if (paths_setid())
		return xstrdup(paths_system_config());
	if (named != NULL && named[0] != '\0')
		return xstrdup(named);
	if ((home = config_home()) == NULL)
		return xstrdup(paths_system_config());
	own = xasprintf("%s/" USER_FILE, home);
	if (access(own, F_OK) == 0 || is_absent(paths_system_config()))
		return own;
	free(own);
	return xstrdup(paths_system_config());
}

static char *
absolute_path(const char *path)
{
	char *real = realpath(path, NULL), *here;

	if (real != NULL)
		return real;
	if (path[0] == '/')
		return xstrdup(path);
	here = realpath(".", NULL);
	real = xasprintf("%s/%s", here != NULL ? here : ".", path);
	free(here);
	return real;
}

static bool
is_same_file(const char *a, const char *b)
{
	char *first = absolute_path(a), *second = absolute_path(b);
	bool same = strcmp(first, second) == 0;

	free(second);
	free(first);
	return same;
}

static bool
is_system_file(const char *path)
{
	return is_same_file(path, paths_system_config());
}

/* Two files never share one by default, or a job might reach the wrong host. */
static char *
usual_spool(const struct config *config)
{
	const char *home;
	char *own;
	bool is_own;

	if (config->system || config->account[0] != '\0')
		return xstrdup(SYSTEM_SPOOL);
	if ((home = config_home()) == NULL)
		home = "";
	own = xasprintf("%s/" USER_FILE, home);
	is_own = is_same_file(config->path, own);
	free(own);
	return is_own ? xasprintf("%s/" USER_SPOOL, home) :
			xasprintf("%s.spool", config->path);
}

/* Takes the tree and the path over. */
static struct config *
finish(
    cfg_t *tree, const struct origin *origin, char *path, struct error *error)
{
	struct config *config = config_build(tree, origin, error);

	if (config == NULL) {
		free(path);
		errno = EINVAL;
		return NULL;
	}
	config->path = path;
	config->system = is_system_file(path);
	if (config->spool[0] == '\0') {
		free(config->spool);
		config->spool = usual_spool(config);
	}
	return config;
}

struct config *
config_parse(
    const char *name, const void *bytes, size_t size, struct error *error)
{
	char *path = absolute_path(name);
	const struct origin origin = { path, is_system_file(path) };
	char *text = config_tidy(bytes, size, &origin, error);
	cfg_t *tree = text != NULL ? tree_parse(text, &origin, error) : NULL;

	free(text);
	return finish(tree, &origin, path, error);
}

static struct config *
load_file(int fd, const char *path, struct error *error)
{
	char *bytes = xreallocarray(NULL, MAX_FILE_SIZE + 1, 1);
	ssize_t size = io_read(fd, bytes, MAX_FILE_SIZE + 1);
	struct config *config = NULL;

	if (size > (ssize_t)MAX_FILE_SIZE)
		errno = EFBIG;
	if (size == -1 || size > (ssize_t)MAX_FILE_SIZE)
		error_errno(error, "cannot read %s", path);
	else
		config = config_parse(path, bytes, (size_t)size, error);
	free(bytes);
	return config;
}

/* haspqer says for itself what is wrong with the file. */
static struct config *
load_public_part(const char *path, struct error *error)
{
	static const char *const argv[] = { "haspqer", "--config", NULL };
	const struct origin origin = { NULL, true };
	json_t *document = NULL;
	cfg_t *tree = NULL;
	int ends[2];
	pid_t pid;

	if (sys_pipe(ends, SYS_BLOCKING) == 0) {
		pid = process_start_ours(
		    argv, (int[]){ -1, ends[1], STDERR_FILENO }, 3);
		io_close(&ends[1]);
		document = json_loadfd(ends[0], 0, NULL);
		io_close(&ends[0]);
		if (pid != -1)
			process_wait(pid);
	}
	error_set(error, "cannot read %s, and haspqer did not supply it", path);
	if (document != NULL)
		tree = tree_import(document, &origin, error);
	json_decref(document);
	return finish(tree, &origin, absolute_path(path), error);
}

struct config *
config_load(const char *named, struct error *error)
{
	char *path = named != NULL ? xstrdup(named) : config_find();
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	struct config *config = NULL;

	if (fd != -1)
		config = load_file(fd, path, error);
	else if (errno == EACCES && named == NULL && !paths_setid() &&
	    is_system_file(path))
		config = load_public_part(path, error);
	else if (errno == ENOENT)
		error_set(error,
		    "there is no configuration at %s; `haspctl setup tk5` (or tk4-, mvsce, Hercules' folder or HOST:PORT) "
		    "writes one, and `haspctl setup builtin` one for the practice host",
		    path);
	else
		error_errno(error, "cannot read %s", path);
	io_close(&fd);
	free(path);
	return config;
}
