/* What the sender asks for a deck's output, checked before it is queued. */
#include <sys/stat.h>

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <libgen.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/format.h>

#include "send.h"

#define NO_PLACE \
	", so the output cannot be delivered; --output names another place"

/* As haspcopy will judge it, when the sender may no longer be there. */
static int
check_place(const char *place, struct error *error)
{
	char *copy = xstrdup(place);
	const char *path = place;
	struct stat st;
	int result = 0;

	if (stat(place, &st) == -1 && errno == ENOENT)
		path = dirname(copy);
	if (stat(path, &st) == -1 ||
	    (S_ISDIR(st.st_mode) && access(path, W_OK | X_OK) == -1) ||
	    (access(path, X_OK) == -1 && access(path, W_OK) == -1))
		result = error_errno(error, "--output: %s", path);
	else if (!S_ISDIR(st.st_mode) && !S_ISREG(st.st_mode))
		result = error_set(error,
		    "--output: %s is not a folder, a plain file or a program",
		    path);
	free(copy);
	return result;
}

static const char *
terminal_name(void)
{
	for (int fd = STDERR_FILENO; fd >= STDIN_FILENO; fd--)
		if (isatty(fd))
			return ttyname(fd);
	return NULL;
}

static void
set_output(json_t *wishes, const char *directory, const char *place)
{
	char *path = *place == '/' || directory == NULL ?
	    xstrdup(place) :
	    xasprintf("%s/%s", directory, place);

	doc_set_text(wishes, "output", path);
	free(path);
}

json_t *
wishes_make(const struct options *options, struct error *error)
{
	json_t *wishes;
	char *directory;

	if (options->output != NULL &&
	    check_place(options->output, error) == -1)
		return NULL;
	wishes = json_object();
	directory = getcwd(NULL, 0);
	doc_set_text(wishes, "directory", directory);
	if (options->output != NULL)
		set_output(wishes, directory, options->output);
	doc_set_text(wishes, "print", options->print);
	doc_set_text(wishes, "punch", options->punch);
	doc_set_text(wishes, "key", options->key);
	doc_set_text(wishes, "tty", terminal_name());
	doc_set_flag(wishes, "strip", options->strip);
	doc_set_flag(wishes, "release", options->release);
	doc_set_flag(wishes, "quiet", options->wait);
	free(directory);
	return wishes;
}

void
wishes_add_places(json_t *wishes, const json_t *jobs)
{
	json_t *places = json_array();

	for (size_t i = 0; i < json_array_size(jobs); i++) {
		json_t *usr = json_object_get(json_array_get(jobs, i), "usr");

		json_array_append(places,
		    usr != NULL ? json_object_get(usr, "place") : json_null());
	}
	json_object_set_new(wishes, "places", places);
}

static bool
is_text(const char *format)
{
	struct format_info info;
	struct error unsaid;

	return format_check(format, STREAM_PRINTER, &info, &unsaid) == 0 &&
	    info.text;
}

/* Any place that is named may be a program. */
void
wishes_add_show(json_t *wishes, const struct options *options,
    const struct line *line, const json_t *jobs)
{
	bool plain = options->output == NULL && line->nstreams == 0 &&
	    is_text(options->print != NULL ? options->print : line->print);

	for (size_t i = 0; i < json_array_size(jobs); i++)
		plain &=
		    json_object_get(json_array_get(jobs, i), "usr") == NULL;
	doc_set_flag(wishes, "show",
	    !plain && options->show != LISTING_ALL &&
		options->show != LISTING_NONE);
}

/* Capitals alone stand for small letters, as haspqer has it. */
static bool
is_user(const char *login)
{
	char *small = xstrdup(login);
	bool known;

	for (char *p = small; *p != '\0'; p++)
		*p = (char)tolower((unsigned char)*p);
	known = getpwnam(login) != NULL || getpwnam(small) != NULL;
	free(small);
	return known;
}

/* True if it did. */
static bool
warn_of_job(const json_t *job, const char *directory)
{
	const json_t *usr = json_object_get(job, "usr");

	if (usr == NULL && *directory == '\0')
		warnx("warning: the current directory is gone, so the output "
		      "goes to your home");
	else if (usr == NULL && access(directory, W_OK | X_OK) == -1)
		warnx("warning: you cannot write here" NO_PLACE);
	else if (usr != NULL && !is_user(doc_text(usr, "login")))
		warnx("warning: usr= names %s, who is not a user here" NO_PLACE,
		    doc_text(usr, "login"));
	else
		return false;
	return true;
}

void
wishes_warn(const json_t *wishes, const json_t *jobs)
{
	char *directory = doc_bytes(wishes, "directory");
	bool done = !doc_is(wishes, "output", "");

	for (size_t i = 0; i < json_array_size(jobs) && !done; i++)
		done = warn_of_job(json_array_get(jobs, i), directory);
	free(directory);
}
