/* Where a tag's cards go among those of a job. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include <hasp/codepage.h>
#include <hasp/tag.h>

#define FIRST "+/*JOBPARM ROOM=7311 HASP 5F0C21AA|"
#define ROOM "+/*JOBPARM ROOM=7311|"
#define SHUT                                                 \
	"[/*JOBPARM ROOM=7311,SYSAFF=(*,IND) HASP 5F0C21AA|" \
	"+/*MESSAGE HASP 7311 5F0C21AA|"
#define OPEN "]/*JOBPARM ROOM=7311,SYSAFF=ANY|"

static const struct tag plain = { 7311, "5F0C21AA", false, false };
static const struct tag gated = { 7311, "5F0C21AA", true, true };
static char result[2048];

static const struct codepage *
page(void)
{
	struct error error;

	return codepage_open(CODEPAGE_DEFAULT, &error);
}

static void
collect(void *context, const struct record *card, enum card_role role)
{
	static const char *const marks[] = { "", "+", "[", "]" };
	char text[CODEPAGE_UTF8_SIZE(CARD_COLUMNS)];

	(void)context;
	codepage_to_utf8(page(), card->data, card->length, text);
	strlcat(
	    result, record_is_binary(card) ? "#" : marks[role], sizeof(result));
	strlcat(result, text, sizeof(result));
	strlcat(result, "|", sizeof(result));
}

/* Bars divide the cards, and # marks one as column binary. */
static const char *
tagged(const struct tag *tag, const char *deck)
{
	char copy[1024], *rest = copy, *line;
	struct tagger tagger;
	struct error error;

	result[0] = '\0';
	strlcpy(copy, deck, sizeof(copy));
	tag_begin(&tagger, tag, collect, NULL);
	while ((line = strsep(&rest, "|")) != NULL) {
		uint8_t data[CARD_COLUMNS];
		struct record card = { STREAM(STREAM_READER, 1), CONTROL_PLAIN,
			0, data };

		if (*line == '#' && line++)
			card.control |= CONTROL_COLUMN_BINARY;
		card.length = (uint16_t)codepage_from_utf8(
		    page(), line, data, sizeof(data), &error);
		tag_card(&tagger, &card);
	}
	tag_end(&tagger);
	return result;
}

static void
round_the_job(void **state)
{
	(void)state;
	assert_string_equal(tagged(&plain, "//A JOB|//S EXEC X"),
	    "//A JOB|" FIRST "//S EXEC X|" ROOM);
	assert_string_equal(
	    tagged(&gated, "/*PRIORITY 3|//A JOB|//S EXEC X|//"),
	    "/*PRIORITY 3|//A JOB|" SHUT "//S EXEC X|//|" OPEN);
	assert_string_equal(tagged(&gated, "//A JOB"), "//A JOB|" SHUT OPEN);
	assert_string_equal(tagged(&gated, "//A JOB|/*PRIORITY 3|//B JOB"),
	    "//A JOB|" SHUT OPEN "/*PRIORITY 3|//B JOB|");
}

static void
after_the_whole_statement(void **state)
{
	(void)state;
	assert_string_equal(
	    tagged(&plain, "//A JOB 1,|//* WHY|// CLASS=A|//* NEXT"),
	    "//A JOB 1,|//* WHY|// CLASS=A|" FIRST "//* NEXT|" ROOM);
	assert_string_equal(tagged(&plain, "//A JOB 1 A, B,|// EXEC X"),
	    "//A JOB 1 A, B,|" FIRST "// EXEC X|" ROOM);
}

static void
own_room_is_overruled(void **state)
{
	(void)state;
	assert_string_equal(
	    tagged(&plain, "//A JOB|/*JOBPARM L=1,R=ME,S=*|/*JOBPARM L=1 R=ME"),
	    "//A JOB|" FIRST "/*JOBPARM L=1,R=ME,S=*|" ROOM
	    "/*JOBPARM L=1 R=ME|" ROOM);
}

static void
own_affinity_opens_the_gate_last(void **state)
{
	(void)state;
	assert_string_equal(
	    tagged(
		&gated, "//A JOB|/*JOBPARM S=*,L=1,SYSAFF=(A,B) X|//S EXEC X"),
	    "//A JOB|" SHUT "/*JOBPARM L=1                  X|//S EXEC X|" ROOM
	    "]/*JOBPARM SYSAFF=(A,B)|");
	assert_string_equal(tagged(&gated, "//A JOB|/*JOBPARM S=* WHY"),
	    "//A JOB|" SHUT "/*JOBPARM|" ROOM "]/*JOBPARM S=*|");
}

static void
data_is_left_alone_and_ended(void **state)
{
	(void)state;
	assert_string_equal(
	    tagged(&gated, "//A JOB|//I DD *,DLM=$$|/*JOBPARM S=*"),
	    "//A JOB|" SHUT "//I DD *,DLM=$$|/*JOBPARM S=*|+$$|" OPEN);
	assert_string_equal(tagged(&gated, "//A JOB|//I DD DATA|//B JOB"),
	    "//A JOB|" SHUT "//I DD DATA|//B JOB|" OPEN);
	assert_string_equal(tagged(&gated, "//A JOB|//I DD *|#//B JOB"),
	    "//A JOB|" SHUT "//I DD *|#//B JOB|" OPEN);
}

static void
a_copy_gets_the_least(void **state)
{
	(void)state;
	assert_string_equal(tagged(&gated, "//A JOB 1,|// TYPRUN=COPY|X"),
	    "//A JOB 1,|// TYPRUN=COPY|" FIRST
	    "+/*MESSAGE HASP 7311 5F0C21AA|X|");
	assert_string_equal(tagged(&gated, "//A JOB 1,'TYPRUN=COPY'"),
	    "//A JOB 1,'TYPRUN=COPY'|" SHUT OPEN);
}

static void
nothing_without_a_job_or_a_room(void **state)
{
	(void)state;
	assert_string_equal(tagged(&gated, "ID ME|//A JOB"), "ID ME|//A JOB|");
	assert_string_equal(tagged(&(struct tag){ 0 }, "//A JOB"), "//A JOB|");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(round_the_job),
		cmocka_unit_test(after_the_whole_statement),
		cmocka_unit_test(own_room_is_overruled),
		cmocka_unit_test(own_affinity_opens_the_gate_last),
		cmocka_unit_test(data_is_left_alone_and_ended),
		cmocka_unit_test(a_copy_gets_the_least),
		cmocka_unit_test(nothing_without_a_job_or_a_room),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
