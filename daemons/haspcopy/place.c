#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/format.h>
#include <hasp/io.h>
#include <hasp/warrant.h>

#include "place.h"
#include "way.h"

#define ACCEPT_FILE ".config/hasp/accept"
#define ACCEPT_LIMIT 65536

/* How far a user trusts a usr= card that no local user sent. */
enum consent { CONSENT_NONE, CONSENT_FILES, CONSENT_FULL };

/* Reads the user's list of places, if it is theirs alone to write. */
static char *
read_accepted(void)
{
	char *path = xasprintf("%s/%s", user_home(), ACCEPT_FILE), *list = NULL;
	struct stat st;

	if (stat(path, &st) == 0 && S_ISREG(st.st_mode) &&
	    st.st_uid == getuid() && (st.st_mode & S_IWOTH) == 0)
		list = file_read(AT_FDCWD, path, ACCEPT_LIMIT);
	free(path);
	return list;
}

/* With no list, it must be in the home, and not among its settings. */
static bool
is_ordinary(const char *name)
{
	if (strcmp(name, ".") == 0)
		return true;
	return *name != '/' && *name != '.' && strstr(name, "/.") == NULL;
}

/* A card's place may have been folded, so this gives it the user's spelling. */
static enum consent
find_consent(char *name)
{
	char *list = read_accepted(), *rest = list, *line;
	enum consent consent =
	    list != NULL && is_ordinary(name) ? CONSENT_FILES : CONSENT_NONE;

	while (
	    consent != CONSENT_FULL && (line = strsep(&rest, "\r\n")) != NULL) {
		if (*line == '\0' || *line == '#')
			continue;
		consent =
		    strcasecmp(line, name) == 0 ? CONSENT_FULL : CONSENT_NONE;
		if (consent == CONSENT_FULL)
			strlcpy(name, line, strlen(name) + 1);
	}
	free(list);
	if (consent == CONSENT_FILES &&
	    strpbrk(name, "abcdefghijklmnopqrstuvwxyz") == NULL)
		for (; *name != '\0'; name++)
			*name = (char)tolower((unsigned char)*name);
	return consent;
}

static int
make_path(struct errand *errand, const char *name, char path[PATH_MAX])
{
	char *directory = doc_bytes(errand->request, "directory");
	const char *base = *directory != '\0' ? directory : user_home();
	int n;

	if (strcmp(name, "~") == 0 || strncmp(name, "~/", 2) == 0)
		n = snprintf(path, PATH_MAX, "%s%s", user_home(), name + 1);
	else if (*name == '\0' || strcmp(name, ".") == 0)
		n = snprintf(path, PATH_MAX, "%s", base);
	else if (*name == '/')
		n = snprintf(path, PATH_MAX, "%s", name);
	else
		n = snprintf(path, PATH_MAX, "%s/%s", base, name);
	free(directory);
	errno = ENAMETOOLONG;
	return n < PATH_MAX ? 0 : errand_errno(errand, "write to", name);
}

static void
set_folder(struct place *place)
{
	char *end;

	strlcpy(place->folder, place->path, sizeof(place->folder));
	end = place->folder + strlen(place->folder);
	if (place->kind != PLACE_FOLDER)
		end = strrchr(place->folder, '/');
	while (end != NULL && end > place->folder && end[-1] == '/')
		end--;
	if (end != NULL)
		end[end == place->folder] = '\0';
}

/* The folder that send was run in may since have been replaced. */
static bool
is_as_it_was(const json_t *ticket, const char *directory)
{
	const json_t *then = json_object_get(ticket, "site");
	struct stat st;
	json_t *now;
	bool same;

	if (stat(directory, &st) == -1)
		return false;
	if (then == NULL)
		return st.st_uid == getuid();
	now = warrant_site(&st);
	same = json_equal(now, then);
	json_decref(now);
	return same;
}

