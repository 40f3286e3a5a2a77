/* The ticket that queue.h describes. */
#include <ctype.h>
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "haspqer.h"

#define TEXT_MAX (3 * PATH_MAX) /* as doc_string may spell a path */

static int
copy_wishes(json_t *ticket, const json_t *wishes, struct error *error)
{
	static const char *const texts[] = { "directory", "key", "output",
		"print", "punch", "tty" };
	static const char *const flags[] = { "ordered", "quiet", "release",
		"show", "strip" };

	for (size_t i = 0; i < NITEMS(texts); i++) {
		const char *text = doc_text(wishes, texts[i]);

		if (strlen(text) > TEXT_MAX)
			return error_set(error, "the %s is too long", texts[i]);
		if (*text != '\0')
			json_object_set_new(
			    ticket, texts[i], json_string(text));
	}
	for (size_t i = 0; i < NITEMS(flags); i++)
		if (doc_flag(wishes, flags[i]))
			doc_set_flag(ticket, flags[i], true);
	return 0;
}

/* A login on a card is often in capitals, and one on this system seldom is. */
static void
respell_login(json_t *usr, const char *own)
{
	char *login = xstrdup(doc_text(usr, "login"));

	if (strpbrk(login, "abcdefghijklmnopqrstuvwxyz") == NULL)
		for (char *p = login; *p != '\0'; p++)
			*p = (char)tolower((unsigned char)*p);
	doc_set_text(usr, "login", strcasecmp(login, own) == 0 ? own : login);
	free(login);
}

/* The sender may say how a place was typed, but not name another. */
static void
respell(json_t *jobs, const json_t *places, const char *login)
{
	for (size_t i = 0; i < json_array_size(jobs); i++) {
		json_t *usr = json_object_get(json_array_get(jobs, i), "usr");
		json_t *typed = json_array_get(places, i);

		if (usr == NULL)
			continue;
		respell_login(usr, login);
		if (json_is_string(typed) &&
		    strcasecmp(
			json_string_value(typed), doc_text(usr, "place")) == 0)
			json_object_set(usr, "place", typed);
	}
}

static char *
login_of(uid_t uid)
{
	const struct passwd *user = getpwuid(uid);

	return user != NULL ? xstrdup(user->pw_name) :
			      xasprintf("%lu", (unsigned long)uid);
}

json_t *
ticket_make(const struct deck *deck, const json_t *wishes, uid_t owner,
    struct error *error)
{
	json_t *ticket = json_object();
	char *login;

	if (copy_wishes(ticket, wishes, error) == -1) {
		json_decref(ticket);
		return NULL;
	}
	login = login_of(owner);
	respell(deck->jobs, json_object_get(wishes, "places"), login);
	doc_set_number(ticket, "uid", owner);
	doc_set_text(ticket, "login", login);
	doc_set_number(ticket, "queued", time(NULL));
	doc_set_text(ticket, "codepage", deck->rules.codepage->name);
	json_object_set(ticket, "jobs", deck->jobs);
	free(login);
	return ticket;
}
