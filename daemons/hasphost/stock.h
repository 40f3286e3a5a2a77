/* The settings of systems as they are shipped. */
#ifndef STOCK_H
#define STOCK_H

#include "options.h"

struct stock {
	const char *name;
	void (*apply)(void);		     /* to the options */
	struct statements printers, punches; /* unless others are given */
};

extern const struct stock stock_plain;

/* NULL if there is none of that name. */
const struct stock *stock_find(const char *name);

#endif
