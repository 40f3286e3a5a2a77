/* How long to keep the turn. */
#ifndef BSC_PACE_H
#define BSC_PACE_H

#include <stdbool.h>
#include <stdint.h>

enum pace_news {
	PACE_FLOW,     /* something has moved */
	PACE_FOLLOW_UP /* and haspdisp may want to answer it */
};

/* What the streams are waiting for. */
struct pace_needs {
	bool host, cards, order; /* from the host, haspxmit and haspdisp */
	bool flowing;		 /* an output is open, and not paused */
};

void pace_heard(void);
void pace_note(enum pace_news);

/* haspdisp's requests of these names. */
void pace_expect(bool soon, bool hold);
void pace_pass(void);

/* When to give the turn away; and that we have. */
uint64_t pace_answer_at(struct pace_needs);
void pace_answered(void);

#endif
