/* The station's place on a 2770, 2780 or 3780 line, from call to call. */
#ifndef BSC_PLACE_H
#define BSC_PLACE_H

#include <stddef.h>

/* Gives the new link the place where the last call to that device ended. */
void place_restore(size_t index);

/* The sign-on is through: opens the file that goes on from a cut one, if any.
 */
void place_continue(void);

/* After each frame's records are stored, and before it is answered. */
void place_keep(void);

/* The call has ended. */
void place_close(void);

#endif
