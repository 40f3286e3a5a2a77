#include <sys/stat.h>

#include <inttypes.h>
#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>

#include "../base/assign.h"
#include "../base/station.h"
#include "place.h"

static json_t *
assigned(const json_t *output)
{
	return assign_find((uint8_t)doc_number(output, "stream"));
}

static uint64_t
number_of(const json_t *output)
{
	return (uint64_t)doc_number(output, "output");
}

static bool
is_deck(const json_t *output)
{
	return STREAM_KIND(doc_number(output, "stream")) == STREAM_READER;
}

uid_t
place_user(const json_t *output)
{
	const json_t *filing = json_object_get(output, "filing");
	const json_t *ticket = json_object_get(output, "ticket");

	if (json_object_get(filing, "staged") != NULL)
		return (uid_t)doc_number(filing, "uid");
	return ticket != NULL && doc_is(output, "route", "place") &&
		!doc_flag(assigned(output), "as_account") ?
	    (uid_t)doc_number(ticket, "uid") :
	    getuid();
}

bool
place_is_named(const json_t *output)
{
	const json_t *ticket = json_object_get(output, "ticket");

	return ticket == NULL || json_object_get(ticket, "usr") != NULL ||
	    *doc_text(ticket, "output") != '\0' ||
	    *doc_text(assigned(output), "command") != '\0';
}

static bool
keep(const json_t *output, const char *why)
{
	ledger_to_keep(station.ledger, number_of(output), why, false);
	return false;
}

/* Anyone at the host can write a usr= card, so its login must have agreed. */
static bool
aim_for_stranger(const json_t *output, json_t *request)
{
	const json_t *usr = json_object_get(output, "usr");
	const char *login = doc_text(usr, "login");
	const struct passwd *user = *login != '\0' ? getpwnam(login) : NULL;

	if (user == NULL ||
	    (*station.config->account == '\0' && user->pw_uid != getuid()))
		return keep(output, "no job sent from here is known to own it");
	doc_set_number(request, "uid", user->pw_uid);
	json_object_set(request, "place", json_object_get(usr, "place"));
	doc_set_flag(request, "first", doc_flag(output, "has_log"));
	doc_set_flag(request, "opt_in", true);
	return true;
}

static bool
aim_at_inbox(const json_t *output, json_t *request)
{
	if (*station.line->inbox == '\0')
		return keep(output, "the line has no inbox");
	doc_set_text(request, "directory", station.line->inbox);
	doc_set_number(request, "number", (int64_t)number_of(output));
	/* haspcopy reports a failure. */
	directory_make(station.line->inbox, 0755);
	return true;
}

static bool
aim_at_command(const json_t *output, json_t *command)
{
	json_t *filing = json_pack("{s:O, s:I}", "command", command, "runner",
	    (json_int_t)place_user(output));

	ledger_to_program(station.ledger, number_of(output), filing);
	json_decref(filing);
	return false;
}

static bool
aim(const json_t *output, json_t *request)
{
	const json_t *ticket = json_object_get(output, "ticket");
	const json_t *stream = assigned(output);

	if (is_deck(output))
		return aim_at_inbox(output, request);
	if (*doc_text(stream, "command") != '\0')
		return aim_at_command(
		    output, json_object_get(stream, "command"));
	if (*doc_text(stream, "folder") != '\0')
		json_object_set(
		    request, "directory", json_object_get(stream, "folder"));
	else if (ticket != NULL)
		/* --output names one file for a deck, so one job replaces it.
		 */
		doc_set_flag(request, "first",
		    doc_flag(output, "first") &&
			doc_flag(output, "deck_first"));
	else if (!dialect_traits(station.dialect).runs_jobs)
		return aim_at_inbox(output, request);
	else
		return aim_for_stranger(output, request);
	return true;
}

static void
aim_at_spool(const json_t *output, json_t *request)
{
	bool program = doc_is(output, "route", "program");
	char *folder =
	    xasprintf("%s/%s", station.spool.path, program ? "sque" : "job");
	char name[SPOOL_NAME_SIZE];

	doc_set_text(request, "directory", folder);
	doc_set_text(request, "place",
	    program ? spool_name(name, "haspq", number_of(output)) : "");
	doc_set_flag(request, "first", true);
	doc_set_flag(request, "any_format", true);
	if (is_deck(output))
		doc_set_number(request, "number", (int64_t)number_of(output));
	/* The operator may have cleared it away; haspcopy reports a failure. */
	mkdir(folder, 0700);
	/* The reserve is there so that the spool can go on working. */
	doc_set_number(json_object_get(request, "line"), "reserve", 0);
	free(folder);
}

/* Other stations may be filing in the same directory. */
static json_t *
hidden_name(const json_t *output)
{
	struct stat st = { 0 };

	fstat(station.spool.fd, &st);
	return json_sprintf(
	    ".hasp-%jx-%" PRIu64, (uintmax_t)st.st_ino, number_of(output));
}

json_t *
place_request(const json_t *output)
{
	static const char *const copied[] = { "stream", "name", "number",
		"truncated", "stopped", "no-room", "ticket" };
	json_t *staged =
	    json_object_get(json_object_get(output, "filing"), "staged");
	json_t *request =
	    json_pack("{s:s, s:I}", "op", staged != NULL ? "commit" : "file",
		"uid", (json_int_t)place_user(output));

	for (size_t i = 0; i < NITEMS(copied); i++)
		json_object_set(
		    request, copied[i], json_object_get(output, copied[i]));
	if (staged != NULL) {
		json_object_set(request, "staged", staged);
		return request;
	}
	json_object_set_new(request, "line", config_export(station.line));
	json_object_set_new(request, "temp", hidden_name(output));
	doc_set_number(request, "parts",
	    (int64_t)json_array_size(json_object_get(output, "parts")));
	if (!doc_is(output, "route", "place")) {
		aim_at_spool(output, request);
	} else if (!aim(output, request)) {
		json_decref(request);
		return NULL;
	}
	return request;
}
