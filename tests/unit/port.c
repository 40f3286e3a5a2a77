/*
 * Ports, over a pseudo-terminal.  This program's own ioctl stands in for a
 * SyncLink adapter and its modem's signals.
 */
#include <sys/ioctl.h>

#include <asm/termbits.h>
#include <linux/synclink.h>

#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "../support/call.h"

static struct {
	MGSL_PARAMS params;
	int signals, discipline, backlog;
	unsigned long interface, idle, fill;
	unsigned hunts, rests, speed;
} card;

static int far_end;
static char name[64];

static int
enable_receiver(unsigned long argument)
{
	const unsigned long fill = argument >> 16;

	if (fill % 4 != 0) {
		errno = EINVAL;
		return -1;
	}
	if (fill != 0)
		card.fill = fill;
	card.hunts += (argument & 3) == 2;
	return 0;
}

int
ioctl(int fd, unsigned long request, ...)
{
	va_list ap;
	int *word;

	(void)fd;
	va_start(ap, request);
	word = va_arg(ap, int *);
	va_end(ap);
	if (request == TIOCMGET)
		*word = card.signals;
	else if (request == TIOCMBIS)
		card.signals |= *word;
	else if (request == TIOCMBIC)
		card.signals &= ~*word;
	else if (request == TIOCOUTQ)
		*word = card.backlog;
	else if (request == TCGETS2)
		memset(word, 0, sizeof(struct termios2));
	else if (request == TCSETS2)
		card.speed = ((struct termios2 *)word)->c_ospeed;
	else if (request == TIOCSETD)
		card.discipline = *word;
	else if (request == MGSL_IOCGPARAMS)
		memcpy(word, &card.params, sizeof(card.params));
	else if (request == MGSL_IOCSPARAMS)
		memcpy(&card.params, word, sizeof(card.params));
	else if (request == MGSL_IOCGIF)
		*word = (int)card.interface;
	else if (request == MGSL_IOCSIF)
		card.interface = (uintptr_t)word;
	else if (request == MGSL_IOCSTXIDLE)
		card.idle = (uintptr_t)word;
	else if (request == MGSL_IOCTXENABLE)
		card.rests += word == NULL;
	else if (request == MGSL_IOCRXENABLE)
		return enable_receiver((uintptr_t)word);
	else
		fail_msg("ioctl %lx", request);
	return 0;
}

static int
set_up(void **state)
{
	(void)state;
	memset(&card, 0, sizeof(card));
	far_end = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (far_end == -1 || unlockpt(far_end) == -1)
		return -1;
	snprintf(name, sizeof(name), "synclink:%s", ptsname(far_end));
	return 0;
}

static int
tear_down(void **state)
{
	device_hangup(*state);
	close(far_end);
	return card.signals & (TIOCM_DTR | TIOCM_RTS);
}

static struct device *
call(void **state, struct device_options options)
{
	options.name = name;
	return *state = device_call(&options);
}

static void
expect(struct device *device, const char *text)
{
	char c;

	while (*text != '\0') {
		assert_int_not_equal(call_step(device), DEVICE_DOWN);
		if (read(far_end, &c, 1) == 1)
			assert_int_equal(c, *text++);
	}
}

static void
deliver(struct device *device, const char *bytes)
{
	char got[64];

	dprintf(far_end, "%s", bytes);
	assert_int_equal(call_read(device, got, strlen(bytes)), strlen(bytes));
}

static void
assert_fails(struct device *device, const char *words)
{
	while (call_step(device) != DEVICE_DOWN)
		continue;
	assert_non_null(strstr(device_fault(device), words));
}

static void
bisync_with_the_modems_clocks(void **state)
{
	card.params.crc_type = HDLC_CRC_16_CCITT;
	assert_int_equal(
	    call_settle(call(state, (struct device_options){ .speed = 4800 })),
	    DEVICE_UP);
	assert_int_equal(card.params.mode, MGSL_MODE_BISYNC);
	assert_int_equal(card.params.crc_type, HDLC_CRC_NONE);
	assert_int_equal(card.params.flags, 0);
	assert_int_equal(card.discipline, N_HDLC);
	assert_int_equal(card.interface, MGSL_INTERFACE_RS232);
	assert_int_equal(card.idle, HDLC_TXIDLE_CUSTOM_16 | 0x3232);
	assert_int_equal(card.fill, 4);
	assert_int_equal(card.signals, TIOCM_DTR | TIOCM_RTS);
}

static void
bisync_with_our_clock(void **state)
{
	card.interface = MGSL_INTERFACE_V35;
	call(state,
	    (struct device_options){ .speed = 56000, .internal_clock = true });
	assert_int_equal(card.params.clock_speed, 56000);
	assert_int_equal(
	    card.params.flags, HDLC_FLAG_RXC_BRG | HDLC_FLAG_TXC_BRG);
	assert_int_equal(card.interface, MGSL_INTERFACE_V35);
}

static void
hunts_on_an_idle_line_but_not_in_text(void **state)
{
	struct device *device = call(state, (struct device_options){ 0 });

	deliver(device, "\x10\x02\x10\x10\x26\xff\xff\xff\xff\xff\xff");
	deliver(device, "\x10\x26\xff\xff\xff");
	deliver(device, "\x32\x32\x02\xff\xff\xff\xff\xff\xff\x26\x02\x02");
	assert_int_equal(card.hunts, 0);
	deliver(device, "\xff\xff\xff\xff\xff\xff\xff\xff\xff");
	assert_int_equal(card.hunts, 1);
	device_write(device, (const uint8_t *)"A", 1);
	assert_int_equal(card.hunts, 2);
}

