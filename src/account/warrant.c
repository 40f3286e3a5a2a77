/* Root's folder: the secret, the adopted seals and root's assignments. */
#include <sys/file.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/io.h>

#include "seal.h"

#define FOLDER_SUFFIX ".trust"
#define SECRET "secret"
#define ADOPTED "adopted"
#define ASSIGNED_PREFIX "assigned-"

static int
open_folder(const struct config *config, bool make, struct error *error)
{
	char *path = xasprintf("%s" FOLDER_SUFFIX, config->path);
	int fd = make && directory_make(path, 0700) == -1 ?
	    -1 :
	    open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	struct stat st;

	if (fd == -1) {
		error_errno(error, "cannot use %s", path);
	} else if (fstat(fd, &st) == -1 || st.st_uid != 0 ||
	    (st.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
		error_set(error, "%s must be root's, with mode 700", path);
		io_close(&fd);
	}
	free(path);
	return fd;
}

static int
store_assigned(int folder, const struct line *line, const json_t *assigned)
{
	char *name = xasprintf(ASSIGNED_PREFIX "%s", line->name);
	char *text = json_dumps(assigned, JSON_COMPACT);
	const int result = text == NULL ?
	    -1 :
	    file_replace(folder, name, text, strlen(text), 0600);

	free(text);
	free(name);
	return result;
}

static int
adopt_lines(const struct config *config, int folder, const char *secret,
    FILE *seals, struct error *error)
{
	int result = 0;

	for (size_t i = 0; i < config->nlines && result == 0; i++) {
		const struct line *line = &config->lines[i];
		json_t *assigned;

		result =
		    adopt_line(seals, secret, config, line, &assigned, error);
		if (json_is_object(assigned) &&
		    store_assigned(folder, line, assigned) == -1)
			result = -1;
		json_decref(assigned);
	}
	return result;
}

/* The secret comes last, so that after a crash it is all done again. */
static int
furnish(const struct config *config, int folder, struct error *error)
{
	char secret[WARRANT_KEY_SIZE], *text = NULL;
	size_t size = 0;
	FILE *seals = open_memstream(&text, &size);
	bool failed = seals == NULL;

	for (size_t at = 0; at < sizeof(secret) - 1; at += 8)
		snprintf(secret + at, 9, "%08" PRIx32, arc4random());
	*error->text = '\0';
	if (seals != NULL) {
		failed =
		    adopt_lines(config, folder, secret, seals, error) == -1;
		failed |= ferror(seals) != 0;
		failed |= fclose(seals) == EOF;
	}
	failed = failed ||
	    file_replace(folder, ADOPTED, text, size, 0600) == -1 ||
	    file_replace(folder, SECRET, secret, strlen(secret), 0600) == -1;
	if (failed && *error->text == '\0')
		error_errno(
		    error, "cannot write in %s" FOLDER_SUFFIX, config->path);
	explicit_bzero(secret, sizeof(secret));
	free(text);
	return failed ? -1 : 0;
}

static bool
lacks_secret(int folder)
{
	struct stat st;

	return fstatat(folder, SECRET, &st, 0) == -1 && errno == ENOENT;
}

int
warrant_provide(const struct config *config, struct error *error)
{
	int folder = open_folder(config, true, error), result = 0;

	if (folder == -1)
		return -1;
	if (lacks_secret(folder)) {
		if (flock(folder, LOCK_EX) == -1)
			result = error_errno(error,
			    "cannot lock %s" FOLDER_SUFFIX, config->path);
		else if (lacks_secret(folder))
			result = furnish(config, folder, error);
	}
	close(folder);
	return result;
}

int
warrant_key(char key[WARRANT_KEY_SIZE], const struct config *config, uid_t uid,
    struct error *error)
{
	int folder = open_folder(config, false, error), result = 0;
	char *secret;

	if (folder == -1)
		return -1;
	if ((secret = file_read(folder, SECRET, WARRANT_KEY_SIZE - 1)) == NULL)
		result = error_errno(error,
		    "cannot read %s" FOLDER_SUFFIX "/" SECRET, config->path);
	else if (strspn(secret, "0123456789abcdef") != WARRANT_KEY_SIZE - 1)
		result = error_set(error,
		    "%s" FOLDER_SUFFIX "/" SECRET
		    " is damaged; root can remove it, and a new one is made",
		    config->path);
	else
		seal_derive(key, secret, uid);
	freezero(secret, WARRANT_KEY_SIZE);
	close(folder);
	return result;
}

static json_t *
load_assigned(int folder, const struct line *line)
{
	char *name = xasprintf(ASSIGNED_PREFIX "%s", line->name);
	char *text = file_read(folder, name, DELIVERY_LIMIT);
	json_t *assigned = text != NULL ? json_loads(text, 0, NULL) : NULL;

	free(text);
	free(name);
	return assigned != NULL ? assigned : json_object();
}

json_t *
warrant_assigned(const struct config *config, const struct line *line)
{
	struct error ignored;
	int folder = open_folder(config, false, &ignored);
	json_t *assigned = load_assigned(folder, line);

	io_close(&folder);
	return assigned;
}

int
warrant_assign(const struct config *config, const struct line *line,
    const char *stream, const char *folder, const char *command,
    struct error *error)
{
	json_t *all, *one;
	int fd, result = 0;

	if (warrant_provide(config, error) == -1 ||
	    (fd = open_folder(config, false, error)) == -1)
		return -1;
	(void)flock(fd, LOCK_EX);
	all = load_assigned(fd, line);
	one = json_object();
	doc_set_text(one, "folder", folder);
	doc_set_text(one, "command", command);
	json_object_set_new(all, stream, one);
	if (store_assigned(fd, line, all) == -1)
		result = error_errno(
		    error, "cannot write in %s" FOLDER_SUFFIX, config->path);
	json_decref(all);
	close(fd);
	return result;
}

int
warrant_open_adopted(const struct config *config)
{
	struct error ignored;
	int folder = open_folder(config, false, &ignored);
	const int fd = openat(folder, ADOPTED, O_RDONLY | O_CLOEXEC);

	io_close(&folder);
	return fd;
}

static bool
entry_is_roots(const char *path)
{
	struct stat st;

	if (lstat(path, &st) == -1 || st.st_uid != 0)
		return false;
	return S_ISLNK(st.st_mode) ||
	    (S_ISDIR(st.st_mode) && (st.st_mode & S_ISVTX) != 0) ||
	    ((st.st_mode & S_IWOTH) == 0 &&
		((st.st_mode & S_IWGRP) == 0 || st.st_gid == 0));
}

static bool
way_is_roots(const char *path)
{
	char *copy = xstrdup(path);
	const char *parent = dirname(copy);
	bool is = entry_is_roots(path);

	if (is && strcmp(parent, path) != 0) {
		char *next = xstrdup(parent); /* dirname may reuse its answer */

		is = way_is_roots(next);
		free(next);
	}
	free(copy);
	return is;
}

bool
warrant_is_roots(const char *path)
{
	char *real = realpath(path, NULL);
	const bool is =
	    real != NULL && way_is_roots(path) && way_is_roots(real);

	free(real);
	return is;
}
