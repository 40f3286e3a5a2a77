/* A link against peers that are not JES2. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "../support/dialogue.h"

#define ENQ "2d"
#define SOH_ENQ "012d"
#define ACK0 "1070"
#define ACK1 "1061"
#define NAK "3d"
#define EOT "37"
#define BLOCK(text) "1002" text "00 1026"
#define BLANKS "'                                                          '"
#define SIGNON BLOCK("a0 8fcf f0c1 '/*SIGNON       REMOTE1'" BLANKS)

enum { MSG = 0x91, CMD = 0x92, RD1 = 0x93, PR1 = 0x94 };

static struct link_card
card(const char *text)
{
	struct link_card made;

	made.length = (uint8_t)dialogue_bytes(text, made.columns);
	return made;
}

static struct dialogue *
station(struct link_habits habits)
{
	struct dialogue *d = dialogue_start(
	    (struct link_options){ .transparent = true, .habits = habits });

	assert_sends(d, SOH_ENQ);
	assert_answers(d, ACK0, SIGNON);
	dialogue_hear(d, ACK0);
	return d;
}

static struct dialogue *
sending_to_nos(void)
{
	struct dialogue *d =
	    station((struct link_habits){ .naks_repeats = true });

	link_open(d->link, RD1);
	assert_sends(d, BLOCK("80 8fcf 9093 00"));
	dialogue_hear(d, BLOCK("80 8fcf a093 00"));
	assert_true(dialogue_put(d, RD1, 0x80, "'A'"));
	assert_sends(d, BLOCK("81 8fcf 9380 c1 'A' 00"));
	assert_events(d, "up; opened rd1; ");
	return d;
}

/* As DtCyber's front end answered a block that came after its time-out. */
static void
nos_refuses_a_copy(void **state)
{
	struct dialogue *d = sending_to_nos();

	(void)state;
	dialogue_wait(d, 5600);
	assert_sends(d, NAK);
	dialogue_hear(d, "32323232 3d 32323232 1070");
	dialogue_wait(d, 1200);
	assert_sends(d, BLOCK("81 8fcf 9380 c1 'A' 00"));
	assert_answers(d, NAK, BLOCK("82 8fcf"));
	dialogue_events(d);
	dialogue_hear(d, ACK0);
	assert_events(d, "taken rd1; ");
	assert_true(dialogue_put(d, RD1, 0x80, "'B'"));
	assert_sends(d, BLOCK("83 8fcf 9380 c1 'B' 00"));
}

static void
nos_still_gets_a_block_that_it_lacks(void **state)
{
	struct dialogue *d = sending_to_nos();

	(void)state;
	assert_answers(d, NAK, BLOCK("81 8fcf 9380 c1 'A' 00"));
	assert_answers(d, NAK, BLOCK("82 8fcf"));
	assert_answers(d, NAK, BLOCK("81 8fcf 9380 c1 'A' 00"));
	assert_events(d, "note; ");
	dialogue_hear(d, ACK0);
	assert_true(dialogue_put(d, RD1, 0x80, "'B'"));
	assert_sends(d, BLOCK("82 8fcf 9380 c1 'B' 00"));
}

static void
leaving_waits_for_an_output_and_sends_no_card(void **state)
{
	struct dialogue *d =
	    station((struct link_habits){ .no_signoff = true });

	(void)state;
	assert_answers(d, "", ACK0);
	dialogue_hear(d, BLOCK("80 8fcf 9094 00"));
	link_permit(d->link, PR1);
	link_signoff(d->link);
	assert_sends(d, BLOCK("80 8fcf a094 00"));
	assert_answers(d, BLOCK("81 8fcf 9481 c1 'A' 00"), ACK0);
	assert_events(d, "up; request pr1; pr1 81 A; ");
	assert_answers(d, BLOCK("82 8fcf 9480 00"), ACK0);
	assert_events(d, "end pr1; signoff; ");
}

static void
rscs_is_sent_nothing_while_it_waits(void **state)
{
	struct dialogue *d =
	    station((struct link_habits){ .waits_wholly = true });

	(void)state;
	assert_sends(d, ACK0);
	dialogue_hear(d, BLOCK("80 cfcf 9094 00"));
	link_permit(d->link, PR1);
	link_open(d->link, RD1);
	assert_false(dialogue_put(d, CMD, 0x80, "'QUERY'"));
	assert_sends(d, ACK0);
	assert_answers(d, ACK0, BLOCK("80 8fcf a094 00"));
}

