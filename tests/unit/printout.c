/* Hercules' printer files: where each listing lies, and what it holds. */
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/listing.h>
#include <hasp/printout.h>
#include <hasp/recfile.h>

#include "../support/outputs.h"

#define CAPTURES "tests/hercules/captures/"
#define LISTINGS "../shared/listings/"
#define LONGEST (4 << 20)

/* Records, both as a file holds them and as text. */
struct typed {
	uint8_t file[LONGEST];
	char text[LONGEST];
	size_t size, length;
};

static struct typed typed;
static char text[LONGEST];

static const struct hercules_page *
page(void)
{
	struct error error;

	return hercules_page("default", &error);
}

static void
collect(void *context, const struct record *record)
{
	(void)context;
	typed.size += recfile_encode(typed.file + typed.size, record);
	for (size_t i = 0; i < record->length; i++)
		typed.text[typed.length++] =
		    (char)page()->ascii[record->data[i]];
	typed.length += (size_t)sprintf(
	    typed.text + typed.length, "<%02X>", record->control);
}

static const char *
type(const char *bytes, size_t size, size_t stride)
{
	struct typist typist = {
		.page = page(), .stream = PRINTER, .sink = collect
	};

	typed.size = recfile_encode_start(typed.file, PRINTER);
	typed.length = 0;
	for (size_t at = 0; at < size; at += stride)
		typist_input(&typist, (const uint8_t *)bytes + at,
		    stride < size - at ? stride : size - at);
	typist_flush(&typist, false);
	typed.size += recfile_encode_end(typed.file + typed.size);
	return typed.text;
}

static struct divider *
divide(const char *bytes, size_t stride)
{
	struct divider *d = divider_new(0);
	size_t size = strlen(bytes);
	struct printout unused;

	for (size_t at = 0; at < size;) {
		at += divider_input(d, (const uint8_t *)bytes + at,
		    stride < size - at ? stride : size - at, 0);
		divider_first(d, &unused);
	}
	return d;
}

/* The listing reader must agree, and see both separators. */
static void
check_listing(const char *bytes, const struct printout *p, size_t stride,
    char *summary, size_t size)
{
	static const char *const closings[] = { "", " interrupted",
		" restarted", " deleted" };
	struct identity id;
	int fd;

	type(bytes + p->start, (size_t)(p->end - p->start), stride);
	fd = outputs_file(typed.file, typed.size);
	assert_int_equal(listing_identify(outputs_dialect("jes2"),
			     outputs_codepage(), fd, &id),
	    0);
	close(fd);
	assert_string_equal(id.job.name, p->name);
	assert_int_equal(
	    id.job.type == JOB_BATCH ? id.job.number : 0, p->number);
	assert_int_equal(id.room, p->room);
	assert_int_equal(id.end_banner, p->whole);
	snprintf(summary + strlen(summary), size - strlen(summary),
	    "%s %u%s%s;", p->name, p->number, p->whole ? "" : " cut",
	    closings[id.closing]);
}

/* Every byte but the form feeds between them belongs to some listing. */
static void
check_file(const char *path, const char *expected)
{
	static const size_t strides[] = { 1, 2, 7, 133, 4096, LONGEST };
	char *bytes = file_read(AT_FDCWD, path, LONGEST);

	assert_non_null(bytes);
	for (size_t i = 0; i < NITEMS(strides); i++) {
		struct divider *d = divide(bytes, strides[i]);
		char summary[1024] = "";
		struct printout p;
		uint64_t at = 0;

		for (; divider_first(d, &p); divider_drop(d), at = p.end) {
			assert_true(
			    p.start <= at + strspn(bytes + at, "\r\n\f"));
			check_listing(
			    bytes, &p, strides[i], summary, sizeof(summary));
		}
		assert_int_equal(
		    bytes[at + strspn(bytes + at, "\r\n\f")], '\0');
		assert_string_equal(summary, expected);
		divider_free(d);
	}
	free(bytes);
}

