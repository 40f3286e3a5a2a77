/* A job's ticket says where its output goes, and in what form. */
#include <pwd.h>

#include <hasp/doc.h>
#include <hasp/record.h>

#include "place.h"

static void
take(json_t *request, const char *member, const json_t *from, const char *name)
{
	json_object_del(request, member);
	json_object_set(request, member, json_object_get(from, name));
}

static int
aim_at_usr(struct errand *errand, const json_t *ticket, const json_t *usr)
{
	const char *login = doc_text(usr, "login");
	const struct passwd *user = NULL;

	if (!doc_is(ticket, "login", login) && (user = getpwnam(login)) == NULL)
		return errand_fail(errand, "place",
		    "its usr= card names %s, who is not a user here", login);
	doc_set_text(
	    errand->request, "directory", user != NULL ? user->pw_dir : "");
	take(errand->request, "place", usr, "place");
	return 0;
}

int
place_aim(struct errand *errand)
{
	json_t *request = errand->request;
	const json_t *ticket = json_object_get(request, "ticket");
	const json_t *usr = json_object_get(ticket, "usr");
	const bool print =
	    STREAM_KIND(doc_number(request, "stream")) == STREAM_PRINTER;

	if (ticket == NULL)
		return 0;
	take(request, "format", ticket, print ? "print" : "punch");
	take(request, "other_format", ticket, print ? "punch" : "print");
	take(request, "codepage", ticket, "codepage");
	take(request, "strip", ticket, "strip");
	if (json_object_get(request, "directory") != NULL)
		return 0;
	if (usr != NULL && doc_is(ticket, "output", ""))
		return aim_at_usr(errand, ticket, usr);
	take(request, "directory", ticket, "directory");
	take(request, "place", ticket, "output");
	return 0;
}
