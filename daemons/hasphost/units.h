/*
 * The devices: the remote's, whose settings last from call to call, or under
 * Hercules the local ones.
 */
#ifndef UNITS_H
#define UNITS_H

#include <stdbool.h>

#include "printer.h"
#include "reader.h"

#define LINE_ADDRESS 0x600

struct units {
	unsigned remote;
	char place[FIELD_SIZE]; /* where the devices are, as a route */
	bool signed_on;
	bool multileaving; /* this call is */
	bool drained;	   /* the line takes no calls, and ends this one */
	bool restarting;   /* the operator wants this call dropped */
	struct reader readers[STREAM_UNITS];
	struct printer printers[2 * STREAM_UNITS];
	size_t nreaders, nprinters;
};

extern struct units units;

/* The remote and its devices, as the options have them. */
void units_define_remote(void);

/* One more device, with the usual settings, for the caller to name. */
struct reader *units_add_reader(void);
struct printer *units_add_printer(enum queue, unsigned unit);

/* Each reader deletes its job, and each printer gives its output back. */
void units_let_go(void);

/* NULL if there is no such device. */
struct reader *units_reader(uint8_t stream);
struct printer *units_printer(uint8_t stream);

/* The stream of a name such as R1.PR1 or PRT1; 0 if there is none. */
uint8_t units_stream(const char *name);

/* Whether R1, RM1, RMT1 or REMOTE1 means our remote. */
bool units_is_remote(const char *name);

/* Whether output with that route comes to our devices. */
bool units_is_here(const char *place);

/* Whether it is LNE1 or LINE1. */
bool units_is_line(const char *name);

#endif
