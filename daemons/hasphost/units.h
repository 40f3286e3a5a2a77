/* The line and the remote's devices, whose settings last from call to call. */
#ifndef UNITS_H
#define UNITS_H

#include <stdbool.h>

#include "printer.h"
#include "reader.h"

struct units {
	unsigned remote;
	char place[FIELD_SIZE]; /* where the devices are, as a route */
	bool signed_on;
	bool drained;	 /* the line takes no calls, and ends this one */
	bool restarting; /* the operator wants this call dropped */
	struct reader readers[STREAM_UNITS];
	struct printer printers[STREAM_UNITS + 3];
	size_t nreaders, nprinters;
};

extern struct units units;

void units_define(void);

/* Each reader deletes its job, and each printer gives its output back. */
void units_let_go(void);

/* NULL if the remote has no such device. */
struct reader *units_reader(uint8_t stream);
struct printer *units_printer(uint8_t stream);

/* The stream of a name such as R1.PR1; 0 if there is none. */
uint8_t units_stream(const char *name);

/* Whether R1, RM1, RMT1 or REMOTE1 means our remote. */
bool units_is_remote(const char *name);

/* Whether output with that route comes to our devices. */
bool units_is_here(const char *place);

/* Whether it is LNE1 or LINE1. */
bool units_is_line(const char *name);

#endif