static void
half_duplex_turns_round(void **state)
{
	struct device *device =
	    call(state, (struct device_options){ .half_duplex = true });
	char c;

	assert_false(card.signals & TIOCM_RTS);
	device_write(device, (const uint8_t *)"frame", 5);
	for (int i = 0; i < 10; i++)
		call_step(device);
	assert_true(card.signals & TIOCM_RTS);
	assert_int_equal(read(far_end, &c, 1), -1);
	card.signals |= TIOCM_CTS;
	card.backlog = 5;
	expect(device, "frame");
	assert_true(card.signals & TIOCM_RTS);
	assert_int_equal(card.rests, 0);
	card.backlog = 0;
	while (card.signals & TIOCM_RTS)
		assert_int_equal(call_step(device), DEVICE_UP);
	assert_int_equal(card.rests, 1);
}

static void
loss_of_carrier_ends_the_call(void **state)
{
	struct device *device = call(state, (struct device_options){ 0 });

	card.signals |= TIOCM_CD;
	call_step(device);
	card.signals &= ~TIOCM_CD;
	assert_fails(device, "lost its carrier");
}

static void
dials_asynchronously_and_then_turns(void **state)
{
	struct device *device =
	    call(state, (struct device_options){ .phone = "9-w+555 1212" });

	assert_false(card.signals & TIOCM_DTR);
	expect(device, "ATHE0Q0V1&C1&D2&M1\r");
	dprintf(far_end, "ATHE0Q0V1&C1&D2&M1\r\r\nOK\r\n");
	expect(device, "ATDT9,W+5551212\r");
	assert_int_equal(card.params.mode, MGSL_MODE_ASYNC);
	dprintf(far_end, "\r\nCARRIER 2400\r\nCONNECT 2400\r\n");
	assert_int_equal(call_settle(device), DEVICE_UP);
	assert_int_equal(card.params.mode, MGSL_MODE_BISYNC);
	assert_true(card.signals & TIOCM_DTR);
}

/* With even parity. */
#define CRN "\xc3\xd2N"
#define CR_LF "\x8d\n"

static void
v25bis_waits_for_cts_and_connects_by_carrier_alone(void **state)
{
	struct device *device = call(state,
	    (struct device_options){ .phone = "9w(1)-P", .v25bis = true });
	char c;

	while ((card.signals & TIOCM_DTR) == 0)
		call_step(device);
	call_step(device);
	call_step(device);
	assert_int_equal(read(far_end, &c, 1), -1);
	card.signals |= TIOCM_CTS;
	expect(device, CRN "9:\xb1<P" CR_LF);
	card.signals |= TIOCM_CD;
	assert_int_equal(call_settle(device), DEVICE_UP);
}

static void
v25bis_tries_again_and_tells_why_not(void **state)
{
	struct device *device = call(
	    state, (struct device_options){ .phone = "3", .v25bis = true });

	card.signals |= TIOCM_CTS;
	expect(device, CRN "3" CR_LF);
	expect(device, CRN "3" CR_LF);
	dprintf(far_end, "INV\r\n");
	expect(device, CRN "3" CR_LF);
	dprintf(far_end, "VAL\r\nCFIET\r\n");
	assert_fails(device, "busy");
}

static void
any_speed_can_be_set(void **state)
{
	static const unsigned speeds[] = { 2000, 14400, 56000 };

	for (size_t i = 0; i < sizeof(speeds) / sizeof(*speeds); i++) {
		device_hangup(*state);
		*state = device_call(&(struct device_options){
		    .name = strchr(name, '/'), .speed = speeds[i] });
		assert_int_equal(device_state(*state), DEVICE_UP);
		assert_int_equal(card.speed, speeds[i]);
	}
}

/* With no clock, close(2) would wait for the ring to empty. */
static void
hanging_up_stops_the_transmitter(void **state)
{
	device_write(
	    call(state, (struct device_options){ 0 }), (const uint8_t *)"A", 1);
	card.backlog = 1;
	device_hangup(*state);
	*state = NULL;
	assert_int_equal(card.rests, 1);
}

static void
a_port_in_use_is_left_alone(void **state)
{
	struct device *second;

	call(state, (struct device_options){ 0 });
	second = device_call(&(struct device_options){ .name = name });
	assert_fails(second, "busy");
	device_hangup(second);
	assert_true(card.signals & TIOCM_DTR);
}

#define ON_A_PORT(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ON_A_PORT(bisync_with_the_modems_clocks),
		ON_A_PORT(bisync_with_our_clock),
		ON_A_PORT(hunts_on_an_idle_line_but_not_in_text),
		ON_A_PORT(half_duplex_turns_round),
		ON_A_PORT(loss_of_carrier_ends_the_call),
		ON_A_PORT(dials_asynchronously_and_then_turns),
		ON_A_PORT(v25bis_waits_for_cts_and_connects_by_carrier_alone),
		ON_A_PORT(v25bis_tries_again_and_tells_why_not),
		ON_A_PORT(any_speed_can_be_set),
		ON_A_PORT(hanging_up_stops_the_transmitter),
		ON_A_PORT(a_port_in_use_is_left_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
