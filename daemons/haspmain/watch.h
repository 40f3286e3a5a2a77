/*
 * haspmain is one loop.  Each time round, every part does what it can without
 * waiting, and says here what should wake it next.
 */
#ifndef WATCH_H
#define WATCH_H

#include <stdbool.h>
#include <stdint.h>

#define SECONDS(n) ((uint64_t)(n)*1000)

/* clock_ms as it was when this round began. */
uint64_t watch_now(void);

void watch_fd(int fd, short events);
void watch_until(uint64_t deadline);

/* Whether the deadline has come; if not, it is watched for. */
bool watch_due(uint64_t deadline);

/* The next wait is likely to be over in a moment. */
void watch_eagerly(void);

/* Waits, and begins the next round with nothing watched. */
void watch_wait(void);

/* Only a hint: the number may have been closed and used again since. */
bool watch_ready(int fd);

#endif
