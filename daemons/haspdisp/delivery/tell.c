#include <sys/queue.h>

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/usr.h>

#include "../base/station.h"
#include "errand.h"
#include "tell.h"

#define TEXT_SIZE 4096

/* A user's notices go one at a time, in order; one that hangs is left. */
#define PATIENCE_MS 5000
#define MAX_WAITING 20000

/* With the line halted there is no keeper, so notices wait in a file. */
#define UNTOLD "untold"
#define UNTOLD_LIMIT (1U << 20)

struct listener {
	LIST_ENTRY(listener) link;
	uid_t uid;
	json_t *waiting; /* requests for haspcopy */
	struct peer *telling;
	uint64_t leave_at;
};

static LIST_HEAD(, listener) listeners;

static json_t *
waiting_for(uid_t uid)
{
	struct listener *listener;

	LIST_FOREACH(listener, &listeners, link)
		if (listener->uid == uid)
			return listener->waiting;
	listener = xcalloc(1, sizeof(*listener));
	listener->uid = uid;
	listener->waiting = json_array();
	LIST_INSERT_HEAD(&listeners, listener, link);
	return listener->waiting;
}

static bool
can_mail(void)
{
	return access(station.config->sendmail, X_OK) == 0;
}

/* The length of what comes before the details. */
static int
headline(const char *text)
{
	const char *end = strstr(text, ": ");

	return (int)(end != NULL ? (size_t)(end - text) : strlen(text));
}

static void
put_off(uid_t uid, json_t *request)
{
	int fd = openat(station.spool.fd, UNTOLD,
	    O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
	char *text;

	doc_set_number(request, "uid", uid);
	text = json_dumps(request, JSON_COMPACT);
	if (fd != -1 && text != NULL && lseek(fd, 0, SEEK_END) < UNTOLD_LIMIT)
		dprintf(fd, "\n%s", text);
	io_close(&fd);
	free(text);
	json_decref(request);
}

void
tell_start(void)
{
	char *text =
	    file_read(station.spool.fd, UNTOLD, 2 * (size_t)UNTOLD_LIMIT);
	char *rest = text, *line;
	json_t *request;

	if (text != NULL)
		unlinkat(station.spool.fd, UNTOLD, 0);
	while ((line = strsep(&rest, "\n")) != NULL)
		if ((request = json_loads(line, 0, NULL)) != NULL)
			json_array_append_new(
			    waiting_for((uid_t)doc_number(request, "uid")),
			    request);
	free(text);
}

/* The units digit of a level is for the terminal, and the tens for mail. */
static void
post(
    uid_t uid, json_t *request, const char *text, int64_t weight, int64_t level)
{
	bool wanted =
	    (weight >= level % 10 && *doc_text(request, "tty") != '\0') ||
	    (weight >= level / 10 && can_mail());

	if (!wanted || json_array_size(waiting_for(uid)) == MAX_WAITING) {
		json_decref(request);
		return;
	}
	doc_set_text(request, "op", "tell");
	doc_set_text(request, "text", text);
	text = doc_text(request, "text");
	json_object_set_new(request, "subject",
	    json_sprintf(
		"hasp %s: %.*s", station.line->name, headline(text), text));
	doc_set_number(request, "weight", weight);
	doc_set_number(request, "level", level);
	doc_set_text(request, "sendmail", station.config->sendmail);
	if (station.offline)
		put_off(uid, request);
	else
		json_array_append_new(waiting_for(uid), request);
}

int64_t
tell_level(const json_t *ticket)
{
	const json_t *usr = json_object_get(ticket, "usr");

	return usr != NULL ? doc_number(usr, "level") : USR_DEFAULT_LEVEL;
}

void
tell_user(const struct ledger_action *notice)
{
	json_t *ticket = json_object_get(notice->body, "ticket");
	const json_t *usr = json_object_get(ticket, "usr");
	const char *text = doc_text(notice->body, "text");
	int64_t weight = notice->detail;
	int64_t level = ticket != NULL ? tell_level(ticket) :
					 doc_number(notice->body, "level");
	json_t *request = json_pack("{s:O*}", "ticket", ticket);

	if (weight == WEIGHT_READY && usr != NULL &&
	    !doc_is(ticket, "login", doc_text(usr, "login")))
		post(notice->uid,
		    json_pack("{s:s, s:O}", "to_login", doc_text(usr, "login"),
			"ticket", ticket),
		    text, weight, level);
	/* Whoever is waiting for the job sees all this, and needs no bells. */
	if (doc_flag(ticket, "quiet") &&
	    (doc_flag(notice->body, "watched") || weight < WEIGHT_READY))
		level = usr != NULL ? level : 99;
	else
		json_object_set(request, "tty", json_object_get(ticket, "tty"));
	post(notice->uid, request, text, weight, level);
}

void
tell_owner(uid_t uid, const char *text)
{
	post(uid, json_object(), text, WEIGHT_ALARM, USR_DEFAULT_LEVEL);
}

void
tell_operator(const char *format, ...)
{
	json_t *request = json_object();
	char text[TEXT_SIZE];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	log_note("%s", text);
	if (*station.config->operator_mail != '\0')
		doc_set_text(request, "to", station.config->operator_mail);
	post(getuid(), request, text, WEIGHT_ALARM, USR_DEFAULT_LEVEL);
}

void
tell_inbox(const char *text)
{
	char *path = xasprintf("%s/messages", station.line->inbox);
	char *old = xasprintf("%s.old", path), *line = xasprintf("%s\n", text);

	if (directory_make(station.line->inbox, 0755) == -1 ||
	    log_append(AT_FDCWD, path, old, station.config->resp_size, line,
		strlen(line)) == -1)
		log_note("cannot write %s: %s", path, strerror(errno));
	free(line);
	free(old);
	free(path);
}

static void
ended(void *owner)
{
	struct listener *listener = owner;

	peer_close(listener->telling);
	listener->telling = NULL;
}

static void
told(void *owner, json_t *answer)
{
	if (*doc_text(answer, "error") != '\0')
		log_note(
		    "a notice was not given: %s", doc_text(answer, "error"));
	ended(owner);
}

static const struct peer_handler handler = { told, ended };

static void
tell_next(struct listener *listener)
{
	json_t *request = json_incref(json_array_get(listener->waiting, 0));

	json_array_remove(listener->waiting, 0);
	listener->telling =
	    errand_start(listener->uid, request, &handler, listener);
	listener->leave_at = clock_ms() + PATIENCE_MS;
	loop_due(listener->leave_at);
}

void
tell_run(void)
{
	struct listener *listener, *next;

	LIST_FOREACH_SAFE(listener, &listeners, link, next) {
		if (listener->telling != NULL && loop_due(listener->leave_at))
			ended(listener);
		while (listener->telling == NULL &&
		    json_array_size(listener->waiting) > 0)
			tell_next(listener);
		if (listener->telling == NULL) {
			LIST_REMOVE(listener, link);
			json_decref(listener->waiting);
			free(listener);
		}
	}
}

bool
tell_busy(void)
{
	return !LIST_EMPTY(&listeners);
}
