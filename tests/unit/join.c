#include <limits.h>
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
#include <hasp/doc.h>
#include <hasp/join.h>

#include "../support/outputs.h"
#include "../support/prng.h"

#define MAX_PARTS 8
#define PAGE_LINES 61
#define BANNER_LINES 6
#define BLOCK_RECORDS 6
#define LACE                                                              \
	"8F 6a99999999999999996a6a94949494949494946a6a92929292929292926a" \
	"6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a6a91919191919191916a\n"

struct joined {
	char *text;	    /* a line for each record, without its control */
	char warnings[200]; /* their kinds, each followed by a blank */
	char digest[32];
};

/* A host that sends one output, with checkpoints as JES2 takes them. */
struct host {
	uint8_t stream;
	bool separators;
	unsigned lines;
	unsigned period; /* its lines repeat after so many; 0 for never */
	unsigned checkpoint;
	int parts[MAX_PARTS];
	size_t nparts;
};

static int
gather(void *out, const struct record *record, struct error *error)
{
	char text[CODEPAGE_UTF8_SIZE(UINT8_MAX)];

	(void)error;
	codepage_to_utf8(outputs_codepage(), record->data,
	    record_trim(record->data, record->length), text);
	return fprintf(out, "%s\n", text) < 0 ? -1 : 0;
}

/* Closes the parts. */
static struct joined
join_tied(const int *parts, size_t count, bool separators, enum join_tie tie)
{
	struct joined joined = { 0 };
	size_t size, i;
	const enum join_tie ties[MAX_PARTS] = { tie, tie, tie, tie };
	const struct join_options options = { outputs_dialect("jes2"),
		outputs_codepage(), separators, .ties = ties, .put = gather,
		.context = open_memstream(&joined.text, &size) };
	struct error error;
	json_t *report = join_parts(&options, parts, count, &error), *warning;

	assert_non_null(report);
	fclose(options.context);
	json_array_foreach(json_object_get(report, "warnings"), i, warning) {
		strlcat(joined.warnings, doc_text(warning, "kind"),
		    sizeof(joined.warnings));
		strlcat(joined.warnings, " ", sizeof(joined.warnings));
	}
	strlcpy(
	    joined.digest, doc_text(report, "digest"), sizeof(joined.digest));
	json_decref(report);
	for (i = 0; i < count; i++)
		close(parts[i]);
	return joined;
}

static struct joined
join(const int *parts, size_t count, bool separators)
{
	return join_tied(parts, count, separators, JOIN_RESUMES);
}

static struct joined
join_traces(const char *const *names, bool separators)
{
	int parts[MAX_PARTS];
	size_t count = 0;

	for (; *names != NULL; names++) {
		char *trace = outputs_trace(*names);

		for (const char *text = trace; *text != '\0';)
			parts[count++] = outputs_next(&text, PRINTER);
		free(trace);
	}
	return join(parts, count, separators);
}

static unsigned
occurrences(const char *text, const char *word)
{
	unsigned count = 0;

	for (; (text = strstr(text, word)) != NULL; text++)
		count++;
	return count;
}

/* The traces' listings end in numbered lines. */
static void
assert_trace(const char *const *names, unsigned lines, unsigned notes,
    const char *warnings)
{
	struct joined joined = join_traces(names, false);
	const char *at = joined.text;
	char line[32];

	for (unsigned n = 1; n <= lines; n++) {
		snprintf(line, sizeof(line), "\nLINE %04u ", n);
		assert_non_null(at = strstr(at, line));
	}
	assert_int_equal(occurrences(joined.text, "\nLINE "), lines);
	assert_int_equal(occurrences(joined.text, "J O B   L O G"), 1);
	assert_int_equal(occurrences(joined.text, "$HASP170"), notes);
	assert_int_equal(occurrences(joined.text, "****"), 0);
	assert_int_equal(occurrences(joined.text, "DOG\n\n"), notes);
	assert_string_equal(joined.warnings, warnings);
	free(joined.text);
}

#define TRACES(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define BEFORE "ml13_drop_mid_print.before.print"
#define AFTER "ml13_drop_mid_print.after.print"

static void
a_dropped_line_leaves_no_mark(void **state)
{
	struct joined joined = join_traces(TRACES(BEFORE, AFTER), true);

	(void)state;
	assert_trace(TRACES(BEFORE, AFTER), 300, 0, "");
	assert_int_equal(
	    occurrences(joined.text, "****A  START"), BANNER_LINES);
	assert_int_equal(occurrences(joined.text, "****A   END"), BANNER_LINES);
	assert_int_equal(occurrences(joined.text, "CONT"), 0);
	free(joined.text);
}

