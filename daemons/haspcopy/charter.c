#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/record.h>

#include "charter.h"

#define HIDDEN_PREFIX ".hasp-"

static json_t *charter;

int
charter_load(void)
{
	charter = json_loadfd(CHARTER_FD, 0, NULL);
	close(CHARTER_FD);
	if (*doc_text(charter, "key") == '\0')
		return -1;
	return fcntl(ADOPTED_FD, F_SETFD, FD_CLOEXEC);
}

void
charter_seal(enum warrant_kind kind, json_t *object)
{
	if (charter != NULL)
		warrant_seal(doc_text(charter, "key"), kind, object);
}

static bool
is_sealed(enum warrant_kind kind, const json_t *object)
{
	return json_is_object(object) &&
	    warrant_holds(doc_text(charter, "key"), kind, object, ADOPTED_FD);
}

/* The request's ticket, if it is this user's own. */
static json_t *
own_ticket(const struct errand *errand)
{
	json_t *ticket = json_object_get(errand->request, "ticket");

	return is_sealed(WARRANT_TICKET, ticket) ? ticket : NULL;
}

/* After other errands the charter may be out of date, so it is worth a retry.
 */
static int
refuse(struct errand *errand, const char *what)
{
	return errand_fail(errand, errand->first ? "place" : "fault",
	    "neither a ticket of %s's nor root allows %s", user_login(), what);
}

/* `stream` is a stream's name, or the start of some. */
static bool
is_assigned(const char *stream, const char *member, const char *text)
{
	const json_t *entry;
	size_t i;

	json_array_foreach(json_object_get(charter, "assigned"), i, entry)
		if (*text != '\0' && doc_is(entry, member, text) &&
		    strncmp(
			doc_text(entry, "stream"), stream, strlen(stream)) == 0)
			return true;
	return false;
}

/* Makes a member of the request the same as another object's, or absent. */
static void
impose(struct errand *errand, const char *member, const json_t *from)
{
	json_object_del(errand->request, member);
	json_object_set(errand->request, member, json_object_get(from, member));
}

static bool
folder_is_assigned(const json_t *request)
{
	char stream[STREAM_NAME_SIZE];

	stream_name((uint8_t)doc_number(request, "stream"), stream);
	return STREAM_KIND(doc_number(request, "stream")) != STREAM_READER &&
	    doc_is(request, "place", "") &&
	    is_assigned(stream, "folder", doc_text(request, "directory"));
}

int
charter_file(struct errand *errand)
{
	json_t *request = errand->request;
	const bool aimed = json_object_get(request, "directory") != NULL;

	if (charter == NULL)
		return 0;
	/* A format can name a file to read, so none is taken on trust. */
	impose(errand, "line", charter);
	impose(errand, "format", NULL);
	impose(errand, "other_format", NULL);
	impose(errand, "codepage", NULL);
	if (strncmp(doc_text(request, "temp"), HIDDEN_PREFIX,
		strlen(HIDDEN_PREFIX)) != 0)
		return refuse(errand, "that hidden file");
	if (json_object_get(request, "ticket") == NULL ?
		doc_flag(request, "opt_in") && !aimed :
		own_ticket(errand) != NULL &&
		    (!aimed || folder_is_assigned(request)))
		return 0;
	return refuse(errand, "that place");
}

int
charter_staged(struct errand *errand)
{
	if (charter == NULL ||
	    is_sealed(
		WARRANT_STAGED, json_object_get(errand->request, "staged")))
		return 0;
	return refuse(errand, "that file");
}

/* Anyone may mail a user, so that much needs no ticket. */
int
charter_tell(struct errand *errand)
{
	const json_t *request = errand->request, *ticket;

	if (charter == NULL)
		return 0;
	ticket = own_ticket(errand);
	impose(errand, "sendmail", charter);
	impose(errand, "tty", ticket);
	if (doc_is(request, "to", "") &&
	    (doc_is(request, "to_login", "") ||
		doc_is(json_object_get(ticket, "usr"), "login",
		    doc_text(request, "to_login"))))
		return 0;
	return refuse(errand, "mail to another");
}

int
charter_run(struct errand *errand)
{
	const json_t *request = errand->request;

	if (charter == NULL || is_sealed(WARRANT_RUN, request) ||
	    (doc_is(request, "program", "") && own_ticket(errand) != NULL &&
		is_assigned("", "command", doc_text(request, "command"))))
		return 0;
	return refuse(errand, "that program");
}

static bool
is_in_hot_folder(const char *path)
{
	const char *name = strrchr(path, '/');
	json_t *folder =
	    json_stringn(path, name != NULL ? (size_t)(name - path) : 0);
	const bool is = folder != NULL &&
	    is_assigned("rd", "folder", json_string_value(folder));

	json_decref(folder);
	return is;
}

int
charter_submit(struct errand *errand)
{
	if (charter == NULL)
		return 0;
	impose(errand, "config", charter);
	doc_set_text(errand->request, "line",
	    doc_text(json_object_get(charter, "line"), "title"));
	return is_in_hot_folder(doc_text(errand->request, "path")) ?
	    0 :
	    refuse(errand, "that hot reader");
}
