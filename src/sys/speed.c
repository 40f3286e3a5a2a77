/* Linux's structure for any speed cannot be declared beside <termios.h>. */
#include "which.h"

#ifdef ON_LINUX
#include <asm/termbits.h>
#endif

#include <errno.h>

#include <hasp/driver.h>

#if defined(BOTHER) && defined(TCGETS2)

int
driver_odd_speed(int fd, unsigned speed)
{
	struct termios2 settings;

	if (ioctl(fd, TCGETS2, &settings) == -1)
		return -1;
	settings.c_cflag &= ~(tcflag_t)(CBAUD | CIBAUD);
	settings.c_cflag |= BOTHER;
	settings.c_ispeed = settings.c_ospeed = speed;
	return ioctl(fd, TCSETS2, &settings);
}

#else

/* The BSDs' cfsetspeed takes any number, so there is nothing more to try. */
int
driver_odd_speed(int fd, unsigned speed)
{
	(void)fd;
	(void)speed;
	errno = EINVAL;
	return -1;
}

#endif
