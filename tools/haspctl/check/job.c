/* The checkout's last step: a job that tries the printer and the punch. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/codepage.h>
#include <hasp/doc.h>
#include <hasp/hercules.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/status.h>
#include <hasp/sys.h>

#include "job.h"

#define JOB_CARD "//HASPCHK JOB (1),'LINE CHECK',CLASS=A,MSGCLASS=A"
#define EBCDIC_ZERO 0xf0
#define LOOK_MS 250 /* between looks at the reader */
#define BYTES_A_CARD (256 / BYTE_CARDS)

/* IEBGENER prints this card and then its first 52 columns, on one line. */
#define RULER                                        \
	RULER_START "----+----2----+----3----+----4" \
		    "----+----5----+----6----+----7----+----8"

static const char *const punch_step[] = { "//PUNCH EXEC PGM=IEBGENER",
	"//SYSIN DD DUMMY", "//SYSPRINT DD DUMMY", "//SYSUT2 DD SYSOUT=B",
	"//SYSUT1 DD *", NULL };
static const char *const end_of_data[] = { "/*", NULL };
static const char *const print_step[] = { "//PRINT EXEC PGM=IEBGENER",
	"//SYSPRINT DD DUMMY",
	"//SYSUT2 DD SYSOUT=A,DCB=(RECFM=FB,LRECL=132,BLKSIZE=132)",
	"//SYSUT1 DD *", (RULER), "/*", "//SYSIN DD *", " GENERATE MAXFLDS=2",
	" RECORD FIELD=(80,1,,1),FIELD=(52,1,,81)", "/*", NULL };

/* Why the line cannot take that byte to the punch and back, or NULL. */
static const char *
byte_fault(const struct line *line, uint8_t byte)
{
	const struct record alone = { STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		1, &byte };
	struct link_options options = config_link_options(line);

	if (!line->hercules) {
		options.wire = config_device_options(line, 0).wire;
		return link_card_fault(&options, &alone);
	}
	if (byte >= EBCDIC_ZERO && byte <= EBCDIC_ZERO + 9)
		return NULL;
	if (hercules_ebcdic_reader(line) == 0)
		return "the line has no EBCDIC reader";
	return check_device(line, STREAM_PUNCH)->ebcdic ? NULL :
							  "the punch is ASCII";
}

/* Each card is its number, 64 byte values, and its number again at the end. */
static void
make_byte_cards(struct trial *trial)
{
	memset(trial->cards, EBCDIC_BLANK, sizeof(trial->cards));
	for (unsigned value = 0; value < 256; value++) {
		uint8_t *card = trial->cards[value / BYTES_A_CARD];
		const char *fault =
		    byte_fault(trial->check->line, (uint8_t)value);

		card[0] = card[CARD_COLUMNS - 1] =
		    (uint8_t)(EBCDIC_ZERO + 1 + value / BYTES_A_CARD);
		if (fault == NULL)
			card[1 + value % BYTES_A_CARD] = (uint8_t)value;
		else
			trial->cannot_send = fault;
	}
}

static int
put_cards(FILE *out, const struct codepage *page, const char *const *texts,
    struct error *error)
{
	uint8_t card[CARD_COLUMNS];

	for (; *texts != NULL; texts++) {
		memset(card, EBCDIC_BLANK, sizeof(card));
		if (codepage_from_utf8(
			page, *texts, card, sizeof(card), error) == -1)
			return -1;
		fwrite(card, sizeof(card), 1, out);
	}
	return 0;
}

static int
put_steps(const struct trial *trial, FILE *out, const struct codepage *page,
    struct error *error)
{
	if (trial->punches &&
	    (put_cards(out, page, punch_step, error) == -1 ||
		fwrite(trial->cards, sizeof(trial->cards), 1, out) != 1 ||
		put_cards(out, page, end_of_data, error) == -1))
		return -1;
	if (put_cards(out, page, print_step, error) == -1)
		return -1;
	return trial->check->line->hercules ?
	    put_cards(out, page, page_step, error) :
	    0;
}

