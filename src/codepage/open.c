/* From a page's name to its tables. */
#include <sys/queue.h>
#include <ctype.h>
#include <iconv.h>
#include <locale.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <wctype.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>

#include "tables.h"

#define NOT_SIGN 0xac

struct opened {
	struct codepage page;
	SLIST_ENTRY(opened) entry;
};

static SLIST_HEAD(, opened) opened = SLIST_HEAD_INITIALIZER(opened);

/* The number in "37", "cp037", "IBM-037" and the like, or 0. */
static unsigned long
page_number(const char *name)
{
	static const char *const prefixes[] = { "ebcdic", "ibm", "ccsid",
		"cp" };
	size_t digits;

	for (size_t i = 0; i < NITEMS(prefixes); i++) {
		size_t length = strlen(prefixes[i]);

		if (strncasecmp(name, prefixes[i], length) == 0)
			name += length + strspn(name + length, "-_ ");
	}
	digits = strspn(name, "0123456789");
	return digits <= 5 && name[digits] == '\0' ? strtoul(name, NULL, 10) :
						     0;
}

/* False for what iconv would take as the locale's page, or as an option. */
static bool
usual_name(const char *name, char usual[CODEPAGE_NAME_SIZE])
{
	unsigned long number = page_number(name);

	if (strlcpy(usual, name, CODEPAGE_NAME_SIZE) >= CODEPAGE_NAME_SIZE)
		return false;
	if (number != 0)
		snprintf(usual, CODEPAGE_NAME_SIZE, "IBM%03lu", number);
	for (char *c = usual; *c != '\0'; c++) {
		if (!isalnum((unsigned char)*c) && strchr("-_", *c) == NULL)
			return false;
		*c = (char)toupper((unsigned char)*c);
	}
	if (strcasecmp(usual, CODEPAGE_CLASSIC) == 0)
		strlcpy(usual, CODEPAGE_CLASSIC, CODEPAGE_NAME_SIZE);
	if (strcasecmp(usual, CODEPAGE_MVS) == 0)
		strlcpy(usual, CODEPAGE_MVS, CODEPAGE_NAME_SIZE);
	return usual[0] != '\0';
}

/* False if a byte is a shift, or otherwise not one character by itself. */
static bool
load_byte(struct codepage *page, iconv_t converter, uint8_t byte)
{
	uint8_t unit[2];
	char *in = (char *)&byte, *out = (char *)unit;
	size_t in_left = 1, out_left = sizeof(unit);

	if (iconv(converter, &in, &in_left, &out, &out_left) == (size_t)-1)
		return true;
	if (out_left != 0)
		return false;
	page->unicode[byte] = (uint16_t)(unit[0] << 8 | unit[1]);
	return true;
}

/* Returns what is wrong with the page, or NULL. */
static const char *
load_iconv(struct codepage *page)
{
	iconv_t converter = iconv_open("UCS-2BE", page->name);
	bool single = true;

	if ((intptr_t)converter == -1)
		return "is not built in, nor one that iconv -l lists";
	for (unsigned byte = 0; byte < 256; byte++)
		single &= load_byte(page, converter, (uint8_t)byte);
	iconv_close(converter);
	if (page->unicode[0x40] != ' ' || page->unicode[0xc1] != 'A' ||
	    page->unicode[0xf0] != '0')
		return "is not EBCDIC";
	return single ? NULL : "has double-byte characters";
}

static const char *
load(struct codepage *page)
{
	for (size_t byte = 0; byte < 256; byte++)
		page->unicode[byte] = CODEPAGE_UNMAPPED;
	return codepage_load_builtin(page->name, page->unicode) ?
	    NULL :
	    load_iconv(page);
}

/* The marks that change the direction of text count too. */
static bool
is_control(uint32_t c)
{
	return utf8_is_control(c) || (c >= 0x200b && c <= 0x200f) ||
	    (c >= 0x2028 && c <= 0x202e);
}

/* The same in any locale; only other alphabets need to load one. */
static uint32_t
capital(uint32_t c)
{
	static locale_t unicode;

	if ((c >= 'a' && c <= 'z') || (c >= 0xe0 && c <= 0xfe && c != 0xf7))
		return c - 0x20;
	if (c < 0x100 || c == CODEPAGE_UNMAPPED)
		return c;
	if (unicode == (locale_t)0)
		unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
	return unicode == (locale_t)0 ? c : towupper_l(c, unicode);
}

static void
derive_tables(struct codepage *page)
{
	bool classic = strcmp(page->name, CODEPAGE_CLASSIC) == 0;

	memset(page->latin1, -1, sizeof(page->latin1));
	for (int16_t byte = 255; byte >= 0; byte--)
		if (page->unicode[byte] < 256)
			page->latin1[page->unicode[byte]] = byte;
	for (int byte = 0; byte < 256; byte++) {
		uint16_t c = page->unicode[byte];
		int upper = codepage_byte(page, capital(c));

		page->upper[byte] =
		    (uint8_t)(capital(c) == c || upper == -1 ? byte : upper);
		page->printable[byte] = is_control(c) ? ' ' : c;
		if (classic && c == CODEPAGE_UNMAPPED)
			page->printable[byte] = '^';
	}
}

/* Both signs mean "not".  X'B0' still prints as one, but no text gives it. */
static void
join_not_signs(struct codepage *page)
{
	page->unicode[page->latin1[NOT_SIGN]] = CODEPAGE_UNMAPPED;
	page->latin1[NOT_SIGN] = page->latin1['^'];
}

static const struct codepage *
refuse(const char *name, const char *fault, struct error *error)
{
	error_set(error,
	    "code page \"%.40s\" %s; the usual ones are mvs, 037, 1047 and 500",
	    name, fault);
	return NULL;
}

const struct codepage *
codepage_open(const char *name, struct error *error)
{
	struct codepage page;
	struct opened *known;
	const char *fault;

	if (!usual_name(name, page.name))
		return refuse(name, "is unknown", error);
	SLIST_FOREACH(known, &opened, entry) {
		if (strcmp(known->page.name, page.name) == 0)
			return &known->page;
	}
	if ((fault = load(&page)) != NULL)
		return refuse(name, fault, error);
	derive_tables(&page);
	if (strcmp(page.name, CODEPAGE_MVS) == 0)
		join_not_signs(&page);
	known = xcalloc(1, sizeof(*known));
	known->page = page;
	SLIST_INSERT_HEAD(&opened, known, entry);
	return &known->page;
}