static void
captures(void **state)
{
	static const char *const rows[][2] = {
		{ "ce-hello", "HELLO 10;" },
		{ "ce-printer-backspace", "LONGISH 3;" },
		{ "ce-printer-cancel", "LONGISH 5 deleted;" },
		{ "ce-printer-interrupt", "LONGISH 4 interrupted;LONGISH 4;" },
		{ "ce-printer-restart", "LONGISH 2 restarted;LONGISH 2;" },
		{ "ce-punch-sep-ascii", "PUNCHC 22;" },
		{ "ce-punch-sep", "PUNCHA 2;PUNCHB 3;" },
		{ "ce-warm-after", "WARMJOB 9;" },
		{ "ce-warm-before", "WARMJOB 9 cut;" },
		{ "ce-wrapped", "SAME 4;SAME 5;" },
		{ "cut-mid-card", "HALF 35;" },
		{ "gate-cut", "GATECUT 63;" },
		{ "gate-whole", "GATED 62;" },
		{ "held-local", "HELDH 298;HELDH 298;HELDH 298;HELDH 298;" },
		{ "held-mixed.printer3", "MIXED 301;" },
		{ "held-mixed", "MIXED 301;MIXED 301;" },
		{ "held-x", "HELDX 299;HELDX 299;HELDX 299;HELDX 299;" },
		{ "setup-duplicate-names", "TWIN 43;" },
		{ "setup-priority-release", "SETB 40;" },
		{ "tk-bad-jes2-card", "BADCARD 27;AFTER 28;" },
		{ "tk-commands", "INSIDE 34;NAPPER 33;" },
		{ "tk-copies2", "COPIES 29;COPIES 29;" },
		{ "tk-first-print-setup", "PRIMER 1;" },
		{ "tk-hello", "HELLO 2;" },
		{ "tk-jcl-error", "JCLERR 26;" },
		{ "tk-no-job-card", "LATE 32;" },
		{ "tk-punch-nosep", "PUNCHA 2;PUNCHB 3;PUNCHC 4;" },
		{ "tk-two-jobs", "FIRST 24;SECOND 25;" },
	};
	char path[256];

	(void)state;
	for (size_t i = 0; i < NITEMS(rows); i++) {
		snprintf(path, sizeof(path), CAPTURES "%s.prt", rows[i][0]);
		check_file(path, rows[i][1]);
	}
}

static void
real_printer_files(void **state)
{
	(void)state;
	if (access(LISTINGS, R_OK) == -1)
		skip();
	check_file(LISTINGS "01-bsp1-cc0.txt", "HERC01T 198;");
	check_file(
	    LISTINGS "04-tk5-three-outputs.txt", "MF1 0;SHUTDOWN 1;TSO 0;");
	check_file(LISTINGS "05-tk4-classz-stc-tsu.txt",
	    "BSPSETPF 0;DYNAMASK 0;INISDSTD 0;HERC01 0;");
	check_file(LISTINGS "06-abend-s0c7.txt", "HERC01A 355;");
	check_file(LISTINGS "07-mvsce-cc8.txt", "RAKFPREP 6;");
	check_file(LISTINGS "08-same-name-twice.txt", "MVS00 1;MVS00 2;");
	check_file(LISTINGS "09-cc4.txt", "BREXXUNP 7;");
}

static void
carriage_control(void **state)
{
	static const char *const rows[][2] = {
		{ "A\nB\n\nC\n\n\n\nD", "A<81>B<82>C<83><81>D<81>" },
		{ "A\fB\r\fC\n\fD\n\n\f\f", "A<91>B<91>C<91>D<81><91><91>" },
		{ "A\rB\n", "A<80>B<81>" },
		{ "A\r\nB\r\n\nC\r\rD\r\f", "A<81>B<82>C<80>D<91>" },
		{ "\n\nA\n\n\n$HASP170\n\f", "<82>A<81><82>$HASP170<91>" },
	};

	(void)state;
	for (size_t i = 0; i < NITEMS(rows); i++)
		assert_string_equal(
		    type(rows[i][0], strlen(rows[i][0]), 1), rows[i][1]);
}

/* A capital opens that job's listing, a small letter ends it; '.' is a line. */
static const char *
print(const char *story)
{
	char *end = text;

	for (const char *c = story; *c != '\0'; c++) {
		const char *word = *c >= 'a' ? " END " : "START";
		int name = *c & ~0x20;

		if (*c == '.')
			end += sprintf(end, "SOME TEXT\n");
		else if (*c == '#')
			end +=
			    sprintf(end, "     1,000 SYSOUT PRINT RECORDS\n");
		else
			end += sprintf(end,
			    "   %c%c  %c%c\n\n****A  %s  JOB %4d  %-32cROOM %4d  "
			    "12.00.00 AM 01 JAN 26  PRINTER1  SYS TEST  "
			    "JOB %4d  %s  A****\n\f",
			    name, name, name, name, word, name, name,
			    1000 + name, name, word);
	}
	return text;
}

