#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "commit.h"
#include "name.h"

#define MAX_NAME 32
#define MAX_TEMP 100

/* Keeps what a job's name can hold, so that no host can name a path. */
static const char *
make_safe(const char *name, char *safe, size_t size)
{
	size_t n = 0;

	for (; *name != '\0' && n + 1 < size; name++) {
		if (isalnum((unsigned char)*name) ||
		    strchr("$#@-", *name) != NULL)
			safe[n++] = *name;
		else if ((*name & 0xc0) != 0x80)
			safe[n++] = '_';
	}
	safe[n] = '\0';
	return safe;
}

/* Takes the string, which was allocated. */
static void
set_text(json_t *staged, const char *key, char *text)
{
	doc_set_text(staged, key, text);
	free(text);
}

/* The stem and suffix alone if that is free, else with a number between. */
static void
name_from(
    json_t *staged, const char *stem, char joint, int first, const char *suffix)
{
	char *path = xasprintf("%s%s", stem, suffix);
	struct stat st;

	set_text(staged, "before", xasprintf("%s%c", stem, joint));
	doc_set_text(staged, "after", suffix);
	doc_set_number(staged, "next", first);
	doc_set_text(staged, "path", path);
	if (!doc_flag(staged, "replace") && lstat(path, &st) == 0)
		commit_next_name(staged);
	free(path);
}

static void
name_for_job(json_t *staged, const json_t *request, const char *start,
    const char *suffix)
{
	char name[MAX_NAME], number[MAX_NAME] = "", *stem;

	make_safe(doc_text(request, "name"), name, sizeof(name));
	if (doc_number(request, "number") > 0)
		snprintf(number, sizeof(number), "-%" PRId64,
		    doc_number(request, "number"));
	stem = xasprintf(
	    "%s%s%s%s", start, *name != '\0' ? "-" : "", name, number);
	name_from(staged, stem, '-', 2, suffix);
	free(stem);
}

static void
name_in_folder(json_t *staged, const json_t *request, const char *folder,
    const struct render *render)
{
	const struct format_info *format = &render->format;
	bool numbered = render->line->classic &&
	    (render->kind == STREAM_PRINTER || render->kind == STREAM_PUNCH);
	char *start = xasprintf("%s/%s", folder, format->prefix);
	bool nameless = doc_number(request, "number") <= 0 &&
	    *doc_text(request, "name") == '\0';

	if (numbered || nameless) {
		set_text(staged, "before",
		    xasprintf("%s%s", start, numbered ? "" : "-"));
		doc_set_text(staged, "after", numbered ? "" : format->suffix);
		doc_set_number(staged, "next", numbered ? 0 : 1);
		commit_next_name(staged);
	} else {
		name_for_job(staged, request, start, format->suffix);
	}
	free(start);
}

/* The same name on each try, unless another user has taken it. */
static char *
hidden_path(const char *folder, const char *name)
{
	char *path = xasprintf("%s/.%s.part", folder, name);

	if (unlink(path) == 0 || errno == ENOENT)
		return path;
	free(path);
	return xasprintf(
	    "%s/.%s-%08" PRIx32 ".part", folder, name, arc4random());
}

static void
name_for_file(json_t *staged, const json_t *request, const struct place *place,
    const struct render *render)
{
	bool append = render->format.append;

	if (append && place->kind == PLACE_FILE) {
		doc_set_flag(staged, "replace", true);
		doc_set_number(staged, "size", place->status.st_size);
	} else if (!append) {
		doc_set_flag(staged, "replace", doc_flag(request, "first"));
	}
	name_from(staged, place->path, '.', 1, "");
	if (!append && render->spares_tape) {
		doc_set_number(staged, "next", 1);
		commit_next_name(staged);
	}
}

json_t *
name_choose(const json_t *request, const struct place *place,
    const struct render *render)
{
	const char *given = doc_text(request, "temp");
	json_t *staged = json_pack("{sb}", "replace", false);
	char temp[MAX_TEMP];

	make_safe(given + strspn(given, "."), temp, sizeof(temp));
	set_text(staged, "temp", hidden_path(place->folder, temp));
	if (place->kind == PLACE_FOLDER)
		name_in_folder(staged, request, place->folder, render);
	else
		name_for_file(staged, request, place, render);
	return staged;
}
