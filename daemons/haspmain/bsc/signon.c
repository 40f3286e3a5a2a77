/* The sign-on card.  It holds passwords, so no message quotes any of it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/io.h>

#include "../station.h"
#include "session.h"
#include "signon.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define TEXT_SIZE (UTF8_MAX * CARD_COLUMNS + 1)
#define PASSWORD_SIZE 8

static int
punch(const char *text, uint8_t card[CARD_COLUMNS])
{
	struct error unsaid;

	if (strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
		text += strlen(BYTE_ORDER_MARK);
	memset(card, EBCDIC_BLANK, CARD_COLUMNS);
	if (codepage_from_utf8(
		station->page, text, card, CARD_COLUMNS, &unsaid) == -1)
		return -1;
	codepage_upper(station->page, card, CARD_COLUMNS);
	return 0;
}

int
signon_override(uint8_t card[CARD_COLUMNS], struct error *error)
{
	char *text = file_read(station->spool.fd, SPOOL_SIGNON, TEXT_SIZE);
	int result;

	if (text == NULL && errno != ENOENT)
		return error_errno(
		    error, "cannot read %s/" SPOOL_SIGNON, station->spool.path);
	if (text == NULL)
		return 0;
	text[strcspn(text, "\r\n")] = '\0';
	result = punch(text, card);
	free(text);
	if (result == -1)
		error_set(error,
		    "%s/" SPOOL_SIGNON ": its first line is not a card of at "
		    "most 80 columns in %s",
		    station->spool.path, station->page->name);
	return result;
}

/* Takes as long wherever they differ.  A blank field of ours asks nothing. */
static bool
field_differs(
    const uint8_t *ours, const uint8_t *theirs, size_t at, size_t size)
{
	unsigned difference = 0;

	for (size_t i = at; i < at + size; i++)
		difference |= ours[i] ^ theirs[i];
	return difference != 0 && record_trim(ours + at, size) > 0;
}

const char *
signon_fault(const struct record *record)
{
	const uint8_t *ours = session_options()->signon;
	uint8_t card[CARD_COLUMNS];

	memset(card, EBCDIC_BLANK, sizeof(card));
	if (record->length > 0)
		memcpy(card, record->data,
		    record->length < sizeof(card) ? record->length :
						    sizeof(card));
	if (field_differs(ours, card, 0, SIGNON_REMOTE))
		return "it is not a sign-on card";
	if (field_differs(ours, card, SIGNON_REMOTE,
		SIGNON_LINE_PASSWORD - SIGNON_REMOTE))
		return "wrong remote name";
	if (field_differs(ours, card, SIGNON_LINE_PASSWORD, PASSWORD_SIZE))
		return "wrong line password";
	if (field_differs(ours, card, SIGNON_REMOTE_PASSWORD, PASSWORD_SIZE))
		return "wrong remote password";
	return NULL;
}