/* The folder whose own path needs no judging, for the caller to free. */
static char *
known_folder(const json_t *request)
{
	const json_t *ticket = json_object_get(request, "ticket");
	char *directory = doc_bytes(request, "directory");

	if (*directory != '\0' &&
	    (!doc_is(ticket, "directory", doc_text(request, "directory")) ||
		is_as_it_was(ticket, directory)))
		return directory;
	free(directory);
	return xstrdup(user_home());
}

/* On some file systems, such as Windows's, an old listing is executable too. */
static bool
is_program(const char *path)
{
	char *start;
	bool script;

	if (access(path, X_OK) == -1)
		return false;
	if (format_by_suffix(path) == NULL)
		return true;
	start = file_read(AT_FDCWD, path, 2);
	script = start != NULL && strcmp(start, "#!") == 0;
	free(start);
	return script;
}

static int
classify_file(struct errand *errand, struct place *place)
{
	char target[PATH_MAX];
	struct stat link;

	if (lstat(place->path, &link) == -1)
		return errand_errno(errand, "write to", place->path);
	if (!S_ISREG(place->status.st_mode))
		return errand_fail(errand, "place",
		    "%s is not a folder, a plain file or a program",
		    place->path);
	place->kind = is_program(place->path) ? PLACE_PROGRAM : PLACE_FILE;
	if (place->kind == PLACE_PROGRAM)
		return 0;
	/* Renaming over it needs no right to the file, but should. */
	if (access(place->path, W_OK) == -1)
		return errand_errno(errand, "write to", place->path);
	if (!S_ISLNK(link.st_mode))
		return 0;
	if (realpath(place->path, target) == NULL)
		return errand_errno(errand, "follow", place->path);
	strlcpy(place->path, target, sizeof(place->path));
	return 0;
}

static int
classify(struct errand *errand, const char *name, struct place *place)
{
	bool named =
	    *name != '\0' && strcmp(name, ".") != 0 && strcmp(name, "~") != 0;
	char *known = known_folder(errand->request);
	int found = way_follow(errand, place->path, known, &place->status);

	if (found == 0 && named && name[strlen(name) - 1] == '/')
		found = mkdir(place->path, 0777) == -1 && errno != EEXIST ?
		    errand_errno(errand, "make", place->path) :
		    way_follow(errand, place->path, known, &place->status);
	free(known);
	if (found == -1)
		return -1;
	place->kind = found ? PLACE_FOLDER : PLACE_NEW_FILE;
	if (found && S_ISDIR(place->status.st_mode))
		return 0;
	if (named && name[strlen(name) - 1] != '/')
		return found ? classify_file(errand, place) : 0;
	errno = found ? ENOTDIR : ENOENT;
	return errand_errno(errand, "write to", place->path);
}

int
place_check_program(struct errand *errand, const char *path)
{
	const json_t *ticket = json_object_get(errand->request, "ticket");
	char *directory = doc_bytes(ticket, "directory");
	struct stat st;
	const int found = way_follow(errand, path,
	    is_as_it_was(ticket, directory) ? directory : user_home(), &st);

	free(directory);
	return found == -1 ? -1 : 0;
}

int
place_find(struct errand *errand, struct place *place)
{
	char *name = doc_bytes(errand->request, "place");
	enum consent consent = doc_flag(errand->request, "opt_in") ?
	    find_consent(name) :
	    CONSENT_FULL;
	int result = 0;

	if (consent != CONSENT_NONE &&
	    (result = make_path(errand, name, place->path)) == 0)
		result = classify(errand, name, place);
	if (result == 0 &&
	    (consent == CONSENT_NONE ||
		(consent == CONSENT_FILES && place->kind == PLACE_PROGRAM)))
		result = errand_fail(errand, "opt-in",
		    "%s has not accepted output for \"%s\" in ~/%s",
		    user_login(), name, ACCEPT_FILE);
	if (result == 0)
		set_folder(place);
	free(name);
	return result;
}
