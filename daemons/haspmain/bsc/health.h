/* How a call that is signed on is faring. */
#ifndef BSC_HEALTH_H
#define BSC_HEALTH_H

#include <stddef.h>

/* A call is placed to the line's device of that index. */
void health_begin(size_t index);

/* Call each round. */
void health_observe(void);

/* Tells haspdisp that the line is up, and of anything that holds it back. */
void health_report(void);

/* Drops a session whose answers have led nowhere for too long. */
void health_check(void);

#endif
