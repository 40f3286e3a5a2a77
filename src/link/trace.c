/* Frames and records in words, without their passwords. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "discipline.h"

#define SHOWN_COLUMNS 255
#define MASK "********"
#define NAME_COLUMN 16
#define NAME_COLUMNS 9

/* From the blank upward, as code page 037 has them. */
static const char characters[] = " ...........<(+|&.........!$*);."
				 "-/.........,%_>?.........`:#@'=\""
				 ".abcdefghi.......jklmnopqr......"
				 ".~stuvwxyz......^.........[]...."
				 "{ABCDEFGHI......}JKLMNOPQR......"
				 "\\.STUVWXYZ......0123456789......";

struct trace *
trace_new(const struct link_options *options, enum link_role sender,
    trace_writer *writer, void *context)
{
	struct trace *trace = calloc(1, sizeof(*trace));

	if (trace == NULL)
		return NULL;
	trace->discipline = link_discipline(options->protocol);
	trace->sender = sender;
	trace->between_stations = options->between_stations;
	trace->habits = options->habits;
	trace->writer = writer;
	trace->context = context;
	trace->input = malloc(LINK_BLOCK_MAX);
	trace->state = calloc(1, trace->discipline->trace_size);
	if (trace->input == NULL || trace->state == NULL) {
		trace_free(trace);
		return NULL;
	}
	bsc_decoder_init(
	    &trace->decoder, options->wire, trace->input, LINK_BLOCK_MAX);
	return trace;
}

void
trace_free(struct trace *trace)
{
	if (trace == NULL)
		return;
	free(trace->input);
	free(trace->state);
	free(trace);
}

void
trace_say(struct trace *trace, const char *format, ...)
{
	char line[TRACE_WIDTH];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	trace->writer(trace->context, line);
}

static void
to_ascii(const struct record *record, char text[SHOWN_COLUMNS + 1])
{
	size_t length = record_trim(record->data, record->length);

	if (length > SHOWN_COLUMNS)
		length = SHOWN_COLUMNS;
	memset(text, '.', length);
	for (size_t i = 0; i < length; i++)
		if (record->data[i] >= EBCDIC_BLANK)
			text[i] = characters[record->data[i] - EBCDIC_BLANK];
	text[length] = '\0';
}

/* Skips a JCL value.  `open` says that its brackets or quotes do not close. */
static const char *
skip_value(const char *text, bool *open)
{
	bool quoted = false, bracketed = false;

	for (; *text != '\0'; text++) {
		if (*text == '\'')
			quoted = !quoted;
		else if (!quoted && (*text == '(' || *text == ')'))
			bracketed = *text == '(';
		else if (!quoted && !bracketed && strchr(" ,", *text) != NULL)
			break;
	}
	*open |= quoted || bracketed;
	return text;
}

static size_t
keyword_length(const char *text)
{
	static const char *const keywords[] = { "PASSWORD=", "PWD=" };

	for (size_t i = 0; i < sizeof(keywords) / sizeof(*keywords); i++)
		if (strncasecmp(text, keywords[i], strlen(keywords[i])) == 0)
			return strlen(keywords[i]);
	return 0;
}

/* A mask does not show even the length of what it hides. */
static void
mask_passwords(struct trace *trace, const char *text, char out[TRACE_WIDTH])
{
	size_t used = 0;

	while (*text != '\0' && used + sizeof("PASSWORD=" MASK) < TRACE_WIDTH) {
		size_t length = keyword_length(text);

		if (length == 0) {
			out[used++] = *text++;
			continue;
		}
		used += (size_t)snprintf(out + used, TRACE_WIDTH - used,
		    "%.*s" MASK, (int)length, text);
		text = skip_value(text + length, &trace->password_ran_on);
	}
	out[used] = '\0';
}

void
trace_signon(struct trace *trace, const struct record *card)
{
	char text[SHOWN_COLUMNS + 1], *name = text + NAME_COLUMN - 1;
	size_t length;

	to_ascii(card, text);
	/* In a card of another layout a password might be anywhere. */
	if (strncmp(text, "/*SIGNON       ", NAME_COLUMN - 1) != 0) {
		trace_say(trace, "  sign-on " MASK);
		return;
	}
	length = strcspn(name, " ");
	trace_say(trace, "  sign-on %.*s " MASK,
	    length < NAME_COLUMNS ? (int)length : NAME_COLUMNS, name);
}

/*
 * Once a password has run on from its card, every later card that might be the
 * rest of one is hidden: blocks are sent again, so their order proves nothing.
 */
static bool
may_continue_password(const struct trace *trace, const char *text)
{
	const char *operand = strstr(text, "// ");

	if (!trace->password_ran_on || operand == NULL)
		return false;
	operand += strspn(operand, "/ ");
	return strncmp(operand, "DD ", 3) != 0 &&
	    strncmp(operand, "EXEC ", 5) != 0;
}

static bool
is_greeting(const struct trace *trace, const struct record *record)
{
	size_t length = record_trim(record->data, record->length);

	for (size_t i = 0; i < trace->habits.ngreeting && i < LINK_GREETING_MAX;
	     i++) {
		struct record card =
		    link_card_record(&trace->habits.greeting[i]);

		if (record_trim(card.data, card.length) == length &&
		    memcmp(card.data, record->data, length) == 0)
			return true;
	}
	return false;
}

void
trace_record(struct trace *trace, const struct record *record)
{
	char text[SHOWN_COLUMNS + 1], name[STREAM_NAME_SIZE];
	char masked[TRACE_WIDTH] = "// " MASK;

	trace->records_in_block++;
	to_ascii(record, text);
	if (strncasecmp(text, "/*SIGNON", 8) == 0 ||
	    strncasecmp(text, "SIGNON ", 7) == 0 ||
	    is_greeting(trace, record)) {
		trace_signon(trace, record);
		return;
	}
	if (!may_continue_password(trace, text))
		mask_passwords(trace, text, masked);
	stream_name(record->stream, name);
	if (record_is_binary(record))
		trace_say(
		    trace, "  %s %02X column binary", name, record->control);
	else
		trace_say(trace, "  %s %02X %s", name, record->control, masked);
}

static void
describe(struct trace *trace, const struct bsc_frame *frame)
{
	if (frame->kind == BSC_BLOCK)
		trace_say(trace, "%s block of %zu bytes, %s",
		    frame->transparent ? "transparent" : "plain", frame->length,
		    frame->last ? "ETX" : "ETB");
	else
		trace_say(trace, "%s", bsc_name(frame->kind));
	trace->records_in_block = 0;
	trace->discipline->describe(trace, frame);
	trace->any_block |= frame->kind == BSC_BLOCK;
	trace->past_signon |= trace->any_block && frame->kind == BSC_EOT;
}

void
trace_input(struct trace *trace, const uint8_t *bytes, size_t size)
{
	struct bsc_frame frame;

	for (size_t used = 0; used < size;) {
		used += bsc_decode(
		    &trace->decoder, bytes + used, size - used, &frame);
		if (frame.kind != BSC_NONE)
			describe(trace, &frame);
	}
}
