#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/quantity.h>

struct unit {
	const char *suffix;
	uint64_t scale;
};

static const struct unit no_units[] = { { "", 1 }, { NULL, 0 } };
static const struct unit time_units[] = { { "", 1000 }, { "s", 1000 },
	{ "m", 60000 }, { "min", 60000 }, { "h", 3600000 }, { NULL, 0 } };
static const struct unit size_units[] = { { "", 1 }, { "K", 1ULL << 10 },
	{ "KB", 1ULL << 10 }, { "KiB", 1ULL << 10 }, { "M", 1ULL << 20 },
	{ "MB", 1ULL << 20 }, { "MiB", 1ULL << 20 }, { "G", 1ULL << 30 },
	{ "GB", 1ULL << 30 }, { "GiB", 1ULL << 30 }, { NULL, 0 } };

/* 0 if there is no such unit. */
static uint64_t
scale_of(const char *suffix, const struct unit *units)
{
	suffix += strspn(suffix, " ");
	while (units->suffix != NULL && strcasecmp(units->suffix, suffix) != 0)
		units++;
	return units->scale;
}

static bool
parse_whole(
    const char *text, const struct unit *units, uint64_t most, uint64_t *number)
{
	uint64_t scale;
	char *end;

	if (!isdigit((unsigned char)text[0]))
		return false;
	errno = 0;
	*number = strtoumax(text, &end, 10);
	if (errno != 0 || (scale = scale_of(end, units)) == 0 ||
	    *number > most / scale)
		return false;
	*number *= scale;
	return true;
}

bool
quantity_number(const char *text, uint64_t most, uint64_t *number)
{
	return parse_whole(text, no_units, most, number);
}

bool
quantity_size(const char *text, uint64_t most, uint64_t *bytes)
{
	return parse_whole(text, size_units, most, bytes);
}

bool
quantity_time(const char *text, uint64_t most_ms, uint64_t *ms)
{
	char *end;
	const double number = strtod(text, &end);
	const double scale = (double)scale_of(end, time_units);

	if (end == text || scale == 0 ||
	    !(number >= 0 && number * scale <= (double)most_ms))
		return false;
	*ms = (uint64_t)(number * scale + 0.5);
	return true;
}

bool
quantity_seconds(const char *text, unsigned most, unsigned *seconds)
{
	uint64_t ms;

	if (!quantity_time(text, most * 1000ULL, &ms) || ms % 1000 != 0)
		return false;
	*seconds = (unsigned)(ms / 1000);
	return true;
}
