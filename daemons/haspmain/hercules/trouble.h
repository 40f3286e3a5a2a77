/* Something that holds the line back, in notice.h's terms. */
#ifndef HERCULES_TROUBLE_H
#define HERCULES_TROUBLE_H

#include <hasp/error.h>

struct trouble {
	const char *cause; /* NULL if there is none */
	struct error text;
};

#endif
