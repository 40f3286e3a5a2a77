/*
 * otherhost nos|rscs|power|plain PROTOCOL LOG: a stand-in, on its standard
 * input and output, for a host that is not JES2.  It writes all that it is sent
 * to the log, and answers as that host's guides and captures say.
 */
#include <sys/queue.h>

#include <err.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/codepage.h>
#include <hasp/io.h>
#include <hasp/link.h>

#define CONSOLE STREAM(STREAM_MESSAGE, 1)
#define PRINTER STREAM(STREAM_PRINTER, 1)
#define PUNCH STREAM(STREAM_PUNCH, 1)
#define POWER_CARD "* .. "
#define IDLE_MS 100

/* A message or a file that waits its turn; its lines end in newlines. */
struct item {
	STAILQ_ENTRY(item) entry;
	uint8_t stream;
	enum { WAITING, ASKED, OPEN, ENDED } state;
	char *text, *next;
};

static STAILQ_HEAD(, item) items = STAILQ_HEAD_INITIALIZER(items);
static struct link_options options = { .role = LINK_HOST, .transparent = true };
static const struct codepage *page;
static const char *kind;
static struct link *line;
static FILE *heard;
static char deck[65536];
static bool writer_started;

static bool
is(const char *name)
{
	return strcmp(kind, name) == 0;
}

