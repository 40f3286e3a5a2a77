/* The bytes that pass through Hercules' card reader, punch and console log. */
#ifndef HASP_HERCULES_H
#define HASP_HERCULES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/error.h>
#include <hasp/record.h>

struct line;

/* Hercules' CODEPAGE, with which it translates for every ASCII device. */
struct hercules_page {
	const char *name;
	uint8_t ebcdic[256]; /* what the guest gets for a byte of ours */
	uint8_t ascii[256];  /* the inverse of that */
};

/* The names that are known, and then NULL. */
extern const char *const hercules_page_names[];

/* It lasts as long as the process.  NULL if the name is unknown. */
const struct hercules_page *hercules_page(const char *name, struct error *);

/* Whether an ASCII reader can give the guest this EBCDIC byte. */
bool hercules_carries(const struct hercules_page *, uint8_t);

/* The line's first reader with `ebcdic`, from 1; or 0 if it has none. */
unsigned hercules_ebcdic_reader(const struct line *);

/*
 * NULL if an ASCII reader can carry the card, or with no page an EBCDIC one.
 * Else why not, and *column is where, from 1.
 */
const char *hercules_card_fault(
    const struct hercules_page *, const struct record *, size_t *column);

/* What to write for a card that has no fault.  Returns the bytes used. */
#define HERCULES_CARD_SIZE (CARD_COLUMNS + 1)
size_t hercules_encode_card(const struct hercules_page *, const struct record *,
    uint8_t[HERCULES_CARD_SIZE]);

/*
 * The card at the start of what an ASCII punch wrote, or with no page an EBCDIC
 * one.  Returns the bytes used, or 0 if it is not all there.
 */
size_t hercules_decode_card(const struct hercules_page *, const uint8_t *,
    size_t, uint8_t card[CARD_COLUMNS]);

/*
 * Makes a line of the hardcopy log what a console would show, in place: without
 * its routing code, or the mark of a message that awaits the operator.
 */
char *hercules_log_line(char *);

/* Whether such a line says that the device, as "PUNCH1", has no more to do. */
bool hercules_log_says_idle(const char *line, const char *device);

#endif
