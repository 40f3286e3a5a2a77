#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>

#include "way.h"

#define MAX_LINKS 40

struct walk {
	struct errand *errand;
	const char *path;
	char here[PATH_MAX]; /* how far it has come, with no link in it */
	struct stat status;  /* of that */
	unsigned links;
};

static int walk_along(struct walk *, const char *names);

static int
fail(const struct walk *walk, int number)
{
	errno = number;
	return errand_errno(walk->errand, "write to", walk->path);
}

static bool
is_planted(const struct stat *entry, const struct stat *folder)
{
	return entry->st_uid != getuid() && entry->st_uid != 0 &&
	    entry->st_uid != folder->st_uid &&
	    (folder->st_mode & (S_IWOTH | S_ISVTX)) != 0;
}

static int
follow_link(struct walk *walk, const char *link)
{
	char target[PATH_MAX] = "";

	if (++walk->links > MAX_LINKS)
		return fail(walk, ELOOP);
	if (readlink(link, target, sizeof(target) - 1) == -1)
		return fail(walk, errno);
	return walk_along(walk, target);
}

static int
step(struct walk *walk, const char *name)
{
	const bool dots = strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
	char next[PATH_MAX];
	struct stat entry;

	if (snprintf(next, sizeof(next), "%s/%s", walk->here, name) >= PATH_MAX)
		return fail(walk, ENAMETOOLONG);
	if (lstat(next, &entry) == -1)
		return errno == ENOENT ? 0 : fail(walk, errno);
	if (!dots && is_planted(&entry, &walk->status))
		return errand_fail(walk->errand, "place",
		    "%s is another user's, in a folder that others may write",
		    next);
	if (S_ISLNK(entry.st_mode))
		return follow_link(walk, next);
	strlcpy(walk->here, next, sizeof(walk->here));
	walk->status = entry;
	return 1;
}

static int
walk_along(struct walk *walk, const char *names)
{
	char *copy = xstrdup(names), *rest = copy;
	const char *name;
	int result = 1;

	if (*names == '/') {
		*walk->here = '\0';
		if (stat("/", &walk->status) == -1)
			result = fail(walk, errno);
	}
	while (result != -1 && (name = strsep(&rest, "/")) != NULL)
		if (*name != '\0')
			result =
			    result == 0 ? fail(walk, ENOENT) : step(walk, name);
	free(copy);
	return result;
}

int
way_follow(struct errand *errand, const char *path, const char *known,
    struct stat *status)
{
	struct walk walk = { .errand = errand, .path = path };
	size_t skip = strlen(known);
	int result;

	if (strncmp(path, known, skip) != 0 ||
	    (path[skip] != '/' && path[skip] != '\0'))
		skip = 0;
	if (skip > 0 || *path != '/') {
		strlcpy(walk.here, skip > 0 ? known : ".", sizeof(walk.here));
		if (stat(walk.here, &walk.status) == -1)
			return fail(&walk, errno);
		skip += strspn(path + skip, "/");
	}
	result = walk_along(&walk, path + skip);
	*status = walk.status;
	return result;
}
