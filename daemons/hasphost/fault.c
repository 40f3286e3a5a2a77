#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "console.h"
#include "fault.h"

#define DEFAULT_ODDS 100

static const char *const names[FAULTS] = {
	[FAULT_DROP_CARD] = "drop-card",
	[FAULT_DROP_BEFORE_EOF] = "drop-before-eof",
	[FAULT_DROP_AFTER_EOF] = "drop-after-eof",
	[FAULT_DROP_PRINT] = "drop-print",
	[FAULT_DROP_PUNCH] = "drop-punch",
	[FAULT_DROP_LAST_BLOCK] = "drop-last-block",
	[FAULT_DROP_OUTPUT_EOF] = "drop-output-eof",
	[FAULT_CUT_BLOCK] = "cut-block",
	[FAULT_HALT_PRINT] = "halt-print",
	[FAULT_HALT_PUNCH] = "halt-punch",
	[FAULT_LOSE_MESSAGE] = "lose-message",
	[FAULT_REFUSE] = "refuse",
	[FAULT_JAM] = "jam",
	[FAULT_CRASH_AT_CLOSE] = "crash-at-close",
	[FAULT_SILENT] = "silent",
	[FAULT_WAIT_A_BIT] = "wait-a-bit",
	[FAULT_RANDOM] = "random",
};

/* Occasions still to pass for each armed fault; 0 is a free place. */
static uint32_t countdowns[FAULTS][8];
static unsigned short seed[3];
static uint32_t odds;

static bool
parse_count(const char *text, uint32_t *count)
{
	const char *why = NULL;

	if (text != NULL)
		*count = (uint32_t)strtonum(text, 0, UINT32_MAX, &why);
	return why == NULL;
}

static bool
arm_random(char *argument)
{
	uint32_t start = 1, wanted = DEFAULT_ODDS;
	const char *first = strsep(&argument, ",");

	if (!parse_count(first, &start) || !parse_count(argument, &wanted))
		return false;
	seed[1] = (unsigned short)start;
	seed[2] = (unsigned short)(start >> 16);
	odds = wanted;
	return true;
}

static bool
arm_once(enum fault fault, const char *argument)
{
	uint32_t count = 1;

	if (!parse_count(argument, &count) || count == 0)
		return false;
	for (size_t i = 0; i < NITEMS(countdowns[fault]); i++) {
		if (countdowns[fault][i] == 0) {
			countdowns[fault][i] = count;
			return true;
		}
	}
	return false;
}

bool
fault_arm(const char *request)
{
	char text[64], *argument = text;

	snprintf(text, sizeof(text), "%s", request);
	strsep(&argument, "=");
	for (enum fault f = 0; f < FAULTS; f++)
		if (strcmp(text, names[f]) == 0)
			return f == FAULT_RANDOM ? arm_random(argument) :
						   arm_once(f, argument);
	return false;
}

bool
fault_due(enum fault fault)
{
	bool due =
	    fault == FAULT_RANDOM && odds > 0 && nrand48(seed) % odds == 0;

	for (size_t i = 0; i < NITEMS(countdowns[fault]); i++)
		if (countdowns[fault][i] > 0 && --countdowns[fault][i] == 0)
			due = true;
	if (due)
		console_fault(names[fault]);
	return due;
}
