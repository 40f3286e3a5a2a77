#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/process.h>

#include "canned.h"
#include "fault.h"
#include "initiator.h"
#include "options.h"
#include "separator.h"
#include "stock.h"

#define LINE_PORT 3780
#define READER_PORT 3505
#define NO_PORT (UINT16_MAX + 1)

struct options options = {
	.listen = "127.0.0.1",
	.port = NO_PORT,
	.remote = "REMOTE1",
	.codepage = CODEPAGE_DEFAULT,
	.readers = 1,
	.printers = 1,
	.punches = 1,
	.print_width = 132,
	.print_classes = "ACDEFGHIJLMNOPQRSTUVWXYZ0123456789",
	.punch_classes = "BK",
	.separator_lines = 6,
	.class_limit = sizeof(CLASSES) - 1,
	.held_classes = "H",
	.discarded_classes = "",
	.standard_forms = "STD.",
	.initiators = 1,
	.page_lines = 61,
	.folder = ".",
	.hercules_codepage = "default",
	.jam_time = 10,
	.checkpoint_time = 60000,
	.first_job = 1,
	.console_limit = 20000,
	.last_job = JOB_NUMBER_MAX,
};

static const struct stock *stock;

static bool set_protocol(const char *);
static bool set_framing(const char *);
static bool set_system(const char *);
static bool add_printer(const char *);
static bool add_punch(const char *);
static bool show_help(const char *);
static bool show_version(const char *);

