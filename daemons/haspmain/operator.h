/* The operations of control.h that are haspmain's. */
#ifndef OPERATOR_H
#define OPERATOR_H

#include <jansson.h>

struct line_kind;

void operator_request(const struct line_kind *, const json_t *);

#endif
