/* The operations of control.h, and who may ask for each. */
#ifndef HASPDISP_REQUEST_H
#define HASPDISP_REQUEST_H

#include "client.h"

void request_serve(struct client *, json_t *request);

#endif