static int
write_deck(const struct trial *trial, struct error *error)
{
	const char *given = trial->check->task->option[OPTION_JOB_CARD];
	const char *const job[] = { given != NULL ? given : JOB_CARD, NULL };
	const struct codepage *page =
	    codepage_open(trial->check->line->codepage, error);
	FILE *out = fopen(trial->deck, "we");
	int status = -1;

	if (out == NULL)
		return error_errno(error, "cannot write %s", trial->deck);
	if (page != NULL && put_cards(out, page, job, error) == 0)
		status = put_steps(trial, out, page, error);
	if (ferror(out) | fclose(out))
		return error_errno(error, "cannot write %s", trial->deck);
	return status;
}

/* What one of our commands prints as JSON, or NULL. */
static json_t *
report_of(const char *const argv[])
{
	json_t *report = NULL;
	int ends[2];

	if (sys_pipe(ends, SYS_BLOCKING) == 0) {
		pid_t pid =
		    process_start_ours(argv, (int[]){ -1, ends[1], -1 }, 3);

		io_close(&ends[1]);
		report = json_loadfd(ends[0], 0, NULL);
		io_close(&ends[0]);
		if (pid != -1)
			process_wait(pid);
	}
	return report;
}

static json_t *
first_job(const json_t *report)
{
	return json_array_get(json_object_get(report, "jobs"), 0);
}

/* Queues the deck, and waits no longer than that. */
static json_t *
run_send(const struct trial *trial, const char *timeout, struct error *error)
{
	json_t *report = report_of((const char *[]){ "send", "--wait", "--json",
	    "--timeout", timeout, "--ebcdic", "--print", "text", "--punch",
	    "ebcdic", "--output", trial->check->folder,
	    trial->check->line->name, trial->deck, NULL });
	const json_t *fault =
	    json_array_get(json_object_get(report, "faults"), 0);

	error_set(error, "%s",
	    report == NULL    ? "send failed" :
		fault != NULL ? doc_text(fault, "text") :
				doc_text(report, "error"));
	return report;
}

static bool
is_read(const json_t *job)
{
	return !doc_is(job, "state", "queued") &&
	    !doc_is(job, "state", "sending") && !doc_is(job, "state", "doubt");
}

/* In short waits while the deck is unread, so as to see why.  False if it is.
 */
static bool
follow(struct check *check, json_t **report)
{
	const uint64_t deadline = clock_ms() + check->timeout * 1000ULL;
	const json_t *job;

	while (!doc_flag(job = first_job(*report), "final") &&
	    clock_ms() < deadline) {
		const uint64_t ms =
		    is_read(job) ? deadline - clock_ms() : LOOK_MS;
		char *timeout;
		json_t *later;

		if (!is_read(job) && check_trouble(check, READER_TROUBLES))
			return false;
		timeout = xasprintf("%.3f", (double)ms / 1000);
		later = report_of((const char *[]){ "rjestat", "--json",
		    "--wait", doc_text(job, "id"), "--timeout", timeout,
		    check->line->name, NULL });
		free(timeout);
		if (first_job(later) == NULL) {
			json_decref(later);
			break;
		}
		json_decref(*report);
		*report = later;
	}
	return true;
}

/* So that nothing of it is left waiting, here or at the host. */
static void
withdraw(const struct check *check, const json_t *job)
{
	struct error unsaid;

	if (!doc_is(job, "state", "delivered"))
		json_decref(status_call(check->task->config, check->line,
		    json_pack(
			"{ssss}", "op", "cancel", "job", doc_text(job, "id")),
		    &unsaid));
}

bool
check_job(struct check *check)
{
	const bool hercules = check->line->hercules;
	struct trial trial = { .check = check,
		.deck = xasprintf("%s/deck", check->folder),
		.punches = !hercules ||
		    check_device(check->line, STREAM_PUNCH) != NULL };
	char *timeout = xasprintf("%u", hercules ? 0 : check->timeout);
	struct error error;
	json_t *report = NULL;
	bool listed = false;

	if (trial.punches)
		make_byte_cards(&trial);
	if (write_deck(&trial, &error) == 0)
		report = run_send(&trial, timeout, &error);
	if (first_job(report) == NULL) {
		say(check, FAULT, "the job was not queued: %s", error.text);
	} else {
		if (!hercules || follow(check, &report))
			listed = judge_job(&trial, first_job(report));
		withdraw(check, first_job(report));
	}
	json_decref(report);
	free(timeout);
	free(trial.deck);
	return listed;
}
