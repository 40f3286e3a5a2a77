/* The sectors of a one-sided, single-density eight-inch diskette. */
#ifndef SECTORS_H
#define SECTORS_H

#include <stdbool.h>

#include <hasp/diskette.h>

#include "input.h"

struct sector {
	enum { SECTOR_MISSING, SECTOR_GOOD, SECTOR_BAD } state;
	bool
	    control; /* it has the deleted-data mark: its first byte says why */
	uint64_t offset; /* in the image */
	uint8_t data[SECTOR_SIZE];
};

/* Fills all of them, in order, from a plain image or one by ImageDisk. */
int sectors_read(struct sector *, struct input *, struct error *);

#endif