static void
what_the_operator_repeats_is_put_once(void **state)
{
	(void)state;
	assert_trace(TRACES("ml20_operator_control.B.print"), 150, 0, "seam ");
	assert_trace(TRACES("ml20_operator_control.E.print"), 150, 0, "");
	assert_trace(TRACES("ml20_operator_control.I.print"), 150, 0, "");
	assert_trace(TRACES("ml20_operator_control.F.print"), 104, 1, "gap ");
	assert_trace(
	    TRACES("ml20_operator_control.C.print"), 104, 1, "cancelled ");
}

static void
half_an_output_says_so(void **state)
{
	struct joined joined = join_traces(TRACES(AFTER), false);

	(void)state;
	assert_trace(TRACES(BEFORE), 176, 0, "no-end ");
	assert_string_equal(joined.warnings, "gap ");
	free(joined.text);
}

static void
assert_joined(const char *output, const char *text, const char *warnings)
{
	int part = outputs_next(&output, PRINTER);
	struct joined joined = join(&part, 1, false);

	assert_string_equal(joined.text, text);
	assert_string_equal(joined.warnings, warnings);
	free(joined.text);
}

static void
a_job_may_print_the_hosts_notes(void **state)
{
#define BACKSPACED "$HASP170 R1.PR1   BACKSPACED\n"
#define SKIPPED "$HASP170 R1.PR1   FWD-SPACED\n"
#define UNREADABLE "$HASP185 R1.PR1   TERMINATED\n"
	(void)state;
	assert_joined("91 A\n82  \n91 " BACKSPACED "91 B\n" END_OF_FILE,
	    "A\n\n" BACKSPACED "B\n", "");
	assert_joined("81 A\n91 " BACKSPACED "91 A\n" END_OF_FILE,
	    "A\n" BACKSPACED "A\n", "");
	assert_joined("81 A\n91 " SKIPPED END_OF_FILE, "A\n" SKIPPED, "");
	assert_joined(
	    "82 A\n91 " UNREADABLE END_OF_FILE, "A\n" UNREADABLE, "gap ");
}

static const char *
line_text(const struct host *host, unsigned n, char text[32])
{
	if (host->period != 0)
		n %= host->period;
	snprintf(text, 32, "%u", n);
	return n % 7 == 5 ? "" : text;
}

/* Writes a record, unless the line has dropped. */
static bool
emit(FILE *out, unsigned *budget, const char *control, const char *text)
{
	if (*budget == 0)
		return false;
	--*budget;
	fprintf(out, "%s%s", control, text);
	return true;
}

static void
emit_banner(
    const struct host *host, FILE *out, unsigned *budget, const char *word)
{
	char line[100];

	snprintf(line, sizeof(line),
	    "****A  %s  JOB    1  BIG       ME                    ROOM R42\n",
	    word);
	for (int n = 1; host->separators && n <= BANNER_LINES; n++)
		emit(out, budget, n < BANNER_LINES ? "81 " : "91 ", line);
}

static void
emit_print(
    struct host *host, FILE *out, unsigned *budget, unsigned unacknowledged)
{
	unsigned first = host->checkpoint;
	char text[32];

	emit(out, budget, "91  \n", "");
	emit_banner(host, out, budget, first == 0 ? "START" : "CONT ");
	for (unsigned n = first; n < host->lines; n++) {
		bool skips =
		    (n - first + 1) % PAGE_LINES == 0 || n + 1 == host->lines;

		if (!emit(out, budget, skips ? "91 " : "81 ",
			line_text(host, n, text)))
			return;
		fputc('\n', out);
		if (skips && *budget >= unacknowledged)
			host->checkpoint = n;
	}
	emit_banner(host, out, budget, " END ");
}

static void
emit_punch(
    struct host *host, FILE *out, unsigned *budget, unsigned unacknowledged)
{
	char text[32];

	if (host->separators) {
		emit(out, budget, LACE, "");
		emit(out, budget, "8F 40\n", "");
	}
	for (unsigned n = host->checkpoint; n < host->lines; n++) {
		if (!emit(out, budget, "8F ", ""))
			return;
		for (const char *digit = line_text(host, n, text);
		     *digit != '\0'; digit++)
			fprintf(out, "f%c", *digit);
		fputs("40\n", out);
		if (n % 100 == 98 && *budget >= unacknowledged)
			host->checkpoint = n;
	}
	if (host->separators)
		emit(out, budget, "8F 40\n", "");
}

/* Sends at most so many records, of which the last few are not acknowledged. */
static void
send_part(struct host *host, unsigned budget, unsigned unacknowledged)
{
	char *part;
	const char *text;
	size_t size;
	FILE *out = open_memstream(&part, &size);

	(host->stream == PUNCH ? emit_punch : emit_print)(
	    host, out, &budget, unacknowledged);
	emit(out, &budget, END_OF_FILE, "");
	fclose(out);
	text = part;
	host->parts[host->nparts++] = outputs_next(&text, host->stream);
	free(part);
}