/* Each sets a flag, a text or a number, or calls a function. */
static const struct setting {
	const char *name, *argument, *help;
	bool *flag;
	const char **text;
	unsigned *number, least, most;
	bool (*take)(const char *);
} settings[] = {
	{ "listen", "ADDRESS", "listen there, not on loopback",
	    .text = &options.listen },
	{ "port", "N", "the TCP port (3780); 0 picks a free one",
	    .number = &options.port, .most = UINT16_MAX },
	{ "port-file", "FILE", "write the port there once listening",
	    .text = &options.port_file },
	{ "stdio", NULL, "serve one call on descriptors 0 and 1",
	    .flag = &options.stdio },
	{ "device", "NAME", "use a device, named as in hasp.conf",
	    .text = &options.device },
	{ "spool", "DIR", "keep jobs there from one run to the next",
	    .text = &options.spool },
	{ "protocol", "NAME", "multileaving, 2770, 2780, 3780 or hercules",
	    .take = set_protocol },
	{ "system", "NAME", "be like tk4- or mvsce", .take = set_system },
	{ "dedicated", NULL, "notice no drop of a 2770, 2780 or 3780",
	    .flag = &options.dedicated },
	{ "framing", "FORM", "bare or wire", .take = set_framing },
	{ "wire", NULL, "the same as --framing wire", .flag = &options.wire },
	{ "remote", "NAME", "the remote that may sign on (REMOTE1)",
	    .text = &options.remote },
	{ "line-password", "WORD", "require it in column 25 of the sign-on",
	    .text = &options.line_password },
	{ "remote-password", "WORD", "require it in column 73",
	    .text = &options.remote_password },
	{ "codepage", "NAME", "the host's EBCDIC (IBM037)",
	    .text = &options.codepage },
	{ "block-size", "N", "the longest block to send",
	    .number = &options.block_size, .least = 200, .most = 4000 },
	{ "readers", "N", "the remote's readers (1)",
	    .number = &options.readers, .least = 1, .most = STREAM_UNITS },
	{ "printers", "N", "its printers (1)", .number = &options.printers,
	    .least = 1, .most = STREAM_UNITS },
	{ "punches", "N", "its punches (1)", .number = &options.punches,
	    .most = STREAM_UNITS },
	{ "print-width", "N", "cut print lines there (132)",
	    .number = &options.print_width, .least = 1, .most = 255 },
	{ "print-classes", "LIST", "what printers take (all but B and K)",
	    .text = &options.print_classes },
	{ "punch-classes", "LIST", "the classes that are punched (BK)",
	    .text = &options.punch_classes },
	{ "held-classes", "LIST", "the classes that are held (H)",
	    .text = &options.held_classes },
	{ "discarded-classes", "LIST", "the classes that are thrown away",
	    .text = &options.discarded_classes },
	{ "class-limit", "N", "the most classes that $T gives a device",
	    .number = &options.class_limit, .least = 1,
	    .most = sizeof(CLASSES) - 1 },
	{ "separator-lines", "N", "from 30 on, with block letters (6)",
	    .number = &options.separator_lines, .least = 1,
	    .most = SEPARATOR_LINES_MAX },
	{ "page-lines", "N", "the lines on a page (61); 0 is no limit",
	    .number = &options.page_lines, .most = UINT8_MAX },
	{ "standard-forms", "NAME", "the forms of plain output (STD.)",
	    .text = &options.standard_forms },
	{ "no-console", NULL, "send messages to the printer",
	    .flag = &options.no_console },
	{ "no-punch", NULL, "the same as --punches 0",
	    .flag = &options.no_punch },
	{ "no-separators", NULL, "send no separator pages or lace cards",
	    .flag = &options.no_separators },
	{ "no-print-separators", NULL, "send no separator pages",
	    .flag = &options.no_print_separators },
	{ "no-punch-separators", NULL, "send no lace cards",
	    .flag = &options.no_punch_separators },
	{ "strict-nosep", NULL, "print no messages without separators",
	    .flag = &options.strict_nosep },
	{ "no-account-room", NULL, "take no room from the accounting field",
	    .flag = &options.no_account_room },
	{ "resume-last", NULL, "send other jobs' output before a cut one",
	    .flag = &options.resume_last },
	{ "no-transparency", NULL, "send plain blocks",
	    .flag = &options.opaque },
	{ "no-compression", NULL, "2770, 3780: send every blank",
	    .flag = &options.no_compress },
	{ "tabs", NULL, "2770, 2780, 3780: print with tabs",
	    .flag = &options.tabs },
	{ "auto-forms", NULL, "ask for special forms with $HASP190",
	    .flag = &options.auto_forms },
	{ "fcb-load", NULL, "send an image for a DD statement's FCB",
	    .flag = &options.fcb_load },
	{ "hasp2", NULL, "use the words of HASP II", .flag = &options.hasp2 },
	{ "bytewise", NULL, "write a byte at a time, as Hercules does",
	    .flag = &options.bytewise },
	{ "tick", NULL, "pace an idle line as JES2 does",
	    .flag = &options.tick },
	{ "busy", NULL, "answer cards with WAIT-A-BIT or WACK",
	    .flag = &options.busy },
	{ "drained", NULL, "hang up on callers until $SLNE1",
	    .flag = &options.drained },
	{ "folder", "DIR", "hercules: where its files are (.)",
	    .text = &options.folder },
	{ "printer", "FILE[,...]", "hercules: a printer", .take = add_printer },
	{ "punch", "FILE[,...]", "hercules: a punch", .take = add_punch },
	{ "console-log", "FILE", "hercules: the hardcopy log",
	    .text = &options.console_log },
	{ "ebcdic-port", "N", "hercules: a second reader, in EBCDIC",
	    .number = &options.ebcdic_port, .most = UINT16_MAX },
	{ "ebcdic-port-file", "FILE", "hercules: write its port there",
	    .text = &options.ebcdic_port_file },
	{ "hercules-codepage", "NAME", "default, 819/1047 or 819/037",
	    .text = &options.hercules_codepage },
	{ "hyperion", NULL, "hercules: be Hyperion, not 3.13",
	    .flag = &options.hyperion },
	{ "crlf", NULL, "hercules: put CR after each text",
	    .flag = &options.crlf },
	{ "noclear", NULL, "hercules: do not empty the files",
	    .flag = &options.noclear },
	{ "setup-wait", NULL, "hercules: each first output waits for $S",
	    .flag = &options.setup_wait },
	{ "jam-time", "MS", "hercules: a call so soon can jam (10)",
	    .number = &options.jam_time, .most = 86400000 },
	{ "checkpoint-time", "MS", "hercules: between checkpoints (60000)",
	    .number = &options.checkpoint_time, .most = 86400000 },
	{ "first-job", "N", "the first job number in a new spool (1)",
	    .number = &options.first_job, .least = 1, .most = JOB_NUMBER_MAX },
	{ "last-job", "N", "the number that is followed by 1 (9999)",
	    .number = &options.last_job, .least = 1, .most = JOB_NUMBER_MAX },
	{ "cold", NULL, "empty the spool at the start", .flag = &options.cold },
	{ "initiators", "N", "the jobs that can execute at once (1)",
	    .number = &options.initiators, .least = 1, .most = INITIATORS_MAX },
	{ "job-time", "MS", "how long each job executes (0)",
	    .number = &options.job_time, .most = 86400000 },
	{ "console-limit", "N", "print the messages beyond N that wait (20000)",
	    .number = &options.console_limit, .most = 1000000 },
	{ "message-delay", "MS", "how long messages wait to be printed (0)",
	    .number = &options.message_delay, .most = 86400000 },
	{ "ignore", "PREFIX", "leave such commands unanswered",
	    .text = &options.ignored },
	{ "listing", "[JOB=]FILE", "answer jobs with this text",
	    .take = canned_add },
	{ "operator", "FILE", "read the operator's commands from it",
	    .text = &options.operator_file },
	{ "fault", "KIND[=N]", "misbehave once; see hasphost(8)",
	    .take = fault_arm },
	{ "inbox", "DIR", "file decks and messages; run nothing",
	    .text = &options.inbox },
	{ "quiet", NULL, "keep no central console", .flag = &options.quiet },
	{ "help", NULL, "show this", .take = show_help },
	{ "version", NULL, "show the version", .take = show_version },
};

