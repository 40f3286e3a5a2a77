/* The configuration file.  hasp.conf(5) describes each key. */
#ifndef HASP_CONFIG_H
#define HASP_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/device.h>
#include <hasp/error.h>
#include <hasp/form.h>
#include <hasp/link.h>

/* Strings are never NULL: one that is not set is "".  Sizes are in bytes. */

struct words {
	char **word;
	size_t count;
};

struct stream_config {
	uint8_t stream;
	char *folder;  /* a reader's hot folder, or where output goes */
	char *command; /* or the shell command that takes it */
	char *format;
	char *codepage;
	bool disabled, translate, transparent;
	char *device; /* on a hercules line: a file, tcp:// or exec: */
	bool ebcdic;  /* and Hercules does not translate it */
};

struct pattern {
	char *name;
	char *text;
};

enum deck_kind { DECKS_JCL, DECKS_VM, DECKS_ANY };
enum framing { FRAMING_DEVICE, FRAMING_BARE, FRAMING_WIRE };
enum dialer { DIALER_AT, DIALER_V25BIS };

struct line {
	char *name;

	struct words devices; /* `device`, then each `backup` */
	enum framing framing;
	unsigned speed;
	bool internal_clock, half_duplex;
	char *phone;
	enum dialer dialer;
	unsigned idle_hangup; /* seconds; not 0: call only when there is work */

	enum link_protocol protocol;
	char *remote, *line_password, *remote_password;
	bool transparent, compress;
	unsigned block_size, max_block, max_record;
	unsigned readers;
	unsigned timeout; /* seconds without a good frame */
	unsigned wait_a_bit_timeout;
	bool answer; /* take the host's part, for another station */
	char *inbox; /* where another station's decks go, or rscs's files */
	bool autostart;

	/* With `hercules`, `protocol` means nothing and devices are readers. */
	bool hercules, gate;
	char *hercules_codepage;
	char *console_log; /* a file, tcp:// or exec:; without it, no console */

	/* "" leaves each to the dialect; a sign-off card may be "none". */
	char *command_card, *signoff_card;
	struct words signon_cards;

	bool tag, literal;
	char *job_operands; /* may hold a password */
	/* Output classes, a capital or digit each; "" if they are unknown. */
	char *printed_classes, *held_classes, *discarded_classes;

	char *codepage;
	bool classic, translate;
	enum deck_kind decks;
	char *dialect;		  /* as dialect_open knows them */
	struct pattern *patterns; /* replacing the dialect's own */
	unsigned *patterns_at; /* lines of the file; dialect_open judges them */
	size_t npatterns;
	bool console;	  /* commands may be sent */
	unsigned enquiry; /* seconds between haspdisp's own; 0 for none */

	bool sync_always;
	uint64_t reserve, max_output;
	bool keep_separators, keep_undeliverable, strip_lace;
	char *print, *punch;
	char *form;	    /* the one mounted */
	struct form *forms; /* all that are defined */
	size_t nforms;
	struct stream_config *streams;
	size_t nstreams;
};

struct config {
	char *path;
	bool system; /* it is the system's file */
	char *spool;
	char *account; /* the service account of a system-wide install */
	struct words operators;
	char *operator_mail, *sendmail;
	bool syslog;
	uint64_t log_size, resp_size;
	unsigned keep_days; /* in job/; 0 for ever */
	unsigned keep_keys; /* days for which a deck's key is remembered */
	unsigned program_wait;
	uint64_t max_cards;
	unsigned max_include_depth, max_queued_jobs, max_clients;
	struct line *lines;
	size_t nlines;
};

/*
 * Reads the file `named`, or with NULL the file that the user's environment
 * selects (a set-id process takes only the system's).  If the system's file
 * cannot be read, haspqer supplies it without its secrets.  NULL on failure,
 * with ENOENT and advice if there is no configuration at all.
 */
struct config *config_load(const char *named, struct error *);
void config_free(struct config *);

/* The file that config_load would choose, or the user's own; to be freed. */
char *config_find(void);

/* A configuration from a file's bytes.  The file itself is not opened. */
struct config *config_parse(
    const char *name, const void *, size_t, struct error *);

/* NULL names the first line.  Returns NULL, and says so, if there is none. */
const struct line *config_line(
    const struct config *, const char *name, struct error *);

/* A stream's settings, else the line's, whose `translate` is for output. */
struct stream_config config_stream(const struct line *, uint8_t stream);

/* The form of that name, in either case, or NULL. */
const struct form *config_form(const struct line *, const char *name);

/* What `protocol` is set to: a discipline's name, or "hercules". */
const char *config_protocol_name(const struct line *);

/* All but the sign-on card, and `wire` if the device is to decide that. */
struct link_options config_link_options(const struct line *);

/* A setting that is allowed but may do harm, in words; or NULL. */
const char *config_hazard(const struct line *);

/* Where the fields of a sign-on card start, counting from 0. */
enum {
	SIGNON_REMOTE = 15,
	SIGNON_LINE_PASSWORD = 24,
	SIGNON_REMOTE_PASSWORD = 72
};

/* The card that the line's keys give; loading has checked that they fit. */
void config_signon(const struct line *, uint8_t card[CARD_COLUMNS]);

/* For one of the line's devices: all but the folder. */
struct device_options config_device_options(const struct line *, size_t index);

/*
 * A line to hand to a user's process: without its passwords, devices, console
 * log, sign-on cards and job operands.
 */
json_t *config_export(const struct line *);
struct line *config_import(const json_t *, struct error *);
void config_line_free(struct line *);

/* The same for a whole configuration: what `haspqer --config` prints. */
json_t *config_export_all(const struct config *);

#endif
