#include <ctype.h>
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>

#include "console.h"
#include "fault.h"
#include "hercules/hardcopy.h"
#include "options.h"
#include "store.h"
#include "units.h"

#define MESSAGE_COLUMNS 120
#define SAVED_FILE "messages"

struct message {
	STAILQ_ENTRY(message) entry;
	char text[MESSAGE_COLUMNS + 1];
};

static STAILQ_HEAD(, message) waiting = STAILQ_HEAD_INITIALIZER(waiting);
static size_t nwaiting;
static bool attached;
static bool maybe_saved = true; /* an earlier run may have left some */

static uint64_t saved_due; /* when they may be printed */

static void
save(const char *text)
{
	struct volume saved;

	if (!volume_open(&saved, SAVED_FILE)) {
		volume_create(&saved, SAVED_FILE);
		saved_due = clock_ms() + options.message_delay;
	}
	volume_add_text(&saved, CONTROL_SPACE(1), text);
	volume_close(&saved);
	maybe_saved = true;
}

static void
tell_remote(const char *text)
{
	struct message *message;

	if (fault_due(FAULT_LOSE_MESSAGE))
		return;
	if (!attached || options.no_console ||
	    nwaiting >= options.console_limit) {
		save(text);
		return;
	}
	message = xcalloc(1, sizeof(*message));
	snprintf(message->text, sizeof(message->text), "%s", text);
	STAILQ_INSERT_TAIL(&waiting, message, entry);
	nwaiting++;
}

static void
tell_central(char *text)
{
	for (char *p = text; *p != '\0'; p++)
		if (!isprint((unsigned char)*p))
			*p = '?';
	fprintf(stderr, "%s\n", text);
}

static void
announce(enum audience to, const struct job *job, unsigned id, const char *text)
{
	char now[FIELD_SIZE], tag[FIELD_SIZE] = "", line[MESSAGE_COLUMNS + 1];

	text_now(now, "%k.%M.%S");
	if (job != NULL)
		snprintf(tag, sizeof(tag), "JOB %4u ", job->r.number);
	snprintf(line, sizeof(line), "%s %-9s$HASP%03u %s", now, tag, id, text);
	if ((to & TO_CENTRAL) && !options.quiet)
		tell_central(text_trim(line));
	if (to != TO_REMOTE)
		hardcopy_message(now, tag, id, text);
	if (!(to & TO_REMOTE) || options.hercules)
		return;
	if (options.hasp2)
		snprintf(line, sizeof(line), "$%s %s%s", now, tag, text);
	else
		snprintf(line, sizeof(line), "%s %-9s$HASP%03u %s", now, tag,
		    id, text);
	tell_remote(text_trim(line));
}

void
console_say(enum audience to, const struct job *job, unsigned id,
    const char *format, ...)
{
	char text[MESSAGE_COLUMNS + 1];
	size_t used = 0;
	va_list ap;

	if (job != NULL)
		used =
		    (size_t)snprintf(text, sizeof(text), "%-8s ", job->r.name);
	va_start(ap, format);
	vsnprintf(text + used, sizeof(text) - used, format, ap);
	va_end(ap);
	announce(to, job, id, text);
}

void
console_fault(const char *name)
{
	if (!options.hercules)
		console_say(TO_CENTRAL, NULL, 94, "LINE1    FAULT %s", name);
	else if (!options.quiet)
		warnx("FAULT %s", name);
}

void
console_job_read(const struct job *job, const char *reader, bool remote)
{
	char text[MESSAGE_COLUMNS + 1];

	console_say(remote && !options.hasp2 ? TO_BOTH : TO_CENTRAL, job, 100,
	    "ON %-11s %s", reader, job->r.programmer);
	if (!remote || !options.hasp2)
		return;
	snprintf(text, sizeof(text), "ON RM%s -- %-8s %s", reader + 1,
	    job->r.name, job->r.programmer);
	announce(TO_REMOTE, job, 100, text);
}

static void
drop_first(void)
{
	struct message *message = STAILQ_FIRST(&waiting);

	STAILQ_REMOVE_HEAD(&waiting, entry);
	free(message);
	nwaiting--;
}

void
console_attach(bool signed_on)
{
	attached = signed_on;
	for (; !attached && nwaiting > 0; drop_first())
		save(STAILQ_FIRST(&waiting)->text);
}

void
console_forget(void)
{
	while (nwaiting > 0)
		drop_first();
	store_remove(SAVED_FILE);
}

bool
console_send(struct link *link)
{
	uint8_t data[TEXT_COLUMNS];
	struct record record = { STREAM(STREAM_MESSAGE, 1), CONTROL_PLAIN, 0,
		data };
	size_t before = nwaiting;

	for (; nwaiting > 0; drop_first()) {
		record.length = (uint16_t)text_to_ebcdic(
		    data, STAILQ_FIRST(&waiting)->text);
		if (!link_put(link, &record))
			break;
	}
	return nwaiting < before;
}

bool
console_idle(void)
{
	return nwaiting == 0;
}

void
console_queue_saved(void)
{
	int blanks = units.multileaving ? 4 : 1;
	char name[STORE_NAME_SIZE];
	struct volume saved;
	struct job *job;

	if (!maybe_saved || clock_ms() < saved_due ||
	    job_find(JOB_MESSAGES) != NULL)
		return;
	maybe_saved = false;
	if (!volume_open(&saved, SAVED_FILE))
		return;
	while (blanks-- > 0)
		volume_add_text(&saved, CONTROL_SPACE(3), "");
	job = job_new_messages();
	job->r.state = JOB_OUTPUT;
	job->r.outputs[job->r.noutputs++] =
	    (struct output){ .queue = QUEUE_PRINT,
		    .start = RECFILE_START,
		    .end = saved.size,
		    .checkpoint.offset = RECFILE_START,
		    .bare = true };
	volume_close(&saved);
	/* In this order a crash leaves at worst a job with no file. */
	job_save(job);
	if (renameat(store_folder, SAVED_FILE, store_folder,
		store_name(name, JOB_MESSAGES, "out")) == -1)
		err(1, "cannot rename %s in the spool", SAVED_FILE);
}
