/* How the spool's free space stands against the line's reserve. */
#ifndef DISK_H
#define DISK_H

#include <stddef.h>

enum disk_level { DISK_AMPLE, DISK_LOW, DISK_EXHAUSTED };

void disk_measure(void);

/* Measures again when enough has been written. */
void disk_count(size_t written);
enum disk_level disk_level(void);

#endif
