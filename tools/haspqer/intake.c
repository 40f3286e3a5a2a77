/* Copying a deck from the caller into the queue, judging each card. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/queue.h>

#include "haspqer.h"

#define WISHES_LIMIT (16U << 20)

struct intake {
	const struct line *line;
	struct spool spool;
	struct queue_draft draft;
	struct deck deck;
	uint8_t input[64 * 1024];
	size_t start, end;
	size_t wishes_size;
	uint64_t given; /* cards; operands may add to them */
	bool failed;	/* to store a card */
	struct error failure;
};

static int
check_space(const struct intake *in, size_t coming, struct error *error)
{
	uint64_t room = spool_free_space(&in->spool);
	uint64_t needed = in->line->reserve + in->line->reserve / 2;

	if (room > coming && room - coming > needed)
		return 0;
	return error_set(error,
	    "the disk of %s is short of space: %" PRIu64
	    " bytes are free, and more than %" PRIu64
	    " must stay so (1.5 times the reserve)",
	    in->spool.path, room, needed);
}

/* Returns the bytes gained, or -1. */
static ssize_t
refill(struct intake *in)
{
	ssize_t n;

	in->end -= in->start;
	memmove(in->input, in->input + in->start, in->end);
	in->start = 0;
	do
		n = read(STDIN_FILENO, in->input + in->end,
		    sizeof(in->input) - in->end);
	while (n == -1 && errno == EINTR);
	if (n > 0)
		in->end += (size_t)n;
	return n;
}

static void
store_card(void *context, const struct record *card)
{
	struct intake *in = context;
	uint8_t stored[QUEUE_CARD_SIZE];

	if (!in->failed)
		in->failed =
		    queue_append(&in->draft, stored,
			queue_encode_card(stored, card), &in->failure) == -1;
}

static int
check_stored(const struct intake *in, struct error *error)
{
	return in->failed ? error_set(error, "%s", in->failure.text) : 0;
}

static int
take_card(struct intake *in, struct record *card, struct error *error)
{
	uint64_t number = ++in->given;
	struct error fault;

	if (!(card->control & CONTROL_COLUMN_BINARY))
		card->length = (uint16_t)record_trim(card->data, card->length);
	if (deck_add(&in->deck, card, NULL, &fault) > DECK_ODD)
		return error_set(
		    error, "card %" PRIu64 ": %s", number, fault.text);
	return check_stored(in, error);
}

static int
take_cards(struct intake *in, struct error *error)
{
	struct record card;

	while (in->start == in->end || in->input[in->start] != QUEUE_END) {
		ssize_t n = queue_decode_card(
		    in->input + in->start, in->end - in->start, &card);

		if (n == -1)
			return error_set(error, "card %" PRIu64 " is too long",
			    in->given + 1);
		if (n == 0 && refill(in) <= 0)
			return error_set(error, "the deck has no end mark");
		if (n == 0 && check_space(in, in->end, error) == -1)
			return -1;
		if (n > 0 && take_card(in, &card, error) == -1)
			return -1;
		in->start += (size_t)n;
	}
	in->start++;
	return deck_end(&in->deck, error) == -1 ? -1 : check_stored(in, error);
}

static size_t
read_wishes(void *buffer, size_t size, void *context)
{
	struct intake *in = context;

	if (in->wishes_size > WISHES_LIMIT ||
	    (in->start == in->end && refill(in) == -1))
		return (size_t)-1;
	if (size > in->end - in->start)
		size = in->end - in->start;
	memcpy(buffer, in->input + in->start, size);
	in->start += size;
	in->wishes_size += size;
	return size;
}

static json_t *
take_ticket(struct intake *in, uid_t owner, struct error *error)
{
	json_t *wishes = json_load_callback(read_wishes, in, 0, NULL);
	json_t *ticket = NULL;

	if (json_is_object(wishes))
		ticket = ticket_make(&in->deck, wishes, owner, error);
	else
		error_set(error, "no JSON object follows the cards");
	json_decref(wishes);
	return ticket;
}

static json_t *
make_receipt(uint64_t number, uint64_t added)
{
	char name[SPOOL_NAME_SIZE];

	return json_pack("{ss so*}", "deck",
	    spool_name(name, QUEUE_PREFIX, number), "added",
	    added > 0 ? json_integer((json_int_t)added) : NULL);
}

/* All that the caller has to say is read before any shared lock is taken. */
static json_t *
fill_draft(struct intake *in, uid_t owner, struct error *error)
{
	json_t *ticket;
	uint64_t number;

	if (take_cards(in, error) == -1 ||
	    (ticket = take_ticket(in, owner, error)) == NULL)
		return NULL;
	number = commit_deck(
	    &in->draft, ticket, in->line, in->deck.rules.max_jobs, error);
	json_decref(ticket);
	return number != 0 ? make_receipt(number, in->deck.cards - in->given) :
			     NULL;
}

json_t *
intake(const struct config *config, const struct line *line,
    const char *codepage, uid_t owner, struct error *error)
{
	static struct intake in;
	struct deck_rules rules;
	json_t *receipt = NULL;

	if (deck_rules(&rules, config, line, codepage, error) == -1 ||
	    operands_add(&rules.operands, line->job_operands, false,
		rules.codepage, error) == -1 ||
	    spool_open(&in.spool, config->spool, line->name, error) == -1)
		return NULL;
	in.line = line;
	deck_begin(&in.deck, &rules);
	in.deck.put = store_card;
	in.deck.context = &in;
	if (queue_begin(&in.draft, &in.spool, error) == 0) {
		receipt = fill_draft(&in, owner, error);
		queue_end(&in.draft);
	}
	deck_free(&in.deck);
	spool_close(&in.spool);
	return receipt;
}
