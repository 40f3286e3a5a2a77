/*
 * Any text as a printer's file: where it is split makes no difference, and the
 * listings lie in order without overlapping.  Bytes 1 to 8 stand for separator
 * lines, so that the fuzzer need not find them.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/printout.h>

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

#define LINE_SIZE (SEPARATOR_COLUMNS + 3)

static size_t
expand(const uint8_t *data, size_t size, char *text)
{
	size_t length = 0;

	for (const uint8_t *c = data; c < data + size; c++) {
		if (*c == 0 || *c > 8)
			text[length++] = (char)*c;
		else
			length += (size_t)snprintf(text + length, LINE_SIZE,
			    "****A  %s  JOB %4d  %-32sROOM 1000%63s****\n%s",
			    *c % 2 ? "START" : " END ", (*c + 1) / 2, "NAME",
			    "", *c > 6 ? "" : "\f");
	}
	return length;
}

static void
check_record(void *context, const struct record *record)
{
	(void)context;
	if (record->length > TYPIST_COLUMNS || !(record->control & 0x80))
		abort();
}

/* Returns a digest of the listings that it drops. */
static uint64_t
drain(struct divider *d, bool all, uint64_t *end)
{
	struct printout p;
	uint64_t digest = 0;

	while ((all || divider_full(d)) && divider_first(d, &p)) {
		if ((p.body == p.opened ? p.start : p.body) < *end ||
		    p.opened > p.body || p.body > p.end || p.sure > p.end ||
		    p.end > divider_offset(d) ||
		    (p.whole && (p.trailer < p.body || p.trailer > p.end)))
			abort();
		digest = 31 * digest + p.start + 7 * p.end + p.whole;
		*end = p.end;
		divider_drop(d);
	}
	return digest;
}

/* With `hasty`, it settles listings as soon as they seem to have ended. */
static uint64_t
divide(const char *text, size_t size, size_t stride, bool hasty)
{
	struct divider *d = divider_new(0);
	uint64_t end = 0, digest;
	struct printout p;

	for (size_t at = 0; at < size;) {
		at += divider_input(d, (const uint8_t *)text + at,
		    stride < size - at ? stride : size - at, 0);
		if (divider_first(d, &p) && hasty && !p.growing)
			divider_drop(d);
		drain(d, false, &end);
		if (divider_full(d) || divider_resume_at(d) > at)
			abort();
	}
	digest = drain(d, true, &end);
	divider_free(d);
	return digest;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = xcalloc(size + 1, LINE_SIZE);
	size_t length = expand(data, size, text);
	struct error error;
	struct typist typist = { .page = hercules_page("default", &error),
		.sink = check_record };

	if (divide(text, length, SIZE_MAX, false) !=
	    divide(text, length, 1 + size % 200, false))
		abort();
	divide(text, length, 1 + size % 200, true);
	typist_input(&typist, (const uint8_t *)text, length);
	typist_flush(&typist, size % 2);
	free(text);
	return 0;
}
