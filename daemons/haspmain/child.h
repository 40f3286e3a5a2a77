/* haspxmit and hasprecv, each known by its socket. */
#ifndef CHILD_H
#define CHILD_H

enum child_kind { CHILD_XMIT, CHILD_RECV, CHILD_KINDS };

/* -1 and errno on failure.  Closing the socket dismisses the child. */
int child_take(enum child_kind);

/* Gives back a child that has finished its transfer, and makes *fd -1. */
void child_return(enum child_kind, int *fd);

void children_service(void);

#endif