static bool
starts(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static void
offer(uint8_t stream, const char *text)
{
	struct item *item = xcalloc(1, sizeof(*item));

	item->stream = stream;
	if (stream == CONSOLE && options.protocol != LINK_MULTILEAVING)
		item->stream = PRINTER;
	item->next = item->text = xstrdup(text);
	STAILQ_INSERT_TAIL(&items, item, entry);
}

static void
obey(const char *command)
{
	fprintf(heard, "command %s\n", command);
	if (is("nos"))
		offer(
		    CONSOLE, "RBF DEVICES OF USER RJE1\n*** END DISPLAY ***\n");
	else if (is("rscs"))
		offer(CONSOLE, "DMTCMX671I LINK A ACTIVE\n");
	else if (is("power") && strcmp(command, "S LST") == 0)
		writer_started = true;
	else if (is("power") && !starts(command, "SIGNOFF"))
		offer(CONSOLE, "1R46I READER QUEUE NOTHING TO DISPLAY\n");
}

static void
take_card(const char *card)
{
	bool terminal = options.protocol != LINK_MULTILEAVING;

	if (is("power") && starts(card, POWER_CARD)) {
		obey(card + strlen(POWER_CARD));
	} else if (is("rscs") && terminal && *deck == '\0' &&
	    !starts(card, "ID       ")) {
		obey(card);
	} else {
		fprintf(heard, "card %s\n", card);
		strlcat(deck, card, sizeof(deck));
		strlcat(deck, "\n", sizeof(deck));
	}
}

static void
send_for_rbf(const char *device, char job, uint8_t stream, const char *text)
{
	char message[64];

	snprintf(message, sizeof(message), "10.56.17. %s JOB NAME AAA%c\n",
	    device, job);
	offer(CONSOLE, message);
	offer(stream, text);
	snprintf(message, sizeof(message), "END %s\n", device);
	offer(CONSOLE, message);
}

/* Where output can be another's, another's comes first. */
static void
take_deck(void)
{
	static char job = 'A';
	char message[64];

	if (is("nos")) {
		snprintf(message, sizeof(message),
		    "10.56.01. CR1 JOB NAME AAA%c ENTERED INPUT QUEUE\n",
		    ++job);
		offer(CONSOLE, message);
		send_for_rbf("LP1", 'Z', PRINTER, "SOMEONE ELSES LISTING\n");
		send_for_rbf("LP1", job, PRINTER, deck);
	} else if (is("rscs")) {
		offer(PRINTER, "SOMEONE ELSES LISTING\n");
		offer(PUNCH, "SOMEONE ELSES CARD\n");
	} else if (writer_started) {
		offer(PRINTER, deck);
	}
	*deck = '\0';
}

static void
greet(const char *card)
{
	fprintf(heard, "signon %s\n", card);
	if (is("nos"))
		offer(CONSOLE, "WELCOME TO THE NOS SOFTWARE SYSTEM.\nREADY\n");
	else if (is("rscs"))
		offer(CONSOLE, "DMTSML905I SIGNON OF LINK A COMPLETE\n");
}

static void
finish_item(void)
{
	struct item *item = STAILQ_FIRST(&items);

	STAILQ_REMOVE_HEAD(&items, entry);
	free(item->text);
	free(item);
}

static void
take_event(const struct link_event *event)
{
	static char text[CODEPAGE_UTF8_SIZE(RECORD_MAX)];
	const struct record *record = &event->record;

	codepage_to_utf8(page, record->data,
	    record_trim(record->data, record->length), text);
	if (event->kind == LINK_SIGNON)
		greet(text);
	else if (event->kind == LINK_REQUEST)
		link_permit(line, record->stream);
	else if (event->kind == LINK_RECORD && stream_has_files(record->stream))
		take_card(text);
	else if (event->kind == LINK_RECORD)
		obey(text);
	else if (event->kind == LINK_END && *deck != '\0')
		take_deck();
	else if (event->kind == LINK_OPENED && !STAILQ_EMPTY(&items))
		STAILQ_FIRST(&items)->state = OPEN;
	else if (event->kind == LINK_DONE && !STAILQ_EMPTY(&items))
		finish_item();
	else if (event->kind == LINK_SIGNOFF)
		errx(fputs("card /*SIGNOFF\n", heard) == EOF, "signed off");
	else if (event->kind == LINK_FAILED)
		errx(1, "%s", event->text);
}

static void
take_events(void)
{
	struct link_event event;

	while (link_event(line, &event))
		take_event(&event);
}

/* False if the block is full. */
static bool
put_lines(struct item *item)
{
	char text[CARD_COLUMNS + 1];
	uint8_t data[CARD_COLUMNS];
	struct error error;

	for (size_t length; *item->next != '\0'; item->next += length + 1) {
		struct record record = { item->stream, CONTROL_SPACE(1), 0,
			data };

		length = strcspn(item->next, "\n");
		snprintf(text, sizeof(text), "%.*s", (int)length, item->next);
		record.length = (uint16_t)codepage_from_utf8(
		    page, text, data, sizeof(data), &error);
		if (!link_put(line, &record))
			return false;
	}
	return true;
}

static void
take_turn(void)
{
	struct item *item = STAILQ_FIRST(&items);

	if (item == NULL)
		return;
	if (item->stream == CONSOLE) {
		if (put_lines(item))
			finish_item();
		return;
	}
	if (item->state == WAITING) {
		item->state = ASKED;
		link_open(line, item->stream);
		take_events();
	}
	if (item->state == OPEN && put_lines(item) &&
	    link_end(line, item->stream))
		item->state = ENDED;
}

/* False when the caller has hung up. */
static bool
step(void)
{
	struct pollfd in = { STDIN_FILENO, POLLIN, 0 };
	const uint8_t *frame;
	uint8_t bytes[4096];
	ssize_t n = 0;
	bool news = link_has_turn(line) && link_has_news(line);

	if (poll(&in, 1, news ? 0 : IDLE_MS) > 0 &&
	    (n = read(STDIN_FILENO, bytes, sizeof(bytes))) <= 0)
		return false;
	for (size_t at = 0; at < (size_t)n; take_events())
		at += link_input(line, bytes + at, (size_t)n - at, clock_ms());
	link_tick(line, clock_ms());
	take_events();
	if (!link_has_turn(line))
		return true;
	take_turn();
	if (n == 0 || link_has_news(line)) {
		size_t size = link_output(line, clock_ms(), &frame);

		if (io_write(STDOUT_FILENO, frame, size) == -1)
			return false;
		take_events();
	}
	return true;
}

int
main(int argc, char **argv)
{
	struct error error;

	if (argc != 4 || !link_protocol_parse(argv[2], &options.protocol))
		errx(2, "usage: otherhost nos|rscs|power|plain protocol log");
	kind = argv[1];
	if ((heard = fopen(argv[3], "a")) == NULL)
		err(1, "%s", argv[3]);
	setvbuf(heard, NULL, _IOLBF, 0);
	page = codepage_open(CODEPAGE_DEFAULT, &error);
	line = link_new(&options, clock_ms());
	if (page == NULL || line == NULL)
		errx(1, "out of memory");
	while (step())
		continue;
	link_free(line);
	return 0;
}
