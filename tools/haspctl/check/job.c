/* The checkout's last step: a job that tries the printer and the punch. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/process.h>

#include "job.h"

#define JOB_CARD "//HASPCHK JOB (1),'LINE CHECK',CLASS=A,MSGCLASS=A"
#define BYTES_A_CARD (256 / BYTE_CARDS)

/* IEBGENER prints this card and then its first 52 columns, on one line. */
#define RULER                                        \
	RULER_START "----+----2----+----3----+----4" \
		    "----+----5----+----6----+----7----+----8"

static const char *const punch_step[] = { "//PUNCH EXEC PGM=IEBGENER",
	"//SYSIN DD DUMMY", "//SYSPRINT DD DUMMY", "//SYSUT2 DD SYSOUT=B",
	"//SYSUT1 DD *", NULL };
static const char *const print_step[] = { "/*", "//PRINT EXEC PGM=IEBGENER",
	"//SYSPRINT DD DUMMY",
	"//SYSUT2 DD SYSOUT=A,DCB=(RECFM=FB,LRECL=132,BLKSIZE=132)",
	"//SYSUT1 DD *", (RULER), "/*", "//SYSIN DD *", " GENERATE MAXFLDS=2",
	" RECORD FIELD=(80,1,,1),FIELD=(52,1,,81)", "/*", NULL };

/* Each card is its number, 64 byte values, and its number again at the end. */
static void
make_byte_cards(struct trial *trial)
{
	const struct line *line = trial->check->line;
	struct link_options options = config_link_options(line);

	options.wire = config_device_options(line, 0).wire;
	memset(trial->cards, EBCDIC_BLANK, sizeof(trial->cards));
	for (unsigned value = 0; value < 256; value++) {
		uint8_t *card = trial->cards[value / BYTES_A_CARD];
		const uint8_t byte = (uint8_t)value;
		const struct record alone = { STREAM(STREAM_READER, 1),
			CONTROL_PLAIN, 1, &byte };
		const char *fault = link_card_fault(&options, &alone);

		card[0] = card[CARD_COLUMNS - 1] =
		    (uint8_t)(0xf1 + value / BYTES_A_CARD);
		if (fault == NULL)
			card[1 + value % BYTES_A_CARD] = byte;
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
	if (page != NULL && put_cards(out, page, job, error) == 0 &&
	    put_cards(out, page, punch_step, error) == 0) {
		fwrite(trial->cards, sizeof(trial->cards), 1, out);
		status = put_cards(out, page, print_step, error);
	}
	if (fclose(out) != 0)
		return error_errno(error, "cannot write %s", trial->deck);
	return status;
}

/* What `send --json` reports, or NULL.  The error says why it has no job. */
static json_t *
run_send(const struct trial *trial, struct error *error)
{
	char *timeout = xasprintf("%u", trial->check->timeout);
	const char *const argv[] = { "send", "--wait", "--json", "--timeout",
		timeout, "--ebcdic", "--print", "text", "--punch", "ebcdic",
		"--output", trial->check->folder, trial->check->line->name,
		trial->deck, NULL };
	json_t *report = NULL, *fault;
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) == 0) {
		pid_t pid =
		    process_start_ours(argv, (int[]){ -1, ends[1], -1 }, 3);

		io_close(&ends[1]);
		report = json_loadfd(ends[0], 0, NULL);
		io_close(&ends[0]);
		if (pid != -1)
			process_wait(pid);
	}
	fault = json_array_get(json_object_get(report, "faults"), 0);
	error_set(error, "%s",
	    report == NULL    ? "send failed" :
		fault != NULL ? doc_text(fault, "text") :
				doc_text(report, "error"));
	free(timeout);
	return report;
}

void
check_job(struct check *check)
{
	struct trial trial = { .check = check,
		.deck = xasprintf("%s/deck", check->folder) };
	struct error error;
	json_t *report = NULL, *job;

	make_byte_cards(&trial);
	if (write_deck(&trial, &error) == 0)
		report = run_send(&trial, &error);
	job = json_array_get(json_object_get(report, "jobs"), 0);
	if (job != NULL)
		judge_job(&trial, job);
	else
		say(check, FAULT, "the job was not queued: %s", error.text);
	json_decref(report);
	free(trial.deck);
}
