/* HASP II, from its manuals.  It takes the commands of JES2. */
#include "kind.h"

static const char *const words[PHRASES] = {
	[PHRASE_OPERATOR] = "{count},'{text}'|{word} {count},'{text}'",
	[PHRASE_REPLY] = "{text}",
	[PHRASE_BACKSPACED] = "{device} BACKSPACED",
	[PHRASE_FORWARD_SPACED] = "{device} FWD-SPACED",
	[PHRASE_UNREADABLE] = "{device} TERMINATED",
	[PHRASE_INTERRUPTED] = "{device} SUSPENDED",
	[PHRASE_RESTARTED] = "{device} RESTARTED",
	[PHRASE_CANCELLED] = "{device} DELETED",
};

const struct dialect_kind hasp2_kind = {
	.name = "hasp2",
	.words = words,
	.traits = { .runs_jobs = true,
	    .shows_results = true,
	    .lists_halves = true,
	    .resumes_first = true,
	    .print_classes = "A",
	    .punch_classes = "BK",
	    .central = "LOCAL",
	    .central_printer = "PRT1",
	    .central_punch = "PUN1" },
	.spell = jes2_spell,
	.judge = jes2_judge,
};