static bool
set_protocol(const char *name)
{
	options.hercules = strcmp(name, "hercules") == 0;
	return options.hercules || link_protocol_parse(name, &options.protocol);
}

static bool
set_system(const char *name)
{
	if ((stock = stock_find(name)) != NULL)
		stock->apply();
	return stock != NULL;
}

static bool
add_statement(struct statements *list, const char *text)
{
	if (list->count == LOCAL_UNITS)
		return false;
	list->text[list->count++] = text;
	return true;
}

static bool
add_printer(const char *text)
{
	return add_statement(&options.local_printers, text);
}

static bool
add_punch(const char *text)
{
	return add_statement(&options.local_punches, text);
}

static bool
set_framing(const char *form)
{
	options.wire = strcmp(form, "wire") == 0;
	return options.wire || strcmp(form, "bare") == 0;
}

static bool
show_help(const char *none)
{
	(void)none;
	puts("usage: hasphost [option ...]\n"
	     "A practice host for remote job entry.  It is not MVS.\n");
	for (const struct setting *s = settings;
	     s < settings + NITEMS(settings); s++)
		printf("  --%s %-*s %s\n", s->name, 22 - (int)strlen(s->name),
		    s->argument != NULL ? s->argument : "", s->help);
	exit(0);
}

static bool
show_version(const char *none)
{
	(void)none;
	process_version();
}

static void
apply(const struct setting *s, const char *value)
{
	const char *why = NULL;

	if (s->flag != NULL)
		*s->flag = true;
	else if (s->text != NULL)
		*s->text = value;
	else if (s->number != NULL)
		*s->number = (unsigned)strtonum(value, s->least, s->most, &why);
	else if (!s->take(value))
		errx(2, "--%s: cannot use \"%s\"; see hasphost(8)", s->name,
		    value);
	if (why != NULL)
		errx(2, "--%s: \"%s\" is not a number from %u to %u", s->name,
		    value, s->least, s->most);
}

/* Fills in the defaults that depend on other options. */
static void
complete(void)
{
	const struct stock *devices = stock != NULL ? stock : &stock_plain;

	if (options.port == NO_PORT)
		options.port = options.hercules ? READER_PORT : LINE_PORT;
	if (options.local_printers.count == 0)
		options.local_printers = devices->printers;
	if (options.local_punches.count == 0)
		options.local_punches = devices->punches;
	if (options.no_punch)
		options.local_punches.count = options.punches = 0;
	if (options.dedicated && options.protocol == LINK_MULTILEAVING)
		options.protocol = LINK_3780;
	if (options.protocol != LINK_MULTILEAVING)
		options.no_console = true;
}

static void
check(void)
{
	if (options.printers + options.punches > STREAM_UNITS + 1)
		errx(2, "a remote has at most 8 printers and punches together");
	if (options.first_job > options.last_job)
		errx(2, "--first-job is past --last-job");
	if (options.hercules &&
	    (options.stdio || options.device != NULL || options.inbox != NULL))
		errx(2,
		    "--stdio, --device and --inbox need a line, not hercules");
	if (options.stdio && options.device != NULL)
		errx(2, "--stdio and --device exclude each other");
	if (options.protocol != LINK_MULTILEAVING &&
	    (options.readers > 1 || options.printers > 1 ||
		options.punches > 1))
		errx(2, "a %s has one reader, one printer and one punch",
		    link_protocol_name(options.protocol));
}

void
options_parse(int argc, char **argv)
{
	struct option known[NITEMS(settings) + 1] = { 0 };
	int found, index;

	for (size_t i = 0; i < NITEMS(settings); i++) {
		known[i].name = settings[i].name;
		known[i].has_arg = settings[i].argument != NULL;
		known[i].val = (int)i + UINT8_MAX + 1;
	}
	while ((found = getopt_long(argc, argv, "", known, &index)) != -1) {
		if (found == '?')
			errx(2, "see hasphost --help");
		apply(&settings[index], optarg);
	}
	if (optind < argc)
		errx(2, "\"%s\" is not an option; see hasphost --help",
		    argv[optind]);
	complete();
	check();
}

unsigned
remote_number(const char *name)
{
	if (strncmp(name, "REMOTE", 6) == 0)
		name += 6;
	else if (strncmp(name, "RMT", 3) == 0)
		name += 3;
	else
		return 0;
	if (*name < '1' || *name > '9')
		return 0;
	return (unsigned)strtonum(name, 1, 999, NULL);
}
