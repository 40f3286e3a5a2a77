/* Each user's traffic, in usg/UID. */
#ifndef HASPDISP_USAGE_H
#define HASPDISP_USAGE_H

#include <sys/types.h>

#include <stdint.h>

#include <jansson.h>

enum usage_way { USAGE_IN, USAGE_OUT };

void usage_add(uid_t, enum usage_way, int64_t bytes);

/* Everyone's, as control.h gives it. */
json_t *usage_view(void);

#endif
