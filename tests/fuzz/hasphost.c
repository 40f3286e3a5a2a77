/*
 * hasphost's reader, JCL, programs, commands and printing.  The input is a
 * deck in Latin-1; a line that starts with a dollar sign is a command.
 */
#include <stdlib.h>
#include <string.h>

#include "../../daemons/hasphost/command.h"
#include "../../daemons/hasphost/initiator.h"
#include "../../daemons/hasphost/options.h"
#include "../../daemons/hasphost/units.h"

#define RECORDS_MAX 2000 /* a pattern may stand for a billion */

/* Beyond the real clock, so that no slice of the initiators ever runs out. */
#define NOW (UINT64_MAX / 2)

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

static void
start(void)
{
	struct error error;

	if ((text_page = codepage_open(CODEPAGE_DEFAULT, &error)) == NULL)
		abort();
	options.quiet = options.auto_forms = options.fcb_load = true;
	store_open(NULL);
	jobs_load();
}

/* Each printer goes a little further, so that commands find it at work. */
static void
print(int records)
{
	initiator_work(NOW);
	for (size_t i = 0; i < units.nprinters; i++) {
		struct printer *p = &units.printers[i];

		printer_select(p, NOW);
		for (int n = 0; n < records && p->job != NULL &&
		     feed_peek(&p->feed) != NULL;
		     n++)
			feed_advance(&p->feed);
	}
}

static void
take_line(const uint8_t *line, size_t length)
{
	char text[CARD_COLUMNS + 1] = "";
	uint8_t data[TEXT_COLUMNS];
	struct record card = { .control = CONTROL_PLAIN, .data = data };

	memcpy(text, line, length < CARD_COLUMNS ? length : CARD_COLUMNS);
	card.length = (uint16_t)text_to_ebcdic(data, text);
	if (text[0] == '$') {
		print(10);
		command_run(text, TO_CENTRAL);
	} else {
		reader_card(&units.readers[0], &card);
	}
}

/* Whatever the input did, the operator can empty the spool. */
static void
clear(void)
{
	for (size_t i = 0; i < units.nprinters; i++)
		printer_abandon(&units.printers[i]);
	command_run("$CJ1-9999,P;TJ1-9999,S=ANY", TO_CENTRAL);
	initiator_work(NOW);
	command_run("$CJ1-9999,P", TO_CENTRAL);
	initiator_work(NOW);
	if (jobs_count() != 0)
		abort();
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (text_page == NULL)
		start();
	memset(&units, 0, sizeof(units));
	units_define_remote();
	initiator_drained = false;
	for (size_t at = 0, length; at < size; at += length + 1) {
		const uint8_t *end = memchr(data + at, '\n', size - at);

		length = end != NULL ? (size_t)(end - data) - at : size - at;
		take_line(data + at, length);
	}
	reader_end(&units.readers[0]);
	print(RECORDS_MAX);
	clear();
	return 0;
}