static void
further_signon_cards_are_a_deck(void **state)
{
	struct dialogue *d =
	    station((struct link_habits){ .greeting = { card("'B'") },
		.ngreeting = 1,
		.signoff = card("'C'") });

	(void)state;
	assert_sends(d, BLOCK("80 8fcf 9093 00"));
	assert_answers(d, BLOCK("80 8fcf a093 00"),
	    BLOCK("81 8fcf 9380 c1 'B' 00 9380 00"));
	assert_events(d, "");
	dialogue_hear(d, ACK0);
	assert_events(d, "up; ");
	link_signoff(d->link);
	assert_sends(d, BLOCK("82 8fcf 9093 00"));
	assert_answers(d, BLOCK("81 8fcf a093 00"),
	    BLOCK("83 8fcf 9380 c1 'C' 00 9380 00"));
}

static void
a_terminal_sends_its_hosts_cards(void **state)
{
	struct dialogue *d =
	    dialogue_start((struct link_options){ .protocol = LINK_3780,
		.habits = { .greeting = { card("'S LST'") },
		    .ngreeting = 1,
		    .own_commands = true,
		    .command = card("'* .. '"),
		    .no_signoff = true } });

	(void)state;
	assert_sends(d, ENQ);
	assert_answers(d, ACK0, "02 '/*SIGNON       REMOTE1' 1e 26");
	assert_answers(d, ACK1, "02 'S LST' 1e 26");
	assert_answers(d, ACK0, "02 03");
	assert_answers(d, ACK1, EOT);
	dialogue_wait(d, 100);
	assert_sends(d, ENQ);
	dialogue_hear(d, ACK0);
	assert_true(dialogue_put(d, CMD, 0x80, "'D RDR'"));
	assert_sends(d, "02 '* .. D RDR' 1e 03");
	assert_answers(d, ACK1, EOT);
	link_signoff(d->link);
	dialogue_wait(d, 100);
	assert_sends(d, ENQ);
	assert_answers(d, ACK0, "02 03");
	assert_answers(d, ACK1, EOT);
	dialogue_wait(d, 10);
	assert_sends(d, "");
	assert_events(d, "up; taken cmd1; signoff; ");
}

static struct dialogue *
answering_a_station(void)
{
	struct dialogue *d = dialogue_start((struct link_options){
	    .role = LINK_HOST, .transparent = true, .between_stations = true });

	assert_answers(d, SOH_ENQ, ACK0);
	assert_answers(d, SIGNON, ACK0);
	dialogue_hear(d, BLOCK("80 8fcf 9093 00"));
	link_permit(d->link, RD1);
	assert_sends(d, BLOCK("80 8fcf a093 00"));
	dialogue_events(d);
	return d;
}

static void
cdc_asks_for_the_last_response(void **state)
{
	struct dialogue *d = answering_a_station();

	(void)state;
	assert_answers(d, SOH_ENQ, BLOCK("80 8fcf a093 00"));
	assert_answers(d, BLOCK("81 8fcf 9380 c1 'A' 00"), ACK0);
	assert_answers(d, SOH_ENQ, ACK0);
	assert_answers(d, "1002 82 1026", NAK);
	assert_answers(d, SOH_ENQ, NAK);
	assert_events(d, "rd1 80 A; note; ");
}

static void
a_station_that_starts_afresh_is_still_noticed(void **state)
{
	struct dialogue *d = answering_a_station();

	(void)state;
	assert_answers(d, ACK0, ACK0);
	assert_answers(d, SOH_ENQ, ACK0);
	dialogue_hear(d, SIGNON);
	assert_events(d, "failed; ");

	d = answering_a_station();
	for (int i = 0; i < 3; i++)
		assert_answers(d, SOH_ENQ, BLOCK("80 8fcf a093 00"));
	dialogue_hear(d, SOH_ENQ);
	assert_events(d, "failed; ");
}

static void
wang_sends_records_of_132_bytes(void **state)
{
	struct dialogue *d = answering_a_station();

	(void)state;
	dialogue_hear(
	    d, BLOCK("81 8fcf 9380 bf'X' bf'X' bf'X' bf'X' a8'X' 00"));
	assert_int_equal(
	    strspn(dialogue_events(d) + strlen("rd1 80 "), "X"), 132);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nos_refuses_a_copy),
		cmocka_unit_test(nos_still_gets_a_block_that_it_lacks),
		cmocka_unit_test(leaving_waits_for_an_output_and_sends_no_card),
		cmocka_unit_test(rscs_is_sent_nothing_while_it_waits),
		cmocka_unit_test(further_signon_cards_are_a_deck),
		cmocka_unit_test(a_terminal_sends_its_hosts_cards),
		cmocka_unit_test(cdc_asks_for_the_last_response),
		cmocka_unit_test(a_station_that_starts_afresh_is_still_noticed),
		cmocka_unit_test(wang_sends_records_of_132_bytes),
	};

	return cmocka_run_group_tests(tests, NULL, dialogue_teardown);
}
