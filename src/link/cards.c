/* The cards that belong to the line and not to a job. */
#include <string.h>

#include "discipline.h"

static const uint8_t signon[] = { 0x61, 0x5c, 0xe2, 0xc9, 0xc7, 0xd5, 0xd6,
	0xd5 };
static const uint8_t signoff[] = { 0x61, 0x5c, 0xe2, 0xc9, 0xc7, 0xd5, 0xd6,
	0xc6, 0xc6 };

struct record
link_card_record(const struct link_card *card)
{
	return (struct record){ STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		card->length < CARD_COLUMNS ? card->length : CARD_COLUMNS,
		card->columns };
}

struct record
link_signoff_card(const struct link_options *options)
{
	struct record card = link_card_record(&options->habits.signoff);

	if (card.length == 0) {
		card.length = sizeof(signoff);
		card.data = signoff;
	}
	return card;
}

static bool
starts_with_word(const struct record *card, const uint8_t *word, size_t length)
{
	return card->length >= length &&
	    memcmp(card->data, word, length) == 0 &&
	    (card->length == length || card->data[length] == EBCDIC_BLANK);
}

bool
link_is_signon_card(const struct record *card)
{
	return starts_with_word(card, signon, sizeof(signon));
}

bool
link_is_signoff_card(const struct record *card)
{
	return starts_with_word(card, signoff, sizeof(signoff));
}
