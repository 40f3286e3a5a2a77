/*
 * host-replay TRACE [PORT]: shows the records that a multileaving host sent,
 * as "stream SRCB text".  With a port they are those of the host there, to
 * which the trace's workstation blocks are sent byte for byte.
 */
#include <sys/socket.h>

#include <netinet/in.h>

#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/bsc.h>
#include <hasp/codepage.h>
#include <hasp/io.h>
#include <hasp/record.h>
#include <hasp/scb.h>

#define FRAME_MAX 8192
#define BLOCK_HEADER 3

struct side {
	struct bsc_decoder decoder;
	uint8_t text[FRAME_MAX];
};

static struct side host, station;
static const struct codepage *page;
static uint16_t port;
static int line = -1;

static void
show_record(
    uint8_t stream, uint8_t control, const uint8_t *strings, size_t size)
{
	char name[STREAM_NAME_SIZE], text[CODEPAGE_UTF8_SIZE(256)];
	uint8_t data[256];
	size_t length = scb_decode(strings, size, 1, data, sizeof(data));

	printf("%s %02X ",
	    stream_has_files(stream) ? stream_name(stream, name) : "con",
	    control);
	if (size == 0) {
		printf("<end of file>");
	} else if (STREAM_KIND(stream) > STREAM_PRINTER) {
		for (size_t i = 0; i < length; i++)
			printf("%02x", data[i]);
	} else {
		codepage_to_utf8(page, data, length, text);
		printf("%s", text);
	}
	putchar('\n');
}

static void
show_block(const struct bsc_frame *frame)
{
	const uint8_t *text = frame->text;
	size_t at = BLOCK_HEADER, end;

	/* A control record has no kind, and ends the block. */
	while (at + 2 < frame->length && STREAM_KIND(text[at]) != 0) {
		for (end = at + 2;
		     end < frame->length && scb_string_size(text[end], 1) > 0;)
			end += scb_string_size(text[end], 1);
		show_record(
		    text[at], text[at + 1], text + at + 2, end - at - 2);
		at = end + 1;
	}
}

static enum bsc_kind
from_host(uint8_t byte)
{
	struct bsc_frame frame;

	bsc_decode(&host.decoder, &byte, 1, &frame);
	if (frame.kind == BSC_BLOCK)
		show_block(&frame);
	return frame.kind;
}

/* BSC_NONE if the host has hung up. */
static enum bsc_kind
exchange(const uint8_t *bytes, size_t size)
{
	enum bsc_kind answer = BSC_NONE;
	uint8_t byte;

	if (io_write(line, bytes, size) == 0)
		while (answer == BSC_NONE && read(line, &byte, 1) == 1)
			answer = from_host(byte);
	return answer;
}

/* Sends a frame, then takes all that the host has to say. */
static void
converse(const uint8_t *bytes, size_t size, enum bsc_kind kind)
{
	static const uint8_t ack0[] = { 0x10, 0x70 };
	enum bsc_kind answer = exchange(bytes, size);

	if (kind == BSC_BLOCK && answer != BSC_NONE)
		do
			answer = exchange(ack0, sizeof(ack0));
		while (answer == BSC_BLOCK);
	if (answer == BSC_NONE)
		io_close(&line);
	else if (answer != BSC_ACK0)
		errx(1, "the host answered %s", bsc_name(answer));
}

static void
from_station(uint8_t byte)
{
	static uint8_t bytes[2 * FRAME_MAX];
	static size_t size;
	struct bsc_frame frame;

	bytes[size++ % sizeof(bytes)] = byte;
	bsc_decode(&station.decoder, &byte, 1, &frame);
	if (line != -1 &&
	    (frame.kind == BSC_BLOCK || frame.kind == BSC_SOH_ENQ))
		converse(bytes, size, frame.kind);
	if (frame.kind != BSC_NONE)
		size = 0;
}

/* The host has seen the hang-up once it has closed its own side. */
static void
hang_up(void)
{
	uint8_t byte;

	shutdown(line, SHUT_WR);
	while (read(line, &byte, 1) == 1)
		continue;
	io_close(&line);
}

static void
call(void)
{
	const struct sockaddr_in address = { .sin_family = AF_INET,
		.sin_port = htons(port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK) };

	hang_up();
	if ((line = socket(AF_INET, SOCK_STREAM, 0)) == -1 ||
	    connect(line, (const struct sockaddr *)&address, sizeof(address)) ==
		-1)
		err(1, "cannot call port %u", port);
}

static void
replay(const char *text)
{
	const char *hex = strchr(text, ' ');

	if (port != 0 && strstr(text, "TCP connected") != NULL)
		call();
	if (text[0] == '#' || hex == NULL || hex[1] != (port != 0 ? 'W' : 'H'))
		return;
	for (hex += 3; strspn(hex, "0123456789abcdef") >= 2; hex += 2) {
		const char digits[] = { hex[0], hex[1], '\0' };
		uint8_t byte = (uint8_t)strtoul(digits, NULL, 16);

		if (port != 0)
			from_station(byte);
		else
			from_host(byte);
	}
}

int
main(int argc, char **argv)
{
	char text[4 * FRAME_MAX];
	struct error error;
	FILE *trace;

	if (argc < 2 || argc > 3)
		errx(2, "usage: host-replay TRACE [PORT]");
	if (argc == 3)
		port = (uint16_t)strtonum(argv[2], 1, UINT16_MAX, NULL);
	if ((page = codepage_open(CODEPAGE_DEFAULT, &error)) == NULL)
		errx(1, "%s", error.text);
	if ((trace = fopen(argv[1], "r")) == NULL)
		err(1, "%s", argv[1]);
	signal(SIGPIPE, SIG_IGN);
	bsc_decoder_init(&host.decoder, false, host.text, FRAME_MAX);
	bsc_decoder_init(&station.decoder, false, station.text, FRAME_MAX);
	while (fgets(text, sizeof(text), trace) != NULL)
		replay(text);
	hang_up();
	fclose(trace);
	return 0;
}
