/*
 * What an output is, and whose.  Only the host's own lines are believed: the
 * separators at its two ends, and the job log, JCL and system messages at its
 * head.  What a job prints counts for nothing.
 *
 * A job's result is a JSON object:
 *   kind      "cc", "abend", "jcl-error", "refused" or "unknown"
 *   code      the highest condition code of the steps that ran, if any did,
 *             unless the host names another as the job's (JOBRC)
 *   abend     "S0C7" or "U0100", for that kind, if the host gave a code
 *   text      "CC 0004", "ABEND S0C7", "JCL ERROR", "REFUSED", "CANCELLED" or
 *             "NO RESULT"
 *   cancelled true with that text; the kind is "refused" or "jcl-error"
 *   typrun    "SCAN" or "COPY", if that is all that the job asked for
 *   reason    why the kind is "unknown"
 *   steps     in order: name ("STEP", "CALLER.STEP" in a procedure, or "#2"),
 *             kind ("cc", "abend" or "not-run"), text, and code or abend
 *   messages  the host's own lines that say why it failed
 * Of a job that was run again, all this is of the last run.
 */
#ifndef HASP_LISTING_H
#define HASP_LISTING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/dialect.h>
#include <hasp/message.h>
#include <hasp/record.h>

struct codepage;

enum output_kind {
	OUTPUT_EMPTY,	 /* nothing but blank records and forms messages */
	OUTPUT_MESSAGES, /* console lines, sent to the printer */
	OUTPUT_JOB	 /* anything else, whether or not it tells whose */
};

/* The log includes the statistics.  Separators belong to no part. */
enum listing_part {
	LISTING_ALL,
	LISTING_LOG,
	LISTING_JCL,
	LISTING_MESSAGES,
	LISTING_OUTPUT, /* what the programs printed */
	LISTING_NONE
};

/* The value of --show. */
int listing_parse_part(const char *, enum listing_part *, struct error *);

/* A punch file's lace card counts as BANNER_START, resumed or not. */
enum banner { BANNER_NONE, BANNER_START, BANNER_CONT, BANNER_END };

/* What the host's operator did to the device to end the output. */
enum closing {
	CLOSING_NONE,
	CLOSING_INTERRUPTED, /* the rest will come */
	CLOSING_RESTARTED,   /* all of it will come again */
	CLOSING_DELETED	     /* the rest will never come */
};

/* The job's usr= card; `login` is "" if none is listed. */
struct listed_usr {
	char login[JOB_PROGRAMMER_SIZE];
	char place[256];
	unsigned level;
};

struct identity {
	uint8_t stream;
	enum output_kind kind;
	enum banner opening;
	struct job_id job;
	unsigned room; /* on the separator or lace card; 0 if not four digits */
	char tag[TAG_SIZE]; /* the station's identifier, if the JCL lists it */
	char class;	    /* of the output; 0 if not known */
	unsigned banner_columns;    /* the opening separator's width */
	char device[JOB_NAME_SIZE]; /* the printer that it names */

	unsigned copies; /* that its listed cards ask for; 0 if none do */
	bool has_log;	 /* it starts with the job's log, or its JCL */
	bool deleted;	 /* before execution */
	bool has_cause;	 /* the host refused it; else it was cut or cancelled */
	int64_t punched; /* records, by the statistics; -1 if not shown */
	struct listed_usr usr;

	/* Only listing_identify sets these. */
	bool end_mark;	 /* the protocol's end of file came */
	bool end_banner; /* some of this job's END separator came */
	enum closing closing;
	bool fragment; /* it is cut, and holds only a separator's block letters
			*/
	bool lacks_messages; /* it ends, and is a job's log alone, or its JCL */
};

/*
 * Reads only the head and the tail of a recfile.  -1 and errno if any read
 * fails; EINVAL says that it has no whole header, and anything else, try again.
 */
int listing_identify(
    const struct dialect *, const struct codepage *, int fd, struct identity *);

/* The same for parts of which each goes on exactly from the one before. */
int listing_identify_several(const struct dialect *, const struct codepage *,
    const int *fds, size_t count, struct identity *);

/* The head alone, of an output that may still be arriving. */
int listing_identify_head(
    const struct dialect *, const struct codepage *, int fd, struct identity *);

/* Whether a print record looks like a separator line.  Cheap. */
enum banner listing_banner(
    const struct dialect *, const struct codepage *, const struct record *);

#endif
