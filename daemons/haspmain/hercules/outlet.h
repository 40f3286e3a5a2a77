/* One of Hercules' printers or punches, from which our jobs' output is taken.
 */
#ifndef HERCULES_OUTLET_H
#define HERCULES_OUTLET_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/config.h>
#include <hasp/message.h>

#include "parcel.h"
#include "source.h"

/* Each kind's own structure starts with this. */
struct outlet {
	const struct outlet_kind *kind;
	struct source *source;
	struct parcel parcel;
	bool waiting; /* an output of ours cannot be begun */
};

struct outlet_kind {
	struct outlet *(*open)(const struct stream_config *);
	void (*close)(struct outlet *);
	void (*service)(struct outlet *);

	/* A new line of the console log; may be NULL. */
	void (*hear)(struct outlet *, const char *line, const struct message *);

	/* No output of ours that had ended at the last look is still to go. */
	bool (*is_clear)(struct outlet *);

	/* Other than its source's; may be NULL. */
	bool (*trouble)(struct outlet *, struct trouble *);
};

extern const struct outlet_kind printer_outlet, punch_outlet;

#endif
