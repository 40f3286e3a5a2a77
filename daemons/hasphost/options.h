/* What the command line asked for.  hasphost(8) describes each setting. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include <stdbool.h>

#include <hasp/link.h>

#define LOCAL_UNITS 7

/* The statements of --printer or --punch. */
struct statements {
	const char *text[LOCAL_UNITS];
	size_t count;
};

struct options {
	/* Where calls come from. */
	const char *listen, *port_file, *device;
	unsigned port;
	bool stdio;

	/* The line and its remote. */
	enum link_protocol protocol;
	const char *remote, *line_password, *remote_password, *codepage;
	unsigned block_size, readers, printers, punches, print_width;
	unsigned separator_lines, class_limit;
	const char *print_classes, *punch_classes;
	bool dedicated, wire, bytewise, tick, busy, drained, opaque, no_console,
	    no_compress, tabs;
	bool no_separators, no_print_separators, no_punch_separators,
	    strict_nosep;
	bool no_punch, auto_forms, fcb_load, hasp2, resume_last;

	/* Hercules' devices, in place of the line. */
	bool hercules, hyperion, crlf, noclear, setup_wait;
	const char *folder, *hercules_codepage, *console_log, *ebcdic_port_file;
	struct statements local_printers, local_punches;
	unsigned ebcdic_port, jam_time, checkpoint_time;

	/* The system behind it. */
	const char *spool, *operator_file, *inbox, *ignored;
	unsigned first_job, last_job, job_time, message_delay, console_limit;
	const char *held_classes, *discarded_classes, *standard_forms;
	unsigned initiators, page_lines;
	bool cold, no_account_room, quiet;
};

extern struct options options;

/* Exits on --help, --version and wrong usage. */
void options_parse(int argc, char **argv);

/* The number in a name such as REMOTE1 or RMT1; 0 if it is no such name. */
unsigned remote_number(const char *);

#endif
