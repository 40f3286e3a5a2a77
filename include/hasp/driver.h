/* Every ioctl on a port.  All fail with -1 and errno. */
#ifndef HASP_DRIVER_H
#define HASP_DRIVER_H

#include <sys/ioctl.h>

#include <stdbool.h>

/* The TIOCM_* signals that are on.  A pseudo-terminal has none, and fails. */
int driver_signals(int fd);
int driver_signal(int fd, int signals, bool on);

/* Bytes that have been written but have not yet left. */
int driver_backlog(int fd);

/* Sets a speed for which cfsetspeed has no name. */
int driver_odd_speed(int fd, unsigned speed);

/* SyncLink: as an ordinary serial port, which is how a modem is dialled. */
int synclink_async(int fd);

/* SyncLink: bisync, with the modem's clocks or, if `speed` is not 0, ours. */
int synclink_bisync(int fd, unsigned speed);

/* SyncLink: deliver nothing more until the next SYN SYN. */
int synclink_hunt(int fd);

/*
 * SyncLink: leave the line marking, not idling SYNs, until the next write.
 * This also empties the transmit ring, which tcflush does not.
 */
int synclink_rest(int fd);

#endif