static struct joined
finish(struct host *host)
{
	send_part(host, UINT_MAX, 0);
	return join(host->parts, host->nparts, false);
}

/* Whether each line of the first text is in the second, in order. */
static bool
holds_all(const char *lines, const char *text)
{
	for (; *lines != '\0' && *text != '\0'; text = strchr(text, '\n') + 1)
		if (strncmp(lines, text, strcspn(lines, "\n") + 1) == 0)
			lines = strchr(lines, '\n') + 1;
	return *lines == '\0';
}

/* Only where lines repeat may the join own up to doubt, and keep too much. */
static void
check(struct host *host, const struct joined *whole, const char *what,
    unsigned which)
{
	struct joined joined = finish(host);
	bool exact = strcmp(joined.text, whole->text) == 0 &&
	    *joined.warnings == '\0' &&
	    strcmp(joined.digest, whole->digest) == 0;

	if (!exact &&
	    (host->period == 0 || strstr(joined.warnings, "seam") == NULL ||
		!holds_all(whole->text, joined.text)))
		fail_msg("%s %u, stream %02X, separators %d, period %u: %s",
		    what, which, host->stream, host->separators, host->period,
		    joined.warnings);
	free(joined.text);
}

static void
cut_everywhere(const struct host *model)
{
	struct host host = *model;
	struct joined whole = finish(&host);
	unsigned frame = model->stream == PUNCH ?
	    3 * model->separators :
	    1 + 2 * BANNER_LINES * model->separators;
	unsigned stride = model->period == 0 ? 1 : 11;

	for (unsigned cut = 0; cut <= model->lines + frame; cut += stride) {
		for (unsigned late = 0; late <= BLOCK_RECORDS;
		     late += BLOCK_RECORDS) {
			host = *model;
			send_part(&host, cut, late);
			check(&host, &whole, "cut", cut);
		}
	}
	free(whole.text);
}

static void
cut_often(const struct host *model)
{
	struct host host = *model;
	struct joined whole = finish(&host);

	for (unsigned seed = 0; seed < (model->period == 0 ? 100 : 20);
	     seed++) {
		uint64_t state = seed;

		host = *model;
		while (host.nparts < MAX_PARTS - 1 &&
		    host.checkpoint + 150 < host.lines) {
			unsigned budget = prng_below(&state, 150);

			send_part(&host, budget,
			    prng_below(&state, BLOCK_RECORDS + 1));
		}
		check(&host, &whole, "seed", seed);
	}
	free(whole.text);
}

static void
for_each_host(void (*test)(const struct host *), unsigned period)
{
	for (int i = 0; i < 4; i++)
		test(&(struct host){ .stream = i < 2 ? PRINTER : PUNCH,
		    .separators = i % 2,
		    .lines = 350,
		    .period = period });
}

static void
any_cut_is_joined_exactly(void **state)
{
	(void)state;
	for_each_host(cut_everywhere, 0);
	for_each_host(cut_often, 0);
}

static void
lines_that_repeat_are_never_lost(void **state)
{
	static const unsigned periods[] = { 1, 2, PAGE_LINES - 1, PAGE_LINES,
		100 };

	(void)state;
	for (size_t i = 0; i < NITEMS(periods); i++) {
		for_each_host(cut_everywhere, periods[i]);
		for_each_host(cut_often, periods[i]);
	}
}

static void
a_restart_is_found_from_any_distance(void **state)
{
	const struct host model = { .stream = PRINTER, .lines = 50000 };
	struct host host = model;
	struct joined whole = finish(&host);

	(void)state;
	host = model;
	send_part(&host, 40000, 0);
	host.checkpoint = 0;
	check(&host, &whole, "restart", 0);
	free(whole.text);
}

static void
a_plot_that_is_sent_again_is_put_once(void **state)
{
	const char *text = "80 A\n80 B\n",
		   *again = "80 A\n80 B\n80 C\n" END_OF_FILE;
	uint8_t plotter = STREAM(STREAM_PLOTTER, 1);
	int parts[] = { outputs_next(&text, plotter),
		outputs_next(&again, plotter) };
	struct joined joined = join(parts, NITEMS(parts), false);

	(void)state;
	assert_string_equal(joined.text, "A\nB\nC\n");
	assert_string_equal(joined.warnings, "");
	free(joined.text);
}

static void
the_hosts_blank_card_goes_though_no_end_came(void **state)
{
	const char *text = LACE "8F 40\n8F c1\n8F 40\n8F 40\n";
	int part = outputs_next(&text, PUNCH);
	struct joined joined = join(&part, 1, false);

	(void)state;
	assert_string_equal(joined.text, "A\n\n");
	free(joined.text);
}