/* Each listing's name, lines, ! if it is cut, and seconds to be settled. */
static const char *
drain(struct divider *d)
{
	static char summary[256];
	struct printout p;
	char *end = summary;

	for (*end = '\0'; divider_first(d, &p) && !p.growing; divider_drop(d)) {
		unsigned lines = 0;

		for (uint64_t at = p.body; at < p.end; at++)
			lines += strncmp(text + at, "SOME", 4) == 0;
		end += sprintf(end, "%s%u%s/%u ", p.name, lines,
		    p.whole ? "" : "!", (unsigned)(p.due / 1000));
	}
	return summary;
}

static void
what_a_job_prints_ends_nothing(void **state)
{
	static const char *const rows[][2] = {
		{ "A.aB..b", "A1/0 B2/0 " },
		{ "A.b.a", "A2/0 " },		 /* another's END */
		{ "A.B.b.a", "A3/1 " },		 /* another's whole listing */
		{ "A.a.a", "A2/1 " },		 /* its own END */
		{ "A.aB.b.aC.c", "A3/1 C1/0 " }, /* and a forgery after it */
		{ "A.aB.bC.a.c", "A1/0 B1/0 C2/1 " }, /* to annex B's */
		{ "A#.aB.b", "A1/1 B1/0 " }, /* too short: wait for more */
		{ "A.a.", "A1/3 " },
		{ "A..B.b", "A2!/3 B1/0 " }, /* the host stopped */
		{ "A..A...a", "A2!/3 A3/0 " },
		{ ".aB.b", "B1/0 " },
	};

	(void)state;
	for (size_t i = 0; i < NITEMS(rows); i++) {
		struct divider *d = divide(print(rows[i][0]), 1);

		assert_string_equal(drain(d), rows[i][1]);
		divider_free(d);
	}
}

static void
a_late_rest_is_not_lost(void **state)
{
	size_t early = strlen(print("A.a"));
	struct divider *d = divide(text, 1);

	(void)state;
	assert_string_equal(drain(d), "A1/0 ");
	print("A.a..a");
	divider_input(
	    d, (const uint8_t *)text + early, strlen(text) - early, 0);
	assert_string_equal(drain(d), "A2/0 ");
	assert_int_equal(divider_resume_at(d), strlen(text));
	divider_free(d);
}

/* So nothing of a stranger's is copied while ours is still growing. */
static void
what_is_sure_stops_short_of_the_next(void **state)
{
	size_t own = strlen(print("A.."));
	struct divider *d = divider_new(0);
	struct printout p = { 0 };

	(void)state;
	for (const char *c = print("A..B.b"); *c != '\0'; c++) {
		divider_input(d, (const uint8_t *)c, 1, 0);
		assert_true(!divider_first(d, &p) || p.sure <= own);
	}
	assert_int_equal(p.sure, own);
	divider_free(d);
}

static void
a_backlog_needs_no_more_memory(void **state)
{
	size_t size = strlen(print("A.a")), found = 0;
	struct divider *d = divider_new(0);
	struct printout p;

	(void)state;
	for (int i = 0; i < 10000; i++) {
		for (size_t at = 0; at < size;) {
			at += divider_input(
			    d, (const uint8_t *)text + at, size - at, 0);
			for (; divider_full(d) && divider_first(d, &p);
			     divider_drop(d))
				found += p.whole;
		}
	}
	for (; divider_first(d, &p); divider_drop(d))
		found += p.whole;
	assert_int_equal(found, 10000);
	divider_free(d);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(captures),
		cmocka_unit_test(real_printer_files),
		cmocka_unit_test(carriage_control),
		cmocka_unit_test(what_a_job_prints_ends_nothing),
		cmocka_unit_test(a_late_rest_is_not_lost),
		cmocka_unit_test(what_is_sure_stops_short_of_the_next),
		cmocka_unit_test(a_backlog_needs_no_more_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
