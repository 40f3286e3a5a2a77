/*
 * slowline: a half-duplex line of a given speed, between one station that calls
 * a port and a host.  For each frame it prints when it began and ended, who
 * sent it, its length, and its first record's RCB or else its kind.
 */
#include <err.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <hasp/bsc.h>
#include <hasp/device.h>

#define NANOSECONDS 1000000000L
#define FIRST_RCB 3

struct end {
	const char *name;
	struct device *device;
	struct bsc_decoder decoder;
	uint8_t text[4096];
};

static struct timespec
after(struct timespec t, long long ns)
{
	ns += t.tv_nsec;
	return (struct timespec){ t.tv_sec + (time_t)(ns / NANOSECONDS),
		(long)(ns % NANOSECONDS) };
}

static void
describe(const struct end *from, const struct bsc_frame *frame)
{
	printf("%s %zu ", from->name, frame->length);
	if (frame->kind == BSC_BLOCK && frame->length > FIRST_RCB)
		printf("%02X\n", frame->text[FIRST_RCB]);
	else
		printf("%s\n", bsc_name(frame->kind));
}

/* Both ends write whole frames; each is passed on when it has crossed. */
static void
carry(struct end *from, const struct end *to, long long speed)
{
	uint8_t bytes[4096];
	size_t size = device_read(from->device, bytes, sizeof(bytes));
	struct timespec began, ended;
	struct bsc_frame frame;

	if (size == 0)
		return;
	clock_gettime(CLOCK_MONOTONIC, &began);
	ended = after(began, (long long)size * 8 * NANOSECONDS / speed);
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &ended, NULL);
	device_write(to->device, bytes, size);
	bsc_decode(&from->decoder, bytes, size, &frame);
	printf("%lld.%09ld %lld.%09ld ", (long long)began.tv_sec, began.tv_nsec,
	    (long long)ended.tv_sec, ended.tv_nsec);
	describe(from, &frame);
}

static struct device *
answer(uint16_t port)
{
	struct error error;
	struct pollfd listener = { device_listen("127.0.0.1", &port, &error),
		POLLIN, 0 };
	struct device *device;

	if (listener.fd == -1)
		errx(1, "%s", error.text);
	while ((device = device_accept(listener.fd)) == NULL)
		poll(&listener, 1, -1);
	return device;
}

int
main(int argc, char *argv[])
{
	static struct end ends[2] = { { .name = "station" },
		{ .name = "host" } };
	long long speed = argc == 4 ? strtonum(argv[1], 1, 1000000, NULL) : 0;

	if (speed == 0)
		errx(2, "usage: slowline bit/s port host-device");
	setvbuf(stdout, NULL, _IOLBF, 0);
	ends[0].device =
	    answer((uint16_t)strtonum(argv[2], 1, UINT16_MAX, NULL));
	ends[1].device =
	    device_call(&(struct device_options){ .name = argv[3] });
	for (size_t i = 0; i < 2; i++)
		bsc_decoder_init(
		    &ends[i].decoder, true, ends[i].text, sizeof(ends[i].text));
	while (device_progress(ends[0].device) != DEVICE_DOWN &&
	    device_progress(ends[1].device) != DEVICE_DOWN) {
		struct pollfd wanted[] = { device_poll(ends[0].device),
			device_poll(ends[1].device) };

		if (device_state(ends[1].device) != DEVICE_UP) {
			poll(&wanted[1], 1, 100);
			continue;
		}
		poll(wanted, 2, -1);
		carry(&ends[0], &ends[1], speed);
		carry(&ends[1], &ends[0], speed);
	}
	return 0;
}
