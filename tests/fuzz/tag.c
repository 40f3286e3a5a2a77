/*
 * Any lines as a job's cards.  None is lost, and a gate that is shut is opened
 * once, by a card that the host will obey.
 */
#include <stdlib.h>
#include <string.h>

#include <hasp/hercules.h>
#include <hasp/tag.h>

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

struct tally {
	struct jcl jcl;
	size_t roles[CARD_OPENS_GATE + 1];
};

static void
take(void *context, const struct record *record, enum card_role role)
{
	struct tally *tally = context;
	uint8_t card[CARD_COLUMNS];

	if (record->length > CARD_COLUMNS)
		abort();
	memset(card, EBCDIC_BLANK, sizeof(card));
	memcpy(card, record->data, record->length);
	if (jcl_scan(&tally->jcl, card) != JCL_CONTROL && role > CARD_ADDED)
		abort();
	tally->roles[role]++;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error;
	const struct hercules_page *page = hercules_page("default", &error);
	uint8_t card[CARD_COLUMNS];
	struct tally tally = { 0 };
	struct tagger tagger;
	size_t cards = 0;

	tag_begin(&tagger, &(struct tag){ 1234, "0123ABCD", true, true }, take,
	    &tally);
	for (size_t at = 0, used; (used = hercules_decode_card(
				       page, data + at, size - at, card)) > 0;
	     at += used, cards++)
		tag_card(&tagger,
		    &(struct record){ 0, CONTROL_PLAIN, CARD_COLUMNS, card });
	tag_end(&tagger);
	if (tally.roles[CARD_OWN] != cards ||
	    tally.roles[CARD_SHUTS_GATE] > 1 ||
	    tally.roles[CARD_OPENS_GATE] != tally.roles[CARD_SHUTS_GATE])
		abort();
	return 0;
}
