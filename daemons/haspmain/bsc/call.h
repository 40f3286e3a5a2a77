/* One call: the device below, the link above it, and the turn between. */
#ifndef BSC_CALL_H
#define BSC_CALL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/error.h>

enum call_state { CALL_NONE, CALL_CALLING, CALL_UP, CALL_OVER };

struct call_outcome {
	const char *cause; /* as in notice.h; "" if we ended it in good order */
	struct error why;
	uint64_t lasted; /* milliseconds signed on */
	bool was_up, moved_data, sent_deck;
	bool restarted_host; /* and that is all that it did */
};

/* Calls the line's device of that index. */
void call_start(size_t index);
enum call_state call_state(void);

/* Each round, while it is CALL_CALLING or CALL_UP. */
void call_service(void);

/* Finishes what is in transit, and signs off. */
void call_leave(void);

/* Takes it from CALL_OVER to CALL_NONE. */
struct call_outcome call_finish(void);

#endif
