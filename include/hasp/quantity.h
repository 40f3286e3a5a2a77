/* Numbers, sizes and times, as people write them in files and options. */
#ifndef HASP_QUANTITY_H
#define HASP_QUANTITY_H

#include <stdbool.h>
#include <stdint.h>

/* Each is false if the text is no such thing, or is more than `most`. */

/* Decimal, with no sign or unit. */
bool quantity_number(const char *, uint64_t most, uint64_t *number);

/* Bytes, or K, M or G for powers of 1024, perhaps with B or iB after it. */
#define QUANTITY_SIZES "a size such as 5000, 64K, 10M or 2G"
bool quantity_size(const char *, uint64_t most, uint64_t *bytes);

/* Seconds, or s, m, min or h; it may have a fraction. */
#define QUANTITY_TIMES "a time such as 90, 10m or 2h"
bool quantity_time(const char *, uint64_t most_ms, uint64_t *ms);

/* The same where only whole seconds will do. */
bool quantity_seconds(const char *, unsigned most, unsigned *seconds);

#endif
