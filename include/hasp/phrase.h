/* The things that a host says, each of which has a pattern in a dialect. */
#ifndef HASP_PHRASE_H
#define HASP_PHRASE_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/dialect.h>
#include <hasp/pattern.h>

enum phrase {
	/* On the console. */
	PHRASE_COLUMNS,
	PHRASE_CONSOLE,
	PHRASE_ACKNOWLEDGED,
	PHRASE_SKIPPING,
	PHRASE_FORMS,
	PHRASE_TAGGED,
	PHRASE_RUNS,
	PHRASE_HAS_RUN,
	PHRASE_PRINTS,
	PHRASE_PURGED,
	PHRASE_PAUSED,
	PHRASE_COLD_START,
	PHRASE_WARM_START,
	PHRASE_DROPPED,
	PHRASE_MARKER,
	PHRASE_OPERATOR,
	PHRASE_NOT_FOUND,
	PHRASE_REPLY,
	PHRASE_UNNUMBERED,

	/* In a reply. */
	PHRASE_READING,
	PHRASE_AWAITING_EXECUTION,
	PHRASE_EXECUTING,
	PHRASE_AWAITING_OUTPUT,
	PHRASE_OUTPUT_QUEUED,
	PHRASE_ON_DEVICE,
	PHRASE_AWAITING_PURGE,
	PHRASE_HELD,
	PHRASE_GATED,
	PHRASE_HELD_SETS,
	PHRASE_READY_SETS,
	PHRASE_CLASSES,

	/* Around and within an output. */
	PHRASE_START,
	PHRASE_CONT,
	PHRASE_END,
	PHRASE_BACKSPACED,
	PHRASE_FORWARD_SPACED,
	PHRASE_UNREADABLE,
	PHRASE_INTERRUPTED,
	PHRASE_RESTARTED,
	PHRASE_CANCELLED,

	/* At the head of a listing. */
	PHRASE_LOG,
	PHRASE_STARTED,
	PHRASE_REQUEUED,
	PHRASE_ENDED,
	PHRASE_FINAL_CODE,
	PHRASE_LOST,
	PHRASE_STATISTICS,
	PHRASE_PUNCHED,
	PHRASE_JOB_CARD,
	PHRASE_STATEMENT,
	PHRASE_STEP_CARD,
	PHRASE_TAG_CARD,
	PHRASE_JOB_OPTIONS,
	PHRASE_CAUSE,
	PHRASE_DELETED,
	PHRASE_MESSAGES,
	PHRASE_ALLOCATED,
	PHRASE_STEP_CODE,
	PHRASE_STEP_ABEND,
	PHRASE_STEP_NOT_RUN,
	PHRASE_STEP_EXCUSED,
	PHRASE_REST_EXCUSED,
	PHRASE_JOB_CODE,
	PHRASE_STEP_TIMES,
	PHRASE_JOB_TIMES,
	PHRASE_JCL_ERROR,
	PHRASE_BAD_STATEMENT,
	PHRASE_REFUSED,
	PHRASE_JOB_CANCELLED,
	PHRASE_JOB_FAILED,
	PHRASE_ROUTINE,

	PHRASES
};

/* Whether a line is that phrase.  The match may be NULL. */
bool dialect_match(
    const struct dialect *, enum phrase, const char *text, struct match *);

/* False if no separator line starts with this character. */
bool dialect_banner_initial(const struct dialect *, uint16_t character);

/* A console or log line without its time and job columns, which set *job. */
const char *dialect_skip_columns(
    const struct dialect *, const char *text, struct job_id *job);

#endif
