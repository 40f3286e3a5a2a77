/*
 * A station that calls a dedicated line.  The host's frames are JES2's, from
 * captures of lines that were dropped in mid-deck and in mid-output.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "../support/dialogue.h"

#define ENQ "2d"
#define SOH_ENQ "012d"
#define ACK0 "1070"
#define ACK1 "1061"
#define NAK "3d"
#define EOT "37"
#define SIGNON "02 '/*SIGNON       REMOTE1' 1e 03"
#define LINE(text) "02 27 '/" text "' 1e 32 26"

enum { RD1 = 0x93, PR1 = 0x94, PU1 = 0x95 };

static const struct link_place nowhere;

static struct dialogue *
call(struct link_place place, bool jes2)
{
	struct dialogue *d = dialogue_start((struct link_options){
	    .protocol = LINK_3780, .habits.restarts = jes2 });

	link_resume(d->link, &place);
	assert_sends(d, ENQ);
	return d;
}

static void
assert_answers_soon(struct dialogue *d, const char *heard, const char *sent)
{
	assert_answers(d, heard, "");
	dialogue_wait(d, 1000);
	assert_sends(d, sent);
}

/* It has signed on, and the host has then won the line. */
static struct dialogue *
receiving(void)
{
	struct dialogue *d = call(nowhere, true);

	assert_answers(d, ACK0, SIGNON);
	assert_answers(d, ACK1, EOT);
	assert_answers(d, ENQ, ACK0);
	assert_events(d, "up; ");
	return d;
}

static struct dialogue *
call_a_sender(struct link_place place, bool jes2)
{
	struct dialogue *d = call(place, jes2);

	assert_answers_soon(d, ENQ, NAK);
	return d;
}

static void
nak_to_the_first_bid_restarts_the_line(void **state)
{
	struct dialogue *d = call(nowhere, true);

	(void)state;
	assert_answers_soon(d, "323d 323d", SOH_ENQ);
	assert_true(link_restarts_host(d->link));
	for (int i = 0; i < 2; i++) {
		dialogue_wait(d, 1000);
		assert_sends(d, SOH_ENQ);
	}
	dialogue_events(d);
	dialogue_wait(d, 1000);
	assert_events(d, "failed; ");
}

/* Its ACK0 may be for the half deck, which our sign-on and EOT would end. */
static void
a_host_that_missed_the_drop_is_restarted_too(void **state)
{
	struct dialogue *d = receiving();

	(void)state;
	dialogue_hear(d, EOT);
	link_open(d->link, RD1);
	assert_sends(d, ENQ);
	dialogue_hear(d, ACK0);
	d = call(link_place(d->link), true);
	assert_true(link_place(d->link).in_deck);
	assert_answers_soon(d, ACK0, SOH_ENQ);
	d = call(link_place(d->link), true);
	assert_answers(d, ACK0, SIGNON);
}

static void
a_line_left_multileaving_is_signed_off(void **state)
{
	struct dialogue *d = call(nowhere, true);

	(void)state;
	assert_answers_soon(d, "323d", SOH_ENQ);
	assert_answers(d, ACK0, "1002 90 8fcf f0c2 0000 1026");
}

static void
another_host_is_bid_for_and_then_given_up(void **state)
{
	struct dialogue *d = call(nowhere, false);

	(void)state;
	for (int i = 0; i < 30; i++)
		assert_answers_soon(d, NAK, ENQ);
	dialogue_hear(d, NAK);
	assert_events(d, "note; failed; ");
}

static void
a_block_that_never_came_is_not_acknowledged(void **state)
{
	struct dialogue *d = receiving();

	(void)state;
	assert_answers(d, LINE("199"), ACK1);
	assert_answers(d, LINE("207"), ACK0);
	d = call(link_place(d->link), true);
	/* Hercules still had the end of the block that was cut. */
	assert_answers(d, "'222 THE LAZY DOG' 1e" ENQ, "");
	assert_answers_soon(d, ENQ, NAK);
	assert_answers(d, LINE("215"), ACK0);
	assert_answers(d, ENQ, ACK0);
	assert_answers(d, LINE("215"), ACK1);
	assert_true(link_resumed(d->link));
	assert_events(d, "up; pr1 81 215; ");
}

