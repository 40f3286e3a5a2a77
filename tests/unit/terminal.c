/* A 2770, 2780 or 3780 link against a scripted peer. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "../support/dialogue.h"

#define ENQ "2d"
#define ACK0 "1070"
#define ACK1 "1061"
#define NAK "3d"
#define WACK "106b"
#define EOT "37"
#define BLANKS_39 "'                                       '"
#define CARD(text) text BLANKS_39 BLANKS_39 /* of two bytes */

enum { MSG = 0x91, CMD = 0x92, RD1 = 0x93, PR1 = 0x94, PU1 = 0x95 };

/* It has signed on and won the line again, which proves that. */
static struct dialogue *
station_sending(enum link_protocol protocol)
{
	struct dialogue *d = dialogue_start((struct link_options){
	    .protocol = protocol, .transparent = true, .compress = true });

	assert_sends(d, ENQ);
	dialogue_hear(d, ACK0);
	assert_string_not_equal(dialogue_frame(d), "");
	assert_answers(d, ACK1, EOT);
	assert_events(d, "");
	dialogue_wait(d, 100);
	assert_sends(d, ENQ);
	dialogue_hear(d, ACK0);
	assert_events(d, "up; ");
	return d;
}

static struct dialogue *
station_idle(enum link_protocol protocol)
{
	struct dialogue *d = station_sending(protocol);

	assert_sends(d, "02 03");
	assert_answers(d, ACK1, EOT);
	dialogue_wait(d, 100);
	assert_sends(d, "");
	return d;
}

static struct dialogue *
host(enum link_protocol protocol)
{
	struct dialogue *d = dialogue_start((struct link_options){
	    .protocol = protocol, .role = LINK_HOST, .transparent = true });

	assert_answers(d, ENQ, ACK0);
	assert_answers(d, "02 '/*SIGNON' 1e '//LOST JOB' 1e 03", ACK1);
	assert_answers(d, EOT, "");
	assert_events(d, "signon /*SIGNON; up; ");
	return d;
}

static void
a_deck_is_done_when_its_eot_is_proven(void **state)
{
	struct dialogue *d = station_sending(LINK_3780);

	(void)state;
	link_open(d->link, RD1);
	assert_true(dialogue_put(d, RD1, 0x80, "'A     B  '"));
	assert_true(dialogue_put(d, RD1, 0x80, ""));
	assert_true(link_end(d->link, RD1));
	assert_sends(d, "02 'A' 1d45 'B' 1e 1e 03");
	assert_answers(d, ACK1, EOT);
	dialogue_wait(d, 100);
	assert_sends(d, ENQ);
	assert_answers(d, ACK1, EOT);
	assert_events(d, "opened rd1; taken rd1; note; ");
	assert_answers(d, ENQ, ACK0);
	assert_events(d, "done rd1; ");
}

static void
a_sender_asks_before_it_repeats(void **state)
{
	struct dialogue *d = station_sending(LINK_2770);

	(void)state;
	link_open(d->link, RD1);
	assert_sends(d, "02" ENQ);
	dialogue_hear(d, NAK);
	assert_true(dialogue_put(d, RD1, 0x80, "'A'"));
	assert_sends(d, "02 'A' 1e 26");
	assert_answers(d, NAK, "02 'A' 1e 26");
	assert_answers(d, ACK0, "");
	dialogue_wait(d, 1400);
	assert_sends(d, ENQ);
	assert_answers(d, ACK0, "02 'A' 1e 26");
	assert_answers(d, WACK, ENQ);
	assert_true(link_peer_waits(d->link));
	assert_events(d, "opened rd1; note; ");
	dialogue_hear(d, "107c");
	assert_events(d, "taken rd1; ");
	assert_true(link_end(d->link, RD1));
	assert_sends(d, "02 26");
	assert_answers(d, ACK0, "02 03");
}

static void
commands_go_ahead_of_decks(void **state)
{
	struct dialogue *d = station_idle(LINK_3780);

	(void)state;
	link_open(d->link, RD1);
	assert_true(dialogue_put(d, CMD, 0x80, "'$DA'"));
	assert_sends(d, ENQ);
	assert_answers(d, ACK0, "02 '/*$DA' 1d7f 1d43 'N' 1e 03");
	assert_answers(d, ACK1, EOT);
	assert_events(d, "taken cmd1; ");
}

static void
a_station_yields_to_a_host_that_insists(void **state)
{
	struct dialogue *d = station_idle(LINK_3780);

	(void)state;
	link_open(d->link, RD1);
	assert_sends(d, ENQ);
	assert_answers(d, ENQ, "");
	assert_answers(d, ENQ, ACK0);
}

static void
only_safe_transparent_cards_are_sent(void **state)
{
	struct link_options o = { .protocol = LINK_3780, .transparent = true };
	struct dialogue *d = station_sending(LINK_2780);
	struct record card = dialogue_record(RD1, 0x80, "'A' 10");

	(void)state;
	assert_non_null(link_card_fault(&o, &card));
	o.wire = true;
	assert_null(link_card_fault(&o, &card));
	link_open(d->link, RD1);
	assert_true(link_put(d->link, &card));
	assert_false(link_put(d->link, &card));
	assert_true(link_end(d->link, RD1));
	assert_sends(d, "1002" CARD("'A' 1010") "1026");
	assert_answers(d, ACK1, "02 26");
	assert_answers(d, ACK0, "02 03");
}

