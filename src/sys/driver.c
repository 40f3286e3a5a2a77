/* Written against <linux/synclink.h> and the synclink_gt driver's source. */
#include "which.h"

#ifdef ON_LINUX
#include <linux/synclink.h>
#endif

#include <errno.h>

#include <hasp/driver.h>

int
driver_signals(int fd)
{
	int signals;

	return ioctl(fd, TIOCMGET, &signals) == -1 ? -1 : signals;
}

int
driver_signal(int fd, int signals, bool on)
{
	return ioctl(fd, on ? TIOCMBIS : TIOCMBIC, &signals);
}

int
driver_backlog(int fd)
{
	int count;

	return ioctl(fd, TIOCOUTQ, &count) == -1 ? -1 : count;
}

#ifdef ON_LINUX

#define SYN_SYN 0x3232UL

/* MGSL_IOCRXENABLE's argument.  A read waits until FILL bytes have come. */
#define RECEIVE 1UL
#define HUNT 2UL
#define FILL(bytes) ((unsigned long)(bytes) << 16)

static int
set_discipline(int fd, int discipline)
{
	return ioctl(fd, TIOCSETD, &discipline);
}

/* The driver keeps its settings from one open to the next, so all are set. */
static int
set_mode(int fd, unsigned long mode, unsigned speed)
{
	MGSL_PARAMS params;

	if (ioctl(fd, MGSL_IOCGPARAMS, &params) == -1)
		return -1;
	params.mode = mode;
	params.loopback = 0;
	params.encoding = HDLC_ENCODING_NRZ;
	params.crc_type = HDLC_CRC_NONE;
	params.preamble = HDLC_PREAMBLE_PATTERN_NONE;
	params.clock_speed = speed;
	params.flags = HDLC_FLAG_RXC_RXCPIN; /* and transmit by the TxC pin */
	if (speed != 0)
		params.flags = HDLC_FLAG_RXC_BRG | HDLC_FLAG_TXC_BRG;
	return ioctl(fd, MGSL_IOCSPARAMS, &params);
}

/* V.35 or RS-422, if the owner has chosen one, is left alone. */
static int
power_interface(int fd)
{
	int mode;

	if (ioctl(fd, MGSL_IOCGIF, &mode) == -1)
		return -1;
	if ((mode & MGSL_INTERFACE_MASK) == MGSL_INTERFACE_DISABLE)
		mode = MGSL_INTERFACE_RS232;
	return ioctl(
	    fd, MGSL_IOCSIF, (unsigned long)mode & MGSL_INTERFACE_MASK);
}

int
synclink_async(int fd)
{
	if (power_interface(fd) == -1 || set_discipline(fd, N_TTY) == -1)
		return -1;
	return set_mode(fd, MGSL_MODE_ASYNC, 0);
}

int
synclink_bisync(int fd, unsigned speed)
{
	if (set_discipline(fd, N_HDLC) == -1 ||
	    set_mode(fd, MGSL_MODE_BISYNC, speed) == -1 ||
	    ioctl(fd, MGSL_IOCSTXIDLE, HDLC_TXIDLE_CUSTOM_16 | SYN_SYN) == -1)
		return -1;
	/*
	 * The kernel's driver takes only multiples of four; the idle line then
	 * pushes a frame's last bytes through.
	 */
	if (ioctl(fd, MGSL_IOCRXENABLE, FILL(1) | RECEIVE) == 0)
		return 0;
	return ioctl(fd, MGSL_IOCRXENABLE, FILL(4) | RECEIVE);
}

int
synclink_hunt(int fd)
{
	return ioctl(fd, MGSL_IOCRXENABLE, HUNT);
}

int
synclink_rest(int fd)
{
	return ioctl(fd, MGSL_IOCTXENABLE, 0UL);
}

#else

int
synclink_async(int fd)
{
	(void)fd;
	errno = ENOTSUP;
	return -1;
}

int
synclink_bisync(int fd, unsigned speed)
{
	(void)speed;
	return synclink_async(fd);
}

int
synclink_hunt(int fd)
{
	return synclink_async(fd);
}

int
synclink_rest(int fd)
{
	return synclink_async(fd);
}

#endif