static void
a_block_that_came_is_not_doubled(void **state)
{
	struct dialogue *d = receiving();

	(void)state;
	assert_answers(d, "02 12 'SAME' 1e 26", ACK1);
	assert_int_equal(link_place(d->link).stream, PU1);
	d = call_a_sender(link_place(d->link), true);
	assert_answers(d, "02 12 'SAME' 1e 26", ACK1);
	assert_answers(d, "02 'SAME' 1e 26", ACK0);
	assert_answers(d, "02 32 03", ACK1);
	assert_events(d, "up; pu1 8f SAME; end pu1; ");
}

static void
a_file_that_had_ended_does_not_come_again(void **state)
{
	struct dialogue *d = receiving();

	(void)state;
	assert_answers(d, "02 27 '/LAST' 1e 03", ACK1);
	assert_int_equal(link_place(d->link).stream, 0);
	d = call_a_sender(link_place(d->link), true);
	assert_answers(d, "02 27 '/LAST' 1e 03", ACK1);
	dialogue_hear(d, EOT);
	assert_events(d, "up; ");
	assert_false(link_place(d->link).in_output);
}

static void
a_true_bid_continues_nothing(void **state)
{
	struct dialogue *d = receiving();

	(void)state;
	assert_answers(d, LINE("CUT"), ACK1);
	d = call_a_sender(link_place(d->link), true);
	assert_answers(d, EOT, ENQ);
	assert_answers(d, ACK0, SIGNON);
	assert_false(link_resumed(d->link));
}

static void
a_host_that_gives_way_is_not_refused(void **state)
{
	struct dialogue *d = call(nowhere, true);

	(void)state;
	assert_answers_soon(d, ENQ ACK0, SIGNON);
}

static void
with_no_place_nothing_is_claimed(void **state)
{
	struct dialogue *d = call_a_sender(nowhere, true);

	(void)state;
	assert_answers_soon(d, LINE("500"), SOH_ENQ);
	assert_events(d, "note; ");

	d = call_a_sender(nowhere, false);
	assert_answers(d, LINE("500"), ACK1);
	assert_answers(d, ENQ, ACK0);
	assert_answers(d, LINE("503"), ACK1);
	assert_false(link_resumed(d->link));
	assert_events(d, "up; pr1 81 500; pr1 81 503; ");
}

static void
our_host_is_stuck_as_jes2_is(void **state)
{
	struct dialogue *d = dialogue_start((struct link_options){
	    .protocol = LINK_3780, .role = LINK_HOST, .dedicated = true });

	(void)state;
	assert_answers(d, ENQ, ACK0);
	assert_answers(d, "02 'HALF' 1e 26", ACK1);
	link_reconnect(d->link, d->now);
	assert_sends(d, NAK);
	dialogue_wait(d, 120000);
	assert_answers(d, ENQ, NAK);
	dialogue_hear(d, EOT);
	assert_answers(d, ENQ, ACK0);
	assert_events(d, "up; rd1 80 HALF; note; ");
	dialogue_hear(d, SOH_ENQ);
	assert_events(d, "failed; ");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nak_to_the_first_bid_restarts_the_line),
		cmocka_unit_test(a_host_that_missed_the_drop_is_restarted_too),
		cmocka_unit_test(a_line_left_multileaving_is_signed_off),
		cmocka_unit_test(another_host_is_bid_for_and_then_given_up),
		cmocka_unit_test(a_block_that_never_came_is_not_acknowledged),
		cmocka_unit_test(a_block_that_came_is_not_doubled),
		cmocka_unit_test(a_file_that_had_ended_does_not_come_again),
		cmocka_unit_test(a_true_bid_continues_nothing),
		cmocka_unit_test(a_host_that_gives_way_is_not_refused),
		cmocka_unit_test(with_no_place_nothing_is_claimed),
		cmocka_unit_test(our_host_is_stuck_as_jes2_is),
	};

	return cmocka_run_group_tests(tests, NULL, dialogue_teardown);
}
