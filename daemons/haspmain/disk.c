#include "disk.h"
#include "station.h"

/* A fast line can write a great deal between two looks at the clock. */
#define MEASURE_EVERY (64 * 1024)

static enum disk_level level;
static size_t unmeasured;

void
disk_measure(void)
{
	uint64_t reserve = station->line->reserve;
	uint64_t space =
	    reserve == 0 ? UINT64_MAX : spool_free_space(&station->spool);

	if (space <= reserve)
		level = DISK_EXHAUSTED;
	else
		level = space - reserve <= reserve / 5 ? DISK_LOW : DISK_AMPLE;
	unmeasured = 0;
}

void
disk_count(size_t written)
{
	unmeasured += written;
	if (unmeasured >= MEASURE_EVERY)
		disk_measure();
}

enum disk_level
disk_level(void)
{
	return level;
}
