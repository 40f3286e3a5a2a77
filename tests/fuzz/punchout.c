/*
 * Any bytes as a punch's file and as a line of the log; and as a story of what
 * was punched, of which whatever is proven must be true.
 */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/hercules.h>
#include <hasp/punchout.h>

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

#define MOST_STEPS 200

static void
read_file(const uint8_t *data, size_t size)
{
	char *line = xcalloc(size + 1, 1);
	uint8_t card[CARD_COLUMNS];
	struct error error;
	const struct hercules_page *page =
	    size % 2 ? hercules_page("default", &error) : NULL;

	for (size_t at = 0, used; (used = hercules_decode_card(
				       page, data + at, size - at, card)) > 0;
	     at += used)
		punch_classify(card);
	memcpy(line, data, size);
	hercules_log_says_idle(hercules_log_line(line), "PUNCH1");
	free(line);
}

/* Each byte is a card, and says whether a data set or an output ends with it.
 */
static void
tell_story(const uint8_t *data, size_t size)
{
	static const uint8_t kinds[] = { PUNCHED_DATA, PUNCHED_DATA,
		PUNCHED_BLANK, PUNCHED_LACE };
	struct punch_share shares[MOST_STEPS + 1] = { 0 };
	size_t starts[MOST_STEPS + 1] = { 0 }, ncards = 0, n = 0;
	uint8_t cards[4 * MOST_STEPS];

	for (size_t i = 0; i < size; i++) {
		bool last = i + 1 == size || (data[i] & 0x0c) == 0x0c;

		if (ncards == starts[n] && (data[0] & 0x80))
			cards[ncards++] = PUNCHED_LACE;
		if (ncards == starts[n] + 1 && shares[n].cards == 0 &&
		    (data[0] & 0xc0) == 0xc0)
			cards[ncards++] = PUNCHED_BLANK;
		cards[ncards++] = kinds[data[i] & 3];
		shares[n].cards++;
		if (last || (data[i] & 0x08))
			cards[ncards++] = PUNCHED_BLANK;
		if (last)
			starts[++n] = ncards;
	}
	if (n > 0 && cards[0] == PUNCHED_LACE && !(data[0] & 0x80))
		cards[0] = PUNCHED_DATA;
	if (n > 0 && !punch_divide(cards, ncards, shares, n, size % 2))
		abort();
	for (size_t i = 0; i < n; i++)
		if (shares[i].proven &&
		    (shares[i].from != starts[i] ||
			shares[i].to != starts[i + 1]))
			abort();
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	read_file(data, size);
	tell_story(data, size < MOST_STEPS ? size : MOST_STEPS);
	return 0;
}
