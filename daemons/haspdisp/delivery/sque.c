#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/notice.h>
#include <hasp/process.h>

#include "../base/loop.h"
#include "../base/station.h"
#include "sque.h"
#include "tell.h"

#define RETRY_MS 1000

static pid_t shqer = -1;
static bool wanted = true; /* the last daemons may have left something */
static uint64_t start_at;

static json_t *
run_request(const json_t *output)
{
	static const char *const copied[] = { "name", "programmer", "number",
		"ticket" };
	const json_t *filing = json_object_get(output, "filing");
	const json_t *ticket = json_object_get(output, "ticket");
	uid_t uid = (uid_t)doc_number(filing, "runner");
	const struct passwd *user = getpwuid(uid);
	json_t *request = json_pack("{s:s, s:I, s:O*, s:O*, s:O*, s:o, s:I}",
	    "op", "run", "uid", (json_int_t)uid, "program",
	    json_object_get(filing, "program"), "command",
	    json_object_get(filing, "command"), "seal",
	    json_object_get(filing, "seal"), "login",
	    doc_string(user != NULL ? user->pw_name : ""), "reserve",
	    (json_int_t)station.line->reserve);

	for (size_t i = 0; i < NITEMS(copied); i++)
		json_object_set(
		    request, copied[i], json_object_get(output, copied[i]));
	if (ticket != NULL) {
		doc_set_number(request, "level", tell_level(ticket));
		json_object_set(request, "tty", json_object_get(ticket, "tty"));
	}
	return request;
}

static int
write_entry(int folder, const json_t *output)
{
	uint64_t number = (uint64_t)doc_number(output, "output");
	char name[SPOOL_NAME_SIZE], *text;
	json_t *request;
	int result;

	/* With the data gone, it was queued and run before a crash. */
	if (faccessat(folder, spool_name(name, "haspq", number), F_OK, 0) == -1)
		return errno == ENOENT ? 0 : -1;
	request = run_request(output);
	text = json_dumps(request, JSON_COMPACT);
	json_decref(request);
	if (text == NULL)
		return -1;
	result = file_replace(
	    folder, spool_name(name, "run", number), text, strlen(text), 0600);
	free(text);
	return result;
}

static int
open_folder(void)
{
	return openat(station.spool.fd, "sque", O_RDONLY | O_CLOEXEC);
}

int
sque_add(const json_t *output, struct error *error)
{
	int folder = open_folder();
	int result = folder == -1 ? -1 : write_entry(folder, output);

	io_close(&folder);
	wanted = true;
	return result == -1 ? error_errno(error, "cannot add to sque") : 0;
}

static bool
has_files(const char *prefix)
{
	int folder = open_folder();
	uint64_t *numbers;
	size_t count = 0;

	if (folder != -1 && spool_list(folder, prefix, &numbers, &count) == 0)
		free(numbers);
	io_close(&folder);
	return count > 0;
}

void
sque_run(void)
{
	const char *const argv[] = { "shqer", station.config->path,
		station.line->name, NULL };
	const int fds[] = { -1, -1, STDERR_FILENO, -1, KEEPER_FD,
		LINE_LOCK_FD };

	if (!wanted || shqer != -1 || !loop_due(start_at))
		return;
	wanted = false;
	if ((has_files("run") || has_files("began")) &&
	    (shqer = process_start_ours(argv, fds, LINE_LOCK_FD + 1)) == -1) {
		log_note("cannot start shqer: %s", strerror(errno));
		sque_reaped(-1, -1);
	}
}

void
sque_reaped(pid_t pid, int status)
{
	if (pid != shqer)
		return;
	shqer = -1;
	if (status != 0) {
		wanted = true;
		start_at = clock_ms() + RETRY_MS;
	}
}
