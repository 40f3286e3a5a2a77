
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/punchcode.h>
#include <hasp/record.h>

#define SIX_ROWS 0x3fU

#define EBCDIC_SUB 0x3f

/*
 * The keypunches agree on letters, digits, - and /.  Each string gives what
 * one makes of the other patterns: 8-2 to 8-7 alone, then under 0, 11 and 12;
 * and last 12, 11-0 and 12-0.
 */
static const struct keypunch {
	const char *name;
	const char *specials[5];
} keypunches[] = {
	{ "026", { "&=':>\"", "\\,(%_@", "!$*];^", "?.)[<#", "+}{" } },
	{ "029", { ":#@'=\"", "\\,%_>?", "]$*);^", "[.<(+!", "&}{" } },
	{ "ut200-026", { ":=\"@%[", "],(_#&", "!$*'?>", "<.)\\^;", "+!<" } },
	{ "ut200-029", { ":#@'=\"", "\\,%_>?", "]$*);^", "[.<(+!", "&!<" } },
	{ "ut200-mixed", { ":=\"\"=\"", "],(_#&", "!$*)?>", "<.)(+;", "+!<" } },
};

/* The zone punches of each row of the EBCDIC chart, for digits 1 to 8. */
static const uint16_t zones[16] = {
	ROW_12 | ROW(9),
	ROW_11 | ROW(9),
	ROW(0) | ROW(9),
	ROW(9),
	ROW_12 | ROW(0) | ROW(9),
	ROW_12 | ROW_11 | ROW(9),
	ROW_11 | ROW(0) | ROW(9),
	ROW_12 | ROW_11 | ROW(0) | ROW(9),
	ROW_12 | ROW(0),
	ROW_12 | ROW_11,
	ROW_11 | ROW(0),
	ROW_12 | ROW_11 | ROW(0),
	ROW_12,
	ROW_11,
	ROW(0),
	0,
};

/* Where the chart departs from its own pattern. */
static const struct {
	uint8_t byte;
	uint16_t holes;
} exceptions[] = {
	{ 0x40, 0 },
	{ 0x50, ROW_12 },
	{ 0x60, ROW_11 },
	{ 0x61, ROW(0) | ROW(1) },
	{ 0x6a, ROW_12 | ROW_11 },
	{ 0x70, ROW_12 | ROW_11 | ROW(0) },
	{ 0xc0, ROW_12 | ROW(0) },
	{ 0xd0, ROW_11 | ROW(0) },
	{ 0xe0, ROW(0) | ROW(8) | ROW(2) },
	{ 0xe1, ROW_11 | ROW(0) | ROW(9) | ROW(1) },
	{ 0xf0, ROW(0) },
};

static unsigned
ebcdic_holes(unsigned byte)
{
	unsigned high = byte >> 4, low = byte & 15;

	for (size_t i = 0; i < NITEMS(exceptions); i++)
		if (exceptions[i].byte == byte)
			return exceptions[i].holes;
	if (low == 0)
		return zones[high < 4 ? high + 4 : high] | ROW(8) | ROW(1);
	if (low <= 8 || (low == 9 && high >= 8))
		return zones[high] | ROW(low);
	/* In the chart's right half, two of its quarters change places. */
	return zones[high & 4 ? high ^ 8 : high] | ROW(8) | ROW(low - 8);
}

static void
define(struct punchcode *code, unsigned holes, int byte)
{
	code->byte[holes] = (int16_t)byte;
	code->holes[byte] = (int16_t)holes;
}

static void
load_specials(struct punchcode *code, const struct keypunch *keypunch,
    const struct codepage *page)
{
	static const unsigned zone[] = { 0, ROW(0), ROW_11, ROW_12 };
	static const unsigned last[] = { ROW_12, ROW_11 | ROW(0),
		ROW_12 | ROW(0) };

	for (unsigned i = 0; i < NITEMS(last); i++)
		define(code, last[i],
		    page->latin1[(uint8_t)keypunch->specials[4][i]]);
	for (unsigned z = 0; z < NITEMS(zone); z++)
		for (unsigned digit = 2; digit <= 7; digit++)
			define(code, zone[z] | ROW(8) | ROW(digit),
			    page->latin1[(
				uint8_t)keypunch->specials[z][digit - 2]]);
}

static int
load_keypunch(struct punchcode *code, const struct keypunch *keypunch,
    struct error *error)
{
	/* CDC's workstation put [ ] ! and ^ where this page has them. */
	const struct codepage *page = codepage_open("IBM500", error);

	if (page == NULL)
		return -1;
	for (const char *c = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 -/";
	     *c != '\0'; c++) {
		int byte = page->latin1[(uint8_t)*c];

		define(code, ebcdic_holes((unsigned)byte), byte);
	}
	define(code, ebcdic_holes(EBCDIC_SUB), EBCDIC_SUB);
	load_specials(code, keypunch, page);
	return 0;
}

int
punchcode_load(struct punchcode *code, const char *name, struct error *error)
{
	memset(code, -1, sizeof(*code));
	if (strcmp(name, "ebcdic") == 0) {
		for (unsigned byte = 0; byte < 256; byte++)
			define(code, ebcdic_holes(byte), (int)byte);
		return 0;
	}
	for (size_t i = 0; i < NITEMS(keypunches); i++)
		if (strcmp(keypunches[i].name, name) == 0)
			return load_keypunch(code, &keypunches[i], error);
	return error_set(error, "\"%s\" is not a punch code; choose from %s",
	    name, PUNCHCODE_NAMES);
}

size_t
punchcode_reread(const struct punchcode *code, uint8_t *card, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		int byte = code->byte[ebcdic_holes(card[i])];

		if (byte == -1)
			return i + 1;
		card[i] = (uint8_t)byte;
	}
	return 0;
}

unsigned
column_get(const uint8_t *card, size_t length, size_t column)
{
	unsigned top = 2 * column < length ? card[2 * column] : 0;
	unsigned bottom = 2 * column + 1 < length ? card[2 * column + 1] : 0;

	return (top & SIX_ROWS) << 6 | (bottom & SIX_ROWS);
}

void
column_set(uint8_t *card, size_t column, unsigned holes)
{
	card[2 * column] = (uint8_t)(EBCDIC_BLANK | holes >> 6);
	card[2 * column + 1] = (uint8_t)(EBCDIC_BLANK | (holes & SIX_ROWS));
}

uint8_t
cbn_frame(unsigned rows)
{
	rows &= SIX_ROWS;
	return (uint8_t)(__builtin_parity(rows) ? rows : rows | 0x40);
}

const char *
holes_name(unsigned holes, char name[HOLES_NAME_SIZE])
{
	static const char *const rows[] = { "-12", "-11", "-0", "-1", "-2",
		"-3", "-4", "-5", "-6", "-7", "-8", "-9" };

	name[0] = '\0';
	for (unsigned i = 0; i < NITEMS(rows); i++)
		if (holes & ROW_12 >> i)
			strlcat(name, rows[i], HOLES_NAME_SIZE);
	return name[0] != '\0' ? name + 1 : "no holes";
}