static void
print_is_normalised(void **state)
{
	struct dialogue *d = station_idle(LINK_2770);

	(void)state;
	assert_answers(d, ENQ, ACK0);
	assert_answers(d,
	    "02 11 2705 '    ' 05 15 27'A' 'X' 05 'Y' 1e 27'M' 'Z' 1d43 00 'Z' 1e 26",
	    ACK1);
	assert_answers(d, ENQ, ACK1);
	assert_answers(d, "02" ENQ, NAK);
	assert_answers(d, "02 27'L' 15 'BARE' 32 03", ACK0);
	assert_events(
	    d, "pr1 91 X   Y; pr1 80 Z    Z; pr1 9c; pr1 81 BARE; end pr1; ");
}

static void
a_pause_is_a_wack(void **state)
{
	struct dialogue *d = station_idle(LINK_2780);

	(void)state;
	assert_answers(d, ENQ, ACK0);
	link_pause(d->link, PU1, true);
	assert_answers(d, "02 27f4 'A' 19 1f 27f4 'B' 26", WACK);
	link_pause(d->link, PU1, false);
	assert_answers(d, ENQ, ACK1);
	dialogue_hear(d, EOT);
	assert_events(d, "pu1 8f A; pu1 8f B; cut pu1; ");
}

static void
a_lost_eot_doubles_nothing(void **state)
{
	struct dialogue *d = station_idle(LINK_3780);

	(void)state;
	assert_answers(d, ENQ, ACK0);
	assert_answers(d, "02 12 'A' 1e 03", ACK1);
	assert_answers(d, ENQ, ACK1);
	assert_answers(d, "02 27'/' 'B' 1e 03", ACK1);
	assert_events(d, "pu1 8f A; end pu1; pr1 81 B; end pr1; ");
}

static void
a_host_can_send_tabs(void **state)
{
	struct dialogue *d = dialogue_start((struct link_options){
	    .protocol = LINK_3780, .role = LINK_HOST, .tabs = true });

	(void)state;
	assert_answers(d, ENQ, ACK0);
	assert_answers(d, "02 '/*SIGNON' 1e 03", ACK1);
	dialogue_hear(d, EOT);
	link_open(d->link, 0x94);
	assert_sends(d, ENQ);
	dialogue_hear(d, ACK0);
	assert_true(dialogue_put(d, 0x94, 0x81, "'A       BCDEFGH I'"));
	assert_non_null(strstr(dialogue_frame(d),
	    dialogue_hex("05 15 27'/' 'A' 05 'BCDEFGH I' 1e 26")));
}

static void
only_eot_after_etx_ends_a_deck(void **state)
{
	struct dialogue *d = host(LINK_3780);

	(void)state;
	assert_answers(d, ENQ, ACK0);
	assert_answers(d, "02 'A' 1e 26", ACK1);
	assert_answers(d, EOT ENQ, ACK0);
	assert_answers(d, "02 'B' 1e 03", ACK1);
	assert_events(d, "rd1 80 A; rd1 80 B; ");
	assert_answers(d, EOT ENQ, ACK0);
	assert_answers(d, "02 '/*SIGNOFF' 1e 03", ACK1);
	assert_answers(d, EOT, "10" EOT);
	assert_events(d, "end rd1; signoff; ");
}

static void
a_host_punches_as_jes2_does(void **state)
{
	struct dialogue *d = host(LINK_2780);

	(void)state;
	link_open(d->link, PU1);
	assert_sends(d, ENQ);
	dialogue_hear(d, ACK0);
	assert_false(dialogue_put(d, PU1, 0x8f, "'AA'"));
	assert_sends(d, "02 27f4 26");
	dialogue_hear(d, ACK1);
	assert_true(dialogue_put(d, PU1, 0x8f, "'AA'"));
	assert_true(dialogue_put(d, PU1, 0x8f, "'BB'"));
	assert_true(link_end(d->link, PU1));
	assert_sends(
	    d, "1002" CARD("'AA'") "101f 3232 1002" CARD("'BB'") "1026");
	assert_answers(d, ACK0, "1002 1003");
	assert_answers(d, ACK1, EOT);
	assert_events(d, "opened pu1; taken pu1; done pu1; ");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_deck_is_done_when_its_eot_is_proven),
		cmocka_unit_test(a_sender_asks_before_it_repeats),
		cmocka_unit_test(commands_go_ahead_of_decks),
		cmocka_unit_test(a_station_yields_to_a_host_that_insists),
		cmocka_unit_test(only_safe_transparent_cards_are_sent),
		cmocka_unit_test(print_is_normalised),
		cmocka_unit_test(a_pause_is_a_wack),
		cmocka_unit_test(a_lost_eot_doubles_nothing),
		cmocka_unit_test(a_host_can_send_tabs),
		cmocka_unit_test(only_eot_after_etx_ends_a_deck),
		cmocka_unit_test(a_host_punches_as_jes2_does),
	};

	return cmocka_run_group_tests(tests, NULL, dialogue_teardown);
}