static void
a_lost_page_is_a_gap(void **state)
{
	struct host host = {
		.stream = PRINTER, .separators = true, .lines = 300
	};
	struct joined joined;

	(void)state;
	send_part(&host, 100, 0);
	host.checkpoint = 180;
	joined = finish(&host);
	assert_string_equal(joined.warnings, "gap ");
	assert_int_equal(occurrences(joined.text, "\n"), 93 + 120);
	free(joined.text);
}

/* The part that is written on so many lines of a text, or on all of them. */
static int
part_of(const char **text, unsigned lines, uint8_t stream)
{
	const char *end = *text, *at;
	char *copy;
	int fd;

	while (lines-- > 0 && *end != '\0')
		end = strchr(end, '\n') + 1;
	at = copy = strndup(*text, (size_t)(end - *text));
	fd = outputs_next(&at, stream);
	free(copy);
	*text = end;
	return fd;
}

static void
continue_everywhere(const char *output, uint8_t stream)
{
	const char *text = output;
	int parts[3] = { outputs_next(&text, stream) };
	struct joined whole = join(parts, 1, false), joined;

	for (unsigned cut = 0; cut + 2 < occurrences(output, "\n"); cut++) {
		text = output;
		parts[0] = part_of(&text, cut, stream);
		parts[1] = part_of(&text, cut % 3, stream);
		parts[2] = part_of(&text, UINT_MAX, stream);
		joined = join_tied(parts, 3, false, JOIN_CONTINUES);
		assert_string_equal(joined.text, whole.text);
		assert_string_equal(joined.warnings, "");
		assert_string_equal(joined.digest, whole.digest);
		free(joined.text);
	}
	free(whole.text);
}

static void
a_part_may_go_on_exactly_from_any_record(void **state)
{
	char *trace = outputs_trace("ml05_job_print_punch.print");

	(void)state;
	continue_everywhere(trace, PRINTER);
	continue_everywhere(LACE
	    "8F 40\n8F c1\n8F c1\n8F c1\n8F c1\n8F 40\n" END_OF_FILE,
	    PUNCH);
	free(trace);
}

static void
pieces_are_never_repeats(void **state)
{
#define PIECE(word) "91 ****H  " word "  JOB    1  BIG       ME   ROOM R42\n"
#define DATA_SET PIECE("START") "81 A\n91 B\n" PIECE("END") END_OF_FILE
	const char *text = DATA_SET DATA_SET;
	int parts[] = { outputs_next(&text, PRINTER),
		outputs_next(&text, PRINTER) };
	struct joined joined = join_tied(parts, 2, false, JOIN_PIECE);

	(void)state;
	assert_string_equal(joined.text, "A\nB\nA\nB\n");
	assert_string_equal(joined.warnings, "");
	free(joined.text);

	text = DATA_SET;
	parts[0] = part_of(&text, 2, PRINTER);
	text = DATA_SET;
	parts[1] = outputs_next(&text, PRINTER);
	joined = join_tied(parts, 2, false, JOIN_PIECE);
	assert_string_equal(joined.text, "A\nA\nB\n");
	assert_string_equal(joined.warnings, "no-end ");
	free(joined.text);
}

static void
the_end_pages_letters_go_though_its_line_never_came(void **state)
{
#define LETTERS "81    BBBB  II\n83  \n81    JJ  11\n"
#define LETTERED LETTERS PIECE("START") "81 A\n81 B\n91  \n"
	const char *cut = LETTERED LETTERS "82  \n",
		   *again = LETTERED LETTERS PIECE("END") END_OF_FILE;
	int parts[] = { outputs_next(&cut, PRINTER),
		outputs_next(&again, PRINTER) };
	struct joined joined = join(parts, 2, false);

	(void)state;
	assert_string_equal(joined.text, "A\nB\n\n");
	assert_string_equal(joined.warnings, "");
	free(joined.text);
	assert_joined(LETTERED "81    XXXX\n", "A\nB\n\n   XXXX\n", "no-end ");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_dropped_line_leaves_no_mark),
		cmocka_unit_test(what_the_operator_repeats_is_put_once),
		cmocka_unit_test(half_an_output_says_so),
		cmocka_unit_test(a_job_may_print_the_hosts_notes),
		cmocka_unit_test(any_cut_is_joined_exactly),
		cmocka_unit_test(lines_that_repeat_are_never_lost),
		cmocka_unit_test(a_restart_is_found_from_any_distance),
		cmocka_unit_test(a_plot_that_is_sent_again_is_put_once),
		cmocka_unit_test(the_hosts_blank_card_goes_though_no_end_came),
		cmocka_unit_test(a_lost_page_is_a_gap),
		cmocka_unit_test(a_part_may_go_on_exactly_from_any_record),
		cmocka_unit_test(pieces_are_never_repeats),
		cmocka_unit_test(
		    the_end_pages_letters_go_though_its_line_never_came),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
