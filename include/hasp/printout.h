/*
 * What Hercules' printer writes: everybody's listings, one after another, as
 * text.  A divider finds where each lies, and a typist makes records of one.
 * Both take bytes in pieces of any size, and do no I/O.
 *
 * A job can print a perfect separator page, but it cannot have the last word:
 * the host's own END page follows it.  So the last END that has come is
 * believed, with the START that it matches, and whatever lies between the two
 * is that job's printing.  The same goes for what is left before that START.
 * A listing is settled once there has been time for a later END to overrule
 * it; much more time if it is shorter than its statistics say, or is followed
 * by anything but a START.
 */
#ifndef HASP_PRINTOUT_H
#define HASP_PRINTOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/hercules.h>
#include <hasp/record.h>

#define SEPARATOR_COLUMNS 132

/* One listing.  Offsets count the printer's bytes, and text is in its code. */
struct printout {
	char line[SEPARATOR_COLUMNS + 1]; /* of its START or CONT page */
	char name[9];
	unsigned number; /* 0 unless it is a batch job's */
	unsigned room;	 /* 0 unless it is four digits */

	uint64_t start, opened; /* that page */
	uint64_t body; /* `opened`, unless this is a settled listing's rest */
	uint64_t trailer; /* where its END page starts, if it is whole */
	uint64_t end;	  /* as things stand */
	uint64_t sure;	  /* what lies before this is its own, come what may */
	bool whole;
	bool growing; /* nothing ends it yet */

	/* When it is settled, if no more bytes are to be had by then. */
	uint64_t due;
};

struct divider;

/* The first byte that it will be given lies at that offset. */
struct divider *divider_new(uint64_t offset);
void divider_free(struct divider *);

/* Returns the bytes consumed, which are fewer only when it is full. */
size_t divider_input(struct divider *, const uint8_t *, size_t, uint64_t now);
uint64_t divider_offset(const struct divider *);

/* It has looked as far ahead as it can, and the first listing is settled. */
bool divider_full(const struct divider *);

/* The first listing that has not been dropped.  False if there is none. */
bool divider_first(struct divider *, struct printout *);
void divider_drop(struct divider *);

/* Where a new divider must start, to find all that has not been dropped. */
uint64_t divider_resume_at(struct divider *);

typedef void record_sink(void *context, const struct record *);

#define TYPIST_COLUMNS 1024 /* a longer line is folded */

/* The rest must start as zeros. */
struct typist {
	const struct hercules_page *page;
	uint8_t stream;
	record_sink *sink;
	void *context;

	uint64_t feeds;
	bool returned;
	uint16_t length;
	uint8_t text[TYPIST_COLUMNS];
};

/* Turns LF, CR and FF back into carriage control, and text into EBCDIC. */
void typist_input(struct typist *, const uint8_t *, size_t);

/* Gives the line in hand, if any; with `eject`, as the last of its page. */
void typist_flush(struct typist *, bool eject);

#endif
